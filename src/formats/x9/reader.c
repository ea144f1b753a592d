/* Groups records into items, follows the nesting, and holds each control record to what it closes.
 * An item is never copied: the window is widened until all its records lie in it. */
#include "formats/x9/reader.h"

#include "formats/x9/scanner.h"

typedef enum { AT_START, READING, AFTER_FILE, AT_END } stage;

struct x9_reader {
    x9_scanner scanner;
    x9_reader_options options;
    stage stage;
    x9_level level;
    x9_context context;
    x9_books books;
    uint64_t items, warnings;
    x9_item item;
    LIST(x9_record) records;
};

int x9_reader_open(x9_reader **out, source *in, const x9_reader_options *options, stk_error *err)
{
    x9_scanner scanner;
    *out = NULL;
    TRY(x9_scanner_open(&scanner, in, err));
    *out = MEM_NEW(x9_reader);
    (*out)->scanner = scanner;
    if (options)
        (*out)->options = *options;
    return 0;
}

void x9_reader_close(x9_reader *reader)
{
    if (reader)
        free(reader->records.at);
    free(reader);
}

const x9_totals *x9_reader_totals(const x9_reader *reader)
{
    return &reader->books.now;
}

/* Gives a message the position of a field in the first record of the current item. */
static int locate(const x9_reader *reader, x9_field field, stk_error *err)
{
    const x9_item *item = &reader->item;
    size_t within = field == X9_TYPE ? 0 : item->records->lead + x9_field_offset(field);
    err->record = item->record_number;
    err->byte = (int64_t)(item->offset + within);
    return error_locate(err, reader->scanner.in->name, 0);
}

PRINTF_LIKE(3, 4) static void warn(x9_reader *reader, x9_field field, const char *format, ...)
{
    if (++reader->warnings > X9_MAX_WARNINGS)
        return;
    stk_error warning;
    va_list args;
    va_start(args, format);
    error_setv(&warning, STK_OK, format, args);
    va_end(args);
    locate(reader, field, &warning);
    warn_with(reader->options.warner, &warning);
}

static void start_item(x9_reader *reader, size_t size, size_t record_count)
{
    x9_item *item = &reader->item;
    item->form = reader->scanner.form;
    item->bytes = reader->scanner.in->data;
    item->size = size;
    item->records = reader->records.at;
    item->record_count = record_count;
    item->context = &reader->context;
    item->number = 0;
    item->record_number = reader->scanner.records + 1;
    item->offset = reader->scanner.in->offset;
    x9_scanner_pass(&reader->scanner, size, record_count);
}

static int too_large(const x9_reader *reader, stk_error *err)
{
    const source *in = reader->scanner.in;
    error_at_record(err, in->name, reader->scanner.records + 1, (int64_t)in->offset,
                    "this item is over the limit of %s records or %s bytes",
                    count_text(X9_MAX_ITEM_RECORDS).s, count_text(X9_MAX_ITEM_SIZE).s);
    return error_as(err, STK_ELIMIT);
}

/* Makes the next record, with all that belongs to it, the current item. */
static int gather(x9_reader *reader, stk_error *err)
{
    size_t size = 0;
    reader->records.count = 0;
    do {
        x9_record record;
        int found = x9_scanner_look(&record, &reader->scanner, size, reader->records.count, err);
        TRY(found);
        if (!found && size == 0)
            return x9_scanner_cut_off(&reader->scanner, err);
        if (!found || (size > 0 && x9_ends_item(record.type)))
            break;
        size += x9_record_span(&record);
        if (size > X9_MAX_ITEM_SIZE || reader->records.count == X9_MAX_ITEM_RECORDS)
            return too_large(reader, err);
        LIST_PUSH(reader->records, record);
    } while (x9_is_detail(reader->records.at->type));

    /* The window may have moved since the earlier records were found. */
    x9_records_point(reader->records.at, reader->records.count, reader->scanner.in->data);
    start_item(reader, size, reader->records.count);
    (reader->options.unparsed ? x9_item_glance : x9_item_parse)(&reader->item);
    return 0;
}

static int require_level(const x9_reader *reader, x9_level least, x9_level most, stk_error *err)
{
    if (reader->level >= least && reader->level <= most)
        return 0;
    error_set(err, STK_EINPUT, "found %s, expected %s",
              x9_describe_type(reader->item.records->type).s, x9_expected_at(reader->level));
    return locate(reader, X9_TYPE, err);
}

