/* The 3890/XP reader-sorter: code lines go in, pockets and read records come out.
 *
 *     struct sorter *m;
 *     sorter_new(&m, &options, err);
 *     sorter_initialize(m, object, size, err);
 *     for each document {
 *         while (sorter_merge_due(m))
 *             keep(sorter_feed_merge(m, separator));
 *         keep(sorter_feed(m, &document, NULL));
 *     }
 *     ... the merge documents that are still due, then sorter_stop(m);
 *
 * The machine does no I/O. Its files and its match records come through callbacks, and native
 * routines through sorter/services.h. Feeding cannot fail: a document that cannot be sorted goes to
 * the reject pocket with its reasons.
 */
#ifndef SORTER_SORTER_H
#define SORTER_SORTER_H

#include "base/buf.h"
#include "sorter/layout.h"

struct sorter;
struct sorter_natives;
struct sci_engine;

/* ---- Setting up ---- */

enum { SORTER_MAX_FILE = 1 << 26 };

struct sorter_files {
    void *context;
    /* Appends the file that an OS/2 file specification names to `contents`, and its name for
     * messages to `name`. `extension` is such as ".RPR". Returns 0, STK_ENOTFOUND or another
     * failure. With no function, no file exists. */
    int (*read)(void *context, const char *specification, const char *extension, buf *contents,
                buf *name, stk_error *err);
};

/* The host's code line data match records, in document order. */
struct sorter_match_source {
    void *context;
    /* Gives the next record, of the layout's record_size; false after the last. The machine asks
     * only while it is being fed, and for at most SORTER_MATCH_WINDOW records a document. */
    bool (*next)(void *context, uint8_t *record, size_t size);
};

enum { SORTER_MATCH_WINDOW = 15 };

/* All zero is a 3890/XP Enhanced, offline, with 36 pockets, the ABA table and every feature
 * installed. The strings are copied. */
struct sorter_options {
    struct sorter_files files;
    const char *machine_profile; /* a file specification, or null */
    const char *run_profile;     /* likewise; it takes the place of the one that the IREC names */
    struct sorter_match_source match;
    const struct sorter_natives *natives;
    bool online;
};

/* Fails only for a fault in the Machine Profile. */
int sorter_new(struct sorter **out, const struct sorter_options *options, stk_error *err);
void sorter_free(struct sorter *m);

/* Loads an object file (an IREC at least) and runs initialization. It may be called again: features
 * that IREC byte 0 does not name keep their state. The message of a failure opens with its number,
 * and sorter_sense then gives its code. */
int sorter_initialize(struct sorter *m, const uint8_t *object, size_t size, stk_error *err);
uint8_t sorter_sense(const struct sorter *m); /* sense byte 1 */
bool sorter_is_initialized(const struct sorter *m);

enum sorter_model { SORTER_3890, SORTER_3891, SORTER_3892, SORTER_UT };

const struct sorter_layout *sorter_layout(const struct sorter *m);
const uint8_t *sorter_irec(const struct sorter *m); /* as it was at initialization */
struct sci_engine *sorter_engine(struct sorter *m);
enum sorter_model sorter_model(const struct sorter *m);
unsigned sorter_stackers(const struct sorter *m);     /* modules of six pockets */
const char *sorter_sort_name(const struct sorter *m); /* "" if the Run Profile gives none */
bool sorter_is_matching(const struct sorter *m);

/* ---- Documents ---- */

enum { SORTER_MAX_LINE = 256 /* characters other than blanks; more is a long document */ };

/* What befalls a document in the transport. The first five are the hardware's auto-select reasons,
 * as auxiliary storage shows them. */
enum {
    SORTER_MARK_DOUBLE_FEED = 0x80,
    SORTER_MARK_SHORT_GAP = 0x40,
    SORTER_MARK_LONG_DOCUMENT = 0x20,
    SORTER_MARK_SHORT_DOCUMENT = 0x10,
    SORTER_MARK_SHORT_SPACING = 0x08, /* from leading edge to leading edge */
    SORTER_MARK_JAM = 0x100,
    SORTER_MARK_ENCODE_REJECT = 0x200, /* what the power encoder prints does not read back */
    SORTER_MARK_ENCODE_SUBSTITUTION = 0x400,
    SORTER_MARK_ENCODER_FAULT = 0x800,
};

