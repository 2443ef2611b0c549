/* Exponents, attractors and the other analyses of one orbit, against closed forms. */
#include "fixture.h"

static mp_result *exponents(mp_system *m, size_t count) {
    return run(&mp_lyapunov, m, OPTIONS(.steps = 20000, .transient = 1000, .count = count));
}

TEST(exponents_in_closed_form) {
    assert_near(*field(exponents(model("logistic", LIST(4)), 1), MP_LYAPUNOV_EXPONENT), M_LN2,
                1e-3);
    assert_near(*field(exponents(model("logistic", LIST(2.8)), 1), MP_LYAPUNOV_NUMBER), 0.8, 1e-12);
    assert_near(*field(exponents(model("logistic", LIST(3.2)), 1), MP_LYAPUNOV_NUMBER), 0.4, 1e-12);
    mp_system *m =
        on_network(model("ricker", LIST(1.5)), ring(SIZES(4), 1, false), LIST(0.2), NULL);
    const double want[] = {0.5, 0.4, 0.4, 0.3}, *got = field(exponents(m, 4), MP_LYAPUNOV_SPECTRUM);
    for (size_t k = 0; k < 4; k++)
        assert_near(exp(got[k]), want[k], 1e-9);
}

TEST(the_spectrum_sums_to_the_mean_log_determinant) {
    mp_system *m = model("competition", LIST(3.5, 3.8, 1.2, 1));
    /* The run is short, since a step with derivatives may round differently from one without. */
    mp_options options = {.steps = 20, .transient = 5, .count = 2};
    const double *z = field(run(&mp_simulate, m, &options), MP_RUN_STATES);
    const double *got = field(run(&mp_lyapunov, m, &options), MP_LYAPUNOV_SPECTRUM);
    double sum = 0;
    for (size_t t = 0; t < options.steps; t++) {
        double x = z[2 * t], y = z[2 * t + 1];
        sum += 3.5 * (1 - x) - 1.2 * y + 3.8 * (1 - y) - x +
               log(fabs((1 - 3.5 * x) * (1 - 3.8 * y) - 1.2 * x * y));
    }
    assert_near(got[0] + got[1], sum / options.steps, 1e-8);
}

TEST(superstable_and_diverged_are_kept_apart) {
    mp_options options = {.steps = 100, .count = 1, .lists[MP_STARTS] = LIST(0.5)};
    mp_result *flat = run(&mp_lyapunov, model("logistic", LIST(2)), &options);
    assert_int_equal(mp_result_outcome(flat, 0), MP_POINT_SUPERSTABLE);
    assert_near(*field(flat, MP_LYAPUNOV_NUMBER), 0, 0);
    mp_result *gone = exponents(model("logistic", LIST(4.5)), 1);
    assert_int_equal(mp_result_outcome(gone, 0), MP_POINT_DIVERGED);
    assert_true(isnan(*field(gone, MP_LYAPUNOV_NUMBER)));
    /* This orbit meets the critical point only in its transient. */
    options.transient = 50;
    assert_near(
        *field(run(&mp_lyapunov, model("logistic", LIST(2.5)), &options), MP_LYAPUNOV_NUMBER), 0.5,
        1e-12);
}

