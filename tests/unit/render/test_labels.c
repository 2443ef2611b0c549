#include "picture.h"

#include "render/buffer.h"
#include "render/format.h"
#include "render/ticks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void expect_ticks(const ticks *t, const char *labels, const char *scale) {
    buffer b = {0};
    for (size_t i = 0; i < t->count; i++)
        buffer_format(&b, "%s%s", i ? " " : "", t->label[i]);
    char *joined = buffer_finish(&b);
    assert_string_equal(joined, labels);
    assert_string_equal(t->scale, scale);
    free(joined);
}

static void linear_ticks_are_round(void **state) {
    (void)state;
    ticks t;
    ticks_linear(0, 1, 6, false, &t);
    expect_ticks(&t, "0.0 0.2 0.4 0.6 0.8 1.0", "");
    ticks_linear(-0.13, 0.11, 5, false, &t);
    expect_ticks(&t, "−0.10 −0.05 0.00 0.05 0.10", "");
    ticks_linear(0.9, 3.1, 10, true, &t);
    expect_ticks(&t, "1 2 3", "");
    ticks_linear(100000, 100050, 3, true, &t);
    expect_ticks(&t, "100000 100020 100040", "");
}

static void long_labels_share_a_power_and_an_offset(void **state) {
    (void)state;
    ticks t;
    ticks_linear(0, 3e-7, 4, false, &t);
    expect_ticks(&t, "0 1 2 3", "×10⁻⁷");
    ticks_linear(1.5 - 1.1e-9, 1.5 + 1.1e-9, 3, false, &t);
    expect_ticks(&t, "−1 0 1", "×10⁻⁹ + 1.5");
}

static void log_ticks_suit_the_span(void **state) {
    (void)state;
    ticks t;
    ticks_log(1, 50, 8, &t);
    expect_ticks(&t, "1 2 5 10 20 50", "");
    ticks_log(1e-9, 2, 4, &t);
    expect_ticks(&t, "10⁻⁹ 10⁻⁶ 10⁻³ 10⁰", "");
    ticks_log(2, 4, 3, &t);
    expect_ticks(&t, "2 3 4", "");
}

static void any_range_gets_distinct_ticks_within_it(void **state) {
    (void)state;
    for (int power = -320; power <= 308; power += 4) {
        for (int narrow = 0; narrow <= 17; narrow++) {
            double high = 1.37 * pow(10, power), low = high * (1 - 1.9 * pow(10, -narrow));
            ticks t;
            make_drawable(&low, &high);
            ticks_linear(low, high, 6, false, &t);
            assert_in_range(t.count, 2, 8);
            assert_true(t.at[0] >= low - 1e-3 * (high - low));
            assert_true(t.at[t.count - 1] <= high + 1e-3 * (high - low));
            for (size_t i = 1; i < t.count; i++)
                assert_string_not_equal(t.label[i], t.label[i - 1]);
        }
    }
}

static void numbers_are_short_or_exact(void **state) {
    (void)state;
    char out[NUMBER_SIZE];
    assert_string_equal(format_number(12345678901.0, out), "12345678901");
    assert_string_equal(format_number(-0.0, out), "0");
    assert_string_equal(format_number(2.0 / 3, out), "0.666667");
    assert_string_equal(format_number(1.5e-12, out), "1.5e-12");
    assert_string_equal(format_number(NAN, out), "NaN");
    assert_string_equal(format_number(-INFINITY, out), "-Infinity");
    assert_string_equal(format_complex(0.5, -2, out), "0.5 - 2i");
    assert_string_equal(format_exact(0.1, out), "0.1");
    assert_string_equal(format_exact(0.1 + 0.2, out), "0.30000000000000004");
}

static void parameters_become_symbols(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"beta1", "β₁"},     {"mu[2]", "μ₂"},
        {"r1", "r₁"},        {"c_ea", "cₑₐ"},
        {"eta_l", "ηₗ"},     {"cluster[2].r1", "r₁ of cluster 2"},
        {"c_b", "c_b"},      {"max_period", "max_period"},
        {"mu[-1]", "μ[-1]"}, {"", ""}};
    char out[SYMBOL_SIZE], long_name[601] = "";
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_string_equal(parameter_symbol(cases[i][0], out), cases[i][1]);
    for (size_t i = 0; i < 600; i++)
        long_name[i] = "é"[i % 2];
    assert_int_equal(strlen(parameter_symbol(long_name, out)), SYMBOL_SIZE - 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(linear_ticks_are_round),
                                       cmocka_unit_test(long_labels_share_a_power_and_an_offset),
                                       cmocka_unit_test(log_ticks_suit_the_span),
                                       cmocka_unit_test(any_range_gets_distinct_ticks_within_it),
                                       cmocka_unit_test(numbers_are_short_or_exact),
                                       cmocka_unit_test(parameters_become_symbols)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
