/* Short ways to build and run things. Whatever they make lives until the group's teardown. */
#ifndef TESTS_CORE_FIXTURE_H
#define TESTS_CORE_FIXTURE_H

#include "metapop/analysis.h"
#include "metapop/registry.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof(__typeof__(*(array))))
#define LIST(...) \
    ((mp_vector){sizeof((double[]){__VA_ARGS__}) / sizeof(double), (double[]){__VA_ARGS__}})
#define SIZES(...) \
    ((mp_clusters){sizeof((size_t[]){__VA_ARGS__}) / sizeof(size_t), (size_t[]){__VA_ARGS__}})
#define OPTIONS(...) (&(mp_options){__VA_ARGS__})
#define TEST(name) static void name(UNUSED void **state)
#define UNUSED __attribute__((unused))

#define assert_near(got, want, within) check_near(got, want, within, __FILE__, __LINE__)
#define assert_ok(call) check_ok(call, __FILE__, __LINE__)
#define assert_refused(call, text)              \
    do {                                        \
        assert_int_equal(call, MP_INVALID);     \
        assert_string_equal(ctx.message, text); \
    } while (0)

extern mp_context ctx;
extern mp_registry *registry;

int set_up(void **state);
int tear_down(void **state);
void check_near(double got, double want, double within, const char *file, int line);
void check_ok(mp_status status, const char *file, int line);

/* The next of a fixed sequence of uniform numbers. */
double draw(double low, double high);

mp_system *model_with(const mp_model *descriptor, const mp_setting *settings);
/* The first parameters take `values`, and the others their defaults. */
mp_system *model_of(const mp_model *descriptor, mp_vector values);
mp_system *model(const char *name, mp_vector values);

mp_network *ring(mp_clusters clusters, size_t neighbours, bool oneway);
mp_network *global(mp_clusters clusters);
mp_network *bipartite(mp_clusters clusters);
mp_network *matrix(mp_clusters clusters, const double *entries);
mp_network *mix(const mp_network *a, const mp_network *b, double weight, mp_system *driver);
/* The same network, with its structure forgotten. */
mp_network *as_matrix(const mp_network *net);

mp_system *on_sites(size_t count, const mp_sites *sites, mp_network *net, const size_t *moves);
mp_system *on_network(const mp_system *lone, mp_network *net, mp_vector mu, const size_t *moves);

mp_result *run(const mp_analysis *analysis, mp_system *system, const mp_options *options);
mp_result *run_sweep(const mp_analysis *analysis, const mp_sweep *sweep);
mp_result *evaluate(mp_system *system, const double *at);
const double *field(const mp_result *result, size_t index);
size_t field_size(const mp_result *result, size_t index);

/* Checks the Jacobian of a step against central differences. */
void check_jacobian(mp_system *system, const double *at, double within);
/* Checks that two lists hold the same eigenvalues, in any order. */
void check_spectra(size_t count, const mp_complex *got, const mp_complex *want, double within);

#endif
