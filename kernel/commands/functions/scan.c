/* Evaluates the functions of a probe. An error or a value that is not finite is a gap. */
#include "commands/functions/source.h"

#include "commands/functions/callee.h"
#include "language/writing.h"
#include "render/figure.h"

#include <math.h>
#include <string.h>

/* What a function returned, as a flat list of real numbers or truths. */
static value *flattened(interp *in, const source *s, value *returned) {
    value *whole = returned;
    if (type_of(returned) == VALUE_RECORD) {
        const char *const *names;
        list_builder *fields = builder_new(in);
        for (size_t i = 0, count = field_names(in, returned, &names); i < count; i++)
            builder_add(fields, get_field(in, returned, names[i]));
        whole = builder_finish(fields);
    }
    value *flat = flat_list(in, whole);
    size_t count = list_length(in, flat);
    if (count == 0 || count > MOST_OUTPUTS)
        raise_error(in, "%s returns %zu numbers; it must return from 1 to %d.", s->name, count,
                    MOST_OUTPUTS);
    for (size_t i = 0; i < count; i++) {
        value *item = list_item(in, flat, i);
        if (type_of(item) != VALUE_NUMBER && type_of(item) != VALUE_BOOL)
            raise_error(in, "%s must return real numbers, not %s.%s", s->name, describe(item),
                        class_of(item) ? " Pick one of its fields." : "");
    }
    return flat;
}

static value *call_source(interp *in, source *s) {
    for (size_t k = 0; k < 2; k++)
        if (s->swept[k])
            s->swept[k]->given = make_number(in, s->at[k]);
    return apply_callee(in, s->function, s->count, s->arguments);
}

static void read_numbers(interp *in, void *data) {
    source *s = data;
    value *returned = call_source(in, s);
    if (s->width == 1 && type_of(returned) == VALUE_NUMBER) {
        s->found[0] = number_of(returned);
        return;
    }
    value *flat = flattened(in, s, returned);
    if (list_length(in, flat) != s->width)
        raise_error(in, "%s returns %zu numbers here, and %zu elsewhere.", s->name,
                    list_length(in, flat), s->width);
    for (size_t i = 0; i < s->width; i++)
        s->found[i] = number_of(list_item(in, flat, i));
}

static void keep_example(interp *in, void *data) {
    source *s = data;
    value *returned = call_source(in, s);
    flattened(in, s, returned);
    if (type_of(returned) != VALUE_NUMBER || isfinite(number_of(returned)))
        s->example = retain(returned);
}

static bool attempt(source *s, void (*body)(interp *, void *), double x, double y) {
    interp_poll(s->in);
    s->at[0] = x;
    s->at[1] = y;
    return succeeds(s->in, body, s);
}

/* Fills s->found; false if the function raised an error. */
static bool evaluate(source *s, double x, double y) {
    bool ran = attempt(s, read_numbers, x, y);
    for (size_t i = 0; i < s->width; i++)
        if (!ran || !isfinite(s->found[i]))
            s->found[i] = NAN;
    return ran;
}

double probe_value(const output *o, double x, double y) {
    if (o->at)
        return o->at(o, x, y);
    evaluate(o->from, x, y);
    return o->from->found[o->item];
}

void probe_values(const probe *p, double x, double y, double *all) {
    for (source *s = p->sources; s < p->sources + p->source_count; all += s++->width) {
        evaluate(s, x, y);
        memcpy(all, s->found, s->width * sizeof *all);
    }
}

static void lay_points(probe *p, size_t k, size_t count) {
    variable *v = &p->axes[k];
    const range *given = range_of(v->arg->given);
    bool logarithmic = v->is_open && v->low > 0 && arg_bool(&p->view, k ? "ylog" : "xlog", false);
    range even = {.kind = v->is_open ? RANGE_SPAN : given->kind,
                  .low = logarithmic ? log(v->low) : v->low,
                  .high = logarithmic ? log(v->high) : v->high,
                  .count = v->is_open ? count : given->count};
    v->count = even.count;
    v->points = scratch(p->in, v->count, sizeof *v->points);
    for (size_t i = 0; i < v->count; i++)
        v->points[i] = logarithmic ? exp(range_point(&even, i)) : range_point(&even, i);
    if (logarithmic) {
        v->points[0] = v->low;
        v->points[v->count - 1] = v->high;
    }
}

