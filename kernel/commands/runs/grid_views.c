/* Pictures of sites on a line or a plane: snapshots, spreads and clouds. */
#include "commands/runs/grid_views.h"

#include "language/writing.h"

#include <string.h>

terrain terrain_of(const mp_system *system) {
    size_t sides[2] = {1, 1}, rank = mp_system_sides(system, sides);
    return (terrain){rank, sides[0], sides[1], mp_system_extent(system).grid.dx};
}

static samples terrain_axis(figure *f, axis_name side, terrain t, bool of_columns) {
    if (t.dx > 0) {
        figure_label(f, side, of_columns ? "x" : "y");
        return (samples){.first = t.dx / 2, .step = t.dx};
    }
    figure_label(f, side, t.rank < 2 ? "site" : of_columns ? "column" : "row");
    figure_whole(f, side);
    return (samples){.first = 1};
}

static bool has_every_site(const selected *s) {
    return s->selection.by == MP_BY_SITE && s->selection.only.count == 0;
}

bool covers_grid(const selected *s) {
    return mp_system_extent(s->system).grid.rank > 0 && has_every_site(s);
}

bool position_axis(interp *in, figure *f, axis_name side, const selected *s, samples *out) {
    terrain t = terrain_of(s->system);
    if (t.rank == 0 || (t.rank == 1 && t.dx == 0) || s->selection.by != MP_BY_SITE)
        return false;
    size_t row = site_of(s, 0) / t.columns, column = site_of(s, 0) % t.columns;
    bool in_row = true, in_column = true;
    for (size_t place = 0; place < s->places; place++) {
        in_row &= site_of(s, place) / t.columns == row;
        in_column &= site_of(s, place) % t.columns == column;
    }
    if (!in_row && !in_column)
        return false;
    samples even = terrain_axis(f, side, t, in_row);
    double *positions = scratch(in, s->places, sizeof *positions);
    for (size_t place = 0; place < s->places; place++) {
        size_t index = in_row ? site_of(s, place) % t.columns : site_of(s, place) / t.columns;
        positions[place] = even.first + (double)index * (t.dx > 0 ? t.dx : 1);
    }
    if (t.rank == 2)
        figure_label(f, side,
                     scratch_text(in, "%s, along %s %zu",
                                  t.dx == 0 ? (in_row ? "column" : "row")
                                  : in_row  ? "x"
                                            : "y",
                                  in_row ? "row" : "column", 1 + (in_row ? row : column)));
    *out = (samples){.data = positions};
    return true;
}

/* ---- Snapshots ---- */

static void limit_axis(figure *f, axis_name side, const double ends[2]) {
    double margin = 0.04 * (ends[1] - ends[0]);
    figure_limits(f, side, ends[0] - margin, ends[1] + margin);
}

figure *moment_figure(interp *in, const selected *s, terrain t, size_t quantity,
                      const double ends[2]) {
    if (t.rank < 2 || !has_every_site(s) || mp_system_extent(s->system).fuzzy) {
        figure *f = profile_of(in, s, quantity, NULL);
        figure_label(f, AXIS_Y, quantity_label(in, s, quantity));
        limit_axis(f, AXIS_Y, ends);
        return f;
    }
    figure *f = new_figure(in);
    samples x = terrain_axis(f, AXIS_X, t, true), y = terrain_axis(f, AXIS_Y, t, false);
    figure_map(
        f, (grid){t.columns, t.rows, x, y},
        (cells){s->data + quantity, s->quantities, t.columns * s->quantities},
        (map_style){.label = quantity_label(in, s, quantity), .low = ends[0], .high = ends[1]});
    figure_equal_aspect(f);
    return f;
}

typedef struct shot {
    selected moment;
    terrain terrain;
    const char *title;
} shot;

/* The field `final` of a result that is no run. It keeps no system for each point, so the shape
 * comes from the field, and a swept dx from its axis. */
