/* What an item's records say, and items kept apart from a reader. */
#include "formats/x9/item.h"

#include "formats/x9/frame.h"

static void imagine_letter(x9_context *context)
{
    char *letter = context->letter;
    x9_start_text(letter, X9_RECORD_SIZE, X9_LETTER_HEADER);
    x9_put_left(letter, X9_HEADER_COLLECTION, "01");
    x9_copy_field(letter, X9_HEADER_DESTINATION, context->file, X9_FILE_DESTINATION);
    x9_copy_field(letter, X9_HEADER_SENDER, context->file, X9_FILE_ORIGIN);
    x9_copy_field(letter, X9_HEADER_BUSINESS_DATE, context->file, X9_FILE_DATE);
    x9_put_left(letter, X9_LETTER_CONTENTS, "I");
    x9_put_left(letter, X9_LETTER_DOCUMENTATION, "G");
}

static void imagine_bundle(x9_context *context)
{
    size_t alike = x9_field_offset(X9_LETTER_TIME);
    memset(context->bundle, ' ', X9_RECORD_SIZE);
    memcpy(context->bundle, context->letter, alike);
    x9_put_number(context->bundle, X9_TYPE, X9_BUNDLE_HEADER);
}

void x9_context_enter(x9_context *context, const x9_record *header)
{
    if (header->type == X9_BUNDLE_HEADER) {
        x9_get_bytes(header, 0, X9_RECORD_SIZE, context->bundle);
        return;
    }
    if (header->type == X9_FILE_HEADER) {
        x9_get_bytes(header, 0, X9_RECORD_SIZE, context->file);
        imagine_letter(context);
    } else {
        x9_get_bytes(header, 0, X9_RECORD_SIZE, context->letter);
    }
    imagine_bundle(context);
}

static x9_kind kind_of(unsigned type)
{
    if (type == X9_CHECK_DETAIL)
        return X9_CHECK;
    if (type == X9_RETURN_DETAIL)
        return X9_RETURN;
    return x9_is_credit(type) ? X9_CREDIT : X9_LOOSE;
}

const char *x9_kind_name(x9_kind kind)
{
    static const char *const names[] = {"check", "return", "credit"};
    return kind <= X9_CREDIT ? names[kind] : "record";
}

size_t x9_item_addenda(const x9_item *item)
{
    size_t count = 0;
    for (size_t i = 1; i < item->record_count; i++)
        count += x9_is_addendum(item->records[i].type);
    return count;
}

void x9_item_glance(x9_item *item)
{
    const x9_record *detail = item->records;
    item->kind = kind_of(detail->type);
    int64_t cents =
        item->kind == X9_LOOSE ? -1 : x9_number(detail, x9_detail_fields_of(detail).amount);
    item->micr.cents = cents < 0 ? X9_NO_AMOUNT : cents;
}

void x9_item_parse(x9_item *item)
{
    const x9_record *detail = item->records;
    x9_micr *micr = &item->micr;
    *micr = (x9_micr){0};
    x9_item_glance(item);
    item->sequence[0] = item->line[0] = '\0';
    item->line_length = 0;
    if (item->kind == X9_LOOSE)
        return;

    x9_detail_fields fields = x9_detail_fields_of(detail);
    x9_get_text(detail, fields.aux_on_us, micr->aux_on_us);
    x9_get_text(detail, fields.epc, micr->epc);
    x9_get_text(detail, fields.routing, micr->routing);
    x9_get_text(detail, fields.on_us, micr->on_us);
    x9_get_text(detail, fields.sequence, item->sequence);
    for (size_t i = 1; item->kind == X9_RETURN && i < item->record_count; i++)
        if (item->records[i].type == X9_RETURN_ADDENDUM_B)
            x9_get_text(&item->records[i], X9_PAYOR_AUX_ON_US, micr->aux_on_us);
    item->line_length = x9_micr_to_line(micr, item->line);
}

/* The type 50 for the type 52 at `data`: the first one not yet paired. Those that have no type 52
 * of their own, which shows when they outnumber the run of type 52s, are passed over. */
