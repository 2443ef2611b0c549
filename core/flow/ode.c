#include "flow/methods.h"

mp_status mp_ode_create(mp_arena *arena, const mp_equations *equations, mp_ode **out) {
    mp_ode *ode = *out = mp_take(arena, 1, sizeof *ode);
    MP_TRY(arena->status);
    ode->equations = *equations;
    ode->arena = arena;
    ode->is_fresh = true;
    ode->sample = ode->y = mp_doubles(arena, equations->unknowns * equations->lanes);
    ode->floors = mp_doubles(arena, equations->unknowns * equations->lanes);
    return arena->status;
}

void mp_ode_succeed(mp_ode *ode, const mp_ode *before) {
    ode->time = before->time;
    for (size_t lane = 0; lane < ode->equations.lanes; lane++) {
        ode->times[lane] = before->times[lane];
        ode->blown[lane] = before->blown[lane];
    }
}

bool mp_ode_raise_floors(mp_ode *ode, size_t lane) {
    size_t lanes = ode->equations.lanes;
    double safe = ode->safe_floors[lane];
    bool has_risen = false;
    for (size_t at = lane; at < ode->equations.unknowns * lanes; at += lanes)
        if (ode->floors[at] < safe && fabs(ode->y[at]) < safe) {
            ode->floors[at] = safe;
            has_risen = true;
        }
    return has_risen;
}

void mp_ode_blow_up(mp_ode *ode, size_t lane) {
    double largest = -1;
    ode->blown[lane] = 1;
    for (size_t k = 0; k < ode->equations.unknowns; k++) {
        double *y = &ode->y[k * ode->equations.lanes + lane];
        if (fabs(*y) > largest) {
            largest = fabs(*y);
            ode->blown[lane] = k + 1;
        }
        *y = NAN;
    }
}

static mp_status land(mp_ode *ode, double until) {
    MP_TRY(mp_explicit_advance(ode, until));
    for (size_t lane = 0; ode->has_implicit && lane < ode->equations.used; lane++)
        if (ode->implicit[lane] && !ode->blown[lane] && !ode->halted[lane])
            MP_TRY(mp_implicit_advance(ode, lane, until));
    return MP_OK;
}

mp_status mp_ode_advance(mp_ode *ode, double until) {
    if (!(until > ode->time))
        return MP_OK;
    MP_TRY(ode->dense ? mp_dense_advance(ode, until) : land(ode, until));
    if (ode->has_implicit)
        mp_gauge_set(ode->equations.gauge, until);
    ode->time = until;
    ode->is_fresh = false;
    return MP_OK;
}
