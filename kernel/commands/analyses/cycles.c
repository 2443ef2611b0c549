/* The command `cycles`, and its pictures. */
#include "commands/analyses/diagrams.h"
#include "commands/analyses/fuzzy_results.h"
#include "commands/functions/curve.h"
#include "metapop/continuation.h"

static const char *cycles_verdict(interp *in, const result *r) {
    size_t count = mp_result_get(r->core, MP_CYCLE_PERIOD, 0).dims.lengths[0];
    value *longest = get_field(in, r->settings, "max_period");
    return scratch_text(in,
                        "%zu cycle%s of period up to %g, by Newton's method from %g starts, which "
                        "may miss some.%s",
                        count, count == 1 ? "" : "s",
                        longest ? number_of(longest) : (double)r->analysis->count,
                        result_number(r, MP_CYCLE_STARTS, 0), steps_note(in, r, count));
}

/* Every state of a map's cycles; the least and the greatest of a flow's. */
static void list_cycles(const result *r, size_t point, size_t component, bool stable, double x,
                        path *dots) {
    mp_array orbits = mp_result_get(r->core, MP_CYCLE_ORBIT, point);
    const double *stables = mp_result_get(r->core, MP_CYCLE_STABLE, point).data;
    size_t longest = orbits.dims.lengths[1], states = orbits.dims.lengths[0] * longest;
    for (size_t k = 0; k < states; k++) {
        size_t size = mp_dims_size(&orbits.dims) / states;
        const double *state = orbits.data + k * size;
        if (is_of_flow(r))
            state = k % longest < 2
                        ? mp_result_get(r->core, MP_CYCLE_MIN + k % longest, point).data +
                              k / longest * size
                        : NULL;
        if ((stables[k / longest] != 0) == stable && component < size && state && !isnan(*state))
            path_add(dots, (xy){x, state[component]});
    }
}

static figure *cycles_figure(interp *in, const result *r, call *c) {
    if (r->axis_count == 2)
        return stable_map(in, r, MP_CYCLE_STABLE, MP_CYCLE_PERIOD, "longest stable period");
    return r->axis_count == 0
               ? multiplier_figure(in, mp_result_get(r->core, MP_CYCLE_MULTIPLIERS, 0))
               : states_figure(in, r, c, "Cycles", list_cycles);
}

/* ---- Flows ---- */

static const char *flow_verdict(interp *in, const result *r) {
    size_t count = mp_result_get(r->core, MP_CYCLE_PERIOD, 0).dims.lengths[0];
    value *longest = get_field(in, r->settings, "max_period");
    return scratch_text(
        in,
        "%zu cycle%s%s, from the near returns of orbits that begin at random and "
        "beside each equilibrium, forward and backward in time. This may miss some.",
        count, count == 1 ? "" : "s",
        longest ? scratch_text(in, " of period up to %g", number_of(longest)) : "");
}

/* The cycles in the plane of two numbers of the state. */
static figure *outline_figure(interp *in, const result *r, call *c) {
    enum { MOST_PERIODS = 6 };
    const mp_system *system = result_system(r);
    mp_extent extent = mp_system_extent(system);
    mp_vector show = read_selection(in, system, c ? arg_value(c, "show") : NULL, NULL, NULL).show;
    mp_array orbits = mp_result_get(r->core, MP_CYCLE_ORBIT, 0);
    size_t count = orbits.dims.lengths[0], n = extent.dimension, along[2] = {0, n > 1};
    figure *f = new_figure(in);
    for (size_t k = 0; k < 2; k++) {
        if (show.count && (show.count != 2 || show.data[k] >= (double)extent.components))
            raise_error(in, "Cycles are drawn in a plane, so show needs two components.");
        along[k] = show.count ? (size_t)show.data[k] : along[k];
        figure_label(f, k ? AXIS_Y : AXIS_X,
                     symbol_of(in, quantity_names(in, system)[along[k] % extent.components]));
    }
    for (size_t k = 0; k < count; k++) {
        const double *states = orbits.data + k * MP_OUTLINE * n;
        bool stable = mp_result_get(r->core, MP_CYCLE_STABLE, 0).data[k] != 0;
        const char *word = stable ? "stable" : "unstable";
        figure_line(
            f, MP_OUTLINE, (samples){.data = states + along[0], .stride = n},
            (samples){.data = states + along[1], .stride = n},
            (style){.label = count > MOST_PERIODS
                                 ? word
                                 : scratch_text(in, "%s, period %.5g", word,
                                                mp_result_get(r->core, MP_CYCLE_PERIOD, 0).data[k]),
                    .dashed = !stable,
                    .width = count > MOST_PERIODS && !stable ? 0.6 : 0});
    }
    return f;
}