static shot final_shot(interp *in, const result *r, size_t point, call *c) {
    static const double no_time = NAN;
    const mp_system *system = result_system(r);
    mp_array final = mp_result_get(r->core, field_index(r, "final"), point);
    size_t components = mp_system_extent(system).components;
    shot own = {
        .moment = describe_selection(
            system, read_selection(in, system, c ? arg_value(c, "show") : NULL, NULL, NULL)),
        .terrain = terrain_of(system),
        .title = ""};
    selected *s = &own.moment;
    s->places = mp_dims_size(&final.dims) / components;
    if (own.terrain.dx > 0) {
        own.terrain.rows = own.terrain.rank == 2 ? final.dims.lengths[0] : 1;
        own.terrain.columns = s->places / own.terrain.rows;
    }
    for (size_t k = r->axis_count, rest = point; k-- > 0; rest /= r->axes[k].count)
        if (strcmp(r->axes[k].name, "dx") == 0)
            own.terrain.dx = number_of(list_item(in, r->axes[k].values, rest % r->axes[k].count));
    double *data = scratch(in, s->places, s->quantities * sizeof *data);
    for (size_t k = 0; k < s->quantities; k++) {
        size_t from = s->selection.show.count ? (size_t)s->selection.show.data[k] : k;
        if (from >= components)
            raise_error(in,
                        "A result of %s keeps only the components. To draw an observable, take "
                        "a snapshot of a run.",
                        r->cmd->name);
        for (size_t place = 0; place < s->places; place++)
            data[place * s->quantities + k] = final.data[place * components + from];
    }
    s->count = 1;
    s->time = &no_time;
    s->data = data;
    return own;
}

/* The shots of every point, or more than MOST_PANELS if they do not fit. */
static size_t gather_shots(interp *in, const result *r, call *c, shot shots[MOST_PANELS]) {
    size_t count = 0;
    bool timed = c && find_argument(c, "at");
    for (size_t point = 0; point < mp_result_points(r->core); point++) {
        if (mp_result_outcome(r->core, point) >= MP_POINT_FAILED)
            continue;
        shot all = r->analysis->core == &mp_simulate
                       ? (shot){select_run(in, r, point, c),
                                terrain_of(mp_run_system(r->core, point)), NULL}
                       : final_shot(in, r, point, c);
        if (!timed)
            all.moment = until_blow_up(all.moment);
        for (size_t k = timed ? 0 : all.moment.count - 1; k < all.moment.count; k++) {
            if (count == MOST_PANELS)
                return count + 1;
            const char *time = all.title ? all.title : time_text(in, all.moment.time[k]);
            shots[count++] =
                (shot){at_moment(all.moment, k), all.terrain,
                       r->axis_count == 0 ? time
                                          : scratch_text(in, "%s%s%s", point_text(in, r, point),
                                                         *time ? ", " : "", time)};
        }
    }
    return count;
}

figure *snapshot_figure(interp *in, const result *r, call *c) {
    shot shots[MOST_PANELS];
    figure *panels[MOST_PANELS];
    size_t count = gather_shots(in, r, c, shots), quantities = count ? shots->moment.quantities : 0;
    for (size_t k = 0; k < count && count <= MOST_PANELS; k++)
        quantities =
            shots[k].moment.quantities < quantities ? shots[k].moment.quantities : quantities;
    if (quantities == 0 || count * quantities > MOST_PANELS)
        return NULL;
    for (size_t q = 0; q < quantities; q++) {
        double ends[2] = {INFINITY, -INFINITY};
        for (size_t k = 0; k < count; k++)
            widen_range(&shots[k].moment, q, ends);
        for (size_t k = 0; k < count; k++) {
            panels[q * count + k] = moment_figure(in, &shots[k].moment, shots[k].terrain, q, ends);
            figure_title(panels[q * count + k], shots[k].title);
        }
    }
    return as_panels(in, count * quantities, panels,
                     quantities > 1 && count > 1 && count <= 4 ? count : 0);
}

/* ---- All the cells at once ---- */

figure *spread_figure(interp *in, const selected *s, size_t quantity, call *c) {
    double *mean = scratch(in, 3 * s->count, sizeof *mean), *low = mean + s->count,
           *high = low + s->count;
    (void)c;
    for (size_t t = 0; t < s->count; t++) {
        const double *x = at_moment(*s, t).data + quantity;
        interp_poll(in);
        mean[t] = 0;
        low[t] = high[t] = *x;
        for (size_t place = 0; place < s->places; place++, x += s->quantities) {
            mean[t] += *x;
            low[t] = fmin(low[t], *x);
            high[t] = fmax(high[t], *x);
        }
        mean[t] /= (double)s->places;
    }
    figure *f = new_figure(in);
    samples time = {.data = s->time};
    figure_band(f, s->count, time, (samples){.data = low}, (samples){.data = high},
                (style){.label = "range of the cells", .opacity = 0.2});
    figure_line(f, s->count, time, (samples){.data = mean},
                (style){.label = "mean", .colour = COLOUR_SAME});
    label_time(f, AXIS_X, s->system);
    figure_label(f, AXIS_Y, quantity_label(in, s, quantity));
    return f;
}

