/* pi, inf and nan. */
#ifndef BASICS_CONSTANTS_H
#define BASICS_CONSTANTS_H

#include "language/interp.h"

void add_math_constants(interp *in);

#endif
