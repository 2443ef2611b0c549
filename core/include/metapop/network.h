/* Networks of sites. Entry (i, j) is the share of j's emigrants that reach i; a column sums to 1,
 * or to 0 where nobody leaves. Clusters are runs of consecutive sites. Sites count from 0.
 * A network never changes, and is counted by reference. */
#ifndef METAPOP_NETWORK_H
#define METAPOP_NETWORK_H

#include "metapop/linalg.h"
#include "metapop/names.h"

#include <stdint.h>

typedef struct mp_network mp_network;
typedef struct mp_system mp_system;

enum { MP_MOST_SITES = 10000000, MP_MOST_CLUSTERS = 1000, MP_MOST_SIDES = 3 };

typedef struct mp_clusters {
    size_t count;
    const size_t *sizes;
} mp_clusters;

/* Equal shares to `neighbours` sites on each side or, one way, on the side of higher numbers. */
mp_status mp_network_ring(mp_context *ctx, mp_clusters clusters, size_t neighbours, bool oneway,
                          mp_network **out);
/* Equal shares to every other site. */
mp_status mp_network_global(mp_context *ctx, mp_clusters clusters, mp_network **out);
/* In the kinds below, emigrants split among a site's links. Where degrees differ, the sites then
 * receive unequally and cannot stay in step. If `balanced`, each link carries 1 / (largest degree)
 * and the rest stay, which lets them. */

/* Equal shares to every other cluster, and within it to every site. */
mp_status mp_network_bipartite(mp_context *ctx, mp_clusters clusters, bool balanced,
                               mp_network **out);
/* Links to every other site, which weigh `kappa` within a cluster and 1 between clusters. */
mp_status mp_network_weighted(mp_context *ctx, mp_clusters clusters, double kappa, bool balanced,
                              mp_network **out);
/* The first site is linked to each of the others. */
mp_status mp_network_star(mp_context *ctx, mp_clusters clusters, bool balanced, mp_network **out);
/* One way, from j to j + 1, and nobody leaves the last site. */
mp_status mp_network_line(mp_context *ctx, mp_clusters clusters, bool oneway, bool balanced,
                          mp_network **out);
/* Nearest neighbours on a grid of up to MP_MOST_SIDES dimensions, numbered row by row. */
mp_status mp_network_lattice(mp_context *ctx, mp_clusters clusters, size_t rank,
                             const size_t *shape, bool periodic, bool balanced, mp_network **out);
/* Each pair is linked with probability p. */
mp_status mp_network_random(mp_context *ctx, mp_clusters clusters, double p, uint64_t seed,
                            bool balanced, mp_network **out);
/* A ring with `neighbours` on each side, each of whose links is rewired with probability p. */
mp_status mp_network_small_world(mp_context *ctx, mp_clusters clusters, size_t neighbours, double p,
                                 uint64_t seed, bool balanced, mp_network **out);
/* Each site brings so many links, to earlier sites chosen in proportion to their degree. */
mp_status mp_network_scale_free(mp_context *ctx, mp_clusters clusters, size_t links, uint64_t seed,
                                bool balanced, mp_network **out);
/* The balanced network whose links are the positive entries off the diagonal of a matrix. */
mp_status mp_network_balanced(mp_context *ctx, mp_clusters clusters, const double *matrix,
                              mp_network **out);
/* Any row-major matrix. Columns within 1e-6 of 1 are rescaled to 1; with `normalise`, all are. */
mp_status mp_network_matrix(mp_context *ctx, mp_clusters clusters, const double *matrix,
                            bool normalise, mp_network **out);
/* Whether the shares that leave a site may have this sum without being rescaled. */
bool mp_is_column_sum(double sum);

/* What becomes of the weights that leave a site. Balanced, they are all divided by the largest sum
 * of any site, and the rest stay. */
typedef enum mp_weighing { MP_AS_GIVEN, MP_RESCALED, MP_BALANCED } mp_weighing;
/* A row for each link: its source and its destination, which count from 1, and perhaps a weight. */
typedef struct mp_edges {
    size_t count;
    const double *data;
    bool is_weighted;
} mp_edges;
/* Links that repeat add up. Linear in their number. */
mp_status mp_network_edges(mp_context *ctx, mp_clusters clusters, mp_edges edges, mp_weighing how,
                           mp_network **out);

/* Finite x and y for each site, or longitude and latitude in degrees. */
typedef struct mp_positions {
    const double *data;
    bool is_geographic;
} mp_positions;
/* On the globe, in kilometres along a great circle. */
double mp_site_distance(mp_positions positions, size_t a, size_t b);

/* Finds the sites within a cutoff of each, in time near their number. It keeps `positions`, and
 * refuses more work than that of comparing MP_MOST_COMPARED sites in every pair. */
enum { MP_MOST_COMPARED = 20000 };
typedef struct mp_vicinity mp_vicinity;
typedef struct mp_neighbour {
    size_t site;
    double distance;
} mp_neighbour;
typedef struct mp_neighbours {
    const mp_neighbour *first, *end;
} mp_neighbours;
mp_status mp_vicinity_create(mp_context *ctx, mp_positions positions, size_t sites, double cutoff,
                             mp_vicinity **out);
void mp_vicinity_free(mp_vicinity *v);
/* The other sites near this one, in ascending order. They last until the next call. */
mp_neighbours mp_vicinity_of(mp_vicinity *v, size_t site);

/* exp(-d / scale) or exp(-d^2 / (2 scale^2)), and 0 beyond the cutoff. */
typedef enum mp_kernel_shape { MP_EXPONENTIAL_KERNEL, MP_GAUSSIAN_KERNEL } mp_kernel_shape;
typedef struct mp_kernel {
    mp_kernel_shape shape;
    double scale, cutoff;
} mp_kernel;
/* Emigrants reach the other sites in proportion to the kernel of their distance. O(sites^2)
 * without a cutoff. */
mp_status mp_network_kernel(mp_context *ctx, mp_clusters clusters, mp_positions positions,
                            mp_kernel kernel, bool balanced, mp_network **out);

/* weight a + (1 - weight) b. If `driver`, a lone model of one component, is not NULL, the weight
 * takes one step of it before each generation's migration. */
mp_status mp_network_mix(mp_context *ctx, const mp_network *a, const mp_network *b, double weight,
                         mp_system *driver, mp_network **out);

/* Names the sites of a network that was just made. A mix has the names of its parts. */
mp_status mp_network_name(mp_context *ctx, mp_network *net, mp_names *names);

mp_network *mp_network_retain(mp_network *net);
void mp_network_release(mp_network *net);

size_t mp_network_sites(const mp_network *net);
mp_clusters mp_network_clusters(const mp_network *net);
const mp_names *mp_network_names(const mp_network *net); /* NULL if its sites have none */

/* The row-major matrix, sites^2 doubles. A driven weight is taken at its start, here and below. */
void mp_network_dense(const mp_network *net, double *matrix);

/* The entries that are not 0, by source and then by destination, for the caller to free. Linear in
 * their number. The list has room for one more. */
typedef struct mp_link {
    uint32_t from, to;
    double share;
} mp_link;
mp_status mp_network_list(mp_context *ctx, const mp_network *net, size_t *count, mp_link **out);

/* All eigenvalues, largest real part first. O(sites log sites) where there is a closed form: ring,
 * line, star, global and cluster networks, periodic or balanced lattices, and mixes that share
 * their eigenvectors. Else dense. */
mp_status mp_network_spectrum(mp_context *ctx, const mp_network *net, mp_complex *values);

#endif
