/* The whole diagram: setting out, and finishing. */
#include "continuation/survey.h"
#include "cycle/search.h"
#include "metapop/analysis.h"

#include <stdlib.h>
#include <string.h>

mp_branch *mp_add_branch(mp_diagram *d) {
    mp_branch *branches = realloc(d->branches, (d->branch_count + 1) * sizeof *branches);
    if (!branches)
        return NULL;
    d->branches = branches;
    return &branches[d->branch_count++];
}

mp_special *mp_add_point(mp_diagram *d) {
    mp_special *points = realloc(d->points, (d->point_count + 1) * sizeof *points);
    if (!points)
        return NULL;
    d->points = points;
    return &points[d->point_count++];
}

void mp_special_clear(mp_special *point) {
    free(point->orbit);
    free(point->shown);
    free(point->departure);
    free(point->eigenvector);
    free(point->outline);
}

void mp_diagram_free(mp_diagram *d) {
    if (!d)
        return;
    for (size_t k = 0; k < d->branch_count; k++) {
        free(d->branches[k].nodes);
        free(d->branches[k].shown);
    }
    for (size_t k = 0; k < d->point_count; k++)
        mp_special_clear(&d->points[k]);
    free(d->branches);
    free(d->points);
    free(d->scales);
    free(d);
}

/* ---- Finishing ---- */

static mp_status select_nodes(mp_survey *s, size_t period, size_t count, size_t width,
                              const double *nodes, double **shown) {
    size_t each = period * s->diagram->selected;
    *shown = calloc(count * each + 1, sizeof(double));
    if (!*shown)
        return MP_OUT_OF_MEMORY(s->maps.ctx);
    for (size_t i = 0; i < count; i++) {
        MP_TRY(mp_poll(s->maps.ctx));
        mp_status status = mp_maps_select(&s->maps, nodes[i * width + period * s->maps.dimension],
                                          period, nodes + i * width, *shown + i * each);
        for (size_t k = 0; status == MP_INVALID && k < each; k++)
            (*shown)[i * each + k] = NAN;
        MP_TRY(status == MP_INVALID ? MP_OK : status);
    }
    return MP_OK;
}

/* The node of a flow's cycle ends with its selection. */
static mp_status gather_shown(mp_survey *s, mp_branch *b) {
    size_t each = 2 * s->diagram->selected;
    b->shown = calloc(b->count * each + 1, sizeof(double));
    if (!b->shown)
        return MP_OUT_OF_MEMORY(s->maps.ctx);
    for (size_t i = 0; i < b->count; i++)
        memcpy(b->shown + i * each, b->nodes + (i + 1) * b->width - each, each * sizeof(double));
    return MP_OK;
}

static int by_value(const void *left, const void *right) {
    const mp_special *a = left, *b = right;
    if (a->value != b->value)
        return a->value < b->value ? -1 : 1;
    return (a->orbit[0] > b->orbit[0]) - (a->orbit[0] < b->orbit[0]);
}

static mp_status finish(mp_survey *s) {
    mp_diagram *d = s->diagram;
    for (size_t k = 0; k < d->branch_count; k++) {
        mp_branch *b = &d->branches[k];
        MP_TRY(b->is_cycle ? gather_shown(s, b)
                           : select_nodes(s, b->period, b->count, b->width, b->nodes, &b->shown));
    }
    for (size_t k = 0; k < d->point_count; k++)
        if (!d->points[k].outline)
            MP_TRY(select_nodes(s, d->points[k].period, 1, 0, d->points[k].orbit,
                                &d->points[k].shown));
    if (d->point_count > 0)
        qsort(d->points, d->point_count, sizeof *d->points, by_value);
    return MP_OK;
}

/* ---- Setting out ---- */

mp_status mp_family_model(mp_context *ctx, const mp_family *family, mp_case **out) {
    enum { TRIES = 17 };
    if (family->is_marked)
        return family->build(family->data, ctx, mp_axis_mark(0), out);
    mp_status status = MP_INVALID;
    for (size_t k = 0; k < TRIES && status == MP_INVALID; k++)
        status = family->build(family->data, ctx, mp_sample_value(family, TRIES, k), out);
    return status;
}

static mp_status prepare(mp_survey *s, const mp_case *model) {
    mp_context *ctx = s->maps.ctx;
    mp_selection selection = mp_case_selection(model);
    mp_cost cost;
    MP_TRY(mp_orbits_check(ctx, model->system));
    MP_TRY(mp_estimate(ctx, &mp_equilibria, model, &cost));
    s->longest = mp_is_flow(model->system) ? 1 : model->options.count;
    MP_TRY(mp_check_longest_cycle(ctx, s->longest));
    size_t n = mp_system_extent(model->system).dimension;
    double most = s->pace.samples ? (double)s->pace.samples : 49;
    *s->diagram = (mp_diagram){.dimension = n,
                               .selected = mp_selection_places(model->system, &selection) *
                                           mp_selection_quantities(model->system, &selection),
                               .samples = (size_t)fmax(3, fmin(most, 2e8 / cost.point)),
                               .is_complete = true};
    s->maps.model = model;
    s->maps.dimension = n;
    s->maps.scales = s->diagram->scales = calloc(n, sizeof(double));
    if (!s->maps.scales)
        return MP_OUT_OF_MEMORY(ctx);
    double **vectors[] = {&s->start, &s->tangent, &s->hint, &s->rotated};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = mp_doubles(&s->arena, s->longest * n + 1);
    return s->arena.status;
}

static mp_status survey(mp_survey *s, mp_case **model, mp_result **seeds) {
    MP_TRY(mp_family_model(s->maps.ctx, s->maps.family, model));
    MP_TRY(prepare(s, *model));
    MP_TRY(mp_seek_equilibria(s, seeds));
    MP_TRY(mp_follow_seeds(s, *seeds));
    return finish(s);
}

mp_status mp_check_range(mp_context *ctx, double low, double high) {
    if (!(low < high && isfinite(high - low)))
        return MP_REFUSE(ctx, "continuation needs a range with two different, finite ends");
    return MP_OK;
}

mp_status mp_continue(mp_context *ctx, const mp_family *family, mp_pace pace, mp_diagram **out) {
    MP_TRY(mp_check_range(ctx, family->low, family->high));
    if (!(pace.step >= 1e-4 && pace.step <= 1))
        return MP_REFUSE(ctx, "step = %g is out of range: it must be between 0.0001 and 1",
                         pace.step);
    mp_survey s = {.arena = {.ctx = ctx},
                   .maps = {.ctx = ctx, .family = family},
                   .pace = pace,
                   .diagram = calloc(1, sizeof(mp_diagram))};
    mp_case *model = NULL;
    mp_result *seeds = NULL;
    mp_stage *stage = mp_stage_begin(ctx->progress, 0, true); /* branches are found on the way */
    mp_status status = s.diagram ? survey(&s, &model, &seeds) : MP_OUT_OF_MEMORY(ctx);
    mp_stage_end(stage);
    mp_result_free(seeds);
    mp_case_free(model);
    mp_arena_free(&s.arena);
    if (status == MP_OK)
        *out = s.diagram;
    else
        mp_diagram_free(s.diagram);
    return status;
}
