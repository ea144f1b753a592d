/* TN3270E (RFC 2355) for either end: its codes, and the framing of records on libtelnet.
 * It does no I/O, and leaves the order of the negotiation to its user. */
#ifndef NET_TN3270E_H
#define NET_TN3270E_H

#include <stdbool.h>

#include "base/buf.h"

/* Telnet commands and options, under names that do not clash with libtelnet's. */
enum { TN_ABORT_OUTPUT = 0xF5, TN_WILL = 0xFB, TN_WONT = 0xFC, TN_DO = 0xFD, TN_DONT = 0xFE };
enum {
    TN_OPTION_BINARY = 0x00,
    TN_OPTION_TERMINAL_TYPE = 0x18,
    TN_OPTION_EOR = 0x19,
    TN_OPTION_TN3270E = 0x28,
};
enum { TN_TERMINAL_TYPE_IS = 0, TN_TERMINAL_TYPE_SEND = 1 };

/* The words of a subnegotiation. */
enum {
    TN3270E_ASSOCIATE = 0,
    TN3270E_CONNECT = 1,
    TN3270E_DEVICE_TYPE = 2,
    TN3270E_FUNCTIONS = 3,
    TN3270E_IS = 4,
    TN3270E_REASON = 5,
    TN3270E_REJECT = 6,
    TN3270E_REQUEST = 7,
    TN3270E_SEND = 8,
};

typedef enum {
    TN3270E_CONN_PARTNER,
    TN3270E_DEVICE_IN_USE,
    TN3270E_INV_ASSOCIATE,
    TN3270E_INV_NAME,
    TN3270E_INV_DEVICE_TYPE,
    TN3270E_TYPE_NAME_ERROR,
    TN3270E_UNKNOWN_ERROR,
    TN3270E_UNSUPPORTED_REQ,
} tn3270e_reason;

/* A set of functions has the bit 1 << code for each. */
enum {
    TN3270E_FN_BIND_IMAGE = 1 << 0,
    TN3270E_FN_DATA_STREAM_CTL = 1 << 1,
    TN3270E_FN_RESPONSES = 1 << 2,
    TN3270E_FN_SCS_CTL_CODES = 1 << 3,
    TN3270E_FN_SYSREQ = 1 << 4,
    TN3270E_FN_UNKNOWN = 1 << 5, /* stands for every later code; it is never sent */
};

typedef enum {
    TN3270E_3270_DATA,
    TN3270E_SCS_DATA,
    TN3270E_RESPONSE,
    TN3270E_BIND_IMAGE,
    TN3270E_UNBIND,
    TN3270E_NVT_DATA,
    TN3270E_REQUEST_DATA, /* the error condition has cleared */
    TN3270E_SSCP_LU_DATA,
    TN3270E_PRINT_EOJ,
} tn3270e_type;

/* The response flag: on data, and on a response. */
enum { TN3270E_NO_RESPONSE, TN3270E_ERROR_RESPONSE, TN3270E_ALWAYS_RESPONSE };
enum { TN3270E_POSITIVE, TN3270E_NEGATIVE };

/* The byte in a positive response, and in a negative one. */
enum { TN3270E_DEVICE_END };
enum {
    TN3270E_COMMAND_REJECT,
    TN3270E_INTERVENTION_REQUIRED,
    TN3270E_OPERATION_CHECK,
    TN3270E_COMPONENT_DISCONNECTED,
};

/* Places in a BIND image. */
enum {
    BIND_AT_RU_TO_PRINTER = 11,
    BIND_AT_LU_TYPE = 14,
    BIND_AT_ROWS = 20,
    BIND_AT_COLUMNS = 21,
};

enum {
    TN3270E_UNBIND_NORMAL = 0x01,
    TN3270E_HEADER_SIZE = 5,
    TN3270E_SEQUENCE_MASK = 0x7FFF,
    TN3270E_RECORD_MAX = 1 << 20,
    TN3270E_RECORD_TO_HOST_MAX = 1 << 12, /* a printer sends only answers and keys */
};

#define TN3270E_PRINTER_TYPE "IBM-3287-1"

typedef struct tn3270e_record {
    uint8_t type, request, response;
    uint16_t sequence;
    const uint8_t *data;
    size_t len;
} tn3270e_record;

/* All but `send` may be null. None may free the framer. */
typedef struct tn3270e_events {
    void (*send)(void *context, const uint8_t *data, size_t len); /* bytes for the wire */
    /* The peer has changed an option's state: `verb` is TN_WILL, TN_WONT, TN_DO or TN_DONT. Any
     * answer that telnet calls for has been sent. */
    void (*option)(void *context, uint8_t verb, uint8_t option);
    void (*subnegotiation)(void *context, uint8_t option, const uint8_t *data, size_t len);
    void (*record)(void *context, const uint8_t *data, size_t len); /* with its header, if any */
    void (*command)(void *context, uint8_t command);                /* such as TN_ABORT_OUTPUT */
} tn3270e_events;

/* Which options are agreed to when the peer asks. All take BINARY and EOR both ways. */
typedef enum {
    TN3270E_AS_HOST,
    TN3270E_AS_CLIENT,       /* TN3270E and TERMINAL-TYPE */
    TN3270E_AS_PLAIN_CLIENT, /* TERMINAL-TYPE only */
} tn3270e_role;

typedef struct tn3270e tn3270e;

tn3270e *tn3270e_new(tn3270e_role role, const tn3270e_events *events, void *context);
void tn3270e_free(tn3270e *framer);

/* After a failure (broken telnet, or a record over the limit) the connection is of no more use. */
int tn3270e_receive(tn3270e *framer, const uint8_t *data, size_t len, stk_error *err);
size_t tn3270e_unfinished(const tn3270e *framer); /* bytes of a record whose end has not come */

void tn3270e_negotiate(tn3270e *framer, uint8_t verb, uint8_t option);
void tn3270e_subnegotiate(tn3270e *framer, uint8_t option, const void *data, size_t len);
void tn3270e_send_functions(tn3270e *framer, uint8_t request_or_is, unsigned functions);
void tn3270e_send(tn3270e *framer, const tn3270e_record *record);
void tn3270e_send_plain(tn3270e *framer, const void *data, size_t len); /* with no header */

/* False if the record is too short for a header. `out` points into `data`. */
bool tn3270e_parse(tn3270e_record *out, const uint8_t *data, size_t len);
unsigned tn3270e_parse_functions(const uint8_t *codes, size_t len);
const char *tn3270e_reason_text(uint8_t reason);

#endif
