/* Finding the part that a name reaches, and setting it there. */
#include "commands/systems/part.h"

#include "commands/host/spelling.h"
#include "commands/systems/placed.h"
#include "commands/systems/sites.h"
#include "language/utf8.h"
#include "language/writing.h"
#include "render/figure.h"

#include <stdlib.h>
#include <string.h>

nature nature_within(interp *in, value *inner, size_t step_count, const name_step *steps) {
    nature found = ABSENT;
    const part *last = NULL;
    for (size_t k = 0, count = inner_count(in, inner); k < count && found == ABSENT; k++) {
        const part *p = part_of(inner_item(in, inner, k));
        if (p && (!last || !p->model || p->model != last->model))
            found = nature_of(in, p, step_count, steps);
        last = p;
    }
    return found;
}

/* A network works out its weights from what is inside it, so no mark may go there. */
static nature seen_through(const part *p, nature inner) {
    return p->kind->cls == &network_class && inner == PLAIN ? DERIVED : inner;
}

nature nature_of(interp *in, const part *p, size_t step_count, const name_step *steps) {
    size_t index = part_index(p, steps->name);
    nature own = index < p->count ? part_parameter(p, index).nature : ABSENT;
    if (own != ABSENT && step_count == 1)
        return own == INNER ? OTHER : own;
    if (own == INNER && steps->index_count == 0)
        return seen_through(p, nature_within(in, p->arguments[index], step_count - 1, steps + 1));
    if (names_a_place(step_count, steps) &&
        (!part_argument(p, "model") || p->kind->cls == &grid_class))
        return ABSENT;
    if (names_a_place(step_count, steps))
        return step_count == 2 && strcmp(steps[1].name, "mu") == 0
                   ? PLAIN
                   : nature_within(in, part_argument(p, "model"), step_count - 1, steps + 1);
    for (size_t i = 0; i < p->count; i++) {
        bool inner = part_parameter(p, i).nature == INNER;
        nature found = inner ? nature_within(in, p->arguments[i], step_count, steps) : ABSENT;
        if (found != ABSENT)
            return seen_through(p, found);
    }
    return ABSENT;
}

bool reaches_a_model(interp *in, const part *p, const name_step *name) {
    if (p->model)
        return part_index(p, name->name) < p->count;
    const part *inner = part_of(part_argument(p, "inner"));
    return nature_within(in, part_argument(inner ? inner : p, "model"), 1, name) != ABSENT;
}

static value *with_item(interp *in, const char *name, value *list, size_t depth,
                        const long *indices, value *given) {
    if (depth == 0)
        return given;
    if (!list || !is_list(list))
        raise_error(in, "%s has no items to index there; set it whole, as %s=...", name, name);
    list = plain_list(in, list);
    size_t count = list_length(in, list);
    size_t chosen = index_for(in, *indices, count, scratch_text(in, "item of %s numbered", name));
    list_builder *changed = builder_new(in);
    for (size_t i = 0; i < count; i++) {
        value *item = list_item(in, list, i);
        builder_add(changed,
                    i == chosen ? with_item(in, name, item, depth - 1, indices + 1, given) : item);
    }
    return builder_finish(changed);
}

void set_argument(interp *in, part *p, size_t index, const setting *s) {
    put_argument(in, p, index,
                 with_item(in, s->steps->name, p->arguments[index], s->steps->index_count,
                           s->steps->indices, s->given));
}

/* A bare name goes to the first inner part that has it; in a mix to each, so that sites= reaches
 * both sides. */
void apply_settings(interp *in, part *p, size_t count, const setting *settings) {
    bool *taken = scratch(in, count, sizeof *taken);
    setting *passed = scratch(in, count, sizeof *passed);
    for (const setting *s = settings; s < settings + count; s++)
        if (s->step_count == 1 && part_index(p, s->steps->name) < p->count)
            set_argument(in, p, part_index(p, s->steps->name), s);
    for (size_t i = 0; i < p->count; i++) {
        const part *inner = part_parameter(p, i).nature == INNER ? part_of(p->arguments[i]) : NULL;
        size_t found = 0;
        for (const setting *s = settings; inner && s < settings + count; s++) {
            size_t own = part_index(p, s->steps->name);
            if (own == i && s->step_count > 1)
                passed[found++] = (setting){s->step_count - 1, s->steps + 1, s->given};
            else if (own == p->count && !taken[s - settings] &&
                     nature_of(in, inner, s->step_count, s->steps) != ABSENT) {
                passed[found++] = *s;
                taken[s - settings] = p->kind->cls != &network_class;
            }
        }
        if (found > 0)
            put_argument(in, p, i, with_settings(in, p->arguments[i], found, passed));
    }
}

