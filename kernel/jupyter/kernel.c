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

static cJSON *answer_comm_info(kernel *k, const request *r) {
    (void)k, (void)r;
    cJSON *reply = object_with("status", "ok");
    cJSON_AddObjectToObject(reply, "comms");
    return reply;
}

/* The kernel has no comm targets, and the protocol wants a comm without one closed at once. */
static cJSON *answer_comm_open(kernel *k, const request *r) {
    cJSON *content = object_with("comm_id", field_text(r->content, "comm_id", ""));
    cJSON_AddObjectToObject(content, "data");
    outbox_publish(&k->outbox, r, "comm_close", content);
    return NULL;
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

static void on_request(void *data, request *r) {
    kernel *k = data;
    bool control = r->control;
    answer(k, r, false);
    while (!control && k->overtaken) {
        request *waiting = k->overtaken;
        k->overtaken = waiting->next;
        answer(k, waiting, true);
    }
}

static void close_kernel(void) {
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
    k->session = session_create(&output);
    if (!k->session)
        return complain("out of memory");
    atexit(close_kernel);
    bridge_serve(k->bridge);
}
