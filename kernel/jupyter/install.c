/* Registering the program with Jupyter. */
#include "jupyter/kernel.h"

#include "console/complain.h"
#include "disk/draft.h"
#include "disk/folders.h"
#include "jupyter/logos.h"
#include "jupyter/message.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool join(char path[PATH_MAX], const char *head, const char *tail) {
    int length = snprintf(path, PATH_MAX, "%s/%s", head, tail);
    return (length > 0 && length < PATH_MAX) || complain("the path %s is too long", head);
}

/* Where Jupyter looks, by the rules of jupyter_core. */
static bool find_folder(char folder[PATH_MAX], const char *prefix) {
    static const char *const places[][2] = {
        {"JUPYTER_DATA_DIR", "kernels/metapop"},
        {"XDG_DATA_HOME", "jupyter/kernels/metapop"},
        {"HOME", ".local/share/jupyter/kernels/metapop"},
    };
    if (prefix)
        return *prefix ? join(folder, prefix, "share/jupyter/kernels/metapop")
                       : complain("--prefix needs a folder");
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        const char *base = getenv(places[i][0]);
        if (base && *base)
            return join(folder, base, places[i][1]);
    }
    return complain("HOME is not set. Name a folder with: metapop install --prefix DIR");
}

static bool write_file(const char *folder, const char *name, const void *bytes, size_t size) {
    char path[PATH_MAX];
    if (!join(path, folder, name))
        return false;
    draft *d = draft_open(path);
    bool written = d && fwrite(bytes, 1, size, draft_stream(d)) == size && draft_commit(d);
    draft_free(d);
    return written || complain("cannot write %s: %s", path, strerror(errno));
}

static bool write_spec(const char *folder) {
    char program[PATH_MAX];
    if (!realpath("/proc/self/exe", program))
        return complain("cannot find the path of this program: %s", strerror(errno));
    const char *argv[] = {program, "kernel", "-f", "{connection_file}"};
    cJSON *spec = object_with("display_name", "metapop");
    bool whole = cJSON_AddStringToObject(spec, "language", "metapop") &&
                 cJSON_AddStringToObject(spec, "interrupt_mode", "signal") &&
                 cJSON_AddItemToObject(spec, "argv", cJSON_CreateStringArray(argv, 4));
    char *text = whole ? cJSON_Print(spec) : NULL;
    cJSON_Delete(spec);
    bool ok =
        text ? write_file(folder, "kernel.json", text, strlen(text)) : complain("out of memory");
    cJSON_free(text);
    return ok;
}

bool kernel_install(const char *prefix) {
    char folder[PATH_MAX] = "";
    if (!find_folder(folder, prefix))
        return false;
    if (!make_folders(folder, 0777))
        return complain("cannot create %s: %s", folder, strerror(errno));
    for (const logo *l = logos; l->name; l++)
        if (!write_file(folder, l->name, l->bytes, l->size))
            return false;
    if (!write_spec(folder))
        return false;
    printf("Registered the kernel metapop in %s\n", folder);
    return true;
}
