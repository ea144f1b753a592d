/* A stored run that anyone may have edited. The input is its run.json, a zero byte and its
 * items.bin. The read records are the input again, and the pockets are the kept sample's. */
#include "fuzz.h"

#include <unistd.h>

#include "base/file.h"
#include "run/store/items.h"

static char *folder;

static void remove_folder(void)
{
    file_remove_tree(folder);
}

static void make_folder(void)
{
    const char *parent = getenv("TMPDIR");
    folder = path_join(parent && *parent ? parent : "/tmp", "stacker-fuzz-XXXXXX");
    char *pockets = realpath("tests/run/samples/format-1/pockets", NULL);
    FUZZ_REQUIRE(pockets && mkdtemp(folder) && atexit(remove_folder) == 0);
    char *link = path_join(folder, "pockets");
    FUZZ_REQUIRE(symlink(pockets, link) == 0);
    free(link);
    free(pockets);
}

static void put(const char *name, const uint8_t *data, size_t size)
{
    char *path = path_join(folder, name);
    unlink(path); /* truncating would wait for the disk */
    FILE *file = fopen(path, "wb");
    FUZZ_REQUIRE(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
    free(path);
}

static void read_run(stored_run *run)
{
    stk_error err;
    stored_item item;
    document d;
    buf text = {0};
    sink to = sink_to_buf(&text);
    items_write(&to, run, &(items_options){.json = true}, &err);
    summary_to_json(&text, &run->summary);
    stored_rewind(run);
    while (stored_next(run, &item, &err) > 0) {
        FUZZ_REQUIRE(item.destination == RUN_NO_DESTINATION ||
                     item.destination < run->summary.destinations.count);
        if (item.kind != DOCUMENT_SEPARATOR && stored_document(&d, run, &item, &err) == 0)
            FUZZ_REQUIRE(d.x9 || d.text);
    }
    buf_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    stk_error err;
    stored_run *run;
    const uint8_t *zero = size ? memchr(data, 0, size) : NULL;
    if (!zero)
        return 0;
    if (!folder)
        make_folder();
    put(STORED_SUMMARY, data, (size_t)(zero - data));
    put(STORED_JOURNAL, zero + 1, size - (size_t)(zero + 1 - data));
    put(STORED_RECORDS, data, size);
    if (stored_open(&run, folder, &err) == 0)
        read_run(run);
    stored_close(run);
    return 0;
}
