#include "flow/ftcs.h"

#include "base/simd.h"
#include "flow/tile.h"

#include <omp.h>

struct mp_ftcs {
    mp_tiling tiling;
    size_t threads;
    double *memory;  /* for each thread */
    double *weights; /* of the burst under way */
    mp_batch batches[MP_MOST_LANES];
    double steps[MP_MOST_LANES];
};

static mp_status load_parameters(mp_arena *arena, const mp_engine *e, size_t lane, mp_batch *out) {
    const mp_form *form = e->form;
    mp_chunk chunk = *e->chunks;
    chunk.batch.slot_stride = MP_LONGEST_BATCH + 8;
    chunk.batch.jacobian = NULL;
    chunk.batch.slots = chunk.slots =
        mp_doubles(arena, (form->shape.constants + form->constants) * chunk.batch.slot_stride);
    MP_TRY(arena->status);
    mp_site site = mp_form_site(form, e->points[lane].values + e->system->patches->slots, 0);
    for (size_t i = 0; i < MP_LONGEST_BATCH; i++)
        mp_chunk_load(&chunk, i, &site);
    *out = chunk.batch;
    return MP_OK;
}

mp_status mp_ftcs_begin(mp_arena *arena, mp_engine *e, const mp_equations *how) {
    mp_ftcs *f = e->ftcs = mp_take(arena, 1, sizeof *f);
    e->ode = mp_take(arena, 1, sizeof *e->ode);
    MP_TRY(arena->status);
    *e->ode = (mp_ode){.equations = *how, .arena = arena};
    size_t threads = omp_in_parallel() ? 1 : (size_t)omp_get_max_threads();
    f->tiling = mp_cut_tiles(&e->system->grid, threads);
    size_t tiles = f->tiling.counts[0] * f->tiling.counts[1];
    f->threads = threads < tiles ? threads : tiles;
    f->memory = mp_doubles(arena, f->threads * mp_tile_memory(&f->tiling, e->rows));
    f->weights = mp_doubles(arena, e->components);
    for (size_t lane = 0; lane < how->used; lane++) {
        MP_TRY(load_parameters(arena, e, lane, &f->batches[lane]));
        f->steps[lane] = e->system->grid.dt;
        if (f->steps[lane] == 0)
            MP_TRY(mp_choose_step(arena->ctx, e, lane, how->horizon, &f->steps[lane]));
    }
    return arena->status;
}

double mp_ftcs_step(const mp_ftcs *f, size_t lane) {
    return f->steps[lane];
}

/* False if some cell has left for infinity. */
static bool run_burst(const mp_ftcs *f, const mp_burst *b) {
    const mp_tiling *t = &f->tiling;
    size_t tiles = t->counts[0] * t->counts[1], size = mp_tile_memory(t, b->engine->rows);
    if (tiles == 1)
        return mp_step_tile(t, 0, b, f->memory);
    bool holds = true;
#pragma omp parallel num_threads((int)f->threads) reduction(&& : holds)
    {
        uint64_t mode = mp_flush_subnormals();
#pragma omp for schedule(dynamic) nowait
        for (size_t tile = 0; tile < tiles; tile++)
            holds =
                mp_step_tile(t, tile, b, f->memory + (size_t)omp_get_thread_num() * size) && holds;
        mp_restore_subnormals(mode);
    }
    return holds;
}

/* `last` is the state one step before the blow-up, which still shows where it began. */
static void blow_up(mp_engine *e, size_t lane, const double *last, double time) {
    double largest = -1;
    e->ode->times[lane] = time;
    e->ode->blown[lane] = 1;
    for (size_t c = 0; c < e->components; c++)
        for (size_t cell = 0; cell < e->cells; cell++) {
            size_t at = c * e->stride + cell * e->lanes + lane;
            if (fabs(last[at]) > largest) {
                largest = fabs(last[at]);
                e->ode->blown[lane] = c * e->cells + cell + 1;
            }
            e->state[at] = NAN;
        }
}

static mp_status advance_lane(mp_engine *e, size_t lane, double until) {
    const mp_ftcs *f = e->ftcs;
    double dt = f->steps[lane], begun = e->ode->time, exact = (until - begun) / dt;
    double slack = 1e-9 + 1e-14 * until / dt, whole = floor(exact + slack);
    double total = whole + (exact - whole > slack), most = (double)f->tiling.most_steps;
    double *now = e->state, *other = e->spare, dx = e->system->grid.dx;
    for (double done = 0; done < total;) {
        MP_TRY(mp_poll(e->ode->arena->ctx));
        double share = ((double)lane + done / total) / (double)e->ode->equations.used;
        mp_gauge_set(e->ode->equations.gauge, begun + share * (until - begun));
        mp_burst b = {.engine = e,
                      .lane = lane,
                      .batch = &f->batches[lane],
                      .steps = done < whole ? (size_t)fmin(most, whole - done) : 1,
                      .dt = done < whole ? dt : (exact - whole) * dt,
                      .weights = f->weights,
                      .from = now,
                      .to = other};
        for (size_t c = 0; c < e->components; c++)
            f->weights[c] = b.dt / (dx * dx) * mp_lane_diffusivities(&e->points[lane])[c];
        if (run_burst(f, &b)) {
            done += (double)b.steps;
            other = now;
            now = b.to;
        } else if (b.steps > 1) {
            most = 1; /* again, to find the very step */
        } else {
            blow_up(e, lane, now, begun + done * dt + b.dt);
            return MP_OK;
        }
    }
    if (e->lanes == 1) {
        e->state = now;
        e->spare = other;
    }
    for (size_t c = 0; now != e->state && c < e->components; c++)
        for (size_t cell = 0, at = c * e->stride + lane; cell < e->cells; cell++, at += e->lanes)
            e->state[at] = now[at];
    return MP_OK;
}

mp_status mp_ftcs_advance(mp_engine *e, double until) {
    mp_ode *ode = e->ode;
    if (!(until > ode->time))
        return MP_OK;
    for (size_t lane = 0; lane < ode->equations.used; lane++)
        if (!ode->blown[lane])
            MP_TRY(advance_lane(e, lane, until));
    ode->time = until;
    return MP_OK;
}
