/* Prints a file of what a host sent. Its first bytes tell its form: a record length begins with a
 * zero, and a telnet session with IAC. */
#include "net/printer/printer.h"

#include "base/bytes.h"
#include "formats/print_codes.h"

enum { LENGTH_SIZE = 4, CHUNK = 1 << 16, TELNET_IAC = 0xFF, MOST_WARNINGS = 20 };

typedef struct {
    printer_tray *tray;
    source *in;
    printer_record_kind kind;
    const warner *warner;
    uint64_t records, warnings;
} reader;

/* SCS goes on printing after a check. A 3270 write that fails has lost its text. */
static int print_next(reader *r, size_t skip, size_t len, stk_error *err)
{
    int64_t byte = (int64_t)r->in->offset;
    const uint8_t *record = r->in->data + skip;
    int outcome = printer_tray_record(r->tray, r->kind, record, len, err);
    source_skip(r->in, skip + len);
    if (outcome <= CONTROLLER_DONE)
        return outcome;
    const char *why = controller_outcome_text((controller_outcome)outcome);
    if (outcome == CONTROLLER_COMMAND_REJECT)
        return error_at_record(err, r->in->name, r->records, byte,
                               "found X'%02X', expected a 3270 write such as X'F5'; is this --scs?",
                               record[0]);
    if (r->kind == PRINTER_3270)
        return error_at_record(err, r->in->name, r->records, byte, "%s", why);
    if (r->warnings++ < MOST_WARNINGS)
        warn_at_record(r->warner, r->in->name, r->records, byte, "%s", why);
    return 0;
}

static int fill_record(reader *r, size_t *len, stk_error *err)
{
    source *in = r->in;
    int64_t byte = (int64_t)in->offset;
    if (in->len < LENGTH_SIZE)
        return error_at_record(err, in->name, r->records, byte,
                               "found the end of the file, expected a four-byte length");
    *len = load_be32(in->data);
    if (*len > PRINTER_RECORD_MAX)
        return error_at_record(err, in->name, r->records, byte,
                               "found a length of %zu, expected at most %d", *len,
                               PRINTER_RECORD_MAX);
    TRY(source_fill(in, LENGTH_SIZE + *len, err));
    if (in->len < LENGTH_SIZE + *len)
        return error_at_record(err, in->name, r->records, byte,
                               "found the end of the file after %zu bytes, expected %zu",
                               in->len - LENGTH_SIZE, *len);
    return 0;
}

static bool looks_like_3270(const uint8_t *record, size_t len)
{
    return len >= 2 && (record[0] == DSC_ERASE_WRITE || record[0] == DSC_WRITE) &&
           record[len - 1] == DSC_EM;
}

static int print_records(reader *r, stk_error *err)
{
    for (;;) {
        size_t len = 0;
        TRY(source_fill(r->in, LENGTH_SIZE, err));
        if (r->in->len == 0)
            return 0;
        r->records++;
        TRY(fill_record(r, &len, err));
        if (r->kind == PRINTER_SCS && r->records == 1 &&
            looks_like_3270(r->in->data + LENGTH_SIZE, len))
            warn_at_record(r->warner, r->in->name, 1, 0, "this looks like a 3270 write; try --dsc");
        TRY(print_next(r, LENGTH_SIZE, len, err));
        if (len == 0)
            TRY(printer_tray_end_job(r->tray, err));
    }
}

static bool is_ascii_text(const uint8_t *data, size_t len)
{
    for (size_t i = 0; i < len; i++)
        if (data[i] > '~' || (data[i] < ' ' && !memchr("\t\n\f\r", data[i], 4)))
            return false;
    return memchr(data, '\n', len) && !memchr(data, SCS_TRN, 1);
}

static int print_stream(reader *r, stk_error *err)
{
    if (is_ascii_text(r->in->data, size_min(r->in->len, CHUNK)))
        return error_in_file(err, r->in->name,
                             "found ASCII text, expected a host's data stream in EBCDIC; "
                             "stacker print formats text");
    if (r->kind == PRINTER_3270)
        TRY(source_fill_all(r->in, PRINTER_RECORD_MAX, err));
    while (r->in->len > 0) {
        TRY(print_next(r, 0, r->in->len, err));
        TRY(source_fill(r->in, CHUNK, err));
    }
    return 0;
}

static int print_session(reader *r, stk_error *err)
{
    printer_session *session = printer_session_new(&(printer_request){0}, r->tray, r->warner);
    int status = 0;
    while (status >= 0 && r->in->len > 0) {
        status = printer_session_receive(session, r->in->data, r->in->len, err);
        session->answers.len = 0;
        source_skip(r->in, r->in->len);
        if (status >= 0)
            status = source_fill(r->in, CHUNK, err);
    }
    size_t lost = tn3270e_unfinished(session->framer);
    if (status >= 0 && lost)
        warn_at_record(r->warner, r->in->name, session->records + 1, (int64_t)r->in->offset,
                       "the recording ends %zu bytes into this record, which is not printed", lost);
    printer_session_free(session);
    return status < 0 ? error_locate(err, r->in->name, 0) : 0;
}

int printer_print_file(printer_tray *tray, source *in, printer_record_kind kind,
                       const warner *warnings, stk_error *err)
{
    reader r = {.tray = tray, .in = in, .kind = kind, .warner = warnings};
    TRY(source_fill(in, CHUNK, err));
    if (in->len >= LENGTH_SIZE && load_be32(in->data) <= PRINTER_RECORD_MAX)
        return print_records(&r, err);
    if (in->len >= 2 && in->data[0] == TELNET_IAC && in->data[1] >= TN_WILL)
        return print_session(&r, err);
    return in->len ? print_stream(&r, err) : 0;
}
