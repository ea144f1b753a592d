/* Sorts files that are dropped on the page. They get a machine of their own, so the sorter that is
 * on the Run screen goes on undisturbed. That machine has no files: a program from the network can
 * name no profile, copy member or native routine on this computer. */
#include <fcntl.h>
#include <unistd.h>

#include "base/atomic.h"
#include "base/escape.h"
#include "console/api.h"
#include "run/job.h"

enum { UPLOADS_MAX = 4, INPUTS_MAX = 10000, NAME_MAX_BYTES = 200, WARNINGS_MAX = 50 };

typedef struct upload {
    feed named; /* gives the documents of `inner` their sources as the sender knows them */
    feed *inner;
    console *console;
    atomic_folder scratch;
    name_list inputs, warnings;
    char *amounts, *program_name;
    buf program, name;
    pthread_mutex_t warning_lock;

    /* The part that is arriving goes to one of these. */
    int file;
    buf *memory;
} upload;

/* ---- Taking the form ---- */

static int begin(http_request *r, stk_error *err)
{
    upload *u = r->form = MEM_NEW(upload);
    *u = (upload){.console = r->context, .file = -1, .warning_lock = PTHREAD_MUTEX_INITIALIZER};
    if (++u->console->uploads > UPLOADS_MAX) {
        r->status = HTTP_UNAVAILABLE;
        return error_set(err, STK_ELIMIT, "%d sorts are under way; try again soon", UPLOADS_MAX);
    }
    char *path = path_join(u->console->runs, API_UPLOAD);
    int status = atomic_folder_open(&u->scratch, path, ATOMIC_REPLACE, err);
    free(path);
    return status;
}

static void close_part(upload *u)
{
    if (u->file >= 0)
        close(u->file);
    u->file = -1;
    u->memory = NULL;
}

static int open_part(char **path, upload *u, const char *file_name, stk_error *err)
{
    buf safe = {0};
    escape_file_name(&safe, path_base(file_name));
    *path = path_join(u->scratch.staging, buf_str(&safe));
    buf_free(&safe);
    if (file_exists(*path))
        return error_set(err, STK_EINPUT, "two files are named \"%s\"", path_base(*path));
    u->file = open(*path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, FILE_MODE);
    return u->file < 0 ? error_system(err, path_base(*path), "create") : 0;
}

static int take_part(http_request *r, const char *name, const char *file_name, stk_error *err)
{
    upload *u = r->form;
    const char *called = file_name && *file_name ? file_name : name;
    close_part(u);
    if (strcmp(name, "input") == 0) {
        if (u->inputs.count == INPUTS_MAX)
            return error_set(err, STK_ELIMIT, "a sort takes at most %d files", INPUTS_MAX);
        LIST_PUSH(u->inputs, NULL);
        return open_part(&u->inputs.at[u->inputs.count - 1], u, called, err);
    }
    if (strcmp(name, "amounts") == 0 && !u->amounts)
        return open_part(&u->amounts, u, called, err);
    if (strcmp(name, "program") == 0 && !u->program_name) {
        u->program_name = mem_strdup(path_base(called));
        u->memory = &u->program;
    } else if (strcmp(name, "name") == 0 && !u->name.len) {
        u->memory = &u->name;
    }
    return u->memory
               ? 0
               : error_set(err, STK_EUSAGE,
                           "found the part \"%s\", expected input, or one program, amounts or name",
                           name);
}

static int take_data(http_request *r, const void *data, size_t len, stk_error *err)
{
    upload *u = r->form;
    if (!u->memory)
        return file_write_all(u->file, data, len, "the upload", err);
    size_t limit = u->memory == &u->name ? NAME_MAX_BYTES : PROGRAM_FILE_MAX;
    if (u->memory->len + len > limit)
        return error_set(err, STK_ELIMIT, "the %s is over the limit of %s bytes",
                         u->memory == &u->name ? "name" : "program", count_text(limit).s);
    buf_append(u->memory, data, len);
    return 0;
}

static void end(http_request *r)
{
    upload *u = r->form;
    stk_error unused;
    close_part(u);
    atomic_folder_close(&u->scratch, STK_EUSAGE, &unused); /* a failure, so that it is dropped */
    u->console->uploads--;
    name_list_free(&u->inputs);
    name_list_free(&u->warnings);
    buf_free(&u->program);
    buf_free(&u->name);
    free(u->amounts);
    free(u->program_name);
    free(u);
}

const http_form api_sort_form = {begin, take_part, take_data, end};

/* ---- Sorting ---- */

static const char *as_sent(const upload *u, const char *path)
{
    size_t len = strlen(u->scratch.staging);
    return strncmp(path, u->scratch.staging, len) == 0 && path[len] == '/' ? path + len + 1 : path;
}

static void rename_file_of(stk_error *err, const upload *u)
{
    const char *name = as_sent(u, err->file);
    memmove(err->file, name, strlen(name) + 1);
}

