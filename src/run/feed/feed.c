/* Feeds the inputs one after another, opening each when its turn comes and telling its kind from
 * its first bytes. */
#include <unistd.h>

#include "base/hints.h"
#include "base/text.h"
#include "formats/diskette/image.h"
#include "formats/image/decode.h"
#include "run/feed/feed_images.h"
#include "run/feed/feed_kinds.h"

enum { SNIFF_SIZE = 4096 };

typedef struct hopper {
    feed base;
    feed_options options;
    name_list paths, kept;
    size_t opened;
    source *in;
    feed *current;
    image_intake *images;
    const struct sorter *sorter;
} hopper;

static int open_file(hopper *h, const char *path, stk_error *err)
{
    TRY(source_open(&h->in, path, err));
    TRY(source_fill(h->in, SNIFF_SIZE, err));
    LIST_PUSH(h->kept, mem_strdup(h->in->name));
    feed_file file = {h->in, h->kept.at[h->kept.count - 1], &h->options, &h->kept, h->sorter};
    const uint8_t *head = h->in->data;
    size_t len = size_min(h->in->len, SNIFF_SIZE);
    if (x9_sniff(head, len)) {
        if (h->options.verify_images)
            file.sorter = NULL; /* the threads have images to read, which is nearly all the work */
        TRY(feed_x9(&h->current, &file, err));
        if (h->options.verify_images)
            h->current = feed_verify_images(h->current, h->options.jobs);
        return 0;
    }
    if (image_detect(head, len))
        return feed_images(&h->current, h->images, &file.name, 1, h->in, err);
    if (diskette_sniff(head, len))
        return feed_diskette(&h->current, &file, err);
    const char *other = x9_guess_other(head, len);
    if (other && text_detect(head, len) == TEXT_BINARY)
        return error_in_file(
            err, file.name,
            "found %s; expected an X9 file, code lines, a cheque image or a diskette", other);
    return feed_lines(&h->current, &file, err);
}

static int open_next(hopper *h, stk_error *err)
{
    const char *const *next = (const char *const *)h->paths.at + h->opened;
    size_t images = feed_images_span(next, h->paths.count - h->opened);
    h->opened += images ? images : 1;
    return images ? feed_images(&h->current, h->images, next, images, NULL, err)
                  : open_file(h, *next, err);
}

static void close_file(hopper *h)
{
    feed_close(h->current);
    source_close(h->in);
    h->current = NULL;
    h->in = NULL;
}

static NOT_INLINE int next_from_later_file(hopper *h, document *out, stk_error *err)
{
    int found = 0;
    while (!found) {
        close_file(h);
        if (h->opened == h->paths.count) {
            image_intake_finish(h->images);
            return 0;
        }
        TRY(open_next(h, err));
        found = feed_next(h->current, out, err);
    }
    return found;
}

static int hopper_next(feed *self, document *out, stk_error *err)
{
    hopper *h = (hopper *)self;
    int found = h->current ? feed_next(h->current, out, err) : 0;
    return found ? found : next_from_later_file(h, out, err);
}

void feed_read_for(feed *f, const struct sorter *m)
{
    if (f->next == hopper_next)
        ((hopper *)f)->sorter = m;
}

static void hopper_close(feed *self)
{
    hopper *h = (hopper *)self;
    close_file(h);
    if (h->images)
        image_intake_close(h->images);
    name_list_free(&h->paths);
    name_list_free(&h->kept);
    free(h);
}

/* A typing slip in the last name should not cost the time of sorting all the others. */
static int check_path(text_index *seen, const char *path, const warner *warnings, stk_error *err)
{
    if (strcmp(path, "-") == 0)
        return 0;
    if (access(path, R_OK) < 0)
        return error_system(err, path, "open");
    if (file_is_repeat(seen, path))
        warn_at_line(warnings, path, 0, "this file is named twice, and is sorted twice");
    return 0;
}

int feed_open(feed **out, const char *const *paths, size_t count, const feed_options *options,
              stk_error *err)
{
    text_index seen = {0};
    hopper *h = MEM_NEW(hopper);
    *h = (hopper){.base = {hopper_next, hopper_close}, .options = *options};
    int status = 0;
    for (size_t i = 0; i < count && status == 0; i++) {
        status = check_path(&seen, paths[i], options->warnings, err);
        LIST_PUSH(h->paths, mem_strdup(paths[i]));
    }
    text_index_free(&seen);
    if (status == 0)
        status = image_intake_open(&h->images, &h->options, err);
    if (status < 0)
        hopper_close(&h->base);
    *out = status < 0 ? NULL : &h->base;
    return status;
}
