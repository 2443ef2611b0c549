/* Cycles with their multipliers. For a map those are the eigenvalues of DF(x_k) ... DF(x_1) along
 * the orbit, and for a flow Floquet's. */
#include "cycle/fuzzy.h"
#include "cycle/orbits.h"
#include "cycle/search.h"
#include "cycle/shooting.h"
#include "periodic/search.h"

#include <string.h>

static size_t multiplier_count(const mp_system *system) {
    return mp_system_extent(system).dimension - mp_is_flow(system);
}

/* For `count` orbits of `length` states. */
static void size_fields(const mp_system *system, size_t count, size_t length, mp_dims *dims) {
    dims[MP_CYCLE_PERIOD] = dims[MP_CYCLE_STABLE] = mp_dims_of(count);
    dims[MP_CYCLE_MIN] = dims[MP_CYCLE_MAX] = mp_dims_with_state(mp_dims_of(count), system);
    dims[MP_CYCLE_MULTIPLIER] = (mp_dims){2, {count, 2}};
    dims[MP_CYCLE_ORBIT] = mp_dims_with_state((mp_dims){2, {count, length}}, system);
    dims[MP_CYCLE_MULTIPLIERS] = (mp_dims){3, {count, multiplier_count(system), 2}};
}

static mp_status open_fields(mp_work *work, size_t lane, size_t count, size_t length,
                             size_t starts) {
    mp_dims dims[MP_MOST_FIELDS];
    size_fields(work->lanes[lane].system, count, length, dims);
    for (size_t field = MP_CYCLE_PERIOD; field <= MP_CYCLE_MULTIPLIERS; field++)
        MP_TRY(mp_output_resize(work, lane, field, dims[field]));
    *mp_output(work, lane, MP_CYCLE_STARTS) = (double)starts;
    return MP_OK;
}

static void write_cycle(const mp_work *work, size_t lane, size_t row, double period,
                        const mp_complex *multipliers) {
    size_t count = multiplier_count(work->lanes[lane].system);
    mp_output(work, lane, MP_CYCLE_PERIOD)[row] = period;
    memcpy((mp_complex *)mp_output(work, lane, MP_CYCLE_MULTIPLIERS) + row * count, multipliers,
           count * sizeof *multipliers);
    ((mp_complex *)mp_output(work, lane, MP_CYCLE_MULTIPLIER))[row] = *multipliers;
    mp_output(work, lane, MP_CYCLE_STABLE)[row] = mp_is_stable_cycle(*multipliers);
}

/* ---- Maps ---- */

static mp_status plan_map(mp_context *ctx, const mp_case *c, mp_plan *out) {
    if (mp_is_flow(c->system))
        return MP_REFUSE(ctx, "this search for cycles needs a map");
    MP_TRY(mp_check_longest_cycle(ctx, c->options.count));
    size_fields(c->system, 0, 0, out->dims);
    out->footprint = INFINITY; /* a point's lanes are its starts */
    if (mp_system_extent(c->system).fuzzy)
        return mp_plan_fuzzy_cycles(ctx, c->system, c->options.count, &out->cost.point);
    out->cost.point = mp_cycle_search_cost(c->system, c->options.count);
    return mp_orbits_check(ctx, c->system);
}

static void write_orbit(const mp_work *work, size_t lane, size_t row, size_t longest,
                        const mp_cycle *cycle) {
    size_t n = mp_system_extent(work->lanes[lane].system).dimension;
    double *orbit = mp_output(work, lane, MP_CYCLE_ORBIT) + row * longest * n;
    double *low = mp_output(work, lane, MP_CYCLE_MIN) + row * n;
    double *high = mp_output(work, lane, MP_CYCLE_MAX) + row * n;
    for (size_t j = 0; j < longest; j++)
        for (size_t i = 0; i < n; i++) {
            double x = orbit[j * n + i] = j < cycle->period ? cycle->states[j * n + i] : NAN;
            low[i] = j == 0 ? x : fmin(low[i], x);
            high[i] = j == 0 ? x : fmax(high[i], x);
        }
}

static mp_status find_crisp_cycles(mp_arena *arena, const mp_search *search, size_t longest,
                                   mp_cycle_list *out) {
    mp_shooter shooter;
    MP_TRY(mp_shooter_create(arena, &search->lane, &shooter));
    MP_TRY(mp_find_cycles(arena, search, longest, out));
    for (mp_cycle *cycle = out->first; cycle; cycle = cycle->next) {
        mp_complex *values = mp_take(arena, shooter.linear.order, sizeof *values);
        MP_TRY(arena->status);
        MP_TRY(mp_cycle_multipliers(&shooter, cycle->period, cycle->states, values));
        cycle->multipliers = values;
    }
    return MP_OK;
}

