/* read_ode(): the declarations of an .ode file as a model. */
#include "commands/host/paths.h"
#include "commands/systems/part.h"
#include "commands/xppaut/formulas.h"

#include <stdlib.h>
#include <string.h>

/* Each attempt freezes at least one more parameter. */
enum { MOST_ATTEMPTS = 20 };

static symbol *declare_for(ode_translation *t, const ode_declaration *d, symbol_kind kind,
                           const char *name) {
    static const char *const kinds[] = {"states", "parameters", "other named quantities"};
    size_t most = kind == SYMBOL_STATE ? MOST_STATES : MOST_SYMBOLS;
    if (t->eq->counts[kind] == most)
        ode_fail(&d->formula, "a file may have at most %zu %s.", most, kinds[kind]);
    symbol *s = declare(t->eq, kind, name, d->number);
    s->line = d->formula.line;
    return s;
}

/* A cell could not set a parameter with a name such as "in". */
static const char *name_in_cells(const ode_file *file, const char *name) {
    const char *cell = scratch_text(file->in, "f(%s=1)", name);
    if (interp_check(file->in, cell, strlen(cell)) == INPUT_COMPLETE)
        return name;
    do
        name = scratch_text(file->in, "%s_", name);
    while (strlen(name) < LONGEST_SYMBOL && ode_find(file, (ode_word){name, (int)strlen(name)}));
    return name;
}

static void declare_name(ode_translation *t, const ode_declaration *d) {
    ode_meaning *m = ode_meaning_of(t, d);
    *m = (ode_meaning){.is_frozen = m->is_frozen, .place = m->place};
    const char *name = name_in_cells(t->file, d->name);
    if (d->kind == ODE_STATE) {
        m->symbol = declare_for(t, d, SYMBOL_STATE, name);
        m->term = (ode_term){.expression = m->symbol->use, .varies = true};
    } else if (d->kind == ODE_PARAMETER && !m->is_frozen) {
        m->symbol = declare_for(t, d, SYMBOL_PARAMETER, name);
        m->term = (ode_term){.expression = m->symbol->use, .number = d->number, .parameter = d};
    } else {
        m->symbol = declare_for(t, d, SYMBOL_HELPER, name);
        m->symbol->is_hidden = true;
        if (!d->formula.at) {
            m->symbol->definition = constant(t->eq->graph, d->number);
            m->term = (ode_term){.expression = m->symbol->use, .number = d->number};
        }
    }
}

static void define_state(ode_translation *t, const ode_declaration *d) {
    ode_meaning_of(t, d)->symbol->definition = ode_formula(t, d);
}

static void set_start(ode_translation *t, const ode_declaration *d) {
    const ode_declaration *state = ode_find(t->file, (ode_word){d->name, (int)strlen(d->name)});
    if (!state || state->kind != ODE_STATE)
        ode_fail(&d->formula, "%s has a start, but no equation.", d->name);
    ode_meaning_of(t, state)->symbol->number = d->formula.at ? ode_start(t, d) : d->number;
}

/* The runs of a heading that are names, joined: "log(N)" gives log_N. */
static const char *heading_name(const ode_declaration *d) {
    ode_cursor c = d->formula;
    const char *name = "";
    for (c.at = d->name; *c.at;) {
        size_t digits = *name ? strspn(c.at, "0123456789") : 0;
        ode_word run = digits ? (ode_word){c.at, (int)digits} : ode_name(&c);
        if (run.length > 0)
            name = scratch_text(c.in, "%s%s%.*s", name, *name ? "_" : "", run.length, run.start);
        c.at = run.start + (run.length > 0 ? run.length : *run.start != '\0');
    }
    return *name ? name : "aux";
}

static symbol *symbol_named(const equations *eq, const char *name) {
    for (size_t i = 0; i < eq->count; i++)
        if (strcmp(eq->symbols[i]->name, name) == 0)
            return eq->symbols[i];
    return NULL;
}

/* "aux f=f" is how a file shows the fixed quantity f. */
static void define_aux(ode_translation *t, const ode_declaration *d) {
    const expression *formula = ode_formula(t, d);
    const char *heading = heading_name(d), *name = heading;
    symbol *same = symbol_named(t->eq, heading);
    if (same && same->kind == SYMBOL_HELPER && same->use == formula) {
        same->is_hidden = false;
        return;
    }
    if (same || strcmp(name, "t") == 0)
        name = scratch_text(t->file->in, "%s_aux", heading);
    if (symbol_named(t->eq, name))
        ode_fail(&d->formula, "the name %s is taken. Give this aux another.", d->name);
    declare_for(t, d, SYMBOL_HELPER, name)->definition = formula;
}

