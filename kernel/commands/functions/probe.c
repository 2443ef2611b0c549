/* Sorts the arguments of a call into functions, variables, fixed values and options. */
#include "commands/functions/source.h"

#include "commands/functions/callee.h"
#include "commands/rules/rules.h"
#include "language/writing.h"
#include "render/figure.h"

#include <math.h>
#include <string.h>

const char function_settings_help[] =
    "The arguments of a function, by name. a..b, span or centres sweeps one, each(...) repeats the "
    "function for each value, and anything else is held fixed.";

/* The items of a list or the fields of a record; anything else is its own only member. */
static value *members(interp *in, value *v, const char *const **keys) {
    *keys = NULL;
    if (type_of(v) != VALUE_RECORD)
        return type_of(v) == VALUE_LIST ? v : make_list(in, 1, &v);
    list_builder *fields = builder_new(in);
    for (size_t i = 0, count = field_names(in, v, keys); i < count; i++)
        builder_add(fields, get_field(in, v, (*keys)[i]));
    return builder_finish(fields);
}

static bool is_function(const value *v) {
    return type_of(v) == VALUE_FUNCTION;
}

static bool holds_only(interp *in, value *v, bool (*is_wanted)(const value *)) {
    const char *const *keys;
    value *list = members(in, v, &keys);
    size_t count = list_length(in, list);
    for (size_t i = 0; i < count; i++)
        if (!is_wanted(list_item(in, list, i)))
            return false;
    return count > 0;
}

static bool takes(interp *in, const value *function, const char *name) {
    const char *const *names;
    size_t count = callee_arguments(in, function, &names);
    return is_among(name, count, names);
}

const argument *take_option(call *view, const char *name) {
    argument *arg = find_argument(view, name);
    if (!arg)
        return NULL;
    argument *taken = scratch(view->in, 1, sizeof *taken);
    *taken = *arg;
    *arg = view->arguments[--view->count];
    return taken;
}

static const range *range_in(const argument *arg) {
    return type_of(arg->given) == VALUE_RANGE ? range_of(arg->given) : NULL;
}

static size_t choices_in(interp *in, const argument *arg) {
    const range *r = range_in(arg);
    return r && r->kind == RANGE_EACH ? list_length(in, r->items) : 0;
}

static void add_variable(probe *p, const argument *arg) {
    const range *r = range_in(arg);
    if (p->axis_count == 2)
        raise_at(&p->view, arg,
                 "At most two arguments can be swept. Fix %s, or list its values "
                 "with each(...).",
                 arg->name);
    if (r->low == r->high || !isfinite(r->high - r->low) || (r->kind != RANGE_OPEN && r->count < 2))
        raise_at(&p->view, arg, "The range of %s needs two finite ends that differ.", arg->name);
    p->axes[p->axis_count++] = (variable){.arg = arg,
                                          .symbol = symbol_of(p->in, arg->name),
                                          .low = fmin(r->low, r->high),
                                          .high = fmax(r->low, r->high),
                                          .is_open = r->kind == RANGE_OPEN};
}

static const char *with_setting(interp *in, const char *text, const char *name, value *given) {
    const char *shown = type_of(given) == VALUE_NUMBER ? scratch_text(in, "%g", number_of(given))
                                                       : brief_text(in, given);
    return scratch_text(in, "%s%s%s = %s", text, *text ? ", " : "", symbol_of(in, name), shown);
}

/* `choice` counts through the combinations of the values of each(). */
static void bind(const probe *p, source *s, size_t count, const argument *given, size_t choice) {
    interp *in = p->in;
    s->arguments = scratch(in, count + 1, sizeof *s->arguments);
    /* One that does not know the only variable by name gets it as its first argument. */
    if (p->axis_count == 1 && !takes(in, s->function, p->axes[0].arg->name))
        s->swept[0] = &s->arguments[s->count++];
    for (const argument *arg = given; arg < given + count; arg++) {
        if (!takes(in, s->function, arg->name))
            continue;
        argument *own = &s->arguments[s->count++];
        *own = *arg;
        for (size_t k = 0; k < p->axis_count; k++)
            if (p->axes[k].arg == arg)
                s->swept[k] = own;
        size_t choices = choices_in(in, arg);
        if (choices > 0) {
            own->given = list_item(in, range_in(arg)->items, choice % choices);
            s->choice = with_setting(in, s->choice, arg->name, own->given);
            choice /= choices;
        }
    }
}

