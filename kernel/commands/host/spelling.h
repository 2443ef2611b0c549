/* Comparing texts in which one thing has two spellings. */
#ifndef HOST_SPELLING_H
#define HOST_SPELLING_H

#include <stdbool.h>

/* Whether two texts are the same, if `one` and `other` may stand for each other. */
bool same_but_for(const char *a, const char *b, const char *one, const char *other);

/* Many keyboards give the micro sign for the Greek mu, and the two look alike. */
bool same_name(const char *a, const char *b);

/* Whether a name is that of a component or of its first value: N, N0, N_0, N₀ or N_init for N. */
bool names_start_of(const char *name, const char *component);

#endif
