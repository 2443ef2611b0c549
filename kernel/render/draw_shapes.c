/* Bars, bands, areas, rules, segments and discs. */
#include "render/plot.h"

#include <stdlib.h>

enum { FAR = 100000 }; /* from the frame; Cairo's coordinates overflow not far beyond */

static void use_colour(canvas *cv, const plot *p, const layer *l, double opacity) {
    set_ink(cv, series_colour(p->f, l->style.colour), or_default(l->style.opacity, opacity));
}

/* The bar's box on whole pixels, at least one wide so that no thin bar fades or vanishes. */
static bool bar_box(const canvas *cv, const plot *p, const content *c, size_t i, box *out) {
    box near = grown(p->frame, 2);
    double height = sample(&c->y, i);
    double from = axis_place(&p->x, sample(&c->x, i)), to = axis_place(&p->x, sample(&c->x, i + 1));
    double top = axis_place(&p->y, height);
    double foot = axis_place_edge(&p->y, 0);
    if (isnan(from + to + top) || !isfinite(height) || height == 0)
        return false;
    out->left = snapped(cv, clamped(fmin(from, to), near.left, near.right));
    out->right = snapped(cv, clamped(fmax(from, to), near.left, near.right));
    out->top = clamped(fmin(top, foot), near.top, near.bottom);
    out->bottom = clamped(fmax(top, foot), near.top, near.bottom);
    if (fabs(to - from) > 8)
        out->right -= 1;
    out->right = fmax(out->right, out->left + 1.0 / cv->resolution);
    return true;
}

void draw_bars(canvas *cv, plot *p, const layer *l) {
    box open = {0}, next;
    bool drawing = false;
    for (size_t i = 0; i < l->content->count; i++) {
        if (!bar_box(cv, p, l->content, i, &next))
            continue;
        if (drawing && next.left == open.left) {
            open = (box){open.left, fmin(open.top, next.top), fmax(open.right, next.right),
                         fmax(open.bottom, next.bottom)};
            continue;
        }
        if (drawing)
            add_box(cv, open);
        open = next;
        drawing = true;
    }
    if (drawing)
        add_box(cv, open);
    /* Bars of several layers show through one another. */
    use_colour(cv, p, l, count_layers(p->f, LAYER_BARS) > 1 ? 0.6 : 1);
    cairo_fill(cv->cr);
}

/* A band's extent at one place along x. */
typedef struct slice {
    double x, top, bottom;
} slice;

static bool slice_at(const plot *p, const content *c, size_t i, slice *out) {
    box far = grown(p->frame, FAR);
    double low = sample(&c->y, i), high = sample(&c->z, i);
    double x = axis_place(&p->x, sample(&c->x, i)), b = axis_place(&p->y, high);
    double a = axis_place_edge(&p->y, low);
    if (!isfinite(x) || isnan(a + b) || (!isfinite(low) && !isfinite(high)))
        return false;
    *out = (slice){clamped(x, far.left, far.right), clamped(fmin(a, b), far.top, far.bottom),
                   clamped(fmax(a, b), far.top, far.bottom)};
    return true;
}

static void add_outline(canvas *cv, const slice *slices, size_t count) {
    cairo_new_sub_path(cv->cr);
    for (size_t i = 0; i < count; i++)
        cairo_line_to(cv->cr, slices[i].x, slices[i].top);
    for (size_t i = count; i-- > 0;)
        cairo_line_to(cv->cr, slices[i].x, slices[i].bottom);
    cairo_close_path(cv->cr);
}

void draw_band(canvas *cv, plot *p, const layer *l) {
    const content *c = l->content;
    slice *slices = calloc(c->count + 1, sizeof *slices), next;
    size_t count = 0;
    cv->failed |= !slices;
    for (size_t i = 0; slices && i <= c->count; i++) {
        if (i == c->count || !slice_at(p, c, i, &next)) {
            add_outline(cv, slices, count);
            count = 0;
        } else if (count >= 3 && fabs(next.x - slices[count - 3].x) * cv->resolution < 1) {
            /* Within a pixel, keep the first, the last, and the widest reach between them. */
            slice *between = &slices[count - 2], *last = &slices[count - 1];
            between->top = fmin(between->top, last->top);
            between->bottom = fmax(between->bottom, last->bottom);
            *last = next;
        } else {
            slices[count++] = next;
        }
    }
    free(slices);
    use_colour(cv, p, l, BAND_OPACITY);
    cairo_fill(cv->cr);
}