static mp_status solve_map(mp_work *work, size_t lane, const mp_search *search) {
    bool fuzzy = mp_system_extent(search->lane.system).fuzzy;
    size_t longest = 0, row = 0;
    mp_cycle_list found;
    MP_TRY((fuzzy ? mp_find_fuzzy_cycles : find_crisp_cycles)(work->arena, search,
                                                              work->options->count, &found));
    for (const mp_cycle *cycle = found.first; cycle; cycle = cycle->next)
        longest = cycle->period;
    MP_TRY(open_fields(work, lane, found.count, longest, found.starts));
    for (const mp_cycle *cycle = found.first; cycle; cycle = cycle->next, row++) {
        write_cycle(work, lane, row, (double)cycle->period, cycle->multipliers);
        write_orbit(work, lane, row, longest, cycle);
    }
    return MP_OK;
}

/* ---- Flows ---- */

static mp_status plan_flow(mp_context *ctx, const mp_case *c, mp_plan *out) {
    mp_extent extent = mp_system_extent(c->system);
    if (!extent.is_flow)
        return MP_REFUSE(ctx, "this search for cycles needs a flow");
    if (extent.dimension > MP_MOST_COLLOCATED)
        return MP_REFUSE(ctx,
                         "the cycles of a flow are solved for up to %d unknowns, and this system "
                         "has %zu; use fewer sites, or attractor or sync",
                         MP_MOST_COLLOCATED, extent.dimension);
    size_fields(c->system, 0, MP_OUTLINE, out->dims);
    out->footprint = INFINITY;
    out->cost.point = mp_search_cost(c->system, true) + mp_loop_search_cost(c->system, true);
    return mp_linear_check(ctx, c->system, NULL);
}

static mp_status solve_flow(mp_work *work, size_t lane, const mp_search *search) {
    size_t n = mp_system_extent(search->lane.system).dimension, row = 0;
    double longest = work->options->times.period;
    mp_found rests;
    mp_loops found;
    MP_TRY(mp_find_equilibria(work->arena, search, &rests));
    MP_TRY(mp_find_loops(work->arena, search, &rests, longest > 0 ? longest : INFINITY, &found));
    MP_TRY(open_fields(work, lane, found.count, MP_OUTLINE, found.starts));
    for (const mp_loop *loop = found.first; loop; loop = loop->next, row++) {
        write_cycle(work, lane, row, loop->period, loop->multipliers);
        memcpy(mp_output(work, lane, MP_CYCLE_MIN) + row * n, loop->low, n * sizeof(double));
        memcpy(mp_output(work, lane, MP_CYCLE_MAX) + row * n, loop->high, n * sizeof(double));
        memcpy(mp_output(work, lane, MP_CYCLE_ORBIT) + row * MP_OUTLINE * n, loop->outline,
               MP_OUTLINE * n * sizeof(double));
    }
    return MP_OK;
}

/* ---- Either ---- */

static mp_status run(mp_work *work) {
    for (size_t lane = 0; lane < work->count; lane++) {
        mp_search search = {
            .lane = work->lanes[lane], .seed = mp_work_seed(work, lane), .thorough = true};
        mp_status status =
            (mp_is_flow(search.lane.system) ? solve_flow : solve_map)(work, lane, &search);
        MP_TRY(mp_fail_if_invalid(work, lane, status));
    }
    return MP_OK;
}

static const mp_field fields[] = {MP_STATUS_FIELD,
                                  {.name = "period"},
                                  {.name = "min", .type = MP_STATES},
                                  {.name = "max", .type = MP_STATES},
                                  {.name = "multiplier", .type = MP_COMPLEXES},
                                  {.name = "stable", .type = MP_TRUTHS},
                                  {.name = "orbit", .type = MP_STATES},
                                  {.name = "multipliers", .type = MP_COMPLEXES},
                                  {.name = "starts"},
                                  {0}};

const mp_analysis mp_cycles = {
    .fields = fields, .shapes = "k, kS, kS, k2, k, kmS, kn2, -", .plan = plan_map, .run = run};
const mp_analysis mp_flow_cycles = {
    .fields = fields, .shapes = "k, kS, kS, k2, k, kOS, kn2, -", .plan = plan_flow, .run = run};
