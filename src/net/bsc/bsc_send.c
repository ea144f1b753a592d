/* The half of a BSC session that has the line: bids, blocks, recovery and the status message.
 *
 * One rule keeps records from being doubled: a block goes again only when the far end has said that
 * it does not have it, by NAK or by repeating the acknowledgement of the block before. */
#include "net/bsc/bsc_private.h"

#include <string.h>

#include "base/ebcdic.h"

/* Every question on the line earns one reply. */
static void ask(bsc_session *session, bsc_kind kind, bsc_phase phase)
{
    if (kind == BSC_BLOCK)
        bsc_put_block(session, &session->sender.block);
    else
        bsc_put(session, kind, phase == BSC_BIDDING);
    session->sender.unanswered++;
    bsc_enter(session, phase);
}

static void ask_anew(bsc_session *session, bsc_kind kind, bsc_phase phase)
{
    bsc_sender *sender = &session->sender;
    sender->echo = sender->heard;
    sender->echoes = sender->unanswered;
    sender->unanswered = sender->strays = 0;
    sender->heard = BSC_ENQ;
    sender->in_doubt = false;
    ask(session, kind, phase);
}

static void wait_only(bsc_session *session, unsigned thirtieths)
{
    session->deadline = session->now + 1 + (uint64_t)session->options.timeout_ms * thirtieths / 30;
}

/* Of the three-second time-out. */
enum { AFTER_WACK = 3, PRIMARY_BID = 10, BETWEEN_TTDS = 20 };

/* ---- Ending ---- */

void bsc_send_abort(bsc_session *session, int code)
{
    bsc_fail(session, code);
    bsc_put(session, BSC_EOT, false);
    ask(session, BSC_ENQ, BSC_STATUS_BID);
}

static void send_status(bsc_session *session)
{
    session->sender.block = (bsc_frame){
        .kind = BSC_BLOCK,
        .heading = {BSC_STATUS_MARK, BSC_TERMINAL_TYPE},
        .heading_length = 2,
        .text = {ebcdic_037()->from_latin1[(uint8_t)session->status.error]},
        .length = 1,
        .etx = true,
    };
    ask(session, BSC_BLOCK, BSC_STATUS_SENT);
}

static void end_status(bsc_session *session)
{
    bsc_put(session, BSC_EOT, false);
    if (session->stuck)
        bsc_enter(session, BSC_LINGERING);
    else
        bsc_hang_up(session);
}

static void give_up_line(bsc_session *session)
{
    bsc_put(session, BSC_EOT, false);
    session->sent = true;
    bsc_proceed(session);
}

/* Hercules' 2703 stays in text state after a transparent block and would miss our EOT. An enquiry
 * clears that, and costs any other peer one repeated reply. */
static void end_transmission(bsc_session *session)
{
    if (session->sender.block.transparent && !session->options.checked)
        ask_anew(session, BSC_ENQ, BSC_CLEARING);
    else
        give_up_line(session);
}

/* ---- Blocks ---- */

static void fill_block(bsc_session *session, const bsc_record *record)
{
    bsc_mode mode = session->options.mode;
    bsc_frame *block = &session->sender.block;
    bool ends_set = record->ends_set || !record->length;

    /* Between data sets the ETX comes in an empty block of its own, which suits both the peers that
     * look for ETX and those that look for a null record. */
    session->sender.ends_set = ends_set && record->more_sets && record->length;
    block->kind = BSC_BLOCK;
    block->etx = ends_set && !session->sender.ends_set;
    block->transparent =
        record->length && (mode == BSC_MODE_TRANSPARENT || mode == BSC_MODE_TRANSPARENT_RECEIVE);
    block->length = record->length;
    block->heading_length = record->heading_length;
    if (record->length)
        memcpy(block->text, record->data, record->length);
    if (record->heading_length)
        memcpy(block->heading, record->heading, record->heading_length);
}

static int fetch(bsc_session *session, bsc_record *record)
{
    const bsc_source *from = &session->options.source;
    int code = session->sender.ends_set ? BSC_OK : from->next(from->context, record);
    if (code != BSC_OK)
        return code;
    if (record->length > BSC_TEXT_MAX || record->heading_length > BSC_HEADING_MAX)
        return BSC_WRONG_LENGTH;
    if (bsc_find_control(record->heading, record->heading_length) < record->heading_length)
        return BSC_TRANSPARENCY_CHECK;
    return BSC_OK;
}

