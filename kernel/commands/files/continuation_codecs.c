/* Continuations: in one parameter, in two, and over a second range. */
#include "commands/files/result_codecs.h"

#include "commands/continuation/loci.h"
#include "commands/sweeps/options.h"

enum { ENDINGS = MP_END_TOO_LONG + 1, CRITICALITIES = MP_UNDETERMINED + 1 };

static void put_ends(members *m, const mp_ending ends[2]) {
    put_text(m, "began", ending_names[ends[0]]);
    put_text(m, "ended", ending_names[ends[1]]);
}

static void need_ends(interp *in, value *record, mp_ending ends[2]) {
    ends[0] = (mp_ending)need_choice(in, record, "began", ENDINGS, ending_names);
    ends[1] = (mp_ending)need_choice(in, record, "ended", ENDINGS, ending_names);
}

static value *describe_range(interp *in, const axis *a, double low, double high) {
    members m = {.in = in};
    put_text(&m, "name", a->name);
    put_number(&m, "from", low);
    put_number(&m, "to", high);
    return record_of(&m);
}

static void need_range(interp *in, value *record, const char *name, axis *a, double *low,
                       double *high) {
    value *given = need(in, record, name, VALUE_RECORD);
    need_axis_name(in, given, a);
    *low = need_number(in, given, "from");
    *high = need_number(in, given, "to");
    if (!isfinite(*high - *low) || *high < *low)
        raise_error(in, "The range of %s must be finite, and rise.", a->name);
}

static void need_about(interp *in, value *record, result **about) {
    restore_question(in, record, *about = owned(in, 1, sizeof(result)));
    if ((*about)->analysis->core || mp_system_extent(result_system(*about)).fuzzy)
        raise_error(in, "It is no continuation of a crisp system.");
}

/* Room for rows of numbers, which a file could hold. */
static double *owned_rows(interp *in, size_t rows, size_t width) {
    if ((double)rows * (double)width > MOST_FILE_BYTES)
        raise_error(in, "Its sizes are too large for the file.");
    return owned(in, rows * width + 1, sizeof(double));
}

/* ---- In one parameter ---- */

static value *describe_branch(interp *in, value *self, size_t index) {
    const mp_diagram *d = ((const continued *)object_data(self))->diagram;
    const mp_branch *b = &d->branches[index];
    size_t n = d->dimension;
    const double *at = b->nodes + b->period * n;
    members m = {.in = in};
    put_flag(&m, "flow_cycle", b->is_cycle);
    put_number(&m, "period", (double)b->period);
    put_ends(&m, b->ends);
    put_block(&m, "values", at, (mp_dims){1, {b->count}}, b->width);
    put_block(&m, "states", b->nodes, (mp_dims){3, {b->count, b->period, n}}, b->width);
    put_block(&m, "multipliers", at + 1, (mp_dims){3, {b->count, n - b->is_cycle, 2}}, b->width);
    if (b->is_cycle)
        put_block(&m, "durations", at + 2 * n - 1, (mp_dims){1, {b->count}}, b->width);
    put_block(&m, "shown", b->shown, (mp_dims){3, {b->count, b->period, d->selected}}, 0);
    return record_of(&m);
}

static size_t need_period(interp *in, value *record, const mp_diagram *d, bool is_cycle) {
    if (is_cycle && (!d->rate || d->dimension < 2))
        raise_error(in, "It has a cycle of a flow, which its system cannot have.");
    return need_count(in, record, "period", 1 + is_cycle, d->rate ? 1 + is_cycle : MOST_FILE_BYTES);
}

