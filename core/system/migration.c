#include "system/migration.h"

#include "base/rows.h"
#include "base/simd.h"
#include "system/transport.h"

#include <string.h>

struct mp_migration {
    size_t sites, block, stride; /* the sites of this network may be groups */
    size_t repeats;              /* of the network: once in each group, or once */
    const size_t *moves;
    double *emigrants;
    /* Either the share that leaves each cell, and the network ... */
    double *mu;
    mp_transport *transports; /* between groups, one for each term */
    size_t transport_count;
    /* ... or, where the network is dense anyway, the whole move of each component as a matrix. */
    mp_coefficients matrices;
    /* Between groups: the emigrants once spread, and the matrix for that unless it is even. */
    double *spread_out, *even;
    size_t group_sites;
    mp_transport spread;
};

bool mp_migrates_by_matrix(const mp_system *system) {
    if (system->scale_count != 1 || system->is_random || system->has_movement || mp_is_flow(system))
        return false;
    const mp_network *net = system->scales[0].net;
    for (size_t t = 0; t < net->term_count; t++)
        if (net->terms[t].links->kind != MP_BLOCKS || net->terms[t].links->count != net->sites)
            return false;
    return true;
}

static void fill_matrices(mp_migration *m, const mp_lane *lane, size_t index, size_t component) {
    const mp_network *net = lane->system->scales[0].net;
    size_t n = m->sites;
    for (size_t from = 0; from < n; from++) {
        double mu = lane->values[mp_patch_at(lane->system, from)->mu + component];
        size_t column = component * n * n + from;
        mp_coefficients_add(&m->matrices, column + from * n, index, 1 - mu, 0);
        for (const mp_term *term = net->terms; term < net->terms + net->term_count; term++)
            for (size_t to = 0; to < n; to++) {
                const double *shares = term->links->shares;
                double moved = mu * (shares[to * n + from] + (to == from ? shares[n * n + to] : 0));
                mp_coefficients_add(&m->matrices, column + to * n, index, moved * term->weight,
                                    moved * term->slope);
            }
    }
}

static mp_status fill_between(mp_arena *arena, mp_migration *m, const mp_engine *e,
                              const mp_lane *lanes) {
    const mp_network *spreads[MP_MOST_LANES];
    size_t block = e->form->levels * e->lanes;
    m->group_sites = mp_group_sites(e->system);
    m->spread_out = mp_doubles(arena, e->stride);
    m->even = mp_doubles(arena, 3 * block);
    MP_TRY(arena->status);
    for (size_t i = 0; i < e->lanes; i++) {
        const mp_scale *scale = &lanes[i].system->scales[1];
        spreads[i] = scale->spread;
        for (size_t c = 0; c < e->components; c++)
            for (size_t cell = 0; cell < e->cells; cell++)
                m->mu[c * m->stride + cell * e->lanes + i] = fmin(
                    e->is_flow ? INFINITY : 1,
                    lanes[i].values[scale->mu + c] *
                        (scale->spread ? scale->leaving[cell / e->form->levels % m->group_sites]
                                       : 1));
    }
    for (size_t k = 0; k < block; k++)
        m->even[k] = 1 / (double)m->group_sites;
    return e->system->scales[1].spread
               ? mp_transport_create(arena, e->lanes, spreads, block, &m->spread)
               : MP_OK;
}

static mp_status create_transports(mp_arena *arena, mp_migration *m, const mp_engine *e,
                                   const mp_lane *lanes, size_t scale) {
    size_t count = scale > 0 ? e->system->scales[scale].net->term_count : 1;
    mp_network *parts = mp_take(arena, scale > 0 ? count * e->lanes : 1, sizeof *parts);
    m->transports = mp_take(arena, count, sizeof *m->transports);
    MP_TRY(arena->status);
    m->transport_count = count;
    for (size_t t = 0; t < count; t++) {
        const mp_network *nets[MP_MOST_LANES];
        for (size_t i = 0; i < e->lanes; i++) {
            const mp_network *net = nets[i] = lanes[i].system->scales[scale].net;
            if (scale > 0) {
                *parts = (mp_network){.sites = net->sites,
                                      .term_count = 1,
                                      .terms = net->terms + t,
                                      .driver = net->driver};
                nets[i] = parts++;
            }
        }
        MP_TRY(mp_transport_create(arena, e->lanes, nets, m->block, &m->transports[t]));
    }
    return MP_OK;
}

