/* stacker diskette: lists, reads, writes, initializes and checks diskette images. */
#include <ctype.h>

#include "base/atomic.h"
#include "cli/cli.h"
#include "formats/diskette/dataset.h"
#include "formats/diskette/image.h"
#include "formats/diskette/report.h"

enum { VOLUMES_MAX = 99, SECTOR_SIZE_MAX = 1024, RESERVE_MAX = 4000 };

enum {
    OPT_JSON = 256,
    OPT_RAW,
    OPT_CODE,
    OPT_NEXT,
    OPT_LENGTH,
    OPT_REPLACE,
    OPT_APPEND,
    OPT_RESERVE,
    OPT_PROTECT,
    OPT_BYPASS,
    OPT_TRIM,
    OPT_FORCE,
    OPT_VOLUME,
    OPT_TYPE,
    OPT_SECTOR_SIZE,
    OPT_SEQUENCE,
    OPT_BAD_TRACK,
    OPT_FORMAT,
    OPT_STRICT,
};

/* The verbs share one parser; each one's table says which options it has. */
typedef struct request {
    unsigned least, most; /* operands */
    const char *images[VOLUMES_MAX], *file, *output;
    size_t image_count, length;
    bool json, strict;
    int container; /* -1 to go by the name */
    diskette_get_options get;
    diskette_put_options put;
    diskette_format format;
} request;

static void parse_code(request *r, const char *text, const struct argp_state *state)
{
    static const int pages[] = {0, 37, 37, 37, 500, 1047, 1140};
    int page = pages[cli_choice(state, "--code", text, "ascii|ebcdic|37|037|500|1047|1140")];
    r->get.ascii = !page;
    r->get.page = ebcdic_page(page);
}

static void parse_volume(request *r, const char *text, const struct argp_state *state)
{
    for (size_t i = 0; text[i]; i++) {
        if (i == VOL1_ID_LENGTH || !isprint((uint8_t)text[i]))
            argp_error(state, "--volume: found \"%s\", expected up to 6 letters or digits", text);
        else
            r->format.volume[i] = ebcdic_037()->from_latin1[toupper(text[i])];
    }
}

static void parse_bad_tracks(request *r, char *text, const struct argp_state *state)
{
    int *bad = r->format.bad_cylinders;
    for (char *item; (item = strsep(&text, ","));) {
        int track = (int)cli_number(state, "--bad-track", item, 1, DISKETTE_CYLINDERS - 1);
        if (bad[1])
            argp_error(state, "--bad-track: a diskette has spares for only two");
        if (bad[0] && bad[0] < track) {
            bad[1] = track;
        } else {
            bad[1] = bad[0];
            bad[0] = track;
        }
    }
}

static error_t parse_format_option(int key, char *arg, struct argp_state *state)
{
    request *r = state->input;
    if (key == OPT_VOLUME)
        parse_volume(r, arg, state);
    else if (key == OPT_BAD_TRACK)
        parse_bad_tracks(r, arg, state);
    else if (key == OPT_TYPE)
        r->format.type = cli_choice(state, "--type", arg, "1|2|2D");
    else if (key == OPT_SECTOR_SIZE)
        r->format.sector_size = cli_number(state, "--sector-size", arg, 128, SECTOR_SIZE_MAX);
    else if (key == OPT_SEQUENCE)
        r->format.sequence = (int)cli_number(state, "--sequence", arg, 1, DISKETTE_SEQUENCE_MAX);
    else if (key == OPT_FORMAT)
        r->container = cli_choice(state, "--format", arg, "imd|raw");
    else
        return ARGP_ERR_UNKNOWN;
    return 0;
}

static void parse_operand(request *r, const char *arg, const struct argp_state *state)
{
    if (state->arg_num >= r->most)
        argp_error(state, "unexpected operand \"%s\"", arg);
    else if (state->arg_num == 0)
        r->images[0] = arg;
    else if (state->arg_num == 1)
        r->get.name = r->put.name = arg;
    else
        r->file = arg;
}