static void restore_branch(interp *in, value *record, const mp_diagram *d, mp_branch *b) {
    size_t n = d->dimension;
    b->is_cycle = need_flag(in, record, "flow_cycle");
    b->period = need_period(in, record, d, b->is_cycle);
    b->count = list_length(in, need(in, record, "values", VALUE_LIST));
    b->width = (b->period + 2) * n + !b->is_cycle;
    need_ends(in, record, b->ends);
    b->nodes = owned_rows(in, b->count ? b->count : 1, b->width);
    b->shown = owned_rows(in, b->count, b->period * d->selected);
    double *at = b->nodes + b->period * n;
    need_block(in, record, "values", (mp_dims){1, {b->count}}, b->width, at);
    need_block(in, record, "states", (mp_dims){3, {b->count, b->period, n}}, b->width, b->nodes);
    need_block(in, record, "multipliers", (mp_dims){3, {b->count, n - b->is_cycle, 2}}, b->width,
               at + 1);
    if (b->is_cycle)
        need_block(in, record, "durations", (mp_dims){1, {b->count}}, b->width, at + 2 * n - 1);
    need_block(in, record, "shown", (mp_dims){3, {b->count, b->period, d->selected}}, 0, b->shown);
}

static value *describe_point(interp *in, value *self, size_t index) {
    const mp_diagram *d = ((const continued *)object_data(self))->diagram;
    const mp_special *p = &d->points[index];
    members m = {.in = in};
    put_text(&m, "kind", special_kind_names[p->kind]);
    put_text(&m, "criticality", criticality_names[p->criticality]);
    put_number(&m, "value", p->value);
    put_number(&m, "period", (double)p->period);
    put_number(&m, "multiplicity", (double)p->multiplicity);
    put_block(&m, "multiplier", &p->multiplier.re, (mp_dims){1, {2}}, 0);
    put_block(&m, "states", p->orbit, (mp_dims){2, {p->period + !!p->outline, d->dimension}}, 0);
    put_block(&m, "shown", p->shown, (mp_dims){2, {p->period, d->selected}}, 0);
    if (p->outline) {
        put_number(&m, "duration", p->duration);
        put_block(&m, "outline", p->outline, (mp_dims){2, {MP_OUTLINE, d->dimension}}, 0);
    }
    return record_of(&m);
}

static void restore_point(interp *in, value *record, const mp_diagram *d, mp_special *p) {
    size_t n = d->dimension;
    bool is_cycle = optional(in, record, "outline", VALUE_LIST) != NULL;
    double parts[2];
    p->kind =
        (mp_special_kind)need_choice(in, record, "kind", MP_SPECIAL_KINDS, special_kind_names);
    p->criticality =
        (mp_criticality)need_choice(in, record, "criticality", CRITICALITIES, criticality_names);
    p->value = need_number(in, record, "value");
    p->period = need_period(in, record, d, is_cycle);
    p->multiplicity = need_count(in, record, "multiplicity", 0, MOST_FILE_BYTES);
    need_block(in, record, "multiplier", (mp_dims){1, {2}}, 0, parts);
    p->multiplier = (mp_complex){parts[0], parts[1]};
    p->orbit = owned_rows(in, p->period + is_cycle, n);
    need_block(in, record, "states", (mp_dims){2, {p->period + is_cycle, n}}, 0, p->orbit);
    p->shown = owned_rows(in, p->period, d->selected);
    need_block(in, record, "shown", (mp_dims){2, {p->period, d->selected}}, 0, p->shown);
    if (!is_cycle)
        return;
    p->duration = need_number(in, record, "duration");
    p->outline = owned_rows(in, MP_OUTLINE, n);
    need_block(in, record, "outline", (mp_dims){2, {MP_OUTLINE, n}}, 0, p->outline);
}

static void describe_diagram(archive *a, value *v, members *out) {
    const continued *c = object_data(v);
    const mp_diagram *d = c->diagram;
    put_text(out, "failure", c->failure);
    if (c->failure)
        return;
    describe_question(c->about, out);
    put(out, "range", describe_range(a->in, c->about->axes, c->low, c->high));
    put_number(out, "samples", (double)d->samples);
    put_number(out, "rate", d->rate);
    put_flag(out, "complete", d->is_complete);
    put_flag(out, "lacks_cycles", d->lacks_cycles);
    put(out, "points", record_list(a->in, v, d->point_count, describe_point));
    put(out, "branches", record_list(a->in, v, d->branch_count, describe_branch));
}

