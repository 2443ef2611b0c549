/* Paths as cells give them. */
#ifndef HOST_PATHS_H
#define HOST_PATHS_H

#include "language/call.h"

/* A required argument that names a file, with the home folder for a leading "~/". */
const char *arg_path(call *c, const char *name);

#endif
