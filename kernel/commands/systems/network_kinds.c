/* How each kind of network is built from its arguments. */
#include "commands/systems/network.h"

#include "language/writing.h"

#include <string.h>

mp_clusters read_clusters(interp *in, const char *name, value *given) {
    if (!given)
        raise_error(in, "This network needs its number of sites, or a list of cluster sizes, as in "
                        "network(\"ring\", 30).");
    value *list = plain_list(in, given);
    size_t count = list ? list_length(in, list) : 1;
    size_t *sizes = scratch(in, count, sizeof *sizes);
    for (size_t q = 0; q < count; q++) {
        value *size = list ? list_item(in, list, q) : given;
        if (number_for(in, name, size) > MP_MOST_SITES)
            raise_error(in, "Too many sites: the limit is 10^7, and this is %s.",
                        brief_text(in, size));
        sizes[q] = count_for(in, name, size, 1, MP_MOST_SITES);
    }
    return (mp_clusters){count, sizes};
}

static mp_clusters sites_of(interp *in, const part *p) {
    return read_clusters(in, "sites", part_argument(p, "sites"));
}

bool checked_flag(interp *in, const part *p, const char *name) {
    return flag_for(in, name, part_argument(p, name));
}

static size_t whole(interp *in, const part *p, const char *name, size_t otherwise) {
    value *given = part_argument(p, name);
    return given ? count_for(in, name, given, 1, MP_MOST_SITES) : otherwise;
}

static double number(interp *in, const part *p, const char *name, double otherwise) {
    value *given = part_argument(p, name);
    return given ? number_for(in, name, given) : otherwise;
}

/* All degrees are equal here and on the global network, so they are balanced as they stand. */
static void build_ring(interp *in, part *p) {
    checked_flag(in, p, "balanced");
    core_check(in, mp_network_ring(core_context(in), sites_of(in, p), whole(in, p, "neighbours", 1),
                                   checked_flag(in, p, "oneway"), &p->network));
}

static void build_global(interp *in, part *p) {
    checked_flag(in, p, "balanced");
    core_check(in, mp_network_global(core_context(in), sites_of(in, p), &p->network));
}

static void build_bipartite(interp *in, part *p) {
    core_check(in, mp_network_bipartite(core_context(in), sites_of(in, p),
                                        checked_flag(in, p, "balanced"), &p->network));
}

static void build_weighted(interp *in, part *p) {
    core_check(in, mp_network_weighted(core_context(in), sites_of(in, p),
                                       number_for(in, "kappa", part_argument(p, "kappa")),
                                       checked_flag(in, p, "balanced"), &p->network));
}

static void build_star(interp *in, part *p) {
    core_check(in, mp_network_star(core_context(in), sites_of(in, p),
                                   checked_flag(in, p, "balanced"), &p->network));
}

static void build_line(interp *in, part *p) {
    core_check(in, mp_network_line(core_context(in), sites_of(in, p), checked_flag(in, p, "oneway"),
                                   checked_flag(in, p, "balanced"), &p->network));
}

static size_t total(mp_clusters clusters) {
    size_t sites = 0;
    for (size_t q = 0; q < clusters.count; q++)
        sites += clusters.sizes[q];
    return sites;
}

mp_clusters lattice_shape(interp *in, const part *p) {
    if (part_argument(p, "shape"))
        return read_clusters(in, "shape", part_argument(p, "shape"));
    size_t sites = total(sites_of(in, p)), *sides = scratch(in, 2, sizeof *sides);
    for (size_t rows = 1; rows * rows <= sites; rows++)
        if (sites % rows == 0) {
            sides[0] = rows;
            sides[1] = sites / rows;
        }
    return (mp_clusters){2, sides};
}

static void build_lattice(interp *in, part *p) {
    mp_clusters shape = lattice_shape(in, p);
    size_t cells = 1;
    for (size_t d = 0; d < shape.count && cells <= MP_MOST_SITES; d++)
        cells *= shape.sizes[d];
    core_check(in, mp_network_lattice(core_context(in),
                                      part_argument(p, "sites") ? sites_of(in, p)
                                                                : (mp_clusters){1, &cells},
                                      shape.count, shape.sizes, checked_flag(in, p, "periodic"),
                                      checked_flag(in, p, "balanced"), &p->network));
}

static uint64_t seed_of(interp *in, const part *p) {
    return count_for(in, "seed", part_argument(p, "seed"), 0, (size_t)1 << 53);
}

/* By default, twice the probability at which such a graph becomes connected. */
static void build_random(interp *in, part *p) {
    mp_clusters clusters = sites_of(in, p);
    double n = (double)total(clusters), usual = fmin(1, fmax(4, 2 * log(n)) / n);
    core_check(in, mp_network_random(core_context(in), clusters, number(in, p, "p", usual),
                                     seed_of(in, p), checked_flag(in, p, "balanced"), &p->network));
}

