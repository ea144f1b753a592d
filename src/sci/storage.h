/* The storage map of the 3890/XP: program storage, auxiliary storage and the record header.
 *
 * Bits are numbered the IBM way, so bit 0 is X'80'. Numbers are big-endian ("IBM format") unless
 * a comment says Intel.
 */
#ifndef SCI_STORAGE_H
#define SCI_STORAGE_H

#include <stdbool.h>
#include <stdint.h>

/* Program storage: the IREC (sci/irec_layout.h), the program header, then the program. */
enum {
    PGM_NAME = 0x80, /* EBCDIC, padded with blanks */
    PGM_NAME_SIZE = 8,
    PGM_FORMAT = 0x88,
    PGM_FORMAT_XP = 0x80,        /* on: the XP addresses below apply; off: the 3890 ones */
    PGM_3890_ERROR_INFO = 0x8A,  /* bytes 4-9 of the X'20' header */
    PGM_3890_ENTRY = 0x90,       /* 2 bytes */
    PGM_3890_ERROR_ENTRY = 0x92, /* 2 bytes */
    PGM_XP_ENTRY = 0x90,         /* 4 bytes */
    PGM_XP_ERROR_ENTRY = 0x94,   /* 4 bytes */
    PGM_CODE = 0xA0,
    PGM_SHORT_REACH = 0x10000, /* what a 2-byte address can reach */
    PGM_DEFAULT_SIZE = 16 << 20,
};

/* The digits of the process buffer and the work register that are not 0-9. */
enum {
    DIGIT_FILL = 0xA, /* also SS1 */
    DIGIT_SS2 = 0xB,
    DIGIT_SS3 = 0xC,
    DIGIT_DASH = 0xD, /* SS4 */
    DIGIT_SS5 = 0xE,
    DIGIT_ERROR = 0xF,
    FILL_BYTE = 0xAA,
};

/* Auxiliary storage: each area's leftmost byte. */
enum {
    AUX_HARDWARE_TYPE = 0x0000,
    AUX_SYMBOL_CORRECTION = 0x0007, /* as IREC_SYMBOL_CORRECTION */
    AUX_HIGH_ORDER_ZEROS = 0x0008,  /* as IREC_HIGH_ORDER_ZEROS */
    AUX_USER_STATS = 0x0010,
    AUX_EMULATED_SIZE = 0x0016, /* 2 bytes: X'4000', X'8000', X'C000' or 0 */
    AUX_FEATURES = 0x001A,
    AUX_MACHINE_TYPE = 0x001C,
    AUX_COUNTERS = 0x0060, /* 16 of 2 bytes */
    AUX_MODEL_STATS = 0x008C,
    AUX_EMULATED_BUFFER_END = 0x00A8, /* 2 bytes */
    AUX_DATA_LENGTH = 0x00AA,
    AUX_RECORD_LENGTH = 0x00AB,
    AUX_AUTOSELECT_REASONS = 0x00AC,
    AUX_LOAD_STATE = 0x00BC,
    AUX_RUN_STATE = 0x00BD,
    AUX_IMAGE_CONTROL = 0x1000,
    AUX_POCKET_COUNTERS = 0x20A0, /* 2 bytes a pocket, AUX_MODULE_STRIDE a module */
    AUX_SAVE_AREA = 0x3000,       /* 256 bytes; digit 0 is at the right */
    AUX_EMULATED_END = 0x7100,
    AUX_NEW_SAVE_AREA = 0x8000,
    AUX_PROCESS_BUFFER = 0xA000, /* right-aligned: field 1 ends just before the header */
    AUX_HEADER = 0xA0F4,
    AUX_ENDORSEMENT = 0xA200,     /* 3 rows of 24, ASCII */
    AUX_POCKET_LIMITS = 0xA300,   /* 36 of 2 bytes, Intel */
    AUX_ALTERNATE_INF = 0xA400,   /* a flag byte and 10 digits */
    AUX_SORT_MESSAGE = 0xA500,    /* 40, ASCII */
    AUX_NATIVE_RETURN = 0xA5F0,   /* 2 bytes */
    AUX_NOT_INITIALIZED = 0xA600, /* see AUX_NOT_INITIALIZED_REQUEST */
    AUX_VERIFY_RESIDUAL = 0xA601,
    AUX_JAM = 0xA602,
    AUX_SPS_EVENTS = 0xA610,      /* 16 flag bytes */
    AUX_SBT_HIT = 0xA680,         /* 4 bytes */
    AUX_ENDORSE_DATE = 0xA690,    /* 8, ASCII */
    AUX_OPERATOR_DATA = 0xA6A0,   /* 50, ASCII */
    AUX_JAM_HEADER = 0xA6E0,      /* 12 */
    AUX_CODE_LINE_TABLE = 0xA700, /* 5 bytes, then 16 fields of 9 */
    AUX_LCL_TABLE = 0xA800,       /* an Intel count, then 10 entries of 80 */
    AUX_PSD_TABLE = 0xB000,       /* an Intel count, then entries of 32 */
    AUX_SCI_ERROR = 0xC000,       /* 12 */
    AUX_INF_NUMBER = 0xC010,      /* 10 digits */
    AUX_INPUT_BUFFER = 0xD000,    /* 296 */
    AUX_SUPPRESS_DATE = 0xD200,
    AUX_SUPPRESS_DOUBLE_WIDE = 0xD201,
    AUX_COMMAND_LINE = 0xD300, /* 65, ASCII */
    AUX_POCKET_NAMES = 0xD400, /* 36 of 3, ASCII */
    AUX_CANCEL_SORT = 0xD500,
    AUX_MATCH_POINTERS = 0xD600, /* 12 of 4 bytes, Intel */
    AUX_SIZE = 0xD700,
};

