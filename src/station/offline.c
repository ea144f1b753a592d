/* Offline field totals: a pass over a data set in which mask statements choose the program for each
 * record. The statements run on through the buffers that begin with <, in the order of their
 * levels.
 *
 *   masks     = statement { ";" statement } "."
 *   statement = level [ test { "&" test } ]           with no test, it must be the last
 *   test      = digit digit digit ( "W" | "N" ) character { "," character }
 *
 * A colon ends a buffer, except where a mask character is due. */
#include "station/machine.h"

typedef struct mask_reader {
    station *st;
    int level, position;
} mask_reader;

static bool next_buffer(mask_reader *masks)
{
    while (++masks->level <= LEVEL_A) {
        masks->position = 1;
        if (masks->st->programs[masks->level][0] == to_ebcdic('<'))
            return true;
    }
    return false;
}

/* The next byte, or -1 after the last. */
static int next_byte(mask_reader *masks)
{
    if (masks->level > LEVEL_A || masks->position >= station_longest(masks->st))
        return -1;
    return masks->st->programs[masks->level][masks->position++];
}

static int next_symbol(mask_reader *masks)
{
    int byte = next_byte(masks);
    while (byte == to_ebcdic(':') && next_buffer(masks))
        byte = next_byte(masks);
    return byte < 0 ? -1 : from_ebcdic((uint8_t)byte);
}

/* Reads a test that begins with *symbol, and leaves there the one that follows it. */
static bool read_test(mask_reader *masks, int *symbol, bool *holds)
{
    station *st = masks->st;
    int position = 0;
    for (int i = 0; i < 3; i++, *symbol = next_symbol(masks)) {
        if (*symbol < '0' || *symbol > '9')
            return station_fail(st, 'Q', "a mask statement lacks its three-digit position");
        position = (position * 10) + (*symbol - '0');
    }
    if (position < 1 || position > station_longest(st))
        return station_fail(st, 'Q', "a mask statement's position is outside the record");
    if (*symbol != 'W' && *symbol != 'N')
        return station_fail(st, 'Q', "W or N must follow a mask statement's position");
    bool wanted = *symbol == 'W';
    bool present = false;
    do {
        present |= next_byte(masks) == st->current[position - 1];
        *symbol = next_symbol(masks);
    } while (*symbol == ',');
    *holds = present == wanted;
    return true;
}

static bool read_tests(mask_reader *masks, int *symbol, bool *all_hold)
{
    for (;;) {
        bool holds = false;
        if (!read_test(masks, symbol, &holds))
            return false;
        *all_hold = *all_hold && holds;
        if (*symbol == ';' || *symbol == '.')
            return true;
        if (*symbol != '&')
            return station_fail(masks->st, 'Q', "one of , ; : . & must follow a mask character");
        *symbol = next_symbol(masks);
    }
}

/* The level for the current record, 0 if there is none, or -1 after an error. Every statement is
 * read each time, so that a fault shows before any record has been changed. */
static int choose_program(station *st)
{
    mask_reader masks = {.st = st};
    int chosen = 0;
    if (!next_buffer(&masks)) {
        station_fail(st, 'Q', "no program buffer begins with the < of a mask statement");
        return -1;
    }
    for (int symbol = ';'; symbol == ';';) {
        bool all_hold = true;
        int level = station_level_named(st, next_symbol(&masks));
        if (level <= 0) {
            station_fail(st, 'Q', "a mask statement must begin with the number of a program");
            return -1;
        }
        symbol = next_symbol(&masks);
        if (symbol != '.' && !read_tests(&masks, &symbol, &all_hold))
            return -1;
        if (all_hold && !chosen)
            chosen = level;
    }
    return chosen;
}

static bool total_record(station *st)
{
    int level = choose_program(st);
    if (level <= 0)
        return level == 0;
    const uint8_t *program = st->programs[level];
    int end = station_program_end(program, st->disk1.set.length);
    for (int position = 0; position < end;) {
        station_field field = station_field_in(program, end, position);
        station_add_field(st, &field, NULL, st->current);
        if (field.reads)
            station_read_out(st, &field, false);
        position = field.end;
    }
    return !st->modified || station_store(st, false);
}

/* Displays the first record from `address` on that is not deleted. False if the pass must stop. */
static bool show_from(station *st, int address)
{
    station_sector sector;
    for (; address < st->disk1.set.eod; address++) {
        st->disk1.address = address;
        bool read = station_read_record(st, &st->disk1, address, &sector);
        station_load(st, &sector);
        if (!read || !sector.deleted)
            return read;
    }
    station_totals_begin_record(st);
    station_return_to_index(st);
    return false;
}

void station_total_records(station *st)
{
    do {
        if (!total_record(st)) {
            station_totals_abandon_record(st);
            station_update_at(st, st->disk1.address);
            return;
        }
    } while (show_from(st, st->disk1.address + 1) && st->auto_rec_adv);
}

void station_compute_totals(station *st)
{
    if (!station_in_mode(st, "XU", "field totals are computed from the index or update mode") ||
        !station_open_records(st, &st->disk1) || choose_program(st) < 0)
        return;
    station_clear_totals(st);
    st->mode = MODE_TOTALS;
    st->level = st->cursor = 0;
    st->adjust_due = false;
    if (show_from(st, station_first_or_current(&st->disk1)) && st->auto_rec_adv)
        station_total_records(st);
}
