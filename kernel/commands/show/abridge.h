/* Values as one short line, for the eye. */
#ifndef SHOW_ABRIDGE_H
#define SHOW_ABRIDGE_H

#include "language/value.h"

/* Lists of more than `most` elements in all show their ends, and then *cut is set. Numbers have ten
 * digits or, `for_table`, six. The text lasts as long as the pool. */
const char *abridged_text(interp *in, value *v, size_t most, bool for_table, bool *cut);

#endif
