/* The debugger's operands: numbers, addresses in the program, and places that hold a value. */
#include <inttypes.h>
#include <strings.h>

#include "base/bytes.h"
#include "base/path.h"
#include "sci/debugger_state.h"

const char *debugger_take(struct words *words)
{
    if (words->count == 0)
        return NULL;
    words->count--;
    return *words->at++;
}

bool debugger_take_keyword(struct words *words, const char *keyword)
{
    return words->count && strcasecmp(*words->at, keyword) == 0 && debugger_take(words);
}

/* ---- Numbers ---- */

/* The digits within X'..' or after 0x, if it is written so. */
static bool unwrap_hex(const char **digits, size_t *len)
{
    if (*len > 3 && strncasecmp(*digits, "X'", 2) == 0 && (*digits)[*len - 1] == '\'')
        --*len;
    else if (*len <= 2 || strncasecmp(*digits, "0x", 2) != 0)
        return false;
    *digits += 2;
    *len -= 2;
    return true;
}

static bool are_digits(const char *digits, size_t len, int base)
{
    return len > 0 && strspn(digits, base == 16 ? "0123456789ABCDEFabcdef" : "0123456789") >= len;
}

static bool parse_number(uint64_t *number, const char *text, int base)
{
    const size_t most_digits = 15;
    size_t len = strlen(text);

    if (unwrap_hex(&text, &len))
        base = 16;
    *number = strtoull(text, NULL, base);
    return len <= most_digits && are_digits(text, len, base);
}

static bool refuse(struct sci_debugger *d, const char *found, const char *expected)
{
    debugger_complain(d, "found %.60s, expected %s", found ? found : "nothing", expected);
    return false;
}

bool debugger_take_number(struct sci_debugger *d, uint64_t *number, struct words *words, int base,
                          uint64_t least, uint64_t most, const char *what)
{
    const char *text = debugger_take(words);

    if (text && parse_number(number, text, base) && *number >= least && *number <= most)
        return true;
    char *expected = most == UINT64_MAX ? mem_printf("%s from %" PRIu64, what, least)
                     : base == 16
                         ? mem_printf("%s from %" PRIX64 " to %" PRIX64, what, least, most)
                         : mem_printf("%s from %" PRIu64 " to %" PRIu64, what, least, most);
    refuse(d, text, expected);
    free(expected);
    return false;
}

/* ---- Addresses ---- */

/* Where a bare line number is: the file of the first instruction. */
static const char *main_file(const struct sci_program *program)
{
    const struct sci_line *line =
        program->size >= PGM_CODE ? sci_line_at(program, sci_entry(program->object)) : NULL;
    return line ? path_base(line->file) : "";
}

/* The first statement with object code at or after [FILE:]LINE. */
static bool find_line(uint32_t *address, const struct sci_program *program, const char *text)
{
    const char *colon = strrchr(text, ':');
    const struct sci_line *best = NULL;
    uint64_t number;

    if (!parse_number(&number, colon ? colon + 1 : text, 10))
        return false;
    char *file = colon ? mem_strndup(text, (size_t)(colon - text)) : mem_strdup(main_file(program));
    for (size_t i = 0; i < program->line_count; i++) {
        const struct sci_line *line = &program->lines[i];
        if (line->number >= number && (!best || line->number < best->number) &&
            strcasecmp(path_base(line->file), path_base(file)) == 0)
            best = line;
    }
    free(file);
    *address = best ? best->address : 0;
    return best != NULL;
}

/* NAME or NAME+N. */
static bool find_name(uint32_t *address, const struct sci_program *program, const char *text)
{
    const char *plus = strchr(text, '+');
    char *name = mem_strndup(text, plus ? (size_t)(plus - text) : strlen(text));
    const struct sci_symbol *symbol = sci_find_symbol(program, name);
    uint64_t offset = 0;

    free(name);
    if (!symbol || (plus && (!parse_number(&offset, plus + 1, 10) || offset > PGM_DEFAULT_SIZE)))
        return false;
    *address = symbol->value + (uint32_t)offset;
    return true;
}

