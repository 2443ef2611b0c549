/* help() and the manual, both written from the tables of commands. */
#include "commands/assist.h"
#include "commands/host.h"
#include "commands/present.h"
#include "commands/session.h"
#include "commands/topics.h"
#include "language/writing.h"
#include "render/document.h"
#include "render/table.h"

#include <string.h>

/* Where help is written: a document to show, or else the Markdown of the manual. */
typedef struct page {
    interp *in;
    document *shown;
    writer *markdown;
    table *rows; /* the document's table that is being filled */
} page;

static page new_page(interp *in) {
    return (page){.in = in, .shown = defer(in, document_free, document_create())};
}

static void add_escaped(writer *w, const char *text) {
    for (; *text; text++) {
        writer_add(w, strchr("\\`*_<|$", *text) ? "\\" : "");
        writer_bytes(w, text, 1);
    }
}

static void add_heading(page *p, const char *text) {
    if (p->shown)
        document_heading(p->shown, text);
    else
        writer_format(p->markdown, "\n### %s\n", text);
}

/* Blank lines separate paragraphs. */
static void add_paragraphs(page *p, const char *text) {
    while (text && *text) {
        const char *gap = strstr(text, "\n\n");
        size_t length = gap ? (size_t)(gap - text) : strlen(text);
        const char *paragraph = scratch_text(p->in, "%.*s", (int)length, text);
        if (p->shown) {
            document_paragraph(p->shown, paragraph);
        } else {
            writer_add(p->markdown, "\n");
            add_escaped(p->markdown, paragraph);
            writer_add(p->markdown, "\n");
        }
        text = gap ? gap + 2 : NULL;
    }
}

static void add_code(page *p, const char *language, const char *text) {
    if (p->shown)
        document_code(p->shown, text);
    else
        writer_format(p->markdown, "\n```%s\n%s\n```\n", language, text);
}

static void start_table(page *p, const char *first, const char *second) {
    if (!p->shown) {
        writer_format(p->markdown, "\n| %s | %s |\n|---|---|\n", first, second);
        return;
    }
    p->rows = defer(p->in, table_free, table_create());
    table_column(p->rows, first);
    table_column(p->rows, second);
}

static void add_row(page *p, const char *name, const char *meaning) {
    if (p->shown) {
        table_text(p->rows, name);
        table_text(p->rows, meaning);
    } else {
        writer_format(p->markdown, "| `%s` | ", name);
        add_escaped(p->markdown, meaning);
        writer_add(p->markdown, " |\n");
    }
}

static void end_table(page *p) {
    if (p->shown)
        document_table(p->shown, p->rows);
}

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

static void add_command(page *p, const command *cmd) {
    add_heading(p, cmd->name);
    add_code(p, "text", signature(p->in, cmd));
    add_paragraphs(p, cmd->summary);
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
    if (cmd->example) {
        add_paragraphs(p, "Example:");
        add_code(p, "python", cmd->example);
    }
}

static bool starts_title(const topic *t) {
    return t == topics || strcmp(t[-1].title, t->title) != 0;
}

const char *manual_markdown(interp *in) {
    page p = {.in = in, .markdown = writer_new(in)};
    writer_add(p.markdown, "# Commands\n");
    for (const topic *t = topics; t->title; t++) {
        if (starts_title(t))
            writer_format(p.markdown, "\n## %s\n", t->title);
        for (const command *cmd = t->commands; cmd->name; cmd++)
            add_command(&p, cmd);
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

document *help_document(interp *in, value *subject) {
    page p = new_page(in);
    if (command_of(subject))
        add_command(&p, command_of(subject));
    else
        add_value(&p, subject);
    return p.shown;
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
    value *subject = interp_builtin(in, name), *model = interp_builtin(in, "model");
    subject = subject ? subject : interp_lookup(in, name);
    if (subject)
        return help_document(in, subject);
    const char *const *names;
    size_t count = host_model_names(in, &names);
    for (size_t i = 0; model && i < count; i++)
        if (strcmp(names[i], name) == 0)
            return document_of(
                in, call_value(in, model, 1, &(argument){.given = make_string(in, name)}));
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
