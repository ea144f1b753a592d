/* The 3713 printer. Program A describes the form: position 1 says how records are formatted, and
 * every later position is both a print position, which may be a tab stop, and a line, which may be
 * the stop for a skip or the end of the form. Paper movement reaches the host as empty lines. */
#include <string.h>

#include "station/machine.h"

enum { HT = 0x05, NL = 0x15, LF = 0x25, ESC = 0x27, COUNT_MAX = 999 };

/* The records that one press of a print key prints. */
typedef struct print_job {
    station *st;
    int next, end; /* the addresses still to be read */
    bool by_mask;
    station_sector record;
    int position; /* in the record */
    bool failed;
} print_job;

static int form_at(const station *st, int position)
{
    return from_ebcdic(st->programs[LEVEL_A][position]);
}

/* A buffer that does not begin as a form does, the N's of power-on included, has no stops. */
static bool has_form(const station *st)
{
    return form_at(st, 0) == ':' || form_at(st, 0) == '%' || form_at(st, 0) == '+';
}

static bool is_tab_stop(const station *st, int column)
{
    int c = form_at(st, column);
    return has_form(st) && (c == 'T' || c == 'F' || (c >= 'J' && c <= 'R'));
}

static bool is_skip_stop(const station *st, int line, int code)
{
    int c = form_at(st, line);
    return line == 0 ? code == 1 : c == '0' + code || c == 'J' + code - 1;
}

static int form_length(const station *st)
{
    int line = 1;
    while (line < RECORD_MAX && form_at(st, line) != 'E' && form_at(st, line) != 'F')
        line++;
    return line;
}

static bool feed_line(station *st, int length)
{
    station_printer *printer = &st->printer;
    while (length > 0 && printer->line[length - 1] == BLANK)
        length--;
    printer->form_line = (printer->form_line + 1) % form_length(st);
    if (st->host.print && st->host.print(st->host.context, printer->line, (size_t)length))
        return true;
    return station_fail(st, 'U', "the printer has nothing to print on");
}

static bool carriage_return(station *st)
{
    int length = st->printer.column;
    st->printer.column = 0;
    return feed_line(st, length);
}

/* The real printer fed paper for ever if the form had no such stop. */
static bool feed_to_stop(station *st, int code)
{
    int line = 0;
    while (code <= 9 && line < form_length(st) && !is_skip_stop(st, line, code))
        line++;
    if (code > 9 || line == form_length(st))
        return station_fail(st, 'W', "program A has no stop for that skip");
    while (!is_skip_stop(st, st->printer.form_line, code))
        if (!feed_line(st, 0))
            return false;
    return true;
}

static bool new_line(station *st)
{
    int skip = st->printer.skip;
    st->printer.skip = 0;
    return carriage_return(st) && (!skip || feed_to_stop(st, skip));
}

static bool load(station *st, uint8_t byte)
{
    if (st->printer.column == RECORD_MAX && !new_line(st))
        return false;
    st->printer.line[st->printer.column++] = byte;
    return true;
}

static bool tab(station *st)
{
    do {
        if (!load(st, BLANK))
            return false;
    } while (st->printer.column < RECORD_MAX && !is_tab_stop(st, st->printer.column));
    return true;
}

static bool next_record(print_job *job)
{
    station *st = job->st;
    job->position = 0;
    while (job->next < job->end) {
        st->disk1.address = job->next++;
        job->failed = !station_read_record(st, &st->disk1, st->disk1.address, &job->record);
        if (job->failed)
            return false;
        if (!job->record.deleted && (!job->by_mask || station_matches_mask(st, job->record.bytes)))
            return true;
    }
    return false;
}

static bool print_plain(print_job *job)
{
    int length = station_record_length(job->st);
    while (length > 0 && job->record.bytes[length - 1] == BLANK)
        length--;
    for (int i = 0; i < length; i++)
        if (!load(job->st, job->record.bytes[i]))
            return false;
    return carriage_return(job->st);
}

/* Under CPU format control the records are one stream, and their ends mean nothing. */
static bool print_stream_byte(station *st, uint8_t byte)
{
    station_printer *printer = &st->printer;
    if (printer->escaped) {
        int letter = from_ebcdic(byte);
        printer->escaped = false;
        if (letter < 'A' || letter > 'I')
            return station_fail(st, 'W', "a letter from A to I must follow ESC");
        printer->skip = letter - 'A' + 1;
        return true;
    }
    if (byte == NL || byte == LF)
        return new_line(st);
    if (byte == HT)
        return tab(st);
    printer->escaped = byte == ESC;
    return printer->escaped || load(st, byte);
}

static bool print_stream(print_job *job)
{
    for (int i = 0; i < station_record_length(job->st); i++)
        if (!print_stream_byte(job->st, job->record.bytes[i]))
            return false;
    return true;
}

static bool move_in_record(print_job *job, int by)
{
    job->position += by;
    return (job->position >= 0 && job->position <= station_record_length(job->st)) ||
           station_fail(job->st, 'W', "the printer format goes outside the record");
}

