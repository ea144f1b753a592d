/* Encodes and decodes the restart file's entries. Numbers are big-endian, as on the host link. */
#include "run/online/restart_entry.h"

#include "base/bytes.h"
#include "base/fnv.h"

enum {
    HEAD_LENGTH = 1,
    HEAD_CHECKSUM = 5,
    PAPER_SIZE = 12,
    HOPPER_FIXED = 16,
    FINISHED_SIZE = 8,
    DOCUMENTS_FIXED = 6,

    NOTE_LONG = 0x80, /* beside the pocket: reasons and deeds follow */
    NOTE_LONG_SIZE = 4,
    NOTE_EXCEPTION = 0x8000, /* beside the deeds */
    DEEDS_WITH_FEATURES = SORTER_DID_NUMBER | SORTER_DID_ENDORSE | SORTER_DID_ROLL_ON |
                          SORTER_DID_FILM | SORTER_DID_REQUEST_IMAGE | SORTER_DID_ENCODE |
                          SORTER_DID_SET_MESSAGE,
};

/* The features in their stored order: texts end with a zero, and the rest are a byte each. */
typedef enum { TEXT, BYTE, FLAG } member_kind;

#define MEMBER(kind, name)                                                                         \
    {                                                                                              \
        kind, offsetof(struct sorter_features, name), sizeof((struct sorter_features *)0)->name    \
    }
#define LINE(side, line) MEMBER(TEXT, endorsement[side][line]), MEMBER(FLAG, inverted[side][line])

static const struct member {
    member_kind kind;
    size_t offset, size;
} members[] = {
    MEMBER(TEXT, item_number),     LINE(SORTER_BACK, 0),           LINE(SORTER_BACK, 1),
    LINE(SORTER_BACK, 2),          LINE(SORTER_FRONT, 0),          LINE(SORTER_FRONT, 1),
    LINE(SORTER_FRONT, 2),         MEMBER(TEXT, endorse_date),     MEMBER(BYTE, print_position),
    MEMBER(FLAG, regulation_cc),   MEMBER(BYTE, roll_on_position), MEMBER(TEXT, film_index),
    MEMBER(FLAG, film_both_sides), MEMBER(BYTE, image_views),      MEMBER(TEXT, encoded),
    MEMBER(BYTE, message),
};

/* FNV-1a on eight bytes at a time, folded so that a change in a word's high bits spreads too. */
static uint64_t checksum(const uint8_t *entry, size_t size)
{
    uint64_t sum = fnv_bytes(entry, HEAD_CHECKSUM);
    size_t at = ENTRY_HEAD;
    for (; at + sizeof sum <= size; at += sizeof sum) {
        sum = fnv_byte(sum ^ load_le64(entry + at), 0);
        sum = sum << 32 | sum >> 32;
    }
    for (; at < size; at++)
        sum = fnv_byte(sum, entry[at]);
    return sum;
}

/* Returns the entry's fixed part, for the caller to fill. */
static uint8_t *begin(buf *out, int tag, size_t fixed)
{
    buf_putc(out, tag);
    buf_fill(out, 0, ENTRY_HEAD - 1 + fixed);
    return out->data + out->len - fixed;
}

static void seal(buf *out, size_t start)
{
    uint8_t *entry = out->data + start;
    store_be32(entry + HEAD_LENGTH, (uint32_t)(out->len - start - ENTRY_HEAD));
    store_be64(entry + HEAD_CHECKSUM, checksum(entry, out->len - start));
}

size_t entry_size(const uint8_t head[ENTRY_HEAD])
{
    return ENTRY_HEAD + (size_t)load_be32(head + HEAD_LENGTH);
}

uint64_t entry_record_count(const uint8_t head[ENTRY_PEEK])
{
    return head[0] == ENTRY_DOCUMENTS ? load_be32(head + ENTRY_HEAD + 2) : 0;
}

bool entry_is_sound(const buf *entry)
{
    return load_be64(entry->data + HEAD_CHECKSUM) == checksum(entry->data, entry->len);
}

void entry_put_paper(buf *out, const paper_run *paper)
{
    size_t start = out->len;
    uint8_t *fixed = begin(out, ENTRY_PAPER, PAPER_SIZE);
    store_be16(fixed, paper->id);
    store_be16(fixed + 2, paper->record_size);
    store_be64(fixed + 4, paper->first_index);
    seal(out, start);
}

void entry_put_hopper(buf *out, const hopper_mark *mark)
{
    size_t start = out->len;
    uint8_t *fixed = begin(out, ENTRY_HOPPER, HOPPER_FIXED);
    store_be64(fixed, mark->batch);
    store_be64(fixed + 8, mark->position);
    if (mark->run) {
        buf_append(out, mark->run, strlen(mark->run) + 1);
        buf_append(out, mark->object.data, mark->object.len);
    }
    seal(out, start);
}

void entry_put_finished(buf *out, uint64_t batch)
{
    size_t start = out->len;
    store_be64(begin(out, ENTRY_FINISHED, FINISHED_SIZE), batch);
    seal(out, start);
}

void entry_put_documents(buf *out, unsigned record_size, const buf *records, const buf *notes)
{
    size_t start = out->len;
    uint8_t *fixed = begin(out, ENTRY_DOCUMENTS, DOCUMENTS_FIXED);
    store_be16(fixed, (uint16_t)record_size);
    store_be32(fixed + 2, (uint32_t)(records->len / record_size));
    buf_append(out, records->data, records->len);
    buf_append(out, notes->data, notes->len);
    seal(out, start);
}

