/* stacker host: the reference client of the host link. */
#include "base/escape.h"
#include "cli/sort_options.h"
#include "cli/tls_options.h"
#include "net/host/host_client.h"

enum { OVERWRITE = 0x100, MATCH, MATCH_POCKET, RUN_ID, ID, TIMEOUT, TLS, TOKEN };
enum { TIMEOUT_MAX = 86400 };

typedef struct arguments {
    host_job job;
    bool quiet;
} arguments;

static void take_operand(host_job *job, const struct argp_state *state, const char *arg)
{
    stk_error err;
    if (state->arg_num == 1)
        job->program = arg;
    else if (state->arg_num > 1)
        argp_error(state, "the inputs are in the sorter's hopper; see stacker serve --help");
    else if (net_address_parse(&job->line.address, arg, &err) < 0)
        argp_error(state, "%s", err.message);
}

static error_t parse_link(host_line_options *line, int key, const char *arg,
                          const struct argp_state *state)
{
    if (key == TIMEOUT)
        line->timeout = (unsigned)cli_number(state, "--timeout", arg, 1, TIMEOUT_MAX);
    else if (key == TOKEN)
        line->token_file = arg;
    else if (key != TLS && !cli_tls_option(&line->files, key, arg))
        return ARGP_ERR_UNKNOWN;
    line->tls |= key != TIMEOUT && key != TOKEN;
    return 0;
}

static error_t parse(int key, char *arg, struct argp_state *state)
{
    arguments *args = state->input;
    host_job *job = &args->job;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &job->loading;
        return 0;
    case 'o':
        if (!*arg || strcmp(arg, "-") == 0)
            argp_error(state, "-o: the records go in a file, so that a restart can add to it");
        job->output = arg;
        return 0;
    case OVERWRITE:
        job->overwrite = true;
        return 0;
    case 'q':
        args->quiet = true;
        return 0;
    case 'b':
        job->blocking = (unsigned)cli_number(state, "--blocking", arg, 1, HOST_BLOCKING_MAX);
        return 0;
    case MATCH:
        job->match = arg;
        return 0;
    case MATCH_POCKET:
        job->match_pocket = cli_match_pocket(state, arg);
        return 0;
    case RUN_ID:
        job->run_id = (int)cli_number(state, "--run-id", arg, 0, UINT16_MAX);
        return 0;
    case ID:
        job->id = arg;
        return 0;
    case ARGP_KEY_ARG:
        take_operand(job, state, arg);
        return 0;
    case ARGP_KEY_END:
        if (!job->program || !job->output)
            argp_error(state, "give the sorter's address, a program, and -o for the records");
        if (job->match_pocket && !job->match)
            argp_error(state, "--match-pocket needs --match");
        return 0;
    default:
        return parse_link(&job->line, key, arg, state);
    }
}

static const struct argp_option options[] = {
    {"output", 'o', "FILE", 0, "Where to save the read records", 0},
    {"overwrite", OVERWRITE, 0, 0, "Replace that file if it is there", 0},
    {"match", MATCH, "FILE", 0, "Match against an earlier run, or a file of its records", 0},
    {"match-pocket", MATCH_POCKET, "MP", 0, "Match against only what went to that pocket", 0},
    {"quiet", 'q', 0, 0, "Print no summary", 0},
    {0, 0, 0, 0, "The link:", 1},
    {"blocking", 'b', "N", 0, "Records in each response, from 1 to 127 (default: 127)", 0},
    {"run-id", RUN_ID, "N", 0, "The run ID for a restart (default: the IREC's, or any)", 0},
    {"id", ID, "TEXT", 0, "What the sorter's Run screen calls this host", 0},
    {"timeout", TIMEOUT, "SECONDS", 0,
     "How long to wait for a sorter that is not there or is busy (default: 10)", 0},
    {"token-file", TOKEN, "FILE", 0, "Give the token in this file", 0},
    {"tls", TLS, 0, 0, "Use TLS; each option below implies it", 0},
    {"tls-ca", CLI_TLS_CA, "FILE", 0, "Who signed the sorter's certificate (PEM)", 0},
    {"tls-cert", CLI_TLS_CERT, "FILE", 0, "Our own certificate, if the sorter asks for one", 0},
    {"tls-key", CLI_TLS_KEY, "FILE", 0, "Its key, if that is in another file", 0},
    {0},
};

static const struct argp argp = {
    .options = options,
    .parser = parse,
    .args_doc = "ADDR:PORT PROGRAM -o FILE",
    .doc = "Be the host of a sorter: load PROGRAM (a pattern, SCI source or an object file), run "
           "until the hopper is empty, and save the read records. If either side is killed, the "
           "same commands go on with no record lost or doubled."
           "\vExample:\n"
           "  stacker serve letter.x937 --listen 3890 &\n"
           "  stacker host 3890 pattern.csv -o records.bin",
    .children = (const struct argp_child[]){{&cli_pattern_argp, 0, "For a pattern:", 2}, {0}},
};

static void print_outcome(const host_outcome *outcome, const char *path)
{
    buf name = {0};
    escape_terminal(&name, path);
    printf("%s records of %zu bytes are in %s\n", count_text(outcome->records).s,
           outcome->record_size, buf_str(&name));
    if (outcome->recovered)
        printf("From the restart file: %s\n", count_text(outcome->recovered).s);
    if (outcome->pauses)
        printf("SCI pauses: %s\n", count_text(outcome->pauses).s);
    if (!outcome->records)
        printf("The sorter's hopper was empty.\n");
    buf_free(&name);
}

static int run(int argc, char **argv)
{
    cli_progress progress = {0};
    arguments args = {.job = {.line.timeout = HOST_DEFAULT_TIMEOUT,
                              .blocking = HOST_BLOCKING_MAX,
                              .run_id = -1,
                              .id = "stacker host",
                              .line.warnings = &cli_warner,
                              .progress = cli_show_documents,
                              .progress_context = &progress}};
    cli_parse(&argp, argc, argv, 0, &args);

    stk_error err;
    host_outcome outcome;
    int status = host_job_run(&outcome, &args.job, &err);
    cli_progress_clear(&progress);
    if (status == 0 && !args.quiet)
        print_outcome(&outcome, args.job.output);
    return cli_finish(status, &err);
}

const cli_command cmd_host = {"host", "Drive a sorter as its host, and save the records", run,
                              CLI_ONLINE};
