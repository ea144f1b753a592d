/* The initialization data record (IREC): the first 128 bytes of program storage, by name.
 *
 * IREC_X is a byte's offset. The masks that follow it lie in that byte.
 */
#ifndef SCI_IREC_LAYOUT_H
#define SCI_IREC_LAYOUT_H

#include <stdint.h>

enum {
    IREC_INIT = 0,
    IREC_INIT_INF = 0x80,
    IREC_INIT_ENDORSER = 0x40,
    IREC_INIT_IMAGE = 0x20,
    IREC_INIT_MICROFILM = 0x10,
    IREC_INIT_POCKET_COUNTERS = 0x08,
    IREC_INIT_USER_STATS = 0x04,
    IREC_INIT_MATCH_BUFFERS = 0x02,

    IREC_FEATURE_SIZE = 5, /* bytes 1-20 are four features of this size */
    IREC_INF = 1,
    IREC_INF_HIGH_DIGITS = 0x70,
    IREC_INF_POSITION = 0x03, /* 0 turns the feature off */
    IREC_INF_NUMBER = 2,      /* 8 digits */
    IREC_ENDORSER = 6,
    IREC_ENDORSER_POSITION = 0x03, /* 0 turns the feature off */
    IREC_MICROFILM = 16,
    IREC_MICROFILM_HIGH_DIGITS = 0x70,
    IREC_MICROFILM_ON = 0x02,
    IREC_MICROFILM_FRONT_ONLY = 0x01,
    IREC_MICROFILM_NUMBER = 17, /* 8 digits */

    IREC_CONTROL = 21,
    IREC_CONTROL_MERGE_FIRST = 0x80,
    IREC_CONTROL_MERGE_ON_COUNT = 0x40,
    IREC_CONTROL_MATCH = 0x20,
    IREC_CONTROL_EXTENDED_MATCH = 0x10,
    IREC_CONTROL_BPO = 0x02,
    IREC_CONTROL_DEBUG = 0x01,

    IREC_FIELDS = 22,        /* two bytes each for fields 1-7 */
    IREC_FIELD_FIXED = 0x80, /* the first byte */
    IREC_FIELD_DASHES = 0x40,
    IREC_FIELD_MATCH = 0x20,
    IREC_FIELD_DIGITS = 0x1F,
    IREC_FIELD_THRESHOLD = 0xF0, /* the second byte */
    IREC_FIELD_BYTES = 0x0F,
    IREC_FIELD8_BYTES = 36,

    IREC_POCKETS = 37, /* a nibble each for 1/1 to 6/6, the high nibble first */
    IREC_POCKET_COUNTED = 0x2,
    IREC_POCKET_KILL = 0x1,

    IREC_SYMBOL_CORRECTION = 55, /* bit f on leaves field f out */
    IREC_SYMBOL_CORRECTION_ON = 0x80,
    IREC_REHANDLE_LIMIT = 56, /* 2 bytes */
    IREC_KILL_LIMIT = 58,     /* 2 bytes */
    IREC_LIMIT_COUNT = 0x0FFF,
    IREC_HIGH_ORDER_ZEROS = 60,
    IREC_HIGH_ORDER_ZEROS_COUNT = 0x0F,
    IREC_TEXT_FORMAT = 61, /* of the profile name and the endorse date */
    IREC_TEXT_FORMAT_ASCII = 0x01,
    IREC_RESTART_ID = 62, /* 2 bytes */

    IREC_SPECIAL = 64,
    IREC_SPECIAL_FIELD3_CLOSE = 0x80, /* the XP ignores it */
    IREC_SPECIAL_ENDORSE_FRONT = 0x10,
    IREC_SPECIAL_LARGE_FRONT_FONT = 0x08,
    IREC_SPECIAL_LARGE_BACK_FONT = 0x04,
    IREC_SPECIAL_COUNT_MARK = 0x03,
    IREC_SAVED = 65,
    IREC_SAVED_PROGRAM = 0x80,
    IREC_FIELD8 = 68,  /* two bytes, as for fields 1-7; for extended matching */
    IREC_PROFILE = 70, /* 8 characters */
    IREC_TEXT_SIZE = 8,

