/* What atomic files, folders and sets of files have in common. */
#include "base/staging.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"

char *staging_name(const char *path, const char *ending)
{
    const char *base = path_base(path);
    return mem_printf("%.*s.%.200s.%s", (int)(base - path), path, base, ending);
}

char *staging_place(const char *path)
{
    struct stat status;
    char *place = mem_strdup(path);
    for (size_t len = strlen(place); len > 1 && place[len - 1] == '/';)
        place[--len] = '\0';
    char *real =
        lstat(place, &status) == 0 && S_ISLNK(status.st_mode) ? realpath(place, NULL) : NULL;
    if (!real)
        return place;
    free(place);
    return real;
}

void staging_clear(const char *name)
{
    /* NFS locks only what is open for writing. */
    int fd = file_exists(name) ? open(name, O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC) : -1;
    if (fd < 0)
        return;
    if (file_lock_named(fd, name))
        unlink(name);
    close(fd);
}

int staging_already_there(stk_error *err, const char *path)
{
    error_in_file(err, path, "already exists");
    return error_as(err, STK_EEXISTS);
}

int staging_rename_new(const char *from, const char *to, stk_error *err)
{
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
        return 0;
    bool unsupported = errno == EINVAL || errno == ENOSYS; /* as on NFS */
    if (errno == EEXIST || (unsupported && file_exists(to)))
        return staging_already_there(err, to);
    return unsupported && rename(from, to) == 0 ? 0 : error_system(err, to, "create");
}

int staging_sync_parent(const char *path, stk_error *err)
{
    if (file_sync_parent(path, err) == 0)
        return 0;
    error_in_file(err, path, "it is in place, but may not outlast a power failure (%s)",
                  err->message);
    return error_as(err, STK_EIO);
}
