/* Running a cell, and routing what it shows. */
#include "jupyter/message.h"
#include "jupyter/requests.h"

#include <string.h>
#include <unistd.h>

enum { QUEUE_PAUSE_MICROSECONDS = 50000, QUEUE_PAUSES = 10 };

static cJSON *add_bundle(cJSON *content, const cJSON *bundle) {
    copy_field(content, bundle, "data");
    copy_field(content, bundle, "metadata");
    return content;
}

static cJSON *add_count(cJSON *content, const kernel *k) {
    cJSON_AddNumberToObject(content, "execution_count", k->history.last_line);
    return content;
}

static cJSON *add_failure(cJSON *content, const interp_error *error) {
    return add_error(content, error->name, error->message, error->report);
}

static void write_stream(void *data, const char *stream, const char *text) {
    kernel *k = data;
    if (k->audience.frame)
        frame_write(k->audience.frame, stream, text);
    else if (k->audience.cause)
        outbox_write(&k->outbox, stream, text);
}

static void display(void *data, const cJSON *bundle, bool result) {
    kernel *k = data;
    const audience *to = &k->audience;
    if (to->frame) {
        frame_display(to->frame, bundle);
        return;
    }
    if (result && to->collected)
        add_bundle(to->collected, bundle);
    if (result && to->remembered) {
        const cJSON *forms = cJSON_GetObjectItemCaseSensitive(bundle, "data");
        history_set_output(&k->history, field_text(forms, "text/plain", ""));
    }
    if (!to->cause)
        return;
    cJSON *content = add_bundle(cJSON_CreateObject(), bundle);
    if (result)
        outbox_publish(&k->outbox, to->cause, "execute_result", add_count(content, k));
    else
        outbox_publish(&k->outbox, to->cause, "display_data", content);
}

static void show_progress(void *data, const progress_bar *now) {
    kernel *k = data;
    if (k->audience.redrawn)
        widget_show_bar(k->audience.redrawn, &k->outbox, now);
    else if (k->audience.cause)
        bar_show(&k->bar, &k->outbox, k->audience.cause, now);
}

session_output execute_output(kernel *k) {
    return (session_output){.data = k,
                            .rich = true,
                            .write = write_stream,
                            .display = display,
                            .progress = show_progress,
                            .interrupt = &k->watcher.interrupt};
}

static const interp_error *run(kernel *k, const char *code, audience to) {
    k->audience = to;
    bar_begin(&k->bar, &k->outbox);
    const interp_error *error = session_run(k->session, code, strlen(code), NULL);
    k->audience = (audience){0};
    outbox_flush(&k->outbox);
    return error;
}

/* Evaluates the `user_expressions` of a request, each into a field of `answers`. */
static void evaluate_expressions(kernel *k, const cJSON *expressions, cJSON *answers) {
    if (!cJSON_IsObject(expressions))
        return;
    for (const cJSON *item = expressions->child; item; item = item->next) {
        cJSON *answer = cJSON_AddObjectToObject(answers, item->string);
        const char *code = cJSON_IsString(item) ? item->valuestring : "";
        const interp_error *error = run(k, code, (audience){.collected = answer});
        cJSON_AddStringToObject(answer, "status", error ? "error" : "ok");
        if (error)
            add_failure(answer, error);
        else if (!cJSON_HasObjectItem(answer, "data"))
            add_bundle(answer, NULL);
    }
}

/* The first cell of a Run All can fail before the others have arrived, so this waits for the
 * queue to fall quiet. It comes before the client hears of the error, so that whatever the client
 * sends in response is run. */
static request *take_overtaken(kernel *k) {
    request *first = NULL, **end = &first;
    for (int pause = 0; pause < QUEUE_PAUSES; pause++) {
        usleep(QUEUE_PAUSE_MICROSECONDS);
        gather_waiting(k);
        *end = k->waiting;
        k->waiting = NULL;
        if (!*end)
            break;
        while (*end)
            end = &(*end)->next;
    }
    return first;
}

cJSON *answer_execute(kernel *k, const request *r) {
    const char *code = field_text(r->content, "code", "");
    bool silent = field_flag(r->content, "silent", false);
    bool remembered = !silent && field_flag(r->content, "store_history", true);
    if (remembered)
        history_add(&k->history, code);
    if (!silent)
        outbox_publish(&k->outbox, r, "execute_input", add_count(object_with("code", code), k));

    const interp_error *error =
        run(k, code, (audience){.cause = silent ? NULL : r, .remembered = remembered});

    cJSON *reply = add_count(object_with("status", error ? "error" : "ok"), k);
    if (!error) {
        cJSON_AddArrayToObject(reply, "payload");
        evaluate_expressions(k, cJSON_GetObjectItemCaseSensitive(r->content, "user_expressions"),
                             cJSON_AddObjectToObject(reply, "user_expressions"));
        return reply;
    }
    if (!silent && field_flag(r->content, "stop_on_error", true))
        k->overtaken = take_overtaken(k);
    if (!silent)
        outbox_publish(&k->outbox, r, "error", add_failure(cJSON_CreateObject(), error));
    return add_failure(reply, error);
}

cJSON *answer_aborted(kernel *k, const request *r) {
    (void)k, (void)r;
    return object_with("status", "aborted");
}
