/* A stamp is the inode, the size and the time of the last change. */
#include "run/online/file_stamp.h"

#include <stdint.h>
#include <stdio.h>

/* A folder's links count the folders in it, and so show a new one within a tick of the clock. */
file_stamp file_stamp_from(const struct stat *about)
{
    file_stamp stamp;
    uintmax_t size = S_ISDIR(about->st_mode) ? about->st_nlink : (uintmax_t)about->st_size;
    snprintf(stamp.s, sizeof stamp.s, "%jx %jx %jx.%lx", (uintmax_t)about->st_ino, size,
             (uintmax_t)about->st_mtime, about->st_mtim.tv_nsec);
    return stamp;
}

file_stamp file_stamp_of(const char *path)
{
    struct stat about;
    return lstat(path, &about) == 0 ? file_stamp_from(&about) : (file_stamp){""};
}
