/* Newton's method starts from the known equilibria of the sites, from the default start, from the
 * end and the mean of an orbit, and from seeded random points in a box. Where no equilibrium is
 * known, neither is their size, so further starts are of all sizes. */
#include "base/random.h"
#include "base/simd.h"
#include "flow/orbit.h"
#include "linear/finder.h"
#include "system/across.h"

enum { ORBIT_STEPS = 400, ORBIT_TIME = 40, ORBIT_STARTS = 3 };
/* Of the integrator: a flow that oscillates fast enough would never cover that time. */
enum { MOST_STRIDES = 250000 };

size_t mp_known_count(const mp_system *system) {
    size_t count = 0;
    for (size_t p = 0; p < system->patch_count; p++) {
        const mp_equilibria_ability *known = system->patches[p].form->equilibria;
        count = known && known->count > count ? known->count : count;
    }
    return count;
}

static size_t random_count(const mp_system *system, bool thorough) {
    size_t unknowns = mp_system_extent(system).dimension;
    if (unknowns > MP_MOST_RANDOM_UNKNOWNS)
        return 0;
    return !thorough ? 48 : unknowns > MP_SEARCHED_WHOLE ? 256 : 64 * unknowns * unknowns + 128;
}

size_t mp_far_count(const mp_system *system, bool thorough) {
    return mp_known_count(system) > 0 ? 0 : random_count(system, thorough) / 2;
}

size_t mp_start_count(const mp_system *system, bool thorough) {
    return mp_known_count(system) + ORBIT_STARTS + random_count(system, thorough) +
           mp_far_count(system, thorough);
}

void mp_known_state(const mp_lane *lane, size_t index, double *state) {
    for (size_t site = 0; site < lane->system->sites; site++) {
        const mp_patch *patch = mp_patch_at(lane->system, site);
        const mp_form *form = patch->form;
        for (size_t level = 0; level < form->levels; level++, state += form->shape.components) {
            mp_site parameters = mp_form_site(form, lane->values + patch->slots, level);
            if (form->equilibria && index < form->equilibria->count)
                form->equilibria->equilibrium(&parameters, index, state);
            else
                mp_form_start(form, &parameters, state);
        }
    }
}

void mp_default_state(const mp_lane *lane, double *state) {
    mp_known_state(lane, SIZE_MAX, state);
}

/* ---- From an orbit ---- */

/* Of the orbits of all points, side by side. */
typedef struct orbits {
    mp_engine *engine;
    double *mean; /* laid out like the state */
    double lowest[MP_MOST_LANES], highest[MP_MOST_LANES];
    size_t strides[MP_MOST_LANES];
} orbits;

static void count_stride(void *data, const mp_stride *step) {
    orbits *o = data;
    o->engine->ode->halted[step->lane] = ++o->strides[step->lane] >= MOST_STRIDES;
}

MP_VECTORISED(static, tally, (orbits * o), (o)) {
    const mp_engine *e = o->engine;
    size_t lanes = e->lanes;
    for (size_t c = 0; c < e->components; c++)
        for (size_t cell = 0, at = c * e->stride; cell < e->cells; cell++, at += lanes) {
            const double *x = e->state + at;
            double *mean = o->mean + at, *lowest = o->lowest, *highest = o->highest;
            MP_EACH (i, lanes) {
                mean[i] += x[i] / ORBIT_STEPS;
                lowest[i] = x[i] < lowest[i] ? x[i] : lowest[i];
                highest[i] = x[i] > highest[i] ? x[i] : highest[i];
            }
        }
}

static double *default_start(const mp_finder *f) {
    return f->starts + mp_known_count(f->search->lane.system) * f->extent.dimension;
}

