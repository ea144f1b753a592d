/* The credentials that guard a server. */
#ifndef NET_SECRET_H
#define NET_SECRET_H

#include <stdbool.h>

#include "base/error.h"

enum { NET_SECRET_MIN = 16, NET_SECRET_MAX = 255 };

typedef struct net_secret {
    char s[NET_SECRET_MAX + 1];
} net_secret;

/* The first line of a text file that is not blank, trimmed. */
int net_secret_read(net_secret *out, const char *path, stk_error *err);

/* 128 random bits, as 32 hexadecimal digits. */
int net_secret_random(net_secret *out, stk_error *err);

/* Its time tells nothing about the secret. An empty secret matches nothing. */
bool net_secret_matches(const net_secret *secret, const void *offered, size_t len);

#endif
