/* Connections on libuv. Bytes pass from `written`, through TLS if there is any, to `wire`, and
 * from there to `flying`, the one write that libuv holds at a time. */
#include "net/conn.h"

#include <signal.h>
#include <stdio.h>

enum {
    READ_SIZE = 1 << 16,
    BACKLOG_DEAF = 16 * NET_BACKLOG_FULL,
    LINGER_MS =
        2000, /* for the peer to close in its turn; closing first could lose our last bytes */
    KEEPALIVE_SECONDS = 60,
};

typedef enum { DIALLING, SHAKING_HANDS, OPEN, CLOSING, LINGERING, GONE } conn_state;

struct net_conn {
    conn_state state;
    const net_events *events;
    void *context;
    net_address peer;
    char *fault;
    unsigned holds; /* handles and look-ups that libuv has yet to give back */
    bool connected, reading, paused, peer_ended;

    uv_tcp_t *tcp; /* a new one for each address that is tried */
    uv_idle_t flusher;
    uv_timer_t own_timer, user_timer;
    uv_getaddrinfo_t lookup;
    struct addrinfo *addresses, *next_address;
    uv_connect_t connect;
    uv_write_t write;
    uv_shutdown_t shutdown;

    tls_stream *tls;
    buf written, wire, flying, arrived;
};

struct net_listener {
    uv_tcp_t tcp;
    net_tls *tls;
    net_accept_fn *accept;
    void *context;
};

static const net_events NO_EVENTS = {0};

static void notify(net_conn *conn, void (*event)(void *context))
{
    if (event && conn->state == OPEN)
        event(conn->context);
}

/* Ending */

static void release(net_conn *conn)
{
    if (--conn->holds)
        return;
    if (conn->events->closed)
        conn->events->closed(conn->context, conn->fault);
    uv_freeaddrinfo(conn->addresses);
    tls_stream_free(conn->tls);
    buf *buffers[] = {&conn->written, &conn->wire, &conn->flying, &conn->arrived};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buf_free(buffers[i]);
    free(conn->fault);
    free(conn);
}

static void on_handle_closed(uv_handle_t *handle)
{
    net_conn *conn = handle->data;
    if (handle->type == UV_TCP)
        free(handle);
    release(conn);
}

static void drop_socket(net_conn *conn)
{
    if (conn->tcp)
        uv_close((uv_handle_t *)conn->tcp, on_handle_closed);
    conn->tcp = NULL;
}

void net_conn_abort(net_conn *conn, const char *fault)
{
    if (conn->state == GONE)
        return;
    conn->state = GONE;
    conn->fault = fault ? mem_strdup(fault) : NULL;
    drop_socket(conn);
    uv_close((uv_handle_t *)&conn->flusher, on_handle_closed);
    uv_close((uv_handle_t *)&conn->own_timer, on_handle_closed);
    uv_close((uv_handle_t *)&conn->user_timer, on_handle_closed);
}

static void on_own_timer(uv_timer_t *timer)
{
    net_conn *conn = timer->data;
    net_conn_abort(conn, conn->state == LINGERING ? NULL : uv_strerror(UV_ETIMEDOUT));
}

static void on_shutdown(uv_shutdown_t *request, int code)
{
    net_conn *conn = request->handle->data;
    if (code < 0 || conn->peer_ended)
        net_conn_abort(conn, NULL);
}

static void linger(net_conn *conn)
{
    conn->state = LINGERING;
    uv_timer_start(&conn->own_timer, on_own_timer, LINGER_MS, 0);
    if (uv_shutdown(&conn->shutdown, (uv_stream_t *)conn->tcp, on_shutdown) < 0)
        net_conn_abort(conn, NULL);
}

/* Writing */

static void flush(net_conn *conn);
static void update_reading(net_conn *conn);