/* `kinds` has a bit for each kind. */
static void for_each(ode_translation *t, unsigned kinds,
                     void (*act)(ode_translation *t, const ode_declaration *d)) {
    for (size_t i = 0; i < t->file->count; i++)
        if (kinds & 1u << t->file->declarations[i].kind) {
            interp_poll(t->file->in);
            act(t, &t->file->declarations[i]);
        }
}

static void put_in_row(ode_translation *t, const ode_declaration *d) {
    ode_row *row = d->kind == ODE_STATE || d->kind == ODE_FIXED ? &t->variables : &t->constants;
    ode_meaning_of(t, d)->place = row->count;
    row->items[row->count++] = d;
}

enum { CONSTANTS = 1 << ODE_PARAMETER | 1 << ODE_NUMBER | 1 << ODE_DERIVED };

static void translate(ode_translation *t, const char *name) {
    t->eq = equations_new(t->file->in, name, t->file->is_map ? MP_MAP : MP_FLOW);
    t->eq->file = t->file->path;
    t->eq->description = t->file->title;
    t->clock = NULL;
    t->is_stale = false;
    for_each(t, CONSTANTS | 1 << ODE_STATE | 1 << ODE_FIXED, declare_name);
    for_each(t, 1 << ODE_FUNCTION, ode_check_function);
    for_each(t, 1 << ODE_DERIVED | 1 << ODE_FIXED, ode_define_quantity);
    for_each(t, 1 << ODE_STATE, define_state);
    for_each(t, 1 << ODE_AUX, define_aux);
    for_each(t, 1 << ODE_START, set_start);
}

/* The file's name without its folder and its ending. */
static const char *stem_of(interp *in, const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return dot && dot > name ? ode_copy(in, (ode_word){name, (int)(dot - name)}) : name;
}

static void wind_clock(const ode_translation *t, bool is_allowed) {
    if (!is_allowed)
        ode_fail(&(ode_cursor){t->file->in, t->file->path, t->time_line, ""},
                 "t is time, on which a model here cannot depend. Add clock=true to make it a last "
                 "state that grows at rate 1; help(read_ode) says what that does to analyses.");
    graph *g = t->eq->graph;
    const expression *one = constant(g, 1);
    t->clock->definition = t->file->is_map ? binary(g, OP_ADD, t->clock->use, one) : one;
}

static equations *equations_of(const ode_file *file, bool allows_clock) {
    interp *in = file->in;
    ode_translation t = {.file = file,
                         .meanings = scratch(in, file->count, sizeof(ode_meaning)),
                         .variables.items = scratch(in, file->count, sizeof(ode_declaration *)),
                         .constants.items = scratch(in, file->count, sizeof(ode_declaration *))};
    for_each(&t, 1 << ODE_STATE, put_in_row);
    if (t.variables.count == 0)
        ode_fail(
            &(ode_cursor){in, file->path, 1, ""},
            "the file has no equation such as x'=... or x(t+1)=... before its end or \"done\".");
    for_each(&t, 1 << ODE_FIXED, put_in_row);
    for_each(&t, CONSTANTS, put_in_row);
    for (int attempt = 0; attempt == 0 || t.is_stale; attempt++) {
        if (attempt == MOST_ATTEMPTS)
            ode_fail(&(ode_cursor){in, file->path, 1, ""},
                     "too many parameters decide a sum or a shift. Declare them with number.");
        translate(&t, stem_of(in, file->path));
    }
    if (t.clock)
        wind_clock(&t, allows_clock);
    return t.eq;
}

static value *run_read_ode(call *c) {
    const ode_file *file = ode_read_declarations(c->in, arg_path(c, "path"));
    value *model = equations_model(equations_of(file, arg_bool(c, "clock", false)));
    setting *settings;
    size_t count = settings_of_call(c, model, &settings);
    return checked_part(c->in, with_settings(c->in, model, count, settings));
}

const command xppaut_commands[] = {
    {.name = "read_ode",
     .run = run_read_ode,
     .summary = "A model from an .ode file of XPPAUT.",
     .positional = (const formal[]){{"path", "The file, of at most 1 MB."}, {0}},
     .required = 1,
     .options = {(const formal[]){
         {"clock", "If true, a file that uses the time t gets a last state t, which grows at rate "
                   "1. Otherwise such a file is refused."},
         {0}}},
     .settings = "Its parameters, such as r=2.5; the file gives their defaults.",
     .details =
         "The model is like one from define(). Names are spelt as the file declares them, and each "
         "aux is an observable. Delays, Markov chains, integrals, events, noise, tables and "
         "algebraic equations are refused with their line. So is all else that it cannot read.\n\n"
         "A clock never settles, so a model with one has no equilibrium or cycle, and has a "
         "Lyapunov exponent of 0 besides its own. In a metapopulation give it a mu of 0.",
     .example = "m = read_ode(example_file(\"budworm.ode\"), r=0.58)\nequilibria(m)"},
    {0}};
