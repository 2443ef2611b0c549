#include "base/dense.h"

#include <math.h>
#include <string.h>

void mp_matrix_product(size_t n, size_t columns, const double *a, const double *b, double *out) {
    memset(out, 0, n * columns * sizeof(double));
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < n; k++) {
            double entry = a[i * n + k];
            for (size_t j = 0; entry != 0 && j < columns; j++)
                out[i * columns + j] += entry * b[k * columns + j];
        }
}

double mp_fastest_rate(size_t n, const double *jacobian, size_t step) {
    double largest = 0;
    for (size_t i = 0; i < n; i++) {
        double sum = 0;
        for (size_t j = 0; j < n; j++)
            sum += fabs(jacobian[(i * n + j) * step] * jacobian[(j * n + i) * step]);
        largest = fmax(largest, sum);
    }
    return sqrt(largest);
}

double mp_scaled_gap(size_t n, const double *scales, const double *a, const double *b) {
    double largest = 0;
    for (size_t i = 0; i < n; i++)
        largest = fmax(largest, fabs(a[i] - b[i]) / scales[i]);
    return largest;
}
