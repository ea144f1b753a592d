/* Reads a pattern's rows and destinations from its CSV. */
#include <inttypes.h>
#include <strings.h>

#include "base/csv.h"
#include "base/index.h"
#include "formats/codeline/headings.h"
#include "pattern/rules.h"

enum { WARNINGS_SHOWN = 50 };
enum { DESTINATION = FIELD_COUNT, POCKET, BANK_ROUTING, BANK_NAME, NOTE, COLUMN_COUNT };

static const csv_column columns[COLUMN_COUNT] = {
    [FIELD_ROUTING] = {HEADINGS_ROUTING},
    [FIELD_ACCOUNT] = {HEADINGS_ACCOUNT},
    [FIELD_SERIAL] = {HEADINGS_SERIAL},
    [FIELD_AMOUNT] = {HEADINGS_AMOUNT},
    [FIELD_PROCESS_CONTROL] = {HEADINGS_PROCESS_CONTROL},
    [FIELD_OPTIONAL] = {HEADINGS_OPTIONAL},
    [FIELD_EPC] = {HEADINGS_EPC},
    [FIELD_AUXILIARY] = {HEADINGS_AUXILIARY},
    [DESTINATION] = {"destination|destination name|dest", true},
    [POCKET] = {"pocket"},
    [BANK_ROUTING] = {"to_routing|destination routing|bank routing"},
    [BANK_NAME] = {"to_name|bank name|destination bank"},
    [NOTE] = {"note|notes|comment|comments|description|remark|remarks"},
};

typedef struct reader {
    pattern *p;
    csv_reader *csv;
    text_index names; /* destinations, by name */
    size_t doubts;
} reader;

static unsigned module_count(const pattern *p)
{
    return p->options.modules ? p->options.modules : SCI_MODULES;
}

bool pattern_sniff(const uint8_t *data, size_t len)
{
    /* A header that lacks its destination column is still a pattern's. */
    csv_column any[COLUMN_COUNT];
    for (size_t i = 0; i < COLUMN_COUNT; i++)
        any[i] = (csv_column){columns[i].names, false};
    stk_error err;
    csv_reader *csv;
    source *in = source_from_memory("", data, len);
    int status = csv_open(&csv, in, any, NOTE, &err);
    bool found = status == STK_EINPUT && err.line; /* a header with a column twice */
    if (csv) {
        const char *first = csv_heading(csv, 0);
        bool remark = *first == '*' || (!csv_is_known(csv, 0) && strpbrk(first, " \t"));
        bool tabbed_source = csv_width(csv) > 1 && !csv_has(csv, DESTINATION) && csv_line(csv) > 1;
        found = !remark && !tabbed_source;
    }
    csv_close(csv);
    source_close(in);
    return found;
}

/* A misspelt heading would drop a test from every row, so an unknown column may hold nothing. */
static int refuse_unknown_columns(const reader *r, stk_error *err)
{
    for (size_t i = 0; i < csv_width(r->csv); i++) {
        const char *heading = csv_heading(r->csv, i);
        if (csv_is_known(r->csv, i) || !*csv_cell_at(r->csv, i) || *heading == '#' ||
            (i == 0 && (!*heading || csv_name_matches(heading, "row|no|id|index"))))
            continue;
        return error_at_line(err, r->p->file, csv_line(r->csv), 0,
                             "column %zu is headed \"%.60s\", which a pattern does not have; "
                             "expected destination, routing, account, serial, amount, "
                             "process_control, optional_field, epc, aux_on_us, pocket, to_routing, "
                             "to_name, note, or a heading that starts with #",
                             i + 1, heading);
    }
    return 0;
}

static bool is_reject(const char *name)
{
    return strcasecmp(name, "reject") == 0;
}

static int read_pocket(const reader *r, pattern_destination *d, stk_error *err)
{
    char digits[3];
    const char *cell = csv_cell(r->csv, POCKET);
    if (!*cell)
        return 0;
    if (strlen(cell) == 3 && cell[1] == '/')
        memcpy(digits, (char[]){cell[0], cell[2], '\0'}, sizeof digits);
    else if (digits_parse(digits, sizeof digits, cell))
        digits[0] = digits[1] = '\0';
    unsigned module = (unsigned)(digits[0] - '0'), place = (unsigned)(digits[1] - '0');
    if (module < 1 || module > module_count(r->p) || place < 1 || place > SCI_POCKETS_PER_MODULE)
        return csv_error(r->csv, POCKET, err,
                         "expected a module from 1 to %u and a pocket from 1 to 6, such as 12",
                         module_count(r->p));
    uint8_t pocket = (uint8_t)(module << 4 | place);
    if ((pocket == SCI_REJECT_POCKET) != is_reject(d->name))
        return csv_error(r->csv, POCKET, err,
                         "pocket 11 and the destination \"reject\" go together");
    if (d->pocket && d->pocket != pocket)
        return csv_error(r->csv, POCKET, err, "an earlier row gave this destination pocket %02X",
                         d->pocket);
    d->pocket = pocket;
    return 0;
}

