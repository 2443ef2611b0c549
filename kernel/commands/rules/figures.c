/* The pictures of a rule system: its partitions, and its response curve or surface. */
#include "commands/rules/internal.h"

#include "commands/basics/summaries.h"
#include "language/utf8.h"
#include "language/writing.h"
#include "render/figure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CURVE_POINTS = 401, SURFACE_POINTS = 151, MOST_PANELS = 36 };

static figure *side_by_side(interp *in, size_t count, figure **panels) {
    figure *f = as_panels(in, count < MOST_PANELS ? count : MOST_PANELS, panels, 0);
    if (count > MOST_PANELS)
        figure_caption(f, scratch_text(in, "the first %d of %zu variables", MOST_PANELS, count));
    return f;
}

/* ---- Partitions ---- */

/* Even points, and both sides of each corner, so that peaks are sharp and steps upright. */
static size_t sample_term(interp *in, const mp_variable *v, const mp_fuzzy_term *term,
                          double **out) {
    bool straight = term->shape == MP_TRIANGLE || term->shape == MP_TRAPEZOID;
    range even = {RANGE_SPAN, v->low, v->high, straight ? 2 : CURVE_POINTS, NULL};
    double *x = *out = scratch(in, even.count + 3 * term->count, sizeof *x);
    size_t count = 0;
    for (; count < even.count; count++)
        x[count] = range_point(&even, count);
    for (size_t k = 0; k < term->count; k++) {
        double corner = term->numbers[k];
        double near[] = {nextafter(corner, -INFINITY), corner, nextafter(corner, INFINITY)};
        for (size_t side = 0; side < 3; side++)
            if (near[side] > v->low && near[side] < v->high)
                x[count++] = near[side];
    }
    sort_numbers(count, x);
    return count;
}

/* The middle of the stretch where y is highest. */
static double summit(size_t count, const double *x, const double *y) {
    size_t first = 0, last = 0;
    for (size_t k = 1; k < count; k++) {
        if (y[k] > y[first] + 1e-9)
            first = k;
        if (y[k] >= y[first] - 1e-9)
            last = k;
    }
    return (x[first] + x[last]) / 2;
}

/* Leaves out what lies beyond the feet, where the terms would hide each other along the axis. */
static void trim_zeros(size_t *count, double **x, double **y) {
    while (*count > 2 && (*y)[*count - 1] == 0 && (*y)[*count - 2] == 0)
        --*count;
    for (; *count > 2 && (*y)[0] == 0 && (*y)[1] == 0; --*count) {
        ++*x;
        ++*y;
    }
}

/* Whether the names of the terms have room above their summits, even in a small panel. */
static bool names_fit(const mp_variable *v, const double *summits) {
    enum { LETTERS_ACROSS = 44 };
    double letter = (v->high - v->low) / LETTERS_ACROSS, spans[LETTERS_ACROSS][2];
    if (v->term_count > LETTERS_ACROSS)
        return false;
    for (size_t k = 0; k < v->term_count; k++) {
        const char *name = v->terms[k].name;
        double width = letter * ((double)utf8_count(name, strlen(name)) + 0.8);
        spans[k][0] = fmin(fmax(summits[k] - width / 2, v->low), v->high - width);
        spans[k][1] = spans[k][0] + width;
        if (spans[k][0] < v->low)
            return false;
        for (size_t other = 0; other < k; other++)
            if (spans[k][0] < spans[other][1] && spans[other][0] < spans[k][1])
                return false;
    }
    return true;
}

figure *partition_figure(interp *in, const mp_variable *v) {
    figure *f = new_figure(in);
    double *summits = scratch(in, v->term_count, sizeof *summits);
    for (size_t k = 0, mark = pool_mark(in); k < v->term_count; k++, pool_drain(in, mark)) {
        double *x;
        size_t count = sample_term(in, v, &v->terms[k], &x);
        double *y = scratch(in, count, sizeof *y);
        interp_poll(in);
        for (size_t i = 0; i < count; i++)
            y[i] = mp_membership(&v->terms[k], x[i]);
        summits[k] = summit(count, x, y);
        trim_zeros(&count, &x, &y);
        figure_line(
            f, count, (samples){.data = x}, (samples){.data = y},
            (style){.label = name_in_figure(in, v->terms[k].name), .colour = COLOUR_NTH(k)});
    }
    bool direct = names_fit(v, summits);
    for (size_t k = 0; direct && k < v->term_count; k++)
        figure_text(f, summits[k], 1, name_in_figure(in, v->terms[k].name),
                    (style){.colour = COLOUR_NTH(k), .above = true});
    figure_legend(f, !direct);
    figure_label(f, AXIS_X, name_in_figure(in, v->name));
    figure_label(f, AXIS_Y, "membership");
    figure_limits(f, AXIS_X, v->low, v->high);
    figure_limits(f, AXIS_Y, 0, 1.16);
    return f;
}

