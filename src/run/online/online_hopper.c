/* Feeds the hopper's batches through the machine and into runs, a slice at a time. */
#include <inttypes.h>
#include <sys/stat.h>

#include "base/atomic.h"
#include "base/clock.h"
#include "base/escape.h"
#include "base/fnv.h"
#include "run/online/online_private.h"
#include "run/store/feature_log.h"
#include "sorter/machine.h"

enum {
    SLICE_NS = 4000000,
    SLICE_BYTES = 1 << 17, /* of records in one entry of the restart file */
    CLOCK_EVERY = 32,      /* documents */
    PACE_CREDIT_NS = 100000000,
    STOPS_SHOWN = 20,
};

/* ---- Batches ---- */

/* The restart file keeps this. Unlike a file_stamp it has no inode, so the inputs may be put back
 * from a copy. */
static uint64_t identify(const name_list *paths)
{
    buf text = {0};
    for (size_t i = 0; i < paths->count; i++) {
        struct stat status = {0};
        stat(paths->at[i], &status);
        buf_printf(&text, "%s %jd %jd.%ld\n", path_base(paths->at[i]), (intmax_t)status.st_size,
                   (intmax_t)status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
    }
    uint64_t id = fnv_bytes(text.data, text.len) | 1;
    buf_free(&text);
    return id;
}

static char *name_for(const online_batch *given)
{
    buf name = {0};
    char *stem = mem_strdup(given->name ? given->name : given->paths[0]);
    for (size_t len = strlen(stem); len > 1 && stem[len - 1] == '/';)
        stem[--len] = '\0';
    char *dot = strrchr(path_base(stem), '.');
    if (dot && !given->name && dot != path_base(stem))
        *dot = '\0';
    bool usable = given->name && stem[0] && stem[0] != '.' && !strchr(stem, '/');
    if (usable)
        buf_puts(&name, stem);
    else
        escape_file_name(&name, path_base(stem));
    free(stem);
    return buf_take(&name);
}

int online_add(online *o, const online_batch *given, stk_error *err)
{
    if (o->waiting == ONLINE_HOPPER_MAX)
        return error_set(err, STK_ELIMIT, "the hopper is full: %d batches are waiting",
                         ONLINE_HOPPER_MAX);
    batch *b = MEM_NEW(batch);
    *b = (batch){.name = name_for(given),
                 .runs = given->runs ? mem_strdup(given->runs) : NULL,
                 .recurs = given->recurs,
                 .staged = given->staged,
                 .done = given->done,
                 .context = given->context};
    for (size_t i = 0; i < given->count; i++)
        LIST_PUSH(b->paths, mem_strdup(given->paths[i]));
    b->id = identify(&b->paths);
    *(o->first ? &o->last->next : &o->first) = b;
    o->last = b;
    o->input_failed &= o->waiting++ > 0;
    o->runout = false;
    online_wake(o);
    return 0;
}

/* Takes the first batch out of the hopper, with whatever is open for it. */
static void remove_batch(online *o, bool tell)
{
    batch *b = o->first;
    feeding ended = o->feeding;
    stk_error unused;
    sort_close(ended.sort, STK_EIO, NULL, &unused);
    feed_close(ended.in);
    free(ended.read_by);
    o->feeding = (feeding){0};
    o->first = b->next;
    o->waiting--;
    if (tell && b->done)
        b->done(b->context, ended.failed ? NULL : ended.folder,
                ended.failed ? &ended.failure : NULL);
    free(ended.folder);
    name_list_free(&b->paths);
    free(b->name);
    free(b->runs);
    free(b);
}

void hopper_clear(online *o)
{
    while (o->first)
        remove_batch(o, false);
}

/* ---- Runs ---- */

static int on_document(void *context, uint64_t item, const document *d,
                       const struct sorter_result *result, const placement *where, stk_error *err)
{
    online *o = context;
    (void)item, (void)err;
    bool rejected = where->destination == RUN_REJECTS;
    if (d->kind == DOCUMENT_ITEM)
        tally_count(&o->pockets[rejected ? 0 : sci_pocket_index(result->pocket)], d->cents);
    if (o->feeding.replaying)
        return 0;
    o->totals.documents++;
    o->totals.rejects += rejected;
    o->catch_up_due |= (result->did & SORTER_DID_STOP) != 0;
    if (o->is_online)
        restart_note_document(o->restart, result);
    if (result->did & SORTER_DID_PAUSE)
        port_pause(o);
    return 0;
}

static void show_stop(online *o, const struct sorter_screen *screen)
{
    buf text = {0};
    feature_log_describe_stop(&text, o->machine.sorter, screen);
    if (text.len && (o->held || ++o->feeding.stops <= STOPS_SHOWN)) {
        char severity = screen->causes ? 'W' : 'I';
        if (screen->message)
            severity = sorter_message(o->machine.sorter, screen->message).severity;
        online_say(o, severity, "%s: stopped after item %" PRIu64 ": %s", o->first->name,
                   o->feeding.position, buf_str(&text));
    } else if (text.len && o->feeding.stops == STOPS_SHOWN + 1) {
        online_say(o, 'I', "%s: further stops are only in its " FEATURE_LOG_NAME, o->first->name);
    }
    buf_free(&text);
}

static void on_stopped(void *context, const struct sorter_screen *screen)
{
    online *o = context;
    struct sorter *m = o->machine.sorter;
    o->moving = o->catch_up_due = false;
    if (screen->command[0])
        snprintf(o->prompt, sizeof o->prompt, "%s", screen->command);
    if (!sorter_is_initialized(m)) {
        o->initialized = false;
        o->port.code = sorter_sense(m);
    }
    if (screen->causes) {
        o->totals.stops++;
        o->port.jammed = screen->causes == SORTER_STOP_JAM && sorter_model(m) == SORTER_3890;
        online_halt(o, o->options.attended || (screen->causes & SORTER_STOP_SINGLE_PICK));
    }
    show_stop(o, screen);
}

char *hopper_run_folder(const online *o, const char *name)
{
    const char *runs = o->first->runs ? o->first->runs : o->options.runs;
    return runs ? path_join(runs, name) : NULL;
}

int hopper_open_run(online *o, struct sorter *m, const program *p, const char *name, stk_error *err)
{
    feeding *f = &o->feeding;
    sort_options how = {.run = o->options.run,
                        .watcher = {.context = o, .after = on_document, .stopped = on_stopped}};
    free(f->folder);
    how.run.folder = f->folder = hopper_run_folder(o, name);
    how.run.overwrite = false;
    how.run.created = online_now(o);
    how.run.settings.switches = o->switches;
    if (!f->position) {
        how.inputs = (const char *const *)o->first->paths.at;
        how.input_count = o->first->paths.count;
    }
    how.first_item = f->position + 1;
    memset(o->pockets, 0, sizeof o->pockets);
    f->had_run = true;
    return sort_begin(&f->sort, m, p, &how, err);
}

char *hopper_free_name(const online *o)
{
    for (unsigned number = 1;; number++) {
        const char *stem = o->first->name;
        char *name = number == 1 ? mem_strdup(stem) : mem_printf("%s-%u", stem, number);
        char *folder = hopper_run_folder(o, name);
        bool taken = folder && atomic_folder_is_taken(folder);
        free(folder);
        if (!taken)
            return name;
        free(name);
    }
}

static int need_run(online *o, stk_error *err)
{
    if (o->feeding.sort)
        return 0;
    const struct sci_program *code = &o->current->code;
    char *name = hopper_free_name(o);
    int status = hopper_open_run(o, o->machine.sorter, o->current, name, err);
    if (status == 0 && o->is_online)
        restart_note_hopper(o->restart, o->first->id, o->feeding.position, name, code->object,
                            code->size);
    free(name);
    return status;
}

static int save(online *o, stk_error *err)
{
    port *p = &o->port;
    if (!o->restart)
        return 0;
    return restart_commit(o->restart, p->attached && !p->loading ? &p->reads.bytes : NULL, err);
}

static void announce_run(online *o, const run_summary *summary)
{
    const char *folder = o->feeding.folder;
    o->totals.runs++;
    free(o->last_run);
    o->last_run = mem_strdup(path_base(folder));
    online_say(o, 'I', "run %s is written: %s documents for %s, %s rejected", o->last_run,
               count_text(summary->out.documents).s, money_text(summary->out.cents).s,
               count_text(summary->destinations.at[RUN_REJECTS].items.documents).s);
    for (size_t i = 0; i < o->observers.count; i++)
        if (o->observers.at[i].run_written)
            o->observers.at[i].run_written(o->observers.at[i].context, folder, summary);
}

/* The restart file has all of a run's documents before the run appears. */
int hopper_close_run(online *o, stk_error *err)
{
    feeding *f = &o->feeding;
    run_summary summary = {0};
    if (!f->sort)
        return 0;
    int status = sort_close(f->sort, save(o, err), &summary, err);
    f->sort = NULL;
    TRY(status);
    if (o->restart)
        restart_note_hopper(o->restart, o->first->id, f->position, NULL, NULL, 0);
    if (f->folder)
        announce_run(o, &summary);
    summary_free(&summary);
    return save(o, err);
}

static int stop_motors(online *o, stk_error *err)
{
    return o->moving && o->feeding.sort ? sort_catch_up(o->feeding.sort, true, err) : 0;
}

/* These two are called from outside online_work(), which sees to any failure. */
void hopper_stop_motors(online *o)
{
    feeding *f = &o->feeding;
    f->failed = f->failed || stop_motors(o, &f->failure) < 0;
}

void hopper_end_run(online *o)
{
    feeding *f = &o->feeding;
    stk_error unused;
    hopper_stop_motors(o);
    f->failed = f->failed || hopper_close_run(o, &f->failure) < 0;
    sort_close(f->sort, STK_EIO, NULL, &unused);
    f->sort = NULL;
}

/* ---- Feeding ---- */

/* Reads on to the next item. What lies before it goes to the run, if it is to be kept. */
int hopper_advance(online *o, bool keep, stk_error *err)
{
    feeding *f = &o->feeding;
    int found;
    while ((found = feed_next(f->in, &f->next, err)) > 0 && f->next.kind != DOCUMENT_ITEM) {
        if (keep) {
            TRY(need_run(o, err));
            TRY(sort_document(f->sort, &f->next, err));
        }
    }
    f->has_next = found > 0;
    return found < 0 ? found : 0;
}

static int open_batch(online *o, stk_error *err)
{
    const name_list *paths = &o->first->paths;
    online_roll_date(o);
    TRY(feed_open(&o->feeding.in, (const char *const *)paths->at, paths->count, &o->options.feed,
                  err));
    feed_read_for(o->feeding.in, o->machine.sorter);
    o->feeding.read_by = mem_dup(o->machine.sorter->presort, sizeof(struct presort));
    int resumed = restart_resume(o, err);
    if (resumed)
        return resumed;
    if (o->first->staged && !file_is_empty_folder(o->first->runs)) {
        file_remove_tree(o->first->runs);
        TRY(file_make_folders(o->first->runs, err));
        TRY(file_sync_parent(o->first->runs, err));
    }
    return hopper_advance(o, true, err);
}

static int feed_one(online *o, stk_error *err)
{
    feeding *f = &o->feeding;
    struct sorter *m = o->machine.sorter;
    if (!o->moving || !f->sort) {
        TRY(need_run(o, err));
        o->moving = true;
        /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): unequal padding only costs time */
        f->read_again |= memcmp(f->read_by, m->presort, sizeof *f->read_by) != 0;
        if (sorter_merge_due(m))
            return sort_catch_up(f->sort, false, err);
    }
    if (f->read_again)
        f->next.reading = NULL;
    f->position++;
    TRY(sort_document(f->sort, &f->next, err));
    if (o->catch_up_due || o->single || sorter_merge_due(m))
        TRY(sort_catch_up(f->sort, o->single, err));
    if (o->single) {
        o->single = false;
        online_halt(o, true);
    }
    return hopper_advance(o, true, err);
}

