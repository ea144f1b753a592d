/* What the Machine Profile, the Run Profile and the files that they name have to say. */
#ifndef SORTER_PROFILE_H
#define SORTER_PROFILE_H

#include "sorter/keyword_file.h"
#include "sorter/presort.h"
#include "sorter/services.h"

enum {
    POCKET_NAME_SIZE = 3,
    SPECIFICATION_SIZE = 256,
    ENTRY_NAME_SIZE = 33,
    ENDORSEMENT_WIDTH = 24,
    ENDORSEMENT_SIZE = SORTER_ENDORSEMENT_LINES * ENDORSEMENT_WIDTH,
    MESSAGES = 256,
    TRANSLATE_TABLE_SIZE = 256,
};

/* ---- The Machine Profile ---- */

enum {
    HAS_INF = 1 << 0,
    HAS_ENDORSER = 1 << 1,
    HAS_MICROFILM = 1 << 2,
    HAS_IMAGE = 1 << 3,
    HAS_OCR3 = 1 << 4,
    HAS_MICR1 = 1 << 5,
    HAS_MICR2 = 1 << 6,
    HAS_FRONT_ENDORSER = 1 << 7,
    HAS_ROLL_ON = 1 << 8,
    HAS_ENCODER = 1 << 9,
    HAS_MERGE_FEED = 1 << 10,
};

struct machine_profile {
    enum sorter_model model;
    unsigned installed; /* HAS_ bits */
    uint32_t stackers;
    uint32_t storage_segments; /* of 64 KiB */
    uint32_t late_after;       /* instructions */
    uint32_t native_time;      /* milliseconds, for a routine at document time */
    uint32_t film_space_count;
    char run_profile[SPECIFICATION_SIZE];
    char run_profile_path[SPECIFICATION_SIZE];
    char message_table[SPECIFICATION_SIZE];
    char message_table_path[SPECIFICATION_SIZE];
    char symbol_table[SPECIFICATION_SIZE];
    char symbol_table_path[SPECIFICATION_SIZE];
    char library[SPECIFICATION_SIZE];
    char entries[SPS_EVENTS][ENTRY_NAME_SIZE]; /* "" for none */
    uint8_t pocket_names[SCI_POCKETS][POCKET_NAME_SIZE];
};

/* With no `specification`, the profile of a machine as it is installed. */
int machine_profile_read(struct machine_profile *machine, const struct sorter_files *files,
                         const char *specification, stk_error *err);

const char *model_name(enum sorter_model model);

/* ---- The sort modules ---- */

/* A module is a native routine's number, or one of these. */
enum {
    MODULE_SCIV = -1,
    MODULE_SCIC = -2,
    MODULE_SCIF = -3,
    MODULE_SCII = -4,
    MODULE_SCID = -5,
    MODULE_CONVERGE = -6,
    MODULE_UNKNOWN = -7,
    SEQUENCE_LENGTH = 32,
};

struct sequence {
    int modules[SEQUENCE_LENGTH];
    unsigned count;
    bool given; /* by the Run Profile */
    bool none;
};

struct entry_point {
    char name[ENTRY_NAME_SIZE];
    int module;
};

struct modules {
    struct sequence sequences[SPS_EVENTS];
    LIST(struct entry_point) callable; /* by CALLNATV */
    unsigned libraries, calls;
    bool has_natives; /* a library that is not the machine's own */
};

/* The event that a keyword such as SPSDOC names, or SPS_EVENTS. */
enum sps_event sps_event_named(const char *keyword);
const char *sps_event_name(enum sps_event event);

/* ---- The Run Profile ---- */

enum {
    RPQ_ZFA = 1 << 0,
    RPQ_DCD = 1 << 1,
    RPQ_TRT = 1 << 2,
    RPQ_SCA = 1 << 3,
    FONT_OCRA = 1 << 0,
    FONT_OCRB = 1 << 1,
    LABELS = 10,
    LABEL_ENTRY_SIZE = 80,
    STORAGE_FILES = 127,
    SORT_NAME_SIZE = 30,
    TAG_SIZE = 8,
};

/* A PGMSTOREDATA line. Its file is loaded when the whole profile is known. */
struct storage_file {
    char specification[SPECIFICATION_SIZE];
    char tag[TAG_SIZE + 1];
    bool placed;
    uint32_t address;
    uint64_t line;
};

struct run_profile {
    buf name; /* of its file */
    char sort_name[SORT_NAME_SIZE + 1];
    unsigned rpq_on, rpq_off;
    uint8_t filters;
    bool protect_endorsement;
    bool no_regulation_cc;
    uint32_t emulated_size; /* 0 for no emulation */
    bool emulates_ocr;
    uint32_t event_seconds;
    unsigned fonts, font_count;

    bool has_pocket_limits, has_endorsement, has_messages, has_symbols, has_translation;
    uint16_t pocket_limits[SCI_POCKETS];
    uint8_t endorsement[ENDORSEMENT_SIZE];
    struct sorter_message messages[MESSAGES]; /* no severity: the default message */
    struct symbol_table symbols;
    uint8_t translation[TRANSLATE_TABLE_SIZE];

    uint8_t labels[LABELS][LABEL_ENTRY_SIZE];
    unsigned label_count;
    LIST(struct storage_file) storage_files;
    struct modules modules;
};

/* All that reading a Run Profile draws on. */
struct profile_reader {
    struct run_profile *profile;
    const struct machine_profile *machine;
    const struct sorter_files *files;
    const struct sorter_natives *natives;
    const char *load_path; /* of a re-initialization, or "" */
    struct init_error *error;
};

/* Fills an empty profile. With no `specification` every keyword has its default. */
int run_profile_read(const struct profile_reader *reader, const char *specification);
void run_profile_clear(struct run_profile *profile);

/* Opens a file that is looked for in `folder` unless its name has a path or a load path is set. */
int profile_open(struct keyword_file *file, const struct profile_reader *reader,
                 const struct file_kind *kind, const char *folder, const char *specification);

/* Takes the parameter of an LCL keyword. */
int profile_add_label(struct run_profile *profile, struct keyword_file *file,
                      const struct file_kind *kind, const char *specification);

/* These read the PDT, PED, SMT, SST and OTT files into the profile. */
int pocket_table_read(const struct profile_reader *reader, const char *specification);
int endorsement_read(const struct profile_reader *reader, const char *specification);
int message_table_read(const struct profile_reader *reader, const char *specification);
int symbol_table_read(const struct profile_reader *reader, const char *specification);
int translate_table_read(const struct profile_reader *reader, const char *specification);

/* USERDLL, CALLS and the SPS keywords. A failure has no position. */
int modules_load(const struct profile_reader *reader, const char *library);
int modules_declare_call(const struct profile_reader *reader, const char *entry);
int modules_append(const struct profile_reader *reader, enum sps_event event, const char *entry);
int modules_finish(const struct profile_reader *reader); /* gives the other events their defaults */

int modules_find_callable(const struct modules *modules, const char *name);
const char *modules_name_of(const struct modules *modules, int module); /* of a native routine */
bool modules_include(const struct modules *modules, int module);
bool modules_are_standard(const struct modules *modules); /* at document time */

#endif
