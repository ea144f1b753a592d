/* Communications mode: which data sets a transmission takes from the two disks, and how a reception
 * lays data sets end to end and rewrites their labels. */
#include "station/comm.h"

#include <string.h>

#include "station/machine.h"

enum { LAST_TO_RECEIVE = (74 * SECTORS) - 1 /* 73026 */, DRIVES = 2, LENGTH_DIGITS = 3 };

static station_drive *drive_at(station *st, const station_place *place)
{
    return place->drive == 0 ? &st->disk1 : &st->disk2;
}

static bool in_call(const station *st)
{
    return st->sequence == AWAIT_END_OF_CALL;
}

static int posted_error(const station *st)
{
    return st->disk_error.code ? st->disk_error.code : st->error.code;
}

void station_comm(station *st)
{
    if (!station_is_3741(st) ||
        !station_in_mode(st, "XU", "communications begin from the index or from update mode"))
        return;
    if (st->keylock)
        station_fail(st, 'H', "the keylock is locked");
    else if (st->modified && st->cursor > REMOTE_ID_MAX)
        station_fail(st, 'H', "the remote terminal's ID has at most 15 characters");
    else
        st->sequence = AWAIT_LINE_MODE;
}

void station_choose_line_mode(station *st, int character)
{
    if (character > 'Z' || !strchr("TPRBD", character)) {
        station_fail(st, 'F', "the communications modes are T, P, R, B and D");
        return;
    }
    station_place origin = {.set.label = st->disk1.address};
    if (!station_on_index(&st->disk1))
        origin = (station_place){0, st->disk1.set, true, st->disk1.address};
    st->call = (station_call){
        .mode = (char)character,
        .progress = ' ',
        .wants_card = st->host.has_card_reader && character != 'R',
        .remote_id_length = st->modified ? (size_t)st->cursor : 0,
        .origin = origin,
        .receive_origin = origin,
        .label_shown = LAST_LABEL,
    };
    memcpy(st->call.remote_id, st->current, st->call.remote_id_length);
    st->sequence = AWAIT_END_OF_CALL;
    st->level = 0;
    station_totals_abandon_record(st);
    station_blank_record(st);
}

void station_leave_comm(station *st)
{
    station_hang_up(st);
    st->sequence = AWAIT_NOTHING;
    st->error.code = st->disk_error.code = 0;
    st->disk2.ready = false;
    st->disk1.address = st->call.origin.set.label;
    station_return_to_index(st);
}

bool station_wants_line(const station *st, station_line_request *request)
{
    const station_call *call = &st->call;
    *request = (station_line_request){call->mode, call->remote_id, call->remote_id_length};
    return in_call(st) && !call->wants_card;
}

static void show_place(station *st, const station_place *place)
{
    station_drive *drive = drive_at(st, place);
    drive->ready = true;
    drive->address = place->in_set ? place->address : place->set.label;
    if (place->in_set)
        drive->set = place->set;
}

void station_line_status(station *st, char progress, int error, const char *meaning)
{
    if (!in_call(st))
        return;
    bool complete = progress == 'C' || (progress == 'T' && strchr("TP", st->call.mode));
    if (complete)
        st->disk1.address = st->call.label_shown;
    st->call.progress = progress;
    if (!error)
        st->error.code = st->disk_error.code = 0;
    else if (error != posted_error(st))
        station_fail(st, (char)error, meaning);
}

/* Moves `place` to the next label, from its own on, that is HDR1 and not deleted. */
static int find_header(station *st, station_place *place, station_sector *label)
{
    for (; place->drive < DRIVES && drive_at(st, place)->diskette; place->drive++) {
        if (place->set.label < FIRST_LABEL)
            place->set.label = FIRST_LABEL;
        for (; place->set.label <= LAST_LABEL; place->set.label++) {
            if (!station_read(st, drive_at(st, place), place->set.label, label))
                return posted_error(st);
            if (!label->deleted && station_is_header(label->bytes))
                return STATION_LINE_OK;
        }
        place->set.label = FIRST_LABEL;
    }
    return STATION_LINE_NO_MORE;
}

