/* The restart file: the read records of the paper run, and how far the hopper has been fed.
 *
 * It is a log. Notes gather in memory until restart_commit() appends them, and a record goes to the
 * host only after that, so whatever a host has seen outlives a kill of either side. An entry that a
 * kill cut short is dropped at the next opening. docs/host-link.md gives the format. */
#ifndef RUN_RESTART_FILE_H
#define RUN_RESTART_FILE_H

#include "sorter/sorter.h"

typedef struct restart_file restart_file;

/* What one online initialization has produced. */
typedef struct paper_run {
    uint16_t id, record_size;
    uint64_t first_index; /* the restart index number: of the oldest record here, from 1 */
    uint64_t records;     /* that are here */
    uint64_t start;       /* a cursor for them */
} paper_run;

typedef struct hopper_mark {
    uint64_t batch;    /* what identifies it; 0 for none */
    uint64_t position; /* how many of its items are in runs that were written before this one */
    char *run;         /* the name of the run being written; null if there is none */
    buf object;        /* that run's program */
    uint64_t start;    /* a cursor for that run's documents */
} hopper_mark;

typedef struct restart_state {
    paper_run paper;
    hopper_mark hopper;
    LIST(uint64_t) finished; /* batches that must not be fed again */
} restart_state;

/* A null path gives a file that ends with the process. A damaged one is set aside, with a warning.
 * Once it is `limit` bytes long, the next end of a run drops all but the last quarter of that. */
int restart_open(restart_file **out, const char *path, uint64_t limit, const warner *warnings,
                 stk_error *err);
void restart_close(restart_file *f); /* null is allowed */

const restart_state *restart_get(const restart_file *f);

void restart_note_paper_run(restart_file *f, uint16_t id, unsigned record_size);
void restart_note_hopper(restart_file *f, uint64_t batch, uint64_t position, const char *run,
                         const uint8_t *object, size_t size);
void restart_note_finished(restart_file *f, uint64_t batch); /* 0 forgets them all */
void restart_note_document(restart_file *f, const struct sorter_result *result);

size_t restart_pending(const restart_file *f); /* bytes of records that wait for a commit */

/* Writes the notes, and then appends their records to `released`, which may be null. After a
 * failure they are all still waiting. */
int restart_commit(restart_file *f, buf *released, stk_error *err);

/* Documents that were committed together. `restart_page page = {0};` is ready. */
typedef struct restart_page {
    buf entry;
    size_t record_size;
    const uint8_t *records, *records_end; /* those that are still to be taken */
    const uint8_t *notes, *notes_end;
    struct sorter_features features;
} restart_page;

/* Returns 1 with the next page after `cursor`, which it moves, or 0 at the end of the file. */
int restart_read(restart_page *page, const restart_file *f, uint64_t *cursor, stk_error *err);

/* Takes the page's next document; false after its last. */
bool restart_take(struct sorter_result *out, restart_page *page);

#endif
