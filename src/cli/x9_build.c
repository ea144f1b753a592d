/* stacker x9 build. */
#include <unistd.h>

#include "base/atomic.h"
#include "cli/x9_verbs.h"
#include "run/x9/x9_build.h"

enum {
    KEY_OVERWRITE = 256,
    KEY_ENCODING,
    KEY_FRAMING,
    KEY_RECOMPUTE,
    KEY_KEEP_CONTROLS,
    KEY_ORIGIN,
    KEY_ORIGIN_NAME,
    KEY_DESTINATION,
    KEY_DESTINATION_NAME,
    KEY_DATE,
    KEY_FILE_NUMBER,
    KEY_BUNDLE_SIZE,
    KEY_COUNT_CREDITS,
    KEY_AMOUNTS,
    KEY_TEST,
    KEY_NO_CHECK_DIGIT,
};

enum { MAX_FILE_NUMBER = 99999 };

typedef struct building {
    const char *const *inputs;
    size_t count;
    const char *output;
    atomic_mode mode;
    x9_build_options options;
    char origin[ROUTING_DIGITS + 1], destination[ROUTING_DIGITS + 1], date[sizeof "YYYYMMDD"];
    sink file;
    uint64_t written;
    cli_progress progress;
} building;

/* Some banks know a customer by a number of their own, which has no check digit. */
static const char *parse_origin(char *nine, const struct argp_state *state, const char *text)
{
    const char *fault = routing_parse(nine, text);
    if (fault)
        argp_error(state, "--origin: found \"%s\": %s", text, fault);
    return nine;
}

