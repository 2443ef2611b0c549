#include "commands/fuzzy/fuzzy.h"

#include "commands/fuzzy/membership.h"
#include "commands/show/present.h"
#include "language/writing.h"
#include "render/figure.h"
#include "render/table.h"

#include <stdlib.h>
#include <string.h>

/* Either its own rows, or even levels in a result, which may hold very many such numbers. */
typedef struct fuzzy {
    size_t count;
    value *owner;
    const double *ends;
    double rows[];
} fuzzy;

static const object_class fuzzy_class;

static void fuzzy_free(void *data) {
    fuzzy *u = data;
    if (u->owner)
        release(u->owner);
    free(u);
}

static fuzzy *allocate(interp *in, size_t rows) {
    fuzzy *u = owned(in, 1, sizeof *u + 3 * rows * sizeof(double));
    return u;
}

value *make_fuzzy(interp *in, size_t count, const double *rows) {
    core_check(in, mp_fuzzy_check(core_context(in), &(mp_fuzzy){count, rows}));
    fuzzy *u = allocate(in, count);
    u->count = count;
    memcpy(u->rows, rows, 3 * count * sizeof(double));
    return make_object(in, &fuzzy_class, u);
}

value *fuzzy_over(interp *in, value *owner, size_t levels, const double *ends) {
    fuzzy *u = allocate(in, 0);
    *u = (fuzzy){levels, retain(owner), ends};
    return make_object(in, &fuzzy_class, u);
}

bool get_fuzzy(interp *in, value *v, mp_fuzzy *out) {
    if (class_of(v) != &fuzzy_class)
        return false;
    const fuzzy *u = object_data(v);
    double *rows = u->ends ? scratch(in, 3 * u->count, sizeof(double)) : NULL;
    for (size_t k = 0; rows && k < u->count; k++) {
        rows[3 * k] = mp_level_alpha(k, u->count);
        memcpy(rows + 3 * k + 1, u->ends + 2 * k, 2 * sizeof(double));
    }
    *out = (mp_fuzzy){u->count, rows ? rows : u->rows};
    return true;
}

bool read_levels(interp *in, value *v, size_t levels, double *ends) {
    mp_fuzzy u;
    bool crisp = type_of(v) == VALUE_NUMBER && !isnan(number_of(v));
    if (!crisp && !get_fuzzy(in, v, &u))
        return false;
    for (size_t k = 0; k < levels; k++)
        if (crisp)
            ends[2 * k] = ends[2 * k + 1] = number_of(v);
        else
            mp_fuzzy_level(&u, mp_level_alpha(k, levels), ends + 2 * k);
    return true;
}

bool is_sampled(value *v) {
    return ((const fuzzy *)object_data(v))->ends != NULL;
}

/* The levels of a staircase from the support up, each as far as it holds; NULL for another shape.
 */
static const char *stairs_text(interp *in, mp_fuzzy u) {
    enum { MOST_STAIRS = 8 };
    const char *text = "";
    for (size_t first = 0, end, stairs = 0; first < u.count; first = end) {
        const double *row = u.rows + 3 * first;
        for (end = first + 1;
             end < u.count && same_end(u, first, end, 0) && same_end(u, first, end, 1);)
            end++;
        if (end == first + 1 || ++stairs > MOST_STAIRS)
            return NULL;
        const char *low = scratch_text(in, "%.4g", row[1]),
                   *high = scratch_text(in, "%.4g", row[2]);
        if (first == 0 && end == u.count)
            return scratch_text(in, "interval(%g, %g)", row[1], row[2]);
        text = strcmp(low, high) == 0 ? scratch_text(in, "%s{%s}", text, low)
                                      : scratch_text(in, "%s[%s, %s]", text, low, high);
        if (end < u.count)
            text = scratch_text(in, "%s to alpha %.2g, then ", text, u.rows[3 * (end - 1)]);
    }
    return scratch_text(in, "fuzzy(%s)", text);
}

