/* The state of the kernel, and the requests that it answers. */
#ifndef JUPYTER_REQUESTS_H
#define JUPYTER_REQUESTS_H

#include "commands/session.h"
#include "jupyter/bar.h"
#include "jupyter/frame.h"
#include "jupyter/history.h"
#include "jupyter/watcher.h"
#include "jupyter/widgets.h"

/* What becomes of the output of the code being run. */
typedef struct audience {
    const request *cause;  /* NULL if nothing is published */
    bool remembered;       /* the result goes into the history */
    cJSON *collected;      /* if not NULL, the result is added to this */
    const widget *redrawn; /* if not NULL, it shows the progress */
    frame *frame;          /* if not NULL, everything goes here instead */
} audience;

/* The control thread touches only the bridge, the outbox and the atomics. */
typedef struct kernel {
    bridge *bridge;
    session *session;
    outbox outbox;
    watcher watcher;
    history history;
    audience audience;
    widget *widgets;  /* the newest first */
    request *waiting; /* taken from the bridge, and not yet answered */
    bar bar;
    request *overtaken; /* the requests that were queued when a cell failed */
    atomic_bool stopping;
} kernel;

/* Returns the content of the reply, or NULL if the message takes none. */
typedef cJSON *request_handler(kernel *k, const request *r);

/* kernel.c: adds the requests that have arrived to those waiting. */
void gather_waiting(kernel *k);

/* comms.c */
request_handler answer_comm_info, answer_comm_open, answer_comm_message, answer_comm_close;
session_offer offer_widget;
bool redraw_is_due(const kernel *k);
/* Redraws one widget whose controls have moved. */
void redraw_widget(kernel *k);
void free_widgets(kernel *k);

/* execute.c */
request_handler answer_execute, answer_aborted;
session_output execute_output(kernel *k);

/* queries.c */
request_handler answer_kernel_info, answer_complete, answer_inspect, answer_is_complete,
    answer_history;

#endif