static int next_named(feed *self, document *out, stk_error *err)
{
    const upload *u = (upload *)self;
    if (u->console->closing)
        return error_set(err, STK_EIO, "the sorter is shutting down");
    int more = feed_next(u->inner, out, err);
    if (more > 0)
        out->source = as_sent(u, out->source);
    return more;
}

static void keep_warning(void *context, const stk_error *warning)
{
    upload *u = context;
    char text[ERROR_TEXT_MAX];
    stk_error copy = *warning;
    rename_file_of(&copy, u);
    pthread_mutex_lock(&u->warning_lock);
    if (u->warnings.count < WARNINGS_MAX)
        LIST_PUSH(u->warnings, mem_strdup(stk_error_format(text, sizeof text, &copy)));
    pthread_mutex_unlock(&u->warning_lock);
}

/* A name that was asked for is kept or refused. One that is made up steps aside. */
static char *choose_folder(upload *u)
{
    buf name = {0};
    const char *first = path_base(u->inputs.at[0]), *dot = strrchr(first, '.');
    char *stem = mem_strndup(first, dot ? (size_t)(dot - first) : strlen(first));
    escape_file_name(&name, u->name.len ? buf_str(&u->name) : stem);
    char *ending = strrchr(buf_str(&name), '.');
    if (ending && strcmp(ending, ".repairs") == 0)
        *ending = '_'; /* that name is for another run's repairs */
    char *folder = path_join(u->console->runs, buf_str(&name));
    for (unsigned copy = 2; !u->name.len && atomic_folder_is_taken(folder); copy++) {
        free(folder);
        folder = mem_printf("%s/%s-%u", u->console->runs, buf_str(&name), copy);
    }
    buf_free(&name);
    free(stem);
    return folder;
}

static int open_machine(machine *m, upload *u, const machine_options *how, stk_error *err)
{
    *m = (machine){0};
    TRY(sorter_new(&m->sorter, &(struct sorter_options){0}, err));
    machine_set_date(m, how->today);
    TRY(program_from_memory(&m->program, u->program_name, buf_str(&u->program), u->program.len,
                            &how->program, err));
    if (sorter_initialize(m->sorter, m->program.code.object, m->program.code.size, err) < 0)
        return error_locate(err, u->program_name, 0);
    return 0;
}

static int sort_upload(run_summary *summary, upload *u, const char *folder, stk_error *err)
{
    const online_options *usual = u->console->options.sorter;
    const warner warnings = {keep_warning, u};
    machine_options machine_how = {.program = usual->machine.program};
    feed_options feeding = usual->feed;
    sort_options how = {.run = usual->run};
    how.run.folder = folder;
    how.run.overwrite = false;
    how.run.created = time(NULL);
    how.run.warnings = feeding.warnings = machine_how.program.warnings = &warnings;
    machine_how.program.diagnostics = NULL;
    feeding.amounts = u->amounts;
    job_share_options(&how.run, &feeding, &machine_how);

    machine m;
    u->named.next = next_named;
    int status = open_machine(&m, u, &machine_how, err);
    if (status == 0)
        status =
            feed_open(&u->inner, (const char *const *)u->inputs.at, u->inputs.count, &feeding, err);
    if (status == 0)
        status = sort_all(summary, &m, &u->named, &how, err);
    feed_close(u->inner);
    u->inner = NULL;
    machine_close(&m);
    if (status < 0)
        rename_file_of(err, u);
    return status;
}

static void put_result(http_request *r, const upload *u, const char *name, const run_summary *s)
{
    r->status = HTTP_CREATED;
    jsonw_object(&r->json, NULL);
    api_put_run(&r->json, name, s);
    jsonw_array(&r->json, "warnings");
    for (size_t i = 0; i < u->warnings.count; i++)
        jsonw_string(&r->json, NULL, u->warnings.at[i]);
    jsonw_end(&r->json);
    jsonw_end(&r->json);
}

int api_sort(http_request *r, stk_error *err)
{
    upload *u = r->form;
    run_summary summary = {0};
    close_part(u);
    if (!u->program_name || !u->inputs.count)
        return error_set(err, STK_EUSAGE, "a sort needs a program and at least one input");
    char *folder = NULL;
    int status;
    do { /* another sort may take a made-up name first */
        free(folder);
        folder = choose_folder(u);
        name_list_free(&u->warnings);
        status = atomic_folder_is_taken(folder)
                     ? error_set(err, STK_EEXISTS, "the name \"%s\" is taken", path_base(folder))
                     : sort_upload(&summary, u, folder, err);
    } while (status == STK_EEXISTS && !u->name.len && file_exists(folder));
    if (status == 0) {
        put_result(r, u, path_base(folder), &summary);
        chore_ask(u->console->indexer);
    }
    summary_free(&summary);
    free(folder);
    return status;
}
