#include "commands/host.h"

#include "commands/memory_limit.h"
#include "commands/present.h"
#include "commands/session.h"
#include "metapop/installed.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct kept {
    struct kept *earlier;
    void (*free_thing)(void *thing);
    void *thing;
    char key[];
} kept;

struct host {
    kept *last_kept;
    mp_context context;
    mp_team *team;
    mp_registry *registry;
    bool searched;
};

host *host_create(atomic_int *interrupt, mp_progress *progress, mp_team *team, size_t neighbours) {
    size_t limit = usable_memory() / 2 / (team ? neighbours : 1);
    host *h = malloc(sizeof *h);
    mp_registry *registry = h ? mp_registry_create() : NULL;
    if (!registry) {
        free(h);
        return NULL;
    }
    *h = (host){.context = {.interrupt = interrupt, .memory_limit = limit, .progress = progress},
                .team = team,
                .registry = registry};
    return h;
}

void *host_keep(interp *in, const char *key, void (*free_thing)(void *thing), void *thing) {
    host *h = session_host(in);
    kept *k = malloc(sizeof *k + strlen(key) + 1);
    if (!k) {
        free_thing(thing);
        raise_error(in, "Out of memory.");
    }
    *k = (kept){h->last_kept, free_thing, thing};
    memcpy(k->key, key, strlen(key) + 1);
    h->last_kept = k;
    return thing;
}

void *host_recall(interp *in, const char *key) {
    const kept *k = session_host(in)->last_kept;
    while (k && strcmp(k->key, key) != 0)
        k = k->earlier;
    return k ? k->thing : NULL;
}

void *host_kept(interp *in, void (*free_thing)(void *thing), size_t age) {
    for (const kept *k = session_host(in)->last_kept; k; k = k->earlier)
        if (k->free_thing == free_thing && age-- == 0)
            return k->thing;
    return NULL;
}

void host_free(host *h) {
    for (kept *k; h && (k = h->last_kept); free(k)) {
        h->last_kept = k->earlier;
        k->free_thing(k->thing);
    }
    if (h)
        mp_registry_free(h->registry);
    free(h);
}

size_t host_memory_limit(const host *h) {
    return h->context.memory_limit;
}

mp_team *host_team(interp *in) {
    return session_host(in)->team;
}

mp_context *core_context(interp *in) {
    return &session_host(in)->context;
}

static void end_stage(void *stage) {
    mp_stage_end(stage);
}

mp_stage *begin_stage(interp *in, size_t total) {
    mp_stage *stage = mp_stage_begin(core_context(in)->progress, total, false);
    return stage ? defer(in, end_stage, stage) : NULL;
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

static void search_for_plugins(interp *in, host *h) {
    char *problems = NULL;
    core_check(in, mp_load_installed(&h->context, h->registry, &problems));
    defer(in, free, problems);
    for (const char *line; (line = strsep(&problems, "\n"));)
        if (*line)
            write_warning(in, "%s", core_sentence(in, line));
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
