/* Why a document was rejected. The bits are stored in runs and the words are in JSON, so neither
 * may change. */
#ifndef RUN_REASONS_H
#define RUN_REASONS_H

#include "base/buf.h"

/* Bits 0-15 are the sorter's own SORTER_REASON_ bits. */
typedef uint64_t reason_set;

#define REASON_MISSING(fields) ((reason_set)(fields) << 16) /* a set of FIELD_BIT() */
#define REASON_UNREADABLE(fields) ((reason_set)(fields) << 24)
#define REASON_CHECK_DIGIT ((reason_set)1 << 32)
#define REASON_NO_ROW ((reason_set)1 << 33)
#define REASON_BY_ROW ((reason_set)1 << 34)
#define REASON_BY_PROGRAM ((reason_set)1 << 35)
#define REASON_IMAGE_DIFFERS ((reason_set)1 << 36)
#define REASON_IMAGE_UNREADABLE ((reason_set)1 << 37)
#define REASON_IMAGE_MISSING ((reason_set)1 << 38)

enum { REASON_COUNT = 39 };

/* A few words for bit number `reason`. */
const char *reason_text(unsigned reason);

/* Takes the lowest bit out of a set that is not empty, and returns its number. */
static inline unsigned reason_take(reason_set *set)
{
    unsigned reason = (unsigned)__builtin_ctzll(*set);
    *set &= *set - 1;
    return reason;
}

void reasons_join(buf *out, reason_set set); /* with "; " between */

#endif
