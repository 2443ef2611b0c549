/* Levels evolve independently, so the search for cycles runs on one level: the support and, where
 * their parameters differ, the middle level and the core. Newton's method carries each cycle from
 * a level to the next, up and then down. */
#include "cycle/strands.h"

#include "cycle/multipliers.h"
#include "cycle/shooting.h"

#include <string.h>

enum { NEWTON_STEPS = 30 };

bool mp_levels_nest(size_t unknowns, const double *outer, const double *inner) {
    for (size_t i = 0; i < unknowns; i += 2) {
        double slack = 1e-9 * (fabs(outer[i]) + fabs(outer[i + 1]));
        if (inner[i] < outer[i] - slack || inner[i + 1] > outer[i + 1] + slack)
            return false;
    }
    return true;
}

const mp_system *mp_lone_level(mp_arena *arena, const mp_system *system, size_t level) {
    mp_system *lone = mp_take(arena, 1, sizeof *lone);
    mp_patch *patches = mp_take(arena, system->patch_count, sizeof *patches);
    mp_form *forms = mp_take(arena, system->patch_count, sizeof *forms);
    if (arena->status != MP_OK)
        return NULL;
    *lone = *system;
    lone->patches = patches;
    for (size_t p = 0; p < system->patch_count; p++) {
        forms[p] = *system->patches[p].form;
        forms[p].levels = 1;
        patches[p] = system->patches[p];
        patches[p].form = &forms[p];
        patches[p].slots += level * forms[p].shape.constants;
    }
    return lone;
}

static bool same_parameters(const mp_lane *lane, size_t a, size_t b) {
    for (size_t p = 0; p < lane->system->patch_count; p++) {
        const mp_patch *patch = &lane->system->patches[p];
        const double *slots = lane->values + patch->slots;
        size_t size = patch->form->shape.constants;
        for (size_t k = 0; k < size; k++)
            if (slots[a * size + k] != slots[b * size + k])
                return false;
    }
    return true;
}

/* The work at one level. */
typedef struct stage {
    mp_arena *kept, arena;
    mp_strands *all;
    size_t level;
    mp_search search;
    mp_shooter shooter;
} stage;

static mp_status open_stage(stage *g, const mp_search *wanted) {
    g->search = *wanted;
    g->search.lane.system = mp_lone_level(&g->arena, wanted->lane.system, g->level);
    MP_TRY(g->arena.status);
    return mp_shooter_create(&g->arena, &g->search.lane, &g->shooter);
}

static double largest(size_t n, const double *x) {
    double most = 0;
    for (size_t i = 0; i < n; i++)
        most = fabs(x[i]) > most || isnan(x[i]) ? fabs(x[i]) : most;
    return most;
}

static mp_status converge(stage *g, size_t period, double *orbit, bool *solved) {
    size_t n = g->all->unknowns;
    mp_shooter *s = &g->shooter;
    for (size_t turn = 0; turn < NEWTON_STEPS; turn++) {
        MP_TRY(mp_shoot(s, period, orbit));
        *solved = largest(n, s->change) <= 1e-12 * largest(n, orbit);
        if (*solved || !mp_aim(s))
            break;
        for (size_t i = 0; i < n; i++)
            orbit[i] += s->change[i];
    }
    return MP_OK;
}

static bool within(double share, size_t n, const double *a, const double *b) {
    double tolerance = share * largest(n, a);
    for (size_t i = 0; i < n; i++)
        if (fabs(a[i] - b[i]) > tolerance)
            return false;
    return true;
}

static bool coincide(size_t n, const double *a, const double *b) {
    return within(1e-6, n, a, b);
}

/* Where a point opens into an interval the root is multiple, and Newton's method stops short of it,
 * at a sliver. */
static bool is_sliver(size_t n, const mp_cycle_list *found, const mp_cycle *cycle) {
    const double *x = cycle->states;
    for (const mp_cycle *other = found->first; other; other = other->next)
        if (other->period == cycle->period && within(1e-4, n, x, other->states) &&
            other->states[1] - other->states[0] < x[1] - x[0])
            return true;
    return false;
}

/* Whether some strand passes through this state at the stage's level. */
static bool is_known(const stage *g, const double *state) {
    for (const mp_strand *s = g->all->first; s; s = s->next)
        for (size_t j = 0; s->first <= g->level && g->level <= s->last && j < s->period; j++)
            if (coincide(g->all->unknowns, mp_strand_state(g->all, s, g->level, j), state))
                return true;
    return false;
}

static void include_level(mp_strand *s, size_t level) {
    s->first = level < s->first ? level : s->first;
    s->last = level > s->last ? level : s->last;
}

