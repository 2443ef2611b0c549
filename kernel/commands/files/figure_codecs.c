/* Figures, layer by layer, and the figures that keep their numbers as fields. A loaded figure is
 * built by the same calls as any other. */
#include "commands/files/archive.h"

#include "commands/functions/callee.h"
#include "commands/show/drawing.h"
#include "render/buffer.h"
#include "render/shading.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const char *const layer_kinds[] = {[LAYER_LINE] = "line",
                                          [LAYER_POINTS] = "points",
                                          [LAYER_BARS] = "bars",
                                          [LAYER_BAND] = "band",
                                          [LAYER_AREA] = "area",
                                          [LAYER_SEGMENTS] = "segments",
                                          [LAYER_DISCS] = "discs",
                                          [LAYER_RULE] = "rule",
                                          [LAYER_TEXT] = "text",
                                          [LAYER_MAP] = "map",
                                          [LAYER_CATEGORIES] = "categories"};
static const char *const markers[] = {[MARKER_NONE] = "none",
                                      [MARKER_DOT] = "dot",
                                      [MARKER_RING] = "ring",
                                      [MARKER_CROSS] = "cross",
                                      [MARKER_HALF] = "half"};
static const char *const scales[] = {[SCALE_DEFAULT] = "default",
                                     [SCALE_VIRIDIS] = "viridis",
                                     [SCALE_GREY] = "grey",
                                     [SCALE_DIVERGING] = "diverging",
                                     [SCALE_TINT] = "tint"};
static const char *const legends[] = {
    [LEGEND_AUTOMATIC] = "automatic", [LEGEND_SHOWN] = "shown", [LEGEND_HIDDEN] = "hidden"};
static const char *const axis_names[] = {[AXIS_X] = "x", [AXIS_Y] = "y"};
static const char *const credit_names[] = {[CREDIT_CELL] = "cells", [CREDIT_SEED] = "seeds"};
enum { MOST_COLOURS = 0xFFFFFF };

/* ---- Saving ---- */

/* "#rrggbb", a place in the palette from 1, or nothing. */
static value *colour_value(interp *in, colour c) {
    return c == 0               ? make_nothing(in)
           : is_from_palette(c) ? make_number(in, (double)colour_index(c) + 1)
                                : make_string(in, scratch_text(in, "#%06x", c & 0xFFFFFFU));
}

static value *colours_value(interp *in, size_t count, const colour *colours) {
    list_builder *list = builder_new(in);
    for (size_t k = 0; k < count; k++)
        builder_add(list, colour_value(in, colours[k]));
    return builder_finish(list);
}

static void put_names(members *m, const char *name, size_t count, char **names) {
    put(m, name, texts_value(m->in, count, (const char *const *)names));
}

static void put_sequence(members *m, const char *name, const sequence *s) {
    if (!s->data)
        return;
    members own = {.in = m->in};
    put_number(&own, "repeat", (double)s->repeat);
    put_block(&own, "values", s->data, (mp_dims){1, {s->stored}}, 0);
    put(m, name, record_of(&own));
}

static void put_shading(members *m, const layer *l) {
    put_text(m, "scale", scales[l->map.scale]);
    put_number(m, "levels", (double)l->map.levels);
    put_number(m, "low", l->map.low);
    put_number(m, "high", l->map.high);
    put(m, "threshold", l->map.has_threshold ? make_number(m->in, l->map.threshold) : NULL);
    put_number(m, "margin", l->map.margin);
    if (!l->content->flags)
        return;
    double *flags;
    put(m, "flags", make_array(m->in, 1, &l->content->count, &flags));
    for (size_t k = 0; k < l->content->count; k++)
        flags[k] = l->content->flags[k] - 1;
}

static value *describe_layer(interp *in, const layer *l) {
    const content *c = l->content;
    members m = {.in = in};
    put_text(&m, "kind", layer_kinds[l->kind]);
    put_text(&m, "label", l->label);
    put(&m, "colour", colour_value(in, l->style.colour));
    put_flag(&m, "dashed", l->style.dashed);
    put_flag(&m, "arrows", l->style.arrows);
    put_flag(&m, "centred", l->style.centred);
    put_flag(&m, "above", l->style.above);
    put_text(&m, "marker", markers[l->style.marker]);
    put_number(&m, "width", l->style.width);
    put_number(&m, "size", l->style.size);
    put_number(&m, "opacity", l->style.opacity);
    put_number(&m, "radius", c->radius);
    put_number(&m, "count", (double)c->count);
    put_names(&m, "names", c->name_count, c->names);
    put_sequence(&m, "x", &c->x);
    put_sequence(&m, "y", &c->y);
    put_sequence(&m, "z", &c->z);
    if (l->kind == LAYER_MAP)
        put_shading(&m, l);
    return record_of(&m);
}

