/* Reads an export's skeleton and its table side by side. Each row is compared with the row that its
 * item would export as, so only what a person changed is changed, and the rest keeps its bytes. */
#include "run/x9/x9_builder.h"

#include <ctype.h>
#include <strings.h>

#include "base/fnv.h"
#include "formats/image/decode.h"
#include "run/x9/x9_export.h"

typedef struct rebuilder {
    x9_builder *builder;
    x9_table *table;
    const char *folder;
    uint64_t row_item; /* the item that the current row is for; 0 after the last row */
    x9_whereabouts where;
    x9_draft draft;
    LIST(x9_replacement) replacements;
    buf images;
    uint64_t changed, removed;
} rebuilder;

static int number_row(rebuilder *r, bool has_row, stk_error *err)
{
    uint64_t previous = r->row_item;
    r->row_item = 0;
    if (!has_row)
        return 0;
    if (count_parse(&r->row_item, x9_table_cell(r->table, X9_COLUMN_ITEM)) || r->row_item == 0)
        return x9_table_error(r->table, X9_COLUMN_ITEM, err,
                              "expected an exported item's number; put new cheques in a table of "
                              "their own, and build from both");
    if (r->row_item <= previous)
        return x9_table_error(r->table, X9_COLUMN_ITEM, err,
                              "it follows item %s; sort the rows by this column",
                              count_text(previous).s);
    return 0;
}

/* Whether `cell` is a long number as a spreadsheet saves it: 1.23457E+16 or 12345678901234500. */
static bool is_rounding_of(const char *cell, const char *digits)
{
    enum { MOST_KEPT = 15 };
    const char *exponent = strcasestr(cell, "E+");
    size_t length = exponent ? strtoul(exponent + 2, NULL, 10) + 1 : strlen(cell), count = 0;
    if (length != strlen(digits) || !(exponent || digits_look_rounded(cell)))
        return false;
    uint64_t shown = 0, exact = 0;
    for (; *cell && cell != exponent && count < size_min(length, MOST_KEPT); cell++) {
        if (isdigit((unsigned char)*cell)) {
            shown = shown * 10 + (uint64_t)(*cell - '0');
            exact = exact * 10 + (uint64_t)(digits[count++] - '0');
        }
    }
    return count > 0 && (shown == exact || shown == exact + 1);
}

/* What a spreadsheet does to a number is no change: it drops leading zeros, and rounds. */
static bool differs(const rebuilder *r, const x9_row *row, x9_column column)
{
    const char *now = x9_table_cell(r->table, column), *was = row->cells[column];
    if (!x9_table_has(r->table, column) || strcasecmp(now, was) == 0)
        return false;
    if (!now[0] || !was[0] || was[strspn(was, "0123456789")])
        return true;
    was += size_min(strspn(was, "0"), strlen(was) - 1);
    if (is_rounding_of(now, was))
        return false;
    char digits[X9_MAX_LINE];
    return digits_parse(digits, sizeof digits, now) || strpbrk(now, " -") ||
           strcmp(digits, was) != 0;
}

static int refuse_derived(const rebuilder *r, const x9_row *row, const x9_row *result,
                          stk_error *err)
{
    static const x9_column derived[] = {
        X9_COLUMN_TYPE,    X9_COLUMN_LETTER, X9_COLUMN_BUNDLE,        X9_COLUMN_BUSINESS_DATE,
        X9_COLUMN_ACCOUNT, X9_COLUMN_SERIAL, X9_COLUMN_RETURN_REASON, X9_COLUMN_SEQUENCE};
    for (size_t i = 0; i < COUNT_OF(derived); i++)
        if (differs(r, row, derived[i]) && differs(r, result, derived[i]))
            return x9_table_error(r->table, derived[i], err,
                                  "it was \"%s\"; only the amount, code_line, routing, on_us, "
                                  "aux_on_us, epc and the images can be changed",
                                  row->cells[derived[i]]);
    return 0;
}

