/* Reject repair as a 3741 job: the open rejects are the records of a diskette in memory, and the
 * operator updates them under a program whose bypass fields hold the captions.
 *
 *   AUX 001234          EPC   RTN 2313?0104
 *   ON-US 5558881U 0101
 *   AMOUNT 0000012345   ITEM 17 */
#include "cli/key_repair.h"

#include <inttypes.h>

#include "base/atomic.h"
#include "base/csv.h"
#include "base/ebcdic.h"
#include "base/escape.h"
#include "base/file.h"
#include "cli/key_desk.h"
#include "formats/diskette/label.h"

enum { RECORD_LENGTH = 120, SECTORS = DISKETTE_INDEX_SECTORS, DISKETTE_RECORDS = 73 * SECTORS };
enum { ITEM_CAPTION = 100 };

static const struct {
    const char *caption;
    int start, width;
    char code;
} layout[PART_COUNT] = {
    [PART_AUXILIARY] = {"AUX", 4, 15, 'A'},  [PART_EPC] = {"EPC", 24, 1, 'N'},
    [PART_ROUTING] = {"RTN", 30, 9, 'N'},    [PART_ON_US] = {"ON-US", 46, 33, 'A'},
    [PART_AMOUNT] = {"AMOUNT", 87, 10, 'R'},
};

/* One for each field of the program, the captions included. */
static const char prompts[] = "**AUXILIARY ON-US**EXTERNAL PROCESSING CODE**ROUTING NUMBER**"
                              "ON-US, WITH U FOR ITS SYMBOL**AMOUNT IN CENTS*";

typedef struct entry {
    const repair_reject *reject;
    repair_line line;
    bool corrected;
} entry;

typedef struct session {
    const repair *r;
    LIST(entry) entries;
    size_t first, count; /* those on the diskette that is in the drive */
    const char *draft;
    key_desk desk;
    entry *advanced; /* checked, and about to be written */
    repair_line advanced_line;
} session;

static void write_program(char *codes)
{
    int at = 0;
    for (repair_part part = 0; part < PART_COUNT; part++) {
        memset(codes + at, '-', (size_t)(layout[part].start - at));
        codes[at] = 'B';
        at = layout[part].start;
        memset(codes + at, layout[part].code == 'A' ? '.' : '-', (size_t)layout[part].width);
        codes[at] = layout[part].code;
        at += layout[part].width;
    }
    memcpy(codes + at, "E", 2);
}

/* A routing number or an amount that is short is made up with ?, and a part too long ends in one.
 */
static void write_record(char *record, const entry *e)
{
    memset(record, ' ', RECORD_LENGTH);
    for (repair_part part = 0; part < PART_COUNT; part++) {
        const char *text = e->line.part[part], *caption = layout[part].caption;
        char *field = record + layout[part].start;
        size_t length = strlen(text), width = (size_t)layout[part].width;
        memcpy(field - 1 - strlen(caption), caption, strlen(caption));
        if (part == PART_ROUTING || part == PART_AMOUNT)
            memset(field, '?', width);
        for (size_t i = 0; i < size_min(length, width); i++)
            field[i] = text[i] == 'D' ? '-' : text[i];
        if (length > width)
            field[width - 1] = '?';
    }
    number_text number = count_text(e->reject->item.number);
    char item[RECORD_LENGTH];
    snprintf(item, RECORD_LENGTH - ITEM_CAPTION, "ITEM %s", number.s);
    memcpy(record + ITEM_CAPTION, item, strlen(item));
}

/* Only the parts that the operator touched are taken from the record. */
static repair_line read_record(const char *record, const entry *e)
{
    char shown[RECORD_LENGTH];
    repair_line line = e->line;
    write_record(shown, e);
    for (repair_part part = 0; part < PART_COUNT; part++) {
        char field[PART_SIZE];
        const char *keyed = record + layout[part].start;
        if (memcmp(keyed, shown + layout[part].start, (size_t)layout[part].width) == 0)
            continue;
        snprintf(field, sizeof field, "%.*s", layout[part].width, keyed);
        for (char *p = field; *p; p++)
            *p = *p == '-' ? 'D' : *p == '/' ? 'U' : *p;
        snprintf(line.part[part], PART_SIZE, "%s", text_trim(field));
    }
    return line;
}

static int next_unread(const char *record, int from, int end)
{
    const char *found = from < end ? memchr(record + from, '?', (size_t)(end - from)) : NULL;
    return found ? (int)(found - record) : -1;
}

/* The part's first ?, or else where it had one, since that digit is the likeliest to be wrong. */
static int position_to_rekey(const char *record, const entry *e, repair_part part)
{
    char shown[RECORD_LENGTH];
    int start = layout[part].start, end = start + layout[part].width;
    int unread = next_unread(record, start, end);
    write_record(shown, e);
    unread = unread >= 0 ? unread : next_unread(shown, start, end);
    return unread >= 0 ? unread : start;
}

