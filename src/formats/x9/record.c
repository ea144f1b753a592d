/* Field access. Records stay in their own encoding and only the fields asked for are translated. */
#include "formats/x9/record.h"

#include "base/ebcdic.h"
#include "base/number.h"
#include "base/utf8.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { LOCATOR_SIZE = 46, CREDIT_62_SIZE = 100, USER_RECORD_SIZE = 45, MAX_FIELD_LENGTH = 255 };

static const char *const framing_names[] = {
    [X9_BIG_ENDIAN] = "big-endian",
    [X9_LITTLE_ENDIAN] = "little-endian",
    [X9_RDW] = "rdw",
    [X9_LF] = "lf",
    [X9_CRLF] = "crlf",
    [X9_UNFRAMED] = "none",
};

const char *x9_encoding_name(x9_encoding encoding)
{
    return encoding == X9_EBCDIC ? "ebcdic" : "ascii";
}

const char *x9_framing_name(x9_framing framing)
{
    return framing_names[framing];
}

x9_encoding x9_encoding_named(const char *name)
{
    if (strcasecmp(name, "ebcdic") == 0)
        return X9_EBCDIC;
    return strcasecmp(name, "ascii") == 0 ? X9_ASCII : 0;
}

x9_framing x9_framing_named(const char *name)
{
    for (x9_framing framing = X9_BIG_ENDIAN; framing <= X9_UNFRAMED; framing++)
        if (strcasecmp(name, framing_names[framing]) == 0)
            return framing;
    return 0;
}

x9_form x9_form_choose(x9_form asked, x9_form input)
{
    x9_form form = {.encoding = asked.encoding ? asked.encoding : input.encoding,
                    .framing = asked.framing ? asked.framing : input.framing};
    if (form.framing == X9_LF || form.framing == X9_CRLF)
        form.newline = input.newline && form.encoding == input.encoding ? input.newline : '\n';
    return form;
}

x9_record x9_record_of_text(const char *text, size_t size)
{
    return (x9_record){.data = (const uint8_t *)text,
                       .size = (uint32_t)size,
                       .type = (uint8_t)((text[0] - '0') * 10 + text[1] - '0'),
                       .form = {.encoding = X9_ASCII, .framing = X9_UNFRAMED}};
}

void x9_get_bytes(const x9_record *record, size_t offset, size_t length, char *out)
{
    size_t present = offset < record->size ? record->size - offset : 0;
    if (present > length)
        present = length;
    if (record->form.encoding == X9_EBCDIC) {
        const uint8_t *to_latin1 = ebcdic_037()->to_latin1;
        for (size_t i = 0; i < present; i++)
            out[i] = (char)to_latin1[record->data[offset + i]];
    } else if (present > 0) {
        memcpy(out, record->data + offset, present);
    }
    if (present < length)
        memset(out + present, ' ', length - present);
}

size_t x9_get_text(const x9_record *record, x9_field field, char *out)
{
    size_t start = 0;
    size_t end = x9_field_length(field);
    x9_get_bytes(record, x9_field_offset(field), end, out);
    while (end > 0 && (out[end - 1] == ' ' || out[end - 1] == '\0'))
        end--;
    while (start < end && (out[start] == ' ' || out[start] == '\0'))
        start++;
    for (size_t i = start; i < end; i++)
        out[i - start] = (char)(out[i] ? out[i] : '*');
    out[end - start] = '\0';
    return end - start;
}

void x9_get_utf8(buf *out, const x9_record *record, size_t offset, size_t length)
{
    enum { DELETE = 0x7F, LAST_CONTROL = 0x9F };
    for (size_t i = 0; i < length; i++) {
        char latin1;
        x9_get_bytes(record, offset + i, 1, &latin1);
        uint8_t code = (uint8_t)latin1;
        if (code < ' ' || (code >= DELETE && code <= LAST_CONTROL))
            buf_printf(out, "\\x%02X", record->data[offset + i]);
        else
            utf8_put(out, code);
    }
}

char x9_get_char(const x9_record *record, x9_field field)
{
    char c = ' ';
    x9_get_bytes(record, x9_field_offset(field), 1, &c);
    return c;
}

