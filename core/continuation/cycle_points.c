/* What a diagram keeps of a flow's cycles: their nodes, and their special points. */
#include "base/dense.h"
#include "continuation/cycle_survey.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_DOUBLINGS = 3, NEWTON_STEPS = 20 };
/* A limit passes this near its equilibria, as a share of its own size. */
static const double closeness = 0.03;

/* The least values, then the greatest: of the state, and of the selection. */
static mp_status take_ranges(mp_cycle_survey *s, const double *y, double *states, double *shown) {
    const mp_diagram *d = s->survey->diagram;
    mp_cycle_states(&s->c, y, s->states);
    mp_cycle_ranges(&s->c, d->dimension, s->states, states, states + d->dimension);
    MP_TRY(mp_maps_select(&s->survey->maps, y[s->c.problem.unknowns], mp_cycle_points(&s->c),
                          s->states, s->selected));
    mp_cycle_ranges(&s->c, d->selected, s->selected, shown, shown + d->selected);
    return MP_OK;
}

mp_status mp_describe_cycle(void *survey, const double *y, const mp_complex *values, double *node) {
    mp_cycle_survey *s = survey;
    size_t n = s->c.field.dimension;
    node[2 * n] = y[s->c.problem.unknowns];
    memcpy(node + 2 * n + 1, values, (n - 1) * sizeof *values);
    node[4 * n - 1] = mp_cycle_period(&s->c, y);
    return take_ranges(s, y, node, node + 4 * n);
}

static bool are_same(const mp_cycle_survey *s, const mp_special *a, const mp_special *b) {
    const mp_flow_field *f = &s->c.field;
    if (!a->outline || a->kind != b->kind || fabs(a->value - b->value) > 1e-6 * (f->high - f->low))
        return false;
    for (size_t k = f->dimension; k < 3 * f->dimension; k++)
        if (fabs(a->orbit[k] - b->orbit[k]) > 1e-3 * f->scales[k % f->dimension])
            return false;
    return true;
}

/* Completes a point with the cycle y, and lists it unless it is listed already. */
static mp_status list_point(mp_cycle_survey *s, mp_special point, const double *y,
                            const double *state) {
    mp_diagram *d = s->survey->diagram;
    size_t n = d->dimension;
    mp_special *p = mp_add_point(d);
    if (!p)
        return MP_OUT_OF_MEMORY(s->c.problem.ctx);
    *p = point;
    p->period = 2;
    p->orbit = calloc(3 * n, sizeof(double));
    p->shown = calloc(2 * d->selected + 1, sizeof(double));
    p->outline = calloc(MP_OUTLINE * n, sizeof(double));
    if (!p->orbit || !p->shown || !p->outline)
        return MP_OUT_OF_MEMORY(s->c.problem.ctx);
    mp_cycle_outline(&s->c, y, MP_OUTLINE, p->outline);
    memcpy(p->orbit, state ? state : p->outline, n * sizeof(double));
    MP_TRY(take_ranges(s, y, p->orbit + n, p->shown));
    for (const mp_special *old = d->points; old < p; old++)
        if (are_same(s, old, p)) {
            mp_special_clear(&d->points[--d->point_count]);
            break;
        }
    return MP_OK;
}

mp_status mp_list_cycle_crossing(void *survey, const mp_crossing *at) {
    mp_cycle_survey *s = survey;
    mp_collocation *c = &s->c;
    mp_arena *arena = &s->survey->arena;
    size_t index = s->survey->diagram->point_count;
    mp_special point = {.kind = at->kind == MP_FOLD ? MP_CYCLE_FOLD : at->kind,
                        .criticality = at->kind == MP_FOLD ? MP_NO_CRITICALITY : MP_UNDETERMINED,
                        .multiplicity = at->multiplicity,
                        .value = at->y[c->problem.unknowns],
                        .duration = mp_cycle_period(c, at->y),
                        .multiplier = at->multiplier};
    MP_TRY(list_point(s, point, at->y, NULL));
    if (at->kind != MP_FLIP || s->survey->diagram->point_count == index)
        return MP_OK;
    double longest = s->survey->maps.model->options.times.period;
    mp_origin flip = {.value = point.value,
                      .point = index,
                      .loop = mp_keep_loop(arena, c, at->y),
                      .doublings = s->current->doublings + 1};
    double *departure = mp_doubles(arena, c->problem.unknowns);
    MP_TRY(arena->status);
    if (at->multiplicity == 1 && flip.doublings <= MOST_DOUBLINGS && 2 * c->intervals <= c->most &&
        (longest == 0 || 2 * point.duration <= longest)) {
        MP_TRY(c->problem.linearise(c, at->y, c->problem.change));
        mp_status status = mp_flip_direction(c, departure);
        MP_TRY(status == MP_INVALID ? MP_OK : status);
        flip.departure = status == MP_OK ? departure : NULL;
    }
    mp_add_origin(s, flip);
    return arena->status;
}