static int take_label(station *st, station_place *place, const uint8_t *label)
{
    const char *fault = station_parse_label(st, label, &place->set);
    if (label[HDR1_ACCESS] != BLANK)
        station_fail(st, 'A', "a label bars access to its data set (position 42)");
    else if (fault)
        station_fail(st, 'B', fault);
    else
        return STATION_LINE_OK;
    show_place(st, place);
    return st->error.code;
}

/* A station that will also receive sends from disk 2 only the rest of a data set on disk 1. */
static int open_set_to_send(station *st, station_place *place, bool continuation)
{
    station_sector label;
    int result = find_header(st, place, &label);
    while (result == STATION_LINE_OK && label.bytes[HDR1_BYPASS] == to_ebcdic('B')) {
        place->set.label++;
        result = find_header(st, place, &label);
    }
    if (result != STATION_LINE_OK)
        return result;
    if (place->drive == 1 && !continuation && strchr("BD", st->call.mode))
        return STATION_LINE_NO_MORE;
    result = take_label(st, place, label.bytes);
    place->in_set = result == STATION_LINE_OK;
    place->address = place->set.boe;
    return result;
}

/* Passes deleted records, and goes on to disk 2 with a continued data set. False at its end. */
static bool find_record(station *st, station_place *place)
{
    for (;;) {
        while (place->address < place->set.eod &&
               station_is_deleted(drive_at(st, place), place->address))
            place->address++;
        if (place->address < place->set.eod)
            return true;
        station_place rest = {.drive = 1};
        if (!place->set.continued || place->drive == 1 ||
            open_set_to_send(st, &rest, true) != STATION_LINE_OK)
            return false;
        *place = rest;
    }
}

/* What follows a transmitted data set is where a reception may begin. */
static void end_set_sent(station *st, station_block *block)
{
    station_place *at = &st->call.at;
    at->in_set = false;
    at->set.label++;
    at->address = at->set.eoe + 1;
    st->call.receive_origin = *at;

    station_place next = *at;
    block->ends_set = true;
    block->more_sets =
        at->set.continued || open_set_to_send(st, &next, false) != STATION_LINE_NO_MORE;
}

void station_send_rewind(station *st)
{
    st->call.at = st->call.origin;
}

int station_send_next(station *st, station_block *block)
{
    station_place *at = &st->call.at;
    station_sector record;
    if (!in_call(st))
        return 'S';
    if (!at->in_set && at->set.continued) {
        station_fail(st, 'D', "the data set continues on a diskette that is not here");
        return 'D';
    }
    int result = at->in_set ? STATION_LINE_OK : open_set_to_send(st, at, false);
    if (result != STATION_LINE_OK)
        return result;

    *block = (station_block){.data = st->current};
    if (find_record(st, at)) {
        show_place(st, at);
        if (!station_read_record(st, drive_at(st, at), at->address++, &record))
            return posted_error(st);
        station_load(st, &record);
        block->length = (size_t)at->set.length;
    }
    if (!find_record(st, at))
        end_set_sent(st, block);
    return STATION_LINE_OK;
}

static int disks_full(station *st, const char *meaning)
{
    station_fail(st, 'D', meaning);
    return 'D';
}

static int open_set_to_receive(station *st, station_place *place)
{
    station_sector label;
    int drive = place->drive;
    if (place->address > LAST_TO_RECEIVE)
        *place = (station_place){.drive = drive + 1};
    int result = find_header(st, place, &label);
    while (result == STATION_LINE_OK && label.bytes[HDR1_PROTECT] == to_ebcdic('P')) {
        place->set.label++;
        result = find_header(st, place, &label);
    }
    if (result == STATION_LINE_NO_MORE)
        return disks_full(st, "no label or room is left to receive into");
    if (result == STATION_LINE_OK)
        result = take_label(st, place, label.bytes);
    if (result != STATION_LINE_OK)
        return result;
    if (place->drive != drive)
        place->address = FIRST_RECORD;
    place->set.boe = place->address = place->address ? place->address : place->set.boe;
    place->in_set = true;
    return STATION_LINE_OK;
}