static mp_status run_orbits(mp_arena *arena, size_t count, const mp_finder *finders, orbits *o) {
    size_t width = mp_width_for(count);
    mp_lane lanes[MP_MOST_LANES];
    for (size_t i = 0; i < width; i++)
        lanes[i] = finders[i % count].search->lane;
    MP_TRY(mp_engine_create(arena, width, lanes, false, &o->engine));
    mp_engine *e = o->engine;
    o->mean = mp_doubles(arena, e->components * e->stride);
    MP_TRY(arena->status);
    for (size_t i = 0; i < width; i++)
        mp_engine_set(e, i, default_start(&finders[i % count]));
    if (e->is_flow) {
        MP_TRY(mp_flow_begin(
            arena, e, (mp_equations){.used = count, .tolerance = 1e-4, .horizon = ORBIT_TIME}));
        e->ode->watch = count_stride;
        e->ode->watcher = o;
    }
    for (size_t t = 0; t < ORBIT_STEPS; t++) {
        MP_TRY(mp_poll(arena->ctx));
        if (e->is_flow)
            MP_TRY(mp_flow_advance(e, (double)((t + 1) * ORBIT_TIME) / ORBIT_STEPS));
        else
            mp_engine_step(e);
        tally(o);
    }
    return MP_OK;
}

static void take_orbit(mp_finder *f, const orbits *o, size_t lane) {
    const mp_engine *e = o->engine;
    size_t n = f->extent.dimension;
    double *start = default_start(f), *end = start + n, *mean = end + n, lowest = o->lowest[lane];
    mp_engine_get(e, e->state, e->components, lane, end);
    mp_engine_get(e, o->mean, e->components, lane, mean);
    /* An orbit that keeps growing says nothing about where equilibria are. */
    for (size_t k = 0; k < n; k++)
        if (!(fabs(mean[k]) < 1e6 * (fabs(start[k]) + 1))) {
            mean[k] = end[k] = start[k];
            lowest = 0;
        }
    f->is_signed |= e->form->model->is_signed && lowest < -1e-3 * o->highest[lane] - 1e-9;
}

static void find_scales(const mp_finder *f, size_t starts) {
    size_t n = f->extent.dimension, components = f->extent.components;
    for (double *x = f->starts; x < f->starts + starts * n; x += components)
        for (size_t c = 0; c < components; c++) {
            if (!isfinite(x[c]) || (x[c] < 0 && !f->is_signed))
                x[c] = 0;
            f->scales[c] = fabs(x[c]) > f->scales[c] ? fabs(x[c]) : f->scales[c];
        }
    for (size_t k = 0; k < n; k++)
        f->scales[k] = k >= components    ? f->scales[k - components]
                       : f->scales[k] > 0 ? f->scales[k]
                                          : 1;
}

/* ---- Beyond the scales ---- */

static const double LARGEST_START = 1e18;

/* An orbit that grew too much to set the scales may all the same have reached an equilibrium, or
 * circle one. */
static void restore_orbit(const mp_finder *f, const orbits *o, size_t lane) {
    const mp_engine *e = o->engine;
    size_t n = f->extent.dimension;
    double *end = default_start(f) + n, *mean = end + n;
    for (size_t k = 0; k < n; k++) {
        size_t at = k % e->components * e->stride + k / e->components * e->lanes + lane;
        if (o->mean[at] > mean[k] && o->mean[at] < LARGEST_START && e->state[at] >= 0) {
            mean[k] = o->mean[at];
            end[k] = e->state[at];
        }
    }
}

/* The size of a large population mostly stands among the parameters, as a capacity K or as 1/K. If
 * the orbit is far below that size, the last start takes it, and every fourth far one takes for
 * each component from a ten-thousandth of it to all. */