/* ---- Limits ---- */

static double gap_between(const mp_flow_field *f, const double *a, const double *b) {
    return mp_scaled_gap(f->dimension, f->scales, a, b);
}

/* Newton's method from x. MP_INVALID unless it ends on a saddle. */
static mp_status find_saddle(const mp_collocation *c, double p, double *x) {
    enum { MOST = MP_MOST_COLLOCATED };
    const mp_flow_field *f = &c->field;
    size_t n = f->dimension;
    double change[MOST], jacobian[MOST * MOST], matrix[MOST * MOST], moved = INFINITY;
    mp_complex values[MOST];
    int pivots[MOST];
    for (size_t turn = 0; !(moved < 1e-11); turn++) {
        MP_TRY(f->evaluate(f->data, p, 1, x, change, jacobian));
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n; j++)
                matrix[j * n + i] = jacobian[i * n + j];
        if (turn == NEWTON_STEPS || !mp_solve(n, matrix, pivots, change))
            return MP_INVALID;
        moved = 0;
        for (size_t i = 0; i < n; i++) {
            x[i] = fabs(x[i] - change[i]) < 1e-14 * f->scales[i] ? 0 : x[i] - change[i];
            moved += fabs(change[i]) / f->scales[i];
        }
    }
    MP_TRY(mp_eigenvalues(c->problem.ctx, n, jacobian, values));
    mp_sort_by_real_part(n, values);
    return values[0].re > 0 && values[n - 1].re < 0 ? MP_OK : MP_INVALID;
}

static const mp_special *fold_near(const mp_cycle_survey *s, double p, const double *state,
                                   double reach) {
    const mp_diagram *d = s->survey->diagram;
    const mp_flow_field *f = &s->c.field;
    for (const mp_special *fold = d->points; fold < d->points + d->point_count; fold++)
        if (fold->kind == MP_FOLD && gap_between(f, fold->orbit, state) < reach &&
            fabs(fold->value - p) < 2e-7 * fmax(fabs(p), f->high - f->low))
            return fold;
    return NULL;
}

/* Equilibria are sought wherever the cycle is slowest. A canard, whose period also grows at a
 * nearly fixed parameter, passes no saddle and goes on. */
mp_status mp_list_cycle_limit(mp_cycle_survey *s, const double *y, mp_ending *out) {
    const mp_collocation *c = &s->c;
    const mp_flow_field *f = &c->field;
    size_t n = f->dimension, count = mp_cycle_points(c);
    double p = y[c->problem.unknowns], reach = 0, *rates = s->y;
    double x[MP_MOST_COLLOCATED], saddle[MP_MOST_COLLOCATED], zero[MP_MOST_COLLOCATED] = {0};
    mp_special point = {.kind = MP_SPECIAL_KINDS,
                        .multiplicity = 1,
                        .value = p,
                        .duration = INFINITY,
                        .multiplier = {NAN, 0}};
    mp_cycle_states(c, y, s->states);
    MP_TRY(f->evaluate(f->data, p, count, s->states, rates, NULL));
    for (size_t k = 0; k < count; k++)
        reach = fmax(reach, closeness * gap_between(f, s->states, s->states + k * n));
    for (size_t k = 0; k < count && point.kind != MP_SADDLE_NODE_CIRCLE; k++) {
        const double *state = s->states + k * n;
        double speed = gap_between(f, rates + k * n, zero);
        if (speed > gap_between(f, rates + (k + 1) % count * n, zero) ||
            speed > gap_between(f, rates + (k + count - 1) % count * n, zero))
            continue;
        const mp_special *fold = fold_near(s, p, state, reach);
        memcpy(x, fold ? fold->orbit : state, n * sizeof(double));
        mp_status status = fold ? MP_OK : find_saddle(c, p, x);
        MP_TRY(status == MP_INVALID ? MP_OK : status);
        if (status == MP_INVALID || gap_between(f, x, state) > reach)
            continue;
        if (fold || point.kind == MP_SPECIAL_KINDS) {
            point.kind = fold ? MP_SADDLE_NODE_CIRCLE : MP_HOMOCLINIC;
            point.value = fold ? fold->value : p;
            memcpy(saddle, x, n * sizeof(double));
        } else if (gap_between(f, x, saddle) > 1e-8) {
            point.kind = MP_HETEROCLINIC;
        }
    }
    if (point.kind == MP_SPECIAL_KINDS)
        return MP_OK;
    *out = point.kind == MP_HOMOCLINIC     ? MP_END_HOMOCLINIC
           : point.kind == MP_HETEROCLINIC ? MP_END_HETEROCLINIC
                                           : MP_END_SADDLE_NODE_CIRCLE;
    return list_point(s, point, y, saddle);
}
