/* The strings that an argument may be. They come from the help of the argument, and from the
 * systems that the call mentions. */
#include "commands/choices.h"

#include "commands/sweeps/analysis.h"

#include <string.h>

enum { MOST_TOKENS = 200, MOST_SITES = 10000 };

typedef struct gathering {
    interp *in;
    const char *name; /* of the argument */
    list_builder *found;
} gathering;

static void add(const gathering *g, const char *choice) {
    builder_add(g->found, make_string(g->in, choice));
}

/* Lower-case words in quotes, unless they are being defined ("and":) or are an index (["name"]). */
static void add_quoted(const gathering *g, const char *help) {
    for (const char *open, *close; (open = strchr(help, '"')) && (close = strchr(++open, '"'));
         help = close + 1) {
        size_t length = strspn(open, "abcdefghijklmnopqrstuvwxyz -");
        if (open + length == close && length > 1 && close[1] != ':' && close[1] != ']')
            add(g, scratch_text(g->in, "%.*s", (int)length, open));
    }
}

static void add_from_command(const gathering *g, const command *cmd) {
    for (size_t k = 0; k <= sizeof cmd->options / sizeof(formal *); k++)
        for (const formal *f = k ? cmd->options[k - 1] : cmd->positional; f && f->name; f++)
            if (strcmp(f->name, g->name) == 0)
                add_quoted(g, f->help);
}

static void add_from_parameters(const gathering *g, const part *p) {
    size_t index = part_index(p, g->name);
    if (index < p->count && p->model) {
        const mp_parameter *own = &p->model->parameters[index];
        for (size_t k = 0; own->type == MP_CHOICE && own->choices[k]; k++)
            add(g, own->choices[k]);
    } else if (index < p->count && (p->network || p->kind == &grid_kind)) {
        add_from_command(g,
                         command_of(interp_builtin(g->in, p->network ? "network" : "diffusion")));
    }
    for (size_t i = 0; i < p->count; i++)
        if (part_parameter(p, i).nature == INNER && inner_count(g->in, p->arguments[i]) > 0)
            add_from_parameters(g, part_of(inner_item(g->in, p->arguments[i], 0)));
}

static void add_from_part(const gathering *g, const part *p) {
    if (strcmp(g->name, "only") == 0 || strcmp(g->name, "site") == 0) {
        const mp_names *names =
            p->system ? mp_system_names(p->system) : mp_network_names(p->network);
        for (size_t k = 0; k < mp_names_count(names) && k < MOST_SITES; k++)
            add(g, mp_name(names, k));
    } else if (strcmp(g->name, "show") == 0 && p->system) {
        const char *const *names = quantity_names(g->in, p->system);
        for (size_t k = 0; k < mp_quantity_count(p->system); k++)
            add(g, names[k]);
    } else {
        add_from_parameters(g, p);
    }
}

static void add_from_value(const gathering *g, value *v) {
    /* plot takes a field as field= or as its second argument. */
    if (class_of(v) == &result_class && is_among(g->name, 2, (const char *[]){"field", "y"})) {
        const char *const *names;
        for (size_t k = 0, count = field_names(g->in, v, &names); k < count; k++)
            add(g, names[k]);
    } else if (class_of(v) == &result_class) {
        add_from_part(g, part_of(((const result *)object_data(v))->system));
    } else if (part_of(v)) {
        add_from_part(g, part_of(v));
    }
}

static const char *argument_name(interp *in, const char *source, const surroundings *at,
                                 const command *cmd) {
    if (at->argument.end > 0)
        return scratch_text(in, "%.*s", (int)(at->argument.end - at->argument.start),
                            source + at->argument.start);
    const formal *f = cmd ? cmd->positional : NULL;
    for (size_t k = 0; f && f->name && k < at->commas; k++)
        f++;
    return f ? f->name : NULL;
}

value *string_choices(interp *in, const char *source, const surroundings *at) {
    value *callee = term_value(in, source, at->callee);
    const command *cmd = callee ? command_of(callee) : NULL;
    gathering g = {in, argument_name(in, source, at, cmd), builder_new(in)};
    if (!g.name)
        return builder_finish(g.found);
    if (cmd)
        add_from_command(&g, cmd);
    /* In series(simulate(s), only="...") nothing is run, but s knows its sites. */
    lexer lex = {.source = source, .offset = at->callee.start, .end = at->word.start};
    token before = {0}, t = lex_next(&lex);
    for (size_t k = 0; k < MOST_TOKENS && t.kind != TOKEN_END;
         k++, before = t, t = lex_next(&lex)) {
        value *v = t.kind == TOKEN_NAME && before.kind != TOKEN_DOT
                       ? term_value(in, source, (term){t.start, lex.end})
                       : NULL;
        if (v)
            add_from_value(&g, v);
    }
    return builder_finish(g.found);
}
