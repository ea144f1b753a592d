/* Joins the SCI debugger to a sort on one side, and to a terminal or a script on the other. */
#include "run/debug.h"

#include <editline/readline.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/escape.h"
#include "base/text.h"
#include "run/inspect_explain.h"
#include "sci/debugger.h"
#include "sci/disasm.h"

#define PROMPT "(sci) "

typedef struct session {
    const debug_options *options;
    const program *program;
    struct sci_debugger *debugger;

    bool is_terminal;
    source *script;
    text_reader *script_text; /* null for a terminal or a pipe */
    char *command;
    uint64_t line, faults;
    stk_error failure; /* in reading the script */
} session;

/* ---- Commands in ---- */

/* An empty line repeats the last command. */
static const char *read_terminal(session *s)
{
    char *typed = readline(PROMPT);

    if (!typed) {
        putchar('\n');
        return NULL;
    }
    if (!*typed && s->command) {
        free(typed);
        return s->command;
    }
    add_history(typed);
    free(s->command);
    return s->command = typed;
}

/* Another program may be waiting for each answer, so a pipe is read a line at a time. */
static const char *read_pipe(session *s)
{
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    buf line = {0};
    int byte;

    while ((byte = getchar()) != EOF && byte != '\n' && line.len < TEXT_LINE_MAX)
        buf_putc(&line, byte);
    if (strncmp(buf_str(&line), byte_order_mark, strlen(byte_order_mark)) == 0)
        buf_drop(&line, strlen(byte_order_mark));
    free(s->command);
    s->command = buf_take(&line);
    return byte == EOF && !*s->command ? NULL : text_trim(s->command);
}

static const char *read_file(session *s)
{
    if (text_next(s->script_text, &s->failure) <= 0)
        return NULL;
    free(s->command);
    s->command = mem_strdup(s->script_text->line);
    return text_trim(s->command);
}

static const char *read_command(void *context)
{
    session *s = context;

    fflush(stdout);
    if (s->is_terminal)
        return read_terminal(s);

    const char *command = s->script_text ? read_file(s) : read_pipe(s);
    s->line++;
    if (command && *command) {
        buf echo = {0};
        escape_terminal(&echo, command);
        printf(PROMPT "%s\n", buf_str(&echo));
        buf_free(&echo);
    }
    return command;
}

static int open_commands(session *s, stk_error *err)
{
    const char *path = s->options->commands ? s->options->commands : "-";
    struct stat status;

    if (strcmp(path, "-") == 0) {
        s->is_terminal = isatty(STDIN_FILENO);
        if (fstat(STDIN_FILENO, &status) != 0 || !S_ISREG(status.st_mode))
            return 0;
    }
    TRY(source_open(&s->script, path, err));
    return text_open(&s->script_text, s->script, err);
}

/* ---- Words out ---- */

static void write_lines(void *context, const char *lines)
{
    (void)context;
    fputs(lines, stdout);
}

static const char *script_name(const session *s)
{
    return s->script ? s->script->name : "standard input";
}

static void complain(void *context, const char *message)
{
    session *s = context;

    fflush(stdout);
    if (s->is_terminal) {
        fprintf(stderr, "%s\n", message);
        return;
    }
    s->faults++;
    warn_at_line(s->options->warnings, script_name(s), s->line, "%s", message);
}

/* ---- Documents ---- */

static void before_document(void *context, uint64_t item, const document *d)
{
    session *s = context;
    buf title = {0};

    inspect_write_document(&title, item, d);
    sci_debugger_enter(s->debugger, item, buf_str(&title));
    buf_free(&title);
}

static int after_document(void *context, uint64_t item, const document *d,
                          const struct sorter_result *result, const placement *where,
                          stk_error *err)
{
    session *s = context;
    buf text = {0};

    (void)d;
    (void)err;
    if (sci_debugger_leave(s->debugger, result->pocket)) {
        inspect_write_placement(&text, item, s->program, result, where);
        write_lines(s, buf_str(&text));
    }
    buf_free(&text);
    return 0;
}

static int feed_all(session *s, machine *m, feed *in, stk_error *err)
{
    sort_options options = {.run.warnings = s->options->warnings,
                            .watcher = {s, before_document, after_document, NULL}};
    sort *sorting;
    document d;
    int status = 0;

    TRY(sort_begin(&sorting, m->sorter, &m->program, &options, err));
    while (status >= 0 && !sci_debugger_has_quit(s->debugger) &&
           (status = feed_next(in, &d, err)) > 0)
        status = sort_document(sorting, &d, err);
    TRY(sort_end(sorting, status, NULL, err));
    sci_debugger_linger(s->debugger);
    return machine_check(m, err);
}

static int finish(session *s, stk_error *err)
{
    if (fflush(stdout) != 0)
        return error_system(err, "standard output", "write");
    if (s->failure.status < 0) {
        *err = s->failure;
        return err->status;
    }
    if (s->faults)
        return error_in_file(err, script_name(s), "%s command%s failed", count_text(s->faults).s,
                             s->faults == 1 ? "" : "s");
    return 0;
}

int debug_run(machine *m, feed *in, const debug_options *options, stk_error *err)
{
    session s = {.options = options, .program = &m->program};
    struct sci_console console = {&s, read_command, write_lines, complain, options->interrupt};

    int status = open_commands(&s, err);
    if (status == 0) {
        sci_recover_source(&m->program.code);
        s.debugger = sci_debugger_new(sorter_engine(m->sorter), &m->program.code, &console);
        status = feed_all(&s, m, in, err);
        sci_debugger_free(s.debugger);
    }
    if (status == 0)
        status = finish(&s, err);
    text_close(s.script_text);
    source_close(s.script);
    free(s.command);
    return status;
}
