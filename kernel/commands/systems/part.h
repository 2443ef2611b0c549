/* Models, networks and metapopulations as values. Each is a part: the arguments that built it,
 * some of them parts themselves, and what the core made of them. Setting a parameter changes an
 * argument and builds again, so whatever was named in building a system is a parameter of it. */
#ifndef SYSTEMS_PART_H
#define SYSTEMS_PART_H

#include "commands/host/host.h"
#include "commands/show/present.h"
#include "metapop/system.h"

typedef struct part part;

enum { NAME_SIZE = 128 };

typedef enum nature {
    ABSENT,
    PLAIN,   /* a number that reaches the core as it is, so that a sweep can mark its place */
    DERIVED, /* a number from which others are worked out */
    WHOLE,
    OTHER,
    INNER /* a part, or a list of them, whose parameters are reached through this one */
} nature;

typedef struct parameter {
    const char *name;
    nature nature;
} parameter;

/* What is left of an argument such as cluster[2].mu[1]=0.3 on its way down to a part. */
typedef struct setting {
    size_t step_count;
    const name_step *steps;
    value *given;
} setting;

typedef struct part_kind {
    const object_class *cls;
    /* Ended by one without a name. For a model, NULL: its plugin lists them. */
    const parameter *parameters;
    /* Fills in `system` or `network` from the arguments. It does not check plain numbers. */
    void (*build)(interp *in, part *p);
    /* If not NULL, takes the place of the usual way of applying settings to the arguments. */
    void (*apply)(interp *in, part *p, size_t count, const setting *settings);
    const void *data;
} part_kind;

struct part {
    const part_kind *kind;
    const mp_model *model;
    mp_system *system;
    mp_network *network;
    size_t depth; /* of the parts within it */
    size_t count;
    value *arguments[]; /* one for each parameter; NULL where it was left out */
};

extern const object_class model_class, network_class, metapopulation_class, grid_class;
extern const part_kind model_kind, metapopulation_kind, grid_kind;

/* NULL unless the value is a part. */
part *part_of(const value *v);
parameter part_parameter(const part *p, size_t index);
/* The index of a parameter of the part itself, or p->count. */
size_t part_index(const part *p, const char *name);
value *part_argument(const part *p, const char *name);

/* An argument of a model, or the rule system that it takes where that is left out. */
value *model_argument(interp *in, const part *p, size_t index);
/* The default of a model's parameter; NULL for a rule system. */
value *default_of(interp *in, const mp_parameter *p);
/* The choices of a parameter, as in "a", "b" or "c". */
const char *choices_text(interp *in, const mp_parameter *p);

/* The parts of an INNER argument, which may be NULL: itself, or the items of its list. */
size_t inner_count(interp *in, value *inner);
value *inner_item(interp *in, value *inner, size_t index);

/* A part that has no arguments yet, and is not built. */
value *new_part(interp *in, const part_kind *kind, const mp_model *model);
void put_argument(interp *in, part *p, size_t index, value *given);
/* Applies the settings and builds. The first works in place, on a new part; the second on a copy.
 */
void finish_part(interp *in, part *p, size_t count, const setting *settings);
value *with_settings(interp *in, value *original, size_t count, const setting *settings);
/* The usual way of applying settings: to the part's own arguments, or to the parts among them. */
void apply_settings(interp *in, part *p, size_t count, const setting *settings);
/* One setting of the usual kind: to an argument, or to an item of it. */
void set_argument(interp *in, part *p, size_t index, const setting *s);
/* Checks the plain numbers of a finished part, and returns it. */
value *checked_part(interp *in, value *v);

/* What the name of a setting reaches, from the outermost part inwards. */
nature nature_of(interp *in, const part *p, size_t step_count, const name_step *steps);
/* The same among the parts of an INNER argument. */
nature nature_within(interp *in, value *inner, size_t step_count, const name_step *steps);
/* Whether a model on the sites of a system has a parameter of that name. */
bool reaches_a_model(interp *in, const part *p, const name_step *name);
/* For a name that is being set: warns if the part's own parameter hides one of its model. */
void warn_if_hidden(interp *in, const part *p, const char *name);
/* The argument, or a copy that has the name of a parameter in place of its symbol: beta1 for β1 or
 * β₁, and mu[2] for μ₂. A parameter that is itself called μ comes first. */
const argument *spelt_out(call *c, value *owner, const argument *arg);
/* The named arguments of a call, other than its command's own, as settings of a part. Raises at one
 * that reaches nothing or that is a range. */
size_t settings_of_call(call *c, value *owner, setting **out);
/* `others` are further names that the call accepts. */
_Noreturn void raise_unknown_parameter(call *c, const argument *arg, value *owner, size_t count,
                                       const char *const *others);
/* Orders settings so that one for a place or an item overrides a more general one. */
void sort_settings(size_t count, setting *settings);

/* Hooks that the three classes share. */
void part_free(void *data);
value *part_call(call *c, value *self);
value *part_field(interp *in, value *self, const char *name);
size_t part_field_names(interp *in, value *self, const char *const **names);
size_t part_parameter_names(interp *in, value *self, const char *const **names);

/* The size, clusters or matrix of a network; NULL for another name. */
value *network_field(interp *in, const mp_network *net, const char *name);

/* "cluster", or on two scales "group". */
static inline const char *cluster_word(const mp_system *system) {
    return mp_system_extent(system).scales > 1 ? "group" : "cluster";
}

/* What an axis calls several components at once. */
static inline const char *amount_word(const mp_system *system) {
    return mp_expects_negatives(mp_system_first_model(system)) ? "value" : "density";
}

/* The components, then the observables. The names last as long as the pool. */
const char *const *quantity_names(interp *in, const mp_system *system);
const char *quantity_name(interp *in, const mp_system *system, size_t index);

/* In a line, as it could be typed. */
const char *part_text(interp *in, value *v);
const char *model_text(interp *in, const part *p);
const char *network_text(interp *in, const part *p);
const char *grid_text(interp *in, const part *p);
const char *metapopulation_text(interp *in, const part *p);

/* An argument as a number, and as a whole number within bounds. */
double number_for(interp *in, const char *name, value *given);
size_t count_for(interp *in, const char *name, value *given, size_t least, size_t most);
/* An index as typed, from 1 or from -1, as one from 0. `what` names the things counted. */
size_t index_for(interp *in, long typed, size_t count, const char *what);

#endif
