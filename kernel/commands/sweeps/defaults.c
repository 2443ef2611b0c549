/* The lengths of orbits and the points of axes that a call leaves open. */
#include "commands/sweeps/request.h"

#include <math.h>
#include <string.h>

/* Defaults aim at this many nanoseconds on one core, and this many numbers kept. */
static const double time_budget = 1.5e9, memory_budget = 4e6;
enum { MOST_FRAMES = 100 }; /* that a grid keeps by default */

static value *sample_cost(request *q, void *cost) {
    interp *in = q->c->in;
    const analysis *a = q->analysis;
    value *system = request_system(q);
    mp_case *c = request_case(q, system);
    mp_status status = mp_estimate(core_context(in), a->core, c, cost);
    mp_case_free(c);
    core_check(in, status);
    return system;
}

/* The points of an axis, or 0 if they are ours to pick. */
static double given_points(call *c, const entry *e) {
    const range *r = range_of(e->arg->given);
    if (r->kind != RANGE_OPEN)
        return (double)list_length(c->in, e->arg->given);
    if (e->nature == OTHER)
        raise_at(c, e->arg, "%s cannot run from a to b; list its values with each(...).",
                 entry_name(e));
    if (e->nature != WHOLE)
        return r->low == r->high;
    double count = floor(fmax(r->low, r->high)) - ceil(fmin(r->low, r->high)) + 1;
    if (count < 1)
        raise_at(c, e->arg, "%s takes whole numbers, and this range holds none.", entry_name(e));
    return count;
}

static double steps_or(const request *q, const char *name, size_t otherwise) {
    const entry *e = find_option(q, name);
    return e && !e->is_tied ? number_of(e->setting.given) : (double)otherwise;
}

/* Rounds down to 1, 2 or 5 times a power of ten, within the effort. */
static size_t affordable(effort e, double share) {
    double wanted = share * (double)e.most;
    if (wanted >= (double)e.most || wanted <= (double)e.least)
        return wanted >= (double)e.most ? e.most : e.least;
    double power = pow(10, floor(log10(wanted))), lead = wanted / power;
    return (size_t)fmax((double)e.least, power * (lead >= 5 ? 5 : lead >= 2 ? 2 : 1));
}

static bool moves_only(const entry *e) {
    return strcmp(e->setting.steps->name, "mu") == 0 || strcmp(e->setting.steps->name, "D") == 0;
}

static void fit_to_cost(request *q, mp_cost cost, mp_extent extent, double points[2]) {
    static const double ladder[] = {1001, 801, 601, 401, 301, 201, 161, 121, 101, 81, 61, 41, 21};
    const analysis *a = q->analysis;
    size_t dimension = extent.dimension;
    effort length = {extent.fuzzy && a->fuzzy_steps ? a->fuzzy_steps : a->steps.least,
                     a->steps.most};
    double given[2] = {1, 1};
    for (size_t k = 0; k < q->axis_count; k++)
        given[k] = given_points(q->c, q->swept[k]);
    bool only_migration = true;
    for (size_t k = 0; k < q->axis_count; k++)
        only_migration &= moves_only(q->swept[k]);
    cost.point += cost.search / (only_migration ? 32 : 1);
    size_t open = (given[0] == 0) + (given[1] == 0);
    /* A few listed values beside a range give curves, which deserve the finer resolution. */
    bool is_map = open == 2 || given[0] + given[1] > 9;
    double steps = steps_or(q, "steps", length.least);
    double duration = extent.is_flow ? steps_or(q, "time", a->time.least) : steps;
    double least =
        cost.point + cost.step * (duration + steps_or(q, "transient", a->transient.least));
    for (size_t rung = 0; rung < sizeof ladder / sizeof *ladder; rung++) {
        if (ladder[rung] > (double)a->resolution[is_map] && ladder[rung] > 41)
            continue;
        for (size_t k = 0; k < 2; k++)
            points[k] = given[k] ? given[k] : fmin(ladder[rung], (double)a->resolution[is_map]);
        double total = points[0] * points[1];
        if ((total * least <= 2 * time_budget &&
             (!a->keeps_steps || total * steps * (double)dimension <= 2 * memory_budget)) ||
            /* A coarse curve is worth a longer wait. */
            (!is_map && ladder[rung] <= 101 && total * least <= 4 * time_budget))
            break;
    }
    double total = points[0] * points[1];
    if (total > MP_MOST_POINTS)
        raise_error(q->c->in, "This sweep has %.4g points, and the limit is 10^8.", total);
    /* A few lanes wait on the latency of each step, not on its arithmetic. */
    double share = time_budget /
                   (fmax(total * cost.step, fmin(8 * cost.step + 150, cost.step + 2000)) *
                    (double)((extent.is_flow ? a->time : a->steps).most + a->transient.most + 1));
    double kept =
        a->keeps_steps ? memory_budget / (total * (double)(dimension * a->steps.most)) : 1;
    q->defaults.steps = affordable(length, a->keeps_steps ? kept : share);
    if (extent.grid.rank > 0 && a->keeps_steps && q->defaults.steps > MOST_FRAMES)
        q->defaults.steps = MOST_FRAMES;
    q->defaults.transient = affordable(a->transient, a->keeps_steps ? share : 4 * share);
    if (extent.is_flow)
        q->defaults.times = (mp_times){.time = (double)affordable(a->time, share),
                                       .transient = (double)q->defaults.transient};
}

value *pick_defaults(request *q, double points[2]) {
    const analysis *a = q->analysis;
    q->defaults = (mp_options){.steps = a->steps.most,
                               .transient = a->transient.most,
                               .times = {.time = (double)a->time.most},
                               .count = a->counts_details && q->axis_count ? 0 : a->count};
    for (size_t k = 0; k < q->axis_count; k++)
        given_points(q->c, q->swept[k]);
    mp_cost cost;
    value *system = try_samples(q, sample_cost, &cost);
    fit_to_cost(q, cost, mp_system_extent(part_of(system)->system), points);
    return system;
}
