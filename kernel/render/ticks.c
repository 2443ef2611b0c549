#include "render/ticks.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MINUS "−"

void make_drawable(double *low, double *high) {
    const double largest = 1e307, smallest = 1e-300;
    *low = fmin(fmax(*low, -largest), largest);
    *high = fmin(fmax(*high, -largest), largest);
    double size = fmax(fabs(*low), fabs(*high));
    if (*high - *low > fmax(1e-12 * size, smallest))
        return;
    double margin = size > 1e3 * smallest ? size / 10 : 1;
    *low -= margin;
    *high += margin;
}

static void append(char out[TICK_SIZE], const char *text) {
    size_t used = strlen(out);
    snprintf(out + used, TICK_SIZE - used, "%s", text);
}

static void append_power(char out[TICK_SIZE], int exponent) {
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    char digits[16];
    snprintf(digits, sizeof digits, "%d", exponent);
    append(out, "10");
    for (const char *d = digits; *d; d++)
        append(out, *d == '-' ? "⁻" : raised[*d - '0']);
}

static int decade(double number) {
    return (int)floor(log10(number) + 1e-12);
}

void tick_label(double number, int digits, char out[TICK_SIZE]) {
    const char *sign = number < 0 ? MINUS : "";
    int exponent = number == 0 ? 0 : decade(fabs(number));
    if (exponent >= -4 && exponent < 6) {
        snprintf(out, TICK_SIZE, "%s%.*g", sign, digits > 6 ? digits : 6, fabs(number));
        return;
    }
    snprintf(out, TICK_SIZE, "%s%.*g×", sign, digits, fabs(number) / pow(10, exponent));
    if (strcmp(out, "1×") == 0)
        out[0] = '\0';
    append_power(out, exponent);
}

static double count_multiples(double low, double high, double step) {
    return floor(high / step + 1e-9) - ceil(low / step - 1e-9) + 1;
}

/* The least of 1, 2 or 5 times a power of ten that has few enough multiples in the range. */
static double round_step(double low, double high, size_t most, bool whole) {
    static const double factors[] = {1, 2, 5};
    int exponent = decade((high - low) / (double)most) - 1;
    double previous = 0;
    for (exponent = whole && exponent < 0 ? 0 : exponent;; exponent++) {
        for (size_t i = 0; i < 3; i++) {
            double step = factors[i] * pow(10, exponent), count = count_multiples(low, high, step);
            if (count <= (double)most)
                return count < 2 && previous > 0 ? previous : step;
            previous = step;
        }
    }
}

/* Where labels would share five digits or more, the round number that they are counted from. */
static double common_offset(double low, double high, double step, bool whole) {
    double size = fmax(fabs(low), fabs(high));
    if (decade(size) - decade(step) < (whole ? 8 : 6))
        return 0;
    double unit = pow(10, decade(high - low) + 1);
    return round((low + high) / 2 / unit) * unit;
}

void ticks_linear(double low, double high, size_t most, bool whole, ticks *out) {
    most = most < 2 ? 2 : most > MOST_TICKS ? MOST_TICKS : most;
    double step = round_step(low, high, most, whole);
    double offset = common_offset(low, high, step, whole);
    int power = decade(fmax(fabs(low - offset), fabs(high - offset)));
    if (power >= -3 && power < (whole ? 8 : 6))
        power = 0;
    int decimals = power > decade(step) ? power - decade(step) : 0;

    double first = ceil(low / step - 1e-9), count = count_multiples(low, high, step);
    out->count = count > 0 ? (size_t)fmin(count, MOST_TICKS) : 0;
    for (size_t i = 0; i < out->count; i++) {
        double multiple = first + (double)i;
        double shown = (multiple - round(offset / step)) * (step / pow(10, power));
        out->at[i] = multiple * step;
        snprintf(out->label[i], TICK_SIZE, "%s%.*f", shown < 0 ? MINUS : "", decimals, fabs(shown));
    }
    out->scale[0] = '\0';
    if (power != 0) {
        append(out->scale, "×");
        append_power(out->scale, power);
    }
    if (offset != 0) {
        char number[TICK_SIZE];
        tick_label(fabs(offset), 13, number);
        append(out->scale, power != 0 ? " " : "");
        append(out->scale, offset < 0 ? MINUS " " : "+ ");
        append(out->scale, number);
    }
}

/* The given multiples of every `stride`-th power of ten. */
static void log_ticks(double low, double high, int stride, const char *multiples, ticks *out) {
    bool powers = !multiples[1] && (low < 0.999e-3 || high > 1.001e4);
    out->count = 0;
    out->scale[0] = '\0';
    for (int exponent = decade(low); exponent <= decade(high); exponent++) {
        for (const char *m = multiples; *m && exponent % stride == 0; m++) {
            double at = (*m - '0') * pow(10, exponent);
            if (at < low * (1 - 1e-9) || at > high * (1 + 1e-9) || out->count == MOST_TICKS)
                continue;
            char *label = out->label[out->count];
            out->at[out->count++] = at;
            label[0] = '\0';
            if (powers)
                append_power(label, exponent);
            else
                tick_label(at, 6, label);
        }
    }
}

void ticks_log(double low, double high, size_t most, ticks *out) {
    static const int strides[] = {1, 2, 3, 5, 10, 20, 50, 100, 200, 300};
    most = most < 2 ? 2 : most >= MOST_TICKS ? MOST_TICKS - 1 : most;
    if (high < 8 * low) {
        ticks_linear(low, high, most, false, out);
        return;
    }
    log_ticks(low, high, 1, "125", out);
    if (high < 300 * low && (out->count <= most || high < 20 * low))
        return;
    for (size_t i = 0; i < sizeof strides / sizeof *strides; i++) {
        log_ticks(low, high, strides[i], "1", out);
        if (out->count <= most)
            return;
    }
}
