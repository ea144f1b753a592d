/* Recognising, loading and saving images. A save replaces the file, so the writers' lock is held on
 * a hidden file beside it, .NAME.lock, which goes when the image is closed. */
#include "formats/diskette/image.h"

#include <fcntl.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/atomic.h"
#include "base/file.h"
#include "formats/diskette/medium.h"

enum { LOCK_TRIES = 100, LOCK_PAUSE_US = 20000 };

struct diskette_file {
    diskette *disk;
    atomic_mode mode;
    char *lock_path;
    int lock;
};

static bool is_imd(const uint8_t *bytes, size_t size)
{
    return size >= 4 && memcmp(bytes, "IMD ", 4) == 0;
}

bool diskette_sniff(const uint8_t *bytes, size_t size)
{
    return is_imd(bytes, size) || dsk5110_sniff(bytes, size) || raw_has_labels(bytes, size);
}

int diskette_parse(diskette **out, const uint8_t *bytes, size_t size, const char *name,
                   stk_error *err)
{
    *out = NULL;
    if (!diskette_sniff(bytes, size) && !raw_has_known_size(size))
        return error_in_file(err, name,
                             "found %zu bytes with no IBM labels, expected an ImageDisk file or a "
                             "raw image of an 8-inch diskette",
                             size);
    diskette *disk = diskette_new(DISKETTE_RAW, name);
    int status = 0;
    if (is_imd(bytes, size)) {
        disk->container = DISKETTE_IMD;
        status = imd_read(disk, bytes, size, err);
    } else if (dsk5110_sniff(bytes, size) && !raw_has_labels(bytes, size)) {
        disk->container = DISKETTE_5110;
        dsk5110_read(disk, bytes, size);
    } else {
        raw_read(disk, bytes, size);
    }
    if (status < 0) {
        diskette_free(disk);
        return status;
    }
    medium_survey(disk);
    *out = disk;
    return 0;
}

void diskette_serialize(buf *out, const diskette *disk)
{
    if (disk->container == DISKETTE_IMD)
        imd_write(out, disk);
    else if (disk->container == DISKETTE_5110)
        dsk5110_write(out, disk);
    else
        raw_write(out, disk);
}

const stk_error *diskette_break(const diskette *disk)
{
    return disk->broken.status ? &disk->broken : NULL;
}

int diskette_load(diskette **out, const char *path, stk_error *err)
{
    buf bytes = {0};
    *out = NULL;
    int status = file_read(&bytes, path, DISKETTE_IMAGE_MAX, err);
    if (status >= 0)
        status = diskette_parse(out, bytes.data, bytes.len,
                                strcmp(path, "-") ? path : "standard input", err);
    buf_free(&bytes);
    return status;
}

/* ---- Updating ---- */

static char *lock_path_of(const char *path)
{
    char *real = realpath(path, NULL);
    const char *place = real ? real : path, *base = path_base(place);
    char *lock_path = mem_printf("%.*s.%.240s.lock", (int)(base - place), place, base);
    free(real);
    return lock_path;
}

static int take_lock(diskette_file *file, const char *path, stk_error *err)
{
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (strcmp(path, "-") == 0 || (exists && !S_ISREG(status.st_mode)))
        return error_in_file(err, path, "a diskette to be written must be an ordinary file");
    if (exists && (!(status.st_mode & S_IWUSR) || access(path, W_OK) < 0))
        return error_in_file(err, path, "the image is read-only");

    file->lock_path = lock_path_of(path);
    for (int tries = 0; tries < LOCK_TRIES; tries++) {
        int lock = open(file->lock_path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, FILE_MODE);
        if (lock < 0)
            return error_system(err, path, "open for writing");
        if (file_lock_named(lock, file->lock_path)) {
            file->lock = lock;
            return 0;
        }
        close(lock);
        usleep(LOCK_PAUSE_US);
    }
    error_in_file(err, path, "the diskette is in use by another drive or program");
    return error_as(err, STK_EIO);
}

static int hand_over(diskette_file **out, diskette_file *file, int status)
{
    *out = status < 0 ? NULL : file;
    if (status < 0)
        diskette_file_close(file);
    return status;
}

int diskette_file_open(diskette_file **out, const char *path, stk_error *err)
{
    diskette_file *file = MEM_NEW(diskette_file);
    *file = (diskette_file){.mode = ATOMIC_REPLACE, .lock = -1};
    int status = take_lock(file, path, err);
    if (status >= 0)
        status = diskette_load(&file->disk, path, err);
    return hand_over(out, file, status);
}

int diskette_file_create(diskette_file **out, const char *path, diskette_container container,
                         bool overwrite, stk_error *err)
{
    diskette_file *file = MEM_NEW(diskette_file);
    *file = (diskette_file){.mode = overwrite ? ATOMIC_REPLACE : ATOMIC_NEW, .lock = -1};
    file->disk = diskette_new(container, path);
    return hand_over(out, file, take_lock(file, path, err));
}

diskette_container diskette_container_for(const char *path)
{
    const char *dot = strrchr(path, '.');
    bool raw = dot && (strcasecmp(dot, ".img") == 0 || strcasecmp(dot, ".raw") == 0);
    return raw ? DISKETTE_RAW : DISKETTE_IMD;
}

diskette *diskette_file_disk(diskette_file *file)
{
    return file->disk;
}

static int write_image(atomic_file **out, const diskette_file *file, stk_error *err)
{
    const diskette *disk = file->disk;
    if (diskette_break(disk))
        return error_in_file(err, disk->name,
                             "the image breaks off at byte %lld, so it is not written back",
                             (long long)disk->broken.byte);
    TRY(atomic_open(out, disk->name, file->mode, err));
    buf bytes = {0};
    diskette_serialize(&bytes, disk);
    int status = atomic_write(*out, bytes.data, bytes.len, err);
    buf_free(&bytes);
    return status;
}

/* Last part first, so that other programs never see a label say that it continues before it does.
 */
int diskette_file_save_all(diskette_file *const *files, size_t count, stk_error *err)
{
    atomic_file **images = mem_alloc(count, sizeof(atomic_file *));
    int status = 0;
    for (size_t i = 0; i < count && status >= 0; i++)
        status = write_image(&images[count - 1 - i], files[i], err);
    status = atomic_close_all(images, count, status, err);
    for (size_t i = 0; i < count && status >= 0; i++)
        files[i]->mode = ATOMIC_REPLACE;
    free(images);
    return status;
}

int diskette_file_save(diskette_file *file, stk_error *err)
{
    return diskette_file_save_all(&file, 1, err);
}

void diskette_file_close(diskette_file *file)
{
    if (!file)
        return;
    if (file->lock >= 0) {
        unlink(file->lock_path);
        close(file->lock);
    }
    free(file->lock_path);
    diskette_free(file->disk);
    free(file);
}
