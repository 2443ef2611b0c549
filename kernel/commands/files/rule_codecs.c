/* Rule systems, in the words of the .fis format. */
#include "commands/files/archive.h"

#include "commands/host/host.h"
#include "commands/rules/rules.h"

static const char *const conjunctions[] = {[MP_MINIMUM] = "min", [MP_PRODUCT] = "prod"};
static const char *const disjunctions[] = {
    [MP_MAXIMUM] = "max", [MP_PROBABILISTIC_SUM] = "probor", [MP_SUM] = "sum"};
static const char *const defuzzifiers[] = {
    [MP_CENTROID] = "centroid",     [MP_BISECTOR] = "bisector",
    [MP_MEAN_OF_MAXIMA] = "mom",    [MP_SMALLEST_OF_MAXIMA] = "som",
    [MP_LARGEST_OF_MAXIMA] = "lom", [MP_WEIGHTED_AVERAGE] = "wtaver",
    [MP_WEIGHTED_SUM] = "wtsum"};
static const char *const joins[] = {"and", "or"};

static bool is_rules(interp *in, value *v) {
    (void)in;
    return get_rules(v) != NULL;
}

static value *describe_variables(interp *in, size_t count, const mp_variable *variables) {
    list_builder *all = builder_new(in);
    for (const mp_variable *v = variables; v < variables + count; v++) {
        list_builder *terms = builder_new(in);
        for (const mp_fuzzy_term *t = v->terms; t < v->terms + v->term_count; t++) {
            members term = {.in = in};
            put_text(&term, "name", t->name);
            put_text(&term, "shape", mp_term_shape_name(t->shape));
            put_block(&term, "numbers", t->numbers, (mp_dims){1, {t->count}}, 0);
            builder_add(terms, record_of(&term));
        }
        members m = {.in = in};
        put_text(&m, "name", v->name);
        put_number(&m, "low", v->low);
        put_number(&m, "high", v->high);
        put(&m, "terms", builder_finish(terms));
        builder_add(all, record_of(&m));
    }
    return builder_finish(all);
}

static void describe_rules(archive *a, value *v, members *out) {
    interp *in = a->in;
    const mp_rule_base *base = mp_rules_base(get_rules(v));
    size_t width = base->input_count + base->output_count;
    list_builder *rules = builder_new(in);
    for (const mp_fuzzy_rule *r = base->rules; r < base->rules + base->rule_count; r++) {
        members m = {.in = in};
        double *terms;
        put(&m, "terms", make_array(in, 1, &width, &terms));
        for (size_t k = 0; k < width; k++)
            terms[k] = r->terms[k];
        put_text(&m, "join", joins[r->is_or]);
        put_number(&m, "weight", r->weight);
        builder_add(rules, record_of(&m));
    }
    put_text(out, "name", base->name);
    put_text(out, "and", conjunctions[base->conjunction]);
    put_text(out, "or", disjunctions[base->disjunction]);
    put_text(out, "implication", conjunctions[base->implication]);
    put_text(out, "aggregation", disjunctions[base->aggregation]);
    put_text(out, "defuzzifier", defuzzifiers[base->defuzzifier]);
    put_number(out, "points", (double)base->points);
    put(out, "inputs", describe_variables(in, base->input_count, base->variables));
    put(out, "outputs",
        describe_variables(in, base->output_count, base->variables + base->input_count));
    put(out, "rules", builder_finish(rules));
}

static mp_variable read_variable(interp *in, value *record) {
    const char *shapes[MP_LINEAR_OUTPUT + 1];
    for (mp_term_shape shape = MP_TRIANGLE; shape <= MP_LINEAR_OUTPUT; shape++)
        shapes[shape] = mp_term_shape_name(shape);
    value *list = need(in, record, "terms", VALUE_LIST);
    size_t count = list_length(in, list);
    mp_fuzzy_term *terms = scratch(in, count, sizeof *terms);
    for (size_t k = 0; k < count; k++) {
        value *term = list_item(in, list, k);
        mp_vector given = need_numbers(in, term, "numbers");
        terms[k] = (mp_fuzzy_term){
            need_text(in, term, "name"),
            (mp_term_shape)need_choice(in, term, "shape", MP_LINEAR_OUTPUT + 1, shapes),
            given.count, given.data};
    }
    return (mp_variable){need_text(in, record, "name"), need_number(in, record, "low"),
                         need_number(in, record, "high"), count, terms};
}

static mp_fuzzy_rule read_rule(interp *in, value *record, size_t width) {
    double *given = scratch(in, width, sizeof *given);
    int *terms = scratch(in, width, sizeof *terms);
    need_block(in, record, "terms", (mp_dims){1, {width}}, 0, given);
    for (size_t k = 0; k < width; k++) {
        if (given[k] != floor(given[k]) || fabs(given[k]) > MP_MAX_RULE_TERMS)
            raise_error(in, "A rule cannot have the term %g.", given[k]);
        terms[k] = (int)given[k];
    }
    return (mp_fuzzy_rule){terms, need_choice(in, record, "join", 2, joins),
                           need_number(in, record, "weight")};
}

static void release_rules(void *rules) {
    mp_rules_release(rules);
}

static value *restore_rules(archive *a, value *record) {
    interp *in = a->in;
    value *inputs = need(in, record, "inputs", VALUE_LIST),
          *outputs = need(in, record, "outputs", VALUE_LIST),
          *listed = need(in, record, "rules", VALUE_LIST);
    size_t first = list_length(in, inputs), width = first + list_length(in, outputs);
    mp_variable *variables = scratch(in, width, sizeof *variables);
    mp_fuzzy_rule *rules = scratch(in, list_length(in, listed), sizeof *rules);
    for (size_t k = 0; k < width; k++)
        variables[k] = read_variable(in, k < first ? list_item(in, inputs, k)
                                                   : list_item(in, outputs, k - first));
    for (size_t k = 0; k < list_length(in, listed); k++)
        rules[k] = read_rule(in, list_item(in, listed, k), width);
    mp_rule_base base = {
        .name = need_text(in, record, "name"),
        .input_count = first,
        .output_count = width - first,
        .rule_count = list_length(in, listed),
        .variables = variables,
        .rules = rules,
        .conjunction = (mp_conjunction)need_choice(in, record, "and", 2, conjunctions),
        .implication = (mp_conjunction)need_choice(in, record, "implication", 2, conjunctions),
        .disjunction = (mp_disjunction)need_choice(in, record, "or", 3, disjunctions),
        .aggregation = (mp_disjunction)need_choice(in, record, "aggregation", 3, disjunctions),
        .defuzzifier = (mp_defuzzifier)need_choice(in, record, "defuzzifier", MP_WEIGHTED_SUM + 1,
                                                   defuzzifiers),
        .points = need_count(in, record, "points", 0, MP_MAX_RULE_POINTS)};
    mp_rules *made = NULL;
    core_check(in, mp_rules_create(core_context(in), &base, &made));
    return make_rules(in, defer(in, release_rules, made));
}

const codec rule_codecs[] = {{"rule system", NULL, is_rules, describe_rules, restore_rules}, {0}};
