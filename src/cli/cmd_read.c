/* stacker read: the code lines of cheque images. */
#include <stdio.h>
#include <unistd.h>

#include "cli/cli.h"
#include "run/scans/read_names.h"
#include "run/scans/read_pages.h"

enum { OPTION_JSON = 256, OPTION_BLANKS };

typedef struct {
    char **inputs;
    size_t input_count;
    bool json, blanks;
    read_options options;
} read_request;

static const struct argp_option OPTIONS[] = {
    {"json", OPTION_JSON, NULL, 0,
     "One JSON object a line, with the fields, the check digit's result, and each character's box "
     "and confidence",
     0},
    {"blanks", OPTION_BLANKS, NULL, 0, "Keep a blank for each empty position in the line", 0},
    {"jobs", 'j', "N", 0, "Read N images at a time (default: one a processor)", 0},
    {0},
};

static const char DOC[] =
    "Find and read the E-13B code line in images of cheques."
    "\vAn IMAGE is a TIFF, PNG, JPEG or BMP file, a folder of them, or - for standard input. Each "
    "page gives one line: its file, a tab, and its code line. T is the transit symbol, U on-us, A "
    "amount, D the dash, and ? a character that is in doubt. A page with no code line has nothing "
    "after the tab, and is named on standard error.\n\n"
    "Example:\n"
    "  stacker read scans/ photo.jpg";

static error_t parse_option(int key, char *text, struct argp_state *state)
{
    read_request *request = state->input;
    switch (key) {
    case OPTION_JSON:
        request->json = true;
        return 0;
    case OPTION_BLANKS:
        request->blanks = true;
        return 0;
    case 'j':
        request->options.jobs = (unsigned)cli_number(state, "--jobs", text, 1, CLI_JOBS_MAX);
        return 0;
    case ARGP_KEY_ARGS:
        request->inputs = state->argv + state->next;
        request->input_count = (size_t)(state->argc - state->next);
        return 0;
    case ARGP_KEY_NO_ARGS:
        argp_error(state, "name at least one image");
        return 0;
    default:
        return ARGP_ERR_UNKNOWN;
    }
}

/* Returns the exit status that the page calls for. */
static int print_page(const read_request *request, const read_page *page, buf *line,
                      cli_progress *progress)
{
    line->len = 0;
    if (request->json)
        read_page_json(line, page);
    else if (page->status >= 0)
        read_page_text(line, page, request->blanks);
    fputs(buf_str(line), stdout);
    if (page->status >= 0 && page->reading.count > 0)
        return EXIT_DONE;
    cli_progress_clear(progress);
    if (page->status < 0)
        return cli_finish(page->status, &page->error);
    line->len = 0;
    read_page_name(line, page);
    warn_at_line(&cli_warner, buf_str(line), 0, "no code line found");
    return EXIT_DONE;
}

static int run(int argc, char **argv)
{
    static const struct argp parser = {OPTIONS, parse_option, "IMAGE...", DOC, NULL, NULL, NULL};
    read_request request = {0};
    cli_parse(&parser, argc, argv, 0, &request);

    int status = EXIT_DONE;
    name_list paths = {0};
    stk_error err;
    for (size_t i = 0; i < request.input_count; i++)
        status |= cli_finish(read_list_images(&paths, request.inputs[i], &err), &err);

    buf line = {0};
    cli_progress progress = {0};
    bool watched = isatty(STDOUT_FILENO); /* then the lines themselves are the progress */
    page_reader *reader = read_pages_open(&paths, &request.options);
    size_t pages = 0;
    for (const read_page *page; (page = read_pages_next(reader));) {
        status |= print_page(&request, page, &line, &progress);
        if (!watched)
            cli_progress_show(&progress, "%zu images read", ++pages);
    }
    cli_progress_clear(&progress);
    read_pages_close(reader);
    buf_free(&line);
    name_list_free(&paths);
    return status;
}

const cli_command cmd_read = {"read", "Read the code lines of cheque images", run, CLI_FILES};
