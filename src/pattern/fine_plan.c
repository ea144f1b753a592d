/* Works out a fine sort's ranges and passes, and generates them. */
#include "pattern/fine_plan.h"

#include <stdio.h>

#include "base/csv.h"
#include "pattern/emit.h"

enum {
    VALUES_MAX = 400000, /* that are kept, so that the ranges fit in program storage */
    RANGES_USUAL = 1000,
    WIDTH_DIGITS = 12, /* what a table entry has room for beside a 20-digit key */
    LEAST_BASE = 10,   /* that CV converts to */
};

#define WIDTH_LIMIT UINT64_C(1000000000000)

int fine_keys_parse(fine_keys *keys, const char *list, stk_error *err)
{
    do {
        char name[40];
        size_t len = strcspn(list, ",");
        snprintf(name, sizeof name, "%.*s", (int)size_min(len, sizeof name), list);
        char *order = strchr(name, ':');
        if (order)
            *order++ = '\0';
        fine_key key = {field_named(name), order && csv_name_matches(order, "desc|descending")};
        if (key.field == FIELD_COUNT ||
            (order && !key.descending && !csv_name_matches(order, "asc")))
            return error_set(
                err, STK_EUSAGE,
                "found \"%.*s\", expected routing, account, serial, amount, "
                "process_control, optional_field, epc or aux_on_us, perhaps with :desc",
                (int)len, list);
        if (!(keys->fields & FIELD_BIT(key.field)))
            keys->at[keys->count++] = key;
        keys->fields |= FIELD_BIT(key.field);
        list += len;
    } while (*list++);
    return 0;
}

static void keep_distinct(fine_field *f)
{
    size_t kept = 0;
    if (f->values.count)
        qsort(f->values.at, f->values.count, sizeof *f->values.at, field_value_compare);
    for (size_t i = 0; i < f->values.count; i++)
        if (!kept || f->values.at[i] != f->values.at[kept - 1])
            f->values.at[kept++] = f->values.at[i];
    f->values.count = kept;
}

static field_value grain_of(const fine_field *f)
{
    field_value grain = 1;
    for (unsigned i = 0; i < f->digits_dropped; i++)
        grain *= 10;
    return grain;
}

static void keep_few(fine_field *f)
{
    for (keep_distinct(f); f->values.count > VALUES_MAX; keep_distinct(f)) {
        f->digits_dropped++;
        for (size_t i = 0; i < f->values.count; i++)
            f->values.at[i] /= 10;
    }
}

void fine_plan_note(fine_plan *plan, const cheque_fields *readable)
{
    for (size_t i = 0; i < plan->keys.count; i++) {
        fine_field *f = &plan->fields[i];
        LIST_PUSH(f->values, field_value_of(readable, plan->keys.at[i].field) / grain_of(f));
        if (f->values.count == 2 * (size_t)VALUES_MAX)
            keep_few(f);
    }
}

static unsigned places_for(field_value count, unsigned base)
{
    unsigned places = 0;
    for (field_value reach = 1; reach < count; reach *= base)
        places++;
    return places;
}

/* The size from which gaps are to be closed: as few as give the fewest passes. */
static field_value least_gap_closed(const fine_field *f, unsigned base)
{
    size_t count = f->values.count - 1;
    field_value *gaps = mem_alloc(count, sizeof *gaps), least = ~(field_value)0;
    field_value grain = grain_of(f), width = (f->values.at[count] - f->values.at[0] + 1) * grain;
    for (size_t i = 0; i < count; i++)
        gaps[i] = f->values.at[i + 1] - f->values.at[i] - 1;
    qsort(gaps, count, sizeof *gaps, field_value_compare);
    unsigned best = places_for(width, base);
    for (size_t closed = 1; closed <= count && (closed < RANGES_USUAL || width > WIDTH_LIMIT);
         closed++) {
        bool too_wide = width > WIDTH_LIMIT;
        width -= gaps[count - closed] * grain;
        if (too_wide || places_for(width, base) < best) {
            best = places_for(width, base);
            least = gaps[count - closed];
        }
    }
    free(gaps);
    return least;
}