static value *restore_diagram(archive *a, value *record) {
    interp *in = a->in;
    if (optional_text(in, record, "failure"))
        return failed_continuation(in, need_text(in, record, "failure"));
    continued *c = owned(in, 1, sizeof *c);
    value *made = make_object(in, &continuation_class, c);
    need_about(in, record, &c->about);
    need_range(in, record, "range", c->about->axes, &c->low, &c->high);
    const mp_system *system = result_system(c->about);
    mp_selection chosen = result_selection(in, c->about);
    mp_diagram *d = c->diagram = owned(in, 1, sizeof *d);
    d->dimension = mp_system_extent(system).dimension;
    d->selected = mp_selection_places(system, &chosen) * mp_selection_quantities(system, &chosen);
    d->samples = need_count(in, record, "samples", 0, MOST_FILE_BYTES);
    d->rate = need_number(in, record, "rate");
    d->is_complete = need_flag(in, record, "complete");
    d->lacks_cycles = need_flag(in, record, "lacks_cycles");
    value *points = need(in, record, "points", VALUE_LIST),
          *branches = need(in, record, "branches", VALUE_LIST);
    d->points = owned(in, list_length(in, points), sizeof *d->points);
    for (size_t k = 0; k < list_length(in, points); k++)
        restore_point(in, list_item(in, points, k), d, &d->points[d->point_count++]);
    d->branches = owned(in, list_length(in, branches), sizeof *d->branches);
    for (size_t k = 0; k < list_length(in, branches); k++)
        restore_branch(in, list_item(in, branches, k), d, &d->branches[d->branch_count++]);
    return made;
}

/* ---- In two ---- */

static value *describe_curve(interp *in, value *self, size_t index) {
    const mp_chart *chart = ((const charted *)object_data(self))->chart;
    const mp_locus *l = &chart->curves[index];
    size_t width = chart->width;
    members m = {.in = in};
    put_text(&m, "kind", special_kind_names[l->kind]);
    put_number(&m, "multiplicity", (double)l->multiplicity);
    put_ends(&m, l->ends);
    put_block(&m, "values", l->nodes, (mp_dims){2, {l->count, 2}}, width);
    put_block(&m, "frequencies", l->nodes + MP_LOCUS_FREQUENCY, (mp_dims){1, {l->count}}, width);
    put(&m, "criticalities",
        make_view(in, &(array_view){self, l->nodes + MP_LOCUS_CRITICALITY, 1, &l->count, &width,
                                    AS_LABELS, criticality_names}));
    put_block(&m, "states", l->nodes + MP_LOCUS_STATE,
              (mp_dims){2, {l->count, width - MP_LOCUS_STATE}}, width);
    return record_of(&m);
}

static void restore_curve(interp *in, value *record, size_t width, mp_locus *l) {
    const char *labels[CRITICALITIES + 1] = {0};
    for (size_t k = 0; k < CRITICALITIES; k++)
        labels[k] = criticality_names[k];
    l->kind =
        (mp_special_kind)need_choice(in, record, "kind", MP_SPECIAL_KINDS, special_kind_names);
    l->multiplicity = need_count(in, record, "multiplicity", 0, MOST_FILE_BYTES);
    l->count = list_length(in, need(in, record, "values", VALUE_LIST));
    if (l->count == 0)
        raise_error(in, "One of its curves is empty.");
    need_ends(in, record, l->ends);
    l->nodes = owned_rows(in, l->count, width);
    mp_dims each = {1, {l->count}};
    need_block(in, record, "values", (mp_dims){2, {l->count, 2}}, width, l->nodes);
    need_block(in, record, "frequencies", each, width, l->nodes + MP_LOCUS_FREQUENCY);
    read_block(in, need(in, record, "criticalities", VALUE_LIST),
               &(mp_field){"criticalities", MP_LABELS, labels}, each, width,
               l->nodes + MP_LOCUS_CRITICALITY);
    need_block(in, record, "states", (mp_dims){2, {l->count, width - MP_LOCUS_STATE}}, width,
               l->nodes + MP_LOCUS_STATE);
}

