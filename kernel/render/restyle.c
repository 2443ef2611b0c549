/* Changing the look of a finished figure. */
#include "render/buffer.h"
#include "render/colour.h"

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

void figure_reach(figure *f, double high) {
    if (count_layers(f, LAYER_MAP) > 0)
        figure_colour_limits(f, 0, high);
    else
        figure_limits(f, AXIS_Y, -0.04 * high, high);
}

void figure_relabel(figure *f, const char *label) {
    bool several = labels_differ(f), mapped = count_layers(f, LAYER_MAP) > 0;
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
