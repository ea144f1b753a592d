/* Reads an X9 file an item at a time, in constant memory, from a file or a pipe.
 *
 * It is tolerant: an odd field or a wrong count is a warning. It refuses a file that is cut off,
 * whose nesting is broken, or whose control amounts disagree with its items. A control record comes
 * after its items, so nothing that was read is to be trusted until x9_reader_next() returns 0. */
#ifndef FORMATS_X9_READER_H
#define FORMATS_X9_READER_H

#include "base/source.h"
#include "formats/x9/frame.h"
#include "formats/x9/item.h"
#include "formats/x9/totals.h"

enum { X9_MAX_WARNINGS = 20 }; /* for each file; one more then counts the rest */

typedef struct x9_reader_options {
    const warner *warner;
    bool accept_unbalanced; /* a wrong control amount is only a warning */
    const char *advice;     /* ends the refusal of one: "--force sorts it anyway" */
    bool everything; /* also gives X9_STRUCTURE and X9_PADDING, so that no byte is left out */
    bool unparsed;   /* items have only x9_item_glance(), and the caller will parse them */
} x9_reader_options;

typedef struct x9_reader x9_reader;

/* `in` stays the caller's. x9_sniff() on its first X9_SNIFF_SIZE bytes says if it is X9 at all. */
int x9_reader_open(x9_reader **out, source *in, const x9_reader_options *options, stk_error *err);
void x9_reader_close(x9_reader *reader);

/* Returns 1 with a check, return, credit or loose record, or 0 at the end. The item points into the
 * source's window and is good until the next call. Types 75 and 85 sum up boxes and letters that a
 * sort takes apart, so they are not given: they are counted, and a warning says so. */
int x9_reader_next(const x9_item **item, x9_reader *reader, stk_error *err);

/* Of all that has been read so far. */
const x9_totals *x9_reader_totals(const x9_reader *reader);

/* Where an item lies in a file. The writer reports it. */
typedef struct x9_place {
    uint64_t item;
    uint64_t letter, bundle; /* its headers, which give it its context; 0 if that is not needed */
} x9_place;

/* Reads the one item at that place in a file. After this, only more x9_reader_at() may follow. */
int x9_reader_at(const x9_item **item, x9_reader *reader, x9_place place, stk_error *err);

#endif
