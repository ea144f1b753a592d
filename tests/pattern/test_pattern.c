/* Patterns, compiled and run on the sorter. */
#include "support/check.h"

#include "base/bytes.h"
#include "base/rng.h"
#include "run/machine.h"
#include "sci/state.h"

static machine sorter;
static buf warnings;

static void keep_warning(void *context, const stk_error *warning)
{
    char text[ERROR_TEXT_MAX];
    buf_printf(context, "%s\n", stk_error_format(text, sizeof text, warning));
}

static int try_load(const char *rows, machine_options options, stk_error *err)
{
    static const warner keeper = {keep_warning, &warnings};
    options.program.warnings = &keeper;
    machine_close(&sorter);
    warnings.len = 0;
    TRY(machine_open(&sorter, scratch_file("p.csv", rows), &options, err));
    assert_null(sci_state_kept(sorter.program.code.object, sorter.program.code.size));
    return 0;
}

static void load(const char *rows)
{
    stk_error err;
    assert_ok(try_load(rows, (machine_options){0}, &err));
}

/* Where the compiled program sends a line, having checked that the plain twin agrees. */
static const char *destination_of(const char *line)
{
    const pattern *rules = sorter.program.rules;
    const struct sorter_layout *layout = sorter_layout(sorter.sorter);
    const struct sorter_result *result = sorter_feed(
        sorter.sorter, &(struct sorter_document){.line = line, .length = strlen(line)}, NULL);
    size_t number = load_be16(sorter_record_header(layout, result->record) + HDR_WORK);
    cheque_fields fields;
    uint64_t row;
    fields_from_record(&fields, layout, result->record, &sorter.program.on_us);
    if (!result->reasons && pattern_match(&row, rules, &fields) != number)
        fail_msg("%s: the program says %zu, the rows %zu", line, number,
                 pattern_match(&row, rules, &fields));
    assert_false(result->reasons & ~(unsigned)SORTER_REASON_SYMBOL_SEQUENCE);
    assert_int_equal(result->pocket, number ? pattern_destination_at(rules, number)->pocket : 0x11);
    return number ? pattern_destination_at(rules, number)->name : "-";
}

#define DOLLAR " A0000000100A"
#define assert_goes(line, name) assert_string_equal(destination_of(line), name)

TEST(the_first_matching_row_wins)
{
    load("destination,routing,account,serial,amount\nOn us,231380104,,,\nLarge,,,,>=25000.00\n"
         "Chicago,07*,,,\nStops,,5558881,1001-1050,\nElse,,,,\n");
    assert_goes("T231380104T 5558881U 1001 A0002500000A", "On us");
    assert_goes("T076401251T 5558881U 1001 A0002500000A", "Large");
    assert_goes("T076401251T 5558881U 1001 A0002499999A", "Chicago");
    assert_goes("T121042882T 555D8881U 1050" DOLLAR, "Stops");
    assert_goes("T121042882T 0005558881U 1051" DOLLAR, "Else");
    assert_string_equal(buf_str(&warnings), "");
}

TEST(what_cannot_be_read_is_rejected_only_if_it_matters)
{
    load("destination,account\nOne,1\nElse,\n");
    assert_goes("T076401251T 2U 01?1" DOLLAR, "Else");
    assert_goes("T076401251T 2?U 0101" DOLLAR, "-");
    assert_goes("T076401251T" DOLLAR, "-");
    assert_goes("T076401252T 1U" DOLLAR, "-");
    assert_goes("T0764?1251T 1U" DOLLAR, "-");
    assert_goes("T07640125T 1U" DOLLAR, "-");
    assert_goes("T076401251T 1U", "-");
    assert_goes("T076401251T 1U A00000?0100A", "-");

    stk_error err;
    assert_ok(
        try_load("destination\nAll\n", (machine_options){.program.no_check_digit = true}, &err));
    assert_goes("T076401252T 1U" DOLLAR, "All");
}

TEST(the_serial_is_found_where_banks_print_it)
{
    load("destination,account,serial\nA,9912345,4417\nB,9912345,212\nC,9912345,2207\n"
         "D,02129912345,none\nE,9912345,77\n");
    assert_goes("U004417U T076401251T 9912345U" DOLLAR, "A");
    assert_goes("T076401251T 99 123 45U 0212" DOLLAR, "B");
    assert_goes("U002207U T076401251T 9912345U 20" DOLLAR, "C");
    assert_goes("T076401251T0212D9912D345U" DOLLAR, "D");
    assert_goes("T076401251T 0077U 9912345U 20" DOLLAR, "E");
}

