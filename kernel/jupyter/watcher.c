#include "jupyter/watcher.h"

#include "console/complain.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum { TICK_MILLISECONDS = 100, PARTING_TICKS = 5 };

static sigset_t interrupt_signal(void) {
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGINT);
    return set;
}

/* A SIGINT that reaches a thread of xeus makes its poll throw, and one that reaches any other may
 * be handled late, in the next cell. So no thread may receive it, not even those that OpenBLAS
 * starts as it is loaded. Only .preinit_array runs early enough for them to inherit the mask. */
static void block_interrupts(int argc, char **argv, char **environment) {
    (void)environment;
    sigset_t set = interrupt_signal();
    if (argc > 1 && strcmp(argv[1], "kernel") == 0)
        sigprocmask(SIG_BLOCK, &set, NULL);
}
typedef void (*initialiser)(int argc, char **argv, char **environment);
__attribute__((used, section(".preinit_array"))) static initialiser first = block_interrupts;

static bool take_signal(const watcher *w) {
    struct signalfd_siginfo signal;
    return read(w->signals, &signal, sizeof signal) > 0;
}

static void *watch(void *data) {
    watcher *w = data;
    while (!w->jupyter || getppid() == w->jupyter) {
        poll(&(struct pollfd){.fd = w->signals, .events = POLLIN}, 1, TICK_MILLISECONDS);
        pthread_mutex_lock(&w->lock);
        if (take_signal(w))
            w->interrupt = 1;
        if (w->tick)
            w->tick(w->tick_data);
        pthread_mutex_unlock(&w->lock);
        outbox_flush(w->outbox);
    }
    /* A running cell gets a moment to end its compiler and remove its drafts. */
    for (int tick = 0; tick < PARTING_TICKS; tick++) {
        w->interrupt = 1;
        poll(NULL, 0, TICK_MILLISECONDS);
    }
    _exit(EXIT_FAILURE); /* a cell may be running, so nothing can be freed */
}

bool watcher_start(watcher *w, outbox *o) {
    sigset_t set = interrupt_signal();
    w->outbox = o;
    /* Jupyter sets this unless the kernel is meant to outlive it. */
    w->jupyter = getenv("JPY_PARENT_PID") ? getppid() : 0;
    w->signals = signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
    if (w->signals < 0)
        return complain("cannot watch for interrupts: %s", strerror(errno));
    pthread_mutex_init(&w->lock, NULL);
    pthread_t thread;
    int cause = pthread_create(&thread, NULL, watch, w);
    if (cause)
        return complain("cannot start a thread: %s", strerror(cause));
    pthread_detach(thread);
    return true;
}

void watcher_on_tick(watcher *w, void (*tick)(void *data), void *data) {
    pthread_mutex_lock(&w->lock);
    w->tick = tick;
    w->tick_data = data;
    pthread_mutex_unlock(&w->lock);
}

void watcher_forget_interrupt(watcher *w) {
    pthread_mutex_lock(&w->lock);
    take_signal(w);
    w->interrupt = 0;
    pthread_mutex_unlock(&w->lock);
}
