/* A figure as the bytes of a PNG, SVG or PDF file. */
#include "render/page.h"
#include "render/png.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <stdlib.h>

enum { PIXELS_PER_INCH = 96, POINTS_PER_INCH = 72, PNG_RESOLUTION = 2, PRINT_RESOLUTION = 3 };

static cairo_status_t collect(void *bytes, const unsigned char *data, unsigned length) {
    buffer_bytes(bytes, data, length);
    return CAIRO_STATUS_SUCCESS;
}

static const char *draw_into(buffer *bytes, canvas *cv, const figure *f, image_format format,
                             point size) {
    double scale = format == IMAGE_PNG ? PNG_RESOLUTION : (double)POINTS_PER_INCH / PIXELS_PER_INCH;
    double width = scale * size.x, height = scale * size.y;
    cairo_surface_t *surface;
    if (format == IMAGE_PNG)
        surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)width, (int)height);
    else if (format == IMAGE_SVG)
        surface = cairo_svg_surface_create_for_stream(collect, bytes, width, height);
    else
        surface = cairo_pdf_surface_create_for_stream(collect, bytes, width, height);
    if (format == IMAGE_SVG)
        cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PT);
    cv->cr = cairo_create(surface);
    cairo_scale(cv->cr, scale, scale);
    draw_page(cv, f, size);
    cairo_status_t status = cairo_status(cv->cr);
    cairo_destroy(cv->cr);
    if (format == IMAGE_PNG && status == CAIRO_STATUS_SUCCESS && !is_stopped(cv))
        png_write(bytes, surface, PNG_RESOLUTION * PIXELS_PER_INCH);
    cairo_surface_finish(surface);
    if (status == CAIRO_STATUS_SUCCESS)
        status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    if (is_stopped(cv))
        return "interrupted";
    if (status != CAIRO_STATUS_SUCCESS)
        return cairo_status_to_string(status);
    return cv->failed || bytes->failed ? "out of memory" : NULL;
}

static bool has_failed(const figure *f) {
    for (size_t i = 0; i < f->panel_count; i++)
        if (has_failed(f->panels[i]))
            return true;
    return f->failed;
}

const char *figure_render(const figure *f, image_format format, const atomic_int *stop,
                          image *out) {
    const double longest = 10000, largest = 16e6;
    *out = (image){0};
    if (has_failed(f))
        return "out of memory";
    canvas cv = {.layout = layout_create(),
                 .resolution = format == IMAGE_PNG ? PNG_RESOLUTION : PRINT_RESOLUTION,
                 .stop = stop};
    point size = page_size(&cv, f);
    buffer bytes = {0};
    const char *problem = size.x > longest || size.y > longest || size.x * size.y > largest
                              ? "it is too large; use fewer panels or a smaller size"
                              : draw_into(&bytes, &cv, f, format, size);
    g_object_unref(cv.layout);
    if (problem)
        free(bytes.bytes);
    else
        *out = (image){(unsigned char *)bytes.bytes, bytes.length, (int)size.x, (int)size.y};
    return problem;
}
