/* Document time: auto-selects, exception records, pocket counters, the merge feed and stops. */
#include "rig.h"

#define LOOP "SPIN BCS 15,SPIN\n"
#define SEPARATE " THI 8,X'08'\n BCS 8,ITEM\n SPC\n EXT\nITEM SPI 12\n"

TEST(sequence_numbers_start_at_1_and_wrap)
{
    rig_start(FIELDS, TO_12);
    for (unsigned i = 1; i <= 257; i++) {
        feed(CHEQUE);
        assert_int_equal(header(10), i % 256);
    }
    rig_reset();
    rig_file("XP.MPR", "MACHINE UT/XP\n");
    rig_start(FIELDS, TO_12);
    for (unsigned i = 1; i <= 256; i++)
        feed(CHEQUE);
    assert_int_equal(header(10), 1);
}

TEST(a_pocket_that_does_not_exist_is_an_auto_select)
{
    rig_file("XP.MPR", "STACKERS 2\n");
    rig_start(FIELDS, " LSW\n EXC 0,MOVE\n EXT\nMOVE OHI 6,0\n");
    for (unsigned code = 0; code < 256; code++) {
        bool exists = (code >= 0x11 && code <= 0x16) || (code >= 0x21 && code <= 0x26);
        sorter_set_switches(rig.m, (uint8_t)code);
        assert_int_equal(feed(CHEQUE)->pocket, exists ? code : 0x11);
        assert_int_equal(header(6), code);
        assert_int_equal(header(8), exists ? 0 : 0x40);
    }
}

TEST(a_late_document_is_rejected_and_the_next_one_is_told)
{
    rig_file("XP.MPR", "LATE 50\n");
    rig_start(FIELDS, " SPI 12\n THI 8,X'20'\n BCS 8,SPIN\n SPI 13\n EXT\n" LOOP);
    assert_int_equal(feed(CHEQUE)->pocket, 0x11);
    assert_int_equal(rig.result->reasons, SORTER_REASON_LATE);
    assert_int_equal(header(6), 0x12);
    assert_int_equal(header(8), 0x20);
    assert_int_equal(feed(CHEQUE)->pocket, 0x13);
    assert_int_equal(header(8), 0);
    assert_int_equal(feed(CHEQUE)->pocket, 0x11);
}

TEST(an_error_routine_that_exits_keeps_its_pocket)
{
    rig_start(FIELDS, " DC X'0000'\nERROR SPI 14\n");
    assert_int_equal(feed(CHEQUE)->pocket, 0x14);
    assert_int_equal(header(8), 0x10);
    assert_int_equal(header(11), 0x80);
}

TEST(an_error_routine_that_loops_makes_an_sci_error_record)
{
    rig_file("XP.MPR", "LATE 50\n");
    rig_start(FIELDS, " BCS 15,BAD\nBAD DC X'0000'\nERROR BCS 15,ERROR\n");
    assert_int_equal(feed(CHEQUE)->pocket, 0x11);
    assert_string_equal(record() + 2 * 26, "00000000"
                                           "10"
                                           "04"
                                           "00A4"
                                           "00A0"
                                           "01"
                                           "20");
    assert_string_equal(field(1), "0000012345");
    assert_int_equal(sorter_stop(rig.m)->causes, SORTER_STOP_SCI_ERROR);
}

TEST(a_hardware_auto_select_bypasses_the_program)
{
    rig_start(FIELDS, " SPI 12\n OHI 2,1\n");
    assert_int_equal(feed_marked(CHEQUE, SORTER_MARK_DOUBLE_FEED)->pocket, 0x11);
    assert_string_equal(record() + 2 * 26, "000000000000110080000180");
    assert_int_equal(feed(CHEQUE)->pocket, 0x12);
}

