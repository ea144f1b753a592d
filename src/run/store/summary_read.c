/* Reads run.json back. Anyone may have edited it, so nothing in it is trusted: above all, a file's
 * name stays inside the run. */
#include <jansson.h>

#include "formats/codeline/spelling.h"
#include "run/store/summary.h"

#define AMOUNT_MAX (INT64_C(1) << 60)

typedef struct parser {
    const char *missing; /* the first key that was absent or wrong */
} parser;

static void require(parser *p, bool holds, const char *key)
{
    if (!holds && !p->missing)
        p->missing = key;
}

static uint64_t get_count(parser *p, const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    json_int_t count = json_integer_value(value);
    bool good = json_is_integer(value) && count >= 0 && count < AMOUNT_MAX;
    require(p, good, key);
    return good ? (uint64_t)count : 0;
}

static const char *get_text(parser *p, const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    require(p, text, key);
    return text ? text : "";
}

static char *copy_optional(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? mem_strdup(text) : NULL;
}

static void get_hex(parser *p, uint8_t *out, size_t len, const json_t *object, const char *key)
{
    const char *text = get_text(p, object, key);
    bool good = strlen(text) == 2 * len && strspn(text, "0123456789ABCDEF") == 2 * len;
    require(p, good, key);
    for (size_t i = 0; good && i < len; i++)
        out[i] = (uint8_t)strtoul((char[]){text[2 * i], text[2 * i + 1], '\0'}, NULL, 16);
}

static tally get_tally(parser *p, const json_t *object)
{
    return (tally){get_count(p, object, "documents"), (int64_t)get_count(p, object, "cents"),
                   get_count(p, object, "without_amount")};
}

static const json_t *get_array(parser *p, const json_t *object, const char *key)
{
    const json_t *array = json_object_get(object, key);
    require(p, json_is_array(array), key);
    return array;
}

static void get_program(parser *p, run_summary *s, const json_t *root)
{
    const json_t *about = json_object_get(root, "program"),
                 *how = json_object_get(root, "settings");
    const char *kind = get_text(p, about, "kind");
    s->program_name = mem_strdup(get_text(p, about, "name"));
    while (s->program_kind < PROGRAM_NONE && strcmp(kind, program_kind_names[s->program_kind]) != 0)
        s->program_kind++;
    require(p, strcmp(kind, program_kind_names[s->program_kind]) == 0, "kind");
    get_hex(p, s->irec, sizeof s->irec, about, "irec");

    const char *encoding = json_string_value(json_object_get(how, "encoding"));
    const char *framing = json_string_value(json_object_get(how, "framing"));
    s->settings = (run_settings){
        .profile = copy_optional(how, "profile"),
        .machine_profile = copy_optional(how, "machine_profile"),
        .endorse = copy_optional(how, "endorse"),
        .separator = copy_optional(how, "separator"),
        .origin = copy_optional(how, "origin"),
        .origin_name = copy_optional(how, "origin_name"),
        .libraries = copy_optional(how, "libraries"),
        .endorsement = copy_optional(how, "endorsement"),
        .endorse_date = copy_optional(how, "endorse_date"),
        .operator_data = copy_optional(how, "operator_data"),
        .match = copy_optional(how, "match"),
        .business_date = copy_optional(how, "date"),
        .order = copy_optional(how, "order"),
        .first_item = json_object_get(how, "first_item") ? get_count(p, how, "first_item") : 1,
        .stamp_images = json_is_true(json_object_get(how, "stamp_images")),
        .no_check_digit = json_is_false(json_object_get(how, "check_digit")),
        .form = {.encoding = encoding ? (uint8_t)x9_encoding_named(encoding) : 0,
                 .framing = framing ? (uint8_t)x9_framing_named(framing) : 0},
        .bundle_limit = (unsigned)get_count(p, how, "bundle_size"),
    };
    get_hex(p, &s->settings.switches, 1, how, "switches");
    if (s->settings.match)
        get_hex(p, &s->settings.match_pocket, 1, how, "match_pocket");
    require(p, !encoding || s->settings.form.encoding, "encoding");
    require(p, !framing || s->settings.form.framing, "framing");
    const char *date = s->settings.business_date;
    require(p, !date || (strlen(date) == 8 && strspn(date, "0123456789") == 8), "date");
    require(p, !s->settings.endorse || routing_valid(s->settings.endorse), "endorse");
    require(p, !s->settings.origin || routing_valid(s->settings.origin), "origin");
}