void entry_put_note(buf *notes, const struct sorter_result *result)
{
    if (!result->reasons && !result->did && !result->exception) {
        buf_putc(notes, result->pocket);
        return;
    }
    uint8_t note[1 + NOTE_LONG_SIZE] = {result->pocket | NOTE_LONG};
    store_be16(note + 1, (uint16_t)result->reasons);
    store_be16(note + 3, (uint16_t)(result->did | (result->exception ? NOTE_EXCEPTION : 0)));
    buf_append(notes, note, sizeof note);
    for (size_t i = 0; (result->did & DEEDS_WITH_FEATURES) && i < COUNT_OF(members); i++) {
        const char *value = (const char *)result->features + members[i].offset;
        if (members[i].kind == TEXT)
            buf_append(notes, value, strnlen(value, members[i].size - 1));
        buf_putc(notes, members[i].kind == TEXT ? 0 : *value);
    }
}

static bool take_features(restart_page *page)
{
    for (size_t i = 0; i < COUNT_OF(members); i++) {
        const struct member *member = &members[i];
        size_t left = (size_t)(page->notes_end - page->notes);
        size_t size = member->kind == TEXT ? strnlen((const char *)page->notes, left) + 1 : 1;
        if (size > left || size > member->size || (member->kind == FLAG && *page->notes > 1))
            return false;
        memcpy((char *)&page->features + member->offset, page->notes, size);
        page->notes += size;
    }
    return true;
}

static const uint8_t *take_record(restart_page *page)
{
    if (page->records == page->records_end)
        return NULL;
    page->records += page->record_size;
    return page->records - page->record_size;
}

bool restart_take(struct sorter_result *out, restart_page *page)
{
    if (page->notes == page->notes_end)
        return false;
    uint8_t first = *page->notes++;
    *out = (struct sorter_result){
        .pocket = first & ~NOTE_LONG, .record = take_record(page), .features = &page->features};
    if (!out->record || !sci_is_pocket(out->pocket))
        return false;
    if (!(first & NOTE_LONG))
        return true;
    if (page->notes_end - page->notes < NOTE_LONG_SIZE)
        return false;
    unsigned deeds = load_be16(page->notes + 2);
    out->reasons = load_be16(page->notes);
    out->did = deeds & ~NOTE_EXCEPTION;
    page->notes += NOTE_LONG_SIZE;
    if ((deeds & NOTE_EXCEPTION) && !(out->exception = take_record(page)))
        return false;
    return !(deeds & DEEDS_WITH_FEATURES) || take_features(page);
}

static bool is_record_size(size_t size)
{
    return size >= HDR_SIZE && size <= SORTER_MAX_RECORD;
}

bool entry_open_page(restart_page *page)
{
    const uint8_t *body = page->entry.data + ENTRY_HEAD;
    size_t len = page->entry.len - ENTRY_HEAD;
    if (len < DOCUMENTS_FIXED)
        return false;
    page->record_size = load_be16(body);
    size_t bytes = page->record_size * load_be32(body + 2);
    if (!is_record_size(page->record_size) || bytes > len - DOCUMENTS_FIXED)
        return false;
    page->records = body + DOCUMENTS_FIXED;
    page->notes = page->records_end = page->records + bytes;
    page->notes_end = body + len;
    return true;
}

void hopper_mark_clear(hopper_mark *mark)
{
    free(mark->run);
    buf_free(&mark->object);
    *mark = (hopper_mark){0};
}

void restart_state_clear(restart_state *state)
{
    hopper_mark_clear(&state->hopper);
    free(state->finished.at);
    *state = (restart_state){0};
}

void restart_state_finish(restart_state *state, uint64_t batch)
{
    if (batch)
        LIST_PUSH(state->finished, batch);
    else
        state->finished.count = 0;
}

static bool apply_hopper(hopper_mark *mark, const uint8_t *body, size_t len, uint64_t end)
{
    if (len < HOPPER_FIXED)
        return false;
    hopper_mark_clear(mark);
    *mark = (hopper_mark){.batch = load_be64(body), .position = load_be64(body + 8), .start = end};
    const char *name = (const char *)body + HOPPER_FIXED;
    size_t rest = len - HOPPER_FIXED, name_size = strnlen(name, rest) + 1;
    if (!rest)
        return true;
    if (name_size + IREC_SIZE > rest || strchr(name, '/') || !name[0] || name[0] == '.')
        return false;
    mark->run = mem_strdup(name);
    buf_append(&mark->object, name + name_size, rest - name_size);
    return true;
}

static bool apply_documents(paper_run *paper, restart_page *page)
{
    struct sorter_result result;
    if (!entry_open_page(page) || page->record_size != paper->record_size)
        return false;
    paper->records += (size_t)(page->records_end - page->records) / page->record_size;
    while (page->notes < page->notes_end)
        if (!restart_take(&result, page))
            return false;
    return page->records == page->records_end;
}

bool entry_apply(restart_state *state, restart_page *page, uint64_t end)
{
    const uint8_t *body = page->entry.data + ENTRY_HEAD;
    size_t len = page->entry.len - ENTRY_HEAD;
    switch (page->entry.data[0]) {
    case ENTRY_PAPER:
        if (len != PAPER_SIZE)
            return false;
        state->paper =
            (paper_run){load_be16(body), load_be16(body + 2), load_be64(body + 4), 0, end};
        return is_record_size(state->paper.record_size) && state->paper.first_index;
    case ENTRY_HOPPER:
        return apply_hopper(&state->hopper, body, len, end);
    case ENTRY_FINISHED:
        if (len == FINISHED_SIZE)
            restart_state_finish(state, load_be64(body));
        return len == FINISHED_SIZE;
    case ENTRY_DOCUMENTS:
        return apply_documents(&state->paper, page);
    default:
        return false;
    }
}
