/* The live widgets: their comms, and when they are redrawn.
 *
 * A page holds back a slider's next value until the kernel is idle after the last. So a move is
 * only noted and answered at once, and the redraw follows when no request waits. Meanwhile the
 * watcher's thread answers further moves. A redraw that they overtake goes on while the slider is
 * dragged, so that there are frames to see, and is abandoned once the slider rests. */
#include "jupyter/message.h"
#include "jupyter/requests.h"

#include <string.h>

enum { MOST_WIDGETS = 32, TICKS_OF_REST = 2 };

/* The link to the widget that a message is for, or NULL. */
static widget **addressee(kernel *k, const request *r, size_t *part) {
    const char *id = field_text(r->content, "comm_id", "");
    for (widget **link = &k->widgets; *link; link = &(*link)->older)
        for (*part = 0; *part < (*link)->part_count; ++*part)
            if (strcmp((*link)->ids[*part], id) == 0)
                return link;
    return NULL;
}

static void retire(kernel *k, widget **link, const request *cause) {
    widget *w = *link;
    *link = w->older;
    widget_close(w, &k->outbox, cause);
    widget_free(w);
}

cJSON *answer_comm_info(kernel *k, const request *r) {
    cJSON *reply = object_with("status", "ok"), *comms = cJSON_AddObjectToObject(reply, "comms");
    if (strcmp(field_text(r->content, "target_name", WIDGET_TARGET), WIDGET_TARGET) != 0)
        return reply;
    for (const widget *w = k->widgets; w; w = w->older)
        for (size_t part = 0; part < w->part_count; part++)
            cJSON_AddStringToObject(cJSON_AddObjectToObject(comms, w->ids[part]), "target_name",
                                    WIDGET_TARGET);
    return reply;
}

/* The kernel has no comm targets, and the protocol wants a comm without one closed at once. A page
 * that is refused jupyter.widget.control asks each widget for its state instead. */
cJSON *answer_comm_open(kernel *k, const request *r) {
    cJSON *content = object_with("comm_id", field_text(r->content, "comm_id", ""));
    cJSON_AddObjectToObject(content, "data");
    outbox_publish(&k->outbox, r, "comm_close", content);
    return NULL;
}

/* Returns the widget that the message moved, if any. */
static const widget *deliver(kernel *k, const request *r) {
    size_t part;
    widget **link = addressee(k, r, &part);
    return link && widget_hear(*link, part, &k->outbox, r) ? *link : NULL;
}

cJSON *answer_comm_message(kernel *k, const request *r) {
    deliver(k, r);
    return NULL;
}

cJSON *answer_comm_close(kernel *k, const request *r) {
    size_t part;
    widget **link = addressee(k, r, &part);
    if (link)
        retire(k, link, r);
    return NULL;
}

/* Returns the outputs, and says whether the function ran to its end. */
static cJSON *draw(kernel *k, value *interaction, const double *positions, bool *finished) {
    frame drawn = {.outputs = cJSON_CreateArray()};
    k->audience.frame = &drawn;
    const interp_error *error = session_draw(k->session, interaction, positions);
    k->audience.frame = NULL;
    if (error)
        frame_fail(&drawn, error);
    *finished = !error;
    return drawn.outputs;
}

bool offer_widget(void *data, value *interaction, size_t count, const session_control *controls) {
    kernel *k = data;
    const request *cause = k->audience.cause;
    /* A client that could not answer a prompt, such as nbconvert, has nobody to move a slider. */
    if (!cause || !field_flag(cause->content, "allow_stdin", true))
        return false;
    widget *w = widget_create(interaction, count, controls);
    if (!w)
        return false;
    bool finished;
    w->outputs = draw(k, interaction, w->positions, &finished);
    if (!finished && k->watcher.interrupt) {
        widget_free(w);
        return true;
    }
    widget_open(w, &k->outbox, cause);
    w->older = k->widgets;
    k->widgets = w;
    widget **link = &k->widgets;
    for (size_t kept = 0; *link && kept < MOST_WIDGETS; kept++)
        link = &(*link)->older;
    if (*link)
        retire(k, link, cause);
    return true;
}

typedef struct redraw {
    kernel *k;
    const widget *drawn;
    int quiet_ticks;
    bool abandoned;
} redraw;

static void publish_state(kernel *k, const char *state) {
    outbox_publish(&k->outbox, NULL, "status", object_with("execution_state", state));
}

/* On the watcher's thread. Requests of other kinds wait, in their order, for the redraw to end. */
static void look_out(void *data) {
    redraw *d = data;
    kernel *k = d->k;
    bool answered = false;
    d->quiet_ticks++;
    gather_waiting(k);
    for (request **link = &k->waiting; *link;) {
        request *r = *link;
        if (strcmp(r->type, "comm_msg") != 0) {
            link = &r->next;
            continue;
        }
        *link = r->next;
        outbox_begin(&k->outbox, r);
        const widget *moved = deliver(k, r);
        if (moved && moved == d->drawn)
            d->quiet_ticks = 0;
        outbox_end(&k->outbox, r);
        request_free(r);
        answered = true;
    }
    if (answered)
        publish_state(k, "busy");
    if (d->drawn->moved && d->quiet_ticks >= TICKS_OF_REST) {
        d->abandoned = true;
        k->watcher.interrupt = 1;
    }
}

static widget *first_moved(const kernel *k) {
    widget *w = k->widgets;
    while (w && !w->moved)
        w = w->older;
    return w;
}

bool redraw_is_due(const kernel *k) {
    return first_moved(k) && !k->stopping;
}

void redraw_widget(kernel *k) {
    watcher_forget_interrupt(&k->watcher);
    widget *w = first_moved(k);
    if (!w || k->stopping)
        return;
    double positions[MOST_CONTROLS];
    memcpy(positions, w->positions, sizeof positions);
    w->moved = false;
    redraw d = {.k = k, .drawn = w};
    bool finished;
    publish_state(k, "busy");
    watcher_on_tick(&k->watcher, look_out, &d);
    k->audience.redrawn = w;
    cJSON *outputs = draw(k, w->interaction, positions, &finished);
    k->audience.redrawn = NULL;
    watcher_on_tick(&k->watcher, NULL, NULL);
    if (finished || !d.abandoned)
        widget_show(w, &k->outbox, outputs);
    else
        cJSON_Delete(outputs);
    publish_state(k, "idle");
}

void free_widgets(kernel *k) {
    for (widget *w; (w = k->widgets); widget_free(w))
        k->widgets = w->older;
}
