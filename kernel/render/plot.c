/* One set of axes: the room its text needs, and the order in which it is drawn. */
#include "render/plot.h"

#include <stdio.h>
#include <stdlib.h>

enum { TICK = 4, GAP = 4, TICK_LABEL_HEIGHT = 13, FRAME_WIDTH = 1 };

font caption_font(double width) {
    return (font){.size = 10, .ink = FAINT_INK, .width = width, .lines = 4, .breaks = true};
}

font title_font(double width) {
    return (font){.size = 13.5, .ink = INK, .width = width, .lines = 3, .centred = true};
}

const char *axis_title(const char *label, const ticks *t, char out[AXIS_TITLE_SIZE]) {
    if (!t->scale[0])
        return label;
    if (!label)
        return t->scale;
    snprintf(out, AXIS_TITLE_SIZE, "%.400s  (%s)", label, t->scale);
    return out;
}

plot *plot_create(canvas *cv, const figure *f, box cell, bool explained) {
    plot *p = calloc(1, sizeof *p);
    if (!p) {
        cv->failed = true;
        return NULL;
    }
    p->f = f;
    p->cell = cell;
    for (size_t i = 0; i < f->layer_count; i++)
        if (f->layers[i].kind == LAYER_MAP)
            p->map = &f->layers[i];
    if (p->map)
        shading_of(f, p->map, &p->shading);
    choose_limits(p);
    if (!explained)
        plan_legend(cv, p, (point){cell.right - cell.left - 70, cell.bottom - cell.top - 80});
    p->legend_room = p->legend.above ? p->legend.size.y + 2 : 0;
    /* Near the least that any axes need, so that the first ticks are close to the last. */
    p->margins = f->bare ? (box){0} : (box){30, EDGE, EDGE, 25};
    return p;
}

void plot_free(plot *p) {
    if (!p)
        return;
    free(p->legend.entries);
    free(p->labels);
    free(p);
}

font axis_font(const plot *p, axis_name name) {
    font f = LABEL_FONT;
    f.upwards = name == AXIS_Y;
    f.width = f.upwards ? p->frame.bottom - p->frame.top + 16 : p->frame.right - p->frame.left + 16;
    f.lines = 2;
    f.centred = true;
    return f;
}

static double axis_title_height(canvas *cv, const plot *p, axis_name name) {
    char text[AXIS_TITLE_SIZE];
    const axis *a = name == AXIS_X ? &p->x : &p->y;
    const char *title = axis_title(p->f->axes[name].label, &a->ticks, text);
    return title ? text_size(cv, title, axis_font(p, name)).y + GAP : 0;
}

static font letter_font(void) {
    return (font){.size = 13, .ink = INK, .bold = true};
}

/* A panel's title follows its letter, from the left of the frame; a lone one is centred. */
static font heading_font(canvas *cv, const plot *p, double *indent) {
    *indent = p->letter[0] ? text_size(cv, p->letter, letter_font()).x + 6 : 0;
    if (!p->letter[0]) {
        double middle = (p->frame.left + p->frame.right) / 2;
        return title_font(2 * fmin(middle - p->cell.left, p->cell.right - middle) - EDGE);
    }
    font f = title_font(p->cell.right - p->frame.left - *indent - EDGE);
    f.size = letter_font().size;
    f.centred = false;
    return f;
}

static double heading_height(canvas *cv, const plot *p) {
    double indent;
    font f = heading_font(cv, p, &indent);
    return text_size(cv, p->title ? p->title : p->letter[0] ? p->letter : NULL, f).y;
}

static double tick_depth(const plot *p) {
    return TICK + 2 + (p->x.turned ? p->x.label_width : TICK_LABEL_HEIGHT);
}

static double axis_depth(canvas *cv, const plot *p) {
    return p->f->bare ? 0 : tick_depth(p) + axis_title_height(cv, p, AXIS_X);
}

void widen_margins(canvas *cv, plot *p) {
    box need = {0, p->legend_room, colour_bar_width(cv, p), axis_depth(cv, p)};
    double heading = heading_height(cv, p);
    need.top += heading > 0 ? heading + GAP : GAP;
    if (p->legend.count && !p->legend.above)
        need.right += 10 + p->legend.size.x;
    if (!p->f->bare) {
        need.left = TICK + 3 + p->y.label_width + axis_title_height(cv, p, AXIS_Y) + 2;
        double overhang = (p->x.turned ? TICK_LABEL_HEIGHT : p->x.label_width) / 2;
        need.left = fmax(need.left, overhang);
        need.right = fmax(need.right, fmax(GAP, overhang - GAP));
    }
    p->margins = (box){
        fmax(p->margins.left, need.left + EDGE), fmax(p->margins.top, need.top + EDGE),
        fmax(p->margins.right, need.right + EDGE), fmax(p->margins.bottom, need.bottom + EDGE)};
}

static void draw_tick(canvas *cv, const plot *p, axis_name name, double number, double length) {
    double at = axis_place(name == AXIS_X ? &p->x : &p->y, number);
    at = snapped(cv, at);
    if (name == AXIS_X && at >= p->frame.left && at <= p->frame.right)
        stroke_between(cv, (point){at, p->frame.bottom}, (point){at, p->frame.bottom + length});
    if (name == AXIS_Y && at >= p->frame.top && at <= p->frame.bottom)
        stroke_between(cv, (point){p->frame.left, at}, (point){p->frame.left - length, at});
}

