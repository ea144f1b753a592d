/* Reads each document's fields, puts the documents in order, and then passes them through a sorter
 * that sends them all to one pocket, so that the result is a run like any other. */
#include "run/finesort.h"

#include <fnmatch.h>

#include "base/atomic.h"
#include "base/order.h"
#include "run/feed/document_copy.h"

enum { PROGRESS_EVERY = 1024 };

typedef struct job {
    const finesort_options *options;
    struct sorter *sorter;
    program program;
} job;

static int start(job *j, stk_error *err)
{
    buf text = {0};
    fine_plan_to_sci(&text, NULL, 0);
    int status = program_from_memory(&j->program, "fine sort", text.data, text.len,
                                     &j->options->program, err);
    buf_free(&text);
    TRY(status);
    j->program.kind = PROGRAM_NONE;
    TRY(sorter_new(&j->sorter, &(struct sorter_options){0}, err));
    return sorter_initialize(j->sorter, j->program.code.object, j->program.code.size, err);
}

static void stop(job *j)
{
    if (j->sorter)
        sorter_free(j->sorter);
    program_free(&j->program);
}

/* Returns why the document cannot be put in order, if it cannot. */
static reason_set read_fields(cheque_fields *fields, const job *j, const document *d)
{
    const struct sorter_layout *layout = sorter_layout(j->sorter);
    struct sorter_reading own;
    const struct sorter_reading *reading = d->reading ? d->reading : &own;
    uint8_t record[SORTER_READING_SIZE + HDR_SIZE];
    if (!d->reading)
        sorter_read(j->sorter, &d->read, &own);
    memcpy(record, reading->data, SORTER_READING_SIZE);
    record[SORTER_READING_SIZE + HDR_DIGIT_ERRORS] = reading->flags.digit_errors;
    record[SORTER_READING_SIZE + HDR_FIELD_ERRORS] = reading->flags.field_errors;
    fields_from_record(fields, layout, record + SORTER_READING_SIZE - layout->data_size,
                       &j->program.on_us);

    unsigned missing, unreadable, wanted = j->options->keys.fields;
    if (j->program.on_us.count && (wanted & (FIELD_BIT(FIELD_ACCOUNT) | FIELD_BIT(FIELD_SERIAL))))
        wanted |= FIELD_BIT(FIELD_ROUTING);
    fields_faults(&missing, &unreadable, fields, wanted);
    return REASON_MISSING(missing & (FIELD_BIT(FIELD_ROUTING) | FIELD_BIT(FIELD_AMOUNT))) |
           REASON_UNREADABLE(unreadable);
}

/* A first byte that puts the rejects last, then each field's number, high byte first. */
static size_t make_key(uint8_t key[ORDER_KEY_MAX], const fine_keys *keys,
                       const cheque_fields *readable)
{
    size_t len = 0;
    key[len++] = !readable;
    for (const fine_key *k = keys->at; k < keys->at + keys->count; k++) {
        size_t bytes = (field_kinds[k->field].digits * 10 / 3 + 8) / 8;
        field_value value = readable ? field_value_of(readable, k->field) : 0;
        value = k->descending ? ~value : value;
        len += bytes;
        for (size_t i = 1; i <= bytes; i++, value >>= 8)
            key[len - i] = (uint8_t)value;
    }
    return len;
}

static int gather(order *sorted, sort *s, const job *j, feed *in, stk_error *err)
{
    const sort_options *how = &j->options->sort;
    uint8_t key[ORDER_KEY_MAX];
    cheque_fields fields;
    document d;
    buf saved = {0};
    int status;
    feed_read_for(in, j->sorter);
    for (uint64_t count = 1; (status = feed_next(in, &d, err)) > 0; count++) {
        if (d.kind == DOCUMENT_ITEM) {
            d.reasons |= read_fields(&fields, j, &d);
            make_key(key, &j->options->keys, d.reasons ? NULL : &fields);
            saved.len = 0;
            document_save(&saved, &d);
        }
        status = d.kind == DOCUMENT_ITEM ? order_add(sorted, key, &saved, err)
                                         : sort_document(s, &d, err);
        if (status < 0)
            break;
        if (count % PROGRESS_EVERY == 0 && how->progress)
            how->progress(how->progress_context, count);
    }
    buf_free(&saved);
    return status;
}

typedef struct ordered_feed {
    feed base;
    order *sorted;
    x9_draft draft;
} ordered_feed;

