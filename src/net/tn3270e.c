/* Gathers libtelnet's events into whole records, and frames records for it. */
#include "net/tn3270e.h"

#include <libtelnet.h>

#include "base/bytes.h"

enum { KNOWN_FUNCTIONS = 5 };

struct tn3270e {
    telnet_t *telnet;
    const tn3270e_events *events;
    void *context;
    bool is_host;
    buf record;
    const char *fault;
};

static const telnet_telopt_t HOST_OPTIONS[] = {
    {TN_OPTION_TN3270E, TELNET_WONT, TELNET_DO},
    {TN_OPTION_BINARY, TELNET_WILL, TELNET_DO},
    {TN_OPTION_EOR, TELNET_WILL, TELNET_DO},
    {-1, 0, 0},
};

/* A plain client's are these less the first. */
static const telnet_telopt_t CLIENT_OPTIONS[] = {
    {TN_OPTION_TN3270E, TELNET_WILL, TELNET_DONT},
    {TN_OPTION_TERMINAL_TYPE, TELNET_WILL, TELNET_DONT},
    {TN_OPTION_BINARY, TELNET_WILL, TELNET_DO},
    {TN_OPTION_EOR, TELNET_WILL, TELNET_DO},
    {-1, 0, 0},
};

static void take_data(tn3270e *framer, const char *data, size_t len)
{
    if (framer->is_host && len > TN3270E_RECORD_TO_HOST_MAX - framer->record.len)
        framer->fault = "found a record of more than 4 KiB";
    else if (len > TN3270E_RECORD_MAX - framer->record.len)
        framer->fault = "found a record of more than 1 MiB";
    else
        buf_append(&framer->record, data, len);
}

static void take_command(tn3270e *framer, uint8_t command)
{
    if (command != TELNET_EOR) {
        if (framer->events->command)
            framer->events->command(framer->context, command);
        return;
    }
    if (framer->events->record)
        framer->events->record(framer->context, (const uint8_t *)buf_str(&framer->record),
                               framer->record.len);
    framer->record.len = 0;
}

static void take_option(tn3270e *framer, uint8_t verb, const telnet_event_t *event)
{
    if (framer->events->option)
        framer->events->option(framer->context, verb, event->neg.telopt);
}

static void on_event(telnet_t *telnet, telnet_event_t *event, void *context)
{
    tn3270e *framer = context;
    (void)telnet;
    if (framer->fault)
        return;
    switch (event->type) {
    case TELNET_EV_SEND:
        framer->events->send(framer->context, (const uint8_t *)event->data.buffer,
                             event->data.size);
        break;
    case TELNET_EV_DATA:
        take_data(framer, event->data.buffer, event->data.size);
        break;
    case TELNET_EV_IAC:
        take_command(framer, event->iac.cmd);
        break;
    case TELNET_EV_WILL:
        take_option(framer, TN_WILL, event);
        break;
    case TELNET_EV_WONT:
        take_option(framer, TN_WONT, event);
        break;
    case TELNET_EV_DO:
        take_option(framer, TN_DO, event);
        break;
    case TELNET_EV_DONT:
        take_option(framer, TN_DONT, event);
        break;
    case TELNET_EV_SUBNEGOTIATION:
        if (framer->events->subnegotiation)
            framer->events->subnegotiation(framer->context, event->sub.telopt,
                                           (const uint8_t *)event->sub.buffer, event->sub.size);
        break;
    case TELNET_EV_COMPRESS: /* libtelnet would start to inflate, though it was never agreed */
    case TELNET_EV_ERROR:
        framer->fault = "found bytes that break the telnet protocol";
        break;
    case TELNET_EV_WARNING: /* all that libtelnet says of an option that it had no memory for */
        if (strstr(event->error.msg, "alloc() failed"))
            framer->fault = "there is no memory for the telnet options";
        break;
    default:
        break;
    }
}

