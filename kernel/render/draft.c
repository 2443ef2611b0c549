#include "render/draft.h"

#include <errno.h>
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

static bool create_temporary(draft *d) {
    const char *slash = strrchr(d->path, '/');
    int folder = slash ? (int)(slash + 1 - d->path) : 0;
    for (int attempt = 0; attempt < 100; attempt++) {
        char *name;
        if (asprintf(&name, "%.*s.metapop-%ld-%d", folder, d->path, (long)getpid(), attempt) < 0)
            return false;
        d->stream = fopen(name, "wbxe");
        if (d->stream) {
            d->temporary = name;
            return true;
        }
        free(name);
        if (errno != EEXIST)
            break;
    }
    return false;
}

draft *draft_open(const char *path) {
    struct stat existing;
    bool exists = stat(path, &existing) == 0;
    if (exists && !replaceable(path, &existing))
        return NULL;
    draft *d = calloc(1, sizeof *d);
    if (!d)
        return NULL;
    d->path = exists ? realpath(path, NULL) : strdup(path);
    if (!d->path || !create_temporary(d)) {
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
    bool written = !ferror(d->stream);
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
