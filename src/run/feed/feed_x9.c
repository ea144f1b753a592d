/* An X9 file as sort input. With one thread, an item is given where it lies in the source's window.
 * With more, the records are framed and counted in turn, and copied out to be parsed at leisure. */
#include "run/feed/read_ahead.h"

enum { BATCH_ITEMS = AHEAD_BATCH_MAX / 2, BATCH_BYTES = 256 * 1024 };

typedef struct held_warning {
    size_t before; /* which item */
    stk_error warning;
} held_warning;

typedef struct item_batch {
    ahead_batch base;
    size_t count;
    x9_item items[BATCH_ITEMS]; /* until they are decoded, their pointers are stale */
    size_t context_of[BATCH_ITEMS];
    buf bytes;
    LIST(x9_record) records;
    LIST(x9_context) contexts;
    LIST(held_warning) warnings;
} item_batch;

typedef struct x9_feed {
    feed base;
    x9_reader *reader;
    const char *name;

    read_ahead *ahead; /* null for one thread */
    warner holder;     /* the reader's, which puts its warnings in `filling` */
    item_batch *filling;
    const warner *warnings;
    const item_batch *batch;
    size_t given, warned; /* of the batch */
} x9_feed;

static struct sorter_document line_of(const x9_item *item)
{
    return (struct sorter_document){.line = item->line,
                                    .length = item->kind == X9_LOOSE ? 0 : item->line_length};
}

void document_from_x9(document *out, const x9_item *item, const char *source_name)
{
    bool loose = item->kind == X9_LOOSE;
    *out = (document){
        .kind = loose                     ? DOCUMENT_LOOSE
                : item->kind == X9_CREDIT ? DOCUMENT_CREDIT
                                          : DOCUMENT_ITEM,
        .read = line_of(item),
        .cents = loose ? -1 : item->micr.cents,
        .source = source_name,
        .position = item->record_number,
        .x9 = item,
    };
}

static int next_in_place(feed *self, document *out, stk_error *err)
{
    x9_feed *f = (x9_feed *)self;
    const x9_item *item;
    int found = x9_reader_next(&item, f->reader, err);
    if (found > 0)
        document_from_x9(out, item, f->name);
    return found;
}

static void hold_warning(void *context, const stk_error *warning)
{
    item_batch *batch = ((x9_feed *)context)->filling;
    LIST_PUSH(batch->warnings, (held_warning){batch->count, *warning});
}

static void hold_item(item_batch *batch, const x9_item *item)
{
    if (!batch->contexts.count || memcmp(&batch->contexts.at[batch->contexts.count - 1],
                                         item->context, sizeof *item->context) != 0)
        LIST_PUSH(batch->contexts, *item->context);
    batch->context_of[batch->count] = batch->contexts.count - 1;
    batch->items[batch->count++] = *item;
    buf_append(&batch->bytes, item->bytes, item->size);
    for (size_t i = 0; i < item->record_count; i++)
        LIST_PUSH(batch->records, item->records[i]);
}

static void take_items(void *input, ahead_batch *base)
{
    x9_feed *f = input;
    item_batch *batch = f->filling = (item_batch *)base;
    const x9_item *item;
    buf_reserve(&batch->bytes, 2 * (size_t)BATCH_BYTES - 1);
    while (batch->count < BATCH_ITEMS && batch->bytes.len < BATCH_BYTES &&
           (base->status = x9_reader_next(&item, f->reader, &base->failure)) > 0)
        hold_item(batch, item);
    base->extra = batch->bytes.len;
}

static size_t decode_items(const void *input, ahead_batch *base)
{
    (void)input;
    item_batch *batch = (item_batch *)base;
    const uint8_t *bytes = batch->bytes.data;
    x9_record *records = batch->records.at;
    for (size_t i = 0; i < batch->count; i++) {
        x9_item *item = &batch->items[i];
        x9_records_point(records, item->record_count, bytes);
        item->bytes = bytes;
        item->records = records;
        item->context = &batch->contexts.at[batch->context_of[i]];
        x9_item_parse(item);
        bytes += item->size;
        records += item->record_count;
    }
    return batch->count;
}

static void item_line(struct sorter_document *out, const ahead_batch *base, size_t index)
{
    *out = line_of(&((const item_batch *)base)->items[index]);
}

static void clear_items(ahead_batch *base)
{
    item_batch *batch = (item_batch *)base;
    batch->count = 0;
    buf_free(&batch->bytes);
    LIST_FREE(batch->records);
    LIST_FREE(batch->contexts);
    LIST_FREE(batch->warnings);
}

static const batch_kind item_batches = {sizeof(item_batch), take_items, decode_items, item_line,
                                        clear_items};

/* Each comes just where it would have with one thread. */
static void pass_on_warnings(x9_feed *f)
{
    for (const item_batch *batch = f->batch;
         f->warned < batch->warnings.count && batch->warnings.at[f->warned].before == f->given;)
        warn_with(f->warnings, &batch->warnings.at[f->warned++].warning);
}

static int next_of_batch(feed *self, document *out, stk_error *err)
{
    x9_feed *f = (x9_feed *)self;
    for (;; f->given = f->warned = 0) {
        if (!f->batch)
            f->batch = (const item_batch *)read_ahead_next(f->ahead);
        pass_on_warnings(f);
        if (f->given < f->batch->count)
            break;
        if (f->batch->base.status != 1)
            return read_ahead_end(&f->batch->base, err);
        f->batch = NULL;
    }
    document_from_x9(out, &f->batch->items[f->given], f->name);
    out->reading = f->batch->base.has_readings ? &f->batch->base.readings[f->given] : NULL;
    f->given++;
    return 1;
}

static void close_feed(feed *self)
{
    x9_feed *f = (x9_feed *)self;
    if (f->ahead)
        read_ahead_free(f->ahead);
    x9_reader_close(f->reader);
    free(f);
}

int feed_x9(feed **out, const feed_file *file, stk_error *err)
{
    bool threaded = read_ahead_threads(file) > 0;
    x9_feed *f = MEM_NEW(x9_feed);
    *f = (x9_feed){.base = {threaded ? next_of_batch : next_in_place, close_feed},
                   .name = file->name,
                   .ahead = threaded ? read_ahead_new(&item_batches, f, file) : NULL,
                   .holder = {hold_warning, f},
                   .warnings = file->options->warnings};
    x9_reader_options options = {.warner = threaded ? &f->holder : f->warnings,
                                 .accept_unbalanced = file->options->accept_unbalanced,
                                 .advice = "--accept-unbalanced sorts it anyway",
                                 .unparsed = threaded};
    int status = x9_reader_open(&f->reader, file->in, &options, err);
    if (status < 0)
        close_feed(&f->base);
    else
        *out = &f->base;
    return status;
}
