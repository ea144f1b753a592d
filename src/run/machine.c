/* Connects a sorter to its files. */
#include "run/machine.h"

void machine_set_date(machine *m, time_t today)
{
    char date[SORTER_DATE_SIZE + 1], year[8];
    struct tm local;
    today = today ? today : time(NULL);
    strftime(year, sizeof year, "%Y", localtime_r(&today, &local));
    snprintf(date, sizeof date, "%02d/%02d/%.2s", local.tm_mon + 1, local.tm_mday, year + 2);
    sorter_set_default_date(m->sorter, date);
}

/* Each task starts a round number further on, as operators set the sorters of one room. */
static int take_item_range(machine *m, const machine_options *options, stk_error *err)
{
    uint8_t *irec = m->program.code.object;
    if (options->task_count < 2 || m->program.code.size < IREC_SIZE ||
        !(irec[IREC_INIT] & IREC_INIT_INF))
        return 0;
    bool xp = irec[IREC_XP_ENDORSER] & IREC_XP_ENDORSER_IN_USE;
    if (!(xp ? irec[IREC_XP_INF] & IREC_XP_INF_ON : irec[IREC_INF] & IREC_INF_POSITION))
        return 0;
    uint8_t *packed = irec + (xp ? IREC_XP_INF_NUMBER : IREC_INF_NUMBER);
    size_t bytes = xp && (irec[IREC_XP_INF] & IREC_XP_INF_TEN_DIGITS) ? 5 : 4;
    uint64_t first = 0, limit = 1;
    for (size_t i = 0; i < bytes; i++, limit *= 100)
        first = first * 100 + (packed[i] >> 4) * 10U + (packed[i] & 15U);
    for (m->item_range = limit;
         m->item_range && first + m->item_range * options->task_count > limit;)
        m->item_range /= 10;
    if (!m->item_range)
        return error_in_file(err, m->program.name,
                             "the first item number leaves no room for %u tasks",
                             options->task_count);
    first += m->item_range * options->task;
    for (size_t i = bytes; i--; first /= 100)
        packed[i] = (uint8_t)(first / 10 % 10 << 4 | first % 10);
    return 0;
}

int machine_power_on(machine *out, const char *program_path, const machine_options *options,
                     stk_error *err)
{
    *out = (machine){0};
    struct sorter_options how = {.machine_profile = options->machine_profile,
                                 .run_profile = options->profile,
                                 .match = options->host};
    how.files = profile_files_open(&out->files, program_path, &how);
    out->natives = natives_new(options->libraries, &how);
    how.natives = natives_loader(out->natives);
    if (options->match) {
        TRY(match_file_open(&out->match, options->match, options->match_pocket, err));
        how.match = match_file_source(out->match);
    }
    TRY(sorter_new(&out->sorter, &how, err));
    machine_set_date(out, options->today);
    sorter_set_switches(out->sorter, options->switches);
    return 0;
}

int machine_take_orders(machine *m, const machine_options *options, stk_error *err)
{
    if (options->endorsement) {
        LIST_PUSH(m->files.given, mem_strdup(options->endorsement));
        TRY(sorter_load_endorsement(m->sorter, options->endorsement, err));
    }
    if (options->endorse_date)
        TRY(sorter_set_endorse_date(m->sorter, options->endorse_date, err));
    return options->operator_data ? sorter_operator_event(m->sorter, options->operator_data, err)
                                  : 0;
}

int machine_load(machine *out, const char *program_path, const machine_options *options,
                 stk_error *err)
{
    TRY(machine_power_on(out, program_path, options, err));
    program_options loading = options->program;
    loading.modules = sorter_stackers(out->sorter);
    loading.match = options->match != NULL;
    return program_load(&out->program, program_path, &loading, err);
}

int machine_start(machine *m, const machine_options *options, stk_error *err)
{
    TRY(take_item_range(m, options, err));
    if (sorter_initialize(m->sorter, m->program.code.object, m->program.code.size, err) < 0)
        return error_locate(err, m->program.name, 0);
    TRY(machine_take_orders(m, options, err));
    return machine_check(m, err);
}

int machine_open(machine *out, const char *program_path, const machine_options *options,
                 stk_error *err)
{
    TRY(machine_load(out, program_path, options, err));
    return machine_start(out, options, err);
}

int machine_check(machine *m, stk_error *err)
{
    return m->match ? match_file_check(m->match, m->sorter, err) : 0;
}

void machine_close(machine *m)
{
    if (m->sorter)
        sorter_free(m->sorter);
    if (m->match)
        match_file_close(m->match);
    natives_free(m->natives);
    profile_files_close(&m->files);
    program_free(&m->program);
    *m = (machine){0};
}