static int next_in_order(feed *self, document *out, stk_error *err)
{
    ordered_feed *f = (ordered_feed *)self;
    const uint8_t *saved;
    size_t len;
    int more = order_next(f->sorted, &saved, &len, err);
    if (more > 0)
        TRY(document_restore(out, &f->draft, saved, len, err));
    return more;
}

static int sort_in_order(run_summary *summary, const job *j, feed *in, stk_error *err)
{
    const finesort_options *options = j->options;
    uint8_t key[ORDER_KEY_MAX];
    sort *s;
    TRY(sort_begin(&s, j->sorter, &j->program, &options->sort, err));
    run_writer_add_destination(sort_writer(s), "sorted", SCI_REJECT_POCKET + 1);
    char *beside = path_folder(options->sort.run.folder);
    ordered_feed out = {
        .base.next = next_in_order,
        .sorted = order_new(make_key(key, &options->keys, NULL), options->memory, beside)};
    int status = gather(out.sorted, s, j, in, err);
    if (status == 0)
        status = sort_feed(s, &out.base, err);
    order_free(out.sorted);
    x9_draft_free(&out.draft);
    free(beside);
    return sort_end(s, status, summary, err);
}

int finesort(run_summary *summary, feed *in, const finesort_options *options, stk_error *err)
{
    buf fields = {0};
    for (const fine_key *k = options->keys.at; k < options->keys.at + options->keys.count; k++)
        buf_printf(&fields, "%s%s%s", fields.len ? "," : "", field_kinds[k->field].name,
                   k->descending ? ":desc" : "");
    finesort_options recorded = *options;
    recorded.sort.run.settings.order = buf_str(&fields);
    job j = {.options = &recorded};
    int status = start(&j, err);
    if (status == 0)
        status = sort_in_order(summary, &j, in, err);
    stop(&j);
    buf_free(&fields);
    return status;
}

static int survey(fine_plan *plan, const job *j, feed *in, stk_error *err)
{
    cheque_fields fields;
    document d;
    int more;
    feed_read_for(in, j->sorter);
    while ((more = feed_next(in, &d, err)) > 0)
        if (d.kind == DOCUMENT_ITEM && !read_fields(&fields, j, &d))
            fine_plan_note(plan, &fields);
    return more < 0 ? more : fine_plan_make(plan, err);
}

static bool holds_only_passes(const char *path)
{
    stk_error ignored;
    name_list names = {0};
    bool only = file_list(&names, path, &ignored) == 0 && names.count > 0; /* it omits the hidden */
    for (size_t i = 0; i < names.count; i++)
        only &= fnmatch("pass-[0-9]*.sci", names.at[i], 0) == 0;
    name_list_free(&names);
    return only;
}

static int open_plan(atomic_folder *folder, const run_options *options, stk_error *err)
{
    const char *path = options->folder;
    bool replace = file_is_empty_folder(path) || (options->overwrite && holds_only_passes(path));
    char *parent = path_folder(path);
    int status = file_make_folders(parent, err);
    free(parent);
    TRY(status);
    return atomic_folder_open(folder, path, replace ? ATOMIC_REPLACE : ATOMIC_NEW, err);
}

static int write_passes(const fine_plan *plan, const run_options *options, stk_error *err)
{
    atomic_folder folder;
    TRY(open_plan(&folder, options, err));
    int status = 0;
    for (unsigned pass = 1; pass <= plan->passes && status == 0; pass++) {
        buf text = {0};
        char *name =
            mem_printf("%s/pass-%0*u.sci", folder.staging, plan->passes > 99 ? 3 : 2, pass);
        fine_plan_to_sci(&text, plan, pass);
        status = atomic_save(name, text.data, text.len, ATOMIC_NEW, err);
        buf_free(&text);
        free(name);
    }
    return atomic_folder_close(&folder, status, err);
}

int finesort_plan(buf *description, feed *in, const finesort_options *options, unsigned pockets,
                  stk_error *err)
{
    job j = {.options = options};
    fine_plan plan = {.keys = options->keys, .pockets = pockets, .on_us = &j.program.on_us};
    int status = start(&j, err);
    if (status == 0)
        status = survey(&plan, &j, in, err);
    if (status == 0 && options->sort.run.folder)
        status = write_passes(&plan, &options->sort.run, err);
    if (status == 0)
        fine_plan_describe(description, &plan);
    fine_plan_free(&plan);
    stop(&j);
    return status;
}
