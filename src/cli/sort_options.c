/* Options for patterns, the machine, the inputs and the run. */
#include "cli/sort_options.h"

#include "base/cpu.h"
#include "base/escape.h"
#include "formats/x9/writer.h"
#include "run/store/stored.h"

enum {
    ON_US = 0x1000,
    NO_CHECK_DIGIT,
    PROFILE,
    MACHINE,
    LIBRARIES,
    ENDORSEMENT,
    ENDORSE_DATE,
    OPERATOR,
    SWITCHES,
    MATCH,
    MATCH_POCKET,
    SYMBOLS,
    ACCEPT_UNBALANCED,
    DATA_SET,
    AMOUNTS,
    VERIFY_IMAGES,
    OVERWRITE,
    NO_SYNC,
    ENCODING,
    FRAMING,
    BUNDLE_SIZE,
    ORIGIN,
    ORIGIN_NAME,
    ENDORSE,
    STAMP_IMAGES,
    DATE,
};

static error_t parse_pattern(int key, char *arg, struct argp_state *state)
{
    program_options *options = state->input;
    if (key == ARGP_KEY_INIT) {
        options->diagnostics = stderr;
        options->warnings = &cli_warner;
    } else if (key == ON_US) {
        options->on_us = arg;
    } else if (key == NO_CHECK_DIGIT) {
        options->no_check_digit = true;
    } else {
        return ARGP_ERR_UNKNOWN;
    }
    return 0;
}

const struct argp cli_pattern_argp = {
    .options =
        (const struct argp_option[]){
            {"on-us", ON_US, "FILE.csv", 0, "Banks that print the serial in front of the account",
             0},
            {"no-check-digit", NO_CHECK_DIGIT, 0, 0, "Do not test routing check digits", 0},
            {0},
        },
    .parser = parse_pattern,
};

static uint8_t parse_switches(const struct argp_state *state, const char *arg)
{
    size_t len = strlen(arg);
    if (len < 1 || len > 2 || strspn(arg, "0123456789ABCDEFabcdef") != len)
        argp_error(state, "--switches: found \"%s\", expected two hexadecimal digits", arg);
    return (uint8_t)strtoul(arg, NULL, 16);
}

