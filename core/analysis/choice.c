#include "analysis/choice.h"

#include "linear/search.h"
#include "linear/sparse.h"

#include <string.h>

mp_status mp_check_choice(mp_context *ctx, const mp_case *c, const mp_system *system) {
    mp_extent extent = mp_system_extent(system);
    size_t near = c->options.lists[MP_NEAR].count;
    if (c->options.at == MP_AT_NEAREST && near != extent.dimension &&
        near != extent.dimension / extent.sites)
        return MP_REFUSE(ctx, "at needs the state of one site, or of all");
    return MP_OK;
}

/* 2 if every component is present at every site, 1 if each is somewhere, else 0. A fuzzy number is
 * present unless it is the crisp zero, and among signed states there is no notion of absence. */
static int coexistence(const mp_system *system, bool is_signed, const double *state) {
    mp_extent extent = mp_system_extent(system);
    size_t cells = extent.sites * extent.levels;
    int grade = 2;
    for (size_t c = extent.fuzzy; c < extent.components && !is_signed; c++) {
        size_t present = 0;
        for (size_t cell = 0; cell < cells; cell++)
            present += state[cell * extent.components + c] > 0;
        grade = present == 0 ? 0 : present < cells && grade > 0 ? 1 : grade;
    }
    return grade;
}

/* Lower is better; among equals, the most stable is taken. */
static double rank(mp_pick at, mp_vector near, const mp_system *system, const mp_reduction *r,
                   const double *state) {
    mp_extent extent = mp_system_extent(system);
    size_t size = extent.dimension / extent.sites;
    double sum = 0;
    for (size_t site = 0; at != MP_AT_ANY && site < extent.sites; site++) {
        const double *x = state + site * size;
        const double *target =
            near.data + (near.count > size ? (r ? r->starts[site] : site) * size : 0);
        for (size_t k = 0; at == MP_AT_NEAREST && k < size; k++)
            sum += (x[k] - target[k]) * (x[k] - target[k]);
        sum += at == MP_AT_LOWEST ? *x : at == MP_AT_HIGHEST ? -*x : 0;
    }
    return sum;
}

/* Keeps those of coexistence that `at` allows, and returns how many there were to choose among. */
static size_t keep_candidates(const mp_work *work, size_t lane, const mp_system *system,
                              const mp_reduction *r, mp_pick at, mp_found *found) {
    size_t n = mp_system_extent(system).dimension, kept = 0, among = 0;
    int best_grade = 1;
    double best_rank = INFINITY;
    for (size_t k = 0; k < found->count; k++) {
        const double *state = found->states + k * n;
        int grade = coexistence(system, found->is_signed, state);
        double own_rank = rank(at, mp_work_list(work, lane, MP_NEAR), system, r, state);
        among = grade > best_grade ? 1 : among + (grade == best_grade);
        if (grade < best_grade || (grade == best_grade && own_rank > best_rank))
            continue;
        if (grade > best_grade || own_rank < best_rank)
            kept = 0;
        best_grade = grade;
        best_rank = own_rank;
        memmove(found->states + kept++ * n, state, n * sizeof(double));
    }
    found->count = kept;
    return among;
}

/* A homogeneous equilibrium does not depend on migration. */
static bool same_search(const mp_work *work, const mp_lane *lanes, size_t a, size_t b) {
    const mp_patch *patch = lanes[a].system->patches;
    mp_vector near = mp_work_list(work, a, MP_NEAR);
    bool same = mp_work_seed(work, a) == mp_work_seed(work, b);
    for (size_t k = patch->slots; k < patch->mu; k++)
        same &= lanes[a].values[k] == lanes[b].values[k];
    for (size_t k = 0; k < near.count; k++)
        same &= near.data[k] == mp_work_list(work, b, MP_NEAR).data[k];
    return same;
}

