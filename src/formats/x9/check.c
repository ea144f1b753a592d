/* Walks a file record by record and checks its nesting and its controls. After a fault it carries
 * on as the writer most likely meant, so that one slip gives one message. */
#include "formats/x9/checker.h"

#include "formats/x9/layout.h"

enum { PROGRESS_EVERY = 256 };

const char *x9_rule_name(x9_rule rule)
{
    static const char *const names[] = {"framing", "order",       "field",     "addenda",
                                        "control", "check-digit", "duplicate", "image"};
    return names[rule];
}

static void deliver(x9_checker *c, const x9_fault *fault)
{
    c->result->errors += fault->severity == X9_ERROR;
    c->result->warnings += fault->severity == X9_WARNING;
    if (c->options->report)
        c->options->report(c->options->context, fault);
}

static void reportv(x9_checker *c, x9_severity severity, x9_rule rule, size_t position,
                    const char *found, const char *format, va_list args) PRINTF_LIKE(6, 0);

static void reportv(x9_checker *c, x9_severity severity, x9_rule rule, size_t position,
                    const char *found, const char *format, va_list args)
{
    x9_layout layout;
    x9_layout_of(c->record, &layout);
    const char *field = rule == X9_RULE_FRAMING ? "record length" : "record type";
    if (rule == X9_RULE_IMAGE || rule == X9_RULE_ADDENDA)
        field = rule == X9_RULE_IMAGE ? "image views" : "addenda";
    for (size_t i = 0; i < layout.count && layout.fields[i].position <= position; i++)
        field = layout.fields[i].name;
    c->expected.len = 0;
    buf_vprintf(&c->expected, format, args);
    deliver(c, &(x9_fault){.severity = severity,
                           .rule = rule,
                           .record = c->number,
                           .type = c->record->type,
                           .item = c->item.detail.type ? c->items : 0,
                           .byte = c->offset + (position > 1 ? c->record->lead + position - 1 : 0),
                           .field = field,
                           .position = position,
                           .found = found,
                           .expected = buf_str(&c->expected)});
}

void x9_report(x9_checker *c, x9_severity severity, x9_rule rule, size_t position,
               const char *found, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    reportv(c, severity, rule, position, found, format, args);
    va_end(args);
}

void x9_report_field(x9_checker *c, x9_severity severity, x9_rule rule, x9_field field,
                     const char *format, ...)
{
    c->found.len = 0;
    buf_putc(&c->found, '"');
    x9_get_utf8(&c->found, c->record, x9_field_offset(field), x9_field_length(field));
    buf_putc(&c->found, '"');
    bool blank = x9_number(c->record, field) == X9_ALL_BLANK;
    va_list args;
    va_start(args, format);
    reportv(c, severity, rule, x9_field_offset(field) + 1, blank ? "blanks" : buf_str(&c->found),
            format, args);
    va_end(args);
}

static void require_level(x9_checker *c, x9_level now, x9_level least, x9_level most)
{
    if (now < least || now > most)
        x9_report(c, X9_ERROR, X9_RULE_ORDER, 1, x9_describe_type(c->record->type).s, "%s",
                  x9_expected_at(now));
}

static x9_record header_of(const char *text)
{
    return x9_record_of_text(text, X9_RECORD_SIZE);
}

static void check_bundle_header(x9_checker *c)
{
    x9_record letter = header_of(c->context.letter);
    int64_t collection = x9_number(&letter, X9_HEADER_COLLECTION);
    if (collection >= 0 && collection != X9_MIXED_COLLECTION &&
        collection != x9_number(c->record, X9_HEADER_COLLECTION))
        x9_report_field(c, X9_WARNING, X9_RULE_FIELD, X9_HEADER_COLLECTION,
                        "%02d, as in the cash letter header", (int)collection);
}

static x9_level check_header(x9_checker *c, x9_level now, x9_level outer)
{
    require_level(c, now, outer, outer);
    if (outer == X9_IN_LETTER)
        check_bundle_header(c);
    else if (outer == X9_IN_FILE)
        x9_check_letter_id(c);
    else if (c->scanner.form.framing != X9_BIG_ENDIAN)
        x9_report(c, X9_WARNING, X9_RULE_FRAMING, 1, x9_framing_name(c->scanner.form.framing),
                  "big-endian lengths, which banks exchange");
    if (outer == X9_IN_FILE)
        x9_summaries_clear(c);
    memset(c->stamp, 0, sizeof c->stamp);
    x9_context_enter(&c->context, c->record);
    x9_books_add(&c->books, c->record);
    return outer + 1;
}

