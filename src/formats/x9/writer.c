/* Opens and closes bundles and cash letters round the items as they come, and never looks back, so
 * the sink may be a pipe. */
#include "formats/x9/writer.h"

#include "base/fnv.h"

static const char id_characters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
enum { ID_BASE = sizeof id_characters - 1, LETTER_ID_SUFFIX = 3 };

enum { LEVEL_WITH_CREDIT_INDICATOR = 35 };

void x9_writer_init(x9_writer *writer, sink to, const x9_writer_options *options)
{
    *writer = (x9_writer){.options = *options, .to = to};
    unsigned limit = options->bundle_limit ? options->bundle_limit : X9_USUAL_BUNDLE;
    writer->options.bundle_limit = limit < X9_MAX_BUNDLE ? limit : X9_MAX_BUNDLE;
}

static int write_counted(void *context, const void *data, size_t len, stk_error *err)
{
    x9_writer *writer = context;
    writer->size += len;
    return sink_write(&writer->to, data, len, err);
}

static int write_text(x9_writer *writer, const char *text, stk_error *err)
{
    const sink to = {write_counted, writer};
    return x9_emit_text(&to, writer->options.form, text, X9_RECORD_SIZE, err);
}

static int write_header(x9_writer *writer, const char *text, stk_error *err)
{
    x9_record header = x9_record_of_text(text, X9_RECORD_SIZE);
    x9_books_add(&writer->books, &header);
    return write_text(writer, text, err);
}

static int64_t number_in(const char *text, x9_field field)
{
    x9_record record = x9_record_of_text(text, X9_RECORD_SIZE);
    return x9_number(&record, field);
}

static bool same_field(const char *a, const char *b, x9_field field)
{
    size_t offset = x9_field_offset(field);
    return memcmp(a + offset, b + offset, x9_field_length(field)) == 0;
}

static inline void inherit(char *text, const char *old, x9_field field)
{
    x9_copy_field(text, field, old, field);
}

static inline void choose(char *text, const char *old, x9_field field, const char *asked)
{
    if (asked)
        x9_put_name(text, field, asked);
    else
        inherit(text, old, field);
}

static void put_date(char *text, x9_field field, const struct tm *when)
{
    int date = ((when->tm_year + 1900) * 100 + when->tm_mon + 1) * 100 + when->tm_mday;
    x9_put_number(text, field, (uint64_t)date);
}

static void put_time(char *text, x9_field field, const struct tm *when)
{
    int time = when->tm_hour * 100 + when->tm_min;
    x9_put_number(text, field, (uint64_t)time);
}

/* The old name stands only beside the old routing number. */
static void address(char *text, const char *old, x9_field routing_field, const char *routing,
                    x9_field name_field, const char *name)
{
    choose(text, old, routing_field, routing);
    if (name || same_field(text, old, routing_field))
        choose(text, old, name_field, name);
}

static int open_file(x9_writer *writer, const x9_item *item, stk_error *err)
{
    x9_writer_options *options = &writer->options;
    const char *old = item->context->file;
    char *text = writer->headers.file;
    options->form = x9_form_choose(options->form, item->form);
    /* A receiver refuses a cash letter ID that it has had that day, as from an earlier run. */
    writer->first_letter = (uint32_t)fnv_bytes((const uint8_t *)item->line, item->line_length);
    x9_start_text(text, X9_RECORD_SIZE, X9_FILE_HEADER);
    inherit(text, old, X9_FILE_LEVEL);
    inherit(text, old, X9_FILE_TEST);
    address(text, old, X9_FILE_DESTINATION, options->destination, X9_FILE_DESTINATION_NAME,
            options->destination_name);
    address(text, old, X9_FILE_ORIGIN, options->origin, X9_FILE_ORIGIN_NAME, options->origin_name);
    put_date(text, X9_FILE_DATE, &options->created);
    put_time(text, X9_FILE_TIME, &options->created);
    x9_put_left(text, X9_FILE_RESEND, "N");
    text[x9_field_offset(X9_FILE_MODIFIER)] = id_characters[options->file_number % ID_BASE];
    inherit(text, old, X9_FILE_COUNTRY);
    inherit(text, old, X9_FILE_COMPANION);
    return write_header(writer, text, err);
}

