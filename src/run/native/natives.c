/* Finds the library that USERDLL names, and joins the sorter to the process that runs it. */
#include "run/native/natives.h"

#include <strings.h>

#include "run/native/native_process.h"
#include "run/profile_files.h"
#include "sorter/keyword_file.h"

struct natives {
    struct sorter_natives loader;
    struct profile_files places; /* none, if no library may be loaded */
    bool plain_names_only;
    struct native_process *process;
};

/* NAME is NAME.so or libNAME.so. A profile from OS/2 may have said NAME.DLL. */
static char *find_file(struct natives *natives, const char *folder, const char *library)
{
    static const char *const prefixes[] = {"", "lib"};
    struct specification_parts parts = specification_split(library);
    bool is_dll = strcasecmp(parts.name + parts.name_length, ".DLL") == 0;
    size_t name_length = is_dll ? parts.name_length : strlen(parts.name);
    char *path = NULL;

    if (parts.path_length > 0)
        folder = "";
    for (size_t i = 0; i < COUNT_OF(prefixes) && !path; i++) {
        char *whole =
            mem_printf("%s%s%.*s%s%.*s", folder, *folder ? "/" : "", (int)parts.path_length,
                       library, prefixes[i], (int)name_length, parts.name);
        path = profile_files_find(&natives->places, whole, ".so");
        free(whole);
    }
    return path;
}

static int load(void *context, const char *library, const char *load_path, stk_error *err)
{
    struct natives *natives = context;
    const name_list *folders = &natives->places.folders;

    if (folders->count == 0)
        return error_set(err, STK_EUSAGE,
                         "native routines need --libraries FOLDER, or a Run Profile that "
                         "--profile names");
    if (natives->plain_names_only && specification_split(library).path_length > 0)
        return error_set(err, STK_EUSAGE, "with --libraries, USERDLL takes a name with no path");

    char *path = find_file(natives, load_path, library);
    if (!path)
        return error_set(err, STK_ENOTFOUND, "there is no such .so file in the folder %s",
                         *load_path ? load_path : folders->at[0]);
    int status = natives->process ? 0 : native_process_start(&natives->process, err);
    if (status == 0)
        status = native_process_load(natives->process, path, err);
    free(path);
    return status;
}

static int find(void *context, const char *entry)
{
    struct natives *natives = context;
    return natives->process ? native_process_find(natives->process, entry) : -1;
}

static struct native_outcome call(void *context, struct sorter *m, int entry, enum sps_event event,
                                  unsigned milliseconds)
{
    struct natives *natives = context;
    return native_process_call(natives->process, m, entry, event, milliseconds);
}

static void unload(void *context)
{
    struct natives *natives = context;
    native_process_end(natives->process);
    natives->process = NULL;
}

struct natives *natives_new(const char *folder, const struct sorter_options *options)
{
    struct natives *natives = MEM_NEW(struct natives);
    name_list *folders = &natives->places.folders;

    natives->loader = (struct sorter_natives){natives, load, find, call, unload};
    natives->plain_names_only = folder != NULL;
    if (folder) {
        LIST_PUSH(*folders, mem_strdup(folder));
    } else if (options->run_profile) {
        LIST_PUSH(*folders, path_folder(options->run_profile));
        if (options->machine_profile)
            LIST_PUSH(*folders, path_folder(options->machine_profile));
    }
    return natives;
}

const struct sorter_natives *natives_loader(struct natives *natives)
{
    return &natives->loader;
}

const name_list *natives_files(const struct natives *natives)
{
    return &natives->places.found;
}

void natives_free(struct natives *natives)
{
    if (!natives)
        return;
    unload(natives);
    profile_files_close(&natives->places);
    free(natives);
}
