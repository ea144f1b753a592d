/* Tells whether a file or a folder is still as it was. */
#ifndef RUN_FILE_STAMP_H
#define RUN_FILE_STAMP_H

#include <sys/stat.h>

/* It differs once a file has been written to or replaced, or a folder's list of names has changed.
 * It is empty if nothing is there. */
typedef struct file_stamp {
    char s[64];
} file_stamp;

file_stamp file_stamp_of(const char *path); /* of a link itself, unless a slash follows it */
file_stamp file_stamp_from(const struct stat *about);

#endif
