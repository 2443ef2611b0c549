/* The commands that view a run: series, phase, spacetime, profile and values. */
#include "commands/runs/grid_views.h"

#include "commands/portraits/portrait.h"

#include <string.h>

const char run_settings_help[] =
    "With a system in place of a run: any parameter of it, or option of simulate, such as steps=.";

/* The view keeps its own options, and simulate takes the rest. */
static value *run_of_system(call *c, value *system) {
    interp *in = c->in;
    value *simulate = interp_builtin(in, "simulate");
    argument *passed = scratch(in, c->count, sizeof *passed), *next = passed;
    *next++ = (argument){.given = system};
    for (size_t k = c->by_position; k < c->count; k++) {
        const argument *arg = &c->arguments[k];
        const char *last = arg->steps[arg->step_count - 1].name;
        bool of_orbit = is_listed(orbit_options, last) || strcmp(last, "every") == 0;
        if (!of_orbit && is_own_argument(c->cmd, arg))
            continue;
        arg = spelt_out(c, system, arg);
        if (!of_orbit && nature_of(in, part_of(system), arg->step_count, arg->steps) == ABSENT) {
            const char *const *names;
            size_t count = command_arguments(in, c->cmd, &names);
            raise_unknown_parameter(c, arg, system, count, names);
        }
        *next++ = *arg;
    }
    return call_value(in, simulate, (size_t)(next - passed), passed);
}

void refuse_run_settings(call *c) {
    const result *r = object_data(arg_value(c, "run"));
    for (size_t k = c->by_position; k < c->count; k++) {
        const argument *arg = spelt_out(c, r->system, &c->arguments[k]);
        if (is_listed(orbit_options, arg->name) ||
            (!is_own_argument(c->cmd, arg) &&
             nature_of(c->in, part_of(r->system), arg->step_count, arg->steps) != ABSENT))
            raise_at(c, arg,
                     "This run is finished, so %s cannot change it. Give %s the system itself.",
                     arg->name, c->cmd->name);
    }
    refuse_unknown_names(c, 0, NULL);
}

const result *run_argument(call *c) {
    value *given = arg_value(c, "run");
    if (part_of(given) && part_of(given)->system)
        return object_data(run_of_system(c, given));
    const result *r = class_of(given) == &result_class ? object_data(given) : NULL;
    if (!r || r->analysis->core != &mp_simulate)
        raise_at(c, find_argument(c, "run"), "%s needs a run, from simulate(), not %s.%s",
                 c->cmd->name,
                 r ? scratch_text(c->in, "a result of %s", r->cmd->name) : describe(given),
                 r || is_list(given) ? " plot() draws that." : "");
    refuse_run_settings(c);
    return r;
}

static value *run_view(call *c) {
    const result *r = run_argument(c);
    figure *f = draw_run(c->in, r, c, c->cmd->data);
    if (!f)
        raise_error(c->in,
                    "This sweep has %zu runs, too many for one figure; sweep at most %d values, "
                    "with each().",
                    mp_result_points(r->core), MOST_PANELS);
    add_caption_with(c->in, r, f, view_remark(c->in, r, c, c->cmd->data));
    return finish_view(c, f);
}

static value *run_phase(call *c) {
    return asks_for_portrait(c) ? run_portrait(c) : run_view(c);
}

static value *selection_value(call *c, selected s) {
    interp *in = c->in;
    if (!s.system)
        return make_number(in, NAN);
    mp_extent extent = mp_system_extent(s.system);
    bool one_place = extent.scales == 0 || mp_pools_all(s.selection.by) ||
                     (s.selection.by == MP_BY_SITE && s.selection.only.count == 1);
    bool one_time = arg_value(c, "at") && type_of(arg_value(c, "at")) == VALUE_NUMBER;
    size_t shape[4] = {s.count}, rank = !one_time,
           size = s.count * s.places * s.levels * s.quantities;
    if (covers_grid(&s) && extent.grid.rank == 2 && !s.with_total) {
        shape[rank++] = extent.grid.cells[0];
        shape[rank++] = extent.grid.cells[1];
    } else if (!one_place) {
        shape[rank++] = s.places;
    }
    if (extent.fuzzy)
        shape[rank++] = s.levels;
    if (s.quantities > 1)
        shape[rank++] = s.quantities;
    double *data;
    value *owner = make_array(in, 1, &size, &data);
    memcpy(data, s.data, size * sizeof(double));
    return array_value(in, owner, &(mp_field){.type = MP_STATES}, shows_fuzzy(&s), rank, shape,
                       data);
}

static value *values_at(call *c, const result *r, size_t depth, size_t point) {
    interp *in = c->in;
    if (depth >= r->axis_count || depth >= 2)
        return selection_value(c, mp_run_system(r->core, point) ? select_run(in, r, point, c)
                                                                : (selected){0});
    list_builder *list = builder_new(in);
    for (size_t i = 0, mark = pool_mark(in); i < r->axes[depth].count; i++, pool_drain(in, mark))
        builder_add(list, values_at(c, r, depth + 1, point * r->axes[depth].count + i));
    return builder_finish(list);
}

