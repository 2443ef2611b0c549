/* What a value shows when a cell leaves it to be seen. */
#include "commands/show/present.h"

#include "commands/show/abridge.h"
#include "language/writing.h"
#include "render/document.h"

enum { MOST_IN_TEXT = 100, MOST_SHOWN = 50 };

static void add_value(interp *in, document *d, value *shown, size_t *room);

/* False if the object has no presenter that shows it. */
static bool add_presented(interp *in, document *d, value *object) {
    const presenter *p = class_of(object)->presenter;
    if (!p)
        return false;
    const document *own = p->document ? p->document(in, object) : NULL;
    const figure *drawn = !own && p->figure ? p->figure(in, object, NULL, NULL) : NULL;
    const table *cells = !own && !drawn && p->table ? p->table(in, object) : NULL;
    if (own)
        document_append(d, own);
    if (drawn)
        document_figure(d, drawn);
    if (cells)
        document_table(d, cells);
    return own || drawn || cells;
}

/* The first and the last item speak for a list, so that one of millions is judged at once. */
static bool holds(interp *in, value *list, value_type type, bool nested) {
    size_t length = list_length(in, list);
    for (size_t end = 0; end < 2 && end < length; end++) {
        value *item = list_item(in, list, end ? length - 1 : 0);
        if (type_of(item) == type)
            return true;
        if (nested && type_of(item) == VALUE_LIST)
            return holds(in, item, type, true);
    }
    return false;
}

static void add_each(interp *in, document *d, value *list, size_t *room) {
    size_t length = list_length(in, list), i = 0;
    for (; i<length && * room> 0; i++) {
        interp_poll(in);
        --*room;
        add_value(in, d, list_item(in, list, i), room);
    }
    if (i < length)
        document_paragraph(d, scratch_text(in, "Showing %zu of %zu items.", i, length));
}

static void add_list(interp *in, document *d, value *list, size_t *room) {
    if (holds(in, list, VALUE_OBJECT, true)) {
        add_each(in, d, list, room);
        return;
    }
    bool cut;
    const char *text = abridged_text(in, list, MOST_IN_TEXT, false, &cut);
    if (holds(in, list, VALUE_RECORD, false) || (cut && holds(in, list, VALUE_LIST, false)))
        document_table(d, table_of(in, list));
    else if (cut)
        document_code(d, scratch_text(in, "%s (%zu items)", text, list_length(in, list)));
    else
        document_code(d, text);
}

static const char *text_of(interp *in, value *shown) {
    const command *cmd = command_of(shown);
    if (cmd)
        return scratch_text(in, "%s: %s See help(%s).", cmd->name, cmd->summary, cmd->name);
    if (function_source(shown))
        return function_source(shown);
    return type_of(shown) == VALUE_STRING ? string_of(shown) : brief_text(in, shown);
}

static void add_value(interp *in, document *d, value *shown, size_t *room) {
    if (class_of(shown) && add_presented(in, d, shown))
        return;
    const char *const *names;
    value *list = type_of(shown) == VALUE_RANGE ? NULL : plain_list(in, shown);
    if (list)
        add_list(in, d, list, room);
    else if (field_names(in, shown, &names) > 0)
        document_table(d, table_of(in, shown));
    else
        document_code(d, text_of(in, shown));
}

document *document_of(interp *in, value *shown) {
    const presenter *p = class_of(shown) ? class_of(shown)->presenter : NULL;
    /* Not appended to another, which would lose a text/plain of its own. */
    document *d = p && p->document ? p->document(in, shown) : NULL;
    if (!d) {
        d = new_document(in);
        add_value(in, d, shown, &(size_t){MOST_SHOWN});
    }
    return d;
}

static void delete_json(void *json) {
    cJSON_Delete(json);
}

cJSON *bundles_of(interp *in, const document *shown) {
    const session_output *output = host_output(in);
    const char *problem = NULL;
    /* Watching changes nothing that the document says. */
    document_watch((document *)shown, output->interrupt);
    mp_stage *stage = mp_stage_begin(core_context(in)->progress, 0, true);
    cJSON *bundles = document_bundles(shown, output->rich, &problem);
    mp_stage_end(stage);
    if (!bundles) {
        interp_poll(in);
        raise_error(in, "This cannot be shown: %s", problem);
    }
    return defer(in, delete_json, bundles);
}

void present_document(interp *in, const document *shown, bool result) {
    size_t mark = pool_mark(in);
    /* A cell has one result, so only the last bundle can be it. */
    for (const cJSON *bundle = bundles_of(in, shown)->child; bundle; bundle = bundle->next)
        write_bundle(in, bundle, result && !bundle->next);
    pool_drain(in, mark);
}

void present(interp *in, value *shown, bool result) {
    if (type_of(shown) != VALUE_NOTHING)
        present_document(in, document_of(in, shown), result);
}
