/* Changing the look of a finished figure, and laying one figure over another. */
#include "render/buffer.h"
#include "render/colour.h"

#include <math.h>
#include <stdlib.h>

/* Where every series has a fixed colour, moves them to the palette so that it can be changed. */
static void use_palette(figure *f) {
    if (f->colours_used > 0)
        return;
    colour previous = 0;
    for (size_t i = 0; i < f->layer_count; i++) {
        style *s = &f->layers[i].style;
        if (!is_series(&f->layers[i]))
            continue;
        f->colours_used += s->colour != previous;
        previous = s->colour;
        s->colour = COLOUR_NTH(f->colours_used - 1);
    }
}

/* The kinds that occur take the colours in turn, since those are all that the user sees. */
static void recolour_categories(figure *f, const content *c, size_t count, const colour *colours) {
    colour *by_kind = calloc(c->name_count + 1, sizeof *by_kind);
    f->failed |= !by_kind;
    for (size_t k = 0, next = 0; by_kind && k < c->name_count; k++) {
        by_kind[k] = colours[next % count];
        next += c->tally[k] > 0;
    }
    colours_replace(f, &f->category_colours, &f->category_colour_count, c->name_count, by_kind);
    free(by_kind);
}

void figure_recolour(figure *f, size_t count, const colour *colours) {
    if (count == 0 || f->failed)
        return;
    use_palette(f);
    colours_replace(f, &f->palette, &f->palette_count, count, colours);
    for (size_t i = 0; i < f->layer_count; i++)
        if (f->layers[i].kind == LAYER_CATEGORIES)
            recolour_categories(f, f->layers[i].content, count, colours);
    for (size_t i = 0; i < f->panel_count; i++)
        figure_recolour(f->panels[i], count, colours);
}

void figure_scale(figure *f, colour_scale scale) {
    use_palette(f);
    f->ramp = scale;
    colours_replace(f, &f->palette, &f->palette_count, 0, NULL);
    colours_replace(f, &f->category_colours, &f->category_colour_count, 0, NULL);
    for (size_t i = 0; i < f->layer_count; i++)
        f->layers[i].map.scale = scale;
    for (size_t i = 0; i < f->panel_count; i++)
        figure_scale(f->panels[i], scale);
}

void figure_colour_limits(figure *f, double low, double high) {
    for (size_t i = 0; i < f->layer_count; i++) {
        f->layers[i].map.low = low;
        f->layers[i].map.high = high;
    }
    for (size_t i = 0; i < f->panel_count; i++)
        figure_colour_limits(f->panels[i], low, high);
}

void figure_levels(figure *f, size_t levels) {
    for (size_t i = 0; i < f->layer_count; i++)
        f->layers[i].map.levels = levels;
    for (size_t i = 0; i < f->panel_count; i++)
        figure_levels(f->panels[i], levels);
}

static bool labels_differ(const figure *f) {
    const char *first = NULL;
    for (size_t i = 0; i < f->layer_count; i++) {
        const layer *l = &f->layers[i];
        if (!is_series(l) || !l->label)
            continue;
        if (first && !same_text(first, l->label))
            return true;
        first = l->label;
    }
    return false;
}

static bool has_colour_bar(const figure *f) {
    for (size_t i = 0; i < f->layer_count; i++)
        if (f->layers[i].kind == LAYER_MAP)
            return true;
    return false;
}

void figure_reach(figure *f, double high) {
    if (has_colour_bar(f))
        figure_colour_limits(f, 0, high);
    else
        figure_limits(f, AXIS_Y, -0.04 * high, high);
}

void figure_relabel(figure *f, const char *label) {
    bool several = labels_differ(f), mapped = has_colour_bar(f);
    for (size_t i = 0; i < f->layer_count; i++) {
        layer *l = &f->layers[i];
        if (mapped && l->kind != LAYER_MAP)
            continue;
        if (l->kind == LAYER_MAP || (is_series(l) && !several)) {
            replace_text(&l->label, *label ? label : NULL, &f->failed);
        } else if (is_series(l) && l->label && *label) {
            buffer b = {0};
            buffer_format(&b, "%s: %s", label, l->label);
            free(l->label);
            l->label = buffer_finish(&b);
            f->failed |= !l->label;
        }
    }
    for (size_t i = 0; i < f->panel_count; i++)
        figure_relabel(f->panels[i], label);
}

