/* Writes statements as source: their layout, and the operands of instructions and the IREC. */
#include "base/ebcdic.h"
#include "sci/disassembler.h"
#include "sci/irec_keywords.h"

enum { LAST_COLUMN = 70 }; /* which leaves room for a bracket and a comma */

/* ---- Layout ---- */

static size_t column_of(const buf *out)
{
    size_t column = 0;

    while (column < out->len && out->data[out->len - 1 - column] != '\n')
        column++;
    return column;
}

void disasm_tab(buf *out, size_t column)
{
    size_t at = column_of(out);
    buf_fill(out, ' ', at < column ? column - at : 1);
}

void disasm_start(buf *out, const char *operation)
{
    disasm_tab(out, OPERATION_COLUMN);
    buf_puts(out, operation);
    disasm_tab(out, OPERAND_COLUMN);
}

void disasm_operand(buf *out, const char *format, ...)
{
    buf operand = {0};
    va_list args;

    va_start(args, format);
    buf_vprintf(&operand, format, args);
    va_end(args);
    if (out->data[out->len - 1] != ' ') {
        buf_putc(out, ',');
        if (column_of(out) + operand.len >= LAST_COLUMN) {
            buf_putc(out, '\n');
            disasm_tab(out, OPERAND_COLUMN);
        }
    }
    buf_append(out, operand.data, operand.len);
    buf_free(&operand);
}

void disasm_digits(buf *out, const char *prefix, const uint8_t *bytes, size_t size)
{
    buf digits = {0};

    buf_hex(&digits, bytes, size);
    if (strpbrk(buf_str(&digits), "ABCDEF"))
        disasm_operand(out, "%sX'%s'", prefix, buf_str(&digits));
    else
        disasm_operand(out, "%s%s", prefix, buf_str(&digits));
    buf_free(&digits);
}

void disasm_end(buf *out)
{
    while (out->len && out->data[out->len - 1] == ' ')
        out->len--;
    buf_putc(out, '\n');
}

/* ---- Instructions ---- */

static void write_match_fields(buf *out, const struct sci_instruction *instruction)
{
    uint32_t mask = instruction->is_long ? instruction->value : instruction->value << 8;
    const char *comma = "";

    for (unsigned field = 1; field <= SCI_FIELDS; field++) {
        if (mask >> (SCI_FIELDS - field) & 1) {
            buf_printf(out, "%s%u", comma, field);
            comma = ",";
        }
    }
}

static void write_immediate(buf *out, const struct sci_instruction *instruction)
{
    enum sci_form form = sci_opcodes[instruction->mnemonic].form;

    if (form == SCI_FORM_COUNTER || form == SCI_FORM_FEATURE)
        buf_printf(out, "%u", instruction->value);
    else
        buf_printf(out, "X'%0*X'", form == SCI_FORM_IMMEDIATE ? instruction->l : 2,
                   instruction->value);
}

void sci_write_instruction(buf *out, const struct sci_instruction *instruction, const char *label)
{
    const struct sci_opcode *opcode = &sci_opcodes[instruction->mnemonic];

    if (opcode->form == SCI_FORM_NONE) {
        buf_puts(out, opcode->mnemonic);
        return;
    }
    buf_printf(out, "%-5s ", opcode->mnemonic);
    if (opcode->form == SCI_FORM_MATCH) {
        write_match_fields(out, instruction);
        return;
    }
    for (const char *letter = sci_operand_syntax(opcode->form); *letter; letter++) {
        if (*letter == 'd' || *letter == 'l')
            buf_printf(out, "%u", *letter == 'd' ? instruction->d : instruction->l);
        else if (strchr("fhcmr", *letter))
            buf_printf(out, "%u", instruction->n);
        else if (*letter == 'a' && label)
            buf_puts(out, label);
        else if (*letter == 'a')
            buf_printf(out, "X'%04X'", instruction->value);
        else if (*letter == 's')
            buf_printf(out, "%u", instruction->value);
        else if (*letter == 'p')
            buf_printf(out, "%02X", instruction->value);
        else if (*letter == 'i')
            write_immediate(out, instruction);
        else
            buf_putc(out, *letter);
    }
}

/* ---- The IREC ---- */

static uint32_t number_in(const uint8_t *irec, const struct irec_keyword *keyword)
{
    uint32_t number = 0;

    for (size_t i = 0; i < irec_keyword_size(keyword, irec); i++)
        number = number << 8 | irec[keyword->offset + i];
    return (number & keyword->mask) >> __builtin_ctz(keyword->mask);
}

static void write_set(buf *list, const struct irec_keyword *keyword, uint8_t byte)
{
    for (unsigned bit = 0; bit < 8; bit++) {
        if (keyword->names[bit] && byte & 0x80 >> bit)
            buf_printf(list, ",%s", keyword->names[bit]);
    }
    if (list->len == 0)
        buf_puts(list, ",NONE");
}

