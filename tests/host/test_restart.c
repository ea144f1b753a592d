/* Restart runs, and the file behind them. */
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/file.h"
#include "link.h"
#include "run/online/restart_file.h"

#define PAPER FIELDS ",RESTARTID=258"
#define RESTART PAPER ",PROFILE=RESTART"
#define FAILED(code) SENSE("42" code) " " SENSE("02" code)
#define READ_INDEX KEY("010400D400000000") DIAGNOSTIC_READ

static const char *input;

/* Seven of twenty documents are sorted. */
static void begin_paper_run(void)
{
    rig_options.runs = scratch_path("runs");
    rig_options.restart = scratch_path("restart.dat");
    rig_open(input = documents("in.txt", 20, 0, ""));
    assert_reply(loaded(PAPER, WHEN("07", PAUSE)), START,
                 RUNNING "7x1/7 " SCI_PAUSE " " SENSE("0000"));
}

static peer *restart_run(const char *expected)
{
    peer *p = loaded(RESTART, "");
    assert_reply(p, BLOCKING("0010") START, expected);
    return p;
}

static void finish_with(peer *p, const char *body)
{
    assert_string_equal(load(p, object_of(FIELDS, body)), SENSE("0000"));
    assert_reply(p, START, RUNNING "1x16/13" RUNOUT);
    assert_records(p, 1, 20);
}

TEST(a_restart_run_sends_the_paper_run_again_and_ends_with_98)
{
    begin_paper_run();
    peer *p = connect_peer(0);
    assert_reply(p, READ_INDEX, SENSE("0200") " 0008060100000001");
    finish_with(restart_run(RUNNING "1x16/7 " FAILED("98")), WHEN("07", PAUSE));
    assert_contains(buf_str(&rig.messages), "run in is written: 20 documents for 2.10");
}

TEST(the_file_must_have_records_of_that_run_and_that_length)
{
    rig_open(documents("in.txt", 2, 0, ""));
    peer *p = connect_peer(0);
    assert_string_equal(load(p, object_of(RESTART, "")), FAILED("96"));
    assert_string_equal(load(p, object_of(PAPER, TO_12)), SENSE("0000"));
    assert_reply(p, START, RUNNING "2x1/2" RUNOUT);
    p = connect_peer(0);
    assert_string_equal(load(p, object_of(FIELDS ",RESTARTID=1,PROFILE=RESTART", "")),
                        FAILED("97"));
    assert_string_equal(load(p, object_of(RESTART ",FLD7=(4)", "")), FAILED("95"));
    assert_string_equal(load(p, object_of(RESTART, "")), SENSE("0000"));
    assert_string_equal(load(p, object_of(PAPER, TO_12)), SENSE("0000"));
    assert_string_equal(load(p, object_of(RESTART, "")), FAILED("96"));
}

TEST(records_that_a_vanished_host_never_read_are_in_the_file)
{
    rig_open(documents("in.txt", 5, 3, " {jam}"));
    peer *p = loaded(PAPER, TO_12);
    p->full = true;
    send_hex(p, START);
    work();
    p = restart_run(RUNNING "1x16/6 " FAILED("98"));
    assert_int_equal(p->records.data[4 * RECORD - 1], 0x40);
}

TEST(going_offline_ends_a_restart_run)
{
    stk_error err;
    begin_paper_run();
    peer *p = loaded(RESTART, "");
    send_hex(p, START);
    assert_ok(online_command(rig.sorter, "comm off", &err));
    assert_reply(p, "", RUNNING SENSE("4200"));
}

TEST(a_new_sorter_has_the_records_and_finishes_the_same_run)
{
    begin_paper_run();
    rig_close();
    rig_open(input);
    finish_with(restart_run(RUNNING "1x16/7 " FAILED("98")), WHEN("07", PAUSE));
    assert_contains(buf_str(&rig.messages), "run in is written: 20 documents for 2.10");

    rig_close();
    rig_open(input);
    peer *p = connect_peer(0);
    assert_string_equal(load(p, object_of(RESTART, "")), FAILED("97"));
    assert_string_equal(load(p, object_of(FIELDS, TO_12)), SENSE("0000"));
    assert_reply(p, START, RUNNING SENSE("4000"));
}

TEST(the_documents_of_an_earlier_program_get_a_run_of_their_own)
{
    begin_paper_run();
    rig_close();
    rig_open(input);
    finish_with(restart_run(RUNNING "1x16/7 " FAILED("98")), " SPI 13\n");
    assert_true(file_exists(scratch_path("runs/in/pockets/12.txt")));
    assert_contains(buf_str(&rig.messages), "run in is written: 7 documents for 0.28");
    assert_contains(buf_str(&rig.messages), "run in-2 is written: 13 documents for 1.82");
}

