/* As on an SNA line, the records of a chain ask for a response only on error, and the last asks for
 * a definite one. A response to any earlier chain is stale, and is dropped. */
#include "net/spool/spool_link.h"

#include <strings.h>

#include "base/bytes.h"
#include "net/tn3270e.h"
#include "spool/messages.h"

enum {
    NEGOTIATION_MS = 30000,
    END_OF_JOB_MS = 10000, /* not every printer answers PRINT-EOJ */
    NEGOTIATION_STEPS_MAX = 1000,
    SENSE_CANCEL_KEY = 0x0811,
    AID_PA1 = 0x6C,
    AID_PA2 = 0x6E,
    DSC_COLUMNS = 80,
    RU_MANTISSA_MAX = 15,
};

typedef enum { OFFERED, NAMING, CHOOSING_FUNCTIONS, BOUND, CLOSED } link_state;
typedef enum { AWAITING_NOTHING, AWAITING_CHAIN, AWAITING_END_OF_JOB } link_wait;

struct spool_link {
    spool_link_settings settings;
    const spool_link_port *port;
    void *context;
    char *peer;
    tn3270e *framer;
    link_state state;
    unsigned steps, functions;
    bool insisted; /* on the data stream that the printer did not offer */
    device printer;
    driver *driver;

    link_wait wait;
    unsigned next_sequence, chain_length;
    bool ignores_end_of_job;
    stk_error fault; /* of the queue, met inside an event of the framer's */
};

static void close_link(spool_link *link)
{
    link->state = CLOSED;
    link->port->close(link->context);
}

static void refuse(spool_link *link, const char *why)
{
    cpf_say(link->settings.console, CPF_NO_SESSION, "no session with %s: %s", link->peer, why);
    close_link(link);
}

/* Records */

static void send_record(spool_link *link, uint8_t type, uint8_t response, const uint8_t *data,
                        size_t len)
{
    tn3270e_record record = {.type = type, .data = data, .len = len};
    if (link->functions & TN3270E_FN_RESPONSES && response != TN3270E_NO_RESPONSE) {
        record.response = response;
        record.sequence = link->next_sequence++ & TN3270E_SEQUENCE_MASK;
        link->chain_length++;
    }
    tn3270e_send(link->framer, &record);
}

static void send_data(void *context, const uint8_t *data, size_t len, bool ends_chain)
{
    spool_link *link = context;
    send_record(link, link->printer.type == DEVICE_DSC ? TN3270E_3270_DATA : TN3270E_SCS_DATA,
                ends_chain ? TN3270E_ALWAYS_RESPONSE : TN3270E_ERROR_RESPONSE, data, len);
    if (ends_chain)
        link->wait = AWAITING_CHAIN;
}

static void send_end_of_job(void *context)
{
    spool_link *link = context;
    send_record(link, TN3270E_PRINT_EOJ, TN3270E_ALWAYS_RESPONSE, NULL, 0);
    link->wait = AWAITING_END_OF_JOB;
    link->port->set_timer(link->context, link->ignores_end_of_job ? 1 : END_OF_JOB_MS);
}

static int answer(spool_link *link, driver_reply reply, stk_error *err)
{
    if (link->wait == AWAITING_END_OF_JOB)
        link->port->set_timer(link->context, 0);
    link->wait = AWAITING_NOTHING;
    link->chain_length = 0;
    return driver_answer(link->driver, reply, err);
}

static driver_reply negative_reply(const tn3270e_record *record)
{
    if (record->len >= 2 && load_be16(record->data) == SENSE_CANCEL_KEY)
        return ANSWER_CANCEL_KEY;
    bool unready = record->len && (record->data[0] == TN3270E_INTERVENTION_REQUIRED ||
                                   record->data[0] == TN3270E_COMPONENT_DISCONNECTED);
    return unready ? ANSWER_INTERVENTION : ANSWER_REJECTED;
}

static int take_response(spool_link *link, const tn3270e_record *record, stk_error *err)
{
    unsigned age = (link->next_sequence - 1 - record->sequence) & TN3270E_SEQUENCE_MASK;
    bool current = link->wait && age < link->chain_length;
    if (record->response != TN3270E_POSITIVE)
        return current ? answer(link, negative_reply(record), err) : 0;
    if (!current || link->wait == AWAITING_END_OF_JOB) /* it answers them, if late */
        link->ignores_end_of_job = false;
    return current && !age ? answer(link, ANSWER_DONE, err) : 0;
}

