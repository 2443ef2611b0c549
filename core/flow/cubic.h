/* A quantity within one step of the integrator, as a cubic in the share s of the step. */
#ifndef FLOW_CUBIC_H
#define FLOW_CUBIC_H

#include "flow/ode.h"

#include <math.h>

/* Hermite's form: the values at both ends, and the slopes there with respect to s. */
typedef struct mp_cubic {
    double before, after, early, late;
} mp_cubic;

static inline mp_cubic mp_stride_cubic(const mp_stride *step, size_t at) {
    return (mp_cubic){step->before[at], step->after[at], step->length * step->rates_before[at],
                      step->length * step->rates_after[at]};
}

/* Through the values at s = 0, 1/3, 2/3 and 1. */
static inline mp_cubic mp_cubic_through(double a, double b, double c, double d) {
    return (mp_cubic){a, d, 9 * (b - a) - 4.5 * (c - a) + (d - a),
                      9 * (d - c) - 4.5 * (d - b) + (d - a)};
}

static inline double mp_cubic_value(mp_cubic p, double s) {
    double rise = p.after - p.before;
    return p.before + s * (rise + (1 - s) * ((1 - s) * (p.early - rise) - s * (p.late - rise)));
}

/* An unknown at the share s of a step; `at` is its place in the arrays. */
static inline double mp_stride_value(const mp_stride *step, size_t at, double s) {
    return mp_cubic_value(mp_stride_cubic(step, at), s);
}

/* The mean from 0 to s, by Simpson's rule, which is exact. */
static inline double mp_cubic_mean(mp_cubic p, double s) {
    return (p.before + 4 * mp_cubic_value(p, s / 2) + mp_cubic_value(p, s)) / 6;
}

/* Where it turns, if its slopes at the ends differ in sign; else 1. */
static inline double mp_cubic_turn(mp_cubic p) {
    if (!(p.early * p.late < 0))
        return 1;
    /* The slope is early + 2 b s + a s^2. */
    double a = 3 * (p.early + p.late) - 6 * (p.after - p.before), b = (p.late - p.early - a) / 2;
    double s = p.early / (copysign(sqrt(fmax(b * b - a * p.early, 0)), p.early) - b);
    return s > 0 && s < 1 ? s : 1;
}

/* Where it reaches a level that lies above its start and not above its end. */
static inline double mp_cubic_reaches(mp_cubic p, double level) {
    double low = 0, high = 1;
    for (int bit = 0; bit < 44; bit++) {
        double middle = (low + high) / 2;
        *(mp_cubic_value(p, middle) < level ? &low : &high) = middle;
    }
    return high;
}

#endif
