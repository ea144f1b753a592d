/* The framing of TN3270E records, against bytes seen between a host and pr3287. */
#include "support/check.h"

#include "net/tn3270e.h"

typedef struct seen {
    buf wire, records;
} seen;

static void on_send(void *context, const uint8_t *data, size_t len)
{
    buf_hex(&((seen *)context)->wire, data, len);
}

static void on_record(void *context, const uint8_t *data, size_t len)
{
    buf_hex(&((seen *)context)->records, data, len);
    buf_putc(&((seen *)context)->records, '/');
}

static const tn3270e_events EVENTS = {.send = on_send, .record = on_record};

static void finish(tn3270e *framer, seen *s)
{
    tn3270e_free(framer);
    buf_free(&s->wire);
    buf_free(&s->records);
}

TEST(ff_is_doubled_in_the_header_too)
{
    seen s = {0};
    tn3270e *framer = tn3270e_new(TN3270E_AS_HOST, &EVENTS, &s);
    tn3270e_send(framer, &(tn3270e_record){TN3270E_SCS_DATA, 0, TN3270E_ALWAYS_RESPONSE, 255,
                                           (const uint8_t *)"\xC8\xFF", 2});
    assert_string_equal(buf_str(&s.wire), "01000200FFFFC8FFFFFFEF");
    finish(framer, &s);
}

TEST(records_may_arrive_a_byte_at_a_time)
{
    static const uint8_t wire[] = {0xFF, 0xFD, 0x28, 1, 0, 2, 0, 0xFF, 0xFF, 0xC8,
                                   0xFF, 0xEF, 8,    0, 0, 0, 0, 0xFF, 0xEF};
    stk_error err;
    seen s = {0};
    tn3270e *framer = tn3270e_new(TN3270E_AS_CLIENT, &EVENTS, &s);
    for (size_t i = 0; i < sizeof wire; i++)
        assert_ok(tn3270e_receive(framer, wire + i, 1, &err));
    assert_string_equal(buf_str(&s.wire), "FFFB28");
    assert_string_equal(buf_str(&s.records), "01000200FFC8/0800000000/");
    finish(framer, &s);
}

static void check_longest_record(tn3270e_role role, size_t longest, const char *in_words)
{
    stk_error err;
    seen s = {0};
    uint8_t *zeros = mem_alloc(longest, 1);
    tn3270e *framer = tn3270e_new(role, &EVENTS, &s);
    assert_ok(tn3270e_receive(framer, zeros, longest, &err));
    assert_fails(tn3270e_receive(framer, zeros, 1, &err), in_words);
    free(zeros);
    finish(framer, &s);
}

TEST(an_endless_record_is_refused)
{
    check_longest_record(TN3270E_AS_CLIENT, 1048576, "1 MiB");
    check_longest_record(TN3270E_AS_HOST, 4096, "4 KiB");
}

RUN_TESTS(CASE(ff_is_doubled_in_the_header_too), CASE(records_may_arrive_a_byte_at_a_time),
          CASE(an_endless_record_is_refused))
