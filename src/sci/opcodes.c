/* Reads and writes instructions by walking the layouts in the opcode table. */
#include "sci/opcodes.h"

#include <stdlib.h>
#include <string.h>

/* clang-format off */
#define TIME(base, per_length, per_loop) {base, per_length, per_loop}
/* clang-format on */
#define OPCODE(mnemonic, function, form, layout, long_layout, time, long_time, title, conditions)  \
    {#mnemonic, SCI_FORM_##form, {layout, long_layout}, {TIME time, TIME long_time},               \
     title,     conditions},

const struct sci_opcode sci_opcodes[SCI_MNEMONICS] = {{.mnemonic = ""}, SCI_OPCODES(OPCODE)};

enum { LAYOUT_COLUMNS_PER_BYTE = 3 };

static size_t layout_size(const char *layout)
{
    return (strlen(layout) + 1) / LAYOUT_COLUMNS_PER_BYTE;
}

static char layout_letter(const char *layout, size_t nibble)
{
    return layout[nibble / 2 * LAYOUT_COLUMNS_PER_BYTE + nibble % 2];
}

/* The value of a nibble of the operation code, or -1 for any other letter. */
static int code_nibble(char letter)
{
    if (letter >= '0' && letter <= '9')
        return letter - '0';
    return letter >= 'A' && letter <= 'F' ? letter - 'A' + 10 : -1;
}

static uint8_t nibble_at(const uint8_t *bytes, size_t nibble)
{
    return nibble % 2 ? bytes[nibble / 2] & 0xF : bytes[nibble / 2] >> 4;
}

/* Operation codes lie in the first three nibbles. */
static bool has_code(const char *layout, const uint8_t *bytes, size_t nibbles)
{
    for (size_t i = 0; i < nibbles; i++) {
        int code = code_nibble(layout_letter(layout, i));
        if (code >= 0 && code != nibble_at(bytes, i))
            return false;
    }
    return true;
}

static bool find_layout(struct sci_instruction *instruction, const uint8_t *bytes, size_t nibbles)
{
    for (unsigned mnemonic = 1; mnemonic < SCI_MNEMONICS; mnemonic++) {
        for (unsigned is_long = 0; is_long < 2; is_long++) {
            const char *layout = sci_opcodes[mnemonic].layouts[is_long];
            if (layout && has_code(layout, bytes, nibbles)) {
                instruction->mnemonic = (uint8_t)mnemonic;
                instruction->is_long = is_long;
                instruction->size = (uint8_t)layout_size(layout);
                return true;
            }
        }
    }
    return false;
}

enum sci_error sci_decode(struct sci_instruction *instruction, const uint8_t *bytes,
                          size_t available)
{
    *instruction = (struct sci_instruction){.size = 2};
    if (available < 2)
        return SCI_ERROR_ADDRESS;
    if (!find_layout(instruction, bytes, 3)) {
        /* The four loads and stores share a first byte, and a wrong third digit has its own error.
         */
        bool first_byte_known = find_layout(instruction, bytes, 2);
        instruction->mnemonic = SCI_NO_INSTRUCTION;
        return first_byte_known ? SCI_ERROR_OPERATION : SCI_ERROR_OPCODE;
    }
    if (available < instruction->size)
        return SCI_ERROR_ADDRESS;

    const char *layout = sci_opcodes[instruction->mnemonic].layouts[instruction->is_long];
    for (size_t i = 0; i < (size_t)instruction->size * 2; i++) {
        char letter = layout_letter(layout, i);
        uint8_t nibble = nibble_at(bytes, i);
        if (letter == 'd')
            instruction->d = nibble;
        else if (letter == 'l')
            instruction->l = nibble + 1;
        else if (strchr("fhcmr", letter))
            instruction->n = nibble;
        else if (strchr("iasp", letter))
            instruction->value = instruction->value << 4 | nibble;
    }
    return SCI_ERROR_NONE;
}

size_t sci_encode(uint8_t bytes[SCI_MAX_SIZE], const struct sci_instruction *instruction)
{
    const char *layout = sci_opcodes[instruction->mnemonic].layouts[instruction->is_long];
    size_t size = layout_size(layout);
    uint32_t value = instruction->value;

    memset(bytes, 0, size);
    for (size_t i = size * 2; i-- > 0;) {
        char letter = layout_letter(layout, i);
        unsigned nibble = 0;
        if (letter == 'd') {
            nibble = instruction->d;
        } else if (letter == 'l') {
            nibble = instruction->l - 1U;
        } else if (strchr("fhcmr", letter)) {
            nibble = instruction->n;
        } else if (strchr("iasp", letter)) {
            nibble = value;
            value >>= 4;
        } else if (letter != '.') {
            nibble = (unsigned)code_nibble(letter);
        }
        bytes[i / 2] |= (uint8_t)((nibble & 0xF) << (i % 2 ? 0 : 4));
    }
    return size;
}

