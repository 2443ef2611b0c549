/* phase() of a flow: reads the call and gathers what each panel shows. */
#include "commands/portraits/portrait.h"

#include "commands/functions/level_curves.h"
#include "commands/portraits/panels.h"
#include "commands/show/drawing.h"
#include "commands/sweeps/request.h"
#include "language/writing.h"

#include <string.h>

const formal portrait_options[] = {
    {"start", "The state from which to draw an orbit; for a portrait, also a list of states."},
    {"time", "How long a flow runs; in a portrait, by default until it settles or has gone round a "
             "few times."},
    {"draw", "The layers of a portrait, by default all: \"field\", \"nullclines\", "
             "\"separatrices\", \"orbits\", \"cycles\" and \"equilibria\"."},
    SELECTOR_OPTIONS,
    {0}};

const formal portrait_fields[] = {
    {"equilibria", "Of a portrait: the result of equilibria. With panels, each field is a list."},
    {"cycles", "The result of cycles."},
    {"nullclines", "For each axis, the curves in the window, each a list of [x, y]."},
    {"separatrices", "For each branch its saddle, whether it is stable, and its points."},
    {"orbits", "For each start, a list of [x, y]."},
    {0}};

static bool choose_axes(call *c, const mp_system *system, size_t shown[2]) {
    mp_extent extent = mp_system_extent(system);
    mp_selection s = read_selection(c->in, system, arg_value(c, "show"), arg_value(c, "only"),
                                    arg_value(c, "by"));
    bool across_sites = extent.components == 1, fits = s.by == MP_BY_SITE;
    mp_vector pair = across_sites ? s.only : s.show, one = across_sites ? s.show : s.only;
    fits &= (pair.count == 0 || pair.count == 2) && one.count <= 1;
    for (size_t side = 0; fits && side < 2; side++) {
        size_t own = pair.count ? (size_t)pair.data[side] : side;
        size_t common = one.count ? (size_t)*one.data : 0;
        fits = (across_sites ? common : own) < extent.components;
        shown[side] = across_sites ? own : common * extent.components + own;
    }
    return fits && shown[0] != shown[1];
}

bool asks_for_portrait(call *c) {
    const part *given = part_of(arg_value(c, "run"));
    const mp_system *system = given ? given->system : NULL;
    mp_extent extent = system ? mp_system_extent(system) : (mp_extent){0};
    size_t shown[2];
    if (extent.is_flow && extent.dimension >= 2 && extent.dimension <= MOST_PORTRAYED &&
        choose_axes(c, system, shown))
        return true;
    if (find_argument(c, "draw"))
        raise_at(c, find_argument(c, "draw"),
                 "draw= is for a phase portrait, which shows two components of a flow with up to "
                 "%d unknowns.",
                 MOST_PORTRAYED);
    return false;
}

static value *option_value(const request *q, const char *name) {
    const entry *e = find_option(q, name);
    return e ? e->setting.given : NULL;
}

static void choose_layers(portrait *p, value *given) {
    static const char *const names[] = {
        "field", "nullclines", "separatrices", "orbits", "cycles", "equilibria", NULL};
    interp *in = p->in;
    value *list = given ? flat_list(in, given) : NULL;
    for (size_t k = 0; !list && k < LAYERS; k++)
        p->layers[k] = p->unknowns == 2 || k >= ORBITS;
    for (size_t k = 0; list && k < list_length(in, list); k++) {
        size_t layer = choice_for(in, "draw", list_item(in, list, k), names);
        if (p->unknowns > 2 && layer < ORBITS)
            raise_error(
                in,
                "Only a flow of two unknowns has its %s in the plane, and this one has %zu. "
                "Draw its orbits, cycles or equilibria.",
                names[layer], p->unknowns);
        p->layers[layer] = true;
    }
}

static value *analyse(const portrait *p, const char *name) {
    return call_value(p->in, interp_builtin(p->in, name), 1, &(argument){.given = p->system});
}

