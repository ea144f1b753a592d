/* The console's web server, on libmicrohttpd: routes, credentials, limits and replies.
 *
 * Each connection has a thread, so a handler may take its time. Nothing here knows of cheques. */
#ifndef CONSOLE_HTTP_H
#define CONSOLE_HTTP_H

#include <jansson.h>

#include "base/file.h"
#include "base/json.h"
#include "console/tar.h"
#include "net/address.h"
#include "net/secret.h"

enum {
    HTTP_CONNECTIONS_MAX = 256,
    HTTP_STRANGERS_MAX = 64, /* connections that have not shown the token; the oldest gives way */
    HTTP_IDLE_SECONDS = 30,
    HTTP_HEADERS_MAX = 32 << 10,
    HTTP_BODY_MAX = 64 << 20,
    HTTP_JSON_MAX = 4 << 20,
    HTTP_TICKET_SECONDS = 60,
    HTTP_CAPTURES = 3,
};

#define HTTP_FORM_MAX (UINT64_C(16) << 30)

typedef struct http_server http_server;

typedef struct http_request {
    http_server *server;
    void *context;                       /* the server's */
    const char *captures[HTTP_CAPTURES]; /* what the stars of the route matched */
    name_list names, values;             /* the query's parameters that are not empty */
    buf body;
    void *form; /* for the route's own use, if it takes one */

    /* The reply. It is JSON with status 200 unless these say otherwise. */
    unsigned status;
    const char *type;
    const char *policy; /* a Content-Security-Policy in place of the usual */
    buf reply;
    jsonw json; /* writes to `reply` */
    int file;   /* or -1; the reply takes this and the next, and sends them in place of `reply` */
    tar *archive;
    uint64_t file_size;
    char *save_as;
} http_request;

/* A failure is answered with {"error": ...}, and with a status to suit it unless one is set. */
typedef int http_handler(http_request *r, stk_error *err);

/* How a route takes multipart/form-data, as it arrives. After a failure the rest is passed over. */
typedef struct http_form {
    http_handler *begin;
    int (*part)(http_request *r, const char *name, const char *file_name, stk_error *err);
    int (*data)(http_request *r, const void *data, size_t len, stk_error *err);
    void (*end)(http_request *r); /* whatever has happened since `begin` was called */
} http_form;

typedef struct http_route {
    const char *method;
    const char *path; /* a star matches one segment */
    http_handler *handle;
    const char *parameters; /* the names that its query may have, between blanks; or null */
    const http_form *form;
    bool is_public;
} http_route;

/* What it points to must outlast the server. */
typedef struct http_options {
    net_address address;
    net_secret token;
    const char *certificate, *key; /* PEM files; with neither, it serves only on loopback */
    const char *const *names;      /* that it may be called by, besides its own and numbers */
    size_t name_count;
    const http_route *routes;
    size_t route_count;
    void *context;
} http_options;

/* Sets the port in `options`, if it was 0. */
int http_start(http_server **out, http_options *options, stk_error *err);
void http_stop(http_server *server); /* waits for the handlers; null is allowed */

typedef struct http_totals {
    uint64_t requests, refused; /* the second for want of the token, or for their Host or Origin */
} http_totals;

http_totals http_get_totals(const http_server *server);

/* ---- For handlers ---- */

const char *http_parameter(const http_request *r, const char *name); /* null if absent */

/* Leaves `*value` as it is if the parameter is absent. */
int http_number(uint64_t *value, const http_request *r, const char *name, uint64_t least,
                uint64_t most, stk_error *err);

/* The body as an object, for json_decref(). `keys` are those that it may have, between blanks. */
int http_json_body(json_t **out, const http_request *r, const char *keys, stk_error *err);
int http_check_keys(json_t *object, const char *keys, stk_error *err);

/* `save_as` is null for a file that the browser should show. */
int http_send_file(http_request *r, const char *path, const char *type, const char *save_as,
                   stk_error *err);

/* Appends `path` with a ticket, which admits a GET of that path alone for a short while. */
void http_ticket_url(buf *out, const http_request *r, const char *path);

#endif
