#include "commands/host/paths.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

const char *arg_path(call *c, const char *name) {
    const char *path = arg_string(c, name, ""), *home = getenv("HOME");
    return home && strncmp(path, "~/", 2) == 0 ? scratch_text(c->in, "%s%s", home, path + 1) : path;
}

static value *run_example_file(call *c) {
    static const char *const folders[] = {"examples", /* in the build tree */
                                          EXAMPLES_FROM_PROGRAM};
    const char *name = arg_string(c, "name", "");
    char program[PATH_MAX], path[PATH_MAX];
    if (realpath("/proc/self/exe", program)) {
        *strrchr(program, '/') = '\0';
        for (size_t i = 0; i < sizeof folders / sizeof *folders; i++)
            if (realpath(scratch_text(c->in, "%s/%s/%s", program, folders[i], name), path))
                return make_string(c->in, path);
    }
    raise_at(
        c, find_argument(c, "name"),
        "No example file \"%s\" comes with metapop. Give a file of your own by its path alone.",
        name);
}

const command path_commands[] = {
    {.name = "example_file",
     .run = run_example_file,
     .summary = "The path of an example file that comes with metapop.",
     .positional = (const formal[]){{"name", "Its name, such as \"budworm.ode\"."}, {0}},
     .required = 1,
     .example = "example_file(\"budworm.ode\")"},
    {0}};