static void find_cycles(portrait *p) {
    p->cycles = analyse(p, "cycles");
    p->cycle_count = list_length(p->in, p->cycles);
    p->loops = scratch(p->in, p->cycle_count, sizeof *p->loops);
    for (size_t k = 0; k < p->cycle_count; k++) {
        numbers orbit = {0};
        get_numbers(p->in, listed_item(p, p->cycles, "orbit", k), &orbit);
        p->loops[k].in = p->in;
        for (size_t at = 0; orbit.count > 0 && at <= orbit.count; at += p->unknowns)
            path_add(&p->loops[k], projected(p, orbit.data + at % orbit.count));
    }
}

/* The first state of a run with these settings of start; `whole` replaces a plain start=. */
static const double *read_start(const portrait *p, const request *q, value *whole) {
    setting *settings;
    size_t count = gather_settings(q, FOR_OPTION, &settings), kept = 0;
    for (size_t k = 0; k < count; k++)
        if (strcmp(settings[k].steps[settings[k].step_count - 1].name, "start") == 0) {
            settings[kept] = settings[k];
            if (whole && settings[k].step_count == 1 && settings[k].steps->index_count == 0)
                settings[kept].given = whole;
            kept++;
        }
    mp_options options = {0};
    mp_result *run = NULL;
    mp_system *system = part_of(p->system)->system;
    double *state = scratch(p->in, p->unknowns, sizeof *state);
    read_options(p->in, system, kept, settings, &options);
    core_check(p->in, mp_run_once(core_context(p->in), &mp_simulate, system, &options, &run));
    memcpy(state, mp_result_get(run, MP_RUN_FINAL, 0).data, p->unknowns * sizeof *state);
    mp_result_free(run);
    return state;
}

static size_t read_starts(const portrait *p, const request *q, const double ***starts) {
    value *given = option_value(q, "start"), *inner = given;
    size_t depth = 0;
    for (; inner && is_list(inner) && list_length(p->in, inner) > 0; depth++)
        inner = list_item(p->in, inner, 0);
    mp_extent extent = mp_system_extent(part_of(p->system)->system);
    bool several = depth > (size_t)(extent.scales > 0) + (extent.components > 1);
    size_t count = several ? list_length(p->in, given) : 1;
    *starts = scratch(p->in, count, sizeof **starts);
    for (size_t k = 0; k < count; k++)
        (*starts)[k] = read_start(p, q, several ? list_item(p->in, given, k) : NULL);
    return count;
}

static void hold_unless_far(portrait *p, const path *trial) {
    if (!is_far(p, trial->points[trial->count - 1]))
        hold_points(p->held, trial->count, trial->points);
}

/* Closed orbits about a centre are not isolated, so no search finds them. */
static bool has_centre(const portrait *p) {
    value *all = get_field(p->in, p->equilibria, "eigenvalues");
    for (size_t k = 0; k < p->states.count / p->unknowns; k++) {
        value *first = list_item(p->in, list_item(p->in, all, k), 0);
        if (fabs(number_of(first)) < 1e-9 * fabs(imag_of(first)))
            return true;
    }
    return false;
}

bool is_degenerate(const portrait *p, size_t equilibrium) {
    value *all = listed_item(p, p->equilibria, "eigenvalues", equilibrium);
    double least = INFINITY, most = 1;
    for (size_t k = 0; k < list_length(p->in, all); k++) {
        value *z = list_item(p->in, all, k);
        double size = hypot(number_of(z), type_of(z) == VALUE_COMPLEX ? imag_of(z) : 0);
        least = fmin(least, size);
        most = fmax(most, size);
    }
    return least < 1e-9 * most;
}

