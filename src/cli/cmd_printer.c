/* stacker printer: the Xerox 4213, on line to a host or fed from a file. */
#include "cli/cli.h"

#include <strings.h>

#include "base/file.h"
#include "cli/spool_options.h"
#include "cli/tls_options.h"
#include "net/printer/printer.h"

enum {
    OPT_CONNECT = 256,
    OPT_SCS,
    OPT_DSC,
    OPT_ONCE,
    OPT_NAME,
    OPT_ASSOCIATE,
    OPT_PLAIN,
    OPT_IDLE,
    OPT_TLS,
    OPT_FORMAT,
    OPT_PAPER,
    OPT_CODE_PAGE,
    OPT_COLUMNS,
    OPT_LINES,
    OPT_MICR_FONT,
    OPT_ALWAYS_PRINT,
    OPT_SWITCH = 0x1000, /* plus a stk_printer_switch */
};

enum { FORMAT_BY_NAME = -1, FORMAT_PDF, FORMAT_TEXT };

static const struct argp_option options[] = {
    {.doc = "What to print:"},
    {"connect", OPT_CONNECT, "[NAME@]HOST:PORT", .doc = "Be a 3287 on this TN3270 or TN3270E host"},
    {"scs", OPT_SCS, "FILE", .doc = "An SNA character string (LU1)"},
    {"dsc", OPT_DSC, "FILE", .doc = "A 3270 data stream (LU3)"},
    {.doc = "Where it goes:"},
    {"output", 'o', "OUT", .doc = "OUT.pdf, OUT.txt, a FOLDER/ for a file a job, or -"},
    {"format", OPT_FORMAT, "pdf|text", .doc = "Where the name does not say; a folder gets PDF"},
    {"paper", OPT_PAPER, "SIZE", .doc = "letter (the default), a4 or legal"},
    {.doc = "On line:"},
    {"name", OPT_NAME, "NAME", .doc = "The printer or pool to ask for; for Hercules, the device"},
    {"associate", OPT_ASSOCIATE, "TERMINAL", .doc = "Ask for this terminal's partner printer"},
    {"once", OPT_ONCE, .doc = "Leave when the host hangs up, or falls silent after a job"},
    {"idle", OPT_IDLE, "SECONDS", .doc = "The silence that ends a job (10 on plain TN3270)"},
    {"plain", OPT_PLAIN, .doc = "Refuse TN3270E"},
    {"tls", OPT_TLS, .doc = "Use TLS, trusting the system's authorities"},
    {"tls-ca", CLI_TLS_CA, "FILE", .doc = "Use TLS, trusting this authority"},
    {"tls-cert", CLI_TLS_CERT, "FILE", .doc = "Use TLS, showing this certificate"},
    {"tls-key", CLI_TLS_KEY, "FILE", .doc = "Its key, if that is in another file"},
    {.doc = "The front panel:"},
    {"codepage", OPT_CODE_PAGE, "NUMBER", .doc = "037 (the default), 500, 1047 or 1140"},
    {"columns", OPT_COLUMNS, "N", .doc = "The line's width until the host sets it (132)"},
    {"lines", OPT_LINES, "N", .doc = "The page's length until the host sets it (66)"},
    {"micr-font", OPT_MICR_FONT, "NAME", .doc = "What the host calls the E-13B font (E13B)"},
    {"no-escapes", OPT_SWITCH + STK_PRINTER_NO_ESCAPES, .doc = "Print Xerox escapes as text"},
    {.doc = "DSC options:"},
    {"no-auto-newline", OPT_SWITCH + STK_PRINTER_NO_AUTOMATIC_NEW_LINE,
     .doc = "Stay on the line at the end of a buffer"},
    {"ff-takes-column", OPT_SWITCH + STK_PRINTER_FF_TAKES_COLUMN,
     .doc = "Text after a form feed starts in column 2"},
    {"ff-column-one", OPT_SWITCH + STK_PRINTER_FF_ONLY_IN_COLUMN_ONE,
     .doc = "A form feed anywhere else prints as a blank"},
    {"full-line-advances", OPT_SWITCH + STK_PRINTER_FULL_LINE_ADVANCES,
     .doc = "NL after a full line leaves an empty line"},
    {"keep-null-lines", OPT_SWITCH + STK_PRINTER_KEEP_NULL_LINES,
     .doc = "A line of nulls prints as an empty line"},
    {"always-print", OPT_ALWAYS_PRINT, .doc = "Print a write that lacks \"start print\""},
    {0},
};

typedef struct {
    printer_settings settings;
    printer_host host;
    net_tls_files tls_files;
    bool tls;
    int format;
    int sources;
    const char *file;
    printer_record_kind kind;
} arguments;

static void take_host(arguments *a, struct argp_state *state, char *text)
{
    stk_error err;
    char *at = strrchr(text, '@');
    if (at) {
        *at = '\0';
        a->host.request.name = text;
    }
    if (net_address_parse(&a->host.address, at ? at + 1 : text, &err) < 0)
        argp_error(state, "--connect: %s", err.message);
    a->settings.on_line = true;
}

static bool is_printable_word(const char *text, size_t longest)
{
    for (const char *c = text; *c; c++)
        if (*c <= ' ' || *c > '~')
            return false;
    return *text && strlen(text) <= longest;
}

static bool names_pdf(const char *path)
{
    const char *ending = strrchr(path_base(path), '.');
    return !*path_base(path) || file_is_folder(path) || (ending && !strcasecmp(ending, ".pdf"));
}

