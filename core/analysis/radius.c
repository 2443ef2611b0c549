#include "analysis/radius.h"

#include "base/simd.h"

/* Of the pair mean +- sqrt(discriminant). */
MP_INLINE double pair_radius(double mean, double discriminant) {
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

/* The root of t^3 + p t + q whose sign is opposite to q's. It is simple, the cubic is convex beyond
 * it, and it is at most 1.33 max(|p|^(1/2), |q|^(1/3)), so Newton's method descends to it. */
MP_INLINE double outer_root(double p, double q) {
    double size = fabs(q), square = sqrt(fabs(p)), cube = rough_cube_root(size);
    double t = 1.34 * (square > cube ? square : cube);
#pragma GCC unroll 7
    for (int turn = 0; turn < 7; turn++)
        t = (2 * t * t * t + size) / (3 * t * t + p + 0x1p-1000);
    return q > 0 ? -t : t;
}

MP_VECTORISED(extern, mp_small_radii,
              (size_t order, size_t count, const double *a, size_t down, size_t across,
               double *radii, double *sides),
              (order, count, a, down, across, radii, sides)) {
    if (order == 1) {
        MP_EACH (k, count) {
            radii[k] = fabs(a[k]);
            sides[k] = a[k] < 0 ? -1 : 1;
        }
        return;
    }
    const double *b = a + down;
    if (order == 2) {
        MP_EACH (k, count) {
            double mean = (a[k] + b[across + k]) / 2, gap = (a[k] - b[across + k]) / 2;
            double discriminant = gap * gap + a[across + k] * b[k];
            radii[k] = pair_radius(mean, discriminant);
            sides[k] = pair_side(mean, discriminant);
        }
        return;
    }
    /* With the mean eigenvalue taken off the diagonal, the characteristic cubic has no square term.
     */
    const double *c = b + down;
    MP_EACH (k, count) {
        size_t j = across + k, l = 2 * across + k;
        double mean = (a[k] + b[j] + c[l]) * (1.0 / 3);
        double x = a[k] - mean, y = b[j] - mean, z = c[l] - mean, minor = y * z - b[l] * c[j];
        double p = minor + (x * z - a[l] * c[k]) + (x * y - a[j] * b[k]);
        double q = a[j] * (b[k] * z - b[l] * c[k]) - x * minor - a[l] * (b[k] * c[j] - y * c[k]);
        double root = outer_root(p, q), discriminant = -0.75 * root * root - p;
        double single = fabs(mean + root), pair = pair_radius(mean - root / 2, discriminant);
        radii[k] = single > pair ? single : pair;
        sides[k] =
            single > pair ? pair_side(mean + root, 0) : pair_side(mean - root / 2, discriminant);
    }
}
