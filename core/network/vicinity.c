/* Which sites lie near which. Sites are sorted into cubes as wide as the cutoff, so that only those
 * in adjacent cubes are compared. */
#include "network/links.h"

#include <math.h>
#include <stdlib.h>

enum { AXES = 3, KEY_BITS = 21, MOST_CUBES = 1000000 /* along an axis */ };

static const double radius = 6371.0088, degree = M_PI / 180; /* the Earth's mean, in kilometres */

/* The key holds the cube's place along each axis, from 1, so that a step back stays within it. */
typedef struct placed {
    uint64_t key;
    size_t site;
} placed;

struct mp_vicinity {
    mp_arena arena;
    mp_positions positions;
    size_t sites;
    double cutoff;
    uint64_t *keys; /* by site */
    placed *sorted;
    mp_neighbour *found;
};

/* On the globe, by the haversine formula. */
double mp_site_distance(mp_positions positions, size_t a, size_t b) {
    const double *p = positions.data + 2 * a, *q = positions.data + 2 * b;
    if (!positions.is_geographic)
        return hypot(p[0] - q[0], p[1] - q[1]);
    double across = sin((p[0] - q[0]) * degree / 2), up = sin((p[1] - q[1]) * degree / 2);
    return 2 * radius *
           asin(fmin(1, sqrt(up * up + cos(p[1] * degree) * cos(q[1] * degree) * across * across)));
}

/* A place in space. On the globe a chord is never longer than its arc, so none is missed. */
static double coordinate(mp_positions positions, size_t site, size_t axis) {
    const double *p = positions.data + 2 * site;
    if (!positions.is_geographic)
        return axis == 0 ? 0 : p[axis - 1];
    if (axis == 0)
        return radius * sin(p[1] * degree);
    return radius * cos(p[1] * degree) * (axis == 1 ? cos(p[0] * degree) : sin(p[0] * degree));
}

static void add_axis_to_keys(mp_vicinity *v, size_t axis) {
    double low = INFINITY, high = -INFINITY;
    for (size_t site = 0; site < v->sites; site++) {
        low = fmin(low, coordinate(v->positions, site, axis));
        high = fmax(high, coordinate(v->positions, site, axis));
    }
    /* The margins cover rounding. */
    double side = fmax(v->cutoff * (1 + 1e-6) + (v->positions.is_geographic ? 1e-6 : 0),
                       (high - low) / MOST_CUBES);
    for (size_t site = 0; site < v->sites; site++) {
        double cube = (coordinate(v->positions, site, axis) - low) / side;
        v->keys[site] = v->keys[site] << KEY_BITS | (1 + (cube >= 1 ? (uint64_t)cube : 0));
    }
}

static int by_key(const void *left, const void *right) {
    const placed *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->site > b->site) - (a->site < b->site);
}

static const placed *first_from(const mp_vicinity *v, uint64_t key) {
    size_t low = 0, high = v->sites;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (v->sorted[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return v->sorted + low;
}

/* The 27 cubes around a site are 9 runs of the sorted sites, and on a plane 3. */
typedef struct runs {
    size_t count;
    const placed *first[9], *end[9];
} runs;

static runs runs_around(const mp_vicinity *v, size_t site) {
    const uint64_t row = UINT64_C(1) << KEY_BITS, layer = row << KEY_BITS;
    uint64_t reach = v->positions.is_geographic ? layer : 0;
    runs r = {0};
    for (uint64_t middle = v->keys[site] - reach; middle <= v->keys[site] + reach; middle += layer)
        for (uint64_t key = middle - row; key <= middle + row; key += row, r.count++) {
            r.first[r.count] = first_from(v, key - 1);
            r.end[r.count] = first_from(v, key + 2);
        }
    return r;
}

static mp_status sort_sites(mp_context *ctx, mp_vicinity *v) {
    v->keys = mp_take(&v->arena, v->sites, sizeof *v->keys);
    v->sorted = mp_take(&v->arena, v->sites, sizeof *v->sorted);
    v->found = mp_take(&v->arena, v->sites, sizeof *v->found);
    MP_TRY(v->arena.status);
    for (size_t axis = 0; axis < AXES; axis++)
        add_axis_to_keys(v, axis);
    for (size_t site = 0; site < v->sites; site++)
        v->sorted[site] = (placed){v->keys[site], site};
    qsort(v->sorted, v->sites, sizeof *v->sorted, by_key);

    double pairs = 0;
    for (size_t site = 0; site < v->sites; site++) {
        MP_TRY(mp_poll(ctx));
        runs r = runs_around(v, site);
        for (size_t k = 0; k < r.count; k++)
            pairs += (double)(r.end[k] - r.first[k]);
    }
    if (pairs > (double)MP_MOST_COMPARED * MP_MOST_COMPARED)
        return MP_REFUSE(ctx,
                         "a kernel compares at most %d sites in every pair, and there are %zu. "
                         "Give a %scutoff=, or list their links instead.",
                         MP_MOST_COMPARED, v->sites, isinf(v->cutoff) ? "" : "shorter ");
    return MP_OK;
}

mp_status mp_vicinity_create(mp_context *ctx, mp_positions positions, size_t sites, double cutoff,
                             mp_vicinity **out) {
    mp_vicinity *v = malloc(sizeof *v);
    if (!v)
        return MP_OUT_OF_MEMORY(ctx);
    *v = (mp_vicinity){
        .arena = {.ctx = ctx}, .positions = positions, .sites = sites, .cutoff = cutoff};
    mp_status status = sort_sites(ctx, v);
    if (status == MP_OK)
        *out = v;
    else
        mp_vicinity_free(v);
    return status;
}

void mp_vicinity_free(mp_vicinity *v) {
    if (v)
        mp_arena_free(&v->arena);
    free(v);
}

static int by_site(const void *left, const void *right) {
    const mp_neighbour *a = left, *b = right;
    return (a->site > b->site) - (a->site < b->site);
}

mp_neighbours mp_vicinity_of(mp_vicinity *v, size_t site) {
    runs r = runs_around(v, site);
    size_t count = 0;
    bool ascending = true;
    for (size_t k = 0; k < r.count; k++)
        for (const placed *other = r.first[k]; other < r.end[k]; other++) {
            double distance = mp_site_distance(v->positions, site, other->site);
            if (other->site != site && distance <= v->cutoff) {
                ascending &= count == 0 || v->found[count - 1].site < other->site;
                v->found[count++] = (mp_neighbour){other->site, distance};
            }
        }
    if (!ascending)
        qsort(v->found, count, sizeof *v->found, by_site);
    return (mp_neighbours){v->found, v->found + count};
}
