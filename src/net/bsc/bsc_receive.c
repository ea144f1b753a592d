/* The half of a BSC session that listens: answering bids, taking blocks, and telling a finished
 * transmission from one that broke off. */
#include "net/bsc/bsc_private.h"

#include <ctype.h>
#include <string.h>

#include "base/ebcdic.h"

enum { QUIET_FRACTION = 20 }; /* of the time-out */

static void repeat_reply(bsc_session *session)
{
    bsc_receiver *receiver = &session->receiver;
    receiver->waiting &= session->held;
    bsc_put(session, receiver->waiting ? BSC_WACK : receiver->reply, receiver->answering_bid);
    session->timeouts = 0;
    bsc_enter(session, BSC_RECEIVING);
}

static void reply(bsc_session *session, bsc_kind kind)
{
    session->receiver.reply = kind;
    session->receiver.answering_bid = false;
    session->receiver.waiting = kind != BSC_NAK && !session->receiver.status_only;
    repeat_reply(session);
}

/* RVI takes an ACK's turn. Two running would look like a repeat, so it waits for the next. */
static void acknowledge(bsc_session *session)
{
    bsc_receiver *receiver = &session->receiver;
    bsc_kind ack = receiver->next_ack;
    receiver->next_ack = ack == BSC_ACK0 ? BSC_ACK1 : BSC_ACK0;
    bool interrupts = session->interrupting && !receiver->interrupted;
    session->interrupting &= !interrupts;
    receiver->interrupted = interrupts;
    reply(session, interrupts ? BSC_RVI : ack);
}

void bsc_receive_bid(bsc_session *session, bool status_only)
{
    bsc_receiver *receiver = &session->receiver;
    session->status.contact = true;
    receiver->reply = BSC_ACK0;
    receiver->next_ack = BSC_ACK1;
    receiver->answering_bid = true;
    receiver->waiting = !status_only;
    receiver->status_only = status_only;
    repeat_reply(session);
}

void bsc_receive_noise(bsc_session *session)
{
    uint64_t quiet = session->now + 1 + session->options.timeout_ms / QUIET_FRACTION;
    session->deadline = quiet < session->receiver.turn_by ? quiet : session->receiver.turn_by;
}

/* A spoiled block can seem to end early, and its remainder can look like another. Two NAKs would
 * fetch it twice, so a checked line has to fall quiet first, as a half-duplex one would. */
static void refuse(bsc_session *session)
{
    if (!session->options.checked) {
        reply(session, BSC_NAK);
        return;
    }
    session->phase = BSC_TURNING;
    session->receiver.reply = BSC_NAK;
    session->receiver.turn_by = session->now + session->options.timeout_ms / 2;
    bsc_receive_noise(session);
}

/* ---- Blocks ---- */

static int end_set(bsc_session *session)
{
    const bsc_sink *to = &session->options.sink;
    int code = to->end_set(to->context);
    session->receiver.record_length = 0;
    session->receiver.in_set = false;
    session->status.sets_received += code == BSC_OK;
    return code;
}

static bool fits_set(const bsc_session *session, size_t length)
{
    if (session->options.sink.any_length)
        return true;
    if (session->receiver.in_set)
        return length == session->receiver.record_length;
    return length >= 1 && length <= BSC_RECORD_MAX;
}

static int take_record(bsc_session *session, const bsc_record *record)
{
    if (!fits_set(session, record->length))
        return BSC_WRONG_LENGTH;
    int code = session->options.sink.record(session->options.sink.context, record);
    session->receiver.record_length = record->length;
    session->receiver.in_set = true;
    session->status.records_received += code == BSC_OK;
    return code;
}

/* Each piece between ITBs is a record. */
static int take_text(bsc_session *session, const bsc_frame *frame)
{
    bool may_end_empty = frame->etx || frame->breaks || frame->heading_length;
    size_t start = 0;
    for (size_t piece = 0; piece <= frame->breaks; piece++) {
        size_t end = piece < frame->breaks ? frame->break_at[piece] : frame->length;
        if (piece == frame->breaks && start == end && may_end_empty)
            break;
        bsc_record record = {
            .data = frame->text + start,
            .length = end - start,
            .transparent = frame->transparent,
        };
        int code = take_record(session, &record);
        if (code != BSC_OK)
            return code;
        start = end;
    }
    return BSC_OK;
}

