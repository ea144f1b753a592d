/* An input in batches, in order. For a large file, other threads make them, and read and rehearse
 * their code lines too, while the caller sorts. */
#ifndef RUN_READ_AHEAD_H
#define RUN_READ_AHEAD_H

#include "run/feed/feed_kinds.h"

enum { AHEAD_BATCH_MAX = 1024 }; /* documents */

/* A kind of input starts its own batch with this. A new one is all zero. */
typedef struct ahead_batch {
    int status; /* 1 if more may follow. At the end, or a failure, it has what came before */
    stk_error failure;
    size_t extra; /* the bytes that it holds beyond its struct, until it is cleared */
    bool has_readings;
    struct sorter_reading readings[AHEAD_BATCH_MAX];
} ahead_batch;

typedef struct batch_kind {
    size_t size;
    /* The least that must be done in the file's order. One thread at a time is here. */
    void (*take)(void *input, ahead_batch *batch);
    /* The rest, on any number of threads. It may yet fail the batch. Returns how many documents. */
    size_t (*decode)(const void *input, ahead_batch *batch);
    void (*line)(struct sorter_document *out, const ahead_batch *batch, size_t index);
    void (*clear)(ahead_batch *batch); /* frees what it holds */
} batch_kind;

/* 0 if the file is better read by the caller alone. */
unsigned read_ahead_threads(const feed_file *file);

typedef struct read_ahead read_ahead;

/* `input` must outlast it, and is not to be read meanwhile. */
read_ahead *read_ahead_new(const batch_kind *kind, void *input, const feed_file *file);
void read_ahead_free(read_ahead *ahead);

/* Good until the next call. There is none after a batch whose status is not 1. */
const ahead_batch *read_ahead_next(read_ahead *ahead);

/* A feed's result when it has given all of that last batch. */
static inline int read_ahead_end(const ahead_batch *last, stk_error *err)
{
    if (last->status < 0)
        *err = last->failure;
    return last->status;
}

#endif
