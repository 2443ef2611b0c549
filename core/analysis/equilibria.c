/* Equilibria with their eigenvalues. A system of more than MP_SEARCHED_WHOLE unknowns is searched
 * with each cluster in step, or else with all sites in step, if such states are invariant. */
#include "cycle/fuzzy.h"
#include "linear/linear.h"
#include "linear/search.h"
#include "sweep/work.h"

#include <string.h>

enum { STABLE_NODE, STABLE_FOCUS, SADDLE, UNSTABLE_NODE, UNSTABLE_FOCUS, NON_HYPERBOLIC, NO_KIND };
enum { CLOSED_FORMS, WHOLE, CLUSTERS_IN_STEP, SITES_IN_STEP };
enum { MOST_BATCHED = 4 }; /* unknowns */

static void size_fields(const mp_system *system, size_t count, mp_dims *dims) {
    dims[MP_FIXED_RADIUS] = dims[MP_FIXED_STABLE] = dims[MP_FIXED_KIND] = mp_dims_of(count);
    dims[MP_FIXED_STATE] = mp_dims_with_state(mp_dims_of(count), system);
    dims[MP_FIXED_EIGENVALUES] = (mp_dims){3, {count, mp_system_extent(system).dimension, 2}};
}

static mp_status plan(mp_context *ctx, const mp_case *c, mp_plan *out) {
    mp_extent extent = mp_system_extent(c->system);
    size_t bounds = c->options.lists[MP_BOUNDS].count;
    if (bounds != 0 && bounds != 2 && bounds != 2 * extent.components)
        return MP_REFUSE(ctx,
                         "box needs [low, high], or one such pair for each of the %zu components",
                         extent.components);
    const mp_grouping tries[] = {MP_OF_CLUSTERS, MP_OF_SITES};
    for (size_t k = 0;
         k < 2 && extent.dimension > MP_SEARCHED_WHOLE && extent.scales && !out->reduction; k++) {
        mp_status status = mp_reduce(ctx, c->system, tries[k], &out->reduction);
        MP_TRY(status == MP_INVALID ? MP_OK : status);
    }
    const mp_reduction *r = out->reduction;
    const mp_system *searched = r ? r->quotient : c->system;
    if (extent.fuzzy)
        MP_TRY(mp_plan_fuzzy_cycles(ctx, searched, 1, &out->cost.point));
    else
        out->cost.point = mp_search_cost(searched, true);
    if (r || !extent.fuzzy) {
        MP_TRY(mp_linear_check(ctx, c->system, r));
        out->cost.point += 4 * mp_linear_cost(c->system, r) + 1e4;
    }
    size_fields(c->system, 0, out->dims);
    /* A larger search fills the lanes with its own starts. */
    out->footprint = extent.dimension <= MOST_BATCHED && !extent.fuzzy
                         ? mp_linear_footprint(c->system, NULL)
                         : INFINITY;
    return MP_OK;
}

static int kind_of(bool is_flow, size_t count, const mp_complex *values, double margin) {
    if (isnan(values->re))
        return NO_KIND;
    size_t inside = 0;
    for (size_t k = 0; k < count; k++) {
        double excess = mp_excess(is_flow, mp_reach(is_flow, values[k]));
        if (fabs(excess) <= margin)
            return NON_HYPERBOLIC;
        inside += excess < 0;
    }
    if (inside > 0 && inside < count)
        return SADDLE;
    bool turns = fabs(values[0].im) > 1e-7 * fabs(values[0].re);
    return inside > 0 ? (turns ? STABLE_FOCUS : STABLE_NODE)
           : turns    ? UNSTABLE_FOCUS
                      : UNSTABLE_NODE;
}

/* Fuzzy fixed points are the cycles of period 1, which come with their eigenvalues. */
static mp_status find_fuzzy(mp_arena *arena, const mp_search *search, mp_found *found,
                            mp_complex **eigenvalues) {
    size_t n = mp_system_extent(search->lane.system).dimension, k = 0;
    mp_cycle_list list;
    MP_TRY(mp_find_fuzzy_cycles(arena, search, 1, &list));
    *found = (mp_found){list.count, mp_doubles(arena, list.count * n), list.starts, false};
    *eigenvalues = mp_take(arena, list.count * n, sizeof(mp_complex));
    MP_TRY(arena->status);
    for (const mp_cycle *cycle = list.first; cycle; cycle = cycle->next, k++) {
        memcpy(found->states + k * n, cycle->states, n * sizeof(double));
        memcpy(*eigenvalues + k * n, cycle->multipliers, n * sizeof(mp_complex));
    }
    return MP_OK;
}

/* A rule such as sqrt(x) or x / y has no Jacobian at 0, which must not hide the other equilibria.
 */
static mp_status eigenvalues_or_nan(mp_linear *linear, size_t lane, size_t count,
                                    mp_complex *values) {
    mp_status status = mp_linear_eigenvalues(linear, lane, values);
    for (size_t k = 0; status == MP_INVALID && k < count; k++)
        values[k] = (mp_complex){NAN, NAN};
    return status == MP_INVALID ? MP_OK : status;
}

static mp_complex *eigenvalues_of(const mp_work *work, size_t lane, size_t k) {
    return (mp_complex *)mp_output(work, lane, MP_FIXED_EIGENVALUES) +
           k * mp_system_extent(work->lanes->system).dimension;
}

