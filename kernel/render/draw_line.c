/* Lines. Of the points in one column of pixels only the first, the lowest, the highest and the
 * last can be seen, so only they are drawn. A line that is still too dense to stroke quickly goes
 * into a raster. */
#include "render/plot.h"

bool clip_segment(box b, point *from, point *to) {
    if (is_within(b, *from) && is_within(b, *to))
        return true;
    /* Liang and Barsky: narrow the stretch that is inside by each side in turn. */
    point a = *from, d = {to->x - a.x, to->y - a.y};
    double towards[] = {-d.x, d.x, -d.y, d.y};
    double room[] = {a.x - b.left, b.right - a.x, a.y - b.top, b.bottom - a.y};
    double enter = 0, leave = 1;
    for (int side = 0; side < 4; side++) {
        if (towards[side] < 0)
            enter = fmax(enter, room[side] / towards[side]);
        else if (towards[side] > 0)
            leave = fmin(leave, room[side] / towards[side]);
        else if (room[side] < 0)
            return false;
    }
    if (enter > 0)
        *from = (point){a.x + enter * d.x, a.y + enter * d.y};
    if (leave < 1)
        *to = (point){a.x + leave * d.x, a.y + leave * d.y};
    return enter <= leave;
}

/* Receives the visible segments of a line. */
typedef struct pen {
    canvas *cv;
    plot *p;
    enum { MEASURING, STROKING, RASTERING } mode;
    point last;    /* where the previous segment ended */
    double length; /* of all so far */
    size_t segments;
    uint32_t pixel; /* in a raster: the colour, and the width in its pixels */
    int thickness;
} pen;

static void paint_span(const pen *n, int along, int across, bool steep) {
    const raster *r = &n->p->lines;
    unsigned clear = 255 - (n->pixel >> 24);
    for (int k = across; k < across + n->thickness; k++) {
        int x = steep ? k : along, y = steep ? along : k;
        if (x < 0 || x >= r->width || y < 0 || y >= r->height)
            continue;
        uint32_t *under = &r->pixels[y * r->width + x];
        *under = n->pixel + (clear ? ((*under & 0xFF00FF) * clear >> 8 & 0xFF00FF) +
                                         ((*under >> 8 & 0xFF00FF) * clear & 0xFF00FF00)
                                   : 0);
    }
}

static void paint_segment(const pen *n, point from, point to) {
    double scale = n->cv->resolution;
    bool steep = fabs(to.y - from.y) > fabs(to.x - from.x);
    point a = {(from.x - n->p->frame.left) * scale, (from.y - n->p->frame.top) * scale};
    point b = {(to.x - n->p->frame.left) * scale, (to.y - n->p->frame.top) * scale};
    if (steep) {
        a = (point){a.y, a.x};
        b = (point){b.y, b.x};
    }
    double slope = a.x != b.x ? (b.y - a.y) / (b.x - a.x) : 0;
    double offset = a.y + slope * (0.5 - a.x) - n->thickness / 2.0 + 0.5;
    for (int along = (int)fmin(a.x, b.x), end = (int)fmax(a.x, b.x); along <= end; along++)
        paint_span(n, along, (int)(offset + slope * along), steep);
}

static void pen_segment(pen *n, point from, point to) {
    if (!clip_segment(grown(n->p->frame, 8), &from, &to))
        return;
    if (n->mode == MEASURING) {
        n->length += fabs(to.x - from.x) + fabs(to.y - from.y);
    } else if (n->mode == RASTERING) {
        paint_segment(n, from, to);
    } else {
        if (n->segments == 0 || from.x != n->last.x || from.y != n->last.y)
            cairo_move_to(n->cv->cr, from.x, from.y);
        cairo_line_to(n->cv->cr, to.x, to.y);
    }
    n->last = to;
    n->segments++;
}

/* Successive points within one column of pixels. */
typedef struct column {
    double index;
    point first, top, bottom, last;
    bool top_came_last;
} column;

static void pen_column(pen *n, const column *c) {
    point path[] = {c->first, c->top_came_last ? c->bottom : c->top,
                    c->top_came_last ? c->top : c->bottom, c->last};
    for (int k = 1; k < 4; k++)
        if (path[k].x != path[k - 1].x || path[k].y != path[k - 1].y)
            pen_segment(n, path[k - 1], path[k]);
}

static void trace_line(pen *n, const content *c) {
    column open = {0};
    bool drawing = false;
    for (size_t i = 0; i < c->count && (i % 4096 != 0 || !is_stopped(n->cv)); i++) {
        point at = {0};
        bool placed = place_of(n->p, c, i, &at);
        double index = floor(at.x * n->cv->resolution);
        if (drawing && placed && index == open.index) {
            if (at.y < open.top.y || at.y > open.bottom.y) {
                open.top_came_last = at.y < open.top.y;
                *(open.top_came_last ? &open.top : &open.bottom) = at;
            }
            open.last = at;
            continue;
        }
        if (drawing)
            pen_column(n, &open);
        if (drawing && placed)
            pen_segment(n, open.last, at);
        open = (column){index, at, at, at, at, false};
        drawing = placed;
    }
    if (drawing)
        pen_column(n, &open);
}

