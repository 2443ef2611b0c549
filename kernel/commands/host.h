/* What the commands of one session share. */
#ifndef COMMANDS_HOST_H
#define COMMANDS_HOST_H

#include <stdatomic.h>
#include <stddef.h>

typedef struct host host;

host *host_create(atomic_int *interrupt); /* NULL when out of memory */
void host_free(host *h);

/* The names of the loaded models; they last until the next plugin is loaded. */
size_t host_model_names(host *h, const char *const **names);
/* Half of the memory that the process may use, in bytes. */
size_t host_memory_limit(const host *h);

#endif
