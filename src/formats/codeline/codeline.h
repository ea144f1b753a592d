/* Code-line files: one document a line, or CSV that names the line or its fields, and the amount.
 * docs/code-lines.md has the forms. */
#ifndef CODELINE_CODELINE_H
#define CODELINE_CODELINE_H

#include "base/file.h"
#include "base/source.h"
#include "formats/codeline/spelling.h"

/* Good until the next is read. */
typedef struct codeline {
    const char *line; /* in our spelling, with any amount that was beside it encoded */
    size_t length;
    const char *text; /* the line or row, to be written as it came, without its ending */
    size_t text_length;
    int64_t cents;      /* -1 if there is no readable amount */
    uint64_t number;    /* of its line in the file */
    const char *marks;  /* words for what befalls it in the transport; may be null */
    const char *second; /* a second code line, in our spelling or as OCR text; may be null */
} codeline;

typedef struct codeline_reader codeline_reader;

/* `in` stays the caller's. `symbols` is null to have the spelling settled from the file. */
int codeline_open(codeline_reader **out, source *in, const spelling *symbols,
                  const warner *warnings, stk_error *err);
int codeline_next(codeline_reader *reader, codeline *out, stk_error *err); /* 1, or 0 at the end */
void codeline_close(codeline_reader *reader);

enum { CODELINE_BATCH_LINES = 1024 };

/* Lines that stay good while more are read. It starts as zero. */
typedef struct codeline_batch {
    size_t count, used;
    codeline lines[CODELINE_BATCH_LINES];
    char bytes[CODELINE_BATCH_LINES * 128];
    name_list overflow;  /* lines that did not fit */
    buf rows;            /* of CSV, still to be decoded */
    uint64_t rows_after; /* which line */
    uint64_t rounded;    /* see the reader's */
} codeline_batch;

/* A batch is read in three steps, so that any number of threads can share the second. The first
 * returns 1 if more may follow. At the end, or a failure of either, it has the lines before that.
 */
int codeline_take_batch(codeline_reader *reader, codeline_batch *batch, stk_error *err);
int codeline_decode_batch(const codeline_reader *reader, codeline_batch *batch, stk_error *err);
void codeline_warn_of_batch(codeline_reader *reader, const codeline_batch *batch);
void codeline_batch_clear(codeline_batch *batch); /* before it is used again, and at the end */

const spelling *codeline_spelling(const codeline_reader *reader);

/* The header row that goes with the documents' text; null unless the file is CSV. */
const char *codeline_header(const codeline_reader *reader);

#endif
