#include "commands/host.h"

#include "commands/memory_limit.h"
#include "commands/present.h"
#include "commands/session.h"

#include <ctype.h>
#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct host {
    mp_context context;
    mp_registry *registry;
    bool searched;
};

host *host_create(atomic_int *interrupt) {
    host *h = malloc(sizeof *h);
    mp_registry *registry = h ? mp_registry_create() : NULL;
    if (!registry) {
        free(h);
        return NULL;
    }
    *h = (host){.context = {.interrupt = interrupt, .memory_limit = usable_memory() / 2},
                .registry = registry};
    return h;
}

void host_free(host *h) {
    if (h)
        mp_registry_free(h->registry);
    free(h);
}

size_t host_memory_limit(const host *h) {
    return h->context.memory_limit;
}

mp_context *core_context(interp *in) {
    return &session_host(in)->context;
}

/* Many messages begin with the name of a parameter, which must keep its case. */
const char *core_sentence(interp *in, const char *message) {
    static const char *const openings[] = {"a ",     "an ",    "cannot ", "cluster ", "column ",
                                           "each ",  "entry ", "in ",     "out ",     "the ",
                                           "there ", "this ",  "too ",    "finding "};
    size_t length = strlen(message);
    char *text =
        scratch_text(in, "%s%s", message, length && strchr(".?", message[length - 1]) ? "" : ".");
    for (size_t i = 0; i < sizeof openings / sizeof *openings; i++)
        if (strncmp(message, openings[i], strlen(openings[i])) == 0 &&
            message[strlen(openings[i])] != '=')
            text[0] = (char)toupper((unsigned char)text[0]);
    return text;
}

void core_check(interp *in, mp_status status) {
    if (status == MP_INTERRUPTED)
        raise_interrupted(in);
    if (status != MP_OK)
        raise_error(in, "%s", core_sentence(in, core_context(in)->message));
}

static int is_shared_object(const struct dirent *entry) {
    const char *ending = strrchr(entry->d_name, '.');
    return ending && strcmp(ending, ".so") == 0;
}

typedef struct loaded_names {
    size_t count;
    const char *names[256];
} loaded_names;

/* A file hides those of the same name in later folders. */
static void load_folder(interp *in, host *h, const char *folder, loaded_names *loaded) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_shared_object, alphasort);
    if (count <= 0) {
        free(entries);
        return;
    }
    defer(in, free, entries);
    for (int i = 0; i < count; i++)
        defer(in, free, entries[i]);
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        size_t k = 0;
        while (k < loaded->count && strcmp(loaded->names[k], name) != 0)
            k++;
        if (k < loaded->count)
            continue;
        if (mp_registry_load(&h->context, h->registry, scratch_text(in, "%s/%s", folder, name),
                             NULL) != MP_OK)
            write_text(in, "stderr",
                       scratch_text(in, "%s\n", core_sentence(in, h->context.message)));
        else if (k < sizeof loaded->names / sizeof *loaded->names)
            loaded->names[loaded->count++] = name;
    }
}

/* An empty entry of the path would mean the working directory, so it is passed over. */
static void search_for_plugins(interp *in, host *h) {
    loaded_names loaded = {0};
    const char *path = getenv("METAPOP_PLUGIN_PATH"), *data = getenv("XDG_DATA_HOME"),
               *home = getenv("HOME");
    char *rest = scratch_text(in, "%s", path ? path : "");
    for (const char *folder; (folder = strsep(&rest, ":"));)
        if (*folder)
            load_folder(in, h, folder, &loaded);
    if (data && data[0] == '/')
        load_folder(in, h, scratch_text(in, "%s/metapop/plugins", data), &loaded);
    else if (home && home[0] == '/')
        load_folder(in, h, scratch_text(in, "%s/.local/share/metapop/plugins", home), &loaded);

    char program[PATH_MAX] = "";
    char *slash =
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
    if (slash)
        load_folder(in, h, scratch_text(in, "%.*s/plugins", (int)(slash - program), program),
                    &loaded);
}

mp_registry *host_registry(interp *in) {
    host *h = session_host(in);
    if (!h->searched)
        search_for_plugins(in, h);
    h->searched = true;
    return h->registry;
}

size_t host_model_names(interp *in, const char *const **names) {
    const mp_registry *registry = host_registry(in);
    size_t count = mp_registry_count(registry);
    const char **all = scratch(in, count, sizeof *all);
    for (size_t i = 0; i < count; i++)
        all[i] = mp_registry_model(registry, i, NULL)->name;
    *names = all;
    return count;
}
