/* The reference host's files. Any records that a kill loses from the end of FILE.part are still in
 * the sorter's restart file. */
#include "run/online/host_store.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <jansson.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/atomic.h"
#include "base/file.h"
#include "base/json.h"

enum { FORMAT = 1, STATE_MAX = 4096, WRITE_AT = 1 << 18, HASH_TEXT = 17 };

static void hash_text(char text[HASH_TEXT], uint64_t hash)
{
    snprintf(text, HASH_TEXT, "%016" PRIX64, hash);
}

static int save_state(const host_store *s, stk_error *err)
{
    char program[HASH_TEXT];
    buf text = {0};
    jsonw json = {.out = &text};
    hash_text(program, s->program);
    jsonw_object(&json, NULL);
    jsonw_int(&json, "format", FORMAT);
    jsonw_string(&json, "program", program);
    jsonw_int(&json, "run_id", s->run_id);
    jsonw_int(&json, "earlier_records", (int64_t)s->earlier);
    jsonw_bool(&json, "complete", s->complete);
    jsonw_end(&json);
    int status = atomic_save(s->state, text.data, text.len, ATOMIC_REPLACE, err);
    buf_free(&text);
    return status;
}

static int take_state(host_store *s, json_t *root, stk_error *err)
{
    json_int_t format = json_integer_value(json_object_get(root, "format")), run_id, earlier;
    const char *program;
    char expected[HASH_TEXT];
    int complete;
    if (format > FORMAT)
        return error_in_file(err, s->state, "this file needs a later version of Stacker");
    if (format < FORMAT ||
        json_unpack(root, "{s:s,s:I,s:I,s:b}", "program", &program, "run_id", &run_id,
                    "earlier_records", &earlier, "complete", &complete) < 0 ||
        run_id < 0 || run_id > UINT16_MAX || earlier < 0)
        return error_in_file(err, s->state, "this is not the state of an interrupted job");
    hash_text(expected, s->program);
    if (strcmp(program, expected) != 0)
        return error_in_file(err, s->state,
                             "a job with another program was interrupted; finish it with that "
                             "program, or remove this file to give it up");
    s->interrupted = true;
    s->complete = complete;
    s->run_id = (uint16_t)run_id;
    s->earlier = (uint64_t)earlier;
    return 0;
}

static int read_state(host_store *s, stk_error *err)
{
    buf text = {0};
    int status = file_read(&text, s->state, STATE_MAX, err);
    json_t *root = status < 0 ? NULL : json_loadb(buf_str(&text), text.len, 0, NULL);
    if (status >= 0)
        status = take_state(s, root, err);
    json_decref(root);
    buf_free(&text);
    return status;
}

static int open_part(host_store *s, stk_error *err)
{
    s->fd = open(s->part, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, FILE_MODE);
    if (s->fd < 0)
        return error_system(err, s->part, "open");
    if (flock(s->fd, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK) {
        close(s->fd);
        s->fd = -1;
        return error_in_file(err, s->part, "another host is writing this file");
    }
    off_t size = lseek(s->fd, 0, SEEK_END);
    s->records = s->interrupted && size > 0 ? (uint64_t)size / s->record_size : 0;
    if (s->records < s->earlier)
        return error_in_file(err, s->part,
                             "found %" PRIu64 " records, expected at least %" PRIu64
                             "; remove %s to give the job up",
                             s->records, s->earlier, s->state);
    if (ftruncate(s->fd, (off_t)(s->records * s->record_size)) < 0)
        return error_system(err, s->part, "write");
    return 0;
}

int host_store_open(host_store *s, const char *path, bool overwrite, uint64_t program,
                    size_t record_size, stk_error *err)
{
    *s = (host_store){.path = mem_strdup(path),
                      .part = mem_printf("%s.part", path),
                      .state = mem_printf("%s.state", path),
                      .fd = -1,
                      .program = program,
                      .record_size = record_size};
    if (file_exists(s->state))
        TRY(read_state(s, err));
    if (s->complete && !file_exists(s->part)) {
        s->records = s->earlier;
        return 0;
    }
    if (file_is_folder(path) || (file_exists(path) && !overwrite)) {
        error_in_file(err, path, "%s",
                      file_is_folder(path) ? "this is a folder; the records go in a file"
                                           : "this file exists; --overwrite replaces it");
        return error_as(err, STK_EEXISTS);
    }
    return open_part(s, err);
}

static int flush(host_store *s, stk_error *err)
{
    size_t len = s->unwritten.len;
    s->unwritten.len = 0;
    return file_write_all(s->fd, s->unwritten.data, len, s->part, err);
}

/* The sorter is about to forget the records, so they must be on the disk. */
static int settle(host_store *s, stk_error *err)
{
    TRY(flush(s, err));
    if (s->records > s->earlier)
        TRY(file_sync(s->part, err));
    s->earlier = s->records;
    return save_state(s, err);
}

int host_store_begin(host_store *s, uint16_t run_id, stk_error *err)
{
    s->run_id = run_id;
    return settle(s, err);
}

int host_store_put(host_store *s, const uint8_t *records, size_t count, stk_error *err)
{
    buf_append(&s->unwritten, records, count * s->record_size);
    s->records += count;
    if (s->unwritten.len < WRITE_AT)
        return 0;
    TRY(flush(s, err));
    sync_file_range(s->fd, 0, 0, SYNC_FILE_RANGE_WRITE); /* so that little is left for the end */
    return 0;
}

int host_store_finish(host_store *s, stk_error *err)
{
    if (!s->complete) {
        s->complete = true;
        TRY(settle(s, err));
    }
    if (s->fd >= 0 && rename(s->part, s->path) < 0)
        return error_system(err, s->path, "create");
    return unlink(s->state) < 0 ? error_system(err, s->state, "remove") : 0;
}

void host_store_abandon(host_store *s)
{
    if (s->fd < 0 || s->records)
        return;
    unlink(s->state);
    unlink(s->part);
}

void host_store_close(host_store *s)
{
    if (s->path && s->fd >= 0)
        close(s->fd);
    buf_free(&s->unwritten);
    free(s->path);
    free(s->part);
    free(s->state);
    *s = (host_store){0};
}
