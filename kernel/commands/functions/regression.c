/* Least squares for a straight line, through y or through log y. */
#include "commands/functions/callee.h"
#include "commands/show/drawing.h"
#include "render/document.h"
#include "render/figure.h"

#include <math.h>
#include <string.h>

typedef struct line_fit {
    double intercept, slope, r2, intercept_error, slope_error;
    double mean_x, mean_y;
} line_fit;

/* The second pass removes the rounding of the first. */
static double mean_of(size_t count, const double *data) {
    double mean = 0;
    for (int pass = 0; pass < 2; pass++) {
        double sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += data[i] - mean;
        mean += sum / (double)count;
    }
    return mean;
}

/* slope = Sxy / Sxx, with sums about the means, so that a large offset costs no digits. */
static line_fit fit_line(size_t count, const double *x, const double *y) {
    line_fit fit = {.mean_x = mean_of(count, x), .mean_y = mean_of(count, y)};
    double sxx = 0, sxy = 0, syy = 0, unexplained = 0;
    for (size_t i = 0; i < count; i++) {
        double dx = x[i] - fit.mean_x, dy = y[i] - fit.mean_y;
        sxx += dx * dx;
        sxy += dx * dy;
        syy += dy * dy;
    }
    fit.slope = isfinite(sxx + syy) ? sxy / sxx : NAN;
    fit.intercept = fit.mean_y - fit.slope * fit.mean_x;
    for (size_t i = 0; i < count; i++)
        unexplained += pow(y[i] - fit.mean_y - fit.slope * (x[i] - fit.mean_x), 2);
    double variance = count > 2 ? unexplained / (double)(count - 2) : NAN;
    fit.r2 = syy > 0 ? 1 - unexplained / syy : 1;
    fit.slope_error = sqrt(variance / sxx);
    fit.intercept_error = sqrt(variance * (1 / (double)count + fit.mean_x * fit.mean_x / sxx));
    return fit;
}

static double fitted_at(const line_fit *fit, bool exponential, double x) {
    double straight = fit->mean_y + fit->slope * (x - fit->mean_x);
    return exponential ? exp(straight) : straight;
}

static double number_field(interp *in, value *self, const char *name) {
    return number_of(get_field(in, self, name));
}

static value *call_fit(call *c, value *self) {
    numbers x;
    if (c->count != 1 || !get_numbers(c->in, c->arguments->given, &x))
        raise_error(c->in, "A fit takes one argument: a number, or a list of numbers.");
    line_fit fit = {.mean_y = number_field(c->in, self, "intercept"),
                    .slope = number_field(c->in, self, "slope")};
    bool exponential = strcmp(string_of(get_field(c->in, self, "kind")), "exponential") == 0;
    if (x.rank == 0)
        return make_number(c->in, fitted_at(&fit, exponential, x.data[0]));
    double *y;
    value *list = make_array(c->in, x.rank, x.shape, &y);
    for (size_t i = 0; i < x.count; i++)
        y[i] = fitted_at(&fit, exponential, x.data[i]);
    return list;
}

static const char *fit_text(interp *in, value *self) {
    return string_of(get_field(in, self, "equation"));
}

static document *fit_document(interp *in, value *self) {
    document *d = new_document(in);
    document_paragraph(d, scratch_text(in, "%s, with r² = %.6g.", fit_text(in, self),
                                       number_field(in, self, "r2")));
    document_figure(d, drawing_figure(in, self, NULL, NULL));
    return d;
}

static table *fit_table(interp *in, value *self) {
    static const char *const names[] = {"x", "y", "fitted", "residuals"};
    value *columns[4];
    for (size_t k = 0; k < 4; k++)
        columns[k] = get_field(in, self, names[k]);
    return table_of(in, make_record(in, 4, names, columns));
}

const object_class fit_class = {.name = "a fit",
                                .free = drawing_free,
                                .field = drawing_field,
                                .field_names = drawing_field_names,
                                .call = call_fit,
                                .text = fit_text,
                                .presenter =
                                    &(const presenter){fit_document, drawing_figure, fit_table}};

static numbers read_column(call *c, const char *name) {
    numbers column;
    if (!get_numbers(c->in, arg_list(c, name), &column) || column.rank != 1)
        raise_at(c, find_argument(c, name), "%s must be a flat list of real numbers.", name);
    for (size_t i = 0; i < column.count; i++)
        if (!isfinite(column.data[i]))
            raise_at(c, find_argument(c, name),
                     "%s[%zu] is %s. Leave that point out of both lists.", name, i + 1,
                     isnan(column.data[i]) ? "NaN" : "infinite");
    return column;
}

static const double *logarithms(call *c, numbers y) {
    double *logs = scratch(c->in, y.count, sizeof *logs);
    for (size_t i = 0; i < y.count; i++) {
        if (y.data[i] <= 0)
            raise_at(c, find_argument(c, "y"),
                     "An exponential is fitted through log y, so y must be above 0, but y[%zu] is "
                     "%g. Leave that point out, or fit a line.",
                     i + 1, y.data[i]);
        logs[i] = log(y.data[i]);
    }
    return logs;
}

