/* Adding layers to a figure. */
#include "metapop/memory.h"
#include "render/buffer.h"
#include "render/colour.h"
#include "render/format.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

extent extent_empty(void) {
    return (extent){INFINITY, -INFINITY, INFINITY};
}

void extent_include(extent *e, double number) {
    if (isfinite(number))
        extent_merge(e, (extent){number, number, number > 0 ? number : INFINITY});
}

void extent_merge(extent *e, extent other) {
    if (other.low < e->low)
        e->low = other.low;
    if (other.high > e->high)
        e->high = other.high;
    if (other.least_positive < e->least_positive)
        e->least_positive = other.least_positive;
}

static bool allocate(figure *f, sequence *s, size_t stored) {
    *s = (sequence){mp_calloc(stored ? stored : 1, sizeof(double)), stored, 1, extent_empty()};
    f->failed |= !s->data;
    return s->data != NULL;
}

/* Interleaved and without branches, since a layer may have millions of numbers. */
static extent extent_of(size_t count, const double *numbers) {
    enum { WAYS = 4 };
    extent ways[WAYS] = {extent_empty(), extent_empty(), extent_empty(), extent_empty()};
    for (; count >= WAYS; count -= WAYS, numbers += WAYS)
        for (size_t k = 0; k < WAYS; k++) {
            double x = numbers[k] + 0 * numbers[k]; /* infinity becomes NaN, which never wins */
            ways[k].low = x < ways[k].low ? x : ways[k].low;
            ways[k].high = x > ways[k].high ? x : ways[k].high;
            if (x < ways[k].least_positive && x > 0)
                ways[k].least_positive = x;
        }
    extent all = extent_empty();
    for (size_t k = 0; k < WAYS; k++)
        extent_merge(&all, ways[k]);
    for (size_t k = 0; k < count; k++)
        extent_include(&all, numbers[k]);
    return all;
}

static void store(figure *f, sequence *s, size_t count, samples from) {
    enum { BLOCK = 2048 }; /* measured while it is in the cache */
    size_t repeat = from.repeat ? from.repeat : 1, stride = from.stride ? from.stride : 1;
    double step = from.step != 0 ? from.step : 1;
    if (!allocate(f, s, (count + repeat - 1) / repeat))
        return;
    for (size_t first = 0; first < s->stored; first += BLOCK) {
        size_t end = s->stored - first < BLOCK ? s->stored : first + BLOCK;
        for (size_t k = first; k < end; k++)
            s->data[k] = from.data ? from.data[k * stride] : from.first + (double)k * step;
        extent_merge(&s->range, extent_of(end - first, s->data + first));
    }
    s->repeat = repeat;
}

static void content_release(content *c) {
    if (--c->owners > 0)
        return;
    free(c->x.data);
    free(c->y.data);
    free(c->z.data);
    free(c->flags);
    free(c->tally);
    names_free(c->name_count, c->names);
    free(c);
}

void layer_free(layer *l) {
    content_release(l->content);
    free(l->label);
}

layer *layer_share(figure *f, const layer *original) {
    layer *layers = with_room(f->layers, f->layer_count, sizeof *layers);
    if (!layers) {
        f->failed = true;
        return NULL;
    }
    f->layers = layers;
    layer *l = &layers[f->layer_count++];
    *l = *original;
    l->label = NULL;
    l->content->owners++;
    replace_text(&l->label, original->label, &f->failed);
    return l;
}

static colour choose_colour(figure *f, style s) {
    /* Far enough to find a label that recurs, near enough that many layers stay cheap. */
    enum { LOOK_BACK = 64 };
    size_t count = f->layer_count;
    if (s.colour == COLOUR_SAME && count > 0)
        return f->layers[count - 1].style.colour;
    if (s.colour != 0 && s.colour != COLOUR_SAME)
        return s.colour;
    for (size_t back = 1; s.label && back <= count && back <= LOOK_BACK; back++)
        if (same_text(f->layers[count - back].label, s.label))
            return f->layers[count - back].style.colour;
    return COLOUR_NTH(f->colours_used);
}

static layer *add_layer(figure *f, layer_kind kind, size_t count, style s) {
    content *c = calloc(1, sizeof *c);
    if (!c) {
        f->failed = true;
        return NULL;
    }
    c->count = count;
    c->x.range = c->y.range = c->z.range = extent_empty();
    layer fresh = {.kind = kind, .content = c, .style = s};
    fresh.label = s.label && *s.label ? (char *)s.label : NULL;
    fresh.style.label = NULL;
    fresh.style.colour = s.colour || is_series(&fresh) ? choose_colour(f, s) : COLOUR_RGB(INK);
    if (is_from_palette(fresh.style.colour) && colour_index(fresh.style.colour) >= f->colours_used)
        f->colours_used = colour_index(fresh.style.colour) + 1;
    layer *l = layer_share(f, &fresh);
    if (!l)
        free(c);
    return l;
}

static content *add_pairs(figure *f, layer_kind kind, size_t count, samples x, samples y, style s) {
    layer *l = add_layer(f, kind, count, s);
    if (!l)
        return NULL;
    store(f, &l->content->x, kind == LAYER_BARS ? count + 1 : count, x);
    store(f, &l->content->y, count, y);
    return l->content;
}

static void set_names(figure *f, content *c, size_t count, const char *const *names) {
    c->names = names_copy(f, count, names);
    c->name_count = c->names ? count : 0;
}

void figure_line(figure *f, size_t count, samples x, samples y, style s) {
    add_pairs(f, LAYER_LINE, count, x, y, s);
}

void figure_points(figure *f, size_t count, samples x, samples y, style s) {
    add_pairs(f, LAYER_POINTS, count, x, y, s);
}

