/* The restart file's entries, as if every checksum were right: what is accepted can be read. */
#include "fuzz.h"
#include "run/online/restart_entry.h"

enum { MAGIC_SIZE = 18 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    restart_state state = {0};
    bool good = true;
    for (size_t at = MAGIC_SIZE; good && at + ENTRY_HEAD <= size;) {
        size_t len = size_min(entry_size(data + at), size - at);
        restart_page page = {.entry = {mem_dup(data + at, len), len, len}};
        struct sorter_result result;
        at += len;
        entry_is_sound(&page.entry);
        good = entry_apply(&state, &page, at);
        if (good && page.entry.data[0] == ENTRY_DOCUMENTS) {
            FUZZ_REQUIRE(entry_open_page(&page));
            while (restart_take(&result, &page))
                FUZZ_REQUIRE(strlen(result.features->encoded) < SORTER_PRINT_SIZE);
            FUZZ_REQUIRE(page.records == page.records_end);
        }
        buf_free(&page.entry);
    }
    restart_state_clear(&state);
    return 0;
}
