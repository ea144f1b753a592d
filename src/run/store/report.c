/* Writes the report. It gets passed round, so it shows only the end of an account number. */
#include "run/store/report.h"

#include "base/assets.h"
#include "base/escape.h"
#include "base/file.h"
#include "version.h"

enum { ACCOUNT_DIGITS_SHOWN = 4, INPUTS_SHOWN = 200, LEAST_MODULES = 2 };

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

static double percent(uint64_t part, uint64_t whole)
{
    return whole ? 100.0 * (double)part / (double)whole : 0;
}

static void put_element(buf *out, const char *open, const char *text, const char *close)
{
    buf_puts(out, open);
    escape_html(out, text);
    buf_puts(out, close);
}

static void put_tally_cells(buf *out, tally t)
{
    buf_printf(out, "<td class=n>%s<td class=n>%s", count_text(t.documents).s,
               money_text(t.cents).s);
}

static void put_head(buf *out, const run_summary *s)
{
    buf_printf(out,
               "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n"
               "<meta name=viewport content=\"width=device-width,initial-scale=1\">\n"
               "<meta http-equiv=Content-Security-Policy "
               "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
               "<title>Sort report, %.10s</title>\n<style>\n%s</style>\n<main>\n"
               "<header><div><h1>Sort report</h1><p>%.10s at %.5s",
               s->created, assets_find("run/report.css")->data, s->created, s->created + 11);
    if (*s->program_name)
        put_element(out, " &middot; ", path_base(s->program_name), "");
    buf_printf(out, " &middot; %s input%s</div><p class=balanced>In balance</header>\n",
               count_text(s->inputs.count).s, plural(s->inputs.count));
}

static void put_figures(buf *out, const run_summary *s)
{
    tally rejected = s->destinations.at[RUN_REJECTS].items;
    size_t used = 0;
    for (size_t i = RUN_REJECTS + 1; i < s->destinations.count; i++)
        used += s->destinations.at[i].items.documents > 0;
    buf_printf(out,
               "<dl class=figures><div><dt>Documents<dd>%s</div><div><dt>Amount<dd>%s</div>"
               "<div><dt>Destinations<dd>%s</div>"
               "<div><dt>Rejects<dd>%s <small>%.2f%%</small></div></dl>\n",
               count_text(s->in.documents).s, money_text(s->in.cents).s, count_text(used).s,
               count_text(rejected.documents).s, percent(rejected.documents, s->in.documents));
}

typedef struct drawn_pocket {
    uint64_t documents, destinations;
    const char *name;
} drawn_pocket;

static void put_pocket(buf *out, unsigned code, const drawn_pocket *p, uint64_t fullest)
{
    char number[3];
    snprintf(number, sizeof number, "%02X", code);
    buf_printf(
        out,
        "<div class=\"pocket%s\"><b>%s</b><div class=bin><i style=\"height:%.1f%%\"></i></div>"
        "<strong>%s</strong><span>",
        !p->documents               ? " empty"
        : code == SCI_REJECT_POCKET ? " reject"
                                    : "",
        number, percent(p->documents, fullest), count_text(p->documents).s);
    if (p->destinations > 1)
        buf_printf(out, "%s destinations", count_text(p->destinations).s);
    else if (p->name && strcmp(p->name, number) != 0)
        escape_html(out, p->name);
    buf_puts(out, "</span></div>");
}

static void put_stacker(buf *out, const run_summary *s)
{
    drawn_pocket drawn[UINT8_MAX + 1] = {0};
    uint64_t fullest = 0;
    unsigned modules = LEAST_MODULES;
    for (size_t i = 0; i < s->destinations.count; i++) {
        const run_destination *d = &s->destinations.at[i];
        drawn_pocket *p = &drawn[d->pocket];
        if (!d->items.documents && i != RUN_REJECTS)
            continue;
        *p = (drawn_pocket){p->documents + d->items.documents, p->destinations + 1, d->name};
        fullest = p->documents > fullest ? p->documents : fullest;
        modules = (unsigned)size_max(modules, d->pocket >> 4);
    }
    buf_puts(out, "<h2>Pockets</h2>\n<div class=stacker>");
    for (unsigned module = 1; module <= modules; module++) {
        buf_puts(out, "<div class=module>");
        for (unsigned place = 1; place <= SCI_POCKETS_PER_MODULE; place++)
            put_pocket(out, module << 4 | place, &drawn[module << 4 | place], fullest);
        buf_puts(out, "</div>\n");
    }
    buf_puts(out, "</div>\n");
}

/* Each destination's files, as a chain of indexes from 1: its first, and each file's next. */
typedef struct file_chains {
    size_t *first, *next;
} file_chains;

static void put_destination(buf *out, const run_summary *s, const file_chains *files, size_t index)
{
    const run_destination *d = &s->destinations.at[index];
    buf_printf(out, "<tr%s><td>%02X",
               index == RUN_REJECTS && d->items.documents ? " class=reject" : "", d->pocket);
    put_element(out, "<td>", d->name, "<td class=file>");
    for (size_t f = files->first[index]; f; f = files->next[f - 1])
        put_element(out, "", path_base(s->files.at[f - 1].name), files->next[f - 1] ? "<br>" : "");
    put_tally_cells(out, d->items);
    buf_printf(out, "<td class=n>%.1f%%\n",
               percent((uint64_t)d->items.cents, (uint64_t)s->out.cents));
}

