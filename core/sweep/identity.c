#include "sweep/identity.h"

#include "metapop/registry.h"
#include "model/services.h"

#include <string.h>

void mp_identify(mp_identity *id, const void *bytes, size_t size) {
    id->digest = mp_digest(id->digest, bytes, size);
    id->bytes += size;
}

void mp_identify_text(mp_identity *id, const char *text) {
    mp_identify(id, text, text ? strlen(text) : 0);
}

/* ---- Models ---- */

static uint64_t model_digest(const mp_model *model) {
    mp_identity id = {0};
    mp_identify_text(&id, model->name);
    mp_identify_text(&id, model->equations);
    MP_IDENTIFY_NUMBERS(&id, model->time, model->is_signed);
    for (const mp_component *c = model->components; c->name; c++)
        MP_IDENTIFY_NUMBERS(&id, c->start);
    for (size_t k = 0, count = mp_parameter_count(model); k < count; k++) {
        const mp_parameter *p = &model->parameters[k];
        MP_IDENTIFY_NUMBERS(&id, p->type, p->flags, p->low, p->high);
    }
    for (const mp_ability *a = model->abilities; a && a->name; a++)
        mp_identify_text(&id, a->name);
    mp_identify_code(&id, (uintptr_t)model->step);
    return id.digest;
}

static void identify_rules(mp_identity *id, const mp_rule_base *b) {
    size_t variables = b->input_count + b->output_count;
    MP_IDENTIFY_NUMBERS(id, b->input_count, b->conjunction, b->implication, b->disjunction,
                        b->aggregation, b->defuzzifier, b->points);
    for (const mp_variable *v = b->variables; v < b->variables + variables; v++) {
        MP_IDENTIFY_NUMBERS(id, v->low, v->high);
        for (const mp_fuzzy_term *t = v->terms; t < v->terms + v->term_count; t++) {
            MP_IDENTIFY_NUMBERS(id, t->shape);
            mp_identify(id, t->numbers, t->count * sizeof *t->numbers);
        }
    }
    for (const mp_fuzzy_rule *r = b->rules; r < b->rules + b->rule_count; r++) {
        MP_IDENTIFY_NUMBERS(id, r->is_or, r->weight);
        mp_identify(id, r->terms, variables * sizeof *r->terms);
    }
}

/* ---- Systems ---- */

static void identify_system(mp_identity *id, const mp_system *system);

static void identify_links(mp_identity *id, const mp_links *l) {
    const mp_lattice *g = &l->grid;
    MP_IDENTIFY_NUMBERS(id, l->kind, l->sites, l->count, g->periodic, g->oneway, g->balanced);
    mp_identify(id, g->lengths, g->rank * sizeof *g->lengths);
    if (l->kind == MP_STENCIL)
        return;
    bool is_sparse = l->kind == MP_SPARSE, has_blocks = l->kind == MP_BLOCKS;
    mp_identify(id, l->index, (is_sparse ? l->sites + 1 : l->count + has_blocks) * sizeof(size_t));
    mp_identify(id, l->shares, l->count * (has_blocks ? l->count + 1 : 1) * sizeof *l->shares);
    mp_identify(id, l->columns, is_sparse ? l->count * sizeof *l->columns : 0);
    mp_identify(id, l->closed, is_sparse ? l->sites * sizeof *l->closed : 0);
}

static void identify_network(mp_identity *id, const mp_network *net) {
    mp_identify(id, net->clusters.sizes, net->clusters.count * sizeof(size_t));
    for (const mp_term *t = net->terms; t < net->terms + net->term_count; t++) {
        MP_IDENTIFY_NUMBERS(id, t->weight, t->slope, net->driven);
        identify_links(id, t->links);
    }
    if (net->driver)
        identify_system(id, net->driver);
}

/* The slot of a rule system holds an address, so the rules stand in for it. Values up to `*next`
 * are digested already, and patches that share theirs come after those that do not. */
static void identify_patch(mp_identity *id, const mp_patch *patch, const double *values,
                           size_t *next) {
    const mp_form *form = patch->form;
    if (!id->model || form->model != id->model)
        id->of_model = model_digest(id->model = form->model);
    mp_identify(id, &id->of_model, sizeof id->of_model);
    MP_IDENTIFY_NUMBERS(id, patch->sites, patch->slots, patch->mu, patch->is_random, form->levels);
    mp_identify(id, form->shape.lengths, form->parameters * sizeof(size_t));
    for (size_t level = 0; form->rule_systems > 0 && level < form->levels; level++)
        for (size_t k = 0; k < form->parameters; k++) {
            size_t at = patch->slots + level * form->shape.constants + form->shape.offsets[k];
            if (form->model->parameters[k].type != MP_RULES || at < *next)
                continue;
            mp_identify(id, values + *next, (at - *next) * sizeof *values);
            identify_rules(id, mp_rules_base(mp_rules_of(values[at])));
            *next = at + 1;
        }
}

static void identify_system(mp_identity *id, const mp_system *s) {
    const mp_grid *g = &s->grid;
    size_t next = 0;
    MP_IDENTIFY_NUMBERS(id, s->sites, s->scale_count, s->saturates, g->rank, g->cells[0],
                        g->cells[1], g->dx, g->dt, g->periodic, g->adaptive);
    for (const mp_patch *p = s->patches; p < s->patches + s->patch_count; p++)
        identify_patch(id, p, s->values, &next);
    mp_identify(id, s->values + next, (s->value_count - next) * sizeof *s->values);
    for (const mp_scale *scale = s->scales; scale < s->scales + s->scale_count; scale++) {
        identify_network(id, scale->net);
        mp_identify(id, scale->moves, mp_components(s) * sizeof *scale->moves);
        if (!scale->spread)
            continue;
        identify_network(id, scale->spread);
        mp_identify(id, scale->leaving, mp_group_sites(s) * sizeof *scale->leaving);
    }
}

void mp_identify_case(mp_identity *id, const mp_case *c) {
    const mp_options *o = &c->options;
    const mp_times *t = &o->times;
    identify_system(id, c->system);
    MP_IDENTIFY_NUMBERS(id, o->steps, o->transient, o->every, t->time, t->transient, t->every,
                        t->tolerance, t->period, o->count, o->start_kind, o->of, o->at, o->by,
                        o->label, o->minima, o->everywhere, c->asks_for_noise);
    for (const mp_vector *list = o->lists; list < o->lists + MP_LIST_OPTIONS; list++)
        mp_identify(id, list->data, list->count * sizeof *list->data);
}

uint64_t mp_case_digest(uint64_t digest, const mp_case *c) {
    mp_identity id = {.digest = digest};
    mp_identify_case(&id, c);
    return id.digest;
}
