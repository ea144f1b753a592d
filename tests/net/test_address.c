/* Addresses and credentials. */
#include "support/check.h"

#include "net/address.h"
#include "net/secret.h"

TEST(an_address_is_read_as_people_type_it)
{
    static const struct {
        const char *typed, *meant;
        bool loopback;
    } cases[] = {
        {"3270", "127.0.0.1:3270", true},
        {":0", "127.0.0.1:0", true},
        {"LocalHost:23", "LocalHost:23", true},
        {"127.8.9.1:65535", "127.8.9.1:65535", true},
        {"[::1]:992", "[::1]:992", true},
        {"[::ffff:127.0.0.1]:1", "[::ffff:127.0.0.1]:1", true},
        {"[::]:1", "[::]:1", false},
        {"0.0.0.0:1", "0.0.0.0:1", false},
        {"127.0.0.1.example:1", "127.0.0.1.example:1", false},
    };
    stk_error err;
    net_address address;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_ok(net_address_parse(&address, cases[i].typed, &err));
        assert_string_equal(net_address_text(&address).s, cases[i].meant);
        assert_int_equal(net_address_is_loopback(&address), cases[i].loopback);
    }
}

TEST(a_bad_address_is_a_usage_error)
{
    static const char *const cases[] = {"",     "host",   "host:", "65536",     "1:2x",
                                        "a:-1", "::1:23", "[]:1",  "http://a:1"};
    stk_error err;
    net_address address;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_int_equal(net_address_parse(&address, cases[i], &err), STK_EUSAGE);
}

TEST(a_credential_matches_only_itself)
{
    stk_error err;
    net_secret secret, empty = {0};
    const char *path = scratch_file("token", "\xEF\xBB\xBF\r\n 0123456789abcdef \r\n");
    assert_ok(net_secret_read(&secret, path, &err));
    assert_true(net_secret_matches(&secret, "0123456789abcdef", 16));
    assert_false(net_secret_matches(&secret, "0123456789abcdef", 15));
    assert_false(net_secret_matches(&secret, "0123456789abcdef", 17));
    assert_false(net_secret_matches(&secret, "0123456789abcdeF", 16));
    assert_false(net_secret_matches(&empty, "", 0));
    assert_fails(net_secret_read(&secret, scratch_file("short", "abc\n"), &err), "3 characters");
    assert_fails(net_secret_read(&secret, scratch_file("none", ""), &err), "0 characters");
}

TEST(random_tokens_differ)
{
    stk_error err;
    net_secret one, other;
    assert_ok(net_secret_random(&one, &err));
    assert_ok(net_secret_random(&other, &err));
    assert_int_equal(strspn(one.s, "0123456789abcdef"), 32);
    assert_string_not_equal(one.s, other.s);
}

RUN_TESTS(CASE(an_address_is_read_as_people_type_it), CASE(a_bad_address_is_a_usage_error),
          CASE(a_credential_matches_only_itself), CASE(random_tokens_differ))