bool debugger_take_address(struct sci_debugger *d, uint32_t *address, struct words *words)
{
    const char *text = debugger_take(words), *digits = text;
    size_t len = text ? strlen(text) : 0;
    uint64_t number = 0;
    bool found = false;

    if (text && unwrap_hex(&digits, &len)) {
        found = parse_number(&number, text, 16) && number <= UINT32_MAX;
        *address = (uint32_t)number;
    } else if (text) {
        found = find_name(address, d->program, text) || find_line(address, d->program, text);
    }
    return (found && *address < d->engine->program_size) ||
           refuse(d, text, "one of the program's labels or line numbers, or X'address'");
}

/* ---- Places ---- */

static bool take_size(struct sci_debugger *d, struct place *place, struct words *words,
                      uint32_t end)
{
    uint64_t most = size_min(MAX_PLACE_SIZE, end - place->address);
    uint64_t size = size_min(place->size, most);
    bool good = words->count == 0 || debugger_take_number(d, &size, words, 10, 1, most, "a length");

    place->size = (uint32_t)size;
    return good;
}

static bool take_field(struct sci_debugger *d, struct place *place, struct words *words)
{
    uint64_t number;

    if (!debugger_take_number(d, &number, words, 10, 0, SCI_FIELDS - 1, "a field"))
        return false;
    const struct sci_field *field = &d->engine->fields[number];
    *place = (struct place){PLACE_AUX, field->last + 1U - field->bytes, field->bytes};
    if (field->bytes == 0)
        debugger_complain(d, "the IREC gives field %" PRIu64 " no bytes", number);
    return field->bytes > 0;
}

/* The length is in digits, as in STA, and is the longest STA's if it is left out. */
static bool take_save_area(struct sci_debugger *d, struct place *place, struct words *words)
{
    uint64_t digit, digits = SCI_MAX_LENGTH;

    if (!debugger_take_number(d, &digit, words, 10, 0, SCI_LAST_SAVE_DIGIT, "a save-area digit"))
        return false;
    if (digit % 2)
        return refuse(d, "an odd digit", "an even one");
    if (words->count &&
        !debugger_take_number(d, &digits, words, 10, 1, SAVE_AREA_DIGITS - digit, "a length"))
        return false;
    uint32_t left = (uint32_t)(SAVE_AREA_DIGITS - digit) / 2;
    uint32_t size = (uint32_t)size_min((digits + 1) / 2, left);
    *place = (struct place){PLACE_AUX, AUX_SAVE_AREA + left - size, size};
    return true;
}

static bool take_stored(struct sci_debugger *d, struct place *place, struct words *words)
{
    *place = (struct place){PLACE_PROGRAM, 0, 1};
    if (!debugger_take_address(d, &place->address, words))
        return false;
    const struct sci_line *line = sci_line_at(d->program, place->address);
    if (line)
        place->size = line->address + line->size - place->address;
    return take_size(d, place, words, d->engine->program_size);
}

