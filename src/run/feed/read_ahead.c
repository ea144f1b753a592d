/* The threads take turns at the file, and then each decodes its own batch, reads its lines, and
 * rehearses the program on them if it can. Batch n lies in place n of a ring. The caller makes the
 * first one itself, so a short file needs no thread, and any warning about the file's opening lines
 * comes from the caller's. */
#include "run/feed/read_ahead.h"

#include <pthread.h>

#include "base/cpu.h"
#include "sorter/line_reader.h"
#include "sorter/rehearsal.h"

enum { THREADS_MAX = 16, SPARE_BATCHES = 8, RING_MAX = THREADS_MAX + SPARE_BATCHES };
enum { THREADS_FROM = 1 << 20, EXTRA_MAX = 8 << 20 }; /* bytes */

typedef struct worker {
    read_ahead *owner;
    struct line_reader *reader;
    struct rehearsal *rehearsal; /* or null */
    pthread_t thread;
} worker;

struct read_ahead {
    const batch_kind *kind;
    void *input;
    const struct sorter *sorter;
    worker workers[THREADS_MAX];
    unsigned wanted, started, ring_size;
    ahead_batch *ring[RING_MAX];

    pthread_mutex_t file_lock; /* over `input`, and taken before the other */
    pthread_mutex_t lock;      /* over the rest */
    pthread_cond_t has_room, has_batch;
    bool ready[RING_MAX];
    uint64_t begun, given;
    size_t extra; /* of the batches that are not cleared yet */
    bool ended;
};

static ahead_batch *take(read_ahead *ahead, size_t place)
{
    if (!ahead->ring[place])
        ahead->ring[place] = mem_alloc(1, ahead->kind->size);
    ahead_batch *batch = ahead->ring[place];
    ahead->kind->take(ahead->input, batch);
    pthread_mutex_lock(&ahead->lock);
    ahead->extra += batch->extra;
    ahead->ended |= batch->status != 1;
    pthread_mutex_unlock(&ahead->lock);
    return batch;
}

static void read_lines(const worker *self, ahead_batch *batch, size_t count)
{
    const batch_kind *kind = self->owner->kind;
    batch->has_readings = true;
    for (size_t i = 0; i < count; i++) {
        struct sorter_document line;
        kind->line(&line, batch, i);
        line_reader_read(self->reader, &line, &batch->readings[i]);
    }
    for (size_t i = 0; self->rehearsal && i < count; i++)
        rehearse(self->rehearsal, &batch->readings[i]);
}

/* The caller still holds the last batch that it was given. */
static uint64_t places_in_use(const read_ahead *ahead)
{
    return ahead->begun - ahead->given + 1;
}

static bool is_full(const read_ahead *ahead)
{
    return places_in_use(ahead) == ahead->ring_size || ahead->extra > EXTRA_MAX;
}

static bool claim_place(read_ahead *ahead, size_t *place)
{
    pthread_mutex_lock(&ahead->lock);
    while (!ahead->ended && is_full(ahead))
        pthread_cond_wait(&ahead->has_room, &ahead->lock);
    bool claimed = !ahead->ended;
    *place = ahead->begun % ahead->ring_size;
    ahead->begun += claimed;
    pthread_mutex_unlock(&ahead->lock);
    return claimed;
}

static void set_and_tell(read_ahead *ahead, bool *flag, pthread_cond_t *change)
{
    pthread_mutex_lock(&ahead->lock);
    *flag = true;
    pthread_mutex_unlock(&ahead->lock);
    pthread_cond_signal(change);
}

static void *work(void *context)
{
    const worker *self = context;
    read_ahead *ahead = self->owner;
    for (size_t place;;) {
        pthread_mutex_lock(&ahead->file_lock);
        ahead_batch *batch = claim_place(ahead, &place) ? take(ahead, place) : NULL;
        pthread_mutex_unlock(&ahead->file_lock);
        if (!batch)
            return NULL;
        read_lines(self, batch, ahead->kind->decode(ahead->input, batch));
        set_and_tell(ahead, &ahead->ready[place], &ahead->has_batch);
    }
}

