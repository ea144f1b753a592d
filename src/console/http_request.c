/* One request, from its headers to its reply. */
#include <fcntl.h>
#include <inttypes.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/number.h"
#include "console/http_private.h"

enum { FORM_BUFFER = 64 << 10, ARCHIVE_BUFFER = 256 << 10 };

static const char JSON_TYPE[] = "application/json";
static const char POLICY[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'";

typedef struct exchange {
    http_request r;
    struct MHD_Connection *connection;
    const http_route *route;
    name_list captures;
    buf allowed; /* the methods that its path does have */
    struct MHD_PostProcessor *parts;
    char *part; /* the name and the file name of the one that is arriving, until it has data */
    bool form_begun;
    uint64_t received;
    stk_error failure;
} exchange;

static const char *header(const exchange *x, const char *name)
{
    return MHD_lookup_connection_value(x->connection, MHD_HEADER_KIND, name);
}

static int refuse(exchange *x, unsigned status, const char *message)
{
    x->r.status = status;
    return error_set(&x->failure, STK_EUSAGE, "%s", message);
}

/* ---- Before the body ---- */

static void find_route(exchange *x, const char *method, const char *path)
{
    const http_options *o = &x->r.server->options;
    for (const http_route *route = o->routes; route < o->routes + o->route_count; route++) {
        if (!http_path_matches(&x->captures, route->path, path))
            continue;
        if (strcmp(route->method, strcmp(method, "HEAD") == 0 ? "GET" : method) == 0) {
            for (size_t i = 0; i < size_min(x->captures.count, HTTP_CAPTURES); i++)
                x->r.captures[i] = x->captures.at[i];
            x->route = route;
            return;
        }
        buf_printf(&x->allowed, "%s%s", x->allowed.len ? ", " : "", route->method);
        name_list_free(&x->captures);
    }
}

static int admit(exchange *x, const char *path)
{
    http_server *server = x->r.server;
    const char *host = header(x, "Host"), *origin = header(x, "Origin");
    const char *ticket =
        MHD_lookup_connection_value(x->connection, MHD_GET_ARGUMENT_KIND, "ticket");
    if (!http_host_is_ours(&server->options, host))
        return refuse(x, MHD_HTTP_FORBIDDEN,
                      "the console is not known by this host name; --console-name adds one");
    if (origin && !http_origin_is_ours(&server->options, host, origin))
        return refuse(x, MHD_HTTP_FORBIDDEN, "the request comes from another site's page");
    if (x->route && x->route->is_public)
        return 0;
    if (!http_bearer_is_good(&server->options.token, header(x, "Authorization")) &&
        !(x->route && strcmp(x->route->method, "GET") == 0 &&
          http_ticket_is_good(&server->ticket_key, path, ticket, time(NULL))))
        return refuse(
            x, MHD_HTTP_UNAUTHORIZED,
            "this needs the token of the start-up link, as \"Authorization: Bearer TOKEN\"");
    http_forget_stranger(server, x->connection);
    return 0;
}

/* A misspelt parameter is refused: a search that passed it over would seem to have found things. */
static enum MHD_Result take_parameter(void *context, enum MHD_ValueKind kind, const char *name,
                                      const char *escaped)
{
    exchange *x = context;
    const char *known = x->route->parameters;
    char *value = escaped ? http_unescape(escaped, strlen(escaped)) : mem_strdup("");
    (void)kind;
    if (!http_word_is_in(name, known) && !http_word_is_in(name, "ticket") && *name)
        error_set(&x->failure, STK_EUSAGE, "found the parameter \"%s\", expected %s%s", name,
                  known ? "one of: " : "none", known ? known : "");
    else if (!value || http_parameter(&x->r, name))
        error_set(&x->failure, STK_EUSAGE, "%s: %s", name,
                  value ? "given twice" : "a bad % escape");
    if (x->failure.status == 0 && value && *value) {
        LIST_PUSH(x->r.names, mem_strdup(name));
        LIST_PUSH(x->r.values, value);
    } else {
        free(value);
    }
    return x->failure.status ? MHD_NO : MHD_YES;
}

static enum MHD_Result take_part(void *context, enum MHD_ValueKind kind, const char *name,
                                 const char *file_name, const char *type, const char *encoding,
                                 const char *data, uint64_t offset, size_t len)
{
    exchange *x = context;
    (void)kind, (void)type, (void)encoding;
    /* The library may announce a part with no data, and then give its first data. */
    char *part = mem_printf("%s/%s", name ? name : "", file_name ? file_name : "");
    if (offset == 0 && !(x->part && strcmp(x->part, part) == 0))
        x->route->form->part(&x->r, name ? name : "", file_name, &x->failure);
    free(x->part);
    x->part = offset + len ? NULL : mem_strdup(part);
    free(part);
    if (x->failure.status == 0)
        x->route->form->data(&x->r, data, len, &x->failure);
    return x->failure.status ? MHD_NO : MHD_YES;
}

static int begin_form(exchange *x)
{
    static const char multipart[] = "multipart/form-data";
    const char *type = header(x, "Content-Type");
    if (type && strncasecmp(type, multipart, strlen(multipart)) == 0)
        x->parts = MHD_create_post_processor(x->connection, FORM_BUFFER, take_part, x);
    if (!x->parts)
        return refuse(x, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE, "expected multipart/form-data");
    x->form_begun = true;
    return x->route->form->begin(&x->r, &x->failure);
}

static uint64_t body_limit(const exchange *x)
{
    return x->route->form ? HTTP_FORM_MAX : strcmp(x->route->method, "GET") ? HTTP_BODY_MAX : 0;
}

static int refuse_body(exchange *x)
{
    return error_set(&x->failure, STK_ELIMIT, "the body is over the limit of %s bytes",
                     count_text(body_limit(x)).s);
}

static int begin(exchange *x, const char *method, const char *path)
{
    find_route(x, method, path);
    x->r.server->requests++;
    if (admit(x, path) < 0) {
        x->r.server->refused++;
        return x->failure.status;
    }
    if (!x->route && x->allowed.len)
        return refuse(x, MHD_HTTP_METHOD_NOT_ALLOWED, "this path does not take that method");
    if (!x->route)
        return refuse(x, MHD_HTTP_NOT_FOUND, "there is nothing at this path");
    if (!x->route->is_public)
        MHD_get_connection_values(x->connection, MHD_GET_ARGUMENT_KIND, take_parameter, x);
    TRY(x->failure.status);
    const char *length = header(x, "Content-Length");
    if (length && strtoull(length, NULL, 10) > body_limit(x))
        return refuse_body(x);
    return x->route->form ? begin_form(x) : 0;
}

/* ---- The reply ---- */

static unsigned status_for(int failure)
{
    switch (failure) {
    case STK_EINPUT:
        return MHD_HTTP_UNPROCESSABLE_CONTENT;
    case STK_ELIMIT:
        return MHD_HTTP_CONTENT_TOO_LARGE;
    case STK_EUSAGE:
        return MHD_HTTP_BAD_REQUEST;
    case STK_EEXISTS:
        return MHD_HTTP_CONFLICT;
    case STK_ENOTFOUND:
        return MHD_HTTP_NOT_FOUND;
    default:
        return MHD_HTTP_INTERNAL_SERVER_ERROR;
    }
}

static void write_failure(http_request *r, const stk_error *failure)
{
    char text[ERROR_TEXT_MAX];
    r->status = r->status >= MHD_HTTP_BAD_REQUEST ? r->status : status_for(failure->status);
    r->type = JSON_TYPE;
    r->reply.len = 0;
    r->json = (jsonw){.out = &r->reply};
    jsonw_object(&r->json, NULL);
    jsonw_string(&r->json, "error", stk_error_format(text, sizeof text, failure));
    jsonw_end(&r->json);
}

static void add_headers(struct MHD_Response *response, exchange *x)
{
    const http_request *r = &x->r;
    buf disposition = {0};
    if (r->save_as) {
        buf_puts(&disposition, "attachment; filename*=UTF-8''");
        http_escape(&disposition, r->save_as);
    }
    const char *const headers[][2] = {
        {"Content-Type", r->type},
        {"Content-Security-Policy", r->policy ? r->policy : POLICY},
        {"X-Content-Type-Options", "nosniff"},
        {"Cache-Control", "no-store"},
        {"Referrer-Policy", "same-origin"},
        {"Cross-Origin-Resource-Policy", "same-origin"},
        {"Content-Disposition", r->save_as ? buf_str(&disposition) : NULL},
        {"WWW-Authenticate", r->status == MHD_HTTP_UNAUTHORIZED ? "Bearer" : NULL},
        {"Allow", r->status == MHD_HTTP_METHOD_NOT_ALLOWED ? buf_str(&x->allowed) : NULL},
    };
    for (size_t i = 0; i < COUNT_OF(headers); i++)
        if (headers[i][1])
            MHD_add_response_header(response, headers[i][0], headers[i][1]);
    buf_free(&disposition);
}

static ssize_t read_archive(void *archive, uint64_t offset, char *to, size_t room)
{
    ssize_t len = tar_read(archive, to, room);
    (void)offset;
    return len < 0 ? MHD_CONTENT_READER_END_WITH_ERROR : len;
}

static void free_archive(void *archive)
{
    tar_free(archive);
}

static struct MHD_Response *response_for(http_request *r)
{
    if (r->archive)
        return MHD_create_response_from_callback(tar_size(r->archive), ARCHIVE_BUFFER, read_archive,
                                                 r->archive, free_archive);
    if (r->file >= 0)
        return MHD_create_response_from_fd64(r->file_size, r->file);
    return MHD_create_response_from_buffer(r->reply.len, buf_str(&r->reply), MHD_RESPMEM_MUST_COPY);
}

static enum MHD_Result reply(exchange *x)
{
    http_request *r = &x->r;
    if (x->failure.status < 0)
        write_failure(r, &x->failure);
    struct MHD_Response *response = mem_check(response_for(r));
    add_headers(response, x);
    enum MHD_Result queued = MHD_queue_response(x->connection, r->status, response);
    MHD_destroy_response(response);
    return queued;
}

/* ---- The library's calls: for the headers, for each piece of the body, and at its end ---- */

static void end_form(exchange *x)
{
    if (x->parts)
        MHD_destroy_post_processor(x->parts);
    if (x->form_begun)
        x->route->form->end(&x->r);
    x->parts = NULL;
    x->form_begun = false;
}

static void take_body(exchange *x, const char *data, size_t len)
{
    if (x->received > body_limit(x))
        refuse_body(x);
    else if (!x->parts)
        buf_append(&x->r.body, data, len);
    else if (MHD_post_process(x->parts, data, len) == MHD_NO && !x->failure.status)
        refuse(x, MHD_HTTP_BAD_REQUEST, "the form is malformed");
    if (x->failure.status)
        end_form(x); /* the rest may be long in coming */
}

static void handle(exchange *x)
{
    bool whole = !x->parts || MHD_destroy_post_processor(x->parts) == MHD_YES;
    x->parts = NULL;
    if (!whole && !x->failure.status)
        refuse(x, MHD_HTTP_BAD_REQUEST, "the form breaks off");
    if (!x->failure.status && x->route->handle(&x->r, &x->failure) >= 0)
        x->failure.status = 0;
    end_form(x);
}

enum MHD_Result http_on_request(void *server, struct MHD_Connection *connection, const char *path,
                                const char *method, const char *version, const char *data,
                                size_t *len, void **state)
{
    exchange *x = *state;
    (void)version;
    if (!x) {
        x = *state = MEM_NEW(exchange);
        x->connection = connection;
        x->r = (http_request){.server = server,
                              .context = ((http_server *)server)->options.context,
                              .status = MHD_HTTP_OK,
                              .type = JSON_TYPE,
                              .json = {.out = &x->r.reply},
                              .file = -1};
        return begin(x, method, path) < 0 ? reply(x) : MHD_YES;
    }
    if (!*len) {
        handle(x);
        return reply(x);
    }
    /* No reply can be given in the middle of a body. One that is refused is read to its end, so
     * that the sender learns why, unless it seems to have none. */
    if ((x->received += *len) > 2 * body_limit(x))
        return MHD_NO;
    if (!x->failure.status)
        take_body(x, data, *len);
    *len = 0;
    return MHD_YES;
}

void http_on_finish(void *server, struct MHD_Connection *connection, void **state,
                    enum MHD_RequestTerminationCode why)
{
    exchange *x = *state;
    (void)server, (void)connection, (void)why;
    if (!x)
        return;
    end_form(x);
    name_list_free(&x->captures);
    name_list_free(&x->r.names);
    name_list_free(&x->r.values);
    buf_free(&x->allowed);
    buf_free(&x->r.body);
    buf_free(&x->r.reply);
    free(x->r.save_as);
    free(x->part);
    free(x);
    *state = NULL;
}

/* ---- For handlers ---- */

const char *http_parameter(const http_request *r, const char *name)
{
    for (size_t i = 0; i < r->names.count; i++)
        if (strcmp(r->names.at[i], name) == 0)
            return r->values.at[i];
    return NULL;
}

int http_number(uint64_t *value, const http_request *r, const char *name, uint64_t least,
                uint64_t most, stk_error *err)
{
    const char *text = http_parameter(r, name);
    if (text && (count_parse(value, text) || *value < least || *value > most))
        return error_set(err, STK_EUSAGE, "%s: expected a number from %" PRIu64 " to %" PRIu64,
                         name, least, most);
    return 0;
}

int http_check_keys(json_t *object, const char *keys, stk_error *err)
{
    if (!json_is_object(object))
        return error_set(err, STK_EUSAGE, "expected a JSON object with keys among: %s", keys);
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at))
        if (!http_word_is_in(json_object_iter_key(at), keys))
            return error_set(err, STK_EUSAGE, "found the key \"%s\", expected one of: %s",
                             json_object_iter_key(at), keys);
    return 0;
}

