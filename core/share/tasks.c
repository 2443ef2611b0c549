/* Sharing tasks. The leader keeps the ledger of what is done, and deals out pieces of the rest in
 * ascending order. A rank that has finished a piece hands in its record and asks for another; a
 * thread of the leader answers, while the leader works too. At the end the leader tells all.
 *
 * A record is `first`, `end` and the packed tasks. A request is a record, which may be empty, and
 * then the number of tasks wanted. */
#include "share/checkpoint.h"
#include "share/team.h"

#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

/* A piece aims at this time, which is what a kill loses, and this size. */
static const double piece_seconds = 0.25, piece_words = 1e6;
/* The leader's time for each other rank, so that a large team asks no more often than a small. */
static const double seconds_a_rank = 1e-3;
enum { LEAST_PIECES = 32 }; /* for each rank, lest a cheap start earn it all the costly tasks */

typedef struct piece {
    size_t first, end;
} piece;

typedef struct sharer {
    const mp_tasks *tasks;
    mp_team *team; /* NULL if this process is alone */
    size_t ranks;
    /* The leader's, under the lock */
    pthread_mutex_t lock;
    uint64_t *done; /* the ledger: a bit for each task */
    size_t dealt;   /* all before this one are done, or some rank has them */
    mp_checkpoint file;
    /* Of the dealer's thread */
    mp_context ctx;
    atomic_int dismissed;
    _Atomic mp_status status;
} sharer;

/* ---- The ledger ---- */

static bool is_done(const sharer *s, size_t task) {
    return s->done[task / 64] >> task % 64 & 1;
}

/* The first task from `at` on that is not as `done` says, or else `end`. */
static size_t pass_over(const sharer *s, size_t at, size_t end, bool done) {
    while (at < end && is_done(s, at) == done)
        at += s->done[at / 64] == (done ? UINT64_MAX : 0) ? 64 - at % 64 : 1;
    return at < end ? at : end;
}

static void mark_done(sharer *s, piece p) {
    for (size_t at = p.first; at < p.end;) {
        bool whole = at % 64 == 0 && at + 64 <= p.end;
        s->done[at / 64] |= whole ? UINT64_MAX : UINT64_C(1) << at % 64;
        at += whole ? 64 : 1;
    }
}

/* Empty if nothing is left. Pieces shrink towards the end, so that the ranks finish together. */
static piece deal(sharer *s, size_t wanted) {
    size_t count = s->tasks->count;
    pthread_mutex_lock(&s->lock);
    size_t first = pass_over(s, s->dealt, count, true);
    size_t fair = s->team ? (count - first) / (2 * s->ranks) : count;
    size_t grains = (wanted < fair ? wanted : fair) / s->tasks->grain;
    size_t end = first + (grains ? grains : 1) * s->tasks->grain;
    end = s->dealt = pass_over(s, first, end < count ? end : count, false);
    pthread_mutex_unlock(&s->lock);
    return (piece){first, end};
}

/* ---- Records ---- */

static void pack(const sharer *s, piece p, mp_packet *record) {
    *record = (mp_packet){.words = record->words, .room = record->room};
    mp_put_word(record, p.first);
    mp_put_word(record, p.end);
    if (p.first < p.end)
        s->tasks->pack(s->tasks->data, p.first, p.end, record);
}

static piece read_piece(mp_packet *record) {
    size_t first = mp_get_word(record);
    return (piece){first, mp_get_word(record)};
}

static mp_status unpack(mp_context *ctx, const sharer *s, piece p, mp_packet *record) {
    record->failed |= p.first >= p.end || p.end > s->tasks->count;
    if (!record->failed)
        MP_TRY(s->tasks->unpack(s->tasks->data, ctx, p.first, p.end, record));
    if (!record->failed && record->read == record->count)
        return MP_OK;
    return MP_REFUSE(ctx, "a record of finished points does not fit this work. If it is from a "
                          "checkpoint, delete that to start afresh");
}

static mp_status enter(mp_context *ctx, sharer *s, piece p, const mp_packet *record) {
    if (record->failed)
        return MP_OUT_OF_MEMORY(ctx);
    pthread_mutex_lock(&s->lock);
    mp_status status = s->file.path ? mp_checkpoint_append(ctx, &s->file, record) : MP_OK;
    mark_done(s, p);
    pthread_mutex_unlock(&s->lock);
    return status;
}

static mp_status resume(mp_context *ctx, sharer *s, mp_packet *record) {
    for (;;) {
        MP_TRY(mp_poll(ctx));
        MP_TRY(mp_checkpoint_read(ctx, &s->file, record));
        if (record->count == 0)
            return MP_OK;
        piece p = read_piece(record);
        MP_TRY(unpack(ctx, s, p, record));
        mark_done(s, p);
    }
}

/* ---- Working ---- */

/* How many tasks would fill a record, to judge by this one. */
static double fitting(piece p, const mp_packet *record) {
    return fmax(1, (double)(p.end - p.first) * fmin(4, piece_words / (double)(record->count + 1)));
}

/* Runs a piece, and says how long the next should be. */
static mp_status work(mp_context *ctx, const sharer *s, piece p, mp_packet *record,
                      size_t *wanted) {
    double began = omp_get_wtime(), aim = fmax(piece_seconds, seconds_a_rank * (double)s->ranks);
    MP_TRY(s->tasks->run(s->tasks->data, ctx, p.first, p.end));
    if (record)
        pack(s, p, record);
    double timely = (double)(p.end - p.first) * aim / fmax(omp_get_wtime() - began, 1e-9);
    double most = (double)s->tasks->count / (double)(LEAST_PIECES * s->ranks);
    *wanted = (size_t)fmin(fmin(timely, most), fitting(p, record ? record : &(mp_packet){0}));
    return MP_OK;
}