static int take_heading(bsc_session *session, const bsc_frame *frame)
{
    static const uint8_t hdr1[] = {0xC8, 0xC4, 0xD9, 0xF1};
    const bsc_sink *to = &session->options.sink;
    bool is_label =
        frame->heading_length >= sizeof hdr1 && !memcmp(frame->heading, hdr1, sizeof hdr1);
    int code = is_label && session->receiver.in_set ? end_set(session) : BSC_OK;
    if (code == BSC_OK && frame->heading_length && to->heading)
        to->heading(to->context, frame->heading, frame->heading_length);
    return code;
}

static int take_data(bsc_session *session, const bsc_frame *frame)
{
    bsc_receiver *receiver = &session->receiver;
    if (!receiver->started) {
        session->status.records_received = session->status.sets_received = 0;
        session->options.sink.rewind(session->options.sink.context);
    }
    /* Some senders end a data set with ETX and then send an empty block to part it from the next.
     */
    bool separator = receiver->closed && frame->etx && !frame->length && !frame->heading_length;
    receiver->started = true;
    receiver->between_sets = frame->etx;
    receiver->closed = frame->etx && frame->length;
    session->received = false;

    int code = frame->overlong ? BSC_WRONG_LENGTH : take_heading(session, frame);
    if (code == BSC_OK)
        code = take_text(session, frame);
    if (code == BSC_OK && frame->etx && !separator)
        code = end_set(session);
    return code;
}

/* Whatever this call brought is not the whole of it. */
static void broken_off(bsc_session *session, int code)
{
    bsc_fail(session, code);
    if (session->receiver.started)
        session->received = false;
}

static bool is_status(const bsc_frame *frame)
{
    return frame->heading_length && frame->heading[0] == BSC_STATUS_MARK;
}

static void take_status(bsc_session *session, const bsc_frame *frame)
{
    int code = frame->length ? ebcdic_037()->to_latin1[frame->text[frame->length - 1]] : '?';
    session->status.remote_error = code < 0x80 && isalnum(code) ? code : '?';
    session->receiver.status_only = true;
    broken_off(session, BSC_REMOTE_ABORT);
    acknowledge(session);
}

static void take_block(bsc_session *session, const bsc_frame *frame)
{
    if (is_status(frame)) {
        take_status(session, frame);
        return;
    }
    if (session->receiver.status_only) {
        if (!session->receiver.closed)
            broken_off(session, BSC_REMOTE_ABORT);
        bsc_put(session, BSC_EOT, false);
        bsc_hang_up(session);
        return;
    }
    int code = take_data(session, frame);
    if (code == BSC_OK) {
        acknowledge(session);
        return;
    }
    if (code != BSC_WRONG_LENGTH)
        session->stuck = 'J';
    bsc_send_abort(session, code);
}

/* ---- Endings ---- */

/* After an empty block more data sets are likely, and a spoiled ENQ must not pass for their end. A
 * sender who meant EOT goes on to hang up, or says it again. */
static bool is_early(const bsc_session *session)
{
    const bsc_receiver *receiver = &session->receiver;
    return session->options.checked && !receiver->closed && !receiver->heard_eot &&
           receiver->started && !receiver->status_only;
}

static void take_eot(bsc_session *session)
{
    bsc_receiver *receiver = &session->receiver;
    if (session->status.error) {
        bsc_hang_up(session);
    } else if (receiver->reply == BSC_NAK || (receiver->started && !receiver->between_sets)) {
        /* A bid for a status message comes at once. One that takes a whole time-out is from a
         * sender who never meant EOT, and would take our ACK0 for its block's. */
        broken_off(session, BSC_REMOTE_ABORT);
        session->phase = BSC_LINGERING;
        session->deadline = session->now + session->options.timeout_ms / 2;
    } else if (is_early(session)) {
        receiver->heard_eot = true;
        bsc_enter(session, BSC_RECEIVING);
    } else {
        session->received |= receiver->started;
        if (session->sent && session->received)
            bsc_enter(session, BSC_LINGERING);
        else
            bsc_proceed(session);
    }
}