/* As it could be typed, if that is short. */
static const char *fuzzy_text(interp *in, value *v) {
    mp_fuzzy u = {0};
    if (!get_fuzzy(in, v, &u))
        return describe(v);
    const double *feet = u.rows + 1, *core = u.rows + 3 * (u.count - 1) + 1;
    const char *stairs = u.count > 2 ? stairs_text(in, u) : NULL;
    if (stairs)
        return stairs;
    if (u.count > 2)
        return scratch_text(in, "fuzzy(support [%g, %g], core [%g, %g])", feet[0], feet[1], core[0],
                            core[1]);
    if (feet[0] == core[0] && feet[1] == core[1])
        return scratch_text(in, "interval(%g, %g)", feet[0], feet[1]);
    if (core[0] == core[1])
        return scratch_text(in, "triangle(%g, %g, %g)", feet[0], core[0], feet[1]);
    return scratch_text(in, "trapezoid(%g, %g, %g, %g)", feet[0], core[0], core[1], feet[1]);
}

static value *level_of(interp *in, value *v, double alpha) {
    mp_fuzzy u;
    double *ends;
    if (type_of(v) != VALUE_NUMBER && is_list(v)) {
        list_builder *levels = builder_new(in);
        for (size_t i = 0, mark = pool_mark(in); i < list_length(in, v);
             i++, pool_drain(in, mark)) {
            interp_poll(in);
            builder_add(levels, level_of(in, list_item(in, v, i), alpha));
        }
        return builder_finish(levels);
    }
    value *level = make_array(in, 1, &(size_t){2}, &ends);
    if (get_fuzzy(in, v, &u))
        mp_fuzzy_level(&u, alpha, ends);
    else if (type_of(v) == VALUE_NUMBER)
        ends[0] = ends[1] = number_of(v);
    else
        raise_error(in, "level needs a fuzzy number, or a list of them, not %s.", describe(v));
    return level;
}

static value *fuzzy_field(interp *in, value *self, const char *name) {
    mp_fuzzy u;
    double *rows;
    if (strcmp(name, "support") == 0 || strcmp(name, "core") == 0)
        return level_of(in, self, name[0] == 'c');
    if (strcmp(name, "levels") != 0 || !get_fuzzy(in, self, &u))
        return NULL;
    value *levels = make_array(in, 2, (size_t[]){u.count, 3}, &rows);
    memcpy(rows, u.rows, 3 * u.count * sizeof(double));
    return levels;
}

static size_t fuzzy_field_names(interp *in, value *self, const char *const **names) {
    static const char *const all[] = {"support", "core", "levels"};
    (void)in;
    (void)self;
    *names = all;
    return sizeof all / sizeof *all;
}

static figure *fuzzy_figure(interp *in, value *self, const char *field, call *c) {
    mp_fuzzy u;
    (void)c;
    if (field || !get_fuzzy(in, self, &u))
        return NULL;
    figure *f = membership_figure(in, outline_of(in, u, is_sampled(self)));
    figure_note(f, fuzzy_text(in, self));
    return f;
}

static table *fuzzy_table(interp *in, value *self) {
    mp_fuzzy u = {0};
    get_fuzzy(in, self, &u);
    table *t = new_table(in);
    table_column(t, "alpha");
    table_column(t, "low");
    table_column(t, "high");
    for (size_t k = 0; k < 3 * u.count; k++)
        table_number(t, u.rows[k]);
    return t;
}

static const object_class fuzzy_class = {
    .name = "a fuzzy number",
    .free = fuzzy_free,
    .field = fuzzy_field,
    .field_names = fuzzy_field_names,
    .text = fuzzy_text,
    .presenter = &(const presenter){.figure = fuzzy_figure, .table = fuzzy_table},
};

/* `data` says which argument is each of: foot, shoulder, shoulder, foot. */
static value *run_shape(call *c) {
    const char *which = c->cmd->data;
    double x[4];
    for (size_t k = 0; k < 4; k++) {
        const char name[] = {which[k], 0};
        x[k] = arg_number(c, name, 0);
        if (k > 0 && !(x[k] >= x[k - 1]))
            raise_at(c, find_argument(c, name),
                     "The points of a%s %s must be in order, but %g follows %g.",
                     c->cmd->name[0] == 'i' ? "n" : "", c->cmd->name, x[k], x[k - 1]);
    }
    return make_fuzzy(c->in, 2, (double[]){0, x[0], x[3], 1, x[1], x[2]});
}