void draw_area(canvas *cv, plot *p, const layer *l) {
    const content *c = l->content;
    box far = grown(p->frame, FAR);
    cairo_new_path(cv->cr);
    for (size_t i = 0; i < c->count; i++) {
        point at = {axis_place_edge(&p->x, sample(&c->x, i)),
                    axis_place_edge(&p->y, sample(&c->y, i))};
        if (isnan(at.x) || isnan(at.y)) {
            cairo_new_sub_path(cv->cr);
            continue;
        }
        cairo_line_to(cv->cr, clamped(at.x, far.left, far.right),
                      clamped(at.y, far.top, far.bottom));
    }
    use_colour(cv, p, l, BAND_OPACITY);
    cairo_fill_preserve(cv->cr);
    set_ink(cv, series_colour(p->f, l->style.colour), 1);
    set_pen(cv, or_default(l->style.width, 1.4), l->style.dashed);
    cairo_stroke(cv->cr);
}

void draw_rule(canvas *cv, plot *p, const layer *l) {
    const content *c = l->content;
    const box *b = &p->frame;
    bool upright = c->axis == AXIS_X;
    double at = upright ? axis_place(&p->x, c->x.data[0]) : axis_place(&p->y, c->y.data[0]);
    at = snapped(cv, at);
    point from = upright ? (point){at, b->bottom} : (point){b->left, at};
    if (!is_within(*b, from))
        return;
    point to = upright ? (point){at, b->top} : (point){b->right, at};
    double width = or_default(l->style.width, 1);
    if (p->map) { /* pale between the dashes, so that it shows on dark cells too */
        set_ink(cv, PAPER, 1);
        set_pen(cv, width, false);
        stroke_between(cv, from, to);
    }
    use_colour(cv, p, l, 0.8);
    set_pen(cv, width, l->style.dashed);
    stroke_between(cv, from, to);
}

double radius_on_canvas(const plot *p, const content *c) {
    return fmin(fabs(c->radius / (p->x.high - p->x.low) * (p->x.end - p->x.start)), 1e4);
}

static point along(point from, point direction, double distance) {
    return (point){from.x + distance * direction.x, from.y + distance * direction.y};
}

static void draw_arrowhead(canvas *cv, point tip, point direction, double length) {
    point base = along(tip, direction, -length), across = {-direction.y, direction.x};
    point left = along(base, across, 0.35 * length), right = along(base, across, -0.35 * length);
    cairo_save(cv->cr);
    cairo_reset_clip(cv->cr); /* so that it is whole on an orbit along an axis */
    cairo_move_to(cv->cr, tip.x, tip.y);
    cairo_line_to(cv->cr, left.x, left.y);
    cairo_line_to(cv->cr, right.x, right.y);
    cairo_fill(cv->cr);
    cairo_restore(cv->cr);
}

void draw_segments(canvas *cv, plot *p, const layer *l) {
    const content *c = l->content;
    double radius = radius_on_canvas(p, c), width = or_default(l->style.width, 1);
    use_colour(cv, p, l, 1);
    set_pen(cv, width, l->style.dashed);
    for (size_t i = 0; i + 1 < c->count && !is_stopped(cv); i += 2) {
        point from, to;
        if (!place_of(p, c, i, &from) || !place_of(p, c, i + 1, &to))
            continue;
        double length = hypot(to.x - from.x, to.y - from.y);
        if (length <= 2 * radius)
            continue;
        point direction = {(to.x - from.x) / length, (to.y - from.y) / length};
        double head = fmin(5 + 2 * width, (length - 2 * radius) / 2);
        if (l->style.size > 0) {
            to = along(from, direction, l->style.size / 2);
            from = along(from, direction, -l->style.size / 2);
            head = fmin(2 + 3.5 * width, l->style.size);
        }
        head = l->style.arrows ? head : 0;
        point tip = along(to, direction, -radius);
        if (head > 0 && is_in_frame(p, tip) && is_in_frame(p, along(tip, direction, -head)))
            draw_arrowhead(cv, tip, direction, head);
        from = along(from, direction, radius);
        to = along(tip, direction, -0.9 * head);
        if (clip_segment(grown(p->frame, 8), &from, &to))
            stroke_between(cv, from, to);
    }
}

void draw_discs(canvas *cv, plot *p, const layer *l) {
    const content *c = l->content;
    double radius = fmax(radius_on_canvas(p, c), 1);
    point at;
    use_colour(cv, p, l, 1);
    for (size_t i = 0; i < c->count && !is_stopped(cv); i++)
        if (place_of(p, c, i, &at) && is_within(grown(p->frame, radius), at))
            draw_marker(cv, l->style.marker, at, 2 * radius);
}