/* An SCS printer spells its keys APAK 01 and APAK 02; a 3270 sends an attention identifier. */
static request_key key_in(const tn3270e_record *record)
{
    static const uint8_t apak[] = {0xC1, 0xD7, 0xC1, 0xD2, 0x40, 0xF0};
    if (record->type == TN3270E_3270_DATA && record->len)
        return record->data[0] == AID_PA1   ? KEY_PA1
               : record->data[0] == AID_PA2 ? KEY_PA2
                                            : KEY_NONE;
    if (record->len <= sizeof apak || memcmp(record->data, apak, sizeof apak) != 0)
        return KEY_NONE;
    uint8_t digit = ebcdic_037()->to_latin1[record->data[sizeof apak]];
    return digit == '1' ? KEY_PA1 : digit == '2' ? KEY_PA2 : KEY_NONE;
}

static int take_record(spool_link *link, const tn3270e_record *record, stk_error *err)
{
    switch (record->type) {
    case TN3270E_RESPONSE:
        return take_response(link, record, err);
    case TN3270E_REQUEST_DATA:
        return driver_cleared(link->driver, false, err);
    case TN3270E_SSCP_LU_DATA: /* how pr3287 says cleared, once its print command has died */
        return record->len ? 0 : driver_cleared(link->driver, true, err);
    case TN3270E_3270_DATA:
    case TN3270E_SCS_DATA:
        return key_in(record) ? driver_press(link->driver, key_in(record), err) : 0;
    default:
        return 0;
    }
}

static void on_record(void *context, const uint8_t *data, size_t len)
{
    spool_link *link = context;
    tn3270e_record record;
    stk_error err;
    if (link->state == BOUND && !link->fault.status && tn3270e_parse(&record, data, len) &&
        take_record(link, &record, &err) < 0)
        link->fault = err;
}

/* Binding */

/* A mantissa from 8 to 15 and a power of two, rounded up. */
static uint8_t ru_size_code(unsigned size)
{
    unsigned exponent = 0;
    while (size > (unsigned)RU_MANTISSA_MAX << exponent)
        exponent++;
    return (uint8_t)(((size - 1) / (1U << exponent) + 1) << 4 | exponent);
}

static void send_bind(spool_link *link)
{
    enum { AT_SCS_FEATURES = 18, AT_SCREEN_FORM = 24, FIXED_SCREEN = 0x7E, LU_TYPE_DSC = 3 };
    /* DSPRINT's mode table entry for LU type 1, and its own name. */
    uint8_t bind[] = {0x31, 0x01, 0x03, 0x03, 0xB1, 0x90, 0x30, 0x80, 0x00, 0x01, 0x87, 0xC6,
                      0x00, 0x00, 0x01, 0x00, 0x00, 0x00, 0xE1, 0x00, 0x00, 0x00, 0x00, 0x00,
                      0x00, 0x00, 0x00, 0x07, 0xC4, 0xE2, 0xD7, 0xD9, 0xC9, 0xD5, 0xE3, 0x00};
    bind[BIND_AT_RU_TO_PRINTER] = ru_size_code(link->printer.buffer);
    if (link->printer.type == DEVICE_DSC) {
        bind[BIND_AT_LU_TYPE] = LU_TYPE_DSC;
        bind[AT_SCS_FEATURES] = 0;
        bind[BIND_AT_ROWS] = (uint8_t)((link->printer.buffer + DSC_COLUMNS - 1) / DSC_COLUMNS);
        bind[BIND_AT_COLUMNS] = DSC_COLUMNS;
        bind[AT_SCREEN_FORM] = FIXED_SCREEN;
    }
    send_record(link, TN3270E_BIND_IMAGE, TN3270E_NO_RESPONSE, bind, sizeof bind);
}

static void set_timer(void *context, unsigned milliseconds)
{
    spool_link *link = context;
    link->port->set_timer(link->context, milliseconds);
}

static void prepare(void *context)
{
    spool_link *link = context;
    link->port->prepare(link->context, link->printer.name);
}

static void redefined(void *context)
{
    spool_link *link = context;
    cpf_say(link->settings.console, CPF_SESSION_ENDED,
            "%s has been defined anew, and must connect again", link->printer.name);
    spool_link_unbind(link);
}

static int begin_printing(spool_link *link, stk_error *err)
{
    static const driver_port port = {send_data, send_end_of_job, set_timer, prepare, redefined};
    const spool_link_settings *settings = &link->settings;
    link->state = BOUND;
    set_timer(link, 0);
    if (link->functions & TN3270E_FN_BIND_IMAGE)
        send_bind(link);
    cpf_say(settings->console, CPF_UNNUMBERED, "%s is connected from %s%s", link->printer.name,
            link->peer,
            link->functions & TN3270E_FN_RESPONSES
                ? ""
                : "; it gives no responses, so pages can be lost if it fails");
    link->driver = driver_new(settings->queue, &link->printer, settings->pause, settings->console,
                              &port, link);
    return driver_poll(link->driver, err);
}

