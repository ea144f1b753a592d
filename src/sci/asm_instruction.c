/* Assembles instructions, by the forms in the opcode table, and the DWF names that they use. */
#include "sci/assembler.h"

enum { MAX_DWFS = 240, LAST_DISPLACEMENT = 15, LAST_MASK = 15, LAST_24_BIT_ADDRESS = 0xFFFFFF };

static uint8_t small_number(struct assembler *as, struct span operand, uint32_t least,
                            uint32_t most, enum asm_message number, const char *what)
{
    return (uint8_t)asm_number(as, operand, least, most, number, what);
}

/* ---- Displacements and lengths ---- */

static bool is_name(struct span operand)
{
    return operand.len && asm_name_length(operand) == operand.len;
}

static const struct symbol *find_dwf(struct assembler *as, struct span operand)
{
    const struct symbol *symbol = is_name(operand) ? asm_find(as, operand) : NULL;
    return symbol && symbol->kind == SYMBOL_DWF ? symbol : NULL;
}

static enum asm_message length_message(unsigned longest)
{
    return longest == SCI_MAX_LENGTH ? EFA_LENGTH : EFA_SHORT_LENGTH;
}

/* False if the operand is not shaped (d,l). */
static bool read_pair(struct assembler *as, struct sci_instruction *instruction,
                      struct span operand, unsigned longest)
{
    struct span d, l;

    if (!asm_unwrap(&operand) || !asm_next(&d, &operand) || !asm_next(&l, &operand) || operand.at)
        return false;
    instruction->d = small_number(as, d, 0, LAST_DISPLACEMENT, EFA_DISPLACEMENT, "a displacement");
    instruction->l = small_number(as, l, 1, longest, length_message(longest), "a length");
    return true;
}

static void read_digits(struct assembler *as, struct sci_instruction *instruction,
                        struct span operand, unsigned longest)
{
    const struct symbol *dwf = find_dwf(as, operand);

    instruction->l = 1;
    if (dwf && dwf->length > longest) {
        asm_expected(as, operand, length_message(longest), "a length from 1 to %u, not its %u",
                     longest, dwf->length);
    } else if (dwf) {
        instruction->d = (uint8_t)dwf->value;
        instruction->l = (uint8_t)dwf->length;
    } else if (!read_pair(as, instruction, operand, longest)) {
        asm_expected(as, operand, is_name(operand) ? EFA_NOT_A_DWF : EFA_BAD_PAIR,
                     "(displacement,length) or the name of a DWF");
    }
}

static void read_displacement(struct assembler *as, struct sci_instruction *instruction,
                              struct span operand, bool must_be_even)
{
    const struct symbol *dwf = find_dwf(as, operand);

    if (dwf)
        instruction->d = (uint8_t)dwf->value;
    else if (operand.len == 0 || memchr(operand.at, ',', operand.len))
        asm_expected(as, operand, EFA_BAD_DISPLACEMENT, "a displacement alone");
    else
        instruction->d = small_number(as, operand, 0, LAST_DISPLACEMENT - must_be_even,
                                      EFA_DISPLACEMENT, "a displacement");

    if (must_be_even && instruction->d % 2) {
        asm_expected(as, operand, EFA_ODD_DISPLACEMENT, "an even displacement");
        instruction->d--;
    }
}

void asm_dwf(struct assembler *as, struct span operands)
{
    struct sci_instruction pair = {.l = 1};

    if (!read_pair(as, &pair, operands, SCI_MAX_LENGTH))
        asm_expected(as, operands, EFA_BAD_DWF, "(displacement,length)");
    if (++as->pass.dwf_count > MAX_DWFS)
        asm_report(as, NULL, EFA_TOO_MANY_DWFS, "a program may have only %d DWFs", MAX_DWFS);
    asm_define(as, SYMBOL_DWF, pair.d, pair.l);
}

/* ---- Other operands ---- */

static uint32_t read_immediate(struct assembler *as, struct span operand, uint32_t most)
{
    return asm_number(as, operand, 0, most, EFA_IMMEDIATE, "a value");
}

static bool read_address(struct assembler *as, struct sci_instruction *instruction,
                         struct span operand)
{
    enum sci_form form = sci_opcodes[instruction->mnemonic].form;
    int64_t address;

