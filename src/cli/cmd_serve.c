/* stacker serve: the sorter that stays up. */
#include "cli/serve_console.h"
#include "cli/sort_options.h"
#include "cli/tls_options.h"
#include "net/host/host_server.h"
#include "net/host/online_loop.h"

enum { RUNS = 0x100, RESTART, ATTENDED, SPEED, SEPARATOR, PATIENCE, TOKEN };
enum { SPEED_MAX = 1000000000, PATIENCE_MAX = 86400 };

typedef struct arguments {
    online_options sorter;
    online_batch inputs;
    cli_run_options run;
    host_server_options link;
    serve_console desk;
} arguments;

static void check(arguments *args, const struct argp_state *state)
{
    stk_error err;
    for (size_t i = 0; i < args->inputs.count; i++)
        if (strcmp(args->inputs.paths[i], "-") == 0)
            argp_error(state, "the hopper takes files and folders, and not standard input");
    if (args->sorter.machine.match)
        argp_error(state, "--match: the host gives the match records; see stacker host --help");
    if (args->sorter.has_host && host_server_check(&args->link, &err) < 0)
        argp_error(state, "%s", err.message);
    if (!args->sorter.has_host && !args->desk.options.address && !args->desk.options.hopper)
        argp_error(state, "give --listen for a host, --console for an operator, or --hopper");
    if (!args->sorter.has_host && args->link.tls.authority)
        argp_error(state, "--tls-ca admits hosts, and needs --listen; a token guards the console");
    if (args->link.tls.key && !args->link.tls.certificate)
        argp_error(state, "--tls-key needs --tls-cert");
    serve_console_share(&args->desk, state, &args->sorter, args->link.token_file, &args->link.tls);
}

static error_t parse(int key, char *arg, struct argp_state *state)
{
    arguments *args = state->input;
    stk_error err;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &args->run;
        state->child_inputs[1] = &args->sorter.feed;
        state->child_inputs[2] = &args->sorter.machine;
        state->child_inputs[3] = &args->desk;
        return 0;
    case 'l':
        args->sorter.has_host = true;
        if (net_address_parse(&args->link.address, arg, &err) < 0)
            argp_error(state, "--listen: %s", err.message);
        return 0;
    case 'p':
        args->sorter.program = arg;
        return 0;
    case RUNS:
        args->sorter.runs = arg;
        return 0;
    case RESTART:
        args->sorter.restart = arg;
        return 0;
    case ATTENDED:
        args->sorter.attended = true;
        return 0;
    case SPEED:
        args->sorter.per_minute = cli_number(state, "--speed", arg, 0, SPEED_MAX);
        return 0;
    case SEPARATOR:
        args->run.run.settings.separator = cli_separator(state, arg);
        return 0;
    case PATIENCE:
        args->link.patience = (unsigned)cli_number(state, "--patience", arg, 0, PATIENCE_MAX);
        return 0;
    case TOKEN:
        args->link.token_file = arg;
        return 0;
    case ARGP_KEY_ARGS:
        args->inputs.paths = (const char *const *)state->argv + state->next;
        args->inputs.count = (size_t)(state->argc - state->next);
        return 0;
    case ARGP_KEY_END:
        check(args, state);
        return 0;
    default:
        return cli_tls_option(&args->link.tls, key, arg) ? 0 : ARGP_ERR_UNKNOWN;
    }
}

