/* The last local maxima, and minima if asked, of each selected quantity of a flow. They are taken
 * from a cubic within each step. A turn counts once the quantity has come back from it by more than
 * the integrator's error could explain. Fewer turns than there is room for are repeated, and a
 * quantity that has come to rest gives its last value. */
#include "analysis/turns.h"

#include "base/rows.h"
#include "flow/cubic.h"
#include "flow/orbit.h"
#include "system/grid.h"

#include <string.h>

typedef struct track {
    double last, extreme; /* the latest value, and the farthest since the last turn */
    int heading;          /* 1 rising, -1 falling, 0 not yet known */
    double low, high;     /* in the second half of the time */
    size_t turns;
} track;

typedef struct recorder {
    mp_work *work;
    const mp_engine *engine;
    size_t items, kept;
    double ripple, half_way, floors[MP_MOST_LANES];
    track *tracks; /* item k of lane i is at [i * items + k] */
    /* Items that are unknowns have these places in lane 0 of the integrator's arrays. Any others
     * are worked out inside each step, by an engine and a selector for each lane. */
    size_t *places;
    mp_engine *engines[MP_MOST_LANES];
    mp_selector *selectors;
    double *inner;
} recorder;

static double ripple_at(const recorder *r, size_t lane, double x) {
    return r->ripple * (fabs(x) + r->floors[lane]);
}

static void pass(const recorder *r, size_t lane, size_t item, double time, double x) {
    track *t = &r->tracks[lane * r->items + item];
    double change = x - t->extreme;
    t->last = x;
    if (time >= r->half_way) {
        t->low = x < t->low ? x : t->low;
        t->high = x > t->high ? x : t->high;
    }
    if (change * t->heading > 0) {
        t->extreme = x;
    } else if (fabs(change) > ripple_at(r, lane, x)) {
        if (t->heading > 0 || (t->heading < 0 && r->work->options->minima))
            mp_output(r->work, lane,
                      MP_BIFURCATION_POINTS)[t->turns++ % r->kept * r->items + item] = t->extreme;
        t->heading = change > 0 ? 1 : -1;
        t->extreme = x;
    }
}

static void pass_cubic(const recorder *r, size_t lane, size_t item, double end, mp_cubic p) {
    double turn = mp_cubic_turn(p);
    if (turn < 1)
        pass(r, lane, item, end, mp_cubic_value(p, turn));
    pass(r, lane, item, end, p.after);
}

static void select_within(const recorder *r, const mp_stride *step) {
    mp_engine *own = r->engines[step->lane];
    for (size_t third = 0; third < 3; third++) {
        for (size_t c = 0, at = step->lane; c < own->components; c++)
            for (size_t cell = 0; cell < own->cells; cell++, at += r->engine->lanes)
                own->state[c * own->stride + cell] =
                    mp_stride_value(step, at, (double)(third + 1) / 3);
        mp_select(&r->selectors[step->lane]);
        for (size_t k = 0; k < r->items; k++)
            r->inner[3 * k + third] = r->selectors[step->lane].values[k];
    }
}

static void watch(void *data, const mp_stride *step) {
    const recorder *r = data;
    size_t lane = step->lane;
    if (!r->places)
        select_within(r, step);
    for (size_t k = 0; k < r->items; k++) {
        mp_cubic p = r->places
                         ? mp_stride_cubic(step, r->places[k] + lane)
                         : mp_cubic_through(r->tracks[lane * r->items + k].last, r->inner[3 * k],
                                            r->inner[3 * k + 1], r->inner[3 * k + 2]);
        pass_cubic(r, lane, k, step->time + step->length, p);
    }
}

