/* stacker bsc: sends and receives data sets as a 3741 does, over TCP. */
#include <signal.h>

#include "base/file.h"
#include "base/text.h"
#include "cli/cli.h"
#include "net/bsc/bsc_files.h"
#include "net/bsc/bsc_line.h"

enum { STEP_MS = 100, RETRIES_MAX = 1000, ID_FILE_MAX = 4096 };

enum {
    OPT_CONNECT = 256,
    OPT_LISTEN,
    OPT_ID,
    OPT_REMOTE_ID,
    OPT_CHECKED,
    OPT_ROLE,
    OPT_LEASED,
    OPT_TIMEOUT,
    OPT_RETRIES,
    OPT_CODE,
    OPT_RAW,
    OPT_ANY_LENGTH,
    OPT_FORCE,
    OPT_TRIM,
    OPT_TRANSPARENT,
    OPT_HEADERS,
    OPT_LENGTH,
    OPT_RECEIVE,
};

typedef struct request {
    bool sends;
    const char *connect, *listen;
    int role; /* -1 to go by who dials */
    char **operands;
    size_t operand_count;
    bsc_options session;
    bsc_outbox_options outbox;
    bsc_inbox_options inbox;
} request;

static const struct argp_option OPTIONS[] = {
    {NULL, 0, NULL, 0, "Sending:", 1},
    {"transparent", OPT_TRANSPARENT, NULL, 0, "Let records hold any bytes (modes P and D)", 0},
    {"headers", OPT_HEADERS, NULL, 0, "Send each data set's name in a heading", 0},
    {"length", OPT_LENGTH, "N", 0, "A file's record length (default: 80, or its longest line)", 0},
    {"receive", OPT_RECEIVE, "IMAGE", 0, "Then receive onto IMAGE, or with -o into a file", 0},
    /* `receive` has the rest. */
    {NULL, 0, NULL, 0, "Receiving:", 2},
    {"output", 'o', "FILE", 0, "Receive into FILE as lines, not onto a diskette", 0},
    {"force", OPT_FORCE, NULL, 0, "Replace FILE if it exists", 0},
    {"any-length", OPT_ANY_LENGTH, NULL, 0, "Take blocks of any length, and part lines at IRS", 0},
    {"trim", OPT_TRIM, NULL, 0, "Free the unused ends of the diskette's extents", 0},
    {NULL, 0, NULL, 0, "Files:", 3},
    {"raw", OPT_RAW, NULL, 0, "Files hold records as they travel, not text", 0},
    {"code", OPT_CODE, "PAGE", 0, "The code page of text: 037 (default), 500, 1047 or 1140", 0},
    {NULL, 0, NULL, 0, "The line:", 4},
    {"connect", OPT_CONNECT, "HOST:PORT", 0, "Call the far end", 0},
    {"listen", OPT_LISTEN, "ADDR:PORT", 0, "Wait for its call; port 0 takes any free one", 0},
    {"checked", OPT_CHECKED, NULL, 0, "The line carries SYNs and CRCs (Hercules' does not)", 0},
    {"id", OPT_ID, "ID", 0, "Our terminal ID; a 3741's is v and three characters", 0},
    {"remote-id", OPT_REMOTE_ID, "ID", 0, "The ID that the far end must give; @FILE reads either",
     0},
    {"role", OPT_ROLE, "ROLE", 0, "primary or secondary, if both bid (default: the caller wins)",
     0},
    {"leased", OPT_LEASED, NULL, 0, "Wait for a bid, or its answer, for ever", 0},
    {"timeout", OPT_TIMEOUT, "SECONDS", 0, "How long to wait for a reply (default 3)", 0},
    {"retries", OPT_RETRIES, "N", 0, "In place of the limits of 4 NAKs, 7 time-outs, 15 bids", 0},
    {0},
};

enum { SENDING_OPTIONS = 5 };

static bsc_id parse_id(const char *option, const char *arg, const struct argp_state *state)
{
    buf file = {0}, text = {0}, bytes = {0};
    stk_error err;
    if (*arg != '@')
        buf_puts(&text, arg);
    else if (file_read(&file, arg + 1, ID_FILE_MAX, &err) < 0 ||
             text_decode(&text, arg + 1, file.data, file.len, &err) < 0)
        exit(cli_finish(err.status, &err));
    char *line = buf_str(&text);
    line[strcspn(line, "\n")] = '\0';
    line = text_trim(line);

    bsc_id id = {0};
    bool good = ebcdic_from_utf8(&bytes, ebcdic_037(), line, strlen(line)) == 0 && bytes.len &&
                bytes.len <= BSC_ID_MAX && bsc_find_control(bytes.data, bytes.len) == bytes.len;
    if (good)
        memcpy(id.bytes, bytes.data, id.length = bytes.len);
    buf_free(&file);
    buf_free(&text);
    buf_free(&bytes);
    if (!good)
        argp_error(state, "%s: expected 1 to %d printable characters", option, BSC_ID_MAX);
    return id;
}

