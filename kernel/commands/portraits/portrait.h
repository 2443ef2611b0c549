/* The phase portrait of a flow at one choice of its parameters. */
#ifndef PORTRAITS_PORTRAIT_H
#define PORTRAITS_PORTRAIT_H

#include "commands/functions/curve.h"
#include "commands/sweeps/figures.h"
#include "metapop/field.h"

/* Whether a call of phase asks for a portrait, and not for the picture of a run. */
bool asks_for_portrait(call *c);
value *run_portrait(call *c);
extern const formal portrait_options[], portrait_fields[];

enum { DIRECTIONS, NULLCLINES, SEPARATRICES, ORBITS, CYCLES, EQUILIBRIA, LAYERS };
enum { MOST_PORTRAYED = 12 }; /* unknowns */

enum { MOST_POINTS = 400000 }; /* of one path */

typedef struct interval {
    double low, high;
    bool log;
} interval;

/* From a share of the way across an interval as it is drawn, and back. */
static inline double interval_at(interval v, double share) {
    return v.log ? v.low * pow(v.high / v.low, share) : v.low + share * (v.high - v.low);
}

static inline double interval_share(interval v, double x) {
    return v.log ? log(x / v.low) / log(v.high / v.low) : (x - v.low) / (v.high - v.low);
}

typedef struct separatrix {
    xy saddle;
    bool is_stable;
    path points; /* from the saddle outwards */
} separatrix;

typedef struct portrait {
    interp *in;
    value *system;
    mp_vector_field *field;
    xy *room;                  /* for the path that is being followed */
    size_t unknowns, shown[2]; /* the two on the axes */
    bool is_signed;
    bool layers[LAYERS];
    /* What holds the equilibria, cycles and orbits; that with margins; and what is drawn. */
    interval held[2], whole[2], window[2];

    value *equilibria, *cycles; /* results; the second may be NULL */
    numbers states;             /* of the equilibria */
    bool has_continuum;         /* the degenerate ones are samples of a line or a surface */
    size_t cycle_count, orbit_count, separatrix_count;
    const double **starts;
    path *loops, *orbits, nullclines[2];
    separatrix *separatrices;
} portrait;

static inline xy projected(const portrait *p, const double *state) {
    return (xy){state[p->shown[0]], state[p->shown[1]]};
}

/* An item of a field of a result that lists things. */
static inline value *listed_item(const portrait *p, value *found, const char *field, size_t k) {
    return list_item(p->in, get_field(p->in, found, field), k);
}

/* Whether an equilibrium has the eigenvalue 0, as each point of a line of them does. */
bool is_degenerate(const portrait *p, size_t equilibrium);

/* ---- window.c ---- */

void hold_points(interval box[2], size_t count, const xy *points);
bool is_flat(interval v);
void share_scales(size_t count, portrait *all);
/* From what is held, and the limits that `view` gives. */
void choose_window(portrait *p, call *view);

/* ---- curves.c ---- */

/* Turns points of the plane into the rates there. */
void find_rates(const portrait *p, size_t count, xy *points);
/* Where the rate of the unknown on one axis is 0, within the window. */
path find_nullcline(const portrait *p, size_t side);
/* The unstable manifolds of the saddles, and the stable ones if asked. */
void find_separatrices(portrait *p, bool stable_too);
/* Whether an orbit that gets there is taken to have run away. */
bool is_far(const portrait *p, xy at);
/* With `time` NaN, until it settles, leaves or has gone round often enough. */
path follow_orbit(const portrait *p, const double *start, double time);

/* ---- picture.c ---- */

figure *portrait_figure(const portrait *p);

#endif
