/* How much memory the process may use. */
#ifndef HOST_MEMORY_LIMIT_H
#define HOST_MEMORY_LIMIT_H

#include <stddef.h>

/* In bytes: the least of physical memory, the resource limits and the control group's limit. */
size_t usable_memory(void);

#endif