/* The part that types 10 and 20 share. */
static void plan_header(char *text, x9_record_type type, const char *old, const x9_item *item,
                        const x9_writer_options *options)
{
    x9_start_text(text, X9_RECORD_SIZE, type);
    inherit(text, old, X9_HEADER_COLLECTION);
    int64_t collection = number_in(old, X9_HEADER_COLLECTION);
    if (item->kind == X9_RETURN && collection <= X9_LAST_FORWARD_COLLECTION)
        x9_put_number(text, X9_HEADER_COLLECTION, X9_RETURN_COLLECTION);
    if (item->kind == X9_CHECK && collection >= X9_RETURN_COLLECTION &&
        collection <= X9_LAST_RETURN_COLLECTION)
        x9_put_number(text, X9_HEADER_COLLECTION, X9_FORWARD_PRESENTMENT);
    choose(text, old, X9_HEADER_DESTINATION, options->destination);
    choose(text, old, X9_HEADER_SENDER, options->origin);
    choose(text, old, X9_HEADER_BUSINESS_DATE, options->business_date);
    put_date(text, X9_HEADER_DATE, &options->created);
}

/* The headers that the item needs. Two items share a letter or a bundle if these are the same. */
static void plan_headers(x9_context *plan, const x9_item *item, const x9_writer_options *options)
{
    const x9_context *old = item->context;
    plan_header(plan->letter, X9_LETTER_HEADER, old->letter, item, options);
    put_time(plan->letter, X9_LETTER_TIME, &options->created);
    inherit(plan->letter, old->letter, X9_LETTER_CONTENTS);
    inherit(plan->letter, old->letter, X9_LETTER_DOCUMENTATION);
    inherit(plan->letter, old->letter, X9_LETTER_WORK_TYPE);
    inherit(plan->letter, old->letter, X9_LETTER_RETURNS);

    plan_header(plan->bundle, X9_BUNDLE_HEADER, old->bundle, item, options);
    inherit(plan->bundle, old->bundle, X9_BUNDLE_CYCLE);
    inherit(plan->bundle, old->bundle, X9_BUNDLE_RETURN_TO);
}

static int open_letter(x9_writer *writer, const char *plan, const char *old, stk_error *err)
{
    char text[X9_RECORD_SIZE];
    memcpy(writer->headers.letter, plan, sizeof text);
    memcpy(text, plan, sizeof text);

    /* The ID is the file's number in five digits, and three characters that count its letters. */
    x9_put_number(text, X9_LETTER_ID, (uint64_t)writer->options.file_number * 1000);
    char *end = text + x9_field_offset(X9_LETTER_ID) + x9_field_length(X9_LETTER_ID);
    uint64_t number = writer->first_letter + writer->books.now.letters;
    for (int i = 0; i < LETTER_ID_SUFFIX; i++, number /= ID_BASE)
        *--end = id_characters[number % ID_BASE];
    if (same_field(text, old, X9_HEADER_SENDER)) {
        inherit(text, old, X9_LETTER_CONTACT);
        inherit(text, old, X9_LETTER_PHONE);
    }
    writer->in_letter = true;
    writer->place.letter = writer->size;
    return write_header(writer, text, err);
}

static int open_bundle(x9_writer *writer, const char *plan, stk_error *err)
{
    char text[X9_RECORD_SIZE];
    memcpy(writer->headers.bundle, plan, sizeof text);
    memcpy(text, plan, sizeof text);
    x9_put_number(text, X9_BUNDLE_ID, writer->books.now.bundles + 1);
    x9_put_number(text, X9_BUNDLE_SEQUENCE,
                  x9_books_scope(&writer->books, X9_LETTER_CONTROL).bundles + 1);
    writer->in_bundle = true;
    writer->place.bundle = writer->size;
    return write_header(writer, text, err);
}

static int write_control(x9_writer *writer, x9_record_type type, stk_error *err)
{
    x9_totals scope = x9_books_close(&writer->books, type);
    x9_field indicator = x9_credit_indicator(type);
    char text[X9_RECORD_SIZE];
    x9_start_text(text, sizeof text, type);
    x9_put_number(text, indicator, writer->options.count_credits);
    x9_record control = x9_record_of_text(text, sizeof text);
    x9_figure figures[X9_MAX_FIGURES];
    size_t count = x9_control_figures(&control, &scope, figures);
    for (size_t i = 0; i < count; i++)
        TRY(x9_put_figure(text, &figures[i], err));

    /* Before 2013 that position is reserved, and banks refuse a zero in it. */
    if (scope.credits == 0 ||
        number_in(writer->headers.file, X9_FILE_LEVEL) < LEVEL_WITH_CREDIT_INDICATOR)
        x9_put_left(text, indicator, "");
    return write_text(writer, text, err);
}

int x9_writer_end_bundle(x9_writer *writer, stk_error *err)
{
    bool open = writer->in_bundle;
    writer->in_bundle = false;
    return open ? write_control(writer, X9_BUNDLE_CONTROL, err) : 0;
}

static int close_letter(x9_writer *writer, stk_error *err)
{
    bool open = writer->in_letter;
    TRY(x9_writer_end_bundle(writer, err));
    writer->in_letter = false;
    return open ? write_control(writer, X9_LETTER_CONTROL, err) : 0;
}

