#include "console/complain.h"
#include "language/utf8.h"
#include "metapop/installed.h"
#include "plugin/tool.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

extern const char plugin_template_text[];
static const char placeholder[] = "my_model";

enum { LONGEST_NAME = 64 };

/* Such a name needs no quoting in a C string or comment, a path or a shell. */
static bool is_good_name(const char *name) {
    size_t length = strlen(name);
    for (size_t at = 0, size; at < length; at += size) {
        uint32_t c;
        size = utf8_read(name + at, length - at, &c);
        if (!size || !(at == 0 ? starts_name(c) : continues_name(c) || c == '-'))
            return false;
    }
    return length > 0 && length <= LONGEST_NAME;
}

static bool is_free_name(const char *name) {
    mp_registry *registry = mp_registry_create();
    const mp_model *other = registry && mp_load_installed(&(mp_context){0}, registry, NULL) == MP_OK
                                ? mp_registry_find(registry, name)
                                : NULL;
    if (other)
        complain("there is a model called %s already, in %s. Choose another name.", name,
                 mp_registry_file(registry, other));
    mp_registry_free(registry);
    return !other;
}

static bool write_source(const char *path, const char *name) {
    FILE *file = fopen(path, "wxe");
    if (!file)
        return false;
    const char *rest = plugin_template_text;
    for (const char *next; (next = strstr(rest, placeholder)); rest = next + strlen(placeholder))
        fprintf(file, "%.*s%s", (int)(next - rest), rest, name);
    bool is_written = fputs(rest, file) != EOF && !ferror(file);
    return fclose(file) == 0 && is_written;
}

bool plugin_new(const char *name) {
    if (!is_good_name(name))
        return complain("\"%s\" cannot name a model. Begin with a letter, and use at most %d "
                        "letters, digits, _ and -. The folder is made in the working directory.",
                        name, LONGEST_NAME);
    if (!is_free_name(name))
        return false;
    if (mkdir(name, S_IRWXU | S_IRWXG | S_IRWXO) != 0)
        return errno == EEXIST
                   ? complain("%s exists already, and was left as it is. Choose another name.",
                              name)
                   : complain("cannot make the folder %s: %s", name, strerror(errno));
    char path[2 * LONGEST_NAME + (int)sizeof "/.c"];
    (void)snprintf(path, sizeof path, "%s/%s.c", name, name);
    if (!write_source(path, name)) {
        complain("cannot write %s: %s", path, strerror(errno));
        unlink(path);
        rmdir(name);
        return false;
    }
    printf("Wrote %s. Put your equations in it, and then:\n\n"
           "    metapop plugin build %s\n"
           "    metapop plugin check %s/%s.so\n"
           "    metapop -e 'load_plugin(\"%s/%s.so\"); model(\"%s\")'\n",
           path, name, name, name, name, name, name);
    return true;
}