static mp_status find_candidates(mp_work *work, const mp_lane *lanes,
                                 const mp_reduction *const *reductions, mp_pick at, mp_found *found,
                                 mp_choice *chosen) {
    const mp_reduction *first = reductions ? reductions[0] : NULL;
    bool may_share = mp_is_homogeneous(first) || lanes->system->scale_count == 0;
    mp_search searches[MP_MOST_LANES];
    mp_found distinct[MP_MOST_LANES];
    size_t which[MP_MOST_LANES], count = 0;
    for (size_t i = 0; i < work->count; i++) {
        if (i == 0 || !may_share || !same_search(work, lanes, i - 1, i))
            searches[count++] = (mp_search){
                .lane = {first ? reductions[i]->quotient : lanes[i].system, lanes[i].values},
                .seed = mp_work_seed(work, i),
                .everywhere = at == MP_AT_NEAREST};
        which[i] = count - 1;
    }
    MP_TRY(mp_find_all_equilibria(work->arena, count, searches, distinct));
    for (size_t i = 0, among = 0; i < work->count; i++) {
        size_t k = which[i];
        if (i == 0 || k != which[i - 1])
            among = keep_candidates(work, i, searches[k].lane.system, first ? reductions[i] : NULL,
                                    at, &distinct[k]);
        found[i] = distinct[k];
        chosen[i] = (mp_choice){.radius = {.parallel = NAN, .whole = NAN}, .among = among};
    }
    return MP_OK;
}

static void keep_most_stable(const double *state, mp_radius radius, mp_choice *chosen) {
    if (isfinite(radius.whole) && !(radius.whole >= chosen->radius.whole))
        *chosen = (mp_choice){state, radius, chosen->among};
}

static mp_status choose_sparsely(mp_work *work, const mp_lane *lane, const mp_reduction *r,
                                 mp_pick at, mp_choice *chosen) {
    size_t n = mp_system_extent(r->quotient).dimension;
    mp_found found[MP_MOST_LANES] = {0};
    MP_TRY(find_candidates(work, lane, &r, at, found, chosen));
    for (size_t k = 0; k < found->count; k++) {
        mp_radius radius;
        MP_TRY(mp_sparse_radius(work->ctx, lane, r, found->states + k * n, &radius));
        keep_most_stable(found->states + k * n, radius, chosen);
    }
    return MP_OK;
}

/* Linearises the first candidate of every lane at once, then the second, and so on. */
mp_status mp_choose_equilibria(mp_work *work, const mp_lane *lanes,
                               const mp_reduction *const *reductions, mp_pick at,
                               mp_choice *chosen) {
    const mp_reduction *first = reductions ? reductions[0] : NULL;
    if (first && mp_is_sparse(lanes->system, first))
        return choose_sparsely(work, lanes, first, at, chosen);
    bool expanded = first && !first->has_modes;
    mp_extent extent = mp_system_extent(lanes->system);
    size_t n = first ? mp_system_extent(first->quotient).dimension : extent.dimension, most = 0;
    size_t count = work->count;
    mp_found found[MP_MOST_LANES];
    mp_linear linear;
    double *whole = mp_doubles(work->arena, expanded ? extent.dimension : 0);
    MP_TRY(
        mp_linear_create(work->arena, work->width, lanes, expanded ? NULL : reductions, &linear));
    MP_TRY(find_candidates(work, lanes, reductions, at, found, chosen));
    for (size_t i = 0; i < count; i++)
        most = found[i].count > most ? found[i].count : most;
    for (size_t k = 0; k < most; k++) {
        for (size_t i = 0; i < count; i++) {
            if (k >= found[i].count)
                continue;
            if (expanded)
                mp_reduction_expand(first, n / first->classes, found[i].states + k * n, whole);
            mp_engine_set(linear.engine, i, expanded ? whole : found[i].states + k * n);
        }
        mp_radius radii[MP_MOST_LANES];
        MP_TRY(mp_linearise(&linear));
        MP_TRY(mp_linear_radii(&linear, count, radii));
        for (size_t i = 0; i < count; i++)
            if (k < found[i].count)
                keep_most_stable(found[i].states + k * n, radii[i], &chosen[i]);
    }
    return MP_OK;
}

mp_status mp_linearise_choices(mp_work *work, const mp_lane *lanes, const mp_choice *chosen,
                               mp_linear *out) {
    MP_TRY(mp_linear_create(work->arena, work->width, lanes, NULL, out));
    for (size_t i = 0; i < work->count; i++)
        if (chosen[i].state)
            mp_engine_set(out->engine, i, chosen[i].state);
    return mp_linearise(out);
}

void mp_fail_without_choice(mp_work *work, size_t lane) {
    mp_explain(work->ctx, "there is no coexistence equilibrium at these parameters; equilibria() "
                          "lists those that there are");
    mp_fail(work, lane);
}