TEST(sort_control_of_auto_selects_depends_on_the_model)
{
    static const struct {
        const char *machine, *profile, *irec;
        unsigned pocket, byte6, out_of_sequence;
    } cases[] = {
        {"MACHINE 3890", "", FIELDS ",SCA=Y", 0x12, 0x12, 0x12},
        {"MACHINE 3890", "RPQA SCA", FIELDS, 0x12, 0x12, 0x12},
        {"MACHINE 3890", "RPQA NOSCA", FIELDS ",SCA=Y", 0x11, 0x11, 0x11},
        {"MACHINE 3891", "RPQA SCA", FIELDS, 0x11, 0x12, 0x12},
        {"MACHINE UT", "RPQA SCA", FIELDS, 0x11, 0x12, 0x12},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        rig_reset();
        rig_file("XP.MPR", cases[i].machine);
        rig_file("RUN.RPR", cases[i].profile);
        rig_start(cases[i].irec, TO_12);
        assert_int_equal(feed("TTT")->pocket, cases[i].out_of_sequence);
        assert_int_equal(feed_marked(CHEQUE, SORTER_MARK_SHORT_GAP)->pocket, cases[i].pocket);
        assert_int_equal(header(6), cases[i].byte6);
        assert_int_equal(*aux(0x00AC), 0x40);
    }
    assert_string_equal(field(1), "??????????"); /* the UT/XP's dummy record */
}

TEST(a_jam_is_followed_by_an_exception_record)
{
    rig_start("FLD1=(10,FIXED)", " LAS 1,X'A602'\n EXC 0,MOVE\n SPI 35\n EXT\nMOVE OHI 2,0\n");
    assert_null(feed(CHEQUE)->exception);
    assert_int_equal(feed_marked(CHEQUE, SORTER_MARK_JAM)->pocket, 0x11);
    assert_string_equal(hex(rig.result->exception, 17), "AAAAAAAAAA"
                                                        "801030020200000000000040");
    assert_string_equal(hex(aux(0xA6E0), 12), "801030020200000000000040");
    assert_int_equal(sorter_stop(rig.m)->causes, SORTER_STOP_JAM);
    feed(CHEQUE);
    assert_int_equal(header(2), 1);
    feed(CHEQUE);
    assert_int_equal(header(2), 0);
}

TEST(a_program_can_cancel_one_document)
{
    rig_start(FIELDS, " SPI 12\n LSW\n SAS 1,X'D500'\n");
    sorter_set_switches(rig.m, 1);
    assert_int_equal(feed(CHEQUE)->pocket, 0x11);
    assert_int_equal(header(7), 0x40);
    sorter_set_switches(rig.m, 0);
    assert_int_equal(feed(CHEQUE)->pocket, 0x12);
}

TEST(a_program_can_ask_to_be_not_initialized)
{
    rig_start(FIELDS, " SPI 12\n II (0,2),X'04'\n SAS 1,X'A600'\n");
    assert_int_equal(feed(CHEQUE)->pocket, 0x12);
    assert_false(sorter_is_initialized(rig.m));
    assert_int_equal(feed(CHEQUE)->pocket, 0x11);
    assert_int_equal(rig.result->reasons, SORTER_REASON_NOT_INITIALIZED);
}

TEST(bpo_sends_everything_to_the_reject_pocket)
{
    rig_start(FIELDS ",CONTROL=(BPO)", TO_12);
    assert_int_equal(feed(CHEQUE)->pocket, 0x11);
    assert_string_equal(record() + 2 * 26, "000000000000120000000180");
    assert_int_equal(*aux(0x00BC), 0xA0);
}

TEST(counted_pockets_fill_at_the_limit_of_their_kind)
{
    rig_start(FIELDS ",COUNT=(12,13),KILL=(12),KILLLIMIT=2,REHANDLELIMIT=9", TO_12);
    feed(CHEQUE);
    assert_string_equal(hex(aux(0x20A0), 6), "000030012000");
    feed(CHEQUE);
    assert_string_equal(hex(aux(0x20A2), 2), "7002");
    assert_string_equal(hex(aux(0xA300), 6), "090002000900");
    assert_false(sorter_merge_due(rig.m));
}