static void check_not_empty(x9_checker *c, const x9_totals *scope)
{
    x9_record letter = header_of(c->context.letter);
    bool no_items = x9_get_char(&letter, X9_LETTER_CONTENTS) == 'N';
    bool has_items = scope->checks + scope->returns + scope->credits > 0;
    if (c->record->type == X9_BUNDLE_CONTROL && scope->records <= 2)
        x9_report(c, X9_ERROR, X9_RULE_ORDER, 1, "an empty bundle", "at least one item");
    else if (c->record->type == X9_FILE_CONTROL && scope->letters == 0)
        x9_report(c, X9_ERROR, X9_RULE_ORDER, 1, "an empty file", "at least one cash letter");
    else if (c->record->type == X9_LETTER_CONTROL && has_items == no_items)
        x9_report(c, has_items ? X9_ERROR : X9_WARNING, X9_RULE_ORDER, 1,
                  has_items ? "a cash letter with items" : "a cash letter with no items",
                  "a record type indicator in its header that %s N", has_items ? "is not" : "is");
}

static x9_level check_control(x9_checker *c, x9_level now, x9_level inner)
{
    require_level(c, now, inner, inner);
    x9_totals scope = x9_books_close(&c->books, c->record->type);
    if (now < inner)
        return now;
    check_not_empty(c, &scope);
    x9_figure figures[X9_MAX_FIGURES];
    size_t count = x9_control_figures(c->record, &scope, figures);
    for (const x9_figure *figure = figures; figure < figures + count; figure++) {
        if (figure->verdict == X9_AGREES)
            continue;
        bool certain = figure->verdict == X9_DIFFERS && figure->kind != X9_MICR_VALID_AMOUNT;
        x9_report(c, certain ? X9_ERROR : X9_WARNING, X9_RULE_CONTROL,
                  x9_field_offset(figure->field) + 1, x9_figure_text(figure, figure->found).s,
                  "%s%s", x9_figure_text(figure, (int64_t)figure->expected).s,
                  figure->verdict == X9_UNPROVEN ? " and the amounts that cannot be read" : "");
    }
    return inner - 1;
}

/* Checks and returns travel in bundles of their own, whose collection type says which. */
static void check_company(x9_checker *c)
{
    x9_totals bundle = x9_books_scope(&c->books, X9_BUNDLE_CONTROL);
    bool is_return = c->record->type == X9_RETURN_DETAIL;
    if ((is_return ? bundle.returns : bundle.checks) > 0)
        return;
    x9_record header = header_of(c->context.bundle);
    int64_t collection = x9_number(&header, X9_HEADER_COLLECTION);
    x9_type_text found = x9_describe_type(c->record->type);
    if (bundle.checks + bundle.returns > 0)
        x9_report(c, X9_ERROR, X9_RULE_ORDER, 1, found.s, "checks and returns in separate bundles");
    else if (collection >= 0 && collection <= X9_LAST_RETURN_COLLECTION &&
             is_return != (collection > X9_LAST_FORWARD_COLLECTION))
        x9_report(c, X9_WARNING, X9_RULE_ORDER, 1, found.s,
                  "%s in a bundle of collection type %02d", is_return ? "checks" : "returns",
                  (int)collection);
}

static x9_level check_content(x9_checker *c, x9_level now)
{
    unsigned type = c->record->type;
    if (x9_is_credit(type)) {
        require_level(c, now, X9_IN_LETTER, X9_IN_BUNDLE);
    } else if (x9_is_detail(type)) {
        require_level(c, now, X9_IN_BUNDLE, X9_IN_BUNDLE);
        if (now < X9_IN_BUNDLE)
            c->books.at_bundle = c->books.now; /* as if the missing header were here */
        now = X9_IN_BUNDLE;
        check_company(c);
    } else if (x9_is_addendum(type) || x9_is_view(type)) {
        x9_check_item_part(c);
    } else if (type == X9_BOX_SUMMARY || type == X9_ROUTING_SUMMARY) {
        require_level(c, now, X9_IN_LETTER, X9_IN_LETTER);
        x9_check_summary(c);
    } else if (!x9_record_name(type)) {
        x9_report_field(c, X9_WARNING, X9_RULE_ORDER, X9_TYPE, "a type that X9 defines");
    }
    x9_books_add(&c->books, c->record);
    return now;
}

