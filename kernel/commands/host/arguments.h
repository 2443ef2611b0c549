/* Making arguments, and reading those that a command checks for itself. */
#ifndef HOST_ARGUMENTS_H
#define HOST_ARGUMENTS_H

#include "language/call.h"

argument named_argument(const char *name, value *given);
/* arg_choice() and arg_bool() for a value that is no longer part of a call. `given` may be NULL,
 * which is the first choice, or false. */
size_t choice_for(interp *in, const char *name, value *given, const char *const *choices);
bool flag_for(interp *in, const char *name, value *given);

bool is_among(const char *name, size_t count, const char *const *names);
bool is_listed(const formal *list, const char *name); /* the list may be NULL */
/* Whether it is one of the command's own, and no setting. */
bool is_own_argument(const command *cmd, const argument *arg);
/* Raises at a named argument that is not. `others` are those of a function that the call takes. */
void refuse_unknown_names(call *c, size_t count, const char *const *others);

#endif
