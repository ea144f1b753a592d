/* Writes items, from any number of inputs, as one X9 file with new headers and controls.
 *
 * Items go out byte for byte, unless their encoding or framing has to change. A type 52 repeats its
 * bundle's sender, business date and cycle, so the new headers take those from the item's old ones,
 * and a new bundle or cash letter starts where they change, or where checks give way to returns.
 *
 * A writer is under 1 KiB and owns nothing, so one that fails is simply dropped. */
#ifndef FORMATS_X9_WRITER_H
#define FORMATS_X9_WRITER_H

#include <time.h>

#include "formats/x9/reader.h"

enum { X9_USUAL_BUNDLE = 300, X9_MAX_BUNDLE = 9999 };

/* Zero or null means "as the input has it". The strings must outlast the writer. */
typedef struct x9_writer_options {
    x9_form form;          /* by default, the first item's */
    unsigned bundle_limit; /* items; by default X9_USUAL_BUNDLE */
    struct tm created;     /* required: the creation date and time */
    unsigned file_number;  /* tells apart files made in the same minute, in their IDs */
    const char *destination, *destination_name; /* nine digits; UTF-8 */
    const char *origin, *origin_name;
    const char
        *business_date; /* YYYYMMDD. With this or `origin`, each type 52 is changed to match */
    bool count_credits; /* credits and their views are in the control figures */
    const warner *warner;
} x9_writer_options;

typedef struct x9_writer {
    x9_place place; /* of the item that was put last */
    uint64_t size;  /* bytes written so far */
    x9_books books; /* books.now totals what was written */

    x9_writer_options options;
    sink to;
    x9_context headers;    /* as written, but for their IDs */
    uint32_t first_letter; /* where the count in the cash letter IDs starts */
    bool in_letter, in_bundle, bundle_has_returns, warned;
} x9_writer;

void x9_writer_init(x9_writer *writer, sink to, const x9_writer_options *options);

/* Takes a check, a return, a credit or a loose record. */
int x9_writer_put(x9_writer *writer, const x9_item *item, stk_error *err);

/* Closes the open bundle, if there is one, so that the next item starts another. */
int x9_writer_end_bundle(x9_writer *writer, stk_error *err);

/* Writes the last controls. A writer that was given nothing writes nothing. */
int x9_writer_finish(x9_writer *writer, stk_error *err);

#endif
