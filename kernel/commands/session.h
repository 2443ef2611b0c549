/* A running metapop: the interpreter with every command, and the loaded plugins. The Jupyter
 * kernel and the command line both drive this and nothing deeper. */
#ifndef COMMANDS_SESSION_H
#define COMMANDS_SESSION_H

#include "language/interp.h"

#include <cjson/cJSON.h>

typedef struct session session;
typedef struct host host;

/* A control of interact(). Its position is a number, or the index of one of its choices. */
enum { MOST_CONTROLS = 16 };
typedef struct session_control {
    const char *label;
    double low, high, step, start;
    const char *const *choices; /* NULL for a number */
    bool unordered;             /* the choices suit a list, not a slider */
} session_control;

/* Asks the driver to show live controls. False declines, and the value at their start is shown.
 * The controls last as long as the interaction, which the driver may hold. */
typedef bool session_offer(void *data, value *interaction, size_t count,
                           const session_control *controls);

typedef struct progress_bar {
    double share;      /* that is done; NaN if it is not known */
    const char *words; /* "40%, about 12 s left" */
    const char *line;  /* a bar of ASCII characters, and the words */
} progress_bar;

typedef struct session_output {
    void *data;
    /* False at the command line, where only text/plain is made. */
    bool rich;
    /* Text from print() and warnings. `stream` is "stdout" or "stderr". */
    void (*write)(void *data, const char *stream, const char *text);
    /* A MIME bundle, {"data": {...}, "metadata": {...}}, borrowed for the call. It always has
     * text/plain. `result` marks the value of the cell's last statement. */
    void (*display)(void *data, const cJSON *bundle, bool result);
    /* If not NULL, it shows how far long work has got, and is given NULL to take that away. It is
     * called from any thread, but only within session_run(), and never during the two above. */
    void (*progress)(void *data, const progress_bar *now);
    /* Set from any thread or a signal handler to stop the cell; the driver clears it. */
    atomic_int *interrupt;
    /* The ranks that run the same cells, or NULL; and how many share this machine's memory. */
    struct mp_team *team;
    size_t neighbours;
    session_offer *offer; /* may be NULL */
} session_output;

session *session_create(const session_output *output); /* NULL when out of memory */
void session_free(session *s);

/* Runs a cell, or a file if `file_name` is not NULL. Returns NULL, or the error, which lasts until
 * the next call on the session. */
const interp_error *session_run(session *s, const char *source, size_t length,
                                const char *file_name);

/* Shows an interaction with its controls at these positions, during its offer or between cells.
 * Returns as session_run() does. */
const interp_error *session_draw(session *s, value *interaction, const double *positions);
void session_hold(value *interaction);
void session_release(value *interaction);

/* The answers below are the caller's to delete. Offsets count bytes. None runs user code. */

/* {"matches": [...], "start": offset, "end": offset} */
cJSON *session_complete(session *s, const char *source, size_t cursor);
/* A MIME bundle about the name or call at the cursor, or NULL. */
cJSON *session_inspect(session *s, const char *source, size_t cursor);
/* "complete", "incomplete" or "invalid" */
const char *session_is_complete(session *s, const char *source);

/* The reference of every command or model as Markdown, to be freed. NULL when out of memory. */
char *session_manual(session *s, bool of_models);

/* For commands: the plugins and the limits of the session that runs them. */
host *session_host(interp *in);

#endif
