/* The merge. Each run's documents are read back from its pockets in feed order, which proves the
 * pockets' controls on the way, and are written again with the read records that they had. */
#include "run/cluster/merge.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <unistd.h>

#include "base/index.h"
#include "run/feed/feed_kinds.h"
#include "run/store/feature_log.h"
#include "run/store/stored.h"

enum { FEW_FILES = 64, SMALL_READ = 16 * 1024 };

/* A run may have more pockets than a process has descriptors, so each read opens the file anew. */
typedef struct pocket_reader {
    source *in;
    feed *documents;
    feed_options options;
    size_t step;
    uint64_t read, offset; /* of the next read, and of the next line of text */
} pocket_reader;

typedef struct merger {
    run_writer *writer;
    stored_run *first;
    program program;
    name_list kept;
    uint8_t sequence;
    LIST(stored_run *) runs; /* open to the end, since the writer holds their inputs' names */
} merger;

static ssize_t read_pocket(source *in, uint8_t *to, size_t room, stk_error *err)
{
    pocket_reader *p = in->context;
    int fd = open(in->name, O_RDONLY | O_CLOEXEC);
    ssize_t got = fd < 0 ? -1 : pread(fd, to, size_min(room, p->step), (off_t)p->read);
    int status = got < 0 ? error_system(err, in->name, "read") : 0;
    if (fd >= 0)
        close(fd);
    TRY(status);
    p->read += (uint64_t)got;
    return got;
}

static int open_pocket(pocket_reader *p, merger *m, const stored_run *run, const run_file *about,
                       stk_error *err)
{
    char *path = path_join(run->folder, about->name);
    p->in = source_from_reader(path, read_pocket, p);
    free(path);
    p->step = run->summary.files.count <= FEW_FILES ? SIZE_MAX : SMALL_READ;
    p->options.symbols = about->is_x9 ? NULL : spelling_named(about->symbols);
    p->offset = about->header ? strlen(about->header) + 1 : 0;
    feed_file file = {p->in, p->in->name, &p->options, &m->kept, NULL};
    return (about->is_x9 ? feed_x9 : feed_lines)(&p->documents, &file, err);
}

static int changed(const pocket_reader *p, stk_error *err)
{
    return error_in_file(err, p->in->name, "the file is not as it was sorted");
}

/* Lines that lie before the item are separators, which have entries of their own. */
static int read_document(document *d, pocket_reader *p, const stored_item *item, stk_error *err)
{
    for (uint64_t at = 0;;) {
        int found = feed_next(p->documents, d, err);
        if (found <= 0)
            return found < 0 ? found : changed(p, err);
        at = d->x9 ? d->x9->offset : p->offset;
        p->offset += d->text_length + 1;
        if (at == item->place.item && (d->cents == item->cents || (!d->x9 && d->cents < 0)))
            return 0;
        if (at >= item->place.item || d->x9)
            return changed(p, err);
    }
}

static int put_item(merger *m, const stored_run *run, pocket_reader *pockets,
                    const stored_item *item, stk_error *err)
{
    uint8_t record[SORTER_MAX_RECORD];
    document d = document_separator(run->summary.settings.separator);
    if (item->kind != DOCUMENT_SEPARATOR) {
        pocket_reader *p = &pockets[item->file];
        if (!p->in)
            TRY(open_pocket(p, m, run, &run->summary.files.at[item->file], err));
        TRY(read_document(&d, p, item, err));
        if (d.kind != item->kind)
            return changed(p, err);
        d.cents = item->cents;
        d.source = run->summary.inputs.at[item->input].name;
        d.position = item->position;
    }
    if (item->record) {
        memcpy(record, item->record, run->layout.record_size);
        record[run->layout.data_size + HDR_SEQUENCE] = ++m->sequence;
    }
    return run_writer_put(m->writer, &d,
                          &(placement){item->destination, item->reasons, record, item->exception},
                          err);
}

/* Reading an X9 file to its end checks its last controls. */
static int close_pocket(pocket_reader *p, bool has_separators, int status, stk_error *err)
{
    document d;
    if (status == 0 && p->documents && (status = feed_next(p->documents, &d, err)) > 0)
        status = d.x9 || !has_separators ? changed(p, err) : 0;
    feed_close(p->documents);
    source_close(p->in);
    return status;
}

static int copy_file(merger *m, const char *path, const char *name, stk_error *err)
{
    source *in;
    TRY(source_open(&in, path, err));
    sink to = run_writer_add_file(m->writer, name);
    int status = 0;
    while (status == 0 && (status = source_fill(in, 1, err)) == 0 && in->len) {
        status = sink_write(&to, in->data, in->len, err);
        source_skip(in, in->len);
    }
    source_close(in);
    return status;
}

/* A log's item numbers are its own run's, so each is kept apart. A merged run has several. */
static int copy_logs(merger *m, const stored_run *run, size_t number, stk_error *err)
{
    name_list names = {0};
    int status = file_list(&names, run->folder, err);
    for (size_t i = 0; i < names.count && status == 0; i++) {
        if (strcmp(names.at[i], FEATURE_LOG_NAME) != 0 &&
            fnmatch("part-*-" FEATURE_LOG_NAME, names.at[i], 0) != 0)
            continue;
        char *path = path_join(run->folder, names.at[i]);
        char *name = mem_printf("part-%zu-%s", number, names.at[i]);
        status = copy_file(m, path, name, err);
        free(name);
        free(path);
    }
    name_list_free(&names);
    return status;
}

