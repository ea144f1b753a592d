/* Symbols, and expressions over them: + - * / and brackets, with the terms of System/370. */
#include <ctype.h>

#include "base/fnv.h"
#include "sci/assembler.h"

enum { MAX_NESTING = 100, FIRST_SLOTS = 256 };

/* ---- Symbols ---- */

static bool starts_name(char character)
{
    return isupper((unsigned char)character) || (character && strchr("@#$_", character));
}

size_t asm_name_length(struct span text)
{
    size_t len = 0;

    while (len < text.len &&
           (starts_name(text.at[len]) || (len > 0 && isdigit((unsigned char)text.at[len]))))
        len++;
    return len;
}

/* The slot that holds `name`, or the free one where it belongs. */
static uint32_t *slot_of(const struct assembler *as, struct span name)
{
    for (size_t i = (size_t)fnv_bytes((const uint8_t *)name.at, name.len);; i++) {
        uint32_t *slot = &as->symbol_slots[i & (as->slot_count - 1)];
        if (*slot == 0 || asm_is(name, as->symbols.at[*slot - 1].name))
            return slot;
    }
}

static void make_room(struct assembler *as)
{
    if (as->symbols.count * 2 < as->slot_count)
        return;
    free(as->symbol_slots);
    as->slot_count = size_max(as->slot_count * 4, FIRST_SLOTS);
    as->symbol_slots = mem_alloc(as->slot_count, sizeof *as->symbol_slots);
    for (uint32_t i = 0; i < as->symbols.count; i++)
        *slot_of(as, asm_span(as->symbols.at[i].name)) = i + 1;
}

struct symbol *asm_find(struct assembler *as, struct span name)
{
    uint32_t found = as->slot_count ? *slot_of(as, name) : 0;

    if (!found)
        return NULL;
    if (as->options->listing)
        LIST_PUSH(as->references, (struct reference){found - 1, as->pass.statement->first_line});
    return &as->symbols.at[found - 1];
}

void asm_define(struct assembler *as, enum symbol_kind kind, int64_t value, uint32_t length)
{
    const struct statement *statement = as->pass.statement;
    struct span name = asm_span(statement->name);
    struct symbol symbol = {statement->name, kind, value, length, statement};

    if (!name.at || asm_name_length(name) != name.len || name.len > ASM_MAX_NAME) {
        asm_expected(as, name, ASM_BAD_NAME, "a name: a letter, then up to %d letters and digits",
                     ASM_MAX_NAME - 1);
        return;
    }
    make_room(as);
    uint32_t *slot = slot_of(as, name);
    if (*slot == 0) {
        LIST_PUSH(as->symbols, symbol);
        *slot = (uint32_t)as->symbols.count;
        as->pass.unsettled = statement;
        return;
    }

    struct symbol *old = &as->symbols.at[*slot - 1];
    if (old->definition != statement) {
        const struct source_line *line = &as->lines.at[old->definition->first_line];
        asm_report(as, name.at, ASM_DUPLICATE, "%s is already defined, at %s:%u", name.at,
                   line->file, line->number);
    } else if (old->kind != kind || old->value != value || old->length != length) {
        *old = symbol;
        as->pass.unsettled = statement;
    }
}

/* ---- Expressions ---- */

struct parser {
    struct assembler *as;
    const char *at, *end;
    unsigned depth;
};

static bool parse_sum(struct parser *parser, int64_t *value);

static struct span rest_of(const struct parser *parser)
{
    return (struct span){parser->at, (size_t)(parser->end - parser->at)};
}

static bool accept(struct parser *parser, const char *text)
{
    size_t len = strlen(text);

    if (rest_of(parser).len < len || memcmp(parser->at, text, len) != 0)
        return false;
    parser->at += len;
    return true;
}

static bool refuse(struct parser *parser, const char *expected)
{
    asm_expected(parser->as, rest_of(parser), ASM_SYNTAX, "%s", expected);
    return false;
}

static bool fits(struct parser *parser, const char *start, sci_word magnitude)
{
    if (magnitude <= UINT32_MAX)
        return true;
    asm_report(parser->as, start, ASM_RANGE, "the value does not fit in 32 bits");
    return false;
}

static bool parse_digits(struct parser *parser, int64_t *value, int base)
{
    const char *start = parser->at;

    for (*value = 0; parser->at < parser->end; parser->at++) {
        int digit = asm_hex_digit(*parser->at);
        if (digit < 0 || digit >= base)
            break;
        *value = *value * base + digit;
        if (!fits(parser, start, (uint64_t)*value))
            return false;
    }
    if (base == 10 || (parser->at > start && accept(parser, "'")))
        return true;
    return refuse(parser,
                  base == 2 ? "binary digits and a quote" : "hexadecimal digits and a quote");
}

static bool parse_characters(struct parser *parser, int64_t *value)
{
    const char *start = parser->at - 1;
    buf bytes = {0};

    while (parser->at < parser->end && (accept(parser, "''") || !accept(parser, "'")))
        parser->at += parser->at < parser->end && *parser->at != '\'';
    bool good = asm_characters(parser->as, &bytes,
                               (struct span){start, (size_t)(parser->at - start)}, false);

    for (size_t i = 0; good && i < bytes.len; i++) {
        *value = *value << 8 | bytes.data[i];
        good = fits(parser, start, (uint64_t)*value);
    }
    buf_free(&bytes);
    return good;
}

