#include "commands/equations/steps.h"

#include "commands/equations/algebra.h"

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

static const char *library_name(operation op) {
    return op == OP_POWER ? "pow" : function_name(op);
}

void write_operation(writer *w, operation op, const char *const operands[3]) {
    if (!spellings[op])
        writer_format(w, "c_%s(%s%s%s)", library_name(op), operands[0], op >= OP_ADD ? ", " : "",
                      op >= OP_ADD ? operands[1] : "");
    for (const char *c = spellings[op]; c && *c; c++)
        if (*c >= 'A' && *c <= 'C')
            writer_add(w, operands[*c - 'A']);
        else
            writer_bytes(w, c, 1);
}

void declare_library(writer *w) {
    for (operation op = OP_NEGATE; op <= OP_IF; op++)
        if (!spellings[op])
            writer_format(w, "double c_%s(double%s) LIBRARY(%s);\n", library_name(op),
                          op >= OP_ADD ? ", double" : "", library_name(op));
}

size_t inputs_of(const generator *g, const expression *e) {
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

void plan_steps(generator *g, action output, size_t rows, const expression *const *values,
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
