/* What a grid settles into, judged from one quantity at the end of a run.
 *
 * A field whose range is under 1% of its mean is flat. It runs on for 200 units of time, and
 * oscillates if its mean then ranges over more than 1%. Any other field is cut half way between its
 * ends, and the smaller side falls into patches: stripes if they are elongated, and else spots. */
#include "analysis/choice.h"
#include "flow/orbit.h"
#include "pattern/shapes.h"
#include "system/grid.h"
#include "system/selector.h"

enum { WATCHED_TIME = 200 };
static const double flatness = 0.01, stripe_elongation = 2.5, spike_area = 6;
static const double negligible = 1e-12; /* the range of a field that has died away */

static mp_status plan(mp_context *ctx, const mp_case *c, mp_plan *out) {
    mp_selection selection = mp_case_selection(c);
    if (c->system->grid.rank == 0)
        return MP_REFUSE(ctx, "pattern needs a grid; put a flow on one with diffusion()");
    if (selection.show.count > 1)
        return MP_REFUSE(ctx, "pattern looks at one quantity; give show= one name");
    MP_TRY(mp_selection_check(ctx, c->system, &selection));
    if (c->options.lists[MP_NEAR].count > mp_system_extent(c->system).components)
        return MP_REFUSE(ctx, "at needs the state of one cell; to start cell by cell, use start=");
    out->dims[MP_PATTERN_FINAL] = mp_dims_with_state((mp_dims){0}, c->system);
    out->cost.step = mp_engine_cost(c->system, 0);
    out->cost.point = 300 * (double)c->system->sites;
    out->footprint = INFINITY;
    return MP_OK;
}

/* Whatever part of the start is not given is that of the coexistence equilibrium. */
static mp_status start_at_equilibrium(mp_work *work) {
    mp_vector given = mp_work_list(work, 0, MP_STARTS);
    bool complete = given.count > 0;
    for (size_t k = 0; k < given.count; k++)
        complete &= !isnan(given.data[k]);
    if (complete)
        return MP_OK;
    mp_lane site = {mp_lone_site(work->arena, work->lanes->system, 0), work->lanes->values};
    mp_choice chosen = {0};
    MP_TRY(work->arena->status);
    MP_TRY(mp_choose_equilibria(work, &site, NULL, work->options->at, &chosen));
    work->usual_start = chosen.state;
    return chosen.state ? MP_OK
                        : MP_REFUSE(work->ctx, "there is no coexistence equilibrium to start from "
                                               "at these parameters; give start=");
}

typedef struct summary {
    double mean, min, max;
} summary;

static summary summarise(mp_selector *field) {
    summary s = {0, INFINITY, -INFINITY};
    mp_select(field);
    for (const double *x = field->values; x < field->values + field->count; x++) {
        s.mean += *x;
        s.min = fmin(s.min, *x);
        s.max = fmax(s.max, *x);
    }
    s.mean /= (double)field->count;
    return s;
}

static bool is_flat(summary s) {
    return s.max - s.min < fmax(flatness * fabs(s.mean), negligible);
}

static mp_status judge_flat(mp_work *work, mp_engine *e, mp_selector *field) {
    double end = e->ode->equations.horizon;
    summary means = {0, INFINITY, -INFINITY};
    for (size_t t = 1; t <= WATCHED_TIME && (t == 1 || is_flat(means)); t++) {
        MP_TRY(mp_flow_advance(e, mp_whole_steps(&e->system->grid, end + (double)t)));
        double mean = summarise(field).mean;
        means = (summary){t == 1 ? mean : means.mean, fmin(means.min, mean), fmax(means.max, mean)};
    }
    *mp_output(work, 0, MP_PATTERN_KIND) = is_flat(means) ? MP_HOMOGENEOUS : MP_OSCILLATING;
    *mp_output(work, 0, MP_PATTERN_WAVELENGTH) = *mp_output(work, 0, MP_PATTERN_AREA) =
        *mp_output(work, 0, MP_PATTERN_ELONGATION) = NAN;
    mp_orbit_holds(work, e, 0);
    return MP_OK;
}

/* A patch of a line has only a length, which is compared with the side of the smallest spot. */
static mp_status judge_shapes(mp_work *work, const mp_grid *grid, const double *field, summary s) {
    mp_patches found;
    MP_TRY(mp_find_patches(work->arena, grid, field, (s.min + s.max) / 2, &found));
    bool is_line = grid->cells[0] == 1 || grid->cells[1] == 1;
    *mp_output(work, 0, MP_PATTERN_KIND) =
        !is_line && found.elongation > stripe_elongation         ? MP_STRIPES
        : !found.are_high                                        ? MP_COLD_SPOTS
        : found.area < (is_line ? sqrt(spike_area) : spike_area) ? MP_SPIKES
                                                                 : MP_HOT_SPOTS;
    *mp_output(work, 0, MP_PATTERN_PATCHES) = (double)found.count;
    *mp_output(work, 0, MP_PATTERN_AREA) = found.area * pow(grid->dx, (double)grid->rank);
    *mp_output(work, 0, MP_PATTERN_ELONGATION) = is_line ? NAN : found.elongation;
    return mp_dominant_wavelength(work->arena, grid, field,
                                  mp_output(work, 0, MP_PATTERN_WAVELENGTH));
}

static mp_status run_point(mp_work *work) {
    static const double first_component = 0;
    mp_selection selection = mp_case_selection(work->cases[0]);
    selection.show = selection.show.count ? selection.show : (mp_vector){1, &first_component};
    mp_engine *e = NULL;
    mp_selector field;
    MP_TRY(start_at_equilibrium(work));
    MP_TRY(mp_work_engine(work, false, false, &e));
    MP_TRY(mp_selector_create(work->arena, e, &selection, &field));
    MP_TRY(mp_pass_transient(work, e));
    MP_TRY(mp_flow_advance(e, e->ode->equations.horizon));
    if (!mp_orbit_holds(work, e, 0))
        return MP_OK;
    summary s = summarise(&field);
    if (!isfinite(s.mean))
        return MP_REFUSE(work->ctx,
                         "the quantity shown is not a number in every cell; show another");
    mp_engine_get(e, e->state, e->components, 0, mp_output(work, 0, MP_PATTERN_FINAL));
    *mp_output(work, 0, MP_PATTERN_MEAN) = s.mean;
    *mp_output(work, 0, MP_PATTERN_MIN) = s.min;
    *mp_output(work, 0, MP_PATTERN_MAX) = s.max;
    return is_flat(s) ? judge_flat(work, e, &field)
                      : judge_shapes(work, &e->system->grid, field.values, s);
}

static mp_status run(mp_work *work) {
    return mp_fail_if_invalid(work, 0, run_point(work));
}

const mp_analysis mp_pattern = {
    .fields =
        (const mp_field[]){MP_STATUS_FIELD,
                           {"kind", MP_LABELS,
                            (const char *const[]){"hot spots", "cold spots", "spikes", "stripes",
                                                  "homogeneous", "oscillating", "none", NULL}},
                           {.name = "wavelength"},
                           {.name = "patches"},
                           {.name = "area"},
                           {.name = "elongation"},
                           {.name = "mean"},
                           {.name = "min"},
                           {.name = "max"},
                           {.name = "final", .type = MP_STATES},
                           {0}},
    .shapes = "-, -, -, -, -, -, -, -, S",
    .plan = plan,
    .run = run,
};
