/* Fitting the frame and its axes into their room, with ticks that do not collide. */
#include "render/plot.h"

#include <stdio.h>
#include <string.h>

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
        double half = horizontal ? size.x / 2 + clamped(size.x / 4, 5, 9) : size.y / 2;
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

/* Axes of one scale and range, as on a square grid, both take the sparser ticks. */
static void match_ticks(canvas *cv, plot *p) {
    const axis_options *options = p->f->axes;
    if (p->x.low != p->y.low || p->x.high != p->y.high || p->x.log != p->y.log ||
        options[AXIS_X].whole != options[AXIS_Y].whole || options[AXIS_X].names ||
        options[AXIS_Y].names)
        return;
    bool x_denser = p->x.ticks.count > p->y.ticks.count;
    axis *denser = x_denser ? &p->x : &p->y;
    denser->ticks = x_denser ? p->y.ticks : p->x.ticks;
    labels_fit(cv, denser, x_denser);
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
        match_ticks(cv, p);
    }
    if (p->map)
        fit_colour_bar(cv, p);
}
