#include "share/checkpoint.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { HEADING_SIZE = 160, SYNC_SECONDS = 30, LOCK_TRIES = 100 };

/* The lines of the heading, each with the reason for refusing a file in which it differs. */
enum { KIND, FORMAT, PROGRAM, INSTRUCTIONS, WORK, LINES };
static const char *const objections[LINES] = {
    [KIND] = "is not a checkpoint. Give another name",
    [FORMAT] = "has a format that this metapop does not read. Resume it with the metapop that "
               "wrote it, or give another name",
    [PROGRAM] = "was written by another version of metapop, whose last digits may differ. Resume "
                "it with that version, or give another name",
    [INSTRUCTIONS] = "was computed with another instruction set, whose last digits differ. Set "
                     "METAPOP_ISA to the one on its fourth line, or give another name",
    [WORK] = "is a checkpoint of different work: the analysis, the model, a parameter, a range or "
             "an option has changed. Give another name, or delete the file to start afresh"};

static mp_status cannot(mp_context *ctx, const char *verb, const char *path) {
    return MP_REFUSE(ctx, "cannot %s the checkpoint %s: %s", verb, path,
                     errno == ENOENT ? "its folder does not exist" : strerror(errno));
}

static mp_status write_all(mp_context *ctx, mp_checkpoint *c, const void *bytes, size_t size) {
    for (const char *at = bytes; size > 0;) {
        ssize_t written = pwrite(c->file, at, size, c->end);
        if (written < 0)
            return errno == EINTR ? MP_INTERRUPTED : cannot(ctx, "write", c->path);
        at += written;
        size -= (size_t)written;
        c->end += written;
    }
    return MP_OK;
}

static mp_status read_all(mp_context *ctx, const mp_checkpoint *c, off_t from, void *bytes,
                          size_t size) {
    for (size_t done = 0; done < size;) {
        errno = EIO; /* if it has shrunk */
        ssize_t count = pread(c->file, (char *)bytes + done, size - done, from + (off_t)done);
        if (count <= 0)
            return errno == EINTR ? MP_INTERRUPTED : cannot(ctx, "read", c->path);
        done += (size_t)count;
    }
    return MP_OK;
}

/* A run that was just killed takes a moment to let go. Some file systems have no locks. */
static mp_status lock(mp_context *ctx, const mp_checkpoint *c) {
    for (size_t tries = 0; flock(c->file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;) {
        MP_TRY(mp_poll(ctx));
        if (++tries == LOCK_TRIES)
            return MP_REFUSE(ctx,
                             "the checkpoint %s is in use by another run. Wait for that to end, "
                             "or give another name",
                             c->path);
        nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
    }
    return MP_OK;
}

bool mp_creates_checkpoint(mp_sharing how) {
    struct stat about;
    return how.checkpoint && (!how.team || (how.team->rank == 0 && !how.team->is_apart)) &&
           lstat(how.checkpoint, &about) != 0;
}

mp_status mp_checkpoint_open(mp_context *ctx, const char *path, const mp_tasks *tasks,
                             mp_checkpoint *out) {
    struct stat about;
    *out = (mp_checkpoint){.synced = time(NULL)};
    if (stat(path, &about) == 0 && !S_ISREG(about.st_mode))
        return MP_REFUSE(ctx, "cannot use %s as a checkpoint: it is not an ordinary file", path);
    out->file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (out->file < 0)
        return cannot(ctx, "write", path);
    out->path = path;
    MP_TRY(lock(ctx, out));
    if (fstat(out->file, &about) != 0)
        return cannot(ctx, "read", path);

    char heading[HEADING_SIZE], found[HEADING_SIZE];
    size_t length = (size_t)snprintf(heading, sizeof heading,
                                     "metapop checkpoint\nformat 1\nversion " METAPOP_VERSION
                                     "\ninstructions %s\nwork %016" PRIx64 " %zu\n",
                                     mp_instruction_set(), tasks->identity, tasks->count);
    size_t present = about.st_size < (off_t)length ? (size_t)about.st_size : length;
    MP_TRY(read_all(ctx, out, 0, found, present));
    for (size_t k = 0, line = 0; k < present; line += heading[k++] == '\n')
        if (found[k] != heading[k])
            return MP_REFUSE(ctx, "the file %s %s", path, objections[line]);
    if (present > 0 && present <= strcspn(heading, "\n"))
        return MP_REFUSE(ctx, "the file %s %s", path, objections[KIND]);
    out->end = (off_t)present;
    MP_TRY(write_all(ctx, out, heading + present, length - present));
    out->size = present < length ? out->end : about.st_size;
    return MP_OK;
}

static uint64_t checksum(const mp_packet *record) {
    return mp_digest(0, record->words, record->count * sizeof(uint64_t));
}

mp_status mp_checkpoint_read(mp_context *ctx, mp_checkpoint *c, mp_packet *record) {
    uint64_t frame[2] = {0}; /* the number of words, and their checksum */
    size_t left = (size_t)(c->size - c->end);
    free(record->words);
    *record = (mp_packet){0};
    if (left > sizeof frame)
        MP_TRY(read_all(ctx, c, c->end, frame, sizeof frame));
    if (frame[0] > 0 && frame[0] <= (left - sizeof frame) / sizeof(uint64_t)) {
        size_t size = frame[0] * sizeof(uint64_t);
        *record = (mp_packet){.words = malloc(size), .count = frame[0], .room = frame[0]};
        if (!record->words)
            return MP_OUT_OF_MEMORY(ctx);
        MP_TRY(read_all(ctx, c, c->end + (off_t)sizeof frame, record->words, size));
        if (checksum(record) == frame[1]) {
            c->end += (off_t)(sizeof frame + size);
            return MP_OK;
        }
        record->count = 0;
    }
    return left == 0 || ftruncate(c->file, c->end) == 0 ? MP_OK : cannot(ctx, "write", c->path);
}

/* What is written outlives the process at once, and the machine once it is synced. */
mp_status mp_checkpoint_append(mp_context *ctx, mp_checkpoint *c, const mp_packet *record) {
    const uint64_t frame[] = {record->count, checksum(record)};
    MP_TRY(write_all(ctx, c, frame, sizeof frame));
    MP_TRY(write_all(ctx, c, record->words, record->count * sizeof(uint64_t)));
    if (time(NULL) - c->synced < SYNC_SECONDS)
        return MP_OK;
    c->synced = time(NULL);
    return fdatasync(c->file) == 0 || errno == EINVAL ? MP_OK : cannot(ctx, "write", c->path);
}

mp_status mp_checkpoint_close(mp_context *ctx, mp_checkpoint *c, mp_status status) {
    if (c->path && close(c->file) != 0 && status == MP_OK)
        status = cannot(ctx, "write", c->path);
    c->path = NULL;
    return status;
}