static void send_block(bsc_session *session)
{
    bsc_frame *block = &session->sender.block;
    size_t plain = bsc_find_control(block->text, block->length);
    if (block->transparent || plain == block->length) {
        ask_anew(session, BSC_BLOCK, BSC_SENDING);
        return;
    }
    block->kind = BSC_TTD;
    block->length = plain;
    session->stuck = 'I';
    bsc_fail(session, BSC_TRANSPARENCY_CHECK);
    ask_anew(session, BSC_BLOCK, BSC_CANCELLING);
}

static void send_or_delay(bsc_session *session)
{
    if (session->reset)
        bsc_send_abort(session, BSC_OPERATOR_RESET);
    else if (session->held)
        ask_anew(session, BSC_TTD, BSC_DELAYING);
    else
        send_block(session);
}

static void send_next(bsc_session *session)
{
    bsc_record record = {0};
    int code = fetch(session, &record);
    if (code == BSC_NO_MORE) {
        end_transmission(session);
    } else if (code != BSC_OK) {
        session->stuck = 'I';
        bsc_send_abort(session, code);
    } else {
        fill_block(session, &record);
        session->sender.naks = 0;
        send_or_delay(session);
    }
}

/* ---- Replies to a block ---- */

static void acknowledged(bsc_session *session, bsc_kind reply)
{
    bsc_sender *sender = &session->sender;
    session->status.records_sent += sender->block.length > 0;
    session->status.sets_sent += sender->block.etx;
    sender->last_good = reply;
    sender->expected = sender->expected == BSC_ACK0 ? BSC_ACK1 : BSC_ACK0;
    send_next(session);
}

static void refused(bsc_session *session)
{
    if (++session->sender.naks >= bsc_limit(session, BSC_NAK_LIMIT)) {
        bsc_send_abort(session, BSC_MESSAGE_ABORTED);
        return;
    }
    session->status.repeats++;
    send_block(session);
}

static void ask_again(bsc_session *session)
{
    if (++session->sender.strays >= bsc_limit(session, BSC_TIMEOUT_LIMIT))
        bsc_send_abort(session, BSC_LINE_CHECK);
    else
        ask(session, BSC_ENQ, BSC_SENDING);
}

static void block_answered(bsc_session *session, bsc_kind reply, bsc_kind before)
{
    const bsc_sender *sender = &session->sender;
    bool good = reply == sender->expected || (reply == BSC_RVI && sender->last_good != BSC_RVI);
    /* After silence, or with echoes about, either ACK is plausible, and one spoiled byte turns one
     * into the other. An ACK that has lost its DLE is one spoiled byte from a NAK. So each has to
     * be heard twice. */
    bool unconfirmed = session->options.checked && reply != before &&
                       (reply == BSC_NAK || sender->in_doubt || sender->echoes);

    if (reply == BSC_WACK)
        wait_only(session, AFTER_WACK);
    else if (unconfirmed || (reply != BSC_NAK && !good && !sender->in_doubt))
        ask_again(session);
    else if (good)
        acknowledged(session, reply);
    else
        refused(session);
}

/* ---- Bidding ---- */

static void bid(bsc_session *session)
{
    ask(session, BSC_ENQ, BSC_BIDDING);
    if (!session->options.secondary)
        wait_only(session, PRIMARY_BID);
}

void bsc_send_begin(bsc_session *session)
{
    session->sender = (bsc_sender){.expected = BSC_ACK1, .last_good = BSC_ACK0};
    session->status.records_sent = session->status.sets_sent = 0;
    session->options.source.rewind(session->options.source.context);
    bid(session);
}

static void bid_answered(bsc_session *session, bsc_kind reply)
{
    session->status.contact = true;
    if (reply == BSC_ACK0) {
        send_next(session);
    } else if (reply == BSC_WACK) {
        session->sender.bids = 0;
        wait_only(session, AFTER_WACK);
    } else if (reply == BSC_NAK) {
        bsc_fail(session, BSC_BID_REFUSED);
        bsc_enter(session, BSC_LINGERING);
    }
}