static void decode(char *text, const uint8_t *record)
{
    ebcdic_translate(text, record, RECORD_LENGTH, ebcdic_037()->to_latin1);
}

static int place_cursor(void *context, int number, const uint8_t *record)
{
    char text[RECORD_LENGTH];
    (void)context;
    (void)number;
    decode(text, record);
    int unread = next_unread(text, 0, RECORD_LENGTH);
    return unread >= 0 ? unread : layout[PART_ROUTING].start;
}

static const char *check_record(void *context, int number, const uint8_t *record, int *position)
{
    session *s = context;
    char text[RECORD_LENGTH];
    repair_part part;
    decode(text, record);
    s->advanced = &s->entries.at[s->first + (size_t)number];
    s->advanced_line = read_record(text, s->advanced);
    const char *why = repair_check(&part, s->r, s->advanced->reject, &s->advanced_line);
    if (why)
        *position = position_to_rekey(text, s->advanced, part);
    return why;
}

static int save_draft(const session *s, stk_error *err)
{
    buf text = {0};
    buf_puts(&text, "item,accept,codeline\n");
    for (size_t i = 0; i < s->entries.count; i++) {
        if (!s->entries.at[i].corrected)
            continue;
        buf_printf(&text, "%" PRIu64 ",yes,", s->entries.at[i].reject->item.number);
        repair_line_join(&text, &s->entries.at[i].line);
        buf_putc(&text, '\n');
    }
    int status = file_make_folders(s->r->folder, err);
    if (status >= 0)
        status = atomic_save(s->draft, text.data, text.len, ATOMIC_REPLACE, err);
    buf_free(&text);
    return status;
}

static bool store(void *context, diskette *disk)
{
    session *s = context;
    entry was = *s->advanced;
    (void)disk;
    *s->advanced = (entry){was.reject, s->advanced_line, true};
    if (!s->draft || save_draft(s, &s->desk.trouble) >= 0)
        return true;
    *s->advanced = was;
    return false;
}

static diskette_address address_of(size_t record)
{
    return (diskette_address){1 + (int)(record / SECTORS), 0, 1 + (int)(record % SECTORS)};
}

static void put_address(uint8_t *to, size_t record)
{
    char digits[16];
    snprintf(digits, sizeof digits, "%05d", diskette_address_number(address_of(record)));
    ebcdic_translate(to, digits, strlen(digits), ebcdic_037()->from_latin1);
}

/* The data set is full, so that the advance from its last record goes back to the index. */
static void fill_diskette(diskette *disk, const entry *entries, size_t count)
{
    const diskette_address label_address = {0, 0, HDR1_FIRST_SECTOR};
    uint8_t sector[STATION_RECORD_MAX];
    char record[RECORD_LENGTH];
    stk_error none;
    diskette_initialize(disk, &(diskette_format){.record_length = STATION_RECORD_MAX}, &none);
    memcpy(sector, diskette_read(disk, label_address).data, sizeof sector);
    put_address(sector + HDR1_EOE, count - 1);
    put_address(sector + HDR1_EOD, count);
    diskette_write(disk, label_address, sector, sizeof sector, false);
    memset(sector, EBCDIC_BLANK, sizeof sector);
    for (size_t i = 0; i < count; i++) {
        write_record(record, &entries[i]);
        ebcdic_translate(sector, record, RECORD_LENGTH, ebcdic_037()->from_latin1);
        diskette_write(disk, address_of(i), sector, sizeof sector, false);
    }
}

static void press_all(station *st, const int *keys)
{
    while (*keys)
        station_press(st, *keys++);
}

static void next_diskette(session *s)
{
    station *st = s->desk.stations[0];
    s->first += s->count;
    s->count = size_min(s->entries.count - s->first, DISKETTE_RECORDS);
    s->desk.finished = s->count == 0;
    station_press(st, STATION_RESET);
    if (s->desk.finished)
        return;
    fill_diskette(s->desk.drives[0].diskette, &s->entries.at[s->first], s->count);
    station_insert(st, 0, s->desk.drives[0].diskette, true);
    press_all(st, (int[]){STATION_SEL_PROG, '1', STATION_UPDATE, 0});
}

static int cursor_of(const station_display *display)
{
    return display->cursor_row < 0
               ? RECORD_LENGTH
               : ((display->cursor_row - 1) * STATION_COLUMNS) + display->cursor_column;
}

/* After a correction, REC ADV goes to the next unread character while there is one. */
static bool go_to_next_unread(const session *s, station *st, station_display *display)
{
    char record[RECORD_LENGTH], unchanged[RECORD_LENGTH];
    for (size_t row = 0; row < RECORD_LENGTH / STATION_COLUMNS; row++)
        memcpy(record + (row * STATION_COLUMNS), display->cells[1 + row], STATION_COLUMNS);
    write_record(unchanged, &s->entries.at[s->first + (size_t)display->record]);
    int next = next_unread(record, cursor_of(display), RECORD_LENGTH);
    if (next <= cursor_of(display) || memcmp(record, unchanged, RECORD_LENGTH) == 0)
        return false;
    while (cursor_of(display) < next && station_press(st, STATION_CHAR_ADV))
        station_show(st, display);
    return true;
}

