/* Replaces several files as one. No system call does that, so the change is first noted beside each
 * of them, and whoever next opens one finishes what a kill cut short. */
#ifndef BASE_TOGETHER_H
#define BASE_TOGETHER_H

#include "base/file.h"

/* Each file's new contents are on the disk, under its STAGING_FILE name. Once this succeeds they
 * count as in place, and are no longer the caller's to remove. */
int together_commit(const name_list *places, stk_error *err);

/* Does any renames that are owed to `path` and its fellows. To be called before reading it. */
int together_finish(const char *path, stk_error *err);

/* The same for a writer, who also clears away what a kill left of a change never committed. */
int together_settle(const char *place, stk_error *err);

/* The files that a note lists, which is none if it was cut off. `name` is the note's own. */
int together_parse_note(name_list *places, const buf *note, const char *name, stk_error *err);

#endif
