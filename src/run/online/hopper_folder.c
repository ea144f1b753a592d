/* Takes a hopper's files one at a time through the steps that hopper_folder.h describes. Each step
 * can be done again, so starting after a kill is the same as going on. */
#include "run/online/hopper_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <openssl/evp.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/atomic.h"
#include "base/db.h"
#include "base/escape.h"
#include "base/source.h"
#include "run/online/hopper_watch.h"
#include "run/store/stored.h"

enum { APPLICATION_ID = 0x53544B48 /* "STKH" */, READ_SIZE = 1 << 18 };

#define LEDGER ".ledger.db"
#define ENTRY_COLUMNS "number, bytes, name, sha256, arrived, state, run, reason"

/* `staging` is where the file's run is hidden, and is cleared once everything is in its place. */
static const char TABLES[] =
    "CREATE TABLE hopper (id TEXT);"
    "INSERT INTO hopper VALUES (lower(hex(randomblob(8))));"
    "CREATE TABLE file (number INTEGER PRIMARY KEY, bytes INT, name TEXT, sha256 TEXT,"
    " arrived TEXT, state TEXT, run TEXT, reason TEXT, staging TEXT);"
    "CREATE INDEX file_by_content ON file (sha256);"
    "CREATE INDEX file_by_state ON file (state);"
    "CREATE INDEX file_in_hand ON file (number) WHERE staging NOT NULL;"
    "PRAGMA application_id = 0x53544B48;"
    "PRAGMA user_version = 1;";

struct hopper_folder {
    hopper_options options;
    db ledger;
    int lock;
    char *sorting, *staging;
    hopper_watch arrivals, left_over;
    bool has_looked;
};

static bool is_stopping(const hopper_folder *h)
{
    return h->options.stop && *h->options.stop;
}

static const char *text_or_null(sqlite3_stmt *row, int column)
{
    return *db_text(row, column) ? db_text(row, column) : NULL;
}

static hopper_entry entry_of(sqlite3_stmt *row)
{
    return (hopper_entry){sqlite3_column_int64(row, 0),
                          sqlite3_column_int64(row, 1),
                          db_text(row, 2),
                          db_text(row, 3),
                          db_text(row, 4),
                          db_text(row, 5),
                          text_or_null(row, 6),
                          text_or_null(row, 7)};
}

/* ---- Putting a file and its run in their places ---- */

/* Adds -2, -3 and so on to a name that is taken. `*given` is to be freed. */
static int move_into(char **given, const char *from, const char *folder, const char *name,
                     stk_error *err)
{
    *given = path_join(folder, name);
    TRY(file_make_folders(folder, err));
    for (unsigned copy = 2; file_exists(*given); copy++) {
        free(*given);
        *given = mem_printf("%s/%s-%u", folder, name, copy);
    }
    if (rename(from, *given) < 0)
        return error_system(err, from, "move");
    char *old_folder = path_folder(from);
    int status = file_sync(folder, err);
    if (status == 0)
        status = file_sync(old_folder, err);
    free(old_folder);
    return status;
}

static int publish_runs(const char *staging, stk_error *err)
{
    name_list names = {0};
    char *runs = path_folder(staging);
    int status = file_exists(staging) ? file_list(&names, staging, err) : 0;
    for (size_t i = 0; i < names.count && status == 0; i++) {
        char *from = path_join(staging, names.at[i]), *to;
        status = move_into(&to, from, runs, names.at[i], err);
        free(from);
        free(to);
    }
    name_list_free(&names);
    free(runs);
    return status;
}

static int put_away(hopper_folder *h, const hopper_entry *e, stk_error *err)
{
    buf name = {0};
    buf_printf(&name, "%06" PRId64 "-", e->number);
    escape_file_name(&name, e->name);
    char *from = path_join(h->sorting, e->name), *to = NULL;
    char *folder = path_join(h->options.folder, e->state);
    int status = file_make_folders(folder, err);
    if (status == 0 && e->reason) {
        char *note = mem_printf("%s/%s.reason.txt", folder, buf_str(&name));
        char *text = mem_printf("%s\n", e->reason);
        status = atomic_save(note, text, strlen(text), ATOMIC_REPLACE, err);
        free(note);
        free(text);
    }
    if (status == 0 && file_exists(from))
        status = move_into(&to, from, folder, buf_str(&name), err);
    buf_free(&name);
    free(from);
    free(to);
    free(folder);
    return status;
}

static int follow_ledger(hopper_folder *h, const hopper_entry *e, const char *staging,
                         stk_error *err)
{
    bool decided = strcmp(e->state, "sorting") != 0;
    if (e->run)
        TRY(publish_runs(staging, err));
    if (decided || !h->options.resumes)
        file_remove_tree(staging);
    if (decided)
        TRY(put_away(h, e, err));
    if (decided && h->options.filed)
        h->options.filed(h->options.context, e);
    return decided;
}