static void draw_axis(canvas *cv, const plot *p, axis_name name) {
    const axis *a = name == AXIS_X ? &p->x : &p->y;
    const box *b = &p->frame;
    font f = TICK_FONT;
    f.upwards = a->turned;
    for (size_t i = 0; i < a->ticks.count; i++) {
        double at = axis_place(a, a->ticks.at[i]);
        draw_tick(cv, p, name, a->ticks.at[i], TICK);
        if (name == AXIS_X)
            draw_text(cv, a->ticks.label[i], f, (point){at, b->bottom + TICK + 2},
                      a->turned ? (point){1, 0.5} : (point){0.5, 0});
        else
            draw_text(cv, a->ticks.label[i], f, (point){b->left - TICK - 3, at}, (point){1, 0.5});
    }
    if (a->log && fabs((a->end - a->start) / (a->high - a->low)) > 30)
        for (int power = (int)floor(fmin(a->low, a->high)); power < fmax(a->low, a->high); power++)
            for (int multiple = 1; multiple < 10; multiple++)
                draw_tick(cv, p, name, multiple * pow(10, power), TICK / 2.0);

    char text[AXIS_TITLE_SIZE];
    const char *title = axis_title(p->f->axes[name].label, &a->ticks, text);
    double middle = (a->start + a->end) / 2;
    if (name == AXIS_X)
        draw_text(cv, title, axis_font(p, name), (point){middle, b->bottom + tick_depth(p) + GAP},
                  (point){0.5, 0});
    else
        draw_text(cv, title, axis_font(p, name),
                  (point){b->left - TICK - 5 - a->label_width - GAP, middle}, (point){0.5, 1});
}

static void draw_layers(canvas *cv, plot *p) {
    static void (*const painters[])(canvas *, plot *, const layer *) = {
        [LAYER_LINE] = draw_line,   [LAYER_POINTS] = draw_points,
        [LAYER_BARS] = draw_bars,   [LAYER_BAND] = draw_band,
        [LAYER_AREA] = draw_area,   [LAYER_SEGMENTS] = draw_segments,
        [LAYER_DISCS] = draw_discs, [LAYER_RULE] = draw_rule,
        [LAYER_MAP] = draw_map,     [LAYER_CATEGORIES] = draw_map};
    const figure *f = p->f;
    plan_lines(cv, p);
    cairo_save(cv->cr);
    add_box(cv, grown(p->frame, f->bare ? 0 : -FRAME_WIDTH / 2.0));
    cairo_clip(cv->cr);
    /* Maps are opaque, so they go underneath whatever the order. */
    for (int maps = 1; maps >= 0; maps--) {
        for (size_t i = 0; i < f->layer_count && !is_stopped(cv); i++) {
            const layer *l = &f->layers[i];
            if (is_map(l) != maps || !painters[l->kind])
                continue;
            if (l->kind != LAYER_LINE)
                raster_close(cv, &p->lines);
            painters[l->kind](cv, p, l);
        }
    }
    raster_close(cv, &p->lines);
    for (size_t i = 0; i < f->layer_count && !is_stopped(cv); i++)
        if (f->layers[i].kind == LAYER_TEXT || f->layers[i].kind == LAYER_DISCS)
            draw_labels(cv, p, &f->layers[i]);
    cairo_restore(cv->cr);
}

static void draw_heading(canvas *cv, const plot *p) {
    double indent, top = p->frame.top - p->legend_room - GAP - heading_height(cv, p);
    font f = heading_font(cv, p, &indent);
    if (p->letter[0]) {
        draw_text(cv, p->letter, letter_font(), (point){p->frame.left, top}, (point){0, 0});
        draw_text(cv, p->title, f, (point){p->frame.left + indent, top}, (point){0, 0});
    } else {
        draw_text(cv, p->title, f, (point){(p->frame.left + p->frame.right) / 2, top},
                  (point){0.5, 0});
    }
}

static bool is_empty(const figure *f) {
    for (size_t i = 0; i < f->layer_count; i++) {
        const content *c = f->layers[i].content;
        if (c->x.range.low <= c->x.range.high && c->y.range.low <= c->y.range.high)
            return false;
    }
    return true;
}

void draw_plot(canvas *cv, plot *p) {
    const box *b = &p->frame;
    if (!p->f->bare) {
        set_ink(cv, INK, 1);
        set_pen(cv, FRAME_WIDTH, false);
        cairo_set_line_join(cv->cr, CAIRO_LINE_JOIN_MITER);
        add_box(cv, *b);
        cairo_stroke(cv->cr);
        draw_axis(cv, p, AXIS_X);
        draw_axis(cv, p, AXIS_Y);
    }
    draw_layers(cv, p);
    if (is_empty(p->f))
        draw_text(cv, "nothing to draw", caption_font(b->right - b->left),
                  (point){(b->left + b->right) / 2, (b->top + b->bottom) / 2}, (point){0.5, 0.5});
    if (p->map)
        draw_colour_bar(cv, p);
    if (p->legend.above)
        draw_legend(cv, &p->legend,
                    (point){fmin(b->left, p->cell.right - p->legend.size.x - GAP),
                            b->top - p->legend.size.y - GAP});
    else
        draw_legend(cv, &p->legend, (point){b->right + colour_bar_width(cv, p) + 10, b->top});
    draw_heading(cv, p);
}
