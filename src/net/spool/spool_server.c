/* One loop serves all the TN3270E printers and never waits for any of them. It watches the queue,
 * and hands whatever is slow to workers. */
#include "net/spool/spool_server.h"

#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>

#include "base/index.h"
#include "net/conn.h"
#include "net/spool/spool_link.h"
#include "net/spool/spool_worker.h"
#include "spool/messages.h"

enum { PROBE_MS = 50, HALT_MS = 3000, FIRST_RETRY_MS = 500, LONGEST_RETRY_MS = 20000 };
enum { NUDGE_MS = 1000 }; /* each printer that gives no name asks after all those before it */

typedef struct server server;
typedef struct station station;

typedef struct client {
    server *server;
    net_conn *conn;
    spool_link *link; /* null until any TLS handshake is over */
    station *place;   /* null until it has a name */
} client;

/* What is kept about a printer that has had work or been asked for. */
struct station {
    char name[DEVICE_NAME_MAX + 1];
    client *holder;
    uint64_t nudge_at;
    spool_worker *worker;
    bool reported_absent;
    unsigned failures;
    uint64_t retry_at;
    char last_fault[sizeof(stk_error){0}.message];
};

struct server {
    const spool_options *options;
    spool_link_settings settings;
    uv_loop_t loop;
    uv_timer_t probe;
    uv_async_t wake;
    uv_signal_t interrupt, terminate;
    net_tls *tls;
    net_listener *listener;
    LIST(client *) clients;
    LIST(station *) stations;
    text_index station_numbers; /* from 1 */

    driver_stopping stopping;
    uint64_t halt_at, scan_at; /* 0 if there is none */
    bool closed;
    stk_error failure;
};

static void close_server(server *s);

/* The queue is the one thing that the processor cannot go on without. */
static void check(server *s, int status, stk_error *err)
{
    if (status >= 0 || s->failure.status)
        return;
    cpf_number_error(err, CPF_PROCESSOR_QUEUE_IO);
    s->failure = *err;
    close_server(s);
}

static void scan_by(server *s, uint64_t when)
{
    if (!s->scan_at || when < s->scan_at)
        s->scan_at = when;
}

/* Workers */

static station *station_named(server *s, const char *name)
{
    size_t *number = text_index_slot(&s->station_numbers, name);
    if (!*number) {
        station *fresh = MEM_NEW(station);
        snprintf(fresh->name, sizeof fresh->name, "%s", name);
        LIST_PUSH(s->stations, fresh);
        *number = s->stations.count;
    }
    return s->stations.at[*number - 1];
}

static void note_failure(server *s, station *place, const stk_error *fault)
{
    char text[sizeof place->last_fault];
    stk_error_format(text, sizeof text, fault);
    if (strcmp(text, place->last_fault) != 0 && s->stopping != STOP_AFTER_PAGE)
        cpf_say(s->settings.console, CPF_DEVICE_FAILURE, "%s will be tried again: %s", place->name,
                text);
    memcpy(place->last_fault, text, sizeof text);
    place->retry_at =
        uv_now(&s->loop) +
        size_min((size_t)FIRST_RETRY_MS << size_min(place->failures++, 8), LONGEST_RETRY_MS);
    scan_by(s, place->retry_at);
}

static void start_worker(server *s, const char *printer)
{
    station *place = station_named(s, printer);
    stk_error err;
    if (place->worker || s->stopping)
        return;
    if (uv_now(&s->loop) < place->retry_at) {
        scan_by(s, place->retry_at);
        return;
    }
    spool_worker *worker = MEM_NEW(spool_worker);
    worker->queue_path = queue_path(s->settings.queue);
    worker->console = s->settings.console;
    worker->wake = &s->wake;
    memcpy(worker->printer.name, place->name, sizeof place->name);
    if (spool_worker_start(worker, &err) >= 0) {
        place->worker = worker;
        return;
    }
    free(worker);
    note_failure(s, place, &err);
}

