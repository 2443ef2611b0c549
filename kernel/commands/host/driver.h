/* What the Jupyter kernel or the command line gives a session: its ways out to the user. */
#ifndef HOST_DRIVER_H
#define HOST_DRIVER_H

#include "language/interp.h"

#include <cjson/cJSON.h>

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
     * called from any thread, but only in a cell or a redraw, and never during the two above. */
    void (*progress)(void *data, const progress_bar *now);
    /* Set from any thread or a signal handler to stop the cell; the driver clears it. */
    atomic_int *interrupt;
    /* The ranks that run the same cells, or NULL; and how many share this machine's memory. */
    struct mp_team *team;
    size_t neighbours;
    session_offer *offer; /* may be NULL */
} session_output;

#endif
