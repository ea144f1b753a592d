/* A code-line file as sort input. */
#include "base/hints.h"
#include "run/feed/read_ahead.h"

typedef struct line_batch {
    ahead_batch base;
    codeline_batch text;
} line_batch;

_Static_assert((int)CODELINE_BATCH_LINES <= (int)AHEAD_BATCH_MAX, "each line has a reading");

typedef struct line_feed {
    feed base;
    codeline_reader *reader;
    const spelling *symbols;
    const char *name, *header;
    read_ahead *ahead;
    const line_batch *batch;
    size_t given, count; /* of the batch */
} line_feed;

static int read_marks(unsigned *marks, const codeline *line, const char *name, stk_error *err)
{
    for (const char *word = line->marks; *(word += strspn(word, ",;+ "));) {
        size_t len = strcspn(word, ",;+");
        unsigned mark = sorter_mark_named(word, len);
        if (!mark)
            return error_at_line(err, name, line->number, 0,
                                 "found the mark \"%.*s\", expected one such as double feed, "
                                 "short gap or jam",
                                 (int)size_min(len, 40), word);
        *marks |= mark;
        word += len;
    }
    return 0;
}

/* Member by member, because a compiler clears a struct of this size with a slow instruction. */
static inline void start_document(document *out, const codeline *line, const spelling *symbols,
                                  const char *header, const char *source_name)
{
    out->kind = DOCUMENT_ITEM;
    out->read = (struct sorter_document){.line = line->line, .length = line->length};
    out->reading = NULL;
    out->cents = line->cents;
    out->reasons = 0;
    out->source = source_name;
    out->position = line->number;
    out->x9 = NULL;
    out->text = line->text;
    out->text_length = line->text_length;
    out->symbols = symbols;
    out->header = header;
}

static NOT_INLINE int add_extras(document *out, const codeline *line, stk_error *err)
{
    out->read.second_line = line->second;
    out->read.second_length = line->second ? strlen(line->second) : 0;
    return line->marks && read_marks(&out->read.marks, line, out->source, err) < 0 ? err->status
                                                                                   : 1;
}

int document_from_line(document *out, const codeline *line, const spelling *symbols,
                       const char *header, const char *source_name, stk_error *err)
{
    *out = (document){0};
    start_document(out, line, symbols, header, source_name);
    TRY(add_extras(out, line, err));
    return 0;
}

document document_separator(const char *line)
{
    size_t len = line ? strlen(line) : 0;
    return (document){.kind = DOCUMENT_SEPARATOR,
                      .read = {.line = line, .length = len},
                      .cents = -1,
                      .text = line,
                      .text_length = len,
                      .symbols = spelling_ours};
}

static inline int give_line(line_feed *f, document *out, stk_error *err)
{
    size_t index = f->given++;
    const codeline *line = &f->batch->text.lines[index];
    start_document(out, line, f->symbols, f->header, f->name);
    out->reading = f->batch->base.has_readings ? &f->batch->base.readings[index] : NULL;
    return line->marks || line->second ? add_extras(out, line, err) : 1;
}

static NOT_INLINE int next_batch(line_feed *f, document *out, stk_error *err)
{
    while (!f->batch || f->batch->base.status == 1) {
        f->batch = (const line_batch *)read_ahead_next(f->ahead);
        codeline_warn_of_batch(f->reader, &f->batch->text);
        f->given = 0;
        f->count = f->batch->text.count;
        if (f->count)
            return give_line(f, out, err);
    }
    return read_ahead_end(&f->batch->base, err);
}

static int next_line(feed *self, document *out, stk_error *err)
{
    line_feed *f = (line_feed *)self;
    return f->given < f->count ? give_line(f, out, err) : next_batch(f, out, err);
}

static void take_lines(void *reader, ahead_batch *base)
{
    base->status = codeline_take_batch(reader, &((line_batch *)base)->text, &base->failure);
}

static size_t decode_lines(const void *reader, ahead_batch *base)
{
    codeline_batch *text = &((line_batch *)base)->text;
    if (codeline_decode_batch(reader, text, &base->failure) < 0)
        base->status = base->failure.status;
    return text->count;
}

static void line_at(struct sorter_document *out, const ahead_batch *base, size_t index)
{
    const codeline *line = &((const line_batch *)base)->text.lines[index];
    *out = (struct sorter_document){line->line, line->length, 0, line->second,
                                    line->second ? strlen(line->second) : 0};
}

static void clear_lines(ahead_batch *base)
{
    codeline_batch_clear(&((line_batch *)base)->text);
}

static const batch_kind line_batches = {sizeof(line_batch), take_lines, decode_lines, line_at,
                                        clear_lines};

static void close_feed(feed *self)
{
    read_ahead_free(((line_feed *)self)->ahead);
    codeline_close(((line_feed *)self)->reader);
    free(self);
}

int feed_lines(feed **out, const feed_file *file, stk_error *err)
{
    codeline_reader *reader;
    TRY(codeline_open(&reader, file->in, file->options->symbols, file->options->warnings, err));
    line_feed *f = MEM_NEW(line_feed);
    *f = (line_feed){.base = {next_line, close_feed},
                     .reader = reader,
                     .symbols = codeline_spelling(reader),
                     .name = file->name,
                     .ahead = read_ahead_new(&line_batches, reader, file)};
    if (codeline_header(reader)) {
        char *header = mem_strdup(codeline_header(reader));
        LIST_PUSH(*file->kept, header);
        f->header = header;
    }
    *out = &f->base;
    return 0;
}