static bool parse_symbol(struct parser *parser, int64_t *value, bool wants_length)
{
    struct span name = {parser->at, asm_name_length(rest_of(parser))};

    if (name.len == 0)
        return refuse(parser, "a number or a name");
    const struct symbol *symbol = asm_find(parser->as, name);
    if (!symbol) {
        asm_report(parser->as, name.at, ASM_UNDEFINED, "%.*s is not defined", SPAN_TEXT(name));
        return false;
    }
    if (symbol->kind == SYMBOL_DWF && !wants_length) {
        asm_expected(parser->as, name, ASM_SYNTAX, "a value, which the name of a DWF is not");
        return false;
    }
    parser->at += name.len;
    *value = wants_length ? symbol->length : symbol->value;
    return true;
}

static bool parse_primary(struct parser *parser, int64_t *value)
{
    *value = 0;
    if (accept(parser, "("))
        return parse_sum(parser, value) &&
               (accept(parser, ")") || refuse(parser, "a closing bracket"));
    if (accept(parser, "*")) {
        *value = parser->as->pass.location;
        return true;
    }
    if (accept(parser, "X'"))
        return parse_digits(parser, value, 16);
    if (accept(parser, "B'"))
        return parse_digits(parser, value, 2);
    if (accept(parser, "C'"))
        return parse_characters(parser, value);
    if (parser->at < parser->end && isdigit((unsigned char)*parser->at))
        return parse_digits(parser, value, 10);
    return parse_symbol(parser, value, accept(parser, "L'"));
}

static bool parse_signed(struct parser *parser, int64_t *value)
{
    bool is_negative = accept(parser, "-");

    if (!is_negative)
        accept(parser, "+");
    if (!parse_primary(parser, value))
        return false;
    *value = is_negative ? -*value : *value;
    return true;
}

static bool parse_product(struct parser *parser, int64_t *value)
{
    const char *start = parser->at;
    int64_t factor;

    if (!parse_signed(parser, value))
        return false;
    for (bool divides; (divides = accept(parser, "/")) || accept(parser, "*");) {
        if (!parse_signed(parser, &factor))
            return false;
        if (divides)
            *value = factor ? *value / factor : 0; /* as System/370 assemblers define it */
        else if (fits(parser, start, (sci_word)llabs(*value) * (sci_word)llabs(factor)))
            *value *= factor;
        else
            return false;
    }
    return true;
}

static bool parse_sum(struct parser *parser, int64_t *value)
{
    const char *start = parser->at;
    int64_t term;

    if (++parser->depth > MAX_NESTING) {
        asm_report(parser->as, start, ASM_LIMIT, "brackets go over %d deep", MAX_NESTING);
        return false;
    }
    if (!parse_product(parser, value))
        return false;
    for (bool subtracts; (subtracts = accept(parser, "-")) || accept(parser, "+");) {
        if (!parse_product(parser, &term))
            return false;
        *value += subtracts ? -term : term;
        if (!fits(parser, start, (sci_word)llabs(*value)))
            return false;
    }
    parser->depth--;
    return true;
}

bool asm_evaluate(struct assembler *as, int64_t *value, struct span expression)
{
    if (expression.len == 0) {
        asm_expected(as, expression, ASM_SYNTAX, "a number or a name");
        return false;
    }
    struct parser parser = {as, expression.at, expression.at + expression.len, 0};
    return parse_sum(&parser, value) &&
           (parser.at == parser.end || refuse(&parser, "the operand to end"));
}

bool asm_is_hex(struct assembler *as, struct span expression)
{
    struct span name = {expression.at, asm_name_length(expression)};

    if (asm_is(name, "X") && expression.len > 1 && expression.at[1] == '\'')
        return true;
    const struct symbol *symbol = name.len ? asm_find(as, name) : NULL;
    return symbol && symbol->kind == SYMBOL_HEX_VALUE;
}

uint32_t asm_number(struct assembler *as, struct span operand, uint32_t least, uint32_t most,
                    enum asm_message number, const char *what)
{
    int64_t value = -1;

    if (operand.len && !asm_evaluate(as, &value, operand))
        return least;
    if (value >= least && value <= most)
        return (uint32_t)value;
    asm_expected(as, operand, number, "%s from %u to %u", what, least, most);
    return least;
}

/* 36 and X'36' are the same pocket, so a symbol remembers how it was written. */
uint8_t asm_pocket(struct assembler *as, struct span operand, bool may_be_zero)
{
    int64_t code = -1;

    if (operand.len && !asm_evaluate(as, &code, operand))
        return SCI_REJECT_POCKET;
    if (code > 0 && !asm_is_hex(as, operand))
        code = code / 10 << 4 | code % 10;
    if (code >= 0 && code <= UINT8_MAX &&
        (sci_is_pocket((unsigned)code) || (may_be_zero && code == 0)))
        return (uint8_t)code;
    asm_expected(as, operand, EFA_POCKET, "a module and a pocket, each from 1 to 6, such as 36");
    return SCI_REJECT_POCKET;
}
