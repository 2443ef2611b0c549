#include "commands/host/ticker.h"

#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <time.h>

struct ticker {
    double seconds;
    void (*tick)(void *data);
    void *data;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t stopped;
    bool is_stopped;
};

double ticker_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void *keep_time(void *data) {
    ticker *t = data;
    pthread_mutex_lock(&t->lock);
    while (!t->is_stopped) {
        double whole, part = modf(ticker_now() + t->seconds, &whole);
        struct timespec until = {(time_t)whole, (long)(part * 1e9)};
        while (!t->is_stopped &&
               pthread_cond_clockwait(&t->stopped, &t->lock, CLOCK_MONOTONIC, &until) == 0)
            continue;
        if (!t->is_stopped)
            t->tick(t->data);
    }
    pthread_mutex_unlock(&t->lock);
    return NULL;
}

ticker *ticker_start(double seconds, void (*tick)(void *data), void *data) {
    ticker *t = malloc(sizeof *t);
    if (!t)
        return NULL;
    *t = (ticker){seconds, tick, data, .lock = PTHREAD_MUTEX_INITIALIZER,
                  .stopped = PTHREAD_COND_INITIALIZER};
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    int failure = pthread_create(&t->thread, NULL, keep_time, t);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (!failure)
        return t;
    free(t);
    return NULL;
}

void ticker_stop(ticker *t) {
    if (!t)
        return;
    pthread_mutex_lock(&t->lock);
    t->is_stopped = true;
    pthread_cond_signal(&t->stopped);
    pthread_mutex_unlock(&t->lock);
    pthread_join(t->thread, NULL);
    free(t);
}
