/* The hopper folder, killed at each point where it makes something last. */
#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/atomic.h"
#include "base/file.h"
#include "run/job.h"
#include "run/online/hopper_folder.h"
#include "run/store/stored.h"
#include "support/check.h"

static const char ONE[] = "T231380104T 5558881U 0101 A0000000100A\n";
static const char TWO[] = "T231380104T 5558881U 0102 A0000002000A\n";

#ifdef __SANITIZE_ADDRESS__
enum { STRIDE = 5 }; /* between the points that are tried */
#else
enum { STRIDE = 1 };
#endif

/* These take the C library's place, for SQLite too. Every step ends with one of them. */
static _Atomic int syncs_to_live;

__attribute__((visibility("default"))) int fsync(int fd)
{
    (void)fd;
    return syncs_to_live && --syncs_to_live == 0 ? raise(SIGKILL) : 0;
}

__attribute__((visibility("default"))) int fdatasync(int fildes)
{
    return fsync(fildes);
}

static int (*mishap)(const char *path, stk_error *err); /* befalls the next sort */

static int sort_file(void *context, const char *path, const char *runs, const char *name,
                     stk_error *err)
{
    char *folder = path_join(runs, name);
    sort_job job = {
        .program = "examples/pattern.csv",
        .sort = {.run = {.folder = folder, .jobs = 1}, .inputs = &path, .input_count = 1}};
    int status = job_run(NULL, NULL, &job, err);
    if (mishap)
        status = mishap(path, err);
    (void)context;
    mishap = NULL;
    free(folder);
    return status;
}

static hopper_options fresh_folders(void)
{
    stk_error err;
    hopper_options o = {scratch_path("in"), scratch_path("runs"), .sort = sort_file};
    file_remove_tree(o.folder);
    file_remove_tree(o.runs);
    assert_ok(file_make_folders(o.folder, &err));
    return o;
}

static int one_pass(const hopper_options *o, stk_error *err)
{
    hopper_folder *h;
    TRY(hopper_open(&h, o, err));
    int status = hopper_pass(h, err);
    hopper_close(h);
    return status;
}

/* Counts the runs that can be seen and carries them off, as the next system along would. */
static void collect(tally *total, const char *runs)
{
    name_list names = {0};
    stk_error err;
    if (file_exists(runs))
        assert_ok(file_list(&names, runs, &err));
    for (size_t i = 0; i < names.count; i++) {
        stored_run *run;
        char *folder = path_join(runs, names.at[i]);
        assert_ok(stored_open(&run, folder, &err));
        tally_add(total, run->summary.in);
        stored_close(run);
        file_remove_tree(folder);
        free(folder);
    }
    name_list_free(&names);
}

static int64_t cents_sorted(const hopper_options *o)
{
    tally total = {0};
    collect(&total, o->runs);
    return total.cents;
}

static void assert_names(const char *folder, const char *expected)
{
    name_list names = {0};
    buf all = {0};
    stk_error err;
    assert_ok(file_list(&names, scratch_path(folder), &err));
    for (size_t i = 0; i < names.count; i++)
        buf_printf(&all, "%s%s", i ? " " : "", names.at[i]);
    assert_string_equal(buf_str(&all), expected);
    name_list_free(&names);
    buf_free(&all);
}

static void assert_reason(const char *file, const char *words)
{
    buf text = {0};
    stk_error err;
    assert_ok(file_read(&text, scratch_path(file), 4096, &err));
    assert_contains(buf_str(&text), words);
    buf_free(&text);
}

static bool is_killed_after(int syncs, const hopper_options *o)
{
    stk_error err;
    int status;
    pid_t child = fork();
    if (child == 0) {
        syncs_to_live = syncs;
        _exit(one_pass(o, &err) != 0);
    }
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(status == 0 || (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL));
    return status != 0;
}

