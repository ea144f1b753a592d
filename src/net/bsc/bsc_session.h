/* A 3741's side of a point-to-point BSC line: modes T, P, R, B and D, with no I/O of its own.
 * Bytes and the time go in; bytes and records come out through callbacks. bsc_line.h puts a session
 * on TCP.
 *
 * A session outlives its calls, as the machine's mode does. After a call that failed through the
 * line or the far end, the next one starts again at the same place. */
#ifndef NET_BSC_SESSION_H
#define NET_BSC_SESSION_H

#include "net/bsc/bsc_frame.h"

enum { BSC_RECORD_MAX = 128, BSC_DEFAULT_TIMEOUT_MS = 3000, BSC_SECRET_ID_MIN = 12 };
enum { BSC_TERMINAL_TYPE = 0xA5 }; /* the v that begins a 3741's ID */

typedef enum bsc_mode {
    BSC_MODE_TRANSMIT = 'T',
    BSC_MODE_TRANSPARENT = 'P',
    BSC_MODE_RECEIVE = 'R',
    BSC_MODE_TRANSMIT_RECEIVE = 'B',
    BSC_MODE_TRANSPARENT_RECEIVE = 'D',
} bsc_mode;

/* The error indicator of the status line. Callbacks may return any other indicator too. */
typedef enum bsc_code {
    BSC_OK = 0,
    BSC_NO_MORE = 1, /* from bsc_source.next; never shown */
    BSC_READ_ERROR = '4',
    BSC_WRITE_ERROR = '5',
    BSC_LINE_CHECK = 'C',
    BSC_DISK_FULL = 'D',
    BSC_LINE_LOST = 'I',
    BSC_MESSAGE_ABORTED = 'Q',
    BSC_REMOTE_ABORT = 'R',
    BSC_OPERATOR_RESET = 'S',
    BSC_TRANSPARENCY_CHECK = 'T',
    BSC_RECEIVED_BLOCK = 'U',
    BSC_RECEIVED_BID = 'V',
    BSC_WRONG_LENGTH = 'W',
    BSC_BID_REFUSED = 'X',
} bsc_code;

typedef struct bsc_record {
    const uint8_t *data; /* EBCDIC */
    size_t length;       /* 0 stands for a whole data set that is empty */
    bool ends_set;
    bool more_sets;   /* sending, with ends_set: another data set follows */
    bool transparent; /* receiving: how the record came */
    /* Sending, optional, on a data set's first record: what stands between SOH and STX. */
    const uint8_t *heading;
    size_t heading_length;
} bsc_record;

typedef struct bsc_source {
    void *context;
    /* Fills a zeroed record. Called only once the record before has been acknowledged.
     * Returns BSC_OK, BSC_NO_MORE or an error indicator, which aborts with status I. */
    int (*next)(void *context, bsc_record *record);
    /* Called before every attempt, the first too: go back to the starting place. */
    void (*rewind)(void *context);
} bsc_source;

typedef struct bsc_sink {
    void *context;
    /* Both are called before the block is acknowledged, and return BSC_OK or an error indicator,
     * which aborts with status J. end_set with no record before it is an empty data set. */
    int (*record)(void *context, const bsc_record *record);
    int (*end_set)(void *context);
    /* Called before the first block of every attempt: go back to the starting place. */
    void (*rewind)(void *context);
    /* Optional: the heading that came with the next record or empty data set. */
    void (*heading)(void *context, const uint8_t *bytes, size_t length);
    /* Otherwise the session holds each data set to one length of 1 to 128, as error W. */
    bool any_length;
} bsc_sink;

typedef struct bsc_options {
    bsc_mode mode;
    bsc_source source;   /* all modes but R */
    bsc_sink sink;       /* modes R, B and D */
    bsc_id id;           /* ours; may be empty */
    bsc_id remote_id;    /* empty accepts anyone */
    bool checked;        /* the line carries SYNs, pads and block checks */
    bool secondary;      /* gives way when both ends bid */
    bool leased;         /* waits for the far end's bid, or its answer to ours, for ever */
    unsigned timeout_ms; /* 0 for three seconds */
    unsigned retries;    /* 0 for the 3741's limits: 4 NAKs, 7 time-outs, 15 bids */
} bsc_options;

typedef struct bsc_status {
    char mode[3];     /* columns 38 and 39 of the status line: "T", "TT", "BT", "RJ"... */
    int error;        /* of the latest call; BSC_OK if none */
    int remote_error; /* from the far end's status message */
    bool in_call;
    bool contact;  /* the latest call got as far as a bid that was answered */
    bool finished; /* complete, or in need of the operator: no further call is wanted */
    bool complete;
    size_t records_sent, records_received;
    size_t sets_sent, sets_received;
    size_t repeats; /* blocks sent again, or asked for again */
} bsc_status;

typedef void bsc_write_fn(void *context, const uint8_t *bytes, size_t length);

typedef struct bsc_session bsc_session;

bsc_session *bsc_session_new(const bsc_options *options);
void bsc_session_free(bsc_session *session);
const bsc_status *bsc_session_status(const bsc_session *session);

/* Whether the far end must give an ID of at least BSC_SECRET_ID_MIN characters that is not ours. */
bool bsc_session_is_guarded(const bsc_session *session);

/* What an error indicator means, in a few plain words. */
const char *bsc_code_text(int code);

/* For whoever owns the line. Times are milliseconds from any fixed start. Once the status is no
 * longer in_call, the owner hangs up. */
void bsc_session_connect(bsc_session *session, bsc_write_fn *write, void *context, uint64_t now);
void bsc_session_feed(bsc_session *session, const uint8_t *bytes, size_t length, uint64_t now);
uint64_t bsc_session_deadline(const bsc_session *session);
void bsc_session_tick(bsc_session *session, uint64_t now);
void bsc_session_disconnect(bsc_session *session);

/* The operator's controls; each takes effect at our next turn on the line. A second reset
 * does not wait for that turn. */
void bsc_session_reset(bsc_session *session);           /* aborts with error S */
void bsc_session_hold(bsc_session *session, bool held); /* stalls with TTD or WACK */
void bsc_session_interrupt(bsc_session *session);       /* asks for the line with RVI */

#endif
