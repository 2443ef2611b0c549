/* Choosing the step of FTCS.
 *
 * For the diffusion it is two thirds of the largest stable one. For the reaction it is 0.02 / rho,
 * where rho is its fastest rate: Euler's error in a rate is then about 1%. */
#include "flow/ftcs.h"
#include "flow/orbit.h"

enum { PILOTS = 16, SAMPLES = 200, POWERS = 16 };

/* Those with the least and the most of each component, then cells spread over the grid. */
static size_t pilot_cell(const mp_engine *e, size_t lane, size_t pilot) {
    if (pilot >= 2 * e->components)
        return (2 * pilot + 1) * e->cells / PILOTS / 2;
    const double *x = e->state + pilot / 2 * e->stride + lane;
    double sign = pilot % 2 ? 1 : -1;
    size_t best = 0;
    for (size_t cell = 1; cell < e->cells; cell++)
        best = sign * x[cell * e->lanes] > sign * x[best * e->lanes] ? cell : best;
    return best;
}

/* |J^n v|^(1/n) tends to the spectral radius, whatever the units of the components. */
static double largest_radius(mp_engine *pilots, double *v) {
    double logs[PILOTS] = {0}, largest = 0;
    mp_engine_step_linearised(pilots);
    for (size_t k = 0; k < pilots->components * pilots->stride; k++) {
        size_t component = k / pilots->stride;
        v[k] = 1 / (M_SQRT2 + (double)component);
    }
    for (size_t power = 0; power < POWERS; power++) {
        mp_engine_push(pilots, v);
        for (size_t i = 0; i < PILOTS; i++) {
            double size = 0;
            for (size_t c = 0; c < pilots->components; c++)
                size += fabs(v[c * pilots->stride + i]);
            for (size_t c = 0; size > 0 && c < pilots->components; c++)
                v[c * pilots->stride + i] /= size;
            logs[i] += log(size);
        }
    }
    for (size_t i = 0; i < PILOTS; i++)
        largest = logs[i] < INFINITY ? fmax(largest, exp(logs[i] / POWERS)) : largest;
    return largest;
}

static mp_status follow_pilots(mp_arena *arena, const mp_engine *e, size_t lane, double horizon,
                               double *rate) {
    mp_lane lanes[PILOTS];
    const mp_system *site = mp_lone_site(arena, e->system, 0);
    MP_TRY(arena->status);
    for (size_t i = 0; i < PILOTS; i++)
        lanes[i] = (mp_lane){site, e->points[lane].values};
    mp_engine *pilots = NULL;
    MP_TRY(mp_engine_create(arena, PILOTS, lanes, true, &pilots));
    double *v = mp_doubles(arena, pilots->rows * pilots->stride);
    for (size_t i = 0; i < PILOTS; i++)
        for (size_t c = 0, cell = pilot_cell(e, lane, i); c < e->components; c++)
            pilots->state[c * pilots->stride + i] =
                e->state[c * e->stride + cell * e->lanes + lane];
    MP_TRY(mp_flow_begin(arena, pilots,
                         (mp_equations){.used = PILOTS, .tolerance = 1e-4, .horizon = horizon}));
    double first = *rate = largest_radius(pilots, v), gap = fmin(0.5 / first, horizon / 20);
    for (size_t k = 1; k <= SAMPLES && (double)k * gap < horizon; k++) {
        MP_TRY(mp_flow_advance(pilots, (double)k * gap));
        *rate = fmax(*rate, largest_radius(pilots, v));
    }
    /* No step follows a blow-up to its end. */
    for (size_t i = 0; i < PILOTS; i++)
        *rate = pilots->ode->blown[i] ? fmin(*rate, 10 * fmax(first, 1 / horizon)) : *rate;
    return MP_OK;
}

mp_status mp_reaction_rate(mp_context *ctx, const mp_engine *e, size_t lane, double horizon,
                           double *rate) {
    mp_arena arena = {.ctx = ctx};
    *rate = 0;
    mp_status status = horizon > 0 ? follow_pilots(&arena, e, lane, horizon, rate) : MP_OK;
    mp_arena_free(&arena);
    return status;
}

mp_status mp_choose_step(mp_context *ctx, const mp_engine *e, size_t lane, double horizon,
                         double *dt) {
    double rate = 0;
    horizon = horizon > 0 ? horizon : 1;
    MP_TRY(mp_reaction_rate(ctx, e, lane, horizon, &rate));
    double stable =
        mp_largest_step(&e->system->grid, e->components, mp_lane_diffusivities(&e->points[lane]));
    double wanted = fmin(fmin(2 * stable / 3, 0.02 / rate), horizon / 100);
    if (!(horizon / wanted <= 1e12))
        return MP_REFUSE(ctx,
                         "FTCS would need steps of %.2g here, too many for a time of %g; use "
                         "method=\"adaptive\"",
                         wanted, horizon);
    /* A round step fits a whole number of times between round times. */
    double scale = pow(10, -floor(log10(wanted))), lead = wanted * scale * (1 + 1e-12);
    *dt = (lead >= 5 ? 5 : lead >= 2.5 ? 2.5 : lead >= 2 ? 2 : 1) / scale;
    return MP_OK;
}