static bool has_place(const plot *p, const content *c, size_t index) {
    point unused;
    return index < c->count && place_of(p, c, index, &unused);
}

static bool is_constant(const content *c) {
    return c->x.range.low == c->x.range.high && c->y.range.low == c->y.range.high;
}

/* Points with no neighbour to be joined to, and a line that never leaves its first point. */
static void draw_strays(canvas *cv, plot *p, const layer *l, bool motionless) {
    enum { MOST_SHAPES = 2000 };
    const content *c = l->content;
    size_t drawn = 0;
    for (size_t i = 0; i < c->count && !(motionless && drawn); i++) {
        point at;
        if (!is_in_view(p, c, i, &at))
            continue;
        if (!motionless && ((i > 0 && has_place(p, c, i - 1)) || has_place(p, c, i + 1))) {
            i += has_place(p, c, i + 1);
            continue;
        }
        if (drawn++ < MOST_SHAPES) {
            draw_whole_marker(cv, MARKER_DOT, at, c->count == 1 || motionless ? 6 : 3.5);
        } else if (p->lines.surface || raster_open(cv, p->frame, &p->lines)) {
            pen n = {.cv = cv, .p = p, .thickness = 3 * cv->resolution};
            n.pixel = premultiplied(series_colour(p->f, l->style.colour), 255);
            paint_segment(&n, (point){at.x - 1.5, at.y}, (point){at.x + 1.5, at.y});
        }
    }
}

static pen measured(canvas *cv, plot *p, const layer *l) {
    pen n = {.cv = cv, .p = p, .mode = MEASURING};
    trace_line(&n, l->content);
    return n;
}

void plan_lines(canvas *cv, plot *p) {
    /* What Cairo strokes in a few hundredths of a second. */
    const double most_length = 250000, most_segments = 40000;
    double length = 0, segments = 0, lines = 0;
    for (size_t i = 0; i < p->f->layer_count; i++) {
        if (p->f->layers[i].kind != LAYER_LINE)
            continue;
        pen n = measured(cv, p, &p->f->layers[i]);
        length += n.length;
        segments += (double)n.segments;
        lines++;
    }
    p->dense_lines = length > most_length || segments > most_segments;
    /* Busy lines are drawn thinner, so that their turns stay apart. */
    double busy = length / sqrt(fmax(lines, 1)) / (p->frame.right - p->frame.left);
    p->line_width = busy > 60 ? 0.7 : busy > 15 ? 1.1 : 1.6;
}

static bool is_named_line(const layer *l) {
    return l->kind == LAYER_LINE && l->label && !l->style.dashed;
}

static bool coincide(const plot *p, const content *a, const content *b) {
    const double near = 0.25; /* display pixels */
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++) {
        point own = {0}, other = {0};
        same = place_of(p, a, i, &own) == place_of(p, b, i, &other) &&
               fabs(own.x - other.x) + fabs(own.y - other.y) < near;
    }
    return same;
}

/* Lines of the legend that coincide, such as those of mirrored sites, take turns along it. */
static rota turn_of(const plot *p, const layer *l) {
    enum { MOST_LAYERS = 32, MOST_TURNS = 8 };
    const figure *f = p->f;
    rota t = {0, 1};
    if (!is_named_line(l) || f->layer_count > MOST_LAYERS)
        return t;
    for (const layer *other = f->layers; other < f->layers + f->layer_count; other++) {
        if (is_named_line(other) && other->style.colour != l->style.colour &&
            coincide(p, l->content, other->content)) {
            t.index += other < l;
            t.count++;
        }
    }
    return t.count <= MOST_TURNS ? t : (rota){0, 1};
}

/* The first is drawn whole, so that no gap opens. */
static void set_turn(canvas *cv, rota t) {
    const double length = 7, period = length * (double)t.count;
    if (t.index > 0)
        cairo_set_dash(cv->cr, (double[]){length, period - length}, 2,
                       period - length * (double)t.index);
}

void draw_line(canvas *cv, plot *p, const layer *l) {
    pen size = measured(cv, p, l), n = {.cv = cv, .p = p};
    double width = or_default(l->style.width, p->line_width);
    double opacity = fmin(or_default(l->style.opacity, 1), 1);
    bool legible_dashes = l->style.dashed && size.length < 10 * (p->frame.right - p->frame.left);
    rgb ink = series_colour(p->f, l->style.colour);
    rota own = p->dense_lines ? (rota){0, 1} : turn_of(p, l);
    set_ink(cv, ink, opacity);
    if (p->dense_lines && !legible_dashes) {
        if (!p->lines.surface && !raster_open(cv, p->frame, &p->lines))
            return;
        n.mode = RASTERING;
        n.pixel = premultiplied(ink, (unsigned)(opacity * 255));
        n.thickness = (int)fmax(1, round(width * cv->resolution));
        trace_line(&n, l->content);
    } else {
        raster_close(cv, &p->lines);
        n.mode = STROKING;
        trace_line(&n, l->content);
        set_pen(cv, width, l->style.dashed);
        set_turn(cv, own);
        cairo_stroke(cv->cr);
    }
    if (l->style.marker != MARKER_NONE)
        draw_points_in_turn(cv, p, l, own);
    else
        draw_strays(cv, p, l, size.segments > 0 ? size.length < 1 : is_constant(l->content));
}
