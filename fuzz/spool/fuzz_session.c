/* Whatever a printer sends, the processor carries on and the queue stays sound. */
#include "fuzz.h"

#include "base/file.h"
#include "net/spool/spool_link.h"

static char *folder;
static queue *the_queue;

static void clean_up(void)
{
    queue_close(the_queue);
    file_remove_tree(folder);
    free(folder);
}

static void make_queue(void)
{
    stk_error err;
    device printer = device_defaults(DEVICE_SCS);
    printer.name[0] = 'P';
    folder = path_join(getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp", "stacker-fuzz-XXXXXX");
    FUZZ_REQUIRE(mkdtemp(folder));
    char *path = path_join(folder, "queue.db");
    FUZZ_REQUIRE(queue_open(&the_queue, path, &err) == 0);
    FUZZ_REQUIRE(queue_lock_processor(the_queue, &err) == 0);
    FUZZ_REQUIRE(queue_define(the_queue, &printer, &err) == 0);
    free(path);
    atexit(clean_up);
}

static void keep_a_request_waiting(void)
{
    stk_error err;
    request r = {.printer = "P"};
    pages three = {.form = {132, 3, 1, 0}};
    buf_puts(&three.text, "H\na\n\f\nb\nc\n\f\f");
    if (queue_next(&r, the_queue, "P", &err) == 0)
        FUZZ_REQUIRE(queue_add(the_queue, &r, &three, &err) == 0);
    buf_free(&three.text);
}

static void on_write(void *context, const uint8_t *data, size_t len)
{
    (void)context, (void)data, (void)len;
}

static void on_timer(void *context, unsigned milliseconds)
{
    *(unsigned *)context = milliseconds;
}

static bool in_use(void *context, const char *printer)
{
    (void)context, (void)printer;
    return false;
}

static void on_close(void *context)
{
    (void)context;
}

/* A tilde is also the passing of time. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const spool_link_port port = {on_write, on_timer, in_use, NULL, on_close};
    stk_error err;
    unsigned timer;
    if (!the_queue)
        make_queue();
    keep_a_request_waiting();
    spool_link *link =
        spool_link_new(&(spool_link_settings){the_queue, -1, NULL}, "peer", &port, &timer);
    for (size_t i = 0; i < size; i++) {
        if (data[i] == '~' && timer)
            FUZZ_REQUIRE(spool_link_timer(link, &err) == 0);
        else
            FUZZ_REQUIRE(spool_link_receive(link, data + i, 1, &err) == 0);
        FUZZ_REQUIRE(spool_link_drained(link, &err) == 0);
    }
    spool_link_free(link);
    return 0;
}
