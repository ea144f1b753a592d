/* What the subcommands share. Each src/cli/cmd_NAME.c defines `const cli_command cmd_NAME`, and the
 * build lists them. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <argp.h>
#include <stdbool.h>
#include <time.h>

#include "base/error.h"
#include "base/number.h"

enum { EXIT_DONE = 0, EXIT_FAULT = 1, EXIT_USAGE = 2 };
enum { CLI_JOBS_MAX = 256 };

typedef enum {
    CLI_MAIN_JOB,
    CLI_SORTING,
    CLI_PROGRAMS,
    CLI_FILES,
    CLI_ONLINE,
    CLI_KEYING,
    CLI_PRINTING
} cli_group;

typedef struct cli_command {
    const char *name;
    const char *summary;
    /* argv[0] is "stacker NAME", ready for argp. Returns the exit status. */
    int (*run)(int argc, char **argv);
    cli_group group; /* where `stacker --help` lists it; unused for a verb */
} cli_command;

/* For a command with verbs of its own (x9 check): runs the one that argv[1] names, or gives help.
 * `doc` is as argp's: what follows a \v comes after the list. */
int cli_dispatch(int argc, char **argv, const cli_command *verbs, size_t count, const char *doc);

/* As argp_parse(), which can also fail for want of memory. It returns only with good arguments. */
void cli_parse(const struct argp *argp, int argc, char **argv, unsigned flags, void *input);

/* The exit status for a library status, having printed the error if it is one. */
int cli_finish(int status, const stk_error *err);

/* Prints warnings on standard error. */
extern const warner cli_warner;

/* An option's value as a whole number in a range; anything else is a usage error. */
uint64_t cli_number(const struct argp_state *state, const char *option, const char *text,
                    uint64_t least, uint64_t most);

/* The index of an option's value in `choices`, "ascii|ebcdic", in either case; or a usage error. */
int cli_choice(const struct argp_state *state, const char *option, const char *text,
               const char *choices);

/* A routing number with a good check digit, and --date as YYYYMMDD. Each returns its result. */
char *cli_routing(char nine[ROUTING_DIGITS + 1], const struct argp_state *state, const char *option,
                  const char *arg);
char *cli_date(char date[9], const struct argp_state *state, const char *arg);

time_t cli_creation_time(void); /* now, or SOURCE_DATE_EPOCH */

/* A line of progress on a terminal, redrawn a few times a second at most; nothing in a pipe. */
typedef struct cli_progress {
    int64_t next_ms;
    bool shown;
} cli_progress;

void cli_progress_show(cli_progress *progress, const char *format, ...) PRINTF_LIKE(2, 3);
void cli_progress_clear(cli_progress *progress);

#endif
