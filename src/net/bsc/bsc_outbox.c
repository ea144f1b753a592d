/* Data sets waiting to be sent, read from diskettes and files. */
#include <ctype.h>

#include "base/file.h"
#include "formats/diskette/image.h"
#include "net/bsc/bsc_files.h"

typedef struct data_set {
    char *origin; /* for messages */
    char heading[HDR1_NAME + HDR1_NAME_LENGTH];
    diskette_records records;
} data_set;

struct bsc_outbox {
    bsc_outbox_options options;
    LIST(data_set) sets;
    bool continued;      /* the latest data set awaits its next part, */
    diskette_label part; /* and this was its last */
    size_t set, record;  /* the next to go */
};

static void add_set(bsc_outbox *box, char *origin, const char *name, size_t name_length,
                    diskette_records records)
{
    data_set set = {.origin = origin, .records = records};
    memset(set.heading, ' ', sizeof set.heading);
    memcpy(set.heading, "HDR1", 4);
    for (size_t i = 0; i < size_min(name_length, HDR1_NAME_LENGTH); i++)
        set.heading[HDR1_NAME + i] = (char)(isprint((uint8_t)name[i]) ? toupper(name[i]) : '_');
    ebcdic_translate(set.heading, set.heading, sizeof set.heading, ebcdic_037()->from_latin1);
    LIST_PUSH(box->sets, set);
}

static int refuse_continued(const bsc_outbox *box, stk_error *err)
{
    return box->continued ? error_in_file(err, box->sets.at[box->sets.count - 1].origin,
                                          "continues on another diskette; name that one next")
                          : 0;
}

static int add_label(bsc_outbox *box, const diskette *disk, const diskette_index *index,
                     const diskette_label *label, stk_error *err)
{
    if (box->continued && strcmp(label->name, box->part.name) != 0)
        return refuse_continued(box, err);
    if (box->continued)
        TRY(diskette_check_follows(disk, label, &box->part, err));
    else
        diskette_warn_if_later_part(disk, label, box->options.warner);

    diskette_records records;
    diskette_label_warn(disk, index, label, box->options.warner);
    diskette_records_read(&records, disk, index, label, box->options.warner);
    diskette_records_deblock(&records, label);
    if (label->ascii && !box->options.transparent)
        ebcdic_translate(records.data.data, records.data.data, records.data.len,
                         box->options.page->from_latin1);
    size_t damaged = records.damaged;
    if (box->continued) {
        diskette_records *whole = &box->sets.at[box->sets.count - 1].records;
        buf_append(&whole->data, records.data.data, records.data.len);
        whole->count = whole->data.len / whole->length;
        diskette_records_free(&records);
    } else {
        add_set(box, mem_printf("%s: %s", diskette_name(disk), label->name),
                label->text + HDR1_NAME, HDR1_NAME_LENGTH, records);
    }
    box->continued = label->text[HDR1_MULTIVOLUME] == 'C';
    box->part = *label;
    return diskette_refuse_damaged(disk, label, damaged, err);
}

/* Returns how many of the operands after the image were names on it. */
static int add_diskette(bsc_outbox *box, const diskette *disk, char *const *next, size_t count,
                        stk_error *err)
{
    diskette_index index;
    diskette_index_read(&index, disk);
    size_t named = 0;
    for (; named < count; named++) {
        const char *name = next[named];
        const diskette_label *label = diskette_label_find(&index, name);
        if (!label && (file_exists(name) || strcmp(name, "-") == 0))
            break;
        TRY(diskette_label_require(&label, disk, &index, name, err));
        TRY(add_label(box, disk, &index, label, err));
    }
    if (named)
        return (int)named;
    TRY(diskette_check_labels_readable(disk, err));
    for (size_t i = 0; i < index.count; i++)
        if (diskette_label_is_data(&index.labels[i]))
            TRY(add_label(box, disk, &index, &index.labels[i], err));
    return 0;
}

