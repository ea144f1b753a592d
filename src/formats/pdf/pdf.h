/* A searchable PDF, drawn with cairo and handed to a sink as it grows.
 *
 * Distances are in points from the top left corner of the page. Text is UTF-8, and what is no
 * character is drawn as U+FFFD. The first failure to draw sticks, and pdf_close reports it. */
#ifndef FORMATS_PDF_PDF_H
#define FORMATS_PDF_PDF_H

#include <stdbool.h>

#include "base/sink.h"
#include "formats/image/image.h"

#define PDF_INCH 72.0

typedef struct pdf pdf;

pdf *pdf_open(const char *title, sink to) NEVER_NULL;

/* Finishes and frees the document. Returns `status` if that is already a failure. */
int pdf_close(pdf *doc, int status, stk_error *err);

/* Ends the page in hand, if any, and begins one of this size. */
void pdf_page(pdf *doc, double width, double height);

/* For the rest of the page, what is drawn at (0, 0) lands at (x, y), enlarged by scale. */
void pdf_origin(pdf *doc, double x, double y, double scale);

typedef enum { PDF_MONO, PDF_SANS } pdf_family;
typedef enum { PDF_LEFT, PDF_CENTRE, PDF_RIGHT } pdf_align;

typedef struct {
    pdf_family family;
    double size;
    bool bold;
    pdf_align align;
    double pitch; /* PDF_MONO only: the width of a character, or 0 for its natural width */
    double room;  /* wider text is made smaller to fit this; 0 for no limit */
    int turn;     /* quarter turns anticlockwise */
} pdf_style;

/* Draws text with its baseline at y, and returns its width. */
double pdf_text(pdf *doc, const pdf_style *style, double x, double y, const char *text);

/* Whether the family has a glyph for every character of the text. */
bool pdf_can_print(pdf *doc, pdf_family family, const char *text);

typedef struct {
    double x, y, width, height;
} pdf_box;

/* Ink runs from 0, white, to 1, black. */
void pdf_fill(pdf *doc, pdf_box box, double ink);
void pdf_frame(pdf *doc, pdf_box box, double thickness);

/* Stretches the image over the box. The white of a bitonal one is transparent. */
void pdf_picture(pdf *doc, pdf_box box, const raster *image);

/* The same for an image that is on many pages and is stored once. A document has one such. */
void pdf_stamp(pdf *doc, pdf_box box, const raster *image);

/* A font of our own outlines, with every glyph one em wide. The trace function draws a character
 * with the pen: in ems, from the left end of its baseline, y growing downward, filled even-odd. */
typedef struct pdf_pen pdf_pen;
typedef struct {
    void (*trace)(pdf_pen *pen, uint32_t character);
} pdf_outlines;

void pdf_pen_move(pdf_pen *pen, double x, double y);
void pdf_pen_line(pdf_pen *pen, double x, double y);

/* A document has one such font, which must outlive it. */
void pdf_outline_text(pdf *doc, const pdf_outlines *font, double em, double x, double y,
                      const char *text);

#endif
