/* Where branches start: at the equilibria and cycles found at values across the range. Equilibria
 * come before cycles, orbits with all sites in step before the rest, and each before what is born
 * from it, so that a survey which is cut short has the branches that matter most. */
#include "continuation/survey.h"
#include "cycle/search.h"

#include <string.h>

static const double search_budget = 2e8; /* nanoseconds for cycles, over all samples */

/* They avoid the ends and round numbers, where bifurcations tend to be. */
double mp_sample_value(const mp_family *family, size_t count, size_t index) {
    double share = 0.00071 + 0.99832 * (double)index / (double)(count - 1);
    return family->low + share * (family->high - family->low);
}

static mp_status build_sample(void *data, mp_context *ctx, const size_t index[2], mp_case **out) {
    const mp_survey *s = data;
    const mp_family *family = s->maps.family;
    MP_TRY(family->build(family->data, ctx, mp_sample_value(family, s->diagram->samples, index[0]),
                         out));
    (*out)->options.everywhere = mp_continues_below_zero((*out)->system);
    return MP_OK;
}

/* Those at one sample; none if it failed, or if its states are of another size. */
static size_t seeds_at(const mp_survey *s, const mp_result *seeds, size_t sample,
                       const double **states) {
    mp_array found = mp_result_get(seeds, MP_FIXED_STATE, sample);
    *states = found.data;
    return mp_result_outcome(seeds, sample) == MP_POINT_OK &&
                   mp_dims_size(&found.dims) == found.dims.lengths[0] * s->maps.dimension
               ? found.dims.lengths[0]
               : 0;
}

/* The scale of a component is the geometric mean, over the samples, of its largest value. */
static void set_scales(mp_survey *s, const mp_result *seeds) {
    size_t n = s->maps.dimension, components = mp_system_extent(s->maps.model->system).components;
    for (size_t c = 0; c < components; c++) {
        double sum = 0, terms = 0;
        for (size_t sample = 0; sample < s->diagram->samples; sample++) {
            const double *states;
            double largest = 0;
            for (size_t k = c, end = seeds_at(s, seeds, sample, &states) * n; k < end;
                 k += components)
                largest = fmax(largest, fabs(states[k]));
            sum += largest > 1e-100 ? log(largest) : 0;
            terms += largest > 1e-100;
        }
        for (size_t k = c; k < n; k += components)
            s->maps.scales[k] = terms > 0 ? exp(sum / terms) : 1;
    }
}

/* The geometric mean, over the equilibria, of the least modulus of an eigenvalue. */
static double slow_rate(const mp_survey *s, const mp_result *seeds) {
    size_t n = s->maps.dimension;
    double sum = 0, terms = 0;
    for (size_t sample = 0; sample < s->diagram->samples; sample++) {
        const double *states;
        const mp_complex *z = (mp_complex *)mp_result_get(seeds, MP_FIXED_EIGENVALUES, sample).data;
        for (size_t left = seeds_at(s, seeds, sample, &states); left > 0; left--, z += n) {
            double least = INFINITY, most = 0;
            for (size_t k = 0; k < n; k++)
                most = fmax(most, hypot(z[k].re, z[k].im));
            for (size_t k = 0; k < n; k++)
                if (hypot(z[k].re, z[k].im) > 1e-13 * most)
                    least = fmin(least, hypot(z[k].re, z[k].im));
            sum += isfinite(least) ? log(least) : 0;
            terms += isfinite(least);
        }
    }
    return terms > 0 ? exp(sum / terms) : 1;
}

mp_status mp_seek_equilibria(mp_survey *s, mp_result **out) {
    mp_sweep sweep = {1, {{.count = s->diagram->samples}}, build_sample, s};
    MP_TRY(mp_run(s->maps.ctx, &mp_equilibria, &sweep, out));
    set_scales(s, *out);
    if (mp_is_flow(s->maps.model->system))
        s->diagram->rate = s->maps.rate = slow_rate(s, *out);
    return MP_OK;
}