static bool *flag_of(request *r, int key)
{
    const struct {
        int key;
        bool *flag;
    } flags[] = {
        {OPT_JSON, &r->json},         {OPT_RAW, &r->get.raw},   {OPT_PROTECT, &r->put.protect},
        {OPT_BYPASS, &r->put.bypass}, {OPT_TRIM, &r->put.trim}, {OPT_FORCE, &r->put.force},
        {OPT_STRICT, &r->strict},
    };
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (flags[i].key == key)
            return flags[i].flag;
    return NULL;
}

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
    request *r = state->input;
    bool *flag = flag_of(r, key);
    if (flag)
        *flag = true;
    else if (key == 'o')
        r->output = arg;
    else if (key == OPT_CODE)
        parse_code(r, arg, state);
    else if (key == OPT_NEXT && r->image_count == VOLUMES_MAX)
        argp_error(state, "--next: a data set spans at most %d diskettes", VOLUMES_MAX);
    else if (key == OPT_NEXT)
        r->images[r->image_count++] = arg;
    else if (key == OPT_LENGTH)
        r->length = cli_number(state, "--length", arg, 1, SECTOR_SIZE_MAX);
    else if (key == OPT_RESERVE)
        r->put.reserve = cli_number(state, "--reserve", arg, 0, RESERVE_MAX);
    else if ((key == OPT_REPLACE || key == OPT_APPEND) && r->put.mode != DISKETTE_PUT_NEW)
        argp_error(state, "give only one of --replace and --append");
    else if (key == OPT_REPLACE || key == OPT_APPEND)
        r->put.mode = key == OPT_REPLACE ? DISKETTE_PUT_REPLACE : DISKETTE_PUT_APPEND;
    else if (key == ARGP_KEY_ARG)
        parse_operand(r, arg, state);
    else if (key == ARGP_KEY_END && state->arg_num < r->least)
        argp_error(state, state->arg_num ? "name a data set" : "name an image");
    else
        return parse_format_option(key, arg, state);
    return 0;
}

static request parse(int argc, char **argv, struct argp argp, unsigned least, unsigned most)
{
    request r = {least, most, .image_count = 1, .file = "-", .output = "-", .container = -1};
    argp.parser = parse_option;
    cli_parse(&argp, argc, argv, 0, &r);
    return r;
}

#define CODE_OPTION                                                                                \
    {                                                                                              \
        "code", OPT_CODE, "CODE", 0,                                                               \
            "The data's code: ascii, 037, 500, 1047 or 1140 (default: that of its label)", 0       \
    }

/* ---- ls ---- */

static int run_ls(int argc, char **argv)
{
    static const struct argp_option options[] = {
        {"json", OPT_JSON, NULL, 0, "Print one JSON object", 0}, {0}};
    static const struct argp argp = {
        options, .args_doc = "IMAGE",
        .doc = "Lists a diskette's data sets.\vExample:\n  stacker diskette ls batch.imd"};
    request r = parse(argc, argv, argp, 1, 1);
    stk_error err;
    diskette *disk;
    int status = diskette_load(&disk, r.images[0], &err);
    if (status >= 0) {
        buf listing = {0};
        diskette_list(&listing, disk, r.json, &cli_warner);
        fputs(buf_str(&listing), stdout);
        buf_free(&listing);
    }
    diskette_free(disk);
    return cli_finish(status, &err);
}

/* ---- get ---- */

static int get(diskette **disks, buf *data, const request *r, stk_error *err)
{
    for (size_t i = 0; i < r->image_count; i++)
        TRY(diskette_load(&disks[i], r->images[i], err));
    int damaged = diskette_get(data, disks, r->image_count, &r->get, &cli_warner, err);
    TRY(damaged);
    TRY(atomic_save(r->output, data->data, data->len, r->put.force ? ATOMIC_REPLACE : ATOMIC_NEW,
                    err));
    return damaged ? error_in_file(err, r->images[0],
                                   "%s has %d bad sector%s; every record was written in its place",
                                   r->get.name, damaged, damaged == 1 ? "" : "s")
                   : 0;
}

