#include "system/reduction.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Beyond this many sites, following the whole Jacobian is quicker than finding the eigenvalues. */
enum { MOST_DENSE_MODES = 1000 };

mp_status mp_resolve_grouping(mp_context *ctx, const mp_system *system, mp_grouping *of) {
    if (*of == MP_OF_GROUPS)
        return MP_REFUSE(ctx,
                         "of=\"groups\" needs a metapopulation of metapopulations; this one has "
                         "\"sites\" and \"clusters\"");
    if (*of == MP_OF_DEFAULT || *of == MP_OF_CLUSTERS)
        *of = mp_system_extent(system).clusters.count > 1 ? MP_OF_CLUSTERS : MP_OF_SITES;
    return MP_OK;
}

/* ---- Invariance ---- */

typedef struct inflow {
    const mp_reduction *r;
    double *from; /* by class */
} inflow;

static void add_inflow(void *data, size_t first, size_t count, double share) {
    const inflow *in = data;
    const size_t *starts = in->r->starts;
    for (size_t q = mp_run_of(in->r->classes, starts, first); count > 0; q++) {
        size_t inside = starts[q + 1] - first < count ? starts[q + 1] - first : count;
        in->from[q] += share * (double)inside;
        first += inside;
        count -= inside;
    }
}

/* What a site receives from each class: the fixed parts, then the parts that follow the driver. */
static void find_inflow(const mp_reduction *r, const mp_network *net, size_t site, double *from) {
    memset(from, 0, 2 * r->classes * sizeof(double));
    for (const mp_term *term = net->terms; term < net->terms + net->term_count; term++) {
        mp_links_row(term->links, site, term->weight, add_inflow, &(inflow){r, from});
        if (term->slope != 0)
            mp_links_row(term->links, site, term->slope, add_inflow,
                         &(inflow){r, from + r->classes});
    }
}

/* The next site whose inflow may differ from that of `site`, in the same class. */
static size_t next_unlike(const mp_reduction *r, const mp_network *net, size_t site) {
    size_t next = net->sites;
    for (size_t t = 0; t < net->term_count; t++) {
        const mp_links *links = net->terms[t].links;
        size_t end = links->kind == MP_BLOCKS
                         ? links->index[mp_run_of(links->count, links->index, site) + 1]
                     : links->kind == MP_CIRCULANT && r->classes == 1 ? net->sites
                                                                      : site + 1;
        next = end < next ? end : next;
    }
    return next;
}

static mp_status refuse_inflow(mp_context *ctx, const mp_reduction *r, const mp_network *net,
                               size_t site, size_t other, size_t from, const double shares[2]) {
    char source[48] = "in all";
    if (r->classes > 1)
        (void)snprintf(source, sizeof source, "from cluster %zu", from + 1);
    const char *remedy = r->classes > 1 ? "Sites of a cluster must receive alike; for all sites in "
                                          "step, try of=\"sites\"."
                         : net->clusters.count > 1 ? "Try of=\"clusters\"."
                                                   : "Every row of the matrix must sum to 1 too.";
    return MP_REFUSE(
        ctx,
        "the synchronised state is not invariant: site %zu receives shares of %.6g %s, "
        "and site %zu receives %.6g, so they cannot stay in step. %s",
        site + 1, shares[0], source, other + 1, shares[1], remedy);
}

/* Fills `rows` with the inflow of each class, if all its sites have the same. */
static mp_status check_inflows(mp_reduction *r, const mp_network *net, double *rows) {
    size_t n = r->classes;
    double *other = mp_doubles(&r->arena, 2 * n);
    MP_TRY(r->arena.status);
    for (size_t p = 0; p < n; p++, rows += 2 * n) {
        size_t first = r->starts[p];
        find_inflow(r, net, first, rows);
        for (size_t site = next_unlike(r, net, first); site < r->starts[p + 1];
             site = next_unlike(r, net, site)) {
            MP_TRY(mp_poll(r->arena.ctx));
            find_inflow(r, net, site, other);
            for (size_t k = 0; k < 2 * n; k++) {
                size_t q = k < n ? k : k - n;
                if (fabs(rows[k] - other[k]) > 1e-9)
                    return refuse_inflow(r->arena.ctx, r, net, first, site, q,
                                         (double[]){rows[q] + net->driven * rows[n + q],
                                                    other[q] + net->driven * other[n + q]});
            }
        }
    }
    return MP_OK;
}

