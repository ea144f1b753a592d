/* Appends to the restart file, reads it back, and keeps it from growing without end.
 *
 * Nothing is forced to the disk: as on the 3890, the file is for crashes of programs and hosts,
 * and not for a loss of power. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "run/online/restart_entry.h"

static const char magic[] = "Stacker restart 1\n";

enum { MAGIC_SIZE = sizeof magic - 1, VERSION_AT = MAGIC_SIZE - 2, KEPT_SHARE = 4 };

struct restart_file {
    char *path; /* null for a temporary file */
    const char *name;
    int fd;
    uint64_t size, limit;
    restart_state state; /* as it will be after the next commit */
    buf entries;         /* to be appended */
    buf records, notes;  /* of documents; those past `sealed` have no entry yet */
    size_t sealed;
    bool torn; /* a failed write may have left something past `size` */
};

const restart_state *restart_get(const restart_file *f)
{
    return &f->state;
}

size_t restart_pending(const restart_file *f)
{
    return f->records.len;
}

/* ---- Reading ---- */

static int read_at(const restart_file *f, buf *out, uint64_t offset, size_t len, stk_error *err)
{
    for (out->len = 0; out->len < len;) {
        size_t more = len - out->len;
        ssize_t got = pread(f->fd, buf_reserve(out, more), more, (off_t)(offset + out->len));
        if (got == 0)
            return error_in_file(err, f->name, "the file has been cut short");
        if (got < 0 && errno != EINTR)
            return error_system(err, f->name, "read");
        out->len += got < 0 ? 0 : (size_t)got;
    }
    return 0;
}

static int damaged(const restart_file *f, uint64_t offset, stk_error *err)
{
    return error_at_record(err, f->name, 0, (int64_t)offset, "this entry is damaged");
}

/* Returns 0 if no whole entry is left. */
static int read_entry(const restart_file *f, buf *entry, uint64_t *cursor, stk_error *err)
{
    if (*cursor + ENTRY_HEAD > f->size)
        return 0;
    TRY(read_at(f, entry, *cursor, ENTRY_HEAD, err));
    size_t size = entry_size(entry->data);
    if (*cursor + size > f->size)
        return 0;
    TRY(read_at(f, entry, *cursor, size, err));
    if (!entry_is_sound(entry))
        return damaged(f, *cursor, err);
    *cursor += size;
    return 1;
}

int restart_read(restart_page *page, const restart_file *f, uint64_t *cursor, stk_error *err)
{
    int found;
    while ((found = read_entry(f, &page->entry, cursor, err)) > 0)
        if (page->entry.data[0] == ENTRY_DOCUMENTS)
            return entry_open_page(page) ? 1 : damaged(f, *cursor - page->entry.len, err);
    return found;
}

static int scan(restart_file *f, stk_error *err)
{
    restart_page page = {0};
    uint64_t cursor = MAGIC_SIZE;
    int status;
    while ((status = read_entry(f, &page.entry, &cursor, err)) > 0) {
        if (!entry_apply(&f->state, &page, cursor)) {
            status = damaged(f, cursor - page.entry.len, err);
            break;
        }
    }
    buf_free(&page.entry);
    f->torn = cursor < f->size;
    f->size = cursor;
    return status;
}

/* ---- Starting afresh ---- */

static int open_locked(const char *path, int flags, stk_error *err)
{
    int fd = open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC | flags, FILE_MODE);
    if (fd < 0)
        return error_system(err, path, "open");
    if (flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
        return fd;
    close(fd);
    error_in_file(err, path, "another sorter is using this restart file");
    return error_as(err, STK_EEXISTS);
}

static int open_temporary(stk_error *err)
{
    const char *folder = getenv("TMPDIR");
    char *path = path_join(folder && *folder ? folder : "/tmp", "stacker-restart-XXXXXX");
    int fd = mkostemp(path, O_APPEND | O_CLOEXEC);
    if (fd < 0)
        fd = error_system(err, path, "create");
    else
        unlink(path);
    free(path);
    return fd;
}

