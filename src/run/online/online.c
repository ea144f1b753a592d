/* Opens and closes the online sorter, and keeps its Run screen: messages, state and rate. */
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/escape.h"
#include "run/online/online_private.h"

enum { NS_PER_SAMPLE = 500000000 };

#define RESTART_FILE_LIMIT (UINT64_C(256) << 20)

time_t online_now(const online *o)
{
    time_t start = o->options.run.created;
    return time(NULL) + (start ? start - o->opened : 0);
}

void online_observe(online *o, const online_observer *observer)
{
    LIST_PUSH(o->observers, *observer);
}

void online_wake(online *o)
{
    for (size_t i = 0; i < o->observers.count; i++)
        if (o->observers.at[i].wake)
            o->observers.at[i].wake(o->observers.at[i].context);
}

void online_changed(online *o)
{
    if (o->port.changed)
        o->port.changed(o->port.context);
    online_wake(o);
}

void online_say(online *o, char severity, const char *format, ...)
{
    buf text = {0};
    va_list args;
    va_start(args, format);
    buf_vprintf(&text, format, args);
    va_end(args);

    if (o->message_count == ONLINE_MESSAGES) {
        free(o->messages[0].text);
        memmove(o->messages, o->messages + 1, --o->message_count * sizeof *o->messages);
    }
    o->messages[o->message_count++] =
        (online_message){++o->messages_said, time(NULL), severity, mem_strdup(buf_str(&text))};
    for (size_t i = 0; i < o->observers.count; i++)
        if (o->observers.at[i].message)
            o->observers.at[i].message(o->observers.at[i].context, severity, buf_str(&text));
    buf_free(&text);
}

void online_log_text(buf *out, const char *text)
{
    char *hidden = mem_strdup(text), *last = strrchr(hidden, '"');
    for (char *c = strchr(hidden, '"'); c != last; c++)
        if (*c >= '0' && *c <= '9')
            *c = '#';
    escape_terminal(out, hidden);
    free(hidden);
}

void online_say_error(online *o, char severity, const stk_error *err)
{
    char text[ERROR_TEXT_MAX];
    online_say(o, severity, "%s", stk_error_format(text, sizeof text, err));
}

static void on_warning(void *context, const stk_error *warning)
{
    online_say_error(context, 'W', warning);
}

/* A host gives each paper run of one program a new run ID. */
bool online_same_object(const program *p, const uint8_t *object, size_t size)
{
    enum { AFTER_ID = IREC_RESTART_ID + 2 };
    return p && size >= IREC_SIZE && p->code.size == size &&
           memcmp(p->code.object, object, IREC_RESTART_ID) == 0 &&
           memcmp(p->code.object + AFTER_ID, object + AFTER_ID, size - AFTER_ID) == 0;
}

static int open_restart_file(online *o, stk_error *err)
{
    TRY(restart_open(&o->restart, o->options.restart, RESTART_FILE_LIMIT, &o->warnings, err));
    const restart_state *left = restart_get(o->restart);
    if (left->hopper.run)
        online_say(o, 'I', "run %s is unfinished; it goes on if its host asks for a restart",
                   left->hopper.run);
    o->recovery = left->hopper.batch || left->finished.count ? RECOVERY_OFFERED : RECOVERY_NONE;
    return 0;
}

int online_check_batch(const online_batch *inputs, stk_error *err)
{
    for (size_t i = 0; i < inputs->count; i++) {
        const char *path = inputs->paths[i];
        struct stat status;
        if (stat(path, &status) < 0 || access(path, R_OK) < 0)
            return error_system(err, path, "open");
        if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode))
            return error_in_file(err, path, "the hopper takes only ordinary files and folders");
    }
    return 0;
}

static int power_on(online *o, stk_error *err)
{
    online_options *options = &o->options;
    options->machine.match = NULL;
    options->machine.host = (struct sorter_match_source){o, port_next_match};
    options->feed.warnings = options->run.warnings = &o->warnings;
    options->machine.program.warnings = &o->warnings;
    TRY(machine_power_on(&o->machine, options->program, &options->machine, err));
    options->machine.program.modules = sorter_stackers(o->machine.sorter);
    online_roll_date(o);
    if (options->inputs && options->inputs->count) {
        TRY(online_check_batch(options->inputs, err));
        TRY(online_add(o, options->inputs, err));
    }
    if (options->runs)
        TRY(file_make_folders(options->runs, err));
    if (options->has_host)
        TRY(open_restart_file(o, err));
    if (options->program)
        TRY(online_load_file(o, options->program, err));
    options->machine.program.diagnostics = NULL;
    return options->has_host ? online_set_online(o, true, err) : 0;
}

