/* help() and the manual, both written from the tables of commands and models. */
#include "commands/assist.h"
#include "commands/host/host.h"
#include "commands/page.h"
#include "commands/show/present.h"
#include "commands/systems/part.h"
#include "commands/topics.h"
#include "language/writing.h"
#include "render/document.h"

#include <string.h>

static void add_formals(page *p, const formal *list, const char *ending) {
    for (; list && list->name; list++)
        add_row(p, scratch_text(p->in, "%s%s", list->name, ending), list->help ? list->help : "");
}

/* Of the options only the first list is the command's own, and so worth the room. */
static const char *signature(interp *in, const command *cmd) {
    writer *w = writer_new(in);
    for (size_t i = 0; cmd->positional && cmd->positional[i].name; i++)
        writer_format(w, ", %s%s", cmd->positional[i].name, i < cmd->required ? "" : "=");
    size_t options = 0;
    for (const formal *f = cmd->options[0]; f && f->name; f++)
        if (++options <= 6)
            writer_format(w, ", %s=", f->name);
    if (cmd->more || cmd->settings || cmd->options[1] || options > 6)
        writer_add(w, ", ...");
    const char *arguments = writer_text(w);
    return scratch_text(in, "%s(%s)", cmd->name, *arguments ? arguments + 2 : "");
}

static void add_example(page *p, const char *cell) {
    add_paragraphs(p, "Example:");
    add_code(p, "python", cell);
}

static void add_command(page *p, const command *cmd) {
    add_heading(p, cmd->name);
    add_code(p, "text", signature(p->in, cmd));
    add_paragraphs(p, cmd->summary);
    if (cmd->formula) {
        add_paragraphs(p, "Formula:");
        add_code(p, "text", cmd->formula);
    }
    if (cmd->positional || cmd->options[0] || cmd->more || cmd->settings) {
        start_table(p, "Argument", "Meaning");
        add_formals(p, cmd->positional, "");
        if (cmd->more)
            add_row(p, "...", cmd->more);
        for (size_t i = 0; i < sizeof cmd->options / sizeof(formal *); i++)
            add_formals(p, cmd->options[i], "=");
        if (cmd->settings)
            add_row(p, "NAME=", cmd->settings);
        end_table(p);
    }
    add_paragraphs(p, cmd->details);
    if (cmd->fields) {
        start_table(p, "Field", "Meaning");
        add_formals(p, cmd->fields, "");
        end_table(p);
    }
    if (cmd->example)
        add_example(p, cmd->example);
}

static bool starts_title(const topic *t) {
    return t == topics || strcmp(t[-1].title, t->title) != 0;
}

const char *commands_markdown(interp *in) {
    page p = {.in = in, .markdown = writer_new(in)};
    writer_add(p.markdown, "# Commands\n\n`metapop manual` writes this page. In a cell, "
                           "`help(name)` shows one entry.\n");
    for (const topic *t = topics; t->title; t++) {
        if (starts_title(t))
            writer_format(p.markdown, "\n## %s\n", t->title);
        for (const command *cmd = t->commands; cmd->name; cmd++)
            add_command(&p, cmd);
    }
    return writer_text(p.markdown);
}

static const char *model_example(interp *in, const char *name) {
    return scratch_text(in, "m = model(%s)\nsimulate(m)", json_text(in, make_string(in, name)));
}

static const char *parameter_meaning(interp *in, const mp_parameter *own) {
    char bounds[NAME_SIZE];
    mp_describe_range(own, bounds, sizeof bounds);
    const char *valid = own->type == MP_CHOICE ? choices_text(in, own) : bounds;
    return scratch_text(in, "%s (%s)", own->meaning ? own->meaning : own->name, valid);
}

static void add_model(page *p, const mp_model *model) {
    interp *in = p->in;
    add_heading(p, model->name);
    add_paragraphs(p, model->description);
    if (model->equations)
        add_code(p, "text", model->equations);
    start_table(p, "Parameter and default", "Meaning");
    for (size_t k = 0; k < mp_parameter_count(model); k++) {
        const mp_parameter *own = &model->parameters[k];
        value *usual = default_of(in, own);
        add_row(p, scratch_text(in, "%s=%s", own->name, usual ? part_text(in, usual) : ""),
                parameter_meaning(in, own));
    }
    end_table(p);
    if (model->citation)
        add_paragraphs(p, scratch_text(in, "After %s.", model->citation));
    add_example(p, model_example(in, model->name));
}

const char *models_markdown(interp *in) {
    page p = {.in = in, .markdown = writer_new(in)};
    writer_add(p.markdown,
               "# Models\n\n`metapop manual models` writes this page, plugin by plugin. "
               "In a cell, `help(\"name\")` shows one model.\n");
    const mp_plugin *plugin, *last = NULL;
    const mp_model *model;
    for (size_t i = 0; (model = mp_registry_model(host_registry(in), i, &plugin)); i++) {
        if (plugin != last)
            writer_format(p.markdown, "\n## %s\n", plugin->name);
        last = plugin;
        add_model(&p, model);
    }
    return writer_text(p.markdown);
}