static int finish_batch(online *o, stk_error *err)
{
    if (!o->feeding.had_run)
        TRY(need_run(o, err));
    TRY(stop_motors(o, err));
    return hopper_close_run(o, err);
}

/* Offline, every run starts from a fresh initialization, as `stacker sort` does. */
static void end_batch(online *o)
{
    feeding *f = &o->feeding;
    stk_error err;
    if (f->failed) {
        o->totals.failures++;
        o->input_failed = true;
        online_say_error(o, 'E', &f->failure);
        online_say(o, 'E', "%s is taken out of the hopper after %s items, and has no run",
                   o->first->name, count_text(f->position).s);
    }
    if (o->restart && o->first->recurs)
        restart_note_finished(o->restart, o->first->id);
    o->filing = o->first->staged && o->is_online && !f->failed;
    if (o->restart && !f->failed && !o->filing) /* else a later process takes it up from here */
        restart_note_hopper(o->restart, 0, 0, NULL, NULL, 0);
    remove_batch(o, true);
    o->moving = false;
    if (!o->is_online && o->current && online_initialize(o, o->current, &err) < 0)
        online_say_error(o, 'E', &err);
}

void online_batch_filed(online *o, bool kept)
{
    stk_error unused; /* the note waits for the next commit */
    uint64_t marked = o->restart ? restart_get(o->restart)->hopper.batch : 0;
    for (const batch *b = o->first; b; b = b->next)
        marked = b->id == marked ? 0 : marked;
    o->filing = false;
    if (marked) {
        o->input_failed |= !kept;
        restart_note_hopper(o->restart, 0, 0, NULL, NULL, 0);
        save(o, &unused);
    }
    online_wake(o);
}

