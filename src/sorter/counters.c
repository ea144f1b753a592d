/* Pocket counters, their limits, and the merge feed that puts a separator into a full pocket.
 *
 * There is no transport with documents in flight, so a merge document is the very next to be fed.
 */
#include "base/bytes.h"
#include "sorter/machine.h"

enum { MERGE_HOPPER_SIZE = 1000 };

static uint8_t *limit_of(const struct sorter *m, unsigned pocket)
{
    return aux_of(m, AUX_POCKET_LIMITS + 2 * sci_pocket_index(pocket));
}

static void set_limits(struct sorter *m, const uint8_t *irec)
{
    m->irec_limits = load_be32(irec + IREC_REHANDLE_LIMIT);
    for (unsigned index = 0; index < SCI_POCKETS; index++) {
        bool kill = irec_pocket_bits(m->irec, index) & IREC_POCKET_KILL;
        uint16_t limit = load_be16(irec + (kill ? IREC_KILL_LIMIT : IREC_REHANDLE_LIMIT));
        store_le16(limit_of(m, sci_pocket_code(index)), m->profile.has_pocket_limits
                                                            ? m->profile.pocket_limits[index]
                                                            : limit & IREC_LIMIT_COUNT);
    }
}

void counters_initialize(struct sorter *m)
{
    bool reset = m->irec[IREC_INIT] & IREC_INIT_POCKET_COUNTERS;

    set_limits(m, m->irec);
    for (unsigned index = 0; index < SCI_POCKETS; index++) {
        uint8_t *counter = pocket_counter(m, sci_pocket_code(index));
        unsigned value =
            reset ? 0 : load_be16(counter) & (POCKET_COUNTER_FILLED | POCKET_COUNTER_COUNT);

        if (m->profile.has_pocket_limits ? m->profile.pocket_limits[index] != 0
                                         : irec_pocket_bits(m->irec, index) & IREC_POCKET_COUNTED)
            value |= POCKET_COUNTER_ACTIVE;
        if (irec_pocket_bits(m->irec, index) & IREC_POCKET_KILL)
            value |= POCKET_COUNTER_KILL;
        store_be16(counter, (uint16_t)value);
    }
}

/* The limits and the merge-on-count bit are read from program storage, where a program may change
 * them without a new initialization. */
void counters_count(struct sorter *m, uint8_t pocket)
{
    const uint8_t *irec = m->engine->program;
    uint8_t *counter = pocket_counter(m, pocket);
    unsigned status = load_be16(counter) & ~POCKET_COUNTER_COUNT;
    unsigned count = (load_be16(counter) + 1U) & POCKET_COUNTER_COUNT;

    if (load_be32(irec + IREC_REHANDLE_LIMIT) != m->irec_limits && !m->profile.has_pocket_limits)
        set_limits(m, irec);

    unsigned limit = load_le16(limit_of(m, pocket));
    if (limit > 0 && count >= limit && !(status & POCKET_COUNTER_FILLED)) {
        status |= POCKET_COUNTER_FILLED;
        if (irec[IREC_CONTROL] & IREC_CONTROL_MERGE_ON_COUNT)
            merge_request(m);
    }
    store_be16(counter, (uint16_t)(status | count));
}

void counters_separate(struct sorter *m, uint8_t pocket)
{
    uint8_t *counter = pocket_counter(m, pocket);

    m->merge.requested = false;
    if (load_be16(counter) & POCKET_COUNTER_FILLED)
        store_be16(counter, load_be16(counter) & (POCKET_COUNTER_ACTIVE | POCKET_COUNTER_KILL));
}

/* A program that answers every merge document with another would empty the hopper. */
void merge_request(struct sorter *m)
{
    struct merge_feed *merge = &m->merge;

    if (merge->logical) {
        merge->requested = true;
    } else if (!(m->machine.installed & HAS_MERGE_FEED)) {
        sorter_notify(m, "6033: a merge document was asked for, and there is no merge feeder");
        sorter_request_stop(m, SORTER_STOP_MERGE_HOPPER_EMPTY);
    } else if (m->cycle.from_merge_hopper && merge->in_a_row >= MERGE_HOPPER_SIZE) {
        merge->runaway = true;
        sorter_notify(m, "6001: %d merge documents in a row have emptied the merge hopper",
                      MERGE_HOPPER_SIZE);
        sorter_request_stop(m, SORTER_STOP_MERGE_HOPPER_EMPTY);
    } else if (!m->cycle.from_merge_hopper || !merge->runaway) {
        merge->due++;
    }
}

unsigned sorter_request_merge(struct sorter *m)
{
    if (m->cycle.requests & SCI_REQUEST_MERGE)
        return 1;
    m->cycle.requests |= SCI_REQUEST_MERGE;
    merge_request(m);
    return 0;
}

bool sorter_merge_due(const struct sorter *m)
{
    return m->merge.due > 0;
}

void sorter_begin_logical_merge(struct sorter *m)
{
    m->merge.logical = true;
}

bool sorter_merge_requested(const struct sorter *m)
{
    return m->merge.requested;
}
