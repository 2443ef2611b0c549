/* Fuzzy numbers as values. */
#ifndef FUZZY_FUZZY_H
#define FUZZY_FUZZY_H

#include "language/call.h"
#include "metapop/fuzzy.h"

/* False unless the value is a fuzzy number. The rows last as long as the value and the pool. */
bool get_fuzzy(interp *in, value *v, mp_fuzzy *out);
/* The two ends of each of `levels` even levels of a crisp or fuzzy number; false for another value.
 */
bool read_levels(interp *in, value *v, size_t levels, double *ends);
/* The reverse, over memory that `owner` keeps alive. */
value *fuzzy_over(interp *in, value *owner, size_t levels, const double *ends);
/* Whether a fuzzy number is one of those. */
bool is_sampled(value *v);
/* From `count` rows of alpha, low and high, which it checks and copies. */
value *make_fuzzy(interp *in, size_t count, const double *rows);

#endif
