/* One X9 record: the forms it is stored in, and how its fields are read and written. */
#ifndef FORMATS_X9_RECORD_H
#define FORMATS_X9_RECORD_H

#include <stdbool.h>

#include "base/buf.h"
#include "formats/x9/fields.h"

typedef enum { X9_ASCII = 1, X9_EBCDIC } x9_encoding;

typedef enum {
    X9_BIG_ENDIAN = 1, /* a 4-byte length before each record: the exchange form */
    X9_LITTLE_ENDIAN,
    X9_RDW, /* a mainframe's record descriptor word before each record */
    X9_LF,
    X9_CRLF,
    X9_UNFRAMED,
} x9_framing;

/* Where a form is asked for, a member left zero means "as the input has it". */
typedef struct x9_form {
    uint8_t encoding;
    uint8_t framing;
    uint8_t newline; /* ends a line: X'0A' or X'0D', or in EBCDIC also X'25' or X'15' */
} x9_form;

const char *x9_encoding_name(x9_encoding encoding);
const char *x9_framing_name(x9_framing framing);

/* These return 0 for a name that is not known. */
x9_encoding x9_encoding_named(const char *name);
x9_framing x9_framing_named(const char *name);

/* `asked`, with what it leaves open taken from `input`. */
x9_form x9_form_choose(x9_form asked, x9_form input);

static inline bool x9_form_equal(x9_form a, x9_form b)
{
    return a.encoding == b.encoding && a.framing == b.framing && a.newline == b.newline;
}

enum {
    X9_EBCDIC_ZERO = 0xF0,
    X9_RECORD_SIZE = 80,
    X9_VIEW_DATA_SIZE = 117, /* a type 52 with no key, signature or image */
    X9_MAX_IMAGE_SIZE = 9999999,
    X9_MAX_RECORD_SIZE = X9_VIEW_DATA_SIZE + 9999 + 99999 + X9_MAX_IMAGE_SIZE,
};

/* The collection types of a cash letter or bundle. */
enum {
    X9_FORWARD_PRESENTMENT = 1,
    X9_LAST_FORWARD_COLLECTION = 2,
    X9_RETURN_COLLECTION = 3,
    X9_LAST_RETURN_COLLECTION = 6,
    X9_MIXED_COLLECTION = 99,
};

/* A record as it lies in its file, with `lead` bytes of framing before `data` and `trail` after. */
typedef struct x9_record {
    const uint8_t *data;
    uint32_t size;
    uint16_t trail;
    uint8_t lead;
    uint8_t type;
    x9_form form;
} x9_record;

static inline size_t x9_record_span(const x9_record *record)
{
    return (size_t)record->lead + record->size + record->trail;
}

/* Points records that lie end to end at another copy of their bytes. */
static inline void x9_records_point(x9_record *records, size_t count, const uint8_t *bytes)
{
    for (size_t i = 0; i < count; i++) {
        records[i].data = bytes + records[i].lead;
        bytes += x9_record_span(&records[i]);
    }
}

/* A record over ASCII text that has its type in the first two characters. */
x9_record x9_record_of_text(const char *text, size_t size);

/* Reading fields. A record that is too short for a field reads as if padded with blanks. */

/* Translates `length` bytes to ASCII (Latin-1), without a terminator. */
void x9_get_bytes(const x9_record *record, size_t offset, size_t length, char *out);

/* The field without the blanks round it; `out` holds its length and a terminator. */
size_t x9_get_text(const x9_record *record, x9_field field, char *out);

/* Appends the same bytes as UTF-8, with control characters as \xHH. */
void x9_get_utf8(buf *out, const x9_record *record, size_t offset, size_t length);

char x9_get_char(const x9_record *record, x9_field field);

enum { X9_ALL_BLANK = -1, X9_NOT_A_NUMBER = -2 };

/* The field's value however it is justified, X9_ALL_BLANK or X9_NOT_A_NUMBER. */
int64_t x9_number(const x9_record *record, x9_field field);