/* Does what the ledger says of the file in hand. If it says nothing yet, the attempt is wiped out
 * and the file is found again in DIR/sorting. */
static int finish(hopper_folder *h, stk_error *err)
{
    sqlite3_stmt *row = db_query(
        &h->ledger, "SELECT " ENTRY_COLUMNS ", staging FROM file WHERE staging NOT NULL", "");
    if (!db_row(&h->ledger, row))
        return db_status(&h->ledger, err);
    hopper_entry e = entry_of(row);
    int decided = follow_ledger(h, &e, db_text(row, 8), err);
    db_done(row);
    TRY(decided);
    if (is_stopping(h))
        return 0;
    db_begin(&h->ledger, true);
    db_run(&h->ledger,
           decided ? "UPDATE file SET staging = NULL WHERE number = ?"
                   : "DELETE FROM file WHERE number = ?",
           "l", e.number);
    return db_commit(&h->ledger, 0, err);
}

/* ---- Deciding ---- */

typedef struct taken_file {
    const char *name;
    char *path;
    int64_t number, bytes;
    buf sha256, reason, run;
} taken_file;

static int take_digest(const hopper_folder *h, taken_file *f, stk_error *err)
{
    source *in;
    uint8_t digest[EVP_MAX_MD_SIZE];
    unsigned len = 0;
    TRY(source_open(&in, f->path, err));
    EVP_MD_CTX *state = mem_check(EVP_MD_CTX_new());
    int status =
        EVP_DigestInit(state, EVP_sha256()) ? 0 : error_set(err, STK_EIO, "cannot take a SHA-256");
    while (status == 0 && (status = source_fill(in, READ_SIZE, err)) == 0 && in->len &&
           !is_stopping(h)) {
        EVP_DigestUpdate(state, in->data, in->len);
        source_skip(in, in->len);
    }
    if (status == 0)
        EVP_DigestFinal(state, digest, &len);
    EVP_MD_CTX_free(state);
    for (unsigned i = 0; i < len; i++)
        buf_printf(&f->sha256, "%02x", digest[i]);
    f->bytes = (int64_t)in->offset;
    source_close(in);
    return status;
}

static void hold_for_error(taken_file *f, stk_error *fault)
{
    char text[ERROR_TEXT_MAX];
    if (strcmp(fault->file, f->path) == 0)
        snprintf(fault->file, sizeof fault->file, "%s", f->name);
    buf_puts(&f->reason, stk_error_format(text, sizeof text, fault));
}

/* Gives the file a reason, if it is to be held without being tried. */
static int examine(hopper_folder *h, taken_file *f, stk_error *err)
{
    struct stat about;
    if (lstat(f->path, &about) == 0 && !S_ISREG(about.st_mode)) {
        buf_puts(&f->reason, "this is a link, a pipe or a device, and not a plain file");
        return 0;
    }
    if (take_digest(h, f, err) < 0) {
        hold_for_error(f, err);
        return 0;
    }
    if (!f->bytes)
        buf_puts(&f->reason, "the file is empty");
    sqlite3_stmt *row = db_query(&h->ledger,
                                 "SELECT name, run FROM file INDEXED BY file_by_content"
                                 " WHERE sha256 = ? AND state = 'sorted'",
                                 "s", buf_str(&f->sha256));
    if (db_row(&h->ledger, row)) {
        buf_puts(&f->reason, "seen before: the same contents as ");
        escape_terminal(&f->reason, db_text(row, 0));
        buf_printf(&f->reason, ", which is in the run %s", db_text(row, 1));
    }
    db_done(row);
    return db_status(&h->ledger, err);
}

static int enter(hopper_folder *h, taken_file *f, stk_error *err)
{
    char arrived[20];
    struct tm local;
    time_t now = time(NULL);
    strftime(arrived, sizeof arrived, "%FT%T", localtime_r(&now, &local));
    db_begin(&h->ledger, true);
    f->number = db_run(&h->ledger,
                       "INSERT INTO file VALUES (NULL, ?, ?, ?, ?, 'sorting', NULL, NULL, ?)"
                       " RETURNING number",
                       "lssss", f->bytes, f->name, buf_str(&f->sha256), arrived, h->staging);
    return db_commit(&h->ledger, 0, err);
}

static void name_run(const hopper_folder *h, taken_file *f)
{
    const char *dot = strrchr(f->name, '.');
    char *stem = mem_strndup(f->name, dot ? (size_t)(dot - f->name) : strlen(f->name));
    buf_printf(&f->run, "%06" PRId64 "-", f->number);
    escape_file_name(&f->run, stem);
    free(stem);
    size_t len = f->run.len;
    for (unsigned copy = 2;; copy++) {
        char *path = path_join(h->options.runs, buf_str(&f->run));
        bool taken = file_exists(path);
        free(path);
        if (!taken)
            return;
        f->run.len = len;
        buf_printf(&f->run, "-%u", copy);
    }
}

