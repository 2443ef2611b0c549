#include "picture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Fontconfig keeps its configuration until the process ends. LeakSanitizer calls this by name. */
const char *__lsan_default_suppressions(void) { /* NOLINT(bugprone-reserved-identifier) */
    return "leak:libfontconfig\n";
}

static cairo_status_t read_bytes(void *source, unsigned char *data, unsigned length) {
    image *rest = source;
    if (length > rest->length)
        return CAIRO_STATUS_READ_ERROR;
    memcpy(data, rest->bytes, length);
    rest->bytes += length;
    rest->length -= length;
    return CAIRO_STATUS_SUCCESS;
}

uint32_t pixel(picture p, int x, int y) {
    assert_in_range(x, 0, p.width - 1);
    assert_in_range(y, 0, p.height - 1);
    return ((const uint32_t *)cairo_image_surface_get_data(p.surface))[y * p.width + x] & WHITE;
}

/* The frame is the first long line in its ink, met from the top. */
static void find_frame(picture *p) {
    enum { FRAME_INK = 0x222222 };
    for (int y = 0; y < p->height; y++) {
        for (int x = 0, run = 0; x < p->width; x++) {
            bool inked = pixel(*p, x, y) == FRAME_INK;
            if (!inked && run > 200) {
                p->right = x - 1;
                p->top = p->bottom = y + 1;
                while (pixel(*p, p->right, p->bottom + 1) == FRAME_INK &&
                       pixel(*p, p->right - 1, p->bottom + 1) == FRAME_INK)
                    p->bottom++;
                p->left = x - run + 1;
                /* Ticks at the corners prolong the frame's lines. */
                int middle = (p->top + p->bottom) / 2 + 13, along = (p->left + p->right) / 2 + 13;
                while (pixel(*p, p->left, middle) != FRAME_INK)
                    p->left++;
                while (pixel(*p, along, p->bottom) != FRAME_INK)
                    p->bottom--;
                return;
            }
            run = inked ? run + 1 : 0;
        }
    }
}

picture picture_of(figure *f) {
    image png;
    assert_null(figure_render(f, IMAGE_PNG, NULL, &png));
    image rest = png;
    picture p = {.surface = cairo_image_surface_create_from_png_stream(read_bytes, &rest)};
    assert_int_equal(cairo_surface_status(p.surface), CAIRO_STATUS_SUCCESS);
    p.width = cairo_image_surface_get_width(p.surface);
    p.height = cairo_image_surface_get_height(p.surface);
    assert_int_equal(p.width, 2 * png.width);
    assert_int_equal(p.height, 2 * png.height);
    find_frame(&p);
    free(png.bytes);
    figure_free(f);
    return p;
}

void picture_free(picture p) {
    cairo_surface_destroy(p.surface);
}

uint32_t pixel_at(picture p, double across, double up) {
    return pixel(p, (int)floor(p.left + across * (p.right - p.left)),
                 (int)floor(p.bottom - up * (p.bottom - p.top)));
}

static uint32_t lightness(uint32_t rgb) {
    return (rgb >> 16) + (rgb >> 8 & 255) + (rgb & 255);
}

uint32_t ink_near(picture p, double across, double up) {
    uint32_t darkest = WHITE;
    for (int dx = -3; dx <= 3; dx++) {
        for (int dy = -3; dy <= 3; dy++) {
            uint32_t found = pixel_at(p, across + (double)dx / (p.right - p.left),
                                      up + (double)dy / (p.bottom - p.top));
            darkest = lightness(found) < lightness(darkest) ? found : darkest;
        }
    }
    return darkest;
}

size_t rendered_length(const figure *f, image_format format) {
    image drawn;
    assert_null(figure_render(f, format, NULL, &drawn));
    free(drawn.bytes);
    return drawn.length;
}

figure *unit_square(void) {
    figure *f = figure_create();
    figure_limits(f, AXIS_X, 0, 1);
    figure_limits(f, AXIS_Y, 0, 1);
    return f;
}
