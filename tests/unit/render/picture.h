/* Draws figures and reads their pixels back through Cairo's own PNG decoder. */
#ifndef TESTS_PICTURE_H
#define TESTS_PICTURE_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "render/figure.h"

#include <cairo.h>

typedef struct picture {
    cairo_surface_t *surface;
    int width, height;
    int left, top, right, bottom; /* the middle of the frame's lines */
} picture;

/* Frees the figure. */
picture picture_of(figure *f);
void picture_free(picture p);
uint32_t pixel(picture p, int x, int y); /* 0xrrggbb */
/* At a share of the frame's width from its left, and of its height from its bottom. */
uint32_t pixel_at(picture p, double across, double up);
/* The darkest within three pixels. */
uint32_t ink_near(picture p, double across, double up);
size_t rendered_length(const figure *f, image_format format);

/* Empty axes from 0 to 1 both ways. */
figure *unit_square(void);

#define DATA(...) ((samples){.data = (const double[]){__VA_ARGS__}})
enum { WHITE = 0xFFFFFF, BLUE = 0x0072B2, VERMILION = 0xD55E00 };

#endif
