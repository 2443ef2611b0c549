#include "jupyter/widgets.h"

#include "jupyter/bar.h"
#include "jupyter/frame.h"
#include "jupyter/message.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

widget *widget_create(value *interaction, size_t count, const session_control *controls) {
    /* Random, because a page still holds the models of a kernel that was restarted. */
    uint64_t name;
    widget *w = getrandom(&name, sizeof name, 0) == sizeof name ? malloc(sizeof *w) : NULL;
    if (!w)
        return NULL;
    session_hold(interaction);
    *w = (widget){.interaction = interaction,
                  .control_count = count,
                  .part_count = PART_CONTROLS + count + 1,
                  .controls = controls};
    for (size_t k = 0; k < count; k++)
        w->positions[k] = controls[k].start;
    for (size_t part = 0; part < w->part_count; part++)
        snprintf(w->ids[part], COMM_ID_SIZE, "%016" PRIx64 "-%zu", name, part);
    return w;
}

void widget_free(widget *w) {
    session_release(w->interaction);
    cJSON_Delete(w->outputs);
    free(w);
}

static void attach(cJSON *object, const char *name, cJSON *item) {
    if (!cJSON_AddItemToObject(object, name, item))
        cJSON_Delete(item);
}

static cJSON *model(const char *module, const char *version, const char *name) {
    static const char *const roles[][2] = {{"model", "Model"}, {"view", "View"}};
    cJSON *state = cJSON_CreateObject();
    for (size_t i = 0; i < 2; i++) {
        char key[32], text[64];
        snprintf(key, sizeof key, "_%s_name", roles[i][0]);
        snprintf(text, sizeof text, "%s%s", name, roles[i][1]);
        cJSON_AddStringToObject(state, key, text);
        snprintf(key, sizeof key, "_%s_module", roles[i][0]);
        snprintf(text, sizeof text, "@jupyter-widgets/%s", module);
        cJSON_AddStringToObject(state, key, text);
        snprintf(key, sizeof key, "_%s_module_version", roles[i][0]);
        cJSON_AddStringToObject(state, key, version);
    }
    return state;
}

static cJSON *reference(const widget *w, size_t part) {
    char text[COMM_ID_SIZE + 16];
    snprintf(text, sizeof text, "IPY_MODEL_%s", w->ids[part]);
    return cJSON_CreateString(text);
}

static const char *position_key(const session_control *control) {
    return control->choices ? "index" : "value";
}

static cJSON *slider_state(const session_control *control) {
    /* Enough digits to tell one step from the next. */
    double digits = log10(fmax(fabs(control->low), fabs(control->high)) / control->step) + 3;
    char format[16];
    snprintf(format, sizeof format, ".%d~g", (int)fmin(fmax(digits, 6), 15));
    cJSON *state = model("controls", "2.0.0", "FloatSlider");
    cJSON_AddNumberToObject(state, "min", control->low);
    cJSON_AddNumberToObject(state, "max", control->high);
    cJSON_AddNumberToObject(state, "step", control->step);
    cJSON_AddStringToObject(state, "readout_format", format);
    return state;
}

static cJSON *choice_state(const session_control *control) {
    cJSON *state = model("controls", "2.0.0", control->unordered ? "Dropdown" : "SelectionSlider");
    attach(state, "_options_labels",
           cJSON_CreateStringArray(control->choices, (int)control->high + 1));
    return state;
}

static cJSON *control_state(const widget *w, size_t k) {
    const session_control *control = &w->controls[k];
    cJSON *state = control->choices ? choice_state(control) : slider_state(control);
    cJSON_AddNumberToObject(state, position_key(control), w->positions[k]);
    cJSON_AddStringToObject(state, "description", control->label);
    cJSON_AddFalseToObject(state, "description_allow_html");
    if (!control->unordered) {
        cJSON_AddTrueToObject(state, "continuous_update");
        attach(state, "layout", reference(w, PART_LAYOUT));
    }
    return state;
}

static cJSON *state_of(const widget *w, size_t part) {
    cJSON *state;
    if (part == PART_LAYOUT) {
        state = model("base", "2.0.0", "Layout");
        cJSON_AddStringToObject(state, "width", "600px");
        cJSON_AddStringToObject(state, "max_width", "95%");
    } else if (part == PART_BAR || part == PART_OUTPUT) {
        state = model("output", "1.0.0", "Output");
        attach(state, "outputs",
               part == PART_BAR ? cJSON_CreateArray() : cJSON_Duplicate(w->outputs, true));
    } else if (part < PART_CONTROLS + w->control_count) {
        state = control_state(w, part - PART_CONTROLS);
    } else {
        state = model("controls", "2.0.0", "VBox");
        cJSON *children = cJSON_AddArrayToObject(state, "children");
        for (size_t k = 0; children && k < w->control_count; k++)
            cJSON_AddItemToArray(children, reference(w, PART_CONTROLS + k));
        for (size_t shown = PART_BAR; children && shown <= PART_OUTPUT; shown++)
            cJSON_AddItemToArray(children, reference(w, shown));
    }
    return state;
}