static value *describe_landmark(interp *in, value *self, size_t index) {
    const mp_chart *chart = ((const charted *)object_data(self))->chart;
    const mp_landmark *p = &chart->points[index];
    members m = {.in = in};
    put_text(&m, "kind", landmark_names[p->kind]);
    for (size_t k = 0; k < chart->curve_count; k++) {
        size_t node = ((uintptr_t)p->node - (uintptr_t)chart->curves[k].nodes) /
                      (chart->width * sizeof(double));
        if (node < chart->curves[k].count) {
            put_number(&m, "curve", (double)k + 1);
            put_number(&m, "node", (double)node + 1);
        }
    }
    return record_of(&m);
}

static const char *const range_names[] = {"first_range", "second_range"};

static void describe_chart(archive *a, value *v, members *out) {
    const charted *c = object_data(v);
    describe_question(c->about, out);
    for (size_t k = 0; k < 2; k++)
        put(out, range_names[k], describe_range(a->in, &c->about->axes[k], c->low[k], c->high[k]));
    put_flag(out, "complete", c->chart->is_complete);
    put(out, "points", record_list(a->in, v, c->chart->point_count, describe_landmark));
    put(out, "curves", record_list(a->in, v, c->chart->curve_count, describe_curve));
}

static value *restore_chart(archive *a, value *record) {
    interp *in = a->in;
    charted *c = owned(in, 1, sizeof *c);
    value *made = make_object(in, &charted_class, c);
    need_about(in, record, &c->about);
    for (size_t k = 0; k < 2; k++) {
        need_range(in, record, range_names[k], &c->about->axes[k], &c->low[k], &c->high[k]);
        c->about->axes[k].values = retain(
            make_list(in, 2, (value *[]){make_number(in, c->low[k]), make_number(in, c->high[k])}));
    }
    mp_chart *chart = c->chart = owned(in, 1, sizeof *chart);
    chart->width = MP_LOCUS_STATE + mp_system_extent(result_system(c->about)).dimension;
    chart->is_complete = need_flag(in, record, "complete");
    value *points = need(in, record, "points", VALUE_LIST),
          *curves = need(in, record, "curves", VALUE_LIST);
    chart->curves = owned(in, list_length(in, curves), sizeof *chart->curves);
    for (size_t k = 0; k < list_length(in, curves); k++)
        restore_curve(in, list_item(in, curves, k), chart->width,
                      &chart->curves[chart->curve_count++]);
    chart->points = owned(in, list_length(in, points), sizeof *chart->points);
    for (size_t k = 0; k < list_length(in, points); k++) {
        value *p = list_item(in, points, k);
        const mp_locus *l = &chart->curves[need_count(in, p, "curve", 1, chart->curve_count) - 1];
        chart->points[chart->point_count++] = (mp_landmark){
            (mp_landmark_kind)need_choice(in, p, "kind", MP_LANDMARK_KINDS, landmark_names),
            l->nodes + (need_count(in, p, "node", 1, l->count) - 1) * chart->width};
    }
    return made;
}

/* ---- Over a second range ---- */

static void describe_swept(archive *a, value *v, members *out) {
    const swept *s = object_data(v);
    (void)a;
    put_text(out, "caption", s->caption);
    put_text(out, "name", s->axis.name);
    put(out, "values", s->axis.values);
    put(out, "continuations", s->diagrams);
}

static value *restore_swept(archive *a, value *record) {
    interp *in = a->in;
    value *values = need(in, record, "values", VALUE_LIST),
          *diagrams = need(in, record, "continuations", VALUE_LIST);
    size_t count = list_length(in, values);
    bool fits = count > 0 && list_length(in, diagrams) == count;
    for (size_t k = 0; fits && k < count; k++)
        fits = class_of(list_item(in, diagrams, k)) == &continuation_class;
    if (!fits)
        raise_error(in, "It needs values, and a continuation for each.");
    axis named;
    need_axis_name(in, record, &named);
    value *made = make_swept(in, named.name, values, diagrams);
    ((swept *)object_data(made))->caption = owned_text(in, need_text(in, record, "caption"));
    return made;
}

const codec continuation_codecs[] = {
    {"continuation", &continuation_class, NULL, describe_diagram, restore_diagram},
    {"continuation in two parameters", &charted_class, NULL, describe_chart, restore_chart},
    {"list of continuations", &swept_class, NULL, describe_swept, restore_swept},
    {0}};
