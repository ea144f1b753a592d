/* A BSC call from start to end: who speaks first, the clock, and what the status line shows. */
#include "net/bsc/bsc_private.h"

#include <stdlib.h>
#include <string.h>

#include "base/mem.h"

static void publish(bsc_session *session)
{
    bsc_status *status = &session->status;
    bsc_mode mode = session->options.mode;
    bool sends = mode != BSC_MODE_RECEIVE;
    bool receives = mode != BSC_MODE_TRANSMIT && mode != BSC_MODE_TRANSPARENT;

    status->in_call = session->phase != BSC_HUNG_UP;
    status->complete = session->sent && session->received && !session->stuck;
    status->finished = !status->in_call && (status->complete || session->stuck || session->reset);
    status->mode[0] = (char)mode;
    if (session->stuck)
        status->mode[1] = session->stuck;
    else if (status->complete && receives)
        status->mode[1] = 'C';
    else
        status->mode[1] = sends && session->sent ? 'T' : '\0';
}

bsc_session *bsc_session_new(const bsc_options *options)
{
    bsc_session *session = MEM_NEW(bsc_session);
    session->options = *options;
    if (!options->timeout_ms)
        session->options.timeout_ms = BSC_DEFAULT_TIMEOUT_MS;
    session->sent = options->mode == BSC_MODE_RECEIVE;
    session->received = options->mode == BSC_MODE_TRANSMIT || options->mode == BSC_MODE_TRANSPARENT;
    publish(session);
    return session;
}

void bsc_session_free(bsc_session *session)
{
    free(session);
}

const bsc_status *bsc_session_status(const bsc_session *session)
{
    return &session->status;
}

bool bsc_session_is_guarded(const bsc_session *session)
{
    const bsc_id *ours = &session->options.id, *theirs = &session->options.remote_id;
    return theirs->length >= BSC_SECRET_ID_MIN &&
           (ours->length != theirs->length ||
            memcmp(ours->bytes, theirs->bytes, ours->length) != 0);
}

