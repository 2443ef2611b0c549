/* A lone model whose plugin lists all its equilibria needs no search. Otherwise Newton's method
 * (newton.c) runs from many starts (starts.c), and their roots are listed in the order of those. */
#include "linear/finder.h"
#include "metapop/registry.h"

#include <string.h>

static bool has_closed_forms(const mp_system *system) {
    const mp_form *form = mp_first_form(system);
    return system->scale_count == 0 && form->equilibria && form->equilibria->complete;
}

double mp_search_cost(const mp_system *system, bool thorough) {
    double n = (double)mp_system_extent(system).dimension;
    double starts = (double)mp_start_count(system, thorough);
    return has_closed_forms(system)
               ? 200
               : (4e4 + starts * 15 * (n <= 2 ? 60 : 400 + n * n * (30 + n / 10))) *
                     (1 + (double)mp_first_form(system)->shape.stages) / 2;
}

static bool is_admissible(const mp_finder *f, const double *x) {
    for (size_t k = 0; k < f->extent.dimension; k++) {
        const double *box = mp_box_of(f, k);
        if (!isfinite(x[k]) || (x[k] < 0 && !f->is_signed) ||
            (box && (x[k] < box[0] || x[k] > box[1])))
            return false;
    }
    for (size_t cell = 0; f->extent.fuzzy && cell < f->extent.dimension / 2; cell++) {
        const double *ends = x + 2 * cell, slack = 1e-9;
        if (ends[0] > ends[1] + slack ||
            (cell % f->extent.levels > 0 &&
             (ends[0] < ends[-2] - slack || ends[1] > ends[-1] + slack)))
            return false;
    }
    return true;
}

static mp_finder finder_for(const mp_search *wanted, mp_found *found) {
    const mp_system *system = wanted->lane.system;
    const mp_model *model = mp_system_first_model(system);
    bool is_asked = wanted->everywhere;
    for (size_t k = 0; k < wanted->box.count; k++)
        is_asked |= wanted->box.data[k] < 0;
    return (mp_finder){wanted,
                       mp_system_extent(system),
                       is_asked ? model->is_signed : mp_expects_negatives(model),
                       found,
                       NULL,
                       NULL};
}

bool mp_continues_below_zero(const mp_system *system) {
    const mp_model *model = mp_system_first_model(system);
    const mp_ability *populations = mp_find_ability(model, MP_POPULATIONS);
    return model->is_signed && (!populations || mp_system_extent(system).dimension == 1 ||
                                ((const mp_populations_ability *)populations->table)->continues);
}

bool mp_search_admits(const mp_search *wanted, const double *state) {
    mp_finder f = finder_for(wanted, NULL);
    return is_admissible(&f, state);
}

/* Inserts an equilibrium in order, unless it is outside the box or there already. */
static void add_found(const mp_finder *f, const double *x, double tolerance) {
    size_t n = f->extent.dimension, at = 0;
    if (!is_admissible(f, x))
        return;
    for (size_t e = 0; e < f->found->count; e++) {
        const double *other = f->found->states + e * n;
        size_t k = 0;
        while (k < n && fabs(x[k] - other[k]) <=
                            tolerance * (fabs(x[k]) > fabs(other[k]) ? fabs(x[k]) : fabs(other[k])))
            k++;
        if (k == n)
            return;
        at += other[k] < x[k];
    }
    double *place = f->found->states + at * n;
    memmove(place + n, place, (f->found->count++ - at) * n * sizeof(double));
    for (size_t k = 0; k < n; k++)
        place[k] = x[k] == 0 ? 0 : x[k]; /* never -0 */
}

/* Where many far starts end at an equilibrium of their own, the equilibria have no end, as with a
 * periodic rate. Only the near ones are then kept. */
static void drop_endless(const mp_finder *f) {
    size_t n = f->extent.dimension, near = 0;
    size_t starts = mp_far_count(f->search->lane.system, f->search->thorough);
    double *states = f->found->states;
    for (size_t e = 0; e < f->found->count; e++)
        near += mp_is_near(f, states + e * n);
    if (starts == 0 || f->found->count - near <= 8 + starts / 5)
        return;
    for (size_t e = 0, kept = 0; e < f->found->count; e++)
        if (mp_is_near(f, states + e * n))
            memmove(states + kept++ * n, states + e * n, n * sizeof(double));
    f->found->count = near;
}

/* Rounding blurs a multiple root into a cloud: so many roots, this close in typical sizes. */
enum { LEAST_IN_CLOUD = 4 };
static const double CLOUD_WIDTH = 1e-4;

static bool are_close(const mp_finder *f, const double *x, const double *y) {
    for (size_t k = 0; k < f->extent.dimension; k++)
        if (!(fabs(x[k] - y[k]) <= CLOUD_WIDTH * f->scales[k]))
            return false;
    return true;
}

/* Whether a state between two roots is one too. It is off centre, since a pitchfork has a root
 * half way. `room` holds two states. */