static value *describe_axis(interp *in, const axis_options *a) {
    members m = {.in = in};
    put_text(&m, "label", a->label);
    put_number(&m, "low", a->low);
    put_number(&m, "high", a->high);
    put_flag(&m, "log", a->log);
    put_flag(&m, "whole", a->whole);
    put_names(&m, "ticks", a->name_count, a->names);
    return record_of(&m);
}

static void put_figure(members *out, const figure *f) {
    interp *in = out->in;
    put_text(out, "title", f->title);
    put_text(out, "caption", f->caption);
    put_text(out, "notes", f->notes);
    for (credit_kind k = 0; k < CREDIT_KINDS; k++)
        put_names(out, credit_names[k], f->credits[k].count, f->credits[k].texts);
    put_number(out, "width", f->width);
    put_number(out, "height", f->height);
    for (axis_name a = AXIS_X; a <= AXIS_Y; a++)
        put(out, axis_names[a], describe_axis(in, &f->axes[a]));
    put_flag(out, "equal_aspect", f->equal_aspect);
    put_flag(out, "bare", f->bare);
    put_flag(out, "shares_legend", f->shares_legend);
    put_text(out, "legend", legends[f->legend]);
    put_text(out, "scale", scales[f->ramp]);
    put_number(out, "colours_used", (double)f->colours_used);
    put(out, "palette", colours_value(in, f->palette_count, f->palette));
    put(out, "category_colours", colours_value(in, f->category_colour_count, f->category_colours));
    put_number(out, "columns", (double)f->columns);
    list_builder *layers = builder_new(in), *panels = builder_new(in);
    for (size_t k = 0; k < f->layer_count; k++)
        builder_add(layers, describe_layer(in, &f->layers[k]));
    for (size_t k = 0; k < f->panel_count; k++) {
        members panel = {.in = in};
        put_figure(&panel, f->panels[k]);
        builder_add(panels, record_of(&panel));
    }
    put(out, "layers", builder_finish(layers));
    put(out, "panels", builder_finish(panels));
}

static void describe_figure(archive *a, value *v, members *out) {
    (void)a;
    put_figure(out, object_data(v));
}

/* ---- Loading ---- */

static colour read_colour(interp *in, value *given) {
    colour c = 0;
    if (given && type_of(given) == VALUE_NUMBER && number_of(given) >= 1 &&
        number_of(given) <= MOST_COLOURS)
        return COLOUR_NTH((colour)number_of(given) - 1);
    if (given && (type_of(given) == VALUE_NOTHING ||
                  (type_of(given) == VALUE_STRING && colour_parse(string_of(given), &c))))
        return c;
    raise_error(in, "A colour must be \"#rrggbb\", or a place in the palette.");
}

static void need_colours(interp *in, value *record, const char *name, figure *f, colour **slot,
                         size_t *slot_count) {
    value *list = need(in, record, name, VALUE_LIST);
    size_t count = list_length(in, list);
    colour *colours = scratch(in, count, sizeof *colours);
    for (size_t k = 0; k < count; k++)
        colours[k] = read_colour(in, list_item(in, list, k));
    colours_replace(f, slot, slot_count, count, colours);
}

static double need_size(interp *in, value *record, const char *name, double most) {
    double x = need_number(in, record, name);
    if (!(x >= 0 && x <= most))
        raise_error(in, "\"%s\" must be between 0 and %g, not %g.", name, most, x);
    return x;
}

static size_t stored_in(interp *in, value *record, const char *name) {
    return list_length(in, need(in, need(in, record, name, VALUE_RECORD), "values", VALUE_LIST));
}

static samples need_samples(interp *in, value *record, const char *name, size_t count,
                            size_t most_repeats) {
    value *given = need(in, record, name, VALUE_RECORD);
    size_t repeat = need_count(in, given, "repeat", 1, most_repeats);
    mp_vector values = need_numbers(in, given, "values");
    if (values.count != (count + repeat - 1) / repeat)
        raise_error(in, "A layer of %zu items cannot have %zu values of %s.", count, values.count,
                    name);
    return (samples){.data = values.data, .repeat = repeat};
}