static unsigned parse_timeout(const char *arg, const struct argp_state *state)
{
    unsigned ms = 0;
    const char *why = bsc_timeout_parse(&ms, arg);
    if (why)
        argp_error(state, "--timeout: found \"%s\", %s", arg, why);
    return ms;
}

static error_t parse_line_option(int key, const char *arg, const struct argp_state *state)
{
    request *r = state->input;
    if (key == OPT_CONNECT)
        r->connect = arg;
    else if (key == OPT_LISTEN)
        r->listen = arg;
    else if (key == OPT_CHECKED)
        r->session.checked = true;
    else if (key == OPT_ID)
        r->session.id = parse_id("--id", arg, state);
    else if (key == OPT_REMOTE_ID)
        r->session.remote_id = parse_id("--remote-id", arg, state);
    else if (key == OPT_ROLE)
        r->role = cli_choice(state, "--role", arg, "primary|secondary");
    else if (key == OPT_LEASED)
        r->session.leased = true;
    else if (key == OPT_TIMEOUT)
        r->session.timeout_ms = parse_timeout(arg, state);
    else if (key == OPT_RETRIES)
        r->session.retries = (unsigned)cli_number(state, "--retries", arg, 1, RETRIES_MAX);
    else
        return ARGP_ERR_UNKNOWN;
    return 0;
}

static void finish_parsing(request *r, const struct argp_state *state)
{
    if (!r->connect == !r->listen)
        argp_error(state, "give one of --connect and --listen");
    if (r->sends && !r->operand_count)
        argp_error(state, "name a diskette image or a file to send");
    if (!r->sends && r->operand_count + (r->inbox.file != NULL) != 1)
        argp_error(state, "name one diskette image to receive onto, or give -o FILE");
    if (!r->sends && r->operand_count)
        r->inbox.image = r->operands[0];
    if (r->inbox.image && r->inbox.file)
        argp_error(state, "give only one of --receive and -o");

    static const bsc_mode sending[2][2] = {{BSC_MODE_TRANSMIT, BSC_MODE_TRANSMIT_RECEIVE},
                                           {BSC_MODE_TRANSPARENT, BSC_MODE_TRANSPARENT_RECEIVE}};
    r->session.mode = r->sends ? sending[r->outbox.transparent][r->inbox.image || r->inbox.file]
                               : BSC_MODE_RECEIVE;
    r->session.secondary = r->role < 0 ? r->listen != NULL : r->role;
}

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
    static const int pages[] = {37, 37, 500, 1047, 1140};
    request *r = state->input;
    if (key == OPT_TRANSPARENT)
        r->outbox.transparent = true;
    else if (key == OPT_HEADERS)
        r->outbox.headings = true;
    else if (key == OPT_LENGTH)
        r->outbox.length = cli_number(state, "--length", arg, 1, BSC_TEXT_MAX);
    else if (key == OPT_RECEIVE)
        r->inbox.image = arg;
    else if (key == 'o')
        r->inbox.file = arg;
    else if (key == OPT_FORCE)
        r->inbox.overwrite = true;
    else if (key == OPT_ANY_LENGTH)
        r->inbox.any_length = true;
    else if (key == OPT_TRIM)
        r->inbox.trim = true;
    else if (key == OPT_RAW)
        r->outbox.raw = r->inbox.raw = true;
    else if (key == OPT_CODE)
        r->outbox.page = r->inbox.page =
            ebcdic_page(pages[cli_choice(state, "--code", arg, "37|037|500|1047|1140")]);
    else if (key == ARGP_KEY_ARGS) {
        r->operands = state->argv + state->next;
        r->operand_count = (size_t)(state->argc - state->next);
    } else if (key == ARGP_KEY_END)
        finish_parsing(r, state);
    else
        return parse_line_option(key, arg, state);
    return 0;
}

/* ---- The call ---- */

/* The operator's keys are signals: blocked, and collected between steps of the line. */
static void take_signals(bsc_session *session, const sigset_t *signals, bool *held)
{
    for (int signal; (signal = sigtimedwait(signals, NULL, &(struct timespec){0})) > 0;) {
        if (signal == SIGUSR1)
            bsc_session_hold(session, *held = !*held);
        else if (signal == SIGUSR2)
            bsc_session_interrupt(session);
        else
            bsc_session_reset(session);
    }
}

static void attend(bsc_line *line, bsc_session *session, const sigset_t *signals)
{
    const bsc_status *status = bsc_session_status(session);
    cli_progress progress = {0};
    bool held = false;
    /* A caller who never got as far as a bid does not use up a listener. */
    do {
        take_signals(session, signals, &held);
        if (status->in_call)
            cli_progress_show(&progress, "%s: %zu records sent, %zu received", status->mode,
                              status->records_sent, status->records_received);
    } while (bsc_line_step(line, STEP_MS) && (status->in_call || !status->contact));
    cli_progress_clear(&progress);
}

