/* The two commands by which Jupyter meets the program. Both complain and return false on failure.
 */
#ifndef JUPYTER_KERNEL_H
#define JUPYTER_KERNEL_H

#include <stdbool.h>

/* Serves clients until one asks for a shutdown, which ends the process. */
bool kernel_serve(const char *connection_file);

/* Writes the kernel spec under `prefix`, or for the user if that is NULL. */
bool kernel_install(const char *prefix);

#endif
