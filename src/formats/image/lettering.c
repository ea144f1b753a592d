/* The font is the one built into Leptonica, so the result depends on no installed font. */
#include "formats/image/lettering.h"

#include <allheaders.h>
#include <pthread.h>

#include "base/mem.h"

enum { POINTS = 6, CELL_WIDTH = 20, BASELINE = 24 };

/* Leptonica counts the users of a glyph with no lock of its own, so each gets a copy. */
static PIX *copy_glyph(char character, l_int32 *ascent)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static L_BMF *font;

    pthread_mutex_lock(&lock);
    if (!font)
        font = mem_check(bmfCreate(NULL, POINTS));
    PIX *shared = bmfGetPix(font, character);
    PIX *glyph = shared ? mem_check(pixCopy(NULL, shared)) : NULL;
    bmfGetBaseline(font, character, ascent);
    pixDestroy(&shared);
    pthread_mutex_unlock(&lock);
    return glyph;
}

void image_letter(raster *image, char character, int left, int top, int stretch)
{
    l_int32 ascent = 0;
    PIX *glyph = character > ' ' && character <= '~' ? copy_glyph(character, &ascent) : NULL;
    if (!glyph)
        return;

    /* The font is proportional: a narrow letter is centred, and a wide one squeezed. */
    int width = pixGetWidth(glyph), height = pixGetHeight(glyph);
    int drawn = stretch * (width < CELL_WIDTH - 1 ? width : CELL_WIDTH - 1);
    left += (stretch * CELL_WIDTH - drawn) / 2;
    top += BASELINE - ascent;
    for (int y = top < 0 ? -top : 0; y < height && top + y < image->height; y++) {
        for (int x = left < 0 ? -left : 0; x < drawn && left + x < image->width; x++) {
            l_uint32 ink = 0;
            pixGetPixel(glyph, x * width / drawn, y, &ink);
            if (ink)
                image_set_bit(image_row(image, top + y), left + x);
        }
    }
    pixDestroy(&glyph);
}
