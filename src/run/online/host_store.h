/* Where the reference host keeps what it receives: FILE.part while a job lasts, FILE.state to tell
 * a later process which paper run that was, and at last FILE. */
#ifndef RUN_HOST_STORE_H
#define RUN_HOST_STORE_H

#include <stdbool.h>

#include "base/buf.h"

typedef struct host_store {
    char *path, *part, *state;
    int fd;
    uint64_t program; /* a hash */
    size_t record_size;
    uint64_t records; /* so far */
    buf unwritten;

    bool interrupted; /* an earlier process began this job */
    bool complete;    /* and had everything */
    uint16_t run_id;  /* of the last paper run that was begun */
    uint64_t earlier; /* how many of the records are from paper runs before that one */
} host_store;

/* Release it with host_store_close(), even after a failure. */
int host_store_open(host_store *s, const char *path, bool overwrite, uint64_t program,
                    size_t record_size, stk_error *err);

/* Comes before the sorter hears of the paper run. */
int host_store_begin(host_store *s, uint16_t run_id, stk_error *err);

int host_store_put(host_store *s, const uint8_t *records, size_t count, stk_error *err);
int host_store_finish(host_store *s, stk_error *err);

/* Forgets a job that has no records to lose. */
void host_store_abandon(host_store *s);
void host_store_close(host_store *s);

#endif
