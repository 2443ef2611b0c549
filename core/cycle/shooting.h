/* One orbit of a map over a period k, and Newton's method for F^k(x) = x. */
#ifndef CYCLE_SHOOTING_H
#define CYCLE_SHOOTING_H

#include "linear/linear.h"

typedef struct mp_shooter {
    mp_linear linear;
    double *product; /* the Jacobian of the period, row-major */
    double *image;   /* F^k(x) */
    double *change;
    int *pivots;
} mp_shooter;

mp_status mp_shooter_create(mp_arena *arena, const mp_lane *lane, mp_shooter *out);
/* Writes the orbit of its first state x, with `product`, `image` and x - F^k(x) in `change`. */
mp_status mp_shoot(mp_shooter *s, size_t period, double *orbit);
/* After that, turns `change` into Newton's step. False if there is none. */
bool mp_aim(mp_shooter *s);
/* Makes an orbit that nearly closes a cycle to rounding, in its smallest numbers too, with exact
 * zeros for absent species. `holds` is false if no cycle is near. `trial` has room for an orbit. */
mp_status mp_polish_cycle(mp_shooter *s, size_t period, const double *scales, double *orbit,
                          double *trial, bool *holds);
/* Those of a cycle whose states are all known, largest first. NaN where it has no Jacobian. */
mp_status mp_cycle_multipliers(mp_shooter *s, size_t period, const double *states, mp_complex *out);

#endif
