/* A layout for networks without a shape of their own. A spring joins each pair of sites, as long as
 * the shortest path between them, and the springs relax one at a time by shrinking steps. Nothing
 * is random, so a network always looks the same. */
#include "commands/systems/network_layout.h"

#include <math.h>

enum { ROUNDS = 60 };

/* By Floyd and Warshall, ignoring direction. Sites that no path joins stand a little further apart
 * than any others. Returns the greatest length. */
static double path_lengths(const layout *l, double *length) {
    size_t n = l->sites;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            bool linked = l->matrix[i * n + j] > 0 || l->matrix[j * n + i] > 0;
            length[i * n + j] = linked ? 1 : INFINITY;
        }
    for (size_t via = 0; via < n; via++)
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n; j++) {
                double detour = length[i * n + via] + length[via * n + j];
                length[i * n + j] = detour < length[i * n + j] ? detour : length[i * n + j];
            }
    double longest = 1;
    for (size_t k = 0; k < n * n; k++)
        longest = k % (n + 1) && isfinite(length[k]) ? fmax(longest, length[k]) : longest;
    for (size_t k = 0; k < n * n; k++)
        length[k] = fmin(length[k], longest + 0.5);
    return longest + 0.5;
}

/* Moves two sites by this share of the way to standing `length` apart. */
static void relax(layout *l, size_t i, size_t j, double length, double share) {
    double dx = l->x[i] - l->x[j], dy = l->y[i] - l->y[j];
    double apart = fmax(sqrt(dx * dx + dy * dy), 1e-9), pull = share * (apart - length) / apart / 2;
    l->x[i] -= pull * dx;
    l->y[i] -= pull * dy;
    l->x[j] += pull * dx;
    l->y[j] += pull * dy;
}

/* Sites with the same neighbours end up on top of one another, so give each some room. */
static void separate(layout *l) {
    double reach = 0;
    for (size_t i = 0; i < l->sites; i++)
        reach = fmax(reach, hypot(l->x[i], l->y[i]));
    double room = fmin(0.9, 1.2 * reach / sqrt((double)l->sites));
    for (size_t round = 0; round < ROUNDS; round++)
        for (size_t i = 0; i < l->sites; i++)
            for (size_t j = 0; j < i; j++) {
                double dx = l->x[i] - l->x[j], dy = l->y[i] - l->y[j];
                if (dx * dx + dy * dy < room * room)
                    relax(l, i, j, room, 1);
            }
}

void spring_layout(interp *in, layout *l) {
    /* A prime above the number of pairs, so that its multiples visit them all, out of order. */
    const uint64_t shuffle = 2654435761U;
    size_t n = l->sites;
    double *length = scratch(in, n * n, sizeof(double)), longest = path_lengths(l, length);
    for (size_t site = 0; site < n; site++) {
        l->x[site] = sin(2 * M_PI * (double)site / (double)n);
        l->y[site] = cos(2 * M_PI * (double)site / (double)n);
    }
    for (size_t round = 0; round < ROUNDS; round++) {
        interp_poll(in);
        double first = longest * longest;
        double step = first * pow(0.02 / first, (double)round / (ROUNDS - 1));
        for (size_t k = 0; k < n * n; k++) {
            size_t pair = (size_t)((k + round) * shuffle % (n * n)), i = pair / n, j = pair % n;
            if (i < j)
                relax(l, i, j, length[pair], fmin(1, step / (length[pair] * length[pair])));
        }
    }
    separate(l);
}
