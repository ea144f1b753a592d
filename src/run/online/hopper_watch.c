/* A file is complete when it has a final name, has stayed as it is for a while, and nobody has it
 * open for writing. The folder is polled, since a network file system gives no notice of changes.
 */
#include "run/online/hopper_watch.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <strings.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/clock.h"

/* As browsers, editors and transfer programs name a file that they have not finished. */
static bool has_working_name(const char *name)
{
    static const char *const endings[] = {".part", ".partial",    ".filepart", ".tmp",
                                          ".temp", ".crdownload", "~"};
    size_t len = strlen(name);
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (len >= strlen(endings[i]) && !strcasecmp(name + len - strlen(endings[i]), endings[i]))
            return true;
    return strncmp(name, "~$", 2) == 0;
}

/* Linux refuses a read lease on such a file. It tells only the file's owner, or root. */
static bool is_open_for_writing(const char *path)
{
    int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOFOLLOW | O_CLOEXEC);
    if (fd < 0)
        return false;
    fcntl(fd, F_SETSIG, SIGURG); /* a writer that breaks the lease would send SIGIO, which kills */
    bool refused = fcntl(fd, F_SETLEASE, F_RDLCK) < 0 && errno == EAGAIN;
    close(fd);
    return refused;
}

static int oldest_first(const void *a, const void *b)
{
    const hopper_arrival *x = a, *y = b;
    return x->written != y->written ? (x->written > y->written) - (x->written < y->written)
                                    : strverscmp(x->name, y->name);
}

static void forget_complete(hopper_watch *w)
{
    while (w->complete.count)
        free(w->complete.at[--w->complete.count].name);
}

static size_t now_ms(void)
{
    return (size_t)(clock_ns() / NS_PER_MS) + 1; /* never 0 */
}

int hopper_watch_look(hopper_watch *w, const char *folder, int64_t settle_ms, stk_error *err)
{
    name_list names = {0};
    text_index seen = {0};
    forget_complete(w);
    w->settling = 0;
    int status = file_list(&names, folder, err);
    for (size_t i = 0; i < names.count; i++) {
        struct stat about;
        char *path = path_join(folder, names.at[i]);
        if (lstat(path, &about) == 0 && !S_ISDIR(about.st_mode) && !has_working_name(names.at[i])) {
            file_stamp stamp = file_stamp_from(&about);
            char *key = mem_printf("%s/%s", stamp.s, names.at[i]);
            size_t now = now_ms(), since = *text_index_slot(&w->since, key);
            since = *text_index_slot(&seen, key) = since ? since : now;
            if (now - since < (size_t)settle_ms ||
                (S_ISREG(about.st_mode) && is_open_for_writing(path)))
                w->settling++;
            else
                LIST_PUSH(w->complete,
                          (hopper_arrival){mem_strdup(names.at[i]), stamp,
                                           (double)about.st_mtime +
                                               (double)about.st_mtim.tv_nsec / NS_PER_SECOND});
            free(key);
        }
        free(path);
    }
    if (w->complete.count)
        qsort(w->complete.at, w->complete.count, sizeof *w->complete.at, oldest_first);
    text_index_free(&w->since);
    w->since = seen;
    name_list_free(&names);
    return status;
}

void hopper_watch_free(hopper_watch *w)
{
    forget_complete(w);
    free(w->complete.at);
    text_index_free(&w->since);
}