static int read_address(const reader *r, pattern_destination *d, stk_error *err)
{
    const char *routing = csv_cell(r->csv, BANK_ROUTING), *name = csv_cell(r->csv, BANK_NAME);
    if (*routing) {
        char nine[ROUTING_DIGITS + 1];
        const char *why = routing_from_cell(nine, routing);
        if (!why && !r->p->options.no_check_digit && !routing_valid(nine))
            why = "its check digit is wrong";
        if (why)
            return csv_error(r->csv, BANK_ROUTING, err, "%s", why);
        if (*d->bank_routing && strcmp(d->bank_routing, nine) != 0)
            return csv_error(r->csv, BANK_ROUTING, err, "an earlier row gave this destination %s",
                             d->bank_routing);
        memcpy(d->bank_routing, nine, sizeof nine);
    }
    if (strlen(name) > PATTERN_NAME_MAX)
        return csv_error(r->csv, BANK_NAME, err, "a name is at most %d bytes", PATTERN_NAME_MAX);
    if (*name && *d->bank_name && strcmp(d->bank_name, name) != 0)
        return csv_error(r->csv, BANK_NAME, err, "an earlier row gave this destination \"%s\"",
                         d->bank_name);
    if (*name && !*d->bank_name) {
        free(d->bank_name);
        d->bank_name = mem_strdup(name);
    }
    return 0;
}

static int read_destination(reader *r, rule *row, stk_error *err)
{
    pattern *p = r->p;
    const char *name = csv_cell(r->csv, DESTINATION);
    if (!*name)
        return csv_error(r->csv, DESTINATION, err, "every row needs a destination");
    if (strlen(name) > PATTERN_NAME_MAX)
        return csv_error(r->csv, DESTINATION, err, "a name is at most %d bytes", PATTERN_NAME_MAX);
    if (is_reject(name))
        name = "reject";
    size_t *number = text_index_slot(&r->names, name);
    if (!*number) {
        if (p->destinations.count == PATTERN_DESTINATIONS_MAX) {
            csv_error(r->csv, DESTINATION, err, "over the limit of %s destinations",
                      count_text(PATTERN_DESTINATIONS_MAX).s);
            return error_as(err, STK_ELIMIT);
        }
        LIST_PUSH(p->destinations, (pattern_destination){
                                       .name = mem_strdup(name),
                                       .pocket = is_reject(name) ? SCI_REJECT_POCKET : 0,
                                       .bank_name = mem_strdup(""),
                                   });
        *number = p->destinations.count;
    }
    row->destination = (uint32_t)*number;
    pattern_destination *d = &p->destinations.at[*number - 1];
    TRY(read_pocket(r, d, err));
    return read_address(r, d, err);
}

static void warn_of_check_digit(reader *r, const rule *row)
{
    const pattern *p = r->p;
    const char *cell = csv_cell(r->csv, FIELD_ROUTING);
    char nine[ROUTING_DIGITS + 1];
    const span *only = rule_spans(p, row, FIELD_ROUTING);
    if (p->options.no_check_digit || only->low != only->high || routing_from_cell(nine, cell) ||
        routing_valid(nine) || (strchr(cell, '-') && routing_from_print(nine, cell)))
        return;
    if (r->doubts++ < WARNINGS_SHOWN)
        warn_at_line(p->options.warnings, p->file, row->line,
                     "this row can never match: routing number %s fails its check digit", nine);
}

static int read_test(reader *r, rule *row, cheque_field field, stk_error *err)
{
    pattern *p = r->p;
    cell_result cell;
    size_t first = p->spans.count;
    const char *why = cell_parse(&cell, &p->spans, field, csv_cell(r->csv, field));
    if (why)
        return csv_error(r->csv, field, err, "%s", why);
    if (cell.any)
        return 0;
    if (cell.doubt && r->doubts++ < WARNINGS_SHOWN)
        warn_at_line(p->options.warnings, p->file, row->line, "the %s cell %s",
                     field_kinds[field].name, cell.doubt);
    row->shape |= FIELD_BIT(field);
    row->first_span[field] = (uint32_t)first;
    row->span_count[field] = (uint8_t)(p->spans.count - first);
    p->may_be_absent |= cell.absent ? FIELD_BIT(field) : 0;
    if (field == FIELD_ROUTING && row->span_count[field] == 1)
        warn_of_check_digit(r, row);
    return 0;
}