/* The content of a message that carries a state. */
static cJSON *carrying(const char *id, const char *method, cJSON *state) {
    cJSON *content = object_with("comm_id", id), *data = cJSON_AddObjectToObject(content, "data");
    if (method)
        cJSON_AddStringToObject(data, "method", method);
    attach(data, "state", state);
    cJSON_AddArrayToObject(data, "buffer_paths");
    return content;
}

static cJSON *still_display(const widget *w) {
    cJSON *content = still_of(w->outputs);
    attach(content, "transient", object_with("display_id", w->ids[PART_OUTPUT]));
    return content;
}

void widget_open(const widget *w, outbox *o, const request *cause) {
    for (size_t part = 0; part < w->part_count; part++) {
        cJSON *content = carrying(w->ids[part], NULL, state_of(w, part));
        cJSON_AddStringToObject(content, "target_name", WIDGET_TARGET);
        outbox_publish_with(o, cause, "comm_open", content, object_with("version", "2.1.0"));
    }
    cJSON *content = still_display(w), *view = object_with("model_id", w->ids[w->part_count - 1]);
    cJSON_AddNumberToObject(view, "version_major", 2);
    cJSON_AddNumberToObject(view, "version_minor", 0);
    attach(cJSON_GetObjectItemCaseSensitive(content, "data"),
           "application/vnd.jupyter.widget-view+json", view);
    outbox_publish(o, cause, "display_data", content);
}

void widget_close(const widget *w, outbox *o, const request *cause) {
    outbox_publish(o, cause, "update_display_data", still_display(w));
    for (size_t part = w->part_count; part-- > 0;) {
        cJSON *content = object_with("comm_id", w->ids[part]);
        cJSON_AddObjectToObject(content, "data");
        outbox_publish(o, cause, "comm_close", content);
    }
}

void widget_show(widget *w, outbox *o, cJSON *outputs) {
    cJSON_Delete(w->outputs);
    w->outputs = outputs;
    outbox_publish(o, NULL, "comm_msg",
                   carrying(w->ids[PART_OUTPUT], "update", state_of(w, PART_OUTPUT)));
}

void widget_show_bar(const widget *w, outbox *o, const progress_bar *now) {
    cJSON *state = cJSON_CreateObject();
    frame shown = {.outputs = cJSON_AddArrayToObject(state, "outputs")};
    if (now) {
        cJSON *bundle = cJSON_CreateObject();
        attach(bundle, "data", bar_forms(now));
        frame_display(&shown, bundle);
        cJSON_Delete(bundle);
    }
    outbox_publish(o, NULL, "comm_msg", carrying(w->ids[PART_BAR], "update", state));
}

bool widget_hear(widget *w, size_t part, outbox *o, const request *r) {
    const cJSON *data = cJSON_GetObjectItemCaseSensitive(r->content, "data");
    const char *method = field_text(data, "method", "");
    if (strcmp(method, "request_state") == 0)
        outbox_publish(o, r, "comm_msg", carrying(w->ids[part], "update", state_of(w, part)));
    if (strcmp(method, "update") != 0 || part < PART_CONTROLS || part == w->part_count - 1)
        return false;
    size_t k = part - PART_CONTROLS;
    const session_control *control = &w->controls[k];
    const cJSON *asked = cJSON_GetObjectItemCaseSensitive(
        cJSON_GetObjectItemCaseSensitive(data, "state"), position_key(control));
    if (!cJSON_IsNumber(asked))
        return false;
    double position = fmin(fmax(asked->valuedouble, control->low), control->high);
    if (control->choices)
        position = round(position);
    /* The echo keeps other pages of the same notebook in step. */
    cJSON *echo = cJSON_CreateObject();
    cJSON_AddNumberToObject(echo, position_key(control), position);
    outbox_publish(o, r, "comm_msg", carrying(w->ids[part], "echo_update", echo));
    bool moved = position != w->positions[k];
    w->positions[k] = position;
    w->moved |= moved;
    return moved;
}
