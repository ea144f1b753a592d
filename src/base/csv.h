/* Reads a table that a person or a spreadsheet saved, a row at a time, by its columns' names.
 *
 * The header is the row near the top that names the most known columns; titles and empty rows
 * above it are passed over. It also settles the separator: comma, semicolon, tab or bar. Names
 * match whatever their case, blanks and punctuation. Cells come trimmed, and without a
 * spreadsheet's text guards (="007" and '007). Empty rows and repeats of the header are skipped. */
#ifndef BASE_CSV_H
#define BASE_CSV_H

#include "base/text.h"

enum { CSV_HEADER_WITHIN = 50 /* rows that are not empty */, CSV_COLUMNS_MAX = 16384 };

typedef struct csv_column {
    const char *names; /* "routing|routing number|aba": messages use the first */
    bool required;
} csv_column;

typedef struct csv_reader csv_reader;

/* `in` and `columns` stay the caller's. A column is known below by its index in `columns`. */
int csv_open(csv_reader **out, source *in, const csv_column *columns, size_t count, stk_error *err);

/* The same on a text reader that has given no line yet, and which stays the caller's.
 * STK_ENOTFOUND means that there is no such header; then nothing has been consumed. */
int csv_open_text(csv_reader **out, text_reader *text, const csv_column *columns, size_t count,
                  stk_error *err);

void csv_close(csv_reader *csv);

int csv_next(csv_reader *csv, stk_error *err); /* 1 for a row, 0 at the end */

/* For parsing on other threads. Finds how much of the text reader's window is whole rows of one
 * line each, up to `*rows` of them in `most` bytes. Returns the bytes, and leaves their number in
 * `rows`. Another reader, made by csv_fork() on a copy of them, gives just what this one would. */
size_t csv_span_rows(size_t *rows, const csv_reader *csv, size_t most);

/* Any thread may call it. It shares the header, so it is to be closed first. */
csv_reader *csv_fork(const csv_reader *csv, text_reader *text);

bool csv_has(const csv_reader *csv, size_t column);
const char *csv_cell(const csv_reader *csv, size_t column); /* "" if empty or absent */
uint64_t csv_line(const csv_reader *csv);                   /* where the row starts */

/* Sets `file:line: column amount, "12x": message` and returns STK_EINPUT. */
int csv_error(const csv_reader *csv, size_t column, stk_error *err, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* The table by position, from 0, for the columns that the caller did not name. */
size_t csv_width(const csv_reader *csv);
const char *csv_heading(const csv_reader *csv, size_t position);
const char *csv_cell_at(const csv_reader *csv, size_t position);
bool csv_is_known(const csv_reader *csv, size_t position);

/* Whether `text` is one of `names`, by the rule for headers. */
bool csv_name_matches(const char *text, const char *names);

#endif
