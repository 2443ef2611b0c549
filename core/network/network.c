/* The life of a network, and mixes of two. */
#include "metapop/system.h"
#include "network/links.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TERMS = 64 };

mp_status mp_count_sites(mp_context *ctx, mp_clusters clusters, size_t *sites) {
    if (clusters.count < 1 || clusters.count > MP_MOST_CLUSTERS)
        return MP_REFUSE(ctx, "a network has 1 to %d clusters, not %zu", MP_MOST_CLUSTERS,
                         clusters.count);
    *sites = 0;
    for (size_t q = 0; q < clusters.count; q++) {
        if (clusters.sizes[q] < 1)
            return MP_REFUSE(ctx, "cluster %zu has no sites; each needs at least one", q + 1);
        if (clusters.sizes[q] > MP_MOST_SITES - *sites)
            return MP_REFUSE(ctx, "too many sites: the limit is 10^7");
        *sites += clusters.sizes[q];
    }
    return MP_OK;
}

static mp_network *allocate(size_t sites, mp_clusters clusters, size_t terms) {
    mp_network *net =
        malloc(sizeof *net + terms * sizeof(mp_term) + clusters.count * sizeof(size_t));
    if (!net)
        return NULL;
    *net = (mp_network){.references = 1, .sites = sites, .terms = (mp_term *)(net + 1)};
    net->clusters.count = clusters.count;
    net->clusters.sizes =
        memcpy(net->terms + terms, clusters.sizes, clusters.count * sizeof(size_t));
    return net;
}

mp_status mp_network_of(mp_context *ctx, mp_clusters clusters, mp_links *links, mp_network **out) {
    mp_network *net = allocate(links->sites, clusters, 1);
    if (!net) {
        mp_links_release(links);
        return MP_OUT_OF_MEMORY(ctx);
    }
    net->terms[net->term_count++] = (mp_term){links, 1, 0};
    *out = net;
    return MP_OK;
}

/* Adds the terms of `part`, times weight + slope * driver. At most one of the two is driven. */
static void add_terms(mp_network *net, const mp_network *part, double weight, double slope) {
    for (const mp_term *term = part->terms; term < part->terms + part->term_count; term++) {
        term->links->references++;
        net->terms[net->term_count++] = (mp_term){term->links, weight * term->weight,
                                                  weight * term->slope + slope * term->weight};
    }
}

static mp_status check_mix(mp_context *ctx, const mp_network *a, const mp_network *b, double weight,
                           const mp_system *driver) {
    if (a->sites != b->sites)
        return MP_REFUSE(ctx, "the networks have %zu and %zu sites; a mix needs the same number",
                         a->sites, b->sites);
    if (a->clusters.count > 1 && b->clusters.count > 1 &&
        (a->clusters.count != b->clusters.count ||
         memcmp(a->clusters.sizes, b->clusters.sizes, a->clusters.count * sizeof(size_t)) != 0))
        return MP_REFUSE(ctx, "the networks have different clusters; give both the same sizes");
    for (size_t i = 0; a->names && b->names && i < a->sites; i++)
        if (strcmp(mp_name(a->names, i), mp_name(b->names, i)) != 0)
            return MP_REFUSE(ctx,
                             "the networks call site %zu \"%s\" and \"%s\"; a mix needs the same "
                             "sites in the same order. Read the second with names=first.names.",
                             i + 1, mp_name(a->names, i), mp_name(b->names, i));
    if (!(weight >= 0 && weight <= 1))
        return MP_REFUSE(ctx, "weight = %g is out of range: it must be between 0 and 1", weight);
    if (a->term_count + b->term_count > MOST_TERMS)
        return MP_REFUSE(ctx, "a mix may hold at most %d networks", MOST_TERMS);
    if (!!a->driver + !!b->driver + !!driver > 1)
        return MP_REFUSE(ctx, "a network can have only one driver");
    if (driver && (mp_system_extent(driver).dimension != 1 || mp_system_extent(driver).scales > 0))
        return MP_REFUSE(ctx, "the driver must be a model of one component, such as logistic");
    if (driver && mp_system_extent(driver).is_flow)
        return MP_REFUSE(
            ctx,
            "the driver must be a map, since the weight takes one step of it in each generation");
    return driver ? mp_system_check(ctx, driver) : MP_OK;
}

mp_status mp_network_mix(mp_context *ctx, const mp_network *a, const mp_network *b, double weight,
                         mp_system *driver, mp_network **out) {
    MP_TRY(check_mix(ctx, a, b, weight, driver));
    mp_network *net = allocate(a->sites, a->clusters.count > 1 ? a->clusters : b->clusters,
                               a->term_count + b->term_count);
    if (!net)
        return MP_OUT_OF_MEMORY(ctx);
    add_terms(net, a, driver ? 0 : weight, driver ? 1 : 0);
    add_terms(net, b, driver ? 1 : 1 - weight, driver ? -1 : 0);
    net->names = mp_names_retain(a->names ? a->names : b->names);
    const mp_network *driven = a->driver ? a : b;
    net->driver = driver ? driver : driven->driver;
    net->driven = driver ? weight : driven->driven;
    if (net->driver)
        mp_system_retain(net->driver);
    *out = net;
    return MP_OK;
}

mp_status mp_network_name(mp_context *ctx, mp_network *net, mp_names *names) {
    if (mp_names_count(names) != net->sites)
        return MP_REFUSE(ctx, "there are %zu names for %zu sites", mp_names_count(names),
                         net->sites);
    mp_names_retain(names);
    mp_names_release(net->names);
    net->names = names;
    return MP_OK;
}

const mp_names *mp_network_names(const mp_network *net) {
    return net->names;
}

mp_network *mp_network_retain(mp_network *net) {
    net->references++;
    return net;
}

void mp_network_release(mp_network *net) {
    if (!net || --net->references > 0)
        return;
    for (size_t t = 0; t < net->term_count; t++)
        mp_links_release(net->terms[t].links);
    mp_system_release(net->driver);
    mp_names_release(net->names);
    free(net);
}

size_t mp_network_sites(const mp_network *net) {
    return net->sites;
}

mp_clusters mp_network_clusters(const mp_network *net) {
    return net->clusters;
}

void mp_network_dense(const mp_network *net, double *matrix) {
    mp_fill_dense(net, false, matrix);
}