TEST(a_leading_serial_is_split_off_only_at_a_bank_that_is_listed)
{
    stk_error err;
    machine_options options = {.program.on_us =
                                   scratch_file("b.csv", "routing,serial_digits\n76401251,4\n")};
    assert_ok(try_load("destination,account,serial\nSplit,9912345,212\nWhole,2129912345,none\n",
                       options, &err));
    assert_goes("T076401251T0212D9912D345U" DOLLAR, "Split");
    assert_goes("T121042882T0212D9912D345U" DOLLAR, "Whole");
    assert_goes("T076401251T 9912345U 0212" DOLLAR, "Split");
    assert_goes("T076401251T 0212U" DOLLAR, "-");
}

TEST(cells_take_every_form)
{
    load("Destination;Routing;Account;Amount;EPC\nZeros;76401251;;;\nOld;1222-1606;;;\n"
         "Canada;00005-123;;;\nPrefix;;555*;;\nLong;;>=10000000000000000000;;\nRemote;;;;6\n"
         "Band;;;10,50 \u2013 20;\nRange;11*-12*;;<>1;\n");
    assert_goes("T076401251T 1U" DOLLAR, "Zeros");
    assert_goes("T1222D1606T 1U" DOLLAR, "Old");
    assert_goes("T122216060T 1U" DOLLAR, "Old");
    assert_goes("T00005D123T 1U" DOLLAR, "Canada");
    assert_goes("T121042882T 00555123U" DOLLAR, "Prefix");
    assert_goes("T121042882T 10000000000000000000U" DOLLAR, "Long");
    assert_goes("6T121042882T 9999999999999999999U" DOLLAR, "Remote");
    assert_goes("T231380104T 1U A0000001050A", "Band");
    assert_goes("T231380104T 1U A0000001049A", "-");
    assert_goes("T121042882T 1U A0000000101A", "Range");
    assert_goes("T121042882T 1U" DOLLAR, "-");
}

TEST(a_bad_row_is_an_error_that_names_the_row_and_cell)
{
    static const char *const cases[][2] = {
        {"destination,amount\nA,1\nB,12x\n", "p.csv:3: column amount, \"12x\": expected an amount"},
        {"destination,serial\nA,50-10\n",
         "p.csv:2: column serial, \"50-10\": the range runs from high"},
        {"destination,serial\nA,1001-1050 1060\n", "one end of this range has a blank"},
        {"destination,routing\nA,2.3138E+08\n", "exponent"},
        {"destination,routing\n,07*\n", "every row needs a destination"},
        {"destination,pocket\nA,17\n", "column pocket, \"17\""},
        {"destination,pocket\nA,12\nA,13\n", "an earlier row gave this destination pocket 12"},
        {"destination,acount\nA,1\n", "column 2 is headed \"acount\""},
        {"routing,amount\n07*,1\n", "no column named destination"},
        {"destination,routing\n", "a header and no rows"},
    };
    stk_error err;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_fails(try_load(cases[i][0], (machine_options){0}, &err), cases[i][1]);

    char rows[300];
    snprintf(rows, sizeof rows, "destination,to_name\nA,%0201d\n", 0);
    assert_fails(try_load(rows, (machine_options){0}, &err), "a name is at most 200 bytes");
}

TEST(a_row_that_can_never_match_is_a_warning)
{
    load("destination,routing,amount\nA,07*,\nB,076401251,5\nC,231380105,\nD,,<0\nE,,<100\n"
         "F,,>=100\nG,12*,\n");
    const char *text = buf_str(&warnings);
    assert_contains(text, "p.csv:3: this row can never match: row 2 takes");
    assert_contains(text, "p.csv:4: this row can never match: routing number 231380105 fails");
    assert_contains(text, "p.csv:5: this row can never match: no value");
    assert_contains(text, "p.csv:8: this row can never match: rows from 6 to 7");
    assert_null(strstr(text, "p.csv:2:"));
    assert_null(strstr(text, "p.csv:7:"));
}

static const char *const ROUTINGS[] = {"076401251", "121042882", "231380104", "122216060"};