TEST(counters_and_user_stats_are_reset_only_when_asked)
{
    rig_start(FIELDS ",COUNT=ALL", " SPI 12\n OSI X'20'\n");
    feed(CHEQUE);
    rig_start(FIELDS ",COUNT=ALL,BYTE0=0,PROFILE=*NONE", TO_12);
    assert_int_equal(count_in_12(), 1);
    assert_int_equal(*aux(0x0010), 0x20);
    rig_start(FIELDS ",COUNT=ALL,BYTE0=X'0C'", TO_12);
    assert_int_equal(count_in_12(), 0);
    assert_int_equal(*aux(0x0010), 0);
}

static void expect_separator_after(unsigned documents)
{
    for (unsigned i = 0; i < documents; i++) {
        assert_false(sorter_merge_due(rig.m));
        feed(CHEQUE);
    }
    assert_int_equal(feed_merge()->pocket, 0x12);
    assert_int_equal(header(8), 0x08);
    assert_int_equal(count_in_12(), 0);
}

TEST(a_full_pocket_gets_a_separator)
{
    rig_start(FIELDS ",CONTROL=(MERGECOUNT),COUNT=ALL,REHANDLELIMIT=3", SEPARATE);
    expect_separator_after(3);
    expect_separator_after(3);
}

TEST(a_pocket_definition_table_overrides_the_irec)
{
    rig_file("RUN.RPR", "PKTDEF LIMITS\n");
    rig_file("LIMITS.PDT", "MODULE1 0 5 0 0 0 0\n");
    rig_start(FIELDS ",CONTROL=(MERGECOUNT),REHANDLELIMIT=3", SEPARATE);
    expect_separator_after(5);
}

TEST(a_program_can_change_the_limits_as_it_runs)
{
    rig_start(FIELDS ",CONTROL=(MERGECOUNT),COUNT=ALL,REHANDLELIMIT=9",
              " II (0,4),2\n SPS 2,X'39'\n" SEPARATE);
    expect_separator_after(2);
}

TEST(merge_before_main_lets_a_program_seed_each_pocket)
{
    rig_start(FIELDS ",CONTROL=(MERGEFIRST)",
              " SPI 12\n ACI 0,1\n CCI 0,3\n BCS 10,ERROR\n FM\n FM\n");
    for (int i = 0; i < 3; i++)
        feed_merge();
    assert_false(sorter_merge_due(rig.m));
}

TEST(an_auto_selected_merge_document_is_replaced)
{
    rig_start(FIELDS ",CONTROL=(MERGEFIRST)", TO_12);
    sorter_feed_merge(rig.m, &(struct sorter_document){.line = "", .marks = SORTER_MARK_SHORT_GAP});
    assert_int_equal(feed_merge()->pocket, 0x12);
    assert_false(sorter_merge_due(rig.m));
}

TEST(endless_merge_requests_empty_the_hopper)
{
    unsigned merged = 0;

    rig_start(FIELDS, " SPI 12\n FM\n");
    for (feed(CHEQUE); sorter_merge_due(rig.m); merged++)
        feed_merge();
    assert_int_equal(merged, 1000);
    assert_contains(sorter_stop(rig.m)->notice, "6001");
    feed(CHEQUE);
    feed_merge();
    assert_false(sorter_merge_due(rig.m));
}