static map_style need_shading(interp *in, value *record, size_t count) {
    value *threshold = optional(in, record, "threshold", VALUE_NUMBER);
    map_style s = {.scale = (colour_scale)need_choice(in, record, "scale", SCALE_TINT + 1, scales),
                   .levels = need_count(in, record, "levels", 0, SHADES),
                   .low = need_number(in, record, "low"),
                   .high = need_number(in, record, "high"),
                   .has_threshold = threshold != NULL,
                   .threshold = threshold ? number_of(threshold) : 0,
                   .margin = need_number(in, record, "margin")};
    if (optional(in, record, "flags", VALUE_LIST)) {
        double *flags = scratch(in, count, sizeof *flags);
        need_block(in, record, "flags", (mp_dims){1, {count}}, 0, flags);
        s.flags.data = flags;
    }
    return s;
}

static void add_map(interp *in, figure *f, value *record, layer_kind kind, size_t name_count,
                    const char **names) {
    size_t nx = stored_in(in, record, "x"), ny = stored_in(in, record, "y");
    grid g = {nx, ny, need_samples(in, record, "x", nx, 1), need_samples(in, record, "y", ny, 1)};
    cells z = {.data = need_samples(in, record, "z", nx * ny, 1).data};
    if (kind == LAYER_CATEGORIES) {
        figure_categories(f, g, z, name_count, names, NULL);
        return;
    }
    map_style s = need_shading(in, record, nx * ny);
    s.flag_count = name_count;
    s.flag_names = names;
    figure_map(f, g, z, s);
}

static void add_series(interp *in, figure *f, value *record, layer_kind kind, size_t name_count,
                       const char **names) {
    size_t count = need_count(in, record, "count", 0, MOST_FILE_BYTES);
    double radius = need_size(in, record, "radius", 1e300);
    samples x = need_samples(in, record, "x", count + (kind == LAYER_BARS), MOST_FILE_BYTES),
            y = need_samples(in, record, "y", count, x.repeat > 1 ? 1 : MOST_FILE_BYTES);
    if ((kind == LAYER_TEXT && (count != 1 || !names[0])) ||
        (kind == LAYER_DISCS && name_count > 0 && name_count != count))
        raise_error(in, "A layer has %zu names for %zu items.", name_count, count);
    if (kind == LAYER_TEXT)
        figure_text(f, *x.data, *y.data, names[0], (style){0});
    else if (kind == LAYER_DISCS)
        figure_discs(f, count, x, y, radius, name_count ? names : NULL, (style){0});
    else if (kind == LAYER_SEGMENTS)
        figure_segments(f, count / 2, x, y, radius, (style){0});
    else if (kind == LAYER_BAND)
        figure_band(f, count, x, y, need_samples(in, record, "z", count, MOST_FILE_BYTES),
                    (style){0});
    else
        (kind == LAYER_LINE     ? figure_line
         : kind == LAYER_POINTS ? figure_points
         : kind == LAYER_BARS   ? figure_bars
                                : figure_area)(f, count, x, y, (style){0});
}

static void restore_layer(interp *in, figure *f, value *record) {
    layer_kind kind =
        (layer_kind)need_choice(in, record, "kind", LAYER_CATEGORIES + 1, layer_kinds);
    size_t name_count;
    const char **names = need_texts(in, record, "names", true, &name_count);
    axis_name along = get_field(in, record, "x") ? AXIS_X : AXIS_Y;
    if (kind == LAYER_RULE)
        figure_rule(f, along, *need_samples(in, record, axis_names[along], 1, 1).data, (style){0});
    else
        (kind >= LAYER_MAP ? add_map : add_series)(in, f, record, kind, name_count, names);
    if (f->failed)
        raise_error(in, "Out of memory.");
    layer *l = &f->layers[f->layer_count - 1];
    replace_text(&l->label, optional_text(in, record, "label"), &f->failed);
    l->style =
        (style){.colour = read_colour(in, get_field(in, record, "colour")),
                .dashed = need_flag(in, record, "dashed"),
                .arrows = need_flag(in, record, "arrows"),
                .centred = need_flag(in, record, "centred"),
                .above = need_flag(in, record, "above"),
                .marker = (marker)need_choice(in, record, "marker", MARKER_HALF + 1, markers),
                .width = need_size(in, record, "width", 100),
                .size = need_size(in, record, "size", 100),
                .opacity = need_size(in, record, "opacity", 1)};
}

static void restore_axis(interp *in, figure *f, axis_name a, value *record) {
    size_t count;
    const char **ticks = need_texts(in, record, "ticks", true, &count);
    figure_tick_names(f, a, count, ticks);
    figure_label(f, a, optional_text(in, record, "label"));
    figure_limits(f, a, need_number(in, record, "low"), need_number(in, record, "high"));
    figure_log(f, a, need_flag(in, record, "log"));
    f->axes[a].whole = need_flag(in, record, "whole");
}

