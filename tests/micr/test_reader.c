/* The reader on lines that are drawn here, and its parts against plain ways of doing the same. */
#include "support/check.h"

#include <allheaders.h>
#include <math.h>

#include "base/cpu.h"
#include "base/rng.h"
#include "formats/image/transform.h"
#include "micr/blobs.h"
#include "micr/fields.h"
#include "micr/network.h"
#include "micr/reader.h"
#include "micr/render.h"

static const char LINE[] = "U001234U T076401251T 98D765U  A0000012500A";

static micr_reading read_and_free(raster image)
{
    micr_reading reading;
    micr_reader *reader = micr_reader_new();
    micr_read(reader, &reading, &image);
    micr_reader_free(reader);
    image_free(&image);
    return reading;
}

static raster blank_cheque(void)
{
    raster image = image_new(1200, 550, IMAGE_BITONAL);
    image.x_dpi = image.y_dpi = 200;
    return image;
}

TEST(random_lines_are_read_with_their_blanks_at_any_resolution_and_any_way_up)
{
    static const unsigned turns[] = {IMAGE_AS_IT_IS, IMAGE_TURN_RIGHT, IMAGE_TURN_OVER,
                                     IMAGE_TURN_LEFT};
    rng dice = {13};
    for (int round = 0; round < 24; round++) {
        char line[32] = "T";
        for (int i = 1; i < 24; i++)
            line[i] = i % 7 == 0 ? " UAD"[rng_below(&dice, 4)] : (char)('0' + rng_below(&dice, 10));
        double dpi = 150 + rng_below(&dice, 451);
        raster image = micr_render_line(line, dpi, round % 3 ? IMAGE_BITONAL : IMAGE_GREY);
        image.x_dpi = image.y_dpi = 72;
        image_orient(&image, turns[round % 4]);
        micr_reading reading = read_and_free(image);
        assert_string_equal(reading.text, line);
        assert_true(fabs(reading.dpi / dpi - 1) < 0.03);
        assert_true(fabs(remainder(reading.angle - 90 * round, 360)) < 1);
    }
}

TEST(an_untrue_pitch_is_read)
{
    static const char line[] = "T076401251T1118880U";
    for (int pitch = 21; pitch <= 33; pitch += 4) {
        raster image = blank_cheque();
        for (int i = 0; line[i]; i++)
            micr_render(&image, (char[]){line[i], 0}, 100 + i * pitch, 500);
        assert_string_equal(read_and_free(image).text, line);
    }
}

TEST(an_amount_on_a_baseline_of_its_own_is_not_lost)
{
    for (int step = -14; step <= 14; step += 7) {
        raster image = blank_cheque();
        micr_render(&image, "T076401251T 12345678U", 700, 500);
        micr_render(&image, "A0000012500A", 1050, 500 + step);
        assert_string_equal(read_and_free(image).text, "T076401251T 12345678U  A0000012500A");
    }
}

TEST(an_amount_that_reads_both_ways_up_takes_its_way_from_the_rest_of_the_line)
{
    for (int step = -20; step <= 20; step += 10) {
        raster image = image_new(1200, 120, IMAGE_BITONAL);
        image.x_dpi = image.y_dpi = 200;
        micr_render(&image, "T076401251T 1U", 450, 70);
        micr_render(&image, "A0000002500A", 1150, 70 + step);
        image_orient(&image, IMAGE_TURN_OVER);
        micr_reading reading = read_and_free(image);
        assert_true(fabs(reading.angle) > 170);
        assert_string_equal(reading.text, "T076401251T 1U                A0000002500A");
    }
}

TEST(of_two_lines_the_lower_is_read_any_way_up)
{
    static const unsigned turns[] = {IMAGE_AS_IT_IS, IMAGE_TURN_RIGHT, IMAGE_TURN_OVER};
    static const char strip[] = "2T121042882T  A0000012500A";
    for (size_t i = 0; i < COUNT_OF(turns); i++) {
        raster image = blank_cheque();
        micr_render(&image, LINE, 1150, 410);
        micr_render(&image, strip, 1150, 520);
        image_orient(&image, turns[i]);
        micr_reading reading = read_and_free(image);
        assert_string_equal(reading.text, strip);
        assert_string_equal(reading.text_above, LINE);
    }
}

