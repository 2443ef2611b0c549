#include "commands/session.h"

#include "commands/assist.h"
#include "commands/basics/constants.h"
#include "commands/host/host.h"
#include "commands/show/present.h"
#include "commands/topics.h"
#include "commands/views/interact.h"

#include <stdlib.h>
#include <string.h>

struct session {
    host *shared;
    interp *in;
};

static void show(interp *in, value *shown, bool result) {
    const session_output *output = host_output(in);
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
    s->shared = host_create(output);
    if (s->shared)
        s->in = interp_create(&(interp_host){.data = s->shared,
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
    host_free(s->shared);
    free(s);
}

const interp_error *session_run(session *s, const char *source, size_t length,
                                const char *file_name) {
    host_enter_cell(s->shared, source, length);
    bool finished = interp_run(s->in, source, length, file_name);
    host_leave_cell(s->shared);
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
    bool is_redraw = !host_is_in_cell(s->shared);
    if (is_redraw)
        host_enter_cell(s->shared, "", 0); /* for the bar; without a source it counts as no cell */
    mp_stage *whole = mp_stage_begin(core_context(s->in)->progress, 1, false);
    bool finished = interp_protect(s->in, draw, &(drawing){interaction, positions});
    mp_stage_end(whole);
    if (is_redraw)
        host_leave_cell(s->shared);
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
