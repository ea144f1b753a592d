/* Code-line files: spellings, plain lines and CSV. */
#include "support/check.h"

#include <inttypes.h>

#include "base/rng.h"
#include "formats/codeline/amount.h"
#include "formats/codeline/codeline.h"
#include "formats/codeline/scan.h"

/* The documents as "line=cents|", or the error. */
static const char *read_as(const char *file, const char *symbols)
{
    static char result[ERROR_TEXT_MAX];
    stk_error err;
    codeline_reader *reader;
    codeline line;
    source *in = source_from_memory("f", file, strlen(file));
    int status = codeline_open(&reader, in, symbols ? spelling_named(symbols) : NULL, NULL, &err);
    int len = 0;
    result[0] = '\0';
    while (reader && (status = codeline_next(reader, &line, &err)) > 0)
        len += snprintf(result + len, sizeof result - len, "%.*s=%" PRId64 "%s|", (int)line.length,
                        line.line, line.cents, line.marks ? line.marks : "");
    if (status < 0)
        stk_error_format(result, sizeof result, &err);
    codeline_close(reader);
    source_close(in);
    return result;
}

static const char *read_lines(const char *file)
{
    return read_as(file, NULL);
}

TEST(every_scanners_spelling_is_recognised)
{
    static const char *const spelt[] = {
        "T076401251T 12D3?U 0101 A0000012500A",
        "T076401251T 12-3?U 0101 $0000012500$",
        "t076401251t 12d3?o 0101 a0000012500a",
        "T076401251T 12D3!O 0101 A0000012500A",
        "d076401251d 12-3!c 0101 b0000012500b",
        ")076401251) 12'3?( 0101 &0000012500&",
        ":076401251: 12=3@< 0101 ;0000012500;",
        "A076401251A 12D3?C 0101 B0000012500B",
        "a076401251a 12d3?c 0101 b0000012500b",
        "[076401251] 12-3?@ 0101 #0000012500#",
        "\u2446076401251\u2446 12\u24493?\u2448 0101 \u24470000012500\u2447",
    };
    for (size_t i = 0; i < COUNT_OF(spelt); i++) {
        char file[200]; /* twice, since a file's first line takes the slow way */
        snprintf(file, sizeof file, "%s\n%s\r\n", spelt[i], spelt[i]);
        assert_string_equal(read_lines(file), "T076401251T 12D3?U 0101 A0000012500A=12500|"
                                              "T076401251T 12D3?U 0101 A0000012500A=12500|");
    }
}

TEST(a_file_that_fits_two_spellings_needs_one_named)
{
    assert_contains(read_lines("A12345A\n"), "name one with --symbols");
    assert_string_equal(read_as("A12345A\n", "font"), "T12345T=-1|");
    assert_string_equal(read_as("A12345A\n", "TOAD"), "A12345A=-1|");
}

TEST(titles_remarks_and_empty_rows_are_not_documents)
{
    assert_string_equal(read_lines("Scanner export\n-----\n\n\"T076401251T 1U\",,\n,,\n# a remark\n"
                                   "   \n  ???  \nT076401251T 2U {jam}"),
                        "T076401251T 1U=-1|?\?\?=-1|T076401251T 2U =-1jam|");
}

TEST(a_stray_character_is_an_error_with_its_place)
{
    assert_contains(read_lines("T076401251T 1U\nT076401251T 1U\nT0764X1251T 2U\n"),
                    "f:3:6: found \"X\"");
    assert_contains(read_lines("T0764X1251T 2U\n"), "f:1:6: found \"X\"");
    assert_contains(read_lines("T076401251T 2U,12.50\n"), "a CSV file needs a header");
}

