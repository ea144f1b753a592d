/* Writes a run: the pockets, records.bin, items.bin, the report and run.json. The folder appears
 * only when it is whole and in balance. */
#ifndef RUN_WRITER_H
#define RUN_WRITER_H

#include <time.h>

#include "run/feed/feed.h"
#include "run/store/summary.h"

typedef struct run_writer run_writer;

/* What it points to must outlast the writer. */
typedef struct run_options {
    const char *folder;
    bool overwrite; /* a run that is there; never anything else */
    const warner *warnings;
    unsigned jobs;
    bool no_sync; /* leave it to the system to put the run on the disk */
    time_t created;
    const char *business_date; /* YYYYMMDD; null keeps each X9 item's own */
    run_settings settings;
} run_options;

/* A pattern's destinations keep their numbers, and an SCI program's are its pockets. With a null
 * program there is only the reject pocket until more are added. */
int run_writer_open(run_writer **out, const run_options *options, const program *p,
                    const uint8_t irec[IREC_SIZE], stk_error *err);

/* Fails as run_writer_open() would if the folder may not be written. */
int run_writer_check(const run_options *options, stk_error *err);

/* Returns its number. */
uint32_t run_writer_add_destination(run_writer *w, const char *name, uint8_t pocket);

/* Lists an input, which its first document would do; this also shows one that has none. */
void run_writer_add_input(run_writer *w, const char *name);

/* Another file in the run's own folder, such as "features.jsonl". */
sink run_writer_add_file(run_writer *w, const char *name);

typedef struct placement {
    uint32_t destination;
    reason_set reasons;
    const uint8_t *record;    /* the read record */
    const uint8_t *exception; /* or null */
} placement;

/* `where` is unused for a credit or a loose record. */
int run_writer_put(run_writer *w, const document *d, const placement *where, stk_error *err);

/* The totals so far. `in` and `out` are only set at the close. */
const run_summary *run_writer_summary(const run_writer *w);

/* Finishes the run unless `status` is a failure, and frees the writer. Returns the first failure.
 * On success `summary`, if not null, is the caller's to free. */
int run_writer_close(run_writer *w, int status, run_summary *summary, stk_error *err);

#endif
