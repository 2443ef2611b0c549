/* Whoever waits naps, and between naps fetches all messages into an inbox. A listening thread does
 * so too, so a message is always taken, and news of a failure reaches a rank that is computing.
 *
 * A rank that fails tells the leader and waits. The leader prints its own error or that one, and
 * then tells all to stop. */
#include "cluster/cluster.h"

#include "console/complain.h"

#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { TAG_PACKET, TAG_FAILED, TAG_STOP };
enum { LAST_MEETING = 1 };

/* In seconds. A nap is a small part of the wait so far, within bounds. */
static const double shortest_nap = 2e-5, longest_nap = 1e-3, idle_nap = 0.02, least_grace = 2;

typedef struct letter {
    struct letter *next;
    size_t from;
    mp_packet packet;
} letter;

struct cluster {
    mp_team team;
    const wire *wire;
    atomic_int *interrupt;
    pthread_t listener;
    pthread_mutex_t lock; /* over the wire, and all below */
    pthread_cond_t parting;
    bool is_parting;
    letter *inbox, **inbox_end;
    double last_heard;  /* when a packet was last received */
    double deadline;    /* for the interrupt */
    atomic_bool failed; /* another rank has, or the leader said to stop */
    mp_packet report;   /* of the first follower that failed */
    size_t reporter;
};

/* Without a little memory the ranks cannot even agree to stop. */
static void *needed(const wire *w, void *memory) {
    if (memory)
        return memory;
    complain("out of memory");
    w->abort();
    abort();
}

static void nap(double began) {
    double waited = omp_get_wtime() - began;
    double seconds = fmin(fmax(waited / 30, shortest_nap), longest_nap);
    nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * seconds)}, NULL);
}

/* Most errors are met by every rank. So a leader that lags gets time to print what comes before. */
static void hear_failure(cluster *c, size_t from, mp_packet *report) {
    if (c->failed)
        return;
    double now = omp_get_wtime();
    bool is_urgent = c->team.rank > 0 || mp_get_word(report);
    c->deadline = is_urgent ? now : now + fmax(least_grace, now - c->last_heard);
    c->reporter = from;
    c->report = *report;
    report->words = NULL;
    c->failed = true;
}

/* Under the lock. */
static void fetch(cluster *c) {
    for (envelope e; c->wire->peek(&e);) {
        mp_packet p = {.count = e.count, .room = e.count + 1};
        p.words = needed(c->wire, malloc(p.room * sizeof *p.words));
        c->wire->take(e, p.words);
        if (e.tag != TAG_PACKET) {
            hear_failure(c, e.rank, &p);
            free(p.words);
            continue;
        }
        letter *l = *c->inbox_end = needed(c->wire, malloc(sizeof *l));
        *l = (letter){NULL, e.rank, p};
        c->inbox_end = &l->next;
    }
    if (c->failed && omp_get_wtime() >= c->deadline)
        *c->interrupt = 1;
}