static const struct argp_option options[] = {
    {0, 0, 0, 0, "The sorter:", 1},
    {"program", 'p', "FILE", 0, "The program to sort with offline", 0},
    {"runs", RUNS, "DIR", 0, "Where the runs are written (default: runs)", 0},
    {"attended", ATTENDED, 0, 0, "Wait for the operator's Start key after every stop", 0},
    {"speed", SPEED, "N", 0, "Feed at most N documents a minute", 0},
    {"separator", SEPARATOR, "LINE", 0, "The code line of the merge documents", 0},
    {0, 0, 0, 0, "The host link:", 2},
    {"listen", 'l', "ADDR:PORT", 0,
     "Where a host connects. A bare port is on loopback, and port 0 is any that is free", 0},
    {"restart", RESTART, "FILE", 0, "The restart file (default: restart.dat with the runs)", 0},
    {"patience", PATIENCE, "SECONDS", 0,
     "How long an idle host keeps the sorter from another (default: 60)", 0},
    {"token-file", TOKEN, "FILE", 0, "Admit only hosts and operators that give this token", 0},
    {"tls-cert", CLI_TLS_CERT, "FILE", 0,
     "Use TLS here and for the console, with this certificate (PEM)", 0},
    {"tls-key", CLI_TLS_KEY, "FILE", 0, "Its key, if that is in another file", 0},
    {"tls-ca", CLI_TLS_CA, "FILE", 0, "Admit only hosts with a certificate signed by this", 0},
    {0},
};

static const struct argp argp = {
    .options = options,
    .parser = parse,
    .args_doc = "[INPUT...] [--listen ADDR:PORT] [--console ADDR:PORT]",
    .doc = "Keep a sorter up, with the inputs in its hopper, until Ctrl-C. With --listen it starts "
           "online, and a host loads its program and starts it."
           "\vExample:\n"
           "  stacker serve letter.x937 --listen 3890 &\n"
           "  stacker host 3890 pattern.csv -o records.bin\n"
           "  stacker serve --program pattern.csv --hopper in --console 8390",
    .children =
        (const struct argp_child[]){
            {&cli_writing_argp, 0, "The runs:", 4},
            {&cli_feed_argp, 0, "The inputs:", 5},
            {&cli_machine_argp, 0, "The program and the machine:", 6},
            {&serve_console_argp, 0, "The console and the hopper folder:", 3},
            {0},
        },
};

static void show_message(void *context, char severity, const char *text)
{
    const arguments *args = context;
    buf line = {0};
    online_log_text(&line, text);
    if (severity != 'I' || !args->run.quiet)
        fprintf(stderr, "stacker: %s%s\n",
                severity == 'I'   ? ""
                : severity == 'W' ? "warning: "
                                  : "error: ",
                buf_str(&line));
    buf_free(&line);
}

static int serve(arguments *args, online *sorter, stk_error *err)
{
    uv_loop_t loop;
    online_loop driver;
    host_server *link = NULL;
    console *desk = NULL;
    int status = 0;
    uv_loop_init(&loop);
    online_loop_open(&driver, &loop, sorter);
    if (args->sorter.has_host)
        status = host_server_open(&link, &loop, sorter, &args->link, err);
    if (status == 0)
        status = console_open(&desk, &loop, sorter, &args->desk.options, err);
    if (status == 0 && link)
        printf("Listening for a host on %s\n", net_address_text(&args->link.address).s);
    if (status == 0 && console_link(desk))
        printf("Console: %s\n", console_link(desk));
    fflush(stdout);
    if (status == 0)
        uv_run(&loop, UV_RUN_DEFAULT);
    console_close(desk);
    host_server_close(link);
    online_loop_close(&driver);
    net_loop_finish(&loop);
    host_server_free(link);
    online_close(sorter);
    console_free(desk);
    return status;
}

static int run(int argc, char **argv)
{
    arguments args = {
        .sorter.runs = "runs", .inputs.recurs = true, .link.patience = HOST_DEFAULT_PATIENCE};
    cli_parse(&argp, argc, argv, 0, &args);
    job_share_options(&args.run.run, &args.sorter.feed, &args.sorter.machine);
    char *restart = path_join(args.sorter.runs, "restart.dat");
    args.sorter.run = args.run.run;
    args.sorter.restart = args.sorter.restart ? args.sorter.restart : restart;
    args.sorter.observer = (online_observer){.context = &args, .message = show_message};
    args.sorter.inputs = &args.inputs;

    stk_error err;
    online *sorter;
    int status = online_open(&sorter, &args.sorter, &err);
    if (status == 0)
        status = serve(&args, sorter, &err);
    free(restart);
    return cli_finish(status, &err);
}

const cli_command cmd_serve = {"serve", "Keep a sorter up for a host or an operator", run,
                               CLI_ONLINE};
