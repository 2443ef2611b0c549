#include "render/png.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static void put_number(unsigned char *out, uint32_t number) {
    for (int i = 0; i < 4; i++)
        out[i] = (unsigned char)(number >> (24 - 8 * i));
}

static void add_chunk(buffer *out, const char *type, const unsigned char *data, size_t length) {
    unsigned char number[4];
    put_number(number, (uint32_t)length);
    buffer_bytes(out, number, 4);
    buffer_bytes(out, type, 4);
    buffer_bytes(out, data, length);
    put_number(number, (uint32_t)crc32(crc32(0, (const Bytef *)type, 4), data, (uInt)length));
    buffer_bytes(out, number, 4);
}

/* Plots have few colours in long runs, which compress best unfiltered. A row that repeats the one
 * above becomes zeros by the filter Up. */
static void filter_row(unsigned char *out, const uint32_t *row, const uint32_t *above,
                       size_t width) {
    enum { FILTER_NONE = 0, FILTER_UP = 2 };
    if (above && memcmp(row, above, width * sizeof *row) == 0) {
        *out++ = FILTER_UP;
        memset(out, 0, 3 * width);
        return;
    }
    *out++ = FILTER_NONE;
    for (size_t x = 0; x < width; x++)
        for (int shift = 16; shift >= 0; shift -= 8)
            *out++ = (unsigned char)(row[x] >> shift);
}

static void add_pixels(buffer *out, cairo_surface_t *surface, size_t width, size_t height) {
    enum { LEVEL = 4 };
    size_t row_bytes = 1 + 3 * width;
    uLongf length = compressBound(height * row_bytes);
    unsigned char *rows = malloc(height * row_bytes), *packed = malloc(length);
    const uint32_t *pixels = (const uint32_t *)cairo_image_surface_get_data(surface);
    for (size_t y = 0; rows && y < height; y++, pixels += width)
        filter_row(rows + y * row_bytes, pixels, y ? pixels - width : NULL, width);
    if (rows && packed && compress2(packed, &length, rows, height * row_bytes, LEVEL) == Z_OK)
        add_chunk(out, "IDAT", packed, length);
    else
        out->failed = true;
    free(rows);
    free(packed);
}

void png_write(buffer *out, cairo_surface_t *surface, double pixels_per_inch) {
    enum { BITS = 8, TRUE_COLOUR = 2, IN_METRES = 1 };
    cairo_surface_flush(surface);
    uint32_t width = (uint32_t)cairo_image_surface_get_width(surface);
    uint32_t height = (uint32_t)cairo_image_surface_get_height(surface);
    unsigned char header[13] = {[8] = BITS, TRUE_COLOUR}, density[9] = {[8] = IN_METRES};
    put_number(header, width);
    put_number(header + 4, height);
    put_number(density, (uint32_t)lround(pixels_per_inch / 0.0254));
    memcpy(density + 4, density, 4);
    buffer_add(out, "\x89PNG\r\n\x1A\n");
    add_chunk(out, "IHDR", header, sizeof header);
    add_chunk(out, "pHYs", density, sizeof density);
    add_pixels(out, surface, width, height);
    add_chunk(out, "IEND", header, 0);
}
