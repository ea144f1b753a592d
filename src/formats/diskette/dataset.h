/* The records of a data set: reading them as stored or as text, and writing them. */
#ifndef FORMATS_DISKETTE_DATASET_H
#define FORMATS_DISKETTE_DATASET_H

#include "base/ebcdic.h"
#include "base/source.h"
#include "formats/diskette/label.h"

/* What the first byte of a sector with a deleted-data mark says, in EBCDIC. */
enum { CONTROL_DELETED = 0xC4, CONTROL_BAD_SPOT = 0xC6, CONTROL_MOVED = 0x4B };

/* Starts as zeros. */
typedef struct diskette_records {
    buf data; /* `count` records of `length` bytes; zeros keep the place of an unreadable one */
    size_t length, count;
    buf unreadable; /* a flag for each record */
    size_t damaged; /* the unreadable ones, and those with a CRC error */
    size_t deleted, relocated;
} diskette_records;

/* One record for each sector. Every bad sector is named in a warning. */
void diskette_records_read(diskette_records *out, const diskette *disk, const diskette_index *index,
                           const diskette_label *label, const warner *to);
void diskette_records_free(diskette_records *records);

/* Takes the blocks apart, if the label says that they hold several records. */
void diskette_records_deblock(diskette_records *records, const diskette_label *label);

/* Appends a line of UTF-8 without its trailing blanks. A null page is ASCII, or Latin-1. Returns
 * how many control characters were shown as U+FFFD. */
size_t diskette_record_line(buf *out, const uint8_t *data, size_t length, const codepage *page);

/* The same for all the records. An unreadable one is a line of just U+FFFD. */
size_t diskette_records_lines(buf *out, const diskette_records *records, const codepage *page);

typedef struct diskette_get_options {
    const char *name;
    bool raw;
    bool ascii; /* the data's code, if neither this nor `page` is set, is its label's */
    const codepage *page;
} diskette_get_options;

/* Appends a data set from each diskette in turn, as stored or as lines. Returns how many of its
 * sectors were bad; what could be read is there all the same. */
int diskette_get(buf *out, diskette *const *disks, size_t count,
                 const diskette_get_options *options, const warner *to, stk_error *err);

/* False for a data set that is marked to be bypassed, or is the system's own. */
bool diskette_label_is_data(const diskette_label *label);

/* For a reader that starts at this label. */
void diskette_warn_if_later_part(const diskette *disk, const diskette_label *label,
                                 const warner *to);

/* These fail if a sector that could hold a label is bad; if `label` is not the part after
 * `before`; and if `damaged` is not 0. */
int diskette_check_labels_readable(const diskette *disk, stk_error *err);
int diskette_check_follows(const diskette *disk, const diskette_label *label,
                           const diskette_label *before, stk_error *err);
int diskette_refuse_damaged(const diskette *disk, const diskette_label *label, size_t damaged,
                            stk_error *err);

/* For a reader that wants every record or none: the lines of an image's data set, or with a null
 * `set` those of all that are data, in the order of their labels. */
int diskette_lines(buf *out, const uint8_t *image, size_t size, const char *name, const char *set,
                   const warner *to, stk_error *err);

/* Text, however it was saved, as records padded with blanks. A `length` of 0 means `least`, or
 * the longest line if that is longer; `most` is the limit either way. */
typedef struct diskette_text_form {
    const codepage *page; /* null for ASCII */
    size_t length, least, most;
} diskette_text_form;

int diskette_records_from_text(diskette_records *out, source *in, diskette_text_form form,
                               stk_error *err);
int diskette_records_from_bytes(diskette_records *out, source *in, size_t length, stk_error *err);

typedef enum { DISKETTE_PUT_NEW, DISKETTE_PUT_REPLACE, DISKETTE_PUT_APPEND } diskette_put_mode;

typedef struct diskette_put_options {
    const char *name;
    diskette_put_mode mode; /* an empty data set can be filled in any of them */
    size_t reserve;         /* sectors to keep free after the data */
    bool protect, bypass;
    bool force; /* in spite of write protection and barred access */
    bool trim;  /* first cut the other data sets' extents down to their data */
} diskette_put_options;

/* Whether a new data set may be called so. */
int diskette_check_name(const char *name, size_t limit, stk_error *err);

/* The form in which diskette_put() will want text: the code and lengths of the data set if it
 * exists, or else of the diskette. */
diskette_text_form diskette_put_form(const diskette *disk, const diskette_put_options *options);

/* Writes a data set, continuing on the later diskettes as each fills, and returns how many it
 * used. After a failure the diskettes may be part-written, and must not be saved. */
int diskette_put(diskette *const *disks, size_t count, const diskette_records *records,
                 const diskette_put_options *options, stk_error *err);

#endif
