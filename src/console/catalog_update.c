/* Builds the search index, and keeps it in step with the folder of runs. */
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "base/index.h"
#include "console/catalog.h"
#include "run/online/file_stamp.h"

enum {
    APPLICATION_ID = 0x53544B49, /* "STKI" */
    REPAIR_DEPTH_MAX = 8,
    STOP_CHECK_STEPS = 10000,
    BULK_LEAST = 50000, /* items; see add_run() */
};

static const char REPAIRS[] = ".repairs";
static const char UNREAD[] = "unread"; /* in place of a stamp */

static const char TABLES[] =
    "CREATE TABLE run (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE, stamp TEXT,"
    " created TEXT, program TEXT, first_input TEXT, inputs INT, documents INT, cents INT,"
    " rejects INT, fault TEXT);"
    "CREATE INDEX run_by_time ON run (created);"
    "CREATE TABLE destination (id INTEGER PRIMARY KEY, run INT, name TEXT, pocket INT);"
    "CREATE INDEX destination_by_run ON destination (run, name);"
    "CREATE TABLE item (id INTEGER PRIMARY KEY, routing TEXT, account TEXT, serial TEXT, cents INT,"
    " date INT, destination INT, reasons INT, input INT, position INT, file INT, at INT,"
    " letter INT, bundle INT, record INT);";

#define USUAL_CACHE "PRAGMA cache_size = -65536;"

/* SQLite sorts as much at a time as its cache holds, and is much quicker if that also fits the
 * processor's. */
static const char MAKE_INDEXES[] = "PRAGMA cache_size = -1024;"
                                   "CREATE INDEX by_account ON item (ltrim(account, '0'));"
                                   "CREATE INDEX by_serial ON item (serial);"
                                   "CREATE INDEX by_amount ON item (cents);"
                                   "CREATE INDEX by_routing ON item (routing);"
                                   "CREATE INDEX by_date ON item (date);"
                                   "CREATE INDEX by_destination ON item (destination);" USUAL_CACHE;

static const char DROP_INDEXES[] = "DROP INDEX by_account; DROP INDEX by_serial;"
                                   "DROP INDEX by_amount; DROP INDEX by_routing;"
                                   "DROP INDEX by_date; DROP INDEX by_destination;";

static bool ends_with_repairs(const char *name, size_t len)
{
    return len > strlen(REPAIRS) && !memcmp(name + len - strlen(REPAIRS), REPAIRS, strlen(REPAIRS));
}

char *catalog_run_folder(const char *runs, const char *name)
{
    for (const char *part = name;;) {
        size_t len = strcspn(part, "/");
        if (!len || *part == '.' || (part[len] && !ends_with_repairs(part, len)))
            return NULL;
        if (!part[len])
            return path_join(runs, name);
        part += len + 1;
    }
}

/* ---- What is on the disk ---- */

typedef struct found_run {
    char *name;
    char *stamp;
    struct timespec sealed;
    bool indexed;
    bool unread; /* it is listed, but the system would not let it be read, which may pass */
} found_run;

typedef LIST(found_run) found_runs;

/* Not of the summary alone, which may come first when a run is copied in. */
static char *stamp_run(const char *runs, const char *name)
{
    static const char *const files[] = {STORED_SUMMARY, STORED_JOURNAL, STORED_RECORDS};
    buf stamp = {0};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        char *path = mem_printf("%s/%s/%s", runs, name, files[i]);
        buf_printf(&stamp, "%s;", file_stamp_of(path).s);
        free(path);
    }
    return buf_take(&stamp);
}

static int find_runs(found_runs *out, const char *runs, const char *within, unsigned depth,
                     stk_error *err)
{
    name_list names = {0};
    char *folder = path_join(runs, within);
    int status = file_list(&names, folder, err);
    for (size_t i = 0; i < names.count; i++) {
        struct stat about;
        char *name = path_join(within, names.at[i]);
        char *summary = mem_printf("%s/%s/" STORED_SUMMARY, runs, name);
        if (stat(summary, &about) == 0) {
            LIST_PUSH(*out, (found_run){.name = mem_strdup(name),
                                        .stamp = stamp_run(runs, name),
                                        .sealed = about.st_mtim});
        } else if (depth < REPAIR_DEPTH_MAX && ends_with_repairs(name, strlen(name))) {
            stk_error not_a_folder;
            find_runs(out, runs, name, depth + 1, &not_a_folder);
        }
        free(summary);
        free(name);
    }
    name_list_free(&names);
    free(folder);
    return status;
}

static int oldest_first(const void *a, const void *b)
{
    const struct timespec *x = &((const found_run *)a)->sealed,
                          *y = &((const found_run *)b)->sealed;
    return x->tv_sec != y->tv_sec ? (x->tv_sec > y->tv_sec) - (x->tv_sec < y->tv_sec)
                                  : (x->tv_nsec > y->tv_nsec) - (x->tv_nsec < y->tv_nsec);
}

