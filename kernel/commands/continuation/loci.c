/* `continuation` of a flow with two real ranges: the call, the fields and the table. */
#include "commands/continuation/loci.h"

#include "render/table.h"

#include <stdlib.h>
#include <string.h>

const char *const landmark_names[] = {"cusp", "bogdanov-takens", "bautin"};

static void charted_free(void *data) {
    charted *c = data;
    if (c->about)
        result_free(c->about);
    mp_chart_free(c->chart);
    free(c);
}

static const char *unfinished_curves(interp *in, const charted *c) {
    const mp_chart *chart = c->chart;
    const char *first = NULL;
    size_t count = 0;
    for (const mp_locus *l = chart->curves; l < chart->curves + chart->curve_count; l++) {
        size_t end = l->ends[1] >= MP_END_UNDEFINED;
        if (l->ends[end] < MP_END_UNDEFINED || count++ > 0)
            continue;
        const double *node = l->nodes + end * (l->count - 1) * chart->width;
        first = scratch_text(in, "%s = %g, %s = %g (%s)", c->about->axes[0].name, node[0],
                             c->about->axes[1].name, node[1], ending_names[l->ends[end]]);
    }
    return !first ? ""
                  : scratch_text(in, "%zu of %zu curves stopped early, the first at %s.", count,
                                 chart->curve_count, first);
}

static const char *chart_trouble(interp *in, const charted *c) {
    const char *text = unfinished_curves(in, c);
    if (c->chart->is_complete)
        return c->chart->curve_count ? text : "No fold or Hopf point was found in these ranges.";
    return scratch_text(
        in, "%s%sThere may be more curves than these %zu; raise max_branches to follow them.", text,
        *text ? " " : "", c->chart->curve_count);
}

const char *chart_caption(interp *in, const charted *c) {
    const char *trouble = chart_trouble(in, c);
    return scratch_text(in, "%s%s%s", c->about->caption, *trouble ? ". " : "", trouble);
}

/* ---- Fields ---- */

static double node_period(const double *node) {
    return node[MP_LOCUS_FREQUENCY] > 0 ? 2 * M_PI / node[MP_LOCUS_FREQUENCY] : NAN;
}

static value *curve_record(interp *in, value *self, size_t index) {
    static const char *const names[] = {"kind",         "values",      "state",
                                        "period",       "subcritical", "criticality",
                                        "multiplicity", "began",       "ended"};
    const mp_chart *chart = ((const charted *)object_data(self))->chart;
    const mp_locus *l = &chart->curves[index];
    double *periods, *subcritical;
    value *period_list = make_array(in, 1, &l->count, &periods);
    value *subcritical_list = make_array_of(in, AS_BOOLS, 1, &l->count, &subcritical);
    list_builder *criticalities = builder_new(in);
    for (size_t i = 0; i < l->count; i++) {
        const double *node = l->nodes + i * chart->width;
        periods[i] = node_period(node);
        subcritical[i] = node[MP_LOCUS_CRITICALITY] == MP_SUBCRITICAL;
        builder_add(criticalities,
                    make_string(in, criticality_names[(size_t)node[MP_LOCUS_CRITICALITY]]));
    }
    value *items[] = {
        make_string(in, special_kind_names[l->kind]),
        make_view(in, &(array_view){self, l->nodes, 2, (size_t[]){l->count, 2},
                                    (size_t[]){chart->width, 1}, AS_NUMBERS, NULL}),
        states_value(in, self, l->nodes + MP_LOCUS_STATE, 1, &l->count, &chart->width),
        period_list,
        subcritical_list,
        builder_finish(criticalities),
        make_number(in, (double)l->multiplicity),
        make_string(in, ending_names[l->ends[0]]),
        make_string(in, ending_names[l->ends[1]])};
    return make_record(in, sizeof names / sizeof *names, names, items);
}

static value *landmark_record(interp *in, value *self, size_t index) {
    static const char *const names[] = {"kind", "values", "state", "period"};
    const mp_landmark *p = &((const charted *)object_data(self))->chart->points[index];
    value *items[] = {
        make_string(in, landmark_names[p->kind]),
        make_list(in, 2, (value *[]){make_number(in, p->node[0]), make_number(in, p->node[1])}),
        states_value(in, self, p->node + MP_LOCUS_STATE, 0, NULL, NULL),
        make_number(in, node_period(p->node))};
    return make_record(in, sizeof names / sizeof *names, names, items);
}

