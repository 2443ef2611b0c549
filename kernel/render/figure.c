/* A figure's life and its settings. */
#include "render/buffer.h"
#include "render/figure_parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool same_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

char **names_copy(figure *f, size_t count, const char *const *names) {
    if (!names || count == 0)
        return NULL;
    char **copy = calloc(count, sizeof *copy);
    f->failed |= !copy;
    for (size_t i = 0; copy && i < count; i++)
        replace_text(&copy[i], names[i], &f->failed);
    return copy;
}

void names_free(size_t count, char **names) {
    for (size_t i = 0; names && i < count; i++)
        free(names[i]);
    free(names);
}

void colours_replace(figure *f, colour **slot, size_t *slot_count, size_t count,
                     const colour *colours) {
    colour *copy = colours && count ? malloc(count * sizeof *copy) : NULL;
    if (copy)
        memcpy(copy, colours, count * sizeof *copy);
    f->failed |= colours && count && !copy;
    free(*slot);
    *slot = copy;
    *slot_count = copy ? count : 0;
}

figure *figure_create(void) {
    figure *f = calloc(1, sizeof *f);
    for (int a = 0; f && a < 2; a++)
        f->axes[a].low = f->axes[a].high = NAN;
    return f;
}

void figure_free(void *f) {
    figure *self = f;
    if (!self)
        return;
    for (size_t i = 0; i < self->layer_count; i++)
        layer_free(&self->layers[i]);
    for (size_t i = 0; i < self->panel_count; i++)
        figure_free(self->panels[i]);
    for (int a = 0; a < 2; a++) {
        free(self->axes[a].label);
        names_free(self->axes[a].name_count, self->axes[a].names);
    }
    for (credit_kind kind = 0; kind < CREDIT_KINDS; kind++)
        names_free(self->credits[kind].count, self->credits[kind].texts);
    free(self->layers);
    free(self->panels);
    free(self->palette);
    free(self->category_colours);
    free(self->title);
    free(self->caption);
    free(self->notes);
    free(self);
}

figure *figure_copy(const figure *f) {
    figure *copy = figure_create();
    if (!copy)
        return NULL;
    copy->failed = f->failed;
    copy->equal_aspect = f->equal_aspect;
    copy->bare = f->bare;
    copy->legend = f->legend;
    copy->shares_legend = f->shares_legend;
    copy->colours_used = f->colours_used;
    copy->ramp = f->ramp;
    copy->columns = f->columns;
    figure_size(copy, f->width, f->height);
    figure_title(copy, f->title);
    figure_caption(copy, f->caption);
    replace_text(&copy->notes, f->notes, &copy->failed);
    for (axis_name a = AXIS_X; a <= AXIS_Y; a++) {
        const axis_options *from = &f->axes[a];
        copy->axes[a] = (axis_options){
            .low = from->low, .high = from->high, .log = from->log, .whole = from->whole};
        figure_label(copy, a, from->label);
        figure_tick_names(copy, a, from->name_count, (const char *const *)from->names);
    }
    colours_replace(copy, &copy->palette, &copy->palette_count, f->palette_count, f->palette);
    colours_replace(copy, &copy->category_colours, &copy->category_colour_count,
                    f->category_colour_count, f->category_colours);
    for (size_t i = 0; i < f->layer_count; i++)
        layer_share(copy, &f->layers[i]);
    if (!figure_is_grid(f))
        figure_credit_all(copy, f);
    copy_panels(copy, f->panel_count, (const figure *const *)f->panels);
    return copy;
}

bool figure_has_tick_names(const figure *f, axis_name axis) {
    return f->axes[axis].names != NULL;
}

size_t figure_layer_count(const figure *f) {
    return f->layer_count;
}

size_t count_layers(const figure *f, layer_kind kind) {
    size_t count = 0;
    for (size_t i = 0; i < f->layer_count; i++)
        count += f->layers[i].kind == kind;
    return count;
}

void figure_span(const figure *f, axis_name axis, double range[2]) {
    for (const layer *l = f->layers; l < f->layers + f->layer_count; l++) {
        if (!is_series(l))
            continue;
        extent own = axis == AXIS_X ? l->content->x.range : l->content->y.range;
        range[0] = fmin(range[0], own.low);
        range[1] = fmax(range[1], own.high);
    }
}

/* An empty text is as good as none. */
static void set_text(figure *f, char **slot, const char *text) {
    replace_text(slot, text && *text ? text : NULL, &f->failed);
}

void figure_title(figure *f, const char *title) {
    set_text(f, &f->title, title);
}

void figure_caption(figure *f, const char *caption) {
    replace_text(&f->caption, caption, &f->failed);
}

void figure_note(figure *f, const char *line) {
    buffer b = {0};
    if (f->notes)
        buffer_format(&b, "%s\n", f->notes);
    buffer_add(&b, line);
    free(f->notes);
    f->notes = buffer_finish(&b);
    f->failed |= !f->notes;
}

void figure_size(figure *f, double width, double height) {
    f->width = width;
    f->height = height;
}

void figure_label(figure *f, axis_name axis, const char *label) {
    set_text(f, &f->axes[axis].label, label);
    for (size_t i = 0; i < f->panel_count; i++)
        figure_label(f->panels[i], axis, label);
}

void figure_limits(figure *f, axis_name axis, double low, double high) {
    f->axes[axis].low = isfinite(low) ? low : NAN;
    f->axes[axis].high = isfinite(high) ? high : NAN;
    for (size_t i = 0; i < f->panel_count; i++)
        figure_limits(f->panels[i], axis, low, high);
}

void figure_log(figure *f, axis_name axis, bool logarithmic) {
    f->axes[axis].log = logarithmic;
    for (size_t i = 0; i < f->panel_count; i++)
        figure_log(f->panels[i], axis, logarithmic);
}

void figure_whole(figure *f, axis_name axis) {
    f->axes[axis].whole = true;
    for (size_t i = 0; i < f->panel_count; i++)
        figure_whole(f->panels[i], axis);
}

void figure_tick_names(figure *f, axis_name axis, size_t count, const char *const *names) {
    axis_options *options = &f->axes[axis];
    char **copy = names_copy(f, count, names);
    names_free(options->name_count, options->names);
    options->names = copy;
    options->name_count = copy ? count : 0;
    for (size_t i = 0; i < f->panel_count; i++)
        figure_tick_names(f->panels[i], axis, count, names);
}

void figure_equal_aspect(figure *f) {
    f->equal_aspect = true;
    for (size_t i = 0; i < f->panel_count; i++)
        figure_equal_aspect(f->panels[i]);
}

void figure_bare(figure *f) {
    f->bare = f->equal_aspect = true;
    for (size_t i = 0; i < f->panel_count; i++)
        figure_bare(f->panels[i]);
}

void figure_share_legend(figure *f) {
    f->shares_legend = true;
}

void figure_legend(figure *f, bool shown) {
    f->legend = shown ? LEGEND_SHOWN : LEGEND_HIDDEN;
    for (size_t i = 0; i < f->panel_count; i++)
        figure_legend(f->panels[i], shown);
}
