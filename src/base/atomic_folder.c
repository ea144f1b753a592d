/* Atomic folders, built as .NAME.partial-XXXXXX. The maker holds a lock on it, which is how a live
 * one is told from the remains of a kill. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/atomic.h"
#include "base/file.h"
#include "base/staging.h"

enum { MANY_FILES = 64 }; /* past this, one sync of the file system is quicker than one a file */

static int lock_folder(const char *path)
{
    int fd = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) < 0) {
        close(fd);
        return -1;
    }
    return fd;
}

/* Returns whether one is still being built. */
static bool remove_abandoned(const char *template)
{
    bool live = false;
    char *parent = path_folder(template);
    const char *stem = path_base(template);
    DIR *listing = opendir(parent);
    for (struct dirent *entry; listing && (entry = readdir(listing));) {
        if (strlen(entry->d_name) != strlen(stem) ||
            strncmp(entry->d_name, stem, strlen(stem) - STAGING_RANDOM_LETTERS) != 0)
            continue;
        char *path = path_join(parent, entry->d_name);
        int lock = lock_folder(path);
        if (lock >= 0) {
            file_remove_tree(path);
            close(lock);
        }
        live |= lock < 0 && file_is_folder(path);
        free(path);
    }
    if (listing)
        closedir(listing);
    free(parent);
    return live;
}

void atomic_folder_clear(const char *path)
{
    char *template = staging_name(path, STAGING_TEMPLATE);
    remove_abandoned(template);
    free(template);
}

bool atomic_folder_is_taken(const char *path)
{
    char *template = staging_name(path, STAGING_TEMPLATE);
    bool taken = file_exists(path) || remove_abandoned(template);
    free(template);
    return taken;
}

static void free_folder(atomic_folder *folder)
{
    if (folder->lock >= 0)
        close(folder->lock);
    free(folder->path);
    free(folder->staging);
    *folder = (atomic_folder){.lock = -1};
}

int atomic_folder_open(atomic_folder *folder, const char *path, atomic_mode mode, stk_error *err)
{
    *folder = (atomic_folder){.mode = mode, .lock = -1};
    if (mode == ATOMIC_NEW && file_exists(path))
        return staging_already_there(err, path);
    folder->path = staging_place(path);
    folder->staging = staging_name(folder->path, STAGING_TEMPLATE);
    remove_abandoned(folder->staging);
    if (!mkdtemp(folder->staging)) {
        int status = error_system(err, path, "create");
        free_folder(folder);
        return status;
    }
    folder->lock = lock_folder(folder->staging);
    return 0;
}

static int sync_tree(const char *path, stk_error *err)
{
    name_list names = {0};
    int status = file_is_folder(path) ? file_list(&names, path, err) : 0;
    if (names.count > MANY_FILES) {
        int fd = open(path, O_RDONLY | O_CLOEXEC);
        if (fd < 0 || syncfs(fd) < 0)
            status = error_system(err, path, "sync");
        if (fd >= 0)
            close(fd);
    } else {
        for (size_t i = 0; i < names.count && status == 0; i++) {
            char *inner = path_join(path, names.at[i]);
            status = sync_tree(inner, err);
            free(inner);
        }
    }
    name_list_free(&names);
    return status < 0 ? status : file_sync(path, err);
}

static int exchange(atomic_folder *folder, stk_error *err)
{
    if (renameat2(AT_FDCWD, folder->staging, AT_FDCWD, folder->path, RENAME_EXCHANGE) == 0)
        return 0;
    if (errno != EINVAL && errno != ENOSYS)
        return error_system(err, folder->path, "replace");
    error_in_file(err, folder->path,
                  "this file system cannot replace a folder in one step; remove it first");
    return error_as(err, STK_EIO);
}

static int commit_folder(atomic_folder *folder, stk_error *err)
{
    if (!folder->no_sync)
        TRY(sync_tree(folder->staging, err));
    if (folder->mode == ATOMIC_REPLACE && file_exists(folder->path))
        TRY(exchange(folder, err));
    else
        TRY(staging_rename_new(folder->staging, folder->path, err));
    return folder->no_sync ? 0 : staging_sync_parent(folder->path, err);
}

int atomic_folder_close(atomic_folder *folder, int status, stk_error *err)
{
    if (!folder->staging)
        return status;
    if (status >= 0)
        status = commit_folder(folder, err);
    file_remove_tree(folder->staging);
    free_folder(folder);
    return status;
}

void atomic_folder_remove(const char *path)
{
    char *hidden = staging_name(path, STAGING_TEMPLATE);
    remove_abandoned(hidden);
    if (!mkdtemp(hidden) || rename(path, hidden) < 0)
        file_remove_tree(path);
    file_sync_parent(path, &(stk_error){0});
    file_remove_tree(hidden);
    free(hidden);
}