/* Bits and sizes within auxiliary storage. */
enum {
    AUX_FEATURES_INF = 0x80,
    AUX_FEATURES_ENDORSER = 0x40,
    AUX_FEATURES_MICROFILM = 0x10,
    AUX_MODEL_STATS_MODULES = 0xF0,
    AUX_MODEL_STATS_DEBUG = 0x04,
    AUX_LOAD_STATE_BPO = 0x80,
    AUX_LOAD_STATE_LOADED = 0x20,
    AUX_RUN_STATE_MICROFILM = 0x20,
    AUX_RUN_STATE_INF = 0x10,
    AUX_RUN_STATE_ONLINE = 0x04, /* IFD is then an error */
    AUX_NOT_INITIALIZED_REQUEST = 0x04,
    AUX_MODULE_STRIDE = 0x10,
    POCKET_COUNTER_FILLED = 0x4000,
    POCKET_COUNTER_ACTIVE = 0x2000,
    POCKET_COUNTER_KILL = 0x1000,
    POCKET_COUNTER_COUNT = 0x0FFF,
    PROCESS_BUFFER_DATA_SIZE = AUX_HEADER - AUX_PROCESS_BUFFER,
    SAVE_AREA_DIGITS = 512,
    NEW_SAVE_AREA_SIZE = 0x1000,
    EMULATED_SIZE_STEP = 0x4000,   /* a 3890's storage is one, two or three of these */
    EMULATED_BUFFER_START = 0x130, /* how far below the top of a 3890's storage */
    EMULATED_BUFFER_SIZE = 48,
};

/* The bytes of the record header, which is field 0. */
enum {
    HDR_DIGIT_ERRORS = 0, /* field f is HDR_FIELD_BIT(f) */
    HDR_FIELD_ERRORS = 1, /* length or symbol errors, likewise */
    HDR_WORK = 2,         /* and 3: from the program to the host */
    HDR_FEATURE_STATUS = 4,
    HDR_FEATURE_CONTROL = 5,
    HDR_POCKET = 6, /* the module-pocket code */
    HDR_RUN_STATUS = 7,
    HDR_DOCUMENT_STATUS = 8,
    HDR_ROUTING = 9,
    HDR_SEQUENCE = 10,
    HDR_TYPE = 11,
    HDR_SIZE = 12,
};

#define HDR_FIELD_BIT(field) (0x80U >> (field))

enum {
    HDR0_MATCH_END_OF_FILE = 0x80,
    HDR1_FORCED_S1 = 0x80,

