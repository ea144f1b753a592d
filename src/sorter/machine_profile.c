/* The Machine Profile: which machine this is, and the defaults of every run on it.
 *
 * On the PS/2 it was kept behind the customization screens. Here it is a keyword file like the
 * Run Profile, with a format number.
 */
#include <stddef.h>
#include <stdio.h>
#include <strings.h>

#include "sci/engine.h"
#include "sorter/profile.h"

enum { FORMAT = 1, SEGMENT_SIZE = 1 << 16, FILM_SPACE_COUNT = 40960, NATIVE_TIME = 1000 };

enum {
    HAS_BASICS = HAS_INF | HAS_ENDORSER | HAS_MICROFILM | HAS_MICR1 | HAS_MERGE_FEED,
    HAS_INK_JETS = HAS_FRONT_ENDORSER | HAS_ROLL_ON,
};

static const struct {
    const char *name;
    unsigned features;
} models[] = {
    [SORTER_3890] = {"3890/XP", HAS_BASICS | HAS_IMAGE | HAS_OCR3},
    [SORTER_3891] = {"3891/XP", HAS_BASICS | HAS_INK_JETS | HAS_IMAGE},
    [SORTER_3892] = {"3892/XP", HAS_BASICS | HAS_INK_JETS | HAS_IMAGE | HAS_MICR2 | HAS_ENCODER},
    [SORTER_UT] = {"UT/XP", HAS_BASICS | HAS_INK_JETS | HAS_MICR2 | HAS_ENCODER},
};

/* In the order of the HAS_ bits. */
static const char *const feature_names[] = {
    "INF",   "ENDORSER",      "MICROFILM", "IMAGE",   "OCR3",      "MICR1",
    "MICR2", "FRONTENDORSER", "ROLLON",    "ENCODER", "MERGEFEED",
};

#define MEMBER(name) offsetof(struct machine_profile, name)

static const struct {
    const char *keyword;
    size_t member;
    uint32_t most;
} numbers[] = {
    {"STACKERS", MEMBER(stackers), SCI_MODULES},
    {"PGMSTORE", MEMBER(storage_segments), 4096},
    {"LATE", MEMBER(late_after), 1000000000},
    {"NATIVETIME", MEMBER(native_time), 1000000},
    {"FILMSPACE", MEMBER(film_space_count), 1000000000},
};

static const struct {
    const char *keyword;
    size_t member;
} names[] = {
    {"RUNPROFILE", MEMBER(run_profile)},   {"RUNPROFILEPATH", MEMBER(run_profile_path)},
    {"SORTMSGtbl", MEMBER(message_table)}, {"SORTMSGPATH", MEMBER(message_table_path)},
    {"SYMSEQtbl", MEMBER(symbol_table)},   {"SYMSEQPATH", MEMBER(symbol_table_path)},
    {"USERDLL", MEMBER(library)},
};

const char *model_name(enum sorter_model model)
{
    return models[model].name;
}

static const char *parameter_or_nothing(struct keyword_file *file)
{
    const char *word = keyword_parameter(file);
    return word ? word : "";
}

static int read_number(struct keyword_file *file, uint32_t *value, uint32_t most)
{
    const char *word = parameter_or_nothing(file);

    if (!keyword_number(value, word) || *value < 1 || *value > most)
        return keyword_fail(file, INIT_OK, "found \"%s\", expected a number from 1 to %u", word,
                            most);
    return 0;
}

static int read_name(struct keyword_file *file, char *name, size_t size)
{
    const char *word = parameter_or_nothing(file);

    if (strlen(word) >= size)
        return keyword_fail(file, INIT_OK, "this name is longer than %zu characters", size - 1);
    snprintf(name, size, "%s", keyword_is(word, "*NONE") ? "" : word);
    return 0;
}

static int read_format(struct keyword_file *file)
{
    uint32_t format = 0;

    TRY(read_number(file, &format, UINT32_MAX));
    if (format > FORMAT)
        return keyword_fail(
            file, INIT_OK, "this Machine Profile has format %u, and needs a newer Stacker", format);
    return 0;
}

static int read_model(struct keyword_file *file, struct machine_profile *machine)
{
    const char *word = parameter_or_nothing(file);
    size_t length = strlen(word);

    for (size_t model = 0; model < COUNT_OF(models); model++) {
        const char *name = models[model].name;
        if (strncasecmp(word, name, length) == 0 && (!name[length] || name[length] == '/')) {
            machine->model = (enum sorter_model)model;
            return 0;
        }
    }
    return keyword_fail(file, INIT_OK, "found \"%s\", expected 3890/XP, 3891/XP, 3892/XP or UT/XP",
                        word);
}

