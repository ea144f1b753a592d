/* Numbers from people and spreadsheets. What could mean two things is refused. */
#include "base/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/utf8.h"

enum { POUND = 0xA3, EURO = 0x20AC };
enum { SPREADSHEET_DIGITS = 15, NOISE_PLACES = 8 };
enum { NUMERAL_MAX = 64, WHOLE_DIGITS_MAX = 18, DOLLAR_DIGITS_MAX = 15 };

static const char DIGITS[] = "0123456789";
static const char ROUNDED[] =
    "a spreadsheet has rounded it to exponent form; format the column as text";

static bool is_blank(uint32_t c)
{
    return c == ' ' || c == '\t' || c == 0xA0 || c == 0x2009 || c == 0x202F;
}

static bool is_dash(uint32_t c)
{
    return c == '-' || (c >= 0x2010 && c <= 0x2015) || c == 0x2212;
}

/* Copies the text with one ASCII spelling for each kind of blank, dash, apostrophe and digit. */
static bool plain_numeral(char out[NUMERAL_MAX], const char *text)
{
    size_t len = 0;
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t c = utf8_next(&text, end);
        if (c >= 0xFF01 && c <= 0xFF5E)
            c -= 0xFF01 - '!';
        if (c == POUND || c == EURO)
            c = '$';
        c = is_blank(c) ? ' ' : is_dash(c) ? '-' : c == 0x2019 ? '\'' : c < 0x80 ? c : '?';
        if (len == NUMERAL_MAX - 1)
            return false;
        if (c != ' ' || len)
            out[len++] = (char)c;
    }
    while (len && out[len - 1] == ' ')
        len--;
    out[len] = '\0';
    return true;
}

static bool has_exponent(const char *s)
{
    const char *e = s + strspn(s, "0123456789.,");
    return e > s && (*e == 'e' || *e == 'E') && e[1] && !e[1 + strspn(e + 1, "+-0123456789")];
}

/* Digits, alone or in thousands with one kind of separator. */
static bool read_whole(uint64_t *value, const char *s, size_t len, size_t most_digits)
{
    size_t first = strspn(s, DIGITS), digits = 0;
    bool grouped = first < len;
    if (grouped &&
        (!first || first > 3 || *s == '0' || (len - first) % 4 || !strchr(",. '", s[first])))
        return false;
    *value = 0;
    for (size_t i = 0; i < len; i++) {
        if (grouped && (len - i) % 4 == 0) {
            if (s[i] != s[first])
                return false;
            continue;
        }
        digits += *value || s[i] != '0';
        if (!isdigit((uint8_t)s[i]) || digits > most_digits)
            return false;
        *value = *value * 10 + (uint64_t)(s[i] - '0');
    }
    return true;
}

static char *without_currency(char *s)
{
    static const char *const marks[] = {"USD", "US$", "CAD", "CA$", "C$", "EUR", "GBP", "$", "+"};
    bool bare = !s[strspn(s, "0123456789.,")];
    for (size_t i = 0; i < COUNT_OF(marks) && !bare; i++) {
        size_t mark = strlen(marks[i]), len = strlen(s);
        if (!strncasecmp(s, marks[i], mark)) {
            s += mark + strspn(s + mark, " ");
        } else if (len > mark && *marks[i] != '+' && !strcasecmp(s + len - mark, marks[i])) {
            for (len -= mark; len && s[len - 1] == ' ';)
                len--;
            s[len] = '\0';
        }
    }
    return s;
}

/* The last point or comma is the decimal mark, unless it can only separate thousands. */
static const char *decimal_mark(const char *s)
{
    const char *mark = NULL;
    for (const char *p = s; *p; p++)
        if (*p == '.' || *p == ',')
            mark = p;
    bool repeated = mark && strchr(s, *mark) != mark;
    bool thousands = mark && *mark == ',' && strlen(mark) == 4 && s + strspn(s, DIGITS) == mark;
    return !mark || repeated || thousands ? s + strlen(s) : mark;
}

const char *money_parse(int64_t *cents, const char *text)
{
    static const char expected[] = "expected an amount such as 1234.50";
    char numeral[NUMERAL_MAX];
    if (!plain_numeral(numeral, text))
        return expected;
    const char *s = without_currency(numeral);
    if (has_exponent(s))
        return ROUNDED;
    if (s != numeral && strcmp(s, "-") == 0) /* zero, in the accounting format */
        s = "0";
    if (!strpbrk(s, DIGITS))
        return expected;
    if (*s == '-' || *s == '(' || s[strlen(s) - 1] == '-')
        return "an amount cannot be negative";

    const char *mark = decimal_mark(s), *fraction = *mark ? mark + 1 : mark;
    size_t places = strlen(fraction), whole = (size_t)(mark - s);
    uint64_t dollars;
    if (strspn(fraction, DIGITS) != places || !read_whole(&dollars, s, whole, DOLLAR_DIGITS_MAX))
        return expected;
    if (places == 3 && dollars && whole <= 3)
        return "the point could mark thousands or decimals; write two decimals, as in 1234.00";
    /* Binary floating point leaves 0.30000000000000004 and 1234.4999999999998. */
    size_t exact = size_min(places, NOISE_PLACES);
    bool round_up = places > NOISE_PLACES && strspn(fraction + 2, "9") >= exact - 2;
    if (places > 2 && !round_up && strspn(fraction + 2, "0") < exact - 2)
        return "it has a fraction of a cent";
    *cents = (int64_t)dollars * 100 + (places > 0 ? (fraction[0] - '0') * 10 : 0) +
             (places > 1 ? fraction[1] - '0' : 0) + round_up;
    return NULL;
}

