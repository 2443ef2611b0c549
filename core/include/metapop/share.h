/* Work that several processes share, or that a file remembers. Either way, finished tasks travel
 * as packets. The library knows no MPI: a team is two functions that carry packets. */
#ifndef METAPOP_SHARE_H
#define METAPOP_SHARE_H

#include "metapop/context.h"

#include <stdint.h>

/* ---- Packets ---- */

/* A zeroed one is empty, and `words` is the owner's to free. Items are padded to whole words. */
typedef struct mp_packet {
    uint64_t *words;
    size_t count, room, read;
    bool failed; /* memory ran out in writing, or the words in reading */
} mp_packet;

void mp_put(mp_packet *p, const void *bytes, size_t size);
void mp_put_word(mp_packet *p, uint64_t word);
void mp_put_text(mp_packet *p, const char *text);
/* Each gives what the packet holds, in place; past its end NULL, 0 or "". */
const void *mp_get(mp_packet *p, size_t count, size_t size);
uint64_t mp_get_word(mp_packet *p);
const char *mp_get_text(mp_packet *p);

/* Continues a digest of 64 bits, which guards against accidents and not against forgery. */
uint64_t mp_digest(uint64_t digest, const void *bytes, size_t size);

/* ---- Teams ---- */

#define MP_ANY_RANK SIZE_MAX

/* Processes that all make the same calls in the same order. Rank 0 leads. Packets from one rank
 * arrive in order. Any thread may call the functions, which fail once another rank has. */
typedef struct mp_team {
    size_t rank, size;
    void *data;
    mp_status (*send)(void *data, mp_context *ctx, size_t to, const mp_packet *p);
    /* Waits, with mp_poll(), for a packet from `*from`, and says there whose it is. */
    mp_status (*receive)(void *data, mp_context *ctx, size_t *from, mp_packet *out);
    /* The rest begins as zeros, and is the library's. */
    bool is_apart;                 /* the ranks are at different tasks, so they cannot meet */
    char trouble[MP_MESSAGE_SIZE]; /* why this rank has lost step with the others */
} mp_team;

/* Waits for all ranks, and fails unless they give the same `purpose`. It does nothing if the team
 * is NULL or apart. */
mp_status mp_meet(mp_context *ctx, mp_team *team, uint64_t purpose);
/* Replaces the packet of each rank by the leader's. */
mp_status mp_broadcast(mp_context *ctx, const mp_team *team, mp_packet *p);

/* ---- Tasks ---- */

/* Either may be NULL. Within a task of a team both are ignored. */
typedef struct mp_sharing {
    mp_team *team;
    const char *checkpoint; /* a path; only the leader opens it */
} mp_sharing;

/* Whether sharing would have this process make a new file. */
bool mp_creates_checkpoint(mp_sharing how);

/* Independent tasks, numbered from 0. Each function takes those from `first` to before `end`. */
typedef struct mp_tasks {
    size_t count;
    size_t grain;      /* the fewest that keep one process busy */
    uint64_t identity; /* a digest of all that decides their results */
    void *data;
    /* On the calling thread, in ascending order. */
    mp_status (*run)(void *data, mp_context *ctx, size_t first, size_t end);
    void (*pack)(void *data, size_t first, size_t end, mp_packet *out);
    /* Perhaps on another thread, while other tasks run; perhaps of tasks that ran here. It sets
     * `failed` in a packet that makes no sense. */
    mp_status (*unpack)(void *data, mp_context *ctx, size_t first, size_t end, mp_packet *in);
} mp_tasks;

/* Leaves every task run or unpacked, on every rank. Those that the checkpoint holds are not run
 * again, and the others are added to it as they finish. */
mp_status mp_share(mp_context *ctx, mp_sharing how, const mp_tasks *tasks);

#endif
