/* What the files of this folder share. All memory belongs to the current pool. */
#ifndef RULES_INTERNAL_H
#define RULES_INTERNAL_H

#include "commands/rules/rules.h"
#include "commands/show/present.h"

static inline size_t variable_count(const mp_rule_base *base) {
    return base->input_count + base->output_count;
}

static inline bool is_sugeno_term(const mp_fuzzy_term *term) {
    return term->shape == MP_CONSTANT_OUTPUT || term->shape == MP_LINEAR_OUTPUT;
}

/* ---- rules.c ---- */

value *rules_from(interp *in, const mp_rule_base *base);
/* Whether what was typed is the name, with _ allowed for a space. */
bool spells(const char *typed, const char *name);
/* The index of the variable so spelt; `count` if there is none. */
size_t find_variable(const mp_variable *variables, size_t count, const char *name);
const char **variable_names(interp *in, const mp_variable *variables, size_t count);
const char **term_names(interp *in, const mp_variable *variable);
/* " Did you mean NAME?", or else " The WHAT are a, b and c." */
const char *name_advice(interp *in, const char *word, const char *const *names, size_t count,
                        const char *what);
/* The call without the arguments that name one of these variables, which hide options. */
call without_variables(const call *c, const mp_variable *variables, size_t count);
/* The names of these variables, then those of the command's arguments. */
size_t names_with_options(interp *in, const mp_variable *variables, size_t count,
                          const command *cmd, const char *const **names);
/* Raises at a named argument that is neither one of these variables nor an argument of `cmd`. */
void refuse_other_names(call *c, const mp_variable *variables, size_t count, const command *cmd);

/* ---- terms.c ---- */

value *make_term(interp *in, const mp_fuzzy_term *term);
/* All but the name. False unless the value is a term, a trapezoidal fuzzy number or a number. */
bool get_term(interp *in, value *v, mp_fuzzy_term *out);

/* Widens [ends[0], ends[1]] to hold the part where the term rises and falls. */
void cover_term(const mp_fuzzy_term *term, double ends[2]);

/* ---- words.c ---- */

/* Sets the rules of `base`, whose variables are there, from a string of lines or a list of them. */
void parse_rules(call *c, const argument *arg, mp_rule_base *base);
/* "a is low and b is not high": what a rule says of the variables from `first` up to `end`. */
const char *clauses_text(interp *in, const mp_rule_base *base, const mp_fuzzy_rule *rule,
                         size_t first, size_t end);
const char *rule_text(interp *in, const mp_rule_base *base, const mp_fuzzy_rule *rule);

/* ---- mamdani.c ---- */

/* By the core's enumerations, and ended by NULL. */
extern const char *const conjunction_names[], *const disjunction_names[],
                                                  *const defuzzifier_names[];

value *changed_rules(call *c, value *self);
size_t changeable_names(interp *in, value *self, const char *const **names);

/* ---- infer.c ---- */

/* The values that one input takes: in case k, data[(k / repeat) % count * stride]. */
typedef struct input_values {
    const double *data; /* NULL if none were given */
    size_t count, repeat, stride;
    size_t axis; /* from 1 in the order typed; 0 unless it is swept */
} input_values;

/* A number, or a range that makes the next axis. a..b takes `resolution` points. */
input_values read_input(call *c, const argument *arg, const char *name, value *given,
                        size_t resolution, size_t *axes);
/* Sets each `repeat` so that the last axis runs fastest, and the length of each axis. */
void cross_inputs(input_values *inputs, size_t count, size_t axes, size_t *shape);
/* Writes the outputs of each case side by side; NaN where there is none. */
void infer_cases(interp *in, const mp_rules *rules, const input_values *inputs, size_t cases,
                 bool clamp, double *results);

/* ---- response.c ---- */

/* With a space for each _, since a name that is typed, or read by Octave, cannot hold one. */
const char *name_in_figure(interp *in, const char *name);

/* ---- show.c, figures.c ---- */

extern const presenter rules_presenter;
figure *rules_figure(interp *in, value *self, const char *field, call *c);
figure *partition_figure(interp *in, const mp_variable *variable);
/* NULL if the system has no membership function. */
figure *partitions_figure(interp *in, const mp_rule_base *base);

#endif
