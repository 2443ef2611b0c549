#include "metapop/check.h"

#include "compiler/sources.h"
#include "console/complain.h"
#include "metapop/installed.h"
#include "plugin/metadata.h"
#include "plugin/tool.h"

#include <stdio.h>
#include <string.h>

typedef struct report {
    mp_context *ctx;
    mp_registry *registry;
    size_t failures;
} report;

/* A plugin's own words may not steer the terminal. */
static void print_plain(const char *text) {
    for (; *text; text++)
        putchar((unsigned char)*text < ' ' ? ' ' : *text);
    putchar('\n');
    fflush(stdout);
}

static mp_status note(report *r, const char *aspect, mp_status status) {
    if (status == MP_INTERRUPTED)
        return status;
    r->failures += status != MP_OK;
    printf("  %-6s  %-11s  ", status == MP_OK ? "ok" : "FAILED", aspect);
    print_plain(r->ctx->message);
    return MP_OK;
}

/* An installed version of the same family is no clash: this one may be meant to replace it. */
static mp_status check_name(const report *r, const mp_plugin *plugin, const mp_model *model) {
    const mp_plugin *family = NULL;
    const mp_model *other;
    for (size_t i = 0; (other = mp_registry_model(r->registry, i, &family)); i++) {
        const char *file = mp_registry_file(r->registry, other);
        if (strcmp(other->name, model->name) == 0 && strcmp(family->name, plugin->name) != 0 &&
            strcmp(basename(file), basename(mp_registry_file(r->registry, model))) != 0)
            return MP_REFUSE(r->ctx, "its name clashes with a model of %s; rename it", file);
    }
    return MP_OK;
}

static mp_status check_model(report *r, const mp_plugin *plugin, const mp_model *model) {
    static const char *const names[] = {"values", "lanes", "derivatives", "equilibria"};
    print_plain(model->name);
    mp_status status = check_name(r, plugin, model);
    MP_TRY(note(r, "metadata", status == MP_OK ? check_metadata(r->ctx, model) : status));
    for (mp_aspect aspect = 0; aspect < MP_ASPECTS; aspect++) {
        status = mp_check_model(r->ctx, r->registry, model, aspect);
        MP_TRY(note(r, names[aspect], status));
        /* Each later aspect would only stumble on the same fault. */
        if (status != MP_OK && aspect <= MP_CHECK_LANES) {
            puts("  The other checks wait until that is mended.");
            break;
        }
    }
    return MP_OK;
}

static bool check_file(report *r, const char *path) {
    const mp_plugin *plugin = NULL;
    char *log = NULL;
    mp_status status = build_and_load(r->ctx, r->registry, path, MP_UNLISTED, &plugin, &log);
    if (!tool_report(status, log))
        return false;
    status = mp_load_installed(r->ctx, r->registry, NULL);
    for (const mp_model *const *model = plugin->models; *model && status == MP_OK; model++)
        status = check_model(r, plugin, *model);
    if (!tool_report(status, NULL))
        return false;
    if (r->failures)
        return complain("%s failed %zu check%s", path, r->failures, r->failures > 1 ? "s" : "");
    printf("%s passed every check.\n", path);
    return true;
}

bool plugin_check(const char *path) {
    report r = {tool_context(), mp_registry_create(), 0};
    bool passed = r.registry ? check_file(&r, path) : complain("out of memory");
    mp_registry_free(r.registry);
    return passed;
}
