#include "linear/radius.h"

#include "base/simd.h"

/* Of the pair mean +- sqrt(discriminant). */
MP_INLINE double pair_radius(bool is_flow, double mean, double discriminant) {
    if (is_flow)
        return mean + sqrt(discriminant < 0 ? 0 : discriminant);
    double root = sqrt(discriminant < 0 ? mean * mean - discriminant : discriminant);
    return discriminant < 0 ? root : fabs(mean) + root;
}

MP_INLINE double pair_side(double mean, double discriminant) {
    return discriminant < 0 ? 0 : mean < 0 ? -1 : 1;
}

/* Within 6% above the cube root of x >= 0: a third of its bits, summed as 1/4 + 1/16 + ... */
MP_INLINE double rough_cube_root(double x) {
    union {
        double real;
        uint64_t bits;
    } third = {x};
    third.bits >>= 2;
    third.bits += third.bits >> 2;
    third.bits += third.bits >> 4;
    third.bits += third.bits >> 8;
    third.bits += third.bits >> 16;
    third.bits += UINT64_C(682) << 52;
    return third.real;
}

enum { GROUP = 64, NEWTON_STEPS = 7 };

/* With the mean eigenvalue taken off the diagonal, the characteristic cubic is t^3 + p t + q. Its
 * root whose sign is opposite to q's is simple, the cubic is convex beyond it, and it is at most
 * 1.33 max(|p|^(1/2), |q|^(1/3)), so Newton's method descends to it. Each step of that runs over a
 * whole group, so that the divisions overlap. */
MP_INLINE void cubic_radii(bool is_flow, size_t count, const double *a, size_t down, size_t across,
                           double *radii, double *sides) {
    const double *b = a + down, *c = b + down;
    double mean[GROUP], p[GROUP], q[GROUP], t[GROUP];
    MP_EACH (k, count) {
        size_t j = across + k, l = 2 * across + k;
        mean[k] = (a[k] + b[j] + c[l]) * (1.0 / 3);
        double x = a[k] - mean[k], y = b[j] - mean[k], z = c[l] - mean[k],
               minor = y * z - b[l] * c[j];
        p[k] = minor + (x * z - a[l] * c[k]) + (x * y - a[j] * b[k]);
        q[k] = a[j] * (b[k] * z - b[l] * c[k]) - x * minor - a[l] * (b[k] * c[j] - y * c[k]);
        double square = sqrt(fabs(p[k])), cube = rough_cube_root(fabs(q[k]));
        t[k] = 1.34 * (square > cube ? square : cube);
    }
    for (int turn = 0; turn < NEWTON_STEPS; turn++)
        MP_EACH (k, count)
            t[k] = (2 * t[k] * t[k] * t[k] + fabs(q[k])) / (3 * t[k] * t[k] + p[k] + 0x1p-1000);
    MP_EACH (k, count) {
        double root = q[k] > 0 ? -t[k] : t[k], discriminant = -0.75 * root * root - p[k];
        double single = is_flow ? mean[k] + root : fabs(mean[k] + root),
               pair = pair_radius(is_flow, mean[k] - root / 2, discriminant);
        radii[k] = single > pair ? single : pair;
        sides[k] = single > pair ? pair_side(mean[k] + root, 0)
                                 : pair_side(mean[k] - root / 2, discriminant);
    }
}

MP_INLINE void small_radii(bool is_flow, size_t order, size_t count, const double *a, size_t down,
                           size_t across, double *radii, double *sides) {
    if (order == 1) {
        MP_EACH (k, count) {
            radii[k] = is_flow ? a[k] : fabs(a[k]);
            sides[k] = a[k] < 0 ? -1 : 1;
        }
        return;
    }
    const double *b = a + down;
    if (order == 2) {
        MP_EACH (k, count) {
            double mean = (a[k] + b[across + k]) / 2, gap = (a[k] - b[across + k]) / 2;
            double discriminant = gap * gap + a[across + k] * b[k];
            radii[k] = pair_radius(is_flow, mean, discriminant);
            sides[k] = pair_side(mean, discriminant);
        }
        return;
    }
    for (size_t first = 0; first < count; first += GROUP)
        cubic_radii(is_flow, count - first < GROUP ? count - first : GROUP, a + first, down, across,
                    radii + first, sides + first);
}

MP_VECTORISED(extern, mp_small_radii,
              (bool is_flow, size_t order, size_t count, const double *a, size_t down,
               size_t across, double *radii, double *sides),
              (is_flow, order, count, a, down, across, radii, sides)) {
    if (is_flow)
        small_radii(true, order, count, a, down, across, radii, sides);
    else
        small_radii(false, order, count, a, down, across, radii, sides);
}