/* Writing fields, into the ASCII text of a record. What does not fit is cut off. */

void x9_start_text(char *text, size_t size, x9_record_type type);
void x9_put_left(char *text, x9_field field, const char *value);
void x9_put_right(char *text, x9_field field, const char *value);

/* Inline, since headers are planned for every item that is written. */
static inline void x9_put_number(char *text, x9_field field, uint64_t value)
{
    for (size_t i = x9_field_length(field); i > 0; i--, value /= 10)
        text[x9_field_offset(field) + i - 1] = (char)('0' + value % 10);
}

static inline void x9_copy_field(char *text, x9_field to, const char *other, x9_field from)
{
    memcpy(text + x9_field_offset(to), other + x9_field_offset(from), x9_field_length(to));
}

/* A name in UTF-8, with accents dropped and what X9 has no character for as a blank. */
void x9_put_name(char *text, x9_field field, const char *name);

uint64_t x9_field_max(x9_field field);

/* Whether the text is a day of the calendar as YYYYMMDD. */
bool x9_date_valid(const char *text);

/* Records of variable length. */

typedef enum {
    X9_MEASURED,
    X9_TOO_SHORT, /* the record ends before a length field */
    X9_BAD_LENGTH_FIELD,
} x9_measure;

typedef struct x9_view_parts {
    size_t key_length;
    size_t signature_offset, signature_length;
    size_t image_offset, image_length;
} x9_view_parts;

/* What the length fields of a type 52 claim. The record itself may be shorter. */
x9_measure x9_view_parts_of(const x9_record *record, x9_view_parts *parts);

/* The size that the record's type and its own length fields call for. With X9_TOO_SHORT, the size
 * that it takes to learn more. */
x9_measure x9_proper_size(const x9_record *record, size_t *size);

/* No standard defines type 61. Two layouts are known, one a position to the right of the other. */
typedef enum { X9_CREDIT_UNKNOWN, X9_CREDIT_PLAIN, X9_CREDIT_WITH_USAGE } x9_credit_layout;

x9_credit_layout x9_credit_layout_of(const x9_record *record);

/* Where a type 25, 31, 61 or 62 keeps its code line. All X9_NO_FIELD for an unknown type 61. */
typedef struct x9_detail_fields {
    x9_field aux_on_us, epc, routing, on_us, amount, sequence, addenda;
} x9_detail_fields;

x9_detail_fields x9_detail_fields_of(const x9_record *record);

static inline bool x9_is_credit(unsigned type)
{
    return type == X9_CREDIT_61 || type == X9_CREDIT_62;
}

static inline bool x9_is_detail(unsigned type)
{
    return type == X9_CHECK_DETAIL || type == X9_RETURN_DETAIL || x9_is_credit(type);
}

static inline bool x9_is_addendum(unsigned type)
{
    return (type >= X9_CHECK_ADDENDUM_A && type <= X9_CHECK_ADDENDUM_C) ||
           (type >= X9_RETURN_ADDENDUM_A && type <= X9_RETURN_ADDENDUM_D);
}

static inline bool x9_is_structure(unsigned type)
{
    return type == X9_FILE_HEADER || type == X9_LETTER_HEADER || type == X9_BUNDLE_HEADER ||
           type == X9_BUNDLE_CONTROL || type == X9_BOX_SUMMARY || type == X9_ROUTING_SUMMARY ||
           type == X9_LETTER_CONTROL || type == X9_FILE_CONTROL;
}

/* Whatever follows a detail record travels with it, known or not, up to one of these. */
static inline bool x9_ends_item(unsigned type)
{
    return x9_is_detail(type) || x9_is_structure(type) || type == X9_ACCOUNT_TOTALS ||
           type == X9_NON_HIT_TOTALS;
}

static inline bool x9_is_view(unsigned type)
{
    return type == X9_VIEW_DETAIL || type == X9_VIEW_DATA || type == X9_VIEW_ANALYSIS;
}

#endif
