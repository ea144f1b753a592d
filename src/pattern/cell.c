/* Parses a cell: a value, a prefix with *, a range low-high, a comparison, or "none". */
#include "pattern/cell.h"

#include <ctype.h>
#include <time.h>

#include "base/csv.h"
#include "base/utf8.h"

enum { CELL_MAX = 100, CENTS = 100, SHORT_PREFIX = 4 };

field_value field_absent(cheque_field field)
{
    field_value limit = 1;
    for (unsigned i = 0; i < field_kinds[field].digits; i++)
        limit *= 10;
    return limit;
}

static field_value value_of(const char *digits)
{
    field_value value = 0;
    for (; *digits; digits++)
        value = value * 10 + (unsigned)(*digits - '0');
    return value;
}

field_value field_value_of(const cheque_fields *fields, cheque_field field)
{
    char nine[ROUTING_DIGITS + 1];
    const char *text = fields->text[field];
    return value_of(field == FIELD_ROUTING && routing_from_print(nine, text) ? nine : text);
}

int field_value_compare(const void *a, const void *b)
{
    field_value x = *(const field_value *)a, y = *(const field_value *)b;
    return (x > y) - (x < y);
}

static const char *parse_value(field_value *value, cheque_field field, const char *text)
{
    char digits[FIELD_TEXT_SIZE] = "";
    int64_t cents = 0;
    const char *why = field == FIELD_AMOUNT    ? money_parse(&cents, text)
                      : field == FIELD_ROUTING ? routing_from_cell(digits, text)
                                               : digits_parse(digits, sizeof digits, text);
    if (why)
        return why;
    *value = field == FIELD_AMOUNT ? (field_value)cents : value_of(digits);
    if (*value < field_absent(field))
        return NULL;
    return field == FIELD_AMOUNT ? "a code line's amount is at most 99,999,999.99"
                                 : "it has more digits than the field holds";
}

/* A routing number has a fixed length, so its prefix is one span. Any other number may have any
 * length, and each gives a span. An amount's prefix is of its dollars. */
static const char *parse_prefix(span_list *spans, cheque_field field, const char *text)
{
    char digits[FIELD_TEXT_SIZE];
    if (strpbrk(text, ".,*") || digits_parse(digits, field_kinds[field].digits + 1, text))
        return "expected digits that the field can hold, then one *";
    field_value prefix = value_of(digits), scale = field == FIELD_AMOUNT ? CENTS : 1;
    if (field == FIELD_ROUTING) {
        for (size_t len = strlen(digits); len < ROUTING_DIGITS; len++)
            scale *= 10;
        LIST_PUSH(*spans, (span){prefix * scale, (prefix + 1) * scale - 1});
        return NULL;
    }
    if (!prefix)
        return "leading zeros do not count in this field, so a prefix needs another digit";
    for (; prefix * scale < field_absent(field); scale *= 10)
        LIST_PUSH(*spans, (span){prefix * scale, (prefix + 1) * scale - 1});
    return NULL;
}

static bool cut_star(char *text)
{
    size_t len = strlen(text);
    bool starred = len && text[len - 1] == '*';
    if (starred)
        text[len - 1] = '\0';
    return starred;
}

/* One end of a range or comparison. In a routing number it may be a prefix: 07*-09*. */
static const char *parse_bound(span *bound, cheque_field field, char *text)
{
    text = text_trim(text);
    if (field == FIELD_ROUTING && cut_star(text)) {
        span_list one = {0};
        const char *why = parse_prefix(&one, field, text);
        if (one.count)
            *bound = one.at[0];
        free(one.at);
        return why;
    }
    const char *why = parse_value(&bound->low, field, text);
    bound->high = bound->low;
    return why;
}

static const char *parse_comparison(span_list *spans, cheque_field field, char *text)
{
    size_t len = strspn(text, "<>=!");
    bool unequal = len == 2 && text[0] == '!' && text[1] == '=';
    bool less = unequal || memchr(text, '<', len), more = unequal || memchr(text, '>', len);
    bool equal = !unequal && memchr(text, '=', len);
    if (len > 2 || (!unequal && memchr(text, '!', len)) ||
        (len == 2 && text[0] == text[1] && !equal))
        return "expected one of the comparisons <, <=, >, >=, = and <>";
    span bound = {0};
    const char *why = parse_bound(&bound, field, text + len);
    if (why)
        return why;
    if (less && bound.low > 0)
        LIST_PUSH(*spans, (span){0, bound.low - 1});
    if (equal)
        LIST_PUSH(*spans, bound);
    if (more && bound.high + 1 < field_absent(field))
        LIST_PUSH(*spans, (span){bound.high + 1, field_absent(field) - 1});
    return NULL;
}

