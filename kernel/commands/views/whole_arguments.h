/* Which arguments of a command take only whole numbers. */
#ifndef VIEWS_WHOLE_ARGUMENTS_H
#define VIEWS_WHOLE_ARGUMENTS_H

#include "language/call.h"

/* For the argument `asked`, a range a..b, in a call whose named ranges are all to be given one
 * value each. False if it cannot be told, as for a function of a cell. */
bool takes_whole_numbers(interp *in, value *callee, size_t count, const argument *arguments,
                         size_t asked);
/* Whether the last error asks for a whole number. */
bool wanted_whole_number(interp *in);

#endif
