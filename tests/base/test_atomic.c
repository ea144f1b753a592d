/* What a kill leaves of files that were being replaced, and two writers at once. Each step's own
 * failure is tried in tests/faults. */
#include "support/check.h"

#include "base/atomic.h"
#include "base/file.h"

static stk_error err;

static void assert_holds(const char *name, const char *text)
{
    buf found = {0};
    assert_ok(file_read(&found, scratch_path(name), 100, &err));
    assert_string_equal(buf_str(&found), text);
    buf_free(&found);
}

static bool exists(const char *name)
{
    return file_exists(scratch_path(name));
}

static void put(const char *name, const void *data, size_t len)
{
    FILE *file = fopen(scratch_path(name), "w");
    assert_int_equal(fwrite(data, 1, len, file), len);
    assert_int_equal(fclose(file), 0);
}

/* A change to two files, killed between its renames. */
static void copy_sample(void)
{
    static const char *const names[] = {"first", "second", ".second.partial-file",
                                        ".first.together", ".second.together"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        buf bytes = {0};
        char *path = path_join("tests/base/samples/together-1", names[i]);
        FILE *file = fopen(path, "r"); /* file_read() would finish the change in the sample */
        bytes.len = fread(buf_reserve(&bytes, 100), 1, 100, file);
        assert_int_equal(fclose(file), 0);
        put(names[i], bytes.data, bytes.len);
        buf_free(&bytes);
        free(path);
    }
}

static void assert_no_litter(void)
{
    assert_false(exists(".second.partial-file") || exists(".second.together"));
}

TEST(opening_either_file_finishes_a_committed_change)
{
    copy_sample();
    assert_holds("second", "new\n");
    assert_no_litter();
    copy_sample();
    assert_holds("first", "new\n");
    assert_no_litter();
    assert_holds("second", "new\n");
    assert_false(exists(".first.together"));
}

TEST(a_change_whose_first_note_is_cut_off_never_happened)
{
    static const char cut[] = "stacker-together 1\0first\0second";
    copy_sample();
    put(".first.together", cut, sizeof cut);
    assert_holds("second", "old\n");
    assert_ok(atomic_save(scratch_path("second"), "later", 5, ATOMIC_REPLACE, &err));
    assert_no_litter();
    assert_holds("second", "later");
}

TEST(a_note_of_a_later_release_is_refused)
{
    static const char later[] = "stacker-together 2\0first\0second\0";
    buf found = {0};
    copy_sample();
    put(".first.together", later, sizeof later);
    assert_fails(file_read(&found, scratch_path("second"), 100, &err), "a later release");
}

static int save_both(const char *one, const char *other)
{
    atomic_file *files[2];
    for (size_t i = 0; i < 2; i++) {
        assert_ok(atomic_open(&files[i], scratch_path(i ? other : one), ATOMIC_REPLACE, &err));
        assert_ok(atomic_write(files[i], i ? "2" : "1", 1, &err));
    }
    return atomic_close_all(files, 2, 0, &err);
}

TEST(files_in_two_folders_change_together)
{
    assert_ok(file_make_folders(scratch_path("deep"), &err));
    assert_ok(save_both("near", "deep/far"));
    assert_false(exists(".near.together") || exists("deep/.far.together"));
    assert_holds("near", "1");
    assert_holds("deep/far", "2");
}

TEST(one_file_named_twice_is_left_alone)
{
    scratch_file("twice", "old");
    assert_fails(save_both("twice", "./twice"), "written twice at once");
    assert_holds("twice", "old");
}

TEST(a_live_writers_hidden_file_is_left_alone)
{
    const char *hidden = scratch_file(".busy.partial-file", "half");
    FILE *writer = fopen(hidden, "a");
    assert_true(file_lock_named(fileno(writer), hidden));
    assert_ok(atomic_save(scratch_path("busy"), "ours", 4, ATOMIC_REPLACE, &err));
    assert_holds("busy", "ours");
    assert_holds(".busy.partial-file", "half");
    assert_int_equal(fclose(writer), 0);
    assert_ok(atomic_save(scratch_path("busy"), "again", 5, ATOMIC_REPLACE, &err));
    assert_false(exists(".busy.partial-file"));
}

RUN_TESTS(CASE(opening_either_file_finishes_a_committed_change),
          CASE(a_change_whose_first_note_is_cut_off_never_happened),
          CASE(a_note_of_a_later_release_is_refused), CASE(files_in_two_folders_change_together),
          CASE(one_file_named_twice_is_left_alone), CASE(a_live_writers_hidden_file_is_left_alone))
