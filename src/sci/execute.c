/* The interpreter, and the instructions that are short enough to be part of its loop.
 *
 * Each instruction is decoded once and kept until a store touches it. The loop is made from the
 * opcode table, which names each instruction's function.
 */
#include "sci/machine.h"

#define EVERY_DIGIT(digit) (UINT64_C(0x1111111111111111) * (digit))
#define FILL_DIGITS EVERY_DIGIT(DIGIT_FILL)

enum { WORD_DIGITS = 16 };

static uint32_t dispatch(struct sci_engine *engine, const struct sci_op *op);

/* ---- Comparing and testing ---- */

static unsigned compared(uint64_t left, uint64_t right)
{
    return (left < right) + 2U * (left > right);
}

static unsigned tested(uint64_t value, uint64_t mask)
{
    uint64_t bits = value & mask;
    if (bits == 0)
        return 0;
    return bits == mask ? 3 : 1;
}

/* ---- Fields ---- */

/* Ones in the digits to the right of the lowest `digit`; all ones if there is none. */
static inline uint64_t mask_below(uint64_t digits, unsigned digit)
{
    uint64_t differences = digits ^ EVERY_DIGIT(digit);
    uint64_t zeros = (differences - EVERY_DIGIT(1)) & ~differences & EVERY_DIGIT(8);
    return ((zeros & -zeros) >> 3) - 1;
}

static unsigned count_digits(uint64_t mask)
{
    return mask == UINT64_MAX ? WORD_DIGITS : (unsigned)__builtin_ctzll(~mask) / 4;
}

/* 16 digits from `position` leftwards. Those past the field's end belong to its neighbours. */
static inline uint64_t field_digits(const struct sci_engine *engine, const struct sci_field *field,
                                    unsigned position)
{
    const uint8_t *end = engine->aux + field->last + 1 - position / 2;
    uint64_t digits = digits_before(end);
    return position % 2 ? digits >> 4 | (uint64_t)end[-1 - WORD_DIGITS / 2] << 60 : digits;
}

/* The position of the field's rightmost dash, or its size if it has none. */
static unsigned find_dash(const struct sci_engine *engine, const struct sci_field *field)
{
    for (unsigned position = 0; position < field->digits; position += WORD_DIGITS) {
        unsigned found =
            count_digits(mask_below(field_digits(engine, field, position), DIGIT_DASH));
        if (found < WORD_DIGITS)
            return position + found < field->digits ? position + found : field->digits;
    }
    return field->digits;
}

static inline void set_work_filled(struct sci_engine *engine, uint64_t digits, uint64_t mask)
{
    engine->work = (sci_word)FILL_DIGITS << 64 | (digits & mask) | (FILL_DIGITS & ~mask);
}

/* Loads from digit `first` up to a fill digit, the length or digit `end`, whichever is nearest. */
static ALWAYS_INLINE uint32_t load_element(struct sci_engine *engine, const struct sci_op *op,
                                           unsigned first, unsigned end)
{
    const struct sci_field *field = &engine->fields[op->is.n];
    uint64_t digits = field_digits(engine, field, first);
    uint64_t loaded = mask_below(digits, DIGIT_FILL) & op->mask;
    unsigned condition = loaded != op->mask;

    if (first + op->is.l > end) {
        if (field->bytes == 0 && engine->emulated_size && op->is.n > SCI_LAST_3890_FIELD)
            return sci_raise(engine, op, SCI_ERROR_FIELD);
        loaded &= first < end ? digit_mask(end - first) : 0;
        condition = field->bytes == 0 ? 3 : 1U + (first + op->is.l > field->digits);
    }
    set_work_filled(engine, digits, loaded);
    if (engine->tracer)
        engine->loops = (int32_t)count_digits(loaded);
    return set_condition(engine, condition);
}

static inline uint32_t load_field(struct sci_engine *engine, const struct sci_op *op)
{
    return load_element(engine, op, op->is.d, engine->fields[op->is.n].digits);
}

static uint32_t load_first_element(struct sci_engine *engine, const struct sci_op *op)
{
    return load_element(engine, op, op->is.d, find_dash(engine, &engine->fields[op->is.n]));
}

