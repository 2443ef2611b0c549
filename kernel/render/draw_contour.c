/* Where a map crosses its threshold, by marching squares between the centres of its cells. */
#include "render/plot.h"

typedef struct march {
    const plot *p;
    const content *c;
    double threshold;
    size_t x_stride, y_stride; /* cells finer than a display pixel are passed over */
    cairo_t *cr;               /* NULL while only measuring */
    size_t segments;
    double length;
} march;

static void add_segment(march *m, point from, point to) {
    if (!clip_segment(m->p->frame, &from, &to))
        return;
    m->segments++;
    m->length += hypot(to.x - from.x, to.y - from.y);
    if (!m->cr)
        return;
    cairo_move_to(m->cr, from.x, from.y);
    cairo_line_to(m->cr, to.x, to.y);
    /* The cost of a stroke grows faster than its length. */
    if (m->segments % 256 == 0)
        cairo_stroke(m->cr);
}

static void cross_square(march *m, size_t i, size_t j) {
    const content *c = m->c;
    size_t xs[] = {i, i + m->x_stride, i + m->x_stride, i};
    size_t ys[] = {j, j, j + m->y_stride, j + m->y_stride};
    double z[4];
    int above = 0;
    for (int k = 0; k < 4; k++) {
        z[k] = c->z.data[xs[k] * c->y.stored + ys[k]] - m->threshold;
        if (isnan(z[k]))
            return;
        above += z[k] > 0;
    }
    if (above == 0 || above == 4)
        return;
    point corners[4], crossings[4];
    for (int k = 0; k < 4; k++) {
        corners[k] =
            (point){axis_place(&m->p->x, c->x.data[xs[k]]), axis_place(&m->p->y, c->y.data[ys[k]])};
        if (!isfinite(corners[k].x + corners[k].y))
            return;
    }
    int count = 0;
    for (int k = 0; k < 4; k++) {
        int next = (k + 1) % 4;
        if ((z[k] > 0) == (z[next] > 0))
            continue;
        double t = isfinite(z[k] - z[next]) ? z[k] / (z[k] - z[next]) : 0.5;
        crossings[count++] = (point){corners[k].x + t * (corners[next].x - corners[k].x),
                                     corners[k].y + t * (corners[next].y - corners[k].y)};
    }
    /* At a saddle, the mean decides which pair of corners is joined. */
    int turn = count == 4 && (z[0] + z[1] + z[2] + z[3] > 0) != (z[0] > 0);
    for (int k = 0; k + 1 < count; k += 2)
        add_segment(m, crossings[k + turn], crossings[(k + turn + 1) % count]);
}

static void march_over(march *m) {
    for (size_t i = 0; i + m->x_stride < m->c->x.stored; i += m->x_stride)
        for (size_t j = 0; j + m->y_stride < m->c->y.stored; j += m->y_stride)
            cross_square(m, i, j);
    if (m->cr)
        cairo_stroke(m->cr);
}

static size_t stride_along(const axis *a, const sequence *centres) {
    double length = fabs(axis_place(a, centres->range.high) - axis_place(a, centres->range.low));
    return length >= 1 ? (size_t)fmax(1, (double)centres->stored / length) : 1;
}

void draw_contour(canvas *cv, const plot *p, const layer *l, raster *picture) {
    enum { MOST_SHAPES = 4000 };
    const content *c = l->content;
    march m = {.p = p,
               .c = c,
               .threshold = l->map.threshold + l->map.margin,
               .x_stride = stride_along(&p->x, &c->x),
               .y_stride = stride_along(&p->y, &c->y)};
    march_over(&m);
    /* The boundary of chaos is fractal; drawn boldly, it would hide the map. */
    double tangle = m.length / (p->frame.right - p->frame.left + p->frame.bottom - p->frame.top);
    canvas target = *cv;
    if (m.segments > MOST_SHAPES) {
        cairo_surface_mark_dirty(picture->surface);
        target.cr = cairo_create(picture->surface);
        cairo_scale(target.cr, cv->resolution, cv->resolution);
        cairo_translate(target.cr, -p->frame.left, -p->frame.top);
    } else {
        raster_close(cv, picture);
        target.cr = cairo_reference(cv->cr);
    }
    m.cr = target.cr;
    cairo_save(m.cr);
    set_ink(&target, INK, tangle > 30 ? 0.35 : tangle > 3 ? 0.6 : 1);
    set_pen(&target, tangle > 3 ? 0.5 : 1, false);
    cairo_set_line_cap(m.cr, tangle > 3 ? CAIRO_LINE_CAP_BUTT : CAIRO_LINE_CAP_ROUND);
    march_over(&m);
    cairo_restore(m.cr);
    cairo_destroy(m.cr);
    if (picture->surface)
        cairo_surface_flush(picture->surface);
}