static void on_written(uv_write_t *request, int code)
{
    net_conn *conn = request->handle->data;
    conn->flying.len = 0;
    if (code < 0)
        net_conn_abort(conn, uv_strerror(code));
    flush(conn);
    update_reading(conn);
    if (!net_conn_backlog(conn))
        notify(conn, conn->events->drained);
}

static void swap(buf *a, buf *b)
{
    buf first = *a;
    *a = *b;
    *b = first;
}

static void encrypt_written(net_conn *conn)
{
    stk_error err;
    if (tls_stream_send(conn->tls, &conn->wire, conn->written.data, conn->written.len, &err) < 0)
        net_conn_abort(conn, err.message);
    conn->written.len = 0;
}

static void flush(net_conn *conn)
{
    if (conn->tls && (conn->state == OPEN || conn->state == CLOSING))
        encrypt_written(conn);
    if (!conn->connected || conn->state >= LINGERING || conn->flying.len)
        return;
    swap(&conn->flying, conn->tls ? &conn->wire : &conn->written);
    if (conn->flying.len) {
        uv_buf_t bytes = {.base = (char *)conn->flying.data, .len = conn->flying.len};
        int code = uv_write(&conn->write, (uv_stream_t *)conn->tcp, &bytes, 1, on_written);
        if (code < 0)
            net_conn_abort(conn, uv_strerror(code));
    } else if (conn->state == CLOSING) {
        linger(conn);
    }
}

static void on_flusher(uv_idle_t *flusher)
{
    uv_idle_stop(flusher);
    flush(flusher->data);
    update_reading(flusher->data);
}

void net_conn_write(net_conn *conn, const void *data, size_t len)
{
    if (conn->state > OPEN)
        return;
    buf_append(&conn->written, data, len);
    uv_idle_start(&conn->flusher, on_flusher);
}

size_t net_conn_backlog(const net_conn *conn)
{
    return conn->written.len + conn->wire.len + conn->flying.len;
}

bool net_conn_full(const net_conn *conn)
{
    return net_conn_backlog(conn) >= NET_BACKLOG_FULL;
}

void net_conn_close(net_conn *conn)
{
    if (conn->state < OPEN)
        net_conn_abort(conn, NULL);
    if (conn->state == OPEN && conn->tls)
        encrypt_written(conn);
    if (conn->state != OPEN)
        return;
    if (conn->tls)
        tls_stream_end(conn->tls, &conn->wire);
    conn->state = CLOSING;
    uv_timer_stop(&conn->user_timer);
    uv_timer_start(&conn->own_timer, on_own_timer, NET_OPEN_MS, 0);
    uv_idle_start(&conn->flusher, on_flusher);
}

/* Reading */

static void become_open(net_conn *conn)
{
    conn->state = OPEN;
    uv_timer_stop(&conn->own_timer);
    uv_idle_start(&conn->flusher, on_flusher);
    notify(conn, conn->events->opened);
}

static void deliver(net_conn *conn, const uint8_t *data, size_t len)
{
    if (len && conn->state == OPEN && conn->events->data)
        conn->events->data(conn->context, data, len);
}

static void peer_ends(net_conn *conn)
{
    conn->peer_ended = true;
    update_reading(conn);
    if (conn->state == SHAKING_HANDS)
        net_conn_abort(conn, "the peer left during the TLS handshake");
    else if (conn->state == LINGERING)
        net_conn_abort(conn, NULL);
    else if (conn->events->ended)
        notify(conn, conn->events->ended);
    else
        net_conn_close(conn);
}

static void decrypt(net_conn *conn, const uint8_t *data, size_t len)
{
    stk_error err;
    buf plain = {0};
    int status = tls_stream_receive(conn->tls, &plain, &conn->wire, data, len, &err);
    if (conn->state == SHAKING_HANDS && tls_stream_ready(conn->tls))
        become_open(conn);
    deliver(conn, plain.data, plain.len);
    buf_free(&plain);
    flush(conn); /* before any abort, so that the peer gets our alert */
    if (status < 0)
        net_conn_abort(conn, err.message);
    else if (status > 0)
        peer_ends(conn);
}

