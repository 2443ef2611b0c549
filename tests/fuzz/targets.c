/* Each input meets a new session, as a cell, as equations or as a file. An error is a fine answer;
 * a finding is a crash, a leak, output that is not UTF-8, or work that ignores an interrupt. */
#include "targets.h"

#include "commands/session.h"
#include "fence.h"

#include <glib.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

enum { MICROSECONDS_A_CELL = 50000 }; /* of the processor's time */

static atomic_int interrupt;
static bool is_verbose;

static void require(bool holds, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "fuzzer: %s\n", what);
    abort();
}

static void hear(const char *text) {
    if (is_verbose)
        puts(text);
    require(g_utf8_validate(text, -1, NULL), "the output is not UTF-8");
}

static void hear_text(void *data, const char *stream, const char *text) {
    (void)data, (void)stream;
    hear(text);
}

static void hear_bundle(void *data, const cJSON *bundle, bool result) {
    (void)data, (void)result;
    const cJSON *forms = cJSON_GetObjectItem(bundle, "data");
    require(cJSON_HasObjectItem(forms, "text/plain"), "a bundle has no plain text");
    for (const cJSON *form = forms->child; form; form = form->next)
        if (cJSON_IsString(form))
            hear(form->valuestring);
}

static void raise_flag(int signal_number) {
    (void)signal_number;
    interrupt = 1;
}

static void run_bytes(session *s, const char *cell, size_t length) {
    interrupt = 0;
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_usec = MICROSECONDS_A_CELL}, NULL);
    const interp_error *error = session_run(s, cell, length, NULL);
    setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL);
    if (error)
        hear(error->report);
}

static void run(session *s, const char *cell) {
    run_bytes(s, cell, strlen(cell));
}

static void try_cell(session *s, const char *text, size_t size) {
    run_bytes(s, text, size);
    if (!g_utf8_validate(text, (gssize)size, NULL))
        return; /* a client's message is JSON, so it holds no such text */
    session_is_complete(s, text);
    cJSON_Delete(session_complete(s, text, size));
    cJSON_Delete(session_inspect(s, text, size));
}

static void try_equations(session *s, const char *text, size_t size) {
    GString *cell = g_string_new("define(\"");
    for (size_t i = 0; i < size; i++) {
        if (text[i] == '"' || text[i] == '\\' || text[i] == '\n')
            g_string_append_c(cell, '\\');
        g_string_append_c(cell, text[i] == '\n' ? 'n' : text[i]);
    }
    g_string_append(cell, "\")");
    run_bytes(s, cell->str, cell->len);
    g_string_free(cell, true);
}

typedef struct target {
    const char *name;
    void (*try_text)(session *s, const char *text, size_t size);
    const char *cells[6]; /* that read the input as a file */
} target;

static const target targets[] = {
    {"cell", try_cell, {0}},
    {"define", try_equations, {0}},
    {"ode", NULL, {"read_ode('', clock=true)"}},
    {"fis", NULL, {"x = read_fis(''); x", "infer(x, 0.5)", "infer(x, [0.5, 20])"}},
    {"csv",
     NULL,
     {"read_table('')", "read_table('', sites=network('ring', 3, names=['A', 'B', 'C']))",
      "print(read_network(''))", "print(read_network('', scale=2))",
      "print(read_network('', rows='to', normalise=true, missing=0))"}},
    {"saved", NULL, {"x = load(''); print(x)", "table(x)", "x"}},
};
static const target *chosen;

int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc, (void)argv;
    const char *name = getenv("FUZZ_TARGET");
    for (size_t i = 0; name && i < sizeof targets / sizeof *targets; i++)
        if (strcmp(name, targets[i].name) == 0)
            chosen = &targets[i];
    require(chosen, "set FUZZ_TARGET to cell, define, ode, fis, csv or saved");
    is_verbose = getenv("FUZZ_VERBOSE");
    require(fence_raise(), "cannot load the plugins");
    signal(SIGPROF, raise_flag);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    session *s = session_create(&(session_output){
        .rich = true, .write = hear_text, .display = hear_bundle, .interrupt = &interrupt});
    char *text = g_malloc0(size + 1);
    require(s && fence_set_file(data, size), "cannot start a session");
    if (chosen->try_text)
        chosen->try_text(s, memcpy(text, data, size), size);
    for (const char *const *cell = chosen->cells; *cell; cell++)
        run(s, *cell);
    interrupt = 0;
    require(!session_run(s, "", 0, NULL), "the session is broken");
    session_free(s);
    g_free(text);
    return 0;
}
