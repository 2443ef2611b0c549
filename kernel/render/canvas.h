/* What figures are drawn on. Lengths are in display pixels, and y runs downwards. */
#ifndef RENDER_CANVAS_H
#define RENDER_CANVAS_H

#include "render/colour.h"

#include <math.h>
#include <pango/pangocairo.h>

typedef struct point {
    double x, y;
} point;

typedef struct box {
    double left, top, right, bottom;
} box;

typedef struct canvas {
    cairo_t *cr;
    PangoLayout *layout;
    int resolution; /* raster pixels to a display pixel */
    const atomic_int *stop;
    bool failed; /* out of memory */
} canvas;

static inline bool is_stopped(const canvas *cv) {
    return cv->stop && atomic_load(cv->stop);
}

/* The nearest edge of a raster pixel, where a thin line is sharp. */
static inline double snapped(const canvas *cv, double at) {
    return round(at * cv->resolution) / cv->resolution;
}

void set_ink(canvas *cv, rgb ink, double opacity);
void set_pen(canvas *cv, double width, bool dashed);
void add_box(canvas *cv, box b);
void stroke_between(canvas *cv, point from, point to);
void draw_marker(canvas *cv, marker shape, point at, double diameter);

/* ---- Text ---- */

typedef struct font {
    double size;
    rgb ink;
    bool bold;
    double width; /* text that is wider is wrapped, or cut short; 0 for no limit */
    int lines;    /* the most that wrapping may make; 0 means 1 */
    bool breaks;  /* at each newline, which is otherwise a space */
    bool centred; /* the lines of wrapped text */
    bool upwards; /* turned to read from the bottom */
} font;

#define TICK_FONT ((font){.size = 11, .ink = INK})
#define LABEL_FONT ((font){.size = 13, .ink = INK})

PangoLayout *layout_create(void);
/* Width and height before any turning; nothing for NULL. */
point text_size(canvas *cv, const char *text, font f);
/* `anchor` is the place within the text that lands on `at`: (0, 0) its top left, (1, 1) its
 * bottom right. */
void draw_text(canvas *cv, const char *text, font f, point at, point anchor);

/* ---- Rasters: for marks too many to keep as shapes ---- */

typedef struct raster {
    cairo_surface_t *surface;
    uint32_t *pixels; /* premultiplied ARGB, row after row; transparent at first */
    int width, height;
    box area;
} raster;

bool raster_open(canvas *cv, box area, raster *out);
/* Paints it over its area and frees it. Does nothing to a raster that is not open. */
void raster_close(canvas *cv, raster *r);
/* `alpha` is up to 255. */
uint32_t premultiplied(rgb ink, unsigned alpha);

#endif