bool hopper_may_feed(const online *o)
{
    return o->ready && o->initialized && o->first && (!o->is_online || port_may_feed(o));
}

/* How many documents the pace allows now. */
static uint64_t allowance(online *o, int64_t now)
{
    if (!o->options.per_minute || o->single)
        return UINT64_MAX;
    int64_t interval = NS_PER_MINUTE / (int64_t)o->options.per_minute + 1;
    if (o->paced_until < now - PACE_CREDIT_NS)
        o->paced_until = now - PACE_CREDIT_NS;
    int64_t count = o->paced_until > now ? 0 : (now - o->paced_until) / interval + 1;
    o->paced_until += count * interval;
    return (uint64_t)count;
}

static bool slice_is_over(const online *o, uint64_t fed, int64_t began)
{
    return fed && fed % CLOCK_EVERY == 0 &&
           (clock_ns() - began > SLICE_NS ||
            (o->restart && restart_pending(o->restart) >= SLICE_BYTES));
}

/* Returns 1 if the batch has ended. */
static int feed_slice(online *o, uint64_t most, int64_t began, stk_error *err)
{
    feeding *f = &o->feeding;
    if (!f->in)
        TRY(open_batch(o, err));
    for (uint64_t fed = 0;
         f->has_next && fed < most && hopper_may_feed(o) && !slice_is_over(o, fed, began); fed++)
        TRY(feed_one(o, err));
    if (f->has_next)
        return 0;
    TRY(finish_batch(o, err));
    return 1;
}