/* Far from x = 0, as with years, the factor of an exponential is absurd or overflows. */
static const char *equation_of(interp *in, const line_fit *fit, bool exponential, double first_x) {
    const double most_exponent = 35;
    if (!exponential)
        return scratch_text(in, "y = %.6g %c %.6g x", fit->intercept, fit->slope < 0 ? '-' : '+',
                            fabs(fit->slope));
    if (fabs(fit->intercept) <= most_exponent || fabs(fit->slope * first_x) < 1)
        return scratch_text(in, "y = %.6g exp(%.6g x)", exp(fit->intercept), fit->slope);
    return scratch_text(in, "y = %.6g exp(%.6g (x %c %.15g))", fitted_at(fit, true, first_x),
                        fit->slope, first_x < 0 ? '+' : '-', fabs(first_x));
}

static figure *draw_fit(interp *in, numbers x, numbers y, const line_fit *fit, bool exponential,
                        const char *equation) {
    enum { POINTS = 101 };
    range along = {RANGE_SPAN, INFINITY, -INFINITY, POINTS, NULL};
    bool whole = true;
    for (size_t i = 0; i < x.count; i++) {
        whole &= x.data[i] == floor(x.data[i]);
        along.low = fmin(along.low, x.data[i]);
        along.high = fmax(along.high, x.data[i]);
    }
    double xs[POINTS], ys[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        xs[i] = range_point(&along, i);
        ys[i] = fitted_at(fit, exponential, xs[i]);
    }
    figure *f = new_figure(in);
    figure_points(f, x.count, (samples){.data = x.data}, (samples){.data = y.data},
                  (style){.opacity = 0.6});
    figure_line(f, POINTS, (samples){.data = xs}, (samples){.data = ys},
                (style){.label = equation, .colour = COLOUR_SAME});
    if (whole)
        figure_whole(f, AXIS_X);
    figure_label(f, AXIS_X, "x");
    figure_label(f, AXIS_Y, "y");
    return f;
}

static value *run_regression(call *c) {
    interp *in = c->in;
    bool exponential =
        arg_choice(c, "kind", (const char *[]){"line", "linear", "exponential", NULL}, 0) == 2;
    numbers x = read_column(c, "x"), y = read_column(c, "y");
    if (x.count != y.count)
        raise_error(in, "x has %zu numbers and y has %zu; they must be of one length.", x.count,
                    y.count);
    bool varies = false;
    for (size_t i = 1; i < x.count; i++)
        varies |= x.data[i] != x.data[0];
    if (!varies)
        raise_at(c, find_argument(c, "x"), "A fit needs at least two distinct values of x.");
    line_fit fit = fit_line(x.count, x.data, exponential ? logarithms(c, y) : y.data);
    if (!isfinite(fit.slope))
        raise_error(in, "These numbers are too large or too small to square. Rescale them.");
    double a = exponential ? exp(fit.intercept) : fit.intercept, *fitted, *residuals;
    const char *equation = equation_of(in, &fit, exponential, x.data[0]);
    value *fields[] = {make_number(in, a),
                       make_number(in, fit.slope),
                       make_number(in, fit.intercept),
                       make_number(in, fit.slope),
                       make_number(in, fit.r2),
                       make_number(in, fit.intercept_error),
                       make_number(in, fit.slope_error),
                       make_array(in, 1, &x.count, &fitted),
                       make_array(in, 1, &x.count, &residuals),
                       arg_list(c, "x"),
                       arg_list(c, "y"),
                       make_string(in, exponential ? "exponential" : "line"),
                       make_string(in, equation)};
    for (size_t i = 0; i < x.count; i++) {
        fitted[i] = fitted_at(&fit, exponential, x.data[i]);
        residuals[i] = y.data[i] - fitted[i];
    }
    return make_drawing_of(&fit_class, c, draw_fit(in, x, y, &fit, exponential, equation),
                           fields_record(c, fields));
}

const command regression_commands[] = {
    {.name = "regression",
     .run = run_regression,
     .summary = "Fits a line or an exponential by least squares.",
     .positional =
         (const formal[]){{"x", "A list of numbers."},
                          {"y", "A list of as many."},
                          {"kind", "\"line\" (the default, also \"linear\") for y = a + b x, or "
                                   "\"exponential\" for y = a exp(b x)."},
                          {0}},
     .required = 2,
     .options = {view_options},
     .details = "An exponential is fitted by a straight line through log y. Calling the result, as "
                "fit(2) or fit([1, 2]), evaluates it, and it may stand for a function, as in "
                "plot(fit, x=0..10).",
     .fields =
         (const formal[]){
             {"a", "The value of the fit at x = 0."},
             {"b", "Its slope, or its rate."},
             {"intercept", "Of the straight line: a, or log a."},
             {"slope", "Of the straight line: b."},
             {"r2", "The share of the variance of y, or log y, that it explains."},
             {"intercept_error", "The standard error of intercept; NaN for two points."},
             {"slope_error", "That of slope."},
             {"fitted", "The fit at each x."},
             {"residuals", "y - fitted."},
             {"x", "As given."},
             {"y", "As given."},
             {"kind", "\"line\" or \"exponential\"."},
             {"equation", "The fit as text. Where a is extreme, as when x holds years, an "
                          "exponential is written about the first x."},
             {0}},
     .example = "regression([0, 1, 2, 3, 4], [2.1, 3.2, 5.6, 8.7, 15.2], \"exponential\")"},
    {0}};
