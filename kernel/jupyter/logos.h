/* The files of share/logo, compiled in so that the program can register itself from anywhere. */
#ifndef JUPYTER_LOGOS_H
#define JUPYTER_LOGOS_H

#include <stddef.h>

typedef struct logo {
    const char *name, *bytes;
    size_t size;
} logo;

/* Ended by an entry without a name. The build generates it. */
extern const logo logos[];

#endif