static online_need feed_hopper(online *o)
{
    feeding *f = &o->feeding;
    int64_t now = clock_ns();
    uint64_t most = allowance(o, now);
    if (!f->in)
        restart_choose_batch(o);
    if (!f->in && restart_has_finished(o, o->first)) {
        online_say(o, 'I', "%s was sorted before this sorter started", o->first->name);
        remove_batch(o, true);
        return ONLINE_MORE;
    }
    int status = feed_slice(o, most, now, &f->failure);
    f->failed = status < 0;
    if (status)
        end_batch(o);
    return most ? ONLINE_MORE : ONLINE_LATER;
}

online_need online_work(online *o)
{
    online_need need = ONLINE_MORE;
    stk_error err;
    online_sample_rate(o);
    if (o->feeding.failed)
        end_batch(o);
    else if (o->port.restarting)
        restart_send(o);
    else if (hopper_may_feed(o))
        need = feed_hopper(o);

    if (save(o, &err) < 0 && !o->held) {
        online_say_error(o, 'E', &err);
        online_halt(o, true);
    }
    if (!o->first && !o->port.restarting && host_is_feeding(o)) {
        o->runout = true;
        online_halt(o, o->options.attended);
    }
    if (o->port.changed)
        o->port.changed(o->port.context);
    return host_is_feeding(o) ? need : ONLINE_IDLE;
}
