/* The sorter that stays up, as its operator sees it. A host sees it through run/online/host_port.h.
 *
 * Files wait in the hopper, and each load of them becomes a run. Offline, documents feed whenever
 * the sorter is ready and has a program. Online, the host loads the program and starts them.
 *
 * Everything happens on one thread, and nothing waits for a person or a peer. Documents move only
 * inside online_work(), a slice at a time; net/host/online_loop.h calls it from an event loop.
 */
#ifndef RUN_ONLINE_H
#define RUN_ONLINE_H

#include "run/sort.h"

typedef struct online online;

/* Every function may be null. They, and a batch's `done`, may call online_add(), online_say() and
 * online_get_status(), and nothing else here. */
typedef struct online_observer {
    void *context;
    void (*wake)(void *context); /* online_work() may have something to do again */
    void (*message)(void *context, char severity, const char *text);
    void (*run_written)(void *context, const char *folder, const run_summary *summary);
} online_observer;

/* What it points to must outlast the sorter. */
typedef struct online_options {
    machine_options machine; /* `match` is not used */
    feed_options feed;
    run_options run;     /* for every run; `folder` and `overwrite` are not used */
    const char *program; /* to load at once, or null */
    const char *runs;    /* the folder that receives the runs; null writes none */
    const char *restart; /* the restart file; null keeps one that ends with the process */
    bool has_host;       /* it starts online; without this it can never go online */
    /* Every stop waits for the Start key. Otherwise only the Stop key and Single Document do. */
    bool attended;
    uint64_t per_minute;               /* documents, at most; 0 for no limit */
    online_observer observer;          /* the first, which also hears of the opening */
    const struct online_batch *inputs; /* for the hopper, and checked at once; may be null */
} online_options;

int online_open(online **out, const online_options *options, stk_error *err);

/* What is still in the hopper is dropped, and no `done` is called for it. Null is allowed. */
void online_close(online *o);

typedef enum {
    ONLINE_IDLE, /* until the next `wake` */
    ONLINE_MORE,
    ONLINE_LATER, /* `per_minute` allows no more for the moment */
} online_need;

/* Sorts for a few milliseconds, and tells when it should be called again. */
online_need online_work(online *o);

void online_observe(online *o, const online_observer *observer); /* adds a copy */

/* ---- The hopper ---- */

enum { ONLINE_HOPPER_MAX = 10000 };

/* All of it is copied. */
typedef struct online_batch {
    const char *const *paths; /* they must stay where they are until `done` */
    size_t count;
    /* The run's name within `runs`, or null for that of the first file. If it is taken, -2, -3 and
     * so on is added. A host that changes the program part-way starts another run in that way. */
    const char *name;
    const char *runs; /* a folder for its runs in place of the sorter's own, or null */
    /* It is added again whenever the sorter starts, so the restart file must remember its end. */
    bool recurs;
    /* `runs` is the batch's alone, and what is there counts only from online_batch_filed() on. A
     * batch that goes on after a kill keeps what it finds there; one that starts over empties it.
     */
    bool staged;
    /* Called once, from online_work(); may be null. `folder` is the (last) run, whole and on the
     * disk, or null if none is written. With a `failure` there is no such run. */
    void (*done)(void *context, const char *folder, const stk_error *failure);
    void *context;
} online_batch;

/* Whether its files can be read, and none is a pipe, which could make everything wait. */
int online_check_batch(const online_batch *inputs, stk_error *err);

/* Fails only if the hopper is full. The files are opened when their turn comes. */
int online_add(online *o, const online_batch *given, stk_error *err);

/* The runs of the last staged batch, perhaps an earlier process's, are `kept` for good or given up.
 * Until then a host is not told that the hopper is empty, and the restart file keeps its place. */
void online_batch_filed(online *o, bool kept);

/* ---- The Run screen ---- */

typedef enum {
    ONLINE_STOPPED,    /* not ready: it waits for the Start key */
    ONLINE_NO_PROGRAM, /* ready, and not initialized */
    ONLINE_EMPTY,      /* it waits for documents */
    ONLINE_WAITING,    /* for the host: to start it, to take records or to give match records */
    ONLINE_FEEDING,
    ONLINE_RESTARTING, /* the host is reading the restart file */
} online_state;

const char *online_state_name(online_state state); /* "stopped", "no-program" and so on */

enum { ONLINE_POCKETS = 36, ONLINE_MESSAGES = 100, ONLINE_HOST_ID_MAX = 40 };

typedef struct online_pocket {
    uint8_t code;     /* X'11' to X'66' */
    const char *name; /* the first of a pattern's destinations that goes there, or null */
    tally items;      /* in this run, or else the last */
} online_pocket;

typedef struct online_message {
    uint64_t number; /* from 1 */
    time_t time;
    char severity; /* I, W or E */
    char *text;    /* it may quote a file or a host */
} online_message;

/* The pointers are good until the sorter is next called. No text is null unless it says so. */
typedef struct online_status {
    online_state state;
    bool is_online, ready, initialized, host_attached;
    const char *host_id; /* as the Run screen words it: "Not Allocated" and so on */
    uint8_t sense[2], switches;
    const char *program, *sort_name;
    const char *prompt; /* a command that the program has typed for the operator */

    const char *batch;    /* the name of what is being fed, or null */
    const char *last_run; /* the name of the last that was written, or null */
    size_t waiting;       /* batches in the hopper, with that one */
    tally items;          /* in this run, or else the last */
    uint64_t rejects;
    unsigned pocket_count; /* that are installed */
    online_pocket pockets[ONLINE_POCKETS];
    uint64_t per_minute; /* documents, over the last few seconds */

    struct online_totals {
        uint64_t documents, rejects, runs, failures, stops, records_sent;
    } totals; /* since the sorter was opened */

    const online_message *messages; /* the latest, oldest first */
    size_t message_count;
} online_status;

void online_get_status(online *o, online_status *out);

/* Puts a message on the screen. */
void online_say(online *o, char severity, const char *format, ...) PRINTF_LIKE(3, 4);

/* A message as a log may hold it. What it quotes of a file may be an account number, so the digits
 * between its first quotation mark and its last are hidden. */
void online_log_text(buf *out, const char *text);

/* ---- Keys and commands. What the state does not allow is STK_EUSAGE, with the reason. ---- */

void online_start(online *o);
void online_stop(online *o);
int online_single_document(online *o, stk_error *err); /* offline: feeds one, and stops */
void online_set_switches(online *o, uint8_t switches);
int online_set_online(online *o, bool is_online, stk_error *err);

/* Offline, and not while documents are feeding. If it does not assemble, the old program stays. */
int online_load_file(online *o, const char *path, stk_error *err);
int online_load(online *o, const char *name, const void *data, size_t len, stk_error *err);

/* The Endorse Setup screen. The ENDORSE command changes the lines. */
typedef struct online_endorsement {
    char date[SORTER_DATE_SIZE + 1];
    char lines[SORTER_SIDES][SORTER_ENDORSEMENT_LINES][SORTER_PRINT_SIZE];
    bool is_protected; /* by PEDPROTECT */
} online_endorsement;

void online_get_endorsement(online *o, online_endorsement *out);
int online_set_endorse_date(online *o, const char *date, stk_error *err);

/* A line typed on the Run screen, in either case: one of online_commands, with its operand. LOAD
 * and ENDORSE name files as a profile would, so only the sorter's own folders are reached. */
int online_command(online *o, const char *line, stk_error *err);

typedef struct online_command_help {
    const char *name, *operand, *summary;
} online_command_help;

/* The one at `index`, or null past the last. */
const online_command_help *online_commands(size_t index);

#endif
