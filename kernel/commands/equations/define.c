/* define(): the arguments of the call, and its entry. */
#include "commands/equations/reader.h"
#include "commands/host/spelling.h"
#include "commands/systems/random.h"
#include "language/writing.h"

#include <string.h>

enum { OPTIONS = 3 };
static const char *const option_names[OPTIONS] = {"start", "name", "negative"};

/* Whether the equations make a parameter of a name. */
static bool wants_parameter(const reader *r, const char *name) {
    const entry *e = find_entry(r, name);
    if (e)
        return e->symbol && e->symbol->kind == SYMBOL_PARAMETER;
    const word *w = r->words;
    while (w->kind != TOKEN_END && strcmp(w->text, name) != 0)
        w++;
    return w->kind != TOKEN_END;
}

/* The option that an argument sets, or NULL. A parameter hides one of its name. */
static const char *option_of(const reader *r, const argument *arg) {
    const char prefix[] = "option.";
    bool is_forced = strncmp(arg->name, prefix, strlen(prefix)) == 0;
    for (size_t i = 0; i < OPTIONS; i++)
        if (strcmp(arg->name + (is_forced ? strlen(prefix) : 0), option_names[i]) == 0 &&
            (is_forced || !wants_parameter(r, option_names[i])))
            return option_names[i];
    return NULL;
}

static void read_start(const reader *r, const argument *arg) {
    interp *in = r->c->in;
    size_t states = r->eq->counts[SYMBOL_STATE];
    const char **names = scratch(in, states, sizeof *names);
    numbers given;
    bool fits = get_numbers(in, arg->given, &given) && given.rank <= 1 && given.count == states;
    for (const entry *e = r->entries; e < r->entries + r->count; e++)
        if (e->symbol && e->symbol->kind == SYMBOL_STATE) {
            names[e->symbol->place] = e->name;
            e->symbol->number = fits ? given.data[e->symbol->place] : NAN;
            fits &= isfinite(e->symbol->number);
        }
    if (!fits)
        raise_at(r->c, arg, "start needs %zu finite number%s, for %s, not %s.", states,
                 states == 1 ? "" : "s", joined_names(in, names, states, "and"),
                 brief_text(in, arg->given));
}

static const char *read_name(call *c, const argument *arg) {
    const char *name = type_of(arg->given) == VALUE_STRING ? string_of(arg->given) : "";
    if (!*name || strlen(name) > LONGEST_SYMBOL || strchr(name, '\n'))
        raise_at(c, arg, "name must be a short string, such as \"allee\", not %s.",
                 brief_text(c->in, arg->given));
    return name;
}

static setting read_parameter(reader *r, const argument *arg) {
    call *c = r->c;
    if (arg->step_count > 1 || arg->steps->index_count > 0)
        raise_at(c, arg, "A parameter of define has a plain name, such as r1, not %s.", arg->name);
    entry *e = find_entry(r, arg->name);
    if (e && e->symbol && e->symbol->kind == SYMBOL_STATE)
        raise_at(c, arg, "%s is a state, not a parameter. Give its first value in start=[...].",
                 arg->name);
    if (e && (!e->symbol || e->symbol->kind != SYMBOL_PARAMETER))
        raise_at(c, arg, "%s has an equation, so it cannot be a parameter too.", arg->name);
    value *mean = means_of(c->in, arg->given);
    if (type_of(mean) != VALUE_NUMBER || !isfinite(number_of(mean)))
        raise_at(c, arg, "The parameter %s must be one finite number, not %s.%s", arg->name,
                 brief_text(c->in, mean),
                 type_of(mean) == VALUE_RANGE
                     ? " A range sweeps only in an analysis, such as bifurcation."
                     : "");
    e = e ? e : add_parameter(r, arg->name, 0);
    e->symbol->number = number_of(mean);
    name_step *step = scratch(c->in, 1, sizeof *step);
    step->name = e->name;
    return (setting){1, step, arg->given};
}

