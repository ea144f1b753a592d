/* Opens a stored run, and walks items.bin and records.bin in step. */
#include "run/store/stored.h"

#include "base/file.h"
#include "run/store/journal.h"

enum { SUMMARY_MAX = 1 << 30 };

typedef struct stored_cursor {
    source *journal, *records;
    uint64_t *offsets; /* of the last entry in each file */
    uint64_t entries, number, position;
    uint32_t input;
    tally seen;
} cursor;

bool stored_is_run(const char *folder)
{
    char *summary = path_join(folder, STORED_SUMMARY), *records = path_join(folder, STORED_RECORDS);
    bool found = file_exists(summary) && file_exists(records);
    free(summary);
    free(records);
    return found;
}

static int open_part(source **out, const stored_run *run, const char *name, stk_error *err)
{
    char *path = path_join(run->folder, name);
    int status = source_open(out, path, err);
    free(path);
    return status;
}

static int read_summary(stored_run *run, stk_error *err)
{
    if (!file_is_folder(run->folder))
        return error_in_file(err, run->folder, "%s; expected the folder of a run",
                             file_exists(run->folder) ? "found a file" : "there is no such folder");
    buf json = {0};
    char *path = path_join(run->folder, STORED_SUMMARY);
    int status = file_read(&json, path, SUMMARY_MAX, err);
    if (status == STK_ENOTFOUND)
        status = error_in_file(err, run->folder, "this is not a run: it has no " STORED_SUMMARY);
    if (status == 0)
        status = summary_from_json(&run->summary, path, &json, err);
    sorter_layout_decode(&run->layout, run->summary.irec);
    if (status == 0 && run->layout.record_size > SORTER_MAX_RECORD)
        status = error_in_file(err, path, "the key \"irec\" gives too long a record");
    buf_free(&json);
    free(path);
    return status;
}

static int read_layouts(stored_run *run, stk_error *err)
{
    source *in;
    int status = open_part(&in, run, STORED_ON_US, err);
    if (status < 0)
        return status == STK_ENOTFOUND ? 0 : status;
    status = on_us_read(&run->on_us, in, err);
    source_close(in);
    return status;
}

int stored_open(stored_run **out, const char *folder, stk_error *err)
{
    stored_run *run = MEM_NEW(stored_run);
    run->folder = mem_strdup(folder);
    int status = read_summary(run, err);
    if (status == 0)
        status = read_layouts(run, err);
    if (status < 0)
        stored_close(run);
    *out = status < 0 ? NULL : run;
    return status;
}

void stored_rewind(stored_run *run)
{
    cursor *c = run->cursor;
    if (!c)
        return;
    source_close(c->journal);
    source_close(c->records);
    free(c->offsets);
    free(c);
    run->cursor = NULL;
}

void stored_close(stored_run *run)
{
    if (!run)
        return;
    stored_rewind(run);
    stored_document_release(run);
    summary_free(&run->summary);
    free(run->on_us.at);
    free(run->folder);
    free(run);
}

static int start_cursor(stored_run *run, stk_error *err)
{
    const size_t magic = strlen(JOURNAL_MAGIC);
    cursor *c = run->cursor = MEM_NEW(cursor);
    c->offsets = mem_alloc(run->summary.files.count, sizeof *c->offsets);
    TRY(open_part(&c->journal, run, STORED_JOURNAL, err));
    TRY(open_part(&c->records, run, STORED_RECORDS, err));
    TRY(source_fill(c->journal, magic, err));
    if (c->journal->len < magic || memcmp(c->journal->data, JOURNAL_MAGIC, magic) != 0)
        return error_in_file(err, c->journal->name, "this is not an item list of format 1");
    source_skip(c->journal, magic);
    return 0;
}

static int damaged(const cursor *c, const source *file, const char *how, stk_error *err)
{
    return error_at_record(err, file->name, c->entries, (int64_t)file->offset,
                           "the run is damaged: %s", how);
}

