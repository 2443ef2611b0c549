/* Steps a batch of systems of one shape, side by side in lanes.
 *
 * The step of a flow replaces the state by its rates of change; core/flow integrates those.
 *
 * A cell is one alpha-level of one site. Component c of cell k in lane i stands at
 * [c * stride + k * lanes + i], in the state and in every tangent vector. */
#ifndef SYSTEM_ENGINE_H
#define SYSTEM_ENGINE_H

#include "system/system.h"

/* A set of lanes is one word, so only work that needs no such set can take more than the usual. */
enum { MP_USUAL_LANES = 64, MP_MOST_LANES = 128 };

/* A state this large has left for infinity. */
#define MP_ESCAPED 1e150

typedef struct mp_engine {
    const mp_system *system; /* of the first lane */
    const mp_form *form;
    mp_lane *points; /* by lane */
    size_t lanes;    /* 1, or a power of two from 8 on */
    size_t cells, components;
    bool is_flow;
    bool carries;  /* its plugin multiplies a tangent vector as it steps */
    size_t reach;  /* if not 0, plain steps go round a ring whose links are this long */
    size_t rows;   /* components and accumulators */
    size_t stride; /* cells * lanes, padded */
    double *state;
    double *jacobians; /* of growth in the last linearised step: a block of rows^2 for each stage */
    struct mp_engine *driver;
    struct mp_ftcs *ftcs; /* what advances a grid, in place of its equations */
    struct mp_ode *ode;   /* of a flow, once its orbit has begun ... */
    size_t samples;       /* ... and how many spans of `every` it has gone */
    double *stray;        /* by lane: the first driven weight outside [0, 1], or 0 */

    double *mu; /* of the first scale, a row for each component, unless a matrix holds it */
    uint64_t time, *keys; /* the steps taken, and by lane what decides random parameters */

    double *spare, *scratch, *probe, *drawn, *origin;
    size_t chunk_count;
    struct mp_chunk *chunks;
    struct mp_migration *migrations[2];
    struct mp_movement *movements[2]; /* in place of those, on the first scales ... */
    size_t nonlinear_scales;          /* ... which number so many */
} mp_engine;

/* The state starts at zero. Only an engine that is `linear` can take linearised steps. */
mp_status mp_engine_create(mp_arena *arena, size_t count, const mp_lane *lanes, bool linear,
                           mp_engine **out);

void mp_engine_seed(mp_engine *e, size_t lane, uint64_t seed);

void mp_engine_step(mp_engine *e);
/* A step that also records its derivatives, for mp_engine_push(). It leaves in `spare` the state
 * before its last stage. */
void mp_engine_step_linearised(mp_engine *e);
/* Multiplies a tangent vector, of rows * stride doubles, by the Jacobian of that step. */
void mp_engine_push(mp_engine *e, double *tangent);

/* A step and a push in one, which is faster but may record no derivatives. */
void mp_engine_carry(mp_engine *e, double *tangent);

/* Writes the observables of the state, a row of `stride` for each. */
void mp_engine_observe(const mp_engine *e, double *out);

/* Copy one lane of an array laid out like the state, with `rows` rows, to or from site order. */
void mp_engine_get(const mp_engine *e, const double *array, size_t rows, size_t lane, double *out);
void mp_engine_set(mp_engine *e, size_t lane, const double *state);

/* Whether a lane has left for infinity, or is not a number. */
bool mp_engine_escaped(const mp_engine *e, size_t lane);

/* The doubles that an engine touches in a step, for each lane. */
double mp_engine_footprint(const mp_system *system, bool linear);
/* Roughly the nanoseconds of a step, or of a unit of time, in one lane of many, with so many
 * tangent vectors. */
double mp_engine_cost(const mp_system *system, double tangents);

#endif
