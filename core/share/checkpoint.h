/* A checkpoint: a file that names some work, and grows by a record at a time. docs/clusters.md
 * gives its format. */
#ifndef SHARE_CHECKPOINT_H
#define SHARE_CHECKPOINT_H

#include "metapop/share.h"

#include <sys/types.h>
#include <time.h>

typedef struct mp_checkpoint {
    const char *path; /* NULL unless it is open */
    int file;
    off_t end; /* of the whole records that were read or written */
    off_t size;
    time_t synced;
} mp_checkpoint;

/* Creates the file, or refuses it unchanged if it is not of this work. Close it in either case. */
mp_status mp_checkpoint_open(mp_context *ctx, const char *path, const mp_tasks *tasks,
                             mp_checkpoint *out);
/* The next record. At the first that is not whole, the rest is cut off and the packet is empty. */
mp_status mp_checkpoint_read(mp_context *ctx, mp_checkpoint *c, mp_packet *record);
mp_status mp_checkpoint_append(mp_context *ctx, mp_checkpoint *c, const mp_packet *record);
/* Passes on `status`, unless that is MP_OK and the file was not written after all. */
mp_status mp_checkpoint_close(mp_context *ctx, mp_checkpoint *c, mp_status status);

#endif