static void put_destinations(buf *out, const run_summary *s)
{
    file_chains files = {mem_alloc(s->destinations.count, sizeof(size_t)),
                         mem_alloc(s->files.count, sizeof(size_t))};
    for (size_t f = s->files.count; f; f--) {
        uint32_t destination = s->files.at[f - 1].destination;
        if (destination != RUN_NO_DESTINATION) {
            files.next[f - 1] = files.first[destination];
            files.first[destination] = f;
        }
    }
    buf_puts(out, "<h2>Destinations</h2>\n<table><thead><tr><th>Pocket<th>Destination<th>File"
                  "<th class=n>Documents<th class=n>Amount<th class=n>Of the amount<tbody>\n");
    for (size_t i = RUN_REJECTS + 1; i < s->destinations.count; i++)
        if (s->destinations.at[i].items.documents)
            put_destination(out, s, &files, i);
    put_destination(out, s, &files, RUN_REJECTS);
    buf_puts(out, "<tfoot><tr><th colspan=3>Total out");
    put_tally_cells(out, s->out);
    buf_puts(out, "<td></table>\n");
    free(files.first);
    free(files.next);
}

static void put_inputs(buf *out, const run_summary *s)
{
    tally rest = {0};
    buf_puts(out, "<h2>Inputs</h2>\n<table><thead><tr><th>File<th class=n>Documents"
                  "<th class=n>Amount<tbody>\n");
    for (size_t i = 0; i < s->inputs.count; i++) {
        if (i >= INPUTS_SHOWN) {
            tally_add(&rest, s->inputs.at[i].items);
            continue;
        }
        put_element(out, "<tr><td>", s->inputs.at[i].name, "");
        put_tally_cells(out, s->inputs.at[i].items);
    }
    if (s->inputs.count > INPUTS_SHOWN) {
        buf_printf(out, "<tr><td>%s more", count_text(s->inputs.count - INPUTS_SHOWN).s);
        put_tally_cells(out, rest);
    }
    buf_puts(out, "\n<tfoot><tr><th>Total in");
    put_tally_cells(out, s->in);
    buf_puts(out, "</table>\n");
}

static void put_notes(buf *out, const run_summary *s)
{
    if (s->credits_in.documents)
        buf_printf(out, "<p class=note>Not sorted, and not in the totals: %s credit%s for %s.\n",
                   count_text(s->credits_in.documents).s, plural(s->credits_in.documents),
                   money_text(s->credits_in.cents).s);
    if (s->in.no_amount)
        buf_printf(out, "<p class=note>Counted, but with no readable amount: %s document%s.\n",
                   count_text(s->in.no_amount).s, plural(s->in.no_amount));
    if (s->separators)
        buf_printf(out, "<p class=note>Merged in, and not in the totals: %s separator%s.\n",
                   count_text(s->separators).s, plural(s->separators));
    if (s->loose_records)
        buf_printf(out, "<p class=note>Kept apart: %s record%s outside any item.\n",
                   count_text(s->loose_records).s, plural(s->loose_records));
}

static void put_reject(buf *out, const run_summary *s, const report_reject *r)
{
    const char *account = r->fields.text[FIELD_ACCOUNT];
    size_t len = strlen(account), shown = size_min(len / 2, ACCOUNT_DIGITS_SHOWN);
    buf_printf(out, "<tr><td class=n>%s", count_text(r->item).s);
    put_element(out, "<td class=file>", path_base(s->inputs.at[r->input].name), "");
    buf_printf(out, ":%ju", (uintmax_t)r->position);
    put_element(out, "<td class=micr>", r->fields.text[FIELD_ROUTING], "<td class=micr>");
    put_element(out, len ? "&hellip;" : "", account + len - shown, "");
    put_element(out, "<td class=micr>", r->fields.text[FIELD_SERIAL], "");
    buf_printf(out, "<td class=n>%s<td>", r->cents < 0 ? "&mdash;" : money_text(r->cents).s);
    reasons_join(out, r->reasons);
    buf_putc(out, '\n');
}

static void put_rejects(buf *out, const run_summary *s, const report_rejects *rejects)
{
    uint64_t total = s->destinations.at[RUN_REJECTS].items.documents;
    buf_puts(out, "<h2>Rejects</h2>\n");
    if (!total) {
        buf_puts(out, "<p>None.\n");
        return;
    }
    buf_puts(out, "<table class=reasons><thead><tr><th>Reason<th class=n>Documents<th><tbody>\n");
    for (unsigned reason = 0; reason < REASON_COUNT; reason++)
        if (s->reasons[reason])
            buf_printf(out,
                       "<tr><td>%s<td class=n>%s<td class=bar><i style=\"width:%.1f%%\"></i>\n",
                       reason_text(reason), count_text(s->reasons[reason]).s,
                       percent(s->reasons[reason], total));
    buf_puts(out, "</table>\n<table><thead><tr><th class=n>Item<th>From<th>Routing<th>Account"
                  "<th>Serial<th class=n>Amount<th>Why<tbody>\n");
    for (size_t i = 0; i < rejects->count; i++)
        put_reject(out, s, &rejects->at[i]);
    buf_puts(out, "</table>\n");
    if (total > rejects->count)
        buf_printf(out,
                   "<p class=note>These are the first %zu of %s. "
                   "<code>stacker items RUN --destination reject</code> lists them all.\n",
                   rejects->count, count_text(total).s);
}

void report_write(buf *out, const run_summary *s, const report_rejects *rejects)
{
    put_head(out, s);
    put_figures(out, s);
    put_stacker(out, s);
    put_destinations(out, s);
    put_notes(out, s);
    put_inputs(out, s);
    put_rejects(out, s, rejects);
    buf_puts(out, "<footer>Stacker " STACKER_VERSION "</footer>\n</main>\n</html>\n");
}