/* A note that has strayed into the hopper reads as a title with no code lines under it. */
static bool is_empty_run(const char *runs, const char *name)
{
    stored_run *run;
    stk_error unread;
    char *folder = path_join(runs, name);
    bool empty = stored_open(&run, folder, &unread) == 0 && !run->summary.in.documents &&
                 !run->summary.credits_in.documents;
    stored_close(run);
    free(folder);
    return empty;
}

static int sort_hidden(hopper_folder *h, taken_file *f, stk_error *err)
{
    name_run(h, f);
    if (!h->options.resumes)
        file_remove_tree(h->staging);
    TRY(file_make_folders(h->staging, err));
    TRY(file_sync(h->options.runs, err));
    int status = h->options.sort(h->options.context, f->path, h->staging, buf_str(&f->run), err);
    if (status >= 0 && is_empty_run(h->staging, buf_str(&f->run)))
        buf_puts(&f->reason, "no documents were found in the file");
    if (status >= 0 || status == STK_EIO)
        return status;
    hold_for_error(f, err);
    return 0;
}

static int decide(hopper_folder *h, taken_file *f, const file_stamp *stamp, stk_error *err)
{
    TRY(examine(h, f, err));
    if (is_stopping(h))
        return 0;
    TRY(enter(h, f, err));
    if (!f->reason.len)
        TRY(sort_hidden(h, f, err));
    if (strcmp(file_stamp_of(f->path).s, stamp->s) != 0)
        return 0; /* its writer had only paused */
    bool held = f->reason.len > 0;
    db_begin(&h->ledger, true);
    db_run(&h->ledger, "UPDATE file SET state = ?, run = ?, reason = ? WHERE number = ?", "sssl",
           held ? "held" : "sorted", held ? NULL : buf_str(&f->run),
           held ? buf_str(&f->reason) : NULL, f->number);
    return db_commit(&h->ledger, 0, err);
}

static int deal_with(hopper_folder *h, const hopper_arrival *arrival, stk_error *err)
{
    taken_file f = {.name = arrival->name, .path = path_join(h->sorting, arrival->name)};
    int status = decide(h, &f, &arrival->stamp, err);
    free(f.path);
    buf_free(&f.sha256);
    buf_free(&f.reason);
    buf_free(&f.run);
    return status < 0 ? status : finish(h, err);
}

/* Returns 1 if the file is now in DIR/sorting. */
static int claim(hopper_folder *h, const hopper_arrival *arrival, stk_error *err)
{
    char *from = path_join(h->options.folder, arrival->name), *to = NULL;
    char *place = path_join(h->sorting, arrival->name);
    bool free_to_take = strcmp(file_stamp_of(from).s, arrival->stamp.s) == 0 && !file_exists(place);
    int status = free_to_take ? move_into(&to, from, h->sorting, arrival->name, err) : 0;
    free(from);
    free(to);
    free(place);
    return status < 0 ? status : free_to_take;
}

int hopper_pass(hopper_folder *h, stk_error *err)
{
    TRY(finish(h, err));
    TRY(file_make_folders(h->sorting, err));
    /* What an earlier process took had settled by then. */
    TRY(hopper_watch_look(&h->left_over, h->sorting, h->has_looked ? h->options.settle_ms : 0,
                          err));
    h->has_looked = true;
    for (size_t i = 0; i < h->left_over.complete.count && !is_stopping(h); i++)
        TRY(deal_with(h, &h->left_over.complete.at[i], err));
    TRY(hopper_watch_look(&h->arrivals, h->options.folder, h->options.settle_ms, err));
    stk_error stuck = {0}; /* a file that cannot be moved must not keep the others waiting */
    for (size_t i = 0; i < h->arrivals.complete.count && !is_stopping(h); i++)
        if (claim(h, &h->arrivals.complete.at[i], &stuck) > 0)
            TRY(deal_with(h, &h->arrivals.complete.at[i], err));
    if (stuck.status < 0) {
        *err = stuck;
        return stuck.status;
    }
    return h->left_over.settling + h->arrivals.settling;
}

/* ---- Opening ---- */