static void on_allocate(uv_handle_t *handle, size_t suggested, uv_buf_t *room)
{
    net_conn *conn = handle->data;
    (void)suggested;
    *room = uv_buf_init((char *)buf_reserve(&conn->arrived, READ_SIZE - 1), READ_SIZE - 1);
}

static void on_read(uv_stream_t *stream, ssize_t len, const uv_buf_t *room)
{
    net_conn *conn = stream->data;
    if (len == UV_EOF)
        peer_ends(conn);
    else if (len < 0)
        net_conn_abort(conn, conn->state == LINGERING ? NULL : uv_strerror((int)len));
    else if (conn->tls && conn->state <= OPEN)
        decrypt(conn, (const uint8_t *)room->base, (size_t)len);
    else
        deliver(conn, (const uint8_t *)room->base, (size_t)len);
    /* Thousands of connections may be open, and only one is read at a time. */
    buf_free(&conn->arrived);
}

static void update_reading(net_conn *conn)
{
    if (!conn->connected || conn->state == GONE)
        return;
    bool held = conn->state == OPEN && (conn->paused || net_conn_backlog(conn) > BACKLOG_DEAF);
    bool wanted = !held && !conn->peer_ended;
    if (wanted && !conn->reading)
        uv_read_start((uv_stream_t *)conn->tcp, on_allocate, on_read);
    else if (!wanted && conn->reading)
        uv_read_stop((uv_stream_t *)conn->tcp);
    conn->reading = wanted;
}

void net_conn_pause(net_conn *conn, bool paused)
{
    conn->paused = paused;
    update_reading(conn);
}

static void on_user_timer(uv_timer_t *timer)
{
    net_conn *conn = timer->data;
    if (conn->events->timeout)
        conn->events->timeout(conn->context);
    else
        net_conn_abort(conn, uv_strerror(UV_ETIMEDOUT));
}

void net_conn_timeout(net_conn *conn, uint64_t milliseconds)
{
    if (milliseconds && conn->state <= OPEN)
        uv_timer_start(&conn->user_timer, on_user_timer, milliseconds, 0);
    else
        uv_timer_stop(&conn->user_timer);
}

/* Beginning */

static net_conn *conn_new(uv_loop_t *loop)
{
    net_conn *conn = MEM_NEW(net_conn);
    signal(SIGPIPE, SIG_IGN);
    conn->events = &NO_EVENTS;
    conn->holds = 3;
    uv_idle_init(loop, &conn->flusher);
    uv_timer_init(loop, &conn->own_timer);
    uv_timer_init(loop, &conn->user_timer);
    conn->flusher.data = conn->own_timer.data = conn->user_timer.data = conn;
    uv_update_time(loop);
    uv_timer_start(&conn->own_timer, on_own_timer, NET_OPEN_MS, 0);
    return conn;
}

static void make_socket(net_conn *conn)
{
    conn->tcp = MEM_NEW(uv_tcp_t);
    uv_tcp_init(conn->flusher.loop, conn->tcp);
    conn->tcp->data = conn;
    conn->holds++;
}

static void begin(net_conn *conn)
{
    conn->connected = true;
    conn->state = SHAKING_HANDS;
    uv_tcp_nodelay(conn->tcp, 1);
    uv_tcp_keepalive(conn->tcp, 1, KEEPALIVE_SECONDS);
    if (conn->tls)
        decrypt(conn, NULL, 0);
    else
        become_open(conn);
    update_reading(conn);
}

static void dial_next(net_conn *conn, int last_code);

static void on_connected(uv_connect_t *request, int code)
{
    net_conn *conn = request->handle->data;
    if (conn->state == GONE)
        return;
    if (code < 0)
        dial_next(conn, code);
    else
        begin(conn);
}