static uint32_t load_second_element(struct sci_engine *engine, const struct sci_op *op)
{
    const struct sci_field *field = &engine->fields[op->is.n];
    unsigned dash = find_dash(engine, field);

    if (dash == field->digits)
        return load_element(engine, op, op->is.d, 0);
    return load_element(engine, op, dash + 1 + op->is.d, field->digits);
}

/* ---- The work register and immediates ---- */

static uint32_t load_switches(struct sci_engine *engine, const struct sci_op *op)
{
    (void)op;
    set_work_filled(engine, engine->switches, UINT8_MAX);
    return NEXT_IN_LINE;
}

static inline uint32_t insert_immediate(struct sci_engine *engine, const struct sci_op *op)
{
    insert_digits(engine, op, op->is.value);
    return NEXT_IN_LINE;
}

static inline uint32_t compare_immediate(struct sci_engine *engine, const struct sci_op *op)
{
    uint64_t immediate = op->is.value & op->mask;
    return set_condition(engine, compared(work_digits(engine, op), immediate));
}

static inline uint32_t test_immediate(struct sci_engine *engine, const struct sci_op *op)
{
    uint64_t mask = op->is.value & op->mask;
    return set_condition(engine, tested(work_digits(engine, op), mask));
}

/* ---- The save area ---- */

static uint8_t *save_area_end(struct sci_engine *engine, const struct sci_op *op)
{
    return engine->aux + AUX_SAVE_AREA + (SAVE_AREA_DIGITS - op->is.value) / 2;
}

static uint32_t store_save_area(struct sci_engine *engine, const struct sci_op *op)
{
    uint8_t *end = save_area_end(engine, op);
    uint64_t kept = digits_before(end) & ~op->mask;
    put_digits_before(end, kept | work_digits(engine, op));
    return NEXT_IN_LINE;
}

static uint32_t insert_save_area(struct sci_engine *engine, const struct sci_op *op)
{
    insert_digits(engine, op, digits_before(save_area_end(engine, op)));
    return NEXT_IN_LINE;
}

static uint32_t compare_save_area(struct sci_engine *engine, const struct sci_op *op)
{
    uint64_t saved = digits_before(save_area_end(engine, op)) & op->mask;
    return set_condition(engine, compared(work_digits(engine, op), saved));
}

/* ---- The header, counters and user stats ---- */

static inline uint32_t test_header(struct sci_engine *engine, const struct sci_op *op)
{
    return set_condition(engine, tested(sci_header(engine)[op->is.n], op->is.value));
}

static inline uint32_t compare_header(struct sci_engine *engine, const struct sci_op *op)
{
    return set_condition(engine, compared(sci_header(engine)[op->is.n], op->is.value));
}

static uint32_t set_byte(struct sci_engine *engine, uint8_t *byte, uint32_t value)
{
    *byte = (uint8_t)value;
    return set_condition(engine, value != 0);
}

static uint32_t and_header(struct sci_engine *engine, const struct sci_op *op)
{
    uint8_t *byte = sci_header(engine) + op->is.n;
    uint32_t kept = op->is.n == HDR_FEATURE_CONTROL ? HDR5_FILM_SPACE : 0;
    return set_byte(engine, byte, *byte & (op->is.value | kept));
}

static inline uint32_t or_header(struct sci_engine *engine, const struct sci_op *op)
{
    uint8_t *byte = sci_header(engine) + op->is.n;
    return set_byte(engine, byte, *byte | op->is.value);
}

static uint32_t and_user_stats(struct sci_engine *engine, const struct sci_op *op)
{
    uint8_t *stats = engine->aux + AUX_USER_STATS;
    return set_byte(engine, stats, *stats & op->is.value);
}

static uint32_t or_user_stats(struct sci_engine *engine, const struct sci_op *op)
{
    uint8_t *stats = engine->aux + AUX_USER_STATS;
    return set_byte(engine, stats, *stats | op->is.value);
}

