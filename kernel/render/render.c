/* A figure as the bytes of a PNG, SVG or PDF file, or as a frame of a film. */
#include "render/page.h"
#include "render/png.h"
#include "render/stamp.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>
#include <stdlib.h>

enum { PIXELS_PER_INCH = 96, POINTS_PER_INCH = 72, PNG_RESOLUTION = 2, PRINT_RESOLUTION = 3 };

static cairo_status_t collect(void *bytes, const unsigned char *data, unsigned length) {
    buffer_bytes(bytes, data, length);
    return CAIRO_STATUS_SUCCESS;
}

/* Where the bytes go: into a film, or else a file, whose PNG shrinks to `most` bytes unless 0. */
typedef struct target {
    buffer *bytes;
    film *reel;
    size_t most;
    bool coarse; /* set if it had to shrink */
} target;

static void add_png(target *to, cairo_surface_t *drawn, double share) {
    cairo_surface_t *surface = cairo_surface_reference(drawn);
    if (share < 1) {
        int width = cairo_image_surface_get_width(drawn),
            height = cairo_image_surface_get_height(drawn);
        double across = ceil(share * width), down = ceil(share * height);
        cairo_surface_destroy(surface);
        surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)across, (int)down);
        cairo_t *cr = cairo_create(surface);
        cairo_scale(cr, across / width, down / height);
        cairo_set_source_surface(cr, drawn, 0, 0);
        cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
        cairo_paint(cr);
        to->bytes->failed |= cairo_status(cr) != CAIRO_STATUS_SUCCESS;
        cairo_destroy(cr);
    }
    if (!to->bytes->failed && to->reel)
        png_add_to_film(to->reel, surface, share * PNG_RESOLUTION * PIXELS_PER_INCH);
    else if (!to->bytes->failed)
        png_write(to->bytes, surface, share * PNG_RESOLUTION * PIXELS_PER_INCH);
    cairo_surface_destroy(surface);
}

static void add_fitting_png(target *to, const canvas *cv, cairo_surface_t *drawn) {
    double share = to->reel ? to->reel->sharpness : 1;
    add_png(to, drawn, share);
    while (to->most && to->bytes->length > to->most && !to->bytes->failed && !is_stopped(cv)) {
        share *= fmin(0.75, sqrt((double)to->most / (double)to->bytes->length));
        to->bytes->length = 0;
        to->coarse = true;
        add_png(to, drawn, share);
    }
}

static const char *draw_into(target *to, canvas *cv, const figure *f, image_format format,
                             point size) {
    buffer *bytes = to->bytes;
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
    if (format == IMAGE_PDF)
        stamp_pdf(bytes, surface, f);
    cv->cr = cairo_create(surface);
    cairo_scale(cv->cr, scale, scale);
    draw_page(cv, f, size);
    cairo_status_t status = cairo_status(cv->cr);
    cairo_destroy(cv->cr);
    if (format == IMAGE_PNG && status == CAIRO_STATUS_SUCCESS && !is_stopped(cv))
        add_fitting_png(to, cv, surface);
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

/* A size of 0 is left to the figure, and then set. */
static const char *render(target *to, const figure *f, image_format format, const atomic_int *stop,
                          point *size) {
    const double longest = 10000, largest = 16e6;
    if (has_failed(f))
        return "out of memory";
    canvas cv = {.layout = layout_create(),
                 .resolution = format == IMAGE_PNG ? PNG_RESOLUTION : PRINT_RESOLUTION,
                 .stop = stop};
    if (size->x == 0)
        *size = page_size(&cv, f);
    const char *problem = size->x > longest || size->y > longest || size->x * size->y > largest
                              ? "it is too large; use fewer panels or a smaller size"
                              : draw_into(to, &cv, f, format, *size);
    g_object_unref(cv.layout);
    return problem;
}

static const char *render_image(const figure *f, image_format format, size_t most,
                                const atomic_int *stop, image *out, bool *coarse) {
    point size = {0, 0};
    buffer bytes = {0};
    target to = {.bytes = &bytes, .most = most};
    const char *problem = render(&to, f, format, stop, &size);
    *coarse = to.coarse;
    *out = (image){0};
    if (problem)
        free(bytes.bytes);
    else
        *out = (image){(unsigned char *)bytes.bytes, bytes.length, (int)size.x, (int)size.y};
    return problem;
}

const char *figure_render(const figure *f, image_format format, const atomic_int *stop,
                          image *out) {
    return render_image(f, format, 0, stop, out, &(bool){false});
}

const char *figure_render_within(const figure *f, size_t most, const atomic_int *stop, image *out,
                                 bool *coarse) {
    return render_image(f, IMAGE_PNG, most, stop, out, coarse);
}

const char *figure_export(const figure *f, image_format format, const atomic_int *stop,
                          image *out) {
    const char *problem = figure_render(f, format, stop, out);
    if (problem || format == IMAGE_PDF)
        return problem;
    buffer file = {(char *)out->bytes, out->length, out->length, false};
    (format == IMAGE_PNG ? stamp_png : stamp_svg)(&file, f);
    out->length = file.length;
    out->bytes = (unsigned char *)buffer_finish(&file);
    return out->bytes ? NULL : "out of memory";
}

film *film_create(size_t count, double rate) {
    film *reel = malloc(sizeof *reel);
    if (reel)
        *reel = (film){.count = count, .rate = rate, .sharpness = 1};
    return reel;
}

void film_free(void *reel) {
    film *self = reel;
    if (!self)
        return;
    free(self->bytes.bytes);
    free(self->previous);
    free(self);
}

const char *film_add(film *reel, const figure *f, const atomic_int *stop) {
    point size = {reel->width, reel->height};
    const char *problem =
        render(&(target){.bytes = &reel->bytes, .reel = reel}, f, IMAGE_PNG, stop, &size);
    if (!problem && reel->added == 1)
        stamp_png(&reel->bytes, f);
    reel->width = (int)size.x;
    reel->height = (int)size.y;
    return problem;
}