void figure_restyle(figure *f, trace how) {
    for (size_t i = 0; i < f->layer_count; i++) {
        layer *l = &f->layers[i];
        if (l->kind != LAYER_LINE && l->kind != LAYER_POINTS)
            continue;
        l->kind = how == TRACE_POINTS ? LAYER_POINTS : LAYER_LINE;
        l->style.dashed = how == TRACE_DASHED;
        if (how == TRACE_LINE || how == TRACE_DASHED)
            l->style.marker = MARKER_NONE;
        else if (l->style.marker == MARKER_NONE)
            l->style.marker = MARKER_DOT;
    }
    for (size_t i = 0; i < f->panel_count; i++)
        figure_restyle(f->panels[i], how);
}

/* Once two quantities share an axis, its label no longer tells which series is which. */
static void name_series(figure *f, size_t first, size_t end, const char *quantity) {
    for (size_t i = first; i < end; i++)
        if (is_series(&f->layers[i]) && f->layers[i].label)
            return;
    for (size_t i = first; i < end; i++)
        if (is_series(&f->layers[i]))
            replace_text(&f->layers[i].label, quantity, &f->failed);
}

static void merge_axis(figure *f, axis_name a, const axis_options *over) {
    axis_options *own = &f->axes[a];
    if (!own->label)
        figure_label(f, a, over->label);
    if (isnan(own->low) && isnan(own->high))
        figure_limits(f, a, over->low, over->high);
    if (!own->names)
        figure_tick_names(f, a, over->name_count, (const char *const *)over->names);
    own->log |= over->log;
}

bool has_map(const figure *f) {
    for (size_t i = 0; i < f->layer_count; i++)
        if (is_map(&f->layers[i]))
            return true;
    return false;
}

/* The line among the first `count` layers that has the label of these points, or NULL. */
static const layer *line_beneath(const figure *f, size_t count, const layer *points) {
    enum { MOST_SEARCHED = 64 };
    for (size_t i = 0;
         points->kind == LAYER_POINTS && points->label && i < count && i < MOST_SEARCHED; i++)
        if (f->layers[i].kind == LAYER_LINE && same_text(f->layers[i].label, points->label))
            return &f->layers[i];
    return NULL;
}

void figure_overlay(figure *f, const figure *over) {
    size_t own_layers = f->layer_count, own_colours = f->colours_used;
    f->failed |= over->failed;
    figure_credit_all(f, over);
    /* Colours that were chosen stay; the others go on through the palette. */
    for (size_t i = 0; i < own_layers && (f->palette || f->ramp); i++)
        f->layers[i].style.colour = COLOUR_RGB(series_colour(f, f->layers[i].style.colour));
    colours_replace(f, &f->palette, &f->palette_count, 0, NULL);
    f->ramp = SCALE_DEFAULT;
    for (size_t i = 0; i < over->layer_count; i++) {
        layer *l = layer_share(f, &over->layers[i]);
        if (!l || !is_from_palette(l->style.colour))
            continue;
        const layer *line = line_beneath(f, own_layers, l);
        if (over->palette || over->ramp)
            l->style.colour = COLOUR_RGB(series_colour(over, l->style.colour));
        else if (line)
            l->style.colour = line->style.colour;
        else
            l->style.colour = COLOUR_NTH(own_colours + colour_index(l->style.colour));
    }
    f->colours_used += over->palette || over->ramp ? 0 : over->colours_used;
    if (!f->category_colours)
        colours_replace(f, &f->category_colours, &f->category_colour_count,
                        over->category_colour_count, over->category_colours);

    const char *own = f->axes[AXIS_Y].label, *other = over->axes[AXIS_Y].label;
    if (own && other && !same_text(own, other) && !has_map(f)) {
        name_series(f, 0, own_layers, own);
        name_series(f, own_layers, f->layer_count, other);
        figure_label(f, AXIS_Y, NULL);
        other = NULL;
    }
    axis_options y = over->axes[AXIS_Y];
    y.label = (char *)other;
    merge_axis(f, AXIS_X, &over->axes[AXIS_X]);
    merge_axis(f, AXIS_Y, &y);
    if (!f->title)
        figure_title(f, over->title);
    if (!f->caption)
        figure_caption(f, over->caption);
    if (over->notes)
        figure_note(f, over->notes);
}