static void check_arguments(arguments *a, struct argp_state *state)
{
    enum { LONGEST_NAME = 255 };
    printer_settings *settings = &a->settings;
    const char *name = settings->name = a->host.request.name;
    if (a->sources != 1)
        argp_error(state, "give one of --connect, --scs and --dsc");
    if (!settings->path || !*settings->path)
        argp_error(state, "give -o OUT.pdf or -o OUT.txt");
    else if (a->format == FORMAT_BY_NAME)
        a->format = names_pdf(settings->path) ? FORMAT_PDF : FORMAT_TEXT;
    else if (a->format == FORMAT_PDF && settings->on_line && strcmp(settings->path, "-") == 0)
        argp_error(state, "a printer on line writes a PDF for each job: give a file or a folder");
    settings->pdf = a->format == FORMAT_PDF;
    if (name && !is_printable_word(name, LONGEST_NAME))
        argp_error(state, "a printer's name is one word of ASCII");
    if (!is_printable_word(settings->panel.micr_font, XES_MAX_FONT_NAME))
        argp_error(state, "--micr-font: expected a word of up to %d letters", XES_MAX_FONT_NAME);
}

static error_t parse_panel_option(int key, char *arg, struct argp_state *state)
{
    printer_settings *settings = &((arguments *)state->input)->settings;
    printer_panel *panel = &settings->panel;
    switch (key) {
    case OPT_PAPER:
        settings->paper = (pdf_paper)cli_choice(state, "--paper", arg, PDF_PAPER_NAMES);
        return 0;
    case OPT_CODE_PAGE:
        panel->code_page = ebcdic_page(cli_codepage(state, arg));
        return 0;
    case OPT_COLUMNS:
        panel->form.columns = (int)cli_number(state, "--columns", arg, 1, PAPER_MAX_COLUMNS);
        return 0;
    case OPT_LINES:
        panel->form.lines = (int)cli_number(state, "--lines", arg, 1, UINT8_MAX);
        return 0;
    case OPT_MICR_FONT:
        panel->micr_font = arg;
        return 0;
    case OPT_ALWAYS_PRINT:
        settings->always_print = true;
        return 0;
    default:
        if (key <= OPT_SWITCH || key > OPT_SWITCH + UINT8_MAX)
            return ARGP_ERR_UNKNOWN;
        panel->switches |= (unsigned)(key - OPT_SWITCH);
        return 0;
    }
}

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
    enum { DAY = 86400, MS = 1000 };
    arguments *a = state->input;
    a->sources += key == OPT_CONNECT || key == OPT_SCS || key == OPT_DSC;
    if (key == OPT_TLS || cli_tls_option(&a->tls_files, key, arg)) {
        a->tls = true;
        return 0;
    }
    switch (key) {
    case OPT_CONNECT:
        take_host(a, state, arg);
        return 0;
    case OPT_SCS:
    case OPT_DSC:
        a->file = arg;
        a->kind = key == OPT_SCS ? PRINTER_SCS : PRINTER_3270;
        return 0;
    case 'o':
        a->settings.path = arg;
        return 0;
    case OPT_FORMAT:
        a->format = cli_choice(state, "--format", arg, "pdf|text");
        return 0;
    case OPT_NAME:
    case OPT_ASSOCIATE:
        a->host.request.name = arg;
        a->host.request.associate = key == OPT_ASSOCIATE;
        return 0;
    case OPT_ONCE:
        a->host.once = true;
        return 0;
    case OPT_PLAIN:
        a->host.request.plain = true;
        return 0;
    case OPT_IDLE:
        a->host.idle_ms = (int64_t)cli_number(state, "--idle", arg, 0, DAY) * MS;
        return 0;
    case ARGP_KEY_END:
        check_arguments(a, state);
        return 0;
    default:
        return parse_panel_option(key, arg, state);
    }
}

static void name_file(void *context, const char *path)
{
    (void)context;
    puts(path);
    fflush(stdout);
}

static int print_file(printer_tray *tray, const arguments *a, stk_error *err)
{
    source *in;
    TRY(source_open(&in, a->file, err));
    int status = printer_print_file(tray, in, a->kind, &cli_warner, err);
    if (status >= 0)
        status = printer_tray_end_job(tray, err);
    if (status >= 0 && printer_tray_jobs(tray) == 0)
        warn_at_line(&cli_warner, in->name, 0, "it prints nothing, so no file was written");
    source_close(in);
    return status;
}

static int print(arguments *a, stk_error *err)
{
    printer_tray *tray;
    if (a->tls)
        TRY(net_tls_client(&a->host.tls, &a->tls_files, err));
    TRY(printer_tray_open(&tray, &a->settings, err));
    int status =
        a->file ? print_file(tray, a, err) : printer_connect(tray, &a->host, &cli_warner, err);
    return printer_tray_close(tray, status, err);
}

static int run(int argc, char **argv)
{
    static const struct argp argp = {
        options, parse_option, "(--connect HOST:PORT | --scs FILE | --dsc FILE) -o OUT",
        .doc = "Print a host's jobs as a Xerox 4213 MICR printer would, to searchable PDF or text."
               "\vEach PDF's name is listed as it is finished.\n\nExamples:\n"
               "  stacker printer --connect PRT1@127.0.0.1:2323 -o jobs/\n"
               "  stacker printer --scs payroll.scs -o payroll.pdf"};
    arguments a = {
        .settings = {.panel = printer_default_panel(),
                     .warner = &cli_warner,
                     .finished = name_file},
        .host = {.idle_ms = PRINTER_IDLE_BY_HOST},
        .format = FORMAT_BY_NAME,
    };
    cli_parse(&argp, argc, argv, 0, &a);
    stk_error err;
    int status = print(&a, &err);
    net_tls_free(a.host.tls);
    return cli_finish(status, &err);
}

const cli_command cmd_printer = {"printer", "Be a Xerox 4213 MICR printer, to PDF or text", run,
                                 CLI_PRINTING};
