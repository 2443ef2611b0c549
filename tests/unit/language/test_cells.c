/* Running one cell after another: what lasts, what is shown, and the limits. */
#include "cells.h"

#include <malloc.h>
#include <string.h>

static void an_error_loses_no_variable(void **state) {
    fails(*state, "a = 1\nb = missing\nc = 3");
    assert_string_equal(shows(*state, "a"), "1");
    assert_string_equal(fails(*state, "c")->name, "NameError");
}

static void a_syntax_error_runs_nothing(void **state) {
    assert_string_equal(fails(*state, "a = 1\nb = (")->name, "SyntaxError");
    assert_string_equal(fails(*state, "a")->name, "NameError");
}

static void only_the_final_statement_is_the_result(void **state) {
    fixture *f = *state;
    shows(f, "1\n2;\n3\n# the end\n");
    assert_int_equal(f->shown_count, 2);
    assert_int_equal(f->last_count, 1);
    shows(f, "4\nx = 5");
    assert_int_equal(f->last_count, 1);
}

static void an_error_in_an_earlier_function_shows_both_places(void **state) {
    shows(*state, "\n\nf(x) = x + rate");
    assert_string_equal(fails(*state, "1\n2 * f(1)")->report,
                        "line 2: The name rate is not defined.\n"
                        "    2 * f(1)\n"
                        "        ^\n"
                        "in f, which was defined earlier:\n"
                        "    f(x) = x + rate\n"
                        "               ^");
    assert_string_equal(shows(*state, "rate = 2; f(1)"), "3");
}

static void input_is_incomplete_where_the_parser_stops_at_its_end(void **state) {
    static const struct {
        const char *source;
        input_state state;
    } cases[] = {{"", INPUT_COMPLETE},           {"missing(1)", INPUT_COMPLETE},
                 {"f(1,\n", INPUT_INCOMPLETE},   {"[1, # two", INPUT_INCOMPLETE},
                 {"1 +", INPUT_INCOMPLETE},      {"'''a\nb", INPUT_INCOMPLETE},
                 {"1 + \\", INPUT_INCOMPLETE},   {"1 +\n", INPUT_INVALID},
                 {"'a", INPUT_INVALID},          {"f(1 2", INPUT_INVALID},
                 {"f'{(1'", INPUT_INVALID},      {")", INPUT_INVALID},
                 {"import numpy", INPUT_INVALID}};
    fixture *f = *state;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (interp_check(f->in, cases[i].source, strlen(cases[i].source)) != cases[i].state)
            fail_msg("wrong state for: %s", cases[i].source);
}

static void bytes_that_are_not_text_are_refused(void **state) {
    fixture *f = *state;
    assert_false(interp_run(f->in, "a = 1\nb\0c", 9, "cell.mp"));
    assert_string_equal(interp_last_error(f->in)->report,
                        "cell.mp:2: There is a NUL byte here. Save the text as plain UTF-8.\n"
                        "    b?c\n"
                        "     ^");
    const char *broken[] = {"'\xE9'", "\xC0\xAF", "'\xED\xA0\x80'", "x\xE2\x82", "\x80"};
    for (size_t i = 0; i < sizeof broken / sizeof *broken; i++)
        assert_string_equal(fails(f, broken[i])->message,
                            "This is not valid UTF-8. Save the text in that encoding.");
}

static void a_cell_may_hold_a_megabyte(void **state) {
    fixture *f = *state;
    char *source = test_malloc(MAX_CELL_BYTES + 1);
    for (size_t i = 0; i <= MAX_CELL_BYTES; i++)
        source[i] = i % 2 ? '+' : '1';
    assert_false(interp_run(f->in, source, MAX_CELL_BYTES + 1, NULL));
    assert_non_null(strstr(interp_last_error(f->in)->message, "1 MB"));
    assert_true(interp_run(f->in, source, MAX_CELL_BYTES - 1, NULL));
    assert_string_equal(f->shown, "524288");
    test_free(source);
}

static void values_cannot_grow_without_bound(void **state) {
    fixture *f = *state;
    shows(f, "deep = 1; wide = 1; text = 'x'");
    for (int i = 0; i < MAX_DEPTH; i++)
        shows(f, i % 2 ? "deep = [deep]" : "deep = {a: deep}");
    assert_non_null(strstr(fails(f, "deep = [deep]")->message, "nested 200 deep"));
    const char *doubling[] = {"wide = [wide, wide]", "text = text + text"};
    for (size_t i = 0; i < 2; i++) {
        int times = 0;
        while (times < 30 && interp_run(f->in, doubling[i], strlen(doubling[i]), NULL))
            times++;
        assert_in_range(times, 15, 26);
        assert_non_null(strstr(interp_last_error(f->in)->message, "the limit is 50 MB"));
    }
}

static void an_interrupt_stops_a_cell(void **state) {
    fixture *f = *state;
    shows(f, "a = 1");
    f->interrupt = 1;
    assert_string_equal(fails(f, "a = [k for k in 1..1e15 if false]")->name, "Interrupted");
    f->interrupt = 0;
    assert_string_equal(shows(f, "a"), "1");
}

static void run_mixed_cells(fixture *f, int count) {
    for (int i = 0; i < count; i++) {
        shows(f, "f(x) = {a: [x, f'{x:.2f}']}; y = [f(k).a for k in 1..5]; y[2..3]");
        fails(f, i % 2 ? "[f(k).b for k in 1..5]" : "g(x) = [1, 2");
    }
}

static void memory_stays_flat(void **state) {
    run_mixed_cells(*state, 100);
    size_t before = mallinfo2().uordblks;
    run_mixed_cells(*state, 5000);
    assert_true(mallinfo2().uordblks < before + 20000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CELL_TEST(an_error_loses_no_variable),
        CELL_TEST(a_syntax_error_runs_nothing),
        CELL_TEST(only_the_final_statement_is_the_result),
        CELL_TEST(an_error_in_an_earlier_function_shows_both_places),
        CELL_TEST(input_is_incomplete_where_the_parser_stops_at_its_end),
        CELL_TEST(bytes_that_are_not_text_are_refused),
        CELL_TEST(a_cell_may_hold_a_megabyte),
        CELL_TEST(values_cannot_grow_without_bound),
        CELL_TEST(an_interrupt_stops_a_cell),
        CELL_TEST(memory_stays_flat)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