TEST(kinds_of_attractor) {
    const struct {
        mp_system *system;
        mp_attractor_kind kind;
        double period;
    } cases[] = {
        {model("logistic", LIST(0.5)), MP_KIND_FIXED, 1},
        {model("logistic", LIST(2)), MP_KIND_FIXED, 1},
        {model("logistic", LIST(2.995)), MP_KIND_FIXED, 1},
        {model("logistic", LIST(3.2)), MP_KIND_PERIODIC, 2},
        {model("logistic", LIST(3.5)), MP_KIND_PERIODIC, 4},
        {model("logistic", LIST(3.83)), MP_KIND_PERIODIC, 3},
        {model("logistic", LIST(3.9)), MP_KIND_CHAOTIC, 0},
        {model("logistic", LIST(4.5)), MP_KIND_DIVERGED, 0},
        {model("predator_prey", LIST(1.8, 1.2)), MP_KIND_QUASIPERIODIC, 0},
        {model("competition", LIST(2, 2.8, 1, 1)), MP_KIND_PERIODIC, 4},
        {model("competition", LIST(3.3, 3.8, 1, 1)), MP_KIND_CHAOTIC, 0},
        {model("fuzzy_logistic", LIST(3.1, 3)), MP_KIND_PERIODIC, 2},
        {model_with(mp_registry_find(registry, "leslie"), NULL), MP_KIND_DIVERGED, 0},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        mp_result *end = run(&mp_attractor, cases[k].system,
                             OPTIONS(.steps = 2000, .transient = 2000, .count = 64));
        assert_near(*field(end, MP_ATTRACTOR_KIND), cases[k].kind, 0);
        if (cases[k].kind != MP_KIND_DIVERGED)
            assert_near(*field(end, MP_ATTRACTOR_PERIOD), cases[k].period, 0);
    }
    /* A level that holds the fixed point opens to Magnago's [x1, x2], and stays. */
    mp_result *level = run(&mp_attractor, model("fuzzy_logistic", LIST(3.1, 2)),
                           OPTIONS(.steps = 500, .transient = 500, .count = 8,
                                   .lists[MP_STARTS] = LIST(0.4, 0.8, 0.6, 0.7)));
    assert_near(*field(level, MP_ATTRACTOR_KIND), MP_KIND_FIXED, 0);
    for (size_t k = 0; k < 4; k++)
        assert_near(field(level, MP_ATTRACTOR_MEAN)[k], (4.1 + (k % 2 ? 1 : -1) * sqrt(0.41)) / 6.2,
                    1e-12);
    mp_result *end = run(&mp_attractor, model("competition", LIST(2, 2.8, 2.5, 1)),
                         OPTIONS(.steps = 2000, .transient = 2000, .count = 64));
    assert_memory_equal(field(end, MP_ATTRACTOR_EXTINCT), ((double[]){1, 0}), 2 * sizeof(double));
}

TEST(the_histogram_of_the_logistic_map_is_the_arcsine_law) {
    mp_result *h =
        run(&mp_histogram, model("logistic", LIST(4)), OPTIONS(.steps = 100000, .count = 8));
    const double *edges = field(h, MP_HISTOGRAM_EDGES);
    for (size_t k = 0; k < 8; k++) {
        assert_near(edges[k], k / 8.0, 1e-6);
        assert_near(field(h, MP_HISTOGRAM_SHARES)[k],
                    M_2_PI * (asin(sqrt(edges[k + 1])) - asin(sqrt(edges[k]))), 0.01);
    }
}

TEST(selections_and_errors_follow_from_the_run) {
    mp_system *m = on_network(model("lpa", LIST(30)), global(SIZES(2, 3)), LIST(0.1, 0, 0.2), NULL);
    mp_options options = {.steps = 70,
                          .transient = 3,
                          .by = MP_BY_CLUSTER,
                          .of = MP_OF_SITES,
                          .lists[MP_SHOW] = LIST(3),
                          .lists[MP_ONLY] = LIST(0, 2, 4)};
    mp_result *whole = run(&mp_simulate, m, &options);
    const double *points = field(run(&mp_bifurcation, m, &options), MP_BIFURCATION_POINTS);
    const double *errors = field(run(&mp_sync_error, m, &options), MP_SYNC_ERROR_POINTS);
    double picked[2 * 71];
    mp_selection selection = {options.lists[MP_SHOW], options.lists[MP_ONLY], MP_BY_CLUSTER};
    assert_ok(mp_run_select(&ctx, whole, 0, &selection, picked));
    assert_memory_equal(points, picked + 2, 2 * options.steps * sizeof(double));
    for (size_t t = 1; t <= options.steps; t++) {
        const double *x = field(whole, MP_RUN_STATES) + 15 * t;
        double gaps = 0;
        for (size_t k = 0; k < 15; k++)
            gaps += fabs(x[k] - x[(k + 3) % 15]);
        assert_near(errors[t - 1], gaps / 15, 1e-12);
        assert_near(picked[2 * t], x[0] + x[1] + x[2], 1e-11);
        assert_near(picked[2 * t + 1], x[6] + x[7] + x[8] + x[12] + x[13] + x[14], 1e-11);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exponents_in_closed_form),
        cmocka_unit_test(the_spectrum_sums_to_the_mean_log_determinant),
        cmocka_unit_test(superstable_and_diverged_are_kept_apart),
        cmocka_unit_test(kinds_of_attractor),
        cmocka_unit_test(the_histogram_of_the_logistic_map_is_the_arcsine_law),
        cmocka_unit_test(selections_and_errors_follow_from_the_run),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