static bool has_partition(const mp_variable *v) {
    return v->term_count > 0 && !is_sugeno_term(v->terms);
}

figure *partitions_figure(interp *in, const mp_rule_base *base) {
    figure **panels = scratch(in, variable_count(base), sizeof(figure *));
    size_t count = 0;
    for (size_t i = 0; i < variable_count(base); i++)
        if (has_partition(&base->variables[i]))
            panels[count++] = partition_figure(in, &base->variables[i]);
    return count > 0 ? side_by_side(in, count, panels) : NULL;
}

/* ---- The response ---- */

typedef struct response {
    const mp_rule_base *base;
    input_values *inputs;
    size_t axes, shape[MAX_RANK];
    size_t swept[2]; /* the input on each axis */
    double *results;
} response;

static samples axis_of(interp *in, figure *f, const response *r, axis_name axis) {
    figure_label(f, axis, name_in_figure(in, r->base->variables[r->swept[axis]].name));
    return (samples){.data = r->inputs[r->swept[axis]].data};
}

/* A grey band over each stretch of a curve that is undefined. */
static void shade_gaps(interp *in, figure *f, size_t count, const double *x, samples y,
                       const mp_variable *output) {
    double *low = scratch(in, count, sizeof *low), *high = scratch(in, count, sizeof *high);
    bool any = false;
    for (size_t k = 0; k < count; k++) {
        bool gap = isnan(y.data[k * y.stride]);
        low[k] = gap ? output->low : NAN;
        high[k] = gap ? output->high : NAN;
        any |= gap;
    }
    if (any)
        figure_band(f, count, (samples){.data = x}, (samples){.data = low}, (samples){.data = high},
                    (style){.label = "undefined", .colour = COLOUR_GREY});
}

static figure *output_figure(interp *in, const response *r, size_t j) {
    static const char *const flag_names[] = {NULL, "undefined"};
    size_t outputs = r->base->output_count;
    const mp_variable *output = &r->base->variables[r->base->input_count + j];
    const char *name = name_in_figure(in, output->name);
    figure *f = new_figure(in);
    samples x = axis_of(in, f, r, AXIS_X);
    if (r->axes == 1) {
        samples y = {.data = r->results + j, .stride = outputs};
        figure_line(f, r->shape[0], x, y, (style){.label = name});
        shade_gaps(in, f, r->shape[0], x.data, y, output);
        figure_label(f, AXIS_Y, name);
        return f;
    }
    size_t count = r->shape[0] * r->shape[1];
    double *flags = scratch(in, count, sizeof *flags);
    for (size_t k = 0; k < count; k++)
        flags[k] = isnan(r->results[k * outputs + j]) ? 1 : 0;
    figure_map(
        f, (grid){r->shape[0], r->shape[1], x, axis_of(in, f, r, AXIS_Y)},
        (cells){r->results + j, r->shape[1] * outputs, outputs},
        (map_style){
            .label = name, .flags = {.data = flags}, .flag_count = 2, .flag_names = flag_names});
    return f;
}

/* Inputs that the call leaves out fill the axes in order, and the rest are held at mid-range. */
static void choose_inputs(interp *in, call *c, response *r) {
    const mp_variable *variables = r->base->variables;
    size_t count = r->base->input_count, resolution = count == 1 ? CURVE_POINTS : SURFACE_POINTS;
    call none = {.in = in};
    c = c ? c : &none;
    for (size_t k = c->by_position; k < c->count; k++) {
        const argument *arg = &c->arguments[k];
        size_t i = find_variable(variables, count, arg->name);
        if (i < count)
            r->inputs[i] = read_input(c, arg, arg->name, arg->given, resolution, &r->axes);
    }
    for (size_t i = 0; i < count; i++) {
        range whole = {.kind = RANGE_OPEN, .low = variables[i].low, .high = variables[i].high};
        if (!r->inputs[i].data)
            r->inputs[i] = read_input(c, NULL, variables[i].name,
                                      r->axes < 2 ? make_range(in, &whole)
                                                  : make_number(in, (whole.low + whole.high) / 2),
                                      resolution, &r->axes);
    }
    if (r->axes == 0 || r->axes > 2)
        raise_error(
            in, "A response is drawn over one input or two, not %zu. infer() gives its numbers.",
            r->axes);
    cross_inputs(r->inputs, count, r->axes, r->shape);
}

