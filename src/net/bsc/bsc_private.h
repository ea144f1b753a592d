/* The state of a BSC session, shared by its sending half, its receiving half and the call around
 * them. */
#ifndef NET_BSC_PRIVATE_H
#define NET_BSC_PRIVATE_H

#include "net/bsc/bsc_session.h"

enum { BSC_NAK_LIMIT = 4, BSC_TIMEOUT_LIMIT = 7, BSC_BID_LIMIT = 15 };

/* A status message is SOH % v STX, the error indicator, ETX. */
enum { BSC_STATUS_MARK = 0x6C };

typedef enum bsc_phase {
    BSC_HUNG_UP,
    /* bsc_send.c */
    BSC_BIDDING,
    BSC_SENDING,
    BSC_DELAYING,   /* TTD sent */
    BSC_PAUSED,     /* TTD answered */
    BSC_CANCELLING, /* a block was cut short by a transparency check */
    BSC_CLEARING,   /* ENQ sent between a transparent block and EOT */
    BSC_STATUS_BID,
    BSC_STATUS_SENT,
    /* bsc_receive.c */
    BSC_AWAITING, /* control mode, with data still to come */
    BSC_RECEIVING,
    BSC_TURNING,   /* a NAK is due once the far end has stopped sending */
    BSC_LINGERING, /* control mode, in case the far end has a last word */
} bsc_phase;

typedef struct bsc_sender {
    bsc_frame block;
    bool ends_set; /* the block holds a data set's last record, but ends with ETB */
    unsigned bids, naks, strays;
    bsc_kind expected;
    bsc_kind last_good; /* the reply that acknowledged the block before */
    bsc_kind heard;     /* the latest reply, or BSC_ENQ if the block has had none */
    bool in_doubt;      /* the block met silence, so it may never have arrived */
    /* Replies can be late rather than lost. Each question still unanswered when we move on may yet
     * bring an echo of the reply that we acted on. */
    unsigned unanswered, echoes;
    bsc_kind echo;
} bsc_sender;

typedef struct bsc_receiver {
    bsc_kind reply; /* to be repeated on ENQ */
    bsc_kind next_ack;
    bool answering_bid, waiting; /* the reply goes with our ID; WACK stands in for it */
    bool interrupted;            /* the latest block was acknowledged with RVI */
    bool status_only;
    bool started;         /* a block has been taken in this call */
    bool between_sets;    /* the latest block ended with ETX */
    bool closed;          /* ... and held a record, as a transmission's last block does */
    bool heard_eot;       /* once, where it may have been a spoiled ENQ */
    size_t record_length; /* 0 until the data set has a record */
    bool in_set;
    uint64_t turn_by; /* the latest time for that NAK */
} bsc_receiver;

struct bsc_session {
    bsc_options options;
    bsc_status status;
    bool sent, received;
    char stuck; /* I or J once the operator is needed */
    bool reset, held, interrupting;

    bsc_write_fn *write;
    void *context;
    bsc_phase phase;
    bool identified;
    uint64_t now, deadline, last_byte;
    unsigned timeouts;
    bsc_decoder decoder;
    bsc_sender sender;
    bsc_receiver receiver;
};

unsigned bsc_limit(const bsc_session *session, unsigned standard);
bool bsc_waits_for_ever(const bsc_session *session);
bool bsc_identify(bsc_session *session, const bsc_frame *frame);
void bsc_put(bsc_session *session, bsc_kind kind, bool with_id);
void bsc_put_block(bsc_session *session, const bsc_frame *frame);
void bsc_enter(bsc_session *session, bsc_phase phase);
void bsc_fail(bsc_session *session, int code);
void bsc_proceed(bsc_session *session);
void bsc_hang_up(bsc_session *session);

void bsc_send_begin(bsc_session *session);
void bsc_send_frame(bsc_session *session, const bsc_frame *frame);
void bsc_send_timeout(bsc_session *session);
void bsc_send_abort(bsc_session *session, int code);

void bsc_receive_bid(bsc_session *session, bool status_only);
void bsc_receive_frame(bsc_session *session, const bsc_frame *frame);
void bsc_receive_noise(bsc_session *session);
void bsc_receive_timeout(bsc_session *session);
void bsc_receive_cut_off(bsc_session *session, int code);

#endif
