/* Paths, and the graph of a function as one. */
#include "commands/functions/curve.h"
#include "commands/basics/summaries.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void path_add(path *p, xy next) {
    if (p->count == p->room) {
        p->room = 2 * p->room + 64;
        xy *larger = scratch(p->in, p->room, sizeof *larger);
        if (p->count > 0)
            memcpy(larger, p->points, p->count * sizeof *larger);
        p->points = larger;
    }
    p->points[p->count++] = next;
}

static int by_place(const void *a, const void *b) {
    const xy *p = a, *q = b;
    return p->x != q->x ? (p->x > q->x) - (p->x < q->x) : (p->y > q->y) - (p->y < q->y);
}

void path_sort(path *p) {
    if (p->count > 1)
        qsort(p->points, p->count, sizeof *p->points, by_place);
}

value *path_xs(const path *p) {
    double *data;
    value *list = make_array(p->in, 1, &p->count, &data);
    for (size_t i = 0; i < p->count; i++)
        data[i] = p->points[i].x;
    return list;
}

value *points_value(interp *in, size_t count, const xy *points) {
    if (count == 0)
        return make_list(in, 0, NULL);
    double *data;
    value *list = make_array(in, 2, (size_t[]){count, 2}, &data);
    memcpy(data, points, count * sizeof *points);
    return list;
}

static double output_at(const void *data, double x) {
    return probe_value(data, x, 0);
}

curve curve_of(const probe *p, const output *o) {
    return (curve){p->in, output_at, o, p->axes[0].count, p->axes[0].points, o->scan};
}

void central_range(interp *in, size_t count, const double *data, double share, double ends[2]) {
    double *sorted = scratch(in, count + 1, sizeof *sorted);
    size_t known = 0;
    for (size_t i = 0; i < count; i++)
        if (!isnan(data[i]))
            sorted[known++] = data[i];
    sort_numbers(known, sorted);
    size_t last = known ? known - 1 : 0, skipped = (size_t)(share * (double)last);
    ends[0] = sorted[skipped];
    ends[1] = sorted[last - skipped];
}

typedef struct tracer {
    const curve *c;
    path graph;
    double height, tolerance;
    bool has_pole;
} tracer;

/* Halving shrinks the rise of a continuous function, but not that of a jump. */
static bool jumps(const curve *c, xy a, xy b) {
    double rise = fabs(b.y - a.y);
    for (int turn = 0; turn < 24; turn++) {
        xy m = curve_point(c, (a.x + b.x) / 2);
        if (isnan(m.y))
            return true;
        *(fabs(m.y - a.y) > fabs(b.y - m.y) ? &b : &a) = m;
        if (fabs(b.y - a.y) < rise / 4)
            return false;
    }
    return true;
}

/* A pole lies in the half whose outer end is larger, and even the smaller end keeps growing. */
static bool is_unbounded(const curve *c, xy a, xy b) {
    double early = 0;
    for (int turn = 0; turn < 24; turn++) {
        *(isnan(a.y) || fabs(a.y) > fabs(b.y) ? &b : &a) = curve_point(c, (a.x + b.x) / 2);
        early = turn == 7 ? fmin(fabs(a.y), fabs(b.y)) : early;
    }
    return early > 0 && fmin(fabs(a.y), fabs(b.y)) > 30 * early;
}

/* Adds the points strictly between a and b. */
static void refine(tracer *t, xy a, xy b, int depth) {
    if (isnan(a.y) && isnan(b.y))
        return;
    double rise = fabs(b.y - a.y);
    if (depth == 0) {
        bool pole = !(rise < t->height) && is_unbounded(t->c, a, b);
        t->has_pole |= pole;
        if (!isnan(rise) && (pole || (rise > 4 * t->tolerance && jumps(t->c, a, b))))
            path_add(&t->graph, (xy){(a.x + b.x) / 2, NAN});
        return;
    }
    xy m = curve_point(t->c, (a.x + b.x) / 2);
    if (fabs(m.y - (a.y + b.y) / 2) <= t->tolerance)
        return;
    refine(t, a, m, depth - 1);
    path_add(&t->graph, m);
    refine(t, m, b, depth - 1);
}

static bool bends_at(const tracer *t, size_t i) {
    const double *y = t->c->y;
    return i == 0 || i + 1 == t->c->count ||
           !(fabs(y[i - 1] - 2 * y[i] + y[i + 1]) <= 2 * t->tolerance);
}

path trace_graph(const curve *c, bool *has_pole) {
    double ends[2];
    central_range(c->in, c->count, c->y, 0.02, ends);
    if (ends[0] == ends[1])
        central_range(c->in, c->count, c->y, 0, ends);
    tracer t = {.c = c, .graph = {.in = c->in}, .height = ends[1] - ends[0]};
    t.tolerance = fmax(1e-3 * t.height, 1e-13 * fabs(ends[1]));
    size_t bends = 0;
    for (size_t i = 0; i < c->count; i++)
        bends += !isnan(c->y[i]) && bends_at(&t, i);
    /* What bends nearly everywhere, like noise, would never be resolved. */
    int depth = 2 * bends > c->count ? 4 : 8;
    for (size_t i = 0; i < c->count; i++) {
        if (i > 0 && (bends_at(&t, i - 1) || bends_at(&t, i)))
            refine(&t, scan_point(c, i - 1), scan_point(c, i), depth);
        path_add(&t.graph, scan_point(c, i));
    }
    *has_pole |= t.has_pole;
    return t.graph;
}
