/* For commands that look at every element of their argument x. */
#ifndef BASICS_SUMMARIES_H
#define BASICS_SUMMARIES_H

#include "language/call.h"

extern const formal nested_numbers[];

/* The elements in one row. Raises unless they are real, and at least `least` in number. */
numbers real_elements(call *c, size_t least);

/* Into ascending order. None may be NaN. */
void sort_numbers(size_t count, double *data);
/* Of ascending numbers, by straight lines between them, as in R and NumPy. NaN if there are none.
 */
double sorted_quantile(size_t count, const double *sorted, double share);

#endif