static x9_level check_place(x9_checker *c, x9_level now)
{
    switch (c->record->type) {
    case X9_FILE_HEADER:
        return check_header(c, now, X9_OUTSIDE);
    case X9_LETTER_HEADER:
        return check_header(c, now, X9_IN_FILE);
    case X9_BUNDLE_HEADER:
        return check_header(c, now, X9_IN_LETTER);
    case X9_BUNDLE_CONTROL:
        return check_control(c, now, X9_IN_BUNDLE);
    case X9_LETTER_CONTROL:
        return check_control(c, now, X9_IN_LETTER);
    case X9_FILE_CONTROL:
        return check_control(c, now, X9_IN_FILE);
    default:
        return check_content(c, now);
    }
}

/* What stops the scanner is the last fault, since no later record can be found. Nothing is
 * said of what the open item lacks, which may well be in the part that was not reached. */
static int report_stop(x9_checker *c, stk_error *err)
{
    if (err->status != STK_EINPUT)
        return err->status;
    char *expected = strstr(err->message, ", expected ");
    const char *found = err->message;
    if (strncmp(found, "found ", strlen("found ")) == 0)
        found += strlen("found ");
    if (expected) {
        *expected = '\0';
        expected += strlen(", expected ");
    }
    deliver(c, &(x9_fault){.severity = X9_ERROR,
                           .rule = X9_RULE_FRAMING,
                           .record = err->record ? err->record : 1,
                           .byte = err->byte > 0 ? (uint64_t)err->byte : 0,
                           .field = "record",
                           .position = 1,
                           .found = found,
                           .expected = expected ? expected : "a whole record"});
    return 0;
}

/* Returns 1 if there is more to check. */
static int check_after_file(x9_checker *c, stk_error *err)
{
    int another = x9_scanner_after_file(&c->scanner, err);
    const source *in = c->scanner.in;
    TRY(another);
    if (another || in->len > 0)
        deliver(c, &(x9_fault){.severity = another ? X9_ERROR : X9_WARNING,
                               .rule = another ? X9_RULE_ORDER : X9_RULE_FRAMING,
                               .record = c->number + 1,
                               .byte = in->offset,
                               .field = "record",
                               .position = 1,
                               .found = another ? "a second file" : "padding",
                               .expected = "nothing after the file control (type 99)"});
    return another;
}

static int check_records(x9_checker *c, source *in, stk_error *err)
{
    TRY(x9_scanner_open(&c->scanner, in, err));
    c->result->form = c->scanner.form;
    x9_scanner_pass(&c->scanner, c->scanner.mark, 0);
    x9_record record;
    x9_level now = X9_OUTSIDE;
    for (int more = 1; more;) {
        TRY(more = x9_scanner_look(&record, &c->scanner, 0, 0, err));
        if (!more)
            return x9_scanner_cut_off(&c->scanner, err);
        if (x9_ends_item(record.type))
            x9_check_item_end(c);
        c->record = &record;
        c->number = c->scanner.records + 1;
        c->offset = in->offset;
        if (x9_is_detail(record.type))
            x9_check_detail(c);
        x9_check_fields(c);
        now = check_place(c, now);
        c->record = NULL;
        if (c->number % PROGRESS_EVERY == 0 && c->options->progress)
            c->options->progress(c->options->context);
        x9_scanner_pass(&c->scanner, x9_record_span(&record), 1);
        if (record.type == X9_FILE_CONTROL)
            TRY(more = check_after_file(c, err));
    }
    return 0;
}

int x9_check(x9_check_result *result, source *in, const x9_check_options *options, stk_error *err)
{
    *result = (x9_check_result){0};
    x9_checker *c = MEM_NEW(x9_checker);
    c->options = options;
    c->result = result;
    int status = check_records(c, in, err);
    if (status < 0)
        status = report_stop(c, err);
    result->totals = c->books.now;
    free(c->index.entries);
    x9_summaries_clear(c);
    buf_free(&c->found);
    buf_free(&c->expected);
    free(c);
    return status;
}