TEST(each_box_is_round_its_character)
{
    raster image = blank_cheque();
    micr_render(&image, "T076401251T8888U", 500, 500);
    micr_reading reading = read_and_free(image);
    assert_int_equal(reading.count, 16);
    for (int i = 0; i < 16; i++) {
        micr_character c = reading.characters[i];
        assert_in_range(c.x + c.width, 500 - 25 * (15 - i) - 2, 500 - 25 * (15 - i) + 2);
        assert_in_range(c.y + c.height, 498, 502);
        assert_in_range(c.height, 22, 27);
    }
}

static void black_out(raster *image, int left, int top, int right, int bottom)
{
    for (int y = top; y < bottom; y++)
        for (int x = left; x < right; x++)
            image_set_bit(image_row(image, y), x);
}

TEST(a_blotted_character_is_a_doubt_wherever_it_stands)
{
    int count = (int)strlen(LINE);
    for (int i = 0; i < count; i++) {
        if (LINE[i] == ' ')
            continue;
        char expected[sizeof LINE];
        memcpy(expected, LINE, sizeof LINE);
        expected[i] = '?';
        raster image = blank_cheque();
        micr_render(&image, LINE, 1150, 500);
        int right = 1150 - 25 * (count - 1 - i);
        black_out(&image, right - 19, i % 2 ? 476 : 455, right + 1, i % 2 ? 501 : 520);
        assert_string_equal(read_and_free(image).text, expected);
    }
}

TEST(a_pen_stroke_alone_in_a_wide_gap_is_no_character)
{
    static const char line[] = "T076401251T 12345678U        A0000012500A";
    for (int shape = 0; shape < 4; shape++) {
        raster image = blank_cheque();
        micr_render(&image, line, 1150, 500);
        for (int i = 0; i < 22; i++) { /* a cross */
            black_out(&image, 740 + i * (3 + shape) / 6, 477 + i, 743 + i * (3 + shape) / 6,
                      478 + i);
            black_out(&image, 756 - i * 2 / 3, 477 + i, 759 - i * 2 / 3, 478 + i);
        }
        assert_string_equal(read_and_free(image).text, line);
    }
}

TEST(a_zero_that_a_blot_makes_like_an_eight_is_never_an_eight)
{
    for (int thickness = 1; thickness <= 9; thickness += 2) {
        raster image = blank_cheque();
        micr_render(&image, "T076401251T 12305678U", 700, 500);
        black_out(&image, 700 - 5 * 25 - 17, 488 - thickness / 2, 700 - 5 * 25 - 1,
                  489 + thickness / 2);
        micr_reading reading = read_and_free(image);
        assert_int_equal(reading.count, 20);
        assert_non_null(strchr("0?", reading.characters[14].symbol));
    }
}

TEST(blank_black_and_tiny_images_have_no_code_line)
{
    raster black = blank_cheque();
    black_out(&black, 0, 0, black.width, black.height);
    assert_int_equal(read_and_free(black).count, 0);
    assert_int_equal(read_and_free(blank_cheque()).count, 0);
    assert_int_equal(read_and_free(image_new(1, 1, IMAGE_GREY)).count, 0);
    assert_int_equal(read_and_free(image_new(7, 3000, IMAGE_GREY)).count, 0);
}

TEST(each_vector_network_equals_the_plain_one)
{
    if (!cpu_has_avx2())
        skip();
    rng dice = {7};
    micr_strip *strip = MEM_NEW(micr_strip);
    network_scratch *scratch = mem_alloc(2, sizeof *scratch);
    for (strip->count = 30; strip->count < 110; strip->count += 7) {
        for (size_t x = 0; x < strip->count; x++)
            for (size_t row = 0; row < STRIP_ROWS; row++)
                strip->ink[x][row] = (int16_t)rng_below(&dice, STRIP_INK + 1);
        const micr_network *network = strip->count % 2 ? &NETWORK_CAREFUL : &NETWORK_QUICK;
        network_frames plain = network_run(&scratch[0], network, strip, false);
        network_frames vector = network_run(&scratch[1], network, strip, true);
        assert_int_equal(plain.count, strip->count < NETWORK_WINDOW
                                          ? 0
                                          : (strip->count - NETWORK_WINDOW) / NETWORK_STEP + 1);
        assert_int_equal(vector.count, plain.count);
        assert_memory_equal(plain.values, vector.values,
                            plain.count * FRAME_VALUES * sizeof(int16_t));
    }
    free(scratch);
    free(strip);
}

