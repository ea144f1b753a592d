/* Parsing and spelling addresses. */
#include "net/address.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <stdio.h>
#include <strings.h>

#include "base/mem.h"

static const char LOOPBACK[] = "127.0.0.1";

static int refuse(stk_error *err, const char *text, const char *expected)
{
    return error_set(err, STK_EUSAGE, "found the address \"%s\", expected %s", text, expected);
}

static bool is_host(const char *host)
{
    for (; *host; host++)
        if (*host <= ' ' || *host > '~' || strchr("[]/@", *host))
            return false;
    return true;
}

int net_address_parse(net_address *out, const char *text, stk_error *err)
{
    const char *colon = strrchr(text, ':'), *port = colon ? colon + 1 : text, *host = text;
    size_t len = colon ? (size_t)(colon - text) : 0, digits = strspn(port, "0123456789");
    if (!digits || digits > 5 || port[digits] || strtoul(port, NULL, 10) > UINT16_MAX)
        return refuse(err, text, "ADDR:PORT or PORT, with a port from 0 to 65535");
    if (len > 2 && host[0] == '[' && host[len - 1] == ']')
        host++, len -= 2;
    else if (memchr(host, ':', len))
        return refuse(err, text, "brackets round an IPv6 address, as in [::1]:3270");

    *out = (net_address){.port = (uint16_t)strtoul(port, NULL, 10)};
    memcpy(out->host, len ? host : LOOPBACK, len ? size_min(len, NET_HOST_MAX) : sizeof LOOPBACK);
    if (len > NET_HOST_MAX || !is_host(out->host))
        return refuse(err, text, "a host's name or number before the port");
    return 0;
}

net_text net_address_text(const net_address *address)
{
    net_text text;
    snprintf(text.s, sizeof text.s, strchr(address->host, ':') ? "[%s]:%u" : "%s:%u", address->host,
             address->port);
    return text;
}

static bool is_localhost(const net_address *address)
{
    return strcasecmp(address->host, "localhost") == 0;
}

bool net_address_is_loopback(const net_address *address)
{
    uint8_t v4[4];
    struct in6_addr v6;
    if (inet_pton(AF_INET, address->host, v4) == 1)
        return v4[0] == IN_LOOPBACKNET;
    if (inet_pton(AF_INET6, address->host, &v6) == 1)
        return IN6_IS_ADDR_LOOPBACK(&v6) ||
               (IN6_IS_ADDR_V4MAPPED(&v6) && v6.s6_addr[12] == IN_LOOPBACKNET);
    return is_localhost(address);
}

int net_address_resolve(struct sockaddr_storage *out, const net_address *address, stk_error *err)
{
    char port[8];
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    snprintf(port, sizeof port, "%u", address->port);
    int code = getaddrinfo(is_localhost(address) ? LOOPBACK : address->host, port, &hints, &found);
    if (code != 0)
        return error_set(err, STK_EIO, "cannot find %s: %s", address->host, gai_strerror(code));
    *out = (struct sockaddr_storage){0};
    memcpy(out, found->ai_addr, found->ai_addrlen);
    freeaddrinfo(found);
    return 0;
}

void net_address_from_socket(net_address *out, const struct sockaddr_storage *from)
{
    char port[8] = "0";
    *out = (net_address){0};
    getnameinfo((const struct sockaddr *)from, sizeof *from, out->host, sizeof out->host, port,
                sizeof port, NI_NUMERICHOST | NI_NUMERICSERV);
    out->port = (uint16_t)strtoul(port, NULL, 10);
}
