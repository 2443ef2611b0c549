/* What went wrong on a right side, and what was probably meant. */
#include "commands/equations/reader.h"
#include "commands/host/arguments.h"

#include <string.h>

static bool is_quantity(const reader *r, const char *name) {
    const entry *e = find_entry(r, name);
    return e && e->symbol;
}

/* Among the functions, or else among the quantities. Those not yet used come first, since the
 * misspelt name is often the only use of one. */
static const char *nearest_name(const reader *r, const char *name, bool of_functions) {
    interp *in = r->c->in;
    const char **names = scratch(in, r->count + OP_IF, sizeof *names), *found = "";
    for (int with_used = 0; with_used < 2 && !*found; with_used++) {
        size_t count = 0;
        for (const entry *e = r->entries; e < r->entries + r->count; e++)
            if (!e->symbol == of_functions && (with_used || !e->is_used))
                names[count++] = e->name;
        for (operation op = OP_NEGATE; of_functions && op < OP_IF; op++)
            if (function_name(op))
                names[count++] = function_name(op);
        found = suggestion(in, name, names, count);
    }
    return found;
}

void refuse_name(const reader *r, const word *w, const char *name) {
    interp *in = r->c->in;
    if (strcmp(name, r->clock) == 0 || strcmp(name, "t") == 0 || strcmp(name, "time") == 0)
        REFUSE_WORD(r, w,
                    "A right side cannot depend on the time %s. For a season or a forcing, add a "
                    "state that keeps time, such as %s, and use that.",
                    name,
                    r->eq->time == MP_MAP
                        ? scratch_text(in, "season(%s+1) = mod(season + 1, 12)", r->clock)
                        : "dclock/dt = 1");
    const char *advice = nearest_name(r, name, false);
    for (int cut = 1; name[cut] && cut < LONGEST_SYMBOL; cut++)
        if (is_quantity(r, name + cut) && is_quantity(r, scratch_text(in, "%.*s", cut, name)))
            advice = scratch_text(in, " Did you mean %.*s * %s?", cut, name, name + cut);
    REFUSE_WORD(
        r, w,
        "%s is not a state, a parameter or a helper quantity.%s If it is a parameter, give it "
        "a value: define(..., %s=1).%s",
        name, advice, name,
        strcmp(name, "e") == 0 ? " For the exponential, write exp(x) or e^x." : "");
}

/* The law that a cell has for a function of this or another language that draws; else NULL. */
static const char *law_named(const char *name) {
    static const char *const normal[] = {"normal", "Normal", "randn", "rnorm", "gauss", "noise"};
    static const char *const uniform[] = {"uniform", "Uniform", "rand", "runif", "random"};
    return is_among(name, sizeof normal / sizeof *normal, normal)      ? "normal(0, 0.1)"
           : is_among(name, sizeof uniform / sizeof *uniform, uniform) ? "uniform(0, 1)"
                                                                       : NULL;
}

void refuse_function(const reader *r, const word *w) {
    if (law_named(w->text))
        REFUSE_WORD(r, w,
                    "An equation cannot draw a random number, but a parameter can. Write a name "
                    "such as eps here, and pass it: define(..., eps=%s).",
                    law_named(w->text));
    const char *nearest = nearest_name(r, w->text, true);
    REFUSE_WORD(r, w, "%s is neither a function nor a quantity of these equations.%s", w->text,
                *nearest ? nearest : " help(define) lists the functions.");
}

void refuse_unexpected(const reader *r, const char *wanted) {
    static const char *const others[][2] = {
        {"&&", "and"}, {"&", "and"}, {"||", "or"}, {"!", "not"}, {"|", "abs(x), or or"},
        {"%%", "%"},   {".*", "*"},  {"./", "/"},  {".^", "^"},  {"?", "a if test else b"}};
    const word *w = r->at, *last = w - 1;
    bool follows_value =
        last->kind == TOKEN_NUMBER || last->kind == TOKEN_NAME || is_closing(last->kind);
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (strcmp(w->text, others[i][0]) == 0)
            REFUSE_WORD(r, w, "Equations have no %s; write %s.", w->text, others[i][1]);
    if (follows_value && (w->kind == TOKEN_NUMBER || w->kind == TOKEN_NAME || is_opening(w->kind)))
        REFUSE_WORD(r, w, "An operator is missing. A product needs its sign: write %s * %s.",
                    last->text, w->text);
    if (w->kind == TOKEN_COMMA && last->kind == TOKEN_NUMBER && w[1].kind == TOKEN_NUMBER)
        REFUSE_WORD(r, w, "A number has a decimal point, not a comma: write %s.%s.", last->text,
                    w[1].text);
    if (w->kind == TOKEN_ASSIGN || w->kind == TOKEN_COMMA)
        REFUSE_WORD(r, w, "Expected %s, not %s. Equations are separated by ; or by a new line%s.",
                    wanted, w->text,
                    w->kind == TOKEN_ASSIGN ? ", and a comparison is written ==" : "");
    if (is_prime(w))
        REFUSE_WORD(r, w,
                    "A right side cannot hold a rate. Give the rate a line as a helper quantity, "
                    "and use that in both equations.");
    if (w->kind == TOKEN_NEWLINE)
        REFUSE_WORD(r, w, "The equation ends too soon: expected %s.", wanted);
    REFUSE_WORD(r, w, "Expected %s, not %s.", wanted,
                (unsigned char)*w->text < ' ' ? "this character" : w->text);
}