static void *listen_for_news(void *data) {
    cluster *c = data;
    pthread_mutex_lock(&c->lock);
    for (struct timespec until; !c->is_parting;) {
        fetch(c);
        clock_gettime(CLOCK_REALTIME, &until);
        long nanoseconds = until.tv_nsec + (long)(1e9 * idle_nap);
        until =
            (struct timespec){until.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
        pthread_cond_timedwait(&c->parting, &c->lock, &until);
    }
    pthread_mutex_unlock(&c->lock);
    return NULL;
}

/* Under the lock, which it lets go of while it naps. */
static void await(cluster *c, void *ticket) {
    needed(c->wire, ticket);
    for (double began = omp_get_wtime(); !c->wire->is_over(ticket);) {
        fetch(c);
        pthread_mutex_unlock(&c->lock);
        nap(began);
        pthread_mutex_lock(&c->lock);
    }
}

static void post(cluster *c, size_t to, int tag, const mp_packet *p) {
    pthread_mutex_lock(&c->lock);
    await(c, c->wire->send((envelope){to, tag, p->count}, p->words));
    pthread_mutex_unlock(&c->lock);
}

static mp_status send_packet(void *data, mp_context *ctx, size_t to, const mp_packet *p) {
    if (p->count > MOST_MESSAGE_WORDS)
        return MP_REFUSE(ctx, "a batch of results is too large to send to another rank. Keep less "
                              "of each point, with every= or only=");
    post(data, to, TAG_PACKET, p);
    return MP_OK;
}

static letter *take_letter(cluster *c, size_t from) {
    letter **link = &c->inbox;
    while (*link && from != MP_ANY_RANK && (*link)->from != from)
        link = &(*link)->next;
    letter *found = *link;
    if (found && !(*link = found->next))
        c->inbox_end = link;
    return found;
}

static mp_status receive_packet(void *data, mp_context *ctx, size_t *from, mp_packet *out) {
    cluster *c = data;
    for (double began = omp_get_wtime();; nap(began)) {
        pthread_mutex_lock(&c->lock);
        fetch(c);
        letter *l = take_letter(c, *from);
        bool is_hopeless = c->failed;
        if (is_hopeless)
            *c->interrupt = 1;
        c->last_heard = omp_get_wtime();
        pthread_mutex_unlock(&c->lock);
        if (l) {
            *from = l->from;
            *out = l->packet;
            free(l);
            return MP_OK;
        }
        MP_TRY(is_hopeless ? MP_INTERRUPTED : mp_poll(ctx));
    }
}

cluster *cluster_join(launch how, atomic_int *interrupt) {
    cluster *c = needed(how.wire, malloc(sizeof *c));
    *c = (cluster){.team = {.rank = how.rank,
                            .size = how.size,
                            .data = c,
                            .send = send_packet,
                            .receive = receive_packet},
                   .wire = how.wire,
                   .interrupt = interrupt,
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .parting = PTHREAD_COND_INITIALIZER,
                   .inbox_end = &c->inbox,
                   .last_heard = omp_get_wtime()};
    needed(c->wire, pthread_create(&c->listener, NULL, listen_for_news, c) == 0 ? c : NULL);
    return c;
}

mp_team *cluster_team(cluster *c) {
    return &c->team;
}

static void print_report(const char *text) {
    size_t length = strlen(text);
    if (length > 0)
        fprintf(stderr, "%s%s", text, text[length - 1] == '\n' ? "" : "\n");
}

/* Once a follower has failed, the leader's interrupt is only an echo of that. */
static void stop_all(cluster *c, const char *report) {
    if (c->failed && *c->interrupt) {
        fprintf(stderr, "On rank %zu: ", c->reporter);
        report = mp_get_text(&c->report);
    }
    print_report(report);
    for (size_t to = 1; to < c->team.size; to++)
        post(c, to, TAG_STOP, &(mp_packet){0});
}

static void tell_leader(cluster *c, const char *report) {
    mp_packet p = {0};
    mp_put_word(&p, *c->interrupt != 0);
    mp_put_text(&p, report);
    needed(c->wire, p.failed ? NULL : p.words);
    if (!c->failed)
        post(c, 0, TAG_FAILED, &p);
    free(p.words);
    for (double began = omp_get_wtime(); !c->failed;)
        nap(began);
}

bool cluster_leave(cluster *c, const char *report) {
    /* A follower that has come this far stays, since the leader may already count on it. */
    mp_context ctx = {.interrupt = c->team.rank ? NULL : c->interrupt, .message = "interrupted"};
    char sentence[sizeof ctx.message + 16];
    if (!report && mp_meet(&ctx, &c->team, LAST_MEETING) != MP_OK) {
        (void)snprintf(sentence, sizeof sentence, "metapop: %s", ctx.message);
        report = sentence;
    }
    if (report && c->team.rank == 0)
        stop_all(c, report);
    else if (report)
        tell_leader(c, report);

    pthread_mutex_lock(&c->lock);
    await(c, c->wire->barrier());
    c->is_parting = true;
    pthread_cond_signal(&c->parting);
    pthread_mutex_unlock(&c->lock);
    pthread_join(c->listener, NULL);
    c->wire->close();
    for (letter *l; (l = take_letter(c, MP_ANY_RANK)); free(l))
        free(l->packet.words);
    free(c->report.words);
    free(c);
    return !report;
}
