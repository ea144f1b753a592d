/* stacker finesort: puts documents in order, or plans the passes for a real machine. */
#include "cli/sort_options.h"
#include "run/finesort.h"

enum { BY = 0x100, MEMORY, PLAN, POCKETS, ON_US };
enum { USUAL_MIB = 32, MOST_MIB = 2048 };

typedef struct arguments {
    finesort_options fine;
    feed_options feed;
    cli_run_options run;
    bool plan;
    unsigned pockets;
} arguments;

static void check(const arguments *args, const struct argp_state *state)
{
    if (!args->fine.sort.input_count)
        argp_error(state, "name at least one input");
    if (!args->fine.keys.count)
        argp_error(state, "name the fields with --by");
    if (!args->plan && !args->run.run.folder)
        argp_error(state, "name the run with -o");
}

static error_t parse(int key, char *arg, struct argp_state *state)
{
    arguments *args = state->input;
    stk_error err;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &args->run;
        state->child_inputs[1] = &args->feed;
        return 0;
    case BY:
        if (fine_keys_parse(&args->fine.keys, arg, &err) < 0)
            argp_error(state, "--by: %s", err.message);
        return 0;
    case MEMORY:
        args->fine.memory = cli_number(state, "--memory", arg, 1, MOST_MIB) << 20;
        return 0;
    case ON_US:
        args->fine.program.on_us = arg;
        return 0;
    case PLAN:
        args->plan = true;
        return 0;
    case POCKETS:
        args->plan = true;
        args->pockets =
            (unsigned)cli_number(state, "--pockets", arg, FINE_POCKETS_LEAST, FINE_POCKETS_MAX);
        return 0;
    case ARGP_KEY_ARGS:
        args->fine.sort.inputs = (const char *const *)state->argv + state->next;
        args->fine.sort.input_count = (size_t)(state->argc - state->next);
        return 0;
    case ARGP_KEY_END:
        check(args, state);
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

static const struct argp argp = {
    .options =
        (const struct argp_option[]){
            {"by", BY, "FIELD,...", 0,
             "routing, account, serial, amount, process_control, optional_field, epc or aux_on_us; "
             "add :desc for highest first",
             0},
            {"on-us", ON_US, "FILE.csv", 0, "Banks that print the serial in front of the account",
             0},
            {"memory", MEMORY, "MIB", 0, "Memory to sort in (default: 32)", 0},
            {"plan", PLAN, 0, 0,
             "Print the passes that a real machine needs, and write their programs to -o", 0},
            {"pockets", POCKETS, "N", 0,
             "That machine's pockets, with the reject pocket (default: 36)", 0},
            {0},
        },
    .parser = parse,
    .args_doc = "INPUT... --by FIELD -o RUN",
    .doc = "Put documents in order by their fields. Equal ones keep their order."
           "\vExamples:\n  stacker finesort 'run/pockets/On us.x9' --by account,serial -o ordered\n"
           "  stacker finesort lines.txt --by account --plan --pockets 18 -o passes",
    .children =
        (const struct argp_child[]){
            {&cli_run_argp, 0, "The run:", 1},
            {&cli_feed_argp, 0, "The inputs:", 2},
            {0},
        },
};

static int run(int argc, char **argv)
{
    arguments args = {.fine.memory = USUAL_MIB << 20, .pockets = FINE_POCKETS_MAX};
    cli_parse(&argp, argc, argv, 0, &args);
    job_share_options(&args.run.run, &args.feed, NULL);
    cli_progress progress = {0};
    sort_options *how = &args.fine.sort;
    how->run = args.run.run;
    how->progress = cli_show_documents;
    how->progress_context = &progress;

    stk_error err;
    feed *in;
    run_summary summary = {0};
    buf plan = {0};
    int status = feed_open(&in, how->inputs, how->input_count, &args.feed, &err);
    if (status == 0)
        status = args.plan ? finesort_plan(&plan, in, &args.fine, args.pockets, &err)
                           : finesort(&summary, in, &args.fine, &err);
    cli_progress_clear(&progress);
    if (status == 0 && !args.plan)
        cli_print_run(&args.run, &summary);
    fputs(buf_str(&plan), stdout);
    buf_free(&plan);
    summary_free(&summary);
    feed_close(in);
    return cli_finish(status, &err);
}

const cli_command cmd_finesort = {"finesort", "Put documents in order by their fields", run,
                                  CLI_SORTING};