static mp_status write_states(mp_work *work, size_t lane, const mp_found *found) {
    const mp_reduction *r = work->reductions[lane];
    mp_extent extent = mp_system_extent(work->lanes[lane].system);
    size_t n = extent.dimension, size = r ? mp_system_extent(r->quotient).dimension : n;
    mp_dims dims[MP_MOST_FIELDS];
    size_fields(work->lanes[lane].system, found->count, dims);
    for (size_t field = MP_FIXED_STATE; field <= MP_FIXED_KIND; field++)
        MP_TRY(mp_output_resize(work, lane, field, dims[field]));
    for (size_t k = 0; k < found->count; k++) {
        double *state = mp_output(work, lane, MP_FIXED_STATE) + k * n;
        if (r)
            mp_reduction_expand(r, n / extent.sites, found->states + k * size, state);
        else
            memcpy(state, found->states + k * size, n * sizeof(double));
    }
    *mp_output(work, lane, MP_FIXED_STARTS) = (double)found->starts;
    *mp_output(work, lane, MP_FIXED_SEARCH) =
        r                   ? (r->classes > 1 ? CLUSTERS_IN_STEP : SITES_IN_STEP)
        : found->starts > 0 ? WHOLE
                            : CLOSED_FORMS;
    return MP_OK;
}

static void write_verdict(mp_work *work, size_t lane, size_t k, double margin) {
    mp_extent extent = mp_system_extent(work->lanes[lane].system);
    const mp_complex *values = eigenvalues_of(work, lane, k);
    double radius = mp_reach(extent.is_flow, *values);
    mp_output(work, lane, MP_FIXED_RADIUS)[k] = radius;
    mp_output(work, lane, MP_FIXED_STABLE)[k] = mp_is_stable(extent.is_flow, radius, margin);
    mp_output(work, lane, MP_FIXED_KIND)[k] =
        kind_of(extent.is_flow, extent.dimension, values, margin);
}

/* Linearises the first equilibrium of every lane at once, then the second, and so on. */
static mp_status write_eigenvalues(mp_work *work, const mp_found *found) {
    bool reduced = work->reductions[0] && work->reductions[0]->has_modes;
    size_t n = mp_system_extent(work->lanes->system).dimension, most = 0;
    mp_linear linear;
    MP_TRY(mp_linear_create(work->arena, work->width, work->lanes,
                            reduced ? work->reductions : NULL, &linear));
    for (size_t i = 0; i < work->count; i++)
        most = found[i].count > most ? found[i].count : most;
    for (size_t k = 0; k < most; k++) {
        for (size_t i = 0; i < work->count; i++) {
            const double *states = reduced ? found[i].states : mp_output(work, i, MP_FIXED_STATE);
            if (k < found[i].count)
                mp_engine_set(linear.engine, i, states + k * linear.order);
        }
        MP_TRY(mp_linearise(&linear));
        for (size_t i = 0; i < work->count; i++)
            if (k < found[i].count) {
                MP_TRY(eigenvalues_or_nan(&linear, i, n, eigenvalues_of(work, i, k)));
                write_verdict(work, i, k, mp_linear_margin(&linear, i));
            }
    }
    return MP_OK;
}

/* A fuzzy point is alone in its batch. */
static mp_status solve(mp_work *work) {
    mp_extent extent = mp_system_extent(work->lanes->system);
    mp_search searches[MP_MOST_LANES] = {0};
    mp_found found[MP_MOST_LANES] = {0};
    mp_complex *known = NULL;
    for (size_t i = 0; i < work->count; i++) {
        const mp_reduction *r = work->reductions[i];
        searches[i] = (mp_search){{r ? r->quotient : work->lanes[i].system, work->lanes[i].values},
                                  mp_work_list(work, i, MP_BOUNDS),
                                  mp_work_seed(work, i),
                                  true,
                                  work->options->everywhere};
    }
    MP_TRY(extent.fuzzy ? find_fuzzy(work->arena, searches, found, &known)
                        : mp_find_all_equilibria(work->arena, work->count, searches, found));
    for (size_t i = 0; i < work->count; i++)
        MP_TRY(write_states(work, i, &found[i]));
    /* Those of a quotient lack the directions across its sites. */
    if (!known || work->reductions[0])
        return write_eigenvalues(work, found);
    memcpy(eigenvalues_of(work, 0, 0), known, found->count * extent.dimension * sizeof *known);
    for (size_t k = 0; k < found->count; k++)
        write_verdict(work, 0, k, MP_MAP_MARGIN);
    return MP_OK;
}

static mp_status run(mp_work *work) {
    mp_status status = solve(work);
    for (size_t lane = 0; lane < work->count; lane++)
        MP_TRY(mp_fail_if_invalid(work, lane, status));
    return MP_OK;
}

static const char *const kinds[] = {"stable node",    "stable focus",   "saddle", "unstable node",
                                    "unstable focus", "non-hyperbolic", "none",   NULL};
static const char *const searches[] = {"closed forms",  "whole system", "clusters in step",
                                       "sites in step", "none",         NULL};

#define FIELDS(radius)                                                         \
    (const mp_field[]) {                                                       \
        MP_STATUS_FIELD, {.name = "state", .type = MP_STATES},                 \
            {.name = "eigenvalues", .type = MP_COMPLEXES}, {.name = (radius)}, \
            {.name = "stable", .type = MP_TRUTHS}, {"kind", MP_LABELS, kinds}, \
            {"search", MP_LABELS, searches}, {.name = "starts"}, {             \
            0                                                                  \
        }                                                                      \
    }

const mp_analysis mp_equilibria = {.fields = FIELDS("radius"),
                                   .flow_fields = FIELDS("growth"),
                                   .shapes = "kS, kn2, k, k, k, -, -",
                                   .plan = plan,
                                   .run = run};
