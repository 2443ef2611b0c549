#include "base/rows.h"

#include "base/simd.h"

MP_VECTORISED(extern, mp_rows_add,
              (size_t rows, size_t block, const double *w, const double *x, double *y),
              (rows, block, w, x, y)) {
    if (block == 1) {
        double weight = *w;
        MP_EACH (r, rows)
            y[r] += weight * x[r];
        return;
    }
    for (size_t r = 0; r < rows; r++, x += block, y += block)
        MP_EACH (i, block)
            y[i] += w[i] * x[i];
}

MP_VECTORISED(extern, mp_rows_add_shared,
              (size_t rows, size_t block, const double *shared, const double *w, const double *x,
               double *y),
              (rows, block, shared, w, x, y)) {
    if (block == 1) {
        double common = *shared, weight = *w;
        MP_EACH (r, rows)
            y[r] += common + weight * x[r];
        return;
    }
    for (size_t r = 0; r < rows; r++, x += block, y += block)
        MP_EACH (i, block)
            y[i] += shared[i] + w[i] * x[i];
}

MP_VECTORISED(extern, mp_rows_scale, (size_t rows, size_t block, const double *w, double *x),
              (rows, block, w, x)) {
    if (block == 1) {
        double weight = *w;
        MP_EACH (r, rows)
            x[r] *= weight;
        return;
    }
    for (size_t r = 0; r < rows; r++, x += block)
        MP_EACH (i, block)
            x[i] *= w[i];
}

MP_INLINE void add_terms(size_t count, const double *x, const double *y, size_t at, double *sum) {
    if (y)
        MP_EACH (i, count)
            sum[i] += x[at + i] * y[at + i];
    else
        MP_EACH (i, count)
            sum[i] += x[at + i];
}

/* A long sum goes through WAYS interleaved partial sums, so that one lane fills a vector too. */
MP_VECTORISED(extern, mp_rows_sum,
              (size_t rows, size_t block, const double *x, const double *y, double *total),
              (rows, block, x, y, total)) {
    enum { WAYS = 8, LONG = 64, COLUMNS = 64 };
    size_t interleaved = rows < LONG ? 0 : rows / WAYS * WAYS;
    if (interleaved && block == 1) {
        double partial[WAYS] = {0};
        for (size_t r = 0; r < interleaved; r += WAYS)
            add_terms(WAYS, x, y, r, partial);
        for (size_t way = 0; way < WAYS; way++)
            *total += partial[way];
    } else if (interleaved) {
        for (size_t first = 0; first < block; first += COLUMNS) {
            size_t count = block - first < COLUMNS ? block - first : COLUMNS;
            for (size_t way = 0; way < WAYS; way++) {
                double partial[COLUMNS] = {0};
                for (size_t r = way; r < interleaved; r += WAYS)
                    add_terms(count, x, y, r * block + first, partial);
                add_terms(count, partial, NULL, 0, total + first);
            }
        }
    }
    for (size_t r = interleaved; r < rows; r++)
        add_terms(block, x, y, r * block, total);
}

MP_VECTORISED(extern, mp_rows_largest,
              (size_t rows, size_t block, const double *x, double *largest),
              (rows, block, x, largest)) {
    enum { WAYS = 8 };
    /* Interleaved, because clang will not vectorise a maximum that may meet NaN. */
    if (block == 1 && rows >= WAYS) {
        double most[WAYS] = {0};
        for (; rows >= WAYS; rows -= WAYS, x += WAYS)
            MP_EACH (i, WAYS)
                most[i] = fabs(x[i]) > most[i] ? fabs(x[i]) : most[i];
        for (size_t way = 0; way < WAYS; way++)
            *largest = most[way] > *largest ? most[way] : *largest;
    }
    for (size_t r = 0; r < rows; r++, x += block)
        MP_EACH (i, block)
            largest[i] = fabs(x[i]) > largest[i] ? fabs(x[i]) : largest[i];
}

MP_INLINE double scaled(const double *factors, size_t at, double x) {
    return factors ? x * factors[at] : x;
}

MP_INLINE void multiply(size_t order, size_t count, const double *a, size_t a_stride, double *x,
                        size_t x_stride, double *scratch, const double *f, size_t f_stride) {
    const size_t s = a_stride;
    if (order == 1) {
        MP_EACH (i, count)
            x[i] = scaled(f, i, x[i] * a[i]);
    } else if (order == 2) { // NOLINT(bugprone-branch-clone): it skips OpenMP loops
        MP_EACH (i, count) {
            double u = x[i], v = x[x_stride + i];
            x[i] = scaled(f, i, a[i] * u + a[s + i] * v);
            x[x_stride + i] = scaled(f, f_stride + i, a[2 * s + i] * u + a[3 * s + i] * v);
        }
    } else if (order == 3) {
        MP_EACH (i, count) {
            double u = x[i], v = x[x_stride + i], w = x[2 * x_stride + i];
            x[i] = scaled(f, i, a[i] * u + a[s + i] * v + a[2 * s + i] * w);
            x[x_stride + i] =
                scaled(f, f_stride + i, a[3 * s + i] * u + a[4 * s + i] * v + a[5 * s + i] * w);
            x[2 * x_stride + i] =
                scaled(f, 2 * f_stride + i, a[6 * s + i] * u + a[7 * s + i] * v + a[8 * s + i] * w);
        }
    } else {
        for (size_t j = 0; j < order; j++)
            MP_EACH (i, count)
                scratch[j * count + i] = x[j * x_stride + i];
        for (size_t row = 0; row < order; row++, a += order * s, x += x_stride) {
            MP_EACH (i, count)
                x[i] = a[i] * scratch[i];
            for (size_t j = 1; j < order; j++)
                MP_EACH (i, count)
                    x[i] += a[j * s + i] * scratch[j * count + i];
            if (f)
                MP_EACH (i, count)
                    x[i] *= f[row * f_stride + i];
        }
    }
}

MP_VECTORISED(extern, mp_multiply,
              (size_t order, size_t count, const double *a, size_t a_stride, double *x,
               size_t x_stride, double *scratch),
              (order, count, a, a_stride, x, x_stride, scratch)) {
    multiply(order, count, a, a_stride, x, x_stride, scratch, NULL, 0);
}

MP_VECTORISED(extern, mp_multiply_and_scale,
              (size_t order, size_t count, const double *a, size_t a_stride, double *x,
               size_t x_stride, double *scratch, const double *factors, size_t factor_stride),
              (order, count, a, a_stride, x, x_stride, scratch, factors, factor_stride)) {
    if (factors)
        multiply(order, count, a, a_stride, x, x_stride, scratch, factors, factor_stride);
    else
        mp_multiply(order, count, a, a_stride, x, x_stride, scratch);
}
