/* Atomic files. A file has no name while it is written, where the file system allows that, so a
 * kill leaves nothing of it. Otherwise, and just before it replaces another, it is
 * .NAME.partial-file, which the next writer clears away if nobody holds its lock. */
#include "base/atomic.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/staging.h"
#include "base/together.h"

enum { WRITE_BUFFER = 256 * 1024 };

static const char OPEN_FILES[] = "/proc/self/fd";

struct atomic_file {
    char *path;
    char *staging; /* null when writing directly */
    bool terminal;
    bool staged;    /* it has that name */
    bool contended; /* another writer had the usual name, so this one has random letters */
    atomic_mode mode;
    int fd;
    buf pending;
};

static void give_way(atomic_file *file)
{
    free(file->staging);
    file->staging = staging_name(file->path, STAGING_TEMPLATE);
    file->contended = true;
}

static int open_unnamed(const char *path)
{
    char *folder = path_folder(path);
    int fd = access(OPEN_FILES, X_OK) == 0
                 ? open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, FILE_MODE)
                 : -1;
    free(folder);
    if (fd >= 0)
        flock(fd, LOCK_EX);
    return fd;
}

/* Until it is locked, another writer may take it for the remains of a kill. */
static int open_named(const char *name)
{
    int fd = open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, FILE_MODE);
    if (fd < 0)
        return -1;
    flock(fd, LOCK_EX);
    if (file_has_name(fd, name))
        return fd;
    close(fd);
    errno = EEXIST;
    return -1;
}

static void open_staging(atomic_file *file)
{
    file->staging = staging_name(file->path, STAGING_FILE);
    file->fd = open_unnamed(file->path);
    if (file->fd >= 0)
        return;
    file->fd = open_named(file->staging);
    if (file->fd < 0 && errno == EEXIST) {
        give_way(file);
        file->fd = mkostemp(file->staging, O_CLOEXEC);
    }
    file->staged = file->fd >= 0;
}

static int clear_the_way(const char *path, stk_error *err)
{
    char *place = staging_place(path);
    int status = together_settle(place, err);
    free(place);
    return status;
}

int atomic_open(atomic_file **out, const char *path, atomic_mode mode, stk_error *err)
{
    struct stat status;
    bool standard = strcmp(path, "-") == 0;
    *out = NULL;
    TRY(standard ? 0 : clear_the_way(path, err));
    bool exists = !standard && stat(path, &status) == 0;
    if (exists && S_ISDIR(status.st_mode))
        return error_in_file(err, path, "found a folder, expected a file");
    if (exists && S_ISREG(status.st_mode) && mode == ATOMIC_NEW)
        return staging_already_there(err, path);

    atomic_file *file = MEM_NEW(atomic_file);
    file->mode = mode;
    if (standard) {
        fflush(stdout);
        file->path = mem_strdup("standard output");
        file->fd = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    } else if (exists && !S_ISREG(status.st_mode)) {
        file->path = mem_strdup(path);
        file->fd = open(path, O_WRONLY | O_CLOEXEC);
    } else {
        file->path = staging_place(path);
        open_staging(file);
    }
    if (file->fd < 0)
        return atomic_close(file, error_system(err, path, "create"), err);
    file->terminal = !file->staging && isatty(file->fd);
    *out = file;
    return 0;
}

static int flush(atomic_file *file, stk_error *err)
{
    size_t len = file->pending.len;
    file->pending.len = 0;
    return file_write_all(file->fd, file->pending.data, len, file->path, err);
}

int atomic_write(atomic_file *file, const void *data, size_t len, stk_error *err)
{
    if (file->pending.len + len >= WRITE_BUFFER)
        TRY(flush(file, err));
    if (file->terminal)
        escape_sequences(&file->pending, data, len);
    else if (len < WRITE_BUFFER)
        buf_append(&file->pending, data, len);
    else
        return file_write_all(file->fd, data, len, file->path, err);
    return 0;
}

static int write_sink(void *context, const void *data, size_t len, stk_error *err)
{
    return atomic_write(context, data, len, err);
}

sink atomic_sink(atomic_file *file)
{
    return (sink){write_sink, file};
}

