/* The checks that run initialization makes on the IREC. */
#include "base/ebcdic.h"
#include "sorter/machine.h"

enum { EMULATED_RECORD_SIZE = 48 };

bool irec_text(char text[IREC_TEXT_SIZE + 1], const uint8_t *irec, unsigned offset)
{
    uint8_t bytes[IREC_TEXT_SIZE];

    memcpy(bytes, irec + offset, sizeof bytes);
    if (irec[IREC_TEXT_FORMAT] != IREC_TEXT_FORMAT_ASCII)
        ebcdic_translate(bytes, bytes, sizeof bytes, ebcdic_037()->to_latin1);
    text_unpad(text, bytes, sizeof bytes);
    for (size_t i = 0; i < sizeof bytes; i++)
        if (bytes[i] != 0 && (bytes[i] < ' ' || bytes[i] > '~'))
            return false;
    return irec[IREC_TEXT_FORMAT] <= IREC_TEXT_FORMAT_ASCII || !text[0];
}

static int check_matching(const struct sorter *m, struct init_error *error)
{
    bool matching = m->irec[IREC_CONTROL] & IREC_CONTROL_MATCH;
    bool primed = m->irec[IREC_INIT] & IREC_INIT_MATCH_BUFFERS;

    if (primed && !matching)
        return init_fail(
            error, INIT_MATCH_BUFFERS_UNWANTED,
            "IREC byte 0 bit 6 primes the match buffers, but byte 21 bit 2 does not ask "
            "for matching");
    if (matching && !primed)
        return init_fail(
            error, INIT_MATCH_BUFFERS_MISSING,
            "IREC byte 21 bit 2 asks for matching, but byte 0 bit 6 does not prime the "
            "match buffers");
    if (!matching && (m->irec[IREC_CONTROL] & IREC_CONTROL_DEBUG))
        return init_fail(error, INIT_DEBUG_WITHOUT_MATCHING,
                         "debug mode needs code line data matching (IREC byte 21 bit 2)");
    return 0;
}

static int check_fields(const struct sorter *m, const struct sorter_layout *layout,
                        struct init_error *error)
{
    for (unsigned number = 1; number <= SORTER_LAST_FIELD; number++) {
        const struct sorter_field *field = &layout->fields[number];
        unsigned digits = field->digits;

        if (number == SORTER_LINE_FIELDS + 1 &&
            (m->irec[IREC_CONTROL] & IREC_CONTROL_EXTENDED_MATCH))
            digits = m->irec[IREC_FIELD8] & IREC_FIELD_DIGITS;
        if (field->matched && !(m->irec[IREC_CONTROL] & IREC_CONTROL_MATCH))
            return init_fail(error, INIT_FIELD_MATCH_WITHOUT_MATCHING,
                             "field %u is to be matched, but IREC byte 21 bit 2 does not ask for "
                             "matching",
                             number);
        if (digits > 2U * field->bytes)
            return init_fail(error, INIT_FIELD_DIGITS, "field %u has %u digits, but only %u bytes",
                             number, digits, field->bytes);
    }
    if (layout->record_size > SORTER_MAX_RECORD)
        return init_fail(error, INIT_RECORD_TOO_LONG,
                         "the fields and the header take %u bytes, expected %d at most",
                         layout->record_size, SORTER_MAX_RECORD);
    return 0;
}

