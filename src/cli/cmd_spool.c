/* stacker spool: the background print processor. */
#include "cli/spool_options.h"
#include "cli/tls_options.h"
#include "net/spool/spool_server.h"
#include "spool/device.h"

enum { OPT_PAUSE = 256, OPT_UNTIL_EMPTY };

static const struct argp_option options[] = {
    {"listen", 'l', "ADDR:PORT", 0,
     "Where TN3270E printers connect. A bare port is on loopback, and port 0 is any that is free",
     0},
    QUEUE_OPTION,
    {"pause", OPT_PAUSE, "SECONDS", 0, "The forms pause, in place of each printer's own", 0},
    {"until-empty", OPT_UNTIL_EMPTY, 0, 0, "Stop when no request is waiting", 0},
    {0, 0, 0, 0, "TLS (PEM files):", 1},
    {"tls-cert", CLI_TLS_CERT, "FILE", 0, "Our certificate", 0},
    {"tls-key", CLI_TLS_KEY, "FILE", 0, "Its key, if that is in another file", 0},
    {"tls-ca", CLI_TLS_CA, "FILE", 0,
     "Admit only printers with a certificate signed by this; needed beyond loopback", 0},
    {0},
};

static const char doc[] =
    "Prints the queue's requests: on 3270 printers, in PDF folders and on IPP printers. Ctrl-C "
    "stops it when the requests in hand are printed.\v"
    "Example:\n"
    "  stacker queue define PRT1\n"
    "  stacker spool --listen 3287 &\n"
    "  pr3287 -ffthru -command lpr PRT1@127.0.0.1:3287";

static error_t parse(int key, char *arg, struct argp_state *state)
{
    spool_options *o = state->input;
    stk_error err;
    switch (key) {
    case 'l':
        o->listens = true;
        if (net_address_parse(&o->address, arg, &err) < 0)
            argp_error(state, "--listen: %s", err.message);
        break;
    case 'q':
        o->queue_path = arg;
        break;
    case OPT_PAUSE:
        o->pause = (int)cli_number(state, "--pause", arg, 0, DEVICE_PAUSE_MAX);
        break;
    case OPT_UNTIL_EMPTY:
        o->until_empty = true;
        break;
    default:
        return cli_tls_option(&o->tls, key, arg) ? 0 : ARGP_ERR_UNKNOWN;
    }
    return 0;
}

static int run(int argc, char **argv)
{
    static const struct argp argp = {options, parse, NULL, doc, 0, 0, 0};
    spool_options o = {.pause = -1, .console = &cpf_terminal};
    stk_error err;
    cli_parse(&argp, argc, argv, 0, &o);
    return cli_finish_numbered(spool_serve(&o, &err), &err);
}

const cli_command cmd_spool = {"spool", "Drive the printers from the print queue", run,
                               CLI_PRINTING};