static mp_status locate_items(recorder *r, const mp_selector *s) {
    mp_arena *arena = r->work->arena;
    const mp_selection *chosen = &s->selection;
    if (!s->observes && chosen->by == MP_BY_SITE) {
        r->places = mp_take(arena, r->items, sizeof *r->places);
        for (size_t k = 0; r->places && k < r->items; k++) {
            size_t place = k / s->quantities, quantity = k % s->quantities;
            size_t site = chosen->only.count ? (size_t)chosen->only.data[place] : place;
            size_t c = chosen->show.count ? (size_t)chosen->show.data[quantity] : quantity;
            r->places[k] = (c * r->engine->cells + site) * r->engine->lanes;
        }
        return arena->status;
    }
    r->inner = mp_doubles(arena, 3 * r->items);
    r->selectors = mp_take(arena, r->work->count, sizeof *r->selectors);
    MP_TRY(arena->status);
    for (size_t lane = 0; lane < r->work->count; lane++) {
        MP_TRY(mp_engine_create(arena, 1, &r->work->lanes[lane], false, &r->engines[lane]));
        MP_TRY(mp_selector_create(arena, r->engines[lane], chosen, &r->selectors[lane]));
    }
    return MP_OK;
}

static mp_status watch_steps(recorder *r, mp_engine *e, const mp_selector *selector) {
    MP_TRY(locate_items(r, selector));
    e->ode->watch = watch;
    e->ode->watcher = r;
    mp_status status = mp_advance(r->work, e, r->work->options->steps);
    e->ode->watch = NULL;
    return status;
}

/* FTCS shows no steps, so each cubic goes through four samples. */
static mp_status take_samples(const recorder *r, mp_engine *e, mp_selector *selector) {
    enum { SAMPLES = 6000 };
    const mp_grid *grid = &e->system->grid;
    double time = r->work->options->times.time, begun = e->ode->time;
    double every = fmax(mp_whole_steps(grid, time / SAMPLES), grid->dt);
    size_t size = r->items * e->lanes, count = (size_t)round(time / every);
    double *held = mp_doubles(r->work->arena, 3 * size);
    MP_TRY(r->work->arena->status);
    for (size_t sample = 0; sample < count; sample++) {
        MP_TRY(mp_flow_advance(e, begun + (double)(sample + 1) * every));
        mp_select(selector);
        memcpy(held + sample % 3 * size, selector->values, size * sizeof(double));
        for (size_t lane = 0; sample % 3 == 2 && lane < r->work->count; lane++)
            for (size_t k = 0, at = lane; k < r->items; k++, at += e->lanes)
                pass_cubic(r, lane, k, e->ode->time,
                           mp_cubic_through(r->tracks[lane * r->items + k].last, held[at],
                                            held[size + at], held[2 * size + at]));
    }
    return MP_OK;
}

static void fill(const recorder *r, size_t lane, size_t item) {
    const track *t = &r->tracks[lane * r->items + item];
    double *points = mp_output(r->work, lane, MP_BIFURCATION_POINTS) + item;
    size_t turns = t->high - t->low > ripple_at(r, lane, t->last) ? t->turns : 0;
    for (size_t k = turns; k < r->kept; k++)
        points[k * r->items] = turns ? points[k % turns * r->items] : t->last;
}

mp_status mp_record_turns(mp_work *work, mp_engine *e, mp_selector *selector) {
    mp_times times = work->options->times;
    recorder r = {.work = work,
                  .engine = e,
                  .items = selector->count,
                  .kept = mp_turns_kept(work->options),
                  .ripple = fmin(100 * mp_work_equations(work).tolerance, 0.01),
                  .half_way = times.transient + times.time / 2,
                  .tracks = mp_take(work->arena, work->count * selector->count, sizeof(track))};
    MP_TRY(work->arena->status);
    mp_select(selector);
    mp_rows_largest(r.items, e->lanes, selector->values, r.floors);
    for (size_t lane = 0; lane < work->count; lane++) {
        r.floors[lane] *= 1e-3;
        for (size_t k = 0; k < r.items; k++) {
            double x = selector->values[k * e->lanes + lane];
            r.tracks[lane * r.items + k] =
                (track){.last = x, .extreme = x, .low = INFINITY, .high = -INFINITY};
        }
    }
    MP_TRY(e->ftcs ? take_samples(&r, e, selector) : watch_steps(&r, e, selector));
    for (size_t lane = 0; lane < work->count; lane++)
        for (size_t k = 0; k < r.items; k++)
            fill(&r, lane, k);
    return MP_OK;
}
