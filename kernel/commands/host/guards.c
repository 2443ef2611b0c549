#include "commands/host/guards.h"

#include <stdlib.h>
#include <string.h>

void *owned(interp *in, size_t count, size_t size) {
    require_memory(in, (double)count * (double)size);
    void *block = calloc(count * size + 1, 1);
    if (!block)
        raise_error(in, "Out of memory.");
    return block;
}

char *owned_text(interp *in, const char *text) {
    return memcpy(owned(in, strlen(text) + 1, 1), text, strlen(text) + 1);
}

static bool was_interrupted(const interp *in) {
    return strcmp(interp_last_error(in)->name, "Interrupted") == 0;
}

bool succeeds(interp *in, void (*body)(interp *in, void *data), void *data) {
    if (interp_protect(in, body, data))
        return true;
    if (was_interrupted(in))
        raise_again(in);
    return false;
}

mp_status status_of(interp *in, mp_context *ctx, void (*body)(interp *in, void *data), void *data) {
    if (interp_protect(in, body, data))
        return MP_OK;
    return was_interrupted(in) ? MP_INTERRUPTED
                               : MP_REFUSE(ctx, "%s", interp_last_error(in)->message);
}
