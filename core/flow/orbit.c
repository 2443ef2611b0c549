#include "flow/orbit.h"

#include "base/rows.h"
#include "flow/ftcs.h"
#include "metapop/registry.h"

#include <stdio.h>
#include <string.h>

void mp_pack(size_t rows, size_t length, size_t stride, const double *array, double *y) {
    for (size_t row = 0; row < rows; row++)
        memcpy(y + row * length, array + row * stride, length * sizeof(double));
}

void mp_unpack(size_t rows, size_t length, size_t stride, const double *y, double *array) {
    for (size_t row = 0; row < rows; row++)
        memcpy(array + row * stride, y + row * length, length * sizeof(double));
}

void mp_flow_rates(void *engine, const double *y, double *out) {
    mp_engine *e = engine;
    mp_unpack(e->components, e->cells * e->lanes, e->stride, y, e->state);
    mp_engine_step(e);
    mp_pack(e->components, e->cells * e->lanes, e->stride, e->state, out);
}

static mp_status isolate(mp_arena *arena, void *data, size_t lane, void **lone_data) {
    const mp_engine *e = data;
    mp_engine *lone = NULL;
    MP_TRY(mp_engine_create(arena, 1, &e->points[lane], false, &lone));
    *lone_data = lone;
    return MP_OK;
}

/* A population that is nearly extinct may come back, as infectives do from 1e-60 between epidemics,
 * so its error stays relative far down. A state that begins at zero must be able to leave it, and
 * one with a sign to cross it. The unknowns that follow are of order 1, and need less accuracy. */
static void set_floors(const mp_engine *e, mp_ode *ode) {
    bool is_signed = mp_expects_negatives(e->form->model);
    double sizes[MP_MOST_LANES] = {0};
    size_t own = mp_flow_unknowns(e);
    mp_rows_largest(own, e->lanes, ode->y, sizes);
    for (size_t i = 0; i < e->lanes; i++) {
        double size = sizes[i] > 0 ? sizes[i] : 1, safe = (is_signed ? 1e-3 : 1e-12) * size;
        ode->safe_floors[i] = safe;
        for (size_t k = 0, at = i; k < ode->equations.unknowns; k++, at += e->lanes)
            ode->floors[at] = k >= own ? 30 : !is_signed && ode->y[at] > 0 ? 1e-100 * size : safe;
    }
}

mp_status mp_flow_begin(mp_arena *arena, mp_engine *e, mp_equations how) {
    how.unknowns += mp_flow_unknowns(e);
    how.lanes = e->lanes;
    e->ftcs = NULL;
    if (!how.rates && !how.watched && mp_steps_by_ftcs(e->system))
        return mp_ftcs_begin(arena, e, &how);
    if (!how.rates) {
        how.rates = mp_flow_rates;
        how.isolate = isolate;
        how.data = e;
    }
    MP_TRY(mp_ode_create(arena, &how, &e->ode));
    mp_pack(e->components, e->cells * e->lanes, e->stride, e->state, e->ode->y);
    set_floors(e, e->ode);
    return MP_OK;
}

mp_status mp_flow_advance(mp_engine *e, double until) {
    if (e->ftcs)
        return mp_ftcs_advance(e, until);
    MP_TRY(mp_ode_advance(e->ode, until));
    mp_unpack(e->components, e->cells * e->lanes, e->stride, e->ode->sample, e->state);
    return MP_OK;
}

bool mp_flow_explain(mp_context *ctx, const mp_engine *e, size_t lane) {
    if (!e->ode || !e->ode->blown[lane])
        return false;
    size_t unknown = e->ode->blown[lane] - 1;
    char name[128] = "a perturbation", place[64] = "";
    if (unknown < mp_flow_unknowns(e)) {
        mp_quantity_name(e->system, unknown / e->cells, name, sizeof name);
        size_t cell = unknown % e->cells, columns = e->system->grid.cells[1];
        if (e->system->grid.rank == 2)
            (void)snprintf(place, sizeof place, " at row %zu, column %zu", cell / columns + 1,
                           cell % columns + 1);
        else if (e->system->scale_count > 0)
            (void)snprintf(place, sizeof place, " at %s %zu",
                           e->system->grid.rank ? "cell" : "site", cell + 1);
    }
    const char *remedy =
        e->ftcs ? "; if dt is too long for the reaction, method=\"adaptive\" avoids this" : "";
    mp_explain(ctx, "the solution blows up at t = %.6g, where %s%s is largest%s",
               e->ode->times[lane], name, place, remedy);
    return true;
}
