/* The second half of a pattern's program: one binary search for each level of each tree.
 *
 * A table entry is, from the left: its answer, the node (below the first level), and the lowest
 * value that it covers. The answer is the next level's node; on the last level it is a row, or,
 * when there is only one tree, the destination and pocket themselves. */
#include <stdio.h>

#include "pattern/emit.h"

enum {
    ANSWER_DIGITS = 6,
    NO_ANSWER = 999999,
    EXC_REACH = 14, /* the highest displacement that EXC takes */
    ENTRY_SIZE = 40,
};

static bool is_direct(const emitter *e)
{
    return e->p->trees.count == 1;
}

/* The destination's number and its pocket, as six digits. */
static unsigned outcome_of(const pattern *p, uint32_t rule_index)
{
    if (rule_index == NO_ROW)
        return SCI_REJECT_POCKET;
    uint32_t number = p->rules.at[rule_index].destination;
    return number << 8 | pattern_destination_at(p, number)->pocket;
}

static const char *remark_on(const pattern *p, uint32_t rule_index)
{
    return rule_index == NO_ROW
               ? "no row"
               : pattern_destination_at(p, p->rules.at[rule_index].destination)->name;
}

static void emit_step(emitter *e, const tree *t, size_t depth, size_t node, const step *s)
{
    const pattern *p = e->p;
    char entry[ENTRY_SIZE], *at = entry + ANSWER_DIGITS;
    const char *remark = NULL;
    if (depth + 1 < t->depth) {
        snprintf(entry, sizeof entry, "%06X", s->next == NO_ROW ? 0xFFFFFF : s->next);
    } else if (is_direct(e)) {
        uint32_t winner = s->next == NO_ROW ? p->catch_all : s->next;
        snprintf(entry, sizeof entry, "%06X", outcome_of(p, winner));
        remark = remark_on(p, winner);
    } else {
        snprintf(entry, sizeof entry, "%06u",
                 s->next == NO_ROW ? NO_ANSWER : p->rules.at[s->next].line);
    }
    if (depth)
        at += snprintf(at, ANSWER_DIGITS + 1, "%06X", (unsigned)node);
    spell_digits(at, s->from, key_digits(t->levels[depth].field));
    if (s->from == field_absent(t->levels[depth].field))
        *at = 'A';
    emit_entry(&e->tables, entry, remark);
}

/* Returns the digit of the work register at which the answer starts. */
static unsigned emit_search(emitter *e, const tree *t, size_t depth)
{
    const level *l = &t->levels[depth];
    unsigned digits = key_digits(l->field) + (depth ? ANSWER_DIGITS : 0), table = ++e->labels;
    if (e->p->tested != FIELD_BIT(FIELD_ROUTING) || !is_direct(e))
        emit(e->code, "LAS %u,X'%04X'", digits / 2, save_address(slot_of(l->field)));
    emit(e->code, "SBT 0,T%u;Search by %s.", table, field_kinds[l->field].name);

    emit(&e->tables, "T%u:SBTBL %u,", table, digits);
    for (size_t node = 0; node < l->nodes.count; node++)
        for (size_t i = l->nodes.at[node]; i < node_end(l, node); i++)
            emit_step(e, t, depth, node, &l->steps.at[i]);
    emit_table_end(&e->tables, digits + ANSWER_DIGITS);

    if (digits + ANSWER_DIGITS - 2 <= EXC_REACH)
        return digits;
    emit(e->code, "SAS %u,X'%04X'", (digits + ANSWER_DIGITS) / 2, save_address(SAVE_WORK));
    emit(e->code, "IA (0,%d),%u", ANSWER_DIGITS, SAVE_WORK + digits);
    return 0;
}

static void emit_select(emitter *e, unsigned at)
{
    emit(e->code, "EXC %u,SETLOW;The destination's number,", at + 2);
    if (pattern_destination_count(e->p) > UINT8_MAX) {
        emit(e->code, "EXC %u,SETHIGH", at + 4);
        emit(&e->routines, "SETHIGH:OHI 2,0");
    }
    emit(e->code, "EXC %u,SETMP;and its pocket.", at);
    emit(e->code, "EXT");
    emit(&e->routines, "SETLOW:OHI 3,0");
    emit(&e->routines, "SETMP:SPI 00");
}

