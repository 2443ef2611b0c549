/* An interpreter for tests, which keeps the JSON of the last value shown. */
#ifndef TESTS_CELLS_H
#define TESTS_CELLS_H

#include "language/call.h"

/* cmocka.h relies on these coming first. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

enum { TEST_MEMORY_LIMIT = 50000000 };

typedef struct fixture {
    interp *in;
    atomic_int interrupt;
    char shown[1024];
    int shown_count, last_count;
    int live_things; /* objects and deferred clean-ups not yet released */
} fixture;

int fixture_create(void **state);
int fixture_free(void **state);
#define CELL_TEST(test) cmocka_unit_test_setup_teardown(test, fixture_create, fixture_free)

fixture *fixture_of(interp *in);
/* The JSON of what a cell shows last; the test fails if the cell does. */
const char *shows(fixture *f, const char *source);
/* The error of a cell; the test fails if there is none. */
const interp_error *fails(fixture *f, const char *source);

#endif
