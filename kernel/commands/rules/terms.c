/* The shapes of a variable's terms, beyond the triangles and trapezoids that are fuzzy numbers. */
#include "commands/rules/internal.h"

#include "commands/fuzzy/fuzzy.h"
#include "commands/host/host.h"
#include "language/writing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const shape_names[] = {[MP_TRIANGLE] = "triangle",
                                          [MP_TRAPEZOID] = "trapezoid",
                                          [MP_GAUSSIAN] = "gaussian",
                                          [MP_TWO_GAUSSIANS] = "two gaussians",
                                          [MP_BELL] = "bell",
                                          [MP_SIGMOID] = "sigmoid",
                                          [MP_SIGMOID_DIFFERENCE] = "sigmoid difference",
                                          [MP_SIGMOID_PRODUCT] = "sigmoid product",
                                          [MP_S_CURVE] = "s curve",
                                          [MP_Z_CURVE] = "z curve",
                                          [MP_PI_CURVE] = "pi curve",
                                          [MP_CONSTANT_OUTPUT] = "constant",
                                          [MP_LINEAR_OUTPUT] = "linear",
                                          NULL};

/* Where the core keeps the number typed in place k. Cells give a centre first, and .fis last. */
static size_t core_place(mp_term_shape shape, size_t count, size_t k) {
    bool pairs = shape == MP_GAUSSIAN || shape == MP_TWO_GAUSSIANS || shape == MP_SIGMOID ||
                 shape == MP_SIGMOID_DIFFERENCE || shape == MP_SIGMOID_PRODUCT;
    if (pairs)
        return k ^ 1U;
    return shape == MP_BELL ? (k + count - 1) % count : k;
}

static double typed_number(const mp_fuzzy_term *term, size_t k) {
    return term->numbers[core_place(term->shape, term->count, k)];
}

static const char *term_text(interp *in, const mp_fuzzy_term *term) {
    writer *w = writer_new(in);
    bool has_command = term->shape <= MP_SIGMOID && term->shape != MP_TWO_GAUSSIANS;
    if (has_command)
        writer_format(w, "%s(", shape_names[term->shape]);
    else
        writer_format(w, "term(\"%s\", ", shape_names[term->shape]);
    for (size_t k = 0; k < term->count; k++)
        writer_format(w, "%g%s", typed_number(term, k), k + 1 < term->count ? ", " : ")");
    return writer_text(w);
}

static void cover(double ends[2], double centre, double reach) {
    if (!isfinite(centre + reach))
        return;
    ends[0] = fmin(ends[0], centre - fabs(reach));
    ends[1] = fmax(ends[1], centre + fabs(reach));
}

/* A curve without feet is covered to where it is within about 1 % of its limit. */
void cover_term(const mp_fuzzy_term *term, double ends[2]) {
    const double *x = term->numbers;
    switch (term->shape) {
    case MP_GAUSSIAN:
    case MP_TWO_GAUSSIANS:
        for (size_t k = 0; k < term->count; k += 2)
            cover(ends, x[k + 1], 3 * x[k]);
        break;
    case MP_SIGMOID:
    case MP_SIGMOID_DIFFERENCE:
    case MP_SIGMOID_PRODUCT:
        for (size_t k = 0; k < term->count; k += 2)
            cover(ends, x[k + 1], 5 / x[k]);
        break;
    case MP_BELL:
        cover(ends, x[2], x[0] * pow(10, 1 / fmax(fabs(x[1]), 1)));
        break;
    case MP_LINEAR_OUTPUT:
        cover(ends, x[term->count - 1], 0);
        break;
    default:
        for (size_t k = 0; k < term->count; k++)
            cover(ends, x[k], 0);
    }
}

static value *term_field(interp *in, value *self, const char *name) {
    const mp_fuzzy_term *term = object_data(self);
    if (strcmp(name, "shape") == 0)
        return make_string(in, shape_names[term->shape]);
    if (strcmp(name, "numbers") != 0)
        return NULL;
    double *typed;
    value *list = make_array(in, 1, &term->count, &typed);
    for (size_t k = 0; k < term->count; k++)
        typed[k] = typed_number(term, k);
    return list;
}

