#include "commands/host/meter.h"

#include "commands/host/ticker.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double tick_seconds = 0.1, patience_seconds = 1;
/* The pace is judged from this age on, when a checkpoint has been read and threads have started. */
static const double settling_seconds = 0.35;
enum { TICKS_AN_UPDATE = 3, BAR_WIDTH = 20, WORDS_SIZE = 64 };

typedef struct moment {
    double time, share;
} moment;

struct meter {
    mp_progress counters;
    const session_output *output;
    ticker *clock;
    pthread_mutex_t lock; /* of the output, and of all below */
    bool is_in_cell, is_shown;
    size_t work; /* the value of `begun` that is being followed */
    size_t ticks;
    double first_seen;
    moment settled, latest;
};

static void take_away(meter *m) {
    if (m->is_shown)
        m->output->progress(m->output->data, NULL);
    m->is_shown = false;
}

static bool work_goes_on(const meter *m) {
    return m->is_in_cell && m->counters.depth > 0 && m->counters.begun == m->work;
}

static void write_span(char *text, size_t size, double seconds) {
    static const struct {
        const char *name;
        double seconds, most;
    } units[] = {{"s", 1, 90},
                 {"min", 60, 90},
                 {"h", 3600, 48},
                 {"days", 86400, 730},
                 {"years", 31557600, INFINITY}};
    size_t k = 0;
    while (seconds / units[k].seconds > units[k].most)
        k++;
    double count = fmax(1, round(seconds / units[k].seconds));
    (void)snprintf(text, size, "%.*g %s", count < 1e4 ? 4 : 1, count, units[k].name);
}

static void show(meter *m) {
    char span[WORDS_SIZE / 2], words[WORDS_SIZE], line[BAR_WIDTH + WORDS_SIZE + 4];
    double share = m->latest.share, gain = share - m->settled.share;
    bool is_known = gain > 0 && share < 1;
    write_span(span, sizeof span,
               is_known ? (1 - share) / gain * (m->latest.time - m->settled.time)
                        : m->latest.time - m->first_seen);
    if (is_known)
        (void)snprintf(words, sizeof words, "%d%%, about %s left", (int)(100 * share), span);
    else
        (void)snprintf(words, sizeof words, "working, %s so far", span);
    char bar[BAR_WIDTH + 1] = {0};
    memset(bar, '-', BAR_WIDTH);
    memset(bar, '#', (size_t)(share * BAR_WIDTH));
    (void)snprintf(line, sizeof line, "[%s] %s", bar, words);
    m->output->progress(m->output->data, &(progress_bar){is_known ? share : NAN, words, line});
    m->is_shown = true;
}

static void tick(void *data) {
    meter *m = data;
    pthread_mutex_lock(&m->lock);
    moment now = {ticker_now(), mp_progress_share(&m->counters)};
    if (!work_goes_on(m)) {
        take_away(m);
        m->work = m->counters.begun;
        m->first_seen = now.time;
        m->ticks = 0;
        m->settled = m->latest = (moment){now.time, 0};
    } else {
        /* An item may hold several loops in a row, and the bar should not go back for each. */
        m->latest = (moment){now.time, fmax(now.share, m->latest.share)};
        double age = now.time - m->first_seen;
        if (age < settling_seconds)
            m->settled = m->latest;
        if (age >= patience_seconds && m->ticks++ % TICKS_AN_UPDATE == 0)
            show(m);
    }
    pthread_mutex_unlock(&m->lock);
}

meter *meter_create(const session_output *output) {
    meter *m = aligned_alloc(_Alignof(meter), sizeof *m);
    if (!m)
        return NULL;
    *m = (meter){.output = output, .lock = PTHREAD_MUTEX_INITIALIZER};
    /* Without a thread there is no bar, and all else works. */
    m->clock = output->progress ? ticker_start(tick_seconds, tick, m) : NULL;
    return m;
}

void meter_free(meter *m) {
    if (m)
        ticker_stop(m->clock);
    free(m);
}

mp_progress *meter_counters(meter *m) {
    return &m->counters;
}

void meter_switch(meter *m, bool is_in_cell) {
    pthread_mutex_lock(&m->lock);
    m->is_in_cell = is_in_cell;
    take_away(m);
    pthread_mutex_unlock(&m->lock);
}

void meter_hold(meter *m) {
    pthread_mutex_lock(&m->lock);
    if (!m->output->rich || !work_goes_on(m))
        take_away(m);
}

void meter_release(meter *m) {
    pthread_mutex_unlock(&m->lock);
}
