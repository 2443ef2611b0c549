/* Periodic orbits of maps, and the branches of maps and flows as one parameter changes. */
#ifndef METAPOP_CONTINUATION_H
#define METAPOP_CONTINUATION_H

#include "metapop/linalg.h"
#include "metapop/sweep.h"

enum { MP_LONGEST_CYCLE = 64, MP_MOST_CONTINUED = 512 /* unknowns of a system */ };

/* The cycles of each period up to `count` that a seeded search finds, by ascending period. Each
 * orbit begins at its lowest state, and is filled with NaN up to the longest period found. */
extern const mp_analysis mp_cycles;
enum {
    MP_CYCLE_PERIOD = 1,
    MP_CYCLE_MIN,
    MP_CYCLE_MAX,
    MP_CYCLE_MULTIPLIER,
    MP_CYCLE_STABLE,
    MP_CYCLE_ORBIT,
    MP_CYCLE_MULTIPLIERS,
    MP_CYCLE_STARTS
};

/* The same for a flow, up to the period `times.period`. An orbit is MP_OUTLINE states at even
 * distances, of which the last is the first, and the multipliers leave out the trivial one. */
extern const mp_analysis mp_flow_cycles;
enum { MP_OUTLINE = 401, MP_MOST_COLLOCATED = 32 /* unknowns of a flow */ };

/* ---- Continuation ---- */

/* Systems of one shape, one for each value of a parameter. The options of their cases give the
 * longest period (`count`), the seed and box of the search for equilibria, and a selection. */
typedef struct mp_family {
    double low, high;
    /* Runs on the calling thread. MP_INVALID means that there is no system at this value. */
    mp_status (*build)(void *data, mp_context *ctx, double value, mp_case **out);
    void *data;
    bool is_marked; /* the case built at mp_axis_mark(0) serves every value */
} mp_family;

typedef struct mp_pace {
    double step;       /* the longest, where the range and a typical state both measure 1 */
    size_t branches;   /* the most to follow; 0 for as many as take about a second */
    size_t sought;     /* up to this period, unstable cycles are sought as starts too */
    bool skips_cycles; /* of a flow: only its equilibria are wanted */
    size_t samples;    /* the most values at which equilibria are sought; 0 for 49 */
} mp_pace;

typedef enum mp_ending {
    MP_END_RANGE,    /* at an end of the range */
    MP_END_BOUNDARY, /* a population would turn negative */
    MP_END_CLOSED,   /* it came back to its start */
    MP_END_FLIP,     /* on a cycle of half the period */
    MP_END_TAKENS,   /* a curve of Hopf points, where their frequency falls to zero */
    MP_END_HOPF,     /* a cycle of a flow shrinks to an equilibrium */
    MP_END_HOMOCLINIC,
    MP_END_HETEROCLINIC,
    MP_END_SADDLE_NODE_CIRCLE,
    MP_END_LONG_PERIOD, /* past the longest period wanted */
    MP_END_UNBOUNDED,   /* the state grows without bound */
    MP_END_UNDEFINED,   /* the system refuses the parameter's value */
    MP_END_STALLED,     /* Newton's method fails at the shortest step */
    MP_END_COSTLY,      /* the pace allows it no more work */
    MP_END_TOO_LONG
} mp_ending;

typedef enum mp_special_kind {
    MP_FOLD,
    MP_BRANCHING,
    MP_FLIP,
    MP_NEIMARK_SACKER,
    MP_HOPF,
    MP_CYCLE_FOLD,
    MP_HOMOCLINIC,
    MP_HETEROCLINIC,
    MP_SADDLE_NODE_CIRCLE,
    MP_SPECIAL_KINDS
} mp_special_kind;
typedef enum mp_criticality {
    MP_NO_CRITICALITY, /* a fold or a transcritical point */
    MP_SUPERCRITICAL,
    MP_SUBCRITICAL,
    MP_UNDETERMINED /* a multiple, resonant or degenerate point */
} mp_criticality;

/* A node holds the states of its orbit, the parameter, then the multipliers, largest first.
 * An equilibrium of a flow has period 1, and its eigenvalues there, by descending real part.
 * A cycle of a flow has period 2: its two states are its least values and its greatest. Its
 * multipliers lack the trivial one, and after them comes the time that it lasts. */
typedef struct mp_branch {
    bool is_cycle; /* of a flow */
    size_t period, count, width;
    double *nodes; /* `count` rows of `width` */
    double *shown; /* the selection at each state of each node */
    mp_ending ends[2];
} mp_branch;

typedef struct mp_special {
    mp_special_kind kind;
    mp_criticality criticality;
    size_t period;
    size_t multiplicity; /* of multipliers that cross together; a complex pair counts once */
    double value;
    mp_complex multiplier; /* at an equilibrium of a flow, the eigenvalue: i times the frequency */
    mp_complex *eigenvector; /* of that, at a simple Hopf point; else NULL */
    double *orbit, *shown;   /* as in a node of a branch */
    double *departure;       /* the direction of the branch that is born here, or NULL */
    /* NULL unless it is on a cycle of a flow: MP_OUTLINE states along that. `orbit` then holds one
     * of them, or the equilibrium on which the cycle ends, before the two states of a node. */
    double *outline;
    double duration; /* the period of that cycle */
} mp_special;

typedef struct mp_diagram {
    size_t dimension, selected; /* the numbers in a state, and in its selection */
    size_t branch_count, point_count;
    mp_branch *branches;
    mp_special *points; /* by ascending value */
    size_t samples;     /* the values at which equilibria were sought */
    double rate;        /* of a flow, a typical size of its slowest eigenvalue; 0 for a map */
    double *scales;     /* a typical size of each number in a state */
    bool lacks_cycles;  /* a flow has too many unknowns for them */
    bool is_complete;   /* false if the pace left branches unfollowed */
} mp_diagram;

/* Follows the equilibria and cycles found across the range, and the branches born at simple flips
 * and branch points. A step costs O(period * dimension^3). */
mp_status mp_continue(mp_context *ctx, const mp_family *family, mp_pace pace, mp_diagram **out);
void mp_diagram_free(mp_diagram *diagram);
/* The caller frees an unpacked diagram, also on failure. */
void mp_diagram_pack(const mp_diagram *diagram, mp_packet *out);
mp_status mp_diagram_unpack(mp_context *ctx, mp_packet *in, mp_diagram **out);

#endif
