/* The fields and the table of a continuation. */
#include "commands/continuation/continuation.h"
#include "commands/systems/sites.h"
#include "render/table.h"

#include <stdlib.h>
#include <string.h>

const char *const special_kind_names[] = {
    "fold",       "branch",     "flip",         "neimark-sacker",         "hopf",
    "cycle fold", "homoclinic", "heteroclinic", "saddle-node on a circle"};
const char *const criticality_names[] = {"none", "supercritical", "subcritical", "undetermined"};
const char *const ending_names[] = {"end of range",
                                    "boundary",
                                    "closed loop",
                                    "flip",
                                    "bogdanov-takens",
                                    "hopf",
                                    "homoclinic",
                                    "heteroclinic",
                                    "saddle-node on a circle",
                                    "long period",
                                    "unbounded",
                                    "invalid parameter",
                                    "no convergence",
                                    "too much work; give max_branches",
                                    "too many steps"};

static void continued_free(void *data) {
    continued *c = data;
    if (c->about)
        result_free(c->about);
    mp_diagram_free(c->diagram);
    free(c->failure);
    free(c);
}

value *failed_continuation(interp *in, const char *reason) {
    continued *c = owned(in, 1, sizeof *c);
    value *made = make_object(in, &continuation_class, c);
    c->about = owned(in, 1, sizeof *c->about);
    c->diagram = owned(in, 1, sizeof *c->diagram);
    c->failure = owned_text(in, reason);
    c->about->settings = retain(make_record(in, 0, NULL, NULL));
    return made;
}

/* The largest modulus among the multipliers of a node, or real part among its eigenvalues. */
static double node_radius(const mp_diagram *d, const mp_branch *b, size_t node) {
    const double *first = b->nodes + node * b->width + b->period * d->dimension + 1;
    return d->rate && !b->is_cycle ? first[0] : hypot(first[0], first[1]);
}

double node_excess(const mp_diagram *d, const mp_branch *b, size_t node) {
    return d->rate && !b->is_cycle ? node_radius(d, b, node) / d->rate
                                   : node_radius(d, b, node) - 1;
}

double point_period(const mp_diagram *d, const mp_special *p) {
    if (p->outline)
        return p->duration;
    return !d->rate ? (double)p->period : p->kind == MP_HOPF ? 2 * M_PI / p->multiplier.im : NAN;
}

static const char *unfinished_branches(interp *in, const continued *c) {
    const mp_diagram *d = c->diagram;
    const char *first = NULL;
    size_t count = 0;
    for (size_t k = 0; k < d->branch_count; k++) {
        const mp_branch *b = &d->branches[k];
        size_t end = b->ends[1] >= MP_END_UNDEFINED;
        if (b->count == 0 || b->ends[end] < MP_END_UNDEFINED || count++ > 0)
            continue;
        first = scratch_text(in, "%s = %g (%s)", c->about->axes[0].name,
                             b->nodes[end * (b->count - 1) * b->width + b->period * d->dimension],
                             ending_names[b->ends[end]]);
    }
    return !first ? ""
                  : scratch_text(in, "%zu of %zu branches stopped early, the first at %s.", count,
                                 d->branch_count, first);
}

const char *continuation_trouble(interp *in, const continued *c) {
    const mp_diagram *d = c->diagram;
    const char *text = unfinished_branches(in, c);
    if (c->failure)
        return c->failure;
    if (d->branch_count == 0)
        return scratch_text(in, "No isolated equilibrium was found at %zu values across the range.",
                            d->samples);
    if (d->lacks_cycles)
        text = scratch_text(in,
                            "%s%sCycles are followed for up to %d unknowns, and this flow has %zu.",
                            text, *text ? " " : "", MP_MOST_COLLOCATED, d->dimension);
    return d->is_complete ? text
                          : scratch_text(in,
                                         "%s%sThere are more branches than these %zu; raise "
                                         "max_branches to follow them.",
                                         text, *text ? " " : "", d->branch_count);
}

