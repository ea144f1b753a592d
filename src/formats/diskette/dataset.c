/* Reading a data set's records, and turning records into text and back. */
#include "formats/diskette/dataset.h"

#include "base/text.h"
#include "base/utf8.h"

enum { INPUT_MAX = 64 << 20, RECORDS_MAX = 1 << 19, TAB_WIDTH = 8 };

void diskette_records_free(diskette_records *records)
{
    buf_free(&records->data);
    buf_free(&records->unreadable);
    *records = (diskette_records){0};
}

/* Pads what there is of the record with `fill`. */
static void add_record(diskette_records *records, const uint8_t *data, size_t size, int fill)
{
    size_t kept = size_min(size, records->length);
    buf_append(&records->data, data, kept);
    buf_fill(&records->data, fill, records->length - kept);
    buf_putc(&records->unreadable, data == NULL);
    records->count++;
}

/* ---- From sectors ---- */

/* Where ERRORSET keeps a moved record; cylinder 0 if nothing says. */
static diskette_address moved_to(const diskette *disk, const diskette_index *index,
                                 diskette_address from)
{
    const diskette_label *errorset = diskette_label_find(index, "ERRORSET");
    diskette_address at = errorset ? errorset->boe : (diskette_address){0};
    for (size_t i = 0; errorset && i < index->moved_count; i++, at = diskette_next(disk, at))
        if (diskette_address_number(index->moved[i]) == diskette_address_number(from))
            return at;
    return (diskette_address){0};
}

static bool is_listed_as_moved(const diskette_index *index, diskette_address address)
{
    for (size_t i = 0; i < index->moved_count; i++)
        if (diskette_address_number(index->moved[i]) == diskette_address_number(address))
            return true;
    return false;
}

static bool is_control(diskette_sector sector, uint8_t kind)
{
    return sector.deleted &&
           (sector.data[0] == kind || sector.data[0] == ebcdic_037()->to_latin1[kind]);
}

static void read_record(diskette_records *out, const diskette *disk, const diskette_index *index,
                        const diskette_label *label, diskette_address at, const warner *to)
{
    diskette_sector sector = diskette_read(disk, at);
    const char *problem = NULL;
    /* The directory decides, since a bad spot may not even hold its mark, and a raw image has none.
     */
    if (is_listed_as_moved(index, at) && !is_control(sector, CONTROL_DELETED)) {
        diskette_address spare = moved_to(disk, index, at);
        at = spare.cylinder ? spare : at;
        sector = spare.cylinder ? diskette_read(disk, spare) : (diskette_sector){0};
        problem = spare.cylinder ? NULL : "was moved, but there is no ERRORSET";
        out->relocated++;
    }
    if (is_control(sector, CONTROL_BAD_SPOT)) {
        out->relocated++;
        return;
    }
    if (is_control(sector, CONTROL_MOVED))
        warn_at_line(to, diskette_name(disk), 0,
                     "%s: sector %05d is marked as moved, but ERMAP does not list it; left out",
                     label->name, diskette_address_number(at));
    if (sector.deleted) {
        out->deleted++;
        return;
    }
    add_record(out, sector.data, sector.size, 0);
    if (sector.fault != DISKETTE_SOUND)
        problem = diskette_fault_text(sector.fault);
    else if (!problem && sector.size < out->length)
        problem = "is shorter than a record";
    if (problem) {
        out->damaged++;
        warn_at_record(to, diskette_name(disk), out->count, -1, "%s: sector %05d %s", label->name,
                       diskette_address_number(at), problem);
    }
}

void diskette_records_read(diskette_records *out, const diskette *disk, const diskette_index *index,
                           const diskette_label *label, const warner *to)
{
    *out = (diskette_records){.length = label->record_length};
    for (diskette_address at = label->boe; diskette_address_number(at) < label->end;
         at = diskette_next(disk, at))
        read_record(out, disk, index, label, at, to);
}

/* A block starts on a sector and may fill several. Spanned records run on into the next block. */
void diskette_records_deblock(diskette_records *records, const diskette_label *label)
{
    int block = label_number(label->text, HDR1_BLOCK_LENGTH, 5);
    int length = label_number(label->text, HDR1_RECORD_LENGTH, 4);
    int unused = label_number(label->text, HDR1_UNUSED_BYTES, 5);
    char blocking = label->text[HDR1_BLOCKING], exchange = label->text[HDR1_EXCHANGE];
    if (block < 1 || (exchange == ' ' && blocking != 'B' && blocking != 'R'))
        return;
    if (length < 1 || (length > block && blocking != 'R'))
        length = block;

    size_t sectors = ((size_t)block + records->length - 1) / records->length;
    size_t used = (size_t)(blocking == 'R' ? block : block - block % length);
    buf bytes = {0}, lost = {0};
    for (size_t first = 0; first < records->count; first += sectors) {
        size_t size = size_min(used, (records->count - first) * records->length);
        if (first + sectors >= records->count && unused > 0 && unused < block)
            size = size_min(size, (size_t)(block - unused));
        buf_append(&bytes, records->data.data + first * records->length, size);
        for (size_t i = 0; i < size; i++)
            buf_putc(&lost, records->unreadable.data[first + i / records->length]);
    }
    records->data.len = records->unreadable.len = records->count = 0;
    records->length = (size_t)length;
    for (size_t at = 0; at < bytes.len; at += records->length) {
        size_t size = size_min(records->length, bytes.len - at);
        bool unreadable = !memchr(buf_str(&lost) + at, 0, size);
        add_record(records, unreadable ? NULL : bytes.data + at, unreadable ? 0 : size, 0);
    }
    buf_free(&bytes);
    buf_free(&lost);
}