static value *run_values(call *c) {
    const result *r = run_argument(c);
    const argument *asked = find_argument(c, "quantile");
    if (!asked)
        return values_at(c, r, 0, 0);
    double share = arg_number(c, "quantile", 0);
    if (seed_axis(r) == 2 || !(share >= 0 && share <= 1))
        raise_at(c, asked,
                 "quantile is a share between 0 and 1 of runs over a range of seeds, as in "
                 "seed=1..1000.");
    list_builder *list = builder_new(c->in);
    for (size_t which = 0; which < ensemble_count(r); which++)
        builder_add(list, selection_value(c, ensemble_quantiles(c->in, r, which, c, 1, &share)));
    value *all = builder_finish(list);
    return r->axis_count > 1 ? all : list_item(c->in, all, 0);
}

static const formal the_run[] = {{"run", "A result of simulate, or a system to run."}, {0}};
static const formal selectors[] = {SELECTOR_OPTIONS, TRANSECT_OPTIONS, {0}};
#define TOTAL_OPTION \
    { "total", "true adds the sum of the chosen sites or clusters, after them." }

#define RING_RUN \
    "run = simulate(metapopulation(model(\"ricker\"), network(\"ring\", 30), mu=0.2), steps=40)\n"

const command run_view_commands[] = {
    {.name = "series",
     .run = run_view,
     .data = &series_view,
     .summary = "Draws a run against time.",
     .positional = the_run,
     .required = 1,
     .options = {selectors,
                 (const formal[]){TOTAL_OPTION,
                                  {"bands", "For an ensemble: the middle shares of the runs to "
                                            "shade; by default [0.5, 0.9]. [] draws each run."},
                                  {0}},
                 view_options},
     .settings = run_settings_help,
     .details = "Runs over more than 8 seeds are an ensemble, drawn as its median and quantile "
                "bands. A ring marks each step at which a site is saturated. A fuzzy number is "
                "shaded by its membership, with lines at the ends of its core. A whole grid is "
                "drawn as its mean, within the range of its cells.",
     .example = "series(simulate(model(\"predator_prey\"), steps=200))"},
    {.name = "phase",
     .run = run_phase,
     .data = &phase_view,
     .summary = "Draws one quantity of a run against another, or the phase portrait of a flow.",
     .positional = the_run,
     .required = 1,
     .options = {portrait_options,
                 (const formal[]){
                     {"at", "For a run: a time or a list of times, each a panel with a dot for "
                            "every site. For a grid, by default the last."},
                     {"over", "A figure to draw under those dots, such as that of a cycle."},
                     {0}},
                 view_options},
     .settings = "With a system: any parameter of it, where a range gives a panel for each value. "
                 "Where there is no portrait, also any option of simulate.",
     .fields = portrait_fields,
     .details =
         "By default these are the first two components. A single quantity is drawn against "
         "its own next value.\n\nA flow, given as a system, has a portrait: direction field, "
         "nullclines, equilibria, the manifolds of its saddles, cycles, and orbits from start. "
         "xlim and ylim choose the window in which they are worked out. With 3 to 12 unknowns, the "
         "orbits, cycles and equilibria are projected on the two components of show.",
     .example = "phase(simulate(model(\"competition\"), steps=20000, transient=100))\n"
                "phase(model(\"generalist\", b=55))"},
    {.name = "spacetime",
     .run = run_view,
     .data = &spacetime_view,
     .summary = "Draws a run as a map, with time across and sites up.",
     .positional = the_run,
     .required = 1,
     .options = {selectors, view_options},
     .settings = run_settings_help,
     .example = RING_RUN "spacetime(run)"},
    {.name = "profile",
     .run = run_view,
     .data = &profile_view,
     .summary = "Draws the last state of a run against the site, or the position on a grid.",
     .positional = the_run,
     .required = 1,
     .options = {selectors,
                 (const formal[]){AT_TIMES_OPTION,
                                  {"last", "How many of the last states to draw; by default 1."},
                                  {0}},
                 view_options},
     .settings = run_settings_help,
     .example = RING_RUN "profile(run, last=2)"},
    {.name = "values",
     .run = run_values,
     .summary = "The numbers that a view of a run would draw.",
     .positional = the_run,
     .required = 1,
     .options =
         {selectors,
          (const formal[]){
              AT_TIMES_OPTION,
              TOTAL_OPTION,
              {"quantile",
               "For runs over a range of seeds: this quantile over them, in place of each run."},
              {0}}},
     .settings = run_settings_help,
     .details =
         "A list over time, of lists over the places, of lists over the quantities. The list of "
         "places is left out for a lone model, a single site or the total, and that of "
         "quantities where there is one, and that of time where at is one number. A whole plane "
         "keeps its rows.",
     .example = RING_RUN "values(run, by=\"total\")"},
    {0}};