    IREC_FEATURES = 78,
    IREC_FEATURES_OCR1 = 0x80,
    IREC_FEATURES_OCR2 = 0x40,
    IREC_FEATURES_OCR3 = 0x20,
    IREC_FEATURES_MICR1 = 0x10,
    IREC_FEATURES_MICR2 = 0x08,
    IREC_FEATURES_BACK_ENDORSER = 0x04,
    IREC_FEATURES_FRONT_ENDORSER = 0x02,
    IREC_FEATURES_ROLL_ON = 0x01,
    IREC_ENCODER = 79,
    IREC_ENCODER_ON = 0x80,
    IREC_ENCODER_ROLL_ON_POSITION = 0x0F,
    IREC_OPTIONS = 80,
    IREC_OPTIONS_SCA = 0x80,
    IREC_OPTIONS_NO_TRT = 0x08,

    IREC_XP_ENDORSER = 81,
    IREC_XP_ENDORSER_IN_USE = 0x80, /* bytes 81-87 apply, and not 1-10 */
    IREC_XP_ENDORSER_ON = 0x40,
    IREC_XP_ENDORSER_POSITION = 0x0F,
    IREC_XP_INF = 82,
    IREC_XP_INF_ON = 0x80,
    IREC_XP_INF_TEN_DIGITS = 0x40,
    IREC_XP_INF_NO_ALTERNATE = 0x20,
    IREC_XP_INF_HIGH_DIGITS = 0x07,
    IREC_XP_INF_NUMBER = 83, /* 8 or 10 digits, from the left */
    IREC_ENDORSE_DATE = 88,  /* 8 characters */

    IREC_USER_FIELDS = 96,        /* two bytes each for fields 9-15; the second is the size */
    IREC_USER_FIELD_MATCH = 0x80, /* the first byte */
    IREC_USER_FIELD_THRESHOLD = 0x0F,

    IREC_IMAGE = 110,
    IREC_IMAGE_FRONT_BW = 0x80,
    IREC_IMAGE_FRONT_GRAY = 0x40,
    IREC_IMAGE_BACK_BW = 0x20,
    IREC_IMAGE_BACK_GRAY = 0x10,
    IREC_IMAGE_ONLINE = 0x08,
    IREC_IMAGE_FILL_BUFFER = 0x04,
    IREC_IMAGE_IGNORE_COMPENSATION = 0x02,
    IREC_IMAGE_IGNORE_ANALYSIS = 0x01,
    IREC_IMAGE_KEY_OFFSET = 113,
    IREC_SUSPECT_LIST_LENGTH = 114,  /* 2 bytes */
    IREC_SUSPECT_LIST_ADDRESS = 116, /* 4 bytes */

    IREC_CHARACTER_FIELDS = 120, /* bit 0 is field 8; on means characters, off digits */
    IREC_SIZE = 128,
};

/* The IREC_POCKET_ bits of the pocket with that sci_pocket_index(). */
static inline unsigned irec_pocket_bits(const uint8_t irec[IREC_SIZE], unsigned index)
{
    return irec[IREC_POCKETS + index / 2] >> (index % 2 ? 0 : 4) &
           (IREC_POCKET_COUNTED | IREC_POCKET_KILL);
}

/* Writes the IREC of a program that has none. It holds any US code line, with its dashes:
 *
 *   field   1 amount   2 process   3 account   4 optional   5 routing   6 EPC   7 auxiliary
 *   digits  10, fixed  up to 20    up to 20    up to 20     up to 9     up to 2 up to 20
 *   bytes   5          10          10          10           5           1       10
 *
 * It resets the pocket counters and user stats, and its profile name and date are EBCDIC blanks.
 */
void sci_default_irec(uint8_t irec[IREC_SIZE]);

#endif
