/* The result of a continuation, as a value. */
#ifndef CONTINUATION_CONTINUATION_H
#define CONTINUATION_CONTINUATION_H

#include "commands/sweeps/request.h"
#include "metapop/continuation.h"

typedef struct continued {
    result *about; /* the system, settings, caption and the axis's name; it has no core */
    mp_diagram *diagram;
    double low, high;
    char *failure; /* if not NULL, why there is neither a system nor a branch */
} continued;

/* Continuations over a second range. */
typedef struct swept {
    axis axis;
    value *diagrams;
    const continued *sample; /* the first that did not fail */
    char *caption;
} swept;

extern const object_class continuation_class, swept_class;
extern const char *const special_kind_names[], *const criticality_names[], *const ending_names[];

/* States in `outer` leading dimensions, whose lengths and strides are given. The data of `self`
 * begin with a pointer to its result. */
value *states_value(interp *in, value *self, const double *data, size_t outer,
                    const size_t *lengths, const size_t *steps);
value *record_list(interp *in, value *self, size_t count,
                   value *(*record)(interp *, value *, size_t));
void add_state_columns(interp *in, table *t, const mp_system *system);

mp_pace read_pace(const request *q);
/* For a request with one range: its systems, and a continuation that as yet has no diagram. */
mp_family family_of(request *q);
value *begin_continuation(request *q);
/* A continuation for each value of the entry's range. */
value *each_diagram(request *q, const entry *e);
/* The case of a request, given as `data`, with a value for each of its ranges. */
mp_status build_swept_case(void *data, mp_context *ctx, const double *at, mp_case **out);
/* Makes a result without a core, which belongs to the caller even if this raises. */
void describe_continuation(request *q, result **out);

/* How far a node is from losing its stability, as a pure number: negative where it is stable. */
double node_excess(const mp_diagram *d, const mp_branch *b, size_t node);
/* At an equilibrium of a flow, it is that of the cycle which is born there; NaN if none is. */
double point_period(const mp_diagram *d, const mp_special *p);
/* What was left unfinished, in sentences; "" if nothing. */
const char *continuation_trouble(interp *in, const continued *c);
/* Whether a diagram is the picture of this field. Raises if the view selects anew. */
bool continuation_draws(interp *in, const char *field, call *c);
figure *continuation_figure(interp *in, value *self, const char *field, call *c);
/* Marks where one kind of point lies. `xy` holds pairs. */
void mark_special_points(figure *f, mp_special_kind kind, size_t count, const double *xy);
/* The table of points has these columns before those of the state. */
enum { POINT_COLUMNS = 5 };
table *continuation_table(interp *in, value *self);

/* A continuation with no branches, for a value of a second range that failed. */
value *failed_continuation(interp *in, const char *reason);
/* The list of `diagrams` over the `values` of the parameter `name`, as a swept result. It warns of
 * those that failed, and raises if all did. */
value *swept_continuation(request *q, const char *name, value *values, value *diagrams);
/* The same without the warning, and as yet without a caption. */
value *make_swept(interp *in, const char *name, value *values, value *diagrams);

#endif