static void restore_settings(interp *in, figure *f, value *record) {
    figure_title(f, optional_text(in, record, "title"));
    figure_caption(f, optional_text(in, record, "caption"));
    replace_text(&f->notes, optional_text(in, record, "notes"), &f->failed);
    for (credit_kind k = 0; k < CREDIT_KINDS; k++)
        for (const char **text = need_texts(in, record, credit_names[k], false, &(size_t){0});
             *text; text++)
            figure_credit(f, k, *text);
    figure_size(f, need_size(in, record, "width", 10000), need_size(in, record, "height", 10000));
    for (axis_name a = AXIS_X; a <= AXIS_Y; a++)
        restore_axis(in, f, a, need(in, record, axis_names[a], VALUE_RECORD));
    f->equal_aspect = need_flag(in, record, "equal_aspect");
    f->bare = need_flag(in, record, "bare");
    f->shares_legend = need_flag(in, record, "shares_legend");
    f->legend = (int)need_choice(in, record, "legend", LEGEND_HIDDEN + 1, legends);
    f->ramp = (colour_scale)need_choice(in, record, "scale", SCALE_TINT + 1, scales);
    f->colours_used = need_count(in, record, "colours_used", 0, MOST_COLOURS);
    need_colours(in, record, "palette", f, &f->palette, &f->palette_count);
    need_colours(in, record, "category_colours", f, &f->category_colours,
                 &f->category_colour_count);
}

/* The panels come last, since settings would pass on to them. */
static void fill_figure(interp *in, figure *f, value *record) {
    value *layers = need(in, record, "layers", VALUE_LIST),
          *panels = need(in, record, "panels", VALUE_LIST);
    size_t count = list_length(in, panels);
    for (size_t k = 0, mark = pool_mark(in); k < list_length(in, layers); k++, pool_drain(in, mark))
        restore_layer(in, f, list_item(in, layers, k));
    restore_settings(in, f, record);
    f->columns = need_count(in, record, "columns", count > 0, count);
    f->panels = owned(in, count, sizeof(figure *));
    for (size_t k = 0; k < count; k++) {
        f->panels[k] = figure_create();
        if (!f->panels[k])
            raise_error(in, "Out of memory.");
        fill_figure(in, f->panels[f->panel_count++], list_item(in, panels, k));
    }
}

static value *restore_figure(archive *a, value *record) {
    figure *f = new_figure(a->in);
    fill_figure(a->in, f, record);
    return make_figure(a->in, f);
}

/* ---- With fields ---- */

static void describe_drawing(archive *a, value *v, members *out) {
    const drawing *d = object_data(v);
    (void)a;
    put(out, "fields", d->fields);
    put(out, "figure", d->picture);
}

static value *drawing_of(interp *in, const object_class *cls, value *record) {
    value *picture = need(in, record, "figure", VALUE_OBJECT),
          *fields = need(in, record, "fields", VALUE_RECORD);
    if (class_of(picture) != &figure_class)
        raise_error(in, "\"figure\" cannot be %s.", describe(picture));
    drawing *d = owned(in, 1, sizeof *d);
    *d = (drawing){retain(picture), retain(fields)};
    return make_object(in, cls, d);
}

static value *restore_drawing(archive *a, value *record) {
    return drawing_of(a->in, &drawing_class, record);
}

static value *restore_fit(archive *a, value *record) {
    static const struct {
        const char *name;
        value_type type;
    } used[] = {{"kind", VALUE_STRING},  {"equation", VALUE_STRING}, {"intercept", VALUE_NUMBER},
                {"slope", VALUE_NUMBER}, {"r2", VALUE_NUMBER},       {"x", VALUE_LIST},
                {"y", VALUE_LIST},       {"fitted", VALUE_LIST},     {"residuals", VALUE_LIST}};
    for (size_t k = 0; k < sizeof used / sizeof *used; k++)
        need(a->in, need(a->in, record, "fields", VALUE_RECORD), used[k].name, used[k].type);
    return drawing_of(a->in, &fit_class, record);
}

const codec figure_codecs[] = {
    {"figure", &figure_class, NULL, describe_figure, restore_figure},
    {"figure with fields", &drawing_class, NULL, describe_drawing, restore_drawing},
    {"fit", &fit_class, NULL, describe_drawing, restore_fit},
    {0}};
