/* Code-line files: every document comes out in our spelling, with the amount that its line shows,
 * and batches hold the same documents as are read one by one. */
#include "fuzz.h"

#include "base/fnv.h"
#include "formats/codeline/amount.h"
#include "formats/codeline/codeline.h"

typedef struct outcome {
    uint64_t digest;
    int status;
} outcome;

static void take_in(outcome *o, const codeline *line)
{
    for (size_t i = 0; i < line->length; i++)
        FUZZ_REQUIRE(line->line[i] && strchr("0123456789 TUADE?", line->line[i]));
    FUZZ_REQUIRE(line->cents == codeline_cents(line->line, line->length));
    FUZZ_REQUIRE(line->text_length && !memchr(line->text, '\n', line->text_length));
    o->digest = o->digest * 31 + fnv_bytes((const uint8_t *)line->line, line->length) +
                fnv_bytes((const uint8_t *)line->text, line->text_length) + line->number;
}

static void read_singly(outcome *o, codeline_reader *reader, stk_error *err)
{
    codeline line;
    while ((o->status = codeline_next(reader, &line, err)) > 0)
        take_in(o, &line);
}

static void read_in_batches(outcome *o, codeline_reader *reader, stk_error *err)
{
    static codeline_batch batch;
    do {
        o->status = codeline_take_batch(reader, &batch, err);
        if (codeline_decode_batch(reader, &batch, err) < 0)
            o->status = err->status;
        for (size_t i = 0; i < batch.count; i++)
            take_in(o, &batch.lines[i]);
        codeline_batch_clear(&batch);
    } while (o->status > 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    outcome outcomes[2] = {0};
    for (size_t way = 0; way < 2; way++) {
        stk_error err;
        codeline_reader *reader;
        source *in = source_from_memory("input", data, size);
        if (codeline_open(&reader, in, NULL, NULL, &err) == 0)
            (way ? read_in_batches : read_singly)(&outcomes[way], reader, &err);
        codeline_close(reader);
        source_close(in);
    }
    FUZZ_REQUIRE(outcomes[0].status == outcomes[1].status);
    FUZZ_REQUIRE(outcomes[0].status < 0 || outcomes[0].digest == outcomes[1].digest);
    return 0;
}
