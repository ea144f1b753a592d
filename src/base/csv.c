/* The CSV reader. The header is sought on a copy of the first bytes, once for each separator, so
 * the stream is consumed only when the choice is made. */
#include "base/csv.h"

#include <ctype.h>

#include "base/number.h"

enum { HEADER_SEARCH_BYTES = 128 * 1024, CELL_SHOWN = 80 };

#define ABSENT SIZE_MAX

typedef struct row {
    buf text; /* the cells, each with its terminator */
    LIST(size_t) starts;
    uint64_t line;
} row;

struct csv_reader {
    text_reader *text;
    bool owns_text, is_fork;
    char separator;
    const csv_column *columns;
    size_t count;
    size_t *positions; /* of each known column */
    row header, current;
};

static const char *row_cell(const row *r, size_t position)
{
    return position < r->starts.count ? (const char *)r->text.data + r->starts.at[position] : "";
}

static void row_free(row *r)
{
    buf_free(&r->text);
    free(r->starts.at);
}

static void end_cell(row *r, size_t start)
{
    char *base = buf_str(&r->text), *cell = text_trim(base + start);
    size_t len = strlen(cell);
    if (len >= 3 && cell[0] == '=' && cell[1] == '"' && cell[len - 1] == '"') {
        cell[len - 1] = '\0';
        cell += 2;
    } else if (cell[0] == '\'' && cell[1] && strchr("0123456789=+-@'<> \t\r", cell[1])) {
        cell++;
    }
    r->text.len++;
    LIST_PUSH(r->starts, (size_t)(cell - base));
}

/* Copies a quoted cell, which may go on over lines, and leaves `*p` after its closing quote. */
static int read_quoted(row *r, text_reader *text, const char **p, stk_error *err)
{
    for (const char *s = *p + 1;;) {
        size_t len = strcspn(s, "\"");
        buf_append(&r->text, s, len);
        s += len;
        if (*s && s[1] != '"') {
            *p = s + 1;
            return 0;
        }
        buf_putc(&r->text, *s ? '"' : '\n');
        if (*s) {
            s += 2;
            continue;
        }
        int more = r->text.len > TEXT_LINE_MAX ? 0 : text_next(text, err);
        if (more <= 0)
            return more < 0 ? more
                            : error_at_line(err, text->utf8->name, r->line, 0,
                                            "a quotation mark opens a cell and none closes it");
        s = text->line;
    }
}

static int read_row(row *r, text_reader *text, char separator, stk_error *err)
{
    int more = text_next(text, err);
    if (more <= 0)
        return more;
    r->text.len = r->starts.count = 0;
    r->line = text->number;
    for (const char *p = text->line;; p++) {
        size_t start = r->text.len;
        p += strspn(p, " ");
        if (*p == '"')
            TRY(read_quoted(r, text, &p, err));
        const char *end = strchrnul(p, separator);
        buf_append(&r->text, p, (size_t)(end - p));
        end_cell(r, start);
        if (r->starts.count > CSV_COLUMNS_MAX) {
            error_at_line(err, text->utf8->name, r->line, 0,
                          "the row is over the limit of %s cells", count_text(CSV_COLUMNS_MAX).s);
            return error_as(err, STK_ELIMIT);
        }
        if (!*(p = end))
            return 1;
    }
}

static size_t used_width(const row *r)
{
    size_t width = r->starts.count;
    while (width && !*row_cell(r, width - 1))
        width--;
    return width;
}

static const char *skip_punctuation(const char *s, char stop)
{
    while (*s && *s != stop && (uint8_t)*s < 0x80 && !isalnum((uint8_t)*s))
        s++;
    return strncmp(s, "\xC2\xA0", 2) == 0 ? skip_punctuation(s + 2, stop) : s;
}

bool csv_name_matches(const char *text, const char *names)
{
    for (const char *name = names; name; name = strchr(name, '|'), name = name ? name + 1 : NULL) {
        const char *t = skip_punctuation(text, '\0'), *n = skip_punctuation(name, '|');
        while (*t && *n != '|' && tolower((uint8_t)*t) == tolower((uint8_t)*n)) {
            t = skip_punctuation(t + 1, '\0');
            n = skip_punctuation(n + 1, '|');
        }
        if (!*t && (!*n || *n == '|'))
            return true;
    }
    return false;
}