/* The call has ended with no EOT. Nothing is missing if the last block said that it was the last.
 */
void bsc_receive_cut_off(bsc_session *session, int code)
{
    const bsc_receiver *receiver = &session->receiver;
    if (session->phase == BSC_AWAITING || session->phase == BSC_LINGERING || session->status.error)
        return;
    if ((receiver->closed || receiver->heard_eot) && receiver->reply != BSC_NAK)
        session->received = true;
    else
        broken_off(session, code);
}

/* ---- Events ---- */

static void while_receiving(bsc_session *session, const bsc_frame *frame)
{
    session->receiver.heard_eot &= frame->kind == BSC_EOT;
    if (frame->kind == BSC_EOT) {
        take_eot(session);
    } else if (session->reset && !session->receiver.status_only) {
        broken_off(session, BSC_OPERATOR_RESET);
        bsc_send_abort(session, BSC_OPERATOR_RESET);
    } else if (frame->kind == BSC_BLOCK) {
        take_block(session, frame);
    } else if (frame->kind == BSC_BAD_BLOCK || frame->kind == BSC_TTD) {
        session->status.repeats += frame->kind == BSC_BAD_BLOCK;
        refuse(session);
    } else if (frame->kind == BSC_ENQ) {
        repeat_reply(session);
    }
}

/* A bare line may bring further transmissions. On a checked line the EOT could have been a spoiled
 * ENQ, with the sender still counting blocks, so only a status message is welcome. */
static void while_lingering(bsc_session *session, const bsc_frame *frame)
{
    if (frame->kind == BSC_BLOCK) {
        bsc_put(session, BSC_EOT, false);
    } else if (frame->kind == BSC_ENQ && session->stuck) {
        session->status.error = BSC_RECEIVED_BID;
        bsc_put(session, BSC_NAK, true);
    } else if (frame->kind == BSC_ENQ) {
        bsc_receive_bid(session, session->status.error || session->options.checked);
    }
}

void bsc_receive_frame(bsc_session *session, const bsc_frame *frame)
{
    if (session->phase == BSC_RECEIVING)
        while_receiving(session, frame);
    else if (session->phase == BSC_LINGERING)
        while_lingering(session, frame);
    else if (frame->kind == BSC_ENQ && bsc_identify(session, frame))
        bsc_receive_bid(session, false);
}

static void await_bid(bsc_session *session, bool spent)
{
    if (session->reset || (spent && !bsc_waits_for_ever(session))) {
        bsc_fail(session, session->reset ? BSC_OPERATOR_RESET : BSC_LINE_CHECK);
        bsc_hang_up(session);
        return;
    }
    /* The far end may be waiting for an EOT that the line lost. */
    if (session->options.checked && session->status.contact)
        bsc_put(session, BSC_EOT, false);
    bsc_enter(session, BSC_AWAITING);
}

void bsc_receive_timeout(bsc_session *session)
{
    bool spent = ++session->timeouts >= bsc_limit(session, BSC_TIMEOUT_LIMIT);
    if (session->phase == BSC_TURNING) {
        reply(session, BSC_NAK);
    } else if (session->phase == BSC_AWAITING) {
        await_bid(session, spent);
    } else if (session->phase == BSC_LINGERING || session->receiver.status_only) {
        bsc_hang_up(session);
    } else if (spent || session->reset) {
        bsc_receive_cut_off(session, session->reset ? BSC_OPERATOR_RESET : BSC_LINE_CHECK);
        if (session->status.error)
            bsc_send_abort(session, session->status.error);
        else
            bsc_hang_up(session);
    } else {
        bsc_enter(session, BSC_RECEIVING);
    }
}