TEST(the_operator_sees_the_message_when_the_motors_stop)
{
    rig_file("RUN.RPR", "SORTMSG WORDS\n");
    rig_file("WORDS.SMT", " 15 E '  It''s the wrong batch'\n");
    rig_start(FIELDS, " SPI 12\n II (0,2),X'0F'\n SOM\n II (0,4),X'4F4B'\n SAS 2,X'A501'\n DSGA\n");
    assert_int_equal(feed(CHEQUE)->did, SORTER_DID_STOP | SORTER_DID_SET_MESSAGE);

    const struct sorter_screen *screen = sorter_stop(rig.m);
    assert_int_equal(screen->causes, SORTER_STOP_ATTENTION);
    assert_int_equal(screen->message, 15);
    assert_string_equal(screen->additional_message, "OK");
    assert_int_equal(sorter_message(rig.m, 15).severity, 'E');
    assert_string_equal(sorter_message(rig.m, 15).text, "  It's the wrong batch");
    assert_contains(sorter_message(rig.m, 0xA5).text, "A5  Binary = 1010 0101");
    assert_int_equal(sorter_stop(rig.m)->message, 0);
}

TEST(a_pause_takes_effect_only_online)
{
    rig_start(FIELDS, " SPI 12\n OHI 9,X'01'\n");
    assert_int_equal(feed(CHEQUE)->did, 0);
    sorter_set_online(rig.m, true);
    assert_int_equal(feed(CHEQUE)->did, SORTER_DID_PAUSE);
}

TEST(single_pick_stops_offline_and_pauses_online)
{
    rig_start(FIELDS, TO_12);
    sorter_single_pick(rig.m);
    assert_int_equal(feed(CHEQUE)->did, SORTER_DID_STOP);
    assert_int_equal(feed(CHEQUE)->did, 0);
    sorter_set_online(rig.m, true);
    sorter_single_pick(rig.m);
    assert_int_equal(feed(CHEQUE)->did, SORTER_DID_PAUSE);
    assert_int_equal(header(9), 0x01);
}

TEST(feed_marks_are_named_in_any_case)
{
    assert_int_equal(sorter_mark_named("Double Feed", 11), SORTER_MARK_DOUBLE_FEED);
    assert_int_equal(sorter_mark_named("short_gap", 9), SORTER_MARK_SHORT_GAP);
    assert_int_equal(sorter_mark_named("JAM!", 3), SORTER_MARK_JAM);
    assert_int_equal(sorter_mark_named("jammed", 6), 0);
}

RUN_TESTS(RIG_CASE(sequence_numbers_start_at_1_and_wrap),
          RIG_CASE(a_pocket_that_does_not_exist_is_an_auto_select),
          RIG_CASE(a_late_document_is_rejected_and_the_next_one_is_told),
          RIG_CASE(an_error_routine_that_exits_keeps_its_pocket),
          RIG_CASE(an_error_routine_that_loops_makes_an_sci_error_record),
          RIG_CASE(a_hardware_auto_select_bypasses_the_program),
          RIG_CASE(sort_control_of_auto_selects_depends_on_the_model),
          RIG_CASE(a_jam_is_followed_by_an_exception_record),
          RIG_CASE(a_program_can_cancel_one_document),
          RIG_CASE(a_program_can_ask_to_be_not_initialized),
          RIG_CASE(bpo_sends_everything_to_the_reject_pocket),
          RIG_CASE(counted_pockets_fill_at_the_limit_of_their_kind),
          RIG_CASE(counters_and_user_stats_are_reset_only_when_asked),
          RIG_CASE(a_full_pocket_gets_a_separator),
          RIG_CASE(a_pocket_definition_table_overrides_the_irec),
          RIG_CASE(a_program_can_change_the_limits_as_it_runs),
          RIG_CASE(merge_before_main_lets_a_program_seed_each_pocket),
          RIG_CASE(an_auto_selected_merge_document_is_replaced),
          RIG_CASE(endless_merge_requests_empty_the_hopper),
          RIG_CASE(the_operator_sees_the_message_when_the_motors_stop),
          RIG_CASE(a_pause_takes_effect_only_online),
          RIG_CASE(single_pick_stops_offline_and_pauses_online),
          RIG_CASE(feed_marks_are_named_in_any_case))