static size_t find_column(const row *r, const csv_column *column, size_t from)
{
    for (size_t i = from; i < r->starts.count; i++)
        if (csv_name_matches(row_cell(r, i), column->names))
            return i;
    return ABSENT;
}

typedef struct candidate {
    uint64_t line;
    char separator;
    size_t known;
} candidate;

static void try_separator(candidate *best, const csv_reader *csv, char separator)
{
    const source *utf8 = csv->text->utf8;
    source *head = source_from_memory("", utf8->data, size_min(utf8->len, HEADER_SEARCH_BYTES));
    text_reader text = {.utf8 = head};
    row r = {0};
    stk_error ignored;
    for (int seen = 0; seen < CSV_HEADER_WITHIN && read_row(&r, &text, separator, &ignored) > 0;) {
        size_t known = 0;
        for (size_t c = 0; c < csv->count; c++)
            known += find_column(&r, &csv->columns[c], 0) != ABSENT;
        if (known > best->known)
            *best = (candidate){r.line, separator, known};
        seen += used_width(&r) > 0;
    }
    row_free(&r);
    buf_free(&text.copy);
    source_close(head);
}

static int first_name_length(const csv_column *column)
{
    return (int)strcspn(column->names, "|");
}

static int no_header(const csv_reader *csv, stk_error *err)
{
    buf names = {0};
    for (size_t c = 0; c < csv->count && c < 6; c++)
        buf_printf(&names, "%s%.*s", c ? ", " : "", first_name_length(&csv->columns[c]),
                   csv->columns[c].names);
    error_in_file(err, csv->text->utf8->name,
                  "found %s, expected a row that names the columns (%s)",
                  csv->text->utf8->len ? "no header" : "an empty file", buf_str(&names));
    buf_free(&names);
    return error_as(err, STK_ENOTFOUND);
}

static int place_columns(csv_reader *csv, stk_error *err)
{
    const char *file = csv->text->utf8->name;
    const row *header = &csv->header;
    for (size_t c = 0; c < csv->count; c++) {
        const csv_column *column = &csv->columns[c];
        size_t at = csv->positions[c] = find_column(header, column, 0);
        size_t again = at == ABSENT ? ABSENT : find_column(header, column, at + 1);
        if (at == ABSENT && column->required)
            return error_at_line(err, file, header->line, 0, "the header has no column named %.*s",
                                 first_name_length(column), column->names);
        if (again != ABSENT)
            return error_at_line(err, file, header->line, 0,
                                 "the columns \"%s\" and \"%s\" both give the %.*s; keep one",
                                 row_cell(header, at), row_cell(header, again),
                                 first_name_length(column), column->names);
    }
    return 0;
}

static int read_header(csv_reader *csv, stk_error *err)
{
    candidate best = {0};
    TRY(source_fill(csv->text->utf8, HEADER_SEARCH_BYTES, err));
    for (const char *separator = ",;\t|"; *separator; separator++)
        try_separator(&best, csv, *separator);
    if (!best.known)
        return no_header(csv, err);
    csv->separator = best.separator;
    for (int more = 1; more && csv->header.line < best.line;)
        TRY(more = read_row(&csv->header, csv->text, csv->separator, err));
    csv->current.line = csv->header.line;
    return place_columns(csv, err);
}

int csv_open_text(csv_reader **out, text_reader *text, const csv_column *columns, size_t count,
                  stk_error *err)
{
    csv_reader *csv = MEM_NEW(csv_reader);
    *csv = (csv_reader){.text = text, .columns = columns, .count = count};
    csv->positions = mem_alloc(count, sizeof *csv->positions);
    int status = read_header(csv, err);
    if (status < 0)
        csv_close(csv);
    *out = status < 0 ? NULL : csv;
    return status;
}

int csv_open(csv_reader **out, source *in, const csv_column *columns, size_t count, stk_error *err)
{
    text_reader *text;
    *out = NULL;
    TRY(text_open(&text, in, err));
    int status = csv_open_text(out, text, columns, count, err);
    if (*out)
        (*out)->owns_text = true;
    else
        text_close(text);
    return status;
}

void csv_close(csv_reader *csv)
{
    if (!csv)
        return;
    if (csv->owns_text)
        text_close(csv->text);
    if (!csv->is_fork) {
        row_free(&csv->header);
        free(csv->positions);
    }
    row_free(&csv->current);
    free(csv);
}

