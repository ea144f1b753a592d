/* What each instruction reads and writes of the places that outlast a document. */
#include "base/error.h"
#include "sci/irec_layout.h"
#include "sci/state_flow.h"
#include "sci/table_layout.h"

enum { WORK_DIGITS = PLACE_CONDITION - PLACE_WORK, ALWAYS = 15 };

struct step {
    struct state_survey *survey;
    place_set *stale;
};

static const char *phrase_for(unsigned place)
{
    if (place >= PLACE_SAVE_AREA)
        return "data in a save area";
    if (place >= PLACE_COUNTERS)
        return "a counter";
    if (place >= PLACE_STATS)
        return "a user stat";
    if (place >= PLACE_RESIDUAL)
        return "the residual of a check";
    return place == PLACE_CONDITION ? "the condition code" : "data in the work register";
}

static void reads(const struct step *step, unsigned first, unsigned count)
{
    for (unsigned place = first; place < first + count; place++)
        if (place_in(step->stale, place))
            state_found(step->survey, phrase_for(place));
}

static void writes(const struct step *step, unsigned first, unsigned count)
{
    for (unsigned place = first; place < first + count; place++) {
        place_put(step->stale, place, false);
        place_put(&step->survey->changed, place, true);
    }
}

static void each_stat(const struct step *step, unsigned mask,
                      void (*access)(const struct step *, unsigned, unsigned))
{
    for (unsigned bit = 0; bit < 8; bit++)
        access(step, PLACE_STATS + bit, mask >> bit & 1);
}

/* The sequence number counts documents, and a few bits tell of the document before. */
static void reads_header(const struct step *step, unsigned byte, unsigned mask)
{
    if (byte == HDR_SEQUENCE && mask)
        state_found(step->survey, "track of the sequence number");
    if ((byte == HDR_FEATURE_STATUS && (mask & HDR4_CARRIED)) ||
        (byte == HDR_DOCUMENT_STATUS && (mask & HDR8_CARRIED)) ||
        (byte == HDR_RUN_STATUS && (mask & HDR7_AFTER_FILM_SPACE)))
        state_found(step->survey, "track of what befell the document before");
}

static void load_field(const struct step *step, const struct sci_instruction *is)
{
    /* LFE and LSE seek a dash through the whole field. */
    unsigned first = is->mnemonic == SCI_LF ? is->d : 0;
    unsigned end = is->mnemonic == SCI_LF ? is->d + is->l : 2 * HDR_SIZE;

    for (unsigned digit = first; is->n == 0 && digit < end && digit < 2 * HDR_SIZE; digit++)
        reads_header(step, HDR_SIZE - 1 - digit / 2, digit % 2 ? 0xF0 : 0x0F);
    writes(step, PLACE_WORK, WORK_DIGITS);
}

/* ---- Storage ---- */

static bool lies_in(uint32_t address, uint32_t first, uint32_t size)
{
    return address - first < size;
}

/* The place of a save-area byte's low digit, or 0. */
static unsigned saved_at(uint32_t address)
{
    if (lies_in(address, AUX_SAVE_AREA, SAVE_AREA_DIGITS / 2))
        return PLACE_SAVE_AREA + SAVE_AREA_DIGITS - 2 - 2 * (address - AUX_SAVE_AREA);
    if (lies_in(address, AUX_NEW_SAVE_AREA, NEW_SAVE_AREA_SIZE))
        return PLACE_NEW_SAVE_AREA + 2 * (address - AUX_NEW_SAVE_AREA);
    return 0;
}

/* Whether the byte is in one of the fields, which each document starts afresh. */
static bool is_in_a_field(const uint8_t *irec, uint32_t address)
{
    unsigned bytes = irec[IREC_FIELD8_BYTES];

    for (unsigned i = 0; i < SCI_LAST_3890_FIELD - 1; i++)
        bytes +=
            (irec[IREC_FIELDS + 2 * i + 1] & IREC_FIELD_BYTES) + irec[IREC_USER_FIELDS + 2 * i + 1];
    return lies_in(address, AUX_HEADER - bytes, bytes);
}

