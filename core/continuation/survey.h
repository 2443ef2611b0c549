/* A diagram while it is being made. */
#ifndef CONTINUATION_SURVEY_H
#define CONTINUATION_SURVEY_H

#include "continuation/orbits.h"

typedef struct mp_survey {
    mp_arena arena;
    mp_maps maps;
    mp_pace pace;
    size_t longest;                           /* period */
    mp_orbits orbits[MP_LONGEST_CYCLE + 1];   /* by period; made when first needed */
    mp_orbits *current;                       /* of the branch being followed */
    double *start, *tangent, *hint, *rotated; /* each has room for the longest orbit */
    mp_diagram *diagram;
} mp_survey;

/* Copies a point, with its orbit begun `shift` steps later. */
void mp_rotate_orbit(const mp_orbits *o, const double *y, size_t shift, double *out);
/* Lists a crossing of the current branch, unless it is listed already. `survey` is an mp_survey. */
mp_status mp_list_crossing(void *survey, const mp_crossing *at);
/* Follows the branch through an equilibrium, or those born at a listed point, unless the diagram
 * has them already or the pace forbids it. */
mp_status mp_branch_through(mp_survey *s, const double *state, double value);
mp_status mp_branch_from(mp_survey *s, size_t point);

#endif