int http_json_body(json_t **out, const http_request *r, const char *keys, stk_error *err)
{
    json_error_t fault;
    *out = NULL;
    if (r->body.len > HTTP_JSON_MAX)
        return error_set(err, STK_ELIMIT, "the JSON is over the limit of %s bytes",
                         count_text(HTTP_JSON_MAX).s);
    json_t *object = json_loadb(r->body.len ? (const char *)r->body.data : "", r->body.len,
                                JSON_REJECT_DUPLICATES, &fault);
    if (!object)
        return error_set(err, STK_EUSAGE, "the body is not JSON: at byte %d, %s", fault.position,
                         fault.text);
    if (http_check_keys(object, keys, err) < 0) {
        json_decref(object);
        return err->status;
    }
    *out = object;
    return 0;
}

int http_send_file(http_request *r, const char *path, const char *type, const char *save_as,
                   stk_error *err)
{
    struct stat about;
    int fd = open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0)
        return error_system(err, path, "open");
    if (fstat(fd, &about) < 0 || !S_ISREG(about.st_mode) || fcntl(fd, F_SETFL, 0) < 0) {
        close(fd);
        return error_in_file(err, path, "this is not a plain file");
    }
    r->file = fd;
    r->file_size = (uint64_t)about.st_size;
    r->type = type;
    r->save_as = save_as ? mem_strdup(save_as) : NULL;
    return 0;
}

void http_ticket_url(buf *out, const http_request *r, const char *path)
{
    buf_printf(out, "%s?ticket=", path);
    http_ticket_make(out, &r->server->ticket_key, path, time(NULL) + HTTP_TICKET_SECONDS);
}