    HDR4_BAD_ENDORSEMENT = 0x80,
    HDR4_BAD_INF = 0x40,
    HDR4_ENCODER_VERIFY = 0x20,
    HDR4_NATIVE_TIMEOUT = 0x10,
    HDR4_IMAGE_REQUESTED = 0x08,
    HDR4_OCR3_ON = 0x04,

    HDR5_FILM_SPACE = 0x80, /* a program can set it but not reset it */
    HDR5_FILM_FLASH = 0x40,
    HDR5_FILM_STEP_HIGH = 0x20,
    HDR5_FILM_STEP_LOW = 0x10,
    HDR5_NO_ENDORSEMENT = 0x08,
    HDR5_NO_INF = 0x04,
    HDR5_INF_STEP_HIGH = 0x02,
    HDR5_INF_STEP_LOW = 0x01,

    HDR7_ENDORSER_ON = 0x80,
    HDR7_SORT_CANCELLED = 0x40,
    HDR7_NOT_ENCODED = 0x20,
    HDR7_NO_EXTENDED_MATCH = 0x10,
    HDR7_BUFFER_MODIFIED = 0x08,
    HDR7_MICROFILM_ON = 0x04,
    HDR7_INF_ON = 0x02,
    HDR7_AFTER_FILM_SPACE = 0x01,

    HDR8_HARDWARE_AUTOSELECT = 0x80,
    HDR8_INVALID_POCKET = 0x40,
    HDR8_LATE_POCKET = 0x20,
    HDR8_SCI_ERROR = 0x10,
    HDR8_MERGE_DOCUMENT = 0x08,
    HDR8_NO_MATCH = 0x04,
    HDR8_ZERO_CORRECTED = 0x02,
    HDR8_SYMBOL_CORRECTED = 0x01,

    /* A program sees these as the document before left them, and the host as this one does. */
    HDR4_CARRIED = HDR4_BAD_ENDORSEMENT | HDR4_BAD_INF | HDR4_NATIVE_TIMEOUT,
    HDR8_CARRIED = HDR8_LATE_POCKET,

    HDR9_CHECK_DIGIT = 0xF0,
    HDR9_ROUTING_NOT_VERIFIED = 0x08,
    HDR9_DIGIT_ERROR = 0x04,
    HDR9_PAUSE = 0x01,

    HDRB_DOCUMENT = 0x80,
    HDRB_EXCEPTION = 0x40,
    HDRB_SCI_ERROR = 0x20,
    HDRB_NATIVE_EXCEPTION = 0x02,
};

enum {
    SCI_MODULES = 6,
    SCI_POCKETS_PER_MODULE = 6,
    SCI_POCKETS = SCI_MODULES * SCI_POCKETS_PER_MODULE,
    SCI_REJECT_POCKET = 0x11,
};

/* Whether `code` is one of X'11'-X'16' to X'61'-X'66'. */
static inline bool sci_is_pocket(unsigned code)
{
    return (code >> 4) - 1 < SCI_MODULES && (code & 0xF) - 1 < SCI_POCKETS_PER_MODULE;
}

/* The pockets in order, from 0 for X'11' to 35 for X'66'. */
static inline unsigned sci_pocket_index(unsigned code)
{
    return ((code >> 4) - 1) * SCI_POCKETS_PER_MODULE + (code & 0xF) - 1;
}

static inline uint8_t sci_pocket_code(unsigned index)
{
    return (uint8_t)((index / SCI_POCKETS_PER_MODULE + 1) << 4 |
                     (index % SCI_POCKETS_PER_MODULE + 1));
}

/* One area of auxiliary storage. No load or store may cross from one into the next. */
struct sci_aux_area {
    uint16_t first, last;
    bool writable;
};

/* The area that lets a program load, or store, `length` bytes from `first` up; NULL if none does.
 */
const struct sci_aux_area *sci_aux_area(uint32_t first, uint32_t length, bool store);

/* The area's place in the map, from 1. LAS and SAS take longer for the later ones. */
unsigned sci_aux_area_rank(const struct sci_aux_area *area);

#endif