static void collect_worker(server *s, station *place)
{
    spool_worker_join(place->worker);
    if (place->worker->status < 0) {
        note_failure(s, place, &place->worker->err);
    } else {
        place->failures = 0;
        place->last_fault[0] = '\0';
        scan_by(s, uv_now(&s->loop)); /* a request may have come as it was leaving */
    }
    free(place->worker);
    place->worker = NULL;
}

/* TN3270E printers */

static void link_write(void *context, const uint8_t *data, size_t len)
{
    net_conn_write(((client *)context)->conn, data, len);
}

static void link_set_timer(void *context, unsigned milliseconds)
{
    net_conn_timeout(((client *)context)->conn, milliseconds);
}

static bool is_connected(const station *place)
{
    return place->holder && *spool_link_printer(place->holder->link);
}

/* The holder may be the same printer before it lost power. Writing to it finds that out, and frees
 * the name for the next try. */
static bool link_in_use(void *context, const char *printer)
{
    static const uint8_t telnet_no_operation[] = {0xFF, 0xF1};
    server *s = ((client *)context)->server;
    station *place = station_named(s, printer);
    if (!is_connected(place))
        return false;
    if (uv_now(&s->loop) >= place->nudge_at) {
        net_conn_write(place->holder->conn, telnet_no_operation, sizeof telnet_no_operation);
        place->nudge_at = uv_now(&s->loop) + NUDGE_MS;
    }
    return true;
}

static void link_prepare(void *context, const char *printer)
{
    start_worker(((client *)context)->server, printer);
}

static void link_close(void *context)
{
    net_conn_close(((client *)context)->conn);
}

static void on_opened(void *context)
{
    static const spool_link_port port = {link_write, link_set_timer, link_in_use, link_prepare,
                                         link_close};
    client *c = context;
    c->link =
        spool_link_new(&c->server->settings, net_address_text(net_conn_peer(c->conn)).s, &port, c);
}

static void on_data(void *context, const uint8_t *data, size_t len)
{
    client *c = context;
    stk_error err;
    check(c->server, spool_link_receive(c->link, data, len, &err), &err);
    if (!c->place && *spool_link_printer(c->link)) {
        c->place = station_named(c->server, spool_link_printer(c->link));
        c->place->holder = c;
    }
}

static void on_drained(void *context)
{
    client *c = context;
    stk_error err;
    check(c->server, spool_link_drained(c->link, &err), &err);
}

static void on_timeout(void *context)
{
    client *c = context;
    stk_error err;
    check(c->server, spool_link_timer(c->link, &err), &err);
}

static void on_ended(void *context)
{
    net_conn_abort(((client *)context)->conn, NULL);
}

static void on_closed(void *context, const char *fault)
{
    client *c = context;
    server *s = c->server;
    if (c->link)
        spool_link_lost(c->link, fault);
    else if (fault)
        cpf_say(s->settings.console, CPF_NO_SESSION, "no session with %s: %s",
                net_address_text(net_conn_peer(c->conn)).s, fault);
    for (size_t i = 0; i < s->clients.count; i++)
        if (s->clients.at[i] == c)
            s->clients.at[i] = s->clients.at[--s->clients.count];
    if (c->place && c->place->holder == c)
        c->place->holder = NULL;
    spool_link_free(c->link);
    free(c);
}

static void on_accept(void *context, net_conn *conn)
{
    static const net_events events = {on_opened,  on_data,  on_drained,
                                      on_timeout, on_ended, on_closed};
    server *s = context;
    if (s->clients.count == SPOOL_CONNECTIONS_MAX) {
        cpf_say(s->settings.console, CPF_NO_SESSION,
                "no session with %s: there are already %d connections",
                net_address_text(net_conn_peer(conn)).s, SPOOL_CONNECTIONS_MAX);
        net_conn_abort(conn, NULL);
        return;
    }
    client *c = MEM_NEW(client);
    *c = (client){.server = s, .conn = conn};
    LIST_PUSH(s->clients, c);
    net_conn_attach(conn, &events, c);
}

