/* Runs any analysis: lays out the axes, and hands the core a sweep. */
#include "commands/sweeps/options.h"
#include "commands/sweeps/request.h"

#include "commands/host/paths.h"
#include "language/utf8.h"
#include "render/figure.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Whether the call draws this axis on a log scale, so that its points should be even there. */
static bool is_logarithmic(const request *q, size_t which) {
    const entry *e = q->swept[which];
    const range *r = range_of(e->arg->given);
    bool upright = which == 1 && range_of(q->swept[0]->arg->given)->kind != RANGE_EACH;
    return r->kind == RANGE_OPEN && e->nature != WHOLE && r->low > 0 && r->high > 0 &&
           arg_bool(q->c, upright ? "ylog" : "xlog", false);
}

static void lay_axis(call *c, const entry *e, size_t count, bool logarithmic, axis *out) {
    interp *in = c->in;
    const range *r = range_of(e->arg->given);
    value *values = r->kind == RANGE_EACH ? r->items : NULL;
    if (!values) {
        double *data, step = r->low <= r->high ? 1 : -1;
        range even = r->kind == RANGE_OPEN ? (range){RANGE_SPAN, r->low, r->high, count, NULL} : *r;
        values = make_array(in, 1, &count, &data);
        for (size_t i = 0; i < count; i++)
            data[i] = r->kind == RANGE_OPEN && e->nature == WHOLE
                          ? (step > 0 ? ceil(r->low) : floor(r->low)) + step * (double)i
                          : range_point(&even, i);
        for (size_t i = 1; logarithmic && i + 1 < count; i++)
            data[i] = r->low * pow(r->high / r->low, (double)i / (double)(count - 1));
    }
    *out = (axis){.count = count,
                  .values = retain(values),
                  .is_numeric = true,
                  .is_whole = e->nature == WHOLE,
                  .is_listed = r->kind == RANGE_EACH,
                  .is_start = e->role == FOR_OPTION &&
                              option_is_start(e->setting.steps[e->setting.step_count - 1].name)};
    for (size_t i = 0; out->is_listed && i < count; i++)
        out->is_numeric &= type_of(list_item(in, values, i)) == VALUE_NUMBER;
    (void)snprintf(out->name, sizeof out->name, "%s", entry_name(e));
    utf8_mend(out->name);
}

typedef struct builder {
    request *q;
    result *r;
    const mp_sweep *sweep;
    const size_t *index;
    mp_case *made;
    list_builder *systems; /* NULL unless they are kept */
} builder;

static bool reports_states(const analysis *a) {
    const mp_field *field = mp_analysis_fields(a->core, false);
    while (field->name && field->type != MP_STATES)
        field++;
    return field->name != NULL;
}

bool states_are_alike(interp *in, const mp_system *a, const mp_system *b) {
    mp_extent x = mp_system_extent(a), y = mp_system_extent(b);
    size_t observables = mp_quantity_count(a) - x.components;
    if (x.fuzzy != y.fuzzy || x.scales != y.scales || x.grid.rank != y.grid.rank ||
        (x.components > 1) != (y.components > 1) ||
        observables != mp_quantity_count(b) - y.components)
        return false;
    if (mp_system_first_model(a) == mp_system_first_model(b))
        return true;
    const char *const *of_a = quantity_names(in, a), *const *of_b = quantity_names(in, b);
    bool alike = true;
    for (size_t k = 0; k < x.components && k < y.components; k++)
        alike &= strcmp(of_a[k], of_b[k]) == 0;
    for (size_t k = 0; k < observables; k++)
        alike &= strcmp(of_a[x.components + k], of_b[y.components + k]) == 0;
    return alike;
}

/* A result reads the states of all its points by the names of one system. */
static void admit_system(interp *in, result *r, value *system) {
    const mp_system *own = part_of(system)->system;
    if (mp_system_extent(own).is_flow != is_of_flow(r))
        raise_error(in,
                    "One sweep cannot hold both maps and flows. Make a list of results instead: "
                    "[%s(...) for x in values].",
                    r->cmd->name);
    if (reports_states(r->analysis) && !states_are_alike(in, own, result_system(r)))
        raise_error(in,
                    "The points of this sweep have different kinds of state, which one result "
                    "cannot hold. Make a list of results instead: [%s(...) for x in values].",
                    r->cmd->name);
    if (mp_system_extent(own).components > mp_system_extent(result_system(r)).components) {
        release(r->system);
        r->system = retain(system);
    }
}

static void build_protected(interp *in, void *data) {
    builder *b = data;
    for (size_t k = 0; k < b->q->axis_count; k++)
        b->q->swept[k]->setting.given = b->sweep->axes[k].values
                                            ? make_number(in, mp_axis_mark(k))
                                            : list_item(in, b->r->axes[k].values, b->index[k]);
    value *system = request_system(b->q);
    admit_system(in, b->r, system);
    if (b->systems)
        builder_add(b->systems, system);
    b->made = request_case(b->q, system);
}

