/* A map of one unknown, which is a system or a function, with an orbit of it. */
#ifndef PORTRAITS_COBWEB_MAP_H
#define PORTRAITS_COBWEB_MAP_H

#include "commands/functions/curve.h"

typedef struct map {
    interp *in;
    value *system;   /* NULL for a function */
    value *run;      /* the same */
    value *function; /* evaluate, for a system */
    size_t count;    /* of its arguments */
    argument *arguments, *state;
    const char *name, *caption;
    path orbit; /* x is the state, and y the step */
} map;

map read_map(call *c);
/* The next state after a number or, for a system, after each point of a range. */
numbers images(const map *m, value *states);
/* The same for the `at` of a curve whose data is the map. */
double image_at(const void *data, double x);

#endif
