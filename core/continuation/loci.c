/* Where the curves of a chart start, each only once: at the folds and Hopf points of diagrams
 * along both parameters, and beside Bogdanov-Takens points. */
#include "continuation/singular.h"
#include "continuation/survey.h"

#include <stdlib.h>
#include <string.h>

/* Left to itself, a chart starts no curve after this many nanoseconds, but for the first few. */
static const double time_budget = 2e9;
enum { FEWEST_CURVES = 8, SLICES = 7, FEWEST_SLICES = 3 };

/* A curve in the unknowns of its problem. */
typedef struct track {
    struct track *next;
    mp_special_kind kind;
    mp_branch branch;
} track;

typedef struct charting {
    mp_arena arena;
    const mp_plane *plane;
    mp_pace pace;
    mp_singular singular; /* made once a diagram has given the scales */
    double *start, *normal, *tangent;
    track *tracks;
    mp_chart *chart;
} charting;

void mp_chart_free(mp_chart *chart) {
    if (!chart)
        return;
    for (size_t k = 0; k < chart->curve_count; k++)
        free(chart->curves[k].nodes);
    free(chart->curves);
    free(chart->points);
    free(chart);
}

static void free_track(void *data) {
    free(((track *)data)->branch.nodes);
}

static mp_status is_known(charting *c, bool *known) {
    *known = false;
    for (const track *t = c->tracks; t && !*known; t = t->next) {
        const mp_branch *b = &t->branch;
        for (size_t i = 1; t->kind == c->singular.kind && i < b->count && !*known; i++)
            MP_TRY(mp_arc_holds(&c->singular.problem, b->nodes + (i - 1) * b->width,
                                b->nodes + i * b->width, c->start, known));
    }
    return MP_OK;
}

static bool may_start(const charting *c) {
    size_t count = c->chart->curve_count;
    return c->pace.branches > 0 ? count < c->pace.branches
                                : count < FEWEST_CURVES || c->singular.maps.spent < time_budget;
}

/* Corrects the start with one unknown held. MP_INVALID if no curve is there. */
static mp_status follow_start(charting *c, size_t held, size_t multiplicity) {
    mp_problem *g = &c->singular.problem;
    bool known = false;
    for (size_t k = 0; k <= g->unknowns; k++)
        c->normal[k] = k == held;
    MP_TRY(mp_correct(g, c->normal, c->start));
    double p = c->start[g->unknowns];
    if (p < g->low || p > g->high || g->retraces(g->data, c->start, c->start) >= 0 ||
        !mp_tangent(g, c->start, c->normal, c->tangent))
        return MP_INVALID;
    MP_TRY(is_known(c, &known));
    c->chart->is_complete &= known || may_start(c);
    if (known || !may_start(c))
        return MP_OK;
    track *t = mp_take_with_cleanup(&c->arena, sizeof *t, free_track);
    MP_TRY(c->arena.status);
    *t = (track){c->tracks, c->singular.kind, {.width = g->unknowns + 1}};
    c->tracks = t;
    mp_trail trail = {.problem = g, .branch = &t->branch, .longest_step = c->pace.step};
    MP_TRY(mp_trail_add(&trail, c->start, NULL));
    if (t->branch.count == 0)
        return MP_INVALID;
    MP_TRY(mp_follow_both_ways(&trail, c->start, c->tangent, 0.0037));
    return mp_chart_curve(&c->singular, &t->branch, multiplicity, c->chart);
}

static void place_start(charting *c, mp_special_kind kind, const double *state, const double at[2],
                        double frequency) {
    const mp_plane *plane = c->plane;
    size_t n = c->singular.maps.dimension;
    memcpy(c->start, state, n * sizeof(double));
    c->start[n] = (at[1] - plane->low[1]) / (plane->high[1] - plane->low[1]) - 0.5;
    c->start[n + 1] = frequency * frequency;
    c->start[n + 2] = at[0];
    mp_singular_choose(&c->singular, kind, c->start[n + 1]);
}

