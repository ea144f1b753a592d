/* Making a machine, and the operator's side of it: switches, messages, stops and commands. */
#include <stdio.h>

#include "sorter/machine.h"

enum { SEGMENT_BITS = 16, OPERATOR_DATA_SIZE = 50 };

static void describe_hardware(struct sorter *m)
{
    static const uint8_t types[] = {
        [SORTER_3890] = 1, [SORTER_3892] = 2, [SORTER_3891] = 3, [SORTER_UT] = 2};
    const struct machine_profile *machine = &m->machine;
    uint8_t *features = aux_of(m, AUX_FEATURES);

    *aux_of(m, AUX_MACHINE_TYPE) = types[machine->model];
    *aux_of(m, AUX_MODEL_STATS) = (uint8_t)(machine->stackers << 4);
    set_bits(features, AUX_FEATURES_INF, machine->installed & HAS_INF);
    set_bits(features, AUX_FEATURES_ENDORSER, machine->installed & HAS_ENDORSER);
    set_bits(features, AUX_FEATURES_MICROFILM, machine->installed & HAS_MICROFILM);
    memcpy(aux_of(m, AUX_POCKET_NAMES), machine->pocket_names, sizeof machine->pocket_names);
    memset(aux_of(m, AUX_ENDORSE_DATE), ' ', SORTER_DATE_SIZE);
    memset(m->features.last_endorsement, ' ', ENDORSEMENT_SIZE);
}

int sorter_new(struct sorter **out, const struct sorter_options *options, stk_error *err)
{
    static const uint8_t no_fields[IREC_SIZE];
    struct sorter *m = MEM_NEW(struct sorter);

    *out = NULL;
    if (machine_profile_read(&m->machine, &options->files, options->machine_profile, err) < 0) {
        free(m);
        return err->status;
    }
    m->presort = MEM_NEW(struct presort);
    sorter_layout_decode(&m->presort->layout, no_fields);
    m->presort->table = aba_symbol_table;
    presort_prepare(m->presort);

    m->engine = sci_engine_new(m->machine.storage_segments << SEGMENT_BITS);
    m->engine->budget = m->machine.late_after;
    m->files = options->files;
    m->match_source = options->match;
    m->natives = options->natives;
    m->run_profile_name = options->run_profile ? mem_strdup(options->run_profile) : NULL;
    m->event = SPS_EVENTS;
    m->result.features = &m->applied;
    describe_hardware(m);
    sorter_set_online(m, options->online);
    events_connect(m);
    *out = m;
    return 0;
}

void sorter_free(struct sorter *m)
{
    if (!m)
        return;
    if (m->natives)
        m->natives->unload(m->natives->context);
    run_profile_clear(&m->profile);
    sci_engine_free(m->engine);
    free(m->run_profile_name);
    free(m->reader);
    free(m->presort);
    free(m);
}

struct profile_reader sorter_profile_reader(struct sorter *m, struct init_error *error)
{
    return (struct profile_reader){&m->profile, &m->machine,  &m->files,
                                   m->natives,  m->load_path, error};
}

uint8_t sorter_sense(const struct sorter *m)
{
    return (uint8_t)m->sense;
}

bool sorter_is_initialized(const struct sorter *m)
{
    return m->initialized;
}

const struct sorter_layout *sorter_layout(const struct sorter *m)
{
    return &m->presort->layout;
}

const uint8_t *sorter_irec(const struct sorter *m)
{
    return m->irec;
}

struct sci_engine *sorter_engine(struct sorter *m)
{
    return m->engine;
}

enum sorter_model sorter_model(const struct sorter *m)
{
    return m->machine.model;
}

unsigned sorter_stackers(const struct sorter *m)
{
    return m->machine.stackers;
}

const char *sorter_sort_name(const struct sorter *m)
{
    return m->profile.sort_name;
}

bool sorter_has_libraries(const struct sorter *m)
{
    return m->profile.modules.has_natives;
}

uint8_t sorter_image_filters(const struct sorter *m)
{
    return m->profile.filters;
}

void sorter_set_switches(struct sorter *m, uint8_t switches)
{
    m->engine->switches = switches;
}