static int take_records(stored_run *run, stored_item *item, bool exception, stk_error *err)
{
    cursor *c = run->cursor;
    size_t size = run->layout.record_size, len = exception ? 2 * size : size;
    TRY(source_fill(c->records, len, err));
    if (c->records->len < len)
        return damaged(c, c->records, "the read records end too soon", err);
    item->number = ++c->number;
    item->record = c->records->data;
    item->exception = exception ? item->record + size : NULL;
    source_skip(c->records, len);
    return 0;
}

static bool place_entry(stored_run *run, stored_item *item, const journal_entry *e)
{
    const run_summary *s = &run->summary;
    cursor *c = run->cursor;
    *item = (stored_item){.kind = e->tag & JOURNAL_KIND, .reasons = e->reasons, .cents = -1};
    if (e->reasons >> REASON_COUNT)
        return false;
    if (item->kind == DOCUMENT_SEPARATOR) {
        item->destination = (uint32_t)e->target;
        return e->target < s->destinations.count;
    }
    uint64_t input = e->tag & JOURNAL_JUMP ? e->input : c->input;
    if (e->target >= s->files.count || input >= s->inputs.count || e->cents > (uint64_t)1 << 50)
        return false;
    item->input = c->input = (uint32_t)input;
    item->position = c->position = (e->tag & JOURNAL_JUMP ? 0 : c->position) + e->position;
    item->file = (uint32_t)e->target;
    item->destination = s->files.at[item->file].destination;
    item->cents = (int64_t)e->cents - 1;
    item->place.item = c->offsets[item->file] += e->offset;
    if (e->tag & JOURNAL_X9) {
        item->place.letter = item->place.item - e->letter;
        item->place.bundle = item->place.item - e->bundle;
    }
    return (item->kind == DOCUMENT_ITEM) == (item->destination != RUN_NO_DESTINATION);
}

static bool has_seen_all(const cursor *c, const run_summary *s)
{
    return c->seen.documents == s->in.documents && c->seen.cents == s->in.cents &&
           c->entries ==
               s->in.documents + s->credits_in.documents + s->separators + s->loose_records;
}

int stored_next(stored_run *run, stored_item *item, stk_error *err)
{
    if (!run->cursor && start_cursor(run, err) < 0) {
        stored_rewind(run);
        return err->status;
    }
    cursor *c = run->cursor;
    journal_entry e;
    TRY(source_fill(c->journal, JOURNAL_ENTRY_MAX, err));
    if (!c->journal->len && has_seen_all(c, &run->summary))
        return 0;
    c->entries++;
    if (!c->journal->len || c->seen.cents > run->summary.in.cents)
        return damaged(c, c->journal, "the items do not add up to the totals in run.json", err);
    size_t len = journal_get(&e, c->journal->data, c->journal->len);
    if (!len || !place_entry(run, item, &e))
        return damaged(c, c->journal, "this entry makes no sense", err);
    source_skip(c->journal, len);
    if (item->kind == DOCUMENT_ITEM)
        tally_count(&c->seen, item->cents);
    if (item->destination != RUN_NO_DESTINATION)
        TRY(take_records(run, item, e.tag & JOURNAL_EXCEPTION, err));
    return 1;
}

char *stored_program_path(const stored_run *run)
{
    bool is_pattern = run->summary.program_kind == PROGRAM_PATTERN;
    return path_join(run->folder, is_pattern ? STORED_PATTERN : STORED_OBJECT);
}

const char *stored_source(const stored_run *run, const stored_item *item)
{
    return item->kind == DOCUMENT_SEPARATOR ? "merge hopper"
                                            : run->summary.inputs.at[item->input].name;
}

void stored_fields(cheque_fields *out, const stored_run *run, const stored_item *item)
{
    if (item->record)
        fields_from_record(out, &run->layout, item->record, &run->on_us);
    else
        *out = (cheque_fields){0};
}