static value *run_fuzzy(call *c) {
    numbers rows;
    if (!get_numbers(c->in, arg_value(c, "levels"), &rows) || rows.rank != 2 || rows.shape[1] != 3)
        raise_at(c, find_argument(c, "levels"), "fuzzy needs a list of rows [alpha, low, high].");
    return make_fuzzy(c->in, rows.shape[0], rows.data);
}

static value *run_level(call *c) {
    numbers alphas;
    if (!get_numbers(c->in, arg_value(c, "alpha"), &alphas) || alphas.rank > 1)
        raise_at(c, find_argument(c, "alpha"),
                 "alpha must be a number or a list of them, not %s.%s",
                 describe(arg_value(c, "alpha")), range_advice(arg_value(c, "alpha")));
    list_builder *levels = builder_new(c->in);
    for (size_t k = 0; k < alphas.count; k++) {
        double alpha = alphas.data[k];
        interp_poll(c->in);
        if (!(alpha >= 0 && alpha <= 1))
            raise_at(c, find_argument(c, "alpha"),
                     "alpha = %g is out of range: it must be between 0 and 1.", alpha);
        value *level = level_of(c->in, arg_value(c, "u"), alpha);
        if (alphas.rank == 0)
            return level;
        builder_add(levels, level);
    }
    return builder_finish(levels);
}

static const formal fuzzy_fields[] = {{"support", "The level at alpha 0."},
                                      {"core", "The level at alpha 1."},
                                      {"levels", "The rows [alpha, low, high]."},
                                      {0}};

const command fuzzy_commands[] = {
    {.name = "triangle",
     .run = run_shape,
     .data = "abbc",
     .summary = "A triangular fuzzy number: about b, and surely between a and c.",
     .positional =
         (const formal[]){
             {"a", "The left foot."}, {"b", "The peak."}, {"c", "The right foot."}, {0}},
     .required = 3,
     .fields = fuzzy_fields,
     .example = "triangle(2.7, 2.8, 2.9)"},
    {.name = "trapezoid",
     .run = run_shape,
     .data = "abcd",
     .summary = "A trapezoidal fuzzy number: fully between b and c, and surely between a and d.",
     .positional = (const formal[]){{"a", "The left foot."},
                                    {"b", "The left shoulder."},
                                    {"c", "The right shoulder."},
                                    {"d", "The right foot."},
                                    {0}},
     .required = 4,
     .fields = fuzzy_fields,
     .example = "trapezoid(0.6, 0.68, 0.72, 0.8)"},
    {.name = "interval",
     .run = run_shape,
     .data = "aabb",
     .summary = "An interval as a fuzzy number: every level is [a, b].",
     .positional = (const formal[]){{"a", "The low end."}, {"b", "The high end."}, {0}},
     .required = 2,
     .fields = fuzzy_fields,
     .example = "interval(0.4, 0.6)"},
    {.name = "fuzzy",
     .run = run_fuzzy,
     .summary = "A fuzzy number from a table of its levels.",
     .positional =
         (const formal[]){{"levels", "Rows [alpha, low, high], nested, from alpha 0 to alpha 1."},
                          {0}},
     .required = 1,
     .details = "Straight lines join the levels. An alpha given twice makes a step.",
     .fields = fuzzy_fields,
     .example = "fuzzy([[0, 0, 1], [0.5, 0, 1], [0.5, 0.4, 0.6], [1, 0.5, 0.5]])"},
    {.name = "level",
     .run = run_level,
     .summary = "The interval [low, high] on which a fuzzy number's membership is at least alpha.",
     .positional =
         (const formal[]){
             {"u", "A fuzzy number, a number, or a list of them."},
             {"alpha", "Between 0 and 1; 0 gives the support. A list gives a level for each."},
             {0}},
     .required = 2,
     .example = "level(triangle(0, 0.5, 1), 0.6)"},
    {0}};
