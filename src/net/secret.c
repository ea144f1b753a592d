/* Reading, making and comparing credentials. */
#include "net/secret.h"

#include <openssl/crypto.h>
#include <openssl/rand.h>
#include <stdio.h>

#include "base/file.h"
#include "base/text.h"

enum { RANDOM_BYTES = 16, SECRET_FILE_MAX = 1 << 16 };

static int take_secret(net_secret *out, char *lines, const char *path, stk_error *err)
{
    const char *secret = "";
    while (lines && !*secret)
        secret = text_trim(strsep(&lines, "\n"));
    size_t len = strlen(secret);
    if (len < NET_SECRET_MIN || len > NET_SECRET_MAX)
        return error_in_file(err, path, "found a credential of %zu characters, expected %d to %d",
                             len, NET_SECRET_MIN, NET_SECRET_MAX);
    *out = (net_secret){0};
    memcpy(out->s, secret, len);
    return 0;
}

int net_secret_read(net_secret *out, const char *path, stk_error *err)
{
    buf raw = {0}, lines = {0};
    int status = file_read(&raw, path, SECRET_FILE_MAX, err);
    if (status >= 0)
        status = text_decode(&lines, path, raw.data, raw.len, err);
    if (status >= 0)
        status = take_secret(out, buf_str(&lines), path, err);
    buf_free(&raw);
    buf_free(&lines);
    return status;
}

int net_secret_random(net_secret *out, stk_error *err)
{
    uint8_t bytes[RANDOM_BYTES];
    if (RAND_bytes(bytes, sizeof bytes) != 1)
        return error_set(err, STK_EIO, "the system gave no random numbers");
    *out = (net_secret){0};
    for (size_t i = 0; i < sizeof bytes; i++)
        snprintf(out->s + 2 * i, 3, "%02x", bytes[i]);
    return 0;
}

bool net_secret_matches(const net_secret *secret, const void *offered, size_t len)
{
    net_secret ours = {0}, theirs = {0};
    if (!len || len > NET_SECRET_MAX || memchr(offered, 0, len))
        return false;
    memcpy(ours.s, secret->s, strnlen(secret->s, NET_SECRET_MAX));
    memcpy(theirs.s, offered, len);
    return CRYPTO_memcmp(ours.s, theirs.s, sizeof ours.s) == 0;
}