TEST(blobs_are_those_that_leptonica_finds)
{
    rng dice = {3};
    blob_set blobs = {0};
    for (int width = 62; width <= 130; width += 22) {
        raster bits = image_new(width, 40, IMAGE_BITONAL);
        PIX *pix = pixCreate(width, 40, 1);
        for (int i = 0; i < 14 * width; i++) {
            int x = (int)rng_below(&dice, width), y = (int)rng_below(&dice, 40);
            image_set_bit(image_row(&bits, y), x);
            pixSetPixel(pix, x, y, 1);
        }
        BOXA *boxes = pixConnCompBB(pix, 8);
        blobs_find(&blobs, &bits, 0);
        blobs_measure(&blobs, 1, 0);
        assert_int_equal(blobs.boxes.count, boxaGetCount(boxes));
        for (int i = 0; i < boxaGetCount(boxes); i++) {
            int x, y, w, h;
            boxaGetBoxGeometry(boxes, i, &x, &y, &w, &h);
            blob_box box = blobs.boxes.at[i];
            assert_true(box.left == x && box.top == y && box.right == x + w && box.bottom == y + h);
        }
        boxaDestroy(&boxes);
        pixDestroy(&pix);
        image_free(&bits);
    }
    blobs_free(&blobs);
}

TEST(fields_are_named_in_each_north_american_layout_and_in_no_other)
{
    static const struct {
        const char *line, *routing, *account, *serial;
        int64_t cents;
        micr_check_digit check;
    } cases[] = {
        {"U004417U T076401251T 9912345U", "076401251", "9912345", "004417", -1, CHECK_DIGIT_VALID},
        {"T076401251T 99 123 45U 0212 A0000012500A", "076401251", "9912345", "0212", 12500,
         CHECK_DIGIT_VALID},
        {"U002207U 6T076401252T 9912345U 20", "076401252", "9912345", "002207", -1,
         CHECK_DIGIT_INVALID},
        {"T076401251T0212D9912D345U", "076401251", "02129912345", "", -1, CHECK_DIGIT_VALID},
        {"T0764?1251T 212U 99U 20 A00000?2500A", "0764?1251", "99", "212", -1,
         CHECK_DIGIT_UNREADABLE},
        {"T076401251T 99U A000001250 A", "076401251", "99", "", -1, CHECK_DIGIT_VALID},
        {"U309141U 500211012T A00000001 500A", "", "", "", -1, CHECK_DIGIT_NONE},
        {"U243U T00005D123T 123D456D7U", "00005D123", "1234567", "243", -1, CHECK_DIGIT_NONE},
        {"U309141U 500211012T 426160U 31", "", "", "", -1, CHECK_DIGIT_NONE},
        {"T2U285404U7144D001T 0119U A00000000300A", "", "", "", 300, CHECK_DIGIT_NONE},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        micr_fields fields;
        micr_fields_parse(&fields, cases[i].line);
        assert_string_equal(fields.routing, cases[i].routing);
        assert_string_equal(fields.account, cases[i].account);
        assert_string_equal(fields.serial, cases[i].serial);
        assert_int_equal(fields.cents, cases[i].cents);
        assert_int_equal(fields.check_digit, cases[i].check);
    }
}

RUN_TESTS(CASE(random_lines_are_read_with_their_blanks_at_any_resolution_and_any_way_up),
          CASE(an_untrue_pitch_is_read), CASE(an_amount_on_a_baseline_of_its_own_is_not_lost),
          CASE(an_amount_that_reads_both_ways_up_takes_its_way_from_the_rest_of_the_line),
          CASE(a_pen_stroke_alone_in_a_wide_gap_is_no_character),
          CASE(of_two_lines_the_lower_is_read_any_way_up), CASE(each_box_is_round_its_character),
          CASE(a_blotted_character_is_a_doubt_wherever_it_stands),
          CASE(a_zero_that_a_blot_makes_like_an_eight_is_never_an_eight),
          CASE(blank_black_and_tiny_images_have_no_code_line),
          CASE(each_vector_network_equals_the_plain_one),
          CASE(blobs_are_those_that_leptonica_finds),
          CASE(fields_are_named_in_each_north_american_layout_and_in_no_other))
