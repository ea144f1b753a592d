/* Reject repair, on run/repair/repair.h: the same checks and the same books as `stacker repair`. */
#include "console/api.h"
#include "run/online/file_stamp.h"

enum { REJECTS_PAGE = 100 };

static const repair_field field_of_part[PART_COUNT] = {
    [PART_AUXILIARY] = REPAIR_AUXILIARY, [PART_EPC] = REPAIR_EPC,
    [PART_ROUTING] = REPAIR_ROUTING,     [PART_ON_US] = REPAIR_ON_US,
    [PART_AMOUNT] = REPAIR_AMOUNT,
};

/* It changes when the run is replaced, and when anyone repairs part of it. */
static char *stamp_of(const char *folder)
{
    char *summary = path_join(folder, STORED_SUMMARY), *beside = mem_printf("%s.repairs/", folder);
    char *stamp = mem_printf("%s/%s/%s", file_stamp_of(summary).s, file_stamp_of(beside).s, folder);
    free(summary);
    free(beside);
    return stamp;
}

static int open_repair(console *c, const char *folder, stk_error *err)
{
    char *stamp = stamp_of(folder);
    bool current = c->repair && strcmp(stamp, c->repair_stamp) == 0;
    free(c->repair_stamp);
    c->repair_stamp = stamp;
    if (current)
        return 0;
    repair_close(c->repair);
    return repair_open(&c->repair, folder, err);
}

typedef int repair_handler(http_request *r, repair *books, json_t *body, stk_error *err);

static int with_repair(http_request *r, repair_handler *handle, json_t *body, stk_error *err)
{
    console *c = r->context;
    char *folder;
    TRY(api_run_folder(&folder, r, err));
    pthread_mutex_lock(&c->repair_lock);
    int status = open_repair(c, folder, err);
    if (status == 0)
        status = handle(r, c->repair, body, err);
    pthread_mutex_unlock(&c->repair_lock);
    free(folder);
    return status;
}

static void put_books(jsonw *j, const repair *books)
{
    jsonw_object(j, "books");
    api_put_tally(j, "rejected", books->books.rejected);
    api_put_tally(j, "repaired", books->books.repaired);
    api_put_tally(j, "open", books->books.open);
    jsonw_int(j, "adjustment_cents", books->books.adjustment);
    api_put_tally(j, "sorted", books->books.sorted);
    jsonw_int(j, "runs", books->runs);
    jsonw_end(j);
}

static void put_reject(jsonw *j, const repair_reject *reject)
{
    repair_line line = repair_begin(reject).line;
    buf text = {0};
    jsonw_object(j, NULL);
    jsonw_int(j, "item", (int64_t)reject->item.number);
    jsonw_string(j, "codeline", reject->codeline);
    api_put_reasons(j, reject->item.reasons);
    jsonw_object(j, "fields");
    for (repair_part part = 0; part < PART_COUNT; part++, text.len = 0) {
        repair_line_get(&text, &line, field_of_part[part], NULL);
        jsonw_string(j, repair_field_names[field_of_part[part]], buf_str(&text));
    }
    jsonw_end(j);
    jsonw_end(j);
    buf_free(&text);
}

static int list_open(http_request *r, repair *books, json_t *body, stk_error *err)
{
    uint64_t after = 0, limit = REJECTS_PAGE;
    (void)body;
    TRY(http_number(&after, r, "after", 0, INT64_MAX, err));
    TRY(http_number(&limit, r, "limit", 1, CATALOG_PAGE_MAX, err));
    jsonw_object(&r->json, NULL);
    jsonw_array(&r->json, "rejects");
    for (size_t i = 0; i < books->rejects.count && limit; i++) {
        const repair_reject *reject = &books->rejects.at[i];
        if (reject->item.number > after && !reject->repaired_in) {
            put_reject(&r->json, reject);
            limit--;
        }
    }
    jsonw_end(&r->json);
    jsonw_bool(&r->json, "check_digit", !books->run->summary.settings.no_check_digit);
    put_books(&r->json, books);
    jsonw_end(&r->json);
    return 0;
}

int api_rejects(http_request *r, stk_error *err)
{
    return with_repair(r, list_open, NULL, err);
}

