/* Streams read records to the matcher, leaving out those that stand for no cheque. */
#include "run/match_file.h"

#include "base/file.h"
#include "base/source.h"
#include "run/store/stored.h"

enum { CHECKED_RECORDS = 64 };

struct match_file {
    source *in;
    uint8_t pocket;
    int status; /* the matcher cannot fail, so a failure waits here */
    stk_error err;
};

/* The records carry no format number, so the run's stands for them. */
static int check_format(const char *path, stk_error *err)
{
    stored_run *run = NULL;
    int status = stored_is_run(path) ? stored_open(&run, path, err) : 0;

    stored_close(run);
    return status;
}

int match_file_open(struct match_file **out, const char *path, uint8_t pocket, stk_error *err)
{
    *out = NULL;
    TRY(check_format(path, err));

    char *records = file_is_folder(path) ? path_join(path, STORED_RECORDS) : mem_strdup(path);
    source *in;
    int status = source_open(&in, records, err);

    free(records);
    if (status < 0)
        return status;
    *out = MEM_NEW(struct match_file);
    (*out)->in = in;
    (*out)->pocket = pocket;
    return 0;
}

void match_file_close(struct match_file *file)
{
    if (file)
        source_close(file->in);
    free(file);
}

/* A host's own records may have no type, and its last block is padded with zeros. */
static bool is_record_type(uint8_t type)
{
    return type == HDRB_DOCUMENT || type == HDRB_SCI_ERROR || type == HDRB_EXCEPTION ||
           type == HDRB_NATIVE_EXCEPTION || type == 0;
}

/* Checks the record that starts `skipped` bytes into the window. */
static int check_record(struct match_file *file, size_t skipped, size_t size)
{
    const source *in = file->in;
    uint64_t offset = in->offset + skipped;

    if (in->len - skipped >= size && is_record_type(in->data[skipped + size - 1]))
        return 0;
    return error_at_record(&file->err, in->name, offset / size + 1, (int64_t)offset,
                           "expected a read record of %zu bytes; both passes need the same field "
                           "lengths",
                           size);
}

static uint8_t pocket_reached(const uint8_t *header, bool jammed)
{
    bool rejected = (header[HDR_DOCUMENT_STATUS] & (HDR8_INVALID_POCKET | HDR8_LATE_POCKET)) ||
                    (header[HDR_RUN_STATUS] & HDR7_SORT_CANCELLED) ||
                    (header[HDR_FEATURE_STATUS] & HDR4_ENCODER_VERIFY);

    return rejected || jammed ? SCI_REJECT_POCKET : header[HDR_POCKET];
}

/* A document that an X'40' record follows has jammed, and was put with the rejects. */
static bool has_jammed(const source *in, size_t size)
{
    return in->len >= size && in->data[size - 1] == HDRB_EXCEPTION;
}

/* The window is already past the record. */
static bool is_wanted(const struct match_file *file, const uint8_t *record, size_t size)
{
    static const uint8_t padding[SORTER_MAX_RECORD];
    const uint8_t *header = record + size - HDR_SIZE;

    if (header[HDR_TYPE] != HDRB_DOCUMENT &&
        (header[HDR_TYPE] != 0 || memcmp(record, padding, size) == 0))
        return false;
    return !(header[HDR_DOCUMENT_STATUS] & HDR8_MERGE_DOCUMENT) &&
           (!file->pocket || pocket_reached(header, has_jammed(file->in, size)) == file->pocket);
}

static bool next_record(void *context, uint8_t *record, size_t size)
{
    struct match_file *file = context;

    while (file->status >= 0) {
        file->status = source_fill(file->in, 2 * size, &file->err);
        if (file->status < 0 || file->in->len == 0)
            break;
        file->status = check_record(file, 0, size);
        if (file->status < 0)
            break;
        memcpy(record, file->in->data, size);
        source_skip(file->in, size);
        if (is_wanted(file, record, size))
            return true;
    }
    return false;
}

struct sorter_match_source match_file_source(struct match_file *file)
{
    return (struct sorter_match_source){.context = file, .next = next_record};
}

static int look_ahead(struct match_file *file, size_t size)
{
    TRY(source_fill(file->in, CHECKED_RECORDS * size, &file->err));
    for (size_t skipped = 0; skipped < size_min(file->in->len, CHECKED_RECORDS * size);
         skipped += size)
        TRY(check_record(file, skipped, size));
    return 0;
}

int match_file_check(struct match_file *file, const struct sorter *m, stk_error *err)
{
    if (!sorter_is_matching(m))
        return error_in_file(err, file->in->name,
                             "these records would not be used: the program's IREC does not ask for "
                             "code line data matching (byte 21 bit 2)");
    if (file->status >= 0)
        file->status = look_ahead(file, sorter_layout(m)->record_size);
    return match_file_status(file, err);
}

int match_file_status(const struct match_file *file, stk_error *err)
{
    if (file->status >= 0)
        return 0;
    *err = file->err;
    return file->status;
}