static const char *parse_range(cell_result *result, span_list *spans, cheque_field field,
                               char *text, char *dash)
{
    span low = {0}, high = {0};
    *dash = '\0';
    if (!*text || !dash[1])
        return "a range needs both its ends; for an open one use >= or <=";
    size_t left = strlen(text_trim(text)), right = strlen(text_trim(dash + 1));
    bool spaced_alike = !strchr(text_trim(text), ' ') == !strchr(text_trim(dash + 1), ' ');
    if (!spaced_alike && field != FIELD_AMOUNT)
        return "one end of this range has a blank in it; a cell holds one value or one range";
    const char *why = parse_bound(&low, field, text);
    if (why || (why = parse_bound(&high, field, dash + 1)))
        return why;
    if (low.low > high.high)
        return "the range runs from high to low; if it is one number, leave out the dash";
    if (field == FIELD_ACCOUNT && left != right && low.low > 1)
        result->doubt = "is read as a range; if it is one account, leave out the dash";
    if (field == FIELD_ROUTING && right <= SHORT_PREFIX && high.low == high.high)
        return "these are read as whole routing numbers; for prefixes write 07*-09*";
    LIST_PUSH(*spans, (span){low.low, high.high});
    return NULL;
}

/* Spells the signs that a word processor or a spreadsheet substitutes in ASCII again. */
static bool plain_signs(char out[CELL_MAX + 1], const char *text)
{
    buf plain = {0};
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t c = utf8_next(&text, end);
        if ((c >= 0x2010 && c <= 0x2015) || c == 0x2212)
            buf_putc(&plain, '-');
        else if (c == 0x2264 || c == 0x2265 || c == 0x2260)
            buf_puts(&plain, c == 0x2264 ? "<=" : c == 0x2265 ? ">=" : "<>");
        else
            utf8_put(&plain, c);
    }
    bool fits = plain.len <= CELL_MAX;
    if (fits)
        memcpy(out, buf_str(&plain), plain.len + 1);
    buf_free(&plain);
    return fits;
}

/* A spreadsheet takes 1-12 or 10-1050 for a date, and saves it in one of these ways. */
static bool is_date(const char *cell)
{
    static const char *const forms[] = {"%d-%b",    "%b-%y",    "%b-%Y",    "%d-%b-%y", "%m/%d/%Y",
                                        "%d/%m/%Y", "%d.%m.%Y", "%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y"};
    for (size_t i = 0; i < COUNT_OF(forms) && strpbrk(cell, "-/."); i++) {
        struct tm day = {.tm_year = 100};
        const char *end = strptime(cell, forms[i], &day);
        bool only_digits_and_dashes = !cell[strspn(cell, "0123456789-")];
        if (end && !*end && (!only_digits_and_dashes || (day.tm_year >= 0 && day.tm_year < 200)))
            return true;
    }
    return false;
}

/* Says more than "expected digits" where the likely meaning can be told. */
static const char *explain(const char *why, const char *cell)
{
    if (strstr(cell, "..") || strcasestr(cell, " to "))
        return "a range is written low-high";
    if (strpbrk(cell, ",;") && strncmp(why, "expected", strlen("expected")) == 0)
        return "a cell holds one value, prefix, range or comparison; give each a row of its own";
    return why;
}

const char *cell_parse(cell_result *result, span_list *spans, cheque_field field, const char *text)
{
    char cell[CELL_MAX + 1], nine[ROUTING_DIGITS + 1];
    *result = (cell_result){.any = !*text || strcmp(text, "*") == 0};
    if (result->any)
        return NULL;
    if (!plain_signs(cell, text))
        return "the cell is too long for a value, a prefix, a range or a comparison";
    if (isalpha((uint8_t)*cell) && csv_name_matches(cell, "none")) {
        if (field == FIELD_ROUTING || field == FIELD_AMOUNT)
            return "a document without this field is always rejected";
        result->absent = true;
        LIST_PUSH(*spans, (span){field_absent(field), field_absent(field)});
        return NULL;
    }
    if (is_date(cell))
        return "this is a date; if a spreadsheet made it of a range, format the column as text";
    if (digits_look_rounded(cell))
        result->doubt = DIGITS_ROUNDED;
    if (strchr("<>=!", *cell))
        return parse_comparison(spans, field, cell);

    /* Several dashes are a number's own, and so is the one in a printed routing number. */
    char *dash = strchr(cell, '-');
    if (dash && dash == strrchr(cell, '-') &&
        !(field == FIELD_ROUTING && routing_from_print(nine, cell)) &&
        (!strchr(dash, '*') ||
         (field == FIELD_ROUTING && memchr(cell, '*', (size_t)(dash - cell)))))
        return parse_range(result, spans, field, cell, dash);
    if (cut_star(cell))
        return parse_prefix(spans, field, cell);
    span one = {0};
    const char *why = parse_bound(&one, field, cell);
    if (!why)
        LIST_PUSH(*spans, one);
    return why ? explain(why, cell) : NULL;
}