const char *bsc_code_text(int code)
{
    static const struct {
        int code;
        const char *text;
    } texts[] = {
        {BSC_OK, "no error"},
        {BSC_LINE_CHECK, "line check: no usable answer from the far end"},
        {BSC_DISK_FULL, "no room for more data, or a continued data set has no next diskette"},
        {BSC_LINE_LOST, "the connection was lost"},
        {BSC_MESSAGE_ABORTED, "the far end kept refusing a block"},
        {BSC_REMOTE_ABORT, "the far end broke off the transmission"},
        {BSC_OPERATOR_RESET, "stopped by the operator"},
        {BSC_TRANSPARENCY_CHECK, "a record holds a line control character"},
        {BSC_RECEIVED_BLOCK, "the far end sent data while it was our turn"},
        {BSC_RECEIVED_BID, "the far end bid for the line while we could not receive"},
        {BSC_WRONG_LENGTH, "a block is empty, too long, or not as long as its data set's first"},
        {BSC_BID_REFUSED, "the far end is not ready to receive"},
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        if (texts[i].code == code)
            return texts[i].text;
    return "the diskette or its label could not be used";
}

/* ---- For the two halves ---- */

unsigned bsc_limit(const bsc_session *session, unsigned standard)
{
    return session->options.retries ? session->options.retries : standard;
}

/* A far end that has not shown the right ID may not keep even a leased line. */
bool bsc_waits_for_ever(const bsc_session *session)
{
    return session->options.leased && session->identified;
}

bool bsc_identify(bsc_session *session, const bsc_frame *frame)
{
    const bsc_id *wanted = &session->options.remote_id;
    if (frame->overlong)
        return false;
    /* The ID may be all that guards a listener, so the time taken must not show how much matched.
     */
    size_t difference = frame->id.length ^ wanted->length;
    for (size_t i = 0; i < wanted->length; i++)
        difference |= frame->id.bytes[i] ^ wanted->bytes[i];
    session->identified |= !difference;
    return session->identified;
}

void bsc_put(bsc_session *session, bsc_kind kind, bool with_id)
{
    uint8_t wire[BSC_WIRE_MAX];
    const bsc_id *id = with_id ? &session->options.id : NULL;
    session->write(session->context, wire,
                   bsc_encode_control(wire, kind, id, session->options.checked));
}

void bsc_put_block(bsc_session *session, const bsc_frame *frame)
{
    uint8_t wire[BSC_WIRE_MAX];
    session->write(session->context, wire, bsc_encode_block(wire, frame, session->options.checked));
}

void bsc_enter(bsc_session *session, bsc_phase phase)
{
    session->phase = phase;
    session->deadline = session->now + session->options.timeout_ms;
}

/* The first error of a call is its cause; the rest follow from it. */
void bsc_fail(bsc_session *session, int code)
{
    if (!session->status.error)
        session->status.error = code;
}

/* The line is free: take up whatever is left to do. */
void bsc_proceed(bsc_session *session)
{
    session->timeouts = 0;
    if (!session->sent)
        bsc_send_begin(session);
    else if (!session->received)
        bsc_enter(session, BSC_AWAITING);
    else
        bsc_hang_up(session);
}

/* A bare line hangs up by closing: Hercules would take DLE EOT for data out of turn. */
void bsc_hang_up(bsc_session *session)
{
    if (session->options.checked)
        bsc_put(session, BSC_DISC, false);
    session->phase = BSC_HUNG_UP;
}

/* ---- For the line ---- */

static bool is_listening(const bsc_session *session)
{
    return session->phase >= BSC_AWAITING;
}

static void cut_off(bsc_session *session, int code)
{
    if (is_listening(session))
        bsc_receive_cut_off(session, code);
    else if (session->phase == BSC_CLEARING)
        session->sent = true;
    else if (session->phase == BSC_BIDDING && code == BSC_REMOTE_ABORT)
        bsc_fail(session, BSC_BID_REFUSED);
    else
        bsc_fail(session, code);
    session->phase = BSC_HUNG_UP;
}

void bsc_session_connect(bsc_session *session, bsc_write_fn *write, void *context, uint64_t now)
{
    session->write = write;
    session->context = context;
    session->now = session->last_byte = now;
    session->identified = session->options.remote_id.length == 0;
    session->receiver = (bsc_receiver){0};
    session->status.error = session->status.remote_error = BSC_OK;
    session->status.contact = false;
    bsc_decoder_reset(&session->decoder, session->options.checked);
    bsc_proceed(session);
    publish(session);
}

void bsc_session_feed(bsc_session *session, const uint8_t *bytes, size_t length, uint64_t now)
{
    /* A synchronous transmission has no gaps, so after one whatever was in progress has lost its
     * end. A bare line loses nothing, and its bytes may be as late as they like. */
    if (session->options.checked && now - session->last_byte > session->options.timeout_ms / 4)
        bsc_decoder_reset(&session->decoder, true);
    session->now = session->last_byte = now;

    for (size_t i = 0; i < length && session->phase != BSC_HUNG_UP; i++) {
        if (session->phase == BSC_TURNING) {
            bsc_receive_noise(session);
            break;
        }
        const bsc_frame *frame = bsc_decode(&session->decoder, bytes[i]);
        if (!frame)
            continue;
        if (frame->kind == BSC_DISC)
            cut_off(session, BSC_REMOTE_ABORT);
        else if (is_listening(session))
            bsc_receive_frame(session, frame);
        else
            bsc_send_frame(session, frame);
    }
    publish(session);
}

uint64_t bsc_session_deadline(const bsc_session *session)
{
    return session->phase == BSC_HUNG_UP ? UINT64_MAX : session->deadline;
}

void bsc_session_tick(bsc_session *session, uint64_t now)
{
    if (now < bsc_session_deadline(session))
        return;
    session->now = now;
    if (is_listening(session))
        bsc_receive_timeout(session);
    else
        bsc_send_timeout(session);
    publish(session);
}

void bsc_session_disconnect(bsc_session *session)
{
    if (session->phase != BSC_HUNG_UP)
        cut_off(session, BSC_LINE_LOST);
    publish(session);
}

/* ---- For the operator ---- */

void bsc_session_reset(bsc_session *session)
{
    bsc_phase phase = session->phase;
    bool again = session->reset;
    session->reset = true;
    if (phase == BSC_HUNG_UP && !session->status.finished)
        session->status.error = BSC_OPERATOR_RESET;
    if (again || phase == BSC_BIDDING || phase == BSC_PAUSED || phase == BSC_AWAITING ||
        phase == BSC_LINGERING)
        session->deadline = session->now;
    publish(session);
}

void bsc_session_hold(bsc_session *session, bool held)
{
    session->held = held;
}

void bsc_session_interrupt(bsc_session *session)
{
    session->interrupting = true;
}
