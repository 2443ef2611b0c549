/* A rule as steps in order, each of which is one operation of C. */
#ifndef EQUATIONS_STEPS_H
#define EQUATIONS_STEPS_H

#include "commands/equations/generate.h"
#include "language/writing.h"
#include "metapop/plugin.h"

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

/* Row by row, so that few values wait at a time. `jacobian` may be NULL. */
void plan_steps(generator *g, action output, size_t rows, const expression *const *values,
                const expression *const *jacobian);
/* Its operands, unless it is a constant, which is only read. */
size_t inputs_of(const generator *g, const expression *e);

void write_operation(writer *w, operation op, const char *const operands[3]);
/* The functions that operations call. */
void declare_library(writer *w);

/* The loop that follows any table of steps; and a function of that name, which has it follow the
 * present ones. */
void write_follower(writer *w);
void write_step_table(const generator *g, const char *name);

#endif
