/* Splits a sort into tasks. A task's run is named for all that went into it, and appears only when
 * it is whole, so the folder of parts is the only record that a rerun needs. */
#include "run/cluster/cluster.h"

#include <inttypes.h>
#include <openssl/sha.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/atomic.h"
#include "base/bytes.h"
#include "base/escape.h"
#include "base/staging.h"
#include "run/cluster/merge.h"
#include "run/cluster/slurm.h"
#include "run/feed/feed_images.h"
#include "run/scans/read_names.h"
#include "run/store/stored.h"
#include "sci/state.h"

#define SCRIPT "task.sh"
#define TASK_VARIABLE "STACKER_TASK"
#define ENDORSEMENTS_A_TASK UINT64_C(1000000000)

enum {
    TASKS_MAX = 1000, /* the most that Slurm allows an array unless it is told otherwise */
    REQUEUES = 3,
    LOG_MAX = 1 << 20,
};

typedef struct task {
    size_t first, count; /* of the inputs */
    char *folder;
} task;

typedef struct cluster {
    const sort_job *job;
    const cluster_command *command;
    char *parts;
    LIST(task) tasks;
    buf shared; /* what goes into every task's name */
    size_t done;
} cluster;

/* Images that follow one another stay together, since a front and its back may be two of them. */
static void share_inputs(cluster *c)
{
    const char *const *inputs = c->job->sort.inputs;
    size_t count = c->job->sort.input_count, least = (count + TASKS_MAX - 1) / TASKS_MAX;
    for (size_t at = 0; at < count;) {
        size_t end = size_min(at + least, count);
        while (end < count && !file_is_folder(inputs[end - 1]) && !file_is_folder(inputs[end]) &&
               feed_images_span(inputs + end - 1, 2) == 2)
            end++;
        LIST_PUSH(c->tasks, (task){at, end - at, NULL});
        at = end;
    }
}

static void append_digest(buf *out, const void *data, size_t len)
{
    uint8_t digest[SHA256_DIGEST_LENGTH];
    buf_append(out, mem_check(SHA256(data, len, digest)), sizeof digest);
}

