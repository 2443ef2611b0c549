/* Reading a file of statements. */
#ifndef KERNEL_SOURCE_H
#define KERNEL_SOURCE_H

#include <stddef.h>

/* The text of a file as UTF-8 without a byte-order mark, for the caller to free. The path "-" is
 * standard input. Complains and returns NULL if the file cannot serve as a cell. */
char *source_read(const char *path);

#endif
