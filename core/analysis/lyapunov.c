/* Lyapunov exponents: the mean growth rates of `count` orthonormal tangent vectors of the whole
 * system. A driver is taken as given, so its own exponent is not among them.
 * Each step costs count * (a step + count * dimension). */
#include "analysis/growth.h"

typedef struct orbit {
    mp_engine *engine;
    mp_tangents tangents;
} orbit;

static mp_status plan(mp_context *ctx, const mp_case *c, mp_plan *out) {
    size_t count = c->options.count, dimension = mp_system_extent(c->system).dimension;
    if (count < 1 || count > dimension)
        return MP_REFUSE(ctx, "count = %zu is out of range: this system has %zu exponent%s", count,
                         dimension, dimension == 1 ? "" : "s");
    MP_TRY(mp_check_duration(ctx, c, "an exponent"));
    double size = (double)count * (double)dimension;
    out->dims[MP_LYAPUNOV_SPECTRUM] = mp_dims_of(count);
    out->dims[MP_LYAPUNOV_ERROR] = count > 1 ? mp_dims_of(count) : (mp_dims){0};
    out->cost.step = mp_engine_cost(c->system, (double)count) +
                     size * (double)(count + 2) * (mp_is_flow(c->system) ? 200 : count > 1);
    out->footprint = mp_engine_footprint(c->system, true) + size;
    out->takes_most_lanes = !mp_is_flow(c->system);
    return MP_OK;
}

static void step(void *data, long number) {
    orbit *o = data;
    (void)number;
    if (o->tangents.count == 1) {
        mp_engine_carry(o->engine, o->tangents.vectors);
        return;
    }
    mp_engine_step_linearised(o->engine);
    for (size_t k = 0; k < o->tangents.count; k++)
        mp_engine_push(o->engine, mp_tangent(&o->tangents, k));
}

static void report(mp_work *work, size_t lane, const mp_tangents *t) {
    double *spectrum = mp_output(work, lane, MP_LYAPUNOV_SPECTRUM);
    double *errors = mp_output(work, lane, MP_LYAPUNOV_ERROR);
    /* Equal exponents may come out in either order, so they are sorted. */
    for (size_t k = 0; k < t->count; k++) {
        double exponent = t->exponents[k * t->lanes + lane];
        if (!(exponent < INFINITY)) {
            mp_explain(work->ctx, "the derivatives along the orbit are not finite");
            mp_fail(work, lane);
            return;
        }
        size_t at = k;
        for (; at > 0 && spectrum[at - 1] < exponent; at--) {
            spectrum[at] = spectrum[at - 1];
            errors[at] = errors[at - 1];
        }
        spectrum[at] = exponent;
        errors[at] = t->errors[k * t->lanes + lane];
    }
    *mp_output(work, lane, MP_LYAPUNOV_EXPONENT) = spectrum[0];
    *mp_output(work, lane, MP_LYAPUNOV_NUMBER) = exp(spectrum[0]);
    if (spectrum[0] == -INFINITY)
        mp_conclude(work, lane, MP_POINT_SUPERSTABLE);
}

static mp_status run(mp_work *work) {
    orbit o;
    MP_TRY(mp_work_engine(work, true, false, &o.engine));
    o.tangents = mp_tangents_for(o.engine, work->options->count);
    MP_TRY(mp_measure_growth(work, 1, &o.tangents, step, &o));
    for (size_t lane = 0; lane < work->count; lane++)
        if (mp_orbit_holds(work, o.engine, lane))
            report(work, lane, &o.tangents);
    return MP_OK;
}

const mp_analysis mp_lyapunov = {
    .fields = (const mp_field[]){MP_STATUS_FIELD,
                                 {.name = "exponent"},
                                 {.name = "number"},
                                 {.name = "spectrum"},
                                 {.name = "error"},
                                 {0}},
    .shapes = "-, -, a, -|a",
    .plan = plan,
    .run = run,
};
