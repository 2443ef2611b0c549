/* A fuzzy cycle is a stack of strands: one from alpha 0, and at each step another that lies inside
 * it at every moment. Its period is the least common multiple of theirs. A step may stand at any
 * alpha where both strands exist, so each stack is listed once, with its steps evenly spaced as
 * far as the strands allow. */
#include "cycle/fuzzy.h"

#include "cycle/strands.h"
#include "linear/linear.h"
#include "metapop/continuation.h"

#include <string.h>

enum { MOST_TIERS = 8 };

typedef struct tier {
    const mp_strand *strand;
    size_t first;  /* its lowest level */
    size_t shift;  /* of its phase */
    size_t period; /* of the stack up to here */
} tier;

typedef struct stack {
    mp_arena *arena;
    mp_strands all;
    mp_cycle_list *found;
    size_t longest, height, stepped;
    bool stable; /* whether the stacks now sought are those of stable strands, or the others */
    tier tiers[MOST_TIERS];
} stack;

static size_t common_divisor(size_t a, size_t b) {
    for (size_t rest = a % b; rest > 0; rest = a % b) {
        a = b;
        b = rest;
    }
    return b;
}

static mp_complex power(mp_complex z, size_t exponent) {
    mp_complex product = z;
    while (--exponent > 0)
        product = (mp_complex){product.re * z.re - product.im * z.im,
                               product.re * z.im + product.im * z.re};
    return product;
}

/* Rounding may leave an end just outside the level below, or the ends of a point crossed. */
static void write_level(const double *ends, bool has_below, double *out) {
    double low = has_below ? out[-2] : -INFINITY, high = has_below ? out[-1] : INFINITY;
    out[0] = fmin(fmax(ends[0], low), high);
    out[1] = fmin(fmax(ends[1], out[0]), high);
}

static mp_status add_stack(stack *k, size_t period) {
    size_t n = k->all.unknowns, levels = k->all.levels;
    mp_cycle *cycle = mp_take(k->arena, 1, sizeof *cycle + period * n * levels * sizeof(double));
    mp_complex *values = mp_take(k->arena, n * levels, sizeof *values);
    MP_TRY(k->arena->status);
    const tier *own = k->tiers;
    for (size_t level = 0; level < levels; level++) {
        own += own + 1 < k->tiers + k->height && own[1].first == level;
        for (size_t j = 0; j < period; j++)
            for (size_t i = 0; i < n; i += 2)
                write_level(mp_strand_state(&k->all, own->strand, level, j + own->shift) + i,
                            level > 0, cycle->states + (j * n + i) * levels + 2 * level);
        for (size_t i = level * n; i < (level + 1) * n; i++)
            values[i] = power(own->strand->multipliers[i], period / own->strand->period);
    }
    mp_sort_by_modulus(n * levels, values);
    mp_cycle **place = &k->found->first;
    while (*place && (*place)->period <= period)
        place = &(*place)->next;
    cycle->next = *place;
    cycle->period = period;
    cycle->multipliers = values;
    *place = cycle;
    k->found->count++;
    k->stepped += k->height > 1;
    return MP_OK;
}

static bool fits_on(const stack *k, const tier *below, const tier *t) {
    size_t level = t->first <= below->strand->last ? t->first : t->first - 1;
    for (size_t j = 0; j < t->period; j++)
        if (!mp_levels_nest(k->all.unknowns,
                            mp_strand_state(&k->all, below->strand, level, j + below->shift),
                            mp_strand_state(&k->all, t->strand, t->first, j + t->shift)))
            return false;
    return true;
}

/* Finds the level for the step up to tier `index`, as near to its even place as it fits. */
static bool place_step(stack *k, size_t index) {
    tier *t = &k->tiers[index];
    const tier *below = t - 1;
    size_t even = (k->all.levels - 1) * index / k->height + 1;
    size_t low = t->strand->first > below->first ? t->strand->first : below->first + 1;
    size_t high =
        t->strand->last <= below->strand->last ? t->strand->last : below->strand->last + 1;
    const size_t tries[] = {even, (low + high) / 2, low, high};
    for (size_t i = 0; i < sizeof tries / sizeof *tries; i++) {
        t->first = tries[i];
        if (low <= t->first && t->first <= high && fits_on(k, below, t))
            return true;
    }
    return false;
}

/* The core of a fuzzy number is the limit of the levels below it, so no step stands at alpha 1. */
static bool is_core_only(const stack *k, const mp_strand *s) {
    return k->all.levels > MP_SEARCHED_LEVELS && s->first + 1 == k->all.levels;
}

static bool is_sought(const stack *k, const mp_strand *top) {
    bool stable = true;
    for (size_t i = 0; i < k->height; i++)
        stable &= k->tiers[i].strand->stable;
    return top->last + 1 == k->all.levels && (k->height == 1 || stable == k->stable);
}

static mp_status build(stack *k, size_t index) {
    MP_TRY(mp_poll(k->arena->ctx));
    size_t before = index > 0 ? k->tiers[index - 1].period : 1;
    for (const mp_strand *s = k->all.first; s; s = s->next) {
        size_t phases = common_divisor(before, s->period), period = before / phases * s->period;
        if (period > k->longest || is_core_only(k, s) ||
            (index > 0 ? s == k->tiers[index - 1].strand : s->first > 0))
            continue;
        for (size_t shift = 0; shift < phases && k->stepped < MP_MOST_STEPPED; shift++) {
            k->tiers[index] = (tier){s, 0, shift, period};
            if (index > 0 && !place_step(k, index))
                continue;
            if (index + 1 < k->height)
                MP_TRY(build(k, index + 1));
            else if (is_sought(k, s))
                MP_TRY(add_stack(k, period));
        }
    }
    return MP_OK;
}

mp_status mp_find_fuzzy_cycles(mp_arena *arena, const mp_search *wanted, size_t longest,
                               mp_cycle_list *out) {
    stack k = {.arena = arena, .found = out, .longest = longest, .height = 1};
    MP_TRY(mp_find_strands(arena, wanted, longest, &k.all));
    *out = (mp_cycle_list){.starts = k.all.starts};
    MP_TRY(build(&k, 0));
    for (size_t pass = 0; pass < 2; pass++) {
        k.stable = pass == 0;
        for (k.height = 2; k.height <= MOST_TIERS; k.height++)
            MP_TRY(build(&k, 0));
    }
    return MP_OK;
}

mp_status mp_plan_fuzzy_cycles(mp_context *ctx, const mp_system *system, size_t longest,
                               double *cost) {
    mp_extent extent = mp_system_extent(system);
    if (2 * extent.sites > MP_MOST_CONTINUED)
        return MP_REFUSE(ctx,
                         "the search needs the whole Jacobian of a level, and its %zu ends are "
                         "past the limit of %d; use fewer sites, or attractor",
                         2 * extent.sites, MP_MOST_CONTINUED);
    mp_arena arena = {.ctx = ctx};
    const mp_system *level = mp_lone_level(&arena, system, 0);
    mp_status status = level ? mp_linear_check(ctx, level, NULL) : arena.status;
    /* Newton's method takes about three times as long among the corners of a level's image. */
    if (status == MP_OK)
        *cost = 3 * MP_SEARCHED_LEVELS * mp_cycle_search_cost(level, longest) +
                (double)(extent.levels * longest) * (1e4 + 4 * mp_linear_cost(level, NULL));
    mp_arena_free(&arena);
    return status;
}
