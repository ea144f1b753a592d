/* Reads and encodes the amount field. */
#include "formats/codeline/amount.h"

#include "base/bytes.h"

enum { AMOUNT_DIGITS = 10 };

static int64_t cents_with_blanks(const char *line, size_t len)
{
    int64_t cents = 0, scale = 1;
    int digits = 0;
    while (len && line[len - 1] == ' ')
        len--;
    if (!len || line[--len] != 'A')
        return -1;
    while (len-- && digits <= AMOUNT_DIGITS) {
        if (line[len] == 'A')
            return digits == AMOUNT_DIGITS ? cents : -1;
        if (line[len] == ' ')
            continue;
        if (line[len] < '0' || line[len] > '9')
            break;
        cents += (line[len] - '0') * scale;
        scale *= 10;
        digits++;
    }
    return -1;
}

int64_t codeline_cents(const char *line, size_t len)
{
    if (len < AMOUNT_DIGITS + 2 || line[len - 1] != 'A' || line[len - AMOUNT_DIGITS - 2] != 'A')
        return cents_with_blanks(line, len);

    /* The usual form: the last eight digits are checked and summed as one word. */
    const char *digits = line + len - AMOUNT_DIGITS - 1;
    uint64_t word = load_le64(digits + 2) ^ 0x3030303030303030U;
    unsigned first = (uint8_t)digits[0] ^ 0x30U, second = (uint8_t)digits[1] ^ 0x30U;
    if (first > 9 || second > 9 || (((word + 0x7676767676767676U) | word) & 0x8080808080808080U))
        return -1;
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FFU;
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFFU;
    word = (word * 10000 + (word >> 32)) & 0xFFFFFFFFU;
    return (int64_t)(first * 10 + second) * 100000000 + (int64_t)word;
}

void codeline_encode(buf *line, int64_t cents)
{
    const uint8_t *old = line->len ? memchr(line->data, 'A', line->len) : NULL;
    if (old) {
        /* One symbol alone at the end has lost its partner, and the digits between are lost too. */
        size_t at = (size_t)(old - line->data);
        line->len =
            at + 1 == line->len && at > AMOUNT_DIGITS && line->data[at - AMOUNT_DIGITS - 1] == '?'
                ? at - AMOUNT_DIGITS - 1
                : at;
    }
    while (line->len && line->data[line->len - 1] == ' ')
        line->len--;
    char digits[sizeof "18446744073709551615"], *end = digits + sizeof digits, *first = end;
    for (uint64_t left = (uint64_t)cents; left || end - first < AMOUNT_DIGITS; left /= 10)
        *--first = (char)('0' + left % 10);
    buf_puts(line, " A");
    buf_append(line, first, (size_t)(end - first));
    buf_putc(line, 'A');
}