static uint32_t test_user_stats(struct sci_engine *engine, const struct sci_op *op)
{
    return set_condition(engine, tested(engine->aux[AUX_USER_STATS], op->is.value));
}

static uint8_t *counter(struct sci_engine *engine, const struct sci_op *op)
{
    return engine->aux + AUX_COUNTERS + op->is.n * sizeof(uint16_t);
}

static uint32_t load_counter(struct sci_engine *engine, const struct sci_op *op)
{
    store_be16(counter(engine, op), (uint16_t)op->is.value);
    return NEXT_IN_LINE;
}

static uint32_t add_counter(struct sci_engine *engine, const struct sci_op *op)
{
    uint64_t sum = load_be16(counter(engine, op)) + op->is.value;
    store_be16(counter(engine, op), (uint16_t)sum);
    return set_condition(engine, 2U * (sum > UINT16_MAX) + ((uint16_t)sum != 0));
}

static uint32_t compare_counter(struct sci_engine *engine, const struct sci_op *op)
{
    return set_condition(engine, compared(load_be16(counter(engine, op)), op->is.value));
}

/* ---- Branches ---- */

static uint32_t branch(struct sci_engine *engine, const struct sci_op *op, uint32_t target)
{
    uint32_t address = op->next - op->is.size;

    engine->last_branch = address;
    engine->branches++;
    /* A branch to itself, the usual way to force the X'20' record, would only spend the budget. */
    return target == address ? NEXT_LATE : target;
}

static inline uint32_t branch_on_condition(struct sci_engine *engine, const struct sci_op *op)
{
    unsigned condition = engine->condition % SCI_CONDITION_UNSET;
    return op->is.n & 8U >> condition ? branch(engine, op, op->is.value) : NEXT_IN_LINE;
}

static uint32_t branch_and_link(struct sci_engine *engine, const struct sci_op *op)
{
    engine->links[op->is.n] = op->next;
    return branch(engine, op, op->is.value);
}

static uint32_t branch_on_register(struct sci_engine *engine, const struct sci_op *op)
{
    return branch(engine, op, engine->links[op->is.n]);
}

static uint32_t jump_on_index(struct sci_engine *engine, const struct sci_op *op)
{
    unsigned digit = (unsigned)((uint64_t)engine->work >> digit_shift(op->is.d)) & 0xF;

    if (!in_storage(engine, op->is.value, digit + 1))
        return sci_raise(engine, op, SCI_ERROR_ADDRESS);
    return branch(engine, op, op->next + 2U * engine->program[op->is.value + digit]);
}

static inline uint32_t exit_program(struct sci_engine *engine, const struct sci_op *op)
{
    (void)engine;
    (void)op;
    return NEXT_EXIT;
}

/* ---- Pockets and features ---- */

static inline uint32_t select_pocket(struct sci_engine *engine, const struct sci_op *op)
{
    sci_header(engine)[HDR_POCKET] = (uint8_t)op->is.value;
    return NEXT_IN_LINE;
}

static uint32_t select_by_index(struct sci_engine *engine, const struct sci_op *op)
{
    uint64_t address = op->is.value + work_digits(engine, op);

    if (!in_storage(engine, address, 1))
        return sci_raise(engine, op, SCI_ERROR_ADDRESS);
    sci_header(engine)[HDR_POCKET] = engine->program[address];
    return NEXT_IN_LINE;
}

static uint32_t select_features(struct sci_engine *engine, const struct sci_op *op)
{
    uint8_t *features = sci_header(engine) + HDR_FEATURE_CONTROL;
    *features = (uint8_t)((*features & HDR5_FILM_SPACE) | op->is.value);
    return NEXT_IN_LINE;
}

/* ---- Fetching ---- */

