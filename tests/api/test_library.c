/* The public calls that sort, and that read a run. */
#include "support/check.h"

#include <pthread.h>
#include <stacker/run.h>
#include <stacker/sort.h>

static const char RULES[] = "destination,routing\nOn us,231380104\nOn us again,231380104\n";
static const char LINES[] = "T231380104T 5558881U 0101 A0000012345A\n"
                            "T231380105T 77U 0102 A0000000500A\n";

static void count_warning(void *count, const stk_error *warning)
{
    *(uint64_t *)count += warning->line == 3;
}

TEST(a_sort_gives_a_run_that_can_be_read_back)
{
    stk_error err;
    stk_run *run;
    const stk_run_item *item;
    uint64_t warnings = 0;
    stk_sort_options options = STK_SORT_OPTIONS_INIT;
    options.on_warning = count_warning;
    options.context = &warnings;
    const char *input = scratch_file("lines.txt", LINES), *folder = scratch_path("run");
    assert_ok(stk_sort_files(folder, scratch_file("p.csv", RULES), &input, 1, &options, &err));
    assert_int_equal(warnings, 1);

    assert_ok(stk_run_open(&run, folder, &err));
    assert_int_equal(stk_run_destination_at(run, 0)->cents, 500);
    assert_null(stk_run_destination_at(run, 3));
    assert_int_equal(stk_run_next(&item, run, &err), 1);
    assert_string_equal(item->destination->name, "On us");
    assert_string_equal(item->account, "5558881");
    assert_int_equal(item->amount_cents, 12345);
    assert_null(item->reasons[0]);
    assert_int_equal(stk_run_next(&item, run, &err), 1);
    assert_int_equal(item->destination->pocket, 0x11);
    assert_string_equal(item->reasons[0], "routing fails its check digit");
    assert_int_equal(stk_run_next(&item, run, &err), 0);
    stk_run_close(run);
}

TEST(a_faulty_call_is_refused_with_its_cause)
{
    stk_error err;
    stk_run *run;
    stk_sort_options options = {0};
    const char *input = scratch_file("lines.txt", LINES), *folder = scratch_path("twice");
    const char *rules = scratch_file("p.csv", RULES);
    assert_fails(stk_run_open(&run, folder, &err), "twice");
    assert_fails(stk_sort_files(folder, rules, &input, 1, &options, &err), "OPTIONS_INIT");
    options = (stk_sort_options)STK_SORT_OPTIONS_INIT;
    options.endorse = "231380105";
    assert_fails(stk_sort_files(folder, rules, &input, 1, &options, &err), "check digit");
    assert_ok(stk_sort_files(folder, rules, &input, 1, NULL, &err));
    assert_int_equal(stk_sort_files(folder, rules, &input, 1, NULL, &err), STK_EEXISTS);
    options.endorse = NULL;
    options.flags = STK_SORT_OVERWRITE | 1U << 31;
    assert_fails(stk_sort_files(folder, rules, &input, 1, &options, &err), "later release");
    options.flags = STK_SORT_OVERWRITE;
    assert_ok(stk_sort_files(folder, rules, &input, 1, &options, &err));
}

typedef struct errand {
    const char *folder, *rules, *input;
    int status;
    pthread_t thread;
} errand;

static void *sort_errand(void *context)
{
    errand *e = context;
    stk_error err;
    e->status = stk_sort_files(e->folder, e->rules, &e->input, 1, NULL, &err);
    return NULL;
}

TEST(sorts_run_on_several_threads_at_once)
{
    const char *input = scratch_file("lines.txt", LINES), *rules = scratch_file("p.csv", RULES);
    errand errands[] = {{scratch_path("a"), rules, input, 1, 0},
                        {scratch_path("b"), rules, input, 1, 0},
                        {scratch_path("c"), rules, input, 1, 0}};
    for (size_t i = 0; i < COUNT_OF(errands); i++)
        assert_int_equal(pthread_create(&errands[i].thread, NULL, sort_errand, &errands[i]), 0);
    for (size_t i = 0; i < COUNT_OF(errands); i++) {
        pthread_join(errands[i].thread, NULL);
        assert_int_equal(errands[i].status, 0);
    }
}

RUN_TESTS(CASE(sorts_run_on_several_threads_at_once),
          CASE(a_sort_gives_a_run_that_can_be_read_back),
          CASE(a_faulty_call_is_refused_with_its_cause))