static void start_threads(read_ahead *ahead)
{
    bool rehearses = ahead->wanted && rehearsal_is_possible(ahead->sorter);
    for (; ahead->started < ahead->wanted; ahead->started++) {
        worker *w = &ahead->workers[ahead->started];
        *w = (worker){.owner = ahead,
                      .reader = line_reader_new(ahead->sorter),
                      .rehearsal = rehearses ? rehearsal_new(ahead->sorter) : NULL};
        if (pthread_create(&w->thread, NULL, work, w) != 0)
            break;
    }
    ahead->wanted = 0;
}

static const ahead_batch *make_batch(read_ahead *ahead)
{
    ahead_batch *batch = take(ahead, 0);
    ahead->kind->decode(ahead->input, batch);
    ahead->begun = ahead->given = 1;
    if (batch->status == 1)
        start_threads(ahead);
    return batch;
}

/* Of the last batch that was given. Returns its extra bytes. */
static size_t clear_last(const read_ahead *ahead)
{
    if (!ahead->given)
        return 0;
    ahead_batch *last = ahead->ring[(ahead->given - 1) % ahead->ring_size];
    ahead->kind->clear(last);
    return last->extra;
}

const ahead_batch *read_ahead_next(read_ahead *ahead)
{
    size_t freed = clear_last(ahead);
    if (!ahead->started) {
        ahead->extra = 0;
        return make_batch(ahead);
    }
    pthread_mutex_lock(&ahead->lock);
    ahead->extra -= freed;
    size_t place = ahead->given++ % ahead->ring_size;
    /* Waking a thread is dear, so it is left until there is a good deal for it to do. */
    if (places_in_use(ahead) <= ahead->ring_size - SPARE_BATCHES / 2)
        pthread_cond_signal(&ahead->has_room);
    while (!ahead->ready[place])
        pthread_cond_wait(&ahead->has_batch, &ahead->lock);
    ahead->ready[place] = false;
    pthread_mutex_unlock(&ahead->lock);
    return ahead->ring[place];
}

/* A short file would not repay the threads, and one that waited on a pipe, whose size is 0, could
 * not be called back when the sort fails. */
unsigned read_ahead_threads(const feed_file *file)
{
    unsigned jobs = file->options->jobs ? file->options->jobs : cpu_count();
    bool worth_it = file->sorter && file->in->size >= THREADS_FROM && jobs > 1;
    return worth_it ? (unsigned)size_min(jobs, THREADS_MAX) : 0;
}

read_ahead *read_ahead_new(const batch_kind *kind, void *input, const feed_file *file)
{
    read_ahead *ahead = MEM_NEW(read_ahead);
    ahead->kind = kind;
    ahead->input = input;
    ahead->sorter = file->sorter;
    ahead->wanted = read_ahead_threads(file);
    ahead->ring_size = ahead->wanted + SPARE_BATCHES;
    pthread_mutex_init(&ahead->file_lock, NULL);
    pthread_mutex_init(&ahead->lock, NULL);
    pthread_cond_init(&ahead->has_room, NULL);
    pthread_cond_init(&ahead->has_batch, NULL);
    return ahead;
}

void read_ahead_free(read_ahead *ahead)
{
    set_and_tell(ahead, &ahead->ended, &ahead->has_room);
    for (size_t i = 0; i < ahead->started; i++)
        pthread_join(ahead->workers[i].thread, NULL);
    for (size_t i = 0; i < THREADS_MAX; i++) {
        free(ahead->workers[i].reader);
        rehearsal_free(ahead->workers[i].rehearsal);
    }
    for (size_t i = 0; i < RING_MAX && ahead->ring[i]; i++) {
        ahead->kind->clear(ahead->ring[i]);
        free(ahead->ring[i]);
    }
    pthread_cond_destroy(&ahead->has_batch);
    pthread_cond_destroy(&ahead->has_room);
    pthread_mutex_destroy(&ahead->lock);
    pthread_mutex_destroy(&ahead->file_lock);
    free(ahead);
}