/* The mark that a word such as "double", "short gap" or "jam" names, or 0. */
unsigned sorter_mark_named(const char *word, size_t length);

/* A line is digits, blanks, A (SS1, amount), U (SS2, on-us), T (SS3, transit), D (SS4, dash) and
 * E (SS5). Any other character is a digit error. A line with no A has an empty amount field. */
struct sorter_document {
    const char *line;
    size_t length;
    unsigned marks;
    const char *second_line; /* for MICR2 or OCR3; may be null */
    size_t second_length;
};

/* All that a program leaves of an ordinary document; see sorter/rehearsal.h. */
struct sorter_choice {
    bool is_made;
    uint8_t work[2], features, pocket, routing; /* header bytes 2, 3, 5, 6 and 9 */
    uint8_t condition;
};

/* The header bits that reading a line sets. */
struct sorter_flags {
    uint8_t digit_errors; /* header byte 0 */
    uint8_t field_errors; /* 1 */
    uint8_t status;       /* 8 */
    uint8_t routing;      /* 9 */
    uint8_t marks;
    struct sorter_choice choice;
};

enum { SORTER_READING_SIZE = 112 };

/* A line that has been verified, corrected and formatted: fields 7 to 1, right-aligned. */
struct sorter_reading {
    uint8_t data[SORTER_READING_SIZE];
    struct sorter_flags flags;
};

/* The stateless part of feeding. Any number of threads may call it while another feeds the machine,
 * but not while that one initializes it. */
void sorter_read(const struct sorter *m, const struct sorter_document *document,
                 struct sorter_reading *reading);

/* Why a document did not go where a program, in its ordinary course, sent it. */
enum {
    SORTER_REASON_DOUBLE_FEED = SORTER_MARK_DOUBLE_FEED,
    SORTER_REASON_SHORT_GAP = SORTER_MARK_SHORT_GAP,
    SORTER_REASON_LONG_DOCUMENT = SORTER_MARK_LONG_DOCUMENT,
    SORTER_REASON_SHORT_DOCUMENT = SORTER_MARK_SHORT_DOCUMENT,
    SORTER_REASON_SHORT_SPACING = SORTER_MARK_SHORT_SPACING,
    SORTER_REASON_JAM = SORTER_MARK_JAM,
    SORTER_REASON_SYMBOL_SEQUENCE = 0x01,
    SORTER_REASON_INVALID_POCKET = 0x02,
    SORTER_REASON_LATE = 0x04,
    SORTER_REASON_SCI_ERROR = 0x200,
    SORTER_REASON_CANCELLED = 0x400,
    SORTER_REASON_NATIVE_EXCEPTION = 0x800,
    SORTER_REASON_NOT_ENCODED = 0x1000,
    SORTER_REASON_BLOCKED = 0x2000, /* BPO mode */
    SORTER_REASON_NOT_INITIALIZED = 0x4000,
    SORTER_REASON_END_OF_MATCH_DATA = 0x8000, /* debug mode */
};

/* A few words for one of those bits, such as "double feed". */
const char *sorter_reason_text(unsigned reason);

/* What was done with a document besides pocketing it. */
enum {
    SORTER_DID_NUMBER = 1 << 0,
    SORTER_DID_ENDORSE = 1 << 1,
    SORTER_DID_ROLL_ON = 1 << 2,
    SORTER_DID_FILM = 1 << 3,
    SORTER_DID_SPACE_FILM = 1 << 4,
    SORTER_DID_REQUEST_IMAGE = 1 << 5,
    SORTER_DID_ENCODE = 1 << 6,
    SORTER_DID_SET_MESSAGE = 1 << 7,
    SORTER_DID_PAUSE = 1 << 8,  /* an SCI pause, online: the host decides what follows */
    SORTER_DID_STOP = 1 << 9,   /* feed the merge documents that are due, then call sorter_stop */
    SORTER_DID_MERGE = 1 << 10, /* it came from the merge hopper */
};

enum {
    SORTER_BACK,
    SORTER_FRONT,
    SORTER_SIDES,
    SORTER_ENDORSEMENT_LINES = 3,
    SORTER_PRINT_SIZE = 67,
    SORTER_NUMBER_SIZE = 11,
    SORTER_DATE_SIZE = 8,
};

