/* The IREC macro. It starts from the default IREC, and checks only that each value fits its bits:
 * whether the whole makes sense is for the sorter to say, with the machine's own error codes. */
#include <ctype.h>

#include "base/ebcdic.h"
#include "sci/assembler.h"
#include "sci/irec_keywords.h"

enum {
    READ_FIELDS = 7,
    MAX_READ_DIGITS = 2 * IREC_FIELD_BYTES,
    MAX_THRESHOLD = 15,
};

struct setting {
    struct assembler *as;
    const struct irec_keyword *keyword;
    struct span value;
    uint8_t *irec;
};

/* Replaces the bits of `mask` in the `size` bytes at the keyword's offset. */
static void put_bits(const struct setting *setting, size_t size, uint64_t mask, uint64_t bits)
{
    uint8_t *bytes = setting->irec + setting->keyword->offset;

    for (size_t i = size; i-- > 0; mask >>= 8, bits >>= 8)
        bytes[i] = (uint8_t)((bytes[i] & ~mask) | (bits & mask));
}

/* A, (A,B), () or NONE. */
static struct span list_of(struct span value)
{
    asm_unwrap(&value);
    return value.len == 0 || asm_is(value, "NONE") ? (struct span){0} : value;
}

static void set_flag(const struct setting *setting)
{
    struct span value = setting->value;
    bool is_on = asm_is(value, "Y") || asm_is(value, "YES");

    if (!is_on && !asm_is(value, "N") && !asm_is(value, "NO"))
        asm_expected(setting->as, value, ASM_BAD_KEYWORD, "Y or N");
    put_bits(setting, 1, setting->keyword->mask, is_on ? UINT8_MAX : 0);
}

static unsigned named_bit(const struct setting *setting, struct span name)
{
    const char *const *names = setting->keyword->names;
    buf choices = {0};

    for (unsigned bit = 0; bit < 8; bit++) {
        if (names[bit] && asm_is(name, names[bit]))
            return 0x80U >> bit;
    }
    for (unsigned bit = 0; bit < 8; bit++) {
        if (names[bit])
            buf_printf(&choices, "%s, ", names[bit]);
    }
    asm_expected(setting->as, name, ASM_BAD_KEYWORD, "%sor NONE", buf_str(&choices));
    buf_free(&choices);
    return 0;
}

static void set_named_bits(const struct setting *setting)
{
    struct span list = list_of(setting->value), name;
    unsigned bits = 0;

    while (asm_next(&name, &list))
        bits |= named_bit(setting, name);
    put_bits(setting, 1, setting->keyword->mask, bits);
}

static void set_number(const struct setting *setting)
{
    uint32_t mask = setting->keyword->mask;
    int shift = __builtin_ctz(mask);
    uint32_t number =
        asm_number(setting->as, setting->value, 0, mask >> shift, ASM_RANGE, "a value");

    put_bits(setting, irec_keyword_size(setting->keyword, setting->irec), mask, number << shift);
}

static void set_digits(const struct setting *setting)
{
    size_t size = irec_keyword_size(setting->keyword, setting->irec);
    sci_word digits;
    size_t count = asm_digits(&digits, setting->value);

    if (count == 0 || count > 2 * size)
        asm_expected(setting->as, setting->value, ASM_RANGE, "1 to %zu digits", 2 * size);
    put_bits(setting, size, UINT64_MAX, (uint64_t)digits);
}

/* Called with no value too, since the blanks depend on ASCII=. */
static void set_text(const struct setting *setting)
{
    bool is_ascii = setting->irec[IREC_TEXT_FORMAT] & IREC_TEXT_FORMAT_ASCII;
    struct span value = setting->value;
    uint8_t *place = setting->irec + setting->keyword->offset;
    buf text = {0};

    if (value.len && *value.at == '\'')
        asm_characters(setting->as, &text, value, is_ascii);
    else if (is_ascii)
        buf_append(&text, value.at, value.len);
    else if (value.len)
        ebcdic_from_utf8(&text, ebcdic_037(), value.at, value.len);
    if (text.len > IREC_TEXT_SIZE)
        asm_expected(setting->as, value, ASM_RANGE, "up to %d characters", IREC_TEXT_SIZE);
    memset(place, is_ascii ? ' ' : EBCDIC_BLANK, IREC_TEXT_SIZE);
    memcpy(place, buf_str(&text), size_min(text.len, IREC_TEXT_SIZE));
    buf_free(&text);
}

