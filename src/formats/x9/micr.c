/* X9 keeps a code line as separate fields, without most of its symbols. This puts them back, and
 * takes them out again. */
#include "formats/x9/micr.h"

#include <stdbool.h>
#include <string.h>

enum { AMOUNT_DIGITS = 10, MAX_AMOUNT_DIGITS = 18, MAX_ON_US_SYMBOLS = 2 };

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static char to_line(char c)
{
    if (is_digit(c) || c == ' ')
        return c;
    if (c == '/')
        return 'U';
    return c == '-' ? 'D' : '?';
}

static char *spell(char *out, const char *field)
{
    while (*field)
        *out++ = to_line(*field++);
    return out;
}

/* Some senders keep the symbols round the auxiliary field, though X9 leaves them out. */
static char *spell_aux_on_us(char *out, const char *field)
{
    size_t start = strspn(field, "/ ");
    size_t end = strlen(field);
    while (end > start && (field[end - 1] == '/' || field[end - 1] == ' '))
        end--;
    if (start == end)
        return out;
    *out++ = 'U';
    while (start < end)
        *out++ = to_line(field[start++]);
    *out++ = 'U';
    *out++ = ' ';
    return out;
}

/* A sorter expects two on-us symbols at most here. Spare ones that close nothing are left out. */
static char *spell_on_us(char *out, const char *field)
{
    size_t symbols = 0;
    for (const char *p = field; *p; p++)
        symbols += *p == '/';
    bool needs_symbol = symbols == 0 && field[0] != '\0';
    bool empty = true;
    for (; *field; field++) {
        if (*field == '/' && empty && symbols > MAX_ON_US_SYMBOLS) {
            symbols--;
            continue;
        }
        empty = *field == '/' || (empty && *field == ' ');
        *out++ = to_line(*field);
    }
    if (needs_symbol)
        *out++ = 'U';
    return out;
}

static char *spell_amount(char *out, int64_t cents)
{
    char digits[MAX_AMOUNT_DIGITS + 1];
    size_t count = 0;
    for (int64_t rest = cents; count < AMOUNT_DIGITS || rest > 0; rest /= 10)
        digits[count++] = (char)(cents < 0 ? '?' : '0' + rest % 10);
    *out++ = 'A';
    while (count > 0)
        *out++ = digits[--count];
    *out++ = 'A';
    return out;
}

size_t x9_micr_to_line(const x9_micr *micr, char line[X9_MAX_LINE])
{
    char *out = spell_aux_on_us(line, micr->aux_on_us);
    out = spell(out, micr->epc);
    *out++ = 'T';
    out = spell(out, micr->routing);
    *out++ = 'T';
    *out++ = ' ';
    out = spell_on_us(out, micr->on_us);
    if (out[-1] != ' ')
        *out++ = ' ';
    out = spell_amount(out, micr->cents);
    *out = '\0';
    return (size_t)(out - line);
}

/* A stretch of a code line. */
typedef struct part {
    const char *start, *end;
} part;

static part trim(part span, const char *unwanted)
{
    while (span.start < span.end && strchr(unwanted, span.start[0]))
        span.start++;
    while (span.start < span.end && strchr(unwanted, span.end[-1]))
        span.end--;
    return span;
}

static const char *find(part span, char symbol)
{
    return memchr(span.start, symbol, (size_t)(span.end - span.start));
}

/* Stores a part in X9's spelling. Blanks give way first when it is too long. */
static int store(char *field, size_t size, part span, const char *name, stk_error *err)
{
    static const char symbols[] = "UD?";
    static const char stored[] = "/-*";
    span = trim(span, " ");
    size_t length = (size_t)(span.end - span.start);
    size_t excess = length >= size ? length - (size - 1) : 0;
    size_t used = 0;
    for (const char *p = span.start; p < span.end; p++) {
        const char *symbol = memchr(symbols, *p, strlen(symbols));
        if (symbol == NULL && !is_digit(*p) && *p != ' ')
            return error_set(err, STK_EINPUT, "the %s holds '%c'; expected digits, U, D and ?",
                             name, *p > ' ' && *p <= '~' ? *p : '?');
        if (*p == ' ' && excess > 0)
            excess--;
        else if (used == size - 1)
            return error_set(err, STK_EINPUT,
                             "the %s is longer than the %zu characters that X9 holds", name,
                             size - 1);
        else
            field[used++] = (char)(symbol ? stored[symbol - symbols] : *p);
    }
    field[used] = '\0';
    return 0;
}

/* Left of the routing field lie the auxiliary field, between its symbols, and then one digit. */
static int store_left(x9_micr *micr, part left, stk_error *err)
{
    left = trim(left, " ");
    const char *epc = left.end;
    while (epc > left.start && epc[-1] != 'U')
        epc--;
    part code = trim((part){epc, left.end}, " ");
    if (code.end - code.start == 1) {
        left.end = epc;
        TRY(store(micr->epc, sizeof micr->epc, code, "external processing code", err));
    }
    return store(micr->aux_on_us, sizeof micr->aux_on_us, trim(left, " U"), "auxiliary on-us field",
                 err);
}

/* `amount` starts after the first amount symbol. A short one has lost a digit. */
static int64_t read_amount(part amount)
{
    amount = trim(amount, " ");
    size_t length = (size_t)(amount.end - amount.start);
    if (length <= AMOUNT_DIGITS || length > MAX_AMOUNT_DIGITS || amount.end[-1] != 'A')
        return X9_NO_AMOUNT;
    int64_t cents = 0;
    for (const char *p = amount.start; p < amount.end - 1; p++) {
        if (!is_digit(*p))
            return X9_NO_AMOUNT;
        cents = cents * 10 + (*p - '0');
    }
    return cents;
}

int x9_micr_from_line(x9_micr *micr, const char *line, size_t length, stk_error *err)
{
    const char *end = line + length;
    const char *open = find((part){line, end}, 'T');
    const char *close = open ? find((part){open + 1, end}, 'T') : NULL;
    *micr = (x9_micr){.cents = X9_NO_AMOUNT};
    if (close == NULL)
        return error_set(err, STK_EINPUT,
                         "the code line has no routing number between two T symbols");
    const char *amount = find((part){close, end}, 'A');
    if (amount != NULL)
        micr->cents = read_amount((part){amount + 1, end});
    part routing = {open + 1, close};
    part on_us = {close + 1, amount ? amount : end};
    TRY(store(micr->routing, sizeof micr->routing, routing, "routing number", err));
    TRY(store(micr->on_us, sizeof micr->on_us, on_us, "on-us field", err));
    return store_left(micr, (part){line, open}, err);
}

static size_t copy_digits(char *out, const char *start, const char *end)
{
    size_t count = 0;
    for (; start < end; start++)
        if (is_digit(*start) || *start == '*')
            out[count++] = (char)(*start == '*' ? '?' : *start);
    out[count] = '\0';
    return count;
}

x9_account x9_micr_account(const x9_micr *micr)
{
    enum { LEAST_SERIAL_DIGITS = 3 }; /* fewer make a transaction code */
    const char *start = micr->on_us, *end = start + strlen(start);
    const char *right = strrchr(start, '/') ? strrchr(start, '/') : end;
    const char *left = right;
    while (left > start && left[-1] != '/')
        left--;
    x9_account found;
    copy_digits(found.account, left, right);
    if (copy_digits(found.serial, micr->aux_on_us, strchr(micr->aux_on_us, '\0')) == 0 &&
        copy_digits(found.serial, right, end) < LEAST_SERIAL_DIGITS)
        copy_digits(found.serial, start, left);
    return found;
}
