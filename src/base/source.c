/* The window behind a source. It is small enough to stay in the processor's cache, and grows only
 * when a reader must see more at once. */
#include "base/source.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/number.h"
#include "base/together.h"

enum { WINDOW = 256 * 1024, LEAST_READ = 4096 };

source *source_from_reader(const char *name, source_read_fn *read, void *context)
{
    source *s = MEM_NEW(source);
    *s = (source){.name = mem_strdup(name), .fd = -1, .read = read, .context = context};
    s->data = (const uint8_t *)"";
    return s;
}

source *source_from_memory(const char *name, const void *data, size_t len)
{
    source *s = source_from_reader(name, NULL, NULL);
    if (len)
        s->data = data;
    s->size = s->len = len;
    s->ended = true;
    return s;
}

static ssize_t read_descriptor(source *s, uint8_t *to, size_t room, stk_error *err)
{
    ssize_t got;
    do
        got = read(s->fd, to, room);
    while (got < 0 && errno == EINTR);
    return got < 0 ? error_system(err, s->name, "read") : got;
}

const char *source_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

int source_open(source **out, const char *path, stk_error *err)
{
    bool standard = strcmp(path, "-") == 0;
    const char *name = source_name(path);
    *out = NULL;
    TRY(standard ? 0 : together_finish(path, err));
    int fd = standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status = {0};
    if (fd < 0)
        return error_system(err, name, "open");
    if (fstat(fd, &status) == 0 && S_ISDIR(status.st_mode)) {
        close(fd);
        return error_in_file(err, name, "found a folder, expected a file");
    }
    *out = source_from_reader(name, read_descriptor, NULL);
    (*out)->fd = fd;
    (*out)->size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    return 0;
}

void source_close(source *s)
{
    if (!s)
        return;
    if (s->fd >= 0)
        close(s->fd);
    free(s->store);
    free(s->name);
    free(s);
}

/* Grows by doubling as bytes really arrive, so that a false length in a file costs nothing. */
static void make_room(source *s)
{
    if (s->len && s->data != s->store)
        memmove(s->store, s->data, s->len);
    if (s->capacity - s->len < size_max(LEAST_READ, s->capacity / 4))
        s->store = mem_grow(s->store, &s->capacity, size_max(s->capacity + 1, WINDOW), 1);
    s->data = s->store;
}

int source_refill(source *s, size_t want, stk_error *err)
{
    while (s->len < want && !s->ended) {
        make_room(s);
        size_t room = size_min(s->capacity - s->len, size_max(want - s->len, WINDOW));
        ssize_t got = s->read(s, s->store + s->len, room, err);
        if (got < 0)
            return (int)got;
        s->len += (size_t)got;
        s->ended = got == 0;
    }
    return 0;
}

int source_fill_all(source *s, size_t limit, stk_error *err)
{
    bool too_long = s->size > s->offset + limit;
    if (!too_long)
        TRY(source_fill(s, limit + 1, err));
    if (!too_long && s->len <= limit)
        return 0;
    error_in_file(err, s->name, "the file is over the limit of %s bytes", count_text(limit).s);
    return error_as(err, STK_ELIMIT);
}

int source_seek(source *s, uint64_t offset, stk_error *err)
{
    if (!s->read) {
        offset = size_min(offset, s->size);
        s->data = s->data - s->offset + offset;
        s->len = s->size - offset;
    } else if (offset >= s->offset && offset - s->offset <= s->len) {
        source_skip(s, offset - s->offset);
    } else if (lseek(s->fd, (off_t)offset, SEEK_SET) < 0) {
        return error_system(err, s->name, "seek");
    } else {
        s->len = 0;
        s->ended = false;
    }
    s->offset = offset;
    return 0;
}