static void dial_next(net_conn *conn, int last_code)
{
    while (conn->next_address) {
        const struct sockaddr *to = conn->next_address->ai_addr;
        conn->next_address = conn->next_address->ai_next;
        drop_socket(conn);
        make_socket(conn);
        last_code = uv_tcp_connect(&conn->connect, conn->tcp, to, on_connected);
        if (last_code == 0)
            return;
    }
    net_conn_abort(conn, uv_strerror(last_code));
}

static void on_looked_up(uv_getaddrinfo_t *request, int code, struct addrinfo *addresses)
{
    net_conn *conn = request->data;
    conn->addresses = conn->next_address = addresses;
    if (conn->state != GONE)
        dial_next(conn, code);
    release(conn);
}

net_conn *net_connect(uv_loop_t *loop, const net_address *address, net_tls *tls,
                      const net_events *events, void *context)
{
    char port[8];
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    net_conn *conn = conn_new(loop);
    net_conn_attach(conn, events, context);
    conn->peer = *address;
    conn->tls = tls ? tls_stream_new(tls, address->host) : NULL;
    conn->lookup.data = conn;
    snprintf(port, sizeof port, "%u", address->port);
    int code = uv_getaddrinfo(loop, &conn->lookup, on_looked_up, address->host, port, &hints);
    if (code < 0)
        net_conn_abort(conn, uv_strerror(code));
    else
        conn->holds++;
    return conn;
}

void net_conn_attach(net_conn *conn, const net_events *events, void *context)
{
    conn->events = events;
    conn->context = context;
}

const net_address *net_conn_peer(const net_conn *conn)
{
    return &conn->peer;
}

static void on_connection(uv_stream_t *stream, int code)
{
    net_listener *listener = stream->data;
    struct sockaddr_storage from;
    int len = sizeof from;
    if (code < 0)
        return;
    net_conn *conn = conn_new(stream->loop);
    make_socket(conn);
    if (uv_accept(stream, (uv_stream_t *)conn->tcp) < 0 ||
        uv_tcp_getpeername(conn->tcp, (struct sockaddr *)&from, &len) < 0) {
        net_conn_abort(conn, NULL);
        return;
    }
    net_address_from_socket(&conn->peer, &from);
    conn->tls = listener->tls ? tls_stream_new(listener->tls, NULL) : NULL;
    listener->accept(listener->context, conn);
    if (conn->state != GONE)
        begin(conn);
}

int net_listen(net_listener **out, uv_loop_t *loop, net_address *address, net_tls *tls,
               net_accept_fn *accept, void *context, stk_error *err)
{
    struct sockaddr_storage place;
    int len = sizeof place;
    *out = NULL;
    TRY(net_address_resolve(&place, address, err));
    net_listener *listener = MEM_NEW(net_listener);
    *listener = (net_listener){.tls = tls, .accept = accept, .context = context};
    uv_tcp_init(loop, &listener->tcp);
    listener->tcp.data = listener;
    int code = uv_tcp_bind(&listener->tcp, (struct sockaddr *)&place, 0);
    if (code == 0)
        code = uv_listen((uv_stream_t *)&listener->tcp, SOMAXCONN, on_connection);
    if (code == 0)
        code = uv_tcp_getsockname(&listener->tcp, (struct sockaddr *)&place, &len);
    if (code < 0) {
        net_listener_close(listener);
        return error_set(err, STK_EIO, "cannot listen on %s: %s", net_address_text(address).s,
                         uv_strerror(code));
    }
    net_address_from_socket(address, &place);
    *out = listener;
    return 0;
}

static void on_listener_closed(uv_handle_t *handle)
{
    free(handle->data);
}

void net_listener_close(net_listener *listener)
{
    if (listener)
        uv_close((uv_handle_t *)&listener->tcp, on_listener_closed);
}

void net_loop_finish(uv_loop_t *loop)
{
    uv_run(loop, UV_RUN_DEFAULT);
    uv_loop_close(loop);
}
