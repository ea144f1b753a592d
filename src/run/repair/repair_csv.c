/* Repair by spreadsheet: the open rejects out, corrections in, and the audit out. */
#include <inttypes.h>

#include "base/escape.h"
#include "formats/codeline/headings.h"
#include "run/repair/repair_private.h"

const csv_column repair_columns[REPAIR_COLUMNS] = {
    [REPAIR_CODELINE] = {HEADINGS_CODELINE},
    [REPAIR_ON_US] = {HEADINGS_ON_US},
    [REPAIR_ROUTING] = {HEADINGS_ROUTING},
    [REPAIR_AUXILIARY] = {HEADINGS_AUXILIARY},
    [REPAIR_EPC] = {HEADINGS_EPC},
    [REPAIR_PROCESS_CONTROL] = {HEADINGS_PROCESS_CONTROL},
    [REPAIR_OPTIONAL] = {HEADINGS_OPTIONAL},
    [REPAIR_SERIAL] = {HEADINGS_SERIAL},
    [REPAIR_ACCOUNT] = {HEADINGS_ACCOUNT},
    [REPAIR_AMOUNT] = {HEADINGS_AMOUNT},
    [REPAIR_CENTS] = {HEADINGS_CENTS},
    [REPAIR_ITEM] = {"item|item number|item no", true},
    [REPAIR_ACCEPT] = {"accept"},
};

/* What `stacker items` and the list of rejects have besides, and what people add. */
static const char remarks[] =
    "source|position|pocket|destination|reasons|record|as_read|note|notes|comment|comments";

static int check_header(const csv_reader *csv, const char *name, const warner *warnings,
                        stk_error *err)
{
    bool can_change = csv_has(csv, REPAIR_ACCEPT);
    for (size_t field = 0; field < REPAIR_FIELDS; field++)
        can_change |= csv_has(csv, field);
    if (!can_change)
        return error_at_line(err, name, csv_line(csv), 0,
                             "the header names no field to change; expected routing, account, "
                             "serial, amount or codeline");
    for (size_t i = 0; i < csv_width(csv); i++) {
        const char *heading = csv_heading(csv, i);
        if (*heading && !csv_is_known(csv, i) && !csv_name_matches(heading, remarks))
            warn_at_line(warnings, name, csv_line(csv),
                         "the column \"%.40s\" is no field, and is ignored", heading);
    }
    return 0;
}

static int read_accept(bool *accept, const csv_reader *csv, stk_error *err)
{
    const char *cell = csv_cell(csv, REPAIR_ACCEPT);
    *accept = csv_name_matches(cell, "yes|y|x|true|1");
    if (*cell && !*accept && !csv_name_matches(cell, "no|n|false|0"))
        return csv_error(csv, REPAIR_ACCEPT, err, "expected yes, no or nothing");
    return 0;
}

/* The cell that the operator would look at for a fault in this part. A short list ends with zeros,
 * which are REPAIR_CODELINE. */
static size_t column_of(const csv_reader *csv, repair_part part)
{
    static const repair_field candidates[PART_COUNT][3] = {
        [PART_AUXILIARY] = {REPAIR_AUXILIARY, REPAIR_SERIAL},
        [PART_EPC] = {REPAIR_EPC},
        [PART_ROUTING] = {REPAIR_ROUTING},
        [PART_ON_US] = {REPAIR_ON_US, REPAIR_ACCOUNT, REPAIR_SERIAL},
        [PART_AMOUNT] = {REPAIR_AMOUNT, REPAIR_CENTS},
    };
    for (size_t i = 0; i < COUNT_OF(candidates[part]); i++)
        if (*csv_cell(csv, candidates[part][i]))
            return candidates[part][i];
    return REPAIR_ITEM;
}

/* Returns 1 for a correction, and 0 for a row that asks for none. */
static int read_row(repair_correction *out, const repair *r, const csv_reader *csv, stk_error *err)
{
    const char *texts[REPAIR_FIELDS], *why;
    uint64_t item;
    bool accept, says_anything = false;
    for (size_t field = 0; field < REPAIR_FIELDS; field++)
        says_anything |= *(texts[field] = csv_cell(csv, field)) != '\0';
    TRY(read_accept(&accept, csv, err));
    if (!says_anything && !accept)
        return 0;
    if ((why = count_parse(&item, csv_cell(csv, REPAIR_ITEM))))
        return csv_error(csv, REPAIR_ITEM, err, "%s", why);

    const repair_reject *reject = repair_reject_numbered(r, item);
    stk_error closed;
    repair_field field;
    repair_part part;
    if (reject) {
        *out = repair_begin(reject);
        const repair_line before = out->line;
        if ((why = repair_change(out, &field, r, texts)))
            return csv_error(csv, field, err, "%s", why);
        if (!accept && repair_line_equal(&before, &out->line))
            return 0;
    }
    if (repair_find(&reject, r, item, &closed) < 0)
        return csv_error(csv, REPAIR_ITEM, err, "%s", closed.message);
    if ((why = repair_check(&part, r, reject, &out->line)))
        return csv_error(csv, column_of(csv, part), err, "%s", why);
    return 1;
}

