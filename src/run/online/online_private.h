/* The state of the online sorter, and what its parts ask of one another. */
#ifndef RUN_ONLINE_PRIVATE_H
#define RUN_ONLINE_PRIVATE_H

#include "run/online/host_port.h"
#include "run/online/restart_file.h"

typedef struct batch {
    struct batch *next;
    name_list paths;
    char *name, *runs;
    uint64_t id; /* the same for the same files in a later process */
    bool recurs, staged;
    void (*done)(void *context, const char *folder, const stk_error *failure);
    void *context;
} batch;

/* The batch at the head of the hopper, once it has been opened. */
typedef struct feeding {
    feed *in;
    document next; /* an item; reading one ahead shows the end as soon as the last is sorted */
    bool has_next;
    /* Lines are read ahead by these rules. Once a program has had others, that work is unused. */
    struct presort *read_by;
    bool read_again;
    uint64_t position; /* items that have been fed */
    sort *sort;
    char *folder; /* of the open run, or else the last; null if none is written */
    bool had_run, replaying;
    unsigned stops;
    bool failed;
    stk_error failure;
} feeding;

/* Bytes that are added at one end and used at the other. */
typedef struct record_queue {
    buf bytes;
    size_t used;
} record_queue;

typedef enum { WRITES_REFUSED, WRITES_OPEN, WRITES_ENDED, WRITES_PURGED } write_state;

typedef struct port {
    bool attached, loading, running, restarting;
    bool pause_due, stop_due, jammed;
    uint8_t code;       /* sense byte 1 */
    uint8_t final_code; /* what that becomes when a restart run has stopped */
    size_t record_size, buffered;
    buf load;
    record_queue reads, writes;
    write_state writing;
    bool writes_ended; /* by an empty Write, or by a record that says so */
    uint64_t restart_cursor;
    char *id;
    void (*changed)(void *context);
    void *context;
} port;

/* What an earlier process left in the restart file. A host claims it by asking for a restart. */
typedef enum { RECOVERY_NONE, RECOVERY_OFFERED, RECOVERY_CLAIMED } recovery;

enum { RATE_SAMPLES = 8 };

#define NS_PER_MINUTE INT64_C(60000000000)

struct online {
    online_options options;
    machine machine;        /* with the operator's program */
    program hosted;         /* the host's */
    const program *current; /* one of those, or null */
    warner warnings;
    restart_file *restart; /* null if there can be no host */
    recovery recovery;
    port port;

    bool is_online, ready, initialized;
    bool held;   /* until the Start key */
    bool runout; /* not ready because the hopper is empty */
    bool moving, single, catch_up_due, input_failed;
    bool filing; /* a staged batch has ended, and online_batch_filed() is to come */
    uint8_t switches;

    batch *first, *last;
    size_t waiting;
    feeding feeding;

    time_t opened;
    char default_date[SORTER_DATE_SIZE + 1];
    int64_t paced_until; /* in nanoseconds, like the samples */
    struct sample {
        int64_t time;
        uint64_t documents;
    } samples[RATE_SAMPLES];

    tally pockets[ONLINE_POCKETS];
    struct online_totals totals;
    char *last_run;
    char prompt[sizeof((struct sorter_screen *)0)->command];
    online_message messages[ONLINE_MESSAGES];
    size_t message_count;
    uint64_t messages_said;
    LIST(online_observer) observers;
};

static inline size_t queue_bytes(const record_queue *q)
{
    return q->bytes.len - q->used;
}

/* online.c */
time_t online_now(const online *o);
void online_wake(online *o);
void online_changed(online *o); /* tells the host's side, and wakes */
void online_say_error(online *o, char severity, const stk_error *err);
void online_sample_rate(online *o);
bool online_same_object(const program *p, const uint8_t *object, size_t size);

/* online_keys.c. A halt makes the sorter not ready; `hold` keeps it so until the Start key. */
void online_halt(online *o, bool hold);
int online_initialize(online *o, const program *p, stk_error *err);
void online_roll_date(online *o);

/* online_hopper.c */
bool hopper_may_feed(const online *o);
void hopper_stop_motors(online *o);
void hopper_end_run(online *o); /* before the program changes */
void hopper_clear(online *o);
int hopper_advance(online *o, bool keep, stk_error *err);
int hopper_open_run(online *o, struct sorter *m, const program *p, const char *name,
                    stk_error *err);
int hopper_close_run(online *o, stk_error *err);
char *hopper_free_name(const online *o);
char *hopper_run_folder(const online *o, const char *name);

/* online_restart.c */
bool restart_is_asked(const buf *object);
int restart_begin(online *o, const buf *object, stk_error *err);
void restart_send(online *o);
void restart_begin_paper_run(online *o, const buf *object);
void restart_forget(online *o);
void restart_choose_batch(online *o);
bool restart_has_finished(const online *o, const batch *b);
int restart_resume(online *o, stk_error *err); /* 1 if the head of the hopper was part-way */

/* host_port.c */
bool port_next_match(void *context, uint8_t *record, size_t size);
bool port_may_feed(const online *o);
void port_pause(online *o);
void port_reset(online *o);
void online_host_program(program *out, const buf *object);

#endif
