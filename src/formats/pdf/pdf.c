/* The PDF writer. This is the only file that knows cairo. */
#include "formats/pdf/pdf.h"

#include <cairo-pdf.h>
#include <cairo.h>
#include <errno.h>
#include <math.h>

#include "base/utf8.h"

enum { FAMILIES = PDF_SANS + 1, WORD_BITS = 32 };

static const char *const family_names[FAMILIES] = {"DejaVu Sans Mono", "DejaVu Sans"};

struct pdf {
    cairo_surface_t *surface;
    cairo_t *cr;
    sink to;
    stk_error write_error;
    bool page_begun;
    bool starved;
    cairo_font_face_t *faces[FAMILIES][2];
    cairo_font_face_t *outline_face;
    cairo_surface_t *stamp;
    double mono_advance; /* in ems; measured, since fontconfig may substitute another font */
};

struct pdf_pen {
    cairo_t *cr;
};

/* Fontconfig keeps its caches by offsets, not pointers, so LeakSanitizer would take them for lost.
 * These are null unless the build is sanitized. */
void __lsan_disable(void) __attribute__((weak));
void __lsan_enable(void) __attribute__((weak));

static void watch_for_leaks(bool watch)
{
    if (__lsan_enable)
        (watch ? __lsan_enable : __lsan_disable)();
}

/* cairo and fontconfig leave out text, or take another font, when they get no memory, and only
 * errno tells. This follows each call that draws or measures text, or ends a page. */
static void note_starving(pdf *doc)
{
    doc->starved |= errno == ENOMEM;
}

/* Has cairo find and load the font that is chosen. */
static cairo_scaled_font_t *load_font(pdf *doc)
{
    watch_for_leaks(false);
    cairo_scaled_font_t *font = cairo_get_scaled_font(doc->cr);
    watch_for_leaks(true);
    note_starving(doc);
    return font;
}

static cairo_status_t pass_on(void *closure, const unsigned char *bytes, unsigned size)
{
    pdf *doc = closure;
    note_starving(doc); /* before the write can change errno */
    if (!doc->write_error.status)
        sink_write(&doc->to, bytes, size, &doc->write_error);
    return doc->write_error.status ? CAIRO_STATUS_WRITE_ERROR : CAIRO_STATUS_SUCCESS;
}

/* cairo fails the whole document for one malformed byte or one of Unicode's noncharacters. */
static char *mend_text(const char *text)
{
    buf mended = {0};
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t c = utf8_next(&text, end);
        bool noncharacter = (c >= 0xFDD0 && c <= 0xFDEF) || (c & 0xFFFE) == 0xFFFE;
        utf8_put(&mended, noncharacter ? UTF8_REPLACEMENT : c);
    }
    return buf_take(&mended);
}

pdf *pdf_open(const char *title, sink to)
{
    pdf *doc = MEM_NEW(pdf);
    errno = 0;
    doc->to = to;
    doc->surface = cairo_pdf_surface_create_for_stream(pass_on, doc, PDF_INCH, PDF_INCH);
    char *mended = mend_text(title);
    cairo_pdf_surface_set_metadata(doc->surface, CAIRO_PDF_METADATA_TITLE, mended);
    free(mended);
    cairo_pdf_surface_set_metadata(doc->surface, CAIRO_PDF_METADATA_CREATOR, "Stacker");
    doc->cr = cairo_create(doc->surface);
    return doc;
}

int pdf_close(pdf *doc, int status, stk_error *err)
{
    cairo_status_t drawn = cairo_status(doc->cr);
    cairo_destroy(doc->cr);
    cairo_surface_finish(doc->surface);
    note_starving(doc);
    if (doc->starved)
        drawn = CAIRO_STATUS_NO_MEMORY;
    if (drawn == CAIRO_STATUS_SUCCESS)
        drawn = cairo_surface_status(doc->surface);
    cairo_surface_destroy(doc->surface);
    for (int family = 0; family < FAMILIES; family++) {
        cairo_font_face_destroy(doc->faces[family][false]);
        cairo_font_face_destroy(doc->faces[family][true]);
    }
    cairo_font_face_destroy(doc->outline_face);
    cairo_surface_destroy(doc->stamp);
    if (status >= 0 && doc->write_error.status) {
        *err = doc->write_error;
        status = err->status;
    } else if (status >= 0 && drawn != CAIRO_STATUS_SUCCESS) {
        status = error_set(err, STK_EIO, "cannot draw the PDF: %s", cairo_status_to_string(drawn));
    }
    free(doc);
    return status;
}

