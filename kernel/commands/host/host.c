#include "commands/host/host.h"

#include "commands/host/memory_limit.h"
#include "commands/host/meter.h"
#include "language/utf8.h"
#include "language/value.h"
#include "metapop/installed.h"
#include "render/buffer.h"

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
    session_output output;
    meter *progress;
    mp_registry *registry;
    bool searched;
    const char *source; /* of the running cell */
    size_t length;
    value *cell; /* the same as a string, once it has been asked for */
};

static host *host_of(interp *in) {
    return interp_get_host(in)->data;
}

host *host_create(const session_output *output) {
    host *h = calloc(1, sizeof *h);
    if (!h)
        return NULL;
    h->output = *output;
    h->progress = meter_create(&h->output);
    h->registry = h->progress ? mp_registry_create() : NULL;
    if (!h->registry) {
        host_free(h);
        return NULL;
    }
    h->context =
        (mp_context){.interrupt = output->interrupt,
                     .memory_limit = usable_memory() / 2 / (output->team ? output->neighbours : 1),
                     .progress = meter_counters(h->progress)};
    return h;
}

void host_free(host *h) {
    if (!h)
        return;
    for (kept *k; (k = h->last_kept); free(k)) {
        h->last_kept = k->earlier;
        k->free_thing(k->thing);
    }
    if (h->registry)
        mp_registry_free(h->registry);
    meter_free(h->progress);
    free(h);
}

/* ---- The cell, and its output ---- */

void host_enter_cell(host *h, const char *source, size_t length) {
    h->source = source;
    h->length = length;
    meter_switch(h->progress, true);
}

void host_leave_cell(host *h) {
    meter_switch(h->progress, false);
    release(h->cell);
    h->cell = NULL;
    h->length = 0;
}

bool host_is_in_cell(const host *h) {
    return h->length > 0;
}

value *current_cell(interp *in) {
    enum { MOST_KEPT = 1 << 16 };
    host *h = host_of(in);
    if (!host_is_in_cell(h))
        return make_string(in, "");
    size_t length = h->length < MOST_KEPT ? h->length : MOST_KEPT;
    while (length < h->length && utf8_continues(h->source[length]))
        length--;
    if (!h->cell)
        h->cell = retain(make_string(in, scratch_text(in, "%.*s%s", (int)length, h->source,
                                                      length < h->length ? "..." : "")));
    return h->cell;
}

const session_output *host_output(interp *in) {
    return &host_of(in)->output;
}

void write_text(interp *in, const char *stream, const char *text) {
    host *h = host_of(in);
    meter_hold(h->progress);
    h->output.write(h->output.data, stream, text);
    meter_release(h->progress);
}

void write_warning(interp *in, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *line = scratch_vtext(in, format, arguments);
    va_end(arguments);
    utf8_mend(line);
    write_text(in, "stderr", mask_controls(scratch_text(in, "%s\n", line)));
}

void write_bundle(interp *in, const cJSON *bundle, bool result) {
    host *h = host_of(in);
    meter_hold(h->progress);
    h->output.display(h->output.data, bundle, result);
    meter_release(h->progress);
}

/* ---- What the session keeps ---- */

void *host_keep(interp *in, const char *key, void (*free_thing)(void *thing), void *thing) {
    host *h = host_of(in);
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
    const kept *k = host_of(in)->last_kept;
    while (k && strcmp(k->key, key) != 0)
        k = k->earlier;
    return k ? k->thing : NULL;
}

void *host_kept(interp *in, void (*free_thing)(void *thing), size_t age) {
    for (const kept *k = host_of(in)->last_kept; k; k = k->earlier)
        if (k->free_thing == free_thing && age-- == 0)
            return k->thing;
    return NULL;
}

/* ---- The core ---- */

size_t host_memory_limit(const host *h) {
    return h->context.memory_limit;
}

mp_team *host_team(interp *in) {
    return host_of(in)->output.team;
}

mp_context *core_context(interp *in) {
    return &host_of(in)->context;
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
    static const char *const openings[] = {
        "a ",   "an ",  "cannot ", "cluster ", "column ", "each ",    "entry ",    "in ",
        "out ", "the ", "there ",  "this ",    "too ",    "finding ", "migrants ", "random "};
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
    host *h = host_of(in);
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
