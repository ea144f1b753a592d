/* The loader of USERDLL libraries, which runs their routines in a process of their own.
 *
 *     struct natives *natives = natives_new(folder, &options);
 *     options.natives = natives_loader(natives);
 *     ... sorter_new, sorter_initialize ... sorter_free ...
 *     natives_free(natives);
 *
 * A sort program names its own Run Profile, and may have come from anywhere. So a library is
 * loaded only from where the person who started Stacker has said. */
#ifndef RUN_NATIVES_H
#define RUN_NATIVES_H

#include "base/file.h"
#include "sorter/services.h"

struct natives;

/* With a `folder`, USERDLL takes a plain name, and the library is there. Without one, it is beside
 * a profile that `options` names, or at the path given; and if `options` names no Run Profile, none
 * is loaded. No process is started until a library is wanted. */
struct natives *natives_new(const char *folder, const struct sorter_options *options);
const struct sorter_natives *natives_loader(struct natives *natives);
const name_list *natives_files(const struct natives *natives); /* the libraries found so far */
void natives_free(struct natives *natives);

#endif