static int run_get(int argc, char **argv)
{
    static const struct argp_option options[] = {
        {"raw", OPT_RAW, NULL, 0, "Write the records as stored, not as UTF-8 lines", 0},
        {"output", 'o', "FILE", 0, "Write to FILE, not standard output", 0},
        {"force", OPT_FORCE, NULL, 0, "Replace FILE if it exists", 0},
        {"next", OPT_NEXT, "IMAGE", 0, "The diskette that it continues on; may be repeated", 0},
        CODE_OPTION,
        {0}};
    static const struct argp argp = {
        options, .args_doc = "IMAGE NAME",
        .doc = "Writes out a data set. NAME may also be its label's address, as `ls' shows it. "
               "From a damaged diskette it writes all that can be read, and exits with 1."
               "\vExample:\n  stacker diskette get batch.imd REJECTS > rejects.txt"};
    request r = parse(argc, argv, argp, 2, 2);
    stk_error err;
    diskette *disks[VOLUMES_MAX] = {0};
    buf data = {0};
    int status = get(disks, &data, &r, &err);
    for (size_t i = 0; i < r.image_count; i++)
        diskette_free(disks[i]);
    buf_free(&data);
    return cli_finish(status, &err);
}

/* ---- put ---- */

static int read_records(diskette_records *records, const diskette *disk, const request *r,
                        stk_error *err)
{
    diskette_text_form form = diskette_put_form(disk, &r->put);
    if (r->get.ascii || r->get.page)
        form.page = r->get.page;
    if (r->length)
        form.length = r->length;
    source *in;
    TRY(source_open(&in, r->file, err));
    int status =
        r->get.raw
            ? diskette_records_from_bytes(records, in, form.length ? form.length : form.least, err)
            : diskette_records_from_text(records, in, form, err);
    source_close(in);
    return status;
}

static int put(diskette_file **files, diskette_records *records, const request *r, stk_error *err)
{
    diskette *disks[VOLUMES_MAX] = {0};
    for (size_t i = 0; i < r->image_count; i++) {
        TRY(diskette_file_open(&files[i], r->images[i], err));
        disks[i] = diskette_file_disk(files[i]);
    }
    TRY(read_records(records, disks[0], r, err));
    int used = diskette_put(disks, r->image_count, records, &r->put, err);
    TRY(used);
    TRY(diskette_file_save_all(files, (size_t)used, err));
    for (size_t i = (size_t)used; i < r->image_count; i++)
        warn_at_line(&cli_warner, r->images[i], 0, "was not needed");
    return used;
}

static int run_put(int argc, char **argv)
{
    static const struct argp_option options[] = {
        {"raw", OPT_RAW, NULL, 0, "FILE holds records to store as they are, not text", 0},
        {"length", OPT_LENGTH, "N", 0,
         "The record length (default: the label's, or 80, or the longest line if longer)", 0},
        {"replace", OPT_REPLACE, NULL, 0, "Replace the data set's records", 0},
        {"append", OPT_APPEND, NULL, 0, "Add to the data set's records", 0},
        {"reserve", OPT_RESERVE, "N", 0, "Leave room in the extent for N more records", 0},
        {"protect", OPT_PROTECT, NULL, 0, "Write-protect the data set afterwards", 0},
        {"bypass", OPT_BYPASS, NULL, 0, "Mark it to be left out of transmissions and sorts", 0},
        {"trim", OPT_TRIM, NULL, 0, "Free the unused ends of other extents first", 0},
        {"force", OPT_FORCE, NULL, 0, "Write in spite of protection in the labels", 0},
        {"next", OPT_NEXT, "IMAGE", 0, "A diskette to continue on; may be repeated", 0},
        CODE_OPTION,
        {0}};
    static const struct argp argp = {
        options, .args_doc = "IMAGE NAME [FILE]",
        .doc = "Stores FILE, or standard input, as a data set with one record for each line."
               "\vExample:\n  stacker diskette put batch.imd REJECTS rejects.txt"};
    request r = parse(argc, argv, argp, 2, 3);
    stk_error err;
    diskette_file *files[VOLUMES_MAX] = {0};
    diskette_records records = {0};
    int status = put(files, &records, &r, &err);
    for (size_t i = 0; i < r.image_count; i++)
        diskette_file_close(files[i]);
    diskette_records_free(&records);
    return cli_finish(status, &err);
}

/* ---- init ---- */

