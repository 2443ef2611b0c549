/* Arithmetic that the drawing files share. */
#ifndef RENDER_NUMBERS_H
#define RENDER_NUMBERS_H

#include <stdlib.h>

/* NaN stays NaN. */
static inline double clamped(double number, double low, double high) {
    return number < low ? low : number > high ? high : number;
}

static inline double or_default(double chosen, double otherwise) {
    return chosen > 0 ? chosen : otherwise;
}

/* From 0 for the first of `count` to 1 for the last. */
static inline double fraction(size_t index, size_t count) {
    return count > 1 ? (double)index / (double)(count - 1) : 0;
}

static inline int compare_numbers(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* The number that `rank` others precede. It sorts them. */
static inline double ranked(double *numbers, size_t count, size_t rank) {
    qsort(numbers, count, sizeof *numbers, compare_numbers);
    return numbers[rank];
}

#endif
