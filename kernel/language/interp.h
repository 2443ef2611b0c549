/* The interpreter's life cycle, errors and memory.
 *
 * Errors unwind: raise_error() jumps to the nearest interp_protect(). That leaks nothing because
 * every new value, scratch block and deferred clean-up belongs to the current pool, which is
 * drained when the statement (or the loop turn, or the protected call) ends. Code that stores a
 * value for longer retains it. Everything here runs on one thread. */
#ifndef LANGUAGE_INTERP_H
#define LANGUAGE_INTERP_H

#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct interp interp;
typedef struct value value;
typedef struct command command;

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

typedef struct interp_host {
    void *data;
    /* Shows the value of an expression statement; `last` marks the cell's final statement. */
    void (*show)(interp *in, value *shown, bool last);
    /* If not NULL, it hears of a loop, which lasts as long as the current pool. It gives the place
     * where the turns are to be counted, or NULL. */
    atomic_size_t *(*count_turns)(interp *in, size_t turns);
    /* Nonzero asks the running cell to stop. */
    atomic_int *interrupt;
    /* The most bytes that one value or scratch block may take. */
    size_t memory_limit;
    /* Advice on a name that is not defined. It may be NULL, or give NULL. */
    const char *(*advise)(interp *in, const char *name);
} interp_host;

typedef struct interp_error {
    const char *name;    /* "SyntaxError", "NameError", "Error" or "Interrupted" */
    const char *message; /* the cause and the remedy */
    const char *report;  /* the message with its line and caret, over several lines */
} interp_error;

interp *interp_create(const interp_host *host); /* NULL when out of memory */
void interp_free(interp *in);
const interp_host *interp_get_host(const interp *in);

/* Makes a table of commands, ended by an entry without a name, visible to cells. */
bool interp_add_commands(interp *in, const command *table);

/* Runs a cell, or a file if `file_name` is not NULL. On failure see interp_last_error(). */
bool interp_run(interp *in, const char *source, size_t length, const char *file_name);
const interp_error *interp_last_error(const interp *in);

/* Stops the cell. The caret goes under the call or operator being evaluated. */
_Noreturn void raise_error(interp *in, const char *format, ...) PRINTF_LIKE(2, 3);
_Noreturn void raise_interrupted(interp *in);
/* Raises the last error again, after a failed interp_protect(). */
_Noreturn void raise_again(interp *in);
/* Raises if an interrupt is pending. Every long loop calls it. */
void interp_poll(interp *in);

/* Runs `body` in a pool of its own and says whether it ended without an error. */
bool interp_protect(interp *in, void (*body)(interp *in, void *data), void *data);

/* Zeroed memory, and formatted text, that last as long as the current pool. */
void *scratch(interp *in, size_t count, size_t size);
char *scratch_text(interp *in, const char *format, ...) PRINTF_LIKE(2, 3);
char *scratch_vtext(interp *in, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
/* Calls `release(thing)` when the current pool is drained, and returns `thing`. A NULL thing
 * raises "out of memory", so a constructor's result can be passed as it comes. */
void *defer(interp *in, void (*release)(void *thing), void *thing);

/* " Did you mean NAME?" for the nearest of `names`, or "" if none is near. */
const char *suggestion(interp *in, const char *word, const char *const *names, size_t count);

/* The limits of a cell. MAX_DEPTH bounds brackets, calls and lists within lists alike. */
enum { MAX_CELL_BYTES = 1 << 20, MAX_DEPTH = 200 };

/* Raises unless the host's memory limit allows so many bytes. A double, so that a product of
 * sizes cannot overflow on its way here. */
void require_memory(interp *in, double bytes);

/* A loop that makes values on each turn takes a mark first and drains back to it. pool_keep()
 * drains too, but hands one value on to the pool below the mark. */
size_t pool_mark(const interp *in);
void pool_drain(interp *in, size_t mark);
value *pool_keep(interp *in, size_t mark, value *kept);

/* A named value that stands beside the commands, such as pi. */
void interp_add_constant(interp *in, const char *name, value *constant);
/* What a name means in a cell: a variable, else a command or constant. NULL if nothing. */
value *interp_lookup(const interp *in, const char *name);
/* The command or constant, even where a variable hides it. */
value *interp_builtin(const interp *in, const char *name);
/* The names of all variables, commands and constants, in no order; they last as long as the pool
 * and the statement. */
size_t interp_names(interp *in, const char *const **names);

/* Parses a cell without running it. It is incomplete if the parser stops at its very end. */
typedef enum input_state { INPUT_COMPLETE, INPUT_INCOMPLETE, INPUT_INVALID } input_state;
input_state interp_check(interp *in, const char *source, size_t length);

#endif