/* `lines` has, for each reject, the line that corrected it. */
static int read_rows(repair_corrections *out, const repair *r, csv_reader *csv, uint64_t *lines,
                     stk_error *err)
{
    int more;
    while ((more = csv_next(csv, err)) > 0) {
        repair_correction correction;
        int found = read_row(&correction, r, csv, err);
        TRY(found);
        if (!found)
            continue;
        uint64_t *line = &lines[repair_reject_numbered(r, correction.item) - r->rejects.at];
        if (*line)
            return csv_error(csv, REPAIR_ITEM, err, "line %" PRIu64 " corrects this item too",
                             *line);
        *line = csv_line(csv);
        LIST_PUSH(*out, correction);
    }
    return more;
}

int repair_read_csv(repair_corrections *out, const repair *r, source *in, const warner *warnings,
                    stk_error *err)
{
    csv_reader *csv;
    TRY(csv_open(&csv, in, repair_columns, REPAIR_COLUMNS, err));
    uint64_t *lines = mem_alloc(r->rejects.count + 1, sizeof *lines);
    int status = check_header(csv, in->name, warnings, err);
    if (status >= 0)
        status = read_rows(out, r, csv, lines, err);
    free(lines);
    csv_close(csv);
    return status;
}

static void put_cell(buf *row, buf *cell)
{
    buf_putc(row, ',');
    escape_csv(row, buf_str(cell));
    cell->len = 0;
}

static void put_reject(buf *row, const repair *r, const repair_reject *reject)
{
    static const repair_field fields[] = {REPAIR_ROUTING, REPAIR_ACCOUNT, REPAIR_SERIAL,
                                          REPAIR_AMOUNT};
    const repair_line line = repair_begin(reject).line;
    buf cell = {0};
    buf_printf(row, "%" PRIu64, reject->item.number);
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        repair_line_get(&cell, &line, fields[i], &r->run->on_us);
        put_cell(row, &cell);
    }
    put_cell(row, &cell);
    reasons_join(&cell, reject->item.reasons);
    put_cell(row, &cell);
    buf_puts(&cell, reject->codeline);
    put_cell(row, &cell);
    buf_putc(row, '\n');
    buf_free(&cell);
}

int repair_list_csv(const sink *to, const repair *r, stk_error *err)
{
    buf row = {0};
    buf_puts(&row, "item,routing,account,serial,amount,accept,reasons,as_read\n");
    int status = sink_drain(to, &row, err);
    for (size_t i = 0; i < r->rejects.count && status >= 0; i++) {
        if (!r->rejects.at[i].repaired_in)
            put_reject(&row, r, &r->rejects.at[i]);
        status = sink_drain(to, &row, err);
    }
    buf_free(&row);
    return status;
}

static void put_member(buf *row, const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    buf_putc(row, ',');
    escape_csv(row, text ? text : "");
}

/* An item that was accepted as it stood, or had only a symbol mended, has one row for its line. */
static void put_audit_rows(buf *rows, unsigned number, const json_t *record, const json_t *entry)
{
    const json_t *changes = json_object_get(entry, "changes");
    for (size_t i = 0; i < size_max(json_array_size(changes), 1); i++) {
        const json_t *change = json_array_get(changes, i);
        buf_printf(rows, "%lld,%u", json_integer_value(json_object_get(entry, "item")), number);
        put_member(rows, record, "created");
        put_member(rows, record, "operator");
        if (change)
            put_member(rows, change, "field");
        else
            buf_puts(rows, ",codeline");
        put_member(rows, change ? change : entry, change ? "from" : "line_before");
        put_member(rows, change ? change : entry, change ? "to" : "line_after");
        buf_putc(rows, '\n');
    }
}

static int audit_run(void *context, unsigned number, const json_t *record, const char *path,
                     stk_error *err)
{
    const json_t *items = json_object_get(record, "items");
    buf rows = {0};
    (void)path;
    for (size_t i = 0; i < json_array_size(items); i++)
        put_audit_rows(&rows, number, record, json_array_get(items, i));
    int status = sink_drain(context, &rows, err);
    buf_free(&rows);
    return status;
}

int repair_audit_csv(const sink *to, const repair *r, stk_error *err)
{
    static const char header[] = "item,run,time,operator,field,from,to\n";
    sink out = *to;
    TRY(sink_write(to, header, strlen(header), err));
    return repair_ledger_each(r, audit_run, &out, err);
}