TEST(a_host_that_asks_for_no_restart_gets_the_whole_batch)
{
    begin_paper_run();
    rig_close();
    rig_open(input);
    assert_reply(loaded(FIELDS, TO_12), START, RUNNING "20x1/20" RUNOUT);
    assert_contains(buf_str(&rig.messages), "starts over");
}

TEST(a_run_whose_name_was_taken_since_the_kill_is_written_under_another)
{
    stk_error err;
    begin_paper_run();
    rig_close();
    assert_ok(file_make_folders(scratch_path("runs/in"), &err));
    scratch_file("runs/in/records.bin", "of another sort");
    rig_open(input);
    finish_with(restart_run(RUNNING "1x16/7 " FAILED("98")), WHEN("07", PAUSE));
    assert_contains(buf_str(&rig.messages), "run in-2 is written: 20 documents for 2.10");
}

static void open_with_three_batches(const char *const paths[3])
{
    stk_error err;
    rig_options.runs = scratch_path("runs");
    rig_options.restart = scratch_path("restart.dat");
    rig_open(paths[0]);
    for (size_t i = 1; i < 3; i++)
        assert_ok(online_add(rig.sorter, &(online_batch){&paths[i], 1, .recurs = true}, &err));
}

TEST(batches_that_were_finished_before_the_one_in_hand_are_not_sorted_again)
{
    const char *paths[] = {documents("a.txt", 2, 0, ""), documents("b.txt", 3, 0, ""),
                           documents("c.txt", 20, 0, "")};
    open_with_three_batches(paths);
    assert_reply(loaded(PAPER, WHEN("07", PAUSE)), START,
                 RUNNING "12x1/12 " SCI_PAUSE " " SENSE("0000"));
    rig_close();
    open_with_three_batches(paths);
    peer *p = restart_run(RUNNING "1x16/12 " FAILED("98"));
    assert_string_equal(load(p, object_of(FIELDS, WHEN("07", PAUSE))), SENSE("0000"));
    assert_reply(p, START, RUNNING "1x16/13" RUNOUT);
    assert_contains(buf_str(&rig.messages), "run c is written: 20 documents");
    assert_false(file_exists(scratch_path("runs/a-2")) || file_exists(scratch_path("runs/b-2")));
}

/* ---- A file of the hopper folder ---- */

static void open_staged(void)
{
    stk_error err;
    online_batch file = {
        .paths = &input, .count = 1, .runs = scratch_path("staging"), .staged = true};
    rig_options.restart = scratch_path("restart.dat");
    rig_open(NULL);
    assert_ok(file_make_folders(file.runs, &err));
    assert_ok(online_add(rig.sorter, &file, &err));
}

/* The host changes the program after seven documents, so there are two runs. */
static peer *sort_staged(void)
{
    input = documents("in.txt", 20, 0, "");
    open_staged();
    peer *p = loaded(FIELDS, WHEN("07", PAUSE));
    assert_reply(p, START, RUNNING "7x1/7 " SCI_PAUSE " " SENSE("0000"));
    assert_string_equal(load(p, object_of(PAPER, " SPI 13\n")), SENSE("0000"));
    assert_reply(p, START, RUNNING "13x1/13");
    return p;
}

TEST(a_staged_batch_ends_for_the_host_only_when_it_is_filed)
{
    peer *p = sort_staged();
    online_batch_filed(rig.sorter, true);
    assert_reply(p, "", SENSE("4000"));
    rig_close();
    rig_open(NULL);
    p = restart_run(RUNNING "1x16/13 " FAILED("98"));
    assert_reply(p, KEY("010100D800000000") DIAGNOSTIC_READ, "0005060100");
}

TEST(a_kill_before_it_is_filed_sends_no_record_twice_and_keeps_every_run)
{
    sort_staged();
    rig_close();
    open_staged();
    peer *p = restart_run(RUNNING "1x16/13 " FAILED("98"));
    assert_string_equal(load(p, object_of(FIELDS, TO_12)), SENSE("0000"));
    assert_reply(p, START, SENSE("0100"));
    online_batch_filed(rig.sorter, true);
    assert_reply(p, "", SENSE("4000"));
    assert_true(file_exists(scratch_path("staging/in/pockets/12.txt")));
    assert_true(file_exists(scratch_path("staging/in-2/pockets/13.txt")));
}

TEST(a_staged_batch_that_starts_over_drops_its_earlier_runs)
{
    sort_staged();
    rig_close();
    open_staged();
    assert_reply(loaded(FIELDS, TO_12), START, RUNNING "20x1/20");
    assert_contains(buf_str(&rig.messages), "run in is written: 20 documents");
    assert_false(file_exists(scratch_path("staging/in-2")));
}

