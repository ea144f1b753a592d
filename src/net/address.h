/* Network addresses as people type them. */
#ifndef NET_ADDRESS_H
#define NET_ADDRESS_H

#include <stdbool.h>
#include <sys/socket.h>

#include "base/error.h"

enum { NET_HOST_MAX = 255 };

typedef struct net_address {
    char host[NET_HOST_MAX + 1]; /* a name or a numeric address, without brackets */
    uint16_t port;               /* 0 lets the system choose, when listening */
} net_address;

/* Small enough to return: printf("%s", net_address_text(&address).s). */
typedef struct net_text {
    char s[NET_HOST_MAX + sizeof "[]:65535"];
} net_text;

/* HOST:PORT, [IPv6]:PORT, or PORT or :PORT for 127.0.0.1. A failure is STK_EUSAGE. */
int net_address_parse(net_address *out, const char *text, stk_error *err);
net_text net_address_text(const net_address *address);

/* True for 127.0.0.0/8, ::1 and the name localhost. No name is looked up. */
bool net_address_is_loopback(const net_address *address);

/* The socket address to bind. It blocks while a name is looked up; localhost is 127.0.0.1. */
int net_address_resolve(struct sockaddr_storage *out, const net_address *address, stk_error *err);
void net_address_from_socket(net_address *out, const struct sockaddr_storage *from);

#endif
