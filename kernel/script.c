#include "script.h"

#include "commands/session.h"
#include "complain.h"
#include "source.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static atomic_int interrupt;

static void on_interrupt(int number) {
    (void)number;
    interrupt = 1;
}

/* `data` points to the errno of the first failed write. Flushing at once shows a long run's
 * progress in a log, and keeps the two streams in order. */
static void write_stream(void *data, const char *stream, const char *text) {
    int *write_error = data;
    if (strcmp(stream, "stderr") == 0) {
        fputs(text, stderr);
    } else if (!*write_error && (fputs(text, stdout) == EOF || fflush(stdout) == EOF)) {
        *write_error = errno;
        interrupt = 1; /* nobody would see the rest */
    }
}

static void write_line(void *data, const char *stream, const char *text) {
    size_t length = strlen(text);
    write_stream(data, stream, text);
    if (length == 0 || text[length - 1] != '\n')
        write_stream(data, stream, "\n");
}

static void display(void *data, const cJSON *bundle, bool result) {
    (void)result;
    const cJSON *forms = cJSON_GetObjectItemCaseSensitive(bundle, "data");
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(forms, "text/plain"));
    if (text)
        write_line(data, "stdout", text);
}

static session *open_session(int *write_error) {
    session *s = session_create(&(session_output){
        .data = write_error, .write = write_stream, .display = display, .interrupt = &interrupt});
    if (!s)
        complain("out of memory");
    return s;
}

/* Says whether all the output was written. */
static bool close_session(session *s, int write_error) {
    session_free(s);
    return !write_error || complain("cannot write to standard output: %s", strerror(write_error));
}

static bool run(const char *source, const char *file_name) {
    /* Without SA_RESTART, Ctrl-C also ends a write to a pipe that nobody reads. */
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, NULL);

    int write_error = 0;
    session *s = open_session(&write_error);
    if (!s)
        return false;
    const interp_error *error = session_run(s, source, strlen(source), file_name);
    if (error && !write_error)
        write_line(&write_error, "stderr", error->report);
    return close_session(s, write_error) && !error;
}

bool script_run_code(const char *code) {
    return run(code, NULL);
}

bool script_run_file(const char *path) {
    char *source = source_read(path);
    bool ok = source && run(source, strcmp(path, "-") == 0 ? "stdin" : path);
    free(source);
    return ok;
}

bool script_print_manual(void) {
    int write_error = 0;
    session *s = open_session(&write_error);
    if (!s)
        return false;
    char *manual = session_manual(s);
    bool made = manual || complain("out of memory");
    if (manual)
        write_line(&write_error, "stdout", manual);
    free(manual);
    return close_session(s, write_error) && made;
}
