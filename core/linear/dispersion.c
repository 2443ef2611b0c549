/* Throughout, s is the square of the wavenumber. */
#include "linear/dispersion.h"

#include "linear/linear.h"
#include "metapop/linalg.h"

#include <stdlib.h>
#include <string.h>

/* ---- Two components: J = [a, b; c, e] ---- */

static mp_wave pair_wave(const mp_dispersion *d, double s) {
    const double *j = d->jacobian;
    double a = j[0] - s * d->diffusivities[0], e = j[3] - s * d->diffusivities[1];
    double half = (a + e) / 2, square = (a - e) * (a - e) / 4 + j[1] * j[2];
    if (square < 0)
        return (mp_wave){sqrt(s), half, true};
    /* The sum would cancel where the trace is negative. */
    double root = sqrt(square);
    return (mp_wave){sqrt(s), half < 0 ? (a * e - j[1] * j[2]) / (half - root) : half + root,
                     false};
}

/* Only if bc < 0 has the growth a peak: at (D2 - D1) s = e - a ± (D1 + D2) sqrt(-bc / (D1 D2)),
 * with the sign of D2 - D1. */
static mp_wave pair_fastest(const mp_dispersion *d) {
    const double *j = d->jacobian;
    double first = d->diffusivities[0], second = d->diffusivities[1], gap = second - first;
    mp_wave uniform = pair_wave(d, 0), peak;
    if (j[1] * j[2] >= 0 || gap == 0)
        return uniform;
    if (first == 0 || second == 0) {
        peak = (mp_wave){INFINITY, first == 0 ? j[0] : j[3], false};
    } else {
        double reach = (first + second) * sqrt(-j[1] * j[2] / (first * second));
        peak = pair_wave(d, fmax((j[3] - j[0] + copysign(reach, gap)) / gap, 0));
    }
    return peak.growth > uniform.growth ? peak : uniform;
}

static double pair_determinant(const double *j) {
    return j[0] * j[3] - j[1] * j[2];
}

/* det(J - s D) = det J - (D1 e + D2 a) s + D1 D2 s^2 is negative somewhere. */
static bool pair_has_band(const mp_dispersion *d) {
    const double *j = d->jacobian, *rates = d->diffusivities;
    double slope = rates[0] * j[3] + rates[1] * j[0];
    return slope > 0 && slope * slope > 4 * rates[0] * rates[1] * pair_determinant(j);
}

/* That parabola touches 0 where sqrt(D1 / D2) is a / w or w / e, with w = sqrt(det) + sqrt(-bc). */
static mp_onset pair_onset(const mp_dispersion *d) {
    const double *j = d->jacobian;
    double det = pair_determinant(j), second = d->diffusivities[1];
    bool activates = j[0] > 0 && second > 0;
    if (!(det > 0) || j[1] * j[2] > 0 || (!activates && j[3] <= 0))
        return (mp_onset){NAN, NAN, false};
    double w = sqrt(det) + sqrt(-j[1] * j[2]), root = activates ? j[0] / w : w / j[3];
    double critical = second * root * root;
    return (mp_onset){critical, sqrt(sqrt(det / (critical * second))), !activates};
}

/* ---- Any number of components ---- */

/* The first failure stays in `status`, and later measures are NaN. */
typedef struct probe {
    mp_context *ctx;
    mp_status status;
    size_t order;
    const double *jacobian;
    double norm; /* of the Jacobian */
    double *diffusivities, *matrix;
    mp_complex *values;
} probe;

typedef mp_wave measure(probe *p, double s);

static mp_status open_probe(mp_context *ctx, const mp_dispersion *d, probe *p) {
    size_t n = d->order;
    *p = (probe){.ctx = ctx, .order = n, .jacobian = d->jacobian};
    p->diffusivities = malloc(n * (n + 3) * sizeof(double));
    if (!p->diffusivities)
        return MP_OUT_OF_MEMORY(ctx);
    memcpy(p->diffusivities, d->diffusivities, n * sizeof(double));
    p->matrix = p->diffusivities + n;
    p->values = (mp_complex *)(p->matrix + n * n);
    for (size_t k = 0; k < n * n; k++)
        p->norm = fmax(p->norm, fabs(d->jacobian[k]));
    return MP_OK;
}