static figure *flow_figure(interp *in, const result *r, call *c) {
    if (r->axis_count == 2)
        return stable_map(in, r, MP_CYCLE_STABLE, 0, "stable cycles");
    return r->axis_count == 0 ? outline_figure(in, r, c) : cycles_figure(in, r, c);
}

const command cycle_commands[] = {
    {.name = "cycles",
     .run = run_analysis,
     .data = &(const analysis){.core = &mp_cycles,
                               .for_flows = &(const analysis){.core = &mp_flow_cycles,
                                                              .resolution = {101, 21},
                                                              .row_field = MP_CYCLE_PERIOD,
                                                              .first_detail = MP_CYCLE_ORBIT,
                                                              .is_list = true,
                                                              .figure = flow_figure,
                                                              .verdict = flow_verdict},
                               .count = 8,
                               .resolution = {201, 41},
                               .row_field = MP_CYCLE_PERIOD,
                               .ragged_field = MP_CYCLE_ORBIT,
                               .is_list = true,
                               .figure = cycles_figure,
                               .verdict = cycles_verdict},
     .summary = "Lists the periodic orbits, stable or not.",
     .positional = the_system,
     .required = 1,
     .options = {(const formal[]){{"max_period",
                                   "The longest period looked for, up to 64; by default 8. For a "
                                   "flow it is a time, and by default there is no limit."},
                                  {0}},
                 (const formal[]){{"seed", "Decides the random starts; by default 1."}, {0}},
                 view_options, sweep_options},
     .settings = settings_help,
     .formula =
         "x(t + period) = x(t), and the multipliers are the eigenvalues of dx(t + period) / dx(t)",
     .details =
         "Each orbit is listed once, under its least period, and fixed points have period "
         "1. For each period Newton's method starts from near returns of an orbit and from "
         "seeded random states, until new cycles stop turning up. It can miss some.\n\nA "
         "fuzzy state is searched one level at a time, as in equilibria.\n\nFor a flow, orbits run "
         "forward from seeded starts, and forward and backward from beside each equilibrium. Their "
         "near returns, of up to 8 turns, are refined by collocation to 1e-6 or better. Only "
         "isolated cycles are listed, and equilibria are not. A cycle that repels in both "
         "directions of time is found only if an orbit passes near it; continuation finds more.",
     .fields =
         (const formal[]){
             {"period", "Of each cycle: its least period."},
             {"min", "The least value of each number of the state along it."},
             {"max", "The greatest."},
             {"multiplier", "The multiplier of largest modulus."},
             {"stable", "Whether that modulus is below 1."},
             {"orbit", "Its states in order, from the lowest. For a flow, 401 at even distances, "
                       "of which the last is the first."},
             {"multipliers",
              "The eigenvalues of the Jacobian of one period; for a flow, without the trivial 1."},
             {"starts", "Of the whole result: the starts of Newton's method."},
             STATUS_FIELD,
             {0}},
     .example = "cycles(model(\"logistic\", a=3.84), max_period=4)\ncycles(model(\"generalist\", "
                "a=80, c=0.7, q=0.6, e=0.1, b=4.35))"},
    {0}};
