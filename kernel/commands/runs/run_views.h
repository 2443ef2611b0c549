/* What the views of a run share. `c`, the call of the view, may be NULL. */
#ifndef RUNS_RUN_VIEWS_H
#define RUNS_RUN_VIEWS_H

#include "commands/sweeps/figures.h"

/* What show=, only= and by= choose from one run of a result of simulate. */
selected select_run(interp *in, const result *r, size_t point, call *c);
/* Whether it holds whole fuzzy numbers, and not just one of their ends. */
static inline bool shows_fuzzy(const selected *s) {
    return mp_system_extent(s->system).fuzzy && s->selection.show.count == 0;
}

figure *profile_of(interp *in, const selected *s, size_t quantity, call *c);
void label_time(figure *f, axis_name side, const mp_system *system);

typedef struct view {
    figure *(*draw)(interp *in, const selected *s, call *c);
} view;
extern const view series_view, phase_view, spacetime_view, profile_view;

/* Whether a run has diverged, and the call chooses no limits, scale or times of its own. */
bool hides_blow_up(interp *in, const result *r, call *c);
size_t count_before_blow_up(const selected *s);
/* Ends the selection from a run where its blow-up begins, if it has one. */
void cut_blow_up(const result *r, size_t point, selected *s);

/* What a caption adds about a view of a run; "" if nothing. */
const char *view_remark(interp *in, const result *r, call *c, const view *v);
/* The same for run_figure. */
const char *run_remark(interp *in, const result *r, call *c);

/* NULL if the sweep has too many runs for one figure. */
figure *draw_run(interp *in, const result *r, call *c, const view *v);
/* The picture that simulate shows by default. */
figure *run_figure(interp *in, const result *r, call *c);
/* The run that a view was given, or that of the system which it was given. */
const result *run_argument(call *c);
/* For a view that was given a result: raises at an argument that is not the view's own. */
void refuse_run_settings(call *c);
extern const char run_settings_help[];

/* ---- ensembles.c ---- */

/* The axis along which runs differ by their seed, or 2. */
size_t seed_axis(const result *r);
/* There is an ensemble for each value of the other axis. */
size_t ensemble_count(const result *r);
/* The selection, once for each of `count` quantiles over the runs of an ensemble. Its system is
 * NULL if they all failed. */
selected ensemble_quantiles(interp *in, const result *r, size_t which, call *c, size_t count,
                            const double *shares);
bool draws_bands(const result *r, call *c);

figure *ensemble_figure(interp *in, const result *r, call *c);
const char *ensemble_remark(interp *in, const result *r, call *c);

#endif
