/* A roomful of TN3270E printers: peer_printers PORT COUNT named|nameless RECORD_BYTES
 *
 * Each takes its first page and sends a record of that length. None answers until all have done so
 * and one more has been turned away. Then each finishes its request, and the pages are counted. */
#include <arpa/inet.h>
#include <stdio.h>
#include <unistd.h>

#include "base/file.h"
#include "net/tn3270e.h"

typedef struct printer {
    int fd;
    tn3270e *framer;
    buf wire;
    bool owes_answer;
    tn3270e_record asking;
} printer;

static void require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "peer_printers: expected %s\n", what);
        exit(1);
    }
}

static void on_send(void *context, const uint8_t *data, size_t len)
{
    buf_append(&((printer *)context)->wire, data, len);
}

static void on_record(void *context, const uint8_t *data, size_t len)
{
    printer *p = context;
    require(tn3270e_parse(&p->asking, data, len), "a header");
    p->owes_answer = p->asking.response == TN3270E_ALWAYS_RESPONSE;
}

static int dial(uint16_t port)
{
    struct sockaddr_in to = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int fd = socket(AF_INET, SOCK_STREAM, 0);
    require(connect(fd, (struct sockaddr *)&to, sizeof to) == 0, "a connection");
    return fd;
}

static void flush(printer *p)
{
    stk_error err;
    require(file_write_all(p->fd, p->wire.data, p->wire.len, "host", &err) >= 0, "a host to read");
    p->wire.len = 0;
}

static void await_question(printer *p)
{
    uint8_t bytes[4096];
    stk_error err;
    for (flush(p); !p->owes_answer;) {
        ssize_t len = read(p->fd, bytes, sizeof bytes);
        require(len > 0 && tn3270e_receive(p->framer, bytes, (size_t)len, &err) >= 0, "a record");
    }
}

static void attach(printer *p, uint16_t port, size_t number_in_name)
{
    static const tn3270e_events events = {.send = on_send, .record = on_record};
    buf words = {0};
    p->fd = dial(port);
    p->framer = tn3270e_new(TN3270E_AS_CLIENT, &events, p);
    buf_printf(&words, "%c%c" TN3270E_PRINTER_TYPE, TN3270E_DEVICE_TYPE, TN3270E_REQUEST);
    if (number_in_name)
        buf_printf(&words, "%cP%zu", TN3270E_CONNECT, number_in_name);
    tn3270e_negotiate(p->framer, TN_WILL, TN_OPTION_TN3270E);
    tn3270e_subnegotiate(p->framer, TN_OPTION_TN3270E, words.data, words.len);
    tn3270e_send_functions(p->framer, TN3270E_REQUEST,
                           TN3270E_FN_RESPONSES | TN3270E_FN_SCS_CTL_CODES);
    buf_free(&words);
    await_question(p);
}

static void send_filler(printer *p, size_t len)
{
    uint8_t *zeros = mem_alloc(len, 1);
    tn3270e_send_plain(p->framer, zeros, len);
    flush(p);
    buf_free(&p->wire);
    free(zeros);
}

/* Returns how many pages there were. */
static size_t finish(printer *p)
{
    static const uint8_t done = TN3270E_DEVICE_END;
    for (size_t pages = 0;; pages++) {
        await_question(p);
        tn3270e_send(p->framer, &(tn3270e_record){.type = TN3270E_RESPONSE,
                                                  .sequence = p->asking.sequence,
                                                  .data = &done,
                                                  .len = 1});
        p->owes_answer = false;
        if (p->asking.type == TN3270E_PRINT_EOJ) {
            flush(p);
            return pages;
        }
    }
}

int main(int argc, char **argv)
{
    require(argc == 5, "PORT COUNT named|nameless RECORD_BYTES");
    uint16_t port = (uint16_t)strtoul(argv[1], NULL, 10);
    size_t count = strtoul(argv[2], NULL, 10), pages = 0;
    printer *all = mem_alloc(count, sizeof *all);
    for (size_t i = 0; i < count; i++) {
        attach(&all[i], port, strcmp(argv[3], "named") == 0 ? i + 1 : 0);
        send_filler(&all[i], strtoul(argv[4], NULL, 10));
    }
    require(read(dial(port), &(char){0}, 1) == 0, "one more to be turned away");
    for (size_t i = 0; i < count; i++) {
        pages += finish(&all[i]);
        tn3270e_free(all[i].framer);
        buf_free(&all[i].wire);
    }
    free(all);
    printf("%zu\n", pages);
    return 0;
}
