/* Preloaded into stacker, this runs the command once for each line of $FAULT_PLAN, "NAME FAULT N",
 * in the folder trials/NAME and with one call going wrong:
 *
 *   none     nothing; this finds how many calls there are, and lists in ./sites the number of the
 *            first allocation that each chain of callers makes
 *   fail     the Nth call on a file gives EIO
 *   full     from the Nth call on the disk is full, after a write that gets halfway; room is
 *            made a moment later, for a command that waits for it
 *   kill     the process is killed at the Nth call, halfway through it if it is a write
 *   memory   the Nth allocation, or the making of a thread, fails
 *
 * Each run is a fork made before main(), since loading the libraries costs more than most commands.
 * It adds "NAME FAULT N STATUS CALLS ALLOCATIONS UNSYNCED CALL" to the file ./results. CALLS has a
 * letter for the effect of each call, after a full stop. UNSYNCED
 * counts what a power failure could spoil: a file that was renamed before it was synced, and a file
 * or a rename that was still not synced at the end. Syncs are only noted, not made.
 *
 * $FAULT_PARTNER is a shell command to run beside each, for a server or its client.
 *
 * SQLite and libuv call the functions below, but stdio does not, so a stream that is opened for
 * writing ends the run. Stores into a mapped file cannot fail once its room has been allocated. */
#undef _FILE_OFFSET_BITS /* both names of each function are defined here */
#undef _FORTIFY_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <execinfo.h>
#include <fcntl.h>
#include <ftw.h>
#include <libgen.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name,bugprone-reserved-identifier,
 * cert-dcl37-c,cert-dcl51-cpp): these are the C library's functions */

enum {
    DIRTY_MAX = 256,
    CALLS_MAX = 2000,
    CALLERS_MAX = 16,
    SITE_DEPTH = 10,
    SITES_MAX = 1 << 18,
    FULL_FOR_MS = 400,
    TRIAL_SECONDS = 30,
    KILLED = 128
};
typedef enum { NONE, FAIL, FULL, KILL, MEMORY } fault;
typedef enum { READS = 'r', CHANGES = 'c', TAKES_ROOM = 't', WRITES = 'w' } effect;

static const char *const fault_names[] = {"none", "fail", "full", "kill", "memory"};

/* Shared with the parent, who reads it however the run ends. */
static struct trial {
    fault fault;
    long at;
    atomic_long calls, allocations;
    long unsynced;
    char call[32];
    char calls_made[CALLS_MAX + 1]; /* the effect of each */
    _Atomic ino_t dirty[DIRTY_MAX]; /* files written, and folders renamed into, since their sync */
    atomic_long sites;
    long site[SITES_MAX];
} * trial;

static bool armed;
static char home[PATH_MAX];