/* Once in a session for each name, since a sweep builds its system many times. */
void warn_if_hidden(interp *in, const part *p, const char *name) {
    if (p->model || part_index(p, name) == p->count ||
        !reaches_a_model(in, p, &(name_step){.name = name}))
        return;
    const char *warning =
        scratch_text(in,
                     "%s= belongs to the %s here, though the model has a %s too. For the model's "
                     "own, write model.%s=.",
                     name, p->kind->cls == &grid_class ? "grid" : "metapopulation", name, name);
    if (host_recall(in, warning))
        return;
    host_keep(in, warning, free, owned(in, 1, 1));
    write_warning(in, "%s", warning);
}

void finish_part(interp *in, part *p, size_t count, const setting *settings) {
    for (const setting *s = settings; count > 0 && s < settings + count; s++)
        if (s->step_count == 1)
            warn_if_hidden(in, p, s->steps->name);
        else if (names_a_place(s->step_count, s->steps) && strcmp(s->steps[1].name, "mu") == 0)
            warn_if_hidden(in, p, "mu");
    if (count > 0)
        (p->kind->apply ? p->kind->apply : apply_settings)(in, p, count, settings);
    p->kind->build(in, p);
    value *names = p->network ? part_argument(p, "names") : NULL;
    if (names)
        core_check(in, mp_network_name(core_context(in), p->network, read_site_names(in, names)));
}

value *with_settings(interp *in, value *original, size_t count, const setting *settings) {
    if (count == 0)
        return autorelease(in, retain(original));
    const part *old = object_data(original);
    value *copy = new_part(in, old->kind, old->model);
    for (size_t i = 0; i < old->count; i++)
        put_argument(in, object_data(copy), i, old->arguments[i]);
    finish_part(in, object_data(copy), count, settings);
    return copy;
}

static size_t specificity(const setting *s) {
    size_t place = !names_a_place(s->step_count, s->steps) ? 0
                   : strcmp(s->steps->name, "site") == 0   ? 2
                                                           : 1;
    return (place * (MAX_INDICES + 1) + s->steps[s->step_count - 1].index_count) * (MAX_STEPS + 1) +
           s->step_count;
}

void sort_settings(size_t count, setting *settings) {
    for (size_t i = 1; i < count; i++)
        for (size_t k = i; k > 0 && specificity(&settings[k - 1]) > specificity(&settings[k]);
             k--) {
            setting earlier = settings[k - 1];
            settings[k - 1] = settings[k];
            settings[k] = earlier;
        }
}

/* A model that is still being built has only the components that it declares. */
static size_t component_names(interp *in, const part *p, const char *const **names) {
    if (p->system) {
        *names = quantity_names(in, p->system);
        return mp_system_extent(p->system).components;
    }
    size_t count = 0;
    while (p->model && p->model->components && p->model->components[count].name)
        count++;
    const char **declared = scratch(in, count, sizeof *declared);
    for (size_t k = 0; k < count; k++)
        declared[k] = p->model->components[k].name;
    *names = declared;
    return count;
}

/* For a name such as N or N0, where N is a component; else NULL. */
static const char *start_advice(interp *in, const part *p, const char *name) {
    const char *const *names;
    size_t count = component_names(in, p, &names);
    for (size_t k = 0; k < count; k++)
        if (names_start_of(name, names[k]))
            return scratch_text(
                in, " The first value of the component %s is given to a run as start%s=.", names[k],
                count > 1 ? scratch_text(in, "[%zu]", k + 1) : "");
    return NULL;
}

