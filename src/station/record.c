/* Moving from record to record in enter, update and verify modes.
 *
 * The real machine wrote a label's end of data only on returning to the index, and a diskette
 * pulled out before then had to be mended by hand. Here the label is stored with every record. */
#include <string.h>

#include "station/machine.h"

/* Makes `sector` the current record, with nothing yet keyed into it. */
void station_load(station *st, const station_sector *sector)
{
    memcpy(st->current, sector->bytes, RECORD_MAX);
    memcpy(st->as_read, sector->bytes, RECORD_MAX);
    st->deleted = sector->deleted;
    st->modified = false;
    st->show_whole_record = true;
    station_totals_begin_record(st);
}

void station_fetch(station *st, int address)
{
    station_sector sector;
    st->disk1.address = address;
    if (station_read_record(st, &st->disk1, address, &sector) && sector.deleted)
        station_fail_disk(st, '6', "this is a deleted record");
    station_load(st, &sector);
}

static int record_number(const station *st)
{
    return st->disk1.address - st->disk1.set.boe;
}

static void place_cursor(station *st, int position)
{
    if (position >= 0 && position < station_end(st))
        st->cursor = position;
}

static void begin_fetched_record(station *st)
{
    station_begin_record(st);
    if (st->mode == MODE_UPDATE && st->host.place)
        place_cursor(st, st->host.place(st->host.context, record_number(st), st->current));
}

void station_update_at(station *st, int address)
{
    st->mode = MODE_UPDATE;
    station_fetch(st, address);
    memcpy(st->previous, st->current, RECORD_MAX);
    begin_fetched_record(st);
}

static bool refuse_if_protected(station *st)
{
    return st->disk1.set.write_protected &&
           !station_fail(st, 'G', "the data set is write protected");
}

/* Writes the current record and its label together, or neither. */
bool station_store(station *st, bool deleted)
{
    station_drive *disk = &st->disk1;
    station_sector record;
    station_sector old_record;
    station_sector old_label;
    int eod = st->mode == MODE_ENTER ? disk->address + 1 : disk->set.eod;
    if (refuse_if_protected(st) || !station_read(st, disk, disk->set.label, &old_label))
        return false;
    station_read(st, disk, disk->address, &old_record);
    st->disk_error.code = 0; /* a record that cannot be read can still be written over */

    station_sector label = old_label;
    station_put_address(label.bytes + HDR1_EOD, eod);
    if (st->mode != MODE_VERIFY)
        label.bytes[HDR1_VERIFIED] = BLANK;
    station_fill_sector(&record, st->current, disk->set.length);
    record.deleted = deleted;
    if (!station_write(st, disk, disk->address, &record))
        return false;
    if (station_write(st, disk, disk->set.label, &label) && station_commit(st, disk)) {
        disk->set.eod = eod;
        return true;
    }
    station_write(st, disk, disk->address, &old_record);
    station_write(st, disk, disk->set.label, &old_label);
    return false;
}

static void mark_verified(station *st)
{
    station_sector label;
    if (!station_read(st, &st->disk1, st->disk1.set.label, &label))
        return;
    label.bytes[HDR1_VERIFIED] = to_ebcdic('V');
    if (station_write(st, &st->disk1, st->disk1.set.label, &label))
        station_commit(st, &st->disk1);
}

static void stop_at_index(station *st, char code, const char *meaning)
{
    station_totals_begin_record(st);
    station_return_to_index(st);
    station_fail(st, code, meaning);
}

/* `verified` says whether the record before `address` was verified, or only passed over. */
static void verify_from(station *st, int address, bool verified)
{
    station_sector sector;
    while (address < st->disk1.set.eod && station_read_record(st, &st->disk1, address, &sector) &&
           sector.deleted)
        address++;
    if (address < st->disk1.set.eod) {
        station_fetch(st, address);
        station_begin_record(st);
    } else if (verified) {
        mark_verified(st);
        stop_at_index(st, 'E', "the data set has been verified");
    } else {
        stop_at_index(st, 'E', "end of the data set; its last record was not verified");
    }
}

static void enter_at(station *st, int address)
{
    if (st->disk1.set.write_protected) {
        stop_at_index(st, 'G', "end of the data set, which is write protected");
    } else if (address > st->disk1.set.eoe) {
        stop_at_index(st, 'E', "end of extent: the data set has no room for more");
    } else {
        st->mode = MODE_ENTER;
        st->disk1.address = st->disk1.set.eod = address;
        station_blank_record(st);
    }
}

void station_enter(station *st)
{
    if (!station_in_mode(st, "X", "enter mode is selected from the index") ||
        !station_open_data_set(st, &st->disk1) || refuse_if_protected(st))
        return;
    memset(st->previous, BLANK, RECORD_MAX);
    enter_at(st, st->disk1.set.boe);
}

void station_update(station *st)
{
    if (st->mode == MODE_ENTER || (st->mode == MODE_SEARCH && st->search.from == MODE_ENTER)) {
        station_fail(st, 'M', "update mode cannot be selected from enter mode");
    } else if (station_open_records(st, &st->disk1)) {
        station_totals_abandon_record(st);
        station_update_at(st, station_first_or_current(&st->disk1));
    }
}

