/* The analyses that follow an orbit. */
#include "commands/analyses/diagrams.h"
#include "commands/runs/run_views.h"

static const char *lyapunov_verdict(interp *in, const result *r) {
    double exponent = result_number(r, MP_LYAPUNOV_EXPONENT, 0),
           error = result_number(r, MP_LYAPUNOV_ERROR, 0);
    double steps = result_duration(in, r);
    if (exponent == -INFINITY)
        return "The orbit is superstable: a perturbation vanishes entirely.";
    if (fabs(exponent) <= fmax(3 * error, 5 / steps))
        return is_of_flow(r) ? "The largest exponent cannot be told from 0: the orbit is periodic "
                               "or quasi-periodic, or near a bifurcation."
                             : "The largest exponent cannot be told from 0: the orbit is "
                               "quasi-periodic, or near a "
                               "bifurcation.";
    return exponent > 0 ? "Nearby orbits separate: if this one is bounded, it is chaotic."
                        : "Nearby orbits converge: this one is not chaotic.";
}

static const char *attractor_verdict(interp *in, const result *r) {
    switch ((mp_attractor_kind)result_number(r, MP_ATTRACTOR_KIND, 0)) {
    case MP_KIND_FIXED:
        return is_of_flow(r) ? "The orbit ends at an equilibrium."
                             : "The orbit ends at a fixed point.";
    case MP_KIND_PERIODIC:
        return scratch_text(in, "The orbit ends on a cycle of period %.7g.",
                            result_number(r, MP_ATTRACTOR_PERIOD, 0));
    case MP_KIND_QUASIPERIODIC:
        return "The orbit is quasi-periodic.";
    case MP_KIND_CHAOTIC:
        return "The orbit is chaotic.";
    default:
        return scratch_text(in,
                            "The orbit has not settled, or its period is very long. Raise "
                            "transient, %s or max_period.",
                            is_of_flow(r) ? "time" : "steps");
    }
}

#define SIMULATE                                                                                  \
    .core = &mp_simulate, .keeps_steps = true, .resolution = {11, 5}, .main_field = MP_RUN_FINAL, \
    .row_field = MP_RUN_STATES, .figure = run_figure, .remark = run_remark, .shows_figure = true
#define LYAPUNOV                                                \
    .core = &mp_lyapunov, .count = 1, .resolution = {801, 301}, \
    .main_field = MP_LYAPUNOV_EXPONENT, .figure = lyapunov_figure, .verdict = lyapunov_verdict
#define ATTRACTOR                                                                       \
    .core = &mp_attractor, .main_field = MP_ATTRACTOR_KIND, .figure = attractor_figure, \
    .verdict = attractor_verdict
#define BIFURCATION                                                   \
    .core = &mp_bifurcation, .keeps_steps = true, .needs_axis = true, \
    .row_field = MP_BIFURCATION_POINTS, .figure = bifurcation_figure
#define HISTOGRAM                                                 \
    .core = &mp_histogram, .count = 100, .resolution = {401, 41}, \
    .row_field = MP_HISTOGRAM_SHARES, .figure = histogram_figure, .shows_figure = true

