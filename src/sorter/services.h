/* The sorter as native routines see it: how it calls them, and what they may ask of it.
 *
 * A routine's requests come through sorter_serve. Most only copy to or from storage, which the
 * machine reads back after every routine. The services that do more follow it. Those that return a
 * bool are false for a value out of range, or a feature that is not initialized.
 */
#ifndef SORTER_SERVICES_H
#define SORTER_SERVICES_H

#include "sorter/sorter.h"

/* The Sort Program Sequence events, the six of document time first and in their order. */
enum sps_event {
    SPS_VERIFY,
    SPS_CORRECT,
    SPS_FORMAT,
    SPS_MATCH,
    SPS_DOCUMENT,
    SPS_POST,
    SPS_PAUSE,
    SPS_INITIALIZE,
    SPS_MOTORS_STOPPED,
    SPS_OPERATOR,
    SPS_EVENTS,
};

/* Byte 0 of the X'02' header. */
enum {
    NATIVE_ACCESS_VIOLATION = 0x01,
    NATIVE_GUARD_PAGE = 0x02,
    NATIVE_INTEGER_DIVIDE = 0x04,
    NATIVE_FLOAT_DIVIDE = 0x05,
    NATIVE_FLOAT_INVALID = 0x06,
    NATIVE_ILLEGAL_INSTRUCTION = 0x07,
    NATIVE_MISALIGNMENT = 0x0F,
    NATIVE_BREAKPOINT = 0x10,
    NATIVE_PAGE_ERROR = 0x12,
    NATIVE_PROCESS_TERMINATE = 0x13,
    NATIVE_ASYNC_TERMINATE = 0x14,
    NATIVE_SIGNAL = 0x16,
};

struct native_outcome {
    uint16_t return_code;
    uint8_t exception; /* 0 if it did not crash */
    bool timed_out;
    const char *cause; /* of either, such as "called exit(3)"; good until the next call */
};

/* The loader of USERDLL libraries. SCIEM and CONVERGE are the machine's own and never reach it. */
struct sorter_natives {
    void *context;
    /* `path` is the re-initialization load path, or "". A failure is error X'80'. */
    int (*load)(void *context, const char *library, const char *path, stk_error *err);
    /* A number, from 0, for an entry point of the libraries loaded so far; negative if none has it.
     */
    int (*find)(void *context, const char *entry);
    /* Runs a routine, for no longer than `milliseconds`. */
    struct native_outcome (*call)(void *context, struct sorter *m, int entry, enum sps_event event,
                                  unsigned milliseconds);
    /* Frees them all. It comes before each Run Profile is taken up, and from sorter_free. */
    void (*unload)(void *context);
};

bool sorter_has_libraries(const struct sorter *m); /* that its Run Profile loaded */

/* A call of one of the services in <stacker/spx.h>. */
struct service_request {
    uint32_t service, first, second;
    uint8_t *data; /* what it is given, or the room for its result; never null */
    size_t size;
};

/* Returns what the service does. Only while a routine is being called. */
int sorter_serve(struct sorter *m, const struct service_request *request);

/* ---- Control ---- */

void sorter_disengage(struct sorter *m, bool attention);
void sorter_set_message(struct sorter *m, uint8_t number); /* SpxPutOpMsgNum */
void sorter_request_pause(struct sorter *m);               /* SpxPause: SPSPAUSE then runs */
unsigned sorter_request_merge(struct sorter *m);           /* SpxFM: the condition code of FM */

/* SpxLogMrg. After `begin`, requests for merge documents only raise a flag, which is lowered by the
 * next document that a routine marks with HDR8_MERGE_DOCUMENT. */
void sorter_begin_logical_merge(struct sorter *m);
bool sorter_merge_requested(const struct sorter *m);

/* SpxEIMAT and SCII: the condition code of IMAT. Field 1 is X'8000'. */
unsigned sorter_extended_match(struct sorter *m, uint16_t fields);

/* SpxPutReinitLoadPath and SpxPutReinitReq, during SPSINIT. */
bool sorter_set_load_path(struct sorter *m, const char *path);
void sorter_request_reinitialization(struct sorter *m);

/* SpxGetFilter: bits 0-2 (X'80' down) are front filters 1-3, and bits 3-5 the back ones. */
uint8_t sorter_image_filters(const struct sorter *m);

/* SpxGetOcr3Data and SpxGetMicr2Data: the current document's second line. OCR3 gives code points
 * that have been through the OTT file; MICR2 gives 4-bit codes, one to a byte. */
size_t sorter_ocr3_data(const struct sorter *m, uint8_t data[SORTER_MAX_LINE]);
size_t sorter_micr2_data(const struct sorter *m, uint8_t data[SORTER_MAX_LINE]);

/* SpxPutInptBufDat: replaces the line in the input buffer with 4-bit codes, one to a byte. */
bool sorter_put_input(struct sorter *m, const uint8_t *codes, size_t count);

/* ---- Endorsing on the 3891/XP, 3892/XP and UT/XP. Lines count from 0. ---- */

enum { SORTER_FIXED_MESSAGES = 15 };

struct ink_jet_line {
    char text[SORTER_PRINT_SIZE];
    uint8_t fixed_message; /* 1-15, or 0 */
    bool item_number;
    bool inverted;
};

bool sorter_load_fixed_message(struct sorter *m, unsigned number,
                               const char *text); /* SpxLoadFixM */

/* SpxFixM, for the current document only. 0 leaves a line alone. */
bool sorter_print_fixed_messages(struct sorter *m, unsigned side,
                                 const uint8_t numbers[SORTER_ENDORSEMENT_LINES]);

/* SpxPutPrtSeq: F (fixed message), V (variable text) and S (serial number) in any order. */
bool sorter_set_print_sequence(struct sorter *m, const char sequence[3]);

/* SpxPutInkJetCtrl. The line is printed on every document until it is replaced. */
bool sorter_set_ink_jet_line(struct sorter *m, unsigned side, unsigned line,
                             const struct ink_jet_line *contents);

bool sorter_set_roll_on(struct sorter *m, bool on); /* for the current document */

/* ---- The power encoder of the 3892/XP and UT/XP ---- */

enum encoder_error { ENCODER_REJECT, ENCODER_SUBSTITUTION, ENCODER_DEVICE, ENCODER_ERRORS };
enum { ENCODER_PATHS = 2, ENCODER_VERIFY_ERRORS = ENCODER_DEVICE };

/* Documents with each kind of verify error. As thresholds, 0 turns a check off. */
struct encoder_counts {
    uint8_t consecutive[ENCODER_VERIFY_ERRORS];
    uint8_t cumulative[ENCODER_VERIFY_ERRORS]; /* among a path's last 2048 */
};

/* Why the encoder last stopped the machine. */
struct encoder_status {
    bool stopped;
    enum encoder_error error;
    bool cumulative;
    unsigned path;
};

/* SpxPutEncData and SpxPutHSPEData: digits, blanks, < (transit), $ (amount), # (on-us) and -. */
bool sorter_encode(struct sorter *m, const char *text, size_t length);
bool sorter_set_encoder_thresholds(struct sorter *m, const struct encoder_counts *thresholds);
bool sorter_set_encoder_disposition(struct sorter *m, enum encoder_error error, bool reject);
bool sorter_set_encoder_paths(struct sorter *m, unsigned paths); /* SpxPutHSPESetup: 1 or 2 */
struct encoder_status sorter_encoder_status(const struct sorter *m);
struct encoder_counts sorter_encoder_counts(const struct sorter *m, unsigned path);

#endif