static error_t parse_header_option(int key, const char *text, const struct argp_state *state)
{
    building *b = state->input;
    x9_writer_options *writer = &b->options.writer;
    switch (key) {
    case KEY_ORIGIN:
        writer->origin = parse_origin(b->origin, state, text);
        return 0;
    case KEY_DESTINATION:
        writer->destination = cli_routing(b->destination, state, "--destination", text);
        return 0;
    case KEY_ORIGIN_NAME:
        writer->origin_name = text;
        return 0;
    case KEY_DESTINATION_NAME:
        writer->destination_name = text;
        return 0;
    case KEY_DATE:
        writer->business_date = cli_date(b->date, state, text);
        return 0;
    case KEY_FILE_NUMBER:
        writer->file_number =
            (unsigned)cli_number(state, "--file-number", text, 0, MAX_FILE_NUMBER);
        return 0;
    case KEY_BUNDLE_SIZE:
        writer->bundle_limit = (unsigned)cli_number(state, "--bundle-size", text, 1, X9_MAX_BUNDLE);
        return 0;
    case KEY_COUNT_CREDITS:
        writer->count_credits = true;
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

static void check_options(const building *b, const struct argp_state *state)
{
    if (b->count == 0)
        argp_error(state, "expected an INPUT");
    if (!b->output || (strcmp(b->output, "-") == 0 && isatty(STDOUT_FILENO)))
        argp_error(state, "expected -o FILE");
}

static error_t parse_option(int key, char *text, struct argp_state *state)
{
    building *b = state->input;
    x9_build_options *options = &b->options;
    switch (key) {
    case 'o':
        b->output = text;
        return 0;
    case KEY_OVERWRITE:
        b->mode = ATOMIC_REPLACE;
        return 0;
    case KEY_ENCODING:
        cli_choice(state, "--encoding", text, "ebcdic|ascii");
        options->writer.form.encoding = x9_encoding_named(text);
        return 0;
    case KEY_FRAMING:
        cli_choice(state, "--framing", text, "big-endian|little-endian|rdw|lf|crlf|none");
        options->writer.form.framing = x9_framing_named(text);
        return 0;
    case KEY_RECOMPUTE:
    case KEY_KEEP_CONTROLS:
        options->controls = key == KEY_RECOMPUTE ? X9_CONTROLS_RECOMPUTED : X9_CONTROLS_KEPT;
        return 0;
    case KEY_AMOUNTS:
        options->amounts = text;
        return 0;
    case KEY_TEST:
        options->test = true;
        return 0;
    case KEY_NO_CHECK_DIGIT:
        options->any_check_digit = true;
        return 0;
    case 'j':
        options->jobs = (unsigned)cli_number(state, "--jobs", text, 1, CLI_JOBS_MAX);
        return 0;
    case ARGP_KEY_ARGS:
        b->inputs = (const char *const *)state->argv + state->next;
        b->count = (size_t)(state->argc - state->next);
        return 0;
    case ARGP_KEY_END:
        check_options(b, state);
        return 0;
    default:
        return parse_header_option(key, text, state);
    }
}

static int write_with_progress(void *context, const void *data, size_t len, stk_error *err)
{
    building *b = context;
    b->written += len;
    if (len > X9_VIEW_DATA_SIZE)
        cli_progress_show(&b->progress, "Building: %s MB", count_text(b->written / 1000000).s);
    return sink_write(&b->file, data, len, err);
}

static int build(building *b, stk_error *err)
{
    atomic_file *file;
    int status = atomic_open(&file, b->output, b->mode, err);
    if (status == STK_EEXISTS)
        return error_in_file(err, b->output, "it exists already; --overwrite replaces it");
    TRY(status);
    b->file = atomic_sink(file);
    x9_totals totals;
    status =
        x9_build(&totals, &(sink){write_with_progress, b}, b->inputs, b->count, &b->options, err);
    status = atomic_close(file, status, err);
    cli_progress_clear(&b->progress);
    if (status >= 0)
        cli_x9_report(strcmp(b->output, "-") == 0 ? "standard output" : b->output, &totals);
    return status;
}

int cli_x9_build(int argc, char **argv)
{
    static const struct argp_option options[] = {
        {"output", 'o', "FILE", 0, "Where to write; - is standard output", 1},
        {"overwrite", KEY_OVERWRITE, NULL, 0, "Replace FILE if it exists", 1},
        {"force", 0, NULL, OPTION_ALIAS, NULL, 1},
        {"encoding", KEY_ENCODING, "NAME", 0, "ebcdic or ascii (as the first input)", 1},
        {"framing", KEY_FRAMING, "NAME", 0, "big-endian, little-endian, rdw, lf, crlf or none", 1},
        {"recompute", KEY_RECOMPUTE, NULL, 0, "Mend the controls even of an unchanged export", 1},
        {"keep-controls", KEY_KEEP_CONTROLS, NULL, 0, "Leave wrong controls as they are", 1},
        {NULL, 0, NULL, 0, "Any of these puts the items under new headers:", 2},
        {"origin", KEY_ORIGIN, "ROUTING", 0, "The sender; new items need it", 2},
        {"destination", KEY_DESTINATION, "ROUTING", 0, "The receiver; new items need it", 2},
        {"origin-name", KEY_ORIGIN_NAME, "NAME", 0, "The sender's name", 2},
        {"destination-name", KEY_DESTINATION_NAME, "NAME", 0, "The receiver's name", 2},
        {"date", KEY_DATE, "YYYY-MM-DD", 0, "The business date (for new items, today)", 2},
        {"bundle-size", KEY_BUNDLE_SIZE, "N", 0, "Items in a bundle at most (300)", 2},
        {NULL, 0, NULL, 0, "For new headers:", 3},
        {"file-number", KEY_FILE_NUMBER, "N", 0, "Tells one day's files apart, in their IDs (0)",
         3},
        {"count-credits", KEY_COUNT_CREDITS, NULL, 0, "Put credits in the control totals", 3},
        {NULL, 0, NULL, 0, "For new items:", 4},
        {"amounts", KEY_AMOUNTS, "FILE.csv", 0, "The images' amounts, in columns image, amount", 4},
        {"test", KEY_TEST, NULL, 0, "Mark the file as a test", 4},
        {"no-check-digit", KEY_NO_CHECK_DIGIT, NULL, 0, "Allow any routing check digit", 4},
        {"jobs", 'j', "N", 0, "Threads that read images (one a processor)", 4},
        {0},
    };
    static const struct argp argp = {
        .options = options,
        .parser = parse_option,
        .args_doc = "INPUT... -o FILE",
        .doc = "Makes one X9 file with controls that balance. An INPUT is an X9 file, an exported "
               "folder, a CSV of cheques (columns front, back, amount, and perhaps code_line, or "
               "routing, account and serial), an image or a folder of images."
               "\vExamples:\n"
               "  stacker x9 build scans --amounts amounts.csv -o deposit.x937 \\\n"
               "      --origin 121042882 --destination 231380104\n"
               "  stacker x9 build monday.x937 tuesday.x937 --encoding ebcdic -o both.x937"};
    building b = {.mode = ATOMIC_NEW, .options.writer.warner = &cli_warner};
    localtime_r(&(time_t){cli_creation_time()}, &b.options.writer.created);
    cli_parse(&argp, argc, argv, 0, &b);
    stk_error err;
    return cli_finish(build(&b, &err), &err);
}
