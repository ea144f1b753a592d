/* Starts and stops the web server, the indexer and the keeper of the hopper folder. */
#include <signal.h>

#include "base/atomic.h"
#include "console/api.h"

enum { LOOK_EVERY_MS = 250, TRY_AGAIN_MS = 5000 };

static int64_t update_index(void *context)
{
    console *c = context;
    stk_error err;
    char text[ERROR_TEXT_MAX];
    bool afresh = atomic_exchange(&c->rebuild_index, false);
    bool failed = catalog_update(c->runs, afresh, &c->closing, &err) < 0;
    if (!atomic_exchange(&c->index_failed, failed) && failed)
        bridge_say(c->bridge, 'E', "the search index: %s",
                   stk_error_format(text, sizeof text, &err));
    return CHORE_WHEN_ASKED;
}

static void on_run_written(void *context, const char *folder, const run_summary *summary)
{
    console *c = context;
    (void)folder, (void)summary;
    if (!c->closing)
        chore_ask(c->indexer);
}

static int start_server(console *c, stk_error *err)
{
    const console_options *o = &c->options;
    http_options how = {*o->address,   {""},       o->certificate,  o->key, o->names,
                        o->name_count, api_routes, api_route_count, c};
    TRY(o->token_file ? net_secret_read(&how.token, o->token_file, err)
                      : net_secret_random(&how.token, err));
    signal(SIGPIPE, SIG_IGN);
    TRY(http_start(&c->server, &how, err));

    bool everywhere = !strcmp(how.address.host, "0.0.0.0") || !strcmp(how.address.host, "::");
    if (everywhere || (o->name_count && !net_address_is_loopback(&how.address)))
        snprintf(how.address.host, sizeof how.address.host, "%s",
                 o->name_count ? o->names[0] : "localhost");
    c->link = mem_printf("%s://%s/%s%s", o->certificate ? "https" : "http",
                         net_address_text(&how.address).s,
                         o->token_file ? "" : "#token=", o->token_file ? "" : how.token.s);
    return 0;
}

static int file_batch(online *sorter, void *kept, stk_error *err)
{
    (void)err;
    online_batch_filed(sorter, *(bool *)kept);
    return 0;
}

static void tell_filed(console *c, bool kept)
{
    stk_error closing;
    bridge_call(c->bridge, file_batch, &kept, &closing);
    c->is_unfiled = false;
}

static int sort_arrival(void *context, const char *path, const char *runs, const char *name,
                        stk_error *err)
{
    console *c = context;
    online_batch file = {.paths = &path, .count = 1, .name = name, .runs = runs, .staged = true};
    if (c->is_unfiled)
        tell_filed(c, false);
    TRY(bridge_sort(c->bridge, &file, err));
    c->is_unfiled = true;
    return 0;
}

static void on_filed(void *context, const hopper_entry *entry)
{
    console *c = context;
    tell_filed(c, !entry->reason);
    if (entry->reason)
        bridge_say(c->bridge, 'W', "%s is held: %s", entry->name, entry->reason);
    else if (c->indexer)
        chore_ask(c->indexer);
}

static int64_t keep_hopper(void *context)
{
    console *c = context;
    stk_error err;
    char text[ERROR_TEXT_MAX] = "";
    if (hopper_pass(c->hopper, &err) < 0)
        stk_error_format(text, sizeof text, &err);
    if (c->is_unfiled)
        tell_filed(c, false);
    if (*text && strcmp(text, c->hopper_fault) != 0)
        bridge_say(c->bridge, 'E', "the hopper folder will be tried again: %s", text);
    memcpy(c->hopper_fault, text, sizeof text);
    c->hopper_was_seen = true;
    return *text ? TRY_AGAIN_MS : LOOK_EVERY_MS;
}

/* A file that was in hand at a kill is put back before the loop starts. Otherwise a host that comes
 * to go on with it could find the hopper empty, and take its run for finished. */
static void start_keeper(console *c)
{
    c->hopper_keeper = chore_start(keep_hopper, c);
    while (c->options.sorter->has_host && !c->hopper_was_seen && !bridge_has_calls(c->bridge))
        uv_sleep(1);
}

int console_open(console **out, uv_loop_t *loop, online *sorter, const console_options *options,
                 stk_error *err)
{
    console *c = *out = MEM_NEW(console);
    c->options = *options;
    c->runs = options->sorter->runs;
    c->bridge = bridge_open(loop, sorter);
    pthread_mutex_init(&c->repair_lock, NULL);
    if (!options->address && !options->hopper)
        return 0;
    if (!c->runs)
        return error_set(err, STK_EUSAGE, "the console and the hopper need a folder for the runs");
    TRY(file_make_folders(c->runs, err));
    hopper_options how = {options->hopper, c->runs,  options->settle_ms,       &c->closing, c,
                          sort_arrival,    on_filed, options->sorter->has_host};
    if (options->hopper)
        TRY(hopper_open(&c->hopper, &how, err));
    if (options->address) {
        char *uploads = path_join(c->runs, API_UPLOAD);
        atomic_folder_clear(uploads);
        free(uploads);
        c->indexer = chore_start(update_index, c);
        online_observe(sorter, &(online_observer){.context = c, .run_written = on_run_written});
    }
    if (options->hopper)
        start_keeper(c);
    return options->address ? start_server(c, err) : 0;
}

void console_close(console *c)
{
    if (!c || atomic_exchange(&c->closing, true))
        return;
    bridge_close(c->bridge);
    http_stop(c->server);
    chore_stop(c->hopper_keeper);
    chore_stop(c->indexer);
}

void console_free(console *c)
{
    if (!c)
        return;
    hopper_close(c->hopper);
    repair_close(c->repair);
    pthread_mutex_destroy(&c->repair_lock);
    bridge_free(c->bridge);
    free(c->repair_stamp);
    free(c->link);
    free(c);
}

const char *console_link(const console *c)
{
    return c->link;
}
