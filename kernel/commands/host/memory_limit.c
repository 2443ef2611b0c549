#include "commands/host/memory_limit.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static size_t least(size_t limit, unsigned long long other) {
    return other < limit ? (size_t)other : limit;
}

static size_t within_resource(size_t limit, int resource) {
    struct rlimit r;
    return getrlimit(resource, &r) == 0 && r.rlim_cur != RLIM_INFINITY ? least(limit, r.rlim_cur)
                                                                       : limit;
}

/* The file holds a number of bytes, or "max". */
static size_t within_file(size_t limit, const char *path) {
    char line[32];
    FILE *file = fopen(path, "re");
    if (!file)
        return limit;
    unsigned long long bytes = fgets(line, sizeof line, file) ? strtoull(line, NULL, 10) : 0;
    fclose(file);
    return bytes > 0 ? least(limit, bytes) : limit;
}

/* A group is bound by its ancestors too; a batch scheduler sets its limit on one of those. */
static size_t within_group(size_t limit, const char *mount, char *group, const char *name) {
    for (;;) {
        char path[2 * PATH_MAX];
        snprintf(path, sizeof path, "%s%s/%s", mount, group, name);
        limit = within_file(limit, path);
        char *slash = strrchr(group, '/');
        if (!slash)
            return limit;
        *slash = '\0';
    }
}

/* Lines read "0::/group" in version 2 of control groups, and "N:memory:/group" in version 1. */
static size_t within_groups(size_t limit) {
    FILE *file = fopen("/proc/self/cgroup", "re");
    if (!file)
        return limit;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *old = strstr(line, ":memory:");
        if (strncmp(line, "0::", 3) == 0)
            limit = within_group(limit, "/sys/fs/cgroup", line + 3, "memory.max");
        else if (old)
            limit = within_group(limit, "/sys/fs/cgroup/memory", old + strlen(":memory:"),
                                 "memory.limit_in_bytes");
    }
    fclose(file);
    return limit;
}

size_t usable_memory(void) {
    long pages = sysconf(_SC_PHYS_PAGES), page_size = sysconf(_SC_PAGESIZE);
    size_t limit = SIZE_MAX;
    if (pages > 0 && page_size > 0)
        limit = least(limit, (unsigned long long)pages * (unsigned long long)page_size);
    return within_groups(within_resource(within_resource(limit, RLIMIT_AS), RLIMIT_DATA));
}