static void bid_unanswered(bsc_session *session)
{
    bool spent = ++session->sender.bids >= bsc_limit(session, BSC_BID_LIMIT);
    if (!session->reset && (!spent || bsc_waits_for_ever(session))) {
        bid(session);
        return;
    }
    bsc_fail(session, session->reset ? BSC_OPERATOR_RESET : BSC_LINE_CHECK);
    bsc_put(session, BSC_EOT, false);
    bsc_hang_up(session);
}

/* Both ends have bid. The primary persists; the secondary receives first if it can. */
static void contend(bsc_session *session)
{
    if (!session->options.secondary)
        return;
    if (!session->received || session->receiver.started)
        bsc_receive_bid(session, session->received);
    else
        bsc_put(session, BSC_NAK, true);
}

/* ---- Events ---- */

static bool is_echo(bsc_sender *sender, bsc_kind reply)
{
    if (sender->echoes && reply == sender->echo) {
        sender->echoes--;
        return true;
    }
    sender->unanswered -= sender->unanswered > 0;
    return false;
}

static void take_reply(bsc_session *session, bsc_kind reply)
{
    bsc_sender *sender = &session->sender;
    session->timeouts = 0;
    if (is_echo(sender, reply))
        return;
    bsc_kind before = sender->heard;
    sender->heard = reply;

    if (session->phase == BSC_BIDDING)
        bid_answered(session, reply);
    else if (session->phase == BSC_SENDING)
        block_answered(session, reply, before);
    else if (session->phase == BSC_CANCELLING)
        bsc_send_abort(session, BSC_TRANSPARENCY_CHECK);
    else if (session->phase == BSC_CLEARING)
        give_up_line(session);
    else if (session->phase == BSC_DELAYING && reply == BSC_NAK) {
        session->phase = BSC_PAUSED;
        wait_only(session, session->held && !session->reset ? BETWEEN_TTDS : 0);
    }
}

static void take_status_reply(bsc_session *session, bsc_kind reply)
{
    if (session->phase == BSC_STATUS_BID && reply == BSC_ACK0)
        send_status(session);
    else if (reply == BSC_NAK || (session->phase == BSC_STATUS_SENT && reply != BSC_ENQ))
        end_status(session);
}

static void take_eot(bsc_session *session)
{
    if (session->phase == BSC_CLEARING) {
        give_up_line(session);
    } else if (session->phase != BSC_BIDDING) {
        bsc_fail(session, BSC_REMOTE_ABORT);
        bsc_enter(session, BSC_LINGERING);
    }
}

void bsc_send_frame(bsc_session *session, const bsc_frame *frame)
{
    if (session->phase == BSC_STATUS_BID || session->phase == BSC_STATUS_SENT) {
        take_status_reply(session, frame->kind);
        return;
    }
    if (!session->identified && !bsc_identify(session, frame))
        return;
    if (frame->kind == BSC_EOT)
        take_eot(session);
    else if (frame->kind == BSC_BLOCK)
        bsc_send_abort(session, BSC_RECEIVED_BLOCK);
    else if (frame->kind == BSC_ENQ && session->phase == BSC_BIDDING)
        contend(session);
    else if (frame->kind >= BSC_ACK0 && frame->kind <= BSC_RVI)
        take_reply(session, frame->kind);
}

static void ask_after_silence(bsc_session *session, bsc_kind question)
{
    session->sender.in_doubt |= session->sender.heard == BSC_ENQ;
    if (session->reset)
        bsc_send_abort(session, BSC_OPERATOR_RESET);
    else if (++session->timeouts >= bsc_limit(session, BSC_TIMEOUT_LIMIT))
        bsc_send_abort(session, BSC_LINE_CHECK);
    else
        ask(session, question, session->phase);
}

void bsc_send_timeout(bsc_session *session)
{
    switch (session->phase) {
    case BSC_BIDDING:
        bid_unanswered(session);
        break;
    case BSC_SENDING:
        ask_after_silence(session, BSC_ENQ);
        break;
    case BSC_DELAYING:
        ask_after_silence(session, BSC_TTD);
        break;
    case BSC_PAUSED:
        send_or_delay(session);
        break;
    case BSC_CANCELLING:
        bsc_send_abort(session, BSC_TRANSPARENCY_CHECK);
        break;
    case BSC_CLEARING:
        give_up_line(session);
        break;
    default: /* nobody wants the status message */
        bsc_hang_up(session);
        break;
    }
}
