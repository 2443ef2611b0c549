/* A long rule as a table of instructions on registers. */
#include "commands/equations/steps.h"

enum { MOST_REGISTERS = 16000 };

/* The codes of instructions that are no operations. */
enum { GET_STATE = OP_IF + 1, GET_PARAMETER, GET_CONSTANT, PUT_NEXT, PUT_DERIVATIVE };

void write_follower(writer *w) {
    static const char *const registers[] = {"r[s.a][i]", "r[s.b][i]", "r[s.c][i]"};
    static const char *const moves[] = {"r[s.to][i] = MP_STATE(s.a)",
                                        "r[s.to][i] = MP_PARAMETER(s.a)",
                                        "r[s.to][i] = MP_CONSTANT(s.a)", "MP_NEXT(s.b) = r[s.a][i]",
                                        "MP_DERIVATIVE(s.b, s.c, r[s.a][i])"};
    writer_add(
        w,
        "#define ON(op) break; case op: _Pragma(\"omp simd\") for (size_t i = 0; i < 8; i++)\n"
        "#define mp_lane (first + i)\n"
        "TARGET static void follow(const mp_batch mp_b, const instruction *table, size_t count,\n"
        "                          const double *numbers, double (*r)[8]) {\n"
        "    const bool mp_derive = true;\n"
        "    for (size_t first = 0; first < mp_b.lanes; first += 8)\n"
        "    for (size_t k = 0; k < count; k++) {\n"
        "    const instruction s = table[k];\n"
        "    switch (s.op) { default:\n");
    writer_format(w, "    ON(%d) r[s.to][i] = numbers[s.a + 65536 * s.b];\n", OP_NUMBER);
    for (operation op = OP_NEGATE; op <= OP_IF; op++) {
        writer_format(w, "    ON(%d) r[s.to][i] = ", op);
        write_operation(w, op, registers);
        writer_add(w, ";\n");
    }
    for (int op = GET_STATE; op <= PUT_DERIVATIVE; op++)
        writer_format(w, "    ON(%d) %s;\n", op, moves[op - GET_STATE]);
    writer_add(w, "    }}\n}\n#undef mp_lane\n");
}

typedef struct allocation {
    size_t *last_use, *register_of; /* by id */
    size_t *spare, spare_count, used;
} allocation;

static allocation find_last_uses(const generator *g) {
    size_t size = graph_size(g->eq->graph);
    allocation a = {.last_use = scratch(g->eq->in, size, sizeof(size_t)),
                    .register_of = scratch(g->eq->in, size, sizeof(size_t)),
                    .spare = scratch(g->eq->in, size, sizeof(size_t))};
    for (size_t i = 0; i < g->count; i++) {
        const expression *e = g->steps[i].e;
        a.last_use[e->id] = i;
        for (size_t k = 0; g->steps[i].action == MAKE && k < inputs_of(g, e); k++)
            a.last_use[e->operands[k]->id] = i;
    }
    return a;
}

/* The register of a value that step `now` reads. It is free again if no later one does. */
static size_t read_register(allocation *a, const expression *e, size_t now) {
    if (a->last_use[e->id] == now) {
        a->spare[a->spare_count++] = a->register_of[e->id];
        a->last_use[e->id] = SIZE_MAX;
    }
    return a->register_of[e->id];
}

void write_step_table(const generator *g, const char *name) {
    allocation a = find_last_uses(g);
    writer *literals = writer_new(g->eq->in);
    size_t number_count = 0;
    writer_format(g->w,
                  "static void %s(const mp_batch *batch) {\nstatic const instruction table[] = {\n",
                  name);
    for (size_t i = 0; i < g->count; i++) {
        const step *s = &g->steps[i];
        const expression *e = s->e;
        size_t op = e->op, to = 0, from[3] = {0, s->row, s->by};
        if (s->action != MAKE) {
            op = s->action == TO_NEXT ? PUT_NEXT : PUT_DERIVATIVE;
            from[0] = read_register(&a, e, i);
        } else if (g->constant_of[e->id]) {
            op = GET_CONSTANT;
            from[0] = g->constant_of[e->id] - 1;
        } else if (e->op == OP_SYMBOL) {
            op = g->eq->symbols[e->index]->kind == SYMBOL_STATE ? GET_STATE : GET_PARAMETER;
            from[0] = g->eq->symbols[e->index]->place;
        } else if (e->op == OP_NUMBER) {
            writer_format(literals, "%a,", e->number);
            from[0] = number_count % 65536;
            from[1] = number_count++ / 65536;
        }
        for (size_t k = 0; s->action == MAKE && k < inputs_of(g, e); k++)
            from[k] = read_register(&a, e->operands[k], i);
        if (s->action == MAKE)
            to = a.register_of[e->id] = a.spare_count ? a.spare[--a.spare_count] : a.used++;
        writer_format(g->w, "{%zu,%zu,%zu,%zu,%zu},\n", op, to, from[0], from[1], from[2]);
    }
    if (a.used > MOST_REGISTERS)
        raise_error(g->eq->in,
                    "The equations are too large: they may share at most %d values at a time.",
                    MOST_REGISTERS);
    writer_format(g->w,
                  "};\nstatic const double numbers[] = {%s0};\n"
                  "_Alignas(64) double registers[%zu][8];\n"
                  "follow(*batch, table, %zu, numbers, registers);\n}\n",
                  writer_text(literals), a.used + 1, g->count);
}