static document *overview(interp *in) {
    page p = new_page(in);
    add_heading(&p, "metapop");
    add_paragraphs(&p, "A cell holds statements, one a line. name = value keeps a value, and any "
                       "other line shows one. Lists count from 1. Give a parameter a range, as in "
                       "r=1..4, to sweep it.\n\n"
                       "help(name) or name? explains a command or a value. Tab completes "
                       "commands, arguments, parameters and fields.");
    for (const topic *t = topics; t->title; t++) {
        if (starts_title(t)) {
            add_heading(&p, t->title);
            start_table(&p, "Command", "Purpose");
        }
        for (const command *cmd = t->commands; cmd->name; cmd++)
            add_row(&p, cmd->name, cmd->summary);
        if (!t[1].title || starts_title(t + 1))
            end_table(&p);
    }
    return p.shown;
}

size_t settable_names(interp *in, value *v, const char *const **names) {
    const object_class *cls = class_of(v);
    return cls && cls->parameter_names ? cls->parameter_names(in, v, names)
                                       : function_arguments(v, names);
}

static void add_names(page *p, const char *title, const char *const *names, size_t count) {
    if (count > 0)
        add_paragraphs(
            p, scratch_text(p->in, "%s: %s.", title, joined_names(p->in, names, count, "and")));
}

static void add_value(page *p, value *v) {
    interp *in = p->in;
    const char *const *names;
    if (is_list(v))
        add_paragraphs(p, scratch_text(in, "This is %s of %zu item%s.", describe(v),
                                       list_length(in, v), list_length(in, v) == 1 ? "" : "s"));
    else
        add_paragraphs(p, scratch_text(in, "This is %s.", describe(v)));
    if (!class_of(v))
        add_code(p, "python", brief_text(in, v));
    size_t count = settable_names(in, v, &names);
    add_names(p, class_of(v) ? "Parameters" : "Arguments", names, count);
    count = field_names(in, v, &names);
    add_names(p, "Fields", names, count);
}

static void add_model_value(page *p, value *v) {
    const mp_model *model = part_of(v)->model;
    document_append(p->shown, document_of(p->in, v));
    add_value(p, v);
    if (mp_registry_find(host_registry(p->in), model->name) == model)
        add_example(p, model_example(p->in, model->name));
}

document *help_document(interp *in, value *subject) {
    page p = new_page(in);
    if (command_of(subject))
        add_command(&p, command_of(subject));
    else if (class_of(subject) == &model_class)
        add_model_value(&p, subject);
    else
        add_value(&p, subject);
    return p.shown;
}

const char *advice_for_model(interp *in, const char *name) {
    if (!mp_registry_find(host_registry(in), name))
        return NULL;
    return scratch_text(in, "For the model, write model(\"%s\") or help(\"%s\").", name, name);
}

/* Names the commands whose help has the word, or gives "". */
static const char *mentions(interp *in, const char *word) {
    enum { MOST = 6, SHORTEST = 5 };
    const char *found[MOST];
    size_t count = 0;
    for (const topic *t = topics; t->title && strlen(word) >= SHORTEST; t++)
        for (const command *cmd = t->commands; cmd->name && count < MOST; cmd++)
            if (strcasestr(cmd->summary, word) || (cmd->details && strcasestr(cmd->details, word)))
                found[count++] = cmd->name;
    return count ? scratch_text(in, " The help on %s mentions it.",
                                joined_names(in, found, count, "and"))
                 : "";
}

/* A command comes before a variable, since a string is the way to reach one that is hidden. */
static document *help_by_name(call *c, const char *name) {
    interp *in = c->in;
    value *subject = interp_builtin(in, name);
    subject = subject ? subject : interp_lookup(in, name);
    if (subject)
        return help_document(in, subject);
    if (mp_registry_find(host_registry(in), name))
        return help_document(in, call_value(in, interp_builtin(in, "model"), 1,
                                            &(argument){.given = make_string(in, name)}));
    const char *const *names;
    size_t count = host_model_names(in, &names);
    const char *advice = suggestion(in, name, names, count);
    advice = *advice ? advice : mentions(in, name);
    if (!*advice) {
        count = interp_names(in, &names);
        advice = suggestion(in, name, names, count);
    }
    raise_at(c, find_argument(c, "topic"), "There is no help on \"%s\".%s", name,
             *advice ? advice : " help() lists the commands.");
}

static value *run_help(call *c) {
    value *subject = arg_value(c, "topic");
    const char *name = subject && type_of(subject) == VALUE_STRING ? string_of(subject) : NULL;
    if (name)
        present_document(c->in, help_by_name(c, name), false);
    else
        present_document(c->in, subject ? help_document(c->in, subject) : overview(c->in), false);
    return make_nothing(c->in);
}

const command help_commands[] = {
    {.name = "help",
     .run = run_help,
     .summary = "Lists the commands, or explains one command or value.",
     .positional =
         (const formal[]){{"topic", "A command, a value, or the name of a command or model."}, {0}},
     .details = "name? is short for help(name).",
     .example = "help(span)"},
    {0}};