/* For a name such as N0, where N is a state. */
static const char *start_advice(const reader *r, const char *name) {
    for (const entry *e = r->entries; e < r->entries + r->count; e++)
        if (e->symbol && e->symbol->kind == SYMBOL_STATE && names_start_of(name, e->name))
            return scratch_text(r->c->in, " Give the first value of %s in start=[...].", e->name);
    return NULL;
}

static void check_all_used(const reader *r) {
    for (const entry *e = r->entries; e < r->entries + r->count; e++) {
        if (!e->symbol || e->symbol->kind != SYMBOL_PARAMETER || e->is_used)
            continue;
        const char **names = scratch(r->c->in, r->count + OPTIONS, sizeof *names);
        for (size_t i = 0; i < r->count + OPTIONS; i++)
            names[i] = i < r->count ? r->entries[i].name : option_names[i - r->count];
        const char *advice = start_advice(r, e->name);
        if (!advice)
            advice = scratch_text(r->c->in, "%s Use it, or leave it out.",
                                  suggestion(r->c->in, e->name, names, r->count + OPTIONS));
        const char *message =
            scratch_text(r->c->in, "The parameter %s is in no equation.%s", e->name, advice);
        if (e->left)
            REFUSE_WORD(r, e->left, "%s", message);
        raise_at(r->c, find_argument(r->c, e->name), "%s", message);
    }
}

static value *run_define(call *c) {
    if (strlen(arg_string(c, "equations", "")) > MAX_CELL_BYTES)
        raise_error(c->in, "Equations may be at most 1 MB long.");
    reader *r = read_left_sides(c, find_argument(c, "equations"));
    setting *settings = scratch(c->in, c->count, sizeof *settings);
    size_t count = 0;
    for (const argument *arg = c->arguments; arg < c->arguments + c->count; arg++) {
        if (arg == r->source)
            continue;
        const char *option = option_of(r, arg);
        if (!option) {
            settings[count++] = read_parameter(r, arg);
        } else if (strcmp(option, "start") == 0) {
            read_start(r, arg);
        } else if (strcmp(option, "negative") == 0) {
            r->eq->is_unsigned = !arg_bool(c, arg->name, true);
        } else {
            r->eq->name = read_name(c, arg);
        }
    }
    read_right_sides(r);
    check_all_used(r);
    /* A random parameter has only its mean in the equations. */
    return checked_part(c->in, with_settings(c->in, equations_model(r->eq), count, settings));
}

const command define_commands[] = {
    {.name = "define",
     .run = run_define,
     .summary = "A model from your own equations, compiled and with exact derivatives.",
     .positional =
         (const formal[]){{"equations", "A string with one equation a line: x(t+1) = ... for a "
                                        "map, dx/dt = ... or x' = ... for a flow."},
                          {0}},
     .required = 1,
     .options = {(const formal[]){
         {"start", "The default start: a number for each state, in the order of their equations."},
         {"name", "What captions call the model."},
         {"negative", "Whether a state may be negative; by default true. With false, continuation "
                      "stops where a population reaches zero."},
         {0}}},
     .settings = "Its parameters with their defaults, such as r=2.5.",
     .details =
         "Other lines, in any order, may give a helper quantity (h = x / (1 + x)), which can be "
         "shown like a state; a function (f(u) = u / (1 + u)); a parameter (r = 2.5); or a start "
         "(x(0) = 0.5). A product needs its *.\n\n"
         "The operators are those of cells, with comparisons and a if test else b. The functions "
         "are exp, log, log10, sqrt, sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, "
         "erf, "
         "erfc, abs, sign, heaviside, floor, ceil, mod, min and max.\n\n"
         "The model takes every analysis, and its states may be negative. It needs a C compiler; "
         "what that makes is kept in ~/.cache/metapop, which you may delete.",
     .fields = (const formal[]){{"name", "Its name. Each parameter is a field too."},
                                {"components", "The names of its states."},
                                {0}},
     .example =
         "allee = define(\"x(t+1) = x * exp(r * (1 - x) * (x - A))\", r=2.5, A=0.2, start=[0.8])\n"
         "equilibria(allee)"},
    {0}};
