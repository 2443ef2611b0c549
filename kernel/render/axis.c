/* The limits of the axes, and their ticks. */
#include "render/plot.h"

#include <stdio.h>
#include <string.h>

/* Centres that a log scale cannot place lie far below all the others. */
static double scaled_centre(const axis *a, const sequence *centres, size_t index) {
    double scaled = axis_scaled(a, centres->data[index]);
    return isnan(scaled) ? -400 : scaled;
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

static bool may_widen(const figure *f, axis_name name) {
    return !has_map(f) && isnan(f->axes[name].low) && isnan(f->axes[name].high) &&
           !f->axes[name].log;
}

/* Gives an axis that is `excess` times too long for its limits more to show, or else less room. */
static void even_out(axis *a, bool widen, double excess, double *from, double *to) {
    double middle = (a->low + a->high) / 2, half = (a->high - a->low) / 2 * excess;
    if (widen && fabs(half) < 1e307) {
        a->low = middle - half;
        a->high = middle + half;
        return;
    }
    double spare = floor(fmin((*to - *from) * (1 - 1 / excess), *to - *from - 20) / 2);
    *from += spare;
    *to -= spare;
}

void fit_axes(canvas *cv, plot *p) {
    const figure *f = p->f;
    box *b = &p->frame;
    b->left = ceil(p->cell.left + p->margins.left);
    b->top = ceil(p->cell.top + p->margins.top);
    b->right = fmax(floor(p->cell.right - p->margins.right), b->left + 20);
    b->bottom = fmax(floor(p->cell.bottom - p->margins.bottom), b->top + 20);
    p->x.low = p->x_span[0];
    p->x.high = p->x_span[1];
    p->y.low = p->y_span[0];
    p->y.high = p->y_span[1];
    if (f->equal_aspect) {
        double ratio = (b->right - b->left) / (b->bottom - b->top) *
                       fabs((p->y.high - p->y.low) / (p->x.high - p->x.low));
        if (ratio > 1)
            even_out(&p->x, may_widen(f, AXIS_X), ratio, &b->left, &b->right);
        else
            even_out(&p->y, may_widen(f, AXIS_Y), 1 / ratio, &b->top, &b->bottom);
    }
    p->x.start = b->left;
    p->x.end = b->right;
    p->y.start = b->bottom;
    p->y.end = b->top;
    if (!f->bare) {
        fit_ticks(cv, &p->x, &f->axes[AXIS_X], true);
        fit_ticks(cv, &p->y, &f->axes[AXIS_Y], false);
    }
    if (p->map)
        fit_colour_bar(cv, p);
}

static void named_ticks(double low, double high, size_t most, const axis_options *options,
                        ticks *out) {
    enum { MOST_CHARACTERS = 20 };
    double first = fmax(ceil(low), 0), last = fmin(floor(high), (double)options->name_count - 1);
    out->count = 0;
    out->scale[0] = '\0';
    if (first > last)
        return;
    size_t stride = (size_t)ceil((last - first + 1) / (double)most);
    for (size_t i = (size_t)first; i <= (size_t)last && out->count < MOST_TICKS; i += stride) {
        char *name = g_utf8_make_valid(options->names[i] ? options->names[i] : "", -1);
        bool cut = g_utf8_strlen(name, -1) > MOST_CHARACTERS;
        if (cut)
            *g_utf8_offset_to_pointer(name, MOST_CHARACTERS - 1) = '\0';
        snprintf(out->label[out->count], TICK_SIZE, "%s%s", name, cut ? "…" : "");
        out->at[out->count++] = (double)i;
        g_free(name);
    }
}

/* Measures the labels, and says whether each stands clear of the one before. */
static bool labels_fit(canvas *cv, axis *a, bool horizontal) {
    bool clear = true;
    double previous = 0;
    a->label_width = 0;
    for (size_t i = 0; i < a->ticks.count; i++) {
        point size = text_size(cv, a->ticks.label[i], TICK_FONT);
        double half = horizontal ? size.x / 2 + fmax(5, size.x / 4) : size.y / 2;
        a->label_width = fmax(a->label_width, size.x);
        if (i > 0)
            clear &= fabs(axis_place(a, a->ticks.at[i]) - axis_place(a, a->ticks.at[i - 1])) >=
                     half + previous;
        previous = half;
    }
    return clear;
}

void fit_ticks(canvas *cv, axis *a, const axis_options *options, bool horizontal) {
    double low = fmin(a->low, a->high), high = fmax(a->low, a->high);
    double room = fabs(a->end - a->start) / (horizontal ? 48 : 34);
    size_t most = options->names ? MOST_TICKS : (size_t)fmin(fmax(room + 1, 5), 11);
    a->turned = false;
    if (options->names && horizontal) {
        named_ticks(low, high, most, options, &a->ticks);
        a->turned = !labels_fit(cv, a, true);
    }
    for (; most > 0; most--) {
        if (options->names)
            named_ticks(low, high, most, options, &a->ticks);
        else if (a->log)
            ticks_log(pow(10, fmax(low, -307)), pow(10, fmin(high, 308)), most, &a->ticks);
        else
            ticks_linear(low, high, most, options->whole, &a->ticks);
        if (labels_fit(cv, a, horizontal && !a->turned))
            return;
    }
    a->ticks.count = 1;
}
