#include "disk/draft.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct draft {
    char *path;
    char *temporary; /* NULL unless that file exists */
    FILE *stream;
};

/* Renaming would replace what writing could not: a read-only file, a pipe or a device. */
static bool replaceable(const char *path, const struct stat *existing) {
    if (S_ISREG(existing->st_mode))
        return access(path, W_OK) == 0;
    errno = S_ISDIR(existing->st_mode) ? EISDIR : ENOTSUP;
    return false;
}

static int folder_length(const draft *d) {
    const char *slash = strrchr(d->path, '/');
    return slash ? (int)(slash + 1 - d->path) : 0;
}

/* The only way for an ordinary user to reach a file without a name. */
enum { HANDLE_SIZE = 32 };
static const char *handle_of(int file, char handle[HANDLE_SIZE]) {
    (void)snprintf(handle, HANDLE_SIZE, "/proc/self/fd/%d", file);
    return handle;
}

static bool create_unnamed(draft *d) {
    char folder[PATH_MAX], handle[HANDLE_SIZE];
    if (snprintf(folder, sizeof folder, "%.*s.", folder_length(d), d->path) >= PATH_MAX)
        return false;
    int file = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (file < 0)
        return false;
    if (access(handle_of(file, handle), F_OK) != 0 || !(d->stream = fdopen(file, "wb")))
        close(file);
    return d->stream != NULL;
}

/* Gives the open file this name, or else creates one that has it. */
static bool take_name(draft *d, const char *name) {
    char handle[HANDLE_SIZE];
    if (d->stream)
        return linkat(AT_FDCWD, handle_of(fileno(d->stream), handle), AT_FDCWD, name,
                      AT_SYMLINK_FOLLOW) == 0;
    d->stream = fopen(name, "wbxe");
    return d->stream != NULL;
}

static bool name_temporary(draft *d) {
    for (int attempt = 0; attempt < 100; attempt++) {
        char *name;
        if (asprintf(&name, "%.*s.metapop-%ld-%d", folder_length(d), d->path, (long)getpid(),
                     attempt) < 0)
            return false;
        if (take_name(d, name)) {
            d->temporary = name;
            return true;
        }
        free(name);
        if (errno != EEXIST)
            break;
    }
    return false;
}

/* The path that a chain of links ends at, whether or not a file is there; NULL on failure. */
static char *link_target(const char *path) {
    enum { MOST_LINKS = 40 };
    char *end = strdup(path), target[PATH_MAX];
    for (int links = 0; end && links < MOST_LINKS; links++) {
        ssize_t length = readlink(end, target, sizeof target);
        if (length < 0)
            return end;
        const char *slash = *target == '/' ? NULL : strrchr(end, '/');
        char *next;
        if (asprintf(&next, "%.*s%.*s", slash ? (int)(slash + 1 - end) : 0, end, (int)length,
                     target) < 0)
            next = NULL;
        free(end);
        end = next;
    }
    errno = end ? ELOOP : ENOMEM;
    free(end);
    return NULL;
}

draft *draft_open(const char *path) {
    struct stat existing;
    bool exists = stat(path, &existing) == 0;
    if (exists && !replaceable(path, &existing))
        return NULL;
    draft *d = calloc(1, sizeof *d);
    if (!d)
        return NULL;
    d->path = link_target(path);
    if (!d->path || !(create_unnamed(d) || name_temporary(d))) {
        draft_free(d);
        return NULL;
    }
    /* Some file systems have no permissions to keep, which is no reason to fail. */
    if (exists)
        (void)fchmod(fileno(d->stream), existing.st_mode & 0777);
    return d;
}

FILE *draft_stream(const draft *d) {
    return d->stream;
}

bool draft_commit(draft *d) {
    /* The bytes reach the disk before the name does, so that a crash cannot leave it empty. */
    bool written = !ferror(d->stream) && fflush(d->stream) == 0 &&
                   (fsync(fileno(d->stream)) == 0 || errno == EINVAL || errno == ENOTSUP) &&
                   (d->temporary || name_temporary(d));
    written &= fclose(d->stream) == 0;
    d->stream = NULL;
    if (!written || rename(d->temporary, d->path) != 0)
        return false;
    free(d->temporary);
    d->temporary = NULL;
    return true;
}

void draft_free(void *d) {
    draft *self = d;
    if (!self)
        return;
    int cause = errno;
    if (self->stream)
        fclose(self->stream);
    if (self->temporary)
        unlink(self->temporary);
    free(self->temporary);
    free(self->path);
    free(self);
    errno = cause;
}