static size_t term_field_names(interp *in, value *self, const char *const **names) {
    static const char *const all[] = {"shape", "numbers"};
    (void)in;
    (void)self;
    *names = all;
    return sizeof all / sizeof *all;
}

static const char *own_text(interp *in, value *self) {
    return term_text(in, object_data(self));
}

static figure *term_figure(interp *in, value *self, const char *field, call *c) {
    mp_fuzzy_term term = *(mp_fuzzy_term *)object_data(self);
    double ends[2] = {INFINITY, -INFINITY};
    (void)c;
    cover_term(&term, ends);
    if (field || is_sugeno_term(&term) || !(ends[0] < ends[1]))
        return NULL;
    term.name = term_text(in, &term);
    return partition_figure(in, &(mp_variable){"x", ends[0], ends[1], 1, &term});
}

static const object_class term_class = {.name = "a term",
                                        .free = free,
                                        .field = term_field,
                                        .field_names = term_field_names,
                                        .text = own_text,
                                        .presenter = &(const presenter){.figure = term_figure}};

value *make_term(interp *in, const mp_fuzzy_term *term) {
    size_t bytes = term->count * sizeof(double);
    mp_fuzzy_term *copy = owned(in, 1, sizeof *copy + bytes);
    *copy = (mp_fuzzy_term){"", term->shape, term->count, memcpy(copy + 1, term->numbers, bytes)};
    return make_object(in, &term_class, copy);
}

bool get_term(interp *in, value *v, mp_fuzzy_term *out) {
    if (class_of(v) == &term_class) {
        *out = *(mp_fuzzy_term *)object_data(v);
        return true;
    }
    double *x = scratch(in, 4, sizeof *x);
    if (type_of(v) == VALUE_NUMBER) {
        x[0] = number_of(v);
        *out = (mp_fuzzy_term){"", MP_CONSTANT_OUTPUT, 1, x};
        return true;
    }
    mp_fuzzy u;
    if (!get_fuzzy(in, v, &u) || u.count != 2)
        return false;
    const double *feet = u.rows + 1, *shoulders = u.rows + 4;
    size_t count = 0;
    x[count++] = feet[0];
    x[count++] = shoulders[0];
    if (shoulders[1] != shoulders[0])
        x[count++] = shoulders[1];
    x[count++] = feet[1];
    *out = (mp_fuzzy_term){"", count == 3 ? MP_TRIANGLE : MP_TRAPEZOID, count, x};
    return true;
}

/* The core would list the numbers of these shapes in the order of a file. */
static void check_centred(interp *in, mp_term_shape shape, size_t count, const double *typed) {
    static const struct {
        size_t count;
        const char *numbers;
    } forms[] = {[MP_GAUSSIAN] = {2, "centre, sd"},
                 [MP_TWO_GAUSSIANS] = {4, "centre, sd, centre, sd"},
                 [MP_BELL] = {3, "centre, width, steepness"},
                 [MP_SIGMOID] = {2, "centre, slope"},
                 [MP_SIGMOID_DIFFERENCE] = {4, "centre, slope, centre, slope"},
                 [MP_SIGMOID_PRODUCT] = {4, "centre, slope, centre, slope"}};
    if (shape < MP_GAUSSIAN || shape > MP_SIGMOID_PRODUCT)
        return;
    if (count != forms[shape].count)
        raise_error(in, "The shape %s takes %zu numbers (%s), not %zu.", shape_names[shape],
                    forms[shape].count, forms[shape].numbers, count);
    for (size_t k = 1; shape <= MP_BELL && k < count; k += 2)
        if (!(typed[k] > 0))
            raise_error(in, "The %s must be above 0, not %g.", shape == MP_BELL ? "width" : "sd",
                        typed[k]);
}

