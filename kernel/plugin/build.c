#include "compiler/sources.h"
#include "console/complain.h"
#include "plugin/tool.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static atomic_int interrupt;
static mp_context context = {.interrupt = &interrupt};

static void on_interrupt(int number) {
    (void)number;
    interrupt = 1;
}

mp_context *tool_context(void) {
    signal(SIGINT, on_interrupt);
    signal(SIGTERM, on_interrupt);
    return &context;
}

bool tool_report(mp_status status, char *log) {
    if (log)
        fputs(log, stderr);
    free(log);
    return status == MP_OK ||
           complain("%s", status == MP_INTERRUPTED ? "interrupted" : context.message);
}

/* NAME/ gives NAME/NAME.so, and NAME.c gives NAME.so. */
bool plugin_build(const char *path) {
    char whole[PATH_MAX], output[2 * PATH_MAX];
    struct stat about;
    if (!realpath(path, whole) || stat(whole, &about) != 0)
        return complain("cannot build the plugin \"%s\": %s", path, strerror(errno));
    if (!is_plugin_source(path))
        return complain("cannot build \"%s\": it is neither a folder nor a .c file", path);
    int length = (int)strlen(path);
    while (length > 0 && path[length - 1] == '/')
        length--;
    if (S_ISDIR(about.st_mode))
        (void)snprintf(output, sizeof output, "%.*s/%s.so", length, path, basename(whole));
    else
        (void)snprintf(output, sizeof output, "%.*sso", length - 1, path);
    char *log = NULL;
    mp_status status = build_sources(tool_context(), path, output, &log);
    if (!tool_report(status, log))
        return false;
    printf("Built %s\n", output);
    return true;
}
