/* Opens a code-line file: tells plain lines from CSV, and settles the spelling. */
#include "base/number.h"
#include "base/utf8.h"
#include "formats/codeline/reader.h"

enum { SAMPLE_BYTES = 64 * 1024 };

/* Goes as far as the table does, and returns how far that is. */
static size_t translate_ascii(const codeline_reader *reader, buf *out, const char *text, size_t len)
{
    char *to = (char *)buf_reserve(out, len);
    size_t done = 0;
    while (done < len && (to[done] = reader->to_ours[(uint8_t)text[done]]))
        done++;
    out->len += done;
    return done;
}

int codeline_translate(const codeline_reader *reader, buf *out, const char *text, size_t len,
                       uint64_t line, uint64_t column, stk_error *err)
{
    size_t start = out->len, done = translate_ascii(reader, out, text, len);
    const char *odd = spelling_read_line(out, reader->symbols, text + done, len - done);
    const char *after = odd;
    if (!odd)
        return 0;
    utf8_next(&after, text + len);
    bool separator = !reader->csv && strchr(",;.", *odd);
    return error_at_line(
        err, reader->text->utf8->name, line, column ? column + out->len - start : 0,
        "found \"%.*s\", expected a digit, a blank or a symbol of the %s spelling%s",
        (int)(after - odd), odd, spelling_name(reader->symbols),
        separator ? "; a CSV file needs a header, such as codeline,amount" : "");
}

static int settle_spelling(codeline_reader *reader, const buf *first_lines, stk_error *err)
{
    buf sample = {0};
    const spelling *rival;
    source *head = source_from_memory("", first_lines->data, first_lines->len);
    (reader->csv ? codeline_table_sample : codeline_plain_sample)(&sample, head);
    reader->symbols = spelling_detect(&rival, buf_str(&sample));
    source_close(head);
    buf_free(&sample);
    if (!rival)
        return 0;
    return error_in_file(err, reader->text->utf8->name,
                         "the symbols fit both the %s and the %s spelling, which read them "
                         "differently; name one with --symbols",
                         spelling_name(reader->symbols), spelling_name(rival));
}

static int start(codeline_reader *reader, source *in, stk_error *err)
{
    TRY(text_open(&reader->text, in, err));
    source *utf8 = reader->text->utf8;
    TRY(source_fill(utf8, SAMPLE_BYTES + 1, err));
    buf head = {0};
    buf_append(&head, utf8->data, size_min(utf8->len, SAMPLE_BYTES));
    while (utf8->len > SAMPLE_BYTES && head.len && !strchr("\r\n", head.data[head.len - 1]))
        head.len--;
    int status = codeline_table_open(reader, err);
    if (status == 0 && !reader->symbols)
        status = settle_spelling(reader, &head, err);
    buf_free(&head);
    TRY(status);
    for (unsigned c = ' '; c < ASCII_END; c++)
        reader->to_ours[c] = spelling_read(reader->symbols, c);
    if (!reader->csv)
        codeline_plain_start(reader);
    return 0;
}

int codeline_open(codeline_reader **out, source *in, const spelling *symbols,
                  const warner *warnings, stk_error *err)
{
    codeline_reader *reader = MEM_NEW(codeline_reader);
    reader->symbols = symbols;
    reader->warnings = warnings;
    int status = start(reader, in, err);
    if (status < 0)
        codeline_close(reader);
    *out = status < 0 ? NULL : reader;
    return status;
}

int codeline_read(codeline_reader *reader, codeline *out, stk_error *err)
{
    out->marks = out->second = NULL;
    return (reader->csv ? codeline_table_next : codeline_plain_next)(reader, out, err);
}

void codeline_doubt(codeline_reader *reader, uint64_t rounded)
{
    if (!rounded || reader->doubted)
        return;
    reader->doubted = true;
    warn_at_line(reader->warnings, reader->text->utf8->name, rounded, "a number " DIGITS_ROUNDED);
}

int codeline_next(codeline_reader *reader, codeline *out, stk_error *err)
{
    int more = codeline_read(reader, out, err);
    codeline_doubt(reader, reader->rounded);
    return more;
}

void codeline_close(codeline_reader *reader)
{
    if (!reader)
        return;
    csv_close(reader->csv);
    text_close(reader->text);
    buf *buffers[] = {&reader->line, &reader->marks, &reader->second, &reader->row,
                      &reader->header};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buf_free(buffers[i]);
    free(reader);
}

const spelling *codeline_spelling(const codeline_reader *reader)
{
    return reader->symbols;
}

const char *codeline_header(const codeline_reader *reader)
{
    return reader->csv ? (const char *)reader->header.data : NULL;
}
