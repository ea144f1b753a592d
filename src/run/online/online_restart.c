/* Restart runs, and taking up a batch where an earlier process was killed.
 *
 * On the 3890 the documents that were sorted lie in the pockets, and the rest in the hopper. Here a
 * kill loses both, so the input is read again: what the restart file says was sorted goes straight
 * to the pockets that it names, and only the rest goes through the machine. */
#include <sys/stat.h>

#include "base/bytes.h"
#include "run/online/online_private.h"
#include "run/store/stored.h"
#include "sorter/machine.h"

enum { RESTART_LOAD_LIMIT = 1 << 16 };

bool restart_is_asked(const buf *object)
{
    char name[IREC_TEXT_SIZE + 1];
    return object->len >= IREC_SIZE && irec_text(name, object->data, IREC_PROFILE) &&
           keyword_is(name, "RESTART");
}

static int check_restart(const paper_run *paper, const buf *object, struct init_error *error)
{
    struct sorter_layout layout;
    unsigned id = load_be16(object->data + IREC_RESTART_ID);
    sorter_layout_decode(&layout, object->data);
    if (object->len >= RESTART_LOAD_LIMIT)
        return init_fail(error, INIT_LOAD_TOO_LONG, "a restart run loads less than 64 KiB");
    if (!paper->records)
        return init_fail(error, (enum init_code)SENSE1_RESTART_EMPTY,
                         "the restart file holds no records");
    if (id != paper->id)
        return init_fail(error, (enum init_code)SENSE1_RESTART_ID,
                         "run X'%04X' is not the one in the restart file", id);
    if (layout.record_size != paper->record_size)
        return init_fail(error, (enum init_code)SENSE1_RESTART_LENGTH,
                         "the IREC gives records of %u bytes, and the restart file has %u",
                         layout.record_size, paper->record_size);
    return 0;
}

int restart_begin(online *o, const buf *object, stk_error *err)
{
    const paper_run *paper = &restart_get(o->restart)->paper;
    struct init_error error = {.err = err};
    if (o->recovery == RECOVERY_OFFERED)
        o->recovery = RECOVERY_CLAIMED;
    int status = restart_commit(o->restart, NULL, err);
    if (status < 0)
        error.code = (enum init_code)SENSE1_RESTART_EMPTY;
    else
        status = check_restart(paper, object, &error);
    o->port.code = (uint8_t)error.code;
    o->port.restarting = o->initialized = status == 0;
    o->port.record_size = paper->record_size;
    o->port.restart_cursor = paper->start;
    return status;
}

void restart_send(online *o)
{
    port *p = &o->port;
    restart_page page = {0};
    stk_error err;
    if (!o->ready || !port_may_feed(o))
        return;
    int status = restart_read(&page, o->restart, &p->restart_cursor, &err);
    if (status > 0)
        buf_append(&p->reads.bytes, page.records, (size_t)(page.records_end - page.records));
    buf_free(&page.entry);
    if (status > 0)
        return;
    if (status < 0)
        online_say_error(o, 'E', &err);
    p->final_code = status < 0 ? SENSE1_RESTART_EMPTY : SENSE1_RESTART_DONE;
    online_halt(o, o->options.attended);
}

void restart_forget(online *o)
{
    stk_error unused; /* the notes wait for the next commit */
    if (o->recovery != RECOVERY_OFFERED)
        return;
    if (restart_get(o->restart)->hopper.batch)
        online_say(o, 'W', "no host asked for a restart, so an unfinished batch starts over");
    o->recovery = RECOVERY_NONE;
    restart_note_finished(o->restart, 0);
    restart_note_hopper(o->restart, 0, 0, NULL, NULL, 0);
    restart_commit(o->restart, NULL, &unused);
}

void restart_begin_paper_run(online *o, const buf *object)
{
    restart_forget(o);
    o->port.record_size = sorter_layout(o->machine.sorter)->record_size;
    restart_note_paper_run(o->restart, load_be16(object->data + IREC_RESTART_ID),
                           (unsigned)o->port.record_size);
}

/* ---- Resuming ---- */

bool restart_has_finished(const online *o, const batch *b)
{
    if (o->recovery != RECOVERY_CLAIMED || !b->recurs)
        return false;
    const restart_state *left = restart_get(o->restart);
    for (size_t i = 0; i < left->finished.count; i++)
        if (left->finished.at[i] == b->id)
            return left->hopper.batch != b->id;
    return false;
}

/* Opening a batch ends the recovery, so the finished ones must be passed over before that. */
static batch *batch_due(const online *o)
{
    batch *in_hand = NULL;
    for (batch *b = o->first; b; b = b->next) {
        if (restart_has_finished(o, b))
            return b;
        if (!in_hand && b->id == restart_get(o->restart)->hopper.batch)
            in_hand = b;
    }
    return in_hand;
}

void restart_choose_batch(online *o)
{
    batch *due = o->recovery == RECOVERY_CLAIMED ? batch_due(o) : NULL, *before = o->first;
    if (!due || due == o->first)
        return;
    while (before->next != due)
        before = before->next;
    if (!(before->next = due->next))
        o->last = before;
    due->next = o->first;
    o->first = due;
}

