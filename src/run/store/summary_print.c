/* Prints a run's summary as a table, for the terminal. */
#include "run/store/summary.h"

#include "base/escape.h"
#include "base/utf8.h"

enum { TABLE_ROWS_MAX = 60, NAME_WIDTH_MAX = 40 };

static void print_row(FILE *to, size_t width, const char *pocket, const char *name, tally t)
{
    buf safe = {0};
    escape_terminal(&safe, name);
    int pad = (int)(width - size_min(width, utf8_count(buf_str(&safe))));
    fprintf(to, "%-6s  %s%*s  %11s  %20s\n", pocket, buf_str(&safe), pad, "",
            count_text(t.documents).s, money_text(t.cents).s);
    buf_free(&safe);
}

static void print_destination(FILE *to, size_t width, const run_destination *d)
{
    char pocket[3];
    snprintf(pocket, sizeof pocket, "%02X", d->pocket);
    print_row(to, width, pocket, d->name, d->items);
}

static void print_notes(FILE *to, const run_summary *s)
{
    if (s->in.no_amount)
        fprintf(to, "Documents with no readable amount, which add nothing to the totals: %s\n",
                count_text(s->in.no_amount).s);
    if (s->separators)
        fprintf(to, "Separators merged, not in the totals: %s\n", count_text(s->separators).s);
    if (s->destinations.at[RUN_REJECTS].items.documents)
        fputs("Rejects:\n", to);
    for (unsigned reason = 0; reason < REASON_COUNT; reason++)
        if (s->reasons[reason])
            fprintf(to, "%8s  %s\n", count_text(s->reasons[reason]).s, reason_text(reason));
}

void summary_print(FILE *to, const run_summary *s)
{
    size_t width = strlen("Credits, kept apart"), shown = 0, others = 0;
    tally rest = {0};
    for (size_t i = 0; i < s->destinations.count; i++)
        if (s->destinations.at[i].items.documents)
            width =
                size_max(width, size_min(utf8_count(s->destinations.at[i].name), NAME_WIDTH_MAX));
    fprintf(to, "Pocket  %-*s  %11s  %20s\n", (int)width, "Destination", "Documents", "Amount");
    for (size_t i = RUN_REJECTS + 1; i < s->destinations.count; i++) {
        const run_destination *d = &s->destinations.at[i];
        if (d->items.documents && shown++ < TABLE_ROWS_MAX) {
            print_destination(to, width, d);
        } else if (d->items.documents) {
            tally_add(&rest, d->items);
            others++;
        }
    }
    if (others) {
        char name[48];
        snprintf(name, sizeof name, "%s more", count_text(others).s);
        print_row(to, width, "", name, rest);
    }
    print_destination(to, width, &s->destinations.at[RUN_REJECTS]);
    print_row(to, width, "", "Total out", s->out);
    print_row(to, width, "", "Total in", s->in);
    if (s->credits_in.documents)
        print_row(to, width, "", "Credits, kept apart", s->credits_out);
    print_notes(to, s);
}