static enum sci_error unless(bool valid, enum sci_error error)
{
    return valid ? SCI_ERROR_NONE : error;
}

enum sci_error sci_check_operands(const struct sci_instruction *instruction)
{
    bool even = instruction->value % 2 == 0;

    switch (sci_opcodes[instruction->mnemonic].form) {
    case SCI_FORM_HEADER:
        return unless(instruction->n < HDR_SIZE, SCI_ERROR_HEADER_BYTE);
    case SCI_FORM_HEADER_STORE:
        return unless(sci_header_is_writable(instruction->n), SCI_ERROR_HEADER_BYTE);
    case SCI_FORM_IMMEDIATE:
    case SCI_FORM_INDEX:
        return unless(instruction->l <= SCI_MAX_IMMEDIATE_LENGTH, SCI_ERROR_LENGTH);
    case SCI_FORM_SAVE:
        return unless(even && instruction->value + instruction->l <= SAVE_AREA_DIGITS,
                      SCI_ERROR_SAVE_AREA);
    case SCI_FORM_SEARCH:
        return unless(instruction->d % 2 == 0, SCI_ERROR_DISPLACEMENT);
    case SCI_FORM_DIGIT:
    case SCI_FORM_BRANCH:
        return unless(even, SCI_ERROR_ADDRESS);
    case SCI_FORM_CALL:
        return instruction->n >= SCI_LINKS ? SCI_ERROR_LINK : unless(even, SCI_ERROR_ADDRESS);
    case SCI_FORM_RETURN:
        return unless(instruction->n < SCI_LINKS, SCI_ERROR_LINK);
    case SCI_FORM_FEATURE:
        return unless(instruction->value <= SCI_LAST_FEATURE, SCI_ERROR_PARAMETER);
    default:
        return SCI_ERROR_NONE;
    }
}

const char *sci_operand_syntax(enum sci_form form)
{
    static const char *const syntaxes[] = {
        [SCI_FORM_NONE] = "",
        [SCI_FORM_FIELD] = "(d,l),f",
        [SCI_FORM_HEADER] = "h,i",
        [SCI_FORM_HEADER_STORE] = "h,i",
        [SCI_FORM_BYTE] = "i",
        [SCI_FORM_POCKET] = "p",
        [SCI_FORM_IMMEDIATE] = "(d,l),i",
        [SCI_FORM_SAVE] = "(d,l),s",
        [SCI_FORM_TABLE] = "(d,l),a",
        [SCI_FORM_INDEX] = "(d,l),a",
        [SCI_FORM_SEARCH] = "d,a",
        [SCI_FORM_DIGIT] = "d,a",
        [SCI_FORM_COUNTER] = "c,i",
        [SCI_FORM_BRANCH] = "m,a",
        [SCI_FORM_CALL] = "r,a",
        [SCI_FORM_RETURN] = "r",
        [SCI_FORM_FEATURE] = "i",
        [SCI_FORM_AUX] = "l,a",
        [SCI_FORM_PROGRAM] = "l,a",
        [SCI_FORM_MATCH] = "f,f,...",
        [SCI_FORM_NATIVE] = "a",
    };
    return syntaxes[form];
}

static int compare_mnemonic(const void *name, const void *opcode)
{
    return strcmp(name, ((const struct sci_opcode *)opcode)->mnemonic);
}

enum sci_mnemonic sci_find_mnemonic(const char *name)
{
    const struct sci_opcode *found =
        bsearch(name, sci_opcodes, SCI_MNEMONICS, sizeof *sci_opcodes, compare_mnemonic);
    return found ? (enum sci_mnemonic)(found - sci_opcodes) : SCI_NO_INSTRUCTION;
}

bool sci_addresses_program(const struct sci_instruction *instruction)
{
    const struct sci_opcode *opcode = &sci_opcodes[instruction->mnemonic];
    return opcode->form != SCI_FORM_AUX && opcode->layouts[0] && strchr(opcode->layouts[0], 'a');
}

uint32_t sci_time(const struct sci_instruction *instruction, int32_t loops)
{
    static const uint16_t at_first[] = {840, 1320};
    static const uint16_t at_last[] = {650, 950};
    const struct sci_time *time = &sci_opcodes[instruction->mnemonic].times[instruction->is_long];

    if (loops == SCI_LOOPS_AT_FIRST)
        return at_first[instruction->is_long];
    if (loops == SCI_LOOPS_AT_LAST)
        return at_last[instruction->is_long];
    return time->base + (uint32_t)time->per_length * instruction->l +
           time->per_loop * (uint32_t)loops;
}
