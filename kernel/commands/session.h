/* A running metapop: the interpreter with every command, and the loaded plugins. The Jupyter
 * kernel and the command line both drive this and nothing deeper. */
#ifndef COMMANDS_SESSION_H
#define COMMANDS_SESSION_H

#include "commands/host/driver.h"

typedef struct session session;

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

#endif