/* The outputs that show= names, or all. */
static size_t draw_outputs(interp *in, call *c, const response *r, figure **panels) {
    const mp_variable *outputs = r->base->variables + r->base->input_count;
    size_t count = r->base->output_count;
    const char *name = c ? arg_string(c, "show", NULL) : NULL;
    size_t first = name ? find_variable(outputs, count, name) : 0, drawn = name ? 1 : count;
    if (first == count)
        raise_at(c, find_argument(c, "show"), "This rule system has no output %s.%s", name,
                 name_advice(in, name, variable_names(in, outputs, count), count, "outputs"));
    for (size_t j = 0; j < drawn && j < MOST_PANELS; j++)
        panels[j] = output_figure(in, r, first + j);
    return drawn;
}

static figure *response_figure(interp *in, const mp_rules *rules, call *c) {
    const mp_rule_base *base = mp_rules_base(rules);
    response r = {base, scratch(in, base->input_count, sizeof *r.inputs), .shape = {1, 1}};
    choose_inputs(in, c, &r);
    const char *held = "";
    for (size_t i = 0; i < base->input_count; i++)
        if (r.inputs[i].axis)
            r.swept[r.inputs[i].axis - 1] = i;
        else
            held = scratch_text(in, "%s%s%s = %g", held, *held ? ", " : "",
                                name_in_figure(in, base->variables[i].name), *r.inputs[i].data);
    r.results = scratch(in, r.shape[0] * r.shape[1], base->output_count * sizeof(double));
    infer_cases(in, rules, r.inputs, r.shape[0] * r.shape[1], false, r.results);
    figure *panels[MOST_PANELS], *f = side_by_side(in, draw_outputs(in, c, &r, panels), panels);
    if (*held)
        figure_caption(f, held);
    return f;
}

figure *rules_figure(interp *in, value *self, const char *field, call *c) {
    const mp_rule_base *base = mp_rules_base(get_rules(self));
    if (!field)
        return response_figure(in, get_rules(self), c);
    size_t count = variable_count(base), i = find_variable(base->variables, count, field);
    if (i < count && has_partition(&base->variables[i]))
        return partition_figure(in, &base->variables[i]);
    if (i < count)
        raise_error(in, "%s has no membership functions to draw. show=\"%s\" draws its response.",
                    field, field);
    if (strcmp(field, "partitions") == 0)
        return partitions_figure(in, base);
    const char **names = scratch(in, count + 1, sizeof *names);
    memcpy(names, variable_names(in, base->variables, count), count * sizeof *names);
    names[count] = "partitions";
    raise_error(in, "This rule system has no variable %s to draw.%s", field,
                name_advice(in, field, names, count + 1, "choices"));
}

value *plot_rules(call *c) {
    static const char *const unused[] = {"z", "only", "by", "labels", "map"};
    value *self = arg_value(c, "data");
    const mp_rule_base *base = mp_rules_base(get_rules(self));
    refuse_other_names(c, base->variables, base->input_count, c->cmd);
    call view = without_variables(c, base->variables, base->input_count);
    for (size_t k = 0; k < sizeof unused / sizeof *unused; k++)
        if (find_argument(&view, unused[k]))
            raise_at(c, find_argument(&view, unused[k]), "%s has no meaning for a rule system.",
                     unused[k]);
    const char *field = arg_string(&view, "y", arg_string(&view, "field", NULL));
    if (field && (view.count < c->count || find_argument(&view, "show")))
        raise_error(c->in,
                    "Inputs and show= choose a response; they have no meaning for a partition.");
    figure *f = rules_figure(c->in, self, field, c);
    if (!f)
        raise_error(c->in, "This rule system has no membership functions to draw.");
    return finish_view(&view, f);
}
