#include "linear/sparse.h"

#include "base/krylov.h"

#include <string.h>

enum { MOST_QUICK_UNKNOWNS = 1000 };

bool mp_is_sparse(const mp_system *system, const mp_reduction *r) {
    return r && !r->has_modes && mp_system_extent(system).dimension > MOST_QUICK_UNKNOWNS;
}

mp_status mp_sparse_check(mp_context *ctx, const mp_system *system, const mp_reduction *r) {
    /* Only the quotient is held as a matrix, as if there were modes. */
    return mp_linear_check(ctx, system,
                           &(mp_reduction){.quotient = r->quotient, .has_modes = true});
}

/* If all sites are alike and all components move alike, a mode multiplies the patch's eigenvalues
 * by a number of modulus at most 1, or for a flow adds one whose real part is at most 0. */
static bool uniform_mode_leads(const mp_lane *lane, const mp_reduction *r) {
    const mp_system *system = lane->system;
    const size_t *moves = system->scales[0].moves;
    bool alike = r->classes == 1 && system->scale_count == 1 && !system->has_movement;
    for (const mp_patch *p = system->patches; p < system->patches + system->patch_count; p++)
        for (size_t c = 0; alike && c < mp_components(system); c++)
            alike = mp_lane_mu(lane, p, c) == mp_lane_mu(lane, system->patches, 0) &&
                    moves[c] == moves[0];
    return alike;
}

double mp_sparse_cost(const mp_system *system, const mp_reduction *r) {
    double products = uniform_mode_leads(&(mp_lane){system, system->values}, r) ? 0 : 1000;
    return mp_linear_cost(r->quotient, NULL) +
           products * 50 * (double)mp_system_extent(system).dimension;
}

static mp_status dense_radius(mp_arena *arena, const mp_lane *lane, const double *state,
                              mp_radius *out) {
    mp_linear linear;
    MP_TRY(mp_linear_create(arena, 1, lane, NULL, &linear));
    mp_engine_set(linear.engine, 0, state);
    MP_TRY(mp_linearise(&linear));
    return mp_linear_radii(&linear, 1, out);
}

typedef struct jacobian {
    mp_engine *engine;
    double *tangent;
} jacobian;

static void multiply(void *data, const double *vector, double *product) {
    const jacobian *j = data;
    mp_engine *e = j->engine;
    for (size_t c = 0; c < e->components; c++)
        memcpy(j->tangent + c * e->stride, vector + c * e->cells, e->cells * sizeof(double));
    mp_engine_push(e, j->tangent);
    for (size_t c = 0; c < e->components; c++)
        memcpy(product + c * e->cells, j->tangent + c * e->stride, e->cells * sizeof(double));
}

static mp_status find_radius(mp_arena *arena, const mp_lane *lane, const mp_reduction *r,
                             const double *state, mp_radius *out) {
    MP_TRY(dense_radius(arena, &(mp_lane){r->quotient, lane->values}, state, out));
    if (isnan(out->whole) || uniform_mode_leads(lane, r))
        return MP_OK;
    mp_engine *e = NULL;
    MP_TRY(mp_engine_create(arena, 1, lane, true, &e));
    size_t order = e->cells * e->components;
    double *whole = mp_doubles(arena, order);
    jacobian j = {e, mp_doubles(arena, e->rows * e->stride)};
    MP_TRY(arena->status);
    mp_reduction_expand(r, order / lane->system->sites, state, whole);
    mp_engine_set(e, 0, whole);
    mp_engine_step_linearised(e);

    mp_complex value;
    mp_operator a = {order, multiply, &j, e->is_flow, order > MP_MOST_DENSE, e->is_flow ? 0 : 1};
    mp_status status = mp_leading_eigenvalue(arena->ctx, &a, &value);
    if (status == MP_INVALID && !a.may_settle)
        return dense_radius(arena, lane, whole, out);
    MP_TRY(status);
    /* The quotient's eigenvalues are among the whole system's, and are known exactly. */
    if (!(mp_reach(e->is_flow, value) <= out->whole)) {
        out->whole = mp_reach(e->is_flow, value);
        out->side = value.im != 0 ? 0 : value.re < 0 ? -1 : 1;
    }
    return MP_OK;
}

mp_status mp_sparse_radius(mp_context *ctx, const mp_lane *lane, const mp_reduction *r,
                           const double *state, mp_radius *out) {
    mp_arena arena = {.ctx = ctx};
    mp_status status = find_radius(&arena, lane, r, state, out);
    mp_arena_free(&arena);
    return status;
}
