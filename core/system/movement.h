/* Migration that is not linear, because sites set their own emigration or turn migrants away. */
#ifndef SYSTEM_MOVEMENT_H
#define SYSTEM_MOVEMENT_H

#include "system/engine.h"

typedef struct mp_movement mp_movement;

/* The engine must have its linear migration on that scale, whose network this uses. */
mp_status mp_movement_create(mp_arena *arena, const mp_engine *e, size_t scale, mp_movement **out);
/* To be called once a driver has changed the network. */
void mp_movement_renew(mp_movement *m);
/* Moves the engine's state after a stage. If `linearised`, it keeps what the next needs. */
void mp_move(mp_movement *m, size_t stage, bool linearised);
/* Multiplies a tangent vector by the Jacobian of those moves. */
void mp_movement_push(mp_movement *m, size_t stage, double *tangent);

#endif