static bool repeats_header(const csv_reader *csv)
{
    for (size_t i = 0; i < csv->header.starts.count; i++)
        if (strcmp(row_cell(&csv->header, i), row_cell(&csv->current, i)) != 0)
            return false;
    return true;
}

int csv_next(csv_reader *csv, stk_error *err)
{
    int more;
    while ((more = read_row(&csv->current, csv->text, csv->separator, err)) > 0) {
        size_t width = used_width(&csv->current);
        if (width > csv->header.starts.count)
            return error_at_line(err, csv->text->utf8->name, csv->current.line, 0,
                                 "found %zu cells, expected the header's %zu; a cell that holds "
                                 "the separator needs quotation marks",
                                 width, csv->header.starts.count);
        bool fence = width == 1 && strcmp(row_cell(&csv->current, 0), "```") == 0;
        if (width && !fence && !repeats_header(csv))
            break;
    }
    return more;
}

/* Follows read_row() over a line's quotation marks. */
static bool closes_its_quotes(const char *p, const char *end, char separator)
{
    for (; p; p = memchr(p, separator, (size_t)(end - p)), p = p ? p + 1 : NULL) {
        while (p < end && *p == ' ')
            p++;
        while (p < end && *p == '"') { /* a doubled one closes and opens again */
            p = memchr(p + 1, '"', (size_t)(end - p - 1));
            if (!p)
                return false;
            p++;
        }
    }
    return true;
}

static bool is_whole_row(const char *line, size_t len, char separator)
{
    const char *cr = memchr(line, '\r', len);
    if (cr && cr != line + len - 1)
        return false;
    bool may_have_mark = *line == '\xEF'; /* a byte-order mark would hide an opening quote */
    return !memchr(line, '"', len) ||
           (!may_have_mark && closes_its_quotes(line, line + len, separator));
}

size_t csv_span_rows(size_t *rows, const csv_reader *csv, size_t most)
{
    const char *start = (const char *)csv->text->utf8->data, *line = start;
    const char *limit = start + size_min(csv->text->utf8->len, most), *end;
    size_t count = 0;
    for (; count < *rows && (end = memchr(line, '\n', (size_t)(limit - line))) &&
           is_whole_row(line, (size_t)(end - line), csv->separator);
         count++)
        line = end + 1;
    *rows = count;
    return (size_t)(line - start);
}

csv_reader *csv_fork(const csv_reader *csv, text_reader *text)
{
    csv_reader *fork = MEM_NEW(csv_reader);
    *fork = (csv_reader){.text = text,
                         .is_fork = true,
                         .separator = csv->separator,
                         .columns = csv->columns,
                         .count = csv->count,
                         .positions = csv->positions,
                         .header = csv->header};
    return fork;
}

bool csv_has(const csv_reader *csv, size_t column)
{
    return csv->positions[column] != ABSENT;
}

const char *csv_cell(const csv_reader *csv, size_t column)
{
    return row_cell(&csv->current, csv->positions[column]);
}

uint64_t csv_line(const csv_reader *csv)
{
    return csv->current.line;
}

int csv_error(const csv_reader *csv, size_t column, stk_error *err, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    error_setv(err, STK_EINPUT, format, args);
    va_end(args);
    const csv_column *c = &csv->columns[column];
    const char *cell = csv_cell(csv, column);
    int shown = (int)strnlen(cell, CELL_SHOWN);
    while (shown && ((uint8_t)cell[shown] & 0xC0) == 0x80) /* inside a character */
        shown--;
    return error_at_line(err, csv->text->utf8->name, csv->current.line, 0,
                         "column %.*s, \"%.*s%s\": %s", first_name_length(c), c->names, shown, cell,
                         cell[shown] ? "..." : "", err->message);
}

size_t csv_width(const csv_reader *csv)
{
    return csv->header.starts.count;
}

const char *csv_heading(const csv_reader *csv, size_t position)
{
    return row_cell(&csv->header, position);
}

const char *csv_cell_at(const csv_reader *csv, size_t position)
{
    return row_cell(&csv->current, position);
}

bool csv_is_known(const csv_reader *csv, size_t position)
{
    for (size_t c = 0; c < csv->count; c++)
        if (csv->positions[c] == position)
            return true;
    return false;
}