/* ---- Corrections ---- */

typedef struct refusal {
    uint64_t item;
    repair_field field;
    const char *why; /* null if there is none */
} refusal;

static int read_texts(const char *texts[REPAIR_FIELDS], json_t *given, stk_error *err)
{
    buf keys = {0};
    buf_puts(&keys, "item");
    for (repair_field field = 0; field < REPAIR_FIELDS; field++)
        buf_printf(&keys, " %s", repair_field_names[field]);
    int status = http_check_keys(given, buf_str(&keys), err);
    buf_free(&keys);
    TRY(status);
    for (repair_field field = 0; field < REPAIR_FIELDS; field++) {
        json_t *value = json_object_get(given, repair_field_names[field]);
        if (field == REPAIR_CENTS && json_is_integer(value)) {
            value = json_sprintf("%lld", json_integer_value(value));
            json_object_set_new(given, repair_field_names[field], value);
        }
        if (value && !json_is_string(value))
            return error_set(err, STK_EUSAGE, "%s: expected a string", repair_field_names[field]);
        texts[field] = json_string_value(value);
    }
    if (!json_is_integer(json_object_get(given, "item")))
        return error_set(err, STK_EUSAGE, "item: expected a number");
    return 0;
}

static int read_correction(repair_corrections *out, refusal *refused, const repair *books,
                           json_t *given, stk_error *err)
{
    const char *texts[REPAIR_FIELDS];
    const repair_reject *reject;
    repair_part part;
    TRY(read_texts(texts, given, err));
    refused->item = (uint64_t)json_integer_value(json_object_get(given, "item"));
    TRY(repair_find(&reject, books, refused->item, err));
    repair_correction correction = repair_begin(reject);
    refused->why = repair_change(&correction, &refused->field, books, texts);
    if (!refused->why && (refused->why = repair_check(&part, books, reject, &correction.line)))
        refused->field = field_of_part[part];
    LIST_PUSH(*out, correction);
    return 0;
}

static void put_refusal(http_request *r, const refusal *refused)
{
    r->status = HTTP_UNPROCESSABLE;
    jsonw_string(&r->json, "error", refused->why);
    jsonw_int(&r->json, "item", (int64_t)refused->item);
    jsonw_string(&r->json, "field", repair_field_names[refused->field]);
}

static int apply(http_request *r, repair *books, const repair_corrections *corrections,
                 const char *operator_name, stk_error *err)
{
    console *c = r->context;
    run_summary summary = {0};
    repair_options how = {operator_name, .business_date = c->options.sorter->run.business_date};
    TRY(repair_apply(&summary, books, corrections, &how, err));
    char *name = mem_printf("%s.repairs/%u", r->captures[0], books->runs);
    r->status = HTTP_CREATED;
    api_put_run(&r->json, name, &summary);
    put_books(&r->json, books);
    chore_ask(c->indexer);
    summary_free(&summary);
    free(name);
    return 0;
}

static int correct(http_request *r, repair *books, json_t *body, stk_error *err)
{
    json_t *list = json_object_get(body, "corrections"), *check = json_object_get(body, "check");
    if (!json_array_size(list))
        return error_set(err, STK_EUSAGE, "corrections: expected a list of at least one");
    if (check && !json_is_boolean(check))
        return error_set(err, STK_EUSAGE, "check: expected true or false");
    repair_corrections corrections = {0};
    refusal refused = {0};
    int status = 0;
    for (size_t i = 0; i < json_array_size(list) && status == 0 && !refused.why; i++)
        status = read_correction(&corrections, &refused, books, json_array_get(list, i), err);
    jsonw_object(&r->json, NULL);
    if (refused.why)
        put_refusal(r, &refused);
    else if (status == 0 && !json_is_true(check))
        status = apply(r, books, &corrections, json_string_value(json_object_get(body, "operator")),
                       err);
    jsonw_end(&r->json);
    free(corrections.at);
    return status;
}

int api_repair(http_request *r, stk_error *err)
{
    json_t *body;
    TRY(http_json_body(&body, r, "operator corrections check", err));
    int status = with_repair(r, correct, body, err);
    json_decref(body);
    return status;
}