/* A line of equilibria, as in an epidemic without births, has no end for the window to hold. */
static void find_equilibria(portrait *p) {
    enum { MOST_ISOLATED = 8 };
    p->equilibria = analyse(p, "equilibria");
    get_numbers(p->in, get_field(p->in, p->equilibria, "state"), &p->states);
    size_t count = p->states.count / p->unknowns, degenerate = 0;
    for (size_t k = 0; k < count; k++)
        degenerate += is_degenerate(p, k);
    p->has_continuum = degenerate > MOST_ISOLATED;
    for (size_t k = 0; k < count; k++)
        if (!p->has_continuum || !is_degenerate(p, k))
            hold_points(p->held, 1, (xy[]){projected(p, p->states.data + k * p->unknowns)});
}

/* The window by which trial orbits are judged. Where the equilibria give no scale, an unknown that
 * starts small, as the infected do, may grow to the size of the largest. */
static void choose_trial_window(portrait *p, size_t trials) {
    interval held[2] = {p->held[0], p->held[1]};
    for (size_t k = 0; p->has_continuum && k < trials * p->unknowns; k++) {
        double size = p->starts[k / p->unknowns][k % p->unknowns];
        hold_points(p->held, 1, &(xy){size, size});
    }
    choose_window(p, &(call){.in = p->in});
    memcpy(p->held, held, sizeof held);
}

/* Finds what the window must hold: equilibria, cycles, and the orbits from saddles and starts
 * unless they run away. */
static void survey(portrait *p, const request *q, call *view) {
    for (size_t side = 0; side < 2; side++)
        p->held[side] =
            (interval){INFINITY, -INFINITY, arg_bool(view, side ? "ylog" : "xlog", false)};
    p->orbit_count = read_starts(p, q, &p->starts);
    for (size_t k = 0; k < p->orbit_count * p->unknowns; k++)
        p->is_signed |= p->starts[k / p->unknowns][k % p->unknowns] < 0;
    find_equilibria(p);
    if (p->layers[CYCLES])
        find_cycles(p);
    for (size_t k = 0; k < p->cycle_count; k++)
        hold_points(p->held, p->loops[k].count, p->loops[k].points);

    /* Unasked, the orbit from the default start is drawn only in a projection, about a centre, or
     * where it picks one of a line of equilibria. */
    bool has_orbits = p->layers[ORBITS] && (find_option(q, "start") || find_option(q, "time") ||
                                            p->unknowns > 2 || p->has_continuum || has_centre(p));
    size_t trials = has_orbits || is_flat(p->held[0]) || is_flat(p->held[1]) ? p->orbit_count : 0;
    p->orbit_count = has_orbits ? p->orbit_count : 0;
    for (size_t k = 0; k < trials; k++)
        hold_points(p->held, 1, (xy[]){projected(p, p->starts[k])});
    choose_trial_window(p, trials);
    for (size_t k = 0; k < trials; k++)
        hold_unless_far(p, (path[]){follow_orbit(p, p->starts[k], NAN)});
    if (p->unknowns == 2 && !p->held[0].log && !p->held[1].log)
        find_separatrices(p, false);
    for (; p->separatrix_count > 0; p->separatrix_count--)
        hold_unless_far(p, &p->separatrices[p->separatrix_count - 1].points);
}

static void find_curves(portrait *p, const request *q) {
    value *given = option_value(q, "time");
    double time = given ? number_for(p->in, "time", given) : NAN;
    if (given && !(time > 0 && isfinite(time)))
        raise_error(p->in, "time = %g is out of range: it must be finite and above 0.", time);
    p->orbits = scratch(p->in, p->orbit_count, sizeof *p->orbits);
    for (size_t k = 0; k < p->orbit_count; k++)
        p->orbits[k] = follow_orbit(p, p->starts[k], time);
    for (size_t side = 0; p->layers[NULLCLINES] && side < 2; side++)
        p->nullclines[side] = find_nullcline(p, side);
    if (p->layers[SEPARATRICES])
        find_separatrices(p, true);
}

/* ---- The command ---- */