void raise_unknown_parameter(call *c, const argument *arg, value *owner, size_t count,
                             const char *const *others) {
    const part *group = part_of(part_argument(part_of(owner), "inner"));
    if (group && names_a_place(arg->step_count, arg->steps) &&
        nature_of(c->in, group, arg->step_count, arg->steps) != ABSENT)
        raise_at(c, arg,
                 "On two scales all groups are copies of one. Write inner.%s to set that place in "
                 "each of them.",
                 arg->name);
    const char *const *own;
    size_t own_count = part_parameter_names(c->in, owner, &own);
    const char **names = scratch(c->in, own_count + count, sizeof *names);
    for (size_t i = 0; i < own_count + count; i++)
        names[i] = i < own_count ? own[i] : others[i - own_count];
    const part *p = part_of(owner);
    const char *last = arg->steps[arg->step_count - 1].name;
    const char *advice = start_advice(c->in, p, last);
    if (!advice)
        advice = is_among(last, own_count + count, names)
                     ? ""
                     : suggestion(c->in, last, names, own_count + count);
    raise_at(c, arg, "%s has no parameter %s.%s%s",
             p->model                         ? scratch_text(c->in, "The model %s", p->model->name)
             : p->kind->cls == &network_class ? "This network"
             : p->kind->cls == &grid_class    ? "This grid"
                                              : "This metapopulation",
             arg->name, advice,
             own_count ? scratch_text(c->in, " Its parameters are %s.",
                                      joined_names(c->in, own, own_count, "and"))
                       : "");
}

/* The parameter, or item of one such as mu[2], that figures print as `symbol`; else NULL. */
static const name_step *step_printed_as(interp *in, value *owner, const char *symbol) {
    enum { MOST_ITEMS = 9 };
    const char *const *names;
    size_t count = part_parameter_names(in, owner, &names);
    for (long item = 0; item <= MOST_ITEMS; item++)
        for (size_t k = 0; k < count; k++) {
            const char *name = item ? scratch_text(in, "%s[%ld]", names[k], item) : names[k];
            if (!same_name(parameter_symbol(name, (char[SYMBOL_SIZE]){0}), symbol))
                continue;
            name_step *step = scratch(in, 1, sizeof *step);
            *step = (name_step){.name = names[k], .index_count = item > 0, .indices = {item}};
            return step;
        }
    return NULL;
}

const argument *spelt_out(call *c, value *owner, const argument *arg) {
    static const char micro_sign[] = "\u00b5"; /* what many keyboards give for mu */
    interp *in = c->in;
    if (!arg->name)
        return arg;
    const char *typed = arg->steps[arg->step_count - 1].name;
    size_t length = strlen(typed);
    if (utf8_count(typed, length) == length ||
        nature_of(in, part_of(owner), arg->step_count, arg->steps) != ABSENT)
        return arg;
    if (strncmp(typed, micro_sign, strlen(micro_sign)) == 0)
        typed = scratch_text(in, "mu%s", typed + strlen(micro_sign));
    const name_step *meant = step_printed_as(in, owner, symbol_of(in, typed));
    if (!meant || (meant->index_count > 0 && arg->steps[arg->step_count - 1].index_count > 0))
        return arg;

    argument *copy = memcpy(scratch(in, 1, sizeof *arg), arg, sizeof *arg);
    name_step *last = &copy->steps[copy->step_count - 1];
    const char *dot = strrchr(arg->name, '.'), *own = dot ? dot + 1 : arg->name;
    copy->name = scratch_text(in, "%.*s%s%s", (int)(own - arg->name), arg->name, meant->name,
                              meant->index_count > 0 ? scratch_text(in, "[%ld]", meant->indices[0])
                                                     : own + length);
    if (meant->index_count > 0)
        *last = *meant;
    last->name = meant->name;
    if (find_argument(c, copy->name))
        raise_at(c, arg, "The argument %s is given twice.", copy->name);
    return copy;
}

size_t settings_of_call(call *c, value *owner, setting **out) {
    const char *const *formals = NULL;
    size_t formal_count = c->cmd ? command_arguments(c->in, c->cmd, &formals) : 0, count = 0;
    *out = scratch(c->in, c->count, sizeof **out);
    for (size_t k = c->by_position; k < c->count; k++) {
        const argument *arg = spelt_out(c, owner, &c->arguments[k]);
        if (nature_of(c->in, part_of(owner), arg->step_count, arg->steps) == ABSENT) {
            if (!is_among(arg->name, formal_count, formals))
                raise_unknown_parameter(c, arg, owner, formal_count, formals);
            continue;
        }
        if (type_of(arg->given) == VALUE_RANGE && range_of(arg->given)->kind == RANGE_OPEN)
            raise_at(c, arg,
                     "A range sweeps only in an analysis: give %s one value here, and the range to "
                     "a command such as lyapunov or bifurcation.",
                     arg->name);
        (*out)[count++] = (setting){arg->step_count, arg->steps, arg->given};
    }
    sort_settings(count, *out);
    return count;
}
