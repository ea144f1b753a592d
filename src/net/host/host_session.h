/* The APPC front of the online sorter, with no I/O: bytes go in, and callbacks come out.
 *
 * Any number of sessions may look at the sorter. The one whose Set Load Mode is accepted holds it
 * until it ends, or until it has left the sorter waiting and another host wants it. */
#ifndef NET_HOST_SESSION_H
#define NET_HOST_SESSION_H

#include "net/address.h"
#include "net/secret.h"
#include "run/online/online.h"

enum { HOST_SESSIONS_MAX = 64 };

typedef struct host_link host_link;
typedef struct host_session host_session;

/* None of these may call back into the link. */
typedef struct host_wire {
    void (*send)(void *context, const void *data, size_t len);
    bool (*is_full)(void *context);         /* host_session_drained() will follow */
    uint64_t (*idle_ms)(void *context);     /* since anything moved either way */
    void (*hold)(void *context, bool held); /* whether to stop receiving for now */
    /* The session is over, but must still be closed. What was sent should arrive if `gently`. */
    void (*hang_up)(void *context, bool gently);
} host_wire;

/* With a `token`, a session is told nothing until it has sent that. Both must outlast the link.
 * `patience_ms` is how long a host that has started running may be idle and keep the sorter. */
host_link *host_link_new(online *sorter, const net_secret *token, uint64_t patience_ms);
void host_link_free(host_link *link); /* after its sessions; null is allowed */

/* `peer` names it in messages. One session too many takes the place of the oldest onlooker. */
host_session *host_session_open(host_link *link, const host_wire *wire, void *context,
                                const char *peer);
void host_session_receive(host_session *s, const uint8_t *data, size_t len);
void host_session_drained(host_session *s);
bool host_session_is_admitted(const host_session *s); /* and has not been hung up on */

/* The host has deallocated: it is sent the records that were waiting, and hung up on. */
void host_session_end(host_session *s);
void host_session_close(host_session *s);

#endif