static mp_status build_case(void *data, mp_context *ctx, const size_t index[2], mp_case **out) {
    builder *b = data;
    b->index = index;
    MP_TRY(status_of(b->q->c->in, ctx, build_protected, b));
    *out = b->made;
    return MP_OK;
}

/* States the step that FTCS chose, or its range over a sweep, and warns of a coarse grid or step.
 * In Rodrigues's dissertation, waves of 6.6 cells change when the grid is refined, and those of 11
 * do not. */
static void report_on_grid(interp *in, result *r) {
    enum { TRUSTED_CELLS = 8 };
    mp_grid_notes notes = mp_result_grid_notes(r->core);
    if (notes.cells_per_wave < TRUSTED_CELLS)
        write_warning(
            in,
            "The fastest-growing Turing wavelength spans %s %.2g cells, so a pattern may be an "
            "artefact of the grid. Check it with a smaller dx, at which the wave spans at "
            "least %d.",
            r->axis_count ? "as few as" : "only", notes.cells_per_wave, TRUSTED_CELLS);
    if (notes.overshot_rate > 0)
        write_warning(in,
                      "The reaction has rates near %.2g, so a dt above %.2g "
                      "overshoots and may give false oscillations. Leave dt out to have "
                      "a step chosen, or use method=\"adaptive\".",
                      notes.overshot_rate, 1 / notes.overshot_rate);
    double low = notes.shortest_step, high = notes.longest_step;
    if (high == 0)
        return;
    value *ends[] = {make_number(in, low), make_number(in, high)};
    add_setting(in, r, "dt", low == high ? ends[0] : make_list(in, 2, ends));
    set_caption(in, r,
                low == high ? scratch_text(in, "%s, dt=%g", r->caption, low)
                            : scratch_text(in, "%s, dt from %g to %g", r->caption, low, high));
}

mp_sharing request_sharing(const request *q) {
    mp_sharing how = {.team = host_team(q->c->in)};
    for (const entry *e = q->entries; e < q->entries + q->count; e++) {
        if (e->role != FOR_SHARING)
            continue;
        how.checkpoint = arg_path(q->c, option_name(e));
        if (!*how.checkpoint)
            raise_at(q->c, e->arg, "checkpoint needs the name of a file.");
    }
    return how;
}

value *run_analysis(call *c) {
    interp *in = c->in;
    request q = read_request(c);
    tie_options(&q);
    mp_sharing how = request_sharing(&q);
    const analysis *a = q.analysis;
    if (a->needs_axis && q.axis_count == 0)
        raise_error(in, "%s needs a range to sweep, as in %s(m, r=2..4).", c->cmd->name,
                    c->cmd->name);
    double points[2] = {1, 1};
    value *system = pick_defaults(&q, points);

    result *r = owned(in, 1, sizeof *r);
    value *made = make_object(in, &result_class, r);
    *r = (result){.cmd = c->cmd, .analysis = a, .system = retain(system)};
    r->cell = retain(current_cell(in));
    r->settings = retain(settings_record(&q, FOR_OPTION, result_system(r)));
    r->view = retain(settings_record(&q, FOR_VIEW, NULL));
    apply_view(in, r, new_figure(in));

    builder b = {.q = &q, .r = r};
    mp_sweep sweep = {.axis_count = q.axis_count, .build = build_case, .data = &b};
    b.sweep = &sweep;
    for (size_t k = 0; k < q.axis_count; k++) {
        numbers values = {0};
        lay_axis(c, q.swept[k], (size_t)points[k], is_logarithmic(&q, k), &r->axes[k]);
        r->axis_count++;
        if (q.swept[k]->is_marked && r->axes[k].is_numeric)
            get_numbers(in, r->axes[k].values, &values);
        sweep.axes[k] = (mp_axis){r->axes[k].count, values.data, r->axes[k].is_start};
        if (!values.data && a->core == &mp_simulate)
            b.systems = builder_new(in);
        q.defaults.label |= r->axes[k].is_start;
    }
    set_caption(in, r, request_caption(&q, r->settings));
    mp_context *ctx = core_context(in);
    bool is_outermost = mp_progress_is_open(ctx->progress); /* not a part of another's point */
    mp_status status = mp_run_partly(ctx, a->core, &sweep, how, c->cmd->name, &r->core);
    if (status == MP_INTERRUPTED && r->core && is_outermost && mp_result_points(r->core) > 1)
        show_unfinished(in, made, &sweep, how);
    core_check(in, status);
    r->systems = b.systems ? retain(builder_finish(b.systems)) : NULL;
    report_on_grid(in, r);
    if (mp_result_reason(r->core, 0) || mp_result_blow_up(r->core))
        write_warning(in, "%s", trouble_text(in, r));
    return made;
}
