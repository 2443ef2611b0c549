/* Maps of numbers and of kinds, resampled to the pixels of the frame. */
#include "render/plot.h"

#include <stdlib.h>

/* The cells that one row or column of pixels shows: none, one, or all whose centres it holds. */
typedef struct stretch {
    size_t first, end;
} stretch;

static stretch *cells_by_pixel(const axis *a, const sequence *centres, int pixels) {
    stretch *shown = calloc(pixels, sizeof *shown);
    double origin = fmin(a->start, a->end), scale = pixels / fabs(a->end - a->start);
    for (size_t i = 0; shown && i < centres->stored; i++) {
        double from = (axis_place_scaled(a, cell_edge(a, centres, i)) - origin) * scale;
        double to = (axis_place_scaled(a, cell_edge(a, centres, i + 1)) - origin) * scale;
        double first = round(fmin(from, to)), end = round(fmax(from, to));
        if (first == end) {
            first = floor((from + to) / 2);
            end = first + 1;
        }
        if (!(end > 0 && first < pixels) || isnan(axis_scaled(a, centres->data[i])))
            continue;
        for (int k = (int)fmax(first, 0); k < (int)fmin(end, pixels); k++)
            shown[k] = (stretch){shown[k].end ? shown[k].first : i, i + 1};
    }
    return shown;
}

typedef struct painter {
    const layer *l;
    const shading *shading;
    const rgb *named;
} painter;

static uint32_t cell_pixel(const painter *with, size_t k) {
    const uint32_t opaque = 0xFF000000U;
    const content *c = with->l->content;
    double z = c->z.data[k];
    if (c->flags && c->flags[k])
        return opaque | with->named[c->flags[k] - 1];
    if (isnan(z))
        return 0;
    return opaque | (with->l->kind == LAYER_MAP ? shade(with->shading, z) : with->named[(size_t)z]);
}

/* Averaging, rather than picking one cell, keeps fine stripes from turning into false ones. */
static uint32_t mean_pixel(const painter *with, stretch x, stretch y) {
    size_t ny = with->l->content->y.stored, count = (x.end - x.first) * (y.end - y.first);
    if (count <= 1)
        return count ? cell_pixel(with, x.first * ny + y.first) : 0;
    size_t sums[4] = {0};
    for (size_t i = x.first; i < x.end; i++) {
        for (size_t j = y.first; j < y.end; j++) {
            uint32_t pixel = cell_pixel(with, i * ny + j);
            for (int channel = 0; channel < 4; channel++)
                sums[channel] += pixel >> 8 * channel & 255;
        }
    }
    uint32_t mean = 0;
    for (int channel = 0; channel < 4; channel++)
        mean |= (uint32_t)(sums[channel] / count) << 8 * channel;
    return mean;
}

static bool same_stretch(stretch a, stretch b) {
    return a.first == b.first && a.end == b.end;
}

static void paint_cells(const canvas *cv, const painter *with, const stretch *columns,
                        const stretch *rows, raster *r) {
    for (int y = 0; y < r->height && !is_stopped(cv); y++) {
        for (int x = 0; x < r->width; x++) {
            uint32_t *pixel = &r->pixels[y * r->width + x];
            if (y > 0 && same_stretch(rows[y], rows[y - 1]))
                *pixel = pixel[-r->width];
            else if (x > 0 && same_stretch(columns[x], columns[x - 1]))
                *pixel = pixel[-1];
            else
                *pixel = mean_pixel(with, columns[x], rows[y]);
        }
    }
}

void draw_map(canvas *cv, plot *p, const layer *l) {
    raster r;
    if (l->content->count == 0 || !raster_open(cv, p->frame, &r))
        return;
    shading own;
    if (l->kind == LAYER_MAP && l != p->map)
        shading_of(p->f, l, &own);
    rgb *named = named_colours(p->f, l);
    stretch *columns = cells_by_pixel(&p->x, &l->content->x, r.width);
    stretch *rows = cells_by_pixel(&p->y, &l->content->y, r.height);
    if (named && columns && rows)
        paint_cells(cv, &(painter){l, l == p->map ? &p->shading : &own, named}, columns, rows, &r);
    else
        cv->failed = true;
    free(named);
    free(columns);
    free(rows);
    if (l->map.has_threshold)
        draw_contour(cv, p, l, &r);
    raster_close(cv, &r);
}