tn3270e *tn3270e_new(tn3270e_role role, const tn3270e_events *events, void *context)
{
    tn3270e *framer = MEM_NEW(tn3270e);
    const telnet_telopt_t *options =
        role == TN3270E_AS_HOST ? HOST_OPTIONS : CLIENT_OPTIONS + (role == TN3270E_AS_PLAIN_CLIENT);
    framer->is_host = role == TN3270E_AS_HOST;
    framer->events = events;
    framer->context = context;
    framer->telnet = mem_check(telnet_init(options, on_event, 0, framer));
    return framer;
}

size_t tn3270e_unfinished(const tn3270e *framer)
{
    return framer->record.len;
}

void tn3270e_free(tn3270e *framer)
{
    if (!framer)
        return;
    telnet_free(framer->telnet);
    buf_free(&framer->record);
    free(framer);
}

int tn3270e_receive(tn3270e *framer, const uint8_t *data, size_t len, stk_error *err)
{
    if (!framer->fault)
        telnet_recv(framer->telnet, (const char *)data, len);
    return framer->fault ? error_set(err, STK_EINPUT, "%s", framer->fault) : 0;
}

void tn3270e_negotiate(tn3270e *framer, uint8_t verb, uint8_t option)
{
    telnet_negotiate(framer->telnet, verb, option);
}

void tn3270e_subnegotiate(tn3270e *framer, uint8_t option, const void *data, size_t len)
{
    telnet_subnegotiation(framer->telnet, option, data, len);
}

void tn3270e_send_functions(tn3270e *framer, uint8_t request_or_is, unsigned functions)
{
    uint8_t words[2 + KNOWN_FUNCTIONS] = {TN3270E_FUNCTIONS, request_or_is};
    size_t len = 2;
    for (unsigned code = 0; code < KNOWN_FUNCTIONS; code++)
        if (functions >> code & 1)
            words[len++] = (uint8_t)code;
    tn3270e_subnegotiate(framer, TN_OPTION_TN3270E, words, len);
}

void tn3270e_send_plain(tn3270e *framer, const void *data, size_t len)
{
    if (len)
        telnet_send(framer->telnet, data, len);
    telnet_iac(framer->telnet, TELNET_EOR);
}

void tn3270e_send(tn3270e *framer, const tn3270e_record *record)
{
    uint8_t header[TN3270E_HEADER_SIZE] = {record->type, record->request, record->response};
    store_be16(header + 3, record->sequence);
    telnet_send(framer->telnet, (const char *)header, sizeof header);
    tn3270e_send_plain(framer, record->data, record->len);
}

bool tn3270e_parse(tn3270e_record *out, const uint8_t *data, size_t len)
{
    if (len < TN3270E_HEADER_SIZE)
        return false;
    *out = (tn3270e_record){.type = data[0],
                            .request = data[1],
                            .response = data[2],
                            .sequence = load_be16(data + 3),
                            .data = data + TN3270E_HEADER_SIZE,
                            .len = len - TN3270E_HEADER_SIZE};
    return true;
}

unsigned tn3270e_parse_functions(const uint8_t *codes, size_t len)
{
    unsigned functions = 0;
    for (size_t i = 0; i < len; i++)
        functions |= codes[i] < KNOWN_FUNCTIONS ? 1U << codes[i] : TN3270E_FN_UNKNOWN;
    return functions;
}

const char *tn3270e_reason_text(uint8_t reason)
{
    static const char *const texts[] = {
        [TN3270E_CONN_PARTNER] = "the printer belongs to a terminal",
        [TN3270E_DEVICE_IN_USE] = "the device is in use",
        [TN3270E_INV_ASSOCIATE] = "the terminal has no printer",
        [TN3270E_INV_NAME] = "the name is not known",
        [TN3270E_INV_DEVICE_TYPE] = "the device type is not supported",
        [TN3270E_TYPE_NAME_ERROR] = "the name is of another type of device",
        [TN3270E_UNKNOWN_ERROR] = "no reason is given",
        [TN3270E_UNSUPPORTED_REQ] = "the request is not supported",
    };
    return texts[reason < COUNT_OF(texts) ? reason : TN3270E_UNKNOWN_ERROR];
}
