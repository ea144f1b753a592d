/* A BSC session on TCP. Time-outs are judged only after the socket has been read, so a busy machine
 * does not mistake its own delay for the far end's silence. */
#include "net/bsc/bsc_line.h"

#include "base/clock.h"
#include "net/conn.h"

enum { RINGING_MAX = 16, TIMEOUT_MIN_MS = 10, TIMEOUT_MAX_MS = 3600000 };

struct bsc_line {
    bsc_session *session;
    uv_loop_t loop;
    uv_timer_t wake;
    net_listener *listener;
    net_conn *conn; /* null between calls */
    net_conn *ringing[RINGING_MAX];
    size_t ringing_count;
    net_text address;
    char *fault;
};

const char *bsc_timeout_parse(unsigned *ms, const char *text)
{
    char *end;
    double found = strtod(text, &end) * 1000;
    if (*end || !(found >= TIMEOUT_MIN_MS && found <= TIMEOUT_MAX_MS))
        return "expected seconds from 0.01 to 3600";
    *ms = (unsigned)found;
    return NULL;
}

static uint64_t now_ms(void)
{
    return (uint64_t)(clock_ns() / NS_PER_MS);
}

static void write_bytes(void *context, const uint8_t *bytes, size_t length)
{
    net_conn_write(((bsc_line *)context)->conn, bytes, length);
}

static void on_opened(void *context)
{
    bsc_line *line = context;
    bsc_session_connect(line->session, write_bytes, line, now_ms());
}

/* The connection finishes closing by itself, and the line is free for the next call at once. */
static void hang_up(bsc_line *line)
{
    static const net_events none = {0};
    net_conn_attach(line->conn, &none, NULL);
    net_conn_close(line->conn);
    line->conn = NULL;
}

static void on_data(void *context, const uint8_t *data, size_t len)
{
    bsc_line *line = context;
    bsc_session_feed(line->session, data, len, now_ms());
    if (!bsc_session_status(line->session)->in_call)
        hang_up(line);
}

static void on_ended(void *context)
{
    bsc_line *line = context;
    bsc_session_disconnect(line->session);
    hang_up(line);
}

static void on_closed(void *context, const char *fault)
{
    bsc_line *line = context;
    free(line->fault);
    line->fault = fault ? mem_strdup(fault) : NULL;
    line->conn = NULL;
    bsc_session_disconnect(line->session);
}

static const net_events EVENTS = {
    .opened = on_opened, .data = on_data, .ended = on_ended, .closed = on_closed};

/* Callers wait their turn unread, so one who finds the line still busy is not lost. */
static void on_call(void *context, net_conn *conn)
{
    bsc_line *line = context;
    if (line->ringing_count == RINGING_MAX) {
        net_conn_abort(conn, NULL);
        return;
    }
    net_conn_pause(conn, true);
    line->ringing[line->ringing_count++] = conn;
}

static void answer(bsc_line *line)
{
    line->conn = line->ringing[0];
    memmove(line->ringing, line->ringing + 1, --line->ringing_count * sizeof *line->ringing);
    net_conn_attach(line->conn, &EVENTS, line);
    net_conn_pause(line->conn, false);
    on_opened(line);
}

static bsc_line *line_new(bsc_session *session, const net_address *address)
{
    bsc_line *line = MEM_NEW(bsc_line);
    line->session = session;
    line->address = net_address_text(address);
    uv_loop_init(&line->loop);
    uv_timer_init(&line->loop, &line->wake);
    return line;
}

int bsc_line_dial(bsc_line **out, bsc_session *session, const char *address, stk_error *err)
{
    net_address far_end;
    *out = NULL;
    TRY(net_address_parse(&far_end, address, err));
    bsc_line *line = *out = line_new(session, &far_end);
    line->conn = net_connect(&line->loop, &far_end, NULL, &EVENTS, line);
    return 0;
}

int bsc_line_listen(bsc_line **out, bsc_session *session, const char *address, stk_error *err)
{
    net_address place;
    *out = NULL;
    TRY(net_address_parse(&place, address, err));
    if (!net_address_is_loopback(&place) && !bsc_session_is_guarded(session))
        return error_set(err, STK_EUSAGE,
                         "listening on %s, beyond loopback, needs a secret remote ID of %d to %d "
                         "characters that differs from our own",
                         net_address_text(&place).s, BSC_SECRET_ID_MIN, BSC_ID_MAX);
    bsc_line *line = line_new(session, &place);
    int status = net_listen(&line->listener, &line->loop, &place, NULL, on_call, line, err);
    line->address = net_address_text(&place);
    if (status < 0)
        bsc_line_close(line);
    else
        *out = line;
    return status;
}

const char *bsc_line_address(const bsc_line *line)
{
    return line->address.s;
}

const char *bsc_line_fault(const bsc_line *line)
{
    return line->fault;
}

static void on_wake(uv_timer_t *timer)
{
    uv_stop(timer->loop);
}

bool bsc_line_step(bsc_line *line, unsigned wait_ms)
{
    const bsc_status *status = bsc_session_status(line->session);
    if (!line->conn && line->ringing_count && !status->finished)
        answer(line);
    uint64_t deadline = bsc_session_deadline(line->session), now = now_ms();
    uint64_t due = deadline > now ? deadline - now : 0;
    uv_update_time(&line->loop);
    uv_timer_start(&line->wake, on_wake, due < wait_ms ? due : wait_ms, 0);
    uv_run(&line->loop, UV_RUN_ONCE);
    uv_timer_stop(&line->wake);

    bool was_in_call = status->in_call;
    bsc_session_tick(line->session, now_ms());
    if (line->conn && !status->in_call && (was_in_call || status->finished))
        hang_up(line);
    uv_run(&line->loop, UV_RUN_NOWAIT);
    return line->conn || (line->listener && !status->finished);
}

void bsc_line_close(bsc_line *line)
{
    if (!line)
        return;
    if (line->conn)
        on_ended(line);
    for (size_t i = 0; i < line->ringing_count; i++)
        net_conn_abort(line->ringing[i], NULL);
    net_listener_close(line->listener);
    uv_close((uv_handle_t *)&line->wake, NULL);
    net_loop_finish(&line->loop);
    free(line->fault);
    free(line);
}
