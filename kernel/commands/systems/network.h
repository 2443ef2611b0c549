#ifndef SYSTEMS_NETWORK_H
#define SYSTEMS_NETWORK_H

#include "commands/systems/part.h"

/* The kinds that network() knows by name, ended by one without a name. */
typedef struct network_kind {
    const char *name;
    part_kind part;
} network_kind;
extern const network_kind network_kinds[];
extern const part_kind matrix_kind, mix_kind;

/* The sides of a lattice: as given, or else as near to a square as its sites allow. */
mp_clusters lattice_shape(interp *in, const part *p);

/* Its eigenvalues, which last as long as the pool. */
const mp_complex *network_spectrum(interp *in, const mp_network *net);

/* Eigenvalues in the plane, with the unit circle. It belongs to the pool. */
figure *eigenvalue_figure(interp *in, size_t count, const mp_complex *values);

/* A drawing beside the spectrum, and the matrix as a list of links. */
extern const presenter network_presenter;

#endif