mp_status mp_migration_create(mp_arena *arena, const mp_engine *e, const mp_lane *lanes,
                              size_t scale, mp_migration **out) {
    const mp_network *net = e->system->scales[scale].net;
    mp_migration *m = *out = mp_take(arena, 1, sizeof *m);
    MP_TRY(arena->status);
    *m = (mp_migration){.sites = net->sites,
                        .block = (scale > 0 ? mp_group_sites(e->system) : 1) * e->form->levels *
                                 e->lanes,
                        .repeats = scale > 0 ? 1 : e->system->sites / net->sites,
                        .stride = e->stride,
                        .moves = e->system->scales[scale].moves,
                        .emigrants = mp_doubles(arena, e->stride)};
    if (mp_migrates_by_matrix(e->system)) {
        MP_TRY(mp_coefficients_create(arena, e->components * m->sites * m->sites, m->block,
                                      e->lanes, net->driver != NULL, &m->matrices));
        for (size_t i = 0; i < e->lanes; i++)
            for (size_t c = 0; c < e->components; c++)
                fill_matrices(m, &lanes[i], i, c);
        return MP_OK;
    }
    m->mu = scale > 0 ? mp_doubles(arena, e->components * e->stride) : e->mu;
    MP_TRY(arena->status);
    if (scale > 0)
        MP_TRY(fill_between(arena, m, e, lanes));

    return create_transports(arena, m, e, lanes, scale);
}

void mp_migration_drive(mp_migration *m, const double *weights) {
    if (!m->mu)
        mp_coefficients_drive(&m->matrices, weights);
    for (size_t t = 0; t < m->transport_count; t++)
        mp_coefficients_drive(&m->transports[t].shares, weights);
}

MP_VECTORISED(static, depart,
              (size_t count, const double *mu, const double *origin, double *x, double *emigrants),
              (count, mu, origin, x, emigrants)) {
    MP_EACH (i, count) {
        double leaving = mu[i] * origin[i];
        emigrants[i] = leaving;
        x[i] -= leaving;
    }
}

/* ---- Between groups ---- */

/* y += spread x, or its transpose, within one group. */
static void add_spread(const mp_migration *m, bool transposed, const double *x, double *y) {
    if (m->spread.net) {
        (transposed ? mp_transport_apply_transposed : mp_transport_apply)(&m->spread, x, y);
        return;
    }
    size_t block = m->block / m->group_sites;
    double *mean = m->even + block, *zeros = mean + block;
    memset(mean, 0, block * sizeof(double));
    mp_rows_sum(m->group_sites, block, x, NULL, mean);
    mp_rows_scale(1, block, m->even, mean);
    mp_rows_add_shared(m->group_sites, block, mean, zeros, x, y);
}

static void swap_closed_groups(const mp_migration *m, const mp_links *links, double *emigrants) {
    for (size_t group = 0; links->kind == MP_SPARSE && group < m->sites; group++)
        for (size_t at = group * m->block; links->closed[group] && at < (group + 1) * m->block;
             at++) {
            double spread = m->spread_out[at];
            m->spread_out[at] = emigrants[at];
            emigrants[at] = spread;
        }
}

/* Where nobody leaves a group, its emigrants must return to their own sites, so unspread. */
static void send_between_groups(const mp_migration *m, double *emigrants, double *x) {
    memset(m->spread_out, 0, m->sites * m->block * sizeof(double));
    for (size_t at = 0; at < m->sites * m->block; at += m->block)
        add_spread(m, false, emigrants + at, m->spread_out + at);
    for (const mp_transport *t = m->transports; t < m->transports + m->transport_count; t++) {
        swap_closed_groups(m, t->net->terms->links, emigrants);
        mp_transport_apply(t, m->spread_out, x);
        swap_closed_groups(m, t->net->terms->links, emigrants);
    }
}

static void trace_between_groups(const mp_migration *m, const double *x, double *y) {
    for (const mp_transport *t = m->transports; t < m->transports + m->transport_count; t++) {
        memset(m->spread_out, 0, m->sites * m->block * sizeof(double));
        mp_transport_apply_transposed(t, x, m->spread_out);
        for (size_t group = 0, at = 0; group < m->sites; group++, at += m->block)
            if (mp_is_closed(t->net->terms->links, group))
                mp_rows_sum(1, m->block, m->spread_out + at, NULL, y + at);
            else
                add_spread(m, true, m->spread_out + at, y + at);
    }
}

static void diagonal_between_groups(const mp_migration *m, double *out) {
    double *of_spread = m->emigrants;
    for (size_t k = 0; k < m->block; k++)
        of_spread[k] = *m->even;
    if (m->spread.net)
        mp_transport_diagonal(&m->spread, of_spread);
    memset(out, 0, m->sites * m->block * sizeof(double));
    for (const mp_transport *t = m->transports; t < m->transports + m->transport_count; t++) {
        mp_transport_diagonal(t, m->spread_out);
        for (size_t group = 0, at = 0; group < m->sites; group++, at += m->block)
            mp_rows_sum(1, m->block, m->spread_out + at,
                        mp_is_closed(t->net->terms->links, group) ? NULL : of_spread, out + at);
    }
}

/* ---- On either scale ---- */

