/* The state of a station, and what its parts ask of each other. Only src/station includes this.
 *
 *   keyboard -> current -> previous -> disk 1        hold: the last search mask
 *                 ^  \---> programs 1-9, A
 *      disk 1, disk 2
 *
 * Buffers hold EBCDIC. Positions count from 0 here and from 1 on the display. A disk address is the
 * number of sectors before it, so that the next record is always address + 1. */
#ifndef STATION_MACHINE_H
#define STATION_MACHINE_H

#include "base/ebcdic.h"
#include "formats/diskette/label.h"
#include "station/station.h"

enum {
    RECORD_MAX = STATION_RECORD_MAX,
    CARD_LENGTH = 80, /* of a label, and of every record on a plain 3742 */
    LEVEL_AUX_DUP = 4,
    LEVEL_A = 10,
    ACCUMULATORS = 3,
    REMOTE_ID_MAX = 15,
};

enum {
    BLANK = 0x40,
    ZERO = 0xF0,
    ZONE = 0xF0,
    DIGIT = 0x0F,
    ZONE_PLUS = 0xC0,
    ZONE_MINUS = 0xD0,
};

enum {
    SECTORS = 26,
    VOLUME_LABEL = 6,               /* 00007 */
    FIRST_LABEL = 7,                /* 00008 */
    LAST_LABEL = 25,                /* 00026 */
    FIRST_RECORD = SECTORS,         /* 01001 */
    LAST_RECORD = 75 * SECTORS - 1, /* 74026, the highest end of extent */
    ADDRESS_DIGITS = 5,
};

enum { HDR1_ONE = 3 }; /* the 1 of HDR1; label.h has the other columns */

/* Each mode is its letter on the status line. */
typedef enum station_mode {
    MODE_INDEX = 'X',
    MODE_MODIFY = 'M',
    MODE_ENTER = 'E',
    MODE_UPDATE = 'U',
    MODE_VERIFY = 'V',
    MODE_CORRECT = 'C',
    MODE_SEARCH = 'S',
    MODE_TOTALS = 'F',
    MODE_INITIALIZE = 'I',
} station_mode;

/* A sequence of keys that has begun and takes the next key for itself. */
typedef enum station_sequence {
    AWAIT_NOTHING,
    AWAIT_HEX_HIGH,
    AWAIT_HEX_LOW,
    AWAIT_LEVEL_TO_SELECT,
    AWAIT_LEVEL_TO_LOAD,
    AWAIT_END_OF_TOTALS,
    AWAIT_END_OF_STATISTICS,
    AWAIT_END_OF_CE_MODE,
    AWAIT_LINE_MODE,
    AWAIT_END_OF_CALL,
} station_sequence;

enum {
    FIELD_NUMERIC = 1 << 0,
    FIELD_ADJUST = 1 << 1,
    FIELD_ZERO_FILL = 1 << 2,
    FIELD_DUP = 1 << 3,
    FIELD_SKIP = 1 << 4,
    FIELD_BYPASS = 1 << 5,
    FIELD_NOT_VERIFIED = 1 << 6,
    FIELD_MOD_10 = 1 << 7,
    FIELD_MOD_11 = 1 << 8,
    FIELD_ALPHA = 1 << 9,
    FIELD_SELF_CHECK = FIELD_MOD_10 | FIELD_MOD_11,
};

typedef struct station_field {
    int start, end;               /* end is one past the last position */
    char code;                    /* the field definition character */
    unsigned traits;              /* FIELD_*; none if the code defines no field */
    unsigned adds, reads, resets; /* a bit for each accumulator */
} station_field;

typedef struct station_sector {
    uint8_t bytes[RECORD_MAX];
    bool deleted;
} station_sector;

typedef struct station_data_set {
    int label; /* its address */
    int length;
    int boe, eoe, eod;
    bool write_protected, continued;
} station_data_set;

typedef struct station_drive {
    diskette *diskette;
    bool writable;
    bool ready; /* drive 1: the cover is closed. Drive 2: its address is posted. */
    int address;
    station_data_set set;
} station_drive;

typedef struct station_total {
    uint64_t magnitude;
    bool negative;
} station_total;

typedef struct station_error {
    char code; /* 0 if there is none */
    const char *meaning;
} station_error;

typedef struct station_printer {
    uint8_t line[RECORD_MAX];
    int column;
    int form_line; /* from 0 */
    bool escaped;  /* the last data byte was ESC */
    int skip;      /* the code that the next new line skips to, or 0 */
} station_printer;

