/* What a half-typed cell says about the place of the cursor. Offsets count bytes. */
#ifndef COMMANDS_CURSOR_H
#define COMMANDS_CURSOR_H

#include "language/lexer.h"
#include "language/value.h"

/* A name with its fields, indices and calls, such as result.points[1]. */
typedef struct term {
    size_t start, end;
} term;

typedef struct surroundings {
    bool in_comment;
    token word;   /* the name or open string that ends at the cursor; else empty, at the cursor */
    token before; /* the token before the word */
    term owner;   /* what stands before the dot, if `before` is one */
    /* Of the innermost call; all zero outside any. */
    term callee, first_argument;
    size_t commas;
    term argument; /* the last name before its =, or site within site[...]; zero if by position */
    bool directly_in_call; /* not within a further bracket */
} surroundings;

surroundings surroundings_at(interp *in, const char *source, size_t cursor);

/* The value of a term, or NULL if finding it would run the user's code. A changed copy of a model
 * has the same names as the model, which therefore stands in for it. */
value *term_value(interp *in, const char *source, term t);

#endif