/* From the Jacobian that mp_shoot() left. */
static mp_status take_multipliers(stage *g, mp_strand *s) {
    size_t n = g->all->unknowns;
    mp_complex *values = s->multipliers + g->level * n;
    MP_TRY(mp_multipliers(g->arena.ctx, n, g->shooter.product, n, values));
    s->stable &= mp_is_stable_cycle(*values);
    return MP_OK;
}

static mp_status extend(stage *g, mp_strand *s, size_t from) {
    size_t n = g->all->unknowns;
    double *orbit = mp_strand_state(g->all, s, g->level, 0);
    const double *before = mp_strand_state(g->all, s, from, 0);
    bool holds = false;
    memcpy(orbit, before, n * sizeof(double));
    MP_TRY(converge(g, s->period, orbit, &holds));
    holds = holds && !is_known(g, orbit) &&
            (from < g->level ? mp_levels_nest(n * s->period, before, orbit)
                             : mp_levels_nest(n * s->period, orbit, before));
    for (size_t j = 0; holds && j < s->period; j++)
        holds = mp_search_admits(&g->search, orbit + j * n) &&
                (j == 0 || !coincide(n, orbit, orbit + j * n));
    if (!holds)
        return MP_OK;
    include_level(s, g->level);
    return take_multipliers(g, s);
}

static mp_status begin_strands(stage *g, size_t longest) {
    size_t n = g->all->unknowns, levels = g->all->levels;
    mp_cycle_list found;
    mp_strand **end = &g->all->first;
    MP_TRY(mp_find_cycles(&g->arena, &g->search, longest, &found));
    g->all->starts += found.starts;
    for (const mp_cycle *cycle = found.first; cycle; cycle = cycle->next) {
        if (is_known(g, cycle->states) || is_sliver(n, &found, cycle))
            continue;
        mp_strand *s = mp_take(g->kept, 1, sizeof *s);
        double *states = mp_doubles(g->kept, levels * cycle->period * n);
        mp_complex *multipliers = mp_take(g->kept, levels * n, sizeof *multipliers);
        MP_TRY(g->kept->status);
        *s = (mp_strand){NULL, cycle->period, g->level, g->level, true, states, multipliers};
        double *orbit = mp_strand_state(g->all, s, g->level, 0);
        memcpy(orbit, cycle->states, n * sizeof(double));
        MP_TRY(mp_shoot(&g->shooter, s->period, orbit));
        MP_TRY(take_multipliers(g, s));
        while (*end)
            end = &(*end)->next;
        *end = s;
    }
    return MP_OK;
}

static bool ends_at(const mp_strand *s, size_t from, size_t level) {
    return from != level && from == (from < level ? s->last : s->first);
}

/* Extends the strands that end at `from`, and if `longest` is not 0 searches for new ones. */
static mp_status work_at(stage *g, const mp_search *wanted, size_t from, size_t longest) {
    size_t n = g->all->unknowns;
    bool same = same_parameters(&wanted->lane, from, g->level);
    MP_TRY(mp_poll(g->arena.ctx));
    MP_TRY(same && longest == 0 ? MP_OK : open_stage(g, wanted));
    for (mp_strand *s = g->all->first; s; s = s->next) {
        if (!ends_at(s, from, g->level))
            continue;
        if (!same) {
            MP_TRY(extend(g, s, from));
            continue;
        }
        memcpy(mp_strand_state(g->all, s, g->level, 0), mp_strand_state(g->all, s, from, 0),
               s->period * n * sizeof(double));
        memcpy(s->multipliers + g->level * n, s->multipliers + from * n, n * sizeof(mp_complex));
        include_level(s, g->level);
    }
    return longest > 0 ? begin_strands(g, longest) : MP_OK;
}

static mp_status visit(mp_arena *arena, const mp_search *wanted, mp_strands *all, size_t from,
                       size_t level, size_t longest) {
    stage g = {.kept = arena, .arena = {.ctx = arena->ctx}, .all = all, .level = level};
    mp_status status = work_at(&g, wanted, from, longest);
    mp_arena_free(&g.arena);
    return status;
}

mp_status mp_find_strands(mp_arena *arena, const mp_search *wanted, size_t longest,
                          mp_strands *out) {
    mp_extent extent = mp_system_extent(wanted->lane.system);
    size_t top = extent.levels - 1;
    *out = (mp_strands){.levels = extent.levels, .unknowns = 2 * extent.sites};
    MP_TRY(visit(arena, wanted, out, 0, 0, longest));
    for (size_t level = 1, searched = 0; level <= top; level++) {
        bool is_due =
            (level == top / 2 || level == top) && !same_parameters(&wanted->lane, searched, level);
        searched = is_due ? level : searched;
        MP_TRY(visit(arena, wanted, out, level - 1, level, is_due ? longest : 0));
    }
    for (size_t level = top; level-- > 0;)
        MP_TRY(visit(arena, wanted, out, level + 1, level, 0));
    return MP_OK;
}
