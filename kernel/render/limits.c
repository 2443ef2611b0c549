/* The limits of the axes: those that were set, and else what the layers cover. */
#include "render/plot.h"

/* Centres that a log scale cannot place lie far below all the others. */
static double scaled_centre(const axis *a, const sequence *centres, size_t index) {
    double scaled = axis_scaled(a, centres->data[index]);
    return isnan(scaled) ? LOG_OF_ZERO : scaled;
}

double cell_edge(const axis *a, const sequence *centres, size_t index) {
    size_t count = centres->stored;
    if (count == 1)
        return scaled_centre(a, centres, 0) + (index ? 0.5 : -0.5);
    size_t after = index == 0 ? 1 : index == count ? count - 1 : index;
    double first = scaled_centre(a, centres, after - 1), second = scaled_centre(a, centres, after);
    return first + (second - first) * ((double)index - (double)after + 0.5);
}

static void include_scaled(extent *e, const axis *a, extent more) {
    extent_include(e, axis_scaled(a, a->log ? more.least_positive : more.low));
    extent_include(e, axis_scaled(a, more.high));
}

/* The heights of the points within the limits set for x, so that zooming in fills the frame. */
static extent heights_in_view(const figure *f, const layer *l) {
    const content *c = l->content;
    double low = f->axes[AXIS_X].low, high = f->axes[AXIS_X].high;
    if ((isnan(low) && isnan(high)) || (l->kind != LAYER_LINE && l->kind != LAYER_POINTS))
        return c->y.range;
    double left = low > high ? high : low, right = low > high ? low : high;
    extent seen = extent_empty();
    for (size_t i = 0; i < c->count; i++) {
        double x = sample(&c->x, i);
        if (!(x < left) && !(x > right))
            extent_include(&seen, sample(&c->y, i));
    }
    return seen.low < seen.high ? seen : c->y.range;
}

/* What the layers cover along one axis, on its scale. */
typedef struct coverage {
    extent marks; /* want a margin */
    extent flush; /* maps and the feet of bars reach the frame */
    extent maps;
} coverage;

static void cover(coverage *all, const figure *f, const layer *l, axis_name name, const axis *a) {
    const content *c = l->content;
    const sequence *s = name == AXIS_X ? &c->x : &c->y;
    if (is_map(l)) {
        extent centres = extent_empty();
        include_scaled(&centres, a, s->range);
        if (c->count == 0 || centres.low > centres.high)
            return;
        extent_merge(&all->maps, centres);
        for (size_t i = 0; i <= s->stored; i += s->stored)
            if (isfinite(axis_scaled(a, s->data[i ? i - 1 : 0])))
                extent_include(&all->maps, cell_edge(a, s, i));
        return;
    }
    extent range = name == AXIS_X ? s->range : heights_in_view(f, l);
    if (l->kind == LAYER_DISCS) {
        range.low -= c->radius;
        range.high += c->radius;
    }
    include_scaled(&all->marks, a, range);
    if (name == AXIS_Y && l->kind == LAYER_BAND)
        include_scaled(&all->marks, a, c->z.range);
    if (name == AXIS_Y && l->kind == LAYER_BARS && !a->log)
        extent_include(&all->flush, 0);
}

static extent natural_limits(const figure *f, axis_name name, const axis *a) {
    coverage all = {extent_empty(), extent_empty(), extent_empty()};
    for (size_t i = 0; i < f->layer_count; i++)
        cover(&all, f, &f->layers[i], name, a);
    /* A map sets the scene for whatever is drawn over it. */
    if (all.maps.low <= all.maps.high)
        return all.maps;
    extent e = all.marks;
    extent_merge(&e, all.flush);
    if (f->axes[name].names) {
        extent_include(&e, -0.4);
        extent_include(&e, (double)f->axes[name].name_count - 0.6);
    }
    if (e.low > e.high)
        return (extent){0, 1, 0};
    double spread = f->axes[name].whole && e.low == e.high ? 1 : 0;
    e.low -= spread;
    e.high += spread;
    e.high += !a->log && e.low == 0 && e.high == 0; /* all zeros suggest no negative values */
    make_drawable(&e.low, &e.high);
    double margin = (e.high - e.low) * (name == AXIS_X && !f->equal_aspect ? 0.02 : 0.04);
    e.low -= e.low == all.flush.low ? 0 : margin;
    e.high += e.high == all.flush.high ? 0 : margin;
    return e;
}

static void choose_span(const figure *f, axis_name name, axis *a, double span[2]) {
    a->log = f->axes[name].log && !f->axes[name].names;
    double low = axis_scaled(a, f->axes[name].low), high = axis_scaled(a, f->axes[name].high);
    if (isnan(low) || isnan(high)) {
        extent e = natural_limits(f, name, a);
        /* A fixed end far from the data would leave the margin at the other too thin to see. */
        double beyond = 0.04 * fmax(0, isnan(low) ? high - e.high : e.low - low);
        beyond = isfinite(beyond) && name == AXIS_Y && !has_map(f) ? beyond : 0;
        e.low -= isnan(low) ? beyond : 0;
        e.high += isnan(high) ? beyond : 0;
        if (isnan(low))
            low = high <= e.low ? high - (e.high - e.low) : e.low;
        if (isnan(high))
            high = low >= e.high ? low + (e.high - e.low) : e.high;
    }
    bool reversed = low > high;
    if (a->log) {
        low = fmin(fmax(low, -307), 307);
        high = fmin(fmax(high, -307), 307);
        if (fabs(high - low) < 1e-11)
            low = high = (low + high) / 2 * (fabs(low) > 1e-11);
    }
    span[0] = low;
    span[1] = high;
    make_drawable(&span[reversed], &span[!reversed]);
}

void choose_limits(plot *p) {
    choose_span(p->f, AXIS_X, &p->x, p->x_span);
    choose_span(p->f, AXIS_Y, &p->y, p->y_span);
}
