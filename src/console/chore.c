/* Turns are numbered, so that a caller can wait for one in particular. */
#include "console/chore.h"

#include <uv.h>

#include "base/clock.h"
#include "base/mem.h"

struct chore {
    chore_fn *job;
    void *context;
    uv_thread_t thread;
    uv_mutex_t lock;
    uv_cond_t changed;
    uint64_t begun, ended, asked;
    uint64_t begun_at;
    bool stopping;
};

/* Returns false if the time has come. */
static bool wait_until(chore *c, uint64_t deadline)
{
    uint64_t now = uv_hrtime();
    if (deadline == UINT64_MAX)
        uv_cond_wait(&c->changed, &c->lock);
    else if (now < deadline)
        uv_cond_timedwait(&c->changed, &c->lock, deadline - now);
    return now < deadline;
}

static void take_turns(void *context)
{
    chore *c = context;
    uv_mutex_lock(&c->lock);
    while (!c->stopping) {
        c->begun++;
        c->begun_at = uv_hrtime();
        uv_mutex_unlock(&c->lock);
        int64_t rest = c->job(c->context);
        uint64_t due = rest < 0 ? UINT64_MAX : uv_hrtime() + (uint64_t)rest * NS_PER_MS;
        uv_mutex_lock(&c->lock);
        c->ended++;
        uv_cond_broadcast(&c->changed);
        while (!c->stopping && c->asked <= c->ended && wait_until(c, due))
            continue;
    }
    uv_mutex_unlock(&c->lock);
}

chore *chore_start(chore_fn *job, void *context)
{
    chore *c = MEM_NEW(chore);
    c->job = job;
    c->context = context;
    uv_mutex_init(&c->lock);
    uv_cond_init(&c->changed);
    return mem_check(uv_thread_create(&c->thread, take_turns, c) == 0 ? c : NULL);
}

void chore_stop(chore *c)
{
    if (!c)
        return;
    uv_mutex_lock(&c->lock);
    c->stopping = true;
    uv_cond_broadcast(&c->changed);
    uv_mutex_unlock(&c->lock);
    uv_thread_join(&c->thread);
    uv_mutex_destroy(&c->lock);
    uv_cond_destroy(&c->changed);
    free(c);
}

bool chore_catch_up(chore *c, int64_t milliseconds)
{
    uv_mutex_lock(&c->lock);
    uint64_t wanted = c->asked = c->begun + 1;
    uint64_t from = c->begun > c->ended ? c->begun_at : uv_hrtime();
    uv_cond_broadcast(&c->changed);
    while (c->ended < wanted && wait_until(c, from + (uint64_t)milliseconds * NS_PER_MS))
        continue;
    bool caught_up = c->ended >= wanted;
    uv_mutex_unlock(&c->lock);
    return caught_up;
}

void chore_ask(chore *c)
{
    chore_catch_up(c, 0);
}
