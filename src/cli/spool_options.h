/* What `print`, `queue`, `spool` and `printer` share. */
#ifndef CLI_SPOOL_OPTIONS_H
#define CLI_SPOOL_OPTIONS_H

#include <stdlib.h>
#include <string.h>

#include "cli/cli.h"
#include "spool/messages.h"

#define QUEUE_OPTION                                                                               \
    {                                                                                              \
        "queue", 'q', "FILE", 0,                                                                   \
            "The queue (default: $STACKER_QUEUE, or ~/.local/state/stacker/queue.db)", 0           \
    }

static inline int cli_codepage(const struct argp_state *state, const char *text)
{
    static const int numbers[] = {37, 500, 1047, 1140};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (strtol(text + strcspn(text, "0123456789"), NULL, 10) == numbers[i])
            return numbers[i];
    argp_error(state, "--codepage: found \"%s\", expected 037, 500, 1047 or 1140", text);
    return 0;
}

/* As cli_finish(), but a numbered message keeps its number at the start of the line. */
static inline int cli_finish_numbered(int status, const stk_error *err)
{
    if (status >= 0 || !cpf_number_of(err))
        return cli_finish(status, err);
    warn_with(&cpf_terminal, err);
    return status == STK_EUSAGE ? EXIT_USAGE : EXIT_FAULT;
}

#endif
