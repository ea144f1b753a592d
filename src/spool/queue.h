/* The request queue: one SQLite file with the printers, the requests and their pages.
 * Any number of processes and threads may use it, each through a queue of its own. */
#ifndef SPOOL_QUEUE_H
#define SPOOL_QUEUE_H

#include <inttypes.h>

#include "formats/dataset/dataset.h"
#include "spool/device.h"

enum { QUEUE_FORMAT = 1, QUEUE_UNFINISHED_MAX = 32767 };

#define REQUEST_NUMBER "#%05" PRId64

/* These are stored, so their values are fixed. */
typedef enum { REQUEST_WAITING, REQUEST_HELD, REQUEST_PRINTED, REQUEST_CANCELLED } request_state;
typedef enum { KEY_NONE, KEY_PA1, KEY_PA2, KEY_REPRINT } request_key;

typedef struct request {
    int64_t number, submitted;
    char printer[DEVICE_NAME_MAX + 1], user[64], name[256];
    request_state state;
    char note[512]; /* why it was held or cancelled */
    page_form form;
    bool header_alone;
    int64_t pages;      /* 0 until a DIRECT request is formatted */
    int64_t printed;    /* how many the printer has answered for */
    bool started;       /* the paper may be anywhere in a page */
    request_key key;    /* pressed by the operator, and not yet obeyed */
    int64_t remote_job; /* at an IPP printer */

    /* For DIRECT only. */
    char path[PATH_MAX];
    dataset_attributes attributes;
    bool delete_after;
    char stamp[64]; /* tells whether the file is still the one that was formatted */
} request;

const char *request_state_name(const request *r);

typedef struct queue queue;

/* A null path is $STACKER_QUEUE, or else stacker/queue.db in the user's state folder. The queue is
 * made if it is not there. */
int queue_open(queue **out, const char *path, stk_error *err);
void queue_close(queue *q);
const char *queue_path(const queue *q);

/* Makes this the one processor until the queue is closed. */
int queue_lock_processor(queue *q, stk_error *err);
bool queue_has_processor(const queue *q);

/* 1 if someone else has changed the queue since the last call. */
int queue_changed(queue *q, stk_error *err);

/* Printers */

typedef LIST(device) device_list;

int queue_define(queue *q, const device *printer, stk_error *err);
int queue_undefine(queue *q, const char *name, stk_error *err);
int queue_device(device *out, queue *q, const char *name, stk_error *err); /* or STK_ENOTFOUND */
int queue_devices(device_list *out, queue *q, bool with_work_only, stk_error *err);

/* 1 if a 3270 printer is not in use. One that has work comes before any other. */
typedef bool queue_in_use_fn(void *context, const char *name);
int queue_free_device(device *out, queue *q, queue_in_use_fn *in_use, void *context,
                      stk_error *err);

/* Requests, for their users. Each change is on the disk when it returns. */

/* Sets `r->number`. `formatted` is null for DIRECT. */
int queue_add(queue *q, request *r, const pages *formatted, stk_error *err);
int queue_get(request *out, queue *q, int64_t number, stk_error *err); /* or STK_ENOTFOUND */

/* `printer` may be null. */
int queue_list(queue *q, const char *printer, bool finished_too,
               void (*each)(void *context, const request *r), void *context, stk_error *err);

/* Holds, releases, cancels or finishes a request that is not finished. `note` may be null. */
int queue_set_state(queue *q, int64_t number, request_state state, const char *note,
                    stk_error *err);
int queue_press(queue *q, const char *printer, request_key key, stk_error *err);

/* Queues the same pages again, from a page (1 is the first), on a printer (null is the same). */
int queue_reprint(int64_t *copy, queue *q, int64_t number, int64_t from, const char *printer,
                  stk_error *err);

/* Removes the finished requests that were made no later than a time, and returns how many. */
int queue_purge(queue *q, int64_t before, stk_error *err);

/* Requests, for the processor. */

int queue_next(request *out, queue *q, const char *printer, stk_error *err); /* 0 if none waits */
int queue_store_pages(queue *q, request *r, const pages *formatted, stk_error *err);
int queue_page(buf *out, queue *q, int64_t number, int64_t index, stk_error *err); /* from 0 */

/* Returns 1 if this request or another left the printer in the middle of a page. */
int queue_start(queue *q, const request *r, stk_error *err);

/* Outlasts a kill at once. Others see the processor's count after queue_save_progress(). */
int queue_set_printed(queue *q, int64_t number, int64_t printed, stk_error *err);
int queue_save_progress(queue *q, stk_error *err);

int queue_set_remote_job(queue *q, int64_t number, int64_t job, stk_error *err);
int queue_clear_key(queue *q, int64_t number, stk_error *err);

/* The paper is at the top of a page again. A request that still waits moves to `state`. */
int queue_stop(queue *q, int64_t number, request_state state, const char *note, stk_error *err);

#endif