static bool is_for_repair(int key)
{
    return key <= STATION_SKIP || key == STATION_RESET || key == STATION_NUM_SHIFT ||
           key == STATION_ALPHA_SHIFT || key == STATION_AUTO_REC_ADV || key == STATION_DUP;
}

static bool press(void *context, station *st, int key)
{
    session *s = context;
    station_display display;
    station_show(st, &display);
    if (key == STATION_REC_ADV && !display.error[0]) {
        if (go_to_next_unread(s, st, &display))
            return true;
        /* One digit of the amount can be keyed over, with no RIGHT ADJ after it. */
        if (cursor_of(&display) > layout[PART_AMOUNT].start)
            station_press(st, STATION_FIELD_BKSP);
    }
    bool taken = station_press(st, key);
    station_show(st, &display);
    s->desk.beeped = display.error[0] && display.record >= 0;
    if (display.record < 0)
        next_diskette(s);
    return taken;
}

static void describe(buf *out, void *context, const station_display *display)
{
    const session *s = context;
    size_t index = s->first + (size_t)display->record;
    const entry *e = &s->entries.at[index];
    buf_printf(out, "Reject %zu of %zu%s: ", index + 1, s->entries.count,
               e->corrected ? ", corrected" : "");
    reasons_join(out, e->reject->item.reasons);
    buf_puts(out, "\nAs read: ");
    escape_terminal(out, e->reject->codeline);
    buf_puts(out, "\nFrom:    ");
    escape_terminal(out, s->r->run->summary.inputs.at[e->reject->item.input].name);
    buf_puts(out,
             "\n\nKey over each ?, then Enter. Enter with nothing keyed leaves the item open."
             "\nFor a whole amount, key its cents from the first position, and ^R."
             "\nCorrections are sorted after the last item, or on ^Q; ^C leaves them for later.");
}

/* The draft is ours, but another operator may have repaired some of its items since. */
static int take_up_draft(session *s, stk_error *err)
{
    static const csv_column columns[] = {{"item", true}, {"codeline", true}};
    source *in = NULL;
    csv_reader *csv = NULL;
    int status = source_open(&in, s->draft, err);
    if (status >= 0)
        status = csv_open(&csv, in, columns, COUNT_OF(columns), err);
    for (size_t i = 0; status >= 0 && (status = csv_next(csv, err)) > 0;) {
        uint64_t item = strtoull(csv_cell(csv, 0), NULL, 10);
        while (i < s->entries.count && s->entries.at[i].reject->item.number < item)
            i++;
        if (i < s->entries.count && s->entries.at[i].reject->item.number == item) {
            repair_line_split(&s->entries.at[i].line, csv_cell(csv, 1), strlen(csv_cell(csv, 1)));
            s->entries.at[i].corrected = true;
        }
    }
    csv_close(csv);
    source_close(in);
    return status;
}

static int work(session *s, const char *keys, stk_error *err)
{
    char codes[STATION_RECORD_MAX];
    station_host host = {
        .context = s, .store = store, .check = check_record, .place = place_cursor};
    station *st = s->desk.stations[0] = station_new(STATION_3741, &host);
    s->desk.drives[0].diskette = diskette_new(DISKETTE_IMD, "the rejects");
    write_program(codes);
    station_load_program(st, 1, codes);
    station_load_program(st, 2, prompts);
    next_diskette(s);
    for (size_t i = 0; i + 1 < s->entries.count && s->entries.at[i].corrected; i++)
        press(s, st, STATION_REC_ADV);
    TRY(keys ? key_play(&s->desk, keys, err) : key_terminal(&s->desk, err));
    if (s->desk.interrupted)
        return error_set(err, STK_EINPUT, "nothing was sorted; the same command goes on from here");
    return 0;
}

int key_repair(repair_corrections *out, const repair *r, const char *keys, const char *draft,
               stk_error *err)
{
    session s = {.r = r, .draft = keys ? NULL : draft};
    s.desk = (key_desk){.title = "Reject repair", .job = {&s, describe, is_for_repair, press}};
    for (size_t i = 0; i < r->rejects.count; i++)
        if (!r->rejects.at[i].repaired_in)
            LIST_PUSH(s.entries,
                      (entry){&r->rejects.at[i], repair_begin(&r->rejects.at[i]).line, false});
    int status = s.draft && file_exists(s.draft) ? take_up_draft(&s, err) : 0;
    if (status >= 0 && s.entries.count > 0)
        status = key_desk_close(&s.desk, work(&s, keys, err), err);
    for (size_t i = 0; i < s.entries.count; i++)
        if (s.entries.at[i].corrected)
            LIST_PUSH(*out, (repair_correction){s.entries.at[i].reject->item.number,
                                                s.entries.at[i].line});
    free(s.entries.at);
    return status;
}
