/* Networks from weighted links: listed one by one, or worked out from where the sites are. */
#include "network/links.h"

#include <math.h>

typedef struct weighing {
    mp_arena arena;
    size_t sites;
    mp_weighing how;
    double *sums; /* of the weights that leave each site */
    size_t *next; /* first the entries of each row, then where its next one goes */
    double most;  /* the largest sum */
    mp_links *links;
} weighing;

static mp_status begin(mp_context *ctx, mp_clusters clusters, mp_weighing how, weighing *w) {
    *w = (weighing){.arena = {.ctx = ctx}, .how = how};
    MP_TRY(mp_count_sites(ctx, clusters, &w->sites));
    w->sums = mp_doubles(&w->arena, w->sites);
    w->next = mp_take(&w->arena, w->sites, sizeof *w->next);
    return w->arena.status;
}

/* Each link is offered twice: before open_rows() it is counted, and after that it is stored. */
static void offer(weighing *w, size_t from, size_t to, double weight) {
    if (weight == 0 || (from == to && w->how == MP_BALANCED))
        return;
    if (w->links) {
        w->links->columns[w->next[to]] = (uint32_t)from;
        w->links->shares[w->next[to]] = weight / (w->how == MP_BALANCED ? w->most : w->sums[from]);
    } else {
        w->sums[from] += weight;
    }
    w->next[to]++;
}

static double staying(const weighing *w, size_t site) {
    return w->sums[site] == 0 ? 1 : w->how == MP_BALANCED ? 1 - w->sums[site] / w->most : 0;
}

static mp_status open_rows(weighing *w) {
    size_t entries = 0;
    for (size_t i = 0; i < w->sites; i++) {
        if (isinf(w->sums[i]) || (w->how == MP_AS_GIVEN && !mp_is_column_sum(w->sums[i])))
            return MP_REFUSE(w->arena.ctx,
                             "the weights that leave site %zu sum to %.10g, but must sum to 1. "
                             "Correct them, or rescale them with normalise=true.",
                             i + 1, w->sums[i]);
        w->most = fmax(w->most, w->sums[i]);
    }
    for (size_t i = 0; i < w->sites; i++)
        entries += w->next[i] + (staying(w, i) > 0);
    MP_TRY(mp_links_create(w->arena.ctx, MP_SPARSE, w->sites, entries, &w->links));
    for (size_t i = 0, *index = w->links->index; i < w->sites; i++) {
        bool keeps = staying(w, i) > 0;
        index[i + 1] = index[i] + w->next[i] + keeps;
        w->next[i] = index[i] + keeps;
        w->links->closed[i] = w->sums[i] == 0 && w->how != MP_BALANCED;
        if (keeps) {
            w->links->columns[index[i]] = (uint32_t)i;
            w->links->shares[index[i]] = staying(w, i);
        }
    }
    return MP_OK;
}

typedef mp_status offering(weighing *w, const void *source);

static mp_status fill(weighing *w, offering *offer_all, const void *source) {
    MP_TRY(offer_all(w, source));
    MP_TRY(open_rows(w));
    return offer_all(w, source);
}

static mp_status weigh(mp_context *ctx, mp_clusters clusters, mp_weighing how, offering *offer_all,
                       const void *source, mp_network **out) {
    weighing w;
    mp_status status = begin(ctx, clusters, how, &w);
    if (status == MP_OK)
        status = fill(&w, offer_all, source);
    mp_arena_free(&w.arena);
    if (status == MP_OK)
        return mp_network_of(ctx, clusters, w.links, out);
    mp_links_release(w.links);
    return status;
}

/* ---- Listed links ---- */