value *states_value(interp *in, value *self, const double *data, size_t outer,
                    const size_t *lengths, const size_t *steps) {
    mp_extent extent = mp_system_extent(result_system(*(result **)object_data(self)));
    size_t shape[4], strides[4], rank = 0;
    for (; rank < outer; rank++) {
        shape[rank] = lengths[rank];
        strides[rank] = steps[rank];
    }
    if (extent.scales > 0) {
        shape[rank] = extent.sites;
        strides[rank++] = extent.components;
    }
    if (extent.components > 1) {
        shape[rank] = extent.components;
        strides[rank++] = 1;
    }
    return make_view(in, &(array_view){self, data, rank, shape, strides, AS_NUMBERS, NULL});
}

static value *point_record(interp *in, value *self, size_t index) {
    const mp_diagram *d = ((const continued *)object_data(self))->diagram;
    const mp_special *p = &d->points[index];
    size_t n = d->dimension, length = p->outline ? MP_OUTLINE : p->period;
    const char *const names[] = {
        "kind",         "value",      "state",       "subcritical",
        "multiplicity", "period",     "criticality", d->rate ? "eigenvalue" : "multiplier",
        "orbit",        "multiplier", "min",         "max"};
    value *critical = p->multiplier.im == 0 ? make_number(in, p->multiplier.re)
                                            : make_complex(in, p->multiplier.re, p->multiplier.im);
    value *items[] = {make_string(in, special_kind_names[p->kind]),
                      make_number(in, p->value),
                      states_value(in, self, p->orbit, 0, NULL, NULL),
                      make_bool(in, p->criticality == MP_SUBCRITICAL),
                      make_number(in, (double)p->multiplicity),
                      make_number(in, point_period(d, p)),
                      make_string(in, criticality_names[p->criticality]),
                      p->outline ? make_number(in, NAN) : critical,
                      states_value(in, self, p->outline ? p->outline : p->orbit, 1, &length, &n),
                      p->outline ? critical : make_number(in, NAN),
                      states_value(in, self, p->orbit + (p->outline ? n : 0), 0, NULL, NULL),
                      states_value(in, self, p->orbit + (p->outline ? 2 * n : 0), 0, NULL, NULL)};
    return make_record(in, sizeof names / sizeof *names - (d->rate ? 0 : 3), names, items);
}

static value *branch_record(interp *in, value *self, size_t index) {
    const mp_diagram *d = ((const continued *)object_data(self))->diagram;
    const mp_branch *b = &d->branches[index];
    bool has_eigenvalues = d->rate && !b->is_cycle;
    size_t n = d->dimension, order = n - b->is_cycle;
    const char *const names[] = {"kind",
                                 "period",
                                 "value",
                                 b->is_cycle ? "min" : "state",
                                 b->is_cycle ? "max" : "orbit",
                                 has_eigenvalues ? "eigenvalues" : "multipliers",
                                 has_eigenvalues ? "growth" : "radius",
                                 "stable",
                                 "began",
                                 "ended"};
    const double *at = b->nodes + b->period * d->dimension;
    double *radii, *stable;
    bool is_complex = false;
    value *radius_list = make_array(in, 1, &b->count, &radii);
    value *stable_list = make_array_of(in, AS_BOOLS, 1, &b->count, &stable);
    for (size_t i = 0; i < b->count; i++) {
        radii[i] = node_radius(d, b, i);
        /* A special point is neutral, whatever the rounding. */
        stable[i] = node_excess(d, b, i) < -1e-7;
        for (size_t k = 0; k < order; k++)
            is_complex |= at[i * b->width + 2 * k + 2] != 0;
    }
    value *items[] = {
        make_string(in, b->period > 1 ? "cycle" : "equilibrium"),
        b->is_cycle ? make_view(in, &(array_view){self, at + 2 * n - 1, 1, &b->count, &b->width,
                                                  AS_NUMBERS, NULL})
                    : make_number(in, d->rate ? 0 : (double)b->period),
        make_view(in, &(array_view){self, at, 1, &b->count, &b->width, AS_NUMBERS, NULL}),
        states_value(in, self, b->nodes, 1, &b->count, &b->width),
        b->is_cycle ? states_value(in, self, b->nodes + n, 1, &b->count, &b->width)
                    : states_value(in, self, b->nodes, 2, (size_t[]){b->count, b->period},
                                   (size_t[]){b->width, d->dimension}),
        make_view(in, &(array_view){self, at + 1, 2, (size_t[]){b->count, order},
                                    (size_t[]){b->width, 2}, is_complex ? AS_COMPLEX : AS_NUMBERS,
                                    NULL}),
        radius_list,
        stable_list,
        make_string(in, ending_names[b->ends[0]]),
        make_string(in, ending_names[b->ends[1]])};
    return make_record(in, sizeof names / sizeof *names, names, items);
}