static int open_ledger(db *ledger, const char *folder, bool create, stk_error *err)
{
    char *path = path_join(folder, LEDGER);
    int status = create ? db_create(ledger, path, err) : db_open(ledger, path, NULL, err);
    free(path);
    TRY(status);
    if (create && !db_run(ledger, "SELECT count(*) FROM sqlite_schema", "")) {
        db_begin(ledger, true);
        db_script(ledger, TABLES);
        TRY(db_commit(ledger, 0, err));
    }
    int64_t kind = db_run(ledger, "PRAGMA application_id", "");
    int64_t format = db_run(ledger, "PRAGMA user_version", "");
    TRY(db_status(ledger, err));
    if (kind != APPLICATION_ID)
        return error_in_file(err, ledger->path, "this is not the ledger of a hopper folder");
    if (format > HOPPER_FORMAT)
        return error_in_file(err, ledger->path,
                             "this has format %" PRId64 ", and this Stacker reads up to %d", format,
                             HOPPER_FORMAT);
    return 0;
}

static int lock_folder(hopper_folder *h, stk_error *err)
{
    const char *folder = h->options.folder;
    h->lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (h->lock < 0)
        return error_system(err, folder, "open");
    if (flock(h->lock, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK)
        return error_in_file(err, folder, "another sorter is taking files from this hopper");
    return 0;
}

/* By its whole path, since the ledger may be next opened from another working folder. */
static int name_staging(hopper_folder *h, stk_error *err)
{
    char *runs = realpath(h->options.runs, NULL), *folder = realpath(h->options.folder, NULL);
    sqlite3_stmt *row = db_query(&h->ledger, "SELECT id FROM hopper", "");
    if (runs && folder && strcmp(runs, folder) != 0 && db_row(&h->ledger, row))
        h->staging = mem_printf("%s/.hopper-%s", runs, db_text(row, 0));
    db_done(row);
    free(runs);
    free(folder);
    TRY(db_status(&h->ledger, err));
    return h->staging ? 0
                      : error_in_file(err, h->options.folder,
                                      "the hopper and the runs need a folder each");
}

/* Now, so that no file can arrive under one of their names. */
static int make_trays(const char *folder, stk_error *err)
{
    static const char *const trays[] = {"sorting", "sorted", "held"};
    int status = 0;
    for (size_t i = 0; i < COUNT_OF(trays) && status == 0; i++) {
        char *tray = path_join(folder, trays[i]);
        status = file_make_folders(tray, err);
        free(tray);
    }
    return status;
}

static int prepare(hopper_folder *h, stk_error *err)
{
    TRY(make_trays(h->options.folder, err));
    TRY(file_make_folders(h->options.runs, err));
    TRY(lock_folder(h, err));
    TRY(open_ledger(&h->ledger, h->options.folder, true, err));
    /* A hopper may be a network share, where a write-ahead log does not work. This journal ends a
     * commit with a sync, so none can come undone in a power cut. */
    db_script(&h->ledger, "PRAGMA journal_mode = TRUNCATE");
    return name_staging(h, err);
}

int hopper_open(hopper_folder **out, const hopper_options *options, stk_error *err)
{
    hopper_folder *h = MEM_NEW(hopper_folder);
    *h = (hopper_folder){*options, .lock = -1, .sorting = path_join(options->folder, "sorting")};
    int status = prepare(h, err);
    if (status < 0)
        hopper_close(h);
    *out = status < 0 ? NULL : h;
    return status;
}

void hopper_close(hopper_folder *h)
{
    if (!h)
        return;
    db_close(&h->ledger);
    if (h->lock >= 0)
        close(h->lock);
    hopper_watch_free(&h->arrivals);
    hopper_watch_free(&h->left_over);
    free(h->sorting);
    free(h->staging);
    free(h);
}

static int list(hopper_totals *totals, db *ledger, bool only_held, unsigned limit,
                hopper_entry_fn *show, void *context, stk_error *err)
{
    static const char count[] = "SELECT count(*) FROM file WHERE state = ?";
    totals->sorted = db_run(ledger, count, "s", "sorted");
    totals->held = db_run(ledger, count, "s", "held");
    sqlite3_stmt *row =
        db_query(ledger,
                 only_held ? "SELECT " ENTRY_COLUMNS
                             " FROM file WHERE state = 'held' ORDER BY 1 DESC LIMIT ?"
                           : "SELECT " ENTRY_COLUMNS " FROM file ORDER BY 1 DESC LIMIT ?",
                 "i", limit);
    while (db_row(ledger, row)) {
        hopper_entry e = entry_of(row);
        show(context, &e);
    }
    return db_status(ledger, err);
}

int hopper_list(hopper_totals *totals, const char *folder, bool only_held, unsigned limit,
                hopper_entry_fn *show, void *context, stk_error *err)
{
    db ledger = {0};
    hopper_watch arrivals = {0};
    int status = hopper_watch_look(&arrivals, folder, INT64_MAX, err);
    totals->waiting = arrivals.settling;
    hopper_watch_free(&arrivals);
    if (status == 0)
        status = open_ledger(&ledger, folder, false, err);
    if (status == 0)
        status = list(totals, &ledger, only_held, limit, show, context, err);
    db_close(&ledger);
    return status;
}