static void emit_tree(emitter *e, const tree *t)
{
    unsigned missed = ++e->labels, at = emit_search(e, t, 0);
    for (size_t depth = 1; depth < t->depth; depth++) {
        cheque_field field = t->levels[depth].field;
        emit(e->code, "CI (%u,2),X'FF'", at + ANSWER_DIGITS - 2);
        emit(e->code, "BCS 8,L%u", missed);
        emit(e->code, "STA (%u,%d),%u", at, ANSWER_DIGITS, slot_of(field) + key_digits(field));
        at = emit_search(e, t, depth);
    }
    if (is_direct(e)) {
        emit_select(e, at);
    } else {
        emit(e->code, "CA (%u,%d),%d;An earlier row than any so far?", at, ANSWER_DIGITS,
             SAVE_BEST);
        emit(e->code, "BCS 10,L%u", missed);
        emit(e->code, "STA (%u,%d),%d", at, ANSWER_DIGITS, SAVE_BEST);
    }
    if (t->depth > 1 || !is_direct(e))
        emit(e->code, "L%u:EQU *", missed);
}

static void emit_catch_all(emitter *e)
{
    unsigned outcome = outcome_of(e->p, e->p->catch_all);
    emit(e->code, "OHI 2,X'%02X';%s", outcome >> 16, remark_on(e->p, e->p->catch_all));
    emit(e->code, "OHI 3,X'%02X'", outcome >> 8 & 0xFF);
    emit(e->code, "SPI %02X", outcome & 0xFF);
    emit(e->code, "EXT");
}

static void emit_row_table(emitter *e)
{
    const pattern *p = e->p;
    char entry[ENTRY_SIZE];
    emit(&e->tables, "ROWS:SBTBL %d,", ANSWER_DIGITS);
    for (uint32_t i = 0; i < p->rules.count && i < p->catch_all; i++) {
        if (i && outcome_of(p, i) == outcome_of(p, i - 1))
            continue;
        snprintf(entry, sizeof entry, "%06X%06u", outcome_of(p, i), p->rules.at[i].line);
        emit_entry(&e->tables, entry, remark_on(p, i));
    }
    snprintf(entry, sizeof entry, "%06X%06d", outcome_of(p, p->catch_all), NO_ANSWER);
    emit_entry(&e->tables, entry, remark_on(p, p->catch_all));
    emit_table_end(&e->tables, 2 * ANSWER_DIGITS);
}

static void emit_rules(emitter *e)
{
    const pattern *p = e->p;
    bool several = p->trees.count > 1;
    buf_puts(e->code, "* The rows.\n");
    if (several) {
        emit(e->code, "II (0,4),X'9999';No row yet.");
        emit(e->code, "II (4,2),X'99'");
        emit(e->code, "STA (0,%d),%d", ANSWER_DIGITS, SAVE_BEST);
    }
    for (size_t i = 0; i < p->trees.count; i++)
        emit_tree(e, &p->trees.at[i]);
    if (several) {
        emit(e->code, "IA (0,%d),%d;The first row that matched.", ANSWER_DIGITS, SAVE_BEST);
        emit(e->code, "SBT 0,ROWS");
        emit_select(e, ANSWER_DIGITS);
        emit_row_table(e);
    } else if (!p->trees.count || p->trees.at[0].depth > 1) {
        emit_catch_all(e);
    }
}

void pattern_to_sci(buf *out, const pattern *p)
{
    emitter e = {.p = p,
                 .options = p->options,
                 .tested = p->tested,
                 .checked = FIELD_BIT(FIELD_ROUTING) | FIELD_BIT(FIELD_AMOUNT),
                 .code = out};
    buf_puts(out, "* A sort pattern, compiled. Header bytes 2-3 get the number of the\n"
                  "* destination, or stay zero for a reject.\n");
    emit_heading(&e, "PATTERN");
    emit_fields(&e);
    emit_rules(&e);
    emit_ending(&e);
}
