/* The colour bar of a map, on the right of the frame. */
#include "render/plot.h"

#include <string.h>

enum { OFFSET = 10, WIDTH = 13, TICK = 3, POINTER = 8, GAP = 4 };

/* Gives the threshold a tick, in the place of any that would crowd it. */
static void mark_threshold(axis *bar, double threshold) {
    ticks *t = &bar->ticks;
    if (!(threshold >= bar->low && threshold <= bar->high) || t->scale[0] || t->count == MOST_TICKS)
        return;
    size_t kept = 0;
    for (size_t i = 0; i < t->count; i++)
        if (fabs(axis_place(bar, t->at[i]) - axis_place(bar, threshold)) < 0.01)
            return;
    for (size_t i = 0; i < t->count; i++) {
        if (fabs(axis_place(bar, t->at[i]) - axis_place(bar, threshold)) < 14)
            continue;
        t->at[kept] = t->at[i];
        memmove(t->label[kept++], t->label[i], TICK_SIZE);
    }
    t->at[kept] = threshold;
    tick_label(threshold, 4, t->label[kept]);
    t->count = kept + 1;
}

void fit_colour_bar(canvas *cv, plot *p) {
    axis *bar = &p->bar;
    bar->low = p->shading.low;
    bar->high = p->shading.high;
    bar->start = p->frame.bottom - (p->shading.below ? POINTER : 0);
    bar->end = p->frame.top + (p->shading.above ? POINTER : 0);
    fit_ticks(cv, bar, &(axis_options){0}, false);
    mark_threshold(bar, p->shading.threshold);
    for (size_t i = 0; i < bar->ticks.count; i++)
        bar->label_width = fmax(bar->label_width, text_size(cv, bar->ticks.label[i], TICK_FONT).x);
}

static double title_offset(const plot *p) {
    return OFFSET + WIDTH + TICK + 3 + p->bar.label_width + GAP;
}

double colour_bar_width(canvas *cv, const plot *p) {
    char text[AXIS_TITLE_SIZE];
    if (!p->map)
        return 0;
    const char *title = axis_title(p->map->label, &p->bar.ticks, text);
    return title_offset(p) + text_size(cv, title, axis_font(p, AXIS_Y)).y;
}

/* A pointed end says that some cells lie beyond the scale. */
static void add_outline(canvas *cv, const plot *p, box b) {
    double middle = (b.left + b.right) / 2;
    cairo_move_to(cv->cr, b.left, b.top);
    cairo_line_to(cv->cr, middle, p->frame.top);
    cairo_line_to(cv->cr, b.right, b.top);
    cairo_line_to(cv->cr, b.right, b.bottom);
    cairo_line_to(cv->cr, middle, p->frame.bottom);
    cairo_line_to(cv->cr, b.left, b.bottom);
    cairo_close_path(cv->cr);
}

static void fill_bar(canvas *cv, const plot *p, box b) {
    const axis *bar = &p->bar;
    raster r;
    if (!raster_open(cv, (box){b.left, p->frame.top, b.right, p->frame.bottom}, &r))
        return;
    for (int row = 0; row < r.height; row++) {
        double y = p->frame.top + (row + 0.5) / cv->resolution;
        double number = bar->low + (y - b.bottom) / (b.top - b.bottom) * (bar->high - bar->low);
        for (int column = 0; column < r.width; column++)
            r.pixels[row * r.width + column] = premultiplied(shade(&p->shading, number), 255);
    }
    cairo_save(cv->cr);
    add_outline(cv, p, b);
    cairo_clip(cv->cr);
    raster_close(cv, &r);
    cairo_restore(cv->cr);
}

void draw_colour_bar(canvas *cv, const plot *p) {
    const axis *bar = &p->bar;
    box b = {p->frame.right + OFFSET, bar->end, p->frame.right + OFFSET + WIDTH, bar->start};
    fill_bar(cv, p, b);
    set_ink(cv, INK, 1);
    set_pen(cv, 1, false);
    add_outline(cv, p, b);
    cairo_stroke(cv->cr);
    for (size_t i = 0; i < bar->ticks.count; i++) {
        double y = snapped(cv, axis_place(bar, bar->ticks.at[i]));
        stroke_between(cv, (point){b.right, y}, (point){b.right + TICK, y});
        draw_text(cv, bar->ticks.label[i], TICK_FONT, (point){b.right + TICK + 3, y},
                  (point){0, 0.5});
    }
    double y = snapped(cv, axis_place(bar, p->shading.threshold));
    if (y >= b.top && y <= b.bottom)
        stroke_between(cv, (point){b.left, y}, (point){b.right, y});
    char text[AXIS_TITLE_SIZE];
    draw_text(cv, axis_title(p->map->label, &bar->ticks, text), axis_font(p, AXIS_Y),
              (point){p->frame.right + title_offset(p), (p->frame.top + p->frame.bottom) / 2},
              (point){0.5, 0});
}
