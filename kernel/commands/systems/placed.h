/* Values such as mu and start, which have an item for each component and may be given once, once
 * for each cluster, or once for each site. On two scales the middle way is one group's sites. */
#ifndef SYSTEMS_PLACED_H
#define SYSTEMS_PLACED_H

#include "commands/systems/part.h"
#include "metapop/sweep.h"

typedef struct placed {
    const char *name;
    mp_extent extent;
    bool is_state;      /* it has all its components, and those of a fuzzy number are one value */
    mp_start_kind kind; /* how many rows there are */
    size_t rows, width;
    double *data;
} placed;

/* Whether the steps begin with cluster[k]. or site[k]. */
bool names_a_place(size_t step_count, const name_step *steps);
/* The sites, from 0, that such a step names. */
void sites_of_place(interp *in, const name_step *place, mp_clusters clusters, size_t *first,
                    size_t *end);

/* With `given` NULL, one row of NaN. The data last as long as the pool. */
placed read_placed(interp *in, const char *name, value *given, mp_extent extent, bool is_state);
/* Applies, in order, the settings whose last step has its name. */
void edit_placed(interp *in, placed *p, size_t count, const setting *settings);
/* Repeats the rows until there is one for each cluster, or site. */
void refine_placed(interp *in, placed *p, mp_start_kind kind);
/* Raises if mu would move the two ends of a fuzzy number differently. */
void refuse_split_fuzzy(interp *in, const placed *mu);
value *placed_value(interp *in, const placed *p);

/* An argument that has an item for each component of `inner`, and is the same everywhere. */
placed by_component(interp *in, const part *p, size_t index, const mp_system *inner);
/* apply_settings() for a part with such arguments, each a bit of `which`. Their items are set last,
 * once the inner system has said how many components there are. */
void apply_by_component(interp *in, part *p, size_t count, const setting *settings, unsigned which,
                        const mp_system *(*inner)(interp *in, const part *p));

#endif