/* Returns 1 if the row changes `micr`. A field's own column overrules the code line. */
static int take_changes(x9_micr *micr, const rebuilder *r, const x9_row *row, stk_error *err)
{
    static const x9_column columns[] = {X9_COLUMN_CODE_LINE, X9_COLUMN_AUX_ON_US, X9_COLUMN_EPC,
                                        X9_COLUMN_ROUTING, X9_COLUMN_ON_US};
    int64_t was = micr->cents, cents;
    bool changed = false;
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        if (differs(r, row, columns[i])) {
            TRY(x9_table_micr(micr, r->table, columns[i], err));
            changed = true;
        }
    }
    TRY(x9_table_amount(&cents, r->table, err));
    bool has_amount =
        x9_table_has(r->table, X9_COLUMN_AMOUNT) || x9_table_has(r->table, X9_COLUMN_CENTS);
    bool line_has_amount = strpbrk(x9_table_cell(r->table, X9_COLUMN_CODE_LINE), "Aa");
    if (has_amount && cents != was)
        micr->cents = cents;
    else if (micr->cents == X9_NO_AMOUNT && was != X9_NO_AMOUNT && line_has_amount)
        return x9_table_error(r->table, X9_COLUMN_CODE_LINE, err,
                              "expected an amount of ten digits between two A symbols");
    else if (micr->cents == X9_NO_AMOUNT)
        micr->cents = was;
    return changed || micr->cents != was;
}

/* Returns 1 if the item changed; it is then the draft's. */
static int change_fields(rebuilder *r, const x9_item *item, stk_error *err)
{
    x9_row row, result;
    x9_row_of(&row, item, r->where.letter, r->where.bundle);
    x9_micr micr = item->micr;
    int changed = take_changes(&micr, r, &row, err);
    TRY(changed);
    if (changed) {
        if (strcmp(micr.routing, item->micr.routing) != 0 || micr.cents == X9_NO_AMOUNT)
            TRY(x9_builder_judge(r->builder, &micr, err));
        TRY(x9_repair(&r->draft, item, &micr, X9_CORRECTED_BY_OPERATOR, err));
        x9_row_of(&result, &r->draft.item, r->where.letter, r->where.bundle);
    }
    TRY(refuse_derived(r, &row, changed ? &result : &row, err));
    return changed;
}

/* Appends the image for a note. Returns 1 if it is no longer the one that was exported. */
static int load_image(rebuilder *r, const x9_image_note *note, x9_column column, stk_error *err)
{
    bool named = column != X9_COLUMNS && x9_table_has(r->table, column);
    if (named && !x9_table_cell(r->table, column)[0])
        return x9_table_error(r->table, column, err, "an image can be replaced, but not removed");
    char *path = named ? x9_table_path(r->table, column) : path_join(r->folder, note->path);
    size_t start = r->images.len;
    int status = file_read(&r->images, path, IMAGE_MAX_BYTES, err);
    bool replaced =
        status >= 0 && fnv_bytes(r->images.data + start, r->images.len - start) != note->hash;
    if (replaced) {
        r->images.len = start;
        status = x9_load_image(&r->images, NULL, NULL, path, err);
    }
    free(path);
    TRY(status);
    if (r->images.len > X9_MAX_ITEM_SIZE)
        return error_set(err, STK_ELIMIT, "the item's images are over the limit of %s bytes",
                         count_text(X9_MAX_ITEM_SIZE).s);
    return replaced;
}