static int give_name(const atomic_file *file, const char *name, stk_error *err)
{
    char unnamed[sizeof OPEN_FILES + 16];
    snprintf(unnamed, sizeof unnamed, "%s/%d", OPEN_FILES, file->fd);
    if (linkat(AT_FDCWD, unnamed, AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0)
        return 0;
    return errno == EEXIST ? staging_already_there(err, name)
                           : error_system(err, file->path, "create");
}

static int stage(atomic_file *file, stk_error *err)
{
    int status = file->staged ? 0 : give_name(file, file->staging, err);
    if (status == STK_EEXISTS) {
        unsigned tag;
        if (getentropy(&tag, sizeof tag) < 0)
            tag = (unsigned)getpid();
        give_way(file);
        snprintf(strchr(file->staging, '\0') - STAGING_RANDOM_LETTERS, STAGING_RANDOM_LETTERS + 1,
                 "%0*X", STAGING_RANDOM_LETTERS, tag);
        status = give_name(file, file->staging, err);
    }
    file->staged = status == 0;
    return status;
}

static int force_to_disk(atomic_file *file, stk_error *err)
{
    TRY(flush(file, err));
    return file->staging && fsync(file->fd) < 0 ? error_system(err, file->path, "sync") : 0;
}

static int commit_one(atomic_file *file, stk_error *err)
{
    if (file->mode == ATOMIC_NEW) {
        TRY(file->staged ? staging_rename_new(file->staging, file->path, err)
                         : give_name(file, file->path, err));
    } else {
        TRY(stage(file, err));
        if (rename(file->staging, file->path) < 0)
            return error_system(err, file->path, "replace");
    }
    file->staged = false;
    return staging_sync_parent(file->path, err);
}

static int stage_among_others(atomic_file *file, stk_error *err)
{
    if (file->mode == ATOMIC_NEW && file_exists(file->path))
        return staging_already_there(err, file->path);
    TRY(stage(file, err));
    return file->contended ? error_in_file(err, file->path, "it is being written twice at once")
                           : 0;
}

static int commit_several(atomic_file *const *files, size_t count, stk_error *err)
{
    name_list places = {0};
    int status = 0;
    for (size_t i = 0; i < count && status == 0; i++) {
        status = stage_among_others(files[i], err);
        LIST_PUSH(places, mem_strdup(files[i]->path));
    }
    if (status == 0)
        status = together_commit(&places, err);
    name_list_free(&places);
    TRY(status);
    for (size_t i = 0; i < count; i++)
        files[i]->staged = false;
    return together_finish(files[0]->path, err);
}

static int commit(atomic_file *const *files, size_t count, stk_error *err)
{
    LIST(atomic_file *) hidden = {0};
    int status = 0;
    for (size_t i = 0; i < count && status == 0; i++) {
        status = files[i] ? force_to_disk(files[i], err) : 0;
        if (files[i] && files[i]->staging)
            LIST_PUSH(hidden, files[i]);
    }
    if (status == 0 && hidden.count)
        status = hidden.count == 1 ? commit_one(hidden.at[0], err)
                                   : commit_several(hidden.at, hidden.count, err);
    free(hidden.at);
    return status;
}

static void free_file(atomic_file *file)
{
    if (file->staged)
        unlink(file->staging);
    if (file->fd >= 0)
        close(file->fd);
    buf_free(&file->pending);
    free(file->staging);
    free(file->path);
    free(file);
}

int atomic_close_all(atomic_file *const *files, size_t count, int status, stk_error *err)
{
    if (status >= 0)
        status = commit(files, count, err);
    for (size_t i = 0; i < count; i++)
        if (files[i])
            free_file(files[i]);
    return status;
}

int atomic_close(atomic_file *file, int status, stk_error *err)
{
    return file ? atomic_close_all(&file, 1, status, err) : status;
}

int atomic_save(const char *path, const void *data, size_t len, atomic_mode mode, stk_error *err)
{
    atomic_file *file;
    TRY(atomic_open(&file, path, mode, err));
    return atomic_close(file, atomic_write(file, data, len, err), err);
}
