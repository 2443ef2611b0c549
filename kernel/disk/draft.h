/* A file that appears whole or not at all: it is written beside its destination, and then
 * renamed. Until then it has no name, where the file system allows that, so even a process that is
 * killed leaves nothing. Failures set errno. */
#ifndef DISK_DRAFT_H
#define DISK_DRAFT_H

#include <stdbool.h>
#include <stdio.h>

typedef struct draft draft;

/* NULL on failure. An existing file keeps its permissions, and a link is followed. */
draft *draft_open(const char *path);
FILE *draft_stream(const draft *d);
/* Puts the file in its place. */
bool draft_commit(draft *d);
/* Also removes the temporary file, unless it was committed. */
void draft_free(void *d);

#endif