static int copy_documents(const restart_file *f, int fd, uint64_t cursor, uint64_t *size,
                          stk_error *err)
{
    restart_page page = {0};
    int status;
    while ((status = restart_read(&page, f, &cursor, err)) > 0 &&
           (status = file_write_all(fd, page.entry.data, page.entry.len, f->name, err)) == 0)
        *size += page.entry.len;
    buf_free(&page.entry);
    return status;
}

/* Replaces the file by one with the present state and the documents from `paper.start` on. No run
 * may be open, and no note waiting. */
static int rewrite(restart_file *f, paper_run paper, stk_error *err)
{
    char *fresh = f->path ? mem_printf("%s.new", f->path) : NULL;
    int fd = fresh ? open_locked(fresh, O_TRUNC, err) : open_temporary(err);
    buf head = {0};
    buf_puts(&head, magic);
    for (size_t i = 0; i < f->state.finished.count; i++)
        entry_put_finished(&head, f->state.finished.at[i]);
    entry_put_hopper(&head, &f->state.hopper);
    if (paper.record_size)
        entry_put_paper(&head, &paper);

    uint64_t size = head.len;
    int status = fd < 0 ? fd : file_write_all(fd, head.data, head.len, f->name, err);
    if (status == 0 && paper.records)
        status = copy_documents(f, fd, paper.start, &size, err);
    if (status == 0 && fresh && rename(fresh, f->path) < 0)
        status = error_system(err, f->path, "replace");
    if (status == 0) {
        close(f->fd);
        paper.start = head.len;
        f->fd = fd;
        f->size = size;
        f->state.paper = paper;
        f->torn = false;
    } else if (fd >= 0) {
        close(fd);
        if (fresh)
            unlink(fresh);
    }
    buf_free(&head);
    free(fresh);
    return status;
}

/* A file that cannot be shortened is still right, so a failure is let pass. */
static void drop_oldest(restart_file *f)
{
    paper_run kept = f->state.paper;
    buf head = {0};
    stk_error ignored;
    while (kept.records && f->size - kept.start > f->limit / KEPT_SHARE &&
           read_at(f, &head, kept.start, ENTRY_PEEK, &ignored) == 0) {
        uint64_t count = entry_record_count(head.data);
        if (count >= kept.records)
            break;
        kept.start += entry_size(head.data);
        kept.first_index += count;
        kept.records -= count;
    }
    buf_free(&head);
    rewrite(f, kept, &ignored);
}

static int check_magic(const restart_file *f, stk_error *err)
{
    buf head = {0};
    int status = read_at(f, &head, 0, size_min(f->size, MAGIC_SIZE), err);
    if (status == 0 && (head.len < MAGIC_SIZE || memcmp(head.data, magic, VERSION_AT) != 0))
        status = error_in_file(err, f->name, "this is not a restart file, and is left as it is");
    else if (status == 0 && memcmp(head.data, magic, MAGIC_SIZE) != 0)
        status = error_in_file(err, f->name, "this restart file needs a later version of Stacker");
    buf_free(&head);
    return status;
}

static int set_aside(restart_file *f, const warner *warnings, stk_error *err)
{
    char *aside = mem_printf("%s.damaged", f->path);
    int status = rename(f->path, aside) < 0 ? error_system(err, f->path, "rename") : 0;
    if (status == 0)
        warn_at_record(warnings, f->name, 0, err->byte, "%s; the file is now %s", err->message,
                       path_base(aside));
    free(aside);
    restart_state_clear(&f->state);
    return status < 0 ? status : rewrite(f, f->state.paper, err);
}

