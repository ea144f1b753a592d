/* Sort patterns: rules kept in a spreadsheet, compiled to SCI source. docs/patterns.md has the
 * language. */
#ifndef PATTERN_PATTERN_H
#define PATTERN_PATTERN_H

#include "base/number.h"
#include "base/source.h"
#include "pattern/fields.h"

enum {
    PATTERN_LINES_MAX = 500000,
    PATTERN_DESTINATIONS_MAX = 65535, /* what two header bytes can number, from 1 */
    PATTERN_NAME_MAX = 200,           /* bytes */
};

typedef struct pattern pattern;

typedef struct pattern_options {
    bool no_check_digit;
    bool match;                 /* ask the sorter for code line data matching */
    unsigned modules;           /* of six pockets each; 0 means all six */
    const on_us_layouts *on_us; /* may be null; it must outlast the pattern */
    const warner *warnings;
} pattern_options;

typedef struct pattern_destination {
    char *name;
    uint8_t pocket; /* a module-pocket code */
    /* Whom its cash letter is addressed to; empty if the pattern does not say. */
    char bank_routing[ROUTING_DIGITS + 1];
    char *bank_name;
} pattern_destination;

/* Whether a file is meant as a pattern, and not as SCI source. It may still be a faulty one. */
bool pattern_sniff(const uint8_t *data, size_t len);

int pattern_read(pattern **out, source *in, const pattern_options *options, stk_error *err);
void pattern_free(pattern *p);

/* Appends the SCI source. The program leaves a destination's number, from 1 in the order of
 * first mention, in header bytes 2-3; it leaves 0 there for a document that no row takes. */
void pattern_to_sci(buf *out, const pattern *p);

size_t pattern_destination_count(const pattern *p);
const pattern_destination *pattern_destination_at(const pattern *p, size_t number);

/* What stops a document before any row is tried. The first two are sets of FIELD_BIT(). */
typedef struct pattern_faults {
    unsigned missing, unreadable;
    bool check_digit;
} pattern_faults;

pattern_faults pattern_check(const pattern *p, const cheque_fields *fields);

/* The plain twin of the compiled program: tries each row in turn. Returns the number of the
 * destination and sets the row's line, or returns 0. */
size_t pattern_match(uint64_t *line, const pattern *p, const cheque_fields *fields);

#endif
