/* Small wrappers round the system's file calls, which report in our own way. */
#include "base/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/source.h"

int file_read(buf *out, const char *path, size_t limit, stk_error *err)
{
    source *in;
    TRY(source_open(&in, path, err));
    int status = source_fill_all(in, limit, err);
    if (status == 0)
        buf_append(out, in->data, in->len);
    source_close(in);
    return status;
}

int file_write_all(int fd, const void *data, size_t len, const char *path, stk_error *err)
{
    for (const uint8_t *next = data; len;) {
        ssize_t done = write(fd, next, len);
        if (done < 0 && errno == EINTR)
            continue;
        if (done < 0)
            return error_system(err, path, "write");
        next += done;
        len -= (size_t)done;
    }
    return 0;
}

int file_sync(const char *path, stk_error *err)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return error_system(err, path, "open");
    /* Some file systems cannot sync a folder, and say so with EINVAL. */
    int status = fsync(fd) == 0 || errno == EINVAL ? 0 : error_system(err, path, "sync");
    close(fd);
    return status;
}

int file_sync_parent(const char *path, stk_error *err)
{
    char *parent = path_folder(path);
    int status = access(parent, R_OK) == 0 ? file_sync(parent, err) : 0;
    free(parent);
    return status;
}

bool file_exists(const char *path)
{
    struct stat status;
    return lstat(path, &status) == 0;
}

bool file_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool file_is_empty_folder(const char *path)
{
    DIR *listing = opendir(path);
    if (!listing)
        return false;
    const struct dirent *entry;
    while ((entry = readdir(listing)) &&
           (!strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..")))
        continue;
    closedir(listing);
    return !entry;
}

int file_make_folders(const char *path, stk_error *err)
{
    if (file_is_folder(path))
        return 0;
    char *parent = path_folder(path);
    int status = strcmp(parent, path) != 0 ? file_make_folders(parent, err) : 0;
    free(parent);
    TRY(status);
    if (mkdir(path, FOLDER_MODE) < 0 && !(errno == EEXIST && file_is_folder(path)))
        return error_system(err, path, "make the folder");
    return file_sync_parent(path, err);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    remove(path);
    return 0;
}

void file_remove_tree(const char *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

bool file_has_name(int fd, const char *path)
{
    struct stat held, named;
    return fstat(fd, &held) == 0 && lstat(path, &named) == 0 && held.st_ino == named.st_ino &&
           held.st_dev == named.st_dev;
}

bool file_lock_named(int fd, const char *path)
{
    return flock(fd, LOCK_EX | LOCK_NB) == 0 && file_has_name(fd, path);
}

bool file_is_repeat(text_index *seen, const char *path)
{
    struct stat status;
    char identity[48];
    if (stat(path, &status) < 0)
        return false;
    snprintf(identity, sizeof identity, "%jx:%jx", (uintmax_t)status.st_dev,
             (uintmax_t)status.st_ino);
    return (*text_index_slot(seen, identity))++ > 0;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

int file_list(name_list *out, const char *folder, stk_error *err)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, is_visible, versionsort);
    if (count < 0)
        return error_system(err, folder, "list the folder");
    for (int i = 0; i < count; i++) {
        LIST_PUSH(*out, mem_strdup(entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    return 0;
}

void name_list_free(name_list *names)
{
    for (size_t i = 0; i < names->count; i++)
        free(names->at[i]);
    free(names->at);
    *names = (name_list){0};
}
