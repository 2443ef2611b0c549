/* The links of a network as a list, without its matrix. */
#include "network/links.h"

#include <stdlib.h>

enum { MOST_LISTED = 50000000 };

/* One row of the matrix, and the columns that have been added to. */
typedef struct row {
    double *shares;
    bool *is_touched;
    uint32_t *touched;
    size_t count;
} row;

static void count_run(void *data, size_t first, size_t count, double share) {
    (void)first;
    *(size_t *)data += share != 0 ? count : 0;
}

static void add_run(void *data, size_t first, size_t count, double share) {
    row *r = data;
    for (size_t j = first; share != 0 && j < first + count; j++) {
        if (!r->is_touched[j])
            r->touched[r->count++] = (uint32_t)j;
        r->is_touched[j] = true;
        r->shares[j] += share;
    }
}

static double weight_of(const mp_network *net, const mp_term *term) {
    return term->weight + term->slope * net->driven;
}

static mp_status check_length(mp_context *ctx, const mp_network *net) {
    size_t most = 0;
    for (size_t site = 0; site < net->sites && most <= MOST_LISTED; site++) {
        MP_TRY(mp_poll(ctx));
        size_t count = 0;
        for (const mp_term *term = net->terms; term < net->terms + net->term_count; term++)
            mp_links_row(term->links, site, weight_of(net, term), count_run, &count);
        most += count < net->sites ? count : net->sites;
    }
    if (most > MOST_LISTED)
        return MP_REFUSE(ctx, "this network has too many links to list: the limit is 50 million");
    return mp_afford(ctx, (double)(most * sizeof(mp_link)), "the list of links",
                     "Use fewer sites or links.");
}

/* Moves next[from] on for each link, and first stores the link there if there is a list. */
static mp_status place_links(mp_context *ctx, const mp_network *net, row *r, size_t *next,
                             mp_link *list) {
    for (size_t to = 0; to < net->sites; to++) {
        MP_TRY(mp_poll(ctx));
        for (const mp_term *term = net->terms; term < net->terms + net->term_count; term++) {
            double own = r->shares[to];
            mp_links_row(term->links, to, weight_of(net, term), add_run, r);
            if (mp_is_closed(term->links, to))
                r->shares[to] = own;
        }
        while (r->count > 0) {
            uint32_t from = r->touched[--r->count];
            if (list && r->shares[from] != 0)
                list[next[from]] = (mp_link){from, (uint32_t)to, r->shares[from]};
            next[from] += r->shares[from] != 0;
            r->shares[from] = 0;
            r->is_touched[from] = false;
        }
    }
    return MP_OK;
}

static mp_status list_links(mp_arena *arena, const mp_network *net, size_t *count, mp_link **out) {
    size_t n = net->sites;
    MP_TRY(check_length(arena->ctx, net));
    row r = {.shares = mp_doubles(arena, n),
             .is_touched = mp_take(arena, n, sizeof(bool)),
             .touched = mp_take(arena, n, sizeof(uint32_t))};
    size_t *starts = mp_take(arena, n + 1, sizeof *starts);
    MP_TRY(arena->status);
    MP_TRY(place_links(arena->ctx, net, &r, starts + 1, NULL));
    for (size_t site = 0; site < n; site++)
        starts[site + 1] += starts[site];
    *count = starts[n];
    *out = malloc((*count + 1) * sizeof **out);
    return *out ? place_links(arena->ctx, net, &r, starts, *out) : MP_OUT_OF_MEMORY(arena->ctx);
}

mp_status mp_network_list(mp_context *ctx, const mp_network *net, size_t *count, mp_link **out) {
    mp_arena arena = {.ctx = ctx};
    mp_link *list = NULL;
    mp_status status = list_links(&arena, net, count, &list);
    mp_arena_free(&arena);
    if (status == MP_OK)
        *out = list;
    else
        free(list);
    return status;
}
