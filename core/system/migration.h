/* Migration on one scale: x <- x - mu x + C (mu x), as many times as a component moves. Between
 * groups, the emigrants are first spread over the sites of their group. It is all linear, so it
 * serves states and tangent vectors alike. */
#ifndef SYSTEM_MIGRATION_H
#define SYSTEM_MIGRATION_H

#include "system/engine.h"

typedef struct mp_migration mp_migration;

/* True of the dense networks that join synchronised clusters, which need no row of mu. */
bool mp_migrates_by_matrix(const mp_system *system);
mp_status mp_migration_create(mp_arena *arena, const mp_engine *e, const mp_lane *lanes,
                              size_t scale, mp_migration **out);
/* Gives the network, if it is driven, the new weight of each lane. */
void mp_migration_drive(mp_migration *m, const double *weights);
/* x += C (mu origin) - mu origin, for one component's row. */
void mp_add_migration(const mp_migration *m, size_t component, const double *origin, double *x);
/* Moves one component's row in place. */
void mp_migrate(const mp_migration *m, size_t component, double *x);

/* The parts of a move, for one that is not linear. None serves a migration by matrix. Between
 * groups, C stands for the spread and the network together. */

/* The share that leaves each cell, a row for each component. */
double *mp_migration_mu(const mp_migration *m);
/* x += C emigrants, which it may change meanwhile. */
void mp_migration_send(const mp_migration *m, double *emigrants, double *x);
/* y += C' x */
void mp_migration_trace(const mp_migration *m, const double *x, double *y);
/* Writes the share of each cell's emigrants that arrives at itself. */
void mp_migration_diagonal(const mp_migration *m, double *out);

/* On a ring of like sites with two links each, how many sites away the longer leads. Else 0. */
size_t mp_ring_reach(const mp_system *system);
/* One move on such a ring in one pass, from the row x to the sites of y from `first` to before
 * `last`. The bits are those of mp_migrate(). */
void mp_move_on_ring(const mp_migration *m, size_t component, size_t first, size_t last,
                     const double *x, double *y);

/* Roughly the nanoseconds for each number moved. */
double mp_migration_cost(const mp_scale *scale, size_t components);

#endif
