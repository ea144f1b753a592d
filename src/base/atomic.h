/* Files and folders that appear whole or not at all, even through a kill or a full disk.
 * Each is built out of sight beside its place, forced to the disk, and then renamed. */
#ifndef BASE_ATOMIC_H
#define BASE_ATOMIC_H

#include <stdbool.h>

#include "base/sink.h"

typedef enum { ATOMIC_NEW, ATOMIC_REPLACE } atomic_mode; /* ATOMIC_NEW can give STK_EEXISTS */

typedef struct atomic_file atomic_file;

/* "-" is standard output; that, a device and a pipe are written directly. A link is followed. */
int atomic_open(atomic_file **out, const char *path, atomic_mode mode, stk_error *err);
int atomic_write(atomic_file *file, const void *data, size_t len, stk_error *err); /* buffered */
sink atomic_sink(atomic_file *file);

/* Puts the file in place if `status` is not negative, or else drops it; frees it either way.
 * Returns the first failure, so a writer can end with `return atomic_close(f, status, err);`. */
int atomic_close(atomic_file *file, int status, stk_error *err);

/* The same for files that belong together; any may be null. All are replaced or none:
 * see base/together.h. */
int atomic_close_all(atomic_file *const *files, size_t count, int status, stk_error *err);

/* All three steps, for contents that are already in memory. */
int atomic_save(const char *path, const void *data, size_t len, atomic_mode mode, stk_error *err);

typedef struct atomic_folder {
    char *path;    /* where it will be */
    char *staging; /* where to write meanwhile */
    atomic_mode mode;
    int lock;
    bool no_sync; /* may be set once it is open: safe from a kill, but not from a power cut */
} atomic_folder;

/* Also clears away what killed processes left on the way to the same path. */
int atomic_folder_open(atomic_folder *folder, const char *path, atomic_mode mode, stk_error *err);
void atomic_folder_clear(const char *path); /* only that */

/* Whether something is at `path`, or a folder is being built for it by any process. */
bool atomic_folder_is_taken(const char *path);

/* As atomic_close(). It syncs everything in the folder, so the writer need not. */
int atomic_folder_close(atomic_folder *folder, int status, stk_error *err);

/* Takes a folder out of sight in one step, if it can, and then removes it. */
void atomic_folder_remove(const char *path);

#endif
