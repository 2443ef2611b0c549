/* Operations that act element by element on nested lists. Two lists pair off item by item and must
 * be equally long; anything else goes with every item of a list. */
#ifndef LANGUAGE_OPERATORS_H
#define LANGUAGE_OPERATORS_H

#include "language/lexer.h"
#include "language/value.h"

/* Only `name` and `real` are required. With `gives_truth`, `real` answers 1, 0 or NaN. */
typedef struct unary_operation {
    const char *name;
    double (*real)(double x);
    value *(*on_complex)(interp *in, double _Complex z);
    bool gives_truth;
} unary_operation;

typedef struct binary_operation {
    const char *name;
    double (*real)(double x, double y);
    /* For two elements that are not both real. NULL if it has no meaning for them. */
    value *(*other)(interp *in, const struct binary_operation *op, value *x, value *y);
    double _Complex (*on_complex)(double _Complex x, double _Complex y);
    bool gives_truth;
} binary_operation;

value *map_unary(interp *in, const unary_operation *op, value *x);
value *map_binary(interp *in, const binary_operation *op, value *x, value *y);

/* The language's own operators, by their tokens. */
value *apply_operator(interp *in, token_kind op, value *x, value *y);
value *apply_prefix(interp *in, token_kind op, value *x);

/* A number or a bool. */
bool is_real(const value *v);
/* A number, a bool or a complex number. */
bool is_numeric(const value *v);
/* Neither 0 nor NaN: a point that failed passes no test. */
bool is_true(double x);
double _Complex complex_of(const value *v);
value *from_complex(interp *in, double _Complex z);

#endif
