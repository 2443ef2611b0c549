#include "commands/session.h"

#include "commands/assist.h"
#include "commands/host.h"
#include "commands/interact.h"
#include "commands/meter.h"
#include "commands/present.h"
#include "commands/topics.h"
#include "language/utf8.h"
#include "render/buffer.h"
#include "render/document.h"

#include <stdlib.h>
#include <string.h>

struct session {
    session_output output;
    host *shared;
    meter *progress;
    interp *in;
    const char *source; /* of the running cell */
    size_t length;
    value *cell; /* the same as a string, once it has been asked for */
};

static session *session_of(interp *in) {
    return interp_get_host(in)->data;
}

host *session_host(interp *in) {
    return session_of(in)->shared;
}

value *current_cell(interp *in) {
    enum { MOST_KEPT = 1 << 16 };
    session *s = session_of(in);
    size_t kept = s->length < MOST_KEPT ? s->length : MOST_KEPT;
    while (kept < s->length && utf8_continues(s->source[kept]))
        kept--;
    if (!s->cell)
        s->cell =
            retain(make_string(in, scratch_text(in, "%.*s%s", (int)kept, kept ? s->source : "",
                                                kept < s->length ? "..." : "")));
    return s->cell;
}

void write_text(interp *in, const char *stream, const char *text) {
    const session_output *output = &session_of(in)->output;
    meter_hold(session_of(in)->progress);
    output->write(output->data, stream, text);
    meter_release(session_of(in)->progress);
}

void write_warning(interp *in, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *line = scratch_vtext(in, format, arguments);
    va_end(arguments);
    utf8_mend(line);
    write_text(in, "stderr", mask_controls(scratch_text(in, "%s\n", line)));
}

static void delete_json(void *json) {
    cJSON_Delete(json);
}

/* The array belongs to the current pool. */
static cJSON *bundles_of(interp *in, const document *shown) {
    const session_output *output = &session_of(in)->output;
    const char *problem = NULL;
    /* Watching changes nothing that the document says. */
    document_watch((document *)shown, output->interrupt);
    mp_stage *stage = mp_stage_begin(core_context(in)->progress, 0, true);
    cJSON *bundles = document_bundles(shown, output->rich, &problem);
    mp_stage_end(stage);
    if (!bundles) {
        interp_poll(in);
        raise_error(in, "This cannot be shown: %s", problem);
    }
    return defer(in, delete_json, bundles);
}

void present_document(interp *in, const document *shown, bool result) {
    const session_output *output = &session_of(in)->output;
    size_t mark = pool_mark(in);
    /* A cell has one result, so only the last bundle can be it. */
    for (const cJSON *bundle = bundles_of(in, shown)->child; bundle; bundle = bundle->next) {
        meter_hold(session_of(in)->progress);
        output->display(output->data, bundle, result && !bundle->next);
        meter_release(session_of(in)->progress);
    }
    pool_drain(in, mark);
}

static void show(interp *in, value *shown, bool result) {
    const session_output *output = &session_of(in)->output;
    const session_control *controls;
    size_t count = controls_of(shown, &controls);
    if (count == 0) {
        present(in, shown, result);
    } else if (output->offer && output->offer(output->data, shown, count, controls)) {
        interp_poll(in);
    } else {
        present(in, value_at_positions(in, shown, NULL), result);
    }
}

static atomic_size_t *count_turns(interp *in, size_t turns) {
    mp_stage *stage = begin_stage(in, turns);
    return stage ? &stage->done : NULL;
}

static void add_builtins(interp *in, void *unused) {
    (void)unused;
    add_math_constants(in);
    for (const topic *t = topics; t->title; t++)
        if (!interp_add_commands(in, t->commands))
            raise_again(in);
}

session *session_create(const session_output *output) {
    session *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    s->output = *output;
    s->progress = meter_create(&s->output);
    if (s->progress)
        s->shared = host_create(output->interrupt, meter_counters(s->progress), output->team,
                                output->neighbours);
    if (s->shared)
        s->in = interp_create(&(interp_host){.data = s,
                                             .show = show,
                                             .advise = advice_for_model,
                                             .count_turns = count_turns,
                                             .interrupt = output->interrupt,
                                             .memory_limit = host_memory_limit(s->shared)});
    if (s->in && interp_protect(s->in, add_builtins, NULL))
        return s;
    session_free(s);
    return NULL;
}