static int load(restart_file *f, const warner *warnings, stk_error *err)
{
    struct stat status;
    TRY(f->fd = f->path ? open_locked(f->path, 0, err) : open_temporary(err));
    if (fstat(f->fd, &status) < 0)
        return error_system(err, f->name, "examine");
    if (!S_ISREG(status.st_mode))
        return error_in_file(err, f->name, "a restart file must be an ordinary file");
    f->size = (uint64_t)status.st_size;
    if (!f->size)
        return rewrite(f, f->state.paper, err);
    TRY(check_magic(f, err));
    int scanned = scan(f, err);
    return scanned == STK_EINPUT ? set_aside(f, warnings, err) : scanned;
}

int restart_open(restart_file **out, const char *path, uint64_t limit, const warner *warnings,
                 stk_error *err)
{
    restart_file *f = MEM_NEW(restart_file);
    f->path = path ? mem_strdup(path) : NULL;
    f->name = path ? f->path : "the restart file";
    f->limit = limit;
    int status = load(f, warnings, err);
    if (status < 0)
        restart_close(f);
    *out = status < 0 ? NULL : f;
    return status;
}

void restart_close(restart_file *f)
{
    if (!f)
        return;
    if (f->fd >= 0)
        close(f->fd);
    restart_state_clear(&f->state);
    buf_free(&f->entries);
    buf_free(&f->records);
    buf_free(&f->notes);
    free(f->path);
    free(f);
}

/* ---- Writing ---- */

void restart_note_document(restart_file *f, const struct sorter_result *result)
{
    size_t size = f->state.paper.record_size;
    buf_append(&f->records, result->record, size);
    if (result->exception)
        buf_append(&f->records, result->exception, size);
    f->state.paper.records += result->exception ? 2 : 1;
    entry_put_note(&f->notes, result);
}

static void seal_documents(restart_file *f)
{
    if (!f->notes.len)
        return;
    buf records = {.data = f->records.data + f->sealed, .len = f->records.len - f->sealed};
    entry_put_documents(&f->entries, f->state.paper.record_size, &records, &f->notes);
    f->sealed = f->records.len;
    f->notes.len = 0;
}

void restart_note_paper_run(restart_file *f, uint16_t id, unsigned record_size)
{
    paper_run paper = {.id = id, .record_size = (uint16_t)record_size, .first_index = 1};
    stk_error ignored; /* the commit will meet the same trouble */
    seal_documents(f);
    f->records.len = f->sealed = 0; /* they are no longer the host's to have */
    if (!f->state.hopper.run && !f->entries.len && rewrite(f, paper, &ignored) == 0)
        return;
    entry_put_paper(&f->entries, &paper);
    paper.start = f->size + f->entries.len;
    f->state.paper = paper;
}

void restart_note_hopper(restart_file *f, uint64_t batch, uint64_t position, const char *run,
                         const uint8_t *object, size_t size)
{
    hopper_mark *mark = &f->state.hopper;
    seal_documents(f);
    hopper_mark_clear(mark);
    *mark =
        (hopper_mark){.batch = batch, .position = position, .run = run ? mem_strdup(run) : NULL};
    buf_append(&mark->object, object, size);
    entry_put_hopper(&f->entries, mark);
    mark->start = f->size + f->entries.len;
}

void restart_note_finished(restart_file *f, uint64_t batch)
{
    seal_documents(f);
    restart_state_finish(&f->state, batch);
    entry_put_finished(&f->entries, batch);
}

int restart_commit(restart_file *f, buf *released, stk_error *err)
{
    seal_documents(f);
    if (!f->entries.len)
        return 0;
    if (f->torn && ftruncate(f->fd, (off_t)f->size) < 0)
        return error_system(err, f->name, "write");
    f->torn = true;
    TRY(file_write_all(f->fd, f->entries.data, f->entries.len, f->name, err));
    f->torn = false;
    f->size += f->entries.len;
    if (released)
        buf_append(released, f->records.data, f->records.len);
    f->entries.len = f->records.len = f->sealed = 0;
    if (f->size > f->limit && !f->state.hopper.run)
        drop_oldest(f);
    return 0;
}