static bool has_room(const x9_totals *scope, const x9_item *item, x9_field amount, x9_field views)
{
    uint64_t cents = item->micr.cents > 0 ? (uint64_t)item->micr.cents : 0;
    return scope->cents + scope->credit_cents + cents <= x9_field_max(amount) &&
           scope->views + scope->credit_views + item->record_count <= x9_field_max(views);
}

static bool fits_bundle(const x9_writer *writer, const x9_item *item, const char *plan)
{
    if (!writer->in_bundle || writer->bundle_has_returns != (item->kind == X9_RETURN) ||
        memcmp(plan, writer->headers.bundle, X9_RECORD_SIZE) != 0)
        return false;
    x9_totals bundle = x9_books_scope(&writer->books, X9_BUNDLE_CONTROL);
    return bundle.checks + bundle.returns + bundle.credits < writer->options.bundle_limit &&
           has_room(&bundle, item, X9_BUNDLE_AMOUNT, X9_BUNDLE_VIEWS);
}

static bool fits_letter(const x9_writer *writer, const x9_item *item, const char *plan,
                        bool needs_bundle)
{
    if (!writer->in_letter || memcmp(plan, writer->headers.letter, X9_RECORD_SIZE) != 0)
        return false;
    x9_totals letter = x9_books_scope(&writer->books, X9_LETTER_CONTROL);
    return letter.bundles + needs_bundle <= x9_field_max(X9_BUNDLE_SEQUENCE) &&
           has_room(&letter, item, X9_LETTER_AMOUNT, X9_LETTER_VIEWS);
}

/* Opens whatever the item needs round it. */
static int make_room(x9_writer *writer, const x9_item *item, stk_error *err)
{
    x9_context plan;
    plan_headers(&plan, item, &writer->options);
    bool wants_bundle = item->kind != X9_LOOSE || item->records->type != X9_USER_RECORD;
    bool needs_bundle = wants_bundle && !fits_bundle(writer, item, plan.bundle);
    if (!fits_letter(writer, item, plan.letter, needs_bundle)) {
        TRY(close_letter(writer, err));
        TRY(open_letter(writer, plan.letter, item->context->letter, err));
        needs_bundle = wants_bundle;
    }
    if (!needs_bundle)
        return 0;
    TRY(x9_writer_end_bundle(writer, err));
    writer->bundle_has_returns = item->kind == X9_RETURN;
    return open_bundle(writer, plan.bundle, err);
}

static int write_restamped(x9_writer *writer, const x9_record *data, stk_error *err)
{
    const sink to = {write_counted, writer};
    char text[X9_RECORD_SIZE];
    size_t size = x9_field_offset(X9_DATA_CYCLE);
    x9_get_bytes(data, 0, size, text);
    x9_copy_field(text, X9_DATA_SENDER, writer->headers.bundle, X9_HEADER_SENDER);
    x9_copy_field(text, X9_DATA_BUSINESS_DATE, writer->headers.bundle, X9_HEADER_BUSINESS_DATE);
    return x9_emit_changed(&to, writer->options.form, data, text, size, err);
}

static int write_item(x9_writer *writer, const x9_item *item, stk_error *err)
{
    const sink to = {write_counted, writer};
    bool restamp = writer->options.origin || writer->options.business_date;
    if (!restamp && x9_form_equal(item->form, writer->options.form))
        return write_counted(writer, item->bytes, item->size, err);
    for (const x9_record *record = item->records; record < item->records + item->record_count;
         record++)
        TRY(restamp && record->type == X9_VIEW_DATA
                ? write_restamped(writer, record, err)
                : x9_emit(&to, writer->options.form, record, err));
    return 0;
}

static void warn_of_mixed_work(x9_writer *writer, const x9_item *item)
{
    if (writer->warned || same_field(writer->headers.file, item->context->file, X9_FILE_TEST))
        return;
    writer->warned = true;
    warn_at_record(writer->options.warner, NULL, 0, -1,
                   "test and production items meet in one file, which is marked %c like the first",
                   writer->headers.file[x9_field_offset(X9_FILE_TEST)]);
}

int x9_writer_put(x9_writer *writer, const x9_item *item, stk_error *err)
{
    if (writer->size == 0)
        TRY(open_file(writer, item, err));
    warn_of_mixed_work(writer, item);
    TRY(make_room(writer, item, err));
    for (size_t i = 0; i < item->record_count; i++)
        x9_books_add(&writer->books, &item->records[i]);
    writer->place.item = writer->size;
    return write_item(writer, item, err);
}

int x9_writer_finish(x9_writer *writer, stk_error *err)
{
    if (writer->size == 0)
        return 0;
    TRY(close_letter(writer, err));
    return write_control(writer, X9_FILE_CONTROL, err);
}