/* `multivolume` is C, L or 0 to leave the label's own. */
static int write_received_label(station *st, char multivolume)
{
    station_place *at = &st->call.at;
    station_drive *drive = drive_at(st, at);
    station_sector label;
    st->call.receiving = at->in_set = false;
    if (!station_read(st, drive, at->set.label, &label))
        return posted_error(st);
    station_put_text(label.bytes + HDR1_BLOCK_LENGTH, "  ");
    station_put_number(label.bytes + HDR1_BLOCK_LENGTH + 2, LENGTH_DIGITS,
                       (uint64_t)at->set.length);
    station_put_address(label.bytes + HDR1_BOE, at->set.boe);
    station_put_address(label.bytes + HDR1_EOE, at->address - (at->address > at->set.boe));
    station_put_address(label.bytes + HDR1_EOD, at->address);
    if (multivolume)
        label.bytes[HDR1_MULTIVOLUME] = to_ebcdic((uint8_t)multivolume);
    if (!station_write(st, drive, at->set.label, &label) || !station_commit(st, drive))
        return posted_error(st);
    if (at->drive == 0)
        st->call.label_shown = at->set.label;
    at->set.label++;
    return STATION_LINE_OK;
}

static int overflow(station *st)
{
    station_place rest = st->call.at;
    int result = open_set_to_receive(st, &rest);
    if (result == STATION_LINE_OK)
        result = write_received_label(st, 'C');
    if (result != STATION_LINE_OK)
        return result;
    rest.set.length = st->call.at.set.length;
    st->call.at = rest;
    st->call.receiving = st->call.overflowed = true;
    return STATION_LINE_OK;
}

/* A reception pays no heed to other data sets' extents, unless they are write protected. */
static bool is_protected(station *st, const station_place *at)
{
    station_place other = {.drive = at->drive};
    station_sector label;
    for (; find_header(st, &other, &label) == STATION_LINE_OK && other.drive == at->drive;
         other.set.label++)
        if (!station_parse_label(st, label.bytes, &other.set) && other.set.write_protected &&
            at->address >= other.set.boe && at->address < other.set.eod)
            return true;
    return false;
}

void station_receive_rewind(station *st)
{
    st->call.at = st->call.receive_origin;
    st->call.receiving = st->call.overflowed = false;
}

static int find_room(station *st, size_t length)
{
    station_place *at = &st->call.at;
    int result = STATION_LINE_OK;
    if (!at->in_set) {
        result = open_set_to_receive(st, at);
        at->set.length = (int)length;
    } else if (at->address > LAST_TO_RECEIVE) {
        result = overflow(st);
    }
    if (result != STATION_LINE_OK)
        return result;
    if (length == 0 || length > RECORD_MAX || (int)length != at->set.length)
        return 'W';
    return is_protected(st, at) ? disks_full(st, "a write protected data set is in the way")
                                : STATION_LINE_OK;
}

int station_receive_record(station *st, const uint8_t *data, size_t length)
{
    station_place *at = &st->call.at;
    station_sector record;
    int result = in_call(st) ? find_room(st, length) : 'S';
    if (result != STATION_LINE_OK)
        return result;
    station_fill_sector(&record, data, (int)length);
    if (!station_write(st, drive_at(st, at), at->address, &record))
        return posted_error(st);
    st->call.receiving = true;
    at->address++;
    show_place(st, at);
    memset(record.bytes + length, BLANK, RECORD_MAX - length);
    station_load(st, &record);
    return STATION_LINE_OK;
}

static int close_received_set(station *st)
{
    char multivolume = st->call.overflowed ? 'L' : '\0';
    st->call.overflowed = false;
    return write_received_label(st, multivolume);
}

int station_receive_end_set(station *st)
{
    if (!in_call(st))
        return 'S';
    int result = st->call.at.in_set ? STATION_LINE_OK : open_set_to_receive(st, &st->call.at);
    return result == STATION_LINE_OK ? close_received_set(st) : result;
}

void station_hang_up(station *st)
{
    if (st->call.receiving)
        close_received_set(st);
}
