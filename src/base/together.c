/* Every file of the set gets the same note, .NAME.together. The first file's is written last and
 * removed first, and the change is committed for just as long as that one is there, whole.
 *
 * A note is a run of strings, each ended by a zero byte: HEADING, the files, and an empty one. If
 * they share a folder they have their bare names, so the folder can be moved; if not, full paths.
 */
#include "base/together.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/staging.h"

#define NOTE "together"
#define HEADING "stacker-together 1"

enum { NOTE_MAX = 1 << 20 };

static int list_places(buf *note, const name_list *places, stk_error *err)
{
    name_list folders = {0};
    bool apart = false;
    for (size_t i = 0; i < places->count; i++) {
        char *folder = path_folder(places->at[i]), *real = realpath(folder, NULL);
        int status = real ? 0 : error_system(err, folder, "find the folder");
        free(folder);
        if (!real) {
            name_list_free(&folders);
            return status;
        }
        LIST_PUSH(folders, real);
        apart |= strcmp(real, folders.at[0]) != 0;
    }
    buf_append(note, HEADING, sizeof HEADING);
    for (size_t i = 0; i < places->count; i++) {
        if (apart)
            buf_printf(note, "%s/", folders.at[i]);
        buf_puts(note, path_base(places->at[i]));
        buf_putc(note, '\0');
    }
    buf_putc(note, '\0');
    name_list_free(&folders);
    return 0;
}

static void remove_note(const char *place)
{
    char *name = staging_name(place, NOTE);
    unlink(name);
    free(name);
}

static int write_note(const char *place, const buf *note, stk_error *err)
{
    char *name = staging_name(place, NOTE);
    int fd = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, FILE_MODE);
    int status = fd < 0 ? error_system(err, name, "create")
                        : file_write_all(fd, note->data, note->len, place, err);
    if (status == 0 && fsync(fd) < 0)
        status = error_system(err, place, "sync");
    if (fd >= 0)
        close(fd);
    free(name);
    return status < 0 ? status : file_sync_parent(place, err);
}

int together_commit(const name_list *places, stk_error *err)
{
    buf note = {0};
    int status = list_places(&note, places, err);
    size_t first = places->count;
    while (first && status == 0)
        status = write_note(places->at[--first], &note, err);
    for (size_t i = first; i < places->count && status < 0; i++)
        remove_note(places->at[i]);
    buf_free(&note);
    return status;
}

int together_parse_note(name_list *places, const buf *note, const char *name, stk_error *err)
{
    const char *text = (const char *)note->data;
    if (note->len < 2 || text[note->len - 1] || text[note->len - 2] || !*text)
        return 0;
    if (strcmp(text, HEADING) != 0)
        return error_in_file(err, name, "found a note of a later release, expected " HEADING);
    for (text += sizeof HEADING; *text; text += strlen(text) + 1) {
        int folder = *text == '/' ? 0 : (int)(path_base(name) - name);
        LIST_PUSH(*places, mem_printf("%.*s%s", folder, name, text));
    }
    return 0;
}

/* Anybody can put a file in a folder such as /tmp, but a stranger's note moves nothing. */
static bool has_note(const char *place, const char *name)
{
    struct stat note, file;
    return lstat(name, &note) == 0 && S_ISREG(note.st_mode) && note.st_size <= NOTE_MAX &&
           (note.st_uid == geteuid() || (stat(place, &file) == 0 && note.st_uid == file.st_uid));
}

/* Leaves `*lock` held if it lists anything, so that only one process acts on it. */
static int read_note(name_list *places, int *lock, const char *place, stk_error *err)
{
    char *name = staging_name(place, NOTE);
    buf note = {0};
    int status = 0;
    *lock = -1;
    if (has_note(place, name) && (*lock = open(name, O_RDONLY | O_NOFOLLOW | O_CLOEXEC)) < 0 &&
        errno != ENOENT)
        status = error_system(err, name, "open");
    if (*lock >= 0) {
        flock(*lock, LOCK_EX);
        ssize_t got =
            file_has_name(*lock, name) ? read(*lock, buf_reserve(&note, NOTE_MAX), NOTE_MAX) : 0;
        note.len = got > 0 ? (size_t)got : 0;
        status = got < 0 ? error_system(err, name, "read")
                         : together_parse_note(places, &note, name, err);
    }
    buf_free(&note);
    free(name);
    return status;
}

static int rename_all(const name_list *places, stk_error *err)
{
    stk_error ignored;
    for (size_t i = 0; i < places->count; i++) {
        char *staged = staging_name(places->at[i], STAGING_FILE);
        int status = file_exists(staged) && rename(staged, places->at[i]) < 0
                         ? error_system(err, places->at[i], "replace")
                         : 0;
        free(staged);
        TRY(status);
    }
    for (size_t i = 0; i < places->count; i++)
        TRY(file_sync_parent(places->at[i], err));
    for (size_t i = 0; i < places->count; i++) {
        remove_note(places->at[i]);
        if (i == 0)
            file_sync_parent(places->at[0], &ignored);
    }
    return 0;
}

/* Reads the note of `place`, and follows it to that of the first file if this is another. */
static int finish(const char *place, bool may_follow, stk_error *err)
{
    name_list places = {0};
    int lock, status = read_note(&places, &lock, place, err);
    char *first_note = places.count ? staging_name(places.at[0], NOTE) : NULL;
    bool is_first = first_note && file_has_name(lock, first_note);
    if (is_first)
        status = rename_all(&places, err);
    if (lock >= 0)
        close(lock);
    if (first_note && !is_first && may_follow)
        status = finish(places.at[0], false, err);
    free(first_note);
    name_list_free(&places);
    return status;
}

int together_finish(const char *path, stk_error *err)
{
    char *place = staging_place(path);
    int status = finish(place, true, err);
    free(place);
    if (status != STK_EIO && status != STK_ENOTFOUND)
        return status;
    error_in_file(err, path,
                  "a change to this and other files is committed but not finished (%s); the next "
                  "command that opens one of them will try again",
                  err->message);
    return error_as(err, STK_EIO);
}

int together_settle(const char *place, stk_error *err)
{
    TRY(together_finish(place, err));
    char *staged = staging_name(place, STAGING_FILE);
    staging_clear(staged);
    if (!file_exists(staged))
        remove_note(place);
    free(staged);
    return 0;
}
