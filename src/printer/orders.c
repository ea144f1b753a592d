/* The 3270 orders.
 *
 * A BIND fixes the buffer's size, and addresses wrap at its end. A host that sent none has not said
 * what it expects, so the buffer starts at the usual size and grows to hold what is written. */
#include "printer/orders.h"

#include "formats/print_codes.h"
#include "printer/charset.h"

enum { SIX_BITS = 0x3F };

typedef struct {
    uint8_t code, extended;
} cell;

typedef struct {
    controller *controller;
    uint8_t *codes, *extended;
    const uint8_t *next, *end;
    size_t address;
    uint8_t highlight; /* EXTENDED_UNDERLINE or 0, as SA left it */
    bool after_text;
} loader;

static loader loader_for(controller *c)
{
    return (loader){.controller = c,
                    .codes = c->printer->buffer + STK_PRINTER_DATA,
                    .extended = c->printer->extended + STK_PRINTER_DATA,
                    .address = c->cursor};
}

static bool has(const loader *l, size_t count)
{
    return (size_t)(l->end - l->next) >= count;
}

/* Whether the address is in the buffer, which grows to it if it may. */
static bool reach(controller *c, size_t address)
{
    if (address >= c->size && !c->bound_sizes[0] && address < ORDERS_LARGEST_BUFFER)
        c->size = address + 1;
    return address < c->size;
}

static size_t following(const loader *l, size_t address)
{
    return address + 1 < l->controller->size ? address + 1 : 0;
}

static void store(loader *l, cell value)
{
    if (!reach(l->controller, l->address))
        l->address = 0;
    l->codes[l->address] = value.code;
    l->extended[l->address++] = value.extended;
}

/* An address may rest just past the end until it is known whether text will make the buffer grow.
 */
static size_t settled_address(loader *l)
{
    if (l->address >= l->controller->size)
        l->address = 0;
    return l->address;
}

static cell cell_for(const loader *l, uint8_t byte)
{
    uint8_t code = l->controller->device_codes[byte];
    if (code || byte == DSC_NUL)
        return (cell){code, l->highlight};
    return (cell){byte, l->highlight | EXTENDED_HOST_SET};
}

static bool read_cell(loader *l, cell *value)
{
    if (!has(l, 1) || (*l->next == DSC_GE && !has(l, 2)))
        return false;
    uint8_t byte = *l->next++;
    *value = byte == DSC_GE ? (cell){*l->next++, l->highlight | EXTENDED_ALTERNATE_SET}
                            : cell_for(l, byte);
    return true;
}

static bool read_address(loader *l, size_t *address)
{
    if (!has(l, 2))
        return false;
    unsigned high = *l->next++;
    unsigned low = *l->next++;
    *address = high <= SIX_BITS ? high << 8 | low : (high & SIX_BITS) << 6 | (low & SIX_BITS);
    return reach(l->controller, *address);
}

static bool is_attribute(const loader *l, size_t address)
{
    return charset_is_attribute(l->codes[address], l->extended[address]);
}

static bool is_protected(const loader *l, size_t address)
{
    size_t size = l->controller->size;
    for (size_t back = 0; back < size; back++) {
        size_t at = address >= back ? address - back : address + size - back;
        if (is_attribute(l, at))
            return l->codes[at] & FIELD_PROTECTED;
    }
    return false;
}

static void erase_unprotected_to(loader *l, size_t stop)
{
    bool kept = is_protected(l, settled_address(l));
    do {
        if (is_attribute(l, l->address))
            kept = l->codes[l->address] & FIELD_PROTECTED;
        else if (!kept)
            l->codes[l->address] = l->extended[l->address] = DEVICE_NULL;
        l->address = following(l, l->address);
    } while (l->address != stop);
}

void orders_erase_unprotected(controller *c)
{
    c->cursor = 0;
    loader l = loader_for(c);
    erase_unprotected_to(&l, 0);
}

static void program_tab(loader *l)
{
    bool erasing = l->after_text;
    size_t at = settled_address(l);
    for (; at < l->controller->size; at++) {
        if (is_attribute(l, at) && !(l->codes[at] & FIELD_PROTECTED))
            break;
        erasing &= !is_attribute(l, at);
        if (erasing)
            l->codes[at] = l->extended[at] = DEVICE_NULL;
    }
    l->address = following(l, at);
}

static bool repeat_to_address(loader *l)
{
    size_t stop;
    cell value;
    if (!read_address(l, &stop) || !read_cell(l, &value))
        return false;
    settled_address(l);
    do
        store(l, value);
    while (settled_address(l) != stop);
    return true;
}

static uint8_t highlight_for(uint8_t value)
{
    return value == HIGHLIGHT_UNDERLINE ? EXTENDED_UNDERLINE : 0;
}

/* Applies a count and that many attribute pairs to a field attribute. */
static bool read_pairs(loader *l, cell *field)
{
    if (!has(l, 1) || !has(l, 1 + 2 * (size_t)*l->next))
        return false;
    for (int pairs = *l->next++; pairs > 0; pairs--, l->next += 2) {
        if (l->next[0] == ATTRIBUTE_FIELD)
            field->code = l->next[1] | DEVICE_ATTRIBUTE;
        else if (l->next[0] == ATTRIBUTE_HIGHLIGHT)
            field->extended = highlight_for(l->next[1]);
    }
    return true;
}

static bool start_field_extended(loader *l)
{
    cell field = {DEVICE_ATTRIBUTE, 0};
    if (!read_pairs(l, &field))
        return false;
    store(l, field);
    return true;
}

static bool modify_field(loader *l)
{
    size_t at = settled_address(l);
    cell field = {l->codes[at], l->extended[at]};
    if (!is_attribute(l, at) || !read_pairs(l, &field))
        return false;
    store(l, field);
    return true;
}

static bool set_attribute(loader *l)
{
    if (!has(l, 2))
        return false;
    if (l->next[0] == ATTRIBUTE_RESET || l->next[0] == ATTRIBUTE_HIGHLIGHT)
        l->highlight = l->next[0] == ATTRIBUTE_RESET ? 0 : highlight_for(l->next[1]);
    l->next += 2;
    return true;
}

static bool load_character(loader *l)
{
    cell value;
    if (!read_cell(l, &value))
        return false;
    store(l, value);
    l->controller->unprinted = true;
    return true;
}

static bool load_order(loader *l, bool *was_text)
{
    size_t stop;
    *was_text = false;
    switch (*l->next++) {
    case DSC_SBA:
        return read_address(l, &l->address);
    case DSC_SF:
        if (!has(l, 1))
            return false;
        store(l, (cell){*l->next++ | DEVICE_ATTRIBUTE, 0});
        return true;
    case DSC_SFE:
        return start_field_extended(l);
    case DSC_MF:
        return modify_field(l);
    case DSC_SA:
        return set_attribute(l);
    case DSC_IC:
        l->controller->cursor = settled_address(l);
        return true;
    case DSC_PT:
        program_tab(l);
        return true;
    case DSC_RA:
        return repeat_to_address(l);
    case DSC_EUA:
        if (!read_address(l, &stop))
            return false;
        erase_unprotected_to(l, stop);
        return true;
    default:
        l->next--;
        *was_text = true;
        return load_character(l);
    }
}

bool orders_load(controller *c, const uint8_t *data, size_t len)
{
    loader l = loader_for(c);
    l.next = data;
    l.end = data + len;
    while (has(&l, 1)) {
        bool was_text;
        if (!load_order(&l, &was_text))
            return false;
        l.after_text = was_text;
    }
    return true;
}