static double coordinate(const probe *p, size_t k, size_t point) {
    if (p->axis_count == 1)
        return p->axes[0].points[point];
    return p->axes[k].points[k ? point % p->axes[1].count : point / p->axes[1].count];
}

static const char *joined(interp *in, const char *first, const char *second) {
    return scratch_text(in, "%s%s%s", first, *first && *second ? ", " : "", second);
}

static const char *item_label(interp *in, const source *s, size_t item) {
    const char *const *names;
    if (s->example && type_of(s->example) == VALUE_RECORD &&
        field_names(in, s->example, &names) == s->width)
        return symbol_of(in, names[item]);
    return s->width == 1 ? "" : scratch_text(in, "%s[%zu]", s->name, item + 1);
}

static void add_outputs(probe *p, source *s, size_t points) {
    interp *in = p->in;
    for (size_t point = 0; point < points && !s->example; point++)
        attempt(s, keep_example, coordinate(p, 0, point), coordinate(p, 1, point));
    value *flat = s->example ? flattened(in, s, autorelease(in, s->example)) : NULL;
    s->width = flat ? list_length(in, flat) : 1;
    s->found = scratch(in, s->width, sizeof *s->found);
    if (p->output_count + s->width > MOST_OUTPUTS)
        raise_error(in, "These functions return over %d numbers, too many to draw.", MOST_OUTPUTS);
    require_memory(in, (double)(p->output_count + s->width) * (double)points * sizeof(double));
    for (size_t item = 0; item < s->width; item++) {
        const char *own = item_label(in, s, item);
        bool named =
            p->source_count > 1 && !p->quantity && (!*own || type_of(s->example) == VALUE_RECORD);
        const char *label = joined(in, joined(in, named ? s->name : "", own), s->choice);
        p->outputs[p->output_count++] =
            (output){.from = s,
                     .item = item,
                     .label = *label ? label : s->name,
                     .is_truth = flat && type_of(list_item(in, flat, item)) == VALUE_BOOL,
                     .scan = scratch(in, points, sizeof(double))};
    }
}

static void report_gaps(const probe *p, size_t gaps, size_t total, source *s, size_t point) {
    interp *in = p->in;
    const char *place = s->choice;
    for (size_t k = 0; k < p->axis_count; k++)
        place = joined(in, place,
                       scratch_text(in, "%s = %g", p->axes[k].symbol, coordinate(p, k, point)));
    bool ran = evaluate(s, coordinate(p, 0, point), coordinate(p, 1, point));
    const char *cause = ran ? "The value is not finite." : interp_last_error(in)->message;
    write_warning(in, "%zu of %zu points %s left out. The first is %s at %s: %s", gaps, total,
                  gaps == 1 ? "is" : "are", s->name, place, cause);
}

void probe_scan(probe *p, size_t on_line, size_t on_plane) {
    size_t points = 1, gaps = 0, first_gap = 0;
    for (size_t k = 0; k < p->axis_count; k++) {
        lay_points(p, k, p->axis_count == 1 ? on_line : on_plane);
        points *= p->axes[k].count;
    }
    require_memory(p->in, (double)points * sizeof(double));
    p->quantity = p->sources->name;
    for (size_t i = 1; i < p->source_count; i++)
        if (strcmp(p->sources[i].name, p->sources->name) != 0)
            p->quantity = NULL;
    p->outputs = scratch(p->in, MOST_OUTPUTS, sizeof *p->outputs);
    source *troubled = NULL;
    bool any = false;
    for (source *s = p->sources; s < p->sources + p->source_count; s++) {
        output *own = p->outputs + p->output_count;
        add_outputs(p, s, points);
        for (size_t point = 0; point < points; point++) {
            evaluate(s, coordinate(p, 0, point), coordinate(p, 1, point));
            size_t missing = 0;
            for (size_t i = 0; i < s->width; i++) {
                own[i].scan[point] = s->found[i];
                missing += isnan(s->found[i]) != 0;
            }
            any |= missing < s->width;
            if (missing > 0 && gaps++ == 0) {
                troubled = s;
                first_gap = point;
            }
        }
    }
    if (!troubled)
        return;
    if (!any && !evaluate(troubled, coordinate(p, 0, 0), coordinate(p, 1, 0)))
        raise_again(p->in);
    if (!any)
        raise_error(p->in, "%s has no finite value at any of the %zu points. Try another range.",
                    troubled->name, points);
    report_gaps(p, gaps, points * p->source_count, troubled, first_gap);
}
