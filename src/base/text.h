/* Text however it was saved, as lines of UTF-8.
 *
 * The encoding is settled from the first bytes: UTF-8, UTF-16 or UTF-32 with a byte-order mark,
 * UTF-16 without one, or EBCDIC. A line that is not valid UTF-8 is Windows-1252. Lines end with
 * LF, CR LF, CR or the EBCDIC new line; EBCDIC with none of them is 80-byte cards. A Ctrl-Z that
 * stands alone, or at the very end, is dropped. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/source.h"

enum { TEXT_LINE_MAX = 1 << 20, TEXT_CARD = 80, TEXT_SNIFF = 4096 };

typedef enum {
    TEXT_UTF8,
    TEXT_UTF16LE,
    TEXT_UTF16BE,
    TEXT_UTF32LE,
    TEXT_UTF32BE,
    TEXT_EBCDIC,
    TEXT_BINARY,
} text_encoding;

text_encoding text_detect(const uint8_t *data, size_t len);

typedef struct text_reader {
    const char *line; /* the current line, with a terminator and without its ending */
    size_t len;
    uint64_t number; /* from 1 */
    text_encoding encoding;
    source *utf8; /* the decoded bytes that follow the current line */
    struct text_decoder *decoder;
    buf copy;
} text_reader;

/* `in` stays the caller's. A file that is not text is refused, by its kind if we know it. */
int text_open(text_reader **out, source *in, stk_error *err);
int text_next(text_reader *reader, stk_error *err); /* 1 for a line, 0 at the end */
void text_close(text_reader *reader);

/* Appends all of it as lines that end with LF. */
int text_decode(buf *out, const char *name, const void *data, size_t len, stk_error *err);

/* Pasted text often has no-break spaces where its writer saw blanks. This makes them blanks. */
void text_soften_spaces(buf *text);

/* Cuts blanks, the no-break and zero-width ones too, from both ends, in place. */
char *text_trim(char *text);

#endif