TEST(each_file_is_sorted_or_held_once_wherever_the_kills_fall)
{
    stk_error err;
    int point = 0;
    for (bool killed = true; killed;) {
        hopper_options o = fresh_folders();
        tally total = {0};
        scratch_file("in/a.txt", ONE);
        scratch_file("in/b.txt", ONE);
        scratch_file("in/c.txt", "routing,amount\n231380104,plenty\n");
        killed = is_killed_after(point += STRIDE, &o);
        collect(&total, o.runs);
        is_killed_after(1 + point % 7, &o); /* and again, while it recovers */
        collect(&total, o.runs);
        assert_int_equal(one_pass(&o, &err), 0);
        collect(&total, o.runs);
        assert_int_equal(total.documents, 1);
        assert_int_equal(total.cents, 100);
        assert_true(file_is_empty_folder(o.runs));
        assert_names("in", "held sorted sorting");
        assert_names("in/sorting", "");
        assert_names("in/sorted", "000001-a.txt");
        assert_names("in/held", "000002-b.txt 000002-b.txt.reason.txt "
                                "000003-c.txt 000003-c.txt.reason.txt");
    }
    assert_true(point > 40);
    assert_reason("in/held/000002-b.txt.reason.txt", "same contents as a.txt");
    assert_reason("in/held/000003-c.txt.reason.txt", "c.txt:2");
}

TEST(a_file_waits_while_it_is_open_for_writing_or_has_a_working_name)
{
    stk_error err;
    hopper_options o = fresh_folders();
    scratch_file("in/b.txt.part", TWO);
    scratch_file("in/.c.txt", TWO);
    int writer = open(scratch_file("in/a.txt", ONE), O_WRONLY | O_APPEND);
    assert_int_equal(one_pass(&o, &err), 1);
    assert_ok(file_write_all(writer, TWO, strlen(TWO), "a.txt", &err));
    close(writer);
    assert_int_equal(one_pass(&o, &err), 0);
    assert_int_equal(cents_sorted(&o), 2100);
    assert_names("in", "b.txt.part held sorted sorting");
}

TEST(a_file_waits_until_it_has_settled)
{
    stk_error err;
    hopper_options o = fresh_folders();
    o.settle_ms = 3600000;
    scratch_file("in/a.txt", ONE);
    assert_int_equal(one_pass(&o, &err), 1);
    assert_int_equal(cents_sorted(&o), 0);
}

static int append_a_line(const char *path, stk_error *err)
{
    int fd = open(path, O_WRONLY | O_APPEND);
    int status = file_write_all(fd, TWO, strlen(TWO), path, err);
    close(fd);
    return status;
}

static int fill_the_disk(const char *path, stk_error *err)
{
    return error_set(err, STK_EIO, "%s: no space", path);
}

TEST(a_file_that_grows_while_it_is_sorted_is_sorted_whole_and_once)
{
    stk_error err;
    hopper_options o = fresh_folders();
    scratch_file("in/a.txt", ONE);
    mishap = append_a_line;
    assert_ok(one_pass(&o, &err));
    assert_int_equal(cents_sorted(&o), 0);
    assert_ok(one_pass(&o, &err));
    assert_int_equal(cents_sorted(&o), 2100);
}

TEST(a_failure_of_our_own_does_not_hold_the_file)
{
    stk_error err;
    hopper_options o = fresh_folders();
    scratch_file("in/a.txt", ONE);
    mishap = fill_the_disk;
    assert_fails(one_pass(&o, &err), "no space");
    assert_ok(one_pass(&o, &err));
    assert_int_equal(cents_sorted(&o), 100);
}

