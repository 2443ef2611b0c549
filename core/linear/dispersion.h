/* The dispersion relation of a uniform equilibrium: a wave of number k grows at the largest real
 * part of the eigenvalues of J - k^2 D. Two components have closed forms; more are searched. */
#ifndef LINEAR_DISPERSION_H
#define LINEAR_DISPERSION_H

#include "metapop/analysis.h"

typedef struct mp_dispersion {
    size_t order;
    const double *jacobian;      /* row-major, and finite */
    const double *diffusivities; /* none negative */
} mp_dispersion;

typedef struct mp_wave {
    double number; /* k; the wavelength is 2 pi / k */
    double growth;
    bool oscillates;
} mp_wave;

mp_status mp_wave_at(mp_context *ctx, const mp_dispersion *d, double number, mp_wave *out);
/* `fastest` is the wave that grows fastest. Its number may be 0 or, if some component stays put,
 * infinite. */
mp_status mp_classify_instability(mp_context *ctx, const mp_dispersion *d, mp_instability *kind,
                                  mp_wave *fastest);

/* The least value of the first diffusivity, the others held, at which a Turing, wave or
 * Turing-Hopf instability begins or ends. The numbers are NaN if there is none. */
typedef struct mp_onset {
    double diffusivity, wavenumber;
    bool is_above; /* the instability lies above it */
} mp_onset;

mp_status mp_critical_diffusivity(mp_context *ctx, const mp_dispersion *d, mp_onset *out);

#endif