/* A spreadsheet may show a whole number as 12.0 or 12.00. */
static void drop_zero_decimals(char *s)
{
    size_t len = strlen(s), zeros = 0;
    while (zeros < len && s[len - 1 - zeros] == '0')
        zeros++;
    if (zeros >= 1 && zeros <= 2 && len > zeros + 1 && strchr(".,", s[len - 1 - zeros]))
        s[len - 1 - zeros] = '\0';
}

const char *count_parse(uint64_t *value, const char *text)
{
    static const char expected[] = "expected a whole number";
    char s[NUMERAL_MAX];
    if (!plain_numeral(s, text) || !*s)
        return expected;
    if (has_exponent(s))
        return ROUNDED;
    drop_zero_decimals(s);
    return read_whole(value, s, strlen(s), WHOLE_DIGITS_MAX) ? NULL : expected;
}

const char *digits_parse(char *digits, size_t size, const char *text)
{
    static const char too_long[] = "it has too many digits", expected[] = "expected digits";
    char s[NUMERAL_MAX];
    uint64_t value;
    size_t len = 0;
    if (!plain_numeral(s, text))
        return too_long;
    if (has_exponent(s))
        return ROUNDED;
    drop_zero_decimals(s);
    bool in_thousands = read_whole(&value, s, strlen(s), WHOLE_DIGITS_MAX);
    for (const char *p = s; *p; p++) {
        if (!isdigit((uint8_t)*p)) {
            if (!in_thousands && *p != ' ' && *p != '-')
                return expected;
        } else if (len + 1 < size) {
            digits[len++] = *p;
        } else {
            return too_long;
        }
    }
    digits[len] = '\0';
    return len ? NULL : expected;
}

bool digits_look_rounded(const char *text)
{
    const char *digits = text;
    while (*digits == '0')
        digits++;
    size_t len = strlen(digits);
    return len > SPREADSHEET_DIGITS && strspn(digits, DIGITS) == len &&
           strspn(digits + SPREADSHEET_DIGITS, "0") == len - SPREADSHEET_DIGITS;
}

const char *routing_parse(char routing[ROUTING_DIGITS + 1], const char *text)
{
    char digits[NUMERAL_MAX];
    const char *why = digits_parse(digits, sizeof digits, text);
    if (why)
        return why;
    size_t len = strlen(digits);
    if (len > ROUTING_DIGITS)
        return "a routing number has nine digits";
    memset(routing, '0', ROUTING_DIGITS - len);
    memcpy(routing + ROUTING_DIGITS - len, digits, len + 1);
    return NULL;
}

char routing_check_digit(const char *first_eight)
{
    static const unsigned weights[] = {3, 7, 1, 3, 7, 1, 3, 7};
    unsigned sum = 0;
    for (size_t i = 0; i < COUNT_OF(weights); i++)
        sum += weights[i] * (unsigned)(first_eight[i] - '0');
    return (char)('0' + (10 - sum % 10) % 10);
}

bool routing_valid(const char *nine)
{
    for (int i = 0; i < ROUTING_DIGITS; i++)
        if (nine[i] < '0' || nine[i] > '9')
            return false;
    return routing_check_digit(nine) == nine[ROUTING_DIGITS - 1];
}

number_text count_text(uint64_t value)
{
    char plain[24];
    number_text out = {{0}};
    int len = snprintf(plain, sizeof plain, "%" PRIu64, value), at = 0;
    for (int i = 0; i < len; i++) {
        if (i && (len - i) % 3 == 0)
            out.s[at++] = ',';
        out.s[at++] = plain[i];
    }
    return out;
}

static uint64_t magnitude(int64_t cents)
{
    return cents < 0 ? -(uint64_t)cents : (uint64_t)cents;
}

number_text money_text(int64_t cents)
{
    number_text out;
    snprintf(out.s, sizeof out.s, "%s%s.%02u", cents < 0 ? "-" : "",
             count_text(magnitude(cents) / 100).s, (unsigned)(magnitude(cents) % 100));
    return out;
}

number_text money_plain(int64_t cents)
{
    number_text out;
    snprintf(out.s, sizeof out.s, "%s%" PRIu64 ".%02u", cents < 0 ? "-" : "",
             magnitude(cents) / 100, (unsigned)(magnitude(cents) % 100));
    return out;
}

const char *routing_parse_valid(char routing[ROUTING_DIGITS + 1], const char *text)
{
    const char *why = routing_parse(routing, text);
    return why || routing_valid(routing) ? why : "its check digit is wrong";
}
