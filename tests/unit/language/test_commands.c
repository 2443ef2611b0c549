/* The language as commands see it: arguments, objects, views and the pool. */
#include "cells.h"

#include <math.h>
#include <string.h>

static void forget_thing(void *f) {
    ((fixture *)f)->live_things--;
}

static value *thing_field(interp *in, value *self, const char *name) {
    (void)self;
    return strcmp(name, "size") == 0 ? make_number(in, 7) : NULL;
}

static size_t thing_fields(interp *in, value *self, const char *const **names) {
    static const char *const all[] = {"size"};
    (void)in, (void)self;
    *names = all;
    return 1;
}

/* The names of the arguments, each followed by its steps and their indices. */
static value *echo_names(call *c) {
    list_builder *parts = builder_new(c->in);
    for (const argument *arg = c->arguments + c->by_position; arg < c->arguments + c->count;
         arg++) {
        builder_add(parts, make_string(c->in, arg->name));
        for (const name_step *step = arg->steps; step < arg->steps + arg->step_count; step++) {
            builder_add(parts, make_string(c->in, step->name));
            for (size_t i = 0; i < step->index_count; i++)
                builder_add(parts, make_number(c->in, (double)step->indices[i]));
        }
    }
    return builder_finish(parts);
}

static value *call_thing(call *c, value *self) {
    (void)self;
    return echo_names(c);
}

/* Two rows of three points, each holding a number, a truth value and a label. */
static const double points[] = {1, 1, 0, 2, 0, 1, 3, 1, 1, 4, 0, 0, 5, 1, 1, NAN, NAN, NAN};

static value *view_of(interp *in, value *owner, element_type element) {
    static const char *const labels[] = {"fixed", "chaotic"};
    return make_view(in, &(array_view){owner, points + element, 2, (size_t[]){2, 3},
                                       (size_t[]){9, 3}, element, labels});
}

static value *map_field(interp *in, value *self, const char *name) {
    if (strcmp(name, "stable") == 0)
        return view_of(in, self, AS_BOOLS);
    return strcmp(name, "kind") == 0 ? view_of(in, self, AS_LABELS) : NULL;
}

static value *map_list(interp *in, value *self) {
    return view_of(in, self, AS_NUMBERS);
}

static const object_class thing = {"a thing", forget_thing, thing_field, thing_fields,
                                   .call = call_thing};
static const object_class map = {"a map", forget_thing, map_field, .as_list = map_list};
static const object_class blob = {"a blob", .free = forget_thing};

static value *run_new(call *c) {
    fixture_of(c->in)->live_things++;
    return make_object(c->in, c->cmd->data, fixture_of(c->in));
}

static value *run_fail(call *c) {
    fixture_of(c->in)->live_things++;
    defer(c->in, forget_thing, fixture_of(c->in));
    raise_error(c->in, "Failed.");
}

static value *run_options(call *c) {
    static const char *const kinds[] = {"ring", "line", NULL};
    value *items[] = {make_number(c->in, arg_number(c, "rate", 0)),
                      make_number(c->in, (double)arg_count(c, "count", 3, 1, 10)),
                      make_number(c->in, arg_choice(c, "kind", kinds, 0))};
    return make_list(c->in, 3, items);
}

static value *run_shape(call *c) {
    numbers xs;
    if (!get_numbers(c->in, c->arguments[0].given, &xs))
        return make_bool(c->in, false);
    list_builder *shape = builder_new(c->in);
    for (size_t d = 0; d < xs.rank; d++)
        builder_add(shape, make_number(c->in, (double)xs.shape[d]));
    return builder_finish(shape);
}

static value *run_zeros(call *c) {
    double *data;
    return make_array(c->in, 2, (size_t[]){1000, 1000}, &data);
}

static const formal rate[] = {{"rate", ""}, {0}}, options[] = {{"count", ""}, {"kind", ""}, {0}};
static const command commands[] = {
    {"thing", run_new, .data = &thing},
    {"map", run_new, .data = &map},
    {"blob", run_new, .data = &blob},
    {"fail", .run = run_fail},
    {"zeros", .run = run_zeros},
    {"shape", run_shape, .more = ""},
    {"echo", echo_names, .settings = ""},
    {"strict", run_options, .positional = rate, .required = 1, .options = {options}},
    {"open", run_options, .positional = rate, .options = {options}, .settings = ""},
    {0}};

static fixture *with_commands(void **state) {
    fixture *f = *state;
    assert_true(interp_add_commands(f->in, commands));
    return f;
}