static mp_status check_patches(const mp_reduction *r, const mp_system *system) {
    for (size_t p = 1; p < system->patch_count; p++) {
        size_t site = system->patches[p].first;
        if (r->starts[mp_run_of(r->classes, r->starts, site)] == site)
            continue;
        bool clustered = r->classes == 1 && mp_system_extent(system).clusters.count > 1;
        return MP_REFUSE(r->arena.ctx,
                         "the synchronised state is not invariant: sites %zu and %zu differ in "
                         "their model, parameters or mu, so they cannot stay in step. %s",
                         site, site + 1,
                         clustered ? "Try of=\"clusters\"."
                                   : "Put unlike sites in different clusters.");
    }
    return MP_OK;
}

/* ---- The quotient ---- */

static mp_network *quotient_network(mp_reduction *r, const mp_network *net, const double *rows) {
    size_t n = r->classes, terms = net->driver ? 2 : 1;
    mp_network *quotient = mp_take(&r->arena, 1, sizeof *quotient);
    mp_term *term = mp_take(&r->arena, terms, sizeof *term);
    mp_links *links = mp_take(&r->arena, terms, sizeof *links);
    size_t *index = mp_take(&r->arena, 2 * n + 1, sizeof *index), *sizes = index + n + 1;
    double *shares = mp_doubles(&r->arena, terms * n * (n + 1));
    if (r->arena.status != MP_OK)
        return NULL;
    for (size_t p = 0; p < n; p++) {
        index[p + 1] = p + 1;
        sizes[p] = 1;
    }
    for (size_t t = 0; t < terms; t++, shares += n * (n + 1)) {
        links[t] =
            (mp_links){.kind = MP_BLOCKS, .sites = n, .count = n, .index = index, .shares = shares};
        term[t] = (mp_term){&links[t], t == 0, t == 1};
        for (size_t p = 0; p < n; p++)
            memcpy(shares + p * n, rows + (2 * p + t) * n, n * sizeof(double));
    }
    *quotient = (mp_network){.sites = n,
                             .clusters = {n, sizes},
                             .term_count = terms,
                             .terms = term,
                             .driver = net->driver,
                             .driven = net->driven};
    return quotient;
}

static mp_status make_quotient(mp_reduction *r, const mp_system *system, const double *rows) {
    const mp_network *net = system->scales[0].net;
    /* With all sites in step migration does nothing, but a driver must still run. */
    if (r->classes == 1 && !net->driver) {
        r->quotient = mp_lone_site(&r->arena, system, 0);
        return r->arena.status;
    }
    mp_system *quotient = mp_take(&r->arena, 1, sizeof *quotient);
    mp_patch *patches = mp_take(&r->arena, system->patch_count, sizeof *patches);
    mp_network *joined = quotient_network(r, net, rows);
    MP_TRY(r->arena.status);
    for (size_t p = 0; p < system->patch_count; p++) {
        const mp_patch *patch = &system->patches[p];
        patches[p] = *patch;
        patches[p].first = mp_run_of(r->classes, r->starts, patch->first);
        patches[p].sites = mp_run_of(r->classes, r->starts, patch->first + patch->sites - 1) + 1 -
                           patches[p].first;
    }
    *quotient = (mp_system){.sites = r->classes,
                            .patch_count = system->patch_count,
                            .patches = patches,
                            .scale_count = 1,
                            .scales = {{joined, system->scales[0].moves}}};
    r->quotient = quotient;
    return MP_OK;
}