/* Each member means something only when its SORTER_DID_ bit is on. */
struct sorter_features {
    char item_number[SORTER_NUMBER_SIZE];
    /* As printed, with "+A" for a double-wide A. Lines that were not printed are empty. */
    char endorsement[SORTER_SIDES][SORTER_ENDORSEMENT_LINES][SORTER_PRINT_SIZE];
    bool inverted[SORTER_SIDES][SORTER_ENDORSEMENT_LINES];
    char endorse_date[SORTER_DATE_SIZE + 1];
    uint8_t print_position; /* 1-6, of the endorsement and the item number */
    bool regulation_cc;
    bool ink_jet; /* the lines then hold any item number, and + is itself */
    uint8_t roll_on_position;
    char film_index[SORTER_NUMBER_SIZE];
    bool film_both_sides;
    uint8_t image_views;             /* IREC_IMAGE_FRONT_BW and its kin */
    char encoded[SORTER_PRINT_SIZE]; /* in the spelling of a line */
    uint8_t message;
};

/* Good until the machine is next fed. */
struct sorter_result {
    uint8_t pocket; /* where it really went: X'11' to X'66' */
    unsigned reasons;
    unsigned did;
    const uint8_t *record;    /* X'80' or X'20', of the layout's record_size */
    const uint8_t *exception; /* the X'40' or X'02' record that follows it, or null */
    const struct sorter_features *features;
};

/* Feeds a document from the main hopper. `reading` is null, or what sorter_read made of it. */
const struct sorter_result *sorter_feed(struct sorter *m, const struct sorter_document *document,
                                        const struct sorter_reading *reading);

/* Feeds one that was asked for from the merge hopper. A null separator is a blank document. */
bool sorter_merge_due(const struct sorter *m);
const struct sorter_result *sorter_feed_merge(struct sorter *m,
                                              const struct sorter_document *separator);

/* In debug mode a blank document stands for each match record, until this is true. */
bool sorter_match_ended(struct sorter *m);

/* ---- The operator ---- */

enum {
    SORTER_STOP_DISENGAGE = 1 << 0,
    SORTER_STOP_ATTENTION = 1 << 1,
    SORTER_STOP_JAM = 1 << 2,
    SORTER_STOP_SCI_ERROR = 1 << 3,
    SORTER_STOP_NATIVE_EXCEPTION = 1 << 4,
    SORTER_STOP_SINGLE_PICK = 1 << 5,
    SORTER_STOP_END_OF_MATCH_DATA = 1 << 6,
    SORTER_STOP_ENCODER = 1 << 7,
    SORTER_STOP_MERGE_HOPPER_EMPTY = 1 << 8,
    SORTER_STOP_NOT_INITIALIZED = 1 << 9,
};

const char *sorter_stop_text(unsigned cause);

struct sorter_message {
    char severity; /* I, W or E */
    char text[81];
};

/* The Run screen when the motors have stopped. */
struct sorter_screen {
    unsigned causes; /* 0 when the caller simply stopped feeding */
    uint8_t message; /* 0 for none */
    char additional_message[41];
    char command[66];            /* that the program has typed for the operator */
    char notice[ERROR_TEXT_MAX]; /* from the control program itself */
};

/* Stops the motors: initializes the features that IFD named, runs SPSMS and fills the screen, which
 * is good until the next call. Feeding again restarts the machine, and calls this first if it was
 * due. */
const struct sorter_screen *sorter_stop(struct sorter *m);

struct sorter_message sorter_message(const struct sorter *m, uint8_t number);

void sorter_set_switches(struct sorter *m, uint8_t switches);
void sorter_set_online(struct sorter *m, bool online);
void sorter_single_pick(struct sorter *m); /* stop, or online pause, after the next document */

/* The Endorse Setup screen and the ENDORSE command. PEDPROTECT refuses both. */
int sorter_set_endorse_date(struct sorter *m, const char *date, stk_error *err);
int sorter_load_endorsement(struct sorter *m, const char *specification, stk_error *err);

/* The date that %DDDDDDD prints if neither the IREC nor the operator gives one. */
void sorter_set_default_date(struct sorter *m, const char *date);

/* Runs SPSOPER with up to 50 characters from the operator. */
int sorter_operator_event(struct sorter *m, const char *data, stk_error *err);

#endif
