#include "terminal.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* Flushing at once shows a long run's progress in a log, and keeps the two streams in order. */
static void write_stream(void *data, const char *stream, const char *text) {
    terminal *t = data;
    if (t->is_silent)
        return;
    if (strcmp(stream, "stderr") == 0) {
        fputs(text, stderr);
    } else if (!t->write_error && (fputs(text, stdout) == EOF || fflush(stdout) == EOF)) {
        t->write_error = errno;
        *t->interrupt = 1;
    }
}

void terminal_write_line(terminal *t, const char *stream, const char *text) {
    size_t length = strlen(text);
    write_stream(t, stream, text);
    if (length == 0 || text[length - 1] != '\n')
        write_stream(t, stream, "\n");
}

static void display(void *data, const cJSON *bundle, bool result) {
    (void)result;
    const cJSON *forms = cJSON_GetObjectItemCaseSensitive(bundle, "data");
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(forms, "text/plain"));
    if (text)
        terminal_write_line(data, "stdout", text);
}

/* Spaces wipe the line on any terminal, and its last column is spared lest it wrap. */
static void show_progress(void *data, const progress_bar *now) {
    enum { WIDTH = 60 };
    (void)data;
    struct winsize size = {0};
    (void)ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
    int width = size.ws_col > 0 && size.ws_col <= WIDTH ? size.ws_col - 1 : WIDTH;
    (void)dprintf(STDERR_FILENO, "\r%-*.*s\r", width, width, now ? now->line : "");
}

session_output terminal_output(terminal *t) {
    bool is_watched = !t->is_silent && isatty(STDERR_FILENO);
    return (session_output){.data = t,
                            .write = write_stream,
                            .display = display,
                            .progress = is_watched ? show_progress : NULL,
                            .interrupt = t->interrupt};
}
