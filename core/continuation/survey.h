/* A diagram while it is being made. */
#ifndef CONTINUATION_SURVEY_H
#define CONTINUATION_SURVEY_H

#include "cycle/orbits.h"
#include "periodic/search.h"

typedef struct mp_survey {
    mp_arena arena;
    mp_maps maps;
    mp_pace pace;
    size_t longest;                           /* period */
    mp_orbits orbits[MP_LONGEST_CYCLE + 1];   /* by period; made when first needed */
    mp_orbits *current;                       /* of the branch being followed */
    double *start, *tangent, *hint, *rotated; /* each has room for the longest orbit */
    size_t switched; /* the points before this one have had their branches followed */
    mp_diagram *diagram;
} mp_survey;

/* Each lengthens a list by one item, for the caller to fill. NULL for lack of memory. */
mp_branch *mp_add_branch(mp_diagram *d);
mp_special *mp_add_point(mp_diagram *d);
/* Frees what a point holds. */
void mp_special_clear(mp_special *point);

/* Copies a point, with its orbit begun `shift` steps later. */
void mp_rotate_orbit(const mp_orbits *o, const double *y, size_t shift, double *out);
/* Lists a crossing of the current branch, unless it is listed already. `survey` is an mp_survey. */
mp_status mp_list_crossing(void *survey, const mp_crossing *at);
/* Follows the branch through an orbit, or those born at a listed point, unless the diagram
 * has them already or the pace forbids it. */
mp_status mp_branch_through(mp_survey *s, size_t period, const double *orbit, double value);
mp_status mp_branch_from(mp_survey *s, size_t point);

mp_status mp_check_range(mp_context *ctx, double low, double high);
/* The marked case of a family, or else one at some value. */
mp_status mp_family_model(mp_context *ctx, const mp_family *family, mp_case **out);
/* The value at one of `count` samples across the range. */
double mp_sample_value(const mp_family *family, size_t count, size_t index);
/* Finds the equilibria at the samples, and from them the scales and a flow's rate. */
mp_status mp_seek_equilibria(mp_survey *s, mp_result **out);
/* Follows the branches through those equilibria, then those through cycles. */
mp_status mp_follow_seeds(mp_survey *s, const mp_result *seeds);
/* Follows a flow's cycles from its Hopf points, and through those `found` at each sample. */
mp_status mp_follow_flow_cycles(mp_survey *survey, const mp_loops *found);

#endif