/* Decodes the instruction at `address`, with `modifier` ORed into its second byte. */
static NOT_INLINE void decode(const struct sci_engine *engine, struct sci_op *op, uint32_t address,
                              uint8_t modifier)
{
    uint8_t bytes[SCI_MAX_SIZE] = {0};
    size_t available = 0;

    for (; available < SCI_MAX_SIZE && in_storage(engine, address, available + 1); available++)
        bytes[available] = engine->program[address + available];
    bytes[1] |= modifier;

    enum sci_error error = sci_decode(&op->is, bytes, available);
    if (!error)
        error = sci_check_operands(&op->is);
    if (error) {
        op->is.mnemonic = OP_FAULT;
        op->is.n = (uint8_t)error;
    }
    op->next = address + op->is.size;
    op->mask = op->is.l ? digit_mask(op->is.l) : 0;
    op->shortcut = NULL;
}

/* The instruction at an even address. `spare` holds one that lies beyond the cache. */
static inline const struct sci_op *fetch(const struct sci_engine *engine, uint32_t address,
                                         struct sci_op *spare)
{
    const struct sci_cache *cache = engine->cache;

    if (address / 2 >= cache->op_count) {
        decode(engine, spare, address, 0);
        spare->following = &cache->ops[cache->op_count];
        return spare;
    }
    struct sci_op *op = &cache->ops[address / 2];
    if (op->is.mnemonic == SCI_NO_INSTRUCTION) {
        decode(engine, op, address, 0);
        op->following = op + op->is.size / 2;
    }
    return op;
}

static uint8_t modifier_of(const struct sci_engine *engine, const struct sci_op *op)
{
    return (uint8_t)(engine->work >> digit_shift(op->is.d));
}

/* The instruction that an EXC runs, placed as if it stood where the EXC does. */
static inline const struct sci_op *subject_of(const struct sci_engine *engine,
                                              const struct sci_op *op)
{
    uint32_t address = op->is.value;
    uint8_t modifier = modifier_of(engine, op);
    struct sci_subject *kept = &engine->cache->subjects[(address * 37 + modifier) % SUBJECTS_KEPT];
    bool is_inside = in_storage(engine, address, sizeof kept->bytes);
    uint64_t bytes = is_inside ? load_le64(engine->program + address) : 0;

    if (RARELY(!bytes || kept->bytes != bytes || kept->address != address ||
               kept->modifier != modifier)) {
        *kept = (struct sci_subject){.bytes = bytes, .address = address, .modifier = modifier};
        decode(engine, &kept->op, address, modifier);
    }
    kept->op.is.size = op->is.size;
    kept->op.next = op->next;
    return &kept->op;
}

static NOT_INLINE uint32_t execute_any_subject(struct sci_engine *engine, const struct sci_op *op)
{
    const struct sci_op *subject = subject_of(engine, op);

    if (subject->is.mnemonic == SCI_EXC)
        return sci_raise(engine, op, SCI_ERROR_EXECUTE);
    return dispatch(engine, subject);
}

/* EXC is the only way from the work register into the header, so OHI and SPI are its usual
 * subjects. Their second byte is all value, and needs no decoding. */
static inline uint32_t execute_subject(struct sci_engine *engine, const struct sci_op *op)
{
    if (op->is.value / 2 >= engine->cache->op_count)
        return execute_any_subject(engine, op);

    const struct sci_op *subject = fetch(engine, op->is.value, NULL);
    uint32_t value = subject->is.value | modifier_of(engine, op);
    uint8_t *header = sci_header(engine);

    if (subject->is.mnemonic == SCI_OHI)
        return set_byte(engine, &header[subject->is.n], header[subject->is.n] | value);
    if (subject->is.mnemonic != SCI_SPI)
        return execute_any_subject(engine, op);
    header[HDR_POCKET] = (uint8_t)value;
    return NEXT_IN_LINE;
}

static uint32_t raise_fault(struct sci_engine *engine, const struct sci_op *op)
{
    return sci_raise(engine, op, (enum sci_error)op->is.n);
}

static uint32_t dispatch(struct sci_engine *engine, const struct sci_op *op)
{
#define FUNCTION(mnemonic, function, ...) [SCI_##mnemonic] = (function),
    static uint32_t (*const functions[])(struct sci_engine *, const struct sci_op *) = {
        SCI_OPCODES(FUNCTION)[OP_FAULT] = raise_fault};

    return functions[op->is.mnemonic](engine, op);
}

/* ---- Running ---- */

