/* The queue's file: where it is, its tables, and the printers in it. */
#include "spool/queue_file.h"

#include <errno.h>
#include <fcntl.h>
#include <pwd.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/file.h"
#include "spool/messages.h"

enum { APPLICATION_ID = 0x44535052 /* DSPR */ };

static const char SCHEMA[] =
    "CREATE TABLE printer (name TEXT PRIMARY KEY, type INT, width INT, length INT, top_margin INT,"
    "  bottom_margin INT, buffer INT, vertical_forms INT, pause INT, codepage INT, paper INT,"
    "  target TEXT);"
    "CREATE TABLE request (number INTEGER PRIMARY KEY AUTOINCREMENT, submitted INT, printer TEXT,"
    "  user TEXT, name TEXT, state INT DEFAULT 0, note TEXT, width INT, length INT,"
    "  top_margin INT, bottom_margin INT, header_alone INT, pages INT DEFAULT 0, printed INT,"
    "  started INT DEFAULT 0, key INT DEFAULT 0, remote_job INT DEFAULT 0, path TEXT, recfm INT,"
    "  control INT, lrecl INT, codepage INT, delete_after INT, stamp TEXT);"
    "CREATE INDEX request_order ON request (state, printer, started DESC, number);"
    "CREATE INDEX request_started ON request (printer) WHERE started;"
    "CREATE TABLE page (request INT, number INT, text TEXT, PRIMARY KEY (request, number));"
    "PRAGMA application_id = 0x44535052;"
    "PRAGMA user_version = 1;";

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static char *default_path(void)
{
    const char *own = setting("STACKER_QUEUE"), *state = setting("XDG_STATE_HOME");
    const char *home = setting("HOME");
    if (own)
        return mem_strdup(own);
    if (state)
        return path_join(state, "stacker/queue.db");
    const struct passwd *account = home ? NULL : getpwuid(getuid());
    return path_join(account ? account->pw_dir
                     : home  ? home
                             : ".",
                     ".local/state/stacker/queue.db");
}

/* Made here and not by SQLite, so that it and its journal are for their owner only. A file that is
 * there is not opened: closing it would drop the locks that SQLite holds for other threads. */
static int make_file(char **real, const char *path, stk_error *err)
{
    char *folder = path_folder(path);
    int status = file_make_folders(folder, err);
    int fd = status < 0 ? -1 : open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, FILE_MODE);
    if (fd >= 0) {
        close(fd);
        status = file_sync(folder, err);
    } else if (status >= 0 && errno != EEXIST) {
        status = error_system(err, path, "make the queue");
    }
    free(folder);
    if (status >= 0 && !(*real = realpath(path, NULL)))
        status = error_system(err, path, "open");
    return status < 0 ? cpf_number_error(err, CPF_NO_QUEUE) : 0;
}

static int label_failure(stk_error *failure)
{
    return cpf_number_error(failure, CPF_QUEUE_IO);
}

static bool is_empty(db *base)
{
    return !db_run(base, "SELECT count(*) FROM sqlite_schema", "");
}

/* SQLite does not wait for its turn to change the journal's mode, so those who make a queue at the
 * same moment take turns by a lock on its folder. */
static int make_tables(db *base, stk_error *err)
{
    char *folder = path_folder(base->path);
    int turn = open(folder, O_RDONLY | O_CLOEXEC), status = 0;
    free(folder);
    if (turn >= 0)
        flock(turn, LOCK_EX);
    if (is_empty(base)) {
        db_script(base, "PRAGMA journal_mode = WAL");
        db_begin(base, true);
        if (is_empty(base))
            db_script(base, SCHEMA);
        status = db_commit(base, 0, err);
    }
    if (turn >= 0)
        close(turn);
    return status;
}

static int check_tables(db *base, stk_error *err)
{
    TRY(make_tables(base, err));
    int64_t id = db_run(base, "PRAGMA application_id", "");
    int64_t format = db_run(base, "PRAGMA user_version", "");
    db_script(base, "PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 8388608");
    TRY(db_status(base, err));
    if (id != APPLICATION_ID)
        return error_in_file(err, base->path, "found another program's database, expected a queue");
    if (format > QUEUE_FORMAT)
        return error_in_file(err, base->path,
                             "found a queue of format %" PRId64 ", from a later Stacker; this one "
                             "reads format %d",
                             format, QUEUE_FORMAT);
    return 0;
}

int queue_open(queue **out, const char *path, stk_error *err)
{
    char *given = path ? mem_strdup(path) : default_path(), *real = NULL;
    int status = make_file(&real, given, err);
    free(given);
    *out = NULL;
    if (status < 0)
        return status;
    queue *q = MEM_NEW(queue);
    q->lock = -1;
    status = db_open(&q->base, real, label_failure, err);
    free(real);
    if (status < 0 || check_tables(&q->base, err) < 0) {
        queue_close(q);
        return cpf_number_error(err, CPF_QUEUE_UNOPENED);
    }
    *out = q;
    return 0;
}

void queue_close(queue *q)
{
    if (!q)
        return;
    queue_unlock_processor(q);
    db_close(&q->base);
    free(q);
}

const char *queue_path(const queue *q)
{
    return q->base.path;
}

