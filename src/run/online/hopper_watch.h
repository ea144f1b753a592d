/* Tells which files in a folder are complete. */
#ifndef RUN_HOPPER_WATCH_H
#define RUN_HOPPER_WATCH_H

#include "base/file.h"
#include "base/index.h"
#include "run/online/file_stamp.h"

typedef struct hopper_arrival {
    char *name;
    file_stamp stamp;
    double written; /* seconds */
} hopper_arrival;

/* It starts as zero. */
typedef struct hopper_watch {
    text_index since;              /* when each name was first seen with its present stamp */
    LIST(hopper_arrival) complete; /* oldest first */
    int settling;
} hopper_watch;

int hopper_watch_look(hopper_watch *w, const char *folder, int64_t settle_ms, stk_error *err);
void hopper_watch_free(hopper_watch *w);

#endif
