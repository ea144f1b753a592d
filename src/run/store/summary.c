/* Writes a run's summary as run.json. */
#include "run/store/summary.h"

#include "base/json.h"
#include "version.h"

void tally_add(tally *to, tally more)
{
    to->documents += more.documents;
    to->cents += more.cents;
    to->no_amount += more.no_amount;
}

static void put_tally(jsonw *j, tally t)
{
    jsonw_int(j, "documents", (int64_t)t.documents);
    jsonw_int(j, "cents", t.cents);
    jsonw_int(j, "without_amount", (int64_t)t.no_amount);
}

static void put_named_tally(jsonw *j, const char *key, tally t)
{
    jsonw_object(j, key);
    put_tally(j, t);
    jsonw_end(j);
}

static void put_program(jsonw *j, const run_summary *s)
{
    const run_settings *how = &s->settings;
    jsonw_object(j, "program");
    jsonw_string(j, "name", s->program_name);
    jsonw_string(j, "kind", program_kind_names[s->program_kind]);
    jsonw_hex(j, "irec", s->irec, sizeof s->irec);
    jsonw_end(j);
    jsonw_object(j, "settings");
    jsonw_string(j, "profile", how->profile);
    jsonw_string(j, "machine_profile", how->machine_profile);
    jsonw_hex(j, "switches", &how->switches, 1);
    jsonw_bool(j, "check_digit", !how->no_check_digit);
    jsonw_bool(j, "stamp_images", how->stamp_images);
    jsonw_string(j, "endorse", how->endorse);
    jsonw_string(j, "separator", how->separator);
    jsonw_string(j, "origin", how->origin);
    jsonw_string(j, "origin_name", how->origin_name);
    jsonw_string(j, "libraries", how->libraries);
    jsonw_string(j, "endorsement", how->endorsement);
    jsonw_string(j, "endorse_date", how->endorse_date);
    jsonw_string(j, "operator_data", how->operator_data);
    jsonw_string(j, "match", how->match);
    jsonw_hex(j, "match_pocket", &how->match_pocket, 1);
    jsonw_string(j, "date", how->business_date);
    jsonw_int(j, "first_item", how->first_item ? (int64_t)how->first_item : 1);
    jsonw_string(j, "order", how->order);
    jsonw_string(j, "encoding", how->form.encoding ? x9_encoding_name(how->form.encoding) : NULL);
    jsonw_string(j, "framing", how->form.framing ? x9_framing_name(how->form.framing) : NULL);
    jsonw_int(j, "bundle_size", how->bundle_limit);
    jsonw_end(j);
}

static void put_totals(jsonw *j, const run_summary *s)
{
    jsonw_object(j, "totals");
    put_named_tally(j, "in", s->in);
    put_named_tally(j, "out", s->out);
    put_named_tally(j, "rejected", s->destinations.at[RUN_REJECTS].items);
    put_named_tally(j, "credits_in", s->credits_in);
    put_named_tally(j, "credits_out", s->credits_out);
    jsonw_int(j, "separators", (int64_t)s->separators);
    jsonw_int(j, "exceptions", (int64_t)s->exceptions);
    jsonw_int(j, "loose_records", (int64_t)s->loose_records);
    jsonw_end(j);
    jsonw_object(j, "reasons");
    for (unsigned reason = 0; reason < REASON_COUNT; reason++)
        if (s->reasons[reason])
            jsonw_int(j, reason_text(reason), (int64_t)s->reasons[reason]);
    jsonw_end(j);
}

static void put_inputs(jsonw *j, const run_summary *s)
{
    jsonw_array(j, "inputs");
    for (const run_input *input = s->inputs.at; input != s->inputs.at + s->inputs.count; input++) {
        jsonw_object(j, NULL);
        jsonw_string(j, "name", input->name);
        put_tally(j, input->items);
        if (input->credits.documents)
            put_named_tally(j, "credits", input->credits);
        jsonw_end(j);
    }
    jsonw_end(j);
}

static void put_outputs(jsonw *j, const run_summary *s)
{
    jsonw_array(j, "destinations");
    for (size_t i = 0; i < s->destinations.count; i++) {
        const run_destination *d = &s->destinations.at[i];
        jsonw_object(j, NULL);
        jsonw_string(j, "name", d->name);
        jsonw_hex(j, "pocket", &d->pocket, 1);
        put_tally(j, d->items);
        jsonw_int(j, "separators", (int64_t)d->separators);
        jsonw_end(j);
    }
    jsonw_end(j);
    jsonw_array(j, "files");
    for (size_t i = 0; i < s->files.count; i++) {
        const run_file *f = &s->files.at[i];
        jsonw_object(j, NULL);
        jsonw_string(j, "name", f->name);
        if (f->destination == RUN_NO_DESTINATION)
            jsonw_null(j, "destination");
        else
            jsonw_int(j, "destination", f->destination);
        jsonw_string(j, "form", f->is_x9 ? "x9" : "text");
        if (!f->is_x9) {
            jsonw_string(j, "symbols", f->symbols);
            jsonw_string(j, "header", f->header);
        }
        jsonw_int(j, "bytes", (int64_t)f->bytes);
        put_tally(j, f->items);
        jsonw_end(j);
    }
    jsonw_end(j);
}

void summary_to_json(buf *out, const run_summary *s)
{
    jsonw j = {.out = out, .pretty = true};
    jsonw_object(&j, NULL);
    jsonw_int(&j, "format", RUN_FORMAT);
    jsonw_string(&j, "stacker", STACKER_VERSION);
    jsonw_string(&j, "created", s->created);
    put_program(&j, s);
    put_totals(&j, s);
    put_inputs(&j, s);
    put_outputs(&j, s);
    jsonw_end(&j);
}

void summary_free(run_summary *s)
{
    for (size_t i = 0; i < s->inputs.count; i++)
        free(s->inputs.at[i].name);
    for (size_t i = 0; i < s->destinations.count; i++)
        free(s->destinations.at[i].name);
    for (size_t i = 0; i < s->files.count; i++) {
        free(s->files.at[i].name);
        free(s->files.at[i].symbols);
        free(s->files.at[i].header);
    }
    void *rest[] = {s->inputs.at,
                    s->destinations.at,
                    s->files.at,
                    s->program_name,
                    s->settings.profile,
                    s->settings.machine_profile,
                    s->settings.endorse,
                    s->settings.origin,
                    s->settings.origin_name,
                    s->settings.separator,
                    s->settings.libraries,
                    s->settings.endorsement,
                    s->settings.endorse_date,
                    s->settings.operator_data,
                    s->settings.match,
                    s->settings.business_date,
                    s->settings.order};
    for (size_t i = 0; i < COUNT_OF(rest); i++)
        free(rest[i]);
    *s = (run_summary){0};
}
