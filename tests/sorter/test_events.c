/* The SPS events and CALLNATV, with functions of this file standing for native routines. */
#include "rig.h"

#define LIBRARY "USERDLL TEST\n"

static char seen[64];
static struct native_outcome outcome;

/* Notes which byte of the SPS event indicator is on. */
static struct native_outcome note(__attribute__((unused)) struct sorter *m)
{
    const uint8_t *flag = memchr(aux(0xA610), 1, 16);

    assert_non_null(flag);
    seen[strlen(seen)] = "0123456789ABCDEF"[flag - aux(0xA610)];
    return (struct native_outcome){0};
}

static struct native_outcome misbehave(__attribute__((unused)) struct sorter *m)
{
    return outcome;
}

static struct native_outcome ask_for_pause(struct sorter *m)
{
    sorter_request_pause(m);
    return (struct native_outcome){0};
}

static void add_routines(const char *profile)
{
    memset(seen, 0, sizeof seen);
    outcome = (struct native_outcome){0};
    rig_routine_named("NOTE", note);
    rig_routine_named("BAD", misbehave);
    rig_routine_named("PAUSE", ask_for_pause);
    rig_file("RUN.RPR", profile);
}

TEST(all_ten_events_run_in_their_order)
{
    stk_error err;

    add_routines(LIBRARY
                 "SPSVERIFY *MP NOTE\nSPSCORR NOTE *MP\nSPSFORMAT *MP NOTE\nSPSIMATCH NOTE\n"
                 "SPSDOC NOTE\nSPSDOC *MP PAUSE\nSPSPOST NOTE\nSPSPAUSE NOTE\nSPSINIT NOTE\n"
                 "SPSMS NOTE\nSPSOPER NOTE\n");
    rig_start(FIELDS, TO_12);
    assert_int_equal(feed(CHEQUE)->pocket, 0x12);
    sorter_stop(rig.m);
    assert_ok(sorter_operator_event(rig.m, "TOTALS", &err));
    assert_string_equal(seen, "D012345CEF");
    assert_memory_equal(aux(0xA6A0), "TOTALS ", 7);
}

TEST(module_by_module_the_records_are_those_of_a_standard_run)
{
    static const char *const lines[] = {
        CHEQUE, "T231380104? 555U A?000012345A", "T231380104T 5U",
        "TTT",  "T2?1T 1U A0000012345",          "",
    };
    char *expected[COUNT_OF(lines)];

    rig_start(FIELDS ",SEC=Y,HOZ=2", TO_12);
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        feed_marked(lines[i], i == 2 ? SORTER_MARK_SHORT_GAP : 0);
        expected[i] = mem_strdup(record());
    }
    rig_reset();
    add_routines(LIBRARY "SPSPOST BAD");
    rig_start(FIELDS ",SEC=Y,HOZ=2", TO_12);
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        feed_marked(lines[i], i == 2 ? SORTER_MARK_SHORT_GAP : 0);
        assert_string_equal(record(), expected[i]);
        free(expected[i]);
    }
}

TEST(a_crash_costs_one_document_and_makes_a_native_exception_record)
{
    add_routines(LIBRARY "SPSFORMAT *MP BAD NOTE");
    rig_start("FLD1=(2)", TO_12);
    outcome.exception = NATIVE_INTEGER_DIVIDE;
    assert_int_equal(feed(CHEQUE)->pocket, 0x11);
    assert_string_equal(hex(rig.result->exception, 13), "AA"
                                                        "042000000000000000000102");
    assert_int_equal(header(7), 0x40);
    assert_string_equal(seen, "");
    assert_contains(sorter_stop(rig.m)->notice, "SPSFORMAT");

    outcome.exception = 0;
    assert_int_equal(feed(CHEQUE)->pocket, 0x12);
    assert_null(rig.result->exception);
}

#define CALL " SPI 12\n CALLNATV NAME\n BCS 8,ERROR\n SPI 13\n EXT\nNAME DC C'BAD '\n"

TEST(callnatv_reaches_only_declared_routines)
{
    add_routines(LIBRARY "CALLS BAD");
    rig_start(FIELDS, CALL);
    assert_int_equal(feed(CHEQUE)->pocket, 0x12);
    outcome.return_code = 7;
    assert_int_equal(feed(CHEQUE)->pocket, 0x13);

    rig_file("RUN.RPR", LIBRARY);
    rig_start(FIELDS, CALL);
    assert_int_equal(feed(CHEQUE)->reasons, SORTER_REASON_SCI_ERROR);
}

