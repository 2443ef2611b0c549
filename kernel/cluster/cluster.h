/* The ranks of an MPI job as a team, and their common end. */
#ifndef CLUSTER_CLUSTER_H
#define CLUSTER_CLUSTER_H

#include "cluster/launch.h"
#include "metapop/share.h"

typedef struct cluster cluster;

/* `interrupt` is set when another rank's failure is to stop this one. */
cluster *cluster_join(launch how, atomic_int *interrupt);
mp_team *cluster_team(cluster *c);

/* Ends the job and says whether it succeeded. If this rank failed, `report` says why, or is empty
 * if that has been said; else it is NULL. The leader prints one report, for all. */
bool cluster_leave(cluster *c, const char *report);

#endif
