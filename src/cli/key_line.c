/* Joins station/comm.h, which has the records, to net/bsc/bsc_session.h, which has the protocol. */
#include "cli/key_line.h"

#include "base/ebcdic.h"
#include "station/comm.h"

enum { HANG_UP_STEPS = 20, HANG_UP_STEP_MS = 50 };

_Static_assert((int)STATION_LINE_OK == (int)BSC_OK && (int)STATION_LINE_NO_MORE == (int)BSC_NO_MORE,
               "the station's results go to the session as they are");

static int next_record(void *context, bsc_record *record)
{
    key_line *line = context;
    station_block block = {0};
    int result = station_send_next(line->station, &block);
    *record = (bsc_record){.data = block.data,
                           .length = block.length,
                           .ends_set = block.ends_set,
                           .more_sets = block.more_sets};
    if (line->card_due) {
        record->heading = line->heading.data;
        record->heading_length = line->heading.len;
    }
    line->card_due = false;
    return result;
}

static void rewind_sending(void *context)
{
    key_line *line = context;
    line->card_due = line->card != NULL;
    station_send_rewind(line->station);
}

static int take_record(void *context, const bsc_record *record)
{
    return station_receive_record(((key_line *)context)->station, record->data, record->length);
}

static int end_set(void *context)
{
    return station_receive_end_set(((key_line *)context)->station);
}

static void rewind_receiving(void *context)
{
    station_receive_rewind(((key_line *)context)->station);
}

static int open_line(key_line *line, const station_line_request *request, stk_error *err)
{
    const codepage *page = ebcdic_037();
    bsc_options options = {
        .mode = (bsc_mode)request->mode,
        .source = {line, next_record, rewind_sending},
        .sink = {.context = line,
                 .record = take_record,
                 .end_set = end_set,
                 .rewind = rewind_receiving},
        .remote_id.length = request->remote_id_length,
        .checked = line->checked,
        .secondary = line->listen != NULL,
        .timeout_ms = line->timeout_ms,
    };
    if (!line->listen && !line->dial)
        return error_set(err, STK_EINPUT, "there is no line; start with --listen or --connect");
    memcpy(options.remote_id.bytes, request->remote_id, request->remote_id_length);
    if (line->id) {
        options.id.bytes[0] = BSC_TERMINAL_TYPE;
        options.id.length = 1 + strlen(line->id);
        ebcdic_translate(options.id.bytes + 1, line->id, strlen(line->id), page->from_latin1);
    }
    if (line->card)
        ebcdic_from_utf8(&line->heading, page, line->card, strlen(line->card));
    line->session = bsc_session_new(&options);
    return line->listen ? bsc_line_listen(&line->line, line->session, line->listen, err)
                        : bsc_line_dial(&line->line, line->session, line->dial, err);
}

static void release(key_line *line)
{
    if (line->line)
        bsc_line_close(line->line);
    if (line->session)
        bsc_session_free(line->session);
    line->line = NULL;
    line->session = NULL;
    buf_free(&line->heading);
}

/* The far end gets its status message if it gives us our turn within a second. */
void key_line_close(key_line *line)
{
    if (line->line) {
        bsc_session_reset(line->session);
        for (int i = 0; i < HANG_UP_STEPS && bsc_session_status(line->session)->in_call; i++)
            bsc_line_step(line->line, HANG_UP_STEP_MS);
        station_hang_up(line->station);
    }
    release(line);
    line->attempted = false;
}

static bool run(key_line *line, unsigned wait_ms)
{
    bool more = bsc_line_step(line->line, wait_ms);
    const bsc_status *status = bsc_session_status(line->session);
    line->incomplete = !status->complete;
    if (!status->in_call)
        station_hang_up(line->station);
    station_line_status(line->station, status->mode[1] ? status->mode[1] : ' ', status->error,
                        bsc_code_text(status->error));
    if (!more)
        release(line);
    return more;
}

bool key_line_step(key_line *line, station *st, unsigned wait_ms)
{
    station_line_request request;
    if (!station_wants_line(st, &request)) {
        key_line_close(line);
        return false;
    }
    if (line->attempted)
        return line->line && run(line, wait_ms);
    line->attempted = line->incomplete = true;
    line->station = st;
    if (open_line(line, &request, &line->failure) >= 0)
        return true;
    station_line_status(st, ' ', BSC_LINE_LOST, line->failure.message);
    release(line);
    return false;
}

const char *key_line_listening(const key_line *line)
{
    return line->line && line->listen ? bsc_line_address(line->line) : NULL;
}