static bool print_field(print_job *job, int symbol, int count)
{
    const uint8_t *data = job->record.bytes + job->position;
    if (!move_in_record(job, count))
        return false;
    bool negative = symbol == 'D' && count > 0 && (data[count - 1] & ZONE) == ZONE_MINUS;
    bool leading = symbol == 'B' || symbol == 'Z';
    for (int i = 0; i < count; i++) {
        uint8_t byte = negative && i == count - 1 ? data[i] | ZONE : data[i];
        leading = leading && (byte == ZERO || byte == BLANK);
        if (leading && byte == ZERO)
            byte = to_ebcdic(symbol == 'Z' ? '*' : ' ');
        if (!load(job->st, byte))
            return false;
    }
    return symbol != 'D' || load(job->st, to_ebcdic(negative ? '-' : ' '));
}

static bool load_blank(station *st)
{
    return load(st, BLANK);
}

static bool repeat(station *st, int count, bool (*action)(station *))
{
    while (count-- > 0)
        if (!action(st))
            return false;
    return true;
}

static bool obey(print_job *job, int symbol, int count)
{
    station *st = job->st;
    switch (symbol) {
    case 'A':
    case 'B':
    case 'Z':
    case 'D':
        return print_field(job, symbol, count);
    case 'X':
        return repeat(st, count, load_blank);
    case 'Y':
        return move_in_record(job, count);
    case 'F':
        return move_in_record(job, -count);
    case 'T':
        return repeat(st, count, tab);
    case 'C':
        return repeat(st, count, carriage_return);
    case 'S':
        return feed_to_stop(st, count);
    case 'N':
    case ' ':
        return true;
    default:
        return station_fail(st, 'W', "the printer format has a character that means nothing");
    }
}

static bool print_formatted(print_job *job, const uint8_t *format)
{
    int count = -1;
    for (int i = 0; i < RECORD_MAX; i++) {
        int symbol = from_ebcdic(format[i]);
        if (station_is_digit(format[i])) {
            count = (count < 0 ? 0 : count * 10) + (symbol - '0');
            if (count > COUNT_MAX)
                return station_fail(job->st, 'W', "a count in the printer format is too large");
            continue;
        }
        if (symbol == 'Q' || (symbol == 'R' && !next_record(job)))
            return !job->failed;
        if (symbol != 'R' && !obey(job, symbol, count < 0 ? 1 : count))
            return false;
        count = -1;
    }
    return station_fail(job->st, 'W', "the printer format does not end with Q");
}

static bool print_one(print_job *job)
{
    const station *st = job->st;
    int level = 0;
    if (form_at(st, 0) == '+')
        return print_stream(job);
    if (form_at(st, 0) == ':')
        level = st->level;
    else if (form_at(st, 0) == '%' && station_is_digit(job->record.bytes[0]))
        level = job->record.bytes[0] - ZERO;
    return level ? print_formatted(job, st->programs[level]) : print_plain(job);
}

/* Prints the record in hand and all that follow it in the job. */
static bool run(print_job *job)
{
    station *st = job->st;
    do {
        if (!print_one(job)) {
            st->printer.column = st->printer.skip = 0;
            st->printer.escaped = false;
            return false;
        }
    } while (next_record(job));
    if (station_all_blank(st->printer.line, st->printer.column))
        st->printer.column = 0;
    return (st->printer.column == 0 || new_line(st)) && !job->failed;
}

/* Leaves the station at the label, or on the record at which printing stopped. */
static void print_records(print_job *job)
{
    station *st = job->st;
    station_totals_abandon_record(st);
    bool any = next_record(job);
    if (job->failed || (any && !run(job))) {
        station_update_at(st, st->disk1.address);
        return;
    }
    station_return_to_index(st);
    if (job->by_mask && !any)
        station_fail(st, 'S', "no record matches the mask");
    else if (st->disk1.set.continued)
        station_fail(st, 'J', "the data set continues on another diskette");
}

static print_job rest_of_data_set(station *st)
{
    const station_drive *disk = &st->disk1;
    return (print_job){.st = st, .next = station_first_or_current(disk), .end = disk->set.eod};
}

static void print_current(station *st)
{
    print_job job = {.st = st};
    memcpy(job.record.bytes, st->current, RECORD_MAX);
    run(&job);
}

/* In search mode a print key starts the search, and prints what it finds. */
static void print_found(station *st, bool all)
{
    if (all && st->search.key == STATION_SEARCH_CONTENT && !st->search.on_disk2) {
        print_job job = rest_of_data_set(st);
        job.next += !station_on_index(&st->disk1);
        job.by_mask = true;
        station_end_mask(st);
        print_records(&job);
        return;
    }
    station_search(st);
    if (!st->error.code && !st->disk_error.code)
        print_current(st);
}

void station_print_record(station *st)
{
    if (!station_is_3741(st))
        return;
    if (st->mode == MODE_SEARCH)
        print_found(st, false);
    else
        print_current(st);
}

void station_print_to_eod(station *st)
{
    if (!station_is_3741(st) ||
        !station_in_mode(st, "XEUS", "a data set cannot be printed while verifying"))
        return;
    if (st->mode == MODE_SEARCH) {
        print_found(st, true);
    } else if (st->mode == MODE_ENTER) {
        station_return_to_index(st);
    } else if (station_open_records(st, &st->disk1)) {
        print_job job = rest_of_data_set(st);
        print_records(&job);
    }
}

void station_print_new_line(station *st)
{
    if (station_is_3741(st))
        new_line(st);
}

void station_print_tab(station *st)
{
    if (station_is_3741(st))
        tab(st);
}