void station_verify(station *st)
{
    if (!station_in_mode(st, "XUV", "verify mode is selected from the index or from update mode") ||
        !station_open_records(st, &st->disk1) || refuse_if_protected(st))
        return;
    station_totals_abandon_record(st);
    memset(st->previous, BLANK, RECORD_MAX);
    st->mode = MODE_VERIFY;
    verify_from(st, station_first_or_current(&st->disk1), false);
}

static bool host_accepts(station *st)
{
    int position = 0;
    const char *fault =
        st->host.check ? st->host.check(st->host.context, record_number(st), st->current, &position)
                       : NULL;
    if (!fault)
        return true;
    place_cursor(st, position);
    return station_fail(st, 'C', fault);
}

static bool write_keyed_record(station *st)
{
    if (!host_accepts(st))
        return false;
    if (station_store(st, false)) {
        st->deleted = false;
        return true;
    }
    int last = st->mode == MODE_VERIFY ? st->disk1.set.eod - 1 : st->disk1.set.eoe;
    if (st->disk_error.code == '5' && st->disk1.address == last)
        station_fail(st, 'Z', "the last record could not be written");
    return false;
}

/* Goes to the next record once the cursor has done all that it will in this one. */
void station_advance(station *st, bool chain)
{
    bool verified = st->mode == MODE_VERIFY && st->cursor >= station_end(st);
    bool to_write = st->mode == MODE_ENTER || st->modified;
    station_tally(st);
    if (to_write && !write_keyed_record(st))
        return;
    if (!to_write)
        station_totals_abandon_record(st);
    if (to_write || verified)
        st->records++;
    if (!st->deleted)
        memcpy(st->previous, st->current, RECORD_MAX);
    if (chain)
        station_chain(st, true);

    int next = st->disk1.address + 1;
    if (st->mode == MODE_VERIFY) {
        verify_from(st, next, verified);
    } else if (next >= st->disk1.set.eod) {
        enter_at(st, next);
    } else {
        station_fetch(st, next);
        begin_fetched_record(st);
    }
}

static bool at_first_manual(const station *st)
{
    return !st->adjust_due && st->cursor <= station_first_manual(st);
}

static void advance_on_index(station *st)
{
    if (st->disk1.address == LAST_LABEL) {
        station_fail(st, 'L', "this is the last sector of the index track");
        return;
    }
    if (!st->deleted)
        memcpy(st->previous, st->current, RECORD_MAX);
    station_read_label(st, st->disk1.address + 1);
}

static bool finish_record(station *st)
{
    if (st->mode == MODE_VERIFY && at_first_manual(st) && !st->modified)
        return true;
    return station_field_is_whole(st) && (st->mode == MODE_UPDATE || station_run_trailing(st));
}

void station_record_advance(station *st)
{
    if (st->mode == MODE_INDEX)
        advance_on_index(st);
    else if (st->mode == MODE_SEARCH)
        station_search(st);
    else if (st->mode == MODE_TOTALS)
        station_total_records(st);
    else if (st->mode == MODE_CORRECT)
        station_fail(st, 'L', "finish the field that is being corrected");
    else if (finish_record(st))
        station_advance(st, true);
}

static void back_one_record(station *st)
{
    station_totals_abandon_record(st);
    station_chain(st, false);
    if (st->mode == MODE_ENTER)
        st->mode = MODE_UPDATE;
    station_fetch(st, st->disk1.address - 1);
    if (!st->deleted)
        memcpy(st->previous, st->current, RECORD_MAX);
    begin_fetched_record(st);
}

/* Whether the cursor is where a new record would have put it. */
static bool at_home(const station *st)
{
    return at_first_manual(st) || (st->host.place && st->mode == MODE_UPDATE && !st->modified);
}

void station_record_backspace(station *st)
{
    if (st->mode == MODE_CORRECT) {
        station_fail(st, 'L', "finish the field that is being corrected");
        return;
    }
    st->show_whole_record = true;
    if (!at_home(st) || st->mode == MODE_SEARCH)
        station_begin_record(st);
    else if (st->mode == MODE_INDEX && st->disk1.address > 0)
        station_read_label(st, st->disk1.address - 1);
    else if (st->mode != MODE_INDEX && st->disk1.address > st->disk1.set.boe)
        back_one_record(st);
}

static void delete_on_disk(station *st)
{
    uint8_t first = st->current[0];
    if (st->shift != STATION_NUM_SHIFT)
        st->current[0] = to_ebcdic('D');
    if (!station_store(st, true)) {
        st->current[0] = first;
        return;
    }
    station_totals_delete_record(st);
    station_beep(st);
    st->deleted = true;
    st->modified = false;
    if (st->mode == MODE_UPDATE) {
        station_begin_record(st);
    } else {
        station_chain(st, true);
        verify_from(st, st->disk1.address + 1, true);
    }
}

void station_delete(station *st)
{
    if (st->mode == MODE_CORRECT) {
        station_fail(st, 'L', "finish the field that is being corrected");
    } else if (st->mode == MODE_UPDATE || st->mode == MODE_VERIFY) {
        delete_on_disk(st);
    } else {
        station_totals_abandon_record(st);
        station_blank_record(st);
    }
}
