/* The hidden names beside a file or folder, under which its next state is built. */
#ifndef BASE_STAGING_H
#define BASE_STAGING_H

#include <stdbool.h>

#include "base/error.h"
#include "base/mem.h"

#define STAGING_FILE "partial-file"       /* a file's usual one */
#define STAGING_TEMPLATE "partial-XXXXXX" /* a folder's, or a file's when the usual is in use */
enum { STAGING_RANDOM_LETTERS = 6 };

char *staging_name(const char *path, const char *ending) NEVER_NULL; /* .NAME.ENDING */
char *staging_place(const char *path) NEVER_NULL; /* with a link followed, and no last slash */

/* A file's maker holds a lock on it. This removes one whose maker is dead. */
void staging_clear(const char *name);

/* These two give STK_EEXISTS. */
int staging_already_there(stk_error *err, const char *path);
int staging_rename_new(const char *from, const char *to, stk_error *err);

/* The last step. Its failure says that the result is in place all the same. */
int staging_sync_parent(const char *path, stk_error *err);

#endif
