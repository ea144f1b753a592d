/* The note of a change to several files: it lists files only if it is whole. */
#include "fuzz.h"

#include "base/together.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    stk_error err;
    name_list places = {0}, cut = {0};
    buf note = {.data = (uint8_t *)data, .len = size};
    if (together_parse_note(&places, &note, "folder/.a.together", &err) == 0 && places.count) {
        size_t listed = strlen((const char *)data) + 1;
        for (size_t i = 0; i < places.count; i++) {
            const char *entry = (const char *)data + listed;
            FUZZ_REQUIRE(strcmp(places.at[i] + (*entry == '/' ? 0 : strlen("folder/")), entry) ==
                         0);
            listed += strlen(entry) + 1;
        }
        note.len = listed;
        FUZZ_REQUIRE(together_parse_note(&cut, &note, ".a.together", &err) == 0 && !cut.count);
    }
    name_list_free(&places);
    return 0;
}
