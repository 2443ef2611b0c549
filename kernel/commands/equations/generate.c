/* A rule becomes a statement for each expression, in one loop over the lanes. The compiler's time
 * grows faster than such a loop does, so a long rule becomes a table of steps instead, which a
 * fixed loop follows for a vector of lanes at a time. */
#include "commands/equations/generate.h"

#include "commands/equations/algebra.h"
#include "language/writing.h"
#include "metapop/context.h"

#include <string.h>

enum { MOST_FUSED_STATES = 4, LONGEST_LOOP = 900, MOST_REGISTERS = 16000 };

/* A, B and C stand for the operands. The rest are functions of the C library. */
static const char *const spellings[OP_IF + 1] = {
    [OP_NEGATE] = "-A",
    [OP_NOT] = "A == 0 ? 1.0 : 0.0",
    [OP_EXP] = "mp_exp(A)",
    [OP_SQRT] = "sqrt(A)",
    [OP_ABS] = "fabs(A)",
    [OP_SIGN] = "A > 0 ? 1.0 : A < 0 ? -1.0 : A",
    [OP_HEAVISIDE] = "A >= 0 ? 1.0 : A < 0 ? 0.0 : A",
    [OP_FLOOR] = "floor(A)",
    [OP_CEIL] = "ceil(A)",
    [OP_ADD] = "A + B",
    [OP_SUBTRACT] = "A - B",
    [OP_MULTIPLY] = "A * B",
    [OP_DIVIDE] = "A / B",
    [OP_MOD] = "A - B * floor(A / B)",
    [OP_MIN] = "(A < B) | (A != A) ? A : B",
    [OP_MAX] = "(A > B) | (A != A) ? A : B",
    [OP_LESS] = "A < B ? 1.0 : 0.0",
    [OP_LESS_EQUAL] = "A <= B ? 1.0 : 0.0",
    [OP_GREATER] = "A > B ? 1.0 : 0.0",
    [OP_GREATER_EQUAL] = "A >= B ? 1.0 : 0.0",
    [OP_EQUAL] = "A == B ? 1.0 : 0.0",
    [OP_UNEQUAL] = "A != B ? 1.0 : 0.0",
    [OP_AND] = "(A != 0) & (B != 0) ? 1.0 : 0.0",
    [OP_OR] = "(A != 0) | (B != 0) ? 1.0 : 0.0",
    [OP_IF] = "choose(A, B, C)",
};

/* Under other names the compiler cannot fuse sin and cos into a call that has no vector form.
 * Whole vectors of lanes spare it the loops for a remainder. A choice by bits keeps it from moving
 * a call into a branch, which would keep the loop scalar. */
static const char preamble[] =
    "#include <metapop/plugin.h>\n"
    "#if defined(__x86_64__) && !defined(__clang__) && __GLIBC__ * 100 + __GLIBC_MINOR__ >= 235\n"
    "#define LIBRARY(name) __asm__(#name) __attribute__((const, nothrow, simd(\"notinbranch\")))\n"
    "#else\n"
    "#define LIBRARY(name) __asm__(#name) __attribute__((const, nothrow))\n"
    "#endif\n"
    "#define LANE(name) \\\n"
    "    MP_INLINE void name##_lane(const mp_batch mp_b, const bool mp_derive, size_t mp_lane)\n"
    "#define RULE(name) LANE(name); \\\n"
    "    MP_INLINE void name##_batch(const mp_batch mp_b, const bool mp_derive) { \\\n"
    "        MP_EACH_LANE name##_lane(mp_b, mp_derive, mp_lane); \\\n"
    "    } \\\n"
    "    MP_VARIANT(name, , TARGET) LANE(name)\n"
    "MP_INLINE double choose(double test, double then, double otherwise) {\n"
    "    union { double real; uint64_t bits; } a = {then}, b = {otherwise};\n"
    "    uint64_t mask = test != 0 ? UINT64_MAX : 0;\n"
    "    a.bits = (a.bits & mask) | (b.bits & ~mask);\n"
    "    return a.real;\n"
    "}\n"
    "typedef struct instruction { unsigned short op, to, a, b, c; } instruction;\n";

static const char *library_name(operation op) {
    return op == OP_POWER ? "pow" : function_name(op);
}

static void write_operation(writer *w, operation op, const char *const operands[3]) {
    if (!spellings[op])
        writer_format(w, "c_%s(%s%s%s)", library_name(op), operands[0], op >= OP_ADD ? ", " : "",
                      op >= OP_ADD ? operands[1] : "");
    for (const char *c = spellings[op]; c && *c; c++)
        if (*c >= 'A' && *c <= 'C')
            writer_add(w, operands[*c - 'A']);
        else
            writer_bytes(w, c, 1);
}

/* ---- The order of the steps ---- */

/* A step writes a value out, or makes one. */
typedef enum action { TO_NEXT, TO_JACOBIAN, TO_CONSTANT, MAKE } action;

typedef struct step {
    action action;
    const expression *e;
    size_t row, by;
} step;

