/* Inference, a vector of cases at a time. */
#include "base/simd.h"
#include "fuzzy/check.h"
#include "fuzzy/plan.h"
#include "fuzzy/terms.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LANES = 8 };

/* A number for each case. */
typedef struct lanes {
    _Alignas(64) double at[LANES];
} lanes;

/* Heights or areas that differ by less than this fraction are equal but for rounding. */
static const double TIE = 1e-12;

MP_INLINE double meet(mp_conjunction method, double a, double b) {
    return method == MP_PRODUCT ? a * b : a < b ? a : b;
}

MP_INLINE double join(mp_disjunction method, double a, double b) {
    return method == MP_MAXIMUM ? (a > b ? a : b) : method == MP_SUM ? a + b : a + b - a * b;
}

/* Few terms hold at any one input, and what is zero in every case is passed over. */
MP_INLINE bool is_live(const lanes *x) {
    uint64_t bits[LANES], any = 0;
    memcpy(bits, x->at, sizeof bits);
    for (size_t i = 0; i < LANES; i++)
        any |= bits[i];
    return any != 0;
}

/* ---- From inputs to the strengths of rules ---- */

MP_INLINE void fuzzify(const mp_fuzzy_term *term, const lanes *x, lanes *degree) {
    if (!mp_is_straight(term)) {
        for (size_t i = 0; i < LANES; i++)
            degree->at[i] = mp_membership(term, x->at[i]);
        return;
    }
    const double *p = term->numbers;
    double a = p[0], b = p[1], c = p[term->count - 2], d = p[term->count - 1];
    MP_EACH (i, LANES)
        degree->at[i] = mp_trapezoid_at(a, b, c, d, x->at[i]);
}

MP_INLINE bool may_fire(const mp_firing *rule, const bool *live_terms) {
    bool may = true;
    for (size_t c = 0; c < rule->condition_count; c++)
        may &= rule->conditions[c] < 0 || live_terms[rule->conditions[c] - 1];
    return may || rule->is_or;
}

/* Raises a level to the strength of a rule. */
MP_INLINE void fire(const mp_rule_base *base, const mp_firing *rule, const lanes *degrees,
                    lanes *level) {
    lanes truth;
    bool is_or = rule->is_or;
    mp_conjunction conjunction = base->conjunction;
    mp_disjunction disjunction = base->disjunction;
    double neutral = is_or ? 0 : 1, weight = rule->weight;
    MP_EACH (i, LANES)
        truth.at[i] = neutral;
    for (size_t c = 0; c < rule->condition_count; c++) {
        const double *degree = degrees[abs(rule->conditions[c]) - 1].at;
        double offset = rule->conditions[c] < 0, sign = 1 - 2 * offset; /* NOT is 1 - degree */
        MP_EACH (i, LANES) {
            double a = truth.at[i], b = offset + sign * degree[i];
            truth.at[i] = is_or ? join(disjunction, a, b) : meet(conjunction, a, b);
        }
    }
    MP_EACH (i, LANES)
        level->at[i] = join(MP_MAXIMUM, level->at[i], weight * truth.at[i]);
}

/* ---- Mamdani's output: a set, reduced to a place among the points ---- */

typedef struct output_set {
    const mp_output_plan *plan;
    const lanes *levels;
    const bool *live; /* by level */
    mp_conjunction implication;
    mp_disjunction aggregation;
} output_set;

MP_INLINE void join_strips(output_set set, const mp_strip *strip, const mp_strip *end,
                           mp_conjunction implication, mp_disjunction aggregation,
                           lanes *restrict mu) {
    const double *level = set.levels[strip->level].at;
    MP_EACH (i, LANES)
        for (size_t k = 0; k < MP_BLOCK_POINTS; k++)
            mu[k].at[i] = meet(implication, level[i], strip->heights[k]);
    while (++strip < end) {
        if (!set.live[strip->level])
            continue;
        level = set.levels[strip->level].at;
        MP_EACH (i, LANES)
            for (size_t k = 0; k < MP_BLOCK_POINTS; k++)
                mu[k].at[i] =
                    join(aggregation, mu[k].at[i], meet(implication, level[i], strip->heights[k]));
    }
}

/* The memberships of the set at the points of a block. The loops are compiled once for each pair
 * of methods, so that they hold no branch. False, and nothing is written, if all are zero. */