value *record_list(interp *in, value *self, size_t count,
                   value *(*record)(interp *, value *, size_t)) {
    list_builder *list = builder_new(in);
    for (size_t k = 0, mark = pool_mark(in); k < count; k++, pool_drain(in, mark)) {
        interp_poll(in);
        builder_add(list, record(in, self, k));
    }
    return builder_finish(list);
}

static value *continued_field(interp *in, value *self, const char *name) {
    const continued *c = object_data(self);
    const mp_diagram *d = c->diagram;
    if (strcmp(name, "points") == 0)
        return record_list(in, self, d->point_count, point_record);
    if (strcmp(name, "branches") == 0)
        return record_list(in, self, d->branch_count, branch_record);
    if (strcmp(name, "complete") == 0)
        return make_bool(in, d->is_complete);
    if (strcmp(name, "samples") == 0)
        return make_number(in, (double)d->samples);
    if (strcmp(name, "status") == 0)
        return make_string(in, c->failure || *unfinished_branches(in, c) ? "failed" : "ok");
    if (strcmp(name, "reason") == 0)
        return make_string(in, continuation_trouble(in, c));
    return strcmp(name, "settings") == 0 ? autorelease(in, retain(c->about->settings)) : NULL;
}

static size_t continued_field_names(interp *in, value *self, const char *const **names) {
    static const char *const all[] = {"points", "branches", "complete", "samples",
                                      "status", "reason",   "settings"};
    (void)in;
    (void)self;
    *names = all;
    return sizeof all / sizeof *all;
}

void add_state_columns(interp *in, table *t, const mp_system *system) {
    mp_extent extent = mp_system_extent(system);
    const char *const *names = quantity_names(in, system);
    for (size_t k = 0; k < extent.dimension; k++) {
        const char *name = names[k % extent.components];
        table_column(t, extent.scales == 0
                            ? name
                            : scratch_text(in, "%s, %s",
                                           site_label(in, system, k / extent.components), name));
    }
}

table *continuation_table(interp *in, value *self) {
    const continued *c = object_data(self);
    if (c->failure)
        return NULL;
    const mp_diagram *d = c->diagram;
    const char *columns[POINT_COLUMNS] = {"kind", c->about->axes[0].name, "period", "multiplicity",
                                          "criticality"};
    table *t = new_table(in);
    for (size_t k = 0; k < POINT_COLUMNS; k++)
        table_column(t, columns[k]);
    add_state_columns(in, t, result_system(c->about));
    for (size_t row = 0; row < d->point_count; row++) {
        const mp_special *p = &d->points[row];
        table_text(t, special_kind_names[p->kind]);
        table_number(t, p->value);
        if (isnan(point_period(d, p)))
            table_text(t, "");
        else
            table_number(t, point_period(d, p));
        table_number(t, (double)p->multiplicity);
        table_text(t, criticality_names[p->criticality]);
        for (size_t k = 0; k < d->dimension; k++)
            table_number(t, p->orbit[k]);
    }
    table_note(t, c->about->caption);
    return t;
}

const object_class continuation_class = {
    .name = "a continuation",
    .free = continued_free,
    .field = continued_field,
    .field_names = continued_field_names,
    .presenter = &(const presenter){NULL, continuation_figure, continuation_table},
};
