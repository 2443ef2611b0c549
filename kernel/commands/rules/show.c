/* What a rule system shows: its methods, its partitions, its rules as a table, and its response. */
#include "commands/rules/internal.h"

#include "language/writing.h"
#include "render/document.h"
#include "render/table.h"

#include <math.h>
#include <stdlib.h>

/* For each pair of terms of two inputs, its rule. NULL unless the rules fill just such a table. */
static const mp_fuzzy_rule **rules_by_pair(interp *in, const mp_rule_base *base) {
    if (base->input_count != 2)
        return NULL;
    size_t columns = base->variables[1].term_count;
    if (base->rule_count != base->variables[0].term_count * columns)
        return NULL;
    const mp_fuzzy_rule **pairs = scratch(in, base->rule_count, sizeof(mp_fuzzy_rule *));
    for (const mp_fuzzy_rule *rule = base->rules; rule < base->rules + base->rule_count; rule++) {
        if (rule->is_or || rule->terms[0] <= 0 || rule->terms[1] <= 0)
            return NULL;
        size_t k = (size_t)(rule->terms[0] - 1) * columns + (size_t)(rule->terms[1] - 1);
        if (pairs[k])
            return NULL;
        pairs[k] = rule;
    }
    return pairs;
}

/* The terms that a rule concludes, in the order of the outputs. */
static const char *conclusion_text(interp *in, const mp_rule_base *base,
                                   const mp_fuzzy_rule *rule) {
    writer *w = writer_new(in);
    for (size_t i = base->input_count; i < variable_count(base); i++) {
        int term = rule->terms[i];
        writer_format(w, "%s%s%s", i > base->input_count ? ", " : "", term < 0 ? "not " : "",
                      term ? base->variables[i].terms[abs(term) - 1].name : "–");
    }
    if (rule->weight != 1)
        writer_format(w, " (weight %g)", rule->weight);
    return writer_text(w);
}

static const char *side_text(interp *in, const mp_variable *variables, size_t count) {
    return joined_names(in, variable_names(in, variables, count), count, "and");
}

static void fill_two_way(interp *in, table *t, const mp_rule_base *base,
                         const mp_fuzzy_rule **pairs) {
    const mp_variable *down = &base->variables[0], *across = &base->variables[1];
    table_caption(t, side_text(in, base->variables + 2, base->output_count));
    table_column(t, down->name);
    for (size_t j = 0; j < across->term_count; j++)
        table_column(t, scratch_text(in, "%s is %s", across->name, across->terms[j].name));
    for (size_t i = 0, mark = pool_mark(in); i < down->term_count; i++, pool_drain(in, mark)) {
        interp_poll(in);
        table_text(t, down->terms[i].name);
        for (size_t j = 0; j < across->term_count; j++)
            table_text(t, conclusion_text(in, base, *pairs++));
    }
}

static void fill_list(interp *in, table *t, const mp_rule_base *base) {
    bool weighted = false;
    for (size_t r = 0; r < base->rule_count; r++)
        weighted |= base->rules[r].weight != 1;
    table_column(t, "rule");
    table_column(t, "if");
    table_column(t, "then");
    if (weighted)
        table_column(t, "weight");
    for (size_t r = 0, mark = pool_mark(in); r < base->rule_count; r++, pool_drain(in, mark)) {
        const mp_fuzzy_rule *rule = &base->rules[r];
        interp_poll(in);
        table_number(t, (double)r + 1);
        table_text(t, clauses_text(in, base, rule, 0, base->input_count));
        table_text(t, clauses_text(in, base, rule, base->input_count, variable_count(base)));
        if (weighted)
            table_number(t, rule->weight);
    }
}

static table *rules_table(interp *in, value *self) {
    const mp_rule_base *base = mp_rules_base(get_rules(self));
    const mp_fuzzy_rule **pairs = rules_by_pair(in, base);
    table *t = new_table(in);
    if (pairs)
        fill_two_way(in, t, base, pairs);
    else
        fill_list(in, t, base);
    return t;
}

/* The terms of Sugeno outputs, which have no partition to draw. */
static table *formulas_table(interp *in, const mp_rule_base *base) {
    table *t = new_table(in);
    table_column(t, "output");
    table_column(t, "term");
    table_column(t, "value");
    for (size_t j = base->input_count; j < variable_count(base); j++)
        for (size_t k = 0; k < base->variables[j].term_count; k++) {
            const mp_fuzzy_term *term = &base->variables[j].terms[k];
            writer *w = writer_new(in);
            writer_format(w, "%g", term->numbers[term->count - 1]);
            for (size_t i = 0; i + 1 < term->count; i++)
                if (term->numbers[i] != 0)
                    writer_format(w, " %c %g × %s", term->numbers[i] < 0 ? '-' : '+',
                                  fabs(term->numbers[i]), base->variables[i].name);
            table_text(t, base->variables[j].name);
            table_text(t, term->name);
            table_text(t, writer_text(w));
        }
    return t;
}

static const char *methods_text(interp *in, const mp_rule_base *base, bool sugeno) {
    const char *inference = sugeno ? ""
                                   : scratch_text(in, "implication %s, aggregation %s, ",
                                                  conjunction_names[base->implication],
                                                  disjunction_names[base->aggregation]);
    return scratch_text(
        in, "A %s system that gives %s from %s. AND is %s, OR is %s; %sdefuzzifier %s%s.",
        sugeno ? "Sugeno" : "Mamdani",
        side_text(in, base->variables + base->input_count, base->output_count),
        side_text(in, base->variables, base->input_count), conjunction_names[base->conjunction],
        disjunction_names[base->disjunction], inference, defuzzifier_names[base->defuzzifier],
        sugeno ? "" : scratch_text(in, " on %zu points", base->points));
}

static document *rules_document(interp *in, value *self) {
    const mp_rule_base *base = mp_rules_base(get_rules(self));
    bool sugeno = base->defuzzifier >= MP_WEIGHTED_AVERAGE;
    document *d = new_document(in);
    document_heading(d, base->name);
    document_paragraph(d, methods_text(in, base, sugeno));
    const figure *partitions = partitions_figure(in, base);
    if (partitions)
        document_figure(d, partitions);
    document_table(d, rules_table(in, self));
    if (sugeno)
        document_table(d, formulas_table(in, base));
    document_figure(d, rules_figure(in, self, NULL, NULL));
    return d;
}

const presenter rules_presenter = {
    .document = rules_document, .figure = rules_figure, .table = rules_table};
