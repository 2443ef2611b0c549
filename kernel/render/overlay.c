/* Laying one figure over another. */
#include "render/buffer.h"
#include "render/colour.h"

#include <math.h>
#include <stdlib.h>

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

/* The line among the first `count` layers that has the label of these points, or NULL. */
static const layer *line_beneath(const figure *f, size_t count, const layer *points) {
    enum { MOST_SEARCHED = 64 };
    for (size_t i = 0;
         points->kind == LAYER_POINTS && points->label && i < count && i < MOST_SEARCHED; i++)
        if (f->layers[i].kind == LAYER_LINE && same_text(f->layers[i].label, points->label))
            return &f->layers[i];
    return NULL;
}

/* Leaves each layer the colour that it has now, whatever becomes of the palette. */
static void fix_colours(figure *f) {
    for (size_t i = 0; i < f->layer_count; i++)
        f->layers[i].style.colour = COLOUR_RGB(series_colour(f, f->layers[i].style.colour));
}

/* Colours that were chosen stay; the others go on through the palette. */
static void add_layers(figure *f, const figure *over) {
    size_t own_layers = f->layer_count, own_colours = f->colours_used;
    if (f->palette || f->ramp)
        fix_colours(f);
    /* On a map the palette is the scale, which the map that ends on top keeps. */
    const figure *mapped = count_layers(over, LAYER_MAP) ? over : f;
    size_t anchor_count = count_layers(mapped, LAYER_MAP) ? mapped->palette_count : 0;
    colour *own_palette = f->palette;
    const colour *anchors = mapped->palette;
    f->palette = NULL;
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
    if (anchor_count > 0)
        fix_colours(f);
    colours_replace(f, &f->palette, &f->palette_count, anchor_count, anchors);
    free(own_palette);
}

void figure_overlay(figure *f, const figure *over) {
    size_t own_layers = f->layer_count;
    f->failed |= over->failed;
    figure_credit_all(f, over);
    add_layers(f, over);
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
