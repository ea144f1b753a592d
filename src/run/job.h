/* A whole sort, from the names of its files: what a command line or a caller of the library asks
 * for. */
#ifndef RUN_JOB_H
#define RUN_JOB_H

#include "run/inspect.h"

typedef struct sort_job {
    const char *program;
    machine_options machine;
    feed_options feed;
    sort_options sort; /* with the inputs */
    inspect_options inspect;
} sort_job;

/* The machine's date: noon of the business date, or with none the time that the run is made. */
time_t job_today(const run_options *run);

/* Passes on what one set of options has settled to the others. The last two may be null. */
void job_share_options(run_options *run, feed_options *feeding, machine_options *machine_how);

/* `summary` may be null, and so may `findings` if nothing is to be inspected. */
int job_run(run_summary *summary, buf *findings, const sort_job *job, stk_error *err);

/* The same on a machine that is open already. */
int job_sort(run_summary *summary, buf *findings, machine *m, const sort_job *job, stk_error *err);

#endif
