/* The console's state, and the handlers of its routes. docs/api.md describes each. */
#ifndef CONSOLE_API_H
#define CONSOLE_API_H

#include <pthread.h>

#include "console/bridge.h"
#include "console/catalog.h"
#include "console/chore.h"
#include "console/console.h"
#include "console/http.h"
#include "run/online/hopper_folder.h"
#include "run/repair/repair.h"

/* Dropped files wait among the runs, in hidden folders of this name. */
#define API_UPLOAD ".upload"

enum { HTTP_CREATED = 201, HTTP_CONFLICT = 409, HTTP_UNPROCESSABLE = 422, HTTP_UNAVAILABLE = 503 };

struct console {
    console_options options;
    const char *runs;
    atomic_bool closing;
    bridge *bridge;
    bool is_unfiled; /* the sorter has yet to hear what became of the file that it last sorted */
    http_server *server;
    char *link;

    chore *indexer;
    atomic_bool rebuild_index, index_failed;

    hopper_folder *hopper;
    chore *hopper_keeper;
    atomic_bool hopper_was_seen;
    char hopper_fault[ERROR_TEXT_MAX]; /* the last that was reported */

    atomic_int uploads;

    /* Finding a run's rejects means reading all of it, so the last one to be repaired stays open.
     */
    pthread_mutex_t repair_lock;
    repair *repair;
    char *repair_stamp;
};

extern const http_route api_routes[];
extern const size_t api_route_count;

http_handler api_sorter, api_start, api_stop, api_single, api_set, api_load, api_command,
    api_commands, api_endorsement, api_set_endorsement, api_metrics, api_hopper;
http_handler api_runs, api_run, api_run_file, api_search, api_item, api_image, api_rebuild_index;
http_handler api_sort, api_rejects, api_repair;

extern const http_form api_sort_form;

/* The folder of the run that the path names, to be freed. */
int api_run_folder(char **out, const http_request *r, stk_error *err);
int api_open_run(stored_run **out, const http_request *r, stk_error *err);

/* What GET gives for a run, as members of the object that is open. */
void api_put_run(jsonw *j, const char *name, const run_summary *s);
void api_put_tally(jsonw *j, const char *key, tally t);       /* as members too, if `key` is null */
void api_put_cents(jsonw *j, const char *key, int64_t cents); /* null if negative */
void api_put_reasons(jsonw *j, reason_set reasons);

/* Gives the index a moment to catch up with the runs. Returns 1 if it has, and 0 if it has not.
 * Call api_close_catalog() even after a failure; it returns `status`. */
int api_open_catalog(catalog *out, http_request *r, stk_error *err);
int api_close_catalog(catalog *index, http_request *r, int status);

#endif
