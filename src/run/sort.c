/* The sort loop: feeds the machine, turns its pockets into destinations and reasons, and stands in
 * for the operator, who restarts it after every stop. */
#include "run/sort.h"

#include <inttypes.h>

#include "base/bytes.h"
#include "base/hints.h"
#include "run/imprint.h"
#include "run/store/feature_log.h"

enum { STOPS_SHOWN = 20, PROGRESS_EVERY = 128 };

struct sort {
    struct sorter *sorter;
    const struct sorter_layout *layout;
    const program *program;
    sort_options options;
    run_writer *writer;
    imprinter imprinter;
    struct feature_log log;
    sink log_file;
    size_t destinations; /* of a pattern */
    uint64_t items, stops;
    bool stop_due;
};

int sort_begin(sort **out, struct sorter *sorter, const program *p, const sort_options *options,
               stk_error *err)
{
    run_writer *writer = NULL;
    *out = NULL;
    run_options run = options->run;
    run.settings.first_item = options->first_item;
    if (run.folder)
        TRY(run_writer_open(&writer, &run, p, sorter_irec(sorter), err));
    sort *s = *out = MEM_NEW(sort);
    *s = (sort){.sorter = sorter,
                .layout = sorter_layout(sorter),
                .program = p,
                .options = *options,
                .destinations = p->rules ? pattern_destination_count(p->rules) : 0,
                .writer = writer};
    for (size_t i = 0; writer && i < options->input_count; i++)
        if (!file_is_folder(options->inputs[i]))
            run_writer_add_input(writer, source_name(options->inputs[i]));
    imprinter_init(&s->imprinter, s->layout, &options->run, options->first_item);
    return 0;
}

run_writer *sort_writer(sort *s)
{
    return s->writer;
}

static reason_set reasons_of_pattern(const sort *s, const cheque_fields *fields, unsigned number)
{
    pattern_faults faults = pattern_check(s->program->rules, fields);
    reason_set reasons = REASON_MISSING(faults.missing) | REASON_UNREADABLE(faults.unreadable) |
                         (faults.check_digit ? REASON_CHECK_DIGIT : 0);
    return reasons ? reasons : number ? REASON_BY_ROW : REASON_NO_ROW;
}

/* What an SCI program saw is not known, but what it could not read is the likely cause. */
static reason_set reasons_of_program(const sort *s, const cheque_fields *fields)
{
    reason_set reasons = REASON_BY_PROGRAM;
    for (cheque_field field = 0; field < FIELD_COUNT; field++) {
        unsigned bit = FIELD_BIT(field) & fields->unreadable, place = field_kinds[field].read_as;
        if (place && s->layout->fields[place].bytes)
            reasons |= *fields->text[field] ? REASON_UNREADABLE(bit) : REASON_MISSING(bit);
    }
    return reasons;
}

static NOT_INLINE reason_set reasons_of_reject(const sort *s, const uint8_t *record,
                                               unsigned number)
{
    cheque_fields fields;
    fields_from_record(&fields, s->layout, record, &s->program->on_us);
    return s->program->rules ? reasons_of_pattern(s, &fields, number)
                             : reasons_of_program(s, &fields);
}

static ALWAYS_INLINE placement place(const sort *s, const document *d,
                                     const struct sorter_result *result)
{
    const pattern *rules = s->program->rules;
    placement where = {RUN_REJECTS, result->reasons | d->reasons, result->record,
                       result->exception};
    unsigned number = load_be16(sorter_record_header(s->layout, result->record) + HDR_WORK);
    if (result->pocket != SCI_REJECT_POCKET) {
        /* A native routine may have spoilt a pattern's number. */
        if (rules && (!number || number > s->destinations))
            where.reasons |= REASON_BY_PROGRAM;
        else if (!d->reasons)
            where.destination = rules ? number : sci_pocket_index(result->pocket);
    } else if (!result->reasons) {
        where.reasons |= reasons_of_reject(s, result->record, number);
    }
    return where;
}

/* The log's file is made when there is first something to put in it. */
static int drain_log(sort *s, stk_error *err)
{
    if (!s->writer)
        s->log.lines.len = 0;
    if (s->log.lines.len && !s->log_file.write)
        s->log_file = run_writer_add_file(s->writer, FEATURE_LOG_NAME);
    return sink_drain(&s->log_file, &s->log.lines, err);
}