    if (!asm_evaluate(as, &address, operand))
        return false;
    if (address < 0 || (address > LAST_24_BIT_ADDRESS && form != SCI_FORM_PROGRAM))
        asm_expected(as, operand, ASM_RANGE, "an address from 0 to X'FFFFFF'");
    else if (address >= PGM_SHORT_REACH && !instruction->is_long && form != SCI_FORM_NATIVE)
        asm_report(as, operand.at, ASM_RANGE, "the address X'%X' needs TYPE=SCI4 on ENTR",
                   (unsigned)address);
    else
        instruction->value = (uint32_t)address;

    if (sci_check_operands(instruction) == SCI_ERROR_ADDRESS)
        asm_report(as, operand.at, ASM_ODD_ADDRESS,
                   "the address X'%X' is odd, expected an even one", instruction->value);
    return instruction->value == address;
}

static void read_aux_address(struct assembler *as, struct sci_instruction *instruction,
                             struct span operand)
{
    bool stores = instruction->mnemonic == SCI_SAS;

    if (!read_address(as, instruction, operand))
        return;

    /* Whether a 3890's process buffer is there depends on the Run Profile. */
    bool may_be_emulated =
        (instruction->value + EMULATED_BUFFER_START) % EMULATED_SIZE_STEP < EMULATED_BUFFER_SIZE;
    if (!may_be_emulated &&
        !sci_aux_area(instruction->value + 1 - instruction->l, instruction->l, stores))
        asm_report(as, operand.at, ASM_OUT_OF_REACH,
                   "this will be SCI error A: no area of auxiliary storage lets a program %s "
                   "X'%04X'-X'%04X'",
                   stores ? "store" : "load", (uint16_t)(instruction->value + 1 - instruction->l),
                   instruction->value);
}

static unsigned last_field(const struct assembler *as)
{
    return as->pass.is_extended ? SCI_FIELDS - 1 : SCI_LAST_3890_FIELD;
}

static void read_header_store(struct assembler *as, struct sci_instruction *instruction,
                              struct span operand)
{
    int64_t byte = -1;

    instruction->n = HDR_WORK;
    if (operand.len && !asm_evaluate(as, &byte, operand))
        return;
    if (byte >= 0 && sci_header_is_writable((unsigned)byte))
        instruction->n = (uint8_t)byte;
    else
        asm_expected(as, operand, EFA_HEADER_STORE,
                     "a header byte that a program may change: 2, 3, 5, 6 or 9");
}

static void read_save_area(struct assembler *as, struct sci_instruction *instruction,
                           struct span operand)
{
    instruction->value =
        asm_number(as, operand, 0, SCI_LAST_SAVE_DIGIT, EFA_SAVE_AREA, "a save-area digit");
    if (instruction->value % 2)
        asm_expected(as, operand, EFA_SAVE_AREA, "an even save-area digit");
    else if (sci_check_operands(instruction))
        asm_report(as, operand.at, ASM_OUT_OF_REACH,
                   "this will be SCI error B: %u digits from %u run past the save area",
                   instruction->l, instruction->value);
}

static void read_match_fields(struct assembler *as, struct sci_instruction *instruction,
                              struct span list)
{
    const uint32_t first_field = 0x8000;
    uint32_t mask = 0;
    struct span operand;

    if (!list.at)
        asm_report(as, NULL, EFA_NO_MATCH_FIELDS, "IMAT names no fields");
    while (asm_next(&operand, &list))
        mask |= first_field >>
                (asm_number(as, operand, 1, last_field(as), EFA_MATCH_FIELD, "a field") - 1);
    instruction->is_long = (uint8_t)mask != 0;
    instruction->value = instruction->is_long ? mask : mask >> 8;
}

static void read_native(struct assembler *as, struct sci_instruction *instruction,
                        struct span operand)
{
    if (!as->pass.is_extended)
        asm_report(as, NULL, EFA_NATIVE_NEEDS_EXT, "CALLNATV needs EXT=Y on ENTR");
    if (operand.len == 0)
        asm_expected(as, operand, EFA_NO_NATIVE, "the label of the routine's name");
    else
        read_address(as, instruction, operand);
}

/* ---- Forms ---- */

static void read_first_operand(struct assembler *as, struct sci_instruction *instruction,
                               struct span operand)
{
    enum sci_form form = sci_opcodes[instruction->mnemonic].form;

