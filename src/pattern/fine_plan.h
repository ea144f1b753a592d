/* Plans a fine sort for a machine with few pockets, and writes the program for each pass.
 *
 * Each pass sorts on one place of a field's value, written in a base that is the number of sorting
 * pockets, from the lowest place of the last field to the highest of the first. Large gaps among
 * the values are closed up first, where that saves a pass. */
#ifndef PATTERN_FINE_PLAN_H
#define PATTERN_FINE_PLAN_H

#include "pattern/cell.h"

enum {
    FINE_POCKETS_LEAST = 3,
    FINE_POCKETS_MAX = SCI_POCKETS
}; /* the reject pocket is one of them */

typedef struct fine_key {
    cheque_field field;
    bool descending;
} fine_key;

typedef struct fine_keys {
    fine_key at[FIELD_COUNT];
    size_t count;
    unsigned fields; /* as FIELD_BIT()s */
} fine_keys;

/* Adds keys from a list such as "routing,amount:desc". */
int fine_keys_parse(fine_keys *keys, const char *list, stk_error *err);

typedef struct fine_field {
    LIST(field_value) values;
    unsigned digits_dropped; /* from the right of each, when there are too many to keep */
    span_list ranges;        /* which hold every value */
    uint64_t width;          /* of all the ranges together */
    unsigned passes;
} fine_field;

/* Set the first three, note every document, and then make the plan. */
typedef struct fine_plan {
    fine_keys keys;
    unsigned pockets;
    const on_us_layouts *on_us;
    fine_field fields[FIELD_COUNT]; /* by key */
    unsigned passes;
} fine_plan;

void fine_plan_note(fine_plan *plan, const cheque_fields *readable);
int fine_plan_make(fine_plan *plan, stk_error *err);
void fine_plan_describe(buf *out, const fine_plan *plan);
void fine_plan_free(fine_plan *plan);

/* The SCI source of a pass, from 1. With a null plan, a program that puts everything in pocket 12
 * and reads the fields as the passes do. */
void fine_plan_to_sci(buf *out, const fine_plan *plan, unsigned pass);

#endif
