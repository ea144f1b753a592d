/* Strict UTF-8: overlong forms and surrogates are malformed. */
#include "base/utf8.h"

uint32_t utf8_next_wide(const char **text, const char *end)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t *p = (const uint8_t *)(*text)++;
    int more = *p >= 0xF8 ? 0 : *p >= 0xF0 ? 3 : *p >= 0xE0 ? 2 : *p >= 0xC0 ? 1 : 0;
    if (!more || end - *text < more)
        return UTF8_REPLACEMENT;
    uint32_t c = *p & (0x3FU >> more);
    for (int i = 1; i <= more; i++) {
        if ((p[i] & 0xC0) != 0x80)
            return UTF8_REPLACEMENT;
        c = c << 6 | (p[i] & 0x3FU);
    }
    if (c < least[more] || c > 0x10FFFF || (c >= 0xD800 && c <= 0xDFFF))
        return UTF8_REPLACEMENT;
    *text += more;
    return c;
}

void utf8_put(buf *out, uint32_t character)
{
    static const uint8_t lead[] = {0, 0xC0, 0xE0, 0xF0};
    int more = character < 0x80 ? 0 : character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    buf_putc(out, (int)(lead[more] | character >> 6 * more));
    while (more--)
        buf_putc(out, (int)(0x80 | (character >> 6 * more & 0x3F)));
}

bool utf8_valid(const char *text, size_t len)
{
    for (const char *end = text + len; text < end;) {
        const char *start = text;
        if (utf8_next(&text, end) == UTF8_REPLACEMENT && text - start == 1)
            return false;
    }
    return true;
}

size_t utf8_count(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += (*text & 0xC0) != 0x80;
    return count;
}