static error_t parse_machine(int key, char *arg, struct argp_state *state)
{
    machine_options *options = state->input;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = &options->program;
        return 0;
    case PROFILE:
        options->profile = arg;
        return 0;
    case MACHINE:
        options->machine_profile = arg;
        return 0;
    case LIBRARIES:
        options->libraries = arg;
        return 0;
    case ENDORSEMENT:
        options->endorsement = arg;
        return 0;
    case ENDORSE_DATE:
        options->endorse_date = arg;
        return 0;
    case OPERATOR:
        options->operator_data = arg;
        return 0;
    case SWITCHES:
        options->switches = parse_switches(state, arg);
        return 0;
    case MATCH:
        options->match = arg;
        return 0;
    case MATCH_POCKET:
        options->match_pocket = cli_match_pocket(state, arg);
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

const struct argp cli_machine_argp = {
    .options =
        (const struct argp_option[]){
            {"profile", PROFILE, "FILE.RPR", 0, "The Run Profile", 0},
            {"machine", MACHINE, "FILE", 0, "The Machine Profile", 0},
            {"libraries", LIBRARIES, "FOLDER", 0, "Load USERDLL libraries from here, and only here",
             0},
            {"endorsement", ENDORSEMENT, "FILE.PED", 0, "The text that the endorser prints", 0},
            {"endorse-date", ENDORSE_DATE, "TEXT", 0, "The date in that text (default: MM/DD/YY)",
             0},
            {"operator", OPERATOR, "TEXT", 0, "Run the SPSOPER routines with this text first", 0},
            {"switches", SWITCHES, "HH", 0, "The program switches, in hexadecimal", 0},
            {"match", MATCH, "FILE", 0, "Match against an earlier run, or its records.bin", 0},
            {"match-pocket", MATCH_POCKET, "MP", 0, "Match against only what went to that pocket",
             0},
            {0},
        },
    .parser = parse_machine,
    .children = (const struct argp_child[]){{&cli_pattern_argp, 0, NULL, 0}, {0}},
};

static const spelling *parse_symbols(const struct argp_state *state, const char *arg)
{
    const spelling *found = spelling_named(arg);
    if (!found) {
        char names[128];
        buf list = {0};
        spelling_list(&list);
        snprintf(names, sizeof names, "%s", buf_str(&list));
        buf_free(&list);
        argp_error(state, "--symbols: found \"%s\", expected one of %s", arg, names);
    }
    return found;
}

static error_t parse_feed(int key, char *arg, struct argp_state *state)
{
    feed_options *options = state->input;
    switch (key) {
    case ARGP_KEY_INIT:
        options->warnings = &cli_warner;
        return 0;
    case SYMBOLS:
        options->symbols = parse_symbols(state, arg);
        return 0;
    case ACCEPT_UNBALANCED:
        options->accept_unbalanced = true;
        return 0;
    case DATA_SET:
        options->data_set = arg;
        return 0;
    case AMOUNTS:
        options->amounts = arg;
        return 0;
    case VERIFY_IMAGES:
        options->verify_images = true;
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

const struct argp cli_feed_argp = {
    .options =
        (const struct argp_option[]){
            {"symbols", SYMBOLS, "NAME", 0,
             "How code lines spell the symbols: tuad, ranger, font, morovia, panini, pos or "
             "unicode",
             0},
            {"accept-unbalanced", ACCEPT_UNBALANCED, 0, 0,
             "Sort an X9 file whose control amounts disagree with its items", 0},
            {"data-set", DATA_SET, "NAME", 0, "The data set to take from a diskette", 0},
            {"amounts", AMOUNTS, "FILE.csv", 0, "Amounts for images whose code lines have none", 0},
            {"verify-images", VERIFY_IMAGES, 0, 0,
             "Reject an X9 item whose image disagrees with its record", 0},
            {0},
        },
    .parser = parse_feed,
};

static error_t parse_writing(int key, char *arg, struct argp_state *state)
{
    cli_run_options *options = state->input;
    run_settings *settings = &options->run.settings;
    switch (key) {
    case ARGP_KEY_INIT:
        options->run.warnings = &cli_warner;
        options->run.jobs = cpu_count();
        options->run.created = cli_creation_time();
        return 0;
    case NO_SYNC:
        options->run.no_sync = true;
        return 0;
    case 'j':
        options->run.jobs = (unsigned)cli_number(state, "--jobs", arg, 1, CLI_JOBS_MAX);
        return 0;
    case 'q':
        options->quiet = true;
        return 0;
    case ENCODING:
        if (!(settings->form.encoding = (uint8_t)x9_encoding_named(arg)))
            argp_error(state, "--encoding: found \"%s\", expected ascii or ebcdic", arg);
        return 0;
    case FRAMING:
        if (!(settings->form.framing = (uint8_t)x9_framing_named(arg)))
            argp_error(state, "--framing: found \"%s\"; --help lists the framings", arg);
        return 0;
    case BUNDLE_SIZE:
        settings->bundle_limit =
            (unsigned)cli_number(state, "--bundle-size", arg, 1, X9_MAX_BUNDLE);
        return 0;
    case ORIGIN:
        settings->origin = cli_routing(options->origin, state, "--origin", arg);
        return 0;
    case ORIGIN_NAME:
        settings->origin_name = arg;
        return 0;
    case ENDORSE:
        settings->endorse = cli_routing(options->endorse, state, "--endorse", arg);
        return 0;
    case STAMP_IMAGES:
        settings->stamp_images = true;
        return 0;
    case DATE:
        options->run.business_date = cli_date(options->date, state, arg);
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

const struct argp cli_writing_argp = {
    .options =
        (const struct argp_option[]){
            {"no-sync", NO_SYNC, 0, 0, "Do not wait for the disk; a power cut may spoil the run",
             0},
            {"jobs", 'j', "N", 0, "Processors to use (default: all)", 0},
            {"quiet", 'q', 0, 0, "Print no summary", 0},
            {0, 0, 0, 0, "The X9 files written (by default, as the input's):", 0},
            {"encoding", ENCODING, "NAME", 0, "ascii or ebcdic", 0},
            {"framing", FRAMING, "NAME", 0, "big-endian, little-endian, rdw, lf, crlf or none", 0},
            {"bundle-size", BUNDLE_SIZE, "N", 0, "Items in a bundle, at most (default: 300)", 0},
            {"origin", ORIGIN, "ROUTING", 0, "The sender in the headers", 0},
            {"origin-name", ORIGIN_NAME, "NAME", 0, "The sender's name", 0},
            {"endorse", ENDORSE, "ROUTING", 0, "Add this bank's endorsement to each item", 0},
            {"stamp-images", STAMP_IMAGES, 0, 0, "Draw what the sorter prints on the images", 0},
            {"date", DATE, "YYYY-MM-DD", 0, "The business date", 0},
            {0},
        },
    .parser = parse_writing,
};

static error_t parse_run(int key, char *arg, struct argp_state *state)
{
    cli_run_options *options = state->input;
    switch (key) {
    case ARGP_KEY_INIT:
        state->child_inputs[0] = options;
        return 0;
    case 'o':
        if (!*arg || strcmp(arg, "-") == 0)
            argp_error(state, "-o: a run is a folder, and needs a name");
        options->run.folder = arg;
        return 0;
    case OVERWRITE:
        options->run.overwrite = true;
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

const struct argp cli_run_argp = {
    .options =
        (const struct argp_option[]){
            {"output", 'o', "RUN", 0, "The folder to make", 0},
            {"overwrite", OVERWRITE, 0, 0, "Replace a run that is there", 0},
            {"force", 0, 0, OPTION_ALIAS, 0, 0},
            {0},
        },
    .parser = parse_run,
    .children = (const struct argp_child[]){{&cli_writing_argp, 0, NULL, 0}, {0}},
};

char *cli_separator(const struct argp_state *state, char *arg)
{
    if (arg[strspn(arg, "0123456789 TUADE?")])
        argp_error(state, "--separator: expected a code line in digits and T, U, A and D");
    return arg;
}

uint8_t cli_match_pocket(const struct argp_state *state, const char *arg)
{
    uint8_t pocket = (uint8_t)strtoul(arg, NULL, 16);
    if (strlen(arg) != 2 || !sci_is_pocket(pocket))
        argp_error(state, "--match-pocket: found \"%s\", expected a pocket from 11 to 66", arg);
    return pocket;
}

void cli_show_documents(void *progress, uint64_t count)
{
    cli_progress_show(progress, "%s documents", count_text(count).s);
}

void cli_print_run(const cli_run_options *options, const run_summary *summary)
{
    if (options->quiet)
        return;
    buf path = {0};
    escape_terminal(&path, options->run.folder);
    summary_print(stdout, summary);
    printf("\nIn balance. The report is %s%s" STORED_REPORT "\n", buf_str(&path),
           path.data[path.len - 1] == '/' ? "" : "/");
    buf_free(&path);
}