static value *charted_field(interp *in, value *self, const char *name) {
    const charted *c = object_data(self);
    const axis *axes = c->about->axes;
    if (strcmp(name, "curves") == 0)
        return record_list(in, self, c->chart->curve_count, curve_record);
    if (strcmp(name, "points") == 0)
        return record_list(in, self, c->chart->point_count, landmark_record);
    if (strcmp(name, "axes") == 0)
        return make_list(in, 2, (value *[]){axes[0].values, axes[1].values});
    if (strcmp(name, "swept") == 0)
        return make_list(in, 2,
                         (value *[]){make_string(in, axes[0].name), make_string(in, axes[1].name)});
    if (strcmp(name, "complete") == 0)
        return make_bool(in, c->chart->is_complete);
    if (strcmp(name, "status") == 0)
        return make_string(in, *unfinished_curves(in, c) ? "failed" : "ok");
    if (strcmp(name, "reason") == 0)
        return make_string(in, chart_trouble(in, c));
    return strcmp(name, "settings") == 0 ? autorelease(in, retain(c->about->settings)) : NULL;
}

static size_t charted_field_names(interp *in, value *self, const char *const **names) {
    static const char *const all[] = {"curves",   "points", "axes",   "swept",
                                      "complete", "status", "reason", "settings"};
    (void)in;
    (void)self;
    *names = all;
    return sizeof all / sizeof *all;
}

static void add_row(table *t, const char *kind, const double *node, size_t width) {
    table_text(t, kind);
    for (size_t k = 0; k < width; k++)
        if (k < MP_LOCUS_FREQUENCY || k >= MP_LOCUS_STATE)
            table_number(t, node[k]);
}

/* The landmarks, then the other ends of the curves. */
static table *chart_table(interp *in, value *self) {
    const charted *c = object_data(self);
    const mp_chart *chart = c->chart;
    table *t = new_table(in);
    table_column(t, "kind");
    for (size_t k = 0; k < 2; k++)
        table_column(t, c->about->axes[k].name);
    add_state_columns(in, t, result_system(c->about));
    for (const mp_landmark *p = chart->points; p < chart->points + chart->point_count; p++)
        add_row(t, landmark_names[p->kind], p->node, chart->width);
    for (const mp_locus *l = chart->curves; l < chart->curves + chart->curve_count; l++)
        for (size_t end = 0; end < (l->ends[0] == MP_END_CLOSED ? 1U : 2U); end++)
            if (l->ends[end] != MP_END_TAKENS)
                add_row(t,
                        scratch_text(in, "%s, %s", special_kind_names[l->kind],
                                     ending_names[l->ends[end]]),
                        l->nodes + end * (l->count - 1) * chart->width, chart->width);
    table_note(t, chart_caption(in, c));
    return t;
}

const object_class charted_class = {
    .name = "a continuation in two parameters",
    .free = charted_free,
    .field = charted_field,
    .field_names = charted_field_names,
    .presenter = &(const presenter){NULL, chart_figure, chart_table},
};

/* ---- The call ---- */

value *chart_plane(request *q) {
    interp *in = q->c->in;
    mp_plane plane = {.build = build_swept_case, .data = q};
    static const char *const selectors[] = {"show", "only", "by"};
    for (size_t k = 0; k < sizeof selectors / sizeof *selectors; k++)
        if (find_option(q, selectors[k]))
            raise_at(q->c, find_option(q, selectors[k])->arg,
                     "Two ranges give curves in the plane of the parameters, which shows no "
                     "state: leave %s out, or give the second range as each(...).",
                     selectors[k]);
    charted *own = owned(in, 1, sizeof *own);
    value *made = make_object(in, &charted_class, own);
    describe_continuation(q, &own->about);
    for (size_t k = 0; k < 2; k++) {
        const range *r = range_of(q->swept[k]->arg->given);
        own->low[k] = plane.low[k] = fmin(r->low, r->high);
        own->high[k] = plane.high[k] = fmax(r->low, r->high);
        plane.is_marked[k] = q->swept[k]->is_marked;
        own->about->axes[k].values = retain(make_list(
            in, 2, (value *[]){make_number(in, own->low[k]), make_number(in, own->high[k])}));
    }
    core_check(in, mp_chart_plane(core_context(in), &plane, read_pace(q), &own->chart));
    const char *trouble = chart_trouble(in, own);
    if (*trouble)
        write_warning(in, "%s", trouble);
    return made;
}
