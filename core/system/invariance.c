#include "system/invariance.h"

#include <stdio.h>
#include <string.h>

#define NOT_INVARIANT "the synchronised state is not invariant: "

static const double tolerance = 1e-9;

typedef struct inflow {
    mp_classes classes;
    double *from; /* by class */
} inflow;

static void add_inflow(void *data, size_t first, size_t count, double share) {
    const inflow *in = data;
    const size_t *starts = in->classes.starts;
    for (size_t q = mp_run_of(in->classes.count, starts, first); count > 0; q++) {
        size_t inside = starts[q + 1] - first < count ? starts[q + 1] - first : count;
        in->from[q] += share * (double)inside;
        first += inside;
        count -= inside;
    }
}

static void find_inflow(mp_classes classes, const mp_network *net, size_t site, double *from) {
    memset(from, 0, 2 * classes.count * sizeof(double));
    for (const mp_term *term = net->terms; term < net->terms + net->term_count; term++) {
        mp_links_row(term->links, site, term->weight, add_inflow, &(inflow){classes, from});
        if (term->slope != 0)
            mp_links_row(term->links, site, term->slope, add_inflow,
                         &(inflow){classes, from + classes.count});
    }
}

/* The next site whose inflow may differ from that of `site`, in the same class. */
static size_t next_unlike(mp_classes classes, const mp_network *net, size_t site) {
    size_t next = net->sites;
    for (size_t t = 0; t < net->term_count; t++) {
        const mp_links *links = net->terms[t].links;
        size_t end = links->kind == MP_BLOCKS
                         ? links->index[mp_run_of(links->count, links->index, site) + 1]
                     : links->kind != MP_SPARSE && classes.count == 1 ? net->sites
                                                                      : site + 1;
        next = end < next ? end : next;
    }
    return next;
}

/* With all in step, each site must receive what it sends: the shares in its row must sum to 1. */
static mp_status refuse_rows(mp_context *ctx, mp_classes all, const mp_network *net,
                             const char *noun) {
    enum { NAMED = 6 };
    char list[NAMED * 48] = "";
    size_t count = 0, length = 0;
    for (size_t site = 0, next; site < net->sites; site = next) {
        double sum[2];
        next = next_unlike(all, net, site);
        find_inflow(all, net, site, sum);
        if (fabs(sum[0] - 1) <= tolerance / 2 && fabs(sum[1]) <= tolerance / 2)
            continue;
        for (size_t k = 0; count + k < NAMED && site + k < next; k++)
            length += (size_t)snprintf(list + length, sizeof list - length, "%s%s %zu (%.4g)",
                                       length ? ", " : "", noun, site + k + 1,
                                       sum[0] + net->driven * sum[1]);
        count += next - site;
    }
    char more[48] = "";
    if (count > NAMED)
        (void)snprintf(more, sizeof more, " and %zu more", count - NAMED);
    return MP_REFUSE(
        ctx,
        NOT_INVARIANT
        "to stay in step each %s must receive as much as it sends, so its row of the "
        "network must sum to 1. That fails at %s%s. If the links run both ways, balanced=true "
        "in network() makes every row sum to 1%s",
        noun, list, more, net->clusters.count > 1 ? "; or try of=\"clusters\"" : "");
}

mp_status mp_check_inflows(mp_arena *arena, mp_classes classes, const mp_network *net,
                           const char *noun, double *rows) {
    size_t n = classes.count;
    double *other = mp_doubles(arena, 2 * n);
    MP_TRY(arena->status);
    for (size_t p = 0; p < n; p++, rows += 2 * n) {
        size_t first = classes.starts[p];
        find_inflow(classes, net, first, rows);
        for (size_t site = next_unlike(classes, net, first); site < classes.starts[p + 1];
             site = next_unlike(classes, net, site)) {
            MP_TRY(mp_poll(arena->ctx));
            find_inflow(classes, net, site, other);
            for (size_t q = 0; q < n; q++) {
                if (fabs(rows[q] - other[q]) <= tolerance &&
                    fabs(rows[n + q] - other[n + q]) <= tolerance)
                    continue;
                if (n == 1)
                    return refuse_rows(arena->ctx, classes, net, noun);
                return MP_REFUSE(
                    arena->ctx,
                    NOT_INVARIANT
                    "the sites of a cluster must receive alike, but from cluster %zu "
                    "site %zu receives shares of %.4g and site %zu of %.4g. For all sites in step, "
                    "try of=\"sites\", with balanced=true in network() if their degrees differ",
                    q + 1, first + 1, rows[q] + net->driven * rows[n + q], site + 1,
                    other[q] + net->driven * other[n + q]);
            }
        }
    }
    return MP_OK;
}

