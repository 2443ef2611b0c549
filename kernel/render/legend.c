/* The legend stands outside the frame, so it never covers data: above it if a row or two hold it,
 * and else on its right. */
#include "render/plot.h"

#include <stdio.h>

enum { ROW = 16, SWATCH = 20, PATCH = 11, SWATCH_GAP = 5, ENTRY_GAP = 14 };

static double swatch_width(const legend_entry *e) {
    return e->layer && (e->layer->kind == LAYER_LINE || e->layer->kind == LAYER_RULE ||
                        e->layer->kind == LAYER_SEGMENTS)
               ? SWATCH
               : PATCH;
}

static double entry_width(canvas *cv, const legend *g, const legend_entry *e) {
    double swatch = g->rows == 1 ? swatch_width(e) : SWATCH;
    return swatch + SWATCH_GAP + text_size(cv, e->label, TICK_FONT).x + ENTRY_GAP;
}

static double widest_entry(canvas *cv, const legend *g) {
    double widest = 0;
    for (size_t i = 0; i < g->count; i++)
        widest = fmax(widest, entry_width(cv, g, &g->entries[i]));
    return widest;
}

static bool plan_above(canvas *cv, legend *g, double width) {
    double total = 0;
    g->rows = 1;
    g->columns = g->count;
    for (size_t i = 0; i < g->count; i++)
        total += entry_width(cv, g, &g->entries[i]);
    /* Long labels would take too much width from the frame if they stood beside it. */
    while (total - ENTRY_GAP > width && g->rows < 3) {
        g->rows++;
        g->columns = (g->count + g->rows - 1) / g->rows;
        g->column_width = widest_entry(cv, g);
        total = (double)g->columns * g->column_width;
        if (g->column_width < width / 4)
            return false;
    }
    g->size = (point){total - ENTRY_GAP, (double)g->rows * ROW};
    return g->size.x <= width;
}

/* Keeps `count` entries at even steps, the first and the last among them. */
static void thin_out(legend *g, size_t count) {
    for (size_t i = 1; i < count; i++)
        g->entries[i] = g->entries[i * (g->count - 1) / (count - 1)];
    g->count = count;
}

static void plan_beside(canvas *cv, legend *g, point room, bool ramp) {
    enum { MOST_OF_RAMP = 12, SAMPLE_OF_RAMP = 6, MOST_COLUMNS = 3 };
    size_t fitting = (size_t)fmax(room.y / ROW, 0), rows = fitting > 3 ? fitting : 3;
    if (g->count > (ramp ? MOST_OF_RAMP : MOST_COLUMNS * rows))
        thin_out(g, ramp ? SAMPLE_OF_RAMP : rows - 1);
    g->rows = rows;
    g->column_width = fmin(widest_entry(cv, g), fmax(0.45 * room.x, 70));
    size_t columns = (size_t)fmin(fmax(0.45 * room.x / g->column_width, 1), MOST_COLUMNS);
    if (g->count + (g->count < g->total) > columns * rows)
        thin_out(g, rows - 1);
    if (g->count < g->total)
        g->column_width = fmax(g->column_width, 80);
    g->columns = g->count > rows ? (g->count - 1) / rows + 1 : 1;
    g->rows = (g->count + g->columns - 1) / g->columns;
    g->size = (point){(double)g->columns * g->column_width - ENTRY_GAP, (double)g->rows * ROW};
}

legend shared_legend(canvas *cv, const figure *f, double width) {
    legend g = {.above = true};
    collect_entries(cv, f, &g);
    g.total = g.count;
    if (g.count > 0 && !plan_above(cv, &g, width)) {
        size_t fitting = (size_t)fmax((width + ENTRY_GAP) / g.column_width, 1);
        g.rows = (g.count + fitting - 1) / fitting;
        g.columns = (g.count + g.rows - 1) / g.rows;
        g.size = (point){(double)g.columns * g.column_width - ENTRY_GAP, (double)g.rows * ROW};
    }
    return g;
}

void plan_legend(canvas *cv, plot *p, point room) {
    const figure *f = p->f;
    legend *g = &p->legend;
    own_entries(cv, f, g);
    g->total = g->count;
    if (g->count == 0)
        return;
    g->above = g->count <= MOST_ABOVE && plan_above(cv, g, room.x);
    if (!g->above)
        plan_beside(cv, g, room, is_ramp(f) && g->entries[0].layer);
}

static void draw_swatch(canvas *cv, const legend_entry *e, point middle) {
    const layer *l = e->layer;
    bool translucent = l && (l->kind == LAYER_BAND || l->kind == LAYER_AREA);
    set_ink(cv, e->ink, translucent ? or_default(l->style.opacity, BAND_OPACITY) : 1);
    if (!l || l->kind == LAYER_BARS || translucent) {
        add_box(cv, grown((box){middle.x, middle.y, middle.x, middle.y}, PATCH / 2.0));
        cairo_fill_preserve(cv->cr);
        set_ink(cv, INK, 0.5);
        set_pen(cv, 0.5, false);
        cairo_stroke(cv->cr);
        return;
    }
    bool stroked = swatch_width(e) == SWATCH;
    if (stroked) {
        set_pen(cv, or_default(l->style.width, l->kind == LAYER_LINE ? 1.8 : 1), l->style.dashed);
        stroke_between(cv, (point){middle.x - SWATCH / 2.0, middle.y},
                       (point){middle.x + SWATCH / 2.0, middle.y});
    }
    if (!stroked || l->style.marker != MARKER_NONE)
        draw_marker(cv, l->style.marker, middle, l->kind == LAYER_DISCS ? 10 : 6);
}

void draw_legend(canvas *cv, const legend *g, point corner) {
    double along = 0;
    for (size_t i = 0; i < g->count; i++) {
        const legend_entry *e = &g->entries[i];
        size_t row = g->above ? i / g->columns : i % g->rows;
        size_t column = g->above ? i % g->columns : i / g->rows;
        bool aligned = g->column_width > 0;
        double swatch = aligned ? SWATCH : swatch_width(e);
        point at = {corner.x + (aligned ? (double)column * g->column_width : along),
                    corner.y + ((double)row + 0.5) * ROW};
        font f = TICK_FONT;
        f.width = aligned ? g->column_width - swatch - SWATCH_GAP - ENTRY_GAP + 1 : 0;
        draw_swatch(cv, e, (point){at.x + swatch / 2, at.y});
        draw_text(cv, e->label, f, (point){at.x + swatch + SWATCH_GAP, at.y}, (point){0, 0.5});
        along += entry_width(cv, g, e);
    }
    if (g->count < g->total) {
        char text[64];
        snprintf(text, sizeof text, "%zu of %zu", g->count, g->total);
        draw_text(cv, text, caption_font(0), (point){corner.x, corner.y + g->size.y + 2},
                  (point){0, 0});
    }
}
