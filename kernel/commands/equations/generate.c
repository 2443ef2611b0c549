/* A rule becomes a statement for each expression, in one loop over the lanes. The compiler's time
 * grows faster than such a loop does, so a long rule becomes a table of steps instead, which a
 * fixed loop follows for a vector of lanes at a time. */
#include "commands/equations/generate.h"

#include "commands/equations/algebra.h"
#include "commands/equations/steps.h"
#include "metapop/context.h"

#include <string.h>

enum { MOST_FUSED_STATES = 4, LONGEST_LOOP = 900 };

/* Under other names the compiler cannot fuse sin and cos into a call that has no vector form.
 * A choice by bits keeps it from moving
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
    plan_steps(g, TO_NEXT, rows, values, jacobian);
    if (length_of_loop(g) <= LONGEST_LOOP) {
        writer_format(g->w, "RULE(%s) {\n", name);
        write_statements(g, true);
        writer_add(g->w, "}\n");
        return;
    }
    if (!*has_follower)
        write_follower(g->w);
    *has_follower = true;
    write_step_table(g, jacobian ? scratch_text(in, "%s_derived", name) : name);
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
    plan_steps(g, TO_CONSTANT, g->constant_count, g->constants, NULL);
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
    declare_library(g.w);
    plan_steps(&g, TO_NEXT, states, f->rules, f->jacobian);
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
