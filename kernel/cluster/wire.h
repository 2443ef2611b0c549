/* What the module mpi.so exports: messages of words between ranks. One thread calls it at a time.
 * A failure of MPI itself ends the job, with MPI's own message. */
#ifndef CLUSTER_WIRE_H
#define CLUSTER_WIRE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_MESSAGE_WORDS = INT32_MAX };

typedef struct envelope {
    size_t rank; /* at the other end */
    int tag;
    size_t count; /* of words */
} envelope;

typedef struct wire {
    /* `neighbours` counts the ranks on this machine. False if MPI does not allow threads. */
    bool (*open)(size_t *rank, size_t *size, size_t *neighbours);
    /* Each begins something and gives a ticket for it, or NULL when out of memory. The words must
     * last until it is over. */
    void *(*send)(envelope e, const uint64_t *words);
    void *(*barrier)(void);
    /* If true, the ticket is spent. */
    bool (*is_over)(void *ticket);
    /* Whether a message has come, which may then be taken. */
    bool (*peek)(envelope *out);
    void (*take)(envelope e, uint64_t *words);
    void (*close)(void);
    void (*abort)(void);
} wire;

#endif