TEST(empty_files_and_links_are_held_and_a_name_may_come_again)
{
    stk_error err;
    hopper_options o = fresh_folders();
    scratch_file("in/a.txt", "");
    assert_ok(one_pass(&o, &err));
    assert_int_equal(symlink(scratch_file("outside.txt", ONE), scratch_path("in/a.txt")), 0);
    assert_ok(one_pass(&o, &err));
    scratch_file("in/a.txt", TWO);
    assert_ok(one_pass(&o, &err));
    scratch_file("in/a.txt", "Dear Sir,\n");
    assert_ok(one_pass(&o, &err));
    assert_reason("in/held/000004-a.txt.reason.txt", "no documents");
    assert_reason("in/held/000001-a.txt.reason.txt", "empty");
    assert_reason("in/held/000002-a.txt.reason.txt", "not a plain file");
    assert_int_equal(cents_sorted(&o), 2000);
}

TEST(two_sorters_cannot_share_a_hopper)
{
    stk_error err;
    hopper_folder *first;
    hopper_options o = fresh_folders();
    assert_ok(hopper_open(&first, &o, &err));
    assert_fails(one_pass(&o, &err), "another sorter");
    hopper_close(first);
}

TEST(a_ledger_of_format_1_still_knows_its_files)
{
    stk_error err;
    buf sample = {0};
    hopper_options o = fresh_folders();
    assert_ok(file_read(&sample, "tests/console/samples/ledger-1.db", 1 << 20, &err));
    assert_ok(
        atomic_save(scratch_path("in/.ledger.db"), sample.data, sample.len, ATOMIC_NEW, &err));
    scratch_file("in/again.txt", ONE);
    assert_ok(one_pass(&o, &err));
    assert_reason("in/held/000002-again.txt.reason.txt", "same contents as monday.txt");
    buf_free(&sample);
}

TEST(a_ledger_of_a_later_format_is_refused)
{
    enum { USER_VERSION_END = 63 }; /* in SQLite's header */
    stk_error err;
    buf later = {0};
    hopper_options o = fresh_folders();
    assert_ok(file_read(&later, "tests/console/samples/ledger-1.db", 1 << 20, &err));
    later.data[USER_VERSION_END] = HOPPER_FORMAT + 1;
    assert_ok(atomic_save(scratch_path("in/.ledger.db"), later.data, later.len, ATOMIC_NEW, &err));
    assert_fails(one_pass(&o, &err), "this Stacker reads up to");
    buf_free(&later);
}

static int sort_and_be_killed(const char *path, stk_error *err)
{
    (void)path, (void)err;
    return raise(SIGKILL);
}

static int go_on(void *context, const char *path, const char *runs, const char *name,
                 stk_error *err)
{
    (void)context, (void)path, (void)runs, (void)name, (void)err;
    return 0;
}

TEST(a_sort_that_resumes_finds_what_the_killed_one_had_written)
{
    stk_error err;
    hopper_options o = fresh_folders();
    o.resumes = true;
    scratch_file("in/one.txt", ONE);
    pid_t child = fork();
    if (child == 0) {
        mishap = sort_and_be_killed;
        _exit(one_pass(&o, &err));
    }
    waitpid(child, NULL, 0);
    assert_false(file_exists(scratch_path("runs/000001-one")));
    o.sort = go_on;
    assert_ok(one_pass(&o, &err));
    assert_true(file_exists(scratch_path("runs/000001-one/run.json")));
}

RUN_TESTS(CASE(a_sort_that_resumes_finds_what_the_killed_one_had_written),
          CASE(a_ledger_of_a_later_format_is_refused),
          CASE(each_file_is_sorted_or_held_once_wherever_the_kills_fall),
          CASE(a_file_waits_while_it_is_open_for_writing_or_has_a_working_name),
          CASE(a_file_waits_until_it_has_settled),
          CASE(a_file_that_grows_while_it_is_sorted_is_sorted_whole_and_once),
          CASE(a_failure_of_our_own_does_not_hold_the_file),
          CASE(empty_files_and_links_are_held_and_a_name_may_come_again),
          CASE(two_sorters_cannot_share_a_hopper), CASE(a_ledger_of_format_1_still_knows_its_files))