int queue_changed(queue *q, stk_error *err)
{
    int64_t before = q->data_version;
    q->data_version = db_run(&q->base, "PRAGMA data_version", "");
    TRY(db_status(&q->base, err));
    return q->data_version != before;
}

/* Printers */

int queue_define(queue *q, const device *printer, stk_error *err)
{
    const page_form *form = &printer->form;
    TRY(device_check(printer, err));
    db_begin(&q->base, true);
    db_run(&q->base, "REPLACE INTO printer VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
           "siiiiiiiiiis", printer->name, printer->type, form->width, form->length,
           form->top_margin, form->bottom_margin, printer->buffer, printer->vertical_forms,
           printer->pause, printer->codepage, printer->paper, printer->target);
    return db_commit(&q->base, 0, err);
}

static int read_device(device *out, const queue *q, sqlite3_stmt *row, stk_error *err)
{
    int column = 0;
    *out = (device){0};
    COPY_TEXT(out->name, db_text(row, column++));
    out->type = (device_type)sqlite3_column_int(row, column++);
    out->form.width = (unsigned)sqlite3_column_int(row, column++);
    out->form.length = (unsigned)sqlite3_column_int(row, column++);
    out->form.top_margin = (unsigned)sqlite3_column_int(row, column++);
    out->form.bottom_margin = (unsigned)sqlite3_column_int(row, column++);
    out->buffer = (unsigned)sqlite3_column_int(row, column++);
    out->vertical_forms = sqlite3_column_int(row, column++);
    out->pause = (unsigned)sqlite3_column_int(row, column++);
    out->codepage = sqlite3_column_int(row, column++);
    out->paper = (pdf_paper)sqlite3_column_int(row, column++);
    COPY_TEXT(out->target, db_text(row, column));
    if (out->type > DEVICE_IPP || out->paper > PDF_LEGAL || device_check(out, err) < 0)
        return cpf_fail(err, STK_EINPUT, CPF_QUEUE_IO, "%s: the definition of %s is damaged",
                        q->base.path, out->name);
    return 0;
}

int queue_device(device *out, queue *q, const char *name, stk_error *err)
{
    char upper[DEVICE_NAME_MAX + 1];
    TRY(device_name(upper, name, err));
    sqlite3_stmt *row = db_query(&q->base, "SELECT * FROM printer WHERE name = ?", "s", upper);
    if (db_row(&q->base, row)) {
        int status = read_device(out, q, row, err);
        db_done(row);
        return status;
    }
    TRY(db_status(&q->base, err));
    return error_set(err, STK_ENOTFOUND,
                     "there is no printer %s; `stacker queue define %s' makes one", upper, upper);
}

int queue_devices(device_list *out, queue *q, bool with_work_only, stk_error *err)
{
    sqlite3_stmt *row =
        db_query(&q->base,
                 "SELECT * FROM printer WHERE NOT ? OR EXISTS (SELECT 1 FROM "
                 "request WHERE state = ? AND printer = printer.name) ORDER BY name",
                 "ii", with_work_only, REQUEST_WAITING);
    device printer;
    int status = 0;
    while (status >= 0 && db_row(&q->base, row))
        if ((status = read_device(&printer, q, row, err)) >= 0)
            LIST_PUSH(*out, printer);
    db_done(row);
    return status < 0 ? status : db_status(&q->base, err);
}

/* Thousands may be in use, so only their names are read. */
static int first_free(device *out, queue *q, sqlite3_stmt *names, queue_in_use_fn *in_use,
                      void *context, stk_error *err)
{
    int found = 0;
    while (!found && db_row(&q->base, names)) {
        const char *name = db_text(names, 0);
        if (!in_use(context, name))
            found = queue_device(out, q, name, err) < 0 ? err->status : device_is_3270(out);
    }
    db_done(names);
    return found ? found : db_status(&q->base, err);
}

int queue_free_device(device *out, queue *q, queue_in_use_fn *in_use, void *context, stk_error *err)
{
    sqlite3_stmt *names =
        db_query(&q->base, "SELECT DISTINCT printer FROM request WHERE state = ? ORDER BY printer",
                 "i", REQUEST_WAITING);
    int found = first_free(out, q, names, in_use, context, err);
    if (found)
        return found;
    names = db_query(&q->base, "SELECT name FROM printer ORDER BY name", "");
    return first_free(out, q, names, in_use, context, err);
}

static int remove_device(queue *q, const char *name, stk_error *err)
{
    device printer = {0};
    TRY(queue_device(&printer, q, name, err));
    int64_t number =
        db_run(&q->base, "SELECT min(number) FROM request WHERE state IN (?, ?) AND printer = ?",
               "iis", REQUEST_WAITING, REQUEST_HELD, printer.name);
    if (number)
        return error_set(err, STK_EINPUT, "%s still has request " REQUEST_NUMBER " to print",
                         printer.name, number);
    db_run(&q->base, "DELETE FROM printer WHERE name = ?", "s", printer.name);
    return 0;
}

int queue_undefine(queue *q, const char *name, stk_error *err)
{
    db_begin(&q->base, true);
    return db_commit(&q->base, remove_device(q, name, err), err);
}
