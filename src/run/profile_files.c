/* OS/2 file specifications, looked up in a file system that minds letter case and has no drives. */
#include "run/profile_files.h"

#include <dirent.h>
#include <strings.h>
#include <sys/stat.h>

/* A drive that was copied whole has its root this many folders above the profile, at most. */
enum { DRIVE_DEPTH = 3 };

/* The name itself if it exists, or else the first in order that differs only in case. */
static char *find_entry(const char *folder, const char *name)
{
    char *path = path_join(folder, name);
    char *best = NULL;
    DIR *listing = file_exists(path) ? NULL : opendir(folder);

    if (!listing)
        return path;
    for (const struct dirent *entry; (entry = readdir(listing));) {
        if (strcasecmp(entry->d_name, name) == 0 && (!best || strcmp(entry->d_name, best) < 0)) {
            free(best);
            best = mem_strdup(entry->d_name);
        }
    }
    closedir(listing);
    if (best) {
        free(path);
        path = path_join(folder, best);
        free(best);
    }
    return path;
}

static char *find_below(const char *folder, const char *relative)
{
    char *path = mem_strdup(folder);
    struct stat status;

    while (*(relative += strspn(relative, "/"))) {
        char *name = mem_strndup(relative, strcspn(relative, "/"));
        char *deeper = find_entry(path, name);
        relative += strlen(name);
        free(name);
        free(path);
        path = deeper;
    }
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode))
        return path;
    free(path);
    return NULL;
}

static char *find_in_folders(const struct profile_files *files, const char *relative)
{
    char *found = NULL;

    for (size_t i = 0; i < files->folders.count && !found; i++)
        found = find_below(files->folders.at[i], relative);
    return found;
}

static char *find_from_drive_root(const struct profile_files *files, const char *rooted)
{
    char *found = NULL;
    buf root = {0};

    buf_puts(&root, files->folders.at[0]);
    for (int depth = 0; depth < DRIVE_DEPTH && !found; depth++) {
        buf_puts(&root, "/..");
        found = find_below(buf_str(&root), rooted);
    }
    buf_free(&root);
    return found;
}

static char *as_path(const char *specification, const char *extension)
{
    size_t length = strlen(specification);
    bool has_extension = length > strlen(extension) &&
                         strcasecmp(specification + length - strlen(extension), extension) == 0;
    bool has_drive = length > 1 && specification[1] == ':';
    char *path =
        mem_printf("%s%s", specification + (has_drive ? 2 : 0), has_extension ? "" : extension);

    for (char *c = path; (c = strchr(c, '\\'));)
        *c = '/';
    return path;
}

static char *search(const struct profile_files *files, const char *specification,
                    const char *extension)
{
    for (size_t i = 0; i < files->given.count; i++)
        if (strcmp(specification, files->given.at[i]) == 0 && file_exists(specification) &&
            !file_is_folder(specification))
            return mem_strdup(specification);

    char *path = as_path(specification, extension);
    char *found = specification[0] == '/' ? find_below("/", path) : NULL;
    if (!found)
        found = find_in_folders(files, path);
    if (!found && path[0] == '/' && strchr(path + 1, '/'))
        found = find_from_drive_root(files, path);
    for (const char *tail = path; !found && (tail = strchr(tail, '/'));)
        found = find_in_folders(files, ++tail);
    free(path);
    return found;
}

char *profile_files_find(struct profile_files *files, const char *specification,
                         const char *extension)
{
    char *path = search(files, specification, extension);
    bool is_new = path != NULL;

    for (size_t i = 0; i < files->found.count && is_new; i++)
        is_new = strcmp(files->found.at[i], path) != 0;
    if (is_new)
        LIST_PUSH(files->found, mem_strdup(path));
    return path;
}

static int fail_not_found(const struct profile_files *files, const char *specification,
                          const char *extension, stk_error *err)
{
    char *path = as_path(specification, extension);
    buf places = {0};

    for (size_t i = 0; i < files->folders.count; i++) {
        const char *folder = files->folders.at[i];
        buf_printf(&places, "%s%s", i ? " or " : "", strcmp(folder, ".") ? folder : "this folder");
    }
    error_set(err, STK_ENOTFOUND, "there is no %s in %s", path_base(path), buf_str(&places));
    buf_free(&places);
    free(path);
    return STK_ENOTFOUND;
}

/* Takes `folder`, and moves it to the front if it is there already. */
static void search_first(struct profile_files *files, char *folder)
{
    name_list *folders = &files->folders;
    size_t place = 0;

    while (place < folders->count && strcmp(folders->at[place], folder) != 0)
        place++;
    if (place == folders->count)
        LIST_PUSH(*folders, NULL);
    free(folders->at[place]);
    memmove(folders->at + 1, folders->at, place * sizeof *folders->at);
    folders->at[0] = folder;
}

static int read_file(void *context, const char *specification, const char *extension, buf *contents,
                     buf *name, stk_error *err)
{
    struct profile_files *files = context;
    char *path = profile_files_find(files, specification, extension);

    if (!path)
        return fail_not_found(files, specification, extension, err);
    if (strcmp(extension, ".RPR") == 0 || strcmp(extension, ".MPR") == 0)
        search_first(files, path_folder(path));
    buf_puts(name, strncmp(path, "./", 2) == 0 ? path + 2 : path);

    int status = file_read(contents, path, SORTER_MAX_FILE, err);
    free(path);
    return status;
}

struct sorter_files profile_files_open(struct profile_files *files, const char *program_path,
                                       const struct sorter_options *options)
{
    *files = (struct profile_files){0};
    search_first(files, mem_strdup("."));
    if (program_path)
        search_first(files, path_folder(program_path));
    if (options->machine_profile)
        LIST_PUSH(files->given, mem_strdup(options->machine_profile));
    if (options->run_profile)
        LIST_PUSH(files->given, mem_strdup(options->run_profile));
    return (struct sorter_files){.context = files, .read = read_file};
}

void profile_files_close(struct profile_files *files)
{
    name_list_free(&files->folders);
    name_list_free(&files->given);
    name_list_free(&files->found);
}
