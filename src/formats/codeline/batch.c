/* Reads code lines many at a time. A run of ordinary lines is copied in one piece and cut up; any
 * other line is read as usual, and then copied. A run of CSV rows is copied too, and left for a
 * reader of its own. */
#include "formats/codeline/amount.h"
#include "formats/codeline/reader.h"

enum { ROWS_BYTES = 48 * 1024 /* so that, decoded, they nearly always fit */, ROWS_LEAST = 32 };

/* Returns the number of bytes taken. */
static size_t take_scanned(codeline_reader *reader, codeline_batch *batch, size_t len)
{
    source *in = reader->text->utf8;
    uint32_t ends[CODELINE_BATCH_LINES + SCAN_SPARE_ENDS];
    size_t count = reader->find_ends(ends, CODELINE_BATCH_LINES - batch->count, in->data, len);
    if (!count)
        return 0;

    len = ends[count - 1] + 1;
    char *text = memcpy(batch->bytes + batch->used, in->data, len);
    size_t to_ours = reader->translate ? len : 0; /* how far on the translation lies */
    for (size_t i = 0; i < to_ours; i++)
        text[to_ours + i] = reader->to_ours[(uint8_t)text[i]];
    batch->used += len + to_ours;

    codeline *out = batch->lines + batch->count;
    uint64_t number = reader->text->number;
    for (size_t i = 0, start = 0; i < count; start = ends[i++] + 1) {
        size_t length = ends[i] - start;
        const char *line = codeline_trim(text + start, &length);
        *out = (codeline){.line = line + to_ours,
                          .length = length,
                          .text = line,
                          .text_length = length,
                          .cents = codeline_cents(line + to_ours, length),
                          .number = ++number};
        out += length > 0;
    }
    batch->count = (size_t)(out - batch->lines);
    reader->text->number = number;
    reader->scanned -= len;
    source_skip(in, len);
    return len;
}

static const char *keep(char **to, const char *text, size_t len)
{
    char *copy = memcpy(*to, text, len);
    copy[len] = '\0';
    *to += len + 1;
    return copy;
}

static void take_copy(codeline_batch *batch, const codeline *line)
{
    size_t marks = line->marks ? strlen(line->marks) : 0;
    size_t second = line->second ? strlen(line->second) : 0;
    size_t size = line->length + line->text_length + marks + second + 4;
    char *to = batch->bytes + batch->used;

    if (size > sizeof batch->bytes - batch->used) {
        to = mem_alloc(size, 1);
        LIST_PUSH(batch->overflow, to);
    }
    batch->used = size_min(batch->used + size, sizeof batch->bytes);

    codeline *out = &batch->lines[batch->count++];
    *out = *line;
    out->line = keep(&to, line->line, line->length);
    out->text = keep(&to, line->text, line->text_length);
    out->marks = line->marks ? keep(&to, line->marks, marks) : NULL;
    out->second = line->second ? keep(&to, line->second, second) : NULL;
}

/* A short row comes out as wide as the header, so it counts as that. */
static bool take_rows(codeline_reader *reader, codeline_batch *batch)
{
    text_reader *text = reader->text;
    size_t rows = size_min(CODELINE_BATCH_LINES, ROWS_BYTES / csv_width(reader->csv));
    size_t len = csv_span_rows(&rows, reader->csv, ROWS_BYTES);
    if (rows < ROWS_LEAST)
        return false;
    buf_append(&batch->rows, text->utf8->data, len);
    source_skip(text->utf8, len);
    batch->rows_after = text->number;
    text->number += rows;
    return true;
}

int codeline_take_batch(codeline_reader *reader, codeline_batch *batch, stk_error *err)
{
    TRY(reader->csv ? source_fill(reader->text->utf8, ROWS_BYTES, err) : 0);
    if (reader->csv && take_rows(reader, batch))
        return 1;
    int more = 1;
    while (more > 0 && batch->count < CODELINE_BATCH_LINES && batch->used < sizeof batch->bytes) {
        size_t room = (sizeof batch->bytes - batch->used) / (reader->translate ? 2 : 1);
        if (reader->scanned && take_scanned(reader, batch, size_min(reader->scanned, room)))
            continue;
        codeline line;
        more = codeline_read(reader, &line, err);
        if (more > 0)
            take_copy(batch, &line);
    }
    batch->rounded = reader->rounded;
    return more;
}

/* It has only those members of the file's reader that never change. */
static codeline_reader *fork_reader(const codeline_reader *reader, source *rows, uint64_t after)
{
    codeline_reader *fork = MEM_NEW(codeline_reader);
    fork->text = MEM_NEW(text_reader);
    *fork->text = (text_reader){.utf8 = rows, .number = after};
    fork->csv = csv_fork(reader->csv, fork->text);
    fork->symbols = reader->symbols;
    fork->whole_lines = reader->whole_lines;
    memcpy(fork->to_ours, reader->to_ours, sizeof fork->to_ours);
    return fork;
}

int codeline_decode_batch(const codeline_reader *reader, codeline_batch *batch, stk_error *err)
{
    if (!batch->rows.len)
        return 0;
    source *rows = source_from_memory(reader->text->utf8->name, batch->rows.data, batch->rows.len);
    codeline_reader *fork = fork_reader(reader, rows, batch->rows_after);
    codeline line;
    int more;
    while ((more = codeline_read(fork, &line, err)) > 0)
        take_copy(batch, &line);
    batch->rounded = fork->rounded;
    codeline_close(fork);
    source_close(rows);
    return more;
}

void codeline_warn_of_batch(codeline_reader *reader, const codeline_batch *batch)
{
    codeline_doubt(reader, batch->rounded);
}

void codeline_batch_clear(codeline_batch *batch)
{
    name_list_free(&batch->overflow);
    buf_free(&batch->rows);
    batch->count = batch->used = 0;
    batch->rounded = 0;
}