void figure_bars(figure *f, size_t count, samples edges, samples heights, style s) {
    add_pairs(f, LAYER_BARS, count, edges, heights, s);
}

void figure_band(figure *f, size_t count, samples x, samples low, samples high, style s) {
    content *c = add_pairs(f, LAYER_BAND, count, x, low, s);
    if (c)
        store(f, &c->z, count, high);
}

void figure_area(figure *f, size_t count, samples x, samples y, style s) {
    add_pairs(f, LAYER_AREA, count, x, y, s);
}

void figure_rule(figure *f, axis_name axis, double at, style s) {
    s.dashed |= s.width == 0;
    layer *l = add_layer(f, LAYER_RULE, 1, s);
    if (!l)
        return;
    l->content->axis = axis;
    store(f, axis == AXIS_X ? &l->content->x : &l->content->y, 1, (samples){.data = &at});
}

void figure_text(figure *f, double x, double y, const char *text, style s) {
    s.label = NULL;
    content *c = add_pairs(f, LAYER_TEXT, 1, (samples){.data = &x}, (samples){.data = &y}, s);
    if (c)
        set_names(f, c, 1, &text);
}

void figure_segments(figure *f, size_t count, samples x, samples y, double radius, style s) {
    content *c = add_pairs(f, LAYER_SEGMENTS, 2 * count, x, y, s);
    if (c)
        c->radius = radius;
}

void figure_discs(figure *f, size_t count, samples x, samples y, double radius,
                  const char *const *names, style s) {
    content *c = add_pairs(f, LAYER_DISCS, count, x, y, s);
    if (!c)
        return;
    c->radius = radius;
    set_names(f, c, count, names);
}

static bool is_ordered(const sequence *s) {
    bool rises = true, falls = true;
    for (size_t i = 0; i < s->stored; i++) {
        if (!isfinite(s->data[i]))
            return false;
        rises &= i == 0 || s->data[i] > s->data[i - 1];
        falls &= i == 0 || s->data[i] < s->data[i - 1];
    }
    return rises || falls;
}

/* Centres in no order are replaced by their ranks, and named on the ticks. */
static void store_centres(figure *f, axis_name axis, sequence *s, size_t count, samples from) {
    from.repeat = 1;
    store(f, s, count, from);
    if (count == 0 || !s->data || is_ordered(s))
        return;
    char **names = calloc(count, sizeof *names), number[NUMBER_SIZE];
    f->failed |= !names;
    s->range = extent_empty();
    for (size_t i = 0; names && i < count; i++) {
        replace_text(&names[i], format_number(s->data[i], number), &f->failed);
        s->data[i] = (double)i;
        extent_include(&s->range, s->data[i]);
    }
    figure_tick_names(f, axis, count, (const char *const *)names);
    names_free(count, names);
}

static double cell_at(cells from, size_t ny, size_t i, size_t j) {
    bool packed = from.x_stride == 0 && from.y_stride == 0;
    return from.data[packed ? i * ny + j : i * from.x_stride + j * from.y_stride];
}

static layer *add_cells(figure *f, layer_kind kind, grid g, cells z, const char *label,
                        size_t name_count, const char *const *names) {
    layer *l = add_layer(f, kind, g.nx * g.ny, (style){.label = label});
    if (!l)
        return NULL;
    content *c = l->content;
    store_centres(f, AXIS_X, &c->x, g.nx, g.x);
    store_centres(f, AXIS_Y, &c->y, g.ny, g.y);
    set_names(f, c, name_count, names);
    c->tally = calloc(name_count + 1, sizeof *c->tally);
    f->failed |= !c->tally;
    if (!allocate(f, &c->z, c->count) || f->failed)
        return NULL;
    for (size_t i = 0; i < g.nx; i++)
        for (size_t j = 0; j < g.ny; j++)
            c->z.data[i * g.ny + j] = cell_at(z, g.ny, i, j);
    return l;
}

static bool is_named(const content *c, double index) {
    return index >= 0 && index < (double)c->name_count && c->names[(size_t)index];
}

void figure_map(figure *f, grid g, cells z, map_style s) {
    size_t flag_count = s.flags.data && s.flag_count < UCHAR_MAX ? s.flag_count : 0;
    layer *l = add_cells(f, LAYER_MAP, g, z, s.label, flag_count, s.flag_names);
    if (!l)
        return;
    l->map = s;
    l->map.label = NULL;
    l->map.flags = (cells){0};
    l->map.flag_names = NULL;
    content *c = l->content;
    if (flag_count > 0) {
        c->flags = calloc(c->count + 1, 1);
        f->failed |= !c->flags;
    }
    for (size_t k = 0; k < c->count; k++) {
        double flag = s.flags.data ? cell_at(s.flags, g.ny, k / g.ny, k % g.ny) : NAN;
        if (c->flags && is_named(c, flag)) {
            c->flags[k] = (unsigned char)(flag + 1);
            c->tally[(size_t)flag]++;
            c->z.data[k] = NAN;
        }
        extent_include(&c->z.range, c->z.data[k]);
    }
}

void figure_categories(figure *f, grid g, cells kinds, size_t count, const char *const *names,
                       const colour *colours) {
    layer *l = add_cells(f, LAYER_CATEGORIES, g, kinds, NULL, count, names);
    if (!l)
        return;
    content *c = l->content;
    for (size_t k = 0; k < c->count; k++) {
        if (is_named(c, c->z.data[k]))
            c->tally[(size_t)c->z.data[k]]++;
        else
            c->z.data[k] = NAN;
    }
    colours_replace(f, &f->category_colours, &f->category_colour_count, count, colours);
}