/* The features that are simply on or off at each initialization. */
static int check_readers_and_printers(const struct sorter *m, struct init_error *error)
{
    static const struct {
        uint8_t byte, bit;
        unsigned feature;
        enum init_code code;
        const char *name;
    } requests[] = {
        {IREC_FEATURES, IREC_FEATURES_OCR3, HAS_OCR3, INIT_OCR3_NOT_INSTALLED, "OCR3 reader"},
        {IREC_FEATURES, IREC_FEATURES_OCR1, 0, INIT_OCR1_NOT_INSTALLED, "OCR1 reader"},
        {IREC_FEATURES, IREC_FEATURES_OCR2, 0, INIT_OCR2_NOT_INSTALLED, "OCR2 reader"},
        {IREC_FEATURES, IREC_FEATURES_MICR1, HAS_MICR1, INIT_MICR_NOT_INSTALLED, "MICR1 reader"},
        {IREC_FEATURES, IREC_FEATURES_MICR2, HAS_MICR2, INIT_MICR_NOT_INSTALLED, "MICR2 reader"},
        {IREC_FEATURES, IREC_FEATURES_BACK_ENDORSER, HAS_ENDORSER, INIT_ENDORSER, "back endorser"},
        {IREC_FEATURES, IREC_FEATURES_FRONT_ENDORSER, HAS_FRONT_ENDORSER,
         INIT_FRONT_ENDORSER_NOT_INSTALLED, "front endorser"},
        {IREC_FEATURES, IREC_FEATURES_ROLL_ON, HAS_ROLL_ON, INIT_ROLL_ON_NOT_INSTALLED,
         "roll-on endorser"},
        {IREC_ENCODER, IREC_ENCODER_ON, HAS_ENCODER, INIT_ENCODER_NOT_INSTALLED, "power encoder"},
    };

    for (size_t i = 0; i < COUNT_OF(requests); i++)
        if ((m->irec[requests[i].byte] & requests[i].bit) &&
            !(m->machine.installed & requests[i].feature))
            return init_fail(error, requests[i].code,
                             "IREC byte %u asks for the %s, which this %s does not have",
                             requests[i].byte, requests[i].name, model_name(m->machine.model));
    return 0;
}

int irec_check(const struct sorter *m, const struct sorter_layout *layout, struct init_error *error)
{
    TRY(check_matching(m, error));
    TRY(check_fields(m, layout, error));
    if ((m->irec[IREC_CONTROL] & IREC_CONTROL_MATCH) && !m->match_source.next)
        return init_fail(
            error, INIT_MATCHING_OFFLINE,
            "code line data matching needs a host, or an earlier run's records (--match)");
    return check_readers_and_printers(m, error);
}

static int check_pockets(const struct sorter *m, struct init_error *error)
{
    unsigned first_absent = m->machine.stackers * SCI_POCKETS_PER_MODULE;

    for (unsigned pocket = first_absent; pocket < SCI_POCKETS; pocket++)
        if (irec_pocket_bits(m->irec, pocket))
            return init_fail(error, INIT_POCKET_NOT_INSTALLED,
                             "the IREC defines pocket %u/%u, but the last stacker module is %u",
                             pocket / SCI_POCKETS_PER_MODULE + 1,
                             pocket % SCI_POCKETS_PER_MODULE + 1, m->machine.stackers);
    return 0;
}

static int check_program_header(const struct sci_engine *engine, struct init_error *error)
{
    if (engine->loaded_size <= PGM_CODE)
        return init_fail(error, INIT_PROGRAM_HEADER, "there is no SCI program after the IREC");
    if (sci_entry(engine->program) < PGM_CODE || sci_error_entry(engine->program) < PGM_CODE)
        return init_fail(error, INIT_PROGRAM_HEADER,
                         "the program starts at X'%04X' and its error routine at X'%04X', expected "
                         "X'00A0' or more for both",
                         sci_entry(engine->program), sci_error_entry(engine->program));
    return 0;
}

static int check_ocr3(const struct sorter *m, struct init_error *error)
{
    const struct run_profile *profile = &m->profile;
    bool on = m->irec[IREC_FEATURES] & IREC_FEATURES_OCR3;

    if (profile->emulates_ocr && !on)
        return init_fail(error, INIT_EMULATION_WITHOUT_OCR3,
                         "the emulation of an OCR model needs OCR3 (IREC byte 78 bit 2)");
    if (on && !profile->fonts)
        return init_fail(error, profile->has_translation ? INIT_OCR3_DATA : INIT_OTT_SPECIFICATION,
                         "OCR3 needs a Run Profile with OCR3FONT and TRANSTBL");
    return 0;
}

int irec_check_with_profile(const struct sorter *m, struct init_error *error)
{
    const struct run_profile *profile = &m->profile;
    unsigned record_size = m->presort->layout.record_size;

    if (profile->emulated_size && record_size > EMULATED_RECORD_SIZE)
        return init_fail(error, INIT_RECORD_TOO_LONG,
                         "the fields and the header take %u bytes, and 3890 emulation allows %d",
                         record_size, EMULATED_RECORD_SIZE);
    if (!profile->has_pocket_limits)
        TRY(check_pockets(m, error));
    if (modules_include(&profile->modules, MODULE_SCID))
        TRY(check_program_header(m->engine, error));
    return check_ocr3(m, error);
}