TEST(the_machines_own_libraries_are_not_native_routines)
{
    rig_file("RUN.RPR", "USERDLL SCIEM\nUSERDLL CONVERGE\nSPSPOST CONVERGE");
    rig_start(FIELDS, TO_12);
    assert_false(sorter_has_libraries(rig.m));

    rig_reset();
    add_routines(LIBRARY "CALLS BAD");
    rig_start(FIELDS, TO_12);
    assert_true(sorter_has_libraries(rig.m));
}

TEST(a_routine_that_hangs_makes_its_document_late)
{
    add_routines(LIBRARY "CALLS BAD");
    rig_start(FIELDS, CALL);
    outcome.timed_out = true;
    assert_int_equal(feed(CHEQUE)->pocket, 0x11);
    assert_int_equal(header(4), 0x10);
    assert_int_equal(header(8), 0x20);
    assert_string_equal(hex(sorter_record_header(sorter_layout(rig.m), rig.result->exception), 2),
                        "1408");
}

static struct native_outcome refuse(__attribute__((unused)) struct sorter *m)
{
    memcpy(aux(0xA500), "Old stop list", 13);
    *aux(0xA600) = 0x04;
    return (struct native_outcome){0};
}

TEST(an_initialization_routine_can_refuse_the_run)
{
    add_routines(LIBRARY "SPSINIT BAD");
    outcome.exception = NATIVE_ACCESS_VIOLATION;
    assert_int_equal(rig_try(FIELDS, TO_12), 0x1F);

    rig_routine_named("REFUSE", refuse);
    rig_file("RUN.RPR", LIBRARY "SPSINIT REFUSE");
    assert_int_equal(rig_try(FIELDS, TO_12), 0x1F);
    assert_contains(rig.err.message, "Old stop list");
}

static struct native_outcome start_again(struct sorter *m)
{
    sci_store(sorter_engine(m), 61, (const uint8_t *)"\1", 1);
    sci_store(sorter_engine(m), 70, (const uint8_t *)"SECOND  ", 8);
    assert_true(sorter_set_load_path(m, "D:\\TODAY"));
    sorter_request_reinitialization(m);
    return note(m);
}

TEST(reinitialization_takes_a_new_profile_from_a_new_path_once)
{
    add_routines(LIBRARY "SPSINIT AGAIN");
    rig_routine_named("AGAIN", start_again);
    rig_file("D:\\TODAY\\SECOND.RPR", LIBRARY "SPSINIT AGAIN\nSORTMSG WORDS");
    rig_file("D:\\TODAY\\WORDS.SMT", "1 I Second");
    rig_start(FIELDS, TO_12);
    assert_string_equal(seen, "DD");
    assert_string_equal(sorter_message(rig.m, 1).text, "Second");
}

static struct native_outcome begin_logical_merge(struct sorter *m)
{
    sorter_begin_logical_merge(m);
    return (struct native_outcome){0};
}

static struct native_outcome mark_separator(__attribute__((unused)) struct sorter *m)
{
    if (*aux(0xA0F3) == 0x99)
        *aux(0xA0F4 + 8) |= 0x08;
    return (struct native_outcome){0};
}

TEST(logical_merge_takes_separators_from_the_main_hopper)
{
#define ON_COUNT FIELDS ",CONTROL=(MERGECOUNT),COUNT=ALL,REHANDLELIMIT=1"
    rig_file("XP.MPR", "MACHINE 3892\nWITHOUT MERGEFEED");
    add_routines("");
    rig_start(ON_COUNT, TO_12);
    feed(CHEQUE);
    assert_contains(sorter_stop(rig.m)->notice, "6033");

    rig_routine_named("BEGIN", begin_logical_merge);
    rig_routine_named("MARK", mark_separator);
    rig_file("RUN.RPR", LIBRARY "SPSINIT BEGIN\nSPSFORMAT *MP MARK");
    rig_start(ON_COUNT, TO_12);
    assert_int_equal(feed(CHEQUE)->did, 0);
    assert_true(sorter_merge_requested(rig.m));
    assert_false(sorter_merge_due(rig.m));
    feed("A0000000099A");
    assert_false(sorter_merge_requested(rig.m));
    assert_int_equal(count_in_12(), 0);
}

RUN_TESTS(RIG_CASE(all_ten_events_run_in_their_order),
          RIG_CASE(module_by_module_the_records_are_those_of_a_standard_run),
          RIG_CASE(a_crash_costs_one_document_and_makes_a_native_exception_record),
          RIG_CASE(callnatv_reaches_only_declared_routines),
          RIG_CASE(the_machines_own_libraries_are_not_native_routines),
          RIG_CASE(a_routine_that_hangs_makes_its_document_late),
          RIG_CASE(an_initialization_routine_can_refuse_the_run),
          RIG_CASE(reinitialization_takes_a_new_profile_from_a_new_path_once),
          RIG_CASE(logical_merge_takes_separators_from_the_main_hopper))
