/* Keeps a session from writing a file, loading a user's plugin, running the compiler, or taking
 * much memory. */
#ifndef FUZZ_FENCE_H
#define FUZZ_FENCE_H

#include <stdbool.h>
#include <stddef.h>

/* Loads the plugins that all sessions share. */
bool fence_raise(void);
/* Every path in a cell names one file in memory. This sets what it holds. */
bool fence_set_file(const void *bytes, size_t size);

#endif
