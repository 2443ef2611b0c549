/* The interpreter's life cycle, its names, and running the statements of a cell. */
#include "language/evaluator.h"

#include <stdint.h>
#include <stdlib.h>

interp *interp_create(const interp_host *host) {
    interp *in = calloc(1, sizeof *in);
    if (!in)
        return NULL;
    in->host = *host;
    if (host->memory_limit == 0 || host->memory_limit > SIZE_MAX / 4)
        in->host.memory_limit = SIZE_MAX / 4;
    in->error = (interp_error){"Error", in->message, in->report};
    return in;
}

void interp_free(interp *in) {
    if (!in)
        return;
    pool_drain(in, 0);
    name_table_free(&in->variables);
    name_table_free(&in->builtins);
    free(in->pool);
    free(in);
}

const interp_host *interp_get_host(const interp *in) {
    return &in->host;
}

void interp_add_constant(interp *in, const char *name, value *constant) {
    if (!name_table_set(&in->builtins, name, constant))
        raise_out_of_memory(in);
}

static void add_commands(interp *in, void *table) {
    for (const command *cmd = table; cmd->name; cmd++)
        interp_add_constant(in, cmd->name, make_command(in, cmd));
}

bool interp_add_commands(interp *in, const command *table) {
    return interp_protect(in, add_commands, (void *)table);
}

value *interp_builtin(const interp *in, const char *name) {
    return name_table_get(&in->builtins, name);
}

value *interp_lookup(const interp *in, const char *name) {
    value *variable = name_table_get(&in->variables, name);
    return variable ? variable : interp_builtin(in, name);
}

size_t interp_names(interp *in, const char *const **names) {
    size_t count = in->variables.count + in->builtins.count;
    const char **all = scratch(in, count, sizeof *all);
    name_table_list(&in->variables, all);
    name_table_list(&in->builtins, all + in->variables.count);
    *names = all;
    return count;
}

/* Nothing, or the list of nothings that [print(x) for x in xs] leaves. */
static bool is_void(const value *v) {
    if (v->type != VALUE_LIST || v->packed || v->boxed.count == 0)
        return v->type == VALUE_NOTHING;
    for (size_t i = 0; i < v->boxed.count; i++)
        if (!is_void(v->boxed.items[i]))
            return false;
    return true;
}

static void run_statement(interp *in, const node *n) {
    in->at.place = n;
    if (n->kind == NODE_DELETE) {
        if (!name_table_remove(&in->variables, n->text))
            raise_named(in, "NameError", n, "There is no variable %s to remove.", n->text);
        return;
    }
    value *v = n->kind == NODE_DEFINE ? make_function(in, n) : eval(in, n->first, NULL);
    in->at.place = n;
    if (n->kind != NODE_SHOW) {
        if (!name_table_set(&in->variables, n->text, v))
            raise_out_of_memory(in);
    } else if (n->op != TOKEN_SEMICOLON && !is_void(v) && in->host.show) {
        in->host.show(in, v, n->next == NULL);
    }
}

typedef struct cell {
    const char *source, *file_name;
    size_t length;
    bool parse_only;
} cell;

static void run_cell(interp *in, void *data) {
    const cell *c = data;
    chunk *code = chunk_create(in, c->source, c->length, c->file_name);
    in->at.running = code;
    const node *statements = parse_chunk(in, code);
    size_t mark = pool_mark(in);
    for (const node *n = statements; n && !c->parse_only; n = n->next) {
        run_statement(in, n);
        recall_lack_of_memory(in);
        pool_drain(in, mark);
    }
}

bool interp_run(interp *in, const char *source, size_t length, const char *file_name) {
    bool finished = interp_protect(in, run_cell, &(cell){source, file_name, length, false});
    pool_trim(in);
    return finished;
}

input_state interp_check(interp *in, const char *source, size_t length) {
    in->stopped_at_end = false;
    if (interp_protect(in, run_cell, &(cell){source, NULL, length, true}))
        return INPUT_COMPLETE;
    return in->stopped_at_end ? INPUT_INCOMPLETE : INPUT_INVALID;
}