/* ---- One run ---- */

/* For each pocket file, the cash letter that was last met in it. */
typedef struct letter_date {
    uint64_t letter;
    int date;
} letter_date;

static int day_of_run(const run_summary *s)
{
    struct tm day = {0};
    if (!strptime(s->created, "%Y-%m-%d", &day))
        return 0;
    return (day.tm_year + 1900) * 10000 + (day.tm_mon + 1) * 100 + day.tm_mday;
}

/* The business date of its cash letter, or 0. A pocket that has been sent off gives none. */
static int day_of_item(letter_date *known, stored_run *run, const stored_item *item)
{
    enum { DIGITS = 8, AT = (X9_HEADER_BUSINESS_DATE >> 8) - 1 };
    if (!run->summary.files.at[item->file].is_x9 || known->letter == item->place.letter)
        return known->date;
    document d;
    stk_error gone;
    char digits[DIGITS + 1] = "";
    if (stored_document(&d, run, item, &gone) == 0)
        memcpy(digits, d.x9->context->letter + AT, DIGITS);
    *known = (letter_date){item->place.letter, 0};
    if (strspn(digits, "0123456789") == DIGITS)
        known->date = (int)strtol(digits, NULL, 10);
    return known->date;
}

static int add_items(db *base, int64_t run_id, stored_run *run, stk_error *err)
{
    const run_summary *s = &run->summary;
    int64_t first = db_run(base, "SELECT max(id) FROM destination", "") + 1;
    for (size_t i = 0; i < s->destinations.count; i++)
        db_run(base, "INSERT INTO destination VALUES (?, ?, ?, ?)", "llsi", first + (int64_t)i,
               run_id, s->destinations.at[i].name, s->destinations.at[i].pocket);

    letter_date *letters = mem_alloc(s->files.count, sizeof *letters);
    int run_day = day_of_run(s), more = 0;
    int64_t records = 0;
    stored_item item;
    cheque_fields fields;
    while (!base->failure.status && (more = stored_next(run, &item, err)) > 0) {
        int64_t record = records;
        records += (item.record != NULL) + (item.exception != NULL);
        if (item.kind != DOCUMENT_ITEM)
            continue;
        int day = day_of_item(&letters[item.file], run, &item);
        stored_fields(&fields, run, &item);
        db_run(base, "INSERT INTO item VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
               "lssslillilillll", run_id << CATALOG_ITEM_BITS | (int64_t)item.number,
               fields.text[FIELD_ROUTING], fields.text[FIELD_ACCOUNT], fields.text[FIELD_SERIAL],
               item.cents, day ? day : run_day, first + item.destination, (int64_t)item.reasons,
               item.input, (int64_t)item.position, item.file, (int64_t)item.place.item,
               (int64_t)item.place.letter, (int64_t)item.place.bundle, record);
    }
    free(letters);
    return more < 0 ? more : 0;
}

static void remove_run(db *base, const char *name)
{
    int64_t id = db_run(base, "SELECT id FROM run WHERE name = ?", "s", name);
    db_run(base, "DELETE FROM item WHERE id >= ? AND id < ?", "ll", id << CATALOG_ITEM_BITS,
           (id + 1) << CATALOG_ITEM_BITS);
    db_run(base, "DELETE FROM destination WHERE run = ?", "l", id);
    db_run(base, "DELETE FROM run WHERE id = ?", "l", id);
}

static int64_t list_run(db *base, const char *name, const char *stamp, const run_summary *s,
                        const char *fault)
{
    remove_run(base, name); /* which another process may have added meanwhile */
    return db_run(base, "INSERT INTO run VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING id",
                  "ssssslllls", name, stamp, s->created, s->program_name,
                  s->inputs.count ? s->inputs.at[0].name : "", (int64_t)s->inputs.count,
                  (int64_t)s->in.documents, s->in.cents,
                  s->destinations.count ? (int64_t)s->destinations.at[0].items.documents : 0,
                  fault);
}

/* Keys that arrive in no order are slow to insert, so for a run that is a large part of the whole
 * it is quicker to sort every index afresh. Searches meanwhile see the old ones. */
static int add_run(catalog *c, const found_run *found, stored_run *run, stk_error *err)
{
    db_begin(&c->base, false);
    int64_t items = (int64_t)run->summary.in.documents;
    bool bulk = items >= BULK_LEAST && items > catalog_item_count(c) / 4;
    if (bulk)
        db_script(&c->base, DROP_INDEXES);
    int status = add_items(
        &c->base, list_run(&c->base, found->name, found->stamp, &run->summary, NULL), run, err);
    if (bulk && status == 0)
        db_script(&c->base, MAKE_INDEXES);
    return db_commit(&c->base, status, err);
}

