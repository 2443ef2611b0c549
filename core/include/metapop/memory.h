/* Memory for large arrays. */
#ifndef METAPOP_MEMORY_H
#define METAPOP_MEMORY_H

#include <stddef.h>

/* calloc() for an array that will be filled. A large one asks for huge pages, since faulting it in
 * by small ones costs more than most of the work that fills it. */
void *mp_calloc(size_t count, size_t size);

#endif