static mp_status follow(mp_context *ctx, const sharer *s, mp_packet *record) {
    size_t wanted = 0;
    for (pack(s, (piece){0}, record);;) {
        mp_put_word(record, wanted);
        MP_TRY(mp_send(ctx, s->team, 0, record));
        MP_TRY(mp_receive(ctx, s->team, &(size_t){0}, record));
        piece p = read_piece(record);
        if (p.first == p.end)
            return MP_OK;
        MP_TRY(work(ctx, s, p, record, &wanted));
    }
}

/* The answer goes first, so that the rank is at work while its record is filed. */
static mp_status answer_requests(mp_context *ctx, sharer *s, mp_packet *request) {
    for (size_t working = s->ranks - 1; working > 0;) {
        size_t from = MP_ANY_RANK;
        MP_TRY(mp_receive(ctx, s->team, &from, request));
        piece next = deal(s, request->words[--request->count]), finished = read_piece(request);
        uint64_t ends[] = {next.first, next.end};
        MP_TRY(mp_send(ctx, s->team, from, &(mp_packet){.words = ends, .count = 2}));
        working -= next.first == next.end;
        if (finished.first == finished.end)
            continue;
        MP_TRY(enter(ctx, s, finished, request));
        MP_TRY(unpack(ctx, s, finished, request));
    }
    return MP_OK;
}

static void *be_the_dealer(void *data) {
    sharer *s = data;
    mp_packet request = {0};
    s->status = answer_requests(&s->ctx, s, &request);
    free(request.words);
    return NULL;
}

static mp_status work_as_leader(mp_context *ctx, sharer *s, mp_packet *record) {
    size_t wanted = 0;
    for (piece p; s->status == MP_OK && (p = deal(s, wanted), p.first < p.end);) {
        MP_TRY(work(ctx, s, p, s->file.path ? record : NULL, &wanted));
        MP_TRY(enter(ctx, s, p, record));
    }
    return MP_OK;
}

static mp_status lead(mp_context *ctx, sharer *s, mp_packet *record) {
    pthread_t dealer;
    if (!s->team)
        return work_as_leader(ctx, s, record);
    s->ctx = (mp_context){.interrupt = &s->dismissed, .memory_limit = ctx->memory_limit};
    if (pthread_create(&dealer, NULL, be_the_dealer, s) != 0)
        return MP_OUT_OF_MEMORY(ctx);
    mp_status status = work_as_leader(ctx, s, record);
    for (struct timespec until;;) {
        status = status == MP_OK ? mp_poll(ctx) : status;
        s->dismissed = status != MP_OK;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_sec++;
        if (pthread_timedjoin_np(dealer, NULL, &until) == 0)
            break;
    }
    MP_TRY(status);
    mp_explain(ctx, "%s", s->ctx.message);
    return s->status;
}

static mp_status tell_all(mp_context *ctx, const sharer *s, mp_packet *record) {
    size_t count = s->tasks->count;
    for (piece p = {0, 1}; p.first < count;) {
        MP_TRY(mp_poll(ctx));
        if (s->team->rank == 0)
            pack(s, p, record);
        MP_TRY(mp_broadcast(ctx, s->team, record));
        p = read_piece(record);
        if (s->team->rank > 0)
            MP_TRY(unpack(ctx, s, p, record));
        p = (piece){p.end, (size_t)fmin((double)count, (double)p.end + fitting(p, record))};
    }
    return MP_OK;
}

static mp_status share(mp_context *ctx, sharer *s, const char *path, mp_packet *record) {
    if (s->team && s->team->rank > 0) {
        MP_TRY(follow(ctx, s, record));
        return tell_all(ctx, s, record);
    }
    s->done = calloc(s->tasks->count / 64 + 1, sizeof *s->done);
    if (!s->done)
        return MP_OUT_OF_MEMORY(ctx);
    if (path) {
        MP_TRY(mp_checkpoint_open(ctx, path, s->tasks, &s->file));
        MP_TRY(resume(ctx, s, record));
    }
    MP_TRY(mp_checkpoint_close(ctx, &s->file, lead(ctx, s, record)));
    return s->team ? tell_all(ctx, s, record) : MP_OK;
}

mp_status mp_share(mp_context *ctx, mp_sharing how, const mp_tasks *tasks) {
    if (how.team ? how.team->is_apart : !how.checkpoint)
        return tasks->run(tasks->data, ctx, 0, tasks->count);
    MP_TRY(mp_meet(ctx, how.team, tasks->identity));
    sharer s = {.tasks = tasks,
                .team = how.team,
                .ranks = how.team ? how.team->size : 1,
                .lock = PTHREAD_MUTEX_INITIALIZER};
    mp_packet record = {0};
    if (s.team)
        s.team->is_apart = true;
    mp_status status = share(ctx, &s, how.checkpoint, &record);
    status = mp_checkpoint_close(ctx, &s.file, status);
    if (s.team)
        s.team->is_apart = false;
    free(record.words);
    free(s.done);
    return mp_note_trouble(ctx, s.team, status);
}