#define REAL(name)                                                                                 \
    ({                                                                                             \
        static __typeof__(name) *real;                                                             \
        real ? real : (real = dlsym(RTLD_NEXT, #name));                                            \
    })

/* ---- What has not been synced ---- */

static bool swap_dirty(ino_t from, ino_t to)
{
    for (size_t i = 0; i < DIRTY_MAX; i++) {
        ino_t expected = from;
        if (trial->dirty[i] == from &&
            atomic_compare_exchange_strong(&trial->dirty[i], &expected, to))
            return true;
    }
    return false;
}

/* Fonts and the libraries' settings are left alone. */
static bool is_ours(const char *path)
{
    return *path != '/' || strncmp(path, home, strlen(home)) == 0;
}

/* 0 unless it is one of our files or folders. */
static ino_t inode_of(int fd)
{
    char link[32], path[PATH_MAX] = "";
    struct stat about;
    if (!armed || fd <= STDERR_FILENO || fstat(fd, &about) < 0 ||
        !(S_ISREG(about.st_mode) || S_ISDIR(about.st_mode)))
        return 0;
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    return readlink(link, path, sizeof path - 1) > 0 && is_ours(path) ? about.st_ino : 0;
}

static void mark_dirty(ino_t inode)
{
    if (inode && !swap_dirty(inode, inode))
        swap_dirty(0, inode);
}

static int count_dirty(const char *path, const struct stat *about, int kind, struct FTW *walk)
{
    (void)kind;
    bool hidden = walk->level > 0 && path[walk->base] == '.';
    trial->unsynced += !hidden && swap_dirty(about->st_ino, about->st_ino);
    return 0;
}

static void note_name(const char *path)
{
    char folder[PATH_MAX];
    struct stat about;
    snprintf(folder, sizeof folder, "%s", path);
    if (armed && stat(dirname(folder), &about) == 0)
        mark_dirty(about.st_ino);
}

static void note_rename(const char *from, const char *to)
{
    struct stat about;
    if (!armed || strstr(to, ".partial-")) /* to a hidden name, which nobody will read */
        return;
    armed = false;
    if (stat(from, &about) == 0 && S_ISDIR(about.st_mode))
        nftw(from, count_dirty, 8, FTW_PHYS);
    else
        trial->unsynced += swap_dirty(about.st_ino, about.st_ino);
    armed = true;
    note_name(to);
}

/* ---- Faults ---- */

static bool is_full(void)
{
    static _Atomic long since;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    long ms = now.tv_sec * 1000 + now.tv_nsec / 1000000;
    since = since ? since : ms;
    return ms - since < FULL_FOR_MS;
}

static bool goes_wrong(const char *call, effect what)
{
    if (!armed)
        return false;
    long number = ++trial->calls;
    if (number > CALLS_MAX)
        abort();
    trial->calls_made[number - 1] = (char)what;
    bool due = trial->fault == FULL
                   ? number >= trial->at && what != READS && what != CHANGES && is_full()
                   : number == trial->at;
    if (!due || trial->fault == NONE || trial->fault == MEMORY)
        return false;
    if (!*trial->call)
        snprintf(trial->call, sizeof trial->call, "%s", call);
    if (trial->fault == KILL && what != WRITES)
        raise(SIGKILL);
    errno = trial->fault == FULL ? ENOSPC : EIO;
    return true;
}

static bool fd_goes_wrong(const char *call, int fd, effect what)
{
    ino_t inode = inode_of(fd);
    if (what == WRITES)
        mark_dirty(inode);
    return inode && goes_wrong(call, what);
}

/* Names the call for the program or the library that wanted the memory. Returns false for the C
 * library's look-up of a user, which does not survive a failure. */
static bool name_caller(void)
{
    void *frames[CALLERS_MAX];
    Dl_info place = {0};
    for (int i = 0, count = backtrace(frames, CALLERS_MAX); i < count; i++) {
        const char *path = dladdr(frames[i], &place) ? place.dli_fname : "-";
        if (place.dli_sname && strncmp(place.dli_sname, "getpw", 5) == 0)
            return false;
        const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
        snprintf(trial->call, sizeof trial->call, "%.*s", (int)strcspn(name, "."), name);
        if (strcmp(trial->call, "libc") != 0 && strcmp(trial->call, "plugin_faults") != 0 &&
            strncmp(trial->call, "ld-", 3) != 0)
            break;
    }
    return true;
}

/* Notes the allocation if it is the first with its chain of callers. */
static void note_site(long number)
{
    static _Atomic uintptr_t seen[SITES_MAX];
    void *frames[SITE_DEPTH];
    uintptr_t hash = 1;
    for (int i = 0, count = backtrace(frames, SITE_DEPTH); i < count; i++)
        hash = (hash ^ (uintptr_t)frames[i]) * 0x9E3779B97F4A7C15U;
    if (atomic_exchange(&seen[(hash >> 32) % SITES_MAX], hash) != hash && trial->sites < SITES_MAX)
        trial->site[trial->sites++] = number;
}

static bool out_of_memory(void)
{
    long number = armed ? ++trial->allocations : 0;
    if (armed && trial->fault == NONE)
        note_site(number);
    if (!armed || number != trial->at || trial->fault != MEMORY || !name_caller())
        return false;
    errno = ENOMEM;
    return true;
}

#define WRITE(name, parameters, arguments)                                                         \
    ssize_t name parameters                                                                        \
    {                                                                                              \
        if (!fd_goes_wrong(#name, fd, WRITES))                                                     \
            return REAL(name) arguments;                                                           \
        bool halfway = trial->fault != FAIL && trial->calls == trial->at && (len /= 2) > 0;        \
        ssize_t done = halfway ? REAL(name) arguments : -1;                                        \
        if (trial->fault == KILL)                                                                  \
            raise(SIGKILL);                                                                        \
        return done;                                                                               \
    }

WRITE(write, (int fd, const void *data, size_t len), (fd, data, len))
WRITE(pwrite64, (int fd, const void *data, size_t len, off64_t at), (fd, data, len, at))
WRITE(writev, (int fd, const struct iovec *parts, int len), (fd, parts, len))
WRITE(pwritev64, (int fd, const struct iovec *parts, int len, off64_t at), (fd, parts, len, at))
WRITE(sendfile64, (int fd, int from, off64_t *at, size_t len), (fd, from, at, len))
WRITE(copy_file_range, (int from, off64_t *at, int fd, off64_t *to, size_t len, unsigned flags),
      (from, at, fd, to, len, flags))

#define CALL(type, name, parameters, arguments, wrong, failure)                                    \
    type name parameters                                                                           \
    {                                                                                              \
        return (wrong) ? (failure) : REAL(name) arguments;                                         \
    }
#define ON_FD(type, name, parameters, arguments, what)                                             \
    CALL(type, name, parameters, arguments, fd_goes_wrong(#name, fd, what), -1)

ON_FD(ssize_t, read, (int fd, void *data, size_t len), (fd, data, len), READS)
ON_FD(ssize_t, pread64, (int fd, void *data, size_t len, off64_t at), (fd, data, len, at), READS)
ON_FD(int, ftruncate64, (int fd, off64_t len), (fd, len), CHANGES)
ON_FD(int, fallocate64, (int fd, int mode, off64_t at, off64_t len), (fd, mode, at, len),
      TAKES_ROOM)
ON_FD(int, sync_file_range, (int fd, off64_t at, off64_t len, unsigned flags), (fd, at, len, flags),
      TAKES_ROOM)
CALL(int, posix_fallocate64, (int fd, off64_t at, off64_t len), (fd, at, len),
     fd_goes_wrong("posix_fallocate", fd, TAKES_ROOM), errno)
CALL(void *, mmap64, (void *at, size_t len, int access, int flags, int fd, off64_t from),
     (at, len, access, flags, fd, from),
     fd < 0 ? out_of_memory() : fd_goes_wrong("mmap", fd, READS), MAP_FAILED)
CALL(char *, mkdtemp, (char *path), (path), goes_wrong("mkdtemp", TAKES_ROOM), NULL)
CALL(int, mkostemp64, (char *path, int flags), (path, flags), goes_wrong("mkostemp", TAKES_ROOM),
     -1)
CALL(int, pthread_create,
     (pthread_t * thread, const pthread_attr_t *how, void *(*run)(void *), void *context),
     (thread, how, run, context), out_of_memory(), EAGAIN)

int open64(const char *path, int flags, ...)
{
    bool makes = flags & O_CREAT || (flags & O_TMPFILE) == O_TMPFILE;
    va_list rest;
    va_start(rest, flags);
    mode_t mode = makes ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    if (is_ours(path) && goes_wrong("open", makes ? TAKES_ROOM : READS))
        return -1;
    return REAL(open64)(path, flags, mode);
}

int mkdir(const char *path, mode_t mode)
{
    if (goes_wrong("mkdir", TAKES_ROOM) || REAL(mkdir)(path, mode) < 0)
        return -1;
    note_name(path);
    return 0;
}

FILE *fopen64(const char *path, const char *mode)
{
    if (armed && is_ours(path) && strpbrk(mode, "wa+"))
        abort();
    return REAL(fopen64)(path, mode);
}

int fsync(int fd)
{
    if (fd_goes_wrong("sync", fd, TAKES_ROOM))
        return -1;
    while (inode_of(fd) && swap_dirty(inode_of(fd), 0))
        continue;
    return 0;
}

int fdatasync(int fd)
{
    return fsync(fd);
}

int syncfs(int fd)
{
    if (fd_goes_wrong("sync", fd, TAKES_ROOM))
        return -1;
    for (size_t i = 0; armed && i < DIRTY_MAX; i++)
        trial->dirty[i] = 0;
    return 0;
}

int renameat2(int from_at, const char *from, int to_at, const char *to, unsigned flags)
{
    if (goes_wrong("rename", CHANGES))
        return -1;
    note_rename(from, to);
    return REAL(renameat2)(from_at, from, to_at, to, flags);
}

int rename(const char *from, const char *to)
{
    return renameat2(AT_FDCWD, from, AT_FDCWD, to, 0);
}

int linkat(int from_at, const char *from, int to_at, const char *to, int flags)
{
    if (goes_wrong("link", TAKES_ROOM))
        return -1;
    note_rename(from, to);
    return REAL(linkat)(from_at, from, to_at, to, flags);
}

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

void *malloc(size_t size)
{
    return out_of_memory() ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    return out_of_memory() ? NULL : __libc_calloc(count, size);
}

void *realloc(void *block, size_t size)
{
    return size && out_of_memory() ? NULL : __libc_realloc(block, size);
}

void *aligned_alloc(size_t alignment, size_t size)
{
    return out_of_memory() ? NULL : __libc_memalign(alignment, size);
}

/* ---- The trials ---- */

static void redirect(int fd, const char *folder, const char *ending)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s.%s", folder, ending);
    int file = creat(path, S_IRUSR | S_IWUSR);
    dup2(file, fd);
    close(file);
}

static void begin(const char *folder)
{
    redirect(STDOUT_FILENO, folder, "out");
    redirect(STDERR_FILENO, folder, "err");
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    alarm(TRIAL_SECONDS);
    if (chdir("work") < 0)
        abort();
    armed = true;
}

static pid_t start_partner(const char *folder)
{
    const char *command = getenv("FAULT_PARTNER");
    pid_t partner = command && *command ? fork() : -1;
    if (partner == 0) {
        redirect(STDOUT_FILENO, folder, "partner");
        dup2(STDOUT_FILENO, STDERR_FILENO);
        if (chdir("work") == 0)
            execlp("sh", "sh", "-c", command, NULL);
        abort();
    }
    return partner;
}

/* Whichever ends first, the other is asked to. */
static int await_both(pid_t child, pid_t partner)
{
    int status, other;
    bool child_first = wait(&status) == child;
    if (partner > 0) {
        kill(child_first ? partner : child, SIGTERM);
        wait(child_first ? &other : &status);
    }
    return status;
}

static void list_sites(void)
{
    int list = creat("sites", S_IRUSR | S_IWUSR);
    for (long i = 0; i < trial->sites; i++)
        dprintf(list, "%ld\n", trial->site[i]);
    close(list);
}

/* Every trial is run as ./work, so that what it says of its own path is always the same. Returns
 * true in the child. */
static bool try_line(const char *line, int results)
{
    char name[32], kind[16], folder[64];
    int at = 0;
    if (sscanf(line, "%31s %15s %n", name, kind, &at) < 2)
        abort();
    memset(trial, 0, offsetof(struct trial, site));
    trial->at = strtol(line + at, NULL, 10);
    while (trial->fault < MEMORY && strcmp(kind, fault_names[trial->fault]) != 0)
        trial->fault++;
    snprintf(folder, sizeof folder, "trials/%s", name);
    if (rename(folder, "work") < 0)
        abort();
    pid_t partner = start_partner(folder), child = fork();
    if (child == 0) {
        close(results);
        begin(folder);
        return true;
    }
    int status = await_both(child, partner);
    if (rename("work", folder) < 0)
        abort();
    nftw(folder, count_dirty, 8, FTW_PHYS);
    if (trial->fault == NONE)
        list_sites();
    dprintf(results, "%s %s %ld %d .%s %ld %ld %s\n", name, kind, trial->at,
            WIFEXITED(status) ? WEXITSTATUS(status) : KILLED + WTERMSIG(status), trial->calls_made,
            trial->allocations, trial->unsynced, *trial->call ? trial->call : "-");
    return false;
}

__attribute__((constructor)) static void run_plan(void)
{
    char *plan = getenv("FAULT_PLAN"), *rest;
    if (!plan || !getcwd(home, sizeof home))
        return;
    plan = strdup(plan);
    unsetenv("FAULT_PLAN");
    unsetenv("LD_PRELOAD");
    unsetenv("LD_BIND_NOW");
    backtrace(&(void *){NULL}, 1); /* the first call loads a library */
    trial = mmap(NULL, sizeof *trial, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    int results = creat("results", S_IRUSR | S_IWUSR);
    for (char *line = strtok_r(plan, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        if (try_line(line, results))
            return;
    _exit(0);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name,bugprone-reserved-identifier,
 * cert-dcl37-c,cert-dcl51-cpp) */
