/* A BSC session on a TCP connection, dialled or answered. The line has an event loop of its own,
 * which its owner steps between looks at the keyboard. */
#ifndef NET_BSC_LINE_H
#define NET_BSC_LINE_H

#include "base/error.h"
#include "net/bsc/bsc_session.h"

typedef struct bsc_line bsc_line;

/* Seconds as they are typed, for bsc_options.timeout_ms. Returns null, or why they were refused. */
const char *bsc_timeout_parse(unsigned *ms, const char *text);

/* `address` is ADDR:PORT. A dialled line makes one call. A listening line answers one call at a
 * time until the session is finished; beyond loopback the session must be guarded.
 * The session must outlive the line. */
int bsc_line_dial(bsc_line **out, bsc_session *session, const char *address, stk_error *err);
int bsc_line_listen(bsc_line **out, bsc_session *session, const char *address, stk_error *err);

/* The address that a listening line is bound to, with the real port if 0 was asked for. */
const char *bsc_line_address(const bsc_line *line);

/* Waits up to `wait_ms` for something to happen and handles it. False once the line has no more
 * to do; bsc_session_status tells how it went. */
bool bsc_line_step(bsc_line *line, unsigned wait_ms);

/* Why the latest connection could not be made, or was lost; or null. */
const char *bsc_line_fault(const bsc_line *line);

void bsc_line_close(bsc_line *line);

#endif
