/* Code lines in CSV: a column that holds the line, or columns from which it is put together. */
#include "base/escape.h"
#include "base/number.h"
#include "formats/codeline/amount.h"
#include "formats/codeline/headings.h"
#include "formats/codeline/reader.h"

enum {
    LINE,
    ROUTING,
    ON_US,
    ACCOUNT,
    SERIAL,
    PROCESS_CONTROL,
    OPTIONAL,
    EPC,
    AUXILIARY,
    AMOUNT,
    CENTS,
    MARKS,
    SECOND,
    OPTICAL,
    COLUMN_COUNT,
};
enum { FIELD_SIZE = 40, SERIAL_WIDTH = 4, AMOUNT_DIGITS = 10 };

static const csv_column columns[COLUMN_COUNT] = {
    [LINE] = {HEADINGS_CODELINE "|line"},
    [ROUTING] = {HEADINGS_ROUTING},
    [ON_US] = {HEADINGS_ON_US},
    [ACCOUNT] = {HEADINGS_ACCOUNT},
    [SERIAL] = {HEADINGS_SERIAL},
    [PROCESS_CONTROL] = {HEADINGS_PROCESS_CONTROL},
    [OPTIONAL] = {HEADINGS_OPTIONAL},
    [EPC] = {HEADINGS_EPC},
    [AUXILIARY] = {HEADINGS_AUXILIARY},
    [AMOUNT] = {HEADINGS_AMOUNT},
    [CENTS] = {HEADINGS_CENTS},
    [MARKS] = {HEADINGS_MARKS},
    [SECOND] = {"second_line|second code line|micr2"},
    [OPTICAL] = {"ocr3|ocr"},
};

/* "line" may also be a column of line numbers, beside the fields. */
static bool has_whole_lines(const csv_reader *csv)
{
    if (!csv_has(csv, LINE) || !csv_has(csv, ROUTING))
        return csv_has(csv, LINE);
    for (size_t i = 0; i < csv_width(csv); i++)
        if (csv_name_matches(csv_heading(csv, i), "line"))
            return false;
    return true;
}

static void copy_row(buf *out, const csv_reader *csv,
                     const char *(*cell)(const csv_reader *, size_t))
{
    out->len = 0;
    for (size_t i = 0; i < csv_width(csv); i++) {
        if (i)
            buf_putc(out, ',');
        escape_csv(out, cell(csv, i));
    }
    for (char *end = buf_str(out); (end = strchr(end, '\n'));)
        *end = ' '; /* a document stays one line of its pocket */
}

int codeline_table_open(codeline_reader *reader, stk_error *err)
{
    int status = csv_open_text(&reader->csv, reader->text, columns, COLUMN_COUNT, err);
    if (status == STK_ENOTFOUND)
        return 0;
    TRY(status);
    if (!csv_has(reader->csv, LINE) && !csv_has(reader->csv, ROUTING))
        return error_at_line(err, reader->text->utf8->name, csv_line(reader->csv), 0,
                             "the header has no column named codeline, and none named routing");
    reader->whole_lines = has_whole_lines(reader->csv);
    copy_row(&reader->header, reader->csv, csv_heading);
    return 0;
}

void codeline_table_sample(buf *out, source *head)
{
    stk_error ignored;
    csv_reader *csv;
    text_reader text = {.utf8 = head};
    if (csv_open_text(&csv, &text, columns, COLUMN_COUNT, &ignored) == 0 && has_whole_lines(csv))
        while (csv_next(csv, &ignored) > 0)
            buf_printf(out, "%s\n", csv_cell(csv, LINE));
    csv_close(csv);
    buf_free(&text.copy);
}

/* A field as it is printed: digits, blanks and dashes, with ? or * for a character not read. Only
 * the on-us column has a symbol in it, as U or as X9's slash. */
static int append_field(codeline_reader *reader, size_t column, const char *before,
                        const char *after, stk_error *err)
{
    const char *cell = csv_cell(reader->csv, column);
    char digits[FIELD_SIZE];
    if (!*cell)
        return 0;
    if (cell[strspn(cell, column == ON_US ? "0123456789 -D?*/U" : "0123456789 -D?*")]) {
        const char *why = digits_parse(digits, sizeof digits, cell);
        if (why)
            return csv_error(reader->csv, column, err, "%s", why);
        cell = digits;
    }
    size_t len = strlen(cell), width = column == SERIAL ? SERIAL_WIDTH : 0;
    if (!reader->rounded && digits_look_rounded(cell))
        reader->rounded = csv_line(reader->csv);
    if (column == ROUTING && len < ROUTING_DIGITS && strspn(cell, "0123456789") == len)
        width = ROUTING_DIGITS;
    buf_puts(&reader->line, before);
    buf_fill(&reader->line, '0', width - size_min(width, len));
    uint8_t *to = buf_reserve(&reader->line, len);
    for (; *cell; cell++)
        *to++ = *cell == '-' ? 'D' : *cell == '*' ? '?' : *cell == '/' ? 'U' : (uint8_t)*cell;
    reader->line.len += len;
    buf_puts(&reader->line, after);
    return 0;
}

