/* How much memory the process may use. */
#ifndef COMMANDS_MEMORY_LIMIT_H
#define COMMANDS_MEMORY_LIMIT_H

#include <stddef.h>

/* In bytes: the least of physical memory, the resource limits and the control group's limit. */
size_t usable_memory(void);

#endif
