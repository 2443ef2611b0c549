/* Views of sites that lie on a line or a plane. `c`, the call of the view, may be NULL. */
#ifndef RUNS_GRID_VIEWS_H
#define RUNS_GRID_VIEWS_H

#include "commands/runs/run_views.h"

/* Site k is in row k / columns. A line has one row; other systems have rank 0. */
typedef struct terrain {
    size_t rank, rows, columns;
    double dx; /* 0 on a network, where places are counted */
} terrain;

terrain terrain_of(const mp_system *system);

/* ---- Choosing moments and transects: moments.c ---- */

/* The kept moments nearest to the times at=; all if that is left out. */
selected at_times(call *c, selected s);
selected at_moment(selected s, size_t index);
/* Without the moments after a blow-up, which have nothing to draw. The first always stays. */
selected until_blow_up(selected s);
/* The sites of row= or column=; `only` itself if neither is given. */
mp_vector transect_sites(call *c, const mp_system *system, mp_vector only);
/* Widens a range to a quantity's finite values, and so far that rounding shows no pattern. */
void widen_range(const selected *s, size_t quantity, double ends[2]);
const char *time_text(interp *in, double time);

/* ---- Pictures ---- */

/* Whether every cell of a grid is chosen. */
bool covers_grid(const selected *s);
/* Labels an axis and gives the positions of the places, if they lie in one row or column of a grid
 * or a lattice. */
bool position_axis(interp *in, figure *f, axis_name side, const selected *s, samples *out);
/* One quantity of a single moment, on the scale `ends`: a map of a whole plane, else a profile. */
figure *moment_figure(interp *in, const selected *s, terrain t, size_t quantity,
                      const double ends[2]);
/* Of a run, or of another result with a final state. NULL if it has too many panels. */
figure *snapshot_figure(interp *in, const result *r, call *c);
/* The mean over the cells against time, within their range. */
figure *spread_figure(interp *in, const selected *s, size_t quantity, call *c);
/* All the sites on the phase plane, a panel for each moment. */
figure *cloud_figure(interp *in, const selected *s, call *c);

#define AT_TIMES_OPTION \
    { "at", "A time, a list of times or a..b; the nearest that the run kept are taken." }
#define TRANSECT_OPTIONS                                      \
    {"row", "On a plane: only this row of cells, from 1."}, { \
        "column", "Only this column."                         \
    }

#endif