/* Both encodings have the ten digits in a row, so this needs no translation. */
int64_t x9_number(const x9_record *record, x9_field field)
{
    bool ebcdic = record->form.encoding == X9_EBCDIC;
    unsigned blank = ebcdic ? EBCDIC_BLANK : ' ', zero = ebcdic ? X9_EBCDIC_ZERO : '0';
    size_t i = x9_field_offset(field);
    size_t end = size_min(i + x9_field_length(field), record->size);
    if (field == X9_NO_FIELD)
        return X9_ALL_BLANK;
    while (i < end && record->data[i] == blank)
        i++;
    if (i >= end)
        return X9_ALL_BLANK;
    uint64_t value = 0;
    for (; i < end && record->data[i] - zero <= 9; i++)
        value = value * 10 + (record->data[i] - zero);
    while (i < end && record->data[i] == blank)
        i++;
    return i == end && value <= INT64_MAX ? (int64_t)value : X9_NOT_A_NUMBER;
}

void x9_start_text(char *text, size_t size, x9_record_type type)
{
    memset(text, ' ', size);
    x9_put_number(text, X9_TYPE, type);
}

static void put(char *text, x9_field field, const char *value, bool right)
{
    size_t room = x9_field_length(field);
    size_t length = strnlen(value, room);
    if (field == X9_NO_FIELD)
        return;
    text += x9_field_offset(field);
    memset(text, ' ', room);
    memcpy(text + (right ? room - length : 0), value, length);
}

void x9_put_left(char *text, x9_field field, const char *value)
{
    put(text, field, value, false);
}

void x9_put_right(char *text, x9_field field, const char *value)
{
    put(text, field, value, true);
}

void x9_put_name(char *text, x9_field field, const char *name)
{
    /* U+00C0 to U+00FF, which UTF-8 writes as C3 80 to C3 BF. */
    static const char unaccented[] =
        "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYTsaaaaaaaceeeeiiiidnooooo/ouuuuyty";
    char plain[MAX_FIELD_LENGTH + 1];
    size_t length = 0;
    for (const uint8_t *p = (const uint8_t *)name; *p && length < x9_field_length(field); p++) {
        if (p[0] == 0xC3 && (p[1] & 0xC0) == 0x80)
            plain[length++] = unaccented[p[1] & 0x3F];
        else if ((*p & 0xC0) != 0x80)
            plain[length++] = (char)(*p >= ' ' && *p <= '~' ? *p : ' ');
    }
    plain[length] = '\0';
    x9_put_left(text, field, plain);
}

uint64_t x9_field_max(x9_field field)
{
    uint64_t limit = 1;
    for (size_t i = 0; i < x9_field_length(field); i++)
        limit *= 10;
    return limit - 1;
}

bool x9_date_valid(const char *text)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (strlen(text) != 8 || strspn(text, "0123456789") != 8)
        return false;
    long date = strtol(text, NULL, 10);
    long year = date / 10000, month = date / 100 % 100, day = date % 100;
    bool leap_day = month == 2 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return year >= 1900 && month >= 1 && month <= 12 && day >= 1 &&
           day <= days[month - 1] + leap_day;
}

/* Reads a length field, where blank means zero. `end` is where the field ends. */
static x9_measure read_length(const x9_record *record, x9_field field, size_t *length, size_t *end)
{
    *end = x9_field_offset(field) + x9_field_length(field);
    if (record->size < *end)
        return X9_TOO_SHORT;
    int64_t value = x9_number(record, field);
    *length = value > 0 ? (size_t)value : 0;
    return value == X9_NOT_A_NUMBER ? X9_BAD_LENGTH_FIELD : X9_MEASURED;
}

x9_measure x9_view_parts_of(const x9_record *record, x9_view_parts *parts)
{
    *parts = (x9_view_parts){0};
    x9_measure result =
        read_length(record, X9_DATA_KEY_LENGTH, &parts->key_length, &parts->image_offset);
    if (result != X9_MEASURED)
        return result;
    result = read_length(record, x9_field_moved(X9_DATA_SIGNATURE_LENGTH, parts->key_length),
                         &parts->signature_length, &parts->image_offset);
    if (result != X9_MEASURED)
        return result;
    parts->signature_offset = parts->image_offset;
    size_t moved = parts->key_length + parts->signature_length;
    return read_length(record, x9_field_moved(X9_DATA_IMAGE_LENGTH, moved), &parts->image_length,
                       &parts->image_offset);
}

static x9_measure measure_by(const x9_record *record, x9_field field, size_t fixed, size_t *size)
{
    size_t length = 0;
    x9_measure result = read_length(record, field, &length, size);
    if (result == X9_MEASURED)
        *size = x9_number(record, field) == X9_ALL_BLANK ? X9_RECORD_SIZE : fixed + length;
    return result;
}