TEST(a_batch_that_failed_is_still_known_to_have_failed_after_a_kill)
{
    rig_options.restart = scratch_path("restart.dat");
    rig_open(input = documents("in.txt", 9, 5, " {nonsense}"));
    assert_reply(loaded(PAPER, TO_12), START, RUNNING "4x1/4" RUNOUT);
    rig_close();
    rig_open(input);
    peer *p = restart_run(RUNNING "1x16/4 " FAILED("98"));
    assert_string_equal(load(p, object_of(FIELDS, TO_12)), SENSE("0000"));
    assert_reply(p, START, RUNNING SENSE("4000"));
    assert_reply(p, KEY("010100D800000000") DIAGNOSTIC_READ, "0005060140");
}

TEST(no_record_goes_to_the_host_while_the_file_cannot_be_written)
{
    struct rlimit usual;
    rig_open(documents("in.txt", 20, 0, ""));
    peer *p = loaded(PAPER, WHEN("07", PAUSE));
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){200, usual.rlim_max});
    send_hex(p, START);
    work();
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_string_equal(responses(p), RUNNING SENSE("4100"));
    assert_contains(buf_str(&rig.messages), "File too large");
    online_start(rig.sorter);
    assert_reply(p, "", RUNNING "7x1/7 " SCI_PAUSE " " SENSE("0000"));
    finish_with(restart_run(RUNNING "1x16/7 " FAILED("98")), TO_12);
}

/* Sorts a cash letter one document to a paper run, and returns its credits' file. */
static void sort_in_steps(buf *credits, bool killing)
{
    stk_error err;
    rig_options = (online_options){.runs = scratch_path(killing ? "killed" : "calm"),
                                   .restart = scratch_path("restart.dat")};
    rig_open(input);
    while (!strstr(buf_str(&rig.messages), "is written")) {
        if (killing) {
            rig_close();
            rig_open(input);
            load(connect_peer(0), object_of(RESTART, ""));
        }
        send_hex(loaded(PAPER, TO_12 PAUSE), START);
        work();
    }
    char *path = path_join(rig_options.runs, "moov-credit61/pockets/credits.x9");
    assert_ok(file_read(credits, path, 1 << 24, &err));
    free(path);
    rig_teardown(NULL);
}

TEST(credits_come_out_once_however_often_the_sorter_is_killed)
{
    buf calm = {0}, killed = {0};
    input = outside_data("x9/moov-credit61.icl");
    sort_in_steps(&calm, false);
    sort_in_steps(&killed, true);
    assert_int_equal(killed.len, calm.len);
    buf_free(&calm);
    buf_free(&killed);
}

/* ---- The file ---- */

static void note(restart_file *f, unsigned cents)
{
    uint8_t record[RECORD];
    match_record(record, cents);
    restart_note_document(f, &(struct sorter_result){.pocket = 0x13, .record = record});
}

static restart_file *open_file(const char *path, uint64_t limit)
{
    stk_error err;
    restart_file *f;
    assert_ok(restart_open(&f, path, limit, NULL, &err));
    return f;
}

static const char *copy_of(const buf *bytes, size_t len)
{
    const char *path = scratch_path("copy.dat");
    FILE *file = fopen(path, "wb");
    assert_int_equal(fwrite(bytes->data, 1, len, file), len);
    fclose(file);
    return path;
}

TEST(the_sample_of_version_1_still_opens)
{
    stk_error err;
    buf sample = {0};
    restart_page page = {0};
    struct sorter_result result;
    assert_ok(file_read(&sample, "tests/host/samples/restart-1.dat", 1 << 16, &err));
    restart_file *f = open_file(copy_of(&sample, sample.len), UINT64_MAX);
    const restart_state *saved = restart_get(f);
    assert_int_equal(saved->paper.id, 258);
    assert_int_equal(saved->paper.records, 8); /* seven documents and a jam */
    assert_string_equal(saved->hopper.run, "in");

    uint64_t cursor = saved->hopper.start;
    unsigned cents = 0;
    while (restart_read(&page, f, &cursor, &err) > 0) {
        while (restart_take(&result, &page)) {
            assert_int_equal(cents_of(result.record), ++cents);
            assert_int_equal(result.pocket, cents == 3 ? 0x11 : 0x12);
            assert_int_equal(result.exception != NULL, cents == 3);
            assert_int_equal(strtol(result.features->item_number, NULL, 10), 500 + cents);
        }
    }
    assert_int_equal(cents, 7);
    restart_close(f);
    buf_free(&page.entry);
    buf_free(&sample);
}

