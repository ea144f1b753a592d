/* COPY, always from disk 2 to disk 1. From the index it copies sector for sector; in enter mode it
 * adds a data set's records, all of them or up to the one that a search would find. */
#include <string.h>

#include "station/machine.h"

/* After a seek error nothing more of the track can be had. */
static int next_after_error(const station *st, char error)
{
    int address = st->disk2.address;
    return error == '3' ? address - (address % SECTORS) + SECTORS : address + 1;
}

static void end_disk_copy(station *st)
{
    st->copy_end = 0;
    st->disk2.address = st->disk2.set.label;
    station_read_label(st, FIRST_LABEL);
}

static void copy_sectors(station *st, int first)
{
    station_sector sector;
    for (int address = first; address <= st->copy_end; address++) {
        st->disk2.address = address;
        bool read = station_read(st, &st->disk2, address, &sector);
        /* What was read of a damaged record is copied, to be put right in update mode. */
        bool salvaged = !read && st->disk_error.code == '4';
        if ((read || salvaged) && station_write(st, &st->disk1, address, &sector) && read)
            continue;
        st->copy_next = next_after_error(st, st->disk_error.code);
        station_commit(st, &st->disk1);
        return;
    }
    station_commit(st, &st->disk1);
    end_disk_copy(st);
}

void station_resume_copy(station *st, bool go_on)
{
    if (go_on)
        copy_sectors(st, st->copy_next);
    else
        end_disk_copy(st);
}

static void copy_disk(station *st)
{
    if (!station_on_index(&st->disk2)) {
        station_fail(st, 'H', "disk 1 is on the index, so disk 2 must be on a label");
    } else if (station_open_data_set(st, &st->disk2)) {
        st->copy_end = st->disk2.set.eoe;
        copy_sectors(st, st->disk1.address);
    }
}

/* Returns false when copying cannot go on. */
static bool add_record(station *st, const station_sector *sector)
{
    int length = st->disk1.set.length;
    if (!station_all_blank(sector->bytes + length, RECORD_MAX - length))
        return station_fail_disk(st, '1', "the record on disk 2 is too long for this data set");
    station_load(st, sector);
    if (!station_store(st, false))
        return false;
    memcpy(st->previous, st->current, RECORD_MAX);
    if (st->disk1.address < st->disk1.set.eoe) {
        st->disk1.address++;
        return true;
    }
    station_return_to_index(st);
    return station_fail(st, 'E', "end of extent: disk 1 has no room for more");
}

/* Stops before `stop`, or before the first record that matches the mask. Disk 2 is left on the next
 * record to copy, so that COPY carries on from there after an error. */
static void copy_records(station *st, int stop, bool by_mask)
{
    station_drive *from = &st->disk2;
    station_sector sector;
    int address = station_first_or_current(from);
    for (; address < from->set.eod; address++) {
        from->address = address;
        if (!station_read_record(st, from, address, &sector))
            return;
        if (address == stop || (by_mask && station_matches_mask(st, sector.bytes))) {
            station_disk2_show(st, address);
            return;
        }
        if (!sector.deleted && !add_record(st, &sector)) {
            from->address += st->error.code == 'E' && address + 1 < from->set.eod;
            return;
        }
    }
    station_blank_record(st);
    if (by_mask)
        station_fail(st, 'S', "no record matches the mask; the rest of the data set was copied");
}

static void copy_up_to_record(station *st)
{
    bool by_mask = st->search.key == STATION_SEARCH_CONTENT;
    if (!st->search.on_disk2 || st->search.key == STATION_SEARCH_SEQ_CONTENT) {
        station_fail(st, 'H', "a copy stops at an address or content search of disk 2");
        return;
    }
    int stop = by_mask ? -1 : station_address_sought(st, &st->disk2);
    if (!by_mask && stop < 0)
        return;
    if (!by_mask && stop < st->disk2.address) {
        station_fail(st, 'I', "disk 2 is already past that address");
        return;
    }
    station_end_mask(st);
    copy_records(st, stop, by_mask);
}

void station_copy(station *st)
{
    station_mode mode = st->mode == MODE_SEARCH ? st->search.from : st->mode;
    if (mode != MODE_ENTER && st->mode != MODE_INDEX) {
        station_fail(st, 'M', "COPY works from the index or in enter mode");
    } else if (st->shift != STATION_NUM_SHIFT) {
        station_fail(st, 'H', "COPY needs NUM SHIFT");
    } else if (!st->disk2.diskette || !st->disk2.ready) {
        station_fail(st, 'H', "disk 2 is not ready; begin with DISK 2 RETURN TO INDEX");
    } else if (st->disk2.address < FIRST_LABEL) {
        station_fail(st, 'H', "disk 2 is before its first label");
    } else if (st->mode == MODE_INDEX) {
        copy_disk(st);
    } else if (st->mode == MODE_SEARCH) {
        copy_up_to_record(st);
    } else if (station_open_records(st, &st->disk2)) {
        station_totals_abandon_record(st);
        copy_records(st, -1, false);
    }
}
