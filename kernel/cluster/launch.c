#include "cluster/launch.h"

#include "console/complain.h"

#include <dlfcn.h>
#include <limits.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The variables of Open MPI's mpirun, of launchers that speak PMI, and of srun. A batch script
 * has SLURM_NTASKS too, though it is one process. */
static const char *const announcements[][2] = {{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
                                               {"PMI_SIZE", "PMI_RANK"},
                                               {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"}};

static launch announced(void) {
    const char *wish = getenv("METAPOP_MPI");
    for (size_t k = 0; k < sizeof announcements / sizeof *announcements; k++) {
        const char *size = getenv(announcements[k][0]), *rank = getenv(announcements[k][1]);
        if (size && rank && !(wish && strcmp(wish, "off") == 0))
            return (launch){.rank = strtoul(rank, NULL, 10), .size = strtoul(size, NULL, 10)};
    }
    return (launch){.size = 1};
}

/* It lies beside the program in the build tree, and in the library folder once installed. MPI loads
 * components of its own, which must see its symbols. */
static const wire *load_module(const char **cause) {
    static const char *const places[] = {"mpi.so", MODULE_FROM_PROGRAM};
    char program[PATH_MAX], path[PATH_MAX + sizeof MODULE_FROM_PROGRAM];
    *cause = "this metapop was built without MPI. Install libopenmpi-dev and build it again";
    if (!realpath("/proc/self/exe", program))
        return NULL;
    *strrchr(program, '/') = '\0';
    for (size_t k = 0; k < sizeof places / sizeof *places; k++) {
        (void)snprintf(path, sizeof path, "%s/%s", program, places[k]);
        if (access(path, F_OK) != 0)
            continue;
        void *module = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
        const wire *found = module ? dlsym(module, "metapop_wire") : NULL;
        *cause = dlerror();
        return found;
    }
    return NULL;
}

static bool refuse(launch told, const char *cause) {
    if (told.rank > 0)
        exit(EXIT_SUCCESS);
    return complain("%zu ranks were started, but they cannot share the work: %s. To let each run "
                    "the whole script on its own, set METAPOP_MPI=off.",
                    told.size, cause);
}

/* Left to itself, each rank would start a thread on every core that it may use. */
static void divide_cores(size_t neighbours) {
    long share = sysconf(_SC_NPROCESSORS_ONLN) / (long)neighbours;
    if (!getenv("OMP_NUM_THREADS") && share < omp_get_max_threads())
        omp_set_num_threads(share > 1 ? (int)share : 1);
}

bool launch_open(launch *out) {
    launch told = announced();
    *out = (launch){.size = 1, .neighbours = 1};
    if (told.size < 2)
        return true;
    const char *cause;
    out->wire = load_module(&cause);
    if (!out->wire)
        return refuse(told, cause);
    bool has_threads = out->wire->open(&out->rank, &out->size, &out->neighbours);
    if (!has_threads || out->size != told.size) {
        out->wire->close();
        return refuse(told, has_threads ? "MPI does not see them. Start them with the mpirun of "
                                          "the MPI that metapop was built with, or srun --mpi=pmix"
                                        : "this MPI was built without support for threads");
    }
    divide_cores(out->neighbours);
    return true;
}