static void get_totals(parser *p, run_summary *s, const json_t *root)
{
    const json_t *totals = json_object_get(root, "totals"),
                 *reasons = json_object_get(root, "reasons");
    s->in = get_tally(p, json_object_get(totals, "in"));
    s->out = get_tally(p, json_object_get(totals, "out"));
    s->credits_in = get_tally(p, json_object_get(totals, "credits_in"));
    s->credits_out = get_tally(p, json_object_get(totals, "credits_out"));
    s->separators = get_count(p, totals, "separators");
    s->exceptions = get_count(p, totals, "exceptions");
    s->loose_records = get_count(p, totals, "loose_records");
    for (unsigned reason = 0; reason < REASON_COUNT; reason++)
        if (json_object_get(reasons, reason_text(reason)))
            s->reasons[reason] = get_count(p, reasons, reason_text(reason));
}

static bool stays_inside(const char *name)
{
    static const char pockets[] = "pockets/";
    if (strncmp(name, pockets, strlen(pockets)) == 0)
        name += strlen(pockets);
    return *name && *name != '.' && !strchr(name, '/');
}

static run_file get_file(parser *p, const run_summary *s, const json_t *entry)
{
    run_file file = {
        .name = mem_strdup(get_text(p, entry, "name")),
        .destination = RUN_NO_DESTINATION,
        .is_x9 = strcmp(get_text(p, entry, "form"), "x9") == 0,
        .symbols = copy_optional(entry, "symbols"),
        .header = copy_optional(entry, "header"),
        .bytes = get_count(p, entry, "bytes"),
        .items = get_tally(p, entry),
    };
    if (!json_is_null(json_object_get(entry, "destination"))) {
        uint64_t destination = get_count(p, entry, "destination");
        require(p, destination < s->destinations.count, "destination");
        file.destination = (uint32_t)destination;
    }
    require(p, stays_inside(file.name), "name");
    require(p, file.is_x9 || (file.symbols && spelling_named(file.symbols)), "symbols");
    return file;
}

static void get_lists(parser *p, run_summary *s, const json_t *root)
{
    size_t i;
    const json_t *entry, *list = get_array(p, root, "inputs");
    json_array_foreach(list, i, entry)
    {
        const json_t *credits = json_object_get(entry, "credits");
        LIST_PUSH(s->inputs,
                  (run_input){mem_strdup(get_text(p, entry, "name")), get_tally(p, entry),
                              credits ? get_tally(p, credits) : (tally){0}});
    }
    list = get_array(p, root, "destinations");
    json_array_foreach(list, i, entry)
    {
        run_destination d = {.name = mem_strdup(get_text(p, entry, "name")),
                             .items = get_tally(p, entry),
                             .separators = get_count(p, entry, "separators")};
        get_hex(p, &d.pocket, 1, entry, "pocket");
        require(p, sci_is_pocket(d.pocket), "pocket");
        LIST_PUSH(s->destinations, d);
    }
    require(p, s->destinations.count, "destinations");
    list = get_array(p, root, "files");
    json_array_foreach(list, i, entry)
    {
        LIST_PUSH(s->files, get_file(p, s, entry));
    }
}

int summary_from_json(run_summary *out, const char *name, const buf *json, stk_error *err)
{
    json_error_t fault;
    parser p = {0};
    *out = (run_summary){0};
    json_t *root = json_loadb(json->len ? (const char *)json->data : "", json->len, 0, &fault);
    if (!root)
        return error_at_line(err, name, (uint64_t)(fault.line > 0 ? fault.line : 0), 0,
                             "not valid JSON: %s", fault.text);
    uint64_t format = get_count(&p, root, "format");
    if (format == RUN_FORMAT) {
        snprintf(out->created, sizeof out->created, "%s", get_text(&p, root, "created"));
        get_program(&p, out, root);
        get_totals(&p, out, root);
        get_lists(&p, out, root);
    }
    json_decref(root);
    if (format == RUN_FORMAT && !p.missing)
        return 0;
    summary_free(out);
    if (format > RUN_FORMAT)
        return error_in_file(err, name, "the run has format %s; this Stacker reads up to format %d",
                             count_text(format).s, RUN_FORMAT);
    return error_in_file(err, name, "the key \"%s\" is missing or wrong",
                         p.missing ? p.missing : "format");
}
