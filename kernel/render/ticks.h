/* Round numbers along an axis, and their labels. */
#ifndef RENDER_TICKS_H
#define RENDER_TICKS_H

#include <stdbool.h>
#include <stddef.h>

enum { MOST_TICKS = 48, TICK_SIZE = 96 };
typedef struct ticks {
    size_t count;
    double at[MOST_TICKS];
    char label[MOST_TICKS][TICK_SIZE];
    /* What turns a label into its value, such as "×10⁻⁶ + 1.5"; empty if nothing does. */
    char scale[TICK_SIZE];
} ticks;

/* Widens low <= high where they are equal but for rounding, and keeps their distance finite. */
void make_drawable(double *low, double *high);

/* At most `most` ticks, or a few more where that would leave under two, from low up to high. */
void ticks_linear(double low, double high, size_t most, bool whole, ticks *out);
void ticks_log(double low, double high, size_t most, ticks *out);

/* A number with a true minus sign, and a power of ten where it is very large or small. */
void tick_label(double number, int digits, char out[TICK_SIZE]);

#endif
