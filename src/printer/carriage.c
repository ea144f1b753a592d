/* Moves the print position and turns characters into strikes on the paper.
 *
 * Running off the foot of a page takes effect only when something more is printed or fed. So a
 * full page and then a form feed make one page break, and placed text may go back up the sheet. */
#include "printer/carriage.h"

#include "printer/micr_font.h"

/* Placement and feeding stop this far from the sheet, which keeps the arithmetic in range. */
enum { REACH = 100 * PAPER_INCH, LAST_LINE = REACH / PAPER_DOT };

static int clamp(int value, int low, int high)
{
    return value < low ? low : value > high ? high : value;
}

static int left_edge(const carriage *c)
{
    return c->margins.height ? c->margins.left : PAPER_HOME_X;
}

static int first_baseline(const carriage *c)
{
    return c->margins.height ? c->margins.top : c->spacing * 3 / 4;
}

int carriage_sheet_height(const carriage *c)
{
    return c->margins.height ? c->margins.height : c->panel.sheet_height;
}

static void end_strike(carriage *c)
{
    paper_strike *strike = &c->strike;
    if (!(strike->style & STYLE_UNDERLINE))
        while (strike->length > 0 && c->text[strike->length - 1] == ' ')
            strike->length--;
    if (strike->length > 0) {
        c->line_used = c->page_used = true;
        c->paper->strike(c->paper, strike);
    }
    strike->length = 0;
}

static void feed(carriage *c)
{
    c->paper->feed(c->paper);
    c->line += c->line < LAST_LINE;
    c->y = clamp(c->y + c->spacing, -REACH, REACH);
    c->line_used = false;
}

static void eject(carriage *c, bool asked)
{
    c->paper->eject(c->paper, &(paper_sheet){asked, c->exact, c->margins.height});
    c->line = 1;
    c->y = first_baseline(c);
    c->line_used = c->page_used = false;
    c->exact = c->margins.height || c->style & STYLE_MICR;
}

static void next_page(carriage *c, bool asked)
{
    eject(c, asked);
    while (c->line < c->down.first)
        feed(c);
}

static bool is_past_foot(const carriage *c)
{
    if (c->exact && (c->margins.height || !c->down.size))
        return c->y > carriage_sheet_height(c);
    if (c->down.size)
        return c->line > c->down.last;
    return c->y > c->panel.lines * CARRIAGE_SPACING;
}

static void turn_page_if_full(carriage *c)
{
    if (is_past_foot(c))
        next_page(c, c->down.size || c->exact);
}

void carriage_init(carriage *c, paper *medium, const carriage_panel *panel)
{
    *c = (carriage){.paper = medium, .panel = *panel, .line = 1};
    carriage_reset_formats(c);
    c->y = first_baseline(c);
    carriage_return(c);
}

void carriage_begin_strike(carriage *c)
{
    if (c->column > c->across.size)
        carriage_new_line(c);
    turn_page_if_full(c);
    int pitch = c->style & STYLE_MICR ? MICR_FONT_PITCH : c->pitch;
    c->strike = (paper_strike){c->column, c->x, c->y, pitch, c->spacing, c->style, 0, c->text};
}

void carriage_to_column(carriage *c, int column)
{
    end_strike(c);
    c->column = clamp(column, 1, c->across.size + 1);
    c->x = left_edge(c) + (c->column - 1) * c->pitch;
}

void carriage_return(carriage *c)
{
    carriage_to_column(c, c->across.first);
}

void carriage_line_feed(carriage *c)
{
    end_strike(c);
    if (!c->exact)
        turn_page_if_full(c);
    feed(c);
    if (c->margins.height && c->y > c->margins.height - c->margins.bottom)
        c->y = REACH;
}

void carriage_new_line(carriage *c)
{
    carriage_line_feed(c);
    carriage_return(c);
}

void carriage_form_feed(carriage *c)
{
    carriage_return(c);
    next_page(c, true);
}

void carriage_backspace(carriage *c)
{
    end_strike(c);
    if (c->column > 1) {
        c->column--;
        c->x -= c->pitch;
    }
}

/* The nearest stop beyond the position, or 0. */
static int next_stop(const carriage_format *format, int position)
{
    int nearest = 0;
    for (int i = 0; i < format->stop_count; i++)
        if (format->stops[i] > position && (!nearest || format->stops[i] < nearest))
            nearest = format->stops[i];
    return nearest;
}

void carriage_tab(carriage *c)
{
    int stop = next_stop(&c->across, c->column);
    if (stop)
        carriage_to_column(c, stop);
    else
        carriage_put(c, ' ');
}

