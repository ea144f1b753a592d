/* Finds the sorter's files on disk by the names that they had under OS/2.
 *
 *     struct profile_files files;
 *     options.files = profile_files_open(&files, program_path, &options);
 *     ... sorter_new, sorter_initialize ...
 *     profile_files_close(&files);
 *
 * Letter case and the drive are ignored. C:\INIT\ABA is looked for as INIT/ABA.SST and then as
 * ABA.SST: beside the profiles, beside the program, and in the current folder. */
#ifndef RUN_PROFILE_FILES_H
#define RUN_PROFILE_FILES_H

#include "base/file.h"
#include "sorter/sorter.h"

struct profile_files {
    name_list folders; /* to search, in order */
    name_list given;   /* the paths on the command line, which are taken as they are */
    name_list found;   /* every file that has been, once each */
};

/* `options` has the paths of the two profiles. They and `program_path` may be null. */
struct sorter_files profile_files_open(struct profile_files *files, const char *program_path,
                                       const struct sorter_options *options);
void profile_files_close(struct profile_files *files);

/* The path, to free(), of the file that `specification` and `extension` name; null if none. */
char *profile_files_find(struct profile_files *files, const char *specification,
                         const char *extension);

#endif
