/* The insides of the interpreter and of its values. Private to the language. */
#ifndef LANGUAGE_STATE_H
#define LANGUAGE_STATE_H

#include "language/call.h"
#include "language/names.h"
#include "language/syntax.h"

#include <setjmp.h>
#include <stdarg.h>

/* A command, or a function of a cell. */
typedef struct function_body {
    const command *cmd;
    const node *definition;
    value *code;     /* keeps the definition's chunk alive */
    value *defaults; /* a list, for the last arguments */
    const char **names;
    size_t count;
} function_body;

struct value {
    value_type type;
    bool packed;          /* a list that uses `view` rather than `boxed` */
    unsigned short depth; /* of lists and records within it; capped, so that walks may recurse */
    size_t references;
    /* Its size in bytes if nothing in it were shared. Capped, so that a walk always ends. */
    double weight;
    union {
        struct {
            double real, imag;
        } number;
        const char *string;
        struct {
            size_t count;
            value **items;
            const char **names; /* of a record */
        } boxed;
        array_view view; /* its strides are never NULL; no owner if it holds the data itself */
        range range;
        function_body function;
        struct {
            const object_class *cls;
            void *data;
            interp *in;
        } object;
    };
};

/* A zeroed value of the current pool, followed by `extra` bytes at value_tail(). */
value *new_value(interp *in, value_type type, double extra);
void *value_tail(value *v);
/* Retains `item` for `container`, whose depth and weight grow by it. */
value *adopt(interp *in, value *container, value *item);

typedef struct cleanup {
    void (*release)(void *thing);
    void *thing;
} cleanup;

/* A call in progress of a function defined in a cell. */
typedef struct frame {
    const struct frame *caller;
    const node *site, *definition;
    size_t depth;
} frame;

/* Where the evaluator stands; interp_protect() restores it after an error. */
typedef struct position {
    const chunk *running;
    const node *place;
    const frame *calls;
    size_t nesting;
} position;

enum { MESSAGE_BYTES = 4096, REPORT_BYTES = 2 * MESSAGE_BYTES };

struct interp {
    interp_host host;
    name_table variables, builtins;
    cleanup *pool;
    size_t pool_count, pool_capacity;
    jmp_buf *handler;
    position at;
    interp_error error;
    bool lacked_memory;  /* an allocation has failed since the outermost interp_protect() began */
    bool stopped_at_end; /* the last syntax error was for want of more input */
    /* Fixed, so that running out of memory can be reported too. */
    char message[MESSAGE_BYTES], report[REPORT_BYTES];
};

/* Raises an error of the given name with the caret under `place`, which may be NULL. */
_Noreturn void raise_named(interp *in, const char *name, const node *place, const char *format, ...)
    PRINTF_LIKE(4, 5);
/* The first half of raising, for callers that must reach va_end(); raise_again() is the second. */
void record_error(interp *in, const char *name, const node *place, const char *format,
                  va_list arguments) PRINTF_LIKE(4, 0);
_Noreturn void raise_out_of_memory(interp *in);
/* Raises that again if it was caught. Code that passes over a function's errors would otherwise
 * give a wrong answer where memory was short. */
void recall_lack_of_memory(interp *in);

/* Gives back the room that one large cell made the pool take. */
void pool_trim(interp *in);

#endif