/* False if they are too wide, even with every gap closed. */
static bool find_ranges(fine_field *f, unsigned base)
{
    if (!f->values.count)
        LIST_PUSH(f->values, 0);
    keep_few(f);
    field_value least = least_gap_closed(f, base), grain = grain_of(f), width = 0;
    for (size_t i = 0; i < f->values.count; i++) {
        field_value low = f->values.at[i] * grain, high = low + grain - 1;
        if (i && f->values.at[i] - f->values.at[i - 1] - 1 < least)
            f->ranges.at[f->ranges.count - 1].high = high;
        else
            LIST_PUSH(f->ranges, (span){low, high});
    }
    for (size_t i = 0; i < f->ranges.count; i++)
        width += f->ranges.at[i].high - f->ranges.at[i].low + 1;
    f->width = (uint64_t)width;
    f->passes = places_for(width, base);
    return width <= WIDTH_LIMIT;
}

int fine_plan_make(fine_plan *plan, stk_error *err)
{
    for (size_t i = 0; i < plan->keys.count; i++) {
        if (!find_ranges(&plan->fields[i], plan->pockets - 1))
            return error_set(err, STK_ELIMIT,
                             "the values of %s are too many and too scattered for a plan: %s "
                             "ranges do not compress them to %d digits",
                             field_kinds[plan->keys.at[i].field].name, count_text(VALUES_MAX).s,
                             WIDTH_DIGITS);
        plan->passes += plan->fields[i].passes;
    }
    if (!plan->passes) /* one is still needed, to take out the rejects */
        plan->passes = plan->fields[0].passes = 1;
    return 0;
}

/* The key that a pass sorts on; `pass` becomes the place in it, from 0. */
static size_t key_of_pass(const fine_plan *plan, unsigned *pass)
{
    size_t key = plan->keys.count - 1;
    for (--*pass; *pass >= plan->fields[key].passes; key--)
        *pass -= plan->fields[key].passes;
    return key;
}

static unsigned sorting_pocket(unsigned index)
{
    return sci_pocket_code(index + 1); /* past the reject pocket */
}

void fine_plan_describe(buf *out, const fine_plan *plan)
{
    unsigned base = plan->pockets - 1;
    buf_printf(out, "%u pockets: 11 takes the rejects, and 12 to %02X sort in base %u.\n\n",
               plan->pockets, sorting_pocket(base - 1), base);
    buf_printf(out, "%-16s %9s %8s %18s %9s %12s %7s\n", "Field", "Values", "Ranges",
               "Compressed to", "Decimal", "Converted", "Passes");
    for (size_t i = 0; i < plan->keys.count; i++) {
        const fine_field *f = &plan->fields[i];
        field_value top = f->ranges.at[f->ranges.count - 1].high + 1;
        buf_printf(out, "%-16s %9s %8s %18s %9u %12u %7u\n",
                   field_kinds[plan->keys.at[i].field].name,
                   f->digits_dropped ? "many" : count_text(f->values.count).s,
                   count_text(f->ranges.count).s, count_text(f->width).s, places_for(top, 10),
                   places_for(top, base), f->passes);
    }
    buf_puts(out,
             "(Decimal and Converted are the passes that it would take without compression.)\n\n");
    for (unsigned pass = 1; pass <= plan->passes; pass++) {
        unsigned place = pass;
        size_t key = key_of_pass(plan, &place);
        buf_printf(out, "Pass %u: %s, place %u of %u\n", pass,
                   field_kinds[plan->keys.at[key].field].name, place + 1, plan->fields[key].passes);
    }
    buf_printf(out, "%u pass%s in all. After each, gather the pockets in order from 12.\n",
               plan->passes, plan->passes == 1 ? "" : "es");
}

void fine_plan_free(fine_plan *plan)
{
    for (size_t i = 0; i < plan->keys.count; i++) {
        free(plan->fields[i].values.at);
        free(plan->fields[i].ranges.at);
    }
}

