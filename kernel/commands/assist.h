/* Help and completion, as the session asks for them. All results belong to the current pool. */
#ifndef COMMANDS_ASSIST_H
#define COMMANDS_ASSIST_H

#include "language/call.h"

typedef struct document document;

/* help.c */
document *help_document(interp *in, value *subject);
const char *commands_markdown(interp *in);
const char *models_markdown(interp *in);
/* What to write for a bare name that is a model's; NULL for any other. */
const char *advice_for_model(interp *in, const char *name);
/* The names that can be set in a model or system, or the arguments of a cell's function. */
size_t settable_names(interp *in, value *v, const char *const **names);

/* complete.c: each match replaces the text from `start` to the cursor */
typedef struct completions {
    size_t start, count;
    const char *const *matches;
} completions;
completions complete_at(interp *in, const char *source, size_t cursor);

/* cursor.c: the value named at the cursor, else that of the call around it, else NULL */
value *subject_at(interp *in, const char *source, size_t cursor);

#endif
