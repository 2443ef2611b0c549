/* What a session shows, as text on the standard streams. */
#ifndef KERNEL_TERMINAL_H
#define KERNEL_TERMINAL_H

#include "commands/session.h"

typedef struct terminal {
    bool is_silent;
    atomic_int *interrupt; /* set when standard output fails, as nobody would see the rest */
    int write_error;       /* the errno of that failure */
} terminal;

/* The callbacks and the interrupt. There is a progress bar if standard error is a terminal. */
session_output terminal_output(terminal *t);
/* Ends the text with a line break if it has none. `stream` is "stdout" or "stderr". */
void terminal_write_line(terminal *t, const char *stream, const char *text);

#endif
