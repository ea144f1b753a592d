/* The state that the readers of plain lines and of CSV share. */
#ifndef CODELINE_READER_H
#define CODELINE_READER_H

#include "base/csv.h"
#include "formats/codeline/codeline.h"
#include "formats/codeline/scan.h"

enum { ASCII_END = 128 };

struct codeline_reader {
    text_reader *text;
    const spelling *symbols;
    const warner *warnings;
    char to_ours[UINT8_MAX + 1]; /* for ASCII; 0 for any other byte */
    buf line, marks, second, row;

    csv_reader *csv; /* null for plain lines */
    buf header;
    bool whole_lines; /* a column has them, and not only their fields */
    uint64_t rounded; /* the first line with a number that looks rounded, or 0 */
    bool doubted;     /* that has been warned of */

    bool begun; /* a document has been seen, so titles are over */
    unsigned titles;
    scan_fn *scan;
    scan_ends_fn *find_ends;
    scan_set ours, theirs; /* the characters that need no translation, and all the ASCII ones */
    size_t scanned;        /* bytes at the front of the window that are known to be good lines */
    bool translate;
};

/* A scanned line without its blanks and CR. */
static inline const char *codeline_trim(const char *text, size_t *len)
{
    while (*len && text[*len - 1] <= ' ')
        --*len;
    for (; *len && *text == ' '; --*len)
        text++;
    return text;
}

int codeline_read(codeline_reader *reader, codeline *out,
                  stk_error *err); /* without that warning */
void codeline_doubt(codeline_reader *reader, uint64_t rounded);

/* Appends `text` in our spelling; an error shows `column` plus the place in the text. */
int codeline_translate(const codeline_reader *reader, buf *out, const char *text, size_t len,
                       uint64_t line, uint64_t column, stk_error *err);

/* Each *_sample appends the code lines among some whole lines of the file, each ended by LF. */
void codeline_plain_sample(buf *out, source *head);
void codeline_plain_start(codeline_reader *reader);
int codeline_plain_next(codeline_reader *reader, codeline *out, stk_error *err);

int codeline_table_open(codeline_reader *reader, stk_error *err); /* may leave `csv` null */
void codeline_table_sample(buf *out, source *head);
int codeline_table_next(codeline_reader *reader, codeline *out, stk_error *err);

#endif