static bool is_only_a_note(const reader *r)
{
    for (size_t column = 0; column < NOTE; column++)
        if (*csv_cell(r->csv, column))
            return false;
    return true;
}

static int read_row(reader *r, stk_error *err)
{
    if (csv_line(r->csv) > PATTERN_LINES_MAX) {
        error_at_line(err, r->p->file, csv_line(r->csv), 0, "over the limit of %s lines",
                      count_text(PATTERN_LINES_MAX).s);
        return error_as(err, STK_ELIMIT);
    }
    TRY(refuse_unknown_columns(r, err));
    if (is_only_a_note(r))
        return 0;
    rule row = {.line = (uint32_t)csv_line(r->csv)};
    TRY(read_destination(r, &row, err));
    for (cheque_field field = 0; field < FIELD_COUNT; field++)
        TRY(read_test(r, &row, field, err));
    r->p->tested |= row.shape;
    LIST_PUSH(r->p->rules, row);
    return 0;
}

/* Destinations with no pocket of their own take the free ones in turn, and then share them. */
static void assign_pockets(pattern *p)
{
    bool taken[UINT8_MAX + 1] = {[SCI_REJECT_POCKET] = true};
    uint8_t free_pockets[SCI_POCKETS];
    size_t count = 0, next = 0;
    for (size_t i = 0; i < p->destinations.count; i++)
        taken[p->destinations.at[i].pocket] = true;
    for (unsigned i = 0; i < module_count(p) * SCI_POCKETS_PER_MODULE; i++)
        if (!taken[sci_pocket_code(i)])
            free_pockets[count++] = sci_pocket_code(i);
    if (!count)
        free_pockets[count++] = SCI_REJECT_POCKET + 1;
    for (size_t i = 0; i < p->destinations.count; i++)
        if (!p->destinations.at[i].pocket)
            p->destinations.at[i].pocket = free_pockets[next++ % count];
}

static int read_rows(reader *r, source *in, stk_error *err)
{
    int more;
    TRY(csv_open(&r->csv, in, columns, COLUMN_COUNT, err));
    while ((more = csv_next(r->csv, err)) > 0)
        TRY(read_row(r, err));
    TRY(more);
    if (r->doubts > WARNINGS_SHOWN)
        warn_at_line(r->p->options.warnings, in->name, 0, "%s more cells are doubtful",
                     count_text(r->doubts - WARNINGS_SHOWN).s);
    if (!r->p->rules.count)
        return error_in_file(err, in->name, "the pattern has a header and no rows");
    assign_pockets(r->p);
    return pattern_plan(r->p, err);
}

int pattern_read(pattern **out, source *in, const pattern_options *options, stk_error *err)
{
    reader r = {.p = MEM_NEW(pattern)};
    r.p->file = mem_strdup(in->name);
    r.p->options = *options;
    /* Most cheques have none of these, so a row that tests one simply does not match them. */
    r.p->may_be_absent = FIELD_BIT(FIELD_PROCESS_CONTROL) | FIELD_BIT(FIELD_OPTIONAL) |
                         FIELD_BIT(FIELD_EPC) | FIELD_BIT(FIELD_AUXILIARY);
    int status = read_rows(&r, in, err);
    csv_close(r.csv);
    text_index_free(&r.names);
    if (status < 0)
        pattern_free(r.p);
    *out = status < 0 ? NULL : r.p;
    return status;
}

void pattern_free(pattern *p)
{
    if (!p)
        return;
    for (size_t i = 0; i < p->destinations.count; i++) {
        free(p->destinations.at[i].name);
        free(p->destinations.at[i].bank_name);
    }
    for (size_t i = 0; i < p->trees.count; i++)
        tree_free(&p->trees.at[i]);
    free(p->trees.at);
    free(p->destinations.at);
    free(p->spans.at);
    free(p->rules.at);
    free(p->file);
    free(p);
}

size_t pattern_destination_count(const pattern *p)
{
    return p->destinations.count;
}

const pattern_destination *pattern_destination_at(const pattern *p, size_t number)
{
    return &p->destinations.at[number - 1];
}
