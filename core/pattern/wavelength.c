/* The power spectrum of a field, in the grid's own modes: cosines between walls, and whole waves
 * round a loop. The power is summed in rings of wavenumber, and the peak is the mean wavenumber of
 * the strongest ring and its two neighbours, weighted by power. */
#include "pattern/shapes.h"

#include <complex.h>

enum { LONGEST_SIDE = 1 << 16 }; /* the rest of a longer one would add little but memory */

/* X[k] = sum of x[j] exp(-i angle j k), for any length. As 2 j k = j^2 + k^2 - (k - j)^2, that is a
 * convolution with a chirp, which transforms of a power of two can do (Bluestein, 1970). */
typedef struct transform {
    size_t length, size;
    bool periodic;
    double angle;
    double complex *turns, *chirp, *kernel, *line;
} transform;

static void fourier(const transform *t, double complex *x) {
    for (size_t i = 1, j = 0; i < t->size; i++) {
        size_t bit = t->size / 2;
        for (; j & bit; bit /= 2)
            j ^= bit;
        j |= bit;
        if (i < j) {
            double complex other = x[j];
            x[j] = x[i];
            x[i] = other;
        }
    }
    for (size_t half = 1, step = t->size / 2; half < t->size; half *= 2, step /= 2)
        for (double complex *block = x; block < x + t->size; block += 2 * half)
            for (size_t k = 0; k < half; k++) {
                double complex odd = block[half + k] * t->turns[k * step];
                block[half + k] = block[k] - odd;
                block[k] += odd;
            }
}

static mp_status prepare(mp_arena *arena, size_t length, bool periodic, transform *t) {
    *t = (transform){.length = length,
                     .size = 1,
                     .periodic = periodic,
                     .angle = (periodic ? 2 : 1) * M_PI / (double)length};
    while (t->size < 2 * length - 1)
        t->size *= 2;
    t->turns = mp_take(arena, 4 * t->size, sizeof *t->turns);
    MP_TRY(arena->status);
    t->chirp = t->turns + t->size;
    t->kernel = t->chirp + t->size;
    t->line = t->kernel + t->size;
    for (size_t k = 0; k < t->size / 2; k++)
        t->turns[k] = cexp(-2 * M_PI * I * (double)k / (double)t->size);
    for (size_t k = 0; k < length; k++) {
        t->chirp[k] = cexp(-I * t->angle / 2 * (double)(k * k % (4 * length)));
        t->kernel[k] = t->kernel[k > 0 ? t->size - k : 0] = conj(t->chirp[k]) / (double)t->size;
    }
    fourier(t, t->kernel);
    return MP_OK;
}

/* Replaces a row or a column by the amplitudes of its modes, whose squares are their power. */
static void apply(const transform *t, size_t step, double complex *x) {
    for (size_t k = 0; k < t->size; k++)
        t->line[k] = k < t->length ? x[k * step] * t->chirp[k] : 0;
    fourier(t, t->line);
    for (size_t k = 0; k < t->size; k++)
        t->line[k] = conj(t->line[k] * t->kernel[k]);
    fourier(t, t->line);
    for (size_t k = 0; k < t->length; k++) {
        double complex sum = conj(t->line[k]) * t->chirp[k];
        /* A wall lies half a cell before the first centre. */
        x[k * step] =
            t->periodic ? sum
                        : (k > 0 ? M_SQRT2 : 1) * creal(sum * cexp(-I * t->angle / 2 * (double)k));
    }
}

static double wavenumber(const transform *t, size_t mode) {
    return t->angle * (double)(t->periodic && 2 * mode > t->length ? t->length - mode : mode);
}

static mp_status find_peak(mp_arena *arena, const transform along[2], const double complex *modes,
                           double *peak) {
    double width = fmin(along[0].angle, along[1].angle);
    size_t rings = (size_t)(M_SQRT2 * M_PI / width) + 3, best = 1;
    double *power = mp_doubles(arena, 2 * rings);
    MP_TRY(arena->status);
    double *moment = power + rings;
    for (size_t row = 0; row < along[0].length; row++)
        for (size_t column = 0; column < along[1].length; column++, modes++) {
            double k = hypot(wavenumber(&along[0], row), wavenumber(&along[1], column));
            double own = k > 0 ? creal(*modes * conj(*modes)) : 0;
            size_t ring = (size_t)round(k / width);
            power[ring] += own;
            moment[ring] += own * k;
        }
    for (size_t ring = 1; ring + 1 < rings; ring++)
        best = power[ring] > power[best] ? ring : best;
    *peak = (moment[best - 1] + moment[best] + moment[best + 1]) /
            (power[best - 1] + power[best] + power[best + 1]);
    return MP_OK;
}

mp_status mp_dominant_wavelength(mp_arena *arena, const mp_grid *grid, const double *field,
                                 double *out) {
    transform along[2];
    for (size_t axis = 0; axis < 2; axis++)
        MP_TRY(prepare(arena, grid->cells[axis] < LONGEST_SIDE ? grid->cells[axis] : LONGEST_SIDE,
                       grid->periodic, &along[axis]));
    size_t rows = along[0].length, columns = along[1].length;
    double complex *modes = mp_take_unset(arena, rows * columns, sizeof *modes);
    MP_TRY(arena->status);
    for (size_t row = 0; row < rows; row++) {
        MP_TRY(mp_poll(arena->ctx));
        for (size_t column = 0; column < columns; column++)
            modes[row * columns + column] = field[row * grid->cells[1] + column];
        apply(&along[1], 1, modes + row * columns);
    }
    for (size_t column = 0; column < columns; column++) {
        MP_TRY(mp_poll(arena->ctx));
        apply(&along[0], columns, modes + column);
    }
    double peak;
    MP_TRY(find_peak(arena, along, modes, &peak));
    *out = 2 * M_PI * grid->dx / peak;
    return MP_OK;
}
