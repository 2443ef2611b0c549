#include "commands/host.h"

#include "commands/memory_limit.h"

#include <stdlib.h>

struct host {
    atomic_int *interrupt;
    size_t memory_limit;
};

host *host_create(atomic_int *interrupt) {
    host *h = malloc(sizeof *h);
    if (h)
        *h = (host){.interrupt = interrupt, .memory_limit = usable_memory() / 2};
    return h;
}

void host_free(host *h) {
    free(h);
}

size_t host_model_names(host *h, const char *const **names) {
    (void)h;
    *names = NULL;
    return 0;
}

size_t host_memory_limit(const host *h) {
    return h->memory_limit;
}