static int index_run(catalog *c, const found_run *found, stk_error *err)
{
    stored_run *run;
    char fault[ERROR_TEXT_MAX], *folder = path_join(c->runs, found->name);
    int status = stored_open(&run, folder, err);
    free(folder);
    if (status == 0)
        status = add_run(c, found, run, err);
    stored_close(run);
    if (status == 0 || c->base.code)
        return status;
    bool may_pass = status == STK_EIO || status == STK_ENOTFOUND;
    if (may_pass && found->unread)
        return 0;

    run_summary nothing = {0};
    struct tm local;
    strftime(nothing.created, sizeof nothing.created, "%FT%T",
             localtime_r(&found->sealed.tv_sec, &local));
    db_begin(&c->base, false);
    list_run(&c->base, found->name, may_pass ? UNREAD : found->stamp, &nothing,
             stk_error_format(fault, sizeof fault, err));
    return db_commit(&c->base, 0, err);
}

/* ---- The whole folder ---- */

/* Removes the runs that have gone or changed, and marks the others. */
static int forget_stale(db *base, found_runs *found, stk_error *err)
{
    text_index places = {0};
    name_list stale = {0};
    for (size_t i = 0; i < found->count; i++)
        *text_index_slot(&places, found->at[i].name) = i + 1;
    sqlite3_stmt *row = db_query(base, "SELECT name, stamp FROM run", "");
    while (db_row(base, row)) {
        size_t place = *text_index_slot(&places, db_text(row, 0));
        if (place && strcmp(found->at[place - 1].stamp, db_text(row, 1)) == 0)
            found->at[place - 1].indexed = true;
        else if (place && strcmp(db_text(row, 1), UNREAD) == 0)
            found->at[place - 1].unread = true;
        else
            LIST_PUSH(stale, mem_strdup(db_text(row, 0)));
    }
    int status = db_status(base, err);
    for (size_t i = 0; i < stale.count && status == 0; i++) {
        db_begin(base, false);
        remove_run(base, stale.at[i]);
        status = db_commit(base, 0, err);
    }
    name_list_free(&stale);
    text_index_free(&places);
    return status;
}

static int follow_folder(catalog *c, stk_error *err)
{
    found_runs found = {0};
    int status = find_runs(&found, c->runs, "", 0, err);
    if (found.count)
        qsort(found.at, found.count, sizeof *found.at, oldest_first);
    if (status == 0)
        status = forget_stale(&c->base, &found, err);
    for (size_t i = 0; i < found.count; i++) {
        if (status == 0 && !found.at[i].indexed)
            status = index_run(c, &found.at[i], err);
        free(found.at[i].name);
        free(found.at[i].stamp);
    }
    free(found.at);
    return status;
}

static int should_stop(void *stop)
{
    return *(atomic_bool *)stop;
}

/* Returns 1 if the file is not an index of this version. */
static int open_to_write(catalog *c, const char *path, stk_error *err)
{
    char marks[96];
    TRY(db_create(&c->base, path, err));
    db_script(&c->base, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;" USUAL_CACHE
                        "PRAGMA journal_size_limit = 16000000");
    if (!db_run(&c->base, "SELECT count(*) FROM sqlite_schema", "")) {
        snprintf(marks, sizeof marks, "PRAGMA application_id = %d; PRAGMA user_version = %d",
                 APPLICATION_ID, CATALOG_FORMAT);
        db_begin(&c->base, false);
        db_script(&c->base, TABLES);
        db_script(&c->base, MAKE_INDEXES);
        db_script(&c->base, marks);
        TRY(db_commit(&c->base, 0, err));
    }
    bool ours = db_run(&c->base, "PRAGMA application_id", "") == APPLICATION_ID &&
                db_run(&c->base, "PRAGMA user_version", "") == CATALOG_FORMAT;
    TRY(db_status(&c->base, err));
    return !ours;
}

static void discard(const char *path)
{
    static const char *const endings[] = {"-wal", "-shm", ""};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        char *file = mem_printf("%s%s", path, endings[i]);
        unlink(file);
        free(file);
    }
}

/* Returns 1 if the file is of no use. */
static int try_update(const char *runs, bool from_nothing, const atomic_bool *stop, stk_error *err)
{
    catalog c = {.runs = mem_strdup(runs)};
    char *path = path_join(runs, CATALOG_FILE);
    if (from_nothing || !file_exists(path))
        discard(path);
    int status = open_to_write(&c, path, err);
    if (status == 0 && stop)
        sqlite3_progress_handler(c.base.handle, STOP_CHECK_STEPS, should_stop, (void *)stop);
    if (status == 0)
        status = follow_folder(&c, err);
    if (status < 0 && !from_nothing && catalog_is_damaged(&c))
        status = 1;
    catalog_close(&c);
    free(path);
    return status;
}

int catalog_update(const char *runs, bool from_nothing, const atomic_bool *stop, stk_error *err)
{
    int status = try_update(runs, from_nothing, stop, err);
    return status > 0 ? try_update(runs, true, stop, err) : status;
}
