/* The records that stand for no document: X'40' after a jam, X'02' after a native routine fails. */
#include "sorter/machine.h"

enum {
    JAM_CAUSE = 0,
    JAM_CAUSE_QUICK_STOP = 0x80,
    JAM_MODULES = 1,
    JAM_MODULE_1 = 0x04, /* and leftwards to module 6 */
    JAM_NEAREST_MODULE = 2,
    JAM_LAST_READ = 3,
    JAM_FIRST_READ = 4,
    JAM_LAST_CAPTURED = 7,

    NATIVE_TYPE = 0,
    NATIVE_EVENT = 1,
};

const uint8_t *exception_record(struct sorter *m, const uint8_t header[HDR_SIZE])
{
    unsigned data_size = m->presort->layout.data_size;

    memset(m->exception, FILL_BYTE, data_size);
    memcpy(m->exception + data_size, header, HDR_SIZE);
    return m->exception;
}

/* The document has been read and sorted, and sticks in the module that it was bound for. The
 * operator takes it out by hand and puts it with the rejects. */
void exception_jam(struct sorter *m)
{
    unsigned module = m->blocked ? 1 : m->result.pocket >> 4;
    uint8_t *header = aux_of(m, AUX_JAM_HEADER);

    memset(header, 0, HDR_SIZE);
    header[JAM_CAUSE] = JAM_CAUSE_QUICK_STOP;
    header[JAM_MODULES] = (uint8_t)(JAM_MODULE_1 << (module - 1));
    header[JAM_NEAREST_MODULE] = (uint8_t)(module << 4);
    header[JAM_LAST_READ] = header[JAM_FIRST_READ] = m->sequence;
    memcpy(header + JAM_LAST_CAPTURED, m->features.last_captured, sizeof m->features.last_captured);
    header[HDR_TYPE] = HDRB_EXCEPTION;
    *aux_of(m, AUX_JAM) = 1;

    m->result.pocket = SCI_REJECT_POCKET;
    m->result.reasons |= SORTER_REASON_JAM;
    m->result.exception = exception_record(m, header);
    sorter_request_stop(m, SORTER_STOP_JAM);
}

void exception_native(struct sorter *m, uint8_t type)
{
    uint8_t *header = m->native_header;

    memset(header, 0, HDR_SIZE);
    header[NATIVE_TYPE] = type;
    header[NATIVE_EVENT] = (uint8_t)(0x80U >> cycle_event(m));
    header[HDR_SEQUENCE] = m->sequence;
    header[HDR_TYPE] = HDRB_NATIVE_EXCEPTION;
    m->cycle.requests |= REQUEST_NATIVE_RECORD;
    m->result.reasons |= SORTER_REASON_NATIVE_EXCEPTION;
    sorter_request_stop(m, SORTER_STOP_NATIVE_EXCEPTION);
}
