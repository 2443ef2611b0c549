/* How each kind of network is built from its arguments. */
#include "commands/systems/network.h"

#include "language/writing.h"

static mp_clusters read_clusters(interp *in, const char *name, value *given) {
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

static bool flag(interp *in, const part *p, const char *name) {
    value *given = part_argument(p, name);
    if (given && type_of(given) != VALUE_BOOL)
        raise_error(in, "%s must be true or false, not %s.", name, brief_text(in, given));
    return given && number_of(given) != 0;
}

static size_t whole(interp *in, const part *p, const char *name, size_t otherwise) {
    value *given = part_argument(p, name);
    return given ? count_for(in, name, given, 1, MP_MOST_SITES) : otherwise;
}

static double number(interp *in, const part *p, const char *name, double otherwise) {
    value *given = part_argument(p, name);
    return given ? number_for(in, name, given) : otherwise;
}

static void build_ring(interp *in, part *p) {
    core_check(in, mp_network_ring(core_context(in), sites_of(in, p), whole(in, p, "neighbours", 1),
                                   flag(in, p, "oneway"), &p->network));
}

static void build_global(interp *in, part *p) {
    core_check(in, mp_network_global(core_context(in), sites_of(in, p), &p->network));
}

static void build_bipartite(interp *in, part *p) {
    core_check(in, mp_network_bipartite(core_context(in), sites_of(in, p), &p->network));
}

#define KIND(builder, ...)                                                             \
    {                                                                                  \
        .cls = &network_class, .build = (builder), .parameters = (const parameter[]) { \
            __VA_ARGS__, {                                                             \
                0                                                                      \
            }                                                                          \
        }                                                                              \
    }

const network_kind network_kinds[] = {
    {"ring", KIND(build_ring, {"sites", WHOLE}, {"neighbours", WHOLE}, {"oneway", OTHER})},
    {"global", KIND(build_global, {"sites", WHOLE})},
    {"bipartite", KIND(build_bipartite, {"sites", WHOLE})},
    {0},
};

static void build_matrix(interp *in, part *p) {
    numbers matrix;
    value *given = part_argument(p, "matrix"), *sizes = part_argument(p, "sites");
    if (!get_numbers(in, given, &matrix) || matrix.rank != 2 || matrix.shape[0] != matrix.shape[1])
        raise_error(
            in, "A network's matrix must be square: a list of n rows, each a list of n numbers.");
    mp_clusters clusters =
        sizes ? read_clusters(in, "sites", sizes) : (mp_clusters){1, matrix.shape};
    size_t sites = 0;
    for (size_t q = 0; q < clusters.count; q++)
        sites += clusters.sizes[q];
    if (sites != matrix.shape[0])
        raise_error(in, "The clusters hold %zu sites, but the matrix has %zu.", sites,
                    matrix.shape[0]);
    core_check(in, mp_network_matrix(core_context(in), clusters, matrix.data,
                                     flag(in, p, "normalise"), &p->network));
}

const part_kind matrix_kind =
    KIND(build_matrix, {"matrix", DERIVED}, {"sites", WHOLE}, {"normalise", OTHER});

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