static mp_status offer_listed(weighing *w, const void *source) {
    const mp_edges *edges = source;
    for (size_t k = 0; k < edges->count; k++) {
        const double *edge = edges->data + k * (2 + edges->is_weighted);
        double weight = edges->is_weighted ? edge[2] : 1;
        MP_TRY(mp_poll(w->arena.ctx));
        for (size_t end = 0; end < 2; end++)
            if (!(edge[end] >= 1 && edge[end] <= (double)w->sites) || edge[end] != floor(edge[end]))
                return MP_REFUSE(
                    w->arena.ctx,
                    "there is no site %g, which link %zu joins: they run from 1 to %zu", edge[end],
                    k + 1, w->sites);
        if (!(weight >= 0) || isinf(weight))
            return MP_REFUSE(w->arena.ctx,
                             "the weight of link %zu is %g; it must be finite, and not negative",
                             k + 1, weight);
        offer(w, (size_t)edge[0] - 1, (size_t)edge[1] - 1, weight);
    }
    return MP_OK;
}

mp_status mp_network_edges(mp_context *ctx, mp_clusters clusters, mp_edges edges, mp_weighing how,
                           mp_network **out) {
    return weigh(ctx, clusters, how, offer_listed, &edges, out);
}

/* ---- Dispersal kernels ---- */

typedef struct dispersal {
    mp_vicinity *vicinity;
    mp_kernel kernel;
    double *nearest; /* the distance from each site to the next, if that is within the cutoff */
} dispersal;

/* Relative to the nearest site, so that a small scale does not round every weight to 0. */
static double kernel_at(const mp_kernel *kernel, double distance, double nearest) {
    double excess = (distance - nearest) / kernel->scale;
    return excess == 0 ? 1
                       : exp(kernel->shape == MP_GAUSSIAN_KERNEL
                                 ? -excess * (distance + nearest) / kernel->scale / 2
                                 : -excess);
}

static mp_status find_nearest(mp_context *ctx, const dispersal *d, size_t sites, bool is_shared) {
    double least = INFINITY;
    for (size_t from = 0; from < sites; from++) {
        MP_TRY(mp_poll(ctx));
        d->nearest[from] = INFINITY;
        mp_neighbours near = mp_vicinity_of(d->vicinity, from);
        for (const mp_neighbour *to = near.first; to < near.end; to++)
            d->nearest[from] = fmin(d->nearest[from], to->distance);
        least = fmin(least, d->nearest[from]);
    }
    for (size_t site = 0; is_shared && site < sites; site++)
        d->nearest[site] = least;
    return MP_OK;
}

static mp_status offer_pairs(weighing *w, const void *source) {
    const dispersal *d = source;
    for (size_t from = 0; from < w->sites; from++) {
        MP_TRY(mp_poll(w->arena.ctx));
        mp_neighbours near = mp_vicinity_of(d->vicinity, from);
        for (const mp_neighbour *to = near.first; to < near.end; to++)
            offer(w, from, to->site, kernel_at(&d->kernel, to->distance, d->nearest[from]));
    }
    return MP_OK;
}

mp_status mp_network_kernel(mp_context *ctx, mp_clusters clusters, mp_positions positions,
                            mp_kernel kernel, bool balanced, mp_network **out) {
    size_t sites = 0;
    MP_TRY(mp_count_sites(ctx, clusters, &sites));
    if (!(kernel.scale > 0))
        return MP_REFUSE(ctx, "scale = %g is out of range: it must be above 0", kernel.scale);
    mp_arena arena = {.ctx = ctx};
    dispersal d = {NULL, kernel, mp_doubles(&arena, sites)};
    if (!d.nearest)
        return arena.status;
    mp_status status = mp_vicinity_create(ctx, positions, sites, kernel.cutoff, &d.vicinity);
    if (status == MP_OK)
        status = find_nearest(ctx, &d, sites, balanced);
    if (status == MP_OK)
        status = weigh(ctx, clusters, balanced ? MP_BALANCED : MP_RESCALED, offer_pairs, &d, out);
    mp_vicinity_free(d.vicinity);
    mp_arena_free(&arena);
    return status;
}
