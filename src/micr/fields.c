/* From left to right: auxiliary on-us, external processing code, routing, on-us, amount. */
#include "micr/fields.h"

#include <string.h>

#include "base/number.h"

enum { AMOUNT_DIGITS = 10, MOST_AMOUNT_DIGITS = 18, LEAST_SERIAL_DIGITS = 3 };

static const char DIGITS[] = "0123456789";

static void copy_trimmed(char *to, const char *from, const char *end, const char *unwanted)
{
    while (from < end && strchr(unwanted, from[0]))
        from++;
    while (from < end && strchr(unwanted, end[-1]))
        end--;
    memcpy(to, from, (size_t)(end - from));
    to[end - from] = '\0';
}

static void copy_without(char *to, const char *from, const char *end, const char *unwanted)
{
    for (; from < end; from++)
        if (!strchr(unwanted, *from))
            *to++ = *from;
    *to = '\0';
}

/* A digit that left no ink is a blank. Abroad, an amount may have more than ten. */
static int64_t read_amount(const char *field)
{
    char text[MICR_MAX_TEXT];
    copy_without(text, field, field + strlen(field), " ");
    size_t digits = text[0] ? strspn(text + 1, DIGITS) : 0;
    bool whole = digits == AMOUNT_DIGITS || (digits > AMOUNT_DIGITS && !strchr(field, ' '));
    if (!whole || digits > MOST_AMOUNT_DIGITS || strcmp(text + 1 + digits, "A") != 0)
        return -1;
    int64_t cents = 0;
    for (size_t i = 1; i <= digits; i++)
        cents = cents * 10 + (text[i] - '0');
    return cents;
}

static micr_check_digit test_routing(const char *routing)
{
    if (strlen(routing) != ROUTING_DIGITS || strchr(routing, 'D'))
        return CHECK_DIGIT_NONE;
    if (strspn(routing, DIGITS) != ROUTING_DIGITS)
        return CHECK_DIGIT_UNREADABLE;
    return routing_valid(routing) ? CHECK_DIGIT_VALID : CHECK_DIGIT_INVALID;
}

static void read_left(micr_fields *out, const char *text, const char *end)
{
    const char *symbol = memrchr(text, 'U', (size_t)(end - text));
    const char *after = symbol ? symbol + 1 : text;
    char code[MICR_MAX_TEXT];
    copy_without(code, after, end, " ");
    if (strlen(code) == 1) {
        out->epc[0] = code[0];
        end = after;
    }
    copy_trimmed(out->aux_on_us, text, end, " U");
}

/* The account ends at the last on-us symbol. The serial is the auxiliary field, or else what is
 * right of the account unless that is only a transaction code, or else what is left of it. */
static void read_on_us(micr_fields *out)
{
    const char *start = out->on_us;
    const char *end = start + strlen(start);
    const char *closing = strrchr(start, 'U');
    const char *right = closing ? closing : end;
    const char *opening = memrchr(start, 'U', (size_t)(right - start));
    const char *left = opening ? opening : start;
    copy_without(out->account, left, right, " DU");
    copy_without(out->serial, out->aux_on_us, out->aux_on_us + strlen(out->aux_on_us), " DU");
    if (out->serial[0])
        return;
    copy_without(out->serial, right, end, " DU");
    if (strlen(out->serial) < LEAST_SERIAL_DIGITS)
        copy_without(out->serial, start, left, " DU");
}

void micr_fields_parse(micr_fields *out, const char *text)
{
    const char *amount = strchrnul(text, 'A');
    *out = (micr_fields){.cents = read_amount(amount)};
    const char *opening = memchr(text, 'T', (size_t)(amount - text));
    const char *closing = opening ? memchr(opening + 1, 'T', (size_t)(amount - opening - 1)) : NULL;
    /* A line from Singapore has two transit symbols as well, with on-us symbols between them. */
    if (!closing || memchr(opening, 'U', (size_t)(closing - opening)))
        return;
    copy_without(out->routing, opening + 1, closing, " ");
    out->check_digit = test_routing(out->routing);
    read_left(out, text, opening);
    copy_trimmed(out->on_us, closing + 1, amount, " ");
    read_on_us(out);
}
