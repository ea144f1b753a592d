/* Whole data sets out of diskettes: across the parts of a multi-volume set, or as sort input. */
#include "formats/diskette/dataset.h"
#include "formats/diskette/image.h"

static size_t add_part(buf *out, const diskette *disk, const diskette_index *index,
                       const diskette_label *label, const diskette_get_options *options,
                       const warner *to)
{
    diskette_records records;
    diskette_label_warn(disk, index, label, to);
    diskette_records_read(&records, disk, index, label, to);
    if (options->raw) {
        buf_append(out, records.data.data, records.data.len);
    } else {
        bool ascii = options->ascii || (label->ascii && !options->page);
        const codepage *page = options->page ? options->page : ebcdic_037();
        diskette_records_deblock(&records, label);
        size_t controls = diskette_records_lines(out, &records, ascii ? NULL : page);
        if (controls)
            warn_at_line(to, diskette_name(disk), 0,
                         "%s: control characters became U+FFFD, %zu in all; `get --raw' keeps them",
                         label->name, controls);
    }
    size_t damaged = records.damaged;
    diskette_records_free(&records);
    return damaged;
}

int diskette_check_follows(const diskette *disk, const diskette_label *label,
                           const diskette_label *before, stk_error *err)
{
    int found = label_number(label->text, HDR1_VOLUME_NUMBER, 2);
    int earlier = label_number(before->text, HDR1_VOLUME_NUMBER, 2);
    if (before->text[HDR1_MULTIVOLUME] != 'C')
        return error_in_file(err, diskette_name(disk),
                             "%s ends on the diskette before this one; check their order",
                             label->name);
    if (found > 0 && earlier > 0 && found != earlier + 1)
        return error_in_file(err, diskette_name(disk), "found part %d of %s, expected part %d",
                             found, label->name, earlier + 1);
    if (label->record_length != before->record_length)
        return error_in_file(err, diskette_name(disk),
                             "found records of %zu bytes in %s, expected %zu as in the part before",
                             label->record_length, label->name, before->record_length);
    return 0;
}

void diskette_warn_if_later_part(const diskette *disk, const diskette_label *label,
                                 const warner *to)
{
    char part = label->text[HDR1_MULTIVOLUME];
    int volume = label_number(label->text, HDR1_VOLUME_NUMBER, 2);
    if (volume > 0 ? volume > 1 && part != ' ' : part == 'L')
        warn_at_line(to, diskette_name(disk), 0, "%s begins on an earlier diskette", label->name);
}

int diskette_get(buf *out, diskette *const *disks, size_t count,
                 const diskette_get_options *options, const warner *to, stk_error *err)
{
    diskette_label before = {0};
    size_t damaged = 0;
    for (size_t i = 0; i < count; i++) {
        diskette_index index;
        const diskette_label *label;
        diskette_index_read(&index, disks[i]);
        diskette_index_warn(disks[i], &index, to);
        TRY(diskette_label_require(&label, disks[i], &index, options->name, err));
        if (i)
            TRY(diskette_check_follows(disks[i], label, &before, err));
        else
            diskette_warn_if_later_part(disks[i], label, to);
        if (i + 1 == count && label->text[HDR1_MULTIVOLUME] == 'C')
            warn_at_line(to, diskette_name(disks[i]), 0,
                         "%s continues on another diskette; name that with --next", label->name);
        damaged += add_part(out, disks[i], &index, label, options, to);
        before = *label;
    }
    return (int)damaged;
}

int diskette_refuse_damaged(const diskette *disk, const diskette_label *label, size_t damaged,
                            stk_error *err)
{
    return damaged ? error_in_file(err, diskette_name(disk),
                                   "%s has %zu bad sector%s; `stacker diskette get' gives what can "
                                   "be read",
                                   label->name, damaged, damaged == 1 ? "" : "s")
                   : 0;
}

static int add_lines(buf *out, const diskette *disk, const diskette_index *index,
                     const diskette_label *label, const warner *to, stk_error *err)
{
    if (label->text[HDR1_MULTIVOLUME] == 'C' || label->text[HDR1_MULTIVOLUME] == 'L')
        warn_at_line(to, diskette_name(disk), 0, "%s is one part of a multi-volume data set",
                     label->name);
    size_t damaged = add_part(out, disk, index, label, &(diskette_get_options){0}, to);
    return diskette_refuse_damaged(disk, label, damaged, err);
}

int diskette_check_labels_readable(const diskette *disk, stk_error *err)
{
    label_slot slots[LABEL_SLOTS_MAX];
    size_t count = label_slots(slots, disk);
    for (size_t i = 0; i < count; i++) {
        diskette_fault fault = diskette_read(disk, slots[i].address).fault;
        if (fault != DISKETTE_SOUND)
            return error_in_file(err, diskette_name(disk),
                                 "label sector %05d %s, so a data set may be unaccounted for",
                                 diskette_address_number(slots[i].address),
                                 diskette_fault_text(fault));
    }
    return 0;
}

bool diskette_label_is_data(const diskette_label *label)
{
    return label->text[HDR1_BYPASS] != 'B' && strcmp(label->name, "ERRORSET") != 0 &&
           strcmp(label->name, "SYSAREA") != 0;
}

static int add_all_lines(buf *out, const diskette *disk, const char *set, const warner *to,
                         stk_error *err)
{
    diskette_index index;
    diskette_index_read(&index, disk);
    if (set) {
        const diskette_label *label;
        TRY(diskette_label_require(&label, disk, &index, set, err));
        return add_lines(out, disk, &index, label, to, err);
    }
    TRY(diskette_check_labels_readable(disk, err));
    for (size_t i = 0; i < index.count; i++)
        if (diskette_label_is_data(&index.labels[i]))
            TRY(add_lines(out, disk, &index, &index.labels[i], to, err));
    return 0;
}

int diskette_lines(buf *out, const uint8_t *image, size_t size, const char *name, const char *set,
                   const warner *to, stk_error *err)
{
    diskette *disk;
    TRY(diskette_parse(&disk, image, size, name, err));
    int status = add_all_lines(out, disk, set, to, err);
    diskette_free(disk);
    return status;
}
