/* What a grid settles into. */
#include "commands/runs/grid_views.h"
#include "commands/sweeps/figures.h"

#include <string.h>

static const char *verdict(interp *in, const result *r) {
    mp_pattern_kind kind = (mp_pattern_kind)result_number(r, MP_PATTERN_KIND, 0);
    if (kind == MP_HOMOGENEOUS)
        return "The grid is homogeneous, and at rest.";
    if (kind == MP_OSCILLATING)
        return "The grid is oscillating, with all its cells in step.";
    double patches = result_number(r, MP_PATTERN_PATCHES, 0);
    return scratch_text(in, "The grid shows %s: %.0f patch%s, at a wavelength of %.3g.",
                        result_fields(r)[MP_PATTERN_KIND].labels[kind], patches,
                        patches == 1 ? "" : "es", result_number(r, MP_PATTERN_WAVELENGTH, 0));
}

static figure *picture(interp *in, const result *r, call *c) {
    bool has_field = r->axis_count == 0 && mp_result_outcome(r->core, 0) == MP_POINT_OK;
    return has_field ? snapshot_figure(in, r, c) : NULL;
}

static void check_run(call *c, const argument *subject, const result *run) {
    if (run->analysis->core != &mp_simulate || run->axis_count > 0)
        raise_at(c, subject,
                 "pattern takes a grid, or one run of it from simulate. To sweep, give "
                 "pattern the grid and the ranges.");
    if (mp_system_extent(result_system(run)).grid.rank == 0)
        raise_at(c, subject,
                 "pattern needs the run of a grid; put a flow on one with diffusion().");
    if (mp_result_outcome(run->core, 0) != MP_POINT_OK)
        raise_at(c, subject, "This run has no final state. %s", trouble_text(c->in, run));
    for (const argument *arg = c->arguments; arg < c->arguments + c->count; arg++) {
        if (arg != subject && strcmp(arg->name, "show") != 0 && !is_listed(view_options, arg->name))
            raise_at(c, arg,
                     "This run is finished, so %s cannot change it. Give pattern the grid itself.",
                     arg->name);
    }
}

/* A finished run is its system, started at its final state and run for no time. */
static value *run_pattern(call *c) {
    interp *in = c->in;
    const argument *subject = find_argument(c, "system");
    if (class_of(subject->given) != &result_class)
        return run_analysis(c);
    const result *run = object_data(subject->given);
    check_run(c, subject, run);
    argument *arguments = scratch(in, c->count + 2, sizeof *arguments);
    memcpy(arguments, c->arguments, c->count * sizeof *arguments);
    arguments[subject - c->arguments].given = run->system;
    call again = *c;
    again.arguments = arguments;
    arguments[again.count++] = named_argument("start", get_field(in, subject->given, "final"));
    arguments[again.count++] = named_argument("time", make_number(in, 0));
    value *made = run_analysis(&again), *show = arg_value(c, "show");
    result *r = object_data(made);
    set_caption(in, r, run->caption);
    autorelease(in, r->settings);
    r->settings = retain(run->settings);
    if (show)
        add_setting(in, r, "show", show);
    return made;
}

const command pattern_commands[] = {
    {.name = "pattern",
     .run = run_pattern,
     .data = &(const analysis){.core = &mp_pattern,
                               .steps = {1, 1},
                               .time = {500, 1000},
                               .resolution = {21, 11},
                               .main_field = MP_PATTERN_KIND,
                               .failure = "no coexistence",
                               .figure = picture,
                               .verdict = verdict},
     .summary = "What does a grid settle into: spots, stripes, or no pattern?",
     .positional =
         (const formal[]){
             {"system", "A grid, a function that returns one, or a run of one from simulate."},
             {0}},
     .required = 1,
     .options =
         {(const formal[]){
              {"show", "The component or observable judged; by default the first component."},
              {"at", "Without start, it begins at a coexistence equilibrium, with noise: the "
                     "nearest to this state, the \"lowest\" or \"highest\" in the first "
                     "component, or by default \"any\", the most stable."},
              {0}},
          orbit_options, view_options, sweep_options},
     .settings = settings_help,
     .formula =
         "elongation = the mean over patches, weighted by area, of area / (pi radius^2),\n"
         "where radius is the greatest distance from a cell of the patch to the nearest outside it",
     .details =
         "A final field whose range is under 1% of its mean is flat. It runs on for 200 units of "
         "time, and is oscillating if its mean then moves by over 1%, or else homogeneous.\n\nAny "
         "other field is cut half way between its ends, and the cells of the smaller side are "
         "joined into patches. They are stripes if their elongation is above 2.5; else cold spots "
         "if they are low, spikes if they are high and average under 6 cells, or hot spots. A line "
         "has no stripes, and its spikes average under 2.45 cells. Spots and stripes shade into "
         "each other, so a field of few patches can change its kind with the seed.",
     .fields =
         (const formal[]){
             {"kind", "hot spots, cold spots, spikes, stripes, homogeneous or oscillating."},
             {"wavelength", "At the peak of the power spectrum, in the units of dx; NaN if flat."},
             {"patches", "How many there are."},
             {"area", "Their mean area, or on a line length, in the units of dx."},
             {"elongation", "The mean of area / (π radius²), weighted by area; about 1 for discs."},
             {"mean", "The mean of the final field."},
             {"min", "Its least value."},
             {"max", "Its greatest."},
             {"final", "The state at the end."},
             STATUS_FIELD,
             {0}},
     .example =
         "pattern(diffusion(model(\"generalist\", b=65), D=[0.01, 1]), noise=0.1, time=200)"},
    {0}};
