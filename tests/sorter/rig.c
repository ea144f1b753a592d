/* The bench that the sorter's tests share. */
#include "rig.h"

#include "sci/asm.h"

struct rig rig;

struct file {
    const char *name;
    const void *bytes;
    size_t size;
};

struct routine {
    const char *name;
    rig_routine *run;
};

static LIST(struct file) files;
static LIST(struct routine) routines;
static buf records, text;
static bool library_loaded;

void rig_reset(void)
{
    sorter_free(rig.m);
    rig = (struct rig){0};
    files.count = routines.count = records.len = 0;
}

int rig_teardown(__attribute__((unused)) void **state)
{
    rig_reset();
    return 0;
}

void rig_bytes(const char *name, const void *bytes, size_t size)
{
    LIST_PUSH(files, (struct file){name, bytes, size});
}

void rig_file(const char *name, const char *contents)
{
    rig_bytes(name, contents, contents ? strlen(contents) : 0);
}

static const struct file *find_file(const char *stem, const char *extension)
{
    for (size_t i = files.count; i-- > 0;)
        if (strncmp(files.at[i].name, stem, strlen(stem)) == 0 &&
            strcmp(files.at[i].name + strlen(stem), extension) == 0)
            return &files.at[i];
    return NULL;
}

static int read_file(__attribute__((unused)) void *context, const char *specification,
                     const char *extension, buf *contents, buf *name, stk_error *err)
{
    const struct file *file = find_file(specification, extension);

    if (!file)
        return error_set(err, STK_ENOTFOUND, "no such file");
    if (!file->bytes)
        return error_set(err, STK_EIO, "locked");
    buf_puts(name, file->name);
    buf_append(contents, file->bytes, file->size);
    return 0;
}

void rig_match_record(const uint8_t *bytes, size_t size)
{
    buf_append(&records, bytes, size);
}

static bool next_record(__attribute__((unused)) void *context, uint8_t *bytes, size_t size)
{
    if (records.len < size)
        return false;
    memcpy(bytes, records.data, size);
    buf_drop(&records, size);
    return true;
}

void rig_routine_named(const char *name, rig_routine *routine)
{
    LIST_PUSH(routines, (struct routine){name, routine});
}

static int load(__attribute__((unused)) void *context, const char *library,
                __attribute__((unused)) const char *path, stk_error *err)
{
    library_loaded = strcmp(library, "TEST") == 0;
    return library_loaded ? 0 : error_set(err, STK_ENOTFOUND, "no such library");
}

static int find(__attribute__((unused)) void *context, const char *entry)
{
    for (size_t i = 0; i < routines.count && library_loaded; i++)
        if (strcmp(routines.at[i].name, entry) == 0)
            return (int)i;
    return -1;
}

static struct native_outcome call(__attribute__((unused)) void *context, struct sorter *m,
                                  int entry, __attribute__((unused)) enum sps_event event,
                                  __attribute__((unused)) unsigned milliseconds)
{
    return routines.at[entry].run(m);
}

static void unload(__attribute__((unused)) void *context)
{
    library_loaded = false;
}

static void make_machine(void)
{
    static const struct sorter_natives natives = {
        .load = load, .find = find, .call = call, .unload = unload};
    const struct sorter_options options = {
        .files.read = read_file,
        .machine_profile = find_file("XP", ".MPR") ? "XP" : NULL,
        .run_profile = find_file("RUN", ".RPR") ? "RUN" : NULL,
        .match.next = rig.offline_matching ? NULL : next_record,
        .natives = &natives,
        .online = rig.online,
    };
    stk_error err;

    assert_ok(sorter_new(&rig.m, &options, &err));
}

static void report(__attribute__((unused)) void *context, const struct sci_diagnostic *diagnostic)
{
    print_error("%s: %s\n", diagnostic->text, diagnostic->message);
}

unsigned rig_try(const char *irec, const char *body)
{
    char *source = mem_printf(" IREC %s\nTEST ENTR SCIERR=ERROR\n%s%s EXT\n END\n", irec, body,
                              strstr(body, "\nERROR ") ? "" : "ERROR");
    struct sci_program program;

    assert_true(sci_assemble(&program, &(struct sci_source){"test.sci", source, strlen(source)},
                             &(struct sci_asm_options){.report = report}));
    if (!rig.m)
        make_machine();
    int status = sorter_initialize(rig.m, program.object, program.size, &rig.err);
    assert_int_equal(status < 0, sorter_sense(rig.m) != 0);
    sci_program_free(&program);
    free(source);
    return sorter_sense(rig.m);
}

void rig_start(const char *irec, const char *body)
{
    if (rig_try(irec, body) != 0)
        fail_msg("%s", rig.err.message);
}

const struct sorter_result *feed_marked(const char *line, unsigned marks)
{
    const struct sorter_document document = {.line = line, .length = strlen(line), .marks = marks};
    return rig.result = sorter_feed(rig.m, &document, NULL);
}

const struct sorter_result *feed(const char *line)
{
    return feed_marked(line, 0);
}

const struct sorter_result *feed_merge(void)
{
    assert_true(sorter_merge_due(rig.m));
    return rig.result = sorter_feed_merge(rig.m, NULL);
}

const char *hex(const uint8_t *bytes, size_t size)
{
    text.len = 0;
    buf_hex(&text, bytes, size);
    return buf_str(&text);
}

const char *record(void)
{
    return hex(rig.result->record, sorter_layout(rig.m)->record_size);
}

const char *field(unsigned number)
{
    static char digits[SORTER_FIELD_TEXT_SIZE];

    sorter_field_text(sorter_layout(rig.m), rig.result->record, number, digits);
    return digits;
}

unsigned header(unsigned byte)
{
    return sorter_record_header(sorter_layout(rig.m), rig.result->record)[byte];
}

uint8_t *aux(unsigned address)
{
    return sorter_engine(rig.m)->aux + address;
}

unsigned count_in_12(void)
{
    return (*aux(0x20A2) & 0x0FU) << 8 | *aux(0x20A3);
}