bool debugger_take_place(struct sci_debugger *d, struct place *place, struct words *words)
{
    static const struct {
        const char *name;
        struct place place;
    } named[] = {
        {"work", {PLACE_WORK, 0, sizeof(sci_word)}},
        {"cc", {PLACE_CONDITION, 0, 1}},
        {"switches", {PLACE_SWITCHES, 0, 1}},
        {"pocket", {PLACE_AUX, AUX_HEADER + HDR_POCKET, 1}},
        {"stats", {PLACE_AUX, AUX_USER_STATS, 1}},
    };
    uint64_t n = 0;
    bool good;

    for (size_t i = 0; i < COUNT_OF(named); i++) {
        *place = named[i].place;
        if (debugger_take_keyword(words, named[i].name))
            return true;
    }
    if (debugger_take_keyword(words, "field"))
        return take_field(d, place, words);
    if (debugger_take_keyword(words, "save"))
        return take_save_area(d, place, words);
    if (debugger_take_keyword(words, "counter")) {
        good = debugger_take_number(d, &n, words, 10, 0, SCI_COUNTERS - 1, "a counter");
        *place = (struct place){PLACE_COUNTER, AUX_COUNTERS + 2 * (uint32_t)n, 2};
    } else if (debugger_take_keyword(words, "header")) {
        *place = (struct place){PLACE_AUX, AUX_HEADER, words->count ? 1 : HDR_SIZE};
        good = !words->count ||
               debugger_take_number(d, &n, words, 10, 0, HDR_SIZE - 1, "a header byte");
        place->address += (uint32_t)n;
    } else if (debugger_take_keyword(words, "aux")) {
        good = debugger_take_number(d, &n, words, 16, 0, AUX_SIZE - 1, "an address");
        *place = (struct place){PLACE_AUX, (uint32_t)n, 1};
        good = good && take_size(d, place, words, AUX_SIZE);
    } else {
        good = take_stored(d, place, words);
    }
    return good;
}

/* ---- Values ---- */

bool debugger_take_value(struct sci_debugger *d, uint8_t *bytes, const struct place *place,
                         struct words *words)
{
    uint64_t number = 0;

    memset(bytes, 0, place->size);
    if (place->kind == PLACE_COUNTER || place->kind == PLACE_CONDITION) {
        bool good = debugger_take_number(d, &number, words, 10, 0,
                                         place->kind == PLACE_COUNTER ? UINT16_MAX : 3, "a value");
        for (size_t i = place->size; i-- > 0; number >>= 8)
            bytes[i] = (uint8_t)number;
        return good;
    }

    const char *text = debugger_take(words), *digits = text ? text : "";
    size_t len = strlen(digits);
    unwrap_hex(&digits, &len);
    if (!are_digits(digits, len, 16) || len > 2 * (size_t)place->size)
        return refuse(d, text, "hexadecimal digits, no more than the place holds");
    for (size_t i = 0; i < len; i++) {
        unsigned long digit = strtoul((char[]){digits[len - 1 - i], '\0'}, NULL, 16);
        bytes[place->size - 1 - i / 2] |= (uint8_t)(digit << i % 2 * 4);
    }
    return true;
}

void debugger_read(uint8_t *bytes, const struct sci_engine *engine, const struct place *place)
{
    switch (place->kind) {
    case PLACE_WORK:
        store_be64(bytes, (uint64_t)(engine->work >> 64));
        store_be64(bytes + sizeof(uint64_t), (uint64_t)engine->work);
        break;
    case PLACE_CONDITION:
        *bytes = engine->condition;
        break;
    case PLACE_SWITCHES:
        *bytes = engine->switches;
        break;
    default:
        memcpy(bytes,
               (place->kind == PLACE_PROGRAM ? engine->program : engine->aux) + place->address,
               place->size);
    }
}

void debugger_write(struct sci_engine *engine, const struct place *place, const uint8_t *bytes)
{
    switch (place->kind) {
    case PLACE_WORK:
        engine->work = (sci_word)load_be64(bytes) << 64 | load_be64(bytes + sizeof(uint64_t));
        break;
    case PLACE_CONDITION:
        engine->condition = *bytes;
        break;
    case PLACE_SWITCHES:
        engine->switches = *bytes;
        break;
    case PLACE_PROGRAM:
        sci_store(engine, place->address, bytes, place->size);
        break;
    default:
        memcpy(engine->aux + place->address, bytes, place->size);
    }
}

void debugger_show_value(buf *out, const struct place *place, const uint8_t *bytes)
{
    if (place->kind == PLACE_COUNTER)
        buf_printf(out, "%u", load_be16(bytes));
    else if (place->kind == PLACE_CONDITION)
        buf_printf(out, "%u", *bytes);
    else
        buf_hex(out, bytes, place->size);
}