/* A place on one of the two disks, where a transmission or a reception is or begins. */
typedef struct station_place {
    int drive;            /* 0, 1, or 2 beyond both */
    station_data_set set; /* between data sets, `label` is the next to look at */
    bool in_set;
    int address; /* of the next record. To receive, 0 leaves that to the label. */
} station_place;

typedef struct station_call {
    char mode;     /* T, P, R, B or D */
    char progress; /* the letter beside it: T, I, C, J or a blank */
    bool wants_card;
    uint8_t remote_id[REMOTE_ID_MAX];
    size_t remote_id_length;
    station_place origin, receive_origin, at;
    bool receiving;  /* `at` is in a data set whose label is still to be written */
    bool overflowed; /* that data set began on disk 1 */
    int label_shown; /* where the station is left when the call is complete */
} station_call;

struct station {
    station_model model;
    station_host host;
    station *partner; /* the other half of a 3742 */
    bool secondary;
    bool lent; /* this secondary station's disk is the primary's disk 2 */

    uint8_t current[RECORD_MAX], previous[RECORD_MAX], hold[RECORD_MAX];
    uint8_t programs[LEVEL_A + 1][RECORD_MAX]; /* level 0 is manual control */
    station_drive disk1, disk2;

    station_mode mode;
    int level;
    int cursor;
    bool adjust_due; /* the right-adjust field before the cursor is full and not yet left */
    bool modified;   /* something was keyed into this record */
    bool deleted;    /* this record was read with the deleted mark */
    uint8_t as_read[RECORD_MAX];

    bool auto_dup_skip, auto_rec_adv, numbers_only, keylock, alternate_advance;
    int shift, select; /* keys held for the next one */
    station_sequence sequence;
    uint8_t hex_high;

    station_error error;      /* RESET clears it */
    station_error disk_error; /* NUM SHIFT with RESET clears it */
    bool must_remove_disk;    /* nothing else clears `error` */

    struct {
        int position; /* -1 if the last comparison agreed */
        int keyed;    /* keyed again, it corrects the record */
    } mismatch;

    bool show_whole_record, show_program, show_field_program;

    struct {
        int key; /* which of the search keys began it */
        bool on_disk2;
        station_mode from;
    } search;
    int copy_next, copy_end; /* what is left of a whole-disk copy that an error has stopped */

    station_total totals[ACCUMULATORS];
    station_total totals_before[ACCUMULATORS]; /* at the start of this record */
    uint8_t tallied[RECORD_MAX];               /* this record as the totals know it */
    unsigned keystrokes;
    uint16_t records, corrections;

    station_printer printer;
    station_call call;
};

static inline uint8_t to_ebcdic(uint8_t latin1)
{
    return ebcdic_037()->from_latin1[latin1];
}

static inline uint8_t from_ebcdic(uint8_t byte)
{
    return ebcdic_037()->to_latin1[byte];
}

static inline int station_longest(const station *st)
{
    return st->model == STATION_3742 ? CARD_LENGTH : RECORD_MAX;
}

static inline bool station_on_index(const station_drive *drive)
{
    return drive->address < FIRST_RECORD;
}

/* Where a pass over the data set begins: its first record from the index, or else this one. */
static inline int station_first_or_current(const station_drive *drive)
{
    return station_on_index(drive) ? drive->set.boe : drive->address;
}

static inline bool station_verifying(const station *st)
{
    return st->mode == MODE_VERIFY || st->mode == MODE_CORRECT;
}

static inline bool station_is_digit(uint8_t byte)
{
    return byte >= ZERO && byte <= ZERO + 9;
}

/* What a character counts for in a total or a self-check. */
static inline unsigned station_digit_value(uint8_t byte)
{
    return (byte & DIGIT) <= 9 ? byte & DIGIT : 0;
}

/* station.c. Both kinds of failure lock the keyboard, and return false. */
bool station_fail(station *st, char code, const char *meaning);
bool station_fail_disk(station *st, char code, const char *meaning);
bool station_in_mode(station *st, const char *modes, const char *otherwise);
bool station_is_3741(station *st);
void station_beep(station *st);
void station_put_text(uint8_t *to, const char *text);
void station_put_number(uint8_t *to, int digits, uint64_t number);
bool station_all_blank(const uint8_t *bytes, int count);