mp_status mp_check_patches(mp_context *ctx, mp_classes classes, const mp_system *system) {
    for (size_t p = 1; p < system->patch_count; p++) {
        size_t site = system->patches[p].first;
        if (classes.starts[mp_run_of(classes.count, classes.starts, site)] == site)
            continue;
        bool clustered = classes.count == 1 && mp_system_extent(system).clusters.count > 1;
        return MP_REFUSE(ctx,
                         NOT_INVARIANT
                         "sites %zu and %zu differ in their model, parameters or mu, so they "
                         "cannot stay in step. %s",
                         site, site + 1,
                         system->scale_count > 1 ? "Try of=\"groups\"."
                         : clustered             ? "Try of=\"clusters\"."
                                                 : "Put unlike sites in different clusters.");
    }
    return MP_OK;
}

mp_status mp_check_dynamics(mp_context *ctx, size_t classes, const mp_system *system) {
    if (system->is_random)
        return MP_REFUSE(ctx, NOT_INVARIANT "each site draws its own random parameters. sync_error "
                                            "measures how far apart they stay");
    if (system->saturates && classes > 1)
        return MP_REFUSE(ctx, "clusters that turn migrants back do not reduce to one site each; "
                              "use saturation=false, of=\"sites\" or sync_error");
    return MP_OK;
}

mp_status mp_check_spread(mp_context *ctx, const mp_scale *between) {
    const mp_links *links = between->spread ? between->spread->terms->links : NULL;
    for (size_t site = 0; links && site < links->sites; site++) {
        double arriving = 0;
        for (size_t k = links->index[site]; k < links->index[site + 1]; k++)
            arriving += links->shares[k] * between->leaving[links->columns[k]];
        if (fabs(arriving - between->leaving[site]) > tolerance)
            return MP_REFUSE(
                ctx,
                NOT_INVARIANT
                "site %zu of a group sends %.4g and receives %.4g, the sums of its "
                "column and its row of spread. Try of=\"groups\", or a balanced spread",
                site + 1, between->leaving[site], arriving);
    }
    return MP_OK;
}

static bool migrants_keep_their_place(const mp_system *system) {
    const mp_network *spread = system->scales[1].spread;
    if (!spread)
        return mp_group_sites(system) == 1;
    const mp_links *links = spread->terms->links;
    for (size_t site = 0; site < links->sites; site++)
        for (size_t k = links->index[site]; k < links->index[site + 1]; k++)
            if (links->columns[k] != site)
                return false;
    return true;
}

mp_status mp_check_closed_groups(mp_context *ctx, const mp_system *system) {
    const mp_network *net = system->scales[1].net;
    if (migrants_keep_their_place(system))
        return MP_OK;
    for (size_t group = 1; group < net->sites; group++) {
        double weight = 0, slope = 0;
        for (const mp_term *term = net->terms; term < net->terms + net->term_count; term++) {
            int more = mp_is_closed(term->links, group) - mp_is_closed(term->links, 0);
            weight += more * term->weight;
            slope += more * term->slope;
        }
        if (fabs(weight) > tolerance || fabs(slope) > tolerance)
            return MP_REFUSE(ctx,
                             NOT_INVARIANT
                             "group %zu is cut off and group %zu is not, so migration mixes their "
                             "sites differently. Link every group, or give network() balanced=true",
                             weight + slope / 2 > 0 ? group + 1 : 1,
                             weight + slope / 2 > 0 ? 1 : group + 1);
    }
    return MP_OK;
}
