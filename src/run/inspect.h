/* Looking into a sort: why an item went where it did, which instructions were never reached, and
 * how long the 1990 machine would have taken. */
#ifndef RUN_INSPECT_H
#define RUN_INSPECT_H

#include "run/sort.h"

#define INSPECT_TIMES_NAME "timing.csv" /* in the run: each document's time */

enum { INSPECT_MAX_EXPLAINED = 100 };

typedef struct inspect_options {
    uint64_t explain[INSPECT_MAX_EXPLAINED]; /* item numbers, from 1 */
    size_t explain_count;
    bool coverage, timing;
} inspect_options;

/* As sort_all(), and appends what was asked for to `report`. It takes over the options' watcher,
 * unless nothing was asked for: then it costs nothing. */
int inspect_sort_all(run_summary *summary, buf *report, machine *m, feed *in,
                     const sort_options *options, const inspect_options *asked, stk_error *err);

#endif
