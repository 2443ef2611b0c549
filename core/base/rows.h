/* Vector loops over `rows` consecutive rows of `block` doubles. A row is a site and its columns
 * are lanes; with one lane the loops run along the sites instead. Each column is rounded the same
 * way whatever the block, which is why a point's bits do not depend on its batch. */
#ifndef BASE_ROWS_H
#define BASE_ROWS_H

#include <stddef.h>

/* y[r] += w x[r], with a weight for each column */
void mp_rows_add(size_t rows, size_t block, const double *w, const double *x, double *y);
/* y[r] += shared + w x[r] */
void mp_rows_add_shared(size_t rows, size_t block, const double *shared, const double *w,
                        const double *x, double *y);
/* x[r] *= w */
void mp_rows_scale(size_t rows, size_t block, const double *w, double *x);
/* total += sum of x[r] y[r], or of x[r] if y is NULL */
void mp_rows_sum(size_t rows, size_t block, const double *x, const double *y, double *total);
/* largest = max(largest, |x[r]|) */
void mp_rows_largest(size_t rows, size_t block, const double *x, double *largest);

/* x <- A x in each of `count` lanes. Entry (i, j) of A is at (i * order + j) * a_stride and item i
 * of x at i * x_stride. Orders above 3 need order * count doubles of scratch. */
void mp_multiply(size_t order, size_t count, const double *a, size_t a_stride, double *x,
                 size_t x_stride, double *scratch);
/* The same, and then item i times its row of factors, unless those are NULL. */
void mp_multiply_and_scale(size_t order, size_t count, const double *a, size_t a_stride, double *x,
                           size_t x_stride, double *scratch, const double *factors,
                           size_t factor_stride);

#endif