static bool is_in_step(const mp_survey *s, const double *state) {
    size_t components = mp_system_extent(s->maps.model->system).components;
    for (size_t k = components; k < s->maps.dimension; k++)
        if (fabs(state[k] - state[k - components]) > 1e-8 * s->maps.scales[k])
            return false;
    return true;
}

static mp_status follow_offspring(mp_survey *s) {
    while (s->switched < s->diagram->point_count && s->diagram->is_complete)
        MP_TRY(mp_branch_from(s, s->switched++));
    return MP_OK;
}

static mp_status follow_equilibria(mp_survey *s, const mp_result *seeds, bool in_step) {
    const mp_diagram *d = s->diagram;
    for (size_t sample = 0; sample < d->samples; sample++) {
        const double *state;
        double value = mp_sample_value(s->maps.family, d->samples, sample);
        for (size_t left = seeds_at(s, seeds, sample, &state); left > 0 && d->is_complete;
             left--, state += d->dimension)
            if (is_in_step(s, state) == in_step)
                MP_TRY(mp_branch_through(s, 1, state, value));
    }
    return follow_offspring(s);
}

/* ---- Cycles ---- */

/* MP_INVALID if the family has no system of the right size at that sample. */
static mp_status build_member(mp_survey *s, size_t sample, mp_case **out) {
    MP_TRY(build_sample(s, s->maps.ctx, (size_t[2]){sample}, out));
    MP_TRY(mp_case_check(s->maps.ctx, *out, (*out)->values, NULL));
    return mp_system_extent((*out)->system).dimension == s->maps.dimension ? MP_OK : MP_INVALID;
}

static bool lacks_a_component(const mp_survey *s, const mp_cycle *cycle) {
    size_t components = mp_system_extent(s->maps.model->system).components;
    bool lacks = false;
    for (size_t c = 0; c < components && !lacks; c++) {
        lacks = true;
        for (size_t k = c; k < cycle->period * s->maps.dimension; k += components)
            lacks &= fabs(cycle->states[k]) < 1e-12 * s->maps.scales[c];
    }
    return lacks;
}

static mp_status seek_cycles(mp_survey *s, const mp_result *seeds, size_t sample,
                             mp_cycle_list *out) {
    mp_arena arena = {.ctx = s->maps.ctx};
    mp_case *c = NULL;
    mp_cycle_list found = {0};
    const double *states;
    mp_found rests = {.count = seeds_at(s, seeds, sample, &states)};
    rests.states = (double *)states;
    mp_status status = build_member(s, sample, &c);
    if (status == MP_OK) {
        uint64_t seed = (uint64_t)*c->options.lists[MP_SEED].data + sample * MP_LONGEST_CYCLE;
        status =
            mp_glimpse_cycles(&arena, &(mp_search){{c->system, c->values}, .seed = seed}, &rests,
                              s->pace.sought < s->longest ? s->pace.sought : s->longest, s->longest,
                              search_budget / (double)s->diagram->samples, &found);
        s->maps.spent += found.spent;
    }
    /* Unstable cycles with sites out of step, or with a species absent, would bury the rest. */
    mp_cycle **end = &out->first;
    for (const mp_cycle *cycle = found.first; cycle; cycle = cycle->next) {
        if (cycle != found.settled &&
            (!is_in_step(s, cycle->states) || lacks_a_component(s, cycle)))
            continue;
        size_t bytes = sizeof *cycle + cycle->period * s->maps.dimension * sizeof(double);
        mp_cycle *kept = mp_take(&s->arena, 1, bytes);
        if (!kept)
            break;
        *end = memcpy(kept, cycle, bytes);
        end = &kept->next;
    }
    *end = NULL;
    mp_arena_free(&arena);
    mp_case_free(c);
    return status == MP_OK || status == MP_INVALID ? s->arena.status : status;
}