static int put_run(merger *m, stored_run *run, stk_error *err)
{
    const run_summary *s = &run->summary;
    pocket_reader *pockets = mem_alloc(s->files.count, sizeof *pockets);
    stored_item item;
    int status;
    for (size_t i = 0; i < s->inputs.count; i++)
        run_writer_add_input(m->writer, s->inputs.at[i].name);
    while ((status = stored_next(run, &item, err)) > 0 &&
           (status = put_item(m, run, pockets, &item, err)) == 0)
        continue;
    for (size_t i = 0; i < s->files.count; i++)
        status = close_pocket(&pockets[i], s->separators > 0, status, err);
    free(pockets);
    stored_rewind(run);
    return status;
}

static int load_program(merger *m, stk_error *err)
{
    const run_summary *s = &m->first->summary;
    if (s->program_kind == PROGRAM_NONE)
        return error_in_file(
            err, m->first->folder,
            "this is a fine sort; to join several, fine-sort their pockets together");
    char *path = stored_program_path(m->first);
    char *on_us = path_join(m->first->folder, STORED_ON_US);
    program_options options = {.no_check_digit = s->settings.no_check_digit,
                               .on_us = m->first->on_us.count ? on_us : NULL};
    for (size_t i = 0; i < s->destinations.count; i++)
        options.modules = (unsigned)size_max(options.modules, s->destinations.at[i].pocket >> 4);
    int status = program_load(&m->program, path, &options, err);
    free(m->program.name);
    m->program.name = mem_strdup(s->program_name);
    m->program.kind = s->program_kind;
    free(on_us);
    free(path);
    return status;
}

static bool is_alike(const run_summary *a, const run_summary *b)
{
    if (a->destinations.count != b->destinations.count)
        return false;
    for (size_t i = 0; i < a->destinations.count; i++)
        if (a->destinations.at[i].pocket != b->destinations.at[i].pocket ||
            strcmp(a->destinations.at[i].name, b->destinations.at[i].name) != 0)
            return false;
    return memcmp(a->irec + IREC_FIELDS, b->irec + IREC_FIELDS, IREC_POCKETS - IREC_FIELDS) == 0 &&
           memcmp(a->irec + IREC_USER_FIELDS, b->irec + IREC_USER_FIELDS,
                  IREC_IMAGE - IREC_USER_FIELDS) == 0;
}

static int open_runs(merger *m, text_index *seen, const char *const *folders, size_t count,
                     stk_error *err)
{
    for (size_t i = 0; i < count; i++) {
        stored_run *run;
        TRY(stored_open(&run, folders[i], err));
        LIST_PUSH(m->runs, run);
        m->first = m->runs.at[0];
        if (file_is_repeat(seen, folders[i]))
            return error_in_file(err, folders[i], "this run is named twice");
        if (!is_alike(&run->summary, &m->first->summary))
            return error_in_file(err, folders[i],
                                 "its destinations or its fields are not those of %s; "
                                 "only runs of one program can be merged",
                                 folders[0]);
    }
    return 0;
}

/* The IRECs of one program's runs differ in their item numbers. */
static int compare_programs(const merger *m, const stored_run *run, const warner *warnings,
                            stk_error *err)
{
    const buf *kept = &m->program.file;
    buf other = {0};
    char *path = stored_program_path(run);
    size_t from = m->program.rules ? 0 : IREC_SIZE;
    int status = file_read(&other, path, PROGRAM_FILE_MAX, err);
    if (status == 0 &&
        (other.len != kept->len ||
         (other.len > from && memcmp(other.data + from, kept->data + from, other.len - from) != 0)))
        warn_at_line(warnings, run->folder, 0,
                     "its program differs from that of %s, which the merged run keeps",
                     m->first->folder);
    buf_free(&other);
    free(path);
    return status;
}

static int merge(merger *m, const run_options *given, stk_error *err)
{
    run_options options = *given;
    options.settings = m->first->summary.settings;
    TRY(load_program(m, err));
    TRY(run_writer_open(&m->writer, &options, &m->program, m->first->summary.irec, err));
    if (!is_alike(run_writer_summary(m->writer), &m->first->summary))
        return error_in_file(err, m->first->folder, "the run's program has been changed");
    for (size_t i = 0; i < m->runs.count; i++) {
        TRY(compare_programs(m, m->runs.at[i], given->warnings, err));
        TRY(put_run(m, m->runs.at[i], err));
        TRY(copy_logs(m, m->runs.at[i], i + 1, err));
    }
    return 0;
}

int merge_runs(run_summary *summary, const char *const *folders, size_t count,
               const run_options *options, stk_error *err)
{
    merger m = {0};
    text_index seen = {0};
    int status = open_runs(&m, &seen, folders, count, err);
    if (status == 0 && m.first)
        status = merge(&m, options, err);
    status = run_writer_close(m.writer, status, summary, err);
    for (size_t i = 0; i < m.runs.count; i++)
        stored_close(m.runs.at[i]);
    free(m.runs.at);
    program_free(&m.program);
    name_list_free(&m.kept);
    text_index_free(&seen);
    return status;
}
