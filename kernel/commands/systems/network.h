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
const part_kind *network_kind_named(const char *name); /* NULL if there is none */

/* For the builders: a count or a list of cluster sizes, and an argument that must be a truth. */
mp_clusters read_clusters(interp *in, const char *name, value *given);
bool checked_flag(interp *in, const part *p, const char *name);
void build_edges(interp *in, part *p);
void build_coordinates(interp *in, part *p);
/* [from, to, share] for each link, as build_edges reads them. */
value *network_edges(interp *in, const mp_network *net);
/* Those of a network of coordinates. They last as long as the pool. */
mp_positions network_positions(interp *in, const part *p, size_t *sites);

/* The sides of a lattice: as given, or else as near to a square as its sites allow. */
mp_clusters lattice_shape(interp *in, const part *p);

/* Its eigenvalues, which last as long as the pool. */
const mp_complex *network_spectrum(interp *in, const mp_network *net);

/* Eigenvalues in the plane, with the unit circle. It belongs to the pool. */
figure *eigenvalue_figure(interp *in, size_t count, const mp_complex *values);

/* Whether it is of the kind that network() knows by this name. */
bool is_network_kind(const part *p, const char *name);
/* Whether it was given site by site or link by link, and not by a rule for any size. */
bool is_listed_network(const part *p);
/* An argument of a finished network that is true or false; false if it was left out. */
bool network_flag(const part *p, const char *name);

/* The sites and links of a network of at most MOST_DRAWN sites. It belongs to the pool. */
enum { MOST_DRAWN = 300 };
figure *network_drawing(interp *in, const part *p);
/* For its presenter: the network of a metapopulation, or on two scales its groups of sites. */
figure *metapopulation_figure(interp *in, value *self, const char *field, call *c);

/* A drawing beside the spectrum, and the matrix as a list of links. */
extern const presenter network_presenter;

#endif
