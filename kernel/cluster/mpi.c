/* The only sight of MPI. It is a module of its own, so that the program starts without it. */
#include "cluster/wire.h"

#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* MPI_Comm_split_type() would tell this too, but it spins while it waits. */
static size_t count_neighbours(int ranks) {
    char own[MPI_MAX_PROCESSOR_NAME] = "", (*names)[sizeof own] = calloc((size_t)ranks, sizeof own);
    int length;
    size_t count = 0;
    MPI_Request ticket;
    if (!names)
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    MPI_Get_processor_name(own, &length);
    MPI_Iallgather(own, sizeof own, MPI_CHAR, names, sizeof own, MPI_CHAR, MPI_COMM_WORLD, &ticket);
    for (int over = 0; MPI_Test(&ticket, &over, MPI_STATUS_IGNORE), !over;)
        nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
    MPI_Wait(&ticket, MPI_STATUS_IGNORE);
    for (int k = 0; names && k < ranks; k++)
        count += strcmp(names[k], own) == 0;
    free(names);
    return count;
}

/* Ranks nap between polls. A poll that also yields the processor would only hold up rank 0. */
static bool open_world(size_t *rank, size_t *size, size_t *neighbours) {
    int threads, own, all;
    setenv("OMPI_MCA_mpi_yield_when_idle", "0", false);
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &threads);
    MPI_Comm_rank(MPI_COMM_WORLD, &own);
    MPI_Comm_size(MPI_COMM_WORLD, &all);
    *rank = (size_t)own;
    *size = (size_t)all;
    *neighbours = count_neighbours(all);
    return threads >= MPI_THREAD_SERIALIZED;
}

static void *begin_sending(envelope e, const uint64_t *words) {
    MPI_Request *ticket = malloc(sizeof(MPI_Request));
    if (ticket)
        MPI_Isend(words, (int)e.count, MPI_UINT64_T, (int)e.rank, e.tag, MPI_COMM_WORLD, ticket);
    return ticket;
}

static void *begin_barrier(void) {
    MPI_Request *ticket = malloc(sizeof(MPI_Request));
    if (ticket)
        MPI_Ibarrier(MPI_COMM_WORLD, ticket);
    return ticket;
}

static bool is_over(void *ticket) {
    int over;
    MPI_Test(ticket, &over, MPI_STATUS_IGNORE);
    if (over)
        free(ticket);
    return over;
}

/* A probe that finds nothing is what makes Open MPI look at the network, so it takes two. */
static bool peek(envelope *out) {
    int found = 0, count;
    MPI_Status about;
    for (int tries = 0; tries < 2 && !found; tries++)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &about);
    if (!found)
        return false;
    MPI_Get_count(&about, MPI_UINT64_T, &count);
    *out = (envelope){(size_t)about.MPI_SOURCE, about.MPI_TAG, (size_t)count};
    return true;
}

static void take(envelope e, uint64_t *words) {
    MPI_Recv(words, (int)e.count, MPI_UINT64_T, (int)e.rank, e.tag, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
}

static void close_world(void) {
    MPI_Finalize();
}

static void abort_world(void) {
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

const wire metapop_wire = {open_world, begin_sending, begin_barrier, is_over,
                           peek,       take,          close_world,   abort_world};