/* Negotiation */

static int choose_functions(spool_link *link, uint8_t verb, unsigned offered, stk_error *err)
{
    bool dsc = link->printer.type == DEVICE_DSC;
    unsigned needed = dsc ? TN3270E_FN_DATA_STREAM_CTL : TN3270E_FN_SCS_CTL_CODES;
    link->functions = (offered & (TN3270E_FN_BIND_IMAGE | TN3270E_FN_RESPONSES)) | needed;
    if (!(offered & needed) && (link->insisted || verb == TN3270E_IS)) {
        refuse(link, dsc ? "it does not take DSC data; define it with --type scs"
                         : "it does not take SCS data; define it with --type dsc");
        return 0;
    }
    link->insisted |= !(offered & needed);
    if (verb == TN3270E_REQUEST) {
        bool agreed = offered == link->functions;
        tn3270e_send_functions(link->framer, agreed ? TN3270E_IS : TN3270E_REQUEST,
                               link->functions);
        if (!agreed)
            return 0;
    }
    return begin_printing(link, err);
}

static int reject(spool_link *link, cpf_number number, tn3270e_reason reason, const char *name)
{
    const uint8_t words[] = {TN3270E_DEVICE_TYPE, TN3270E_REJECT, TN3270E_REASON, (uint8_t)reason};
    tn3270e_subnegotiate(link->framer, TN_OPTION_TN3270E, words, sizeof words);
    cpf_say(link->settings.console, number, "%s cannot be %s: %s", link->peer,
            *name ? name : "a printer", tn3270e_reason_text(reason));
    return 0;
}

static int grant(spool_link *link, const device *printer)
{
    buf words = {0};
    link->printer = *printer;
    link->state = CHOOSING_FUNCTIONS;
    buf_printf(&words, "%c%c" TN3270E_PRINTER_TYPE "%c%s", TN3270E_DEVICE_TYPE, TN3270E_IS,
               TN3270E_CONNECT, printer->name);
    tn3270e_subnegotiate(link->framer, TN_OPTION_TN3270E, words.data, words.len);
    buf_free(&words);
    return 0;
}

static int grant_any(spool_link *link, stk_error *err)
{
    device printer;
    int found =
        queue_free_device(&printer, link->settings.queue, link->port->in_use, link->context, err);
    TRY(found);
    return found ? grant(link, &printer) : reject(link, CPF_NO_SESSION, TN3270E_DEVICE_IN_USE, "");
}

static int grant_named(spool_link *link, const char *name, stk_error *err)
{
    device printer;
    int status = queue_device(&printer, link->settings.queue, name, err);
    if (status == STK_ENOTFOUND || status == STK_EUSAGE)
        return reject(link, CPF_UNKNOWN_NAME, TN3270E_INV_NAME, name);
    TRY(status);
    if (!device_is_3270(&printer))
        return reject(link, CPF_INVALID_NAME, TN3270E_TYPE_NAME_ERROR, name);
    if (link->port->in_use(link->context, printer.name))
        return reject(link, CPF_NO_SESSION, TN3270E_DEVICE_IN_USE, name);
    return grant(link, &printer);
}

static int name_device(spool_link *link, const uint8_t *words, size_t len, stk_error *err)
{
    static const char family[] = "IBM-3287";
    char name[4 * DEVICE_NAME_MAX] = "";
    size_t type_len = 0;
    while (type_len < len && words[type_len] > TN3270E_CONNECT)
        type_len++;
    if (type_len < len)
        memcpy(name, words + type_len + 1, size_min(len - type_len - 1, sizeof name - 1));
    if (type_len < strlen(family) || strncasecmp((const char *)words, family, strlen(family)) != 0)
        return reject(link, CPF_NO_SESSION, TN3270E_INV_DEVICE_TYPE, name);
    if (type_len < len && words[type_len] == TN3270E_ASSOCIATE)
        return reject(link, CPF_NO_SESSION, TN3270E_UNSUPPORTED_REQ, "");
    return *name ? grant_named(link, name, err) : grant_any(link, err);
}