/* ---- The modes ---- */

static mp_status find_cluster_modes(mp_reduction *r, const mp_network *net) {
    r->modes = mp_take(&r->arena, r->classes, sizeof *r->modes);
    MP_TRY(r->arena.status);
    for (size_t p = 0; p < r->classes; p++) {
        r->modes[p].cluster = p;
        if (!mp_cluster_eigenvalue(net, p, r->starts[p], &r->modes[p].eigenvalue))
            return MP_OK;
    }
    r->mode_count = r->classes;
    r->has_modes = true;
    return MP_OK;
}

/* All the eigenvalues but one copy of 1, which belongs to the synchronised state itself. */
static mp_status find_site_modes(mp_reduction *r, const mp_network *net) {
    mp_spectrum spectrum;
    MP_TRY(mp_find_spectrum(&r->arena, net, MOST_DENSE_MODES, &spectrum));
    if (spectrum.count == 0)
        return MP_OK;
    r->modes = mp_take(&r->arena, spectrum.count, sizeof *r->modes);
    MP_TRY(r->arena.status);
    mp_eigenvalue *uniform = spectrum.items;
    double nearest = INFINITY;
    for (mp_eigenvalue *e = spectrum.items; e < spectrum.items + spectrum.count; e++) {
        double distance = fabs(e->value.re - 1) + fabs(e->value.im) + fabs(e->slope.re);
        if (distance < nearest) {
            nearest = distance;
            uniform = e;
        }
    }
    /* Rounding can split a double eigenvalue 1 into a pair, of which one is left. */
    if (mp_is_real(uniform))
        uniform->multiplicity--;
    uniform->value.im = 0;
    for (const mp_eigenvalue *e = spectrum.items; e < spectrum.items + spectrum.count; e++)
        if (e->multiplicity > 0)
            r->modes[r->mode_count++].eigenvalue = *e;
    r->has_modes = true;
    return MP_OK;
}

static mp_status reduce(mp_reduction *r, const mp_system *system, mp_grouping of) {
    mp_clusters clusters =
        of == MP_OF_CLUSTERS ? mp_system_extent(system).clusters : (mp_clusters){1, &system->sites};
    size_t n = r->classes = clusters.count;
    r->starts = mp_take(&r->arena, n + 1, sizeof(size_t));
    double *rows = mp_doubles(&r->arena, 2 * n * n);
    MP_TRY(r->arena.status);
    for (size_t p = 0; p < n; p++)
        r->starts[p + 1] = r->starts[p] + clusters.sizes[p];
    if (system->scale_count == 0) {
        r->quotient = system;
        r->has_modes = true;
        return MP_OK;
    }
    const mp_network *net = system->scales[0].net;
    MP_TRY(check_patches(r, system));
    MP_TRY(check_inflows(r, net, rows));
    MP_TRY(make_quotient(r, system, rows));
    return n > 1 ? find_cluster_modes(r, net) : find_site_modes(r, net);
}

mp_status mp_reduce(mp_context *ctx, const mp_system *system, mp_grouping of, mp_reduction **out) {
    MP_TRY(mp_resolve_grouping(ctx, system, &of));
    mp_reduction *r = calloc(1, sizeof *r);
    if (!r)
        return MP_OUT_OF_MEMORY(ctx);
    r->arena.ctx = ctx;
    mp_status status = reduce(r, system, of);
    r->arena.ctx = NULL;
    if (status == MP_OK)
        *out = r;
    else
        mp_reduction_free(r);
    return status;
}

void mp_reduction_free(mp_reduction *r) {
    if (r)
        mp_arena_free(&r->arena);
    free(r);
}

void mp_reduction_expand(const mp_reduction *r, size_t size, const double *state, double *whole) {
    for (size_t p = 0; p < r->classes; p++)
        for (size_t site = r->starts[p]; site < r->starts[p + 1]; site++)
            memcpy(whole + site * size, state + p * size, size * sizeof(double));
}