/* A layer that was left out has no field. */
static value *portrait_record(call *c, const portrait *p) {
    interp *in = p->in;
    list_builder *branches = builder_new(in), *orbits = builder_new(in),
                 *nullclines = builder_new(in);
    for (const separatrix *s = p->separatrices; s < p->separatrices + p->separatrix_count; s++)
        builder_add(branches,
                    make_record(in, 3, (const char *[]){"saddle", "stable", "points"},
                                (value *[]){list_item(in, points_value(in, 1, &s->saddle), 0),
                                            make_bool(in, s->is_stable),
                                            points_value(in, s->points.count, s->points.points)}));
    for (size_t k = 0; k < p->orbit_count; k++)
        builder_add(orbits, points_value(in, p->orbits[k].count, p->orbits[k].points));
    for (size_t side = 0; p->layers[NULLCLINES] && side < 2; side++)
        builder_add(nullclines, pieces_value(&p->nullclines[side]));
    return fields_record(c, (value *[]){p->equilibria, p->cycles,
                                        p->layers[NULLCLINES] ? builder_finish(nullclines) : NULL,
                                        p->layers[SEPARATRICES] ? builder_finish(branches) : NULL,
                                        p->layers[ORBITS] ? builder_finish(orbits) : NULL});
}

static void enter_panel(const request *q, const panel_set *set, size_t panel) {
    for (size_t k = 0; k < q->axis_count; k++)
        q->swept[k]->setting.given = panel_value(set, panel, k);
}

static portrait open_portrait(const request *q) {
    interp *in = q->c->in;
    portrait p = {.in = in, .system = checked_part(in, request_system(q))};
    const mp_system *system = part_of(p.system)->system;
    p.unknowns = mp_system_extent(system).dimension;
    p.is_signed = mp_expects_negatives(mp_system_first_model(system));
    if (p.unknowns < 2 || p.unknowns > MOST_PORTRAYED || !choose_axes(q->c, system, p.shown))
        raise_error(in, "A phase portrait shows two components of a flow with up to %d unknowns.",
                    MOST_PORTRAYED);
    choose_layers(&p, option_value(q, "draw"));
    core_check(in, mp_vector_field_create(core_context(in), system, &p.field));
    defer(in, mp_vector_field_free, p.field);
    return p;
}

value *run_portrait(call *c) {
    interp *in = c->in;
    /* Its arguments are sorted like those of an analysis. */
    command cmd = *c->cmd;
    cmd.data = &(const analysis){0};
    call sorted = *c, view = {.in = in, .arguments = scratch(in, c->count, sizeof(argument))};
    sorted.cmd = &cmd;
    request q = read_request(&sorted);
    for (const entry *e = q.entries; e < q.entries + q.count; e++)
        if (e->role == FOR_VIEW)
            view.arguments[view.count++] =
                (argument){.name = option_name(e), .given = e->arg->given, .place = e->arg->place};
    finish_view(&view, new_figure(in));

    panel_set set = {.c = c, .count = 1};
    for (size_t k = 0; k < q.axis_count; k++)
        add_panel_axis(&set, q.swept[k]->arg, q.swept[k]->nature == WHOLE);
    size_t count = set.count;
    portrait *all = scratch(in, count, sizeof *all);
    xy *room = scratch(in, MOST_POINTS, sizeof *room);
    for (size_t k = 0; k < count; k++) {
        enter_panel(&q, &set, k);
        all[k] = open_portrait(&q);
        all[k].room = room;
        survey(&all[k], &q, &view);
    }
    share_scales(count, all);
    for (size_t k = 0; k < count; k++) {
        enter_panel(&q, &set, k);
        choose_window(&all[k], &view);
        find_curves(&all[k], &q);
        set.figures[k] = portrait_figure(&all[k]);
        set.fields[k] = portrait_record(c, &all[k]);
    }
    return panel_drawing(&set, &view, request_caption(&q, settings_record(&q, FOR_OPTION, NULL)));
}
