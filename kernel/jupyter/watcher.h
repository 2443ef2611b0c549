/* The thread that stays awake while a cell runs. It turns SIGINT into the interrupt flag, sends
 * printed text on its way, and ends a kernel whose Jupyter has died. */
#ifndef JUPYTER_WATCHER_H
#define JUPYTER_WATCHER_H

#include "jupyter/outbox.h"

#include <stdatomic.h>
#include <sys/types.h>

typedef struct watcher {
    atomic_int interrupt;
    outbox *outbox;
    int signals;          /* a signalfd */
    pthread_mutex_t lock; /* makes taking a signal and setting the flag one step */
    void (*tick)(void *data);
    void *tick_data;
    pid_t jupyter; /* the parent to die with, or 0 */
} watcher;

/* Complains and returns false on failure. The thread lasts as long as the process. */
bool watcher_start(watcher *w, outbox *o);
/* Clears the flag, and discards any SIGINT sent before this call. */
void watcher_forget_interrupt(watcher *w);
/* Has the thread call `tick` ten times a second. Once this returns, no earlier one is running. */
void watcher_on_tick(watcher *w, void (*tick)(void *data), void *data);

#endif
