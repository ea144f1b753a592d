/* The sort modules that a Run Profile names: libraries, entry points, and what runs at each event.
 */
#include <stdio.h>
#include <strings.h>

#include "sorter/profile.h"

enum { MOST_LIBRARIES = 10, MOST_CALLS = 256 };

static const char *const event_names[SPS_EVENTS] = {
    "SPSVERIFY", "SPSCORR",  "SPSFORMAT", "SPSIMATCH", "SPSDOC",
    "SPSPOST",   "SPSPAUSE", "SPSINIT",   "SPSMS",     "SPSOPER",
};

static const struct entry_point supplied[] = {
    {"SCIV", MODULE_SCIV},   {"SCIV32", MODULE_SCIV},       {"SCIC", MODULE_SCIC},
    {"SCIC32", MODULE_SCIC}, {"SCIF", MODULE_SCIF},         {"SCIF32", MODULE_SCIF},
    {"SCII", MODULE_SCII},   {"SCII32", MODULE_SCII},       {"SCID", MODULE_SCID},
    {"SCID32", MODULE_SCID}, {"CONVERGE", MODULE_CONVERGE},
};

enum sps_event sps_event_named(const char *keyword)
{
    enum sps_event event = 0;

    while (event < SPS_EVENTS && !keyword_is(keyword, event_names[event]))
        event++;
    return event;
}

const char *sps_event_name(enum sps_event event)
{
    return event_names[event];
}

int modules_load(const struct profile_reader *reader, const char *library)
{
    const struct sorter_natives *natives = reader->natives;
    stk_error cause;

    if (keyword_is(library, "SCIEM"))
        return 0;
    /* SCIEM is always one of the ten. */
    if (++reader->profile->modules.libraries >= MOST_LIBRARIES)
        return init_fail(reader->error, INIT_TOO_MANY_DLLS,
                         "a run may have %d libraries, SCIEM among them", MOST_LIBRARIES);
    if (keyword_is(library, "CONVERGE"))
        return 0;
    if (!natives)
        return init_fail(reader->error, INIT_DLL_NOT_FOUND,
                         "the library %s cannot be loaded: native routines are not allowed here",
                         library);
    if (natives->load(natives->context, library, reader->load_path, &cause) < 0)
        return init_fail(reader->error, INIT_DLL_NOT_FOUND, "the library %s cannot be loaded: %s",
                         library, cause.message);
    reader->profile->modules.has_natives = true;
    return 0;
}

int modules_find_callable(const struct modules *modules, const char *name)
{
    for (size_t i = 0; i < modules->callable.count; i++)
        if (strcasecmp(modules->callable.at[i].name, name) == 0)
            return modules->callable.at[i].module;
    return MODULE_UNKNOWN;
}

const char *modules_name_of(const struct modules *modules, int module)
{
    for (size_t i = 0; i < modules->callable.count; i++)
        if (modules->callable.at[i].module == module)
            return modules->callable.at[i].name;
    return "";
}

/* An entry point that an SPS keyword names needs no CALLS to be callable. */
static int resolve(const struct profile_reader *reader, const char *name)
{
    const struct sorter_natives *natives = reader->natives;
    struct modules *modules = &reader->profile->modules;

    for (size_t i = 0; i < COUNT_OF(supplied); i++)
        if (keyword_is(name, supplied[i].name))
            return supplied[i].module;
    if (!natives || strlen(name) >= ENTRY_NAME_SIZE)
        return MODULE_UNKNOWN;

    struct entry_point entry = {.module = natives->find(natives->context, name)};
    if (entry.module < 0)
        return MODULE_UNKNOWN;
    snprintf(entry.name, sizeof entry.name, "%s", name);
    LIST_PUSH(modules->callable, entry);
    return entry.module;
}

static int fail_unknown(const struct profile_reader *reader, enum init_code code, const char *entry)
{
    return init_fail(reader->error, code,
                     "no library that USERDLL has named so far has the entry point %s", entry);
}

int modules_declare_call(const struct profile_reader *reader, const char *entry)
{
    for (const char *c = entry; *c; c++)
        if (*c < ' ' || *c > '~')
            return init_fail(reader->error, INIT_CALLS_NAME,
                             "the name %s cannot be put into EBCDIC for CALLNATV", entry);
    if (++reader->profile->modules.calls > MOST_CALLS)
        return init_fail(reader->error, INIT_TOO_MANY_CALLS, "a run may have %d CALLS", MOST_CALLS);
    if (resolve(reader, entry) == MODULE_UNKNOWN)
        return fail_unknown(reader, INIT_CALLS_NOT_FOUND, entry);
    return 0;
}

int modules_append(const struct profile_reader *reader, enum sps_event event, const char *entry)
{
    struct sequence *sequence = &reader->profile->modules.sequences[event];
    bool first = !sequence->given;

    sequence->given = true;
    if (sequence->none)
        return init_fail(reader->error, INIT_SPS_NONE_FOLLOWED, "found %s after *NONE in %s", entry,
                         event_names[event]);
    if (keyword_is(entry, "*NONE")) {
        sequence->none = true;
        return first ? 0
                     : init_fail(reader->error, INIT_SPS_NONE_NOT_FIRST,
                                 "*NONE must be the only parameter of %s", event_names[event]);
    }
    if (keyword_is(entry, "*MP"))
        entry = reader->machine->entries[event];
    if (!entry[0])
        return 0;
    if (sequence->count == SEQUENCE_LENGTH)
        return init_fail(reader->error, INIT_SPS_TOO_MANY, "%s may have %d entry points",
                         event_names[event], SEQUENCE_LENGTH);

    int module = resolve(reader, entry);
    if (module == MODULE_UNKNOWN)
        return fail_unknown(reader, INIT_SPS_NOT_FOUND, entry);
    sequence->modules[sequence->count++] = module;
    return 0;
}

int modules_finish(const struct profile_reader *reader)
{
    const struct sequence *sequences = reader->profile->modules.sequences;
    unsigned total = 0;

    for (enum sps_event event = 0; event < SPS_EVENTS; event++) {
        if (!sequences[event].given)
            TRY(modules_append(reader, event, "*MP"));
        total += sequences[event].count;
    }
    if (total == 0)
        return init_fail(reader->error, INIT_SPS_ALL_NONE,
                         "every SPS event is *NONE, so nothing would run");
    return 0;
}

bool modules_include(const struct modules *modules, int module)
{
    for (enum sps_event event = 0; event < SPS_EVENTS; event++)
        for (unsigned i = 0; i < modules->sequences[event].count; i++)
            if (modules->sequences[event].modules[i] == module)
                return true;
    return false;
}

bool modules_are_standard(const struct modules *modules)
{
    static const int standard[] = {MODULE_SCIV, MODULE_SCIC, MODULE_SCIF, MODULE_SCII, MODULE_SCID};

    for (size_t event = 0; event < COUNT_OF(standard); event++)
        if (modules->sequences[event].count != 1 ||
            modules->sequences[event].modules[0] != standard[event])
            return false;
    return modules->sequences[SPS_POST].count == 0;
}