/* Under emulation, the header also shows near the top of a 3890's storage. */
static void reads_emulated_header(const struct step *step, uint32_t address)
{
    for (uint32_t top = EMULATED_SIZE_STEP; top < PGM_SHORT_REACH; top += EMULATED_SIZE_STEP) {
        uint32_t header = top - EMULATED_BUFFER_START + EMULATED_BUFFER_SIZE - HDR_SIZE;
        if (lies_in(address, header, HDR_SIZE))
            reads_header(step, address - header, UINT8_MAX);
    }
}

static void load_aux(const struct step *step, uint32_t address)
{
    static const struct {
        uint16_t first, end;
        const char *phrase;
    } moving[] = {
        {AUX_POCKET_COUNTERS, AUX_POCKET_COUNTERS + SCI_MODULES * AUX_MODULE_STRIDE,
         "pocket counters"},
        {AUX_ENDORSEMENT, AUX_POCKET_LIMITS, "track of the endorsement"},
        {AUX_JAM, AUX_JAM + 1, "track of jams"},
        {AUX_SBT_HIT, AUX_ENDORSE_DATE, "the place of a search's hit"},
        {AUX_JAM_HEADER, AUX_CODE_LINE_TABLE, "track of jams"},
        {AUX_SCI_ERROR, AUX_INF_NUMBER, "track of SCI errors"},
        {AUX_INF_NUMBER, AUX_INPUT_BUFFER, "track of the item number"},
    };

    for (size_t i = 0; i < COUNT_OF(moving); i++)
        if (address >= moving[i].first && address < moving[i].end)
            state_found(step->survey, moving[i].phrase);
    reads_emulated_header(step, address);
    if (saved_at(address))
        reads(step, saved_at(address), 2);
    else if (lies_in(address, AUX_HEADER, HDR_SIZE))
        reads_header(step, address - AUX_HEADER, UINT8_MAX);
    else if (lies_in(address, AUX_COUNTERS, 2 * SCI_COUNTERS))
        reads(step, PLACE_COUNTERS + (address - AUX_COUNTERS) / 2, 1);
    else if (address == AUX_USER_STATS)
        each_stat(step, UINT8_MAX, reads);
    else if (address == AUX_VERIFY_RESIDUAL)
        reads(step, PLACE_RESIDUAL, 1);
}

static void store_aux(const struct step *step, uint32_t address)
{
    if (saved_at(address))
        writes(step, saved_at(address), 2);
    else if (address != AUX_CANCEL_SORT && !is_in_a_field(step->survey->object, address))
        state_found(step->survey, "changes to the machine's settings");
}

static void load_program(const struct step *step, uint32_t address)
{
    reads_emulated_header(step, address);
    if (address >= PGM_3890_ERROR_INFO && address < PGM_3890_ENTRY)
        state_found(step->survey, "track of SCI errors");
}

static void each_byte(const struct step *step, const struct sci_instruction *is,
                      void (*access)(const struct step *, uint32_t))
{
    for (unsigned i = 0; i < is->l; i++)
        access(step, is->value - i);
}

/* Of a table that is not in the object, the key could be any size. */
static unsigned key_digits(const struct state_survey *survey, const struct sci_instruction *is)
{
    unsigned most = WORK_DIGITS - is->d;

    if (is->value + (size_t)SBTBL_LONG_HEAD > survey->size)
        return most;
    const uint8_t *table = survey->object + is->value;
    unsigned digits = 2U * table[sbtbl_head_size(table) - 1];
    return digits < most ? digits : most;
}

/* ---- Instructions ---- */