static int run_init(int argc, char **argv)
{
    static const struct argp_option options[] = {
        {"volume", OPT_VOLUME, "ID", 0, "The volume ID, up to 6 characters", 0},
        {"length", OPT_LENGTH, "N", 0, "The record length in the labels (default 80)", 0},
        {"sequence", OPT_SEQUENCE, "N", 0, "The sector sequence, 1 to 13", 0},
        {"bad-track", OPT_BAD_TRACK, "N[,N]", 0, "Retire one or two tracks", 0},
        {"type", OPT_TYPE, "TYPE", 0, "1 (the 3741's; the default), 2 or 2D", 0},
        {"sector-size", OPT_SECTOR_SIZE, "N", 0, "128, 256, 512 or 1024, as the type allows", 0},
        {"format", OPT_FORMAT, "FORM", 0, "imd or raw (default: raw for .img and .raw)", 0},
        {"force", OPT_FORCE, NULL, 0, "Erase IMAGE if it exists", 0},
        {0}};
    static const struct argp argp = {
        options, .args_doc = "IMAGE",
        .doc = "Makes a diskette as it comes from the factory."
               "\vExample:\n  stacker diskette init batch.imd --volume MONDAY"};
    request r = parse(argc, argv, argp, 1, 1);
    diskette_container container =
        r.container < 0 ? diskette_container_for(r.images[0]) : (diskette_container)r.container;
    stk_error err;
    diskette_file *file;
    r.format.record_length = r.length;
    int status = diskette_file_create(&file, r.images[0], container, r.put.force, &err);
    if (status >= 0)
        status = diskette_initialize(diskette_file_disk(file), &r.format, &err);
    if (status >= 0)
        status = diskette_file_save(file, &err);
    if (status == STK_EEXISTS)
        error_in_file(&err, r.images[0], "already exists; --force erases it");
    diskette_file_close(file);
    return cli_finish(status, &err);
}

/* ---- check ---- */

static void print_finding(void *context, const stk_error *finding)
{
    char text[ERROR_TEXT_MAX];
    ++*(size_t *)context;
    puts(stk_error_format(text, sizeof text, finding));
}

static int run_check(int argc, char **argv)
{
    static const struct argp_option options[] = {
        {"strict", OPT_STRICT, NULL, 0, "Exit with 1 for any finding at all", 0}, {0}};
    static const struct argp argp = {
        options, .args_doc = "IMAGE",
        .doc = "Names every bad sector and odd label. Exits with 1 if a label or a record cannot "
               "be read.\vExample:\n  stacker diskette check batch.imd"};
    request r = parse(argc, argv, argp, 1, 1);
    stk_error err;
    diskette *disk;
    if (diskette_load(&disk, r.images[0], &err) < 0)
        return cli_finish(err.status, &err);
    size_t findings = 0;
    diskette_health health = diskette_check(disk, &(warner){print_finding, &findings});
    bool lost = health.damaged_sets || health.index_damaged || diskette_break(disk);
    printf("data sets: %zu, damaged: %zu, bad sectors: %zu, findings: %zu\n", health.data_sets,
           health.damaged_sets, health.bad_sectors, findings);
    diskette_free(disk);
    return lost || (r.strict && findings) ? EXIT_FAULT : EXIT_DONE;
}

static int run(int argc, char **argv)
{
    static const cli_command verbs[] = {
        {"ls", "list the data sets", .run = run_ls},
        {"get", "write out a data set", .run = run_get},
        {"put", "store a file as a data set", .run = run_put},
        {"init", "make an empty diskette", .run = run_init},
        {"check", "name the bad sectors and odd labels", .run = run_check},
    };
    return cli_dispatch(argc, argv, verbs, COUNT_OF(verbs),
                        "Works on images of IBM-labelled 8-inch diskettes, ImageDisk or raw."
                        "\vExample:\n"
                        "  stacker diskette init batch.imd\n"
                        "  stacker diskette put batch.imd REJECTS rejects.txt\n"
                        "  stacker diskette ls batch.imd");
}

const cli_command cmd_diskette = {"diskette", "Read and write 8-inch diskette images", run,
                                  CLI_KEYING};
