/* An item: a check, return or credit with every record that belongs to it, as it lay in its file.
 */
#ifndef FORMATS_X9_ITEM_H
#define FORMATS_X9_ITEM_H

#include "base/buf.h"
#include "formats/x9/micr.h"
#include "formats/x9/record.h"

enum { X9_MAX_ITEM_SIZE = 24 << 20, X9_MAX_ITEM_RECORDS = 1000, X9_MAX_ADDENDA = 99 };

typedef enum {
    X9_CHECK,
    X9_RETURN,
    X9_CREDIT,
    X9_LOOSE,     /* one record that belongs to no item, such as a type 68 after a header */
    X9_STRUCTURE, /* a header, control or summary; only when the reader is asked for everything */
    X9_PADDING,   /* bytes before the first record or after the last; likewise */
} x9_kind;

/* "check", "return" or "credit". */
const char *x9_kind_name(x9_kind kind);

/* The headers that an item came under, in ASCII. For one outside any bundle or cash letter, the
 * missing header is made up from the one above it. */
typedef struct x9_context {
    char file[X9_RECORD_SIZE], letter[X9_RECORD_SIZE], bundle[X9_RECORD_SIZE];
} x9_context;

/* Takes in a type 01, 10 or 20. */
void x9_context_enter(x9_context *context, const x9_record *header);

typedef struct x9_item {
    x9_kind kind;
    x9_form form;
    const uint8_t *bytes; /* all the records, framing included */
    size_t size;
    const x9_record *records; /* the first is the type 25, 31, 61 or 62 */
    size_t record_count;
    const x9_context *context;

    uint64_t number;        /* among the file's checks, returns and credits, from 1 */
    uint64_t record_number; /* of its first record, from 1 */
    uint64_t offset;        /* of `bytes` in the file */

    x9_micr micr;           /* micr.cents is the amount, or X9_NO_AMOUNT */
    char sequence[16];      /* the item sequence number */
    char line[X9_MAX_LINE]; /* the code line in T U A D and ?, amount included */
    size_t line_length;
} x9_item;

/* Sets `kind`, and `micr` and all that follows it, from `records`. */
void x9_item_parse(x9_item *item);
void x9_item_glance(x9_item *item); /* only `kind` and `micr.cents` */

size_t x9_item_addenda(const x9_item *item);

typedef enum { X9_FRONT, X9_BACK } x9_side;

typedef struct x9_view {
    x9_side side;
    const uint8_t *image; /* usually a whole TIFF file */
    size_t size;
    const x9_record *detail; /* the type 50; null if there is none */
    const x9_record *data;   /* the type 52 */
} x9_view;

/* Where x9_item_next_view() has got to. It starts as zero. */
typedef struct x9_view_cursor {
    size_t detail, data, count;
} x9_view_cursor;

/* Each type 52 in turn, with the type 50 that describes it, also where they lie 50 50 52 52. */
bool x9_item_next_view(x9_view *view, const x9_item *item, x9_view_cursor *cursor);

/* The first image of that side. */
bool x9_item_view(x9_view *view, const x9_item *item, x9_side side);

/* Room for an item that no reader holds: an edited, new or restored one. It starts as zero, may be
 * used again and again, and `item` is good until the next use. */
typedef struct x9_draft {
    x9_item item;
    x9_context context;
    buf bytes, next; /* an edit builds in `next`, so that it may read from this same draft */
    LIST(x9_record) records;
} x9_draft;

void x9_draft_free(x9_draft *draft);

/* Makes the records in `next` the draft's item, with the form, context and position of `like`. */
int x9_draft_finish(x9_draft *draft, const x9_item *like, stk_error *err);

/* Appends the item with its context and position, for a scratch file: these bytes are not a format
 * that another release reads. */
void x9_item_save(buf *out, const x9_item *item);

/* draft->item then points into `saved`, which is not copied. */
int x9_item_restore(x9_draft *draft, const uint8_t *saved, size_t size, stk_error *err);

#endif
