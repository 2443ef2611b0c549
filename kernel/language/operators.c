/* What each operator does to single elements. Arithmetic is IEEE's: 1/0 is inf, not an error. */
#include "language/operators.h"

#include "language/writing.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#define ON_REALS(name, formula)              \
    static double name(double x, double y) { \
        return formula;                      \
    }
#define ON_COMPLEX(name, formula)                                    \
    static double complex name(double complex x, double complex y) { \
        return formula;                                              \
    }

ON_REALS(add, x + y)
ON_REALS(subtract, x - y)
ON_REALS(multiply, (x) * (y))
ON_REALS(divide, x / y)
ON_REALS(equal, x == y)
ON_REALS(unequal, x != y)
ON_REALS(less, x < y)
ON_REALS(at_most, x <= y)
ON_REALS(greater, x > y)
ON_REALS(at_least, x >= y)
/* NaN is "unknown": it stays unknown unless the other side settles the matter. */
ON_REALS(both, x == 0 || y == 0 ? 0 : isnan(x) || isnan(y) ? NAN : 1)
ON_REALS(either, is_true(x) || is_true(y) ? 1 : isnan(x) || isnan(y) ? NAN : 0)

ON_COMPLEX(add_complex, x + y)
ON_COMPLEX(subtract_complex, x - y)
ON_COMPLEX(multiply_complex, (x) * (y))
ON_COMPLEX(divide_complex, x / y)

/* The remainder has the sign of the divisor, as in Python. */
static double modulo(double x, double y) {
    double rest = fmod(x, y);
    return rest != 0 && (rest < 0) != (y < 0) ? rest + y : rest;
}

/* Agrees with modulo(), which floor(x / y) does not: 1 // 0.1 is 9. */
static double floor_divide(double x, double y) {
    if (y == 0)
        return x / y;
    double rest = fmod(x, y);
    return round((x - rest) / y) - (rest != 0 && (rest < 0) != (y < 0));
}

/* Small whole powers are products, so that 1j^2 is exactly -1. */
static double complex power_complex(double complex x, double complex y) {
    double n = creal(y);
    if (cimag(y) != 0 || n != floor(n) || fabs(n) > 100)
        return cpow(x, y);
    double complex product = 1;
    for (int left = (int)fabs(n); left > 0; left /= 2) {
        if (left % 2)
            product *= x;
        x *= x;
    }
    return n < 0 ? 1 / product : product;
}

static bool are_strings(const value *x, const value *y) {
    return type_of(x) == VALUE_STRING && type_of(y) == VALUE_STRING;
}

static value *concatenate(interp *in, const binary_operation *op, value *x, value *y) {
    (void)op;
    if (!are_strings(x, y))
        return NULL;
    writer *w = writer_new(in);
    writer_add(w, string_of(x));
    writer_add(w, string_of(y));
    return make_string(in, writer_text(w));
}

static value *order_strings(interp *in, const binary_operation *op, value *x, value *y) {
    if (!are_strings(x, y))
        return NULL;
    int order = strcmp(string_of(x), string_of(y));
    return make_bool(in, op->real(order, 0) != 0);
}

/* A string never equals a number, but may be compared with one: a failed point's label is NaN. */
static value *compare_equal(interp *in, const binary_operation *op, value *x, value *y) {
    if (are_strings(x, y))
        return order_strings(in, op, x, y);
    if (!(is_numeric(x) || type_of(x) == VALUE_STRING) ||
        !(is_numeric(y) || type_of(y) == VALUE_STRING))
        return NULL;
    bool same = is_numeric(x) && is_numeric(y) && complex_of(x) == complex_of(y);
    return make_bool(in, op->real(same, true) != 0);
}

static const binary_operation infix[] = {
    [TOKEN_AND] = {"and", both, .gives_truth = true},
    [TOKEN_OR] = {"or", either, .gives_truth = true},
    [TOKEN_PLUS] = {"+", add, concatenate, .on_complex = add_complex},
    [TOKEN_MINUS] = {"-", subtract, .on_complex = subtract_complex},
    [TOKEN_TIMES] = {"*", multiply, .on_complex = multiply_complex},
    [TOKEN_DIVIDE] = {"/", divide, .on_complex = divide_complex},
    [TOKEN_FLOOR_DIVIDE] = {"//", .real = floor_divide},
    [TOKEN_MODULO] = {"%", .real = modulo},
    [TOKEN_POWER] = {"^", pow, .on_complex = power_complex},
    [TOKEN_EQUAL] = {"==", equal, compare_equal, .gives_truth = true},
    [TOKEN_UNEQUAL] = {"!=", unequal, compare_equal, .gives_truth = true},
    [TOKEN_LESS] = {"<", less, order_strings, .gives_truth = true},
    [TOKEN_AT_MOST] = {"<=", at_most, order_strings, .gives_truth = true},
    [TOKEN_GREATER] = {">", greater, order_strings, .gives_truth = true},
    [TOKEN_AT_LEAST] = {">=", at_least, order_strings, .gives_truth = true}};

value *apply_operator(interp *in, token_kind op, value *x, value *y) {
    return map_binary(in, &infix[op], x, y);
}

static double unchanged(double x) {
    return x;
}

static double negate(double x) {
    return -x;
}

static value *negate_complex(interp *in, double complex z) {
    return from_complex(in, -z);
}

static double deny(double x) {
    return isnan(x) ? x : x == 0;
}

static const unary_operation prefix[] = {[TOKEN_NOT] = {"not", deny, NULL, true},
                                         [TOKEN_PLUS] = {"+", unchanged, from_complex, false},
                                         [TOKEN_MINUS] = {"-", negate, negate_complex, false}};

value *apply_prefix(interp *in, token_kind op, value *x) {
    return map_unary(in, &prefix[op], x);
}
