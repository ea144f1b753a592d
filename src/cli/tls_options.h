/* The options that name TLS files. A command lists them itself, since their help differs. */
#ifndef CLI_TLS_OPTIONS_H
#define CLI_TLS_OPTIONS_H

#include "net/tls.h"

enum { CLI_TLS_CERT = 0x800, CLI_TLS_KEY, CLI_TLS_CA };

/* Whether the option was one of them. */
static inline bool cli_tls_option(net_tls_files *files, int key, const char *arg)
{
    if (key == CLI_TLS_CERT)
        files->certificate = arg;
    else if (key == CLI_TLS_KEY)
        files->key = arg;
    else if (key == CLI_TLS_CA)
        files->authority = arg;
    else
        return false;
    return true;
}

#endif
