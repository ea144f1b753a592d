/* Files and folders, made for their owner only. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include <stdbool.h>

#include "base/buf.h"
#include "base/index.h"
#include "base/path.h"

enum { FILE_MODE = 0600, FOLDER_MODE = 0700 };

/* Appends the whole file ("-" is standard input), which must be at most `limit` bytes. */
int file_read(buf *out, const char *path, size_t limit, stk_error *err);

/* Writes every byte. `path` is for the message. */
int file_write_all(int fd, const void *data, size_t len, const char *path, stk_error *err);

/* Forces a file, or a folder's list of names, to the disk. */
int file_sync(const char *path, stk_error *err);
int file_sync_parent(const char *path, stk_error *err); /* the folder that holds it */

bool file_exists(const char *path);
bool file_is_folder(const char *path);
bool file_is_empty_folder(const char *path);
int file_make_folders(const char *path, stk_error *err); /* with its parents; it may exist */
void file_remove_tree(const char *path);                 /* never follows a link */

bool file_has_name(int fd, const char *path); /* whether that name is, or still is, this file's */

/* Locks it, if nobody else has and the last holder did not take its name away. */
bool file_lock_named(int fd, const char *path);

/* Whether this is a file that `seen` has met before, by any name. It is added. */
bool file_is_repeat(text_index *seen, const char *path);

typedef LIST(char *) name_list;

/* The names in a folder that are not hidden, in natural order (2 before 10). */
int file_list(name_list *out, const char *folder, stk_error *err);
void name_list_free(name_list *names);

#endif
