/* Functions of numbers. All act element by element on lists. */
#include "commands/basics/constants.h"
#include "language/call.h"
#include "language/operators.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

void add_math_constants(interp *in) {
    interp_add_constant(in, "pi", make_number(in, M_PI));
    interp_add_constant(in, "π", make_number(in, M_PI));
    interp_add_constant(in, "inf", make_number(in, INFINITY));
    interp_add_constant(in, "nan", make_number(in, NAN));
}

#define ON_REAL(name, formula)            \
    static double name##_real(double x) { \
        return formula;                   \
    }
#define ON_COMPLEX(name, make, formula)                          \
    static value *name##_complex(interp *in, double complex z) { \
        return make(in, formula);                                \
    }

ON_REAL(sign, x > 0 ? 1 : x < 0 ? -1 : x)
ON_REAL(same, x)
ON_REAL(imag, isnan(x) ? x : 0)
ON_REAL(angle, atan2(0, x))
ON_REAL(isnan, isnan(x) != 0)
ON_REAL(isfinite, isfinite(x) != 0)

ON_COMPLEX(exp, from_complex, cexp(z))
ON_COMPLEX(log, from_complex, clog(z))
ON_COMPLEX(sqrt, from_complex, csqrt(z))
ON_COMPLEX(sin, from_complex, csin(z))
ON_COMPLEX(cos, from_complex, ccos(z))
ON_COMPLEX(tan, from_complex, ctan(z))
ON_COMPLEX(sinh, from_complex, csinh(z))
ON_COMPLEX(cosh, from_complex, ccosh(z))
ON_COMPLEX(tanh, from_complex, ctanh(z))
ON_COMPLEX(conj, from_complex, conj(z))
ON_COMPLEX(abs, make_number, cabs(z))
ON_COMPLEX(real, make_number, creal(z))
ON_COMPLEX(imag, make_number, cimag(z))
ON_COMPLEX(angle, make_number, carg(z))
ON_COMPLEX(isnan, make_bool, isnan(creal(z)) || isnan(cimag(z)))
ON_COMPLEX(isfinite, make_bool, isfinite(creal(z)) && isfinite(cimag(z)))

static value *run_unary(call *c) {
    return map_unary(c->in, c->cmd->data, arg_value(c, "x"));
}

static value *run_atan2(call *c) {
    static const binary_operation op = {"atan2", .real = atan2};
    return map_binary(c->in, &op, arg_value(c, "y"), arg_value(c, "x"));
}

/* Goes through decimal text, because scaling by a power of ten would round twice. */
static double round_to(double x, double digits) {
    if (!isfinite(x) || digits == 0)
        return nearbyint(x);
    if (digits < 0) {
        double unit = pow(10, -digits);
        return nearbyint(x / unit) * unit;
    }
    char text[640];
    snprintf(text, sizeof text, "%.*f", (int)digits, x);
    return strtod(text, NULL);
}

static value *round_complex(interp *in, const binary_operation *op, value *z, value *digits) {
    if (type_of(z) != VALUE_COMPLEX)
        raise_error(in, "%s cannot take %s.%s", op->name, describe(z), range_advice(z));
    return make_complex(in, round_to(number_of(z), number_of(digits)),
                        round_to(imag_of(z), number_of(digits)));
}

static value *run_round(call *c) {
    static const binary_operation op = {"round", round_to, .other = round_complex};
    double digits = arg_number(c, "digits", 0);
    if (digits != floor(digits) || fabs(digits) > 300)
        raise_at(c, find_argument(c, "digits"), "digits must be a whole number from -300 to 300.");
    return map_binary(c->in, &op, arg_value(c, "x"), make_number(c->in, digits));
}

static const formal one_number[] = {{"x", "A number, or a list of them, however nested."}, {0}};

/* The last arguments are those of a unary_operation, after its name. */
#define UNARY(word, purpose, sample, ...)                                                  \
    {                                                                                      \
        .name = #word, .run = run_unary, .summary = (purpose), .positional = one_number,   \
        .required = 1, .example = #word "(" sample ")", .data = &(const unary_operation) { \
#word, .real = __VA_ARGS__                                                     \
        }                                                                                  \
    }

const command math_commands[] = {
    UNARY(exp, "The exponential.", "[0, 1]", exp, exp_complex),
    UNARY(log, "The natural logarithm.", "[1, 10]", log, log_complex),
    UNARY(log10, "The logarithm to base 10.", "1000", log10),
    UNARY(log2, "The logarithm to base 2.", "1024", log2),
    UNARY(sqrt, "The square root; NaN for a negative real number.", "[4, -4 + 0j]", sqrt,
          sqrt_complex),
    UNARY(sin, "The sine of an angle in radians.", "pi / 6", sin, sin_complex),
    UNARY(cos, "The cosine of an angle in radians.", "pi / 3", cos, cos_complex),
    UNARY(tan, "The tangent of an angle in radians.", "pi / 4", tan, tan_complex),
    UNARY(asin, "The inverse sine, in radians.", "0.5", asin),
    UNARY(acos, "The inverse cosine, in radians.", "0.5", acos),
    UNARY(atan, "The inverse tangent, in radians.", "1", atan),
    {.name = "atan2",
     .run = run_atan2,
     .summary = "The angle of the point (x, y), from -pi to pi.",
     .positional =
         (const formal[]){{"y", "A number or a list."}, {"x", "A number or a list."}, {0}},
     .required = 2,
     .example = "atan2(1, -1)"},
    UNARY(sinh, "The hyperbolic sine.", "1", sinh, sinh_complex),
    UNARY(cosh, "The hyperbolic cosine.", "1", cosh, cosh_complex),
    UNARY(tanh, "The hyperbolic tangent.", "1", tanh, tanh_complex),
    UNARY(abs, "The absolute value, or the modulus of a complex number.", "[-2, 3 + 4j]", fabs,
          abs_complex),
    UNARY(sign, "-1, 0 or 1, as x is negative, zero or positive.", "[-2, 0, 5]", sign_real),
    UNARY(floor, "Rounds down to a whole number.", "2.7", floor),
    UNARY(ceil, "Rounds up to a whole number.", "2.1", ceil),
    {.name = "round",
     .run = run_round,
     .summary = "Rounds to so many decimals; a half goes to the even neighbour.",
     .positional = (const formal[]){{"x", "A number, or a list of them, however nested."},
                                    {"digits", "Decimals to keep; -1 rounds to tens. Default 0."},
                                    {0}},
     .required = 1,
     .example = "round(pi, 3)"},
    UNARY(real, "The real part.", "3 + 4j", same_real, real_complex),
    UNARY(imag, "The imaginary part.", "3 + 4j", imag_real, imag_complex),
    UNARY(conj, "The complex conjugate.", "3 + 4j", same_real, conj_complex),
    UNARY(angle, "The argument of a complex number, from -pi to pi.", "1j", angle_real,
          angle_complex),
    UNARY(isnan, "True for NaN, which marks a missing number.", "[1, nan]", isnan_real,
          isnan_complex, true),
    UNARY(isfinite, "True for a number that is neither infinite nor NaN.", "[1, inf]",
          isfinite_real, isfinite_complex, true),
    {0}};
