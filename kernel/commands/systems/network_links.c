/* Networks of listed links, and of sites at coordinates. */
#include "commands/systems/network.h"

#include "commands/functions/callee.h"
#include "language/writing.h"

#include <stdlib.h>
#include <string.h>

void build_edges(interp *in, part *p) {
    numbers rows = {0};
    value *given = part_argument(p, "edges");
    if (!given || !get_numbers(in, given, &rows) || rows.rank != 2 || rows.shape[1] < 2 ||
        rows.shape[1] > 3)
        raise_error(
            in,
            "This network needs edges=, a list of links, each [from, to] or [from, to, weight].");
    mp_edges edges = {rows.shape[0], rows.data, rows.shape[1] == 3};
    double highest = 1;
    for (size_t k = 0; k < rows.count; k += rows.shape[1])
        highest = fmax(highest, fmax(rows.data[k], rows.data[k + 1]));
    value *sites = part_argument(p, "sites");
    bool rescales = checked_flag(in, p, "normalise") || !edges.is_weighted;
    core_check(in, mp_network_edges(
                       core_context(in),
                       read_clusters(in, "sites", sites ? sites : make_number(in, ceil(highest))),
                       edges,
                       checked_flag(in, p, "balanced") ? MP_BALANCED
                       : rescales                      ? MP_RESCALED
                                                       : MP_AS_GIVEN,
                       &p->network));
}

value *network_edges(interp *in, const mp_network *net) {
    mp_link *links = NULL;
    size_t count = 0;
    core_check(in, mp_network_list(core_context(in), net, &count, &links));
    defer(in, free, links);
    /* A list of edges cannot be empty, and a weight of 0 is no link. */
    if (count == 0)
        links[count++] = (mp_link){0};
    double *data;
    value *edges = make_array(in, 2, (size_t[]){count, 3}, &data);
    for (const mp_link *l = links; l < links + count; l++, data += 3)
        memcpy(data, (double[]){l->from + 1.0, l->to + 1.0, l->share}, 3 * sizeof *data);
    return edges;
}

mp_positions network_positions(interp *in, const part *p, size_t *sites) {
    numbers rows = {0};
    value *given = part_argument(p, "coordinates");
    if (!given || !get_numbers(in, given, &rows) || rows.rank != 2 || rows.shape[1] != 2)
        raise_error(in, "This network needs coordinates=, a list with [x, y] for each site.");
    mp_positions positions = {rows.data, checked_flag(in, p, "geographic")};
    for (size_t k = 0; k < rows.count; k++)
        if (!(fabs(rows.data[k]) <= (!positions.is_geographic ? 1e150 : k % 2 ? 90 : 360)))
            raise_error(in, "Site %zu cannot have the %s %g.", k / 2 + 1,
                        !positions.is_geographic ? "coordinate"
                        : k % 2                  ? "latitude"
                                                 : "longitude",
                        rows.data[k]);
    *sites = rows.shape[0];
    return positions;
}

static double distance_argument(interp *in, const part *p, const char *name, double otherwise) {
    value *given = part_argument(p, name);
    double x = given ? number_for(in, name, given) : otherwise;
    if (!(x > 0))
        raise_error(in, "%s = %g is out of range: it must be above 0.", name, x);
    return x;
}

static double kernel_at(interp *in, value *function, double distance) {
    value *weight = apply_callee(in, function, 1, &(argument){.given = make_number(in, distance)});
    bool is_real = type_of(weight) == VALUE_NUMBER || type_of(weight) == VALUE_BOOL;
    if (!is_real || !(number_of(weight) >= 0) || isinf(number_of(weight)))
        raise_error(in, "The kernel gives %s at %g, where a finite number of at least 0 is needed.",
                    brief_text(in, weight), distance);
    return number_of(weight);
}

static void free_vicinity(void *v) {
    mp_vicinity_free(v);
}

/* Each pair is asked for once, and gives a link each way. */
static mp_edges edges_of_function(interp *in, value *function, mp_positions positions, size_t sites,
                                  mp_kernel kernel) {
    mp_vicinity *vicinity = NULL;
    core_check(in,
               mp_vicinity_create(core_context(in), positions, sites, kernel.cutoff, &vicinity));
    defer(in, free_vicinity, vicinity);
    size_t links = 0, count = 0;
    for (size_t a = 0; a < sites; a++, interp_poll(in)) {
        mp_neighbours near = mp_vicinity_of(vicinity, a);
        for (const mp_neighbour *b = near.first; b < near.end && b->site < a; b++)
            links += 2;
    }
    double *data = scratch(in, 3 * links + 1, sizeof *data);
    for (size_t a = 0, mark = pool_mark(in); a < sites; a++) {
        mp_neighbours near = mp_vicinity_of(vicinity, a);
        for (const mp_neighbour *b = near.first; b < near.end && b->site < a; b++) {
            interp_poll(in);
            double from = (double)a + 1, to = (double)b->site + 1;
            double weight = kernel_at(in, function, b->distance / kernel.scale);
            if (weight > 0)
                memcpy(data + 6 * count++, (double[]){from, to, weight, to, from, weight},
                       6 * sizeof *data);
            pool_drain(in, mark);
        }
    }
    return (mp_edges){2 * count, data, true};
}

static mp_kernel_shape shape_named(interp *in, value *given) {
    const char *name = !given                           ? "exponential"
                       : type_of(given) == VALUE_STRING ? string_of(given)
                                                        : "";
    if (strcasecmp(name, "gaussian") == 0)
        return MP_GAUSSIAN_KERNEL;
    if (strcasecmp(name, "exponential") != 0)
        raise_error(
            in, "kernel must be \"exponential\", \"gaussian\" or a function of distance, not %s.",
            brief_text(in, given));
    return MP_EXPONENTIAL_KERNEL;
}

void build_coordinates(interp *in, part *p) {
    size_t sites, total = 0;
    mp_positions positions = network_positions(in, p, &sites);
    value *sizes = part_argument(p, "sites"), *given = part_argument(p, "kernel");
    mp_clusters clusters = sizes ? read_clusters(in, "sites", sizes) : (mp_clusters){1, &sites};
    for (size_t q = 0; q < clusters.count; q++)
        total += clusters.sizes[q];
    if (total != sites)
        raise_error(in, "The clusters hold %zu sites, but there are coordinates for %zu.", total,
                    sites);
    bool balanced = checked_flag(in, p, "balanced"), is_function = given && is_callee(given);
    if (!is_function && !part_argument(p, "scale"))
        raise_error(in, "Say how far emigrants go, with scale=.");
    mp_kernel kernel = {is_function ? MP_EXPONENTIAL_KERNEL : shape_named(in, given),
                        distance_argument(in, p, "scale", 1),
                        distance_argument(in, p, "cutoff", INFINITY)};
    mp_context *ctx = core_context(in);
    core_check(in,
               is_function
                   ? mp_network_edges(ctx, clusters,
                                      edges_of_function(in, given, positions, sites, kernel),
                                      balanced ? MP_BALANCED : MP_RESCALED, &p->network)
                   : mp_network_kernel(ctx, clusters, positions, kernel, balanced, &p->network));
}
