/* A sorter on the bench: its files and match records are in memory, and its native routines are
 * functions of the test. Each rig_start takes up what was set before it. */
#ifndef TESTS_SORTER_RIG_H
#define TESTS_SORTER_RIG_H

#include "sci/engine.h"
#include "sorter/services.h"
#include "support/check.h"

/* Fields 1-7 take 5, 3, 5, 2, 5, 1 and 5 bytes. */
#define FIELDS                                                                                     \
    "FLD1=(10,FIXED),FLD2=(6),FLD3=(10,DASH),FLD4=(4),FLD5=(9,FIXED,DASH),FLD6=(1),FLD7=(10)"
#define CHEQUE "T231380104T 5558881U 0101 A0000012345A"
#define TO_12 " SPI 12\n"

typedef struct native_outcome rig_routine(struct sorter *m);

struct rig {
    struct sorter *m;
    const struct sorter_result *result;
    stk_error err;
    bool online, offline_matching;
};

extern struct rig rig;

/* Frees the machine, and forgets the files, records and routines. */
void rig_reset(void);

/* RUN.RPR and XP.MPR are the two profiles, if they exist. Null contents cannot be read. */
void rig_file(const char *name, const char *contents);
void rig_bytes(const char *name, const void *bytes, size_t size);
void rig_routine_named(const char *name, rig_routine *routine); /* in the library TEST */
void rig_match_record(const uint8_t *bytes, size_t size);

/* Initializes the machine, making it if there is none, with the IREC macro's operands and the body
 * of a program. Its error routine, at ERROR, exits unless the body has one. Returns sense byte 1.
 */
unsigned rig_try(const char *irec, const char *body);
void rig_start(const char *irec, const char *body);

const struct sorter_result *feed(const char *line);
const struct sorter_result *feed_marked(const char *line, unsigned marks);
const struct sorter_result *feed_merge(void);

/* Of the last document. The texts last until the next call. */
const char *hex(const uint8_t *bytes, size_t size);
const char *record(void);
const char *field(unsigned number);
unsigned header(unsigned byte);
uint8_t *aux(unsigned address);
unsigned count_in_12(void); /* that pocket's counter */

/* A test that starts and ends with an empty bench. */
int rig_teardown(void **state);
#define RIG_CASE(name) cmocka_unit_test_teardown(name, rig_teardown)

#endif