double *mp_migration_mu(const mp_migration *m) {
    return m->mu;
}

void mp_migration_send(const mp_migration *m, double *emigrants, double *x) {
    size_t size = m->sites * m->block;
    if (m->spread_out)
        send_between_groups(m, emigrants, x);
    else
        for (size_t at = 0; at < m->repeats * size; at += size)
            mp_transport_apply(m->transports, emigrants + at, x + at);
}

void mp_migration_trace(const mp_migration *m, const double *x, double *y) {
    size_t size = m->sites * m->block;
    if (m->spread_out)
        trace_between_groups(m, x, y);
    else
        for (size_t at = 0; at < m->repeats * size; at += size)
            mp_transport_apply_transposed(m->transports, x + at, y + at);
}

void mp_migration_diagonal(const mp_migration *m, double *out) {
    size_t size = m->sites * m->block;
    if (m->spread_out)
        diagonal_between_groups(m, out);
    else
        for (size_t at = 0; at < m->repeats * size; at += size)
            mp_transport_diagonal(m->transports, out + at);
}

void mp_add_migration(const mp_migration *m, size_t component, const double *origin, double *x) {
    depart(m->repeats * m->sites * m->block, m->mu + component * m->stride, origin, x,
           m->emigrants);
    mp_migration_send(m, m->emigrants, x);
}

void mp_migrate(const mp_migration *m, size_t component, double *x) {
    for (size_t move = 0; move < m->moves[component]; move++) {
        if (m->mu) {
            mp_add_migration(m, component, x, x);
        } else {
            mp_multiply(m->sites, m->block,
                        m->matrices.now + component * m->sites * m->sites * m->block, m->block, x,
                        m->block, m->emigrants);
        }
    }
}

/* ---- On a ring ---- */

size_t mp_ring_reach(const mp_system *system) {
    const mp_network *net = system->scales[0].net;
    const mp_links *links = net->terms->links;
    size_t reach = 0;
    if (system->patch_count > 1 || system->is_random || system->has_movement ||
        net->term_count > 1 || links->kind != MP_CIRCULANT || links->count != 2)
        return 0;
    for (size_t k = 0; k < links->count; k++) {
        size_t shift = links->index[k],
               way = shift < net->sites - shift ? shift : net->sites - shift;
        reach = way > reach ? way : reach;
    }
    return reach;
}

/* The sites from `site` on have their sources in a row, up to `*end` if that is lowered. */
static const double *source_on_ring(const mp_migration *m, const double *x, size_t shift,
                                    size_t site, size_t *end) {
    *end = site < shift && shift < *end ? shift : *end;
    return x + (site < shift ? site + m->sites - shift : site - shift) * m->block;
}

/* It rounds as depart() and then a circulant do. `w` has a row for each link. */
MP_VECTORISED(static, exchange,
              (size_t rows, size_t block, const double *mu, const double *w,
               const double *const x[3], double *y),
              (rows, block, mu, w, x, y)) {
    const double *own = x[0], *a = x[1], *b = x[2];
    if (block == 1) {
        double share = *mu, wa = w[0], wb = w[1];
        MP_EACH (r, rows)
            y[r] = own[r] - share * own[r] + wa * (share * a[r]) + wb * (share * b[r]);
        return;
    }
    for (size_t r = 0; r < rows; r++, own += block, a += block, b += block, y += block)
        MP_EACH (i, block)
            y[i] = own[i] - mu[i] * own[i] + w[i] * (mu[i] * a[i]) + w[block + i] * (mu[i] * b[i]);
}

void mp_move_on_ring(const mp_migration *m, size_t component, size_t first, size_t last,
                     const double *x, double *y) {
    const size_t *shifts = m->transports->net->terms->links->index;
    for (size_t site = first, end = last; site < last; site = end, end = last) {
        const double *from[3] = {x + site * m->block};
        for (size_t k = 0; k < 2; k++)
            from[1 + k] = source_on_ring(m, x, shifts[k], site, &end);
        exchange(end - site, m->block, m->mu + component * m->stride, m->transports->shares.now,
                 from, y + site * m->block);
    }
}

double mp_migration_cost(const mp_scale *scale, size_t components) {
    double once = scale->spread    ? 1 + 0.6 * (double)scale->spread->sites
                  : scale->leaving ? 1
                                   : 0.4,
           moves = 0;
    for (size_t t = 0; t < scale->net->term_count; t++) {
        const mp_links *links = scale->net->terms[t].links;
        double count = (double)links->count, sites = (double)links->sites;
        once += 0.3 * (links->kind == MP_BLOCKS      ? 1 + count * count / sites
                       : links->kind == MP_CIRCULANT ? count
                                                     : 1 + 2 * count / sites);
    }
    for (size_t c = 0; c < components; c++)
        moves += (double)scale->moves[c];
    return once * moves / (double)components;
}