static void write_pockets(buf *list, const struct irec_keyword *keyword, const uint8_t *irec)
{
    for (unsigned i = 0; i < SCI_POCKETS; i++) {
        if (irec_pocket_bits(irec, i) & keyword->mask)
            buf_printf(list, ",%02X", sci_pocket_code(i));
    }
}

static void write_field(buf *list, const struct irec_keyword *keyword, const uint8_t *irec)
{
    const uint8_t *place = irec + keyword->offset;
    bool is_read = keyword->mask < SCI_LAST_3890_FIELD;
    bool is_user = keyword->mask > SCI_LAST_3890_FIELD;
    unsigned flags = is_user ? (place[0] & IREC_USER_FIELD_MATCH ? IREC_FIELD_MATCH : 0) : place[0];
    unsigned threshold = is_user ? place[0] & IREC_USER_FIELD_THRESHOLD : place[1] >> 4;
    unsigned digits =
        is_user ? 0 : (unsigned)size_min(place[0] & IREC_FIELD_DIGITS, 2 * IREC_FIELD_BYTES);
    unsigned bytes = is_read   ? place[1] & IREC_FIELD_BYTES
                     : is_user ? place[1]
                               : irec[IREC_FIELD8_BYTES];

    if (is_read || digits)
        buf_printf(list, ",%u", digits);
    if (bytes != (digits + 1) / 2)
        buf_printf(list, ",BYTES=%u", bytes);
    if (flags & IREC_FIELD_FIXED)
        buf_puts(list, ",FIXED");
    if (flags & IREC_FIELD_DASHES)
        buf_puts(list, ",DASH");
    if (flags & IREC_FIELD_MATCH)
        buf_puts(list, ",MATCH");
    if (threshold)
        buf_printf(list, ",ERRORS=%u", threshold);
}

/* Naming any of fields 1-7 clears the rest, so an empty one need not be named, bar the first. */
static bool needs_field(const struct irec_keyword *keyword, const uint8_t *irec,
                        const uint8_t *usual)
{
    if (keyword->mask >= SCI_LAST_3890_FIELD)
        return true;
    return memcmp(irec + IREC_FIELDS, usual + IREC_FIELDS, IREC_FIELD8_BYTES - IREC_FIELDS) != 0 &&
           (keyword->mask == 1 || irec[keyword->offset] || irec[keyword->offset + 1]);
}

/* Text that would not come back the same is left for a patch. */
static void write_text(buf *out, const struct irec_keyword *keyword, const uint8_t *irec)
{
    char text[IREC_TEXT_SIZE];
    int len = IREC_TEXT_SIZE;

    memcpy(text, irec + keyword->offset, sizeof text);
    if (!(irec[IREC_TEXT_FORMAT] & IREC_TEXT_FORMAT_ASCII))
        ebcdic_translate(text, text, sizeof text, ebcdic_037()->to_latin1);
    for (size_t i = 0; i < sizeof text; i++) {
        if (text[i] < ' ' || text[i] > '~' || text[i] == '\'' || text[i] == '&')
            return;
    }
    while (len > 0 && text[len - 1] == ' ')
        len--;
    if (len > 0)
        disasm_operand(out, "%s='%.*s'", keyword->name, len, text);
}

static void write_keyword(buf *out, const struct irec_keyword *keyword, const uint8_t *irec,
                          const uint8_t *usual)
{
    static const uint8_t zeros[IREC_FEATURE_SIZE];
    buf list = {0}; /* each item after a comma */
    const uint8_t *place = irec + keyword->offset;
    char prefix[32];

    switch (keyword->kind) {
    case IREC_KIND_FLAG:
        if (number_in(irec, keyword))
            disasm_operand(out, "%s=Y", keyword->name);
        break;
    case IREC_KIND_NUMBER:
        if (number_in(irec, keyword))
            disasm_operand(out, "%s=%u", keyword->name, number_in(irec, keyword));
        break;
    case IREC_KIND_SET:
        if (number_in(irec, keyword) != number_in(usual, keyword))
            write_set(&list, keyword, *place);
        break;
    case IREC_KIND_DIGITS:
        stpcpy(stpcpy(prefix, keyword->name), "=");
        if (memcmp(place, zeros, irec_keyword_size(keyword, irec)) != 0)
            disasm_digits(out, prefix, place, irec_keyword_size(keyword, irec));
        break;
    case IREC_KIND_TEXT:
        write_text(out, keyword, irec);
        break;
    case IREC_KIND_POCKETS:
        write_pockets(&list, keyword, irec);
        break;
    case IREC_KIND_FIELD:
        if (needs_field(keyword, irec, usual))
            write_field(&list, keyword, irec);
    }
    if (list.len)
        disasm_operand(out, "%s=(%s)", keyword->name, buf_str(&list) + 1);
    buf_free(&list);
}

void disasm_irec(buf *out, const uint8_t *irec)
{
    uint8_t usual[IREC_SIZE];

    sci_default_irec(usual);
    disasm_start(out, "IREC");
    for (size_t i = 0; i < irec_keyword_count; i++)
        write_keyword(out, &irec_keywords[i], irec, usual);
    disasm_end(out);
}