int online_open(online **out, const online_options *options, stk_error *err)
{
    online *o = MEM_NEW(online);
    o->options = *options;
    o->warnings = (warner){on_warning, o};
    o->opened = time(NULL);
    o->switches = options->machine.switches;
    o->ready = true;
    online_observe(o, &options->observer);
    int status = power_on(o, err);
    if (status < 0)
        online_close(o);
    *out = status < 0 ? NULL : o;
    return status;
}

void online_close(online *o)
{
    if (!o)
        return;
    o->observers.count = size_min(o->observers.count, 1); /* the others may have gone */
    if (o->feeding.in)
        online_say(o, 'W', "%s is unfinished, after %s items", o->first->name,
                   count_text(o->feeding.position).s);
    hopper_clear(o);
    restart_close(o->restart);
    machine_close(&o->machine);
    program_free(&o->hosted);
    buf_free(&o->port.load);
    buf_free(&o->port.reads.bytes);
    buf_free(&o->port.writes.bytes);
    for (size_t i = 0; i < o->message_count; i++)
        free(o->messages[i].text);
    free(o->port.id);
    free(o->last_run);
    free(o->observers.at);
    free(o);
}

/* ---- The Run screen ---- */

const char *online_state_name(online_state state)
{
    static const char *const names[] = {"stopped", "no-program", "empty",
                                        "waiting", "feeding",    "restarting"};
    return names[state];
}

static online_state state_of(const online *o)
{
    if (o->held)
        return ONLINE_STOPPED;
    if (!o->initialized)
        return ONLINE_NO_PROGRAM;
    if (o->port.restarting)
        return ONLINE_RESTARTING;
    return !o->first ? ONLINE_EMPTY : hopper_may_feed(o) ? ONLINE_FEEDING : ONLINE_WAITING;
}

/* The newest comes first. After a silence, all of them start again from now. */
void online_sample_rate(online *o)
{
    struct sample now = {clock_ns(), o->totals.documents};
    int64_t since = now.time - o->samples[0].time;
    if (since < NS_PER_SAMPLE)
        return;
    for (size_t i = RATE_SAMPLES - 1; i > 0; i--)
        o->samples[i] = since > (int64_t)RATE_SAMPLES * NS_PER_SAMPLE ? now : o->samples[i - 1];
    o->samples[0] = now;
}

static uint64_t per_minute(online *o)
{
    online_sample_rate(o);
    const struct sample *oldest = &o->samples[RATE_SAMPLES - 1];
    double documents = (double)(o->totals.documents - oldest->documents);
    return (uint64_t)(documents * (double)NS_PER_MINUTE / (double)(clock_ns() - oldest->time + 1));
}

static void show_pockets(const online *o, online_status *out)
{
    const pattern *rules = o->current ? o->current->rules : NULL;
    out->pocket_count = sorter_stackers(o->machine.sorter) * SCI_POCKETS_PER_MODULE;
    for (unsigned i = 0; i < ONLINE_POCKETS; i++) {
        out->pockets[i] = (online_pocket){sci_pocket_code(i), NULL, o->pockets[i]};
        tally_add(&out->items, o->pockets[i]);
    }
    for (size_t number = rules ? pattern_destination_count(rules) : 0; number; number--) {
        const pattern_destination *d = pattern_destination_at(rules, number);
        out->pockets[sci_pocket_index(d->pocket)].name = d->name;
    }
    out->pockets[0].name = "reject";
    out->rejects = o->pockets[0].documents;
}

void online_get_status(online *o, online_status *out)
{
    host_sense sense = host_get_sense(o);
    *out = (online_status){
        .state = state_of(o),
        .is_online = o->is_online,
        .ready = o->ready,
        .initialized = o->initialized,
        .host_attached = o->port.id != NULL,
        .host_id = o->port.id ? o->port.id : "Not Allocated",
        .sense = {sense.state, sense.code},
        .switches = o->switches,
        .program = o->current ? o->current->name : "",
        .sort_name = o->current ? sorter_sort_name(o->machine.sorter) : "",
        .prompt = o->prompt,
        .batch = o->feeding.in ? o->first->name : NULL,
        .last_run = o->last_run,
        .waiting = o->waiting,
        .per_minute = per_minute(o),
        .totals = o->totals,
        .messages = o->messages,
        .message_count = o->message_count,
    };
    show_pockets(o, out);
}