static value *checked_term(interp *in, mp_term_shape shape, size_t count, const double *typed) {
    check_centred(in, shape, count, typed);
    double *x = scratch(in, count, sizeof *x);
    for (size_t k = 0; k < count; k++)
        x[core_place(shape, count, k)] = typed[k];
    mp_fuzzy_term term = {shape_names[shape], shape, count, x};
    core_check(in, mp_term_check(core_context(in), &term, count - 1));
    return make_term(in, &term);
}

/* `data` points to the shape. */
static value *run_named_shape(call *c) {
    double typed[3];
    for (size_t k = 0; k < c->cmd->required; k++)
        typed[k] = arg_number(c, c->cmd->positional[k].name, 0);
    return checked_term(c->in, *(const mp_term_shape *)c->cmd->data, c->cmd->required, typed);
}

static value *run_term(call *c) {
    mp_term_shape shape = (mp_term_shape)arg_choice(c, "shape", shape_names, 0);
    if (c->by_position < 2)
        raise_error(c->in,
                    "The numbers of a term follow its shape, as in term(\"z curve\", 0, 1).");
    double *typed = scratch(c->in, c->by_position, sizeof *typed);
    for (size_t k = 1; k < c->by_position; k++) {
        const argument *arg = &c->arguments[k];
        if (type_of(arg->given) != VALUE_NUMBER)
            raise_at(c, arg, "A term takes numbers after its shape, not %s.", describe(arg->given));
        typed[k - 1] = number_of(arg->given);
    }
    return checked_term(c->in, shape, c->by_position - 1, typed);
}

static const formal term_fields[] = {
    {"shape", "The name of its shape."}, {"numbers", "Its numbers, in the order typed."}, {0}};

const command term_commands[] = {
    {.name = "gaussian",
     .run = run_named_shape,
     .data = &(const mp_term_shape){MP_GAUSSIAN},
     .summary = "A term of a rule system, with membership exp(-(x - centre)^2 / (2 sd^2)).",
     .positional = (const formal[]){{"centre", "The peak."}, {"sd", "The spread."}, {0}},
     .required = 2,
     .fields = term_fields,
     .example = "gaussian(25, 4)"},
    {.name = "bell",
     .run = run_named_shape,
     .data = &(const mp_term_shape){MP_BELL},
     .summary = "A term of a rule system, with membership "
                "1 / (1 + |(x - centre) / width|^(2 steepness)).",
     .positional = (const formal[]){{"centre", "The peak."},
                                    {"width", "How far from the centre the membership is 1/2."},
                                    {"steepness", "The larger, the flatter the top."},
                                    {0}},
     .required = 3,
     .fields = term_fields,
     .example = "bell(25, 5, 3)"},
    {.name = "sigmoid",
     .run = run_named_shape,
     .data = &(const mp_term_shape){MP_SIGMOID},
     .summary = "A term of a rule system, with membership 1 / (1 + exp(-slope (x - centre))).",
     .positional = (const formal[]){{"centre", "Where the membership is 1/2."},
                                    {"slope", "Positive to rise, negative to fall."},
                                    {0}},
     .required = 2,
     .fields = term_fields,
     .example = "sigmoid(30, 0.8)"},
    {.name = "term",
     .run = run_term,
     .summary = "A term of a rule system, in any shape of the .fis format.",
     .positional = (const formal[]){{"shape", "The name of the shape."}, {0}},
     .required = 1,
     .more = "Its numbers.",
     .details = "\"s curve\" takes a foot and a shoulder, \"z curve\" a shoulder and a foot, and "
                "\"pi curve\" a foot, two shoulders and a foot. \"two gaussians\" takes a centre "
                "and sd for the left side, then for the right. \"sigmoid difference\" and "
                "\"sigmoid product\" take a centre and slope for each of two sigmoids. "
                "\"triangle\", \"trapezoid\", \"gaussian\", \"bell\" and \"sigmoid\" are as the "
                "commands.\n\nThe outputs of a Sugeno system are \"constant\", or \"linear\" with "
                "a coefficient for each input and then a constant.",
     .fields = term_fields,
     .example = "term(\"pi curve\", 10, 20, 28, 35)"},
    {0}};