typedef struct generator {
    const equations *eq;
    writer *w;
    size_t *constant_of; /* by id: one more than its place among the constants, or 0 */
    size_t constant_count;
    const expression *constants[MP_MOST_CONSTANTS];
    step *steps;
    size_t count;
    bool *is_made; /* by id */
} generator;

static size_t inputs_of(const generator *g, const expression *e) {
    return g->constant_of[e->id] ? 0 : operand_count(e->op);
}

static void add_making(generator *g, const expression *e) {
    if (g->is_made[e->id])
        return;
    for (size_t k = 0; k < inputs_of(g, e); k++)
        add_making(g, e->operands[k]);
    g->is_made[e->id] = true;
    g->steps[g->count++] = (step){.action = MAKE, .e = e};
}

static void add_output(generator *g, step output) {
    add_making(g, output.e);
    g->steps[g->count++] = output;
}

/* Row by row, so that few values wait at a time. `jacobian` may be NULL. */
static void plan(generator *g, action output, size_t rows, const expression *const *values,
                 const expression *const *jacobian) {
    size_t size = graph_size(g->eq->graph);
    g->count = 0;
    g->steps = scratch(g->eq->in, size + rows * (jacobian ? rows + 1 : 1), sizeof(step));
    g->is_made = scratch(g->eq->in, size, sizeof(bool));
    for (size_t row = 0; row < rows; row++) {
        add_output(g, (step){output, values[row], row, 0});
        for (size_t by = 0; jacobian && by < rows; by++)
            if (jacobian[row * rows + by])
                add_output(g, (step){TO_JACOBIAN, jacobian[row * rows + by], row, by});
    }
}

/* ---- Statements ---- */

static void write_value(const generator *g, const expression *e, bool in_lanes) {
    const symbol *s = e->op == OP_SYMBOL ? g->eq->symbols[e->index] : NULL;
    const char *operands[3] = {"", "", ""};
    for (size_t k = 0; k < operand_count(e->op); k++)
        operands[k] = scratch_text(g->eq->in, "v%zu", e->operands[k]->id);
    if (g->constant_of[e->id])
        writer_format(g->w, "MP_CONSTANT(%zu)", g->constant_of[e->id] - 1);
    else if (s && !in_lanes)
        writer_format(g->w, "mp_value(site, %zu)", s->place);
    else if (s)
        writer_format(g->w, "MP_%s(%zu)", s->kind == SYMBOL_STATE ? "STATE" : "PARAMETER",
                      s->place);
    else if (e->op == OP_NUMBER)
        writer_format(g->w, "%a", e->number);
    else
        write_operation(g->w, e->op, operands);
}

static void write_statements(const generator *g, bool in_lanes) {
    for (const step *s = g->steps; s < g->steps + g->count; s++) {
        if (s->action == MAKE) {
            writer_format(g->w, "    const double v%zu = ", s->e->id);
            write_value(g, s->e, in_lanes);
        } else if (s->action == TO_JACOBIAN) {
            writer_format(g->w, "    MP_DERIVATIVE(%zu, %zu, v%zu)", s->row, s->by, s->e->id);
        } else {
            writer_format(g->w,
                          s->action == TO_NEXT ? "    MP_NEXT(%zu) = v%zu"
                                               : "    constants[%zu] = v%zu",
                          s->row, s->e->id);
        }
        writer_add(g->w, ";\n");
    }
}

/* ---- Tables ---- */

/* The codes of instructions that are no operations. */
enum { GET_STATE = OP_IF + 1, GET_PARAMETER, GET_CONSTANT, PUT_NEXT, PUT_DERIVATIVE };