const command orbit_commands[] = {
    {.name = "simulate",
     .run = run_analysis,
     .data = &(const analysis){SIMULATE, .steps = {100, 100},
                               .for_flows = &(const analysis){SIMULATE, .steps = {1, 2000},
                                                              .time = {100, 100}}},
     .summary = "Runs a system, and keeps its states.",
     .positional = the_system,
     .required = 1,
     .options = {(const formal[]){
                     {"every", "Keeps one step in this many, by default all; or for a flow a state "
                               "each time this much has passed, by default up to 2000 in all."},
                     {0}},
                 orbit_options, view_options, sweep_options},
     .settings = settings_help,
     .formula = "x(t + 1) = F(x(t)) for a map, and dx/dt = f(x) for a flow",
     .details =
         "It keeps the state after the transient (by default 0 steps) and after each of the steps "
         "(by default 100). A run too large for memory is refused, never thinned. A range of seeds "
         "gives an ensemble, which is drawn as quantile bands.",
     .fields = (const formal[]){{"time", "The steps kept, counted from the start."},
                                {"states", "The state at each of them."},
                                {"final", "The state after the last step."},
                                STATUS_FIELD,
                                {0}},
     .example = "simulate(model(\"ricker\"), r=2.6, steps=30)"},
    {.name = "lyapunov",
     .run = run_analysis,
     .data = &(const analysis){LYAPUNOV, .steps = {2000, 1000000}, .transient = {500, 20000},
                               .for_flows = &(const analysis){LYAPUNOV, .steps = {1, 1},
                                                              .time = {500, 10000},
                                                              .transient = {200, 1000}}},
     .summary = "The Lyapunov exponents: is the system chaotic?",
     .positional = the_system,
     .required = 1,
     .options = {(const formal[]){{"count", "How many exponents, from the largest; by default 1."},
                                  {0}},
                 orbit_options, view_options, sweep_options},
     .settings = settings_help,
     .formula = "exponent = (1 / steps) * sum of ln |growth of a tangent vector in a step|",
     .details =
         "The vectors are aligned during the transient. A superstable orbit has exponent -Infinity "
         "and number 0; one that escapes has none. A driver's own exponent is left out.",
     .fields =
         (const formal[]){
             {"exponent", "The largest exponent, per step or unit of time; above 0 is chaos."},
             {"number", "Its exponential; above 1 is chaos."},
             {"spectrum", "The largest count exponents."},
             {"error", "The standard error of each."},
             STATUS_FIELD,
             {0}},
     .example = "lyapunov(model(\"ricker\"), r=span(2, 4, 200))"},
    {.name = "attractor",
     .run = run_analysis,
     .data =
         &(const analysis){ATTRACTOR, .steps = {2000, 100000}, .transient = {2000, 50000},
                           .count = 256, .resolution = {401, 201},
                           .for_flows =
                               &(const analysis){ATTRACTOR, .steps = {1, 1}, .time = {1000, 2000},
                                                 .transient = {1000, 5000}, .count = 64,
                                                 .resolution = {401, 101}}},
     .summary = "Where does an orbit end?",
     .positional = the_system,
     .required = 1,
     .options = {(const formal[]){{"max_period",
                                   "The longest period looked for; by default 256. For a flow, "
                                   "a time; by default half of time."},
                                  {0}},
                 orbit_options, view_options, sweep_options},
     .settings = settings_help,
     .formula = "period = the least p with x(t + p) = x(t), after the transient",
     .details =
         "A period is a return to within 1e-5 of a cycle, relative to the size of the state. "
         "Without one the largest Lyapunov exponent decides. Several attractors often coexist, so "
         "the answer depends on the start: sweep start[1] and start[2] for their basins.\n\nThe "
         "period of a flow is a time, found from returns to a Poincaré section; it can be up to "
         "half of time. The mean, min and max of its cycles are over whole periods.",
     .fields =
         (const formal[]){
             {"kind", "fixed, periodic, quasiperiodic, chaotic, diverged or undecided."},
             {"period",
              "1 at a fixed point of a map; 0 at an equilibrium of a flow, or if there is none."},
             {"exponent", "The largest Lyapunov exponent."},
             {"mean", "The mean state."},
             {"min", "The least value of each density."},
             {"max", "The greatest."},
             {"extinct", "Whether each species has died out, by cluster if there are several."},
             {"in_step", "Whether the sites agree, by cluster if there are several."},
             {"label", "Over swept starts or seeds: numbers the distinct attractors from 1; NaN if "
                       "undecided."},
             STATUS_FIELD,
             {0}},
     .example = "attractor(model(\"ricker\"), r=2.55)"},
    {.name = "bifurcation",
     .run = run_analysis,
     .data =
         &(const analysis){
             BIFURCATION, .steps = {32, 2000}, .fuzzy_steps = 96, .transient = {1000, 10000},
             .resolution = {801, 161},
             .for_flows = &(const analysis){BIFURCATION, .steps = {32, 200}, .time = {500, 1000},
                                            .transient = {1000, 5000}, .resolution = {601, 61}}},
     .summary = "The orbit diagram: where the orbit goes at each value of a parameter.",
     .positional = the_system,
     .required = 1,
     .options = {(const formal[]){
                     SELECTOR_OPTIONS,
                     {"minima", "For a flow: true adds the local minima to the maxima."},
                     {"count",
                      "For a flow: how many of the last of them are kept; by default up to 200."},
                     {0}},
                 orbit_options, view_options, sweep_options},
     .settings = settings_help,
     .formula =
         "points = (r, x(t)) for each value r of the parameter and each t after the transient",
     .details =
         "Each value begins from the same start. Over two ranges it maps the number of distinct "
         "values on the orbit.\n\nA flow gives the local maxima of each quantity, or its value at "
         "an equilibrium.\n\nA fuzzy state is shaded by the greatest membership that each x "
         "has during the steps, with the ends of its support and core on top. Every level is kept, "
         "so fewer levels leave room for more steps and values.",
     .fields = (const formal[]){{"points",
                                 "For each value of the parameter, what was chosen at each step; "
                                 "for a flow its maxima, repeated if there are fewer than count."},
                                STATUS_FIELD,
                                {0}},
     .example = "bifurcation(model(\"logistic\"), a=2.8..4)"},
    {.name = "histogram",
     .run = run_analysis,
     .data = &(const analysis){HISTOGRAM, .steps = {2000, 1000000}, .transient = {1000, 10000},
                               .for_flows = &(const analysis){HISTOGRAM, .steps = {2000, 100000},
                                                              .time = {500, 5000},
                                                              .transient = {200, 1000}}},
     .summary = "Where does an orbit spend its time?",
     .positional = the_system,
     .required = 1,
     .options = {(const formal[]){
                     {"bins", "The number of equal bins; by default 100."},
                     {"range", "[low, high] of the bins; by default that of the orbit."},
                     {"show", "The component or observable; by default the first component."},
                     {"only", "The sites, whose values are pooled; by default all."},
                     {"by", "\"site\" (the default), \"cluster\", \"total\" or \"mean\"."},
                     {0}},
                 orbit_options, view_options, sweep_options},
     .settings = settings_help,
     .formula = "share of bin k = (the steps with edges[k] <= x(t) < edges[k + 1]) / steps",
     .details = "The shares are of all the steps, so they sum to less than 1 if the orbit leaves "
                "the range.",
     .fields = (const formal[]){{"edges", "The edges of the bins."},
                                {"shares", "The share of the steps in each."},
                                STATUS_FIELD,
                                {0}},
     .example = "histogram(model(\"ricker\"), r=3.09, bins=200, range=[0, 3])"},
    {0}};
