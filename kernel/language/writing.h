/* Values as text. Every string returned here lasts as long as the current pool. */
#ifndef LANGUAGE_WRITING_H
#define LANGUAGE_WRITING_H

#include "language/value.h"

/* Text that grows, within the host's memory limit. It belongs to the pool in which it was made. */
typedef struct writer writer;
writer *writer_new(interp *in);
void writer_add(writer *w, const char *text);
void writer_bytes(writer *w, const char *bytes, size_t length);
void writer_format(writer *w, const char *format, ...) PRINTF_LIKE(2, 3);
/* Valid until more is added. */
const char *writer_text(const writer *w);

/* "a, b and c", with `last` as the last word between them. A long list is cut. */
const char *joined_names(interp *in, const char *const *names, size_t count, const char *last);

/* The fewest digits that read back as `x`: 0.1, 3, 1e-07, NaN, Infinity, -Infinity. */
enum { NUMBER_BYTES = 32 };
const char *shortest_digits(double x, char out[NUMBER_BYTES]);

/* One line of JSON at full precision. A complex number is [re, im]. An object is its list if it
 * has one, else the record of its fields, else its description. */
const char *json_text(interp *in, value *v);
/* One line, in full and as it would be typed, except that a lone string has no quotes. */
const char *display_text(interp *in, value *v);
/* One short line for a message: ten digits, the ends of a long list, an object's description. */
const char *brief_text(interp *in, value *v);
/* By a format spec of Python's, such as ".2f" or ">10". That of a list applies to its elements. */
const char *formatted_text(interp *in, value *v, const char *spec);

#endif
