/* The life of the kernel, and the dispatch of requests. */
#include "jupyter/kernel.h"

#include "console/complain.h"
#include "jupyter/message.h"
#include "jupyter/requests.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DRAIN_MICROSECONDS = 50000 };

/* xeus ends the process by exit(), so the kernel must be in reach of an atexit handler. */
static kernel the_kernel;

static cJSON *answer_interrupt(kernel *k, const request *r) {
    (void)r;
    k->watcher.interrupt = 1;
    return object_with("status", "ok");
}

static cJSON *answer_shutdown(kernel *k, const request *r) {
    k->stopping = true;
    k->watcher.interrupt = 1;
    if (r->control)
        bridge_stop(k->bridge);
    cJSON *reply = object_with("status", "ok");
    cJSON_AddBoolToObject(reply, "restart", field_flag(r->content, "restart", false));
    return reply;
}

/* A client waits for the reply to a request, so even one that means nothing here gets it. */
static cJSON *answer_unknown(kernel *k, const request *r) {
    (void)k;
    const char *message = "metapop does not answer this request on this channel.";
    if (!strstr(r->type, "_request"))
        return NULL;
    return add_error(object_with("status", "error"), "UnknownRequest", message, message);
}

static const struct {
    const char *type;
    request_handler *answer;
    bool by_control; /* safe while a cell runs */
} handlers[] = {
    {"execute_request", answer_execute, false},
    {"complete_request", answer_complete, false},
    {"inspect_request", answer_inspect, false},
    {"is_complete_request", answer_is_complete, false},
    {"history_request", answer_history, false},
    {"comm_info_request", answer_comm_info, false},
    {"comm_open", answer_comm_open, false},
    {"comm_msg", answer_comm_message, false},
    {"comm_close", answer_comm_close, false},
    {"kernel_info_request", answer_kernel_info, true},
    {"interrupt_request", answer_interrupt, true},
    {"shutdown_request", answer_shutdown, true},
};

static request_handler *handler_of(const request *r) {
    for (size_t i = 0; i < sizeof handlers / sizeof *handlers; i++)
        if (strcmp(r->type, handlers[i].type) == 0 && (handlers[i].by_control || !r->control))
            return handlers[i].answer;
    return answer_unknown;
}

static void answer(kernel *k, request *r, bool overtaken) {
    /* Before busy goes out, so an interrupt sent on seeing it counts, and no earlier one does. */
    if (!r->control)
        watcher_forget_interrupt(&k->watcher);
    request_handler *handler = handler_of(r);
    if (handler == answer_execute && (overtaken || k->stopping))
        handler = answer_aborted;

    outbox_begin(&k->outbox, r);
    cJSON *reply = handler(k, r);
    if (reply)
        bridge_reply(k->bridge, r, reply);
    outbox_end(&k->outbox, r);

    /* Old clients ask by the shell channel, from which xeus cannot be stopped. */
    if (handler == answer_shutdown && !r->control)
        exit(EXIT_SUCCESS);
    request_free(r);
}

void gather_waiting(kernel *k) {
    request **end = &k->waiting;
    while (*end)
        end = &(*end)->next;
    *end = bridge_take_queued(k->bridge);
}

static request *take_first(request **list) {
    request *first = *list;
    *list = first->next;
    return first;
}

static void on_request(void *data, request *r) {
    kernel *k = data;
    bool control = r->control;
    answer(k, r, false);
    while (!control && (k->overtaken || k->waiting || redraw_is_due(k))) {
        if (!k->overtaken && !k->waiting)
            gather_waiting(k);
        if (k->overtaken)
            answer(k, take_first(&k->overtaken), true);
        else if (k->waiting)
            answer(k, take_first(&k->waiting), false);
        else
            redraw_widget(k);
    }
}

static void close_kernel(void) {
    free_widgets(&the_kernel);
    session_free(the_kernel.session);
    history_free(&the_kernel.history);
    usleep(DRAIN_MICROSECONDS); /* ZeroMQ sends the last replies from a thread of its own */
}

bool kernel_serve(const char *connection_file) {
    kernel *k = &the_kernel;
    if (access(connection_file, R_OK) != 0)
        return complain("cannot read %s: %s", connection_file, strerror(errno));
    k->bridge = bridge_open(connection_file, on_request, k);
    if (!k->bridge)
        return false;
    outbox_init(&k->outbox, k->bridge);
    if (!watcher_start(&k->watcher, &k->outbox))
        return false;
    session_output output = execute_output(k);
    output.offer = offer_widget;
    k->session = session_create(&output);
    if (!k->session)
        return complain("out of memory");
    atexit(close_kernel);
    bridge_serve(k->bridge);
}
