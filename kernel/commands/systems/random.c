#include "commands/systems/random.h"

#include "commands/fuzzy/fuzzy.h"
#include "render/figure.h"

#include <stdlib.h>
#include <string.h>

typedef struct random_number {
    double mean;
    mp_scatter scatter;
} random_number;

value *make_random(interp *in, double mean, mp_scatter scatter) {
    if (!mp_is_scattered(scatter))
        return make_number(in, mean);
    random_number *own = owned(in, 1, sizeof *own);
    *own = (random_number){mean, scatter};
    return make_object(in, &random_class, own);
}

/* ---- Taking values apart ---- */

static bool is_general_list(interp *in, value *v) {
    numbers packed;
    return type_of(v) == VALUE_LIST && !get_packed_numbers(in, v, &packed);
}

static bool holds_random(interp *in, value *v) {
    if (!v || class_of(v) == &random_class)
        return v != NULL;
    bool found = false;
    for (size_t i = 0, count = is_general_list(in, v) ? list_length(in, v) : 0,
                mark = pool_mark(in);
         i < count && !found; i++, pool_drain(in, mark))
        found = holds_random(in, list_item(in, v, i));
    return found;
}

typedef enum aspect { MEAN, UNIFORM, NORMAL } aspect;

/* The same lists, with one aspect of each number. */
static value *aspect_of(interp *in, value *v, aspect which) {
    mp_fuzzy u;
    if (v && class_of(v) == &random_class) {
        const random_number *own = object_data(v);
        return make_number(in, which == MEAN      ? own->mean
                               : which == UNIFORM ? own->scatter.uniform
                                                  : own->scatter.normal);
    }
    if (!v || (which == MEAN && !holds_random(in, v)))
        return v;
    if (!is_list(v))
        return type_of(v) == VALUE_NUMBER || get_fuzzy(in, v, &u) ? make_number(in, 0) : v;
    list_builder *list = builder_new(in);
    for (size_t i = 0, count = list_length(in, v), mark = pool_mark(in); i < count;
         i++, pool_drain(in, mark))
        builder_add(list, aspect_of(in, list_item(in, v, i), which));
    return builder_finish(list);
}

value *means_of(interp *in, value *v) {
    return aspect_of(in, v, MEAN);
}

/* NaN, which stands for a default, has no scatter. */
static mp_scatter *zip(interp *in, size_t count, const double *uniform, const double *normal) {
    mp_scatter *both = scratch(in, count, sizeof *both);
    for (size_t k = 0; k < count; k++)
        both[k] = (mp_scatter){fmax(uniform[k], 0), fmax(normal[k], 0)};
    return both;
}

const mp_scatter *scatter_of(interp *in, value *v) {
    numbers uniform, normal;
    return holds_random(in, v) && get_numbers(in, aspect_of(in, v, UNIFORM), &uniform) &&
                   get_numbers(in, aspect_of(in, v, NORMAL), &normal)
               ? zip(in, uniform.count, uniform.data, normal.data)
               : NULL;
}

/* A random number in place of a state of several components stands for each of them. */
static value *for_each_component(interp *in, value *v, mp_extent extent) {
    if (!v || class_of(v) != &random_class || extent.fuzzy || extent.components == 1)
        return v;
    list_builder *list = builder_new(in);
    for (size_t k = 0; k < extent.components; k++)
        builder_add(list, v);
    return builder_finish(list);
}

scattered read_scattered(interp *in, const char *name, value *given, mp_extent extent,
                         bool is_state, size_t count, const setting *settings) {
    given = is_state ? for_each_component(in, given, extent) : given;
    bool any = holds_random(in, given);
    setting *own = scratch(in, count, sizeof *own);
    for (size_t k = 0; k < count; k++)
        any |= holds_random(in, settings[k].given);
    placed parts[NORMAL + 1];
    for (aspect which = MEAN; which <= (any ? NORMAL : MEAN); which++) {
        for (size_t k = 0; k < count; k++) {
            own[k] = settings[k];
            if (is_state && own[k].steps[own[k].step_count - 1].index_count == 0)
                own[k].given = for_each_component(in, own[k].given, extent);
            own[k].given = aspect_of(in, own[k].given, which);
        }
        parts[which] = read_placed(in, name, aspect_of(in, given, which), extent, is_state);
        edit_placed(in, &parts[which], count, own);
    }
    return (scattered){
        parts[MEAN],
        any ? zip(in, parts->rows * parts->width, parts[UNIFORM].data, parts[NORMAL].data) : NULL};
}

/* The lists of `plain`, with the numbers from `*at` on made random. */
static value *rejoin(interp *in, value *plain, const mp_scatter **at) {
    if (!is_list(plain))
        return make_random(in, number_of(plain), *(*at)++);
    list_builder *list = builder_new(in);
    for (size_t i = 0, count = list_length(in, plain), mark = pool_mark(in); i < count;
         i++, pool_drain(in, mark))
        builder_add(list, rejoin(in, list_item(in, plain, i), at));
    return builder_finish(list);
}