/* Leaves the item, with its images, in the draft. Returns 1 if any was replaced. */
static int restore_images(rebuilder *r, const x9_item *item, stk_error *err)
{
    char length_fields[X9_MAX_ITEM_RECORDS][sizeof(x9_image_note){0}.length_field];
    bool seen[2] = {false}, any = false;
    x9_view view;
    r->images.len = r->replacements.count = 0;
    for (x9_view_cursor cursor = {0}; x9_item_next_view(&view, item, &cursor);) {
        x9_image_note note;
        int status = x9_read_note(&note, &view, err);
        TRY(status);
        if (status == 0)
            continue;
        size_t start = r->images.len;
        x9_column column = seen[view.side] ? X9_COLUMNS : X9_COLUMN_FRONT + view.side;
        int replaced = load_image(r, &note, column, err);
        TRY(replaced);
        seen[view.side] = true;
        any |= replaced;
        char *length = length_fields[r->replacements.count];
        memcpy(length, note.length_field, sizeof note.length_field);
        LIST_PUSH(r->replacements, (x9_replacement){view, NULL, r->images.len - start,
                                                    replaced ? NULL : length, replaced});
    }
    for (x9_side side = X9_FRONT; side <= X9_BACK; side++)
        if (!seen[side] && x9_table_cell(r->table, X9_COLUMN_FRONT + side)[0])
            return x9_table_error(r->table, X9_COLUMN_FRONT + side, err,
                                  "an image can be replaced, but not added");
    for (size_t i = 0, at = 0; i < r->replacements.count; at += r->replacements.at[i++].size)
        r->replacements.at[i].image = r->images.data + at;
    TRY(x9_replace_images(&r->draft, item, r->replacements.at, r->replacements.count, err));
    return any;
}

static void note_change(rebuilder *r, uint64_t *count)
{
    x9_copier *copier = &r->builder->copier;
    ++*count;
    copier->items_changed = true;
    copier->recompute |= r->builder->options->controls != X9_CONTROLS_KEPT;
}

static int rebuild_item(rebuilder *r, const x9_item *item, stk_error *err)
{
    int changed = change_fields(r, item, err);
    TRY(changed);
    int replaced = restore_images(r, changed ? &r->draft.item : item, err);
    TRY(replaced);
    if (changed || replaced)
        note_change(r, &r->changed);
    if ((changed || replaced) && r->changed <= X9_MAX_WARNINGS)
        warn_at_line(r->builder->options->writer.warner, x9_table_name(r->table),
                     x9_table_line(r->table), "item %s has %s", count_text(item->number).s,
                     changed ? "a new amount or code line" : "a new image");
    return x9_builder_put(r->builder, &r->draft.item, err);
}

static int rebuild_piece(rebuilder *r, const x9_item *piece, stk_error *err)
{
    x9_whereabouts_follow(&r->where, piece);
    if (piece->kind > X9_CREDIT)
        return x9_builder_put(r->builder, piece, err);
    if (piece->number != r->row_item) {
        note_change(r, &r->removed);
        return 0;
    }
    int status = rebuild_item(r, piece, err);
    if (status < 0)
        return err->file[0] ? status
                            : error_locate(err, x9_table_name(r->table), x9_table_line(r->table));
    TRY(status = x9_table_next(r->table, err));
    return number_row(r, status > 0, err);
}

static int rebuild_all(rebuilder *r, x9_reader *reader, bool has_row, stk_error *err)
{
    TRY(number_row(r, has_row, err));
    const x9_item *piece;
    int found;
    while ((found = x9_reader_next(&piece, reader, err)) > 0)
        TRY(rebuild_piece(r, piece, err));
    TRY(found);
    if (r->row_item != 0)
        return x9_table_error(r->table, X9_COLUMN_ITEM, err, "the export has no such item");
    if (r->changed || r->removed)
        warn_at_line(r->builder->options->writer.warner, x9_table_name(r->table), 0,
                     "since the export, items changed: %s; items removed: %s",
                     count_text(r->changed).s, count_text(r->removed).s);
    return 0;
}

int x9_rebuild(x9_builder *b, x9_table *table, bool has_row, const char *folder, stk_error *err)
{
    const x9_reader_options options = {b->options->writer.warner, .accept_unbalanced = true,
                                       .everything = true};
    rebuilder r = {.builder = b, .table = table, .folder = folder};
    char *path = path_join(folder, X9_EXPORT_SKELETON);
    source *in;
    x9_reader *reader = NULL;
    int status = source_open(&in, path, err);
    if (status >= 0 && (status = x9_reader_open(&reader, in, &options, err)) >= 0)
        status = rebuild_all(&r, reader, has_row, err);
    x9_reader_close(reader);
    source_close(in);
    free(path);
    x9_draft_free(&r.draft);
    free(r.replacements.at);
    buf_free(&r.images);
    return status;
}