static NOT_INLINE uint32_t refuse_entry(struct sci_engine *engine, uint32_t entry)
{
    return sci_raise(engine, &(struct sci_op){.is.size = 2, .next = entry + 2}, SCI_ERROR_ADDRESS);
}

static inline uint32_t first_address(struct sci_engine *engine)
{
    uint32_t entry = sci_entry(engine->program);
    return entry % 2 ? refuse_entry(engine, entry) : entry;
}

static enum sci_outcome outcome_at(uint32_t address)
{
    if (address == NEXT_EXIT)
        return SCI_EXITED;
    return address == NEXT_ABANDON ? SCI_ABANDONED : SCI_LATE;
}

/* Each instruction ends with a jump of its own to the next, which a processor predicts far better
 * than the one jump of a switch. That needs the labels as values of GCC and Clang. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wpedantic"
/* clang-format off */
#define LABEL(mnemonic, ...) [SCI_##mnemonic] = &&run_##mnemonic,
#define RUN(name, function, ...) \
    run_##name: \
        address = function(engine, op); \
        if (RARELY(--left == 0) || address != NEXT_IN_LINE) \
            goto jump; \
        last = op; \
        op = op->following; \
        goto *labels[op->is.mnemonic];

static enum sci_outcome run_fast(struct sci_engine *engine)
{
    static const void *const labels[] = {
        [SCI_NO_INSTRUCTION] = &&undecoded, SCI_OPCODES(LABEL) [OP_FAULT] = &&fault};
    const struct sci_op *op, *last = &engine->cache->spare;
    uint32_t left = engine->budget, address = first_address(engine);

jump:
    if (left == 0 || address % 2)
        return outcome_at(address);
    op = fetch(engine, address, &engine->cache->spare);
    goto *labels[op->is.mnemonic];
undecoded:
    address = last->next;
    goto jump;
fault:
    address = raise_fault(engine, op);
    left--;
    goto jump;
    SCI_OPCODES(RUN)
}
/* clang-format on */
#pragma GCC diagnostic pop

static uint32_t trace_step(struct sci_engine *engine, struct sci_step *step)
{
    struct sci_op spare;
    struct sci_op op = *fetch(engine, step->address, &spare);
    struct sci_op effective = op;
    uint32_t branches = engine->branches;
    uint32_t faults = engine->faults;

    if (op.is.mnemonic == SCI_EXC) {
        effective = *subject_of(engine, &op);
        step->subject = op.is.value;
        step->time = sci_time(&op.is, 0);
    }
    engine->loops = 0;
    uint32_t next = dispatch(engine, &op);

    step->branched = engine->branches != branches;
    if (engine->faults != faults) {
        step->error = engine->fault.code;
    } else {
        step->time += sci_time(&effective.is, engine->loops);
        step->sets_condition = sci_opcodes[effective.is.mnemonic].conditions != NULL;
    }
    return next == NEXT_IN_LINE ? op.next : next;
}

static uint32_t run_traced(struct sci_engine *engine, const struct sci_tracer *tracer,
                           uint32_t address)
{
    for (uint32_t left = engine->budget; left > 0 && address % 2 == 0; left--) {
        struct sci_step step = {.address = address};
        if (tracer->before)
            tracer->before(tracer->context, engine, address);
        address = trace_step(engine, &step);
        if (tracer->after)
            tracer->after(tracer->context, engine, &step);
    }
    return address;
}

static NOT_INLINE enum sci_outcome run_with_tracer(struct sci_engine *engine)
{
    const struct sci_tracer *tracer = engine->tracer;

    if (tracer->begin)
        tracer->begin(tracer->context, engine);
    enum sci_outcome outcome = outcome_at(run_traced(engine, tracer, first_address(engine)));
    if (tracer->end)
        tracer->end(tracer->context, engine, outcome);
    return outcome;
}

enum sci_outcome sci_run(struct sci_engine *engine)
{
    engine->requests = 0;
    engine->fault.code = SCI_ERROR_NONE;
    engine->last_branch = 0;
    return RARELY(engine->tracer) ? run_with_tracer(engine) : run_fast(engine);
}