void sorter_set_online(struct sorter *m, bool online)
{
    m->online = online;
    set_bits(aux_of(m, AUX_RUN_STATE), AUX_RUN_STATE_ONLINE, online);
}

void sorter_single_pick(struct sorter *m)
{
    m->single_pick = true;
}

void sorter_request_pause(struct sorter *m)
{
    m->cycle.requests |= REQUEST_PAUSE;
}

void sorter_set_message(struct sorter *m, uint8_t number)
{
    m->message = m->applied.message = number;
    if (number)
        m->result.did |= SORTER_DID_SET_MESSAGE;
}

struct sorter_message sorter_message(const struct sorter *m, uint8_t number)
{
    struct sorter_message message = m->profile.messages[number];
    char bits[] = "0000 0000";

    if (message.severity)
        return message;
    for (unsigned bit = 0; bit < 8; bit++)
        bits[bit + bit / 4] = number & 0x80U >> bit ? '1' : '0';
    message.severity = 'W';
    snprintf(message.text, sizeof message.text, "Hex = %02X  Binary = %s  (no text was supplied)",
             number, bits);
    return message;
}

void sorter_notify(struct sorter *m, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    vsnprintf(m->notice, sizeof m->notice, format, args);
    va_end(args);
}

void sorter_request_stop(struct sorter *m, unsigned cause)
{
    m->stop_causes |= cause;
    m->result.did |= SORTER_DID_STOP;
}

void sorter_disengage(struct sorter *m, bool attention)
{
    sorter_request_stop(m, attention ? SORTER_STOP_ATTENTION : SORTER_STOP_DISENGAGE);
}

/* IFD sends bytes 1-20 to the features, whichever bytes initialization itself used. */
static void initialize_feature_data(struct sorter *m)
{
    stk_error err;
    struct init_error error = {.err = &err};
    uint8_t irec[IREC_SIZE];

    memcpy(irec, m->irec, IREC_SIZE);
    memcpy(irec, m->engine->program, IREC_CONTROL);
    irec[IREC_INIT] &= IREC_INIT_INF | IREC_INIT_ENDORSER | IREC_INIT_MICROFILM;
    irec[IREC_XP_ENDORSER] = 0;
    memset(irec + IREC_ENDORSE_DATE, 0, IREC_TEXT_SIZE);
    m->features_due = false;
    if (features_initialize(m, irec, &error) < 0)
        sorter_notify(m, "IFD: %s", err.message);
}

static void take_screen_text(struct sorter *m, char *text, size_t size, unsigned address)
{
    text_unpad(text, aux_of(m, address), size - 1);
    memset(aux_of(m, address), ' ', size - 1);
}

const struct sorter_screen *sorter_stop(struct sorter *m)
{
    struct sorter_screen *screen = &m->screen;
    const struct sorter_result last = m->result;

    if (m->features_due)
        initialize_feature_data(m);
    if (m->initialized)
        events_run(m, SPS_MOTORS_STOPPED);
    screen->causes = m->stop_causes;
    screen->message = m->message;
    take_screen_text(m, screen->additional_message, sizeof screen->additional_message,
                     AUX_SORT_MESSAGE);
    take_screen_text(m, screen->command, sizeof screen->command, AUX_COMMAND_LINE);
    snprintf(screen->notice, sizeof screen->notice, "%s", m->notice);
    m->stop_causes = 0;
    m->message = 0;
    m->notice[0] = '\0';
    m->result = last;
    return screen;
}

int sorter_operator_event(struct sorter *m, const char *data, stk_error *err)
{
    if (!m->initialized)
        return error_set(err, STK_EUSAGE, "the sorter is not initialized");
    if (strlen(data) > OPERATOR_DATA_SIZE)
        return error_set(err, STK_EINPUT,
                         "found %zu characters for the sort program, expected %d at most",
                         strlen(data), OPERATOR_DATA_SIZE);
    text_pad(aux_of(m, AUX_OPERATOR_DATA), OPERATOR_DATA_SIZE, data, strlen(data));
    return events_run(m, SPS_OPERATOR) ? 0 : error_set(err, STK_EINPUT, "%s", m->notice);
}