value *scattered_value(interp *in, const scattered *s) {
    value *plain = placed_value(in, &s->means);
    return s->scatter ? rejoin(in, plain, &(const mp_scatter *){s->scatter}) : plain;
}

/* ---- The value ---- */

static const char *random_text(interp *in, value *self) {
    const random_number *own = object_data(self);
    double reach = own->scatter.uniform;
    return reach > 0
               ? scratch_text(in, "uniform(%.10g, %.10g)", own->mean - reach, own->mean + reach)
               : scratch_text(in, "normal(%.10g, %.10g)", own->mean, own->scatter.normal);
}

static const char *const random_fields[] = {"mean", "sd", "low", "high"};
enum { FIELD_COUNT = sizeof random_fields / sizeof *random_fields };

static value *random_field(interp *in, value *self, const char *name) {
    const random_number *own = object_data(self);
    double reach = own->scatter.uniform > 0 ? own->scatter.uniform : INFINITY;
    const double items[] = {own->mean, own->scatter.normal + own->scatter.uniform / sqrt(3),
                            own->mean - reach, own->mean + reach};
    for (size_t k = 0; k < FIELD_COUNT; k++)
        if (strcmp(name, random_fields[k]) == 0)
            return make_number(in, items[k]);
    return NULL;
}

static size_t random_field_names(interp *in, value *self, const char *const **names) {
    (void)in;
    (void)self;
    *names = random_fields;
    return FIELD_COUNT;
}

static figure *random_figure(interp *in, value *self, const char *field, call *c) {
    enum { POINTS = 161 };
    (void)c;
    if (field)
        return NULL;
    const random_number *own = object_data(self);
    double reach = own->scatter.uniform, sd = own->scatter.normal, x[POINTS], y[POINTS];
    const double corners[][2] = {{-1.3, 0}, {-1, 0}, {-1, 0.5}, {1, 0.5}, {1, 0}, {1.3, 0}};
    size_t count = reach > 0 ? sizeof corners / sizeof *corners : POINTS;
    for (size_t k = 0; k < count; k++) {
        double z = reach > 0 ? corners[k][0] : 8 * (double)k / (POINTS - 1) - 4;
        x[k] = own->mean + z * (reach + sd);
        y[k] = (reach > 0 ? corners[k][1] : exp(-z * z / 2) / sqrt(2 * M_PI)) / (reach + sd);
    }
    figure *f = new_figure(in);
    figure_line(f, count, (samples){.data = x}, (samples){.data = y},
                (style){.label = random_text(in, self)});
    figure_label(f, AXIS_X, "value");
    figure_label(f, AXIS_Y, "probability density");
    return f;
}

const object_class random_class = {
    .name = "a random number",
    .free = free,
    .field = random_field,
    .field_names = random_field_names,
    .text = random_text,
    .presenter = &(const presenter){.figure = random_figure},
};

static value *run_uniform(call *c) {
    double low = arg_number(c, "low", 0), high = arg_number(c, "high", 0);
    if (!(low <= high) || !isfinite(high - low))
        raise_error(c->in, "uniform needs two finite ends, the lower one first, not %g and %g.",
                    low, high);
    return make_random(c->in, low / 2 + high / 2, (mp_scatter){.uniform = (high - low) / 2});
}

static value *run_normal(call *c) {
    double mean = arg_number(c, "mean", 0), sd = arg_number(c, "sd", 0);
    if (!isfinite(mean) || !isfinite(sd) || sd < 0)
        raise_error(c->in,
                    "normal needs a finite mean, and a finite sd of at least 0, not %g and %g.",
                    mean, sd);
    return make_random(c->in, mean, (mp_scatter){.normal = sd});
}

#define WHERE_DRAWN                                                                                \
    "As a real parameter of a model, an item of one, or mu, it is drawn afresh at each site and "  \
    "step. As start it is drawn once for each site and component. The draws follow from seed, so " \
    "seed=1..1000 "                                                                                \
    "gives an ensemble."

static const formal fields[] = {{"mean", "Its mean."},
                                {"sd", "Its standard deviation."},
                                {"low", "The least it can be."},
                                {"high", "The most."},
                                {0}};

const command random_commands[] = {
    {.name = "uniform",
     .run = run_uniform,
     .summary = "A random number, equally likely anywhere between two ends.",
     .positional = (const formal[]){{"low", "The lower end."}, {"high", "The upper end."}, {0}},
     .required = 2,
     .details = WHERE_DRAWN " Both ends must be valid for the parameter.",
     .fields = fields,
     .example = "series(simulate(model(\"ricker\", r=uniform(1.5, 2.2)), steps=60))"},
    {.name = "normal",
     .run = run_normal,
     .summary = "A random number with a normal distribution.",
     .positional = (const formal[]){{"mean", "Its mean."}, {"sd", "Its standard deviation."}, {0}},
     .required = 2,
     .details =
         WHERE_DRAWN " A draw outside the valid range of the parameter is drawn again, so the "
                     "distribution is cut off there.",
     .fields = fields,
     .example = "series(simulate(model(\"ricker\", r=normal(1.8, 0.2)), steps=60))"},
    {0}};
