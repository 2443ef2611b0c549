/* What the commands of one session share: the plugins, the way into the core, and the way out to
 * the user. It is the `data` of the interpreter's interp_host. */
#ifndef HOST_HOST_H
#define HOST_HOST_H

#include "commands/host/arguments.h"
#include "commands/host/driver.h"
#include "commands/host/guards.h"
#include "metapop/registry.h"
#include "metapop/share.h"

typedef struct host host;

host *host_create(const session_output *output); /* NULL when out of memory */
void host_free(host *h);

/* A cell or a script runs between these. Its source is not copied. */
void host_enter_cell(host *h, const char *source, size_t length);
void host_leave_cell(host *h);
bool host_is_in_cell(const host *h);
/* The text of that cell, as a string: at most its first 64 kB. */
value *current_cell(interp *in);

const session_output *host_output(interp *in);
/* Writes to "stdout" or "stderr". */
void write_text(interp *in, const char *stream, const char *text);
/* Writes a line to "stderr". */
void write_warning(interp *in, const char *format, ...) PRINTF_LIKE(2, 3);
/* Shows a MIME bundle; `result` marks the value of the cell's last statement. */
void write_bundle(interp *in, const cJSON *bundle, bool result);

/* The plugins. The first call loads those on the search path, and warns of any that fail. */
mp_registry *host_registry(interp *in);
/* The names of the loaded models; they last as long as the pool. */
size_t host_model_names(interp *in, const char *const **names);
/* Keeps `thing` under a key until the session ends, after its last value, and returns it. It takes
 * the thing over also when it raises. */
void *host_keep(interp *in, const char *key, void (*free_thing)(void *thing), void *thing);
void *host_recall(interp *in, const char *key); /* NULL if nothing is kept under it */
/* Of the things that `free_thing` frees, the newest, the one before it and so on; then NULL. */
void *host_kept(interp *in, void (*free_thing)(void *thing), size_t age);
/* Half of the memory that the process may use, in bytes; the ranks on a machine divide it. */
size_t host_memory_limit(const host *h);

/* The ranks that run the same cells; NULL if the process is alone. */
mp_team *host_team(interp *in);

/* A context for calls into the core. */
mp_context *core_context(interp *in);
/* A loop for the progress bar, which lasts as long as the current pool. May give NULL. */
mp_stage *begin_stage(interp *in, size_t total);
/* Raises if such a call failed. */
void core_check(interp *in, mp_status status);
/* A message of the core as a sentence. */
const char *core_sentence(interp *in, const char *message);

#endif