static mp_status follow_points(charting *c, const mp_slice *slice, const mp_diagram *d) {
    size_t n = d->dimension;
    if (d->branch_count == 0)
        return MP_OK;
    if (!c->start) {
        double second = slice->axis == 0 ? slice->other : d->branches->nodes[n];
        double **vectors[] = {&c->start, &c->normal, &c->tangent};
        for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
            *vectors[k] = mp_doubles(&c->arena, n + 3);
        MP_TRY(c->arena.status);
        c->chart->width = MP_LOCUS_STATE + n;
        MP_TRY(mp_singular_create(&c->arena, c->plane, second, d, &c->singular));
    }
    for (const mp_special *p = d->points; p < d->points + d->point_count; p++) {
        double at[2] = {slice->other, slice->other};
        if ((p->kind != MP_FOLD && p->kind != MP_HOPF) || n != c->singular.maps.dimension)
            continue;
        at[slice->axis] = p->value;
        place_start(c, p->kind, p->orbit, at, p->multiplier.im);
        mp_status status = follow_start(c, slice->axis == 0 ? n : n + 2, p->multiplicity);
        MP_TRY(status == MP_INVALID ? MP_OK : status);
    }
    return MP_OK;
}

/* A curve of Hopf points from there may be too short to cross any diagram. */
static mp_status follow_from_takens(charting *c) {
    for (size_t k = 0; c->start && k < c->chart->point_count; k++) {
        const double *node = c->chart->points[k].node;
        if (c->chart->points[k].kind != MP_TAKENS)
            continue;
        place_start(c, MP_HOPF, node + MP_LOCUS_STATE, node, 0.03 * c->singular.maps.rate);
        mp_status status = follow_start(c, c->singular.maps.dimension + 1, 1);
        MP_TRY(status == MP_INVALID ? MP_OK : status);
    }
    return MP_OK;
}

static int by_values(const void *left, const void *right) {
    const double *a = ((const mp_landmark *)left)->node, *b = ((const mp_landmark *)right)->node;
    size_t k = a[0] == b[0];
    return (a[k] > b[k]) - (a[k] < b[k]);
}

/* The middle comes first, for its scales, then the edges, which every open curve crosses. It is an
 * error only if no diagram can be made. */
static mp_status survey(charting *c) {
    static const size_t order[SLICES] = {3, 0, SLICES - 1, 1, 5, 2, 4};
    mp_status made = MP_INVALID;
    for (size_t k = 0; k / 2 < (c->chart->is_complete ? SLICES : FEWEST_SLICES); k++) {
        mp_slice slice;
        mp_diagram *d = NULL;
        mp_family across = {.low = c->plane->low[!(k % 2)], .high = c->plane->high[!(k % 2)]};
        mp_slice_plane(c->plane, k % 2, mp_sample_value(&across, SLICES, order[k / 2]), &slice);
        mp_status status = mp_continue(c->arena.ctx, &slice.family, c->pace, &d);
        if (status == MP_INVALID)
            continue;
        MP_TRY(made = status);
        c->chart->is_complete &= d->is_complete;
        status = follow_points(c, &slice, d);
        mp_diagram_free(d);
        MP_TRY(status);
    }
    MP_TRY(made);
    MP_TRY(follow_from_takens(c));
    if (c->chart->point_count > 0)
        qsort(c->chart->points, c->chart->point_count, sizeof(mp_landmark), by_values);
    return MP_OK;
}

mp_status mp_chart_plane(mp_context *ctx, const mp_plane *plane, mp_pace pace, mp_chart **out) {
    for (size_t k = 0; k < 2; k++)
        MP_TRY(mp_check_range(ctx, plane->low[k], plane->high[k]));
    charting c = {
        .arena = {.ctx = ctx}, .plane = plane, .pace = pace, .chart = calloc(1, sizeof(mp_chart))};
    if (!c.chart)
        return MP_OUT_OF_MEMORY(ctx);
    c.chart->is_complete = c.pace.skips_cycles = true;
    c.pace.samples = SLICES;
    mp_stage *stage = mp_stage_begin(ctx->progress, 0, true);
    mp_status status = survey(&c);
    mp_stage_end(stage);
    mp_arena_free(&c.arena);
    if (status == MP_OK)
        *out = c.chart;
    else
        mp_chart_free(c.chart);
    return status;
}
