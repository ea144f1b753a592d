/* Turns the event loop inside out, so that a host's job reads from top to bottom. */
#include "net/host/host_line.h"

#include "net/secret.h"

enum { REDIAL_MS = 50, QUIET_REDIALS = 20 };

static void on_opened(void *context)
{
    ((host_line *)context)->opened = true;
}

static void on_data(void *context, const uint8_t *data, size_t len)
{
    buf_append(&((host_line *)context)->received, data, len);
}

static void on_drained(void *context)
{
    ((host_line *)context)->drained = true;
}

static void on_closed(void *context, const char *fault)
{
    host_line *line = context;
    line->conn = NULL;
    free(line->fault);
    line->fault = fault ? mem_strdup(fault) : NULL;
}

static void on_timer(uv_timer_t *timer)
{
    ((host_line *)timer->data)->rang = true;
    uv_stop(timer->loop);
}

static void set_timer(host_line *line, uint64_t milliseconds)
{
    line->rang = false;
    uv_update_time(&line->loop);
    uv_timer_start(&line->timer, on_timer, milliseconds, 0);
}

void host_line_sleep(host_line *line, unsigned milliseconds)
{
    for (set_timer(line, milliseconds); !line->rang;)
        uv_run(&line->loop, UV_RUN_ONCE);
}

/* A sorter that was started just before us may not be listening yet. */
static int dial(host_line *line, stk_error *err)
{
    static const net_events events = {on_opened, on_data, on_drained, NULL, NULL, on_closed};
    const host_line_options *options = line->options;
    uint64_t deadline = uv_now(&line->loop) + options->timeout * UINT64_C(1000);
    for (unsigned tries = 0;; tries++) {
        line->conn = net_connect(&line->loop, &options->address, line->tls, &events, line);
        while (line->conn && !line->opened)
            uv_run(&line->loop, UV_RUN_ONCE);
        if (line->opened)
            return 0;
        const char *fault = line->fault ? line->fault : "the connection was closed";
        if (strcmp(fault, uv_strerror(UV_ECONNREFUSED)) != 0 || uv_now(&line->loop) >= deadline)
            return error_set(err, STK_EIO, "cannot connect to %s: %s",
                             net_address_text(&options->address).s, fault);
        if (tries == QUIET_REDIALS)
            warn_at_line(options->warnings, NULL, 0,
                         "no sorter is listening at %s; waiting for one",
                         net_address_text(&options->address).s);
        host_line_sleep(line, REDIAL_MS);
    }
}

int host_line_open(host_line *line, const host_line_options *options, stk_error *err)
{
    net_secret token = {0};
    *line = (host_line){.options = options};
    uv_loop_init(&line->loop);
    uv_timer_init(&line->loop, &line->timer);
    line->timer.data = line;
    if (!options->tls && !net_address_is_loopback(&options->address))
        return error_set(err, STK_EUSAGE, "beyond loopback the link needs TLS: give --tls");
    if (options->token_file)
        TRY(net_secret_read(&token, options->token_file, err));
    if (options->tls)
        TRY(net_tls_client(&line->tls, &options->files, err));
    TRY(dial(line, err));
    if (options->token_file)
        host_line_send(line, OP_CREDENTIAL, token.s, strlen(token.s));
    return 0;
}

void host_line_close(host_line *line)
{
    if (!line->options)
        return;
    if (line->conn)
        net_conn_abort(line->conn, NULL);
    uv_close((uv_handle_t *)&line->timer, NULL);
    net_loop_finish(&line->loop);
    net_tls_free(line->tls);
    buf_free(&line->received);
    free(line->fault);
    *line = (host_line){0};
}

void host_line_send(host_line *line, host_op op, const void *data, size_t len)
{
    uint8_t head[HOST_HEAD];
    host_record_head(head, op, len);
    if (!line->conn)
        return;
    net_conn_write(line->conn, head, sizeof head);
    net_conn_write(line->conn, data, len);
}

bool host_line_has_room(const host_line *line)
{
    return line->conn && !net_conn_full(line->conn);
}

static int fail_link(const host_line *line, const char *what, stk_error *err)
{
    return error_set(err, STK_EIO, "the sorter at %s %s%s%s",
                     net_address_text(&line->options->address).s, what, line->fault ? ": " : "",
                     line->fault ? line->fault : "");
}

static int take_response(host_line *line, host_record *out, stk_error *err)
{
    size_t left = line->received.len - line->used;
    int size = left ? host_record_parse(out, line->received.data + line->used, left) : 0;
    if (size < 0)
        return fail_link(line, "sent something that is not a logical record", err);
    line->used += (size_t)size;
    return size > 0;
}

int host_line_receive(host_line *line, host_record *out, bool patient, stk_error *err)
{
    int found = take_response(line, out, err);
    if (found)
        return found;
    buf_drop(&line->received, line->used);
    line->used = 0;
    line->drained = false;
    set_timer(line, line->options->timeout * UINT64_C(1000));
    while (!found && !line->drained) {
        if (!line->conn)
            return fail_link(line, "closed the connection", err);
        if (line->rang && !patient)
            return fail_link(line, "does not answer", err);
        uv_run(&line->loop, UV_RUN_ONCE);
        found = take_response(line, out, err);
    }
    return found;
}
