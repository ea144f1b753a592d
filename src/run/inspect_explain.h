/* The account of one item, for --explain and the debugger. */
#ifndef RUN_INSPECT_EXPLAIN_H
#define RUN_INSPECT_EXPLAIN_H

#include "run/sort.h"
#include "sci/trace.h"

/* Each appends a line: where a document came from and what is on it, and where it went. */
void inspect_write_document(buf *out, uint64_t item, const document *d);
void inspect_write_placement(buf *out, uint64_t item, const program *p,
                             const struct sorter_result *result, const placement *where);

/* Call these in turn for the item: the middle two for each instruction. */
typedef struct explanation {
    buf *out;
    const machine *m;
    uint64_t steps;
    struct sci_event event;
} explanation;

void explain_begin(explanation *e, uint64_t item, const document *d);
void explain_before(explanation *e, const struct sci_engine *engine, uint32_t address);
void explain_after(explanation *e, const struct sci_engine *engine, const struct sci_step *step);
void explain_end(explanation *e, uint64_t item, const struct sorter_result *result,
                 const placement *where);

#endif