void pdf_page(pdf *doc, double width, double height)
{
    if (doc->page_begun)
        cairo_show_page(doc->cr);
    note_starving(doc);
    doc->page_begun = true;
    cairo_pdf_surface_set_size(doc->surface, width, height);
    cairo_identity_matrix(doc->cr);
}

void pdf_origin(pdf *doc, double x, double y, double scale)
{
    cairo_identity_matrix(doc->cr);
    cairo_translate(doc->cr, x, y);
    cairo_scale(doc->cr, scale, scale);
}

static void choose_face(pdf *doc, pdf_family family, bool bold)
{
    cairo_font_face_t **face = &doc->faces[family][bold];
    watch_for_leaks(false);
    if (!*face)
        *face =
            cairo_toy_font_face_create(family_names[family], CAIRO_FONT_SLANT_NORMAL,
                                       bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    watch_for_leaks(true);
    cairo_set_font_face(doc->cr, *face);
}

static double advance_of(pdf *doc, const char *text)
{
    cairo_text_extents_t extents;
    cairo_scaled_font_text_extents(load_font(doc), text, &extents);
    note_starving(doc);
    return extents.x_advance;
}

static double mono_advance(pdf *doc)
{
    enum { MEASURING_SIZE = 1024 };
    if (doc->mono_advance <= 0) {
        cairo_set_font_size(doc->cr, MEASURING_SIZE);
        doc->mono_advance = advance_of(doc, "0") / MEASURING_SIZE;
    }
    return doc->mono_advance;
}

static void choose_size(pdf *doc, const pdf_style *style, double scale)
{
    double across = style->pitch > 0 ? style->pitch / mono_advance(doc) : style->size;
    cairo_matrix_t matrix;
    cairo_matrix_init_scale(&matrix, across * scale, style->size * scale);
    cairo_set_font_matrix(doc->cr, &matrix);
}

double pdf_text(pdf *doc, const pdf_style *style, double x, double y, const char *text)
{
    char *mended = mend_text(text);
    choose_face(doc, style->family, style->bold);
    choose_size(doc, style, 1);
    double width = advance_of(doc, mended);
    if (style->room > 0 && width > style->room) {
        choose_size(doc, style, style->room / width);
        width = style->room;
    }
    cairo_matrix_t upright;
    cairo_get_matrix(doc->cr, &upright);
    cairo_translate(doc->cr, x, y);
    cairo_rotate(doc->cr, -style->turn * M_PI_2);
    double lead = style->align == PDF_RIGHT ? width : style->align == PDF_CENTRE ? width / 2 : 0;
    cairo_move_to(doc->cr, -lead, 0);
    load_font(doc);
    cairo_show_text(doc->cr, mended);
    note_starving(doc);
    free(mended);
    cairo_new_path(doc->cr);
    cairo_set_matrix(doc->cr, &upright);
    return width;
}

bool pdf_can_print(pdf *doc, pdf_family family, const char *text)
{
    choose_face(doc, family, false);
    cairo_glyph_t *glyphs = NULL;
    int count = 0;
    bool can = cairo_scaled_font_text_to_glyphs(load_font(doc), 0, 0, text, -1, &glyphs, &count,
                                                NULL, NULL, NULL) == CAIRO_STATUS_SUCCESS;
    for (int i = 0; can && i < count; i++)
        can = glyphs[i].index != 0;
    cairo_glyph_free(glyphs);
    return can;
}

void pdf_fill(pdf *doc, pdf_box box, double ink)
{
    cairo_set_source_rgb(doc->cr, 1 - ink, 1 - ink, 1 - ink);
    cairo_rectangle(doc->cr, box.x, box.y, box.width, box.height);
    cairo_fill(doc->cr);
    cairo_set_source_rgb(doc->cr, 0, 0, 0);
}

void pdf_frame(pdf *doc, pdf_box box, double thickness)
{
    cairo_set_line_width(doc->cr, thickness);
    cairo_rectangle(doc->cr, box.x, box.y, box.width, box.height);
    cairo_stroke(doc->cr);
}

static void pack_stencil_row(uint32_t *words, const uint8_t *bits, int width)
{
    for (int x = 0; x < width; x++) {
        /* cairo puts a word's first pixel at the end that comes first in memory. */
        int bit = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? x % WORD_BITS
                                                            : WORD_BITS - 1 - x % WORD_BITS;
        words[x / WORD_BITS] |= (uint32_t)image_bit(bits, x) << bit;
    }
}

static void pack_colour_row(uint32_t *words, const uint8_t *grey, int width)
{
    for (int x = 0; x < width; x++)
        words[x] = grey[x] * 0x010101U;
}

static cairo_surface_t *make_picture(const raster *image)
{
    int width = image->width, height = image->height;
    bool stencil = image->depth == IMAGE_BITONAL;
    cairo_surface_t *picture =
        cairo_image_surface_create(stencil ? CAIRO_FORMAT_A1 : CAIRO_FORMAT_RGB24, width, height);
    unsigned char *pixels = cairo_image_surface_get_data(picture);
    size_t stride = (size_t)cairo_image_surface_get_stride(picture);
    for (int y = 0; pixels && y < height; y++) {
        void *row = pixels + y * stride;
        (stencil ? pack_stencil_row : pack_colour_row)(row, image_row(image, y), width);
    }
    cairo_surface_mark_dirty(picture);
    return picture;
}

static void draw_picture(pdf *doc, pdf_box box, const raster *image, cairo_surface_t *picture)
{
    cairo_save(doc->cr);
    cairo_translate(doc->cr, box.x, box.y);
    cairo_scale(doc->cr, box.width / image->width, box.height / image->height);
    if (image->depth == IMAGE_BITONAL) {
        cairo_mask_surface(doc->cr, picture, 0, 0);
    } else {
        cairo_set_source_surface(doc->cr, picture, 0, 0);
        cairo_paint(doc->cr);
    }
    cairo_restore(doc->cr);
}

void pdf_picture(pdf *doc, pdf_box box, const raster *image)
{
    cairo_surface_t *picture = make_picture(image);
    draw_picture(doc, box, image, picture);
    cairo_surface_destroy(picture);
}

void pdf_stamp(pdf *doc, pdf_box box, const raster *image)
{
    if (!doc->stamp)
        doc->stamp = make_picture(image);
    draw_picture(doc, box, image, doc->stamp);
}

void pdf_pen_move(pdf_pen *pen, double x, double y)
{
    cairo_move_to(pen->cr, x, y);
}

void pdf_pen_line(pdf_pen *pen, double x, double y)
{
    cairo_line_to(pen->cr, x, y);
}

/* cairo uses only the key's address. */
static const cairo_user_data_key_t outlines_key;

static cairo_status_t trace_glyph(cairo_scaled_font_t *font, unsigned long character, cairo_t *cr,
                                  cairo_text_extents_t *extents)
{
    const pdf_outlines *outlines =
        cairo_font_face_get_user_data(cairo_scaled_font_get_font_face(font), &outlines_key);
    outlines->trace(&(pdf_pen){cr}, (uint32_t)character);
    cairo_set_fill_rule(cr, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_fill(cr);
    extents->x_advance = 1;
    return CAIRO_STATUS_SUCCESS;
}

void pdf_outline_text(pdf *doc, const pdf_outlines *font, double em, double x, double y,
                      const char *text)
{
    if (!doc->outline_face) {
        doc->outline_face = cairo_user_font_face_create();
        cairo_user_font_face_set_render_glyph_func(doc->outline_face, trace_glyph);
        cairo_font_face_set_user_data(doc->outline_face, &outlines_key, (void *)font, NULL);
    }
    cairo_set_font_face(doc->cr, doc->outline_face);
    cairo_set_font_size(doc->cr, em);
    cairo_move_to(doc->cr, x, y);
    cairo_show_text(doc->cr, text);
    note_starving(doc);
    cairo_new_path(doc->cr);
}