/* A branch may end on a cycle of half its period that no search found. That one is begun just
 * beside the flip, so that the flip lies within a step. */
static mp_status follow_with_parents(mp_survey *s, const mp_cycle *cycle, double value) {
    const mp_diagram *d = s->diagram;
    const mp_family *family = s->maps.family;
    size_t first = d->branch_count;
    MP_TRY(mp_branch_through(s, cycle->period, cycle->states, value));
    for (size_t k = 2 * first; k < 2 * d->branch_count && d->is_complete; k++) {
        const mp_branch *b = &d->branches[k / 2];
        if (b->ends[k % 2] != MP_END_FLIP)
            continue;
        const double *node = b->nodes + k % 2 * (b->count - 1) * b->width;
        double at = node[b->period * d->dimension];
        MP_TRY(mp_branch_through(s, b->period / 2, node,
                                 at + 1e-6 * copysign(family->high - family->low, value - at)));
    }
    return follow_offspring(s);
}

static mp_status follow_cycles(mp_survey *s, const mp_cycle_list *found, bool in_step) {
    const mp_diagram *d = s->diagram;
    for (size_t period = 2; period <= s->longest; period++)
        for (size_t sample = 0; sample < d->samples; sample++)
            for (const mp_cycle *c = found[sample].first; c && d->is_complete; c = c->next)
                if (c->period == period && is_in_step(s, c->states) == in_step)
                    MP_TRY(follow_with_parents(
                        s, c, mp_sample_value(s->maps.family, d->samples, sample)));
    return MP_OK;
}

/* ---- Cycles of a flow ---- */

static mp_status seek_loops(mp_survey *s, const mp_result *seeds, size_t sample, mp_loops *out) {
    mp_case *c = NULL;
    const double *states;
    mp_found rests = {.count = seeds_at(s, seeds, sample, &states)};
    rests.states = (double *)states;
    mp_status status = build_member(s, sample, &c);
    if (status == MP_OK) {
        double longest = c->options.times.period;
        uint64_t seed = (uint64_t)*c->options.lists[MP_SEED].data + 2 * sample;
        status = mp_find_loops(&s->arena, &(mp_search){{c->system, c->values}, .seed = seed},
                               &rests, longest > 0 ? longest : INFINITY, out);
    }
    mp_case_free(c);
    return status == MP_INVALID ? MP_OK : status;
}

static mp_status follow_loops(mp_survey *s, const mp_result *seeds) {
    mp_diagram *d = s->diagram;
    d->lacks_cycles = d->dimension > MP_MOST_COLLOCATED;
    if (d->lacks_cycles || d->dimension < 2)
        return MP_OK;
    mp_loops *found = mp_take(&s->arena, d->samples, sizeof *found);
    MP_TRY(s->arena.status);
    double cost = (double)d->samples * mp_loop_search_cost(s->maps.model->system, false);
    size_t stride = (size_t)fmin(ceil(cost / (2 * search_budget)), ceil((double)d->samples / 3));
    for (size_t sample = stride / 2; sample < d->samples; sample += stride)
        MP_TRY(seek_loops(s, seeds, sample, &found[sample]));
    return mp_follow_flow_cycles(s, found);
}

mp_status mp_follow_seeds(mp_survey *s, const mp_result *seeds) {
    const mp_diagram *d = s->diagram;
    MP_TRY(follow_equilibria(s, seeds, true));
    MP_TRY(follow_equilibria(s, seeds, false));
    if (d->rate && !s->pace.skips_cycles)
        return follow_loops(s, seeds);
    if (s->longest == 1 || !d->is_complete)
        return MP_OK;
    mp_cycle_list *found = mp_take(&s->arena, d->samples, sizeof *found);
    MP_TRY(s->arena.status);
    for (size_t sample = 0; sample < d->samples; sample++)
        MP_TRY(seek_cycles(s, seeds, sample, &found[sample]));
    MP_TRY(follow_cycles(s, found, true));
    return follow_cycles(s, found, false);
}