static int take_header(x9_reader *reader, x9_level outer, stk_error *err)
{
    TRY(require_level(reader, outer, outer, err));
    reader->level = outer + 1;
    x9_context_enter(&reader->context, reader->item.records);
    x9_books_add(&reader->books, reader->item.records);
    return 0;
}

static int judge_figure(x9_reader *reader, const x9_figure *figure, stk_error *err)
{
    const char *advice = reader->options.advice;
    x9_type_text control = x9_describe_type(reader->item.records->type);
    number_text found = x9_figure_text(figure, figure->found);
    number_text expected = x9_figure_text(figure, (int64_t)figure->expected);
    if (figure->kind == X9_AMOUNT && figure->verdict == X9_DIFFERS &&
        !reader->options.accept_unbalanced) {
        error_set(err, STK_EINPUT,
                  "the file does not balance: %s gives a total amount of %s, but its items add up "
                  "to %s%s%s",
                  control.s, found.s, expected.s, advice ? "; " : "", advice ? advice : "");
        return locate(reader, figure->field, err);
    }
    warn(reader, figure->field, "the %s of %s is %s, but its contents give %s%s", figure->name,
         control.s, found.s, expected.s,
         figure->verdict == X9_UNPROVEN ? " and amounts that cannot be read" : "");
    return 0;
}

static int take_control(x9_reader *reader, x9_level inner, stk_error *err)
{
    const x9_record *control = reader->item.records;
    TRY(require_level(reader, inner, inner, err));
    reader->level = inner - 1;
    reader->stage = inner == X9_IN_FILE ? AFTER_FILE : READING;
    x9_totals scope = x9_books_close(&reader->books, control->type);
    x9_figure figures[X9_MAX_FIGURES];
    size_t count = x9_control_figures(control, &scope, figures);
    for (size_t i = 0; i < count; i++)
        if (figures[i].verdict != X9_AGREES && figures[i].kind != X9_MICR_VALID_AMOUNT)
            TRY(judge_figure(reader, &figures[i], err));
    return 0;
}

static int take_structure(x9_reader *reader, stk_error *err)
{
    reader->item.kind = X9_STRUCTURE;
    switch (reader->item.records->type) {
    case X9_FILE_HEADER:
        if (reader->level == X9_OUTSIDE && reader->books.now.records > 0)
            warn(reader, X9_TYPE, "a second file starts here; it is read as well");
        return take_header(reader, X9_OUTSIDE, err);
    case X9_LETTER_HEADER:
        return take_header(reader, X9_IN_FILE, err);
    case X9_BUNDLE_HEADER:
        return take_header(reader, X9_IN_LETTER, err);
    case X9_BUNDLE_CONTROL:
        return take_control(reader, X9_IN_BUNDLE, err);
    case X9_LETTER_CONTROL:
        return take_control(reader, X9_IN_LETTER, err);
    case X9_FILE_CONTROL:
        return take_control(reader, X9_IN_FILE, err);
    default:
        x9_books_add(&reader->books, reader->item.records);
        return 0;
    }
}

static void warn_of_odd_fields(x9_reader *reader)
{
    const x9_item *item = &reader->item;
    x9_detail_fields fields = x9_detail_fields_of(item->records);
    size_t addenda = x9_item_addenda(item);
    if (fields.amount == X9_NO_FIELD)
        warn(reader, X9_TYPE,
             "this type 61 credit has an unknown layout, so its amount is unknown");
    else if (item->micr.cents == X9_NO_AMOUNT)
        warn(reader, fields.amount, "this item's amount is not a number");
    if (fields.addenda && x9_number(item->records, fields.addenda) != (int64_t)addenda)
        warn(reader, fields.addenda, "this item's addendum count is wrong: it has %zu", addenda);
}

static int take_item(x9_reader *reader, stk_error *err)
{
    x9_item *item = &reader->item;
    TRY(require_level(reader, item->kind == X9_CREDIT ? X9_IN_FILE : X9_IN_BUNDLE, X9_IN_BUNDLE,
                      err));
    item->number = ++reader->items;
    for (size_t i = 0; i < item->record_count; i++)
        x9_books_add(&reader->books, &item->records[i]);
    warn_of_odd_fields(reader);
    return 0;
}

