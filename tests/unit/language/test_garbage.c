/* Cells of random fragments must end in a value or in a report that is valid text. */
#include "cells.h"

#include "language/utf8.h"

#include <string.h>

static const char *const fragments[] = {
    "x",  "r",  "f",    "β",    "1",  "2",     "0.5", "-1",  "2j",     "'a'",   "true", "(",
    ")",  "[",  "]",    "{",    "}",  ",",     ".a",  "..",  "+",      "-",     "*",    "/",
    "^",  "%",  "==",   "<",    "=",  ":",     ";",   "\n",  " and ",  " not ", " if ", " else ",
    "f'", "'",  "\\",   "\\u0", "!r", ":^9,e", "[1]", "(x)", " for x", " in ",  "?",    "“",
    "#",  "''", "\xE2", "del ", " ",  "f'{",   "}'",  "[x,", "x[",     "f("};

static size_t next_random(uint64_t *seed, size_t below) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(*seed >> 33) % below;
}

static bool is_text(const char *text) {
    uint32_t c;
    size_t left = strlen(text);
    for (size_t size; (size = utf8_read(text, left, &c)) > 0; left -= size)
        text += size;
    return left == 0;
}

static void garbage_is_an_error_at_worst(void **state) {
    fixture *f = *state;
    uint64_t seed = 2008;
    int ran = 0;
    for (int i = 0; i < 100000; i++) {
        char source[256] = "", *end = source;
        if (i % 20 == 0)
            shows(f, "x = [[1, 2], [3, 4]]; r = {a: x}; β = 2; f(x) = x * β");
        for (size_t count = 1 + next_random(&seed, 9); count > 0; count--)
            end = stpcpy(end, fragments[next_random(&seed, sizeof fragments / sizeof *fragments)]);
        if (interp_run(f->in, source, strlen(source), NULL))
            ran++;
        else if (!is_text(interp_last_error(f->in)->report))
            fail_msg("a broken report for: %s", source);
    }
    assert_in_range(ran, 1000, 50000);
}

int main(void) {
    const struct CMUnitTest tests[] = {CELL_TEST(garbage_is_an_error_at_worst)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