/* ---- To text ---- */

size_t diskette_record_line(buf *out, const uint8_t *data, size_t length, const codepage *page)
{
    size_t controls = 0;
    while (length && (data[length - 1] == 0 || data[length - 1] == (page ? EBCDIC_BLANK : ' ')))
        length--;
    for (size_t i = 0; i < length; i++) {
        uint32_t character = page ? page->to_unicode[data[i]] : data[i];
        bool control = character < ' ' || (character >= 0x7F && character < 0xA0);
        utf8_put(out, control ? UTF8_REPLACEMENT : character);
        controls += control;
    }
    buf_putc(out, '\n');
    return controls;
}

size_t diskette_records_lines(buf *out, const diskette_records *records, const codepage *page)
{
    size_t controls = 0;
    for (size_t i = 0; i < records->count; i++) {
        if (records->unreadable.data[i])
            utf8_put(out, UTF8_REPLACEMENT);
        controls += diskette_record_line(out, records->data.data + i * records->length,
                                         records->length, page);
    }
    return controls;
}

/* ---- From files ---- */

/* Tabs become the blanks that they stood for, since records go by columns. */
static int encode_line(buf *out, const text_reader *text, const char *name, diskette_text_form form,
                       stk_error *err)
{
    int blank = form.page ? EBCDIC_BLANK : ' ';
    size_t start = out->len, limit = form.length ? form.length : form.most;
    for (const char *at = text->line, *end = at + text->len; at < end;) {
        uint32_t character = utf8_next(&at, end);
        int byte = form.page           ? ebcdic_from_unicode(form.page, character)
                   : character <= 0x7F ? (int)character
                                       : -1;
        if (byte < 0)
            return error_at_line(err, name, text->number, out->len - start + 1,
                                 "found U+%04X, expected a character that %s has", character,
                                 form.page ? "the EBCDIC code page" : "ASCII");
        if (character == '\t')
            buf_fill(out, blank, TAB_WIDTH - (out->len - start) % TAB_WIDTH);
        else
            buf_putc(out, byte);
    }
    while (out->len > start && out->data[out->len - 1] == blank)
        out->len--;
    if (out->len - start > limit)
        return error_at_line(err, name, text->number, 0,
                             "found %zu characters, expected a record of at most %zu",
                             out->len - start, limit);
    return 0;
}

/* Padding makes short lines large, so the records are measured and not the text. */
static int check_size(size_t count, size_t length, const char *name, stk_error *err)
{
    if (count > RECORDS_MAX)
        return error_in_file(err, name, "passes the limit of %d lines", RECORDS_MAX);
    if (count * length > INPUT_MAX)
        return error_in_file(err, name, "passes the limit of %d MiB, as records of %zu bytes",
                             INPUT_MAX >> 20, length);
    return 0;
}

static int read_lines(diskette_records *out, text_reader *text, const char *name,
                      diskette_text_form form, stk_error *err)
{
    buf bytes = {0};
    LIST(size_t) lengths = {0};
    int status;
    out->length = form.length ? form.length : form.least;
    while ((status = text_next(text, err)) > 0) {
        size_t start = bytes.len;
        if ((status = encode_line(&bytes, text, name, form, err)) < 0)
            break;
        LIST_PUSH(lengths, bytes.len - start);
        out->length = size_max(out->length, bytes.len - start);
        if ((status = check_size(lengths.count, out->length, name, err)) < 0)
            break;
    }
    const uint8_t *line = (const uint8_t *)buf_str(&bytes);
    for (size_t i = 0; status == 0 && i < lengths.count; line += lengths.at[i++])
        add_record(out, line, lengths.at[i], form.page ? EBCDIC_BLANK : ' ');
    buf_free(&bytes);
    free(lengths.at);
    return status;
}

int diskette_records_from_text(diskette_records *out, source *in, diskette_text_form form,
                               stk_error *err)
{
    text_reader *text;
    *out = (diskette_records){0};
    TRY(text_open(&text, in, err));
    int status = read_lines(out, text, in->name, form, err);
    text_close(text);
    return status;
}

int diskette_records_from_bytes(diskette_records *out, source *in, size_t length, stk_error *err)
{
    *out = (diskette_records){.length = length};
    TRY(source_fill_all(in, INPUT_MAX, err));
    if (in->len % length)
        return error_in_file(err, in->name,
                             "found %zu bytes, expected a whole number of %zu-byte records; "
                             "--length sets their size",
                             in->len, length);
    for (size_t at = 0; at < in->len; at += length)
        add_record(out, in->data + at, length, 0);
    return 0;
}
