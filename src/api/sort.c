/* Turns the public options into a job. */
#include <stacker/sort.h>

#include "base/cpu.h"
#include "base/number.h"
#include "run/job.h"

enum {
    KNOWN_FLAGS = STK_SORT_OVERWRITE | STK_SORT_NO_CHECK_DIGIT | STK_SORT_ACCEPT_UNBALANCED |
                  STK_SORT_VERIFY_IMAGES
};

static int take_routing(char nine[ROUTING_DIGITS + 1], const char *text, stk_error *err)
{
    const char *why = text ? routing_parse_valid(nine, text) : NULL;
    return why ? error_set(err, STK_EUSAGE, "routing number %s: %s", text, why) : 0;
}

int stk_sort_files(const char *run, const char *program_path, const char *const *inputs,
                   size_t input_count, const stk_sort_options *options, stk_error *err)
{
    stk_sort_options o = {0};
    if (options && (!options->size || options->size > sizeof o))
        return error_set(
            err, STK_EUSAGE,
            "the options do not start from STK_SORT_OPTIONS_INIT, or are a later release's");
    if (options)
        memcpy(&o, options, options->size);
    if (o.flags & ~(unsigned)KNOWN_FLAGS)
        return error_set(err, STK_EUSAGE, "the flags 0x%X are a later release's",
                         o.flags & ~(unsigned)KNOWN_FLAGS);
    if (!run || !*run || !program_path || !input_count)
        return error_set(err, STK_EUSAGE, "a sort needs a run, a program and at least one input");
    char origin[ROUTING_DIGITS + 1], endorse[ROUTING_DIGITS + 1];
    TRY(take_routing(origin, o.origin, err));
    TRY(take_routing(endorse, o.endorse, err));
    const warner given = {o.on_warning, o.context}, *warnings = o.on_warning ? &given : NULL;
    sort_job job = {
        .program = program_path,
        .machine = {.program = {.warnings = warnings,
                                .no_check_digit = o.flags & STK_SORT_NO_CHECK_DIGIT,
                                .on_us = o.on_us},
                    .profile = o.profile,
                    .machine_profile = o.machine,
                    .match = o.match,
                    .switches = o.switches},
        .feed = {.warnings = warnings,
                 .accept_unbalanced = o.flags & STK_SORT_ACCEPT_UNBALANCED,
                 .amounts = o.amounts,
                 .verify_images = o.flags & STK_SORT_VERIFY_IMAGES},
        .sort = {.run = {.folder = run,
                         .overwrite = o.flags & STK_SORT_OVERWRITE,
                         .warnings = warnings,
                         .jobs = o.jobs ? o.jobs : cpu_count(),
                         .created = time(NULL),
                         .settings = {.origin = o.origin ? origin : NULL,
                                      .endorse = o.endorse ? endorse : NULL}},
                 .inputs = inputs,
                 .input_count = input_count},
    };
    job_share_options(&job.sort.run, &job.feed, &job.machine);
    return job_run(NULL, NULL, &job, err);
}
