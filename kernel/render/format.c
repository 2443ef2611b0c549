#include "render/format.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

/* Whether it is the double nearest to a decimal of 15 digits. The test needs an exact power of ten,
 * and spares trying the digits, which takes three times as long; beyond those powers it does try.
 */
static bool is_short(double number) {
    double places = 14 - floor(log10(fabs(number)));
    if (places >= 0 && places <= 22) {
        double scale = pow(10, places), whole = round(number * scale);
        return fabs(whole) < 1e15 && whole / scale == number;
    }
    char digits[NUMBER_SIZE];
    snprintf(digits, sizeof digits, "%.15g", number);
    return strtod(digits, NULL) == number;
}

const char *format_quickly(double number, char out[NUMBER_SIZE]) {
    if (number == 0 && signbit(number))
        snprintf(out, NUMBER_SIZE, "-0.0");
    else if (!format_plainly(number, out))
        snprintf(out, NUMBER_SIZE, "%.*g", is_short(number) ? 15 : 17, number);
    return out;
}

const char *format_exact(double number, char out[NUMBER_SIZE]) {
    char shorter[NUMBER_SIZE];
    if (strlen(format_quickly(number, out)) < 17)
        return out;
    snprintf(shorter, sizeof shorter, "%.16g", number);
    if (!is_short(number) && strtod(shorter, NULL) == number)
        memcpy(out, shorter, strlen(shorter) + 1);
    return out;
}