static void add_sources(probe *p, value *function, const char *name, size_t count,
                        const argument *given) {
    double choices = 1;
    for (const argument *arg = given; arg < given + count; arg++)
        if (takes(p->in, function, arg->name))
            choices *= fmax(1, (double)choices_in(p->in, arg));
    if ((double)p->source_count + choices > MOST_OUTPUTS)
        raise_error(p->in, "These are over %d functions, too many for one figure.", MOST_OUTPUTS);
    for (size_t choice = 0; choice < (size_t)choices; choice++) {
        source *s = &p->sources[p->source_count++];
        *s = (source){.in = p->in, .function = function, .name = name, .choice = ""};
        bind(p, s, count, given, choice);
    }
}

static bool is_for_functions(call *c, value *functions, const argument *arg) {
    /* Nobody knows what sin or a fit calls its argument, so any name will do. */
    bool is_free = range_in(arg) && !is_own_argument(c->cmd, arg);
    for (size_t i = 0; i < list_length(c->in, functions); i++) {
        value *function = list_item(c->in, functions, i);
        if (takes(c->in, function, arg->name) ||
            (is_free && (command_of(function) || class_of(function) == &fit_class)))
            return true;
    }
    return false;
}

bool plots_functions(call *c, value *subject) {
    if (holds_only(c->in, subject, is_function))
        return true;
    if (get_rules(subject) || !holds_only(c->in, subject, is_callee))
        return false;
    const char *const *keys;
    value *functions = members(c->in, subject, &keys);
    for (size_t k = c->by_position; k < c->count; k++)
        if (range_in(&c->arguments[k]) && is_for_functions(c, functions, &c->arguments[k]))
            return true;
    return false;
}

probe *probe_open(call *c, size_t least) {
    interp *in = c->in;
    const argument *subject = find_argument(c, c->cmd->positional->name);
    if (!holds_only(in, subject->given, is_callee))
        raise_at(c, subject,
                 "%s needs a function, or a list or record of them, not %s. Define one as "
                 "f(x) = ..., and give its name.",
                 c->cmd->name, describe(subject->given));
    if (c->by_position > 1)
        raise_at(c, &c->arguments[1], "Give the arguments of a function by name, as in x=0..1.");
    const char *const *keys, *const *names;
    value *functions = members(in, subject->given, &keys);
    probe *p = scratch(in, 1, sizeof *p);
    *p = (probe){.in = in, .view = *c, .caption = ""};
    p->view.arguments = scratch(in, c->count, sizeof(argument));
    p->view.count = 0;
    argument *given = scratch(in, c->count, sizeof *given);
    size_t count = 0;
    for (const argument *arg = c->arguments; arg < c->arguments + c->count; arg++) {
        if (arg != subject && is_for_functions(c, functions, arg))
            given[count++] = *arg;
        else
            p->view.arguments[p->view.count++] = *arg;
    }
    size_t name_count = callee_arguments(in, list_item(in, functions, 0), &names);
    refuse_unknown_names(&p->view, name_count, names);
    for (const argument *arg = given; arg < given + count; arg++) {
        if (!range_in(arg))
            p->caption = with_setting(in, p->caption, arg->name, arg->given);
        else if (range_in(arg)->kind != RANGE_EACH)
            add_variable(p, arg);
    }
    if (p->axis_count < least)
        raise_error(in, "%s needs %s of the function, as in %s(f, %s=0..1%s%s).", c->cmd->name,
                    least == 1 ? "a range for an argument" : "ranges for two arguments",
                    c->cmd->name, name_count > 0 ? names[0] : "x",
                    least == 1 ? "" : scratch_text(in, ", %s", name_count > 1 ? names[1] : "y"),
                    least == 1 ? "" : "=0..1");
    p->sources = scratch(in, MOST_OUTPUTS, sizeof *p->sources);
    for (size_t i = 0; i < list_length(in, functions); i++) {
        value *function = list_item(in, functions, i);
        add_sources(p, function, keys ? symbol_of(in, keys[i]) : callee_symbol(in, function), count,
                    given);
    }
    return p;
}

void probe_relabel(probe *p) {
    value *labels = arg_list(&p->view, "labels");
    if (labels && list_length(p->in, labels) != p->output_count)
        raise_at(&p->view, find_argument(&p->view, "labels"),
                 "There are %zu labels for %zu function%s.", list_length(p->in, labels),
                 p->output_count, p->output_count == 1 ? "" : "s");
    for (size_t k = 0; labels && k < p->output_count; k++)
        p->outputs[k].label = display_text(p->in, list_item(p->in, labels, k));
}

figure *probe_figure(const probe *p) {
    figure *f = new_figure(p->in);
    for (size_t k = 0; k < p->axis_count; k++)
        figure_label(f, (axis_name)k, p->axes[k].symbol);
    if (*p->caption)
        figure_caption(f, p->caption);
    return f;
}
