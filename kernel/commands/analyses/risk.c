/* The command `risk`, and its picture. */
#include "commands/runs/run_views.h"

static const char *threshold_text(interp *in, const result *r) {
    value *below = get_field(in, r->settings, "below");
    return below ? part_text(in, below) : "the threshold";
}

/* At one point, the risk against time. */
static figure *risk_figure(interp *in, const result *r, call *c) {
    (void)c;
    if (r->axis_count > 0)
        return NULL;
    selected s = describe_selection(result_system(r), result_selection(in, r));
    mp_array time = mp_result_get(r->core, MP_RISK_TIME, 0);
    s.data = mp_result_get(r->core, MP_RISK_CURVE, 0).data;
    figure *f = new_figure(in);
    for (size_t place = 0; place < s.places; place++)
        for (size_t k = 0; k < s.quantities; k++) {
            style look = place_style(in, &s, place);
            if (s.quantities > 1)
                look = (style){.label = scratch_text(in, "%s%s%s", quantity_label(in, &s, k),
                                                     look.label ? ", " : "",
                                                     look.label ? look.label : "")};
            figure_line(f, time.dims.lengths[0], (samples){.data = time.data},
                        selected_samples(&s, place, 0, k), look);
        }
    label_time(f, AXIS_X, s.system);
    figure_label(f, AXIS_Y,
                 scratch_text(in, "probability of a fall below %s", threshold_text(in, r)));
    figure_limits(f, AXIS_Y, 0, NAN);
    return f;
}

static const char *risk_verdict(interp *in, const result *r) {
    mp_array time = mp_result_get(r->core, MP_RISK_TIME, 0);
    if (mp_result_get(r->core, MP_RISK_PROBABILITY, 0).dims.rank > 0)
        return "";
    return scratch_text(in, "By t = %g, %.4g%% of the runs have been below %s.",
                        time.data[time.dims.lengths[0] - 1],
                        100 * result_number(r, MP_RISK_PROBABILITY, 0), threshold_text(in, r));
}

#define RISK                                                                                     \
    .core = &mp_risk, .count = 1000, .resolution = {101, 41}, .main_field = MP_RISK_PROBABILITY, \
    .first_detail = MP_RISK_TIME, .figure = risk_figure, .verdict = risk_verdict

const command risk_commands[] = {
    {.name = "risk",
     .run = run_analysis,
     .data = &(const analysis){RISK, .steps = {100, 100},
                               .for_flows = &(const analysis){RISK, .steps = {500, 500},
                                                              .time = {100, 100}}},
     .summary = "The probability of falling below a threshold by a given time.",
     .positional = the_system,
     .required = 1,
     .options = {(const formal[]){{"below", "The threshold."},
                                  {"runs", "How many runs; by default 1000."},
                                  SELECTOR_OPTIONS,
                                  {0}},
                 orbit_options, view_options, sweep_options},
     .settings = settings_help,
     .formula = "probability(t) = (the runs with x(s) < below for some s <= t) / runs",
     .details =
         "The runs are those of simulate with the seeds from seed on, so they differ by the random "
         "parameters, a random start or the noise. A run counts once it has been below the "
         "threshold, from the end of the transient (by default 0 steps) over the steps (by default "
         "100), even if it recovers. A run that diverges before it has fallen leaves the point "
         "without a probability. Each component at each site has its own probability; "
         "by=\"total\" gives that of the whole metapopulation.\n\nplot() draws it against time.",
     .fields = (const formal[]){{"probability", "The share of the runs that have fallen."},
                                {"error", "Its standard error."},
                                {"time", "The steps, counted from the start."},
                                {"curve", "The probability by each of them."},
                                STATUS_FIELD,
                                {0}},
     .example = "m = model(\"prout\", S=uniform(0.02, 0.3))\nplot(risk(m, below=40, steps=50))"},
    {0}};