static void write_follower(writer *w) {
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

/* Gives a function of that name, which follows the steps. */
static void write_table(const generator *g, const char *name) {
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

/* ---- The plugin ---- */

/* The compiler spends on a function as much as on many sums. */
static size_t length_of_loop(const generator *g) {
    size_t length = 0;
    for (const step *s = g->steps; s < g->steps + g->count; s++)
        length += s->action == MAKE && s->e->op == OP_EXP ? 20 : 1;
    return length;
}

static void write_rule(generator *g, const char *name, size_t rows, const expression *const *values,
                       const expression *const *jacobian, bool *has_follower) {
    interp *in = g->eq->in;
    plan(g, TO_NEXT, rows, values, jacobian);
    if (length_of_loop(g) <= LONGEST_LOOP) {
        writer_format(g->w, "RULE(%s) {\n", name);
        write_statements(g, true);
        writer_add(g->w, "}\n");
        return;
    }
    if (!*has_follower)
        write_follower(g->w);
    *has_follower = true;
    write_table(g, jacobian ? scratch_text(in, "%s_derived", name) : name);
    if (!jacobian)
        return;
    write_rule(g, scratch_text(in, "%s_alone", name), rows, values, NULL, has_follower);
    writer_format(g->w,
                  "static void %s(const mp_batch *batch) {\n"
                  "    (batch->jacobian ? %s_derived : %s_alone)(batch);\n}\n",
                  name, name, name);
}

/* Picks what depends on the parameters alone and holds more than sums and products. */
static void choose_constants(generator *g) {
    const bool *varies = varying_expressions(g->eq);
    bool *is_dear = scratch(g->eq->in, graph_size(g->eq->graph), sizeof *is_dear);
    bool *is_chosen = scratch(g->eq->in, graph_size(g->eq->graph), sizeof *is_chosen);
    for (const step *s = g->steps; s < g->steps + g->count; s++) {
        const expression *e = s->e;
        is_dear[e->id] |=
            (e->op >= OP_EXP && e->op <= OP_ERFC) || (e->op >= OP_DIVIDE && e->op <= OP_MOD);
        size_t count = s->action == MAKE ? operand_count(e->op) : 1;
        for (size_t k = 0; k < count; k++) {
            const expression *part = s->action == MAKE ? e->operands[k] : e;
            bool is_largest = !varies[part->id] && (varies[e->id] || s->action != MAKE);
            is_dear[e->id] |= is_dear[part->id];
            if (is_largest && is_dear[part->id] && !is_chosen[part->id] &&
                g->constant_count < MP_MOST_CONSTANTS) {
                g->constants[g->constant_count++] = part;
                is_chosen[part->id] = true;
            }
        }
    }
}

static void write_prepare(generator *g) {
    choose_constants(g);
    plan(g, TO_CONSTANT, g->constant_count, g->constants, NULL);
    if (length_of_loop(g) > LONGEST_LOOP)
        g->count = g->constant_count = 0;
    writer_add(g->w, "static const char *prepare(const mp_site *site, double *constants) {\n");
    write_statements(g, false);
    writer_add(g->w, "    return NULL;\n}\n");
    for (size_t k = 0; k < g->constant_count; k++)
        g->constant_of[g->constants[k]->id] = k + 1;
}

static void write_names(writer *w, const char *before, size_t count, const char *after) {
    for (size_t i = 0; i < count; i++)
        writer_format(w, "%s%zu%s, ", before, i + 1, after);
}

/* It pays only where the rule is short, and costs the compiler as much as the step. So a map gets
 * the half that carries tangents, and a flow the half that diffuses. */
static void write_fusion(const generator *g, size_t states) {
    writer_format(g->w,
                  "MP_FUSED_LANES(fused, step, %zu)\nMP_FUSED_LOOPS(fused, , TARGET)\n"
                  "static const mp_fused_ability fused = {step, %zu, %s};\n",
                  states, states, g->eq->time == MP_FLOW ? "NULL, fused_diffuse" : "fused_carry");
}

static void write_descriptor(const generator *g, size_t observable_count, bool is_fused) {
    writer_format(
        g->w,
        "static const mp_model model = {.name = \"defined\", .time = %d, .is_signed = true,\n"
        "    .step = step, .components = (const mp_component[]){",
        g->eq->time);
    write_names(g->w, "{\"x", g->eq->counts[SYMBOL_STATE], "\"}");
    writer_add(g->w, "{0}},\n    .parameters = (const mp_parameter[]){");
    write_names(g->w, "{\"p", g->eq->counts[SYMBOL_PARAMETER], "\"}");
    writer_add(g->w, "{0}},\n    .abilities = (const mp_ability[]){{MP_JACOBIAN},\n");
    if (is_fused)
        writer_add(g->w, "    {MP_FUSED, &fused},\n");
    if (g->constant_count > 0)
        writer_format(g->w, "    {MP_PREPARE, &(const mp_prepare_ability){%zu, prepare}},\n",
                      g->constant_count);
    writer_add(g->w, "    {MP_OBSERVABLES, &(const mp_observables_ability){(const char *const[]){");
    write_names(g->w, "\"h", observable_count, "\"");
    writer_add(g->w, "NULL}, observe}}, {0}}};\nMP_PLUGIN(\"defined\", &model);\n");
}

const char *plugin_source(const equations *eq, const formulas *f) {
    size_t states = eq->counts[SYMBOL_STATE];
    generator g = {.eq = eq,
                   .w = writer_new(eq->in),
                   .constant_of = scratch(eq->in, graph_size(eq->graph), sizeof(size_t))};
    const char *set = mp_instruction_set();
    writer_format(g.w, "%s#define TARGET %s\n", preamble,
                  strcmp(set, "avx512") == 0 ? "MP_FOR_AVX512"
                  : strcmp(set, "avx2") == 0 ? "MP_FOR_AVX2"
                                             : "");
    for (operation op = OP_NEGATE; op <= OP_IF; op++)
        if (!spellings[op])
            writer_format(g.w, "double c_%s(double%s) LIBRARY(%s);\n", library_name(op),
                          op >= OP_ADD ? ", double" : "", library_name(op));
    plan(&g, TO_NEXT, states, f->rules, f->jacobian);
    write_prepare(&g);
    bool has_follower = false;
    write_rule(&g, "step", states, f->rules, f->jacobian, &has_follower);
    bool is_fused =
        !has_follower && states <= MOST_FUSED_STATES && length_of_loop(&g) <= LONGEST_LOOP / 4;
    if (is_fused)
        write_fusion(&g, states);
    write_rule(&g, "observe", f->observable_count, f->observables, NULL, &has_follower);
    write_descriptor(&g, f->observable_count, is_fused);
    return writer_text(g.w);
}