    switch (form) {
    case SCI_FORM_FIELD:
    case SCI_FORM_SAVE:
    case SCI_FORM_TABLE:
        read_digits(as, instruction, operand, SCI_MAX_LENGTH);
        break;
    case SCI_FORM_IMMEDIATE:
    case SCI_FORM_INDEX:
        read_digits(as, instruction, operand, SCI_MAX_IMMEDIATE_LENGTH);
        break;
    case SCI_FORM_SEARCH:
    case SCI_FORM_DIGIT:
        read_displacement(as, instruction, operand, form == SCI_FORM_SEARCH);
        break;
    case SCI_FORM_HEADER:
        instruction->n =
            small_number(as, operand, 0, HDR_SIZE - 1, EFA_HEADER_BYTE, "a header byte");
        break;
    case SCI_FORM_HEADER_STORE:
        read_header_store(as, instruction, operand);
        break;
    case SCI_FORM_COUNTER:
        instruction->n = small_number(as, operand, 0, SCI_COUNTERS - 1, EFA_COUNTER, "a counter");
        break;
    case SCI_FORM_BRANCH:
        instruction->n = small_number(as, operand, 0, LAST_MASK, EFA_OPERAND, "a mask");
        break;
    case SCI_FORM_CALL:
    case SCI_FORM_RETURN:
        instruction->n = small_number(as, operand, 0, SCI_LINKS - 1, EFA_LINK, "a link register");
        break;
    case SCI_FORM_AUX:
    case SCI_FORM_PROGRAM:
        instruction->l = small_number(as, operand, 1, SCI_MAX_LENGTH, EFA_LENGTH, "a length");
        break;
    case SCI_FORM_BYTE:
        instruction->value = read_immediate(as, operand, UINT8_MAX);
        break;
    case SCI_FORM_POCKET:
        instruction->value = asm_pocket(as, operand, true);
        break;
    case SCI_FORM_FEATURE:
        instruction->value =
            asm_number(as, operand, 0, SCI_LAST_FEATURE, EFA_FEATURE, "a function");
        break;
    default:
        read_native(as, instruction, operand);
    }
}

static void read_second_operand(struct assembler *as, struct sci_instruction *instruction,
                                struct span operand)
{
    switch (sci_opcodes[instruction->mnemonic].form) {
    case SCI_FORM_FIELD:
        instruction->n = small_number(as, operand, 0, last_field(as),
                                      as->pass.is_extended ? EFA_FIELD : EFA_3890_FIELD, "a field");
        break;
    case SCI_FORM_HEADER:
    case SCI_FORM_HEADER_STORE:
        instruction->value = read_immediate(as, operand, UINT8_MAX);
        break;
    case SCI_FORM_IMMEDIATE:
    case SCI_FORM_COUNTER:
        instruction->value = read_immediate(as, operand, UINT16_MAX);
        break;
    case SCI_FORM_SAVE:
        read_save_area(as, instruction, operand);
        break;
    case SCI_FORM_AUX:
        read_aux_address(as, instruction, operand);
        break;
    default:
        read_address(as, instruction, operand);
    }
}

void asm_instruction(struct assembler *as, struct span operands)
{
    enum sci_mnemonic mnemonic = as->pass.statement->mnemonic;
    const struct sci_opcode *opcode = &sci_opcodes[mnemonic];
    struct sci_instruction instruction = {.mnemonic = (uint8_t)mnemonic,
                                          .is_long = as->pass.is_long && opcode->layouts[1]};
    struct span parts[2];
    uint8_t bytes[SCI_MAX_SIZE];

    asm_align(as, 2);
    asm_note_code(as);
    asm_check_reach(as);
    if (!as->pass.has_entr && as->pass.location < PGM_CODE && !as->pass.said_no_entr) {
        as->pass.said_no_entr = true;
        asm_report(as, NULL, ASM_MISPLACED,
                   "found an instruction, expected ENTR SCIERR=label before it");
    }

    if (opcode->form == SCI_FORM_MATCH) {
        read_match_fields(as, &instruction, operands);
    } else if (opcode->form != SCI_FORM_NONE) {
        bool has_two = strchr(sci_operand_syntax(opcode->form), ',');
        asm_split(as, operands, parts, 1U + has_two);
        read_first_operand(as, &instruction, parts[0]);
        if (has_two)
            read_second_operand(as, &instruction, parts[1]);
    }
    asm_emit(as, bytes, sci_encode(bytes, &instruction));
}
