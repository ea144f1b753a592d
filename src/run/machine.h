/* A sorter made ready: its profiles read, its program loaded and initialized. */
#ifndef RUN_MACHINE_H
#define RUN_MACHINE_H

#include <time.h>

#include "run/match_file.h"
#include "run/native/natives.h"
#include "run/profile_files.h"
#include "run/program.h"

/* All zero is the usual. */
typedef struct machine_options {
    program_options program;
    const char *profile, *machine_profile;
    const char *libraries; /* the folder of USERDLL libraries; see run/native/natives.h */
    /* What the operator does before the first document. */
    const char *endorsement, *endorse_date, *operator_data;
    const char *match;    /* an earlier run, or its records.bin */
    uint8_t match_pocket; /* only the records of what went there; 0 for all */
    /* With several tasks, the machine's item numbers are split among them. */
    unsigned task, task_count;
    struct sorter_match_source host; /* of match records, if there is no `match` */
    uint8_t switches;
    time_t today; /* for endorsements that name no date; 0 is now */
} machine_options;

typedef struct machine {
    struct sorter *sorter;
    program program;
    struct profile_files files;
    struct match_file *match;
    struct natives *natives;
    uint64_t item_range; /* how many numbers this task has; 0 if there is no limit */
} machine;

/* Release `out` with machine_close(), even after a failure. It must not be moved. */
int machine_open(machine *out, const char *program_path, const machine_options *options,
                 stk_error *err);

/* The same in two steps. Between them the program's code is as it was written. */
int machine_load(machine *out, const char *program_path, const machine_options *options,
                 stk_error *err);
int machine_start(machine *m, const machine_options *options, stk_error *err);

/* The beginning of machine_load(): no program is loaded, and `program_path`, which may be null,
 * only tells where else to look for files. */
int machine_power_on(machine *out, const char *program_path, const machine_options *options,
                     stk_error *err);

/* Does what the options say that the operator does after an initialization. */
int machine_take_orders(machine *m, const machine_options *options, stk_error *err);

/* The date for endorsements, unless the machine has one. 0 is today. */
void machine_set_date(machine *m, time_t today);

/* Fails if the machine could not read all of its match records. */
int machine_check(machine *m, stk_error *err);

void machine_close(machine *m);

#endif