static void mark_pocket(const struct setting *setting, unsigned index)
{
    setting->irec[IREC_POCKETS + index / 2] |=
        (uint8_t)(setting->keyword->mask << (index % 2 ? 0 : 4));
}

static void set_pockets(const struct setting *setting)
{
    struct span list = list_of(setting->value), operand;

    if (asm_is(list, "ALL")) {
        for (unsigned index = 0; index < SCI_POCKETS; index++)
            mark_pocket(setting, index);
        return;
    }
    while (asm_next(&operand, &list)) {
        unsigned code = asm_pocket(setting->as, operand, false);
        mark_pocket(setting, sci_pocket_index(code));
    }
}

/* ---- Fields ---- */

struct field {
    uint32_t digits, bytes, threshold, flags;
};

static struct field read_field(const struct setting *setting, bool is_read)
{
    struct assembler *as = setting->as;
    struct span list = list_of(setting->value), operand, keyword, value;
    uint32_t most_bytes = is_read ? IREC_FIELD_BYTES : UINT8_MAX;
    struct field field = {0};
    bool has_bytes = false;

    for (bool is_first = true; asm_next(&operand, &list); is_first = false) {
        bool has_keyword = asm_cut_keyword(&keyword, &value, operand);
        if (has_keyword && asm_is(keyword, "BYTES")) {
            field.bytes = asm_number(as, value, 0, most_bytes, ASM_RANGE, "a number of bytes");
            has_bytes = true;
        } else if (has_keyword && asm_is(keyword, "ERRORS")) {
            field.threshold =
                asm_number(as, value, 0, MAX_THRESHOLD, ASM_RANGE, "a number of errors");
        } else if (asm_is(operand, "FIXED")) {
            field.flags |= IREC_FIELD_FIXED;
        } else if (asm_is(operand, "DASH")) {
            field.flags |= IREC_FIELD_DASHES;
        } else if (asm_is(operand, "MATCH")) {
            field.flags |= IREC_FIELD_MATCH;
        } else if (is_first && !has_keyword) {
            field.digits =
                asm_number(as, operand, 0, 2 * most_bytes, ASM_RANGE, "a number of digits");
        } else {
            asm_expected(as, operand, ASM_BAD_KEYWORD, "FIXED, DASH, MATCH, BYTES= or ERRORS=");
        }
    }
    if (!has_bytes)
        field.bytes = (field.digits + 1) / 2;
    return field;
}

static void put_read_field(uint8_t *place, struct field field)
{
    place[0] = (uint8_t)(field.flags | field.digits);
    place[1] = (uint8_t)(field.threshold << 4 | field.bytes);
}

static void set_field(const struct setting *setting)
{
    unsigned number = setting->keyword->mask;
    uint8_t *place = setting->irec + setting->keyword->offset;
    struct field field = read_field(setting, number <= READ_FIELDS);

    if (number <= READ_FIELDS) {
        put_read_field(place, field);
    } else if (number > SCI_LAST_3890_FIELD) {
        place[0] = (uint8_t)((field.flags & IREC_FIELD_MATCH ? IREC_USER_FIELD_MATCH : 0) |
                             field.threshold);
        place[1] = (uint8_t)field.bytes;
    } else {
        /* Field 8 has its size in one place, and what extended matching needs in another. */
        setting->irec[IREC_FIELD8_BYTES] = (uint8_t)field.bytes;
        field.digits =
            (uint32_t)size_min(field.digits ? field.digits : 2 * field.bytes, MAX_READ_DIGITS);
        field.bytes = (uint32_t)size_min(field.bytes, IREC_FIELD_BYTES);
        if (field.flags || field.threshold)
            put_read_field(place, field);
    }
}

