/* Loading plugins, and listing them and their models. */
#include "commands/host/host.h"
#include "commands/host/paths.h"
#include "compiler/sources.h"
#include "language/writing.h"

#include <stdlib.h>

/* The models of one plugin, or of all. */
static value *list_models(interp *in, const mp_plugin *only) {
    static const char *const columns[] = {"name", "plugin", "parameters", "description"};
    list_builder *rows = builder_new(in);
    const mp_plugin *plugin;
    const mp_model *model;
    for (size_t i = 0; (model = mp_registry_model(host_registry(in), i, &plugin)); i++) {
        if (only && plugin != only)
            continue;
        writer *names = writer_new(in);
        for (size_t k = 0; k < mp_parameter_count(model); k++)
            writer_format(names, "%s%s", k ? ", " : "", model->parameters[k].name);
        value *row[] = {make_string(in, model->name), make_string(in, plugin->name),
                        make_string(in, writer_text(names)),
                        make_string(in, model->description ? model->description : "")};
        builder_add(rows, make_record(in, sizeof columns / sizeof *columns, columns, row));
    }
    return builder_finish(rows);
}

static value *run_models(call *c) {
    return list_models(c->in, NULL);
}

static value *run_plugins(call *c) {
    static const char *const columns[] = {"name", "file"};
    list_builder *rows = builder_new(c->in);
    const mp_registry *registry = host_registry(c->in);
    const mp_plugin *plugin, *last = NULL;
    const mp_model *model;
    for (size_t i = 0; (model = mp_registry_model(registry, i, &plugin)); i++) {
        if (plugin == last)
            continue;
        last = plugin;
        value *row[] = {make_string(c->in, plugin->name),
                        make_string(c->in, mp_registry_file(registry, model))};
        builder_add(rows, make_record(c->in, sizeof columns / sizeof *columns, columns, row));
    }
    return builder_finish(rows);
}

static value *run_load_plugin(call *c) {
    const mp_plugin *plugin = NULL;
    const char *path = arg_path(c, "path");
    mp_context *ctx = core_context(c->in);
    char *log = NULL;
    mp_status status = build_and_load(ctx, host_registry(c->in), path, MP_LIST_ALL, &plugin, &log);
    if (log)
        defer(c->in, free, log);
    if (log && status == MP_INVALID)
        raise_error(c->in, "%s The compiler said:\n%.3000s", core_sentence(c->in, ctx->message),
                    log);
    core_check(c->in, status);
    if (log)
        write_text(c->in, "stderr", log);
    return list_models(c->in, plugin);
}

const command plugin_commands[] = {
    {.name = "models",
     .run = run_models,
     .summary = "Lists the models of all loaded plugins.",
     .example = "models()"},
    {.name = "plugins",
     .run = run_plugins,
     .summary = "Lists the loaded plugins, and the file that each came from.",
     .example = "plugins()"},
    {.name = "load_plugin",
     .run = run_load_plugin,
     .summary = "Loads a family of models written in C, and lists them.",
     .positional =
         (const formal[]){
             {"path", "The .so file; or a .c file or a folder of them, which is compiled first."},
             {0}},
     .required = 1,
     .details =
         "A plugin is native code and runs with your rights, so load only one that you trust. "
         "Those in the folders of METAPOP_PLUGIN_PATH and in ~/.local/share/metapop/plugins "
         "are loaded unasked. Load a plugin again after changing it: model() then gives the new "
         "version, and models made before keep the old one. To start one, run "
         "\"metapop plugin new NAME\" in a terminal.",
     .example =
         "path = plugins()[1].file  # or your own, such as \"contest.so\"\nload_plugin(path)"},
    {0}};