MP_INLINE bool fill_block(output_set set, size_t block, lanes mu[MP_BLOCK_POINTS]) {
    const mp_strip *strip = set.plan->strips + set.plan->starts[block];
    const mp_strip *end = set.plan->strips + set.plan->starts[block + 1];
    while (strip < end && !set.live[strip->level])
        strip++;
    if (strip == end)
        return false;
    bool clips = set.implication == MP_MINIMUM;
    if (set.aggregation == MP_MAXIMUM && clips)
        join_strips(set, strip, end, MP_MINIMUM, MP_MAXIMUM, mu);
    else if (set.aggregation == MP_MAXIMUM)
        join_strips(set, strip, end, MP_PRODUCT, MP_MAXIMUM, mu);
    else if (set.aggregation == MP_SUM && clips)
        join_strips(set, strip, end, MP_MINIMUM, MP_SUM, mu);
    else if (set.aggregation == MP_SUM)
        join_strips(set, strip, end, MP_PRODUCT, MP_SUM, mu);
    else if (clips)
        join_strips(set, strip, end, MP_MINIMUM, MP_PROBABILISTIC_SUM, mu);
    else
        join_strips(set, strip, end, MP_PRODUCT, MP_PROBABILISTIC_SUM, mu);
    return true;
}

/* Sum of p mu(p) over sum of mu(p). An empty set gives 0/0. */
MP_INLINE void centroid(output_set set, lanes *place) {
    lanes areas = {0}, moments = {0}, mu[MP_BLOCK_POINTS];
    for (size_t b = 0; b < set.plan->block_count; b++) {
        if (!fill_block(set, b, mu))
            continue;
        double first = (int)(b * MP_BLOCK_POINTS);
        MP_EACH (i, LANES) {
            /* From the end of the block back, the sum of the areas so far holds mu[k] k times. */
            double area = mu[MP_BLOCK_POINTS - 1].at[i], moment = 0;
            for (int k = MP_BLOCK_POINTS - 2; k >= 0; k--) {
                moment += area;
                area += mu[k].at[i];
            }
            areas.at[i] += area;
            moments.at[i] += first * area + moment;
        }
    }
    MP_EACH (i, LANES)
        place->at[i] = moments.at[i] / areas.at[i];
}

static void measure(output_set set, lanes *area, lanes *top) {
    lanes mu[MP_BLOCK_POINTS];
    *area = *top = (lanes){0};
    for (size_t b = 0; b < set.plan->block_count; b++) {
        if (!fill_block(set, b, mu))
            continue;
        for (size_t k = 0; k < MP_BLOCK_POINTS; k++) {
            MP_EACH (i, LANES) {
                area->at[i] += mu[k].at[i];
                top->at[i] = join(MP_MAXIMUM, top->at[i], mu[k].at[i]);
            }
        }
    }
}

/* The other defuzzifiers each take the first, the last or the mean of the points that qualify. */
static void pick_points(output_set set, mp_defuzzifier method, lanes *place) {
    lanes area, top, passed = {0}, total = {0}, count = {0}, block[MP_BLOCK_POINTS];
    measure(set, &area, &top);
    for (size_t p = 0; p < set.plan->block_count * MP_BLOCK_POINTS; p++) {
        if (p % MP_BLOCK_POINTS == 0 && !fill_block(set, p / MP_BLOCK_POINTS, block))
            memset(block, 0, sizeof block);
        for (size_t i = 0; i < LANES; i++) {
            double mu = block[p % MP_BLOCK_POINTS].at[i];
            passed.at[i] += mu;
            bool qualifies = method == MP_BISECTOR ? 2 * passed.at[i] >= area.at[i] * (1 - TIE)
                                                   : mu >= top.at[i] * (1 - TIE);
            if (!qualifies)
                continue;
            if (method == MP_LARGEST_OF_MAXIMA)
                total.at[i] = count.at[i] = 0;
            if (method == MP_MEAN_OF_MAXIMA || count.at[i] == 0) {
                total.at[i] += (double)p;
                count.at[i]++;
            }
        }
    }
    for (size_t i = 0; i < LANES; i++)
        place->at[i] = area.at[i] > 0 ? total.at[i] / count.at[i] : NAN;
}