TEST(an_amount_beside_the_line_is_encoded_on_it)
{
    assert_string_equal(read_lines("MICR line;Amount\nT076401251T 1U;\"1.234,50\"\n"
                                   "T076401251T 2U A00000??500A;5\nT076401251T 3U;\n"),
                        "T076401251T 1U A0000123450A=123450|T076401251T 2U A0000000500A=500|"
                        "T076401251T 3U=-1|");
    assert_contains(read_lines("codeline,amount\nT076401251T 1U A0000000100A,2.00\n"),
                    "f:2: column amount, \"2.00\": the same row also gives the amount 1.00");
    assert_contains(read_lines("codeline,amount\nT076401251T 1U,0000012500\n"), "cents or dollars");
}

TEST(a_line_is_put_together_from_its_fields)
{
    assert_string_equal(read_lines("routing,account,serial,amount_cents\n76401251,12-34,7,99\n"),
                        "T076401251T 12D34U 0007 A0000000099A=99|");
    assert_string_equal(read_lines("aux on-us,epc,routing,on-us,amount\n44,6,076401251,12*/20,1\n"),
                        "U44U 6T076401251T 12?U20 A0000000100A=100|");
    assert_contains(read_lines("routing,account\n076401251,1.23457E+11\n"), "exponent");
}

TEST(the_quick_amount_equals_the_one_read_digit_by_digit)
{
    rng r = {1};
    for (int i = 0; i < 20000; i++) {
        char line[] = "1U A0000000000A ";
        for (int digit = 4; digit < 14; digit++)
            line[digit] = "0123456789?/:UD"[rng_below(&r, i % 2 ? 10 : 15)];
        int64_t expected = strspn(line + 4, "0123456789") == 10 ? strtoll(line + 4, NULL, 10) : -1;
        assert_int_equal(codeline_cents(line, strlen(line) - 1), expected);
        assert_int_equal(codeline_cents(line, strlen(line)), expected);
    }
}

TEST(the_vector_scanner_equals_its_plain_twin)
{
    scan_set set = {{0}};
    rng r = {2};
    for (const char *c = "0123456789 TUA"; *c; c++)
        scan_set_add(&set, (unsigned)*c);
    assert_int_equal(scan_lines_plain(&set, (const uint8_t *)"1\n2\r\n3\r4\n", 9), 5);
    for (int i = 0; i < 5000; i++) {
        size_t len = rng_below(&r, 300);
        uint8_t *text = mem_alloc(len, 1);
        for (size_t at = 0; at < len; at++)
            text[at] = rng_below(&r, 150) ? "0189 TUA\n\n"[rng_below(&r, 10)]
                       : i % 2            ? '\r'
                                          : (uint8_t)rng_next(&r);
        assert_int_equal(scan_lines_best()(&set, text, len), scan_lines_plain(&set, text, len));

        uint32_t found[20 + SCAN_SPARE_ENDS], expected[COUNT_OF(found)];
        size_t most = rng_below(&r, 21), count = scan_ends_plain(expected, most, text, len);
        assert_int_equal(scan_ends_best()(found, most, text, len), count);
        assert_memory_equal(found, expected, count * sizeof *found);
        free(text);
    }
}

static void describe(buf *out, const codeline *line)
{
    buf_printf(out, "%" PRIu64 " %.*s|%.*s|%" PRId64 "|%s\n", line->number, (int)line->length,
               line->line, (int)line->text_length, line->text, line->cents,
               line->marks ? line->marks : "");
}

static void note_warning(void *out, const stk_error *warning)
{
    buf_printf(out, "warned at %" PRIu64 "\n", warning->line);
}

static int next_batch(codeline_reader *reader, codeline_batch *batch, stk_error *err)
{
    codeline_batch_clear(batch);
    int more = codeline_take_batch(reader, batch, err);
    int decoded = codeline_decode_batch(reader, batch, err);
    codeline_warn_of_batch(reader, batch);
    return decoded < 0 ? decoded : more;
}

