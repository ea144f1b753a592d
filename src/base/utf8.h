/* UTF-8, one character at a time. */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stdbool.h>

#include "base/buf.h"

enum { UTF8_REPLACEMENT = 0xFFFD };

uint32_t utf8_next_wide(const char **text, const char *end); /* one that is not ASCII */

/* Decodes the character at `*text`, which is before `end`, and steps past it. A malformed byte is
 * passed alone and gives UTF8_REPLACEMENT. */
static inline uint32_t utf8_next(const char **text, const char *end)
{
    return (uint8_t) * *text < 0x80 ? (uint8_t) * (*text)++ : utf8_next_wide(text, end);
}

void utf8_put(buf *out, uint32_t character);
bool utf8_valid(const char *text, size_t len);
size_t utf8_count(const char *text); /* characters */

#endif