/* ---- The macro ---- */

static void apply(const struct setting *setting)
{
    static void (*const setters[])(const struct setting *) = {
        [IREC_KIND_FLAG] = set_flag,     [IREC_KIND_SET] = set_named_bits,
        [IREC_KIND_NUMBER] = set_number, [IREC_KIND_DIGITS] = set_digits,
        [IREC_KIND_TEXT] = set_text,     [IREC_KIND_POCKETS] = set_pockets,
        [IREC_KIND_FIELD] = set_field,
    };
    if (setting->value.at || setting->keyword->kind == IREC_KIND_TEXT)
        setters[setting->keyword->kind](setting);
}

/* The n of BYTEn, or -1. */
static int byte_number(struct span keyword)
{
    const size_t prefix = strlen("BYTE");
    int number = 0;

    if (keyword.len <= prefix || memcmp(keyword.at, "BYTE", prefix) != 0)
        return -1;
    for (size_t i = prefix; i < keyword.len; i++) {
        number = number * 10 + keyword.at[i] - '0';
        if (!isdigit((unsigned char)keyword.at[i]) || number >= IREC_SIZE)
            return -1;
    }
    return number;
}

/* The place for a keyword's value: those of the table, then BYTE0 to BYTE127. */
static struct span *value_of(struct span *values, struct span keyword)
{
    for (size_t i = 0; i < irec_keyword_count; i++) {
        if (asm_is(keyword, irec_keywords[i].name))
            return &values[i];
    }
    int byte = byte_number(keyword);
    return byte < 0 ? NULL : &values[irec_keyword_count + (size_t)byte];
}

static void gather(struct assembler *as, struct span *values, struct span operands)
{
    struct span operand, keyword, value;

    while (asm_next(&operand, &operands)) {
        struct span *place =
            asm_cut_keyword(&keyword, &value, operand) ? value_of(values, keyword) : NULL;
        if (place && place->at)
            asm_report(as, operand.at, ASM_BAD_KEYWORD, "%.*s= is given twice", SPAN_TEXT(keyword));
        else if (place)
            *place = value;
        else if (operand.len)
            asm_expected(as, operand, ASM_BAD_KEYWORD,
                         "a keyword of IREC, such as FLD1=, INIT= or BYTE21=");
    }
}

static bool names_read_fields(const struct span *values)
{
    for (size_t i = 0; i < irec_keyword_count; i++) {
        if (values[i].at && irec_keywords[i].kind == IREC_KIND_FIELD &&
            irec_keywords[i].mask <= READ_FIELDS)
            return true;
    }
    return false;
}

static void build(struct assembler *as, uint8_t irec[IREC_SIZE], struct span operands)
{
    struct span *values = mem_alloc(irec_keyword_count + IREC_SIZE, sizeof *values);
    const struct span *bytes = values + irec_keyword_count;

    gather(as, values, operands);
    sci_default_irec(irec);
    if (names_read_fields(values))
        memset(irec + IREC_FIELDS, 0, 2 * READ_FIELDS);
    for (size_t i = 0; i < irec_keyword_count; i++)
        apply(&(struct setting){as, &irec_keywords[i], values[i], irec});
    for (size_t i = 0; i < IREC_SIZE; i++) {
        if (bytes[i].at)
            irec[i] = (uint8_t)asm_number(as, bytes[i], 0, UINT8_MAX, ASM_RANGE, "a value");
    }
    free(values);
}

void asm_irec(struct assembler *as, struct span operands)
{
    struct pass *pass = &as->pass;
    uint8_t irec[IREC_SIZE];

    build(as, irec, operands);
    if (pass->has_irec || (pass->location != 0 && !pass->has_entr)) {
        asm_report(as, NULL, ASM_MISPLACED, "a program has one IREC, before all its code and data");
        return;
    }
    pass->has_irec = true;

    /* After ENTR it takes the place of the default. */
    uint32_t resume = pass->has_entr ? pass->location : IREC_SIZE;
    pass->location = pass->statement->address = 0;
    asm_emit(as, irec, sizeof irec);
    pass->location = resume;
}
