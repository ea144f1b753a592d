/* The program's entry: finds the subcommand, and sees that its output really got out. */
#include <jansson.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>

#include "base/mem.h"
#include "cli/cli.h"
#include "version.h"

#define COMMAND(name) extern const cli_command cmd_##name;
#include "commands.inc"
#undef COMMAND

#define COMMAND(name) &cmd_##name,
static const cli_command *const commands[] = {
#include "commands.inc" /* NOLINT(readability-duplicate-include): once to declare, once to list */
    NULL,
};

static const char doc[] = "A cheque back office: sorts cash letters, code lines and cheque images."
                          "\vExample:\n"
                          "  stacker sort pattern.csv letter.x937 -o run";

/* The commands in the order of their groups. */
static size_t arrange(cli_command *list)
{
    size_t count = 0;
    for (cli_group group = CLI_MAIN_JOB; group <= CLI_PRINTING; group++)
        for (const cli_command *const *command = commands; *command; command++)
            if ((*command)->group == group)
                list[count++] = **command;
    return count;
}

/* Jansson's parser drops a character that it has no memory for, and goes on. */
static void *allocate_or_end(size_t size)
{
    return mem_resize(NULL, size, 1);
}

int main(int argc, char **argv)
{
    char program[] = "stacker", help[] = "--help";
    cli_command list[COUNT_OF(commands)];

    umask(077);               /* also for the files that libraries make */
    signal(SIGXFSZ, SIG_IGN); /* a size limit is then an error that we report */
    json_set_alloc_funcs(allocate_or_end, free);
    argp_err_exit_status = EXIT_USAGE;
    argv[0] = program;
    if (argc == 2 && strcmp(argv[1], "--version") == 0) {
        puts("stacker " STACKER_VERSION);
        return EXIT_DONE;
    }
    if (argc > 1 && strcmp(argv[1], "help") == 0) {
        memmove(argv + 1, argv + 2, (size_t)(argc - 2) * sizeof *argv);
        argv[argc - 1] = help;
    }

    int status = cli_dispatch(argc, argv, list, arrange(list), doc);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == EXIT_DONE) {
        stk_error err;
        return cli_finish(error_system(&err, "standard output", "write"), &err);
    }
    return status;
}