static driver *driver_of(const server *s, size_t index)
{
    const spool_link *link = s->clients.at[index]->link;
    return link ? spool_link_driver(link) : NULL;
}

/* Watching the queue */

static void attend(server *s, const device *printer)
{
    if (!device_is_3270(printer)) {
        start_worker(s, printer->name);
        return;
    }
    station *place = station_named(s, printer->name);
    bool absent = !is_connected(place);
    if (absent && !place->reported_absent)
        cpf_say(s->settings.console, CPF_INACTIVE, "%s has requests, but is not connected%s",
                printer->name, s->options->listens ? "" : "; it needs --listen");
    place->reported_absent = absent;
}

static int scan(server *s, stk_error *err)
{
    device_list busy = {0};
    s->scan_at = 0;
    for (size_t i = 0; i < s->clients.count; i++)
        if (driver_of(s, i))
            TRY(driver_poll(driver_of(s, i), err));
    int status = queue_devices(&busy, s->settings.queue, true, err);
    for (size_t i = 0; i < busy.count; i++)
        attend(s, &busy.at[i]);
    free(busy.at);
    return status;
}

static bool is_working(const server *s)
{
    for (size_t i = 0; i < s->clients.count; i++)
        if (driver_of(s, i) && driver_request(driver_of(s, i)))
            return true;
    for (size_t i = 0; i < s->stations.count; i++)
        if (s->stations.at[i]->worker)
            return true;
    return false;
}

/* 1 if it is time to close. */
static int is_finished(server *s, stk_error *err)
{
    device_list busy = {0};
    if (s->halt_at && uv_now(&s->loop) >= s->halt_at)
        return 1;
    if (!(s->stopping || s->options->until_empty) || is_working(s))
        return 0;
    int status = s->stopping ? 0 : queue_devices(&busy, s->settings.queue, true, err);
    free(busy.at);
    return status < 0 ? status : busy.count == 0;
}

static void probe(server *s)
{
    stk_error err;
    for (size_t i = 0; i < s->stations.count; i++)
        if (s->stations.at[i]->worker && s->stations.at[i]->worker->done)
            collect_worker(s, s->stations.at[i]);
    int status = queue_save_progress(s->settings.queue, &err);
    if (status >= 0)
        status = queue_changed(s->settings.queue, &err);
    if (status > 0 || (status == 0 && s->scan_at && uv_now(&s->loop) >= s->scan_at))
        status = scan(s, &err);
    if (status >= 0 && (status = is_finished(s, &err)) > 0)
        close_server(s);
    check(s, status, &err);
}

static void on_probe(uv_timer_t *timer)
{
    probe(timer->data);
}

static void on_wake(uv_async_t *wake)
{
    probe(wake->data);
}

/* Starting and stopping */

static void stop_taking_work(server *s, driver_stopping when)
{
    s->stopping = when;
    net_listener_close(s->listener);
    s->listener = NULL;
    for (size_t i = 0; i < s->stations.count; i++)
        if (s->stations.at[i]->worker)
            s->stations.at[i]->worker->stopping = when;
}

static void close_server(server *s)
{
    if (s->closed)
        return;
    s->closed = true;
    stop_taking_work(s, STOP_AFTER_PAGE);
    for (size_t i = 0; i < s->clients.count; i++) {
        client *c = s->clients.at[i];
        bool at_rest = driver_of(s, i) && !driver_request(driver_of(s, i));
        if (c->link)
            spool_link_unbind(c->link);
        if (!at_rest)
            net_conn_abort(c->conn, NULL);
    }
    for (size_t i = 0; i < s->stations.count; i++)
        if (s->stations.at[i]->worker)
            collect_worker(s, s->stations.at[i]);
    uv_close((uv_handle_t *)&s->probe, NULL);
    uv_close((uv_handle_t *)&s->wake, NULL);
    uv_close((uv_handle_t *)&s->interrupt, NULL);
    uv_close((uv_handle_t *)&s->terminate, NULL);
}

