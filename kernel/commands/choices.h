/* What Tab offers within a string. */
#ifndef COMMANDS_CHOICES_H
#define COMMANDS_CHOICES_H

#include "commands/cursor.h"

/* The strings that the argument at the cursor may be, as a list. It may be empty or have repeats.
 */
value *string_choices(interp *in, const char *source, const surroundings *at);

#endif