/* By the form, all that an instruction takes from the work register. */
static void read_work(const struct step *step, const struct sci_instruction *is)
{
    switch (is->mnemonic) {
    case SCI_II:
    case SCI_IA:
    case SCI_LF:
    case SCI_LFE:
    case SCI_LSE:
    case SCI_LAS:
    case SCI_LPS:
        return;
    case SCI_SAS:
        reads(step, PLACE_WORK, 2U * is->l);
        return;
    case SCI_SBT:
        reads(step, PLACE_WORK + is->d, key_digits(step->survey, is));
        return;
    case SCI_JX:
        reads(step, PLACE_WORK + is->d, 1);
        return;
    case SCI_EXC:
    case SCI_SOM:
        reads(step, PLACE_WORK + is->d, 2);
        return;
    default:
        reads(step, PLACE_WORK + is->d, is->l);
    }
}

static const char *phrase_of_instruction(enum sci_mnemonic mnemonic)
{
    static const char *const phrases[SCI_MNEMONICS] = {
        [SCI_CALLNATV] = "whatever its native routines keep",
        [SCI_FM] = "a merge feed",
        [SCI_IFD] = "changes to the machine's settings",
        [SCI_SPC] = "pocket counters",
        [SCI_SPS] = "changes to its own storage",
    };
    return phrases[mnemonic];
}

static void access_places(const struct step *step, const struct sci_instruction *is)
{
    switch (is->mnemonic) {
    case SCI_LF:
    case SCI_LFE:
    case SCI_LSE:
        load_field(step, is);
        break;
    case SCI_LSW:
        writes(step, PLACE_WORK, WORK_DIGITS);
        break;
    case SCI_IA:
        reads(step, PLACE_SAVE_AREA + is->value, is->l);
        writes(step, PLACE_WORK + is->d, is->l);
        break;
    case SCI_II:
        writes(step, PLACE_WORK + is->d, is->l);
        break;
    case SCI_CA:
        reads(step, PLACE_SAVE_AREA + is->value, is->l);
        break;
    case SCI_STA:
        writes(step, PLACE_SAVE_AREA + is->value, is->l);
        break;
    case SCI_LAS:
    case SCI_LPS:
        each_byte(step, is, is->mnemonic == SCI_LAS ? load_aux : load_program);
        writes(step, PLACE_WORK, 2U * is->l);
        break;
    case SCI_SAS:
        each_byte(step, is, store_aux);
        break;
    case SCI_ACI:
        reads(step, PLACE_COUNTERS + is->n, 1);
        writes(step, PLACE_COUNTERS + is->n, 1);
        break;
    case SCI_CCI:
        reads(step, PLACE_COUNTERS + is->n, 1);
        break;
    case SCI_LCI:
        writes(step, PLACE_COUNTERS + is->n, 1);
        break;
    case SCI_TSI:
        each_stat(step, is->value, reads);
        break;
    case SCI_OSI:
    case SCI_NSI:
        each_stat(step, is->mnemonic == SCI_OSI ? is->value : ~is->value, writes);
        each_stat(step, UINT8_MAX, reads); /* for the condition code */
        break;
    case SCI_THI:
    case SCI_CHI:
        reads_header(step, is->n, is->mnemonic == SCI_THI ? is->value : UINT8_MAX);
        break;
    case SCI_BCS:
        reads(step, PLACE_CONDITION, is->n != 0 && is->n != ALWAYS);
        break;
    default:
        break;
    }
}

static void set_condition(const struct step *step, const struct sci_instruction *is)
{
    place_put(step->stale, PLACE_CONDITION, false);
    place_put(step->stale, PLACE_GOOD_RESIDUAL,
              is->mnemonic != SCI_V && place_in(step->stale, PLACE_RESIDUAL));
}

void state_apply(struct state_survey *survey, place_set *stale, const struct sci_instruction *is)
{
    const struct step step = {survey, stale};

    state_found(survey, phrase_of_instruction(is->mnemonic));
    read_work(&step, is);
    access_places(&step, is);
    if (sci_opcodes[is->mnemonic].conditions)
        set_condition(&step, is);
}