static void describe_file(buf *out, const char *path)
{
    struct stat status = {0};
    if (path)
        stat(path, &status);
    buf_printf(out, "%s %jd %jd.%ld\n", path ? path : "", (intmax_t)status.st_size,
               (intmax_t)status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
}

static void describe_files(buf *out, const name_list *paths)
{
    for (size_t i = 0; i < paths->count; i++)
        describe_file(out, paths->at[i]);
}

/* Opens the machine, and describes all that the tasks have in common: the program's code, which
 * takes in the members that it copies, every file that the machine read, and the options. */
static int open_machine(machine *m, cluster *c, const machine_options *how, stk_error *err)
{
    TRY(machine_load(m, c->job->program, how, err));
    append_digest(&c->shared, m->program.code.object, m->program.code.size);
    TRY(machine_start(m, how, err));
    describe_file(&c->shared, c->job->program);
    describe_file(&c->shared, how->program.on_us);
    describe_file(&c->shared, c->job->feed.amounts);
    describe_files(&c->shared, &m->files.found);
    describe_files(&c->shared, natives_files(m->natives));
    for (size_t i = 0; i < c->command->option_count; i++)
        buf_printf(&c->shared, "%s\n", c->command->words[i]);
    buf_printf(&c->shared, "%zu\n", c->tasks.count);
    return 0;
}

/* A folder of scans is described image by image. */
static int name_task(cluster *c, size_t index, stk_error *err)
{
    task *t = &c->tasks.at[index];
    name_list files = {0};
    buf about = {0}, digest = {0};
    int status = 0;
    for (size_t i = t->first; i < t->first + t->count && status == 0; i++)
        status = read_list_images(&files, c->job->sort.inputs[i], err);
    buf_append(&about, c->shared.data, c->shared.len);
    describe_files(&about, &files);
    append_digest(&digest, about.data, about.len);
    t->folder = mem_printf("%s/%zu-%016" PRIx64, c->parts, index, load_be64(digest.data));
    buf_free(&digest);
    buf_free(&about);
    name_list_free(&files);
    return status;
}

static int run_task(machine *m, cluster *c, const char *number, stk_error *err)
{
    uint64_t index;
    if (count_parse(&index, number) || index >= c->tasks.count)
        return error_set(err, STK_EUSAGE, TASK_VARIABLE " is not the number of a task");
    sort_job share = *c->job;
    share.machine.task = (unsigned)index;
    share.machine.task_count = (unsigned)c->tasks.count;
    TRY(open_machine(m, c, &share.machine, err));
    TRY(name_task(c, index, err));
    const task *t = &c->tasks.at[index];
    share.sort.run.folder = t->folder;
    share.sort.inputs += t->first;
    share.sort.input_count = t->count;
    share.sort.first_item += (share.sort.first_item == 0) + index * ENDORSEMENTS_A_TASK;
    return stored_is_run(t->folder) ? 0 : job_sort(NULL, NULL, m, &share, err);
}

static void warn_of_state(const machine *m, const warner *warnings)
{
    const program *p = &m->program;
    const char *state = p->rules ? NULL : sci_state_kept(p->code.object, p->code.size);
    if (sorter_has_libraries(m->sorter))
        state = "whatever its native routines keep";
    if (state)
        warn_at_line(warnings, p->name, 0,
                     "the program keeps state between documents (%s), and each task starts afresh: "
                     "the result may differ from one sorter's",
                     state);
}

/* Finds here what every task would fail on, and warns of what the split will change. */
static int plan(machine *m, cluster *c, stk_error *err)
{
    feed *in;
    TRY(run_writer_check(&c->job->sort.run, err));
    TRY(open_machine(m, c, &c->job->machine, err));
    TRY(feed_open(&in, c->job->sort.inputs, c->job->sort.input_count, &c->job->feed, err));
    feed_close(in);
    for (size_t i = 0; i < c->tasks.count; i++)
        TRY(name_task(c, i, err));
    if (c->tasks.count > 1)
        warn_of_state(m, c->job->sort.run.warnings);
    return 0;
}

/* Slurm requeues a task whose node fails; one that dies of a signal asks for the same. */
static int write_script(const char *path, const cluster *c, stk_error *err)
{
    char *self = realpath("/proc/self/exe", NULL);
    if (!self)
        return error_system(err, "/proc/self/exe", "find this program");
    buf script = {0};
    buf_printf(&script, "#!/bin/sh\nSOURCE_DATE_EPOCH=%jd " TASK_VARIABLE "=$SLURM_ARRAY_TASK_ID ",
               (intmax_t)c->job->sort.run.created);
    escape_shell(&script, self);
    buf_puts(&script, " sort");
    for (size_t i = 0; i < c->command->word_count; i++) {
        buf_putc(&script, ' ');
        escape_shell(&script, c->command->words[i]);
    }
    buf_printf(
        &script,
        "\nstatus=$?\nif [ $status -gt 128 ] && [ \"${SLURM_RESTART_COUNT:-0}\" -lt %d ]; then\n"
        "    scontrol requeue \"${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID\"\nfi\nexit $status\n",
        REQUEUES);
    int status = atomic_save(path, script.data, script.len, ATOMIC_REPLACE, err);
    buf_free(&script);
    free(self);
    return status;
}

static bool all_done(void *context)
{
    cluster *c = context;
    while (c->done < c->tasks.count && stored_is_run(c->tasks.at[c->done].folder))
        c->done++;
    return c->done == c->tasks.count;
}

/* Passes on what the tasks said. Returns how many have no run. */
static size_t relay_logs(const cluster *c)
{
    size_t failed = 0;
    for (size_t i = 0; i < c->tasks.count; i++) {
        stk_error ignored;
        buf log = {0};
        char *path = mem_printf("%s/%zu.log", c->parts, i), *rest;
        file_read(&log, path, LOG_MAX, &ignored);
        for (char *line = strtok_r(buf_str(&log), "\n", &rest); line;
             line = strtok_r(NULL, "\n", &rest))
            warn_at_line(c->job->sort.run.warnings, NULL, 0, "task %zu: %s", i, line);
        failed += !stored_is_run(c->tasks.at[i].folder);
        unlink(path);
        buf_free(&log);
        free(path);
    }
    return failed;
}

static int submit_missing(cluster *c, stk_error *err)
{
    buf missing = {0};
    for (size_t i = 0; i < c->tasks.count; i++)
        if (!stored_is_run(c->tasks.at[i].folder))
            buf_printf(&missing, "%s%zu", missing.len ? "," : "", i);
    char *script = path_join(c->parts, SCRIPT);
    slurm_array array = {script, c->parts, buf_str(&missing), c->command->sbatch_options.at,
                         c->command->sbatch_options.count};
    int status = missing.len ? write_script(script, c, err) : 0;
    if (status == 0 && missing.len)
        status = slurm_run(&array, all_done, c, err);
    free(script);
    buf_free(&missing);
    TRY(status);
    size_t failed = relay_logs(c);
    if (failed)
        return error_in_file(err, c->parts,
                             "%zu of %zu tasks made no run; the same command will do only those",
                             failed, c->tasks.count);
    return 0;
}

static int merge_tasks(run_summary *summary, const cluster *c, stk_error *err)
{
    const char **folders = mem_alloc(c->tasks.count, sizeof *folders);
    for (size_t i = 0; i < c->tasks.count; i++)
        folders[i] = c->tasks.at[i].folder;
    int status = merge_runs(summary, folders, c->tasks.count, &c->job->sort.run, err);
    free(folders);
    return status;
}

/* The folder is removed in the end, so it must be one that we made. */
static int open_parts(const cluster *c, stk_error *err)
{
    char *script = path_join(c->parts, SCRIPT), *half_made = staging_name(script, STAGING_FILE);
    staging_clear(half_made);
    free(half_made);
    bool ours = !file_exists(c->parts) || file_is_empty_folder(c->parts) || file_exists(script);
    free(script);
    return ours ? file_make_folders(c->parts, err)
                : error_in_file(err, c->parts, "already exists, and is not a folder of parts");
}

static int direct(run_summary *summary, cluster *c, stk_error *err)
{
    TRY(open_parts(c, err));
    TRY(submit_missing(c, err));
    TRY(merge_tasks(summary, c, err));
    atomic_folder_remove(c->parts);
    return 0;
}

int cluster_sort(run_summary *summary, const sort_job *job, const cluster_command *command,
                 stk_error *err)
{
    const char *folder = job->sort.run.folder;
    size_t len = strlen(folder);
    while (len > 1 && folder[len - 1] == '/')
        len--;
    cluster c = {
        .job = job, .command = command, .parts = mem_printf("%.*s.parts", (int)len, folder)};
    share_inputs(&c);
    machine m = {0};
    const char *number = getenv(TASK_VARIABLE);
    int status = number ? run_task(&m, &c, number, err) : plan(&m, &c, err);
    machine_close(&m);
    if (status == 0 && !number)
        status = direct(summary, &c, err);
    for (size_t i = 0; i < c.tasks.count; i++)
        free(c.tasks.at[i].folder);
    free(c.tasks.at);
    buf_free(&c.shared);
    free(c.parts);
    return status;
}
