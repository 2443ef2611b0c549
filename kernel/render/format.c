#include "render/format.h"

#include <math.h>
#include <stdlib.h>

/* Writes the numbers that are the same at any precision, and says whether this is one. */
static bool format_plainly(double number, char *out) {
    if (isnan(number))
        snprintf(out, NUMBER_SIZE, "NaN");
    else if (isinf(number))
        snprintf(out, NUMBER_SIZE, "%sInfinity", number < 0 ? "-" : "");
    else if (fabs(number) < 1e15 && number == floor(number))
        snprintf(out, NUMBER_SIZE, "%lld", (long long)number);
    else
        return false;
    return true;
}

const char *format_number(double number, char out[NUMBER_SIZE]) {
    if (format_plainly(number, out))
        return out;
    /* Seven to nine digits are shorter written out than with an exponent. */
    if (fabs(number) >= 999999.5 && fabs(number) < 1e9)
        snprintf(out, NUMBER_SIZE, "%.0f", number);
    else
        snprintf(out, NUMBER_SIZE, "%.6g", number);
    return out;
}

const char *format_complex(double real, double imag, char out[NUMBER_SIZE]) {
    char first[NUMBER_SIZE], second[NUMBER_SIZE];
    if (imag == 0)
        return format_number(real, out);
    snprintf(out, NUMBER_SIZE, "%.24s %c %.24si", format_number(real, first), imag < 0 ? '-' : '+',
             format_number(fabs(imag), second));
    return out;
}

const char *format_exact(double number, char out[NUMBER_SIZE]) {
    if (format_plainly(number, out))
        return out;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(out, NUMBER_SIZE, "%.*g", digits, number);
        if (digits < 17 && strtod(out, NULL) == number)
            break;
    }
    return out;
}