static mp_status close_probe(probe *p) {
    free(p->diffusivities);
    return p->status;
}

/* Writes J - s D and gives its order. At infinity, only the components that stay put remain. */
static size_t fill_matrix(probe *p, double s) {
    size_t n = p->order, kept = 0;
    double *next = p->matrix;
    for (size_t i = 0; i < n; i++) {
        if (isinf(s) && p->diffusivities[i] > 0)
            continue;
        kept++;
        for (size_t k = 0; k < n; k++)
            if (!isinf(s) || p->diffusivities[k] == 0)
                *next++ =
                    p->jacobian[i * n + k] - (i == k && !isinf(s) ? s * p->diffusivities[i] : 0);
    }
    return kept;
}

static mp_wave leading_wave(probe *p, double s) {
    size_t order = fill_matrix(p, s);
    if (p->status == MP_OK)
        p->status = mp_eigenvalues(p->ctx, order, p->matrix, p->values);
    if (p->status != MP_OK)
        return (mp_wave){NAN, NAN, false};
    mp_wave wave = {sqrt(s), -INFINITY, false};
    for (const mp_complex *value = p->values; value < p->values + order; value++)
        if (value->re > wave.growth)
            wave = (mp_wave){wave.number, value->re, fabs(value->im) > 1e-9 * p->norm};
    return wave;
}

/* In place of the growth, -det(s D - J) with its rows scaled: positive where an odd number of
 * eigenvalues grow. */
static mp_wave parity_wave(probe *p, double s) {
    size_t n = fill_matrix(p, s);
    double *a = p->matrix, product = -1;
    for (size_t k = 0; k < n && product != 0; k++) {
        size_t pivot = k;
        for (size_t i = k + 1; i < n; i++)
            pivot = fabs(a[i * n + k]) > fabs(a[pivot * n + k]) ? i : pivot;
        for (size_t c = k; c < n; c++) {
            double held = a[k * n + c];
            a[k * n + c] = a[pivot * n + c];
            a[pivot * n + c] = held;
        }
        double scale = p->norm + (isinf(s) ? 0 : s * p->diffusivities[k]);
        product *= (pivot == k ? -1 : 1) * a[k * n + k] / scale;
        for (size_t i = k + 1; i < n && product != 0; i++)
            for (size_t c = k + 1; c < n; c++)
                a[i * n + c] -= a[i * n + k] / a[k * n + k] * a[k * n + c];
    }
    return (mp_wave){sqrt(s), product, false};
}

/* The least and the greatest positive one; false if there is none. */
static bool positive_range(size_t count, const double *x, double *least, double *most) {
    *least = INFINITY;
    *most = 0;
    for (size_t k = 0; k < count; k++) {
        *least = x[k] > 0 ? fmin(*least, x[k]) : *least;
        *most = fmax(*most, x[k]);
    }
    return *most > 0;
}

/* Golden sections. A peak is flat, so its place to 1e-8 gives its height to rounding. */
static mp_wave climb(probe *p, measure *at, double low, double s, double high, mp_wave best) {
    const double section = 0.3819660112501051;
    while (high - low > 1e-8 * s) {
        double trial = s + section * (high - s > s - low ? high - s : low - s);
        mp_wave wave = at(p, trial);
        if (wave.growth > best.growth) {
            *(trial > s ? &low : &high) = s;
            s = trial;
            best = wave;
        } else {
            *(trial > s ? &high : &low) = trial;
        }
    }
    return best;
}

/* Scans from where diffusion is negligible to where it rules, and climbs every peak on the way.
 * Stops early at a height above `enough`. */
static mp_wave highest(probe *p, measure *at, double enough) {
    const double ratio = 1.333521432163324; /* eight to a decade */
    double least, most;
    mp_wave best = at(p, 0), before = best, here = best;
    if (!positive_range(p->order, p->diffusivities, &least, &most) || p->norm == 0)
        return best;
    double first = 1e-6 * p->norm / most, last = fmin(1e3 * p->norm / least, 1e30 * first);
    for (int k = 0; p->status == MP_OK && best.growth <= enough; k++) {
        double s = first * pow(ratio, k);
        mp_wave next = at(p, s > last ? INFINITY : s), peak = next;
        if (here.growth > before.growth && here.growth >= next.growth)
            peak = climb(p, at, s / ratio / ratio, s / ratio, s, here);
        best = peak.growth > best.growth ? peak : best;
        before = here;
        here = next;
        if (s > last)
            break;
    }
    if (p->status == MP_OK)
        p->status = mp_poll(p->ctx);
    return best;
}