static int restart(sort *s, stk_error *err)
{
    const struct sorter_screen *screen = sorter_stop(s->sorter);
    buf text = {0};
    s->stop_due = false;
    feature_log_describe_stop(&text, s->sorter, screen);
    if (s->options.watcher.stopped)
        s->options.watcher.stopped(s->options.watcher.context, screen);
    else if (text.len && ++s->stops <= STOPS_SHOWN)
        warn_at_line(s->options.run.warnings, NULL, 0,
                     "the sorter stopped after item %" PRIu64 ": %s", s->items, buf_str(&text));
    buf_free(&text);
    feature_log_stop(&s->log, s->sorter, s->items, screen);
    return drain_log(s, err);
}

static ALWAYS_INLINE int settle(sort *s, const document *d, const struct sorter_result *result,
                                stk_error *err)
{
    const sort_watcher *watcher = &s->options.watcher;
    placement where = place(s, d, result);
    if (feature_log_wants(result)) {
        s->stop_due |= (result->did & SORTER_DID_STOP) != 0;
        feature_log_document(&s->log, s->sorter, s->items, result);
        TRY(drain_log(s, err));
    }
    if (watcher->after)
        TRY(watcher->after(watcher->context, s->items, d, result, &where, err));
    if (!s->writer)
        return 0;
    if (imprint_is_due(&s->imprinter, d, result))
        TRY(imprint(&s->imprinter, &d, s->items, result, &where, err));
    return run_writer_put(s->writer, d, &where, err);
}

static ALWAYS_INLINE int pass(sort *s, const document *d, stk_error *err)
{
    const sort_watcher *watcher = &s->options.watcher;
    s->items++;
    if (watcher->before)
        watcher->before(watcher->context, s->items, d);
    const struct sorter_result *result =
        d->kind == DOCUMENT_ITEM ? sorter_feed(s->sorter, &d->read, d->reading)
                                 : sorter_feed_merge(s->sorter, d->text ? &d->read : NULL);
    return settle(s, d, result, err);
}

int sort_replay(sort *s, const document *d, const struct sorter_result *result, stk_error *err)
{
    document separator = document_separator(s->options.run.settings.separator);
    s->items++;
    int status = settle(s, d ? d : &separator, result, err);
    s->stop_due = false;
    return status;
}

int sort_catch_up(sort *s, bool stop, stk_error *err)
{
    document separator = document_separator(s->options.run.settings.separator);
    while (sorter_merge_due(s->sorter))
        TRY(pass(s, &separator, err));
    return stop || s->stop_due ? restart(s, err) : 0;
}

static ALWAYS_INLINE int take(sort *s, const document *d, stk_error *err)
{
    if (d->kind != DOCUMENT_ITEM)
        return s->writer ? run_writer_put(s->writer, d, NULL, err) : 0;
    if (s->stop_due || sorter_merge_due(s->sorter))
        TRY(sort_catch_up(s, false, err));
    return pass(s, d, err);
}

int sort_document(sort *s, const document *d, stk_error *err)
{
    return take(s, d, err);
}

int sort_end(sort *s, int status, run_summary *summary, stk_error *err)
{
    return sort_close(s, s && status >= 0 ? sort_catch_up(s, true, err) : status, summary, err);
}

int sort_close(sort *s, int status, run_summary *summary, stk_error *err)
{
    if (!s)
        return status;
    if (s->stops > STOPS_SHOWN)
        warn_at_line(s->options.run.warnings, NULL, 0, "the sorter stopped %s more times",
                     count_text(s->stops - STOPS_SHOWN).s);
    status = run_writer_close(s->writer, status, summary, err);
    imprinter_free(&s->imprinter);
    feature_log_free(&s->log);
    free(s);
    return status;
}

int sort_feed(sort *s, feed *in, stk_error *err)
{
    document d;
    int more;
    feed_read_for(in, s->sorter);
    while ((more = feed_next(in, &d, err)) > 0) {
        TRY(take(s, &d, err));
        if (s->items % PROGRESS_EVERY == 0 && s->options.progress)
            s->options.progress(s->options.progress_context, s->items);
    }
    return more;
}

int sort_all(run_summary *summary, machine *m, feed *in, const sort_options *options,
             stk_error *err)
{
    sort *s;
    TRY(sort_begin(&s, m->sorter, &m->program, options, err));
    int status = sort_feed(s, in, err);
    if (status == 0 && m->item_range && s->items >= m->item_range)
        status = error_set(err, STK_ELIMIT, "this task has %s item numbers, and more documents",
                           count_text(m->item_range).s);
    return sort_end(s, status < 0 ? status : machine_check(m, err), summary, err);
}