static void follow_parameters(const mp_finder *f, size_t near, size_t total) {
    const mp_lane *lane = &f->search->lane;
    const mp_patch *patch = lane->system->patches;
    size_t n = f->extent.dimension, components = f->extent.components;
    double size = 0;
    for (size_t slot = 0; slot < mp_form_size(patch->form); slot++) {
        double p = fabs(lane->values[patch->slots + slot]), extreme = p > 1 ? p : 1 / p;
        size = extreme > size && extreme < LARGEST_START ? extreme : size;
    }
    if (size <= 1e6 * f->scales[0] || f->search->box.count > 0)
        return;
    for (size_t back = 0; back < total - near; back += 4) {
        double *x = f->starts + (total - 1 - back) * n;
        for (size_t k = 0; k < n; k++) {
            double u = back ? mp_uniform(f->search->seed + 2, back * n + k) : 0;
            x[k] = k < components ? size * pow(10, -4 * u * u) : x[k - components];
        }
    }
}

/* ---- At random ---- */

/* What the seed decides about one number of a start. Points with one seed share these. */
typedef struct chance {
    double place, nearness, stretch;
} chance;

/* A third of the starts are even in the box, a third crowd towards zero, and a third lie on faces.
 * A far one takes a box from a hundredth to 10^8 times the usual: every other one lies near the
 * far corner of one such box, and the rest take a box for each component. */
static void draw_start(const mp_finder *f, size_t index, bool is_far, chance *out) {
    size_t n = f->extent.dimension;
    uint64_t seed = f->search->seed;
    for (size_t k = 0; k < n; k++) {
        double size = mp_uniform(seed + 1, index * n + index % 2 * (k % f->extent.components));
        double u = mp_uniform(seed, 2 * (index * n + k));
        double v = mp_uniform(seed, 2 * (index * n + k) + 1);
        double nearness = index % 3 == 0                   ? 1
                          : index % 3 == 1                 ? v * v * v
                          : v < 0.3 && f->search->thorough ? 0
                                                           : v;
        bool at_corner = is_far && index % 2 == 0 && !mp_box_of(f, k);
        out[k] = (chance){at_corner ? 0.8 + u / 5 : u, at_corner ? 1 : nearness,
                          is_far ? pow(10, 10 * size - 2) : 1};
    }
}

static void place_start(const mp_finder *f, const chance *drawn, double *x) {
    for (size_t k = 0; k < f->extent.dimension; k++) {
        const double *box = mp_box_of(f, k);
        double reach = 4 * f->scales[k] * drawn[k].stretch, u = drawn[k].place;
        double low = box ? box[0] : f->is_signed ? -reach : 0, high = box ? box[1] : reach;
        x[k] = low < 0 && high > 0 ? (low + (high - low) * u) * drawn[k].nearness
                                   : low + (high - low) * (u * drawn[k].nearness);
    }
}

mp_status mp_make_starts(mp_arena *arena, size_t count, mp_finder *finders) {
    const mp_search *first = finders->search;
    size_t n = finders->extent.dimension, total = finders->found->starts;
    size_t known = mp_known_count(first->lane.system);
    size_t near = total - mp_far_count(first->lane.system, first->thorough);
    chance *drawn = mp_take_unset(arena, total * n, sizeof *drawn);
    for (mp_finder *f = finders; f < finders + count; f++) {
        f->scales = mp_doubles(arena, n);
        f->starts = mp_doubles(arena, total * n);
        MP_TRY(arena->status);
        for (size_t index = 0; index <= known; index++)
            mp_known_state(&f->search->lane, index, f->starts + index * n);
    }
    orbits o = {0};
    MP_TRY(run_orbits(arena, count, finders, &o));
    for (mp_finder *f = finders; f < finders + count; f++) {
        take_orbit(f, &o, (size_t)(f - finders));
        find_scales(f, known + ORBIT_STARTS);
        for (size_t index = known + ORBIT_STARTS; index < total; index++) {
            if (f == finders || f->search->seed != f[-1].search->seed)
                draw_start(f, index, index >= near, drawn + index * n);
            place_start(f, drawn + index * n, f->starts + index * n);
        }
        restore_orbit(f, &o, (size_t)(f - finders));
        follow_parameters(f, near, total);
    }
    return MP_OK;
}