static bool are_joined(const mp_finder *f, mp_engine *e, const double *x, const double *y,
                       double *room) {
    size_t n = f->extent.dimension;
    double *between = room, *image = room + n;
    for (size_t k = 0; k < n; k++)
        between[k] = x[k] + 0.382 * (y[k] - x[k]);
    mp_engine_set(e, 0, between);
    mp_engine_step(e);
    mp_engine_get(e, e->state, e->components, 0, image);
    for (size_t k = 0; k < n; k++)
        if (!(fabs(image[k] - (e->is_flow ? 0 : between[k])) <= 1e-13 * f->scales[k]))
            return false;
    return true;
}

/* Takes the cloud of a root out of the list, and leaves its centre in `centre`. */
static void take_cloud(const mp_finder *f, mp_engine *e, double *centre, double *room) {
    size_t n = f->extent.dimension, kept = 0;
    double *states = f->found->states, *low = room + 2 * n, *high = low + n;
    memcpy(low, centre, n * sizeof(double));
    memcpy(high, centre, n * sizeof(double));
    for (const double *x = states; x < states + f->found->count * n; x += n)
        if (are_close(f, centre, x) && are_joined(f, e, centre, x, room))
            for (size_t k = 0; k < n; k++) {
                low[k] = fmin(low[k], x[k]);
                high[k] = fmax(high[k], x[k]);
            }
        else
            memmove(states + kept++ * n, x, n * sizeof(double));
    f->found->count = kept;
    for (size_t k = 0; k < n; k++)
        centre[k] = low[k] <= 0 && high[k] >= 0 ? 0 : (low[k] + high[k]) / 2;
}

static mp_status merge_clouds(mp_arena *arena, const mp_finder *f) {
    size_t n = f->extent.dimension;
    mp_engine *e = NULL;
    double *room = NULL;
    for (size_t at = 0; at + LEAST_IN_CLOUD <= f->found->count; at++) {
        const double *x = f->found->states + at * n;
        size_t close = 0;
        for (size_t other = at; other < f->found->count; other++)
            close += are_close(f, x, f->found->states + other * n);
        if (close < LEAST_IN_CLOUD)
            continue;
        if (!e) {
            room = mp_doubles(arena, 5 * n);
            MP_TRY(arena->status);
            MP_TRY(mp_engine_create(arena, 1, &f->search->lane, false, &e));
        }
        memcpy(room, x, n * sizeof(double));
        take_cloud(f, e, room, room + n);
        add_found(f, room, 1e-6);
    }
    return MP_OK;
}

static void list_roots(const mp_finder *f) {
    size_t n = f->extent.dimension;
    for (double *x = f->starts; x < f->starts + f->found->starts * n; x += n) {
        if (isnan(*x))
            continue;
        for (size_t k = 0; k < n; k++)
            x[k] = fabs(x[k]) < 1e-11 * f->scales[k] ? 0 : x[k];
        add_found(f, x, 1e-6);
    }
}

/* Only the lists, at their true lengths, are taken from `kept`. */
static mp_status search(mp_arena *kept, mp_arena *arena, size_t count, mp_finder *finders) {
    size_t n = finders->extent.dimension;
    double *list = mp_take_unset(arena, finders->found->starts * n, sizeof(double));
    MP_TRY(mp_make_starts(arena, count, finders));
    MP_TRY(mp_solve_from_starts(arena, count, finders));
    for (const mp_finder *f = finders; f < finders + count; f++) {
        f->found->states = list;
        list_roots(f);
        MP_TRY(merge_clouds(arena, f));
        drop_endless(f);
        f->found->states = mp_doubles(kept, f->found->count * n);
        MP_TRY(kept->status);
        memcpy(f->found->states, list, f->found->count * n * sizeof(double));
    }
    return MP_OK;
}

static mp_status list_known(mp_arena *arena, const mp_finder *f) {
    size_t known = mp_known_count(f->search->lane.system), n = f->extent.dimension;
    f->found->states = mp_doubles(arena, (known + 1) * n);
    MP_TRY(arena->status);
    for (size_t index = 0; index < known; index++) {
        mp_known_state(&f->search->lane, index, f->found->states + known * n);
        add_found(f, f->found->states + known * n, 1e-12);
    }
    return MP_OK;
}

mp_status mp_find_all_equilibria(mp_arena *arena, size_t count, const mp_search *wanted,
                                 mp_found *out) {
    const mp_system *system = wanted->lane.system;
    size_t starts = has_closed_forms(system) ? 0 : mp_start_count(system, wanted->thorough);
    mp_finder finders[MP_MOST_LANES];
    for (size_t i = 0; i < count; i++) {
        out[i] = (mp_found){.starts = starts};
        finders[i] = finder_for(&wanted[i], &out[i]);
        MP_TRY(starts == 0 ? list_known(arena, &finders[i]) : MP_OK);
    }
    mp_arena inner = {.ctx = arena->ctx};
    mp_status status = starts > 0 ? search(arena, &inner, count, finders) : MP_OK;
    mp_arena_free(&inner);
    for (size_t i = 0; i < count; i++)
        out[i].is_signed = finders[i].is_signed;
    return status;
}

mp_status mp_find_equilibria(mp_arena *arena, const mp_search *wanted, mp_found *out) {
    return mp_find_all_equilibria(arena, 1, wanted, out);
}
