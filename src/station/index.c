/* The index track: reading and writing labels, the tests that a label must pass before its data set
 * is used, and what happens when a diskette goes in or comes out. */
#include <string.h>

#include "station/comm.h"
#include "station/machine.h"

enum { LENGTH_DIGITS = 5 };

static int parse_length(const uint8_t *digits)
{
    int length = 0;
    for (int i = 0; i < LENGTH_DIGITS; i++) {
        if (station_is_digit(digits[i]))
            length = (length * 10) + (digits[i] - ZERO);
        else if (digits[i] != BLANK || length > 0)
            return 0;
    }
    return length;
}

/* Returns what is wrong with the label, or NULL. Leaves set->label alone. */
const char *station_parse_label(const station *st, const uint8_t *label, station_data_set *set)
{
    set->length = parse_length(label + HDR1_BLOCK_LENGTH);
    set->boe = station_parse_address(label + HDR1_BOE);
    set->eoe = station_parse_address(label + HDR1_EOE);
    set->eod = station_parse_address(label + HDR1_EOD);
    set->write_protected = label[HDR1_PROTECT] == to_ebcdic('P');
    set->continued = label[HDR1_MULTIVOLUME] == to_ebcdic('C');
    if (set->boe < FIRST_RECORD)
        return "the beginning of extent (positions 29-33) is no address from 01001 on";
    if (set->eoe < set->boe || set->eoe > LAST_RECORD)
        return "the end of extent (positions 35-39) is not between its beginning and 74026";
    if (set->eod < set->boe || set->eod > set->eoe + 1)
        return "the end of data (positions 75-79) is outside the extent";
    if (st->model == STATION_3742 && set->length != CARD_LENGTH)
        return "the record length (positions 23-27) is not 80";
    if (set->length < 1 || set->length > RECORD_MAX)
        return "the record length (positions 23-27) is not from 1 to 128";
    return NULL;
}

/* Takes up the data set whose label the drive is on. Does nothing inside a data set. */
bool station_open_data_set(station *st, station_drive *drive)
{
    station_sector label;
    if (!station_on_index(drive))
        return true;
    if (drive->address < FIRST_LABEL)
        return station_fail(st, 'B', "data set labels are in sectors 08 to 26");
    if (!station_read(st, drive, drive->address, &label))
        return false;
    if (label.deleted)
        return station_fail(st, 'B', "this label is deleted");
    if (label.bytes[HDR1_ONE] != to_ebcdic('1'))
        return station_fail(st, 'B', "this sector holds no HDR1 label");
    if (label.bytes[HDR1_ACCESS] != BLANK)
        return station_fail(st, 'A', "the label bars access to the data set (position 42)");
    const char *fault = station_parse_label(st, label.bytes, &drive->set);
    drive->set.label = drive->address;
    return !fault || station_fail(st, 'B', fault);
}

/* The same, for a function that needs a record to work on. */
bool station_open_records(station *st, station_drive *drive)
{
    return station_open_data_set(st, drive) &&
           (drive->set.eod > drive->set.boe || station_fail(st, 'Y', "the data set is empty"));
}

bool station_is_header(const uint8_t *label)
{
    uint8_t name[HDR1_ONE + 1];
    station_put_text(name, "HDR1");
    return memcmp(label, name, sizeof name) == 0;
}

void station_read_label(station *st, int address)
{
    station_data_set set;
    st->mode = MODE_INDEX;
    station_fetch(st, address);
    station_begin_record(st);
    if (address < FIRST_LABEL || st->disk_error.code || !station_is_header(st->current))
        return;
    const char *fault = station_parse_label(st, st->current, &set);
    if (fault)
        station_fail(st, 'B', fault);
}

void station_return_to_index(station *st)
{
    if (st->mode == MODE_ENTER)
        station_beep(st);
    station_totals_abandon_record(st);
    st->level = 0;
    station_read_label(st, station_on_index(&st->disk1) ? st->disk1.address : st->disk1.set.label);
    memcpy(st->previous, st->current, RECORD_MAX);
}

void station_modify(station *st)
{
    if (station_in_mode(st, "X", "modify mode is selected from the index"))
        st->mode = MODE_MODIFY;
}

/* Other systems keep things in the 48 bytes after a label, so those stay. */
void station_write_label(station *st, bool deleted)
{
    station_drive *disk = &st->disk1;
    station_sector old;
    station_read(st, disk, disk->address, &old);
    st->disk_error.code = 0;

    station_sector label = old;
    memcpy(label.bytes, st->current, CARD_LENGTH);
    label.deleted = deleted;
    if (deleted && st->shift != STATION_NUM_SHIFT)
        label.bytes[0] = to_ebcdic('D');
    if (!station_write(st, disk, disk->address, &label))
        return;
    if (!station_commit(st, disk)) {
        station_write(st, disk, disk->address, &old);
        return;
    }
    station_read_label(st, disk->address);
    st->disk_error.code = 0; /* the operator knows that it is deleted */
}

void station_close_cover(station *st)
{
    station_sector volume;
    station_error early_removal = st->disk_error;
    if (!st->disk1.diskette)
        return;
    st->disk1.ready = true;
    st->alternate_advance = false;
    if (station_read(st, &st->disk1, VOLUME_LABEL, &volume) && volume.bytes[VOL1_ACCESS] != BLANK &&
        volume.bytes[0] == to_ebcdic('V')) {
        st->must_remove_disk = true;
        station_fail(st, 'A', "the volume label bars access to this diskette");
        return;
    }
    station_read_label(st, FIRST_LABEL);
    if (early_removal.code)
        st->disk_error = early_removal;
    else if (!station_is_legible(st, &st->disk1, FIRST_RECORD))
        st->error.code = 0; /* its labels are right for its kind, and are not to be corrected */
    else if (!st->disk1.writable)
        station_fail_disk(st, '?', "this diskette can be read but not written");
}

void station_open_cover(station *st)
{
    bool early = !station_on_index(&st->disk1);
    station_hang_up(st);
    station_totals_abandon_record(st);
    st->disk1.ready = st->must_remove_disk = false;
    st->disk1.address = st->copy_end = st->level = st->select = 0;
    st->error.code = st->disk_error.code = 0;
    st->sequence = AWAIT_NOTHING;
    st->mode = MODE_INDEX;
    station_blank_record(st);
    if (st->lent)
        station_share_disk(st->partner);
    if (early)
        station_fail_disk(st, '0', "the diskette was taken out before RETURN TO INDEX");
}

void station_insert(station *st, int drive, diskette *disk, bool writable)
{
    station_drive inserted = {.diskette = disk, .writable = writable};
    if (drive == 1) {
        if (st->sequence == AWAIT_END_OF_CALL)
            station_leave_comm(st);
        if (st->mode == MODE_SEARCH && st->search.on_disk2)
            station_end_mask(st);
        st->copy_end = 0;
        st->disk2 = inserted;
        return;
    }
    if (st->disk1.ready)
        station_open_cover(st);
    st->disk1 = inserted;
    station_close_cover(st);
}