static void put_random_cell(buf *row, rng *r, unsigned one_in)
{
    static const char *const forms[] = {",%u",  ",>=%u",  ",<%u", ",<>%u",
                                        ",%u*", ",%u-%u", ",%u",  ",%u"};
    unsigned value = 1 + rng_below(r, 30);
    if (rng_below(r, one_in))
        buf_putc(row, ',');
    else
        buf_printf(row, forms[rng_below(r, COUNT_OF(forms))], value, value + rng_below(r, 200));
}

static void put_random_number(buf *line, rng *r)
{
    buf_printf(line, "%0*u", (int)rng_below(r, rng_below(r, 8) ? 6 : 22),
               rng_below(r, rng_below(r, 2) ? 32 : 320));
}

static const char *random_line(buf *line, rng *r)
{
    static const char *const dashed[] = {"1222D1606", "00005D123", "12D216066", "1222DD606"};
    line->len = 0;
    for (const char *part = rng_below(r, 3) ? "Tn nU n" : "UnU eTnU nU n"; *part; part++) {
        if (*part == 'T')
            buf_printf(line, "T%sT", (rng_below(r, 8) ? ROUTINGS : dashed)[rng_below(r, 4)]);
        else if (*part == 'e' && rng_below(r, 2))
            buf_printf(line, "%u", rng_below(r, 10));
        else if (*part == 'n' && rng_below(r, 4))
            put_random_number(line, r);
        else if (*part == 'U')
            buf_putc(line, 'U');
    }
    buf_printf(line, "A%010uA", rng_below(r, 40) * 100);
    if (!rng_below(r, 6))
        line->data[rng_below(r, (uint32_t)line->len)] = "?D"[rng_below(r, 2)];
    return buf_str(line);
}

TEST(the_compiled_program_equals_trying_each_row_in_turn)
{
    stk_error err;
    rng r = {7};
    buf rows = {0}, line = {0};
    size_t matched = 0;
    machine_options options = {
        .program.on_us = scratch_file("b.csv", "routing,serial\n076401251,2\n122216060,3\n")};
    for (int round = 0; round < 150; round++) {
        rows.len = 0;
        buf_puts(&rows, "destination,routing,account,serial,amount,process_control,epc\n");
        unsigned rarity[5];
        for (size_t i = 0; i < COUNT_OF(rarity); i++)
            rarity[i] = (unsigned[]){1, 2, 3, 1000, 1000}[rng_below(&r, 5)];
        rarity[4] = 100000;
        for (unsigned row = 1 + rng_below(&r, round % 25 ? 12 : 400); row; row--) {
            buf_printf(&rows, "d%u,%s", rng_below(&r, 300),
                       rng_below(&r, 2) ? "" : ROUTINGS[rng_below(&r, 4)]);
            for (size_t i = 0; i < 4; i++)
                put_random_cell(&rows, &r, rarity[i]);
            buf_puts(&rows, round % 3 || rng_below(&r, 4) ? ",\n"
                            : rng_below(&r, 2)            ? ",none\n"
                                                          : ",2-6\n");
        }
        if (round % 4 == 0)
            buf_puts(&rows, "bare,,none,none,,,\n");
        assert_ok(try_load(buf_str(&rows), round % 2 ? options : (machine_options){0}, &err));
        for (int i = 0; i < 300; i++)
            matched += strcmp(destination_of(random_line(&line, &r)), "-") != 0;
    }
    assert_in_range(matched, 5000, 40000);
    buf_free(&rows);
    buf_free(&line);
}

TEST(ranges_that_overlap_in_two_columns_still_compile)
{
    buf rows = {0};
    buf_puts(&rows, "destination,account,amount\n");
    for (unsigned i = 1; i <= 1000; i++)
        buf_printf(&rows, "d%u,>=%u,<=%u\n", i, i, i);
    load(buf_str(&rows));
    assert_goes("T076401251T 900U A0000077700A", "d777");
    assert_goes("T076401251T 776U A0000077700A", "-");
    buf_free(&rows);
}

RUN_TESTS(CASE(the_first_matching_row_wins),
          CASE(what_cannot_be_read_is_rejected_only_if_it_matters),
          CASE(the_serial_is_found_where_banks_print_it),
          CASE(a_leading_serial_is_split_off_only_at_a_bank_that_is_listed),
          CASE(cells_take_every_form), CASE(a_bad_row_is_an_error_that_names_the_row_and_cell),
          CASE(a_row_that_can_never_match_is_a_warning),
          CASE(the_compiled_program_equals_trying_each_row_in_turn),
          CASE(ranges_that_overlap_in_two_columns_still_compile))