/* The lines, then the warnings, then any error. */
static char *read_whole(const buf *file, codeline_batch *batch)
{
    stk_error err;
    codeline_reader *reader;
    codeline line;
    buf out = {0}, warnings = {0};
    warner notes = {note_warning, &warnings};
    source *in = source_from_memory("f", file->data, file->len);
    assert_ok(codeline_open(&reader, in, spelling_ours, &notes, &err));
    int more = 1;
    while (more > 0) {
        more = batch ? next_batch(reader, batch, &err) : codeline_next(reader, &line, &err);
        for (size_t i = 0; i < (batch ? batch->count : more > 0); i++)
            describe(&out, batch ? &batch->lines[i] : &line);
    }
    buf_puts(&out, buf_str(&warnings));
    if (more < 0)
        buf_printf(&out, "failed at %" PRIu64 ": %s", err.line, err.message);
    buf_free(&warnings);
    codeline_close(reader);
    source_close(in);
    return buf_take(&out);
}

static void assert_batches_agree(const buf *file, const char *words)
{
    codeline_batch *batch = MEM_NEW(codeline_batch);
    char *expected = read_whole(file, NULL), *found = read_whole(file, batch);
    assert_true(strcmp(found, expected) == 0);
    assert_contains(found, words);
    codeline_batch_clear(batch);
    free(batch);
    free(found);
    free(expected);
}

TEST(lines_read_in_batches_are_those_read_one_by_one)
{
    static const char *const odd[] = {"\n", "  T1T \r\n", "t2t 3o\n", "# remark\n", "T4T {jam}\n"};
    rng r = {5};
    buf file = {0};
    for (unsigned n = 1; n <= 6000; n++) {
        buf_fill(&file, '7', n % 2500 == 0 ? 100000 : n > 4000 ? 200 : 0);
        buf_printf(&file, "T076401251T %uU A%010uA\n", n, n);
        buf_puts(&file, rng_below(&r, 300) ? "" : odd[rng_below(&r, COUNT_OF(odd))]);
    }
    file.len--; /* the last line has no ending */
    assert_batches_agree(&file, "6000U A0000006000A|6000|");
    buf_free(&file);
}

TEST(rows_decoded_apart_are_those_read_one_by_one)
{
    static const char *const odd[] = {
        "\n",
        ",,,\r\n",
        "payee,routing,account,amount\n",
        "\"Two\nlines, 011000015,1,1\n\",011000015,2,2\n",
        "\"Doubled \"\"\nx\",011000015,3,3\n",
        "5\" disks,011000015, \"4\" ,\"1,234.00\"\r\n",
        "\xEF\xBB\xBF\"Marked\n\",011000015,5,5\n",
        "Mac,011000015,6,6\rMac,011000015,7,7\r\r\n",
        "Caf\xE9,011000015,8,8\n",
        "Rounded,011000015,12345678901234500,9\n",
    };
    rng r = {6};
    buf file = {0};
    buf_puts(&file, "payee,routing,account,amount\n");
    for (unsigned n = 1; n <= 60000; n++) {
        buf_printf(&file, "\"Smith, J\",076401251,%u,%u.25\n", n, n);
        buf_puts(&file, rng_below(&r, 400) ? "" : odd[rng_below(&r, COUNT_OF(odd))]);
    }
    assert_batches_agree(&file, "T076401251T 60000U A0006000025A|");
    assert_batches_agree(&file, "warned at");
    for (unsigned n = 1; n <= 3000; n++)
        buf_printf(&file, "Jones,076401251,%u,%s\n", n, n == 2000 ? "1.2x" : "1");
    assert_batches_agree(&file, "\"1.2x\": expected an amount");
    buf_free(&file);
}

RUN_TESTS(CASE(lines_read_in_batches_are_those_read_one_by_one),
          CASE(rows_decoded_apart_are_those_read_one_by_one),
          CASE(every_scanners_spelling_is_recognised),
          CASE(a_file_that_fits_two_spellings_needs_one_named),
          CASE(titles_remarks_and_empty_rows_are_not_documents),
          CASE(a_stray_character_is_an_error_with_its_place),
          CASE(an_amount_beside_the_line_is_encoded_on_it),
          CASE(a_line_is_put_together_from_its_fields),
          CASE(the_quick_amount_equals_the_one_read_digit_by_digit),
          CASE(the_vector_scanner_equals_its_plain_twin))
