/* Opens a job's machine and inputs, and sorts. */
#include "run/job.h"

time_t job_today(const run_options *run)
{
    struct tm day = {.tm_hour = 12, .tm_isdst = -1};
    bool dated = run->business_date && strptime(run->business_date, "%Y%m%d", &day);
    return dated ? mktime(&day) : run->created;
}

void job_share_options(run_options *run, feed_options *feeding, machine_options *machine_how)
{
    run_settings *settings = &run->settings;
    if (feeding) {
        feeding->jobs = run->jobs;
        feeding->origin = settings->origin ? settings->origin : settings->endorse;
        feeding->business_date = run->business_date;
    }
    if (machine_how) {
        machine_how->today = job_today(run);
        settings->profile = (char *)machine_how->profile;
        settings->machine_profile = (char *)machine_how->machine_profile;
        settings->libraries = (char *)machine_how->libraries;
        settings->endorsement = (char *)machine_how->endorsement;
        settings->endorse_date = (char *)machine_how->endorse_date;
        settings->operator_data = (char *)machine_how->operator_data;
        settings->match = (char *)machine_how->match;
        settings->match_pocket = machine_how->match_pocket;
        settings->switches = machine_how->switches;
        settings->no_check_digit = machine_how->program.no_check_digit;
    }
}

/* An empty file is what a failed export or transfer leaves. */
static void warn_of_empty_inputs(const run_summary *summary, const warner *warnings)
{
    for (size_t i = 0; i < summary->inputs.count; i++) {
        const run_input *input = &summary->inputs.at[i];
        if (!input->items.documents && !input->credits.documents)
            warn_at_line(warnings, input->name, 0, "there is no document in it");
    }
}

int job_sort(run_summary *summary, buf *findings, machine *m, const sort_job *job, stk_error *err)
{
    feed *in;
    TRY(feed_open(&in, job->sort.inputs, job->sort.input_count, &job->feed, err));
    int status = inspect_sort_all(summary, findings, m, in, &job->sort, &job->inspect, err);
    if (status == 0 && summary)
        warn_of_empty_inputs(summary, job->sort.run.warnings);
    feed_close(in);
    return status;
}

int job_run(run_summary *summary, buf *findings, const sort_job *job, stk_error *err)
{
    machine m;
    int status = machine_open(&m, job->program, &job->machine, err);
    if (status == 0)
        status = job_sort(summary, findings, &m, job, err);
    machine_close(&m);
    return status;
}