static int add_file(bsc_outbox *box, source *in, stk_error *err)
{
    const bsc_outbox_options *options = &box->options;
    diskette_text_form form = {options->page, options->length, LABEL_LENGTH, BSC_RECORD_MAX};
    diskette_records records;
    TRY(refuse_continued(box, err));
    int status =
        options->raw
            ? diskette_records_from_bytes(&records, in, form.length ? form.length : form.least, err)
            : diskette_records_from_text(&records, in, form, err);
    const char *name = strcmp(in->name, "standard input") ? path_base(in->name) : "";
    add_set(box, mem_strdup(in->name), name, size_min(strcspn(name, "."), HDR1_BASIC_NAME_LENGTH),
            records);
    return status;
}

static int add_operand(bsc_outbox *box, source *in, char *const *next, size_t count, stk_error *err)
{
    TRY(source_fill(in, DISKETTE_SNIFF_SIZE, err));
    if (!diskette_sniff(in->data, in->len))
        return add_file(box, in, err);
    diskette *disk;
    TRY(source_fill_all(in, DISKETTE_IMAGE_MAX, err));
    TRY(diskette_parse(&disk, in->data, in->len, in->name, err));
    int status = add_diskette(box, disk, next, count, err);
    diskette_free(disk);
    return status;
}

static int add_operands(bsc_outbox *box, char *const *operands, size_t count, stk_error *err)
{
    for (size_t i = 0; i < count; i++) {
        source *in;
        TRY(source_open(&in, operands[i], err));
        int names = add_operand(box, in, operands + i + 1, count - i - 1, err);
        source_close(in);
        TRY(names);
        i += (size_t)names;
    }
    if (!box->sets.count)
        return error_in_file(err, operands[0], "has no data set to send");
    return refuse_continued(box, err);
}

int bsc_outbox_open(bsc_outbox **out, char *const *operands, size_t count,
                    const bsc_outbox_options *options, stk_error *err)
{
    bsc_outbox *box = MEM_NEW(bsc_outbox);
    box->options = *options;
    int status = add_operands(box, operands, count, err);
    *out = status < 0 ? NULL : box;
    if (status < 0)
        bsc_outbox_close(box);
    return status;
}

static int next_record(void *context, bsc_record *record)
{
    bsc_outbox *box = context;
    if (box->record >= size_max(box->sets.at[box->set].records.count, 1)) {
        if (box->set + 1 == box->sets.count)
            return BSC_NO_MORE;
        box->set++;
        box->record = 0;
    }
    const data_set *set = &box->sets.at[box->set];
    if (box->options.headings && box->record == 0) {
        record->heading = (const uint8_t *)set->heading;
        record->heading_length = sizeof set->heading;
    }
    if (set->records.count) {
        record->data = set->records.data.data + box->record * set->records.length;
        record->length = set->records.length;
    }
    record->ends_set = ++box->record >= set->records.count;
    record->more_sets = box->set + 1 < box->sets.count;
    return BSC_OK;
}

static void rewind_records(void *context)
{
    bsc_outbox *box = context;
    box->set = box->record = 0;
}

bsc_source bsc_outbox_source(bsc_outbox *box)
{
    return (bsc_source){box, next_record, rewind_records};
}

int bsc_outbox_blame(const bsc_outbox *box, stk_error *err)
{
    const data_set *set = &box->sets.at[box->set];
    const uint8_t *data = set->records.data.data + (box->record - 1) * set->records.length;
    size_t at = bsc_find_control(data, set->records.length - 1);
    return error_at_record(err, set->origin, box->record, (int64_t)at,
                           "found the line control character X'%02X', which only --transparent "
                           "can send",
                           data[at]);
}

void bsc_outbox_close(bsc_outbox *box)
{
    if (!box)
        return;
    for (size_t i = 0; i < box->sets.count; i++) {
        free(box->sets.at[i].origin);
        diskette_records_free(&box->sets.at[i].records);
    }
    free(box->sets.at);
    free(box);
}