static void names_of_arguments_have_steps_and_indices(void **state) {
    fixture *f = with_commands(state);
    assert_string_equal(shows(f, "k = 2; echo(cluster[k].mu[k - 3]=0)"),
                        "[\"cluster[2].mu[-1]\", \"cluster\", 2, \"mu\", -1]");
    assert_string_equal(shows(f, "thing()(w[1][2]=0)"), "[\"w[1][2]\", \"w\", 1, 2]");
    assert_string_equal(fails(f, "echo(mu[k]=0, mu[2]=1)")->message,
                        "The argument mu[2] is given twice.");
    assert_string_equal(fails(f, "echo(mu[0]=0)")->message,
                        "There is no item 0: the first is [1] and the last is [-1].");
    assert_string_equal(fails(f, "echo(a.b.c.d.e=0)")->name, "SyntaxError");
    assert_string_equal(fails(f, "echo(a[1, 2][3, 4]=0)")->name, "SyntaxError");
}

static void arguments_are_checked(void **state) {
    static const char *const cases[][2] = {
        {"strict()", "strict needs its argument rate. See help(strict)."},
        {"strict(1, 2)", "strict takes 1 argument without a name, not 2. See help(strict)."},
        {"strict(1, rate=2)", "The argument rate is given twice."},
        {"strict(1, cuont=2)", "strict has no argument cuont. Did you mean count?"},
        {"strict(1, z=2)", "strict has no argument z. It takes rate, count and kind."},
        {"strict('1')", "rate must be a number, not \"1\"."},
        {"strict(1, count=2.5)", "count must be a whole number from 1 to 10, not 2.5."},
        {"strict(1, kind='rign')",
         "kind must be \"ring\" or \"line\", not \"rign\". Did you mean ring?"},
        {"open(option.z=1)", "open has no argument z. It takes rate, count and kind."}};
    fixture *f = with_commands(state);
    assert_string_equal(shows(f, "strict(kind='line', rate=0.5)"), "[0.5, 3, 1]");
    assert_string_equal(shows(f, "open(z=1, option.count=5, count=99)"), "[0, 5, 0]");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_string_equal(fails(f, cases[i][0])->message, cases[i][1]);
}

static void an_object_prints_as_its_list_fields_or_description(void **state) {
    fixture *f = with_commands(state);
    assert_string_equal(shows(f, "[map(), thing(), blob()]"),
                        "[[[1, 2, 3], [4, 5, NaN]], {\"size\": 7}, \"a blob\"]");
    assert_string_equal(shows(f, "[[thing()], [], [thing()]].size"), "[[7], [], [7]]");
    assert_string_equal(fails(f, "[thing()].sise")->message,
                        "There is no field sise in a list. Did you mean size?");
}

static void views_act_as_lists(void **state) {
    fixture *f = with_commands(state);
    assert_string_equal(shows(f, "2 * map()[1..2, 2..3]"), "[[4, 6], [10, NaN]]");
    assert_string_equal(shows(f, "map().kind == 'chaotic'"),
                        "[[false, true, true], [false, true, false]]");
    assert_string_equal(shows(f, "not map().stable[2]"), "[true, false, NaN]");
    assert_string_equal(shows(f, "map()[2][map().stable[2]]"), "[5]");
}

static void only_rectangles_of_numbers_have_a_shape(void **state) {
    fixture *f = with_commands(state);
    assert_string_equal(
        shows(f, "[shape(x) for x in [1, [], [[], []], [map(), map()], [1, true]]]"),
        "[[], [0], [2, 0], [2, 2, 3], [2]]");
    assert_string_equal(
        shows(f, "[shape(x) for x in [[1, [2]], [[1], [2, 3]], ['a'], [1j], 1..2]]"),
        "[false, false, false, false, false]");
}

/* Boxed, a million numbers would pass the memory limit. */
static void arithmetic_keeps_arrays_packed(void **state) {
    assert_string_equal(shows(with_commands(state), "z = zeros(); ((z + 1) * 2 > z)[-1][-1]"),
                        "true");
}

static void things_live_exactly_as_long_as_they_are_needed(void **state) {
    fixture *f = with_commands(state);
    fails(f, "[thing(), [fail() for k in 1..3]]");
    assert_int_equal(f->live_things, 0);
    shows(f, "row = map().kind[1]; thing();");
    assert_int_equal(f->live_things, 1);
    shows(f, "del row");
    assert_int_equal(f->live_things, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CELL_TEST(names_of_arguments_have_steps_and_indices),
        CELL_TEST(arguments_are_checked),
        CELL_TEST(an_object_prints_as_its_list_fields_or_description),
        CELL_TEST(views_act_as_lists),
        CELL_TEST(only_rectangles_of_numbers_have_a_shape),
        CELL_TEST(arithmetic_keeps_arrays_packed),
        CELL_TEST(things_live_exactly_as_long_as_they_are_needed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