static void on_subnegotiation(void *context, uint8_t option, const uint8_t *words, size_t len)
{
    spool_link *link = context;
    stk_error err;
    int status = 0;
    if (option != TN_OPTION_TN3270E || len < 2 || link->state >= BOUND || link->fault.status)
        return;
    if (++link->steps > NEGOTIATION_STEPS_MAX)
        refuse(link, "the negotiation does not end");
    else if (link->state == NAMING && words[0] == TN3270E_DEVICE_TYPE &&
             words[1] == TN3270E_REQUEST)
        status = name_device(link, words + 2, len - 2, &err);
    else if (link->state == CHOOSING_FUNCTIONS && words[0] == TN3270E_FUNCTIONS &&
             (words[1] == TN3270E_REQUEST || words[1] == TN3270E_IS))
        status =
            choose_functions(link, words[1], tn3270e_parse_functions(words + 2, len - 2), &err);
    if (status < 0)
        link->fault = err;
}

static void on_option(void *context, uint8_t verb, uint8_t option)
{
    static const uint8_t ask[] = {TN3270E_SEND, TN3270E_DEVICE_TYPE};
    spool_link *link = context;
    if (option != TN_OPTION_TN3270E || link->state == CLOSED)
        return;
    if (verb == TN_WONT) {
        refuse(link, "it will not speak TN3270E");
    } else if (verb == TN_WILL && link->state == OFFERED) {
        link->state = NAMING;
        tn3270e_subnegotiate(link->framer, TN_OPTION_TN3270E, ask, sizeof ask);
    }
}

static void on_send(void *context, const uint8_t *data, size_t len)
{
    spool_link *link = context;
    link->port->write(link->context, data, len);
}

/* The session */

spool_link *spool_link_new(const spool_link_settings *settings, const char *peer,
                           const spool_link_port *port, void *context)
{
    static const tn3270e_events events = {.send = on_send,
                                          .option = on_option,
                                          .subnegotiation = on_subnegotiation,
                                          .record = on_record};
    spool_link *link = MEM_NEW(spool_link);
    *link = (spool_link){
        .settings = *settings, .port = port, .context = context, .peer = mem_strdup(peer)};
    link->framer = tn3270e_new(TN3270E_AS_HOST, &events, link);
    tn3270e_negotiate(link->framer, TN_DO, TN_OPTION_TN3270E);
    set_timer(link, NEGOTIATION_MS);
    return link;
}

void spool_link_free(spool_link *link)
{
    if (!link)
        return;
    driver_free(link->driver);
    tn3270e_free(link->framer);
    free(link->peer);
    free(link);
}

int spool_link_receive(spool_link *link, const uint8_t *data, size_t len, stk_error *err)
{
    if (tn3270e_receive(link->framer, data, len, err) < 0 && link->state != CLOSED)
        refuse(link, err->message);
    if (link->fault.status)
        *err = link->fault;
    return link->fault.status;
}

int spool_link_drained(spool_link *link, stk_error *err)
{
    if (link->state != BOUND || !link->wait)
        return 0;
    if (!(link->functions & TN3270E_FN_RESPONSES))
        return answer(link, ANSWER_DONE, err);
    driver_look_ahead(link->driver);
    return 0;
}

int spool_link_timer(spool_link *link, stk_error *err)
{
    if (link->state < BOUND)
        refuse(link, "it did not finish the negotiation in time");
    if (link->state != BOUND)
        return 0;
    if (link->wait != AWAITING_END_OF_JOB)
        return driver_timer(link->driver, err);
    link->ignores_end_of_job = true;
    return answer(link, ANSWER_DONE, err);
}

void spool_link_unbind(spool_link *link)
{
    static const uint8_t reason = TN3270E_UNBIND_NORMAL;
    if (link->state == BOUND && link->functions & TN3270E_FN_BIND_IMAGE)
        send_record(link, TN3270E_UNBIND, TN3270E_NO_RESPONSE, &reason, 1);
    close_link(link);
}

void spool_link_lost(spool_link *link, const char *fault)
{
    const warner *console = link->settings.console;
    if (link->state == BOUND && driver_request(link->driver))
        cpf_say(console, CPF_CONNECTION_LOST,
                "contact with %s is lost; request " REQUEST_NUMBER " will go on when it returns",
                link->printer.name, driver_request(link->driver));
    else if (link->state == BOUND)
        cpf_say(console, CPF_SESSION_ENDED, "%s has ended its session", link->printer.name);
    else if (link->state != CLOSED && fault)
        cpf_say(console, CPF_NO_SESSION, "no session with %s: %s", link->peer, fault);
    link->state = CLOSED;
}

const char *spool_link_printer(const spool_link *link)
{
    return link->state == CLOSED ? "" : link->printer.name;
}

driver *spool_link_driver(const spool_link *link)
{
    return link->state == BOUND ? link->driver : NULL;
}