static void write_five_commits(buf *bytes, size_t ends[5])
{
    stk_error err;
    const char *path = scratch_path("five.dat");
    unlink(path);
    restart_file *f = open_file(path, UINT64_MAX);
    restart_note_paper_run(f, 1, RECORD);
    for (unsigned i = 0; i < 5; i++) {
        note(f, i);
        assert_ok(restart_commit(f, NULL, &err));
        bytes->len = 0;
        assert_ok(file_read(bytes, path, 1 << 16, &err));
        ends[i] = bytes->len;
    }
    restart_close(f);
}

TEST(a_commit_that_was_cut_short_at_any_byte_is_dropped_whole)
{
    stk_error err;
    buf bytes = {0};
    size_t ends[5];
    write_five_commits(&bytes, ends);
    for (size_t len = ends[2]; len < ends[4]; len++) {
        const char *path = copy_of(&bytes, len);
        restart_file *f = open_file(path, UINT64_MAX);
        note(f, 9);
        assert_ok(restart_commit(f, NULL, &err));
        restart_close(f);
        f = open_file(path, UINT64_MAX);
        assert_int_equal(restart_get(f)->paper.records, len < ends[3] ? 4 : 5);
        restart_close(f);
    }
    buf_free(&bytes);
}

TEST(a_damaged_file_is_set_aside_and_a_strange_one_is_left_alone)
{
    stk_error err;
    buf bytes = {0};
    size_t ends[5];
    restart_file *f, *second;
    write_five_commits(&bytes, ends);
    bytes.data[ends[1] - 9] ^= 0x10;
    const char *path = copy_of(&bytes, bytes.len);
    f = open_file(path, UINT64_MAX);
    assert_int_equal(restart_get(f)->paper.records, 0);
    assert_true(file_exists(scratch_path("copy.dat.damaged")));
    assert_fails(restart_open(&second, path, 1, NULL, &err), "another sorter");
    restart_close(f);

    path = scratch_file("notes.txt", "A file that somebody would miss\n");
    assert_fails(restart_open(&f, path, 1, NULL, &err), "not a restart file");
    path = scratch_file("later.dat", "Stacker restart 2\n");
    assert_fails(restart_open(&f, path, 1, NULL, &err), "later version");
    buf_free(&bytes);
}

TEST(a_long_file_drops_its_oldest_records_and_the_index_follows)
{
    stk_error err;
    restart_page page = {0};
    const char *path = scratch_path("long.dat");
    restart_file *f = open_file(path, 2000);
    restart_note_paper_run(f, 1, RECORD);
    for (unsigned cents = 1; cents <= 200; cents++) {
        note(f, cents);
        assert_ok(restart_commit(f, NULL, &err));
    }
    restart_close(f);
    f = open_file(path, 2000);
    paper_run paper = restart_get(f)->paper;
    assert_in_range(paper.records, 10, 2000 / RECORD);
    assert_int_equal(paper.first_index + paper.records, 201);
    assert_int_equal(restart_read(&page, f, &paper.start, &err), 1);
    assert_int_equal(cents_of(page.records), paper.first_index);
    restart_close(f);
    buf_free(&page.entry);
}

RUN_TESTS(RIG_CASE(a_restart_run_sends_the_paper_run_again_and_ends_with_98),
          RIG_CASE(the_file_must_have_records_of_that_run_and_that_length),
          RIG_CASE(records_that_a_vanished_host_never_read_are_in_the_file),
          RIG_CASE(going_offline_ends_a_restart_run),
          RIG_CASE(a_new_sorter_has_the_records_and_finishes_the_same_run),
          RIG_CASE(the_documents_of_an_earlier_program_get_a_run_of_their_own),
          RIG_CASE(a_host_that_asks_for_no_restart_gets_the_whole_batch),
          RIG_CASE(a_run_whose_name_was_taken_since_the_kill_is_written_under_another),
          RIG_CASE(batches_that_were_finished_before_the_one_in_hand_are_not_sorted_again),
          RIG_CASE(a_staged_batch_ends_for_the_host_only_when_it_is_filed),
          RIG_CASE(a_kill_before_it_is_filed_sends_no_record_twice_and_keeps_every_run),
          RIG_CASE(a_staged_batch_that_starts_over_drops_its_earlier_runs),
          RIG_CASE(a_batch_that_failed_is_still_known_to_have_failed_after_a_kill),
          RIG_CASE(no_record_goes_to_the_host_while_the_file_cannot_be_written),
          RIG_CASE(credits_come_out_once_however_often_the_sorter_is_killed),
          RIG_CASE(the_sample_of_version_1_still_opens),
          RIG_CASE(a_commit_that_was_cut_short_at_any_byte_is_dropped_whole),
          RIG_CASE(a_damaged_file_is_set_aside_and_a_strange_one_is_left_alone),
          RIG_CASE(a_long_file_drops_its_oldest_records_and_the_index_follows))