/* program.c */
int station_record_length(const station *st);
int station_program_end(const uint8_t *program, int length);
station_field station_field_in(const uint8_t *program, int length, int position);
int station_end(const station *st);
station_field station_field_at(const station *st, int position);
bool station_numeric_at(const station *st, int position);
bool station_is_automatic(const station *st, const station_field *field);
int station_first_manual(const station *st);
int station_level_named(const station *st, int character);
bool station_at_field_start(const station *st);
void station_chain(station *st, bool forward);
void station_select_program(station *st, int character);
void station_store_program(station *st, int character);
void station_display_program(station *st);

/* entry.c */
void station_begin_record(station *st);
void station_blank_record(station *st);
bool station_run_automatic(station *st);
bool station_run_trailing(station *st);
void station_leave_field(station *st, const station_field *field);
bool station_field_is_whole(station *st);
void station_key_character(station *st, int character);
void station_key_byte(station *st, uint8_t byte);
void station_skip(station *st);
void station_dup(station *st);
void station_right_adjust(station *st);

/* cursor.c */
void station_char_advance(station *st);
void station_field_advance(station *st);
void station_char_backspace(station *st);
void station_field_backspace(station *st);
void station_scroll_forward(station *st);
void station_scroll_backward(station *st);

/* self_check.c */
bool station_self_check(station *st, const station_field *field);
bool station_override_self_check(station *st, int character);

/* verify.c */
bool station_verify_byte(station *st, const station_field *field, uint8_t byte);
bool station_verify_rest(station *st, const station_field *field, const uint8_t *against,
                         bool may_correct);
bool station_verify_adjust(station *st, const station_field *field, bool negative);
void station_field_correct(station *st);

/* drive.c. A failure has posted its error. */
int station_parse_address(const uint8_t *digits);
void station_put_address(uint8_t *to, int address);
bool station_is_legible(station *st, const station_drive *drive, int address);
bool station_read(station *st, const station_drive *drive, int address, station_sector *sector);
bool station_read_record(station *st, const station_drive *drive, int address,
                         station_sector *sector);
bool station_write(station *st, const station_drive *drive, int address,
                   const station_sector *sector);
bool station_commit(station *st, const station_drive *drive);
bool station_is_deleted(const station_drive *drive, int address);
void station_fill_sector(station_sector *sector, const uint8_t *record, int length);

/* index.c */
const char *station_parse_label(const station *st, const uint8_t *label, station_data_set *set);
bool station_is_header(const uint8_t *label);
bool station_open_data_set(station *st, station_drive *drive);
bool station_open_records(station *st, station_drive *drive);
void station_read_label(station *st, int address);
void station_return_to_index(station *st);
void station_modify(station *st);
void station_write_label(station *st, bool deleted);
void station_close_cover(station *st);
void station_open_cover(station *st);

/* record.c */
void station_load(station *st, const station_sector *sector);
void station_fetch(station *st, int address);
void station_update_at(station *st, int address);
bool station_store(station *st, bool deleted);
void station_enter(station *st);
void station_update(station *st);
void station_verify(station *st);
void station_advance(station *st, bool chain);
void station_record_advance(station *st);
void station_record_backspace(station *st);
void station_delete(station *st);

/* search.c */
void station_begin_search(station *st, int key);
void station_search_eod(station *st);
bool station_matches_mask(const station *st, const uint8_t *record);
int station_address_sought(station *st, const station_drive *drive);
void station_end_mask(station *st);
void station_search(station *st);

/* disk2.c */
bool station_disk2_ready(station *st);
void station_disk2_show(station *st, int address);
void station_disk2_advance(station *st);
void station_disk2_backspace(station *st);
void station_disk2_index(station *st);
void station_share_disk(station *st);

/* copy.c */
void station_copy(station *st);
void station_resume_copy(station *st, bool go_on);

/* initialize.c */
void station_initialize(station *st);
void station_check_disk(station *st);

/* totals.c */
void station_add_field(station *st, const station_field *field, const uint8_t *was,
                       const uint8_t *is);
void station_read_out(station *st, const station_field *field, bool online);
void station_totals_begin_record(station *st);
void station_tally(station *st);
void station_totals_abandon_record(station *st);
void station_totals_delete_record(station *st);
void station_clear_totals(station *st);
void station_display_totals(station *st);

/* offline.c */
void station_compute_totals(station *st);
void station_total_records(station *st);

/* statistics.c */
void station_put_statistics(const station *st, uint8_t *to);
void station_display_statistics(station *st);

/* printer.c */
void station_print_record(station *st);
void station_print_to_eod(station *st);
void station_print_new_line(station *st);
void station_print_tab(station *st);

/* comm.c */
void station_comm(station *st);
void station_choose_line_mode(station *st, int character);
void station_leave_comm(station *st);

#endif
