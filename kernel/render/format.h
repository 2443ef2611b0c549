/* Numbers as text. */
#ifndef RENDER_FORMAT_H
#define RENDER_FORMAT_H

/* A number as tables show it, for use in captions too: whole numbers in full, others to six
 * digits, and NaN, Infinity and -Infinity in words. Both return `out`. */
enum { NUMBER_SIZE = 64 };
const char *format_number(double number, char out[NUMBER_SIZE]);
const char *format_complex(double real, double imag, char out[NUMBER_SIZE]);

/* The fewest digits, from 15 up, that read back as the same double. Returns `out`. */
const char *format_exact(double number, char out[NUMBER_SIZE]);
/* The same in a third of the time, since it writes 17 digits where 16 would do. */
const char *format_quickly(double number, char out[NUMBER_SIZE]);

#endif