static bool is_unstable_at(probe *p, measure *at, double diffusivity) {
    p->diffusivities[0] = diffusivity;
    return highest(p, at, 0).growth > 0;
}

/* Scans six decades either side of the other diffusivities, and bisects the first change. */
static mp_onset find_onset(probe *p) {
    const double ratio = 1.778279410038923; /* four to a decade */
    mp_onset none = {NAN, NAN, false};
    double least, most;
    bool is_stable =
        mp_is_stable(true, leading_wave(p, 0).growth, mp_flow_margin(p->order, p->jacobian, 1));
    measure *at = is_stable ? leading_wave : parity_wave;
    if (!(parity_wave(p, 0).growth < 0))
        return none;
    /* If it alone moves, its diffusivity only scales the wavenumber. */
    if (!positive_range(p->order - 1, p->diffusivities + 1, &least, &most))
        return is_unstable_at(p, at, 1) ? (mp_onset){0, INFINITY, true} : none;
    double low = 1e-6 * least, high = low * ratio;
    bool below = is_unstable_at(p, at, low);
    while (is_unstable_at(p, at, high) == below) {
        low = high;
        high *= ratio;
        if (!(high < 1e6 * most) || p->status != MP_OK)
            return none;
    }
    while (high - low > 1e-12 * high) {
        double middle = (low + high) / 2;
        *(is_unstable_at(p, at, middle) == below ? &low : &high) = middle;
    }
    p->diffusivities[0] = below ? low : high;
    return (mp_onset){(low + high) / 2, highest(p, at, INFINITY).number, !below};
}

/* ---- Either ---- */

mp_status mp_wave_at(mp_context *ctx, const mp_dispersion *d, double number, mp_wave *out) {
    if (d->order == 2 && isfinite(number)) {
        *out = pair_wave(d, number * number);
        return MP_OK;
    }
    probe p;
    MP_TRY(open_probe(ctx, d, &p));
    *out = leading_wave(&p, number * number);
    return close_probe(&p);
}

static mp_status fastest_wave(mp_context *ctx, const mp_dispersion *d, mp_wave *out) {
    if (d->order == 2) {
        *out = pair_fastest(d);
        return MP_OK;
    }
    probe p;
    MP_TRY(open_probe(ctx, d, &p));
    *out = highest(&p, leading_wave, INFINITY);
    return close_probe(&p);
}

static mp_status classify_unstable(mp_context *ctx, const mp_dispersion *d, mp_instability *kind) {
    if (d->order == 2) {
        *kind = pair_determinant(d->jacobian) <= 0 ? MP_SADDLE
                : pair_has_band(d)                 ? MP_TURING_HOPF
                                                   : MP_HOPF_ONLY;
        return MP_OK;
    }
    probe p;
    MP_TRY(open_probe(ctx, d, &p));
    *kind = !(parity_wave(&p, 0).growth < 0)         ? MP_SADDLE
            : highest(&p, parity_wave, 0).growth > 0 ? MP_TURING_HOPF
                                                     : MP_HOPF_ONLY;
    return close_probe(&p);
}

mp_status mp_classify_instability(mp_context *ctx, const mp_dispersion *d, mp_instability *kind,
                                  mp_wave *fastest) {
    mp_wave uniform;
    MP_TRY(mp_wave_at(ctx, d, 0, &uniform));
    MP_TRY(fastest_wave(ctx, d, fastest));
    if (!mp_is_stable(true, uniform.growth, mp_flow_margin(d->order, d->jacobian, 1)))
        return classify_unstable(ctx, d, kind);
    *kind = fastest->growth <= 0 ? MP_NO_INSTABILITY : fastest->oscillates ? MP_WAVE : MP_TURING;
    return MP_OK;
}

mp_status mp_critical_diffusivity(mp_context *ctx, const mp_dispersion *d, mp_onset *out) {
    if (d->order == 2) {
        *out = pair_onset(d);
        return MP_OK;
    }
    probe p;
    MP_TRY(open_probe(ctx, d, &p));
    *out = find_onset(&p);
    return close_probe(&p);
}
