#include "render/png.h"

#include "metapop/memory.h"

#include <libdeflate.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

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
    put_number(number, libdeflate_crc32(libdeflate_crc32(0, type, 4), data, length));
    buffer_bytes(out, number, 4);
}

/* Every reader knows tEXt, which is Latin-1; iTXt has four more empty fields before its UTF-8. */
void png_text(buffer *out, const char *keyword, const char *text) {
    bool is_ascii = true;
    for (const char *c = text; *c; c++)
        is_ascii &= (unsigned char)*c < 128;
    buffer data = {0};
    buffer_add(&data, keyword);
    buffer_bytes(&data, (const char[5]){0}, is_ascii ? 1 : 5);
    buffer_add(&data, text);
    out->failed |= data.failed;
    if (!data.failed)
        add_chunk(out, is_ascii ? "tEXt" : "iTXt", (const unsigned char *)data.bytes, data.length);
    free(data.bytes);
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

/* Pixels from `left` and `top`, in an image of `stride` to a row. */
typedef struct patch {
    const uint32_t *image;
    size_t stride, left, top, width, height;
} patch;

static patch whole_surface(cairo_surface_t *surface) {
    cairo_surface_flush(surface);
    size_t width = (size_t)cairo_image_surface_get_width(surface);
    return (patch){.image = (const uint32_t *)cairo_image_surface_get_data(surface),
                   .stride = width,
                   .width = width,
                   .height = (size_t)cairo_image_surface_get_height(surface)};
}

/* The pixels of a frame begin with a sequence number; those of the still image have none, 0. */
static void add_pixels(buffer *out, patch p, uint32_t sequence) {
    enum { LEVEL = 4 };
    size_t row_bytes = 1 + 3 * p.width, size = p.height * row_bytes, lead = sequence ? 4 : 0;
    struct libdeflate_compressor *packer = libdeflate_alloc_compressor(LEVEL);
    size_t length = packer ? libdeflate_zlib_compress_bound(packer, size) : 0;
    unsigned char *rows = mp_calloc(size, 1), *packed = malloc(4 + length);
    const uint32_t *pixels = p.image + p.top * p.stride + p.left;
    for (size_t y = 0; rows && y < p.height; y++, pixels += p.stride)
        filter_row(rows + y * row_bytes, pixels, y ? pixels - p.stride : NULL, p.width);
    if (packed)
        put_number(packed, sequence);
    length = packer && rows && packed
                 ? libdeflate_zlib_compress(packer, rows, size, packed + lead, length)
                 : 0;
    if (length > 0)
        add_chunk(out, sequence ? "fdAT" : "IDAT", packed, lead + length);
    else
        out->failed = true;
    libdeflate_free_compressor(packer);
    free(rows);
    free(packed);
}

static void add_header(buffer *out, patch whole, double pixels_per_inch) {
    enum { BITS = 8, TRUE_COLOUR = 2, IN_METRES = 1 };
    unsigned char header[13] = {[8] = BITS, TRUE_COLOUR}, density[9] = {[8] = IN_METRES};
    put_number(header, (uint32_t)whole.width);
    put_number(header + 4, (uint32_t)whole.height);
    put_number(density, (uint32_t)lround(pixels_per_inch / 0.0254));
    memcpy(density + 4, density, 4);
    buffer_add(out, "\x89PNG\r\n\x1A\n");
    add_chunk(out, "IHDR", header, sizeof header);
    add_chunk(out, "pHYs", density, sizeof density);
}

static void add_end(buffer *out) {
    add_chunk(out, "IEND", (const unsigned char *)"", 0);
}

void png_write(buffer *out, cairo_surface_t *surface, double pixels_per_inch) {
    patch whole = whole_surface(surface);
    add_header(out, whole, pixels_per_inch);
    add_pixels(out, whole, 0);
    add_end(out);
}

/* ---- Films ---- */

/* The least rectangle that holds every change; one pixel if there is none. */
static patch changed_part(patch now, const uint32_t *before) {
    size_t left = now.width, right = 0, top = now.height, bottom = 0;
    for (size_t y = 0; y < now.height; y++)
        for (size_t x = 0; x < now.width; x++)
            if (now.image[y * now.stride + x] != before[y * now.stride + x]) {
                left = x < left ? x : left;
                right = x > right ? x : right;
                top = y < top ? y : top;
                bottom = y;
            }
    return left > right
               ? (patch){now.image, now.stride, 0, 0, 1, 1}
               : (patch){now.image, now.stride, left, top, right - left + 1, bottom - top + 1};
}

/* The last frame stays for a second more, to mark where the film starts again. */
static void add_frame(film *reel, patch p) {
    const uint32_t second = 1000;
    size_t index = reel->added - 1;
    uint32_t delay =
        (uint32_t)lround(second / reel->rate) + (index + 1 == reel->count ? second : 0);
    const size_t fields[] = {2 * index, p.width, p.height, p.left, p.top, delay << 16 | second};
    unsigned char control[26] = {0};
    for (size_t k = 0; k < sizeof fields / sizeof *fields; k++)
        put_number(control + 4 * k, (uint32_t)fields[k]);
    add_chunk(&reel->bytes, "fcTL", control, sizeof control);
    add_pixels(&reel->bytes, p, (uint32_t)(2 * index + 1));
    if (index + 1 == reel->count)
        add_end(&reel->bytes);
}

void png_add_to_film(film *reel, cairo_surface_t *surface, double pixels_per_inch) {
    patch whole = whole_surface(surface);
    size_t size = whole.width * whole.height * sizeof(uint32_t);
    if (reel->added == 0) {
        unsigned char control[8] = {0}; /* the frames, and 0 to repeat them for ever */
        put_number(control, (uint32_t)reel->count);
        add_header(&reel->bytes, whole, pixels_per_inch);
        add_chunk(&reel->bytes, "acTL", control, sizeof control);
        add_pixels(&reel->bytes, whole, 0);
        reel->previous = calloc(1, size);
    }
    if (!reel->previous) {
        reel->bytes.failed = true;
        return;
    }
    if (reel->added > 0)
        add_frame(reel, reel->added == 1 ? whole : changed_part(whole, reel->previous));
    memcpy(reel->previous, whole.image, size);
    reel->added++;
}