static int compose_line(codeline_reader *reader, stk_error *err)
{
    const csv_reader *csv = reader->csv;
    const char *on_us = csv_cell(csv, ON_US);
    bool has_auxiliary = *csv_cell(csv, AUXILIARY), has_control = *csv_cell(csv, PROCESS_CONTROL);
    bool serial_is_auxiliary = !has_auxiliary && has_control && !*on_us;
    TRY(append_field(reader, serial_is_auxiliary ? SERIAL : AUXILIARY, "U", "U ", err));
    TRY(append_field(reader, EPC, "", "", err));
    TRY(append_field(reader, ROUTING, "T", "T ", err));
    if (*on_us)
        return append_field(reader, ON_US, "", strpbrk(on_us, "/U") ? "" : "U", err);
    TRY(append_field(reader, OPTIONAL, "", "U ", err));
    TRY(append_field(reader, ACCOUNT, "", "", err));
    buf_puts(&reader->line, "U ");
    return append_field(reader, has_control || has_auxiliary ? PROCESS_CONTROL : SERIAL, "", "",
                        err);
}

/* Leaves -1 if the cell is empty, or marks the amount as not read. */
static int read_amount(int64_t *cents, const csv_reader *csv, size_t column, stk_error *err)
{
    const char *cell = csv_cell(csv, column), *why;
    uint64_t count = 0;
    *cents = -1;
    if (!*cell || (strchr(cell, '?') && !cell[strspn(cell, "0123456789?.,$")]))
        return 0;
    if (column == CENTS) {
        why = count_parse(&count, cell);
        *cents = (int64_t)count;
    } else if (*cell == '0' && strlen(cell) == AMOUNT_DIGITS && !cell[strspn(cell, "0123456789")]) {
        why = "this could be cents or dollars; head the column amount_cents, or write the point";
    } else {
        why = money_parse(cents, cell);
    }
    if (!why && *cents > MONEY_CODE_LINE_MAX)
        why = "a code line's amount is at most 99,999,999.99";
    return why ? csv_error(csv, column, err, "%s", why) : 0;
}

static int encode_amount(codeline_reader *reader, codeline *out, stk_error *err)
{
    out->cents = codeline_cents(buf_str(&reader->line), reader->line.len);
    for (size_t column = AMOUNT; column <= CENTS; column++) {
        int64_t cents;
        TRY(read_amount(&cents, reader->csv, column, err));
        if (cents >= 0 && out->cents >= 0 && cents != out->cents)
            return csv_error(reader->csv, column, err, "the same row also gives the amount %s",
                             money_text(out->cents).s);
        if (cents >= 0 && out->cents < 0)
            codeline_encode(&reader->line, out->cents = cents);
    }
    return 0;
}

static int translate_cell(codeline_reader *reader, buf *out, size_t column, stk_error *err)
{
    const char *cell = csv_cell(reader->csv, column);
    out->len = 0;
    if (*cell && codeline_translate(reader, out, cell, strlen(cell), 0, 0, err) < 0)
        return csv_error(reader->csv, column, err, "%s", err->message);
    return 0;
}

int codeline_table_next(codeline_reader *reader, codeline *out, stk_error *err)
{
    const csv_reader *csv = reader->csv;
    int more = csv_next(reader->csv, err);
    if (more <= 0)
        return more;
    reader->line.len = 0;
    TRY(reader->whole_lines ? translate_cell(reader, &reader->line, LINE, err)
                            : compose_line(reader, err));
    TRY(encode_amount(reader, out, err));
    TRY(translate_cell(reader, &reader->second, SECOND, err));
    if (!reader->second.len) /* the OCR fonts have marks of their own, which the sorter knows */
        buf_puts(&reader->second, csv_cell(csv, OPTICAL));
    copy_row(&reader->row, csv, csv_cell_at);
    out->line = buf_str(&reader->line);
    out->length = reader->line.len;
    out->text = buf_str(&reader->row);
    out->text_length = reader->row.len;
    out->number = csv_line(csv);
    out->marks = *csv_cell(csv, MARKS) ? csv_cell(csv, MARKS) : NULL;
    out->second = reader->second.len ? buf_str(&reader->second) : NULL;
    return 1;
}
