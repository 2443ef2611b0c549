/* failing_allocations SETUP CELL runs the cell in a new session with its first allocation failing,
 * then with its second, and so on. Each run must end in an error or give the usual output; and
 * after it the session must have its variables, and run the cell as usual. The allocations are
 * those of metapop's own code and of cJSON. Prints how many runs ended in each way. */
#include "commands/session.h"

#include <errno.h>
#include <glib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The allocation that takes this to zero fails. */
static atomic_long countdown;

static bool fails(void) {
    if (--countdown != 0)
        return false;
    errno = ENOMEM;
    return true;
}

/* NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses) */
#define WRAP(type, name, failure, parameters, arguments)    \
    type __real_##name parameters;                          \
    type __wrap_##name parameters {                         \
        return fails() ? failure : __real_##name arguments; \
    }
WRAP(void *, malloc, NULL, (size_t size), (size))
WRAP(void *, calloc, NULL, (size_t count, size_t size), (count, size))
WRAP(void *, realloc, NULL, (void *old, size_t size), (old, size))
WRAP(char *, strdup, NULL, (const char *text), (text))
WRAP(char *, strndup, NULL, (const char *text, size_t size), (text, size))
WRAP(FILE *, open_memstream, NULL, (char **text, size_t *size), (text, size))
WRAP(int, vasprintf, -1, (char **text, const char *format, va_list list), (text, format, list))

int __wrap_asprintf(char **text, const char *format, ...) {
    va_list list;
    va_start(list, format);
    int length = __wrap_vasprintf(text, format, list);
    va_end(list);
    return length;
}
/* NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses) */

static GString *output;

static void hear_text(void *data, const char *stream, const char *text) {
    (void)data, (void)stream;
    g_string_append(output, text);
}

static void hear_bundle(void *data, const cJSON *bundle, bool result) {
    (void)result;
    for (const cJSON *form = cJSON_GetObjectItem(bundle, "data")->child; form; form = form->next)
        hear_text(data, "", cJSON_IsString(form) ? form->valuestring : form->string);
}

static const interp_error *run(session *s, const char *cell) {
    g_string_truncate(output, 0);
    return session_run(s, cell, strlen(cell), NULL);
}

static void require(bool holds, long failed, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "with allocation %ld failing: %s\n", failed, what);
    exit(EXIT_FAILURE);
}

static void require_output(const char *usual, long failed) {
    bool is_usual = strcmp(output->str, usual) == 0;
    if (!is_usual)
        fprintf(stderr, "%s\ninstead of\n%s\n", output->str, usual);
    require(is_usual, failed, "the output changed without an error");
}

int main(int argc, char **argv) {
    static atomic_int interrupt;
    const session_output listener = {
        .rich = true, .write = hear_text, .display = hear_bundle, .interrupt = &interrupt};
    require(argc == 3, 0, "give two cells");
    cJSON_InitHooks(&(cJSON_Hooks){__wrap_malloc, free});
    output = g_string_new("");
    char *usual = NULL;
    long errors = 0, n = 0;
    for (bool has_failed = true; has_failed; n++) {
        session *s = session_create(&listener);
        require(s && !run(s, "kept = [1, 'two']") && !run(s, argv[1]), n, "no session");
        countdown = n;
        const interp_error *error = run(s, argv[2]);
        has_failed = countdown <= 0;
        countdown = 0;
        usual = usual ? usual : g_strdup(output->str);
        if (error)
            require(n > 0 && strcasestr(error->message, "memory"), n, error->report);
        else
            require_output(usual, n);
        errors += error != NULL;
        require(!run(s, "check('kept', len(kept) + kept[1], 3)"), n, "a variable is lost");
        require(!run(s, argv[2]), n, "the cell no longer runs");
        require_output(usual, n);
        session_free(s);
    }
    g_free(usual);
    printf("{\"errors\": %ld, \"recovered\": %ld}\n", errors, n - 2 - errors);
    return 0;
}
