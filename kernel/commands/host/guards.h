/* Allocations that raise when they fail, and errors that are caught. */
#ifndef HOST_GUARDS_H
#define HOST_GUARDS_H

#include "language/interp.h"
#include "metapop/context.h"

/* Zeroed memory, and a copy of a text, for the caller to free. */
void *owned(interp *in, size_t count, size_t size);
char *owned_text(interp *in, const char *text);

/* interp_protect(), except that an interrupt is raised again. */
bool succeeds(interp *in, void (*body)(interp *in, void *data), void *data);
/* For a callback of the core, through which nothing may raise: an error becomes a refusal. */
mp_status status_of(interp *in, mp_context *ctx, void (*body)(interp *in, void *data), void *data);

#endif