/* Sites that are in step make a single dot, which must not be missed. */
static bool is_huddled(const selected *s, double ranges[2][2]) {
    bool huddled = true;
    for (size_t k = 0; k < 2; k++) {
        double own[2] = {INFINITY, -INFINITY};
        widen_range(s, k, own);
        huddled &= own[1] - own[0] < 0.02 * (ranges[k][1] - ranges[k][0]);
    }
    return huddled;
}

figure *cloud_figure(interp *in, const selected *s, call *c) {
    const argument *at = find_argument(c, "at"), *under = find_argument(c, "over");
    selected shown = at ? *s : at_moment(*s, until_blow_up(*s).count - 1);
    if (s->quantities == 1 || s->selection.show.count > 2)
        raise_error(in, "To put the sites on a phase plane, show= needs two quantities.");
    if (shown.count > MOST_PANELS)
        raise_at(c, at, "%zu times are too many for one figure; the limit is %d.", shown.count,
                 MOST_PANELS);
    const figure *backdrop = under ? figure_of(in, under->given, NULL, NULL) : NULL;
    if (under && (!backdrop || figure_is_grid(backdrop)))
        raise_at(c, under, "over takes a figure with one set of axes, such as phase(simulate(m)).");
    double ranges[2][2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (axis_name side = AXIS_X; side <= AXIS_Y; side++) {
        widen_range(&shown, side, ranges[side]);
        if (backdrop)
            figure_span(backdrop, side, ranges[side]);
    }
    figure *panels[MOST_PANELS];
    for (size_t t = 0; t < shown.count; t++) {
        selected one = at_moment(shown, t);
        size_t width = s->levels * s->quantities;
        figure *f = panels[t] =
            backdrop ? defer(in, figure_free, figure_copy(backdrop)) : new_figure(in);
        figure_points(f, s->places, (samples){.data = one.data, .stride = width},
                      (samples){.data = one.data + 1, .stride = width},
                      (style){.size = is_huddled(&one, ranges) ? 8
                                      : s->places > 300        ? 3
                                                               : 5});
        for (axis_name side = AXIS_X; side <= AXIS_Y; side++) {
            figure_label(f, side, quantity_label(in, s, side));
            limit_axis(f, side, ranges[side]);
        }
        figure_title(f, time_text(in, *one.time));
        figure_caption(f, NULL);
    }
    return as_panels(in, shown.count, panels, 0);
}

/* ---- The command ---- */

static value *run_snapshot(call *c) {
    interp *in = c->in;
    value *given = arg_value(c, "run");
    const result *r = class_of(given) == &result_class ? object_data(given) : NULL;
    if (r && field_index(r, "final") > 0)
        refuse_run_settings(c);
    else
        r = run_argument(c);
    if (r->analysis->core != &mp_simulate && find_argument(c, "at"))
        raise_at(c, find_argument(c, "at"),
                 "A result of %s keeps only its last state; leave at out.", r->cmd->name);
    if (terrain_of(result_system(r)).rank == 0)
        raise_at(
            c, find_argument(c, "run"),
            "snapshot needs sites on a line or a plane, from diffusion() or a lattice network. %s",
            mp_system_extent(result_system(r)).scales ? "profile() draws those of any network."
                                                      : "series() draws a lone model.");
    figure *f = snapshot_figure(in, r, c);
    if (!f)
        raise_error(in,
                    "This would take over %d panels. Choose fewer times or values, or one "
                    "component with show=.",
                    MOST_PANELS);
    add_caption(in, r, f);
    return finish_view(c, f);
}

const command snapshot_commands[] = {
    {.name = "snapshot",
     .run = run_snapshot,
     .summary = "Draws the field of a run on a line or a plane, at its end or at chosen times.",
     .positional =
         (const formal[]){{"run", "A result of simulate or pattern, or a system to run."}, {0}},
     .required = 1,
     .options =
         {(const formal[]){
              AT_TIMES_OPTION,
              {"show",
               "The components or observables, by name or number; by default all components."},
              {0}},
          view_options},
     .settings = run_settings_help,
     .details = "A plane is a map, with its first row at the bottom; a line is a curve. Each time, "
                "and each point of a sweep, has a panel, and those of one quantity share a scale.",
     .example = "sys = diffusion(model(\"generalist\", b=65), D=[0.01, 1], cells=[30, 30])\n"
                "snapshot(simulate(sys, time=100, every=50), at=[50, 100], show=\"prey\")"},
    {0}};
