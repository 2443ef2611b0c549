/* An entry is a shared object, followed by its key (the compiler's identity and the source) and by
 * a checksum of both. It appears by a rename, so two kernels may make it at once. What is loaded is
 * a checked copy in memory, which nothing that happens to the file can harm. */
#include "commands/equations/cache.h"

#include "commands/host/host.h"
#include "compiler/compiler.h"
#include "disk/folders.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LARGEST_ENTRY = 1 << 28 };

typedef struct bytes {
    const char *data; /* NULL if there are none */
    size_t length;
} bytes;

/* FNV-1a, which can be continued. */
static const uint64_t first_sum = 0xcbf29ce484222325;

static uint64_t checksum(uint64_t sum, bytes b) {
    for (size_t i = 0; i < b.length; i++)
        sum = (sum ^ (unsigned char)b.data[i]) * 0x100000001b3;
    return sum;
}

static bool is_private(const struct stat *about) {
    return about->st_uid == geteuid() && !(about->st_mode & (S_IWGRP | S_IWOTH));
}

static void close_file(void *file) {
    (void)fclose(file);
}

static bytes read_whole(interp *in, const char *path, bool must_be_private) {
    struct stat about;
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOFOLLOW);
    FILE *file = descriptor < 0 ? NULL : defer(in, close_file, fdopen(descriptor, "r"));
    if (!file || fstat(descriptor, &about) != 0 || !S_ISREG(about.st_mode) ||
        about.st_size > LARGEST_ENTRY || (must_be_private && !is_private(&about)))
        return (bytes){0};
    char *data = scratch(in, (size_t)about.st_size + 1, 1);
    return (bytes){data, fread(data, 1, (size_t)about.st_size, file)};
}

static bool write_whole(int file, bytes b) {
    for (ssize_t written; b.length > 0; b.data += written, b.length -= (size_t)written)
        if ((written = write(file, b.data, b.length)) <= 0)
            return false;
    return true;
}

/* The folder of the cache, made if need be. NULL unless it is the user's alone to write. */
static const char *cache_folder(interp *in) {
    const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    char *folder = cache && *cache == '/' ? scratch_text(in, "%s/metapop/", cache)
                   : home && *home == '/' ? scratch_text(in, "%s/.cache/metapop/", home)
                                          : NULL;
    struct stat about;
    bool is_there = folder && make_folders(folder, S_IRWXU) && stat(folder, &about) == 0;
    return is_there && is_private(&about) ? folder : NULL;
}

/* The shared object of an entry that is whole and has this key. */
static bytes read_entry(interp *in, const char *path, bytes key) {
    bytes entry = read_whole(in, path, true);
    uint64_t sum;
    if (!entry.data || entry.length <= key.length + sizeof sum)
        return (bytes){0};
    bytes object = {entry.data, entry.length - key.length - sizeof sum};
    memcpy(&sum, entry.data + object.length + key.length, sizeof sum);
    bool is_whole = memcmp(entry.data + object.length, key.data, key.length) == 0 &&
                    sum == checksum(checksum(first_sum, object), key);
    return is_whole ? object : (bytes){0};
}

/* A failure only means compiling again next time. */
static void write_entry(interp *in, const char *path, bytes key, bytes object) {
    char *draft = scratch_text(in, "%s.XXXXXX", path);
    uint64_t sum = checksum(checksum(first_sum, object), key);
    int file = mkostemp(draft, O_CLOEXEC);
    if (file < 0)
        return;
    bool is_written = write_whole(file, object) && write_whole(file, key) &&
                      write_whole(file, (bytes){(const char *)&sum, sizeof sum});
    if (close(file) != 0 || !is_written || rename(draft, path) != 0)
        (void)unlink(draft);
}

static void remove_path(void *path) {
    (void)remove(path);
}

/* A new folder, which goes when the pool does: in the cache, or else among temporary files. */
static const char *work_folder(interp *in, const char *cache) {
    const char *temporary = getenv("TMPDIR");
    const char *const places[] = {cache, temporary && *temporary == '/' ? temporary : NULL, "/tmp"};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        char *folder = places[i] ? scratch_text(in, "%s/metapop-XXXXXX", places[i]) : NULL;
        if (folder && mkdtemp(folder))
            return defer(in, remove_path, folder);
    }
    raise_error(in,
                "The equations cannot be compiled, since there is no folder to write in: %s. "
                "Name one in the environment variable XDG_CACHE_HOME or TMPDIR.",
                strerror(errno));
}

static bytes compile(interp *in, const char *source, const char *cache) {
    const char *folder = work_folder(in, cache);
    const char *output = defer(in, remove_path, scratch_text(in, "%s/model.so", folder));
    char *log = NULL;
    mp_status status =
        compile_plugin(core_context(in), &(compilation){.text = source, .output = output}, &log);
    if (log)
        defer(in, free, log);
    if (status == MP_INVALID && log && *log)
        raise_error(in, "%s It said:\n%.2000s", core_sentence(in, core_context(in)->message), log);
    core_check(in, status);
    return read_whole(in, output, false);
}

/* The loader knows a library by its path, so the file stays open while it is loaded. */
typedef struct library {
    int file;
    void *handle;
    const mp_plugin *plugin;
} library;

static void unload(void *data) {
    library *l = data;
    if (l->handle)
        dlclose(l->handle);
    if (l->file >= 0)
        close(l->file);
    free(l);
}

static library *load(interp *in, bytes object) {
    char path[32], cause[256];
    library *l = owned(in, 1, sizeof *l);
    l->file = memfd_create("equations", MFD_CLOEXEC);
    bool is_copied = l->file >= 0 && write_whole(l->file, object);
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", l->file);
    l->handle = is_copied ? dlopen(path, RTLD_NOW | RTLD_LOCAL) : NULL;
    l->plugin = l->handle ? dlsym(l->handle, "metapop_plugin") : NULL;
    if (l->plugin)
        return l;
    (void)snprintf(cause, sizeof cause, "%s", is_copied ? dlerror() : strerror(errno));
    unload(l);
    raise_error(in, "The compiled equations cannot be loaded: %s.", cause);
}

const mp_plugin *cached_plugin(interp *in, const char *source) {
    library *l = host_recall(in, source);
    if (l)
        return l->plugin;
    char *identity = NULL;
    core_check(in, compiler_identity(core_context(in), &identity));
    const char *text = scratch_text(in, "%s%s", (char *)defer(in, free, identity), source);
    bytes key = {text, strlen(text)};
    const char *folder = cache_folder(in);
    const char *path =
        folder ? scratch_text(in, "%s%016" PRIx64 ".so", folder, checksum(first_sum, key)) : NULL;
    bytes cached = path ? read_entry(in, path, key) : (bytes){0};
    bytes object = cached.data ? cached : compile(in, source, folder);
    l = host_keep(in, source, unload, load(in, object));
    if (path && !cached.data)
        write_entry(in, path, key, object);
    return l->plugin;
}