static int read_absent_features(struct keyword_file *file, struct machine_profile *machine)
{
    for (const char *word; (word = keyword_parameter(file));) {
        size_t feature = 0;
        while (feature < COUNT_OF(feature_names) && !keyword_is(word, feature_names[feature]))
            feature++;
        if (feature == COUNT_OF(feature_names))
            return keyword_fail(file, INIT_OK,
                                "found \"%s\", expected INF, ENDORSER, MICROFILM, IMAGE, OCR3, "
                                "MICR1, MICR2, FRONTENDORSER, ROLLON, ENCODER or MERGEFEED",
                                word);
        machine->installed &= ~(1U << feature);
    }
    return 0;
}

static int read_pocket_names(struct keyword_file *file, struct machine_profile *machine)
{
    uint32_t module = 0;

    TRY(read_number(file, &module, SCI_MODULES));
    for (size_t pocket = 0; pocket < SCI_POCKETS_PER_MODULE; pocket++) {
        char name[POCKET_NAME_SIZE + 1];
        TRY(read_name(file, name, sizeof name));
        if (name[0])
            text_pad(machine->pocket_names[(module - 1) * SCI_POCKETS_PER_MODULE + pocket],
                     POCKET_NAME_SIZE, name, strlen(name));
    }
    return 0;
}

static int read_keyword(struct keyword_file *file, const char *keyword,
                        struct machine_profile *machine)
{
    enum sps_event event = sps_event_named(keyword);

    if (event != SPS_EVENTS)
        return read_name(file, machine->entries[event], ENTRY_NAME_SIZE);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (keyword_is(keyword, numbers[i].keyword))
            return read_number(file, (void *)((char *)machine + numbers[i].member),
                               numbers[i].most);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (keyword_is(keyword, names[i].keyword))
            return read_name(file, (char *)machine + names[i].member, SPECIFICATION_SIZE);
    if (keyword_is(keyword, "FORMAT"))
        return read_format(file);
    if (keyword_is(keyword, "MACHINE"))
        return read_model(file, machine);
    if (keyword_is(keyword, "WITHOUT"))
        return read_absent_features(file, machine);
    if (keyword_is(keyword, "POCKETNAMES"))
        return read_pocket_names(file, machine);
    return keyword_fail(
        file, INIT_OK,
        "found \"%s\", expected a Machine Profile keyword such as MACHINE or STACKERS", keyword);
}

static int read_keywords(struct keyword_file *file, struct machine_profile *machine)
{
    file->columns = SIZE_MAX;
    for (const char *keyword; (keyword = keyword_next(file));) {
        TRY(read_keyword(file, keyword, machine));
        TRY(keyword_end(file, INIT_OK));
    }
    return 0;
}

static void set_defaults(struct machine_profile *machine)
{
    *machine = (struct machine_profile){
        .model = SORTER_3890,
        .installed = ~0U,
        .stackers = SCI_MODULES,
        .storage_segments = PGM_DEFAULT_SIZE / SEGMENT_SIZE,
        .late_after = SCI_DEFAULT_BUDGET,
        .native_time = NATIVE_TIME,
        .film_space_count = FILM_SPACE_COUNT,
        .library = "SCIEM",
        .entries = {"SCIV", "SCIC", "SCIF", "SCII", "SCID"},
    };
    for (unsigned pocket = 0; pocket < SCI_POCKETS; pocket++) {
        uint8_t *name = machine->pocket_names[pocket];
        name[0] = (uint8_t)('1' + pocket / SCI_POCKETS_PER_MODULE);
        name[1] = '/';
        name[2] = (uint8_t)('1' + pocket % SCI_POCKETS_PER_MODULE);
    }
}

int machine_profile_read(struct machine_profile *machine, const struct sorter_files *files,
                         const char *specification, stk_error *err)
{
    static const struct file_kind kind = {.extension = ".MPR", .title = "Machine Profile"};
    struct init_error error = {.err = err};
    int status = 0;

    set_defaults(machine);
    if (specification) {
        struct keyword_file file;
        status = keyword_file_open(&file, files, &kind, specification, &error);
        if (status == 0)
            status = read_keywords(&file, machine);
        keyword_file_close(&file);
    }
    machine->installed &= models[machine->model].features;
    return status;
}