static const x9_record *pair_detail(const x9_item *item, size_t *next, size_t data)
{
    size_t waiting = 0, run = 0;
    for (size_t i = *next; i < data; i++)
        waiting += item->records[i].type == X9_VIEW_DETAIL;
    for (size_t i = data; i < item->record_count && item->records[i].type != X9_VIEW_DETAIL; i++)
        run += item->records[i].type == X9_VIEW_DATA;
    while (*next < data) {
        const x9_record *detail = &item->records[(*next)++];
        if (detail->type != X9_VIEW_DETAIL)
            continue;
        bool absent = x9_get_char(detail, X9_VIEW_PRESENT) == '0';
        bool last_is_absent = x9_get_char(&item->records[data - 1], X9_VIEW_PRESENT) == '0';
        if (waiting-- <= run || (last_is_absent && !absent))
            return detail;
    }
    return NULL;
}

bool x9_item_next_view(x9_view *view, const x9_item *item, x9_view_cursor *cursor)
{
    while (cursor->data < item->record_count && item->records[cursor->data].type != X9_VIEW_DATA)
        cursor->data++;
    if (cursor->data == item->record_count)
        return false;
    const x9_record *data = &item->records[cursor->data];
    *view = (x9_view){.data = data, .detail = pair_detail(item, &cursor->detail, cursor->data)};
    bool back = view->detail ? x9_get_char(view->detail, X9_VIEW_SIDE) == '1' : cursor->count % 2;
    view->side = back ? X9_BACK : X9_FRONT;
    view->image = data->data;
    x9_view_parts parts;
    if (x9_view_parts_of(data, &parts) == X9_MEASURED) {
        view->image += parts.image_offset;
        view->size = size_min(parts.image_length, data->size - parts.image_offset);
    }
    cursor->data++;
    cursor->count++;
    return true;
}

bool x9_item_view(x9_view *view, const x9_item *item, x9_side side)
{
    for (x9_view_cursor cursor = {0}; x9_item_next_view(view, item, &cursor);)
        if (view->side == side && view->size > 0)
            return true;
    return false;
}

void x9_draft_free(x9_draft *draft)
{
    buf_free(&draft->bytes);
    buf_free(&draft->next);
    free(draft->records.at);
    *draft = (x9_draft){0};
}

/* What an item's bytes do not say about it. */
typedef struct origin {
    uint64_t number, record_number, offset;
    x9_context context;
    x9_form form;
} origin;

static void origin_of(origin *from, const x9_item *item)
{
    memset(from, 0, sizeof *from); /* padding too: it is saved */
    from->number = item->number;
    from->record_number = item->record_number;
    from->offset = item->offset;
    from->context = *item->context;
    from->form = item->form;
}

static int adopt(x9_draft *draft, const origin *from, const uint8_t *bytes, size_t size,
                 stk_error *err)
{
    draft->records.count = 0;
    size_t at = 0;
    do {
        x9_record record;
        size_t need;
        if (x9_frame(from->form, bytes + at, size - at, true, &record, &need) != X9_FRAMED)
            return error_set(err, STK_EINPUT, "a stored item is damaged at its byte %zu", at);
        LIST_PUSH(draft->records, record);
        at += x9_record_span(&record);
    } while (at < size);

    draft->context = from->context;
    draft->item = (x9_item){.form = from->form,
                            .bytes = bytes,
                            .size = size,
                            .records = draft->records.at,
                            .record_count = draft->records.count,
                            .context = &draft->context,
                            .number = from->number,
                            .record_number = from->record_number,
                            .offset = from->offset};
    x9_item_parse(&draft->item);
    return 0;
}

int x9_draft_finish(x9_draft *draft, const x9_item *like, stk_error *err)
{
    origin from;
    origin_of(&from, like);
    buf built = draft->next;
    draft->next = draft->bytes;
    draft->next.len = 0;
    draft->bytes = built;
    return adopt(draft, &from, built.data, built.len, err);
}

void x9_item_save(buf *out, const x9_item *item)
{
    origin from;
    origin_of(&from, item);
    buf_append(out, &from, sizeof from);
    buf_append(out, item->bytes, item->size);
}

int x9_item_restore(x9_draft *draft, const uint8_t *saved, size_t size, stk_error *err)
{
    origin from;
    if (size <= sizeof from)
        return error_set(err, STK_EINPUT, "a stored item is cut off after %zu bytes", size);
    memcpy(&from, saved, sizeof from);
    return adopt(draft, &from, saved + sizeof from, size - sizeof from, err);
}
