/* A figure in words, for terminals, screen readers and tests. */
#include "render/buffer.h"
#include "render/figure_parts.h"
#include "render/format.h"

#include <string.h>

enum { MOST_LISTED = 12 };

static void add_range(buffer *b, const char *label, const char *otherwise, extent e) {
    char low[NUMBER_SIZE], high[NUMBER_SIZE];
    buffer_add(b, label ? label : otherwise);
    if (e.low > e.high)
        buffer_add(b, " has no finite values");
    else if (e.low == e.high)
        buffer_format(b, " = %s", format_number(e.low, low));
    else
        buffer_format(b, " from %s to %s", format_number(e.low, low), format_number(e.high, high));
}

static void add_axis(buffer *b, const figure *f, axis_name name, extent e) {
    const axis_options *a = &f->axes[name];
    const char *otherwise = name == AXIS_X ? "x" : "y";
    if (!a->names) {
        add_range(b, a->label, otherwise, e);
        buffer_add(b, a->log ? " (log scale)" : "");
        return;
    }
    buffer_format(b, "%s in ", a->label ? a->label : otherwise);
    for (size_t i = 0; i < a->name_count && i < MOST_LISTED; i++)
        buffer_format(b, "%s%s", i ? "/" : "", a->names[i] ? a->names[i] : "");
    buffer_add(b, a->name_count > MOST_LISTED ? "/…" : "");
}

static void add_count(buffer *b, size_t count, const char *noun) {
    buffer_format(b, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}

static void add_cells(buffer *b, const layer *l) {
    const content *c = l->content;
    buffer_format(b, "map of %zu × %zu cells", c->x.stored, c->y.stored);
    if (l->kind == LAYER_MAP) {
        buffer_add(b, ", ");
        add_range(b, l->label, "values", c->z.range);
    }
    for (size_t k = 0, listed = 0; k < c->name_count && listed <= MOST_LISTED; k++) {
        if (c->tally[k] > 0 && listed++ < MOST_LISTED)
            buffer_format(b, ", %s: %zu", c->names[k], c->tally[k]);
        else if (c->tally[k] > 0)
            buffer_add(b, ", …");
    }
}

static void add_layer(buffer *b, const figure *f, const layer *l) {
    static const char *const nouns[] = {
        [LAYER_LINE] = "point", [LAYER_POINTS] = "point", [LAYER_BARS] = "bar",
        [LAYER_BAND] = "point", [LAYER_AREA] = "point",   [LAYER_SEGMENTS] = "segment",
        [LAYER_DISCS] = "disc"};
    const content *c = l->content;
    if (l->label && !is_map(l))
        buffer_format(b, "%s: ", l->label);
    if (l->kind == LAYER_RULE) {
        buffer_add(b, "rule at ");
        add_range(b, f->axes[c->axis].label, c->axis == AXIS_X ? "x" : "y",
                  c->axis == AXIS_X ? c->x.range : c->y.range);
        return;
    }
    if (is_map(l)) {
        add_cells(b, l);
    } else if (l->kind == LAYER_TEXT) {
        buffer_format(b, "text \"%s\"", c->names && c->names[0] ? c->names[0] : "");
    } else {
        buffer_add(b, l->kind == LAYER_LINE   ? "line of "
                      : l->kind == LAYER_BAND ? "band of "
                      : l->kind == LAYER_AREA ? "area within "
                                              : "");
        add_count(b, l->kind == LAYER_SEGMENTS ? c->count / 2 : c->count, nouns[l->kind]);
    }
    if (f->bare)
        return;
    extent heights = c->y.range;
    if (l->kind == LAYER_BAND)
        extent_merge(&heights, c->z.range);
    buffer_add(b, "; ");
    add_axis(b, f, AXIS_X, c->x.range);
    buffer_add(b, ", ");
    add_axis(b, f, AXIS_Y, heights);
}

static void add_lines(buffer *b, const char *text, int indent) {
    while (text && *text) {
        size_t length = strcspn(text, "\n");
        buffer_format(b, "\n%*s%.*s", indent, "", (int)length, text);
        text += length + (text[length] != '\0');
    }
}

static void add_figure(buffer *b, const figure *f, int indent, size_t *next_letter) {
    char letter[LETTER_SIZE];
    b->failed |= f->failed;
    if (figure_is_grid(f)) {
        buffer_add(b, "Figure of ");
        add_count(b, f->panel_count, "panel");
    } else if (indent > 2) {
        buffer_format(b, "Panel (%s)", panel_letter((*next_letter)++, letter));
    } else {
        buffer_add(b, "Figure");
    }
    if (f->title)
        buffer_format(b, ": %s", f->title);
    for (size_t i = 0; i < f->panel_count; i++) {
        buffer_format(b, "\n%*s", indent, "");
        add_figure(b, f->panels[i], indent + 2, next_letter);
    }
    for (size_t i = 0; i < f->layer_count && i < MOST_LISTED; i++) {
        buffer_format(b, "\n%*s", indent, "");
        add_layer(b, f, &f->layers[i]);
    }
    if (f->layer_count > MOST_LISTED)
        buffer_format(b, "\n%*sand %zu more", indent, "", f->layer_count - MOST_LISTED);
    add_lines(b, f->notes, indent);
    add_lines(b, f->caption, indent);
}

char *figure_summary(const figure *f) {
    buffer b = {0};
    size_t next_letter = 0;
    add_figure(&b, f, 2, &next_letter);
    return buffer_finish(&b);
}