static int need_item(online *o, bool keep, stk_error *err)
{
    if (!o->feeding.has_next)
        TRY(hopper_advance(o, keep, err));
    if (o->feeding.has_next)
        return 0;
    return error_in_file(err, o->first->paths.at[0],
                         "the restart file names more documents than this input has");
}

/* With no run open, the document is only passed over. */
static int replay(online *o, const struct sorter_result *result, stk_error *err)
{
    feeding *f = &o->feeding;
    if (result && (result->did & SORTER_DID_MERGE))
        return f->sort ? sort_replay(f->sort, NULL, result, err) : 0;
    TRY(need_item(o, f->sort != NULL, err));
    f->has_next = false;
    f->position++;
    return f->sort ? sort_replay(f->sort, &f->next, result, err) : 0;
}

static int replay_run(online *o, uint64_t cursor, size_t record_size, stk_error *err)
{
    restart_page page = {0};
    struct sorter_result result;
    int status = 0;
    o->feeding.replaying = true;
    while (status >= 0 && (status = restart_read(&page, o->restart, &cursor, err)) > 0) {
        if (record_size && page.record_size != record_size)
            status = error_set(err, STK_EINPUT, "the restart file disagrees with its own program");
        while (status >= 0 && restart_take(&result, &page))
            status = replay(o, &result, err);
    }
    o->feeding.replaying = false;
    buf_free(&page.entry);
    if (status < 0 || o->feeding.has_next)
        return status;
    return hopper_advance(o, o->feeding.sort != NULL, err);
}

static int rebuild(online *o, struct sorter *m, const program *p, const hopper_mark *mark,
                   stk_error *err)
{
    if (mark->position)
        TRY(hopper_advance(o, false, err));
    bool taken = o->feeding.folder && file_exists(o->feeding.folder);
    char *name = taken ? hopper_free_name(o) : mem_strdup(mark->run);
    int status = hopper_open_run(o, m, p, name, err);
    free(name);
    TRY(status);
    if (!mark->position)
        TRY(hopper_advance(o, true, err));
    return replay_run(o, mark->start, sorter_layout(m)->record_size, err);
}

/* The host has gone on to another program, so the old one gets a machine of its own. */
static int rebuild_and_close(online *o, const hopper_mark *mark, stk_error *err)
{
    machine old;
    int status = machine_power_on(&old, o->options.program, &o->options.machine, err);
    if (status == 0) {
        sorter_set_online(old.sorter, true);
        online_host_program(&old.program, &mark->object);
        status = sorter_initialize(old.sorter, mark->object.data, mark->object.len, err);
    }
    const program *named = &o->machine.program;
    if (!online_same_object(named, mark->object.data, mark->object.len))
        named = &old.program;
    if (status == 0)
        status = rebuild(o, old.sorter, named, mark, err);
    if (status == 0)
        status = hopper_close_run(o, err);
    sort_close(o->feeding.sort, STK_EIO, NULL, err);
    o->feeding.sort = NULL;
    machine_close(&old);
    return status;
}

/* Another sort may have taken the run's name since the kill. */
static bool was_written(const online *o, const hopper_mark *mark)
{
    struct stat about;
    restart_page page = {0};
    stk_error unused; /* the replay will meet it */
    char *path = path_join(o->feeding.folder, STORED_RECORDS);
    bool found = stat(path, &about) == 0;
    off_t bytes = 0;
    for (uint64_t at = mark->start; found && restart_read(&page, o->restart, &at, &unused) > 0;)
        bytes += page.records_end - page.records;
    buf_free(&page.entry);
    free(path);
    return found && bytes == about.st_size;
}

static int resume(online *o, const hopper_mark *mark, stk_error *err)
{
    feeding *f = &o->feeding;
    while (f->position < mark->position)
        TRY(replay(o, NULL, err));
    f->had_run = true;
    if (!mark->run)
        return hopper_advance(o, false, err);
    f->folder = hopper_run_folder(o, mark->run);
    if (f->folder && was_written(o, mark))
        return replay_run(o, mark->start, 0, err);
    if (online_same_object(o->current, mark->object.data, mark->object.len))
        return rebuild(o, o->machine.sorter, o->current, mark, err);
    return rebuild_and_close(o, mark, err);
}

int restart_resume(online *o, stk_error *err)
{
    if (o->recovery != RECOVERY_CLAIMED)
        return 0;
    const hopper_mark *mark = &restart_get(o->restart)->hopper;
    o->recovery = RECOVERY_NONE;
    if (mark->batch && mark->batch != o->first->id) {
        online_say(o, 'E',
                   "the batch that was being fed has changed, or is no longer in the hopper");
        o->input_failed = true;
    }
    if (mark->batch != o->first->id)
        return 0;
    TRY(resume(o, mark, err));
    online_say(o, 'I', "%s goes on after item %s", o->first->name,
               count_text(o->feeding.position).s);
    return 1;
}
