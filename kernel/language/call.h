/* Commands and their arguments. A command is one function and one table entry; the entry also
 * gives its help, its completion and its page in the manual. */
#ifndef LANGUAGE_CALL_H
#define LANGUAGE_CALL_H

#include "language/value.h"

/* One step of an argument's name: cluster[2].mu[1] has the steps cluster[2] and mu[1]. */
enum { MAX_STEPS = 4, MAX_INDICES = 3 };
typedef struct name_step {
    const char *name;
    size_t index_count;
    long indices[MAX_INDICES]; /* as typed: from 1, or from -1 at the end; never 0 */
    const char *key;           /* of a step such as site["North"], whose one index is then unset */
} name_step;

typedef struct argument {
    const char *name; /* whole, as "cluster[2].mu[1]"; NULL if given by position */
    size_t step_count;
    name_step steps[MAX_STEPS];
    value *given;
    const void *place; /* for the caret */
} argument;

/* What a command accepts. Lists of these end with an entry without a name. */
typedef struct formal {
    const char *name;
    const char *help;
} formal;

struct command {
    const char *name;
    value *(*run)(call *c);
    const char *summary;      /* one sentence */
    const char *formula;      /* what it computes, in plain text; may be NULL */
    const formal *positional; /* in order; these may be given by name too */
    size_t required;          /* how many of them must be given */
    const formal *options[4]; /* given by name only; several lists, so that commands share them */
    const char *more;     /* if not NULL, further positional arguments are allowed: their help */
    const char *settings; /* if not NULL, other names are the command's to check: their help */
    const char *details;  /* method and limits, in paragraphs; may be NULL */
    const formal *fields; /* of the result; may be NULL */
    const char *example;  /* a cell that runs on its own */
    const void *data;     /* for `run`, where several commands share one function */
};

/* Before `run` is called the count of positional arguments is checked, a name given twice is
 * refused and so, unless the command has `settings`, is an unknown name. */
struct call {
    interp *in;
    const command *cmd; /* NULL when an object is called */
    size_t count;
    argument *arguments; /* in the order typed; those by position come first */
    size_t by_position;  /* how many have no name */
};

/* The argument for a formal, whether given by position or by name; NULL if it was left out. */
argument *find_argument(call *c, const char *name);
_Noreturn void raise_at(call *c, const argument *arg, const char *format, ...) PRINTF_LIKE(3, 4);
/* The caret goes under a byte of the argument's string. */
_Noreturn void raise_within(call *c, const argument *arg, size_t offset, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* Each gives `otherwise` (or NULL) if the argument was left out, and raises if it is of the wrong
 * type or outside its bounds. */
value *arg_value(call *c, const char *name);
double arg_number(call *c, const char *name, double otherwise);
size_t arg_count(call *c, const char *name, size_t otherwise, size_t least, size_t most);
bool arg_bool(call *c, const char *name, bool otherwise);
const char *arg_string(call *c, const char *name, const char *otherwise);
/* The index of a string among `choices`, which end with NULL. */
int arg_choice(call *c, const char *name, const char *const *choices, int otherwise);
void *arg_object(call *c, const char *name, const object_class *cls);

/* Calls a command, a function of a cell or an object. */
value *call_value(interp *in, value *callee, size_t count, argument *arguments);
/* For a call that cannot succeed. Raises if what is called has taken the name of a command, as
 * after sync = sync(sys); the error would otherwise be a riddle. */
void refuse_hiding(call *c, const value *callee);
/* The names of the arguments of a function defined in a cell; 0 for a command. */
size_t function_arguments(const value *function, const char *const **names);

/* The command that a value is, or NULL. */
const command *command_of(const value *v);
/* The definition of a function as it was typed in a cell; NULL for any other value. */
const char *function_source(const value *v);
/* The names of a command's positional arguments and options; they last as long as the pool. */
size_t command_arguments(interp *in, const command *cmd, const char *const **names);
/* The argument as a list (see plain_list), or NULL if it was left out. */
value *arg_list(call *c, const char *name);

#endif