/* Each range gives what to subtract from its values. The gaps give no number, and so a reject. */
static void emit_ranges(emitter *e, const fine_field *f, cheque_field field)
{
    char entry[40];
    unsigned digits = key_digits(field);
    field_value start = 0;
    emit(&e->tables, "RANGES:SBTBL %u,", digits);
    for (const span *range = f->ranges.at; range < f->ranges.at + f->ranges.count; range++) {
        spell_digits(entry, range->low - start, WIDTH_DIGITS);
        spell_digits(entry + WIDTH_DIGITS, range->low, digits);
        emit_entry(&e->tables, entry, NULL);
        start += range->high - range->low + 1;
        bool adjoins =
            range + 1 < f->ranges.at + f->ranges.count && range[1].low == range->high + 1;
        if (adjoins || range->high + 1 == field_absent(field))
            continue;
        memset(entry, 'F', WIDTH_DIGITS);
        spell_digits(entry + WIDTH_DIGITS, range->high + 1, digits);
        emit_entry(&e->tables, entry, NULL);
    }
    emit_table_end(&e->tables, digits + WIDTH_DIGITS);
}

static void emit_compression(emitter *e, cheque_field field)
{
    unsigned digits = key_digits(field);
    buf_puts(e->code, "* Close up the gaps.\n");
    emit(e->code, "LAS %u,X'%04X'", digits / 2, save_address(slot_of(field)));
    emit(e->code, "SBT 0,RANGES");
    emit(e->code, "BCS 3,REJECT;Below the first range.");
    emit(e->code, "SAS 16,X'%04X'", save_address(SAVE_WORK));
    emit(e->code, "IA (0,%d),%u", WIDTH_DIGITS, SAVE_WORK + digits);
    emit(e->code, "SPS %d,OFFSET+%d", WIDTH_DIGITS / 2, WIDTH_DIGITS / 2 - 1);
    emit(e->code, "IA (0,%d),%d", WIDTH_DIGITS, SAVE_ZEROS);
    emit(e->code, "IA (0,%zu),%u", size_min(digits, WIDTH_DIGITS), slot_of(field));
    emit(e->code, "SS (0,%d),OFFSET", WIDTH_DIGITS);
    emit(e->code, "BCS 1,REJECT;In a gap.");
    emit(&e->routines, "OFFSET:DC XL%d'00'", WIDTH_DIGITS / 2);
}

/* Below base 10, the conversion is to a power of the base, and the pocket table takes the place. */
static void emit_selection(emitter *e, unsigned base, unsigned place, bool descending)
{
    unsigned converted = base, places_a_byte = 1, divisor = 1;
    for (; converted < LEAST_BASE; converted *= base)
        places_a_byte++;
    for (unsigned i = 0; i < place % places_a_byte; i++)
        divisor *= base;
    buf_puts(e->code, "* Convert, and select by one place.\n");
    emit(e->code, "CV (0,%d),BASE", WIDTH_DIGITS);
    emit(e->code, "SAS 16,X'%04X'", save_address(SAVE_WORK));
    emit(e->code, "IA (0,2),%u", SAVE_WORK + 2 * (place / places_a_byte));
    emit(e->code, "SPTX (0,2),POCKETS");
    emit(e->code, "EXT");
    for (unsigned value = 0; value < converted; value++) {
        unsigned digit = value / divisor % base;
        emit(&e->routines, "%sSTBL %02X",
             value ? "" : "POCKETS:", sorting_pocket(descending ? base - 1 - digit : digit));
    }
    emit(&e->tables, "BASE:CVTBL %u,%d", converted, WIDTH_DIGITS);
}

void fine_plan_to_sci(buf *out, const fine_plan *plan, unsigned pass)
{
    emitter e = {.options.no_check_digit = true, .code = out};
    if (!plan) {
        emit_heading(&e, "FINESORT");
        emit(out, "SPI 12");
        emit(out, "EXT");
        emit_ending(&e);
        return;
    }
    unsigned place = pass;
    size_t key = key_of_pass(plan, &place);
    cheque_field field = plan->keys.at[key].field;
    e.options.on_us = plan->on_us;
    e.tested = plan->keys.fields;
    buf_printf(out, "* Fine sort, pass %u of %u: %s, place %u in base %u.\n", pass, plan->passes,
               field_kinds[field].name, place + 1, plan->pockets - 1);
    emit_heading(&e, "FINESORT");
    emit_fields(&e);
    emit_compression(&e, field);
    emit_selection(&e, plan->pockets - 1, place, plan->keys.at[key].descending);
    emit_ranges(&e, &plan->fields[key], field);
    emit_ending(&e);
}