x9_measure x9_proper_size(const x9_record *record, size_t *size)
{
    switch (record->type) {
    case X9_CHECK_ADDENDUM_B:
    case X9_RETURN_ADDENDUM_C:
        return measure_by(record, X9_LOCATOR_KEY_LENGTH, LOCATOR_SIZE, size);
    case X9_USER_RECORD:
        return measure_by(record, X9_USER_DATA_LENGTH, USER_RECORD_SIZE, size);
    case X9_VIEW_DATA: {
        x9_view_parts parts;
        x9_measure result = x9_view_parts_of(record, &parts);
        *size = parts.image_offset + parts.image_length;
        return result;
    }
    default:
        *size = record->type == X9_CREDIT_62 ? CREDIT_62_SIZE : X9_RECORD_SIZE;
        return X9_MEASURED;
    }
}

static bool holds_only(const char *text, x9_field field, const char *allowed)
{
    return strspn(text + x9_field_offset(field), allowed) >= x9_field_length(field);
}

/* Whether the record, from `text` on, reads as a plain type 61, which is laid out like a type 25.
 */
static bool fits_credit(const char *text)
{
    static const char digits[] = "0123456789";
    static const char micr[] = "0123456789 -*/";
    char documentation = text[x9_field_offset(X9_CHECK_DOCUMENTATION)];
    return holds_only(text, X9_CHECK_AUX_ON_US, micr) && holds_only(text, X9_CHECK_EPC, micr) &&
           holds_only(text, X9_CHECK_ROUTING, digits) && holds_only(text, X9_CHECK_ON_US, micr) &&
           holds_only(text, X9_CHECK_AMOUNT, digits) &&
           holds_only(text, X9_CHECK_SEQUENCE, "0123456789 ") &&
           (documentation == ' ' || isalpha((unsigned char)documentation));
}

x9_credit_layout x9_credit_layout_of(const x9_record *record)
{
    char text[X9_RECORD_SIZE + 1] = "";
    if (record->size > X9_RECORD_SIZE)
        return X9_CREDIT_UNKNOWN;
    x9_get_bytes(record, 0, X9_RECORD_SIZE, text);
    bool plain = fits_credit(text);
    bool with_usage = fits_credit(text + 1);
    if (plain != with_usage)
        return plain ? X9_CREDIT_PLAIN : X9_CREDIT_WITH_USAGE;

    /* The wrong layout gives a plausible amount, so a record that fits both needs more proof. */
    const char *routing = text + x9_field_offset(X9_CHECK_ROUTING);
    bool documented = text[x9_field_offset(X9_CHECK_DOCUMENTATION) + 1] != ' ';
    if (!plain || routing_valid(routing) == routing_valid(routing + 1))
        return X9_CREDIT_UNKNOWN;
    if (routing_valid(routing))
        return routing[-1] == ' ' && !documented ? X9_CREDIT_PLAIN : X9_CREDIT_UNKNOWN;
    return documented ? X9_CREDIT_WITH_USAGE : X9_CREDIT_UNKNOWN;
}

static x9_detail_fields like_a_check(size_t right)
{
    return (x9_detail_fields){.aux_on_us = x9_field_moved(X9_CHECK_AUX_ON_US, right),
                              .epc = x9_field_moved(X9_CHECK_EPC, right),
                              .routing = x9_field_moved(X9_CHECK_ROUTING, right),
                              .on_us = x9_field_moved(X9_CHECK_ON_US, right),
                              .amount = x9_field_moved(X9_CHECK_AMOUNT, right),
                              .sequence = x9_field_moved(X9_CHECK_SEQUENCE, right)};
}

x9_detail_fields x9_detail_fields_of(const x9_record *record)
{
    x9_detail_fields fields = like_a_check(0);
    switch (record->type) {
    case X9_CHECK_DETAIL:
        fields.addenda = X9_CHECK_ADDENDA;
        return fields;
    case X9_RETURN_DETAIL:
        return (x9_detail_fields){.epc = X9_RETURN_EPC,
                                  .routing = X9_RETURN_ROUTING,
                                  .on_us = X9_RETURN_ON_US,
                                  .amount = X9_RETURN_AMOUNT,
                                  .sequence = X9_RETURN_SEQUENCE,
                                  .addenda = X9_RETURN_ADDENDA};
    case X9_CREDIT_62:
        fields.amount = X9_CREDIT_AMOUNT;
        fields.sequence = X9_CREDIT_SEQUENCE;
        return fields;
    default: {
        x9_credit_layout layout = x9_credit_layout_of(record);
        if (layout == X9_CREDIT_UNKNOWN)
            return (x9_detail_fields){0};
        return like_a_check(layout == X9_CREDIT_WITH_USAGE);
    }
    }
}
