/* stacker key: the 3741 or 3742 on a terminal, or played from a file of keystrokes. */
#include <string.h>

#include "cli/cli.h"
#include "cli/key_desk.h"

enum { OPT_CHART = 256, OPT_LISTEN, OPT_CONNECT, OPT_ID, OPT_CARD, OPT_CHECKED, OPT_TIMEOUT };
enum { ID_LENGTH = 3, CARD_MAX = 40 };

#define ID_CHARACTERS "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"

typedef struct key_options {
    const char *diskettes[2], *keys, *printer;
    station_model model;
    bool chart;
    key_line line;
} key_options;

static const struct argp_option options[] = {
    {"keys", 'k', "FILE", 0, "Play these keystrokes with no terminal, and print the display", 0},
    {"model", 'm', "MODEL", 0, "3741 (the default), 3742, or 3742-128 for the 128 feature", 0},
    {"printer", 'p', "FILE", 0, "Attach the 3713 printer, which appends to this text file", 0},
    {"chart", OPT_CHART, 0, 0, "List the keys' names and where they are on a terminal", 0},
    {0, 0, 0, 0, "The line, for COMM:", 1},
    {"listen", OPT_LISTEN, "ADDR:PORT", 0, "Answer calls here", 1},
    {"connect", OPT_CONNECT, "ADDR:PORT", 0, "Call this address", 1},
    {"id", OPT_ID, "ABC", 0, "The three characters of this terminal's identification", 1},
    {"card", OPT_CARD, "TEXT", 0, "Fit the card reader; the operator's card holds this", 1},
    {"checked", OPT_CHECKED, 0, 0, "The line carries SYNs, pads and block checks", 1},
    {"timeout", OPT_TIMEOUT, "SECONDS", 0, "How long to wait for a reply (default 3)", 1},
    {0},
};

static const char *identification(const struct argp_state *state, const char *option,
                                  const char *text, size_t least, size_t most)
{
    size_t length = strlen(text);
    if (length < least || length > most || strspn(text, ID_CHARACTERS) != length)
        argp_error(state, "%s takes %s%zu capital letters and digits", option,
                   least < most ? "up to " : "", most);
    return text;
}

static void check_options(const key_options *o, const struct argp_state *state)
{
    if (!o->diskettes[0] && !o->chart)
        argp_error(state, "name a diskette image");
    if (o->line.listen && o->line.dial)
        argp_error(state, "a line either listens or connects");
    if (o->model != STATION_3741 && (o->printer || o->line.listen || o->line.dial))
        argp_error(state, "a 3742 has no printer and no line");
    if (o->printer && strcmp(o->printer, "-") == 0 && !o->keys)
        argp_error(state, "the printer can use standard output only with --keys");
}

static error_t parse(int key, char *arg, struct argp_state *state)
{
    key_options *o = state->input;
    const char *why;
    switch (key) {
    case 'k':
        o->keys = arg;
        return 0;
    case 'm':
        o->model = (station_model)cli_choice(state, "--model", arg, "3741|3742|3742-128");
        return 0;
    case 'p':
        o->printer = arg;
        return 0;
    case OPT_CHART:
        o->chart = true;
        return 0;
    case OPT_LISTEN:
        o->line.listen = arg;
        return 0;
    case OPT_CONNECT:
        o->line.dial = arg;
        return 0;
    case OPT_ID:
        o->line.id = identification(state, "--id", arg, ID_LENGTH, ID_LENGTH);
        return 0;
    case OPT_CARD:
        o->line.card = identification(state, "--card", arg, 1, CARD_MAX);
        return 0;
    case OPT_CHECKED:
        o->line.checked = true;
        return 0;
    case OPT_TIMEOUT:
        if ((why = bsc_timeout_parse(&o->line.timeout_ms, arg)))
            argp_error(state, "--timeout: found \"%s\", %s", arg, why);
        return 0;
    case ARGP_KEY_ARG:
        if (state->arg_num >= COUNT_OF(o->diskettes))
            argp_error(state, "the station has two drives");
        o->diskettes[state->arg_num] = arg;
        return 0;
    case ARGP_KEY_END:
        check_options(o, state);
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

static const struct argp parser = {
    .options = options,
    .parser = parse,
    .args_doc = "DISKETTE [DISKETTE2]",
    .doc = "Keys, verifies, searches, prints and transmits records at an IBM 3741 data station."
           "\vA file of keystrokes has characters as they are and other keys in braces.\n\n"
           "Example:\n"
           "  stacker diskette init day.imd\n"
           "  echo '{ENTER}FIRST RECORD{REC ADV}' | stacker key day.imd --keys -\n"
           "  stacker key day.imd",
};

static int work(key_desk *desk, const key_options *o, stk_error *err)
{
    for (int drive = 0; drive < 2 && o->diskettes[drive]; drive++)
        TRY(key_desk_insert(desk, drive, o->diskettes[drive], err));
    if (o->printer) {
        desk->printer = strcmp(o->printer, "-") == 0 ? stdout : fopen(o->printer, "a");
        if (!desk->printer)
            return error_system(err, o->printer, "open");
    }
    return o->keys ? key_play(desk, o->keys, err) : key_terminal(desk, err);
}

static int run(int argc, char **argv)
{
    key_options o = {0};
    stk_error err;
    cli_parse(&parser, argc, argv, 0, &o);
    if (o.chart) {
        key_print_chart(stdout);
        return EXIT_DONE;
    }
    key_desk desk = {.title = o.model == STATION_3741 ? "IBM 3741" : "IBM 3742", .line = o.line};
    key_desk_open(&desk, o.model);
    int status = key_desk_close(&desk, work(&desk, &o, &err), &err);
    if (desk.printer && desk.printer != stdout)
        fclose(desk.printer);
    return cli_finish(status, &err);
}

const cli_command cmd_key = {"key", "Key records onto a diskette at a 3741 data station", run,
                             CLI_KEYING};