void carriage_to_line(carriage *c, int line)
{
    end_strike(c);
    if (line < c->line || (line == c->line && c->line_used))
        eject(c, true);
    while (c->line < line)
        feed(c);
}

void carriage_vertical_tab(carriage *c)
{
    end_strike(c);
    turn_page_if_full(c);
    int stop = next_stop(&c->down, c->line);
    if (stop)
        carriage_to_line(c, stop);
    else
        carriage_line_feed(c);
}

void carriage_skip_to_channel(carriage *c, int channel)
{
    int stop = channel - 2;
    int line = channel == 1 ? c->down.first : stop < c->down.stop_count ? c->down.stops[stop] : 0;
    if (line)
        carriage_to_line(c, line);
    else
        carriage_line_feed(c);
}

static int parameter_or(const uint8_t *parameters, int count, int index, int otherwise)
{
    return index < count && parameters[index] ? parameters[index] : otherwise;
}

static bool read_format(carriage_format *format, int size, const uint8_t *parameters, int count)
{
    enum { SIZE, FIRST, LAST, STOPS };
    format->size = parameter_or(parameters, count, SIZE, size);
    format->first = parameter_or(parameters, count, FIRST, 1);
    format->last = parameter_or(parameters, count, LAST, format->size);
    format->stop_count = count > STOPS ? count - STOPS : 0;
    int limit = format->size ? format->size : UINT8_MAX;
    for (int i = 0; i < format->stop_count; i++) {
        format->stops[i] = parameters[STOPS + i];
        if (format->stops[i] > limit)
            return false;
    }
    return format->last <= limit && format->first <= (format->last ? format->last : limit);
}

static bool set_format(carriage_format *format, int size, const uint8_t *parameters, int count)
{
    bool good = read_format(format, size, parameters, count);
    if (!good)
        read_format(format, size, NULL, 0);
    return good;
}

bool carriage_set_across(carriage *c, const uint8_t *parameters, int count)
{
    end_strike(c);
    bool at_margin = c->column == c->across.first && !c->line_used;
    bool good = set_format(&c->across, c->panel.columns, parameters, count);
    if (at_margin)
        carriage_return(c);
    return good;
}

bool carriage_set_down(carriage *c, const uint8_t *parameters, int count)
{
    end_strike(c);
    turn_page_if_full(c);
    bool good = set_format(&c->down, 0, parameters, count);
    /* A form one line long is how a host says that there are no forms. */
    if (c->down.size == 1)
        set_format(&c->down, 0, NULL, 0);
    return good;
}

void carriage_reset_formats(carriage *c)
{
    carriage_set_pitch(c, CARRIAGE_PITCH);
    carriage_set_spacing(c, CARRIAGE_SPACING);
    carriage_set_across(c, NULL, 0);
    carriage_set_down(c, NULL, 0);
}

void carriage_set_pitch(carriage *c, int pitch)
{
    end_strike(c);
    c->pitch = pitch;
}

void carriage_set_spacing(carriage *c, int spacing)
{
    end_strike(c);
    c->spacing = clamp(spacing, PAPER_DOT, REACH);
}

void carriage_set_style(carriage *c, unsigned style, bool on)
{
    end_strike(c);
    c->style = on ? c->style | style : c->style & ~style;
    c->exact |= on && style & STYLE_MICR;
}

void carriage_set_margins(carriage *c, const carriage_margins *margins)
{
    end_strike(c);
    c->margins = *margins;
    if (!c->page_used) {
        c->exact = margins->height || c->style & STYLE_MICR;
        c->y = first_baseline(c) + (margins->height ? 0 : (c->line - 1) * CARRIAGE_SPACING);
        carriage_return(c);
    }
}

void carriage_place(carriage *c, int x, int y)
{
    end_strike(c);
    if (y != c->y && c->line_used)
        feed(c);
    c->x = clamp(x, -REACH, REACH);
    c->y = clamp(y, -REACH, REACH);
    c->column = clamp((c->x - left_edge(c)) / c->pitch + 1, 1, c->across.size);
    c->exact = true;
}

void carriage_move(carriage *c, int right, int down)
{
    carriage_place(c, c->x + right, c->y + down);
}

void carriage_rule(carriage *c, const paper_rule *rule)
{
    end_strike(c);
    c->exact = c->page_used = true;
    c->paper->rule(c->paper, rule);
}

void carriage_print_page(carriage *c)
{
    end_strike(c);
    if (c->page_used)
        carriage_form_feed(c);
}

void carriage_end_job(carriage *c)
{
    carriage_return(c);
    c->style = 0;
    eject(c, false);
    c->paper->end_job(c->paper);
}
