/* stacker merge: joins runs into one. */
#include "base/cpu.h"
#include "cli/sort_options.h"
#include "run/cluster/merge.h"

enum { OVERWRITE = 0x100 };

typedef struct arguments {
    const char *const *runs;
    size_t count;
    cli_run_options out;
} arguments;

static error_t parse(int key, char *arg, struct argp_state *state)
{
    arguments *args = state->input;
    if (key == 'o') {
        args->out.run.folder = arg;
    } else if (key == 'q') {
        args->out.quiet = true;
    } else if (key == OVERWRITE) {
        args->out.run.overwrite = true;
    } else if (key == ARGP_KEY_ARGS) {
        args->runs = (const char *const *)state->argv + state->next;
        args->count = (size_t)(state->argc - state->next);
    } else if (key == ARGP_KEY_END &&
               !(args->count && args->out.run.folder && *args->out.run.folder)) {
        argp_error(state, "name the runs to join, and the new one with -o");
    } else {
        return ARGP_ERR_UNKNOWN;
    }
    return 0;
}

static const struct argp argp = {
    .options =
        (const struct argp_option[]){
            {"output", 'o', "RUN", 0, "The folder to make", 0},
            {"overwrite", OVERWRITE, 0, 0, "Replace a run that is there", 0},
            {"force", 0, 0, OPTION_ALIAS, 0, 0},
            {"quiet", 'q', 0, 0, "Print no summary", 0},
            {0},
        },
    .parser = parse,
    .args_doc = "RUN... -o RUN",
    .doc = "Join runs of one program into one balanced run, with one file for each destination."
           "\vExample:\n  stacker merge morning afternoon -o day",
};

static int run(int argc, char **argv)
{
    arguments args = {
        .out.run = {.warnings = &cli_warner, .jobs = cpu_count(), .created = cli_creation_time()}};
    cli_parse(&argp, argc, argv, 0, &args);
    stk_error err;
    run_summary summary = {0};
    int status = merge_runs(&summary, args.runs, args.count, &args.out.run, &err);
    if (status == 0)
        cli_print_run(&args.out, &summary);
    summary_free(&summary);
    return cli_finish(status, &err);
}

const cli_command cmd_merge = {"merge", "Join runs into one", run, CLI_SORTING};