static void on_signal(uv_signal_t *handle, int number)
{
    server *s = handle->data;
    stk_error err;
    if (s->stopping) {
        close_server(s);
        return;
    }
    cpf_say(s->settings.console, CPF_STOPPING, "stopping when the %s in hand are printed",
            number == SIGINT ? "requests" : "pages");
    stop_taking_work(s, number == SIGINT ? STOP_AFTER_REQUEST : STOP_AFTER_PAGE);
    s->halt_at = number == SIGINT ? 0 : uv_now(&s->loop) + HALT_MS;
    for (size_t i = 0; i < s->clients.count; i++) {
        if (driver_of(s, i))
            check(s, driver_stop(driver_of(s, i), s->stopping, &err), &err);
        else
            net_conn_abort(s->clients.at[i]->conn, NULL);
    }
}

static void allow_many_files(void)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

static int start_listening(server *s, stk_error *err)
{
    const net_tls_files *files = &s->options->tls;
    net_address address = s->options->address;
    if (files->certificate || files->key || files->authority)
        TRY(net_tls_server(&s->tls, files, err));
    allow_many_files();
    if (net_listen(&s->listener, &s->loop, &address, s->tls, on_accept, s, err) < 0)
        return cpf_number_error(err, CPF_NO_NETWORK);
    cpf_say(s->settings.console, CPF_UNNUMBERED, "listening on %s", net_address_text(&address).s);
    return 0;
}

static int start(server *s, stk_error *err)
{
    const spool_options *options = s->options;
    if (options->listens && !net_address_is_loopback(&options->address) && !options->tls.authority)
        return error_set(err, STK_EUSAGE,
                         "beyond loopback a printer must prove who it is: give --tls-cert and "
                         "--tls-ca");
    if (queue_open(&s->settings.queue, options->queue_path, err) < 0)
        return cpf_number_error(err, cpf_number_of(err) == CPF_NO_QUEUE
                                         ? CPF_PROCESSOR_NO_QUEUE
                                         : CPF_PROCESSOR_QUEUE_UNOPENED);
    TRY(queue_lock_processor(s->settings.queue, err));
    signal(SIGPIPE, SIG_IGN);
    uv_signal_start(&s->interrupt, on_signal, SIGINT);
    uv_signal_start(&s->terminate, on_signal, SIGTERM);
    if (options->listens)
        TRY(start_listening(s, err));
    uv_timer_start(&s->probe, on_probe, 0, PROBE_MS);
    cpf_say(options->console, CPF_STARTED, "printing from %s; Ctrl-C stops",
            queue_path(s->settings.queue));
    return 0;
}

int spool_serve(const spool_options *options, stk_error *err)
{
    server s = {.options = options,
                .settings = {.pause = options->pause, .console = options->console}};
    int code = uv_loop_init(&s.loop);
    if (code < 0)
        return error_set(err, STK_EIO, "cannot start: %s", uv_strerror(code));
    uv_timer_init(&s.loop, &s.probe);
    uv_async_init(&s.loop, &s.wake, on_wake);
    uv_signal_init(&s.loop, &s.interrupt);
    uv_signal_init(&s.loop, &s.terminate);
    s.probe.data = s.wake.data = s.interrupt.data = s.terminate.data = &s;
    if (start(&s, err) < 0) {
        s.failure = *err;
        close_server(&s);
    }
    net_loop_finish(&s.loop);

    for (size_t i = 0; i < s.stations.count; i++)
        free(s.stations.at[i]);
    free(s.stations.at);
    text_index_free(&s.station_numbers);
    free(s.clients.at);
    net_tls_free(s.tls);
    queue_close(s.settings.queue);
    *err = s.failure;
    return s.failure.status;
}
