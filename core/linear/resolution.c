/* Whether a grid is fine enough for the pattern that it will grow. */
#include "linear/resolution.h"

#include "linear/dispersion.h"
#include "linear/linear.h"
#include "linear/search.h"
#include "system/grid.h"

/* From the mean of the cells. */
static double distance_to(const mp_engine *e, size_t lane, const double *state) {
    double distance = 0;
    for (size_t c = 0; c < e->components; c++) {
        double sum = 0;
        for (size_t cell = 0; cell < e->cells; cell++)
            sum += e->state[c * e->stride + cell * e->lanes + lane];
        distance = hypot(distance, sum / (double)e->cells - state[c]);
    }
    return distance;
}

static mp_status find_wave(mp_arena *arena, const mp_engine *e, size_t lane, double *cells) {
    mp_search search = {.lane = {mp_lone_site(arena, e->system, 0), e->points[lane].values},
                        .seed = 1};
    mp_found found;
    mp_linear linear;
    MP_TRY(arena->status);
    MP_TRY(mp_find_equilibria(arena, &search, &found));
    MP_TRY(mp_linear_create(arena, 1, &search.lane, NULL, &linear));
    mp_dispersion d = {e->components, linear.matrix, mp_lane_diffusivities(&e->points[lane])};
    double nearest = INFINITY;
    for (size_t k = 0; k < found.count; k++) {
        const double *state = found.states + k * d.order;
        mp_engine_set(linear.engine, 0, state);
        MP_TRY(mp_linearise(&linear));
        bool finite = true;
        for (size_t i = 0; i < d.order * d.order; i++)
            finite &= isfinite(d.jacobian[i]) != 0;
        mp_instability kind = MP_NO_INSTABILITY;
        mp_wave fastest;
        if (finite)
            MP_TRY(mp_classify_instability(arena->ctx, &d, &kind, &fastest));
        if ((kind != MP_TURING && kind != MP_WAVE && kind != MP_TURING_HOPF) ||
            !(fastest.number > 0))
            continue;
        double distance = distance_to(e, lane, state);
        if (distance < nearest) {
            nearest = distance;
            *cells = 2 * M_PI / fastest.number / e->system->grid.dx;
        }
    }
    return MP_OK;
}

mp_status mp_cells_per_wave(mp_context *ctx, const mp_engine *e, size_t lane, double *cells) {
    mp_arena arena = {.ctx = ctx};
    *cells = INFINITY;
    mp_status status =
        e->components > 1 && e->cells > 1 ? find_wave(&arena, e, lane, cells) : MP_OK;
    mp_arena_free(&arena);
    return status == MP_INVALID ? MP_OK : status;
}