void session_free(session *s) {
    if (!s)
        return;
    interp_free(s->in); /* first, because its values point into the host's plugins */
    if (s->shared)
        host_free(s->shared);
    meter_free(s->progress);
    free(s);
}

const interp_error *session_run(session *s, const char *source, size_t length,
                                const char *file_name) {
    s->source = source;
    s->length = length;
    meter_switch(s->progress, true);
    bool finished = interp_run(s->in, source, length, file_name);
    meter_switch(s->progress, false);
    release(s->cell);
    s->cell = NULL;
    s->length = 0;
    return finished ? NULL : interp_last_error(s->in);
}

typedef struct drawing {
    value *interaction;
    const double *positions;
} drawing;

static void draw(interp *in, void *data) {
    const drawing *d = data;
    present(in, value_at_positions(in, d->interaction, d->positions), false);
}

const interp_error *session_draw(session *s, value *interaction, const double *positions) {
    /* Outside a cell the work is not counted, so that a sweep which a newer request stops is
     * dropped at once, unshown. */
    mp_stage *whole = s->length ? NULL : mp_stage_begin(meter_counters(s->progress), 0, true);
    bool finished = interp_protect(s->in, draw, &(drawing){interaction, positions});
    mp_stage_end(whole);
    release(s->cell);
    s->cell = NULL;
    return finished ? NULL : interp_last_error(s->in);
}

void session_hold(value *interaction) {
    retain(interaction);
}

void session_release(value *interaction) {
    release(interaction);
}

const char *session_is_complete(session *s, const char *source) {
    static const char *const words[] = {[INPUT_COMPLETE] = "complete",
                                        [INPUT_INCOMPLETE] = "incomplete",
                                        [INPUT_INVALID] = "invalid"};
    return words[interp_check(s->in, source, strlen(source))];
}

typedef struct query {
    const char *source;
    size_t cursor, start;
    cJSON *answer;
} query;

static query query_at(const char *source, size_t cursor) {
    cursor = strnlen(source, cursor);
    return (query){source, cursor, cursor, NULL};
}

static void answer_completion(interp *in, void *data) {
    query *q = data;
    completions found = complete_at(in, q->source, q->cursor);
    q->start = found.start;
    if (found.count > 0)
        q->answer = cJSON_CreateStringArray(found.matches, (int)found.count);
}

cJSON *session_complete(session *s, const char *source, size_t cursor) {
    query q = query_at(source, cursor);
    interp_protect(s->in, answer_completion, &q); /* a failure leaves no matches */
    cJSON *reply = cJSON_CreateObject(), *matches = q.answer ? q.answer : cJSON_CreateArray();
    if (!cJSON_AddItemToObject(reply, "matches", matches))
        cJSON_Delete(matches);
    cJSON_AddNumberToObject(reply, "start", (double)q.start);
    cJSON_AddNumberToObject(reply, "end", (double)q.cursor);
    return reply;
}

static void answer_inspection(interp *in, void *data) {
    query *q = data;
    value *subject = subject_at(in, q->source, q->cursor);
    if (subject)
        q->answer = cJSON_DetachItemFromArray(bundles_of(in, help_document(in, subject)), 0);
}

cJSON *session_inspect(session *s, const char *source, size_t cursor) {
    query q = query_at(source, cursor);
    interp_protect(s->in, answer_inspection, &q);
    return q.answer;
}

static void copy_commands(interp *in, void *copy) {
    *(char **)copy = strdup(commands_markdown(in));
}

static void copy_models(interp *in, void *copy) {
    *(char **)copy = strdup(models_markdown(in));
}

char *session_manual(session *s, bool of_models) {
    char *manual = NULL;
    interp_protect(s->in, of_models ? copy_models : copy_commands, &manual);
    return manual;
}
