/* Splits decoded text into lines. UTF-8 is read where it lies; the rest passes through a decoder.
 */
#include "base/text.h"

#include "base/number.h"
#include "base/text_decoder.h"
#include "base/utf8.h"

enum { CTRL_Z = 0x1A };

static const char BOM[] = "\xEF\xBB\xBF";

static int refuse_binary(const source *in, stk_error *err)
{
    static const struct {
        const char *magic, *what;
    } kinds[] = {
        {"PK\3\4", "a zip archive or a workbook; unpack it, or save it as CSV"},
        {"\xD0\xCF\x11\xE0", "an Excel or Word file; save it as CSV or text"},
        {"\x1F\x8B", "a gzip file; unpack it first"},
        {"%PDF", "a PDF"},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        size_t len = strlen(kinds[i].magic);
        if (in->len >= len && memcmp(in->data, kinds[i].magic, len) == 0)
            return error_in_file(err, in->name, "expected text, found %s", kinds[i].what);
    }
    return error_in_file(err, in->name, "expected text, found binary data");
}

int text_open(text_reader **out, source *in, stk_error *err)
{
    *out = NULL;
    TRY(source_fill(in, TEXT_SNIFF, err));
    text_encoding encoding = text_detect(in->data, in->len);
    if (encoding == TEXT_BINARY)
        return refuse_binary(in, err);
    text_reader *reader = MEM_NEW(text_reader);
    reader->encoding = encoding;
    reader->line = "";
    reader->utf8 = in;
    if (encoding != TEXT_UTF8 || text_is_cards(in)) {
        reader->decoder = text_decoder_new(in, encoding);
        reader->utf8 = source_from_reader(in->name, text_decoder_read, reader->decoder);
    }
    *out = reader;
    return 0;
}

void text_close(text_reader *reader)
{
    if (!reader)
        return;
    if (reader->decoder) {
        source_close(reader->utf8);
        text_decoder_free(reader->decoder);
    }
    buf_free(&reader->copy);
    free(reader);
}

/* Finds the length of the next line, with the bytes after it in the window if there are any. */
static int measure_line(text_reader *reader, size_t *len, stk_error *err)
{
    source *in = reader->utf8;
    for (size_t at = 0;;) {
        while (at < in->len && in->data[at] != '\n' && in->data[at] != '\r')
            at++;
        *len = at;
        if (at > TEXT_LINE_MAX) {
            error_at_line(err, in->name, reader->number + 1, 0,
                          "the line is over the limit of %s bytes", count_text(TEXT_LINE_MAX).s);
            return error_as(err, STK_ELIMIT);
        }
        if (in->ended || (at < in->len && (in->data[at] == '\n' || at + 2 < in->len)))
            return 0;
        TRY(source_fill(in, in->len + 1, err));
    }
}

/* CR CR LF is what a second conversion to CR LF leaves. */
static size_t ending_length(const uint8_t *p, size_t left)
{
    if (left >= 3 && memcmp(p, "\r\r\n", 3) == 0)
        return 3;
    return left >= 2 && memcmp(p, "\r\n", 2) == 0 ? 2 : size_min(left, 1);
}

int text_next(text_reader *reader, stk_error *err)
{
    source *in = reader->utf8;
    size_t len;
    TRY(measure_line(reader, &len, err));
    const char *line = (const char *)in->data;
    size_t ending = ending_length(in->data + len, in->len - len);
    source_skip(in, len + ending);

    /* Files that were joined have a mark at the head of each. */
    while (len >= 3 && memcmp(line, BOM, 3) == 0)
        line += 3, len -= 3;
    while (len && line[len - 1] == CTRL_Z && (!ending || line[0] == CTRL_Z))
        len--;
    while (len && !ending && line[len - 1] == '\0')
        len--;
    if (!len && !ending)
        return 0;

    reader->number++;
    const char *zero = memchr(line, '\0', len);
    if (zero)
        return error_at_line(err, in->name, reader->number, (uint64_t)(zero - line) + 1,
                             "found a zero byte, expected text");
    reader->copy.len = 0;
    if (utf8_valid(line, len))
        buf_append(&reader->copy, line, len);
    else
        text_from_windows(&reader->copy, line, len);
    reader->line = buf_str(&reader->copy);
    reader->len = reader->copy.len;
    return 1;
}

int text_decode(buf *out, const char *name, const void *data, size_t len, stk_error *err)
{
    source *in = source_from_memory(name, data, len);
    text_reader *reader;
    int status = text_open(&reader, in, err);
    while (reader && (status = text_next(reader, err)) > 0) {
        buf_append(out, reader->line, reader->len);
        buf_putc(out, '\n');
    }
    text_close(reader);
    source_close(in);
    return status;
}

void text_soften_spaces(buf *text)
{
    size_t kept = 0;
    for (size_t i = 0; i < text->len; i++) {
        bool is_hard = text->data[i] == 0xC2 && i + 1 < text->len && text->data[i + 1] == 0xA0;
        text->data[kept++] = is_hard ? ' ' : text->data[i];
        i += is_hard;
    }
    text->len = kept;
}

static bool is_blank(uint32_t c)
{
    return c == ' ' || (c >= '\t' && c <= '\r') || c == 0xA0 || (c >= 0x2000 && c <= 0x200F) ||
           c == 0x202F || c == 0x2060 || c == 0x3000 || c == 0xFEFF;
}

static bool is_visible_ascii(char c)
{
    return c > ' ' && c <= '~';
}

char *text_trim(char *text)
{
    char *first = NULL, *last = text;
    const char *end = text + strlen(text);
    if (is_visible_ascii(*text) && is_visible_ascii(end[-1]))
        return text;
    for (const char *p = text; p < end;) {
        char *start = text + (p - text);
        if (!is_blank(utf8_next(&p, end))) {
            first = first ? first : start;
            last = text + (p - text);
        }
    }
    *last = '\0';
    return first ? first : last;
}