MP_INLINE void defuzzify(const mp_rule_base *base, const mp_output_plan *plan,
                         const mp_variable *output, const lanes *levels, lanes *y) {
    bool live[MP_MAX_RULES];
    for (size_t l = 0; l < plan->level_count; l++)
        live[l] = is_live(&levels[l]);
    output_set set = {plan, levels, live, base->implication, base->aggregation};
    if (base->defuzzifier == MP_CENTROID)
        centroid(set, y);
    else
        pick_points(set, base->defuzzifier, y);
    mp_variable range = *output;
    size_t points = base->points;
    MP_EACH (i, LANES)
        y->at[i] = mp_output_at(&range, points, y->at[i]);
}

/* ---- Sugeno's output: sum of w f(x) over the rules, and for the average over the sum of w ---- */

MP_INLINE void weigh(const mp_rule_base *base, const mp_output_plan *plan,
                     const mp_variable *output, const lanes *levels, const lanes *x, lanes *y) {
    lanes total = {0}, weights = {0}, f;
    for (size_t r = 0; r < plan->firing_count; r++) {
        const mp_fuzzy_term *term = &output->terms[plan->firings[r].conclusion - 1];
        const double *w = levels[plan->firings[r].level].at;
        MP_EACH (i, LANES)
            f.at[i] = term->numbers[term->count - 1];
        for (size_t v = 0; v + 1 < term->count; v++) {
            MP_EACH (i, LANES)
                f.at[i] += term->numbers[v] * x[v].at[i];
        }
        MP_EACH (i, LANES) {
            total.at[i] += w[i] > 0 ? w[i] * f.at[i] : 0;
            weights.at[i] += w[i];
        }
    }
    bool is_average = base->defuzzifier == MP_WEIGHTED_AVERAGE;
    for (size_t i = 0; i < LANES; i++)
        y->at[i] = weights.at[i] > 0 ? total.at[i] / (is_average ? weights.at[i] : 1) : NAN;
}

/* ---- All steps ---- */

MP_VECTORISED(static, infer_lanes, (const mp_rules *rules, lanes *x, bool clamp, lanes *y),
              (rules, x, clamp, y)) {
    const mp_rule_base *base = &rules->base;
    lanes degrees[MP_MAX_RULE_TERMS], levels[MP_MAX_RULES], missing = {0};
    bool live_terms[MP_MAX_RULE_TERMS];
    size_t next = 0;
    for (size_t v = 0; v < base->input_count; v++) {
        const mp_variable *input = &base->variables[v];
        double low = clamp ? input->low : -INFINITY, high = clamp ? input->high : INFINITY;
        MP_EACH (i, LANES) {
            double given = x[v].at[i];
            missing.at[i] = isnan(given) ? 1 : missing.at[i];
            x[v].at[i] = given < low ? low : given > high ? high : given;
        }
        for (size_t t = 0; t < input->term_count; t++, next++) {
            fuzzify(&input->terms[t], &x[v], &degrees[next]);
            live_terms[next] = is_live(&degrees[next]);
        }
    }
    for (size_t o = 0; o < base->output_count; o++) {
        const mp_output_plan *plan = &rules->outputs[o];
        const mp_variable *output = &base->variables[base->input_count + o];
        for (size_t l = 0; l < plan->level_count; l++)
            levels[l] = (lanes){0};
        for (size_t f = 0; f < plan->firing_count; f++)
            if (may_fire(&plan->firings[f], live_terms))
                fire(base, &plan->firings[f], degrees, &levels[plan->firings[f].level]);
        if (mp_is_sugeno(base))
            weigh(base, plan, output, levels, x, &y[o]);
        else
            defuzzify(base, plan, output, levels, &y[o]);
        MP_EACH (i, LANES)
            y[o].at[i] = missing.at[i] != 0 || isnan(y[o].at[i]) ? NAN : y[o].at[i];
    }
}

void mp_rules_infer(const mp_rules *rules, size_t count, const double *const *inputs, bool clamp,
                    double *const *outputs) {
    lanes x[MP_MAX_RULE_VARIABLES], y[MP_MAX_RULE_VARIABLES];
    for (size_t first = 0; first < count; first += LANES) {
        size_t used = count - first < LANES ? count - first : LANES;
        for (size_t v = 0; v < rules->base.input_count; v++)
            for (size_t i = 0; i < LANES; i++)
                x[v].at[i] = inputs[v][first + (i < used ? i : 0)];
        infer_lanes(rules, x, clamp, y);
        for (size_t o = 0; o < rules->base.output_count; o++)
            for (size_t i = 0; i < used; i++)
                outputs[o][first + i] = y[o].at[i];
    }
}