static void build_small_world(interp *in, part *p) {
    mp_clusters clusters = sites_of(in, p);
    core_check(in, mp_network_small_world(core_context(in), clusters,
                                          whole(in, p, "neighbours", total(clusters) > 4 ? 2 : 1),
                                          number(in, p, "p", 0.2), seed_of(in, p),
                                          checked_flag(in, p, "balanced"), &p->network));
}

static void build_scale_free(interp *in, part *p) {
    mp_clusters clusters = sites_of(in, p);
    core_check(in,
               mp_network_scale_free(core_context(in), clusters,
                                     whole(in, p, "links", total(clusters) > 2 ? 2 : 1),
                                     seed_of(in, p), checked_flag(in, p, "balanced"), &p->network));
}

#define KIND(builder, ...)                                                             \
    {                                                                                  \
        .cls = &network_class, .build = (builder), .parameters = (const parameter[]) { \
            __VA_ARGS__, {                                                             \
                0                                                                      \
            }                                                                          \
        }                                                                              \
    }

#define SITES                             \
    {"sites", WHOLE}, {"names", OTHER}, { \
        "balanced", OTHER                 \
    }

const network_kind network_kinds[] = {
    {"ring", KIND(build_ring, SITES, {"neighbours", WHOLE}, {"oneway", OTHER})},
    {"line", KIND(build_line, SITES, {"oneway", OTHER})},
    {"global", KIND(build_global, SITES)},
    {"bipartite", KIND(build_bipartite, SITES)},
    {"weighted", KIND(build_weighted, SITES, {"kappa", DERIVED})},
    {"lattice", KIND(build_lattice, SITES, {"shape", WHOLE}, {"periodic", OTHER})},
    {"star", KIND(build_star, SITES)},
    {"small-world",
     KIND(build_small_world, SITES, {"neighbours", WHOLE}, {"p", DERIVED}, {"seed", WHOLE})},
    {"random", KIND(build_random, SITES, {"p", DERIVED}, {"seed", WHOLE})},
    {"scale-free", KIND(build_scale_free, SITES, {"links", WHOLE}, {"seed", WHOLE})},
    {"edges", KIND(build_edges, SITES, {"edges", DERIVED}, {"normalise", OTHER})},
    {"coordinates", KIND(build_coordinates, SITES, {"coordinates", DERIVED}, {"kernel", OTHER},
                         {"scale", DERIVED}, {"cutoff", DERIVED}, {"geographic", OTHER})},
    {0},
};

const part_kind *network_kind_named(const char *name) {
    const network_kind *kind = network_kinds;
    while (kind->name && strcmp(kind->name, name) != 0)
        kind++;
    return kind->name ? &kind->part : NULL;
}

static void build_matrix(interp *in, part *p) {
    numbers matrix;
    value *given = part_argument(p, "matrix"), *sizes = part_argument(p, "sites");
    if (!get_numbers(in, given, &matrix) || matrix.rank != 2 || matrix.shape[0] != matrix.shape[1])
        raise_error(
            in, "A network's matrix must be square: a list of n rows, each a list of n numbers.");
    mp_clusters clusters =
        sizes ? read_clusters(in, "sites", sizes) : (mp_clusters){1, matrix.shape};
    size_t sites = total(clusters);
    if (sites != matrix.shape[0])
        raise_error(in, "The clusters hold %zu sites, but the matrix has %zu.", sites,
                    matrix.shape[0]);
    core_check(in, checked_flag(in, p, "balanced")
                       ? mp_network_balanced(core_context(in), clusters, matrix.data, &p->network)
                       : mp_network_matrix(core_context(in), clusters, matrix.data,
                                           checked_flag(in, p, "normalise"), &p->network));
}

const part_kind matrix_kind = KIND(build_matrix, {"matrix", DERIVED}, SITES, {"normalise", OTHER});

static const part *inner_part(interp *in, const part *p, const char *name,
                              const object_class *cls) {
    value *given = part_argument(p, name);
    if (given && class_of(given) != cls)
        raise_error(in, "The %s%s of a mix must be %s, not %s.", name,
                    cls == &network_class ? " part" : "", cls->name, describe(given));
    return part_of(given);
}

static void build_mix(interp *in, part *p) {
    const part *driver = inner_part(in, p, "driver", &model_class);
    core_check(in, mp_network_mix(
                       core_context(in), inner_part(in, p, "first", &network_class)->network,
                       inner_part(in, p, "second", &network_class)->network,
                       number(in, p, "weight", 0.5), driver ? driver->system : NULL, &p->network));
}

const part_kind mix_kind =
    KIND(build_mix, {"first", INNER}, {"second", INNER}, {"weight", DERIVED}, {"driver", INNER});