static void take_loose(x9_reader *reader)
{
    const x9_record *record = reader->item.records;
    x9_books_add(&reader->books, record);
    if (record->type != X9_USER_RECORD && !x9_ends_item(record->type))
        warn(reader, X9_TYPE, "%s belongs to no item", x9_describe_type(record->type).s);
}

static void take_padding(x9_reader *reader, size_t size)
{
    reader->item = (x9_item){.kind = X9_PADDING, .micr.cents = X9_NO_AMOUNT};
    start_item(reader, size, 0);
}

static void close_warnings(const x9_reader *reader)
{
    const char *name = reader->scanner.in->name;
    uint64_t summaries = reader->books.now.summaries;
    if (summaries > 0 && !reader->options.everything)
        warn_at_record(reader->options.warner, name, 0, -1,
                       "summary records (types 75 and 85) describe this file's own boxes and cash "
                       "letters, and are not carried over: %s in all",
                       count_text(summaries).s);
    if (reader->warnings > X9_MAX_WARNINGS)
        warn_at_record(reader->options.warner, name, 0, -1,
                       "%s more warnings are not shown; 'stacker x9 check' lists them all",
                       count_text(reader->warnings - X9_MAX_WARNINGS).s);
}

static int pass_end_of_file(x9_reader *reader, stk_error *err)
{
    int another = x9_scanner_after_file(&reader->scanner, err);
    TRY(another);
    reader->stage = another ? READING : AT_END;
    take_padding(reader, another ? 0 : reader->scanner.in->len);
    if (!another)
        close_warnings(reader);
    return 0;
}

/* Makes the next piece of the stream, of any kind, the current item. It may be empty. */
static int step(x9_reader *reader, stk_error *err)
{
    if (reader->stage == AT_START) {
        reader->stage = READING;
        take_padding(reader, reader->scanner.mark);
        return 0;
    }
    if (reader->stage == AFTER_FILE)
        return pass_end_of_file(reader, err);
    TRY(gather(reader, err));
    if (reader->item.kind != X9_LOOSE)
        return take_item(reader, err);
    if (x9_is_structure(reader->item.records->type))
        return take_structure(reader, err);
    take_loose(reader);
    return 0;
}

int x9_reader_next(const x9_item **item, x9_reader *reader, stk_error *err)
{
    *item = &reader->item;
    while (reader->stage != AT_END) {
        TRY(step(reader, err));
        if (reader->item.size > 0 && (reader->item.kind <= X9_LOOSE || reader->options.everything))
            return 1;
    }
    return 0;
}

static int gather_at(x9_reader *reader, uint64_t offset, stk_error *err)
{
    TRY(source_seek(reader->scanner.in, offset, err));
    int status = gather(reader, err);
    if (status < 0)
        err->record = 0; /* records cannot be counted from the middle */
    reader->item.record_number = 0;
    return status;
}

static int wrong_place(const x9_reader *reader, const char *expected, stk_error *err)
{
    error_set(err, STK_EINPUT, "found %s, expected %s",
              x9_describe_type(reader->item.records->type).s, expected);
    return locate(reader, X9_TYPE, err);
}

static int enter_header_at(x9_reader *reader, uint64_t offset, unsigned type, stk_error *err)
{
    TRY(gather_at(reader, offset, err));
    if (reader->item.records->type != type)
        return wrong_place(reader, x9_describe_type(type).s, err);
    x9_context_enter(&reader->context, reader->item.records);
    return 0;
}

int x9_reader_at(const x9_item **item, x9_reader *reader, x9_place place, stk_error *err)
{
    *item = &reader->item;
    reader->stage = AT_END;
    TRY(enter_header_at(reader, reader->scanner.mark, X9_FILE_HEADER, err));
    if (place.letter)
        TRY(enter_header_at(reader, place.letter, X9_LETTER_HEADER, err));
    if (place.bundle)
        TRY(enter_header_at(reader, place.bundle, X9_BUNDLE_HEADER, err));
    TRY(gather_at(reader, place.item, err));
    return reader->item.kind == X9_LOOSE ? wrong_place(reader, "an item", err) : 0;
}
