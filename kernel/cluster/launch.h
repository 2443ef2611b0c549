/* Finding out that a launcher started this process, and opening MPI only then. */
#ifndef CLUSTER_LAUNCH_H
#define CLUSTER_LAUNCH_H

#include "cluster/wire.h"

typedef struct launch {
    const wire *wire; /* NULL if the process is alone */
    size_t rank, size;
    size_t neighbours; /* the ranks on this machine, itself included */
} launch;

/* If there are several ranks and they cannot reach each other, the first says why and gets false.
 * The others end quietly, since a launcher would kill the first as soon as one of them failed. */
bool launch_open(launch *out);

#endif