static void print_count(const char *verb, size_t records, size_t sets)
{
    fprintf(stderr, " %s %zu record%s and %zu whole data set%s;", verb, records,
            records == 1 ? "" : "s", sets, sets == 1 ? "" : "s");
}

static int conclude(const request *r, const bsc_status *status, const bsc_line *line,
                    stk_error *err)
{
    const char *address = bsc_line_address(line);
    if (status->contact) {
        fprintf(stderr, "stacker: %s:", status->mode);
        if (r->sends)
            print_count("sent", status->records_sent, status->sets_sent);
        if (r->inbox.image || r->inbox.file)
            print_count("received", status->records_received, status->sets_received);
        fprintf(stderr, " %zu repeated\n", status->repeats);
    }
    if (status->complete)
        return 0;
    if (status->remote_error)
        return error_in_file(err, address, "error %c: %s, with its error %c: %s", status->error,
                             bsc_code_text(status->error), status->remote_error,
                             bsc_code_text(status->remote_error));
    if (status->error)
        return error_in_file(err, address, "error %c: %s", status->error,
                             bsc_code_text(status->error));
    if (bsc_line_fault(line))
        return error_in_file(err, address, "%s", bsc_line_fault(line));
    return error_in_file(err, address, "the far end hung up without sending anything");
}

static int call(const request *r, const bsc_outbox *outbox, stk_error *err)
{
    static const int keys[] = {SIGINT, SIGTERM, SIGUSR1, SIGUSR2};
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        sigaddset(&signals, keys[i]);
    sigprocmask(SIG_BLOCK, &signals, NULL);

    bsc_session *session = bsc_session_new(&r->session);
    bsc_line *line;
    int status = r->listen ? bsc_line_listen(&line, session, r->listen, err)
                           : bsc_line_dial(&line, session, r->connect, err);
    if (status >= 0) {
        if (r->listen)
            fprintf(stderr, "stacker: listening on %s\n", bsc_line_address(line));
        attend(line, session, &signals);
        status = conclude(r, bsc_session_status(session), line, err);
    }
    if (bsc_session_status(session)->error == BSC_TRANSPARENCY_CHECK) {
        cli_finish(status, err);
        status = bsc_outbox_blame(outbox, err);
    }
    bsc_line_close(line);
    bsc_session_free(session);
    return status;
}

static int transfer(int argc, char **argv, const struct argp *argp, bool sends)
{
    request r = {
        .sends = sends,
        .role = -1,
        .outbox = {.page = ebcdic_037(), .warner = &cli_warner},
        .inbox = {.page = ebcdic_037(), .warner = &cli_warner},
    };
    cli_parse(argp, argc, argv, 0, &r);

    stk_error err, keeping;
    bsc_outbox *outbox = NULL;
    bsc_inbox *inbox = NULL;
    int status = sends ? bsc_outbox_open(&outbox, r.operands, r.operand_count, &r.outbox, &err) : 0;
    if (status >= 0 && (r.inbox.image || r.inbox.file))
        status = bsc_inbox_open(&inbox, &r.inbox, &err);
    if (outbox)
        r.session.source = bsc_outbox_source(outbox);
    if (inbox)
        r.session.sink = bsc_inbox_sink(inbox);
    if (status >= 0)
        status = call(&r, outbox, &err);
    bsc_outbox_close(outbox);
    int exit_status = cli_finish(status, &err);
    return cli_finish(bsc_inbox_close(inbox, &keeping), &keeping) ? EXIT_FAULT : exit_status;
}

static int run_send(int argc, char **argv)
{
    static const struct argp argp = {
        OPTIONS, parse_option, "IMAGE [NAME...]\nFILE...",
        .doc = "Sends a diskette's data sets, or files of text as one data set each."
               "\vExample:\n  stacker bsc send batch.imd REJECTS --connect localhost:3741"};
    return transfer(argc, argv, &argp, true);
}

static int run_receive(int argc, char **argv)
{
    static const struct argp argp = {
        OPTIONS + SENDING_OPTIONS, parse_option, "IMAGE\n-o FILE",
        .doc = "Adds the data sets of one call to a diskette, which is made if need be."
               "\vExample:\n  stacker bsc receive inbox.imd --listen localhost:3741"};
    return transfer(argc, argv, &argp, false);
}

static int run(int argc, char **argv)
{
    static const cli_command verbs[] = {
        {"send", "send data sets, and perhaps then receive some", .run = run_send},
        {"receive", "receive data sets", .run = run_receive},
    };
    return cli_dispatch(argc, argv, verbs, COUNT_OF(verbs),
                        "Moves data sets over a binary synchronous line on TCP, as a 3741 does."
                        "\vExample:\n"
                        "  stacker bsc receive inbox.imd --listen localhost:3741 &\n"
                        "  stacker bsc send batch.imd --headers --connect localhost:3741");
}

const cli_command cmd_bsc = {"bsc", "Send and receive data sets over a BSC line", run, CLI_KEYING};
