/* What the files of the evaluator share. */
#ifndef LANGUAGE_EVALUATOR_H
#define LANGUAGE_EVALUATOR_H

#include "language/state.h"

/* An argument or a loop variable. Bindings live on the C stack: functions are defined only at the
 * top of a cell, so none can outlive its call. */
typedef struct binding {
    const struct binding *outer;
    const char *name;
    value *meaning;
} binding;

/* evaluator.c */
value *eval(interp *in, const node *n, const binding *scope);
/* Evaluates the test of an `if`. */
bool eval_test(interp *in, const node *n, const binding *scope);

/* comprehension.c */
value *eval_comprehension(interp *in, const node *n, const binding *scope);

/* access.c */
value *eval_field(interp *in, value *whole, const node *link);
value *eval_index(interp *in, value *whole, const node *link, const binding *scope);
/* An index as typed: whole, and not 0. */
long index_of(interp *in, const value *v);

/* call.c */
value *eval_call(interp *in, value *callee, const node *link, const binding *scope);

/* function.c */
value *make_function(interp *in, const node *definition);
value *make_command(interp *in, const command *cmd);
value *run_function(call *c, const value *function);

/* arguments.c: what is promised to a command before it runs */
void check_arguments(call *c);
/* Raises that the callee has no argument of this name, but only those. */
_Noreturn void refuse_argument(call *c, const argument *arg, const char *callee,
                               const char *const *names, size_t count);

/* hints.c: what to write in place of a name from another language, or NULL */
const char *advice_for_name(const char *name);
const char *advice_for_argument(const char *name);

#endif
