/* The interface between metapop and a family of models. This header stands alone.
 *
 * A plugin is a shared object that exports one constant, made by MP_PLUGIN. A whole one:
 *
 *     #include <metapop/plugin.h>
 *
 *     MP_RULE(step) {
 *         double x = MP_STATE(0), r = MP_PARAMETER(0);
 *         MP_NEXT(0) = r * x / (1 + x);
 *     }
 *
 *     static const mp_model model = {
 *         .name = "beverton_holt",
 *         .description = "Contest competition",
 *         .components = (const mp_component[]){{.name = "x", .start = 0.5}, {0}},
 *         .parameters = (const mp_parameter[]){
 *             {.name = "r", .value = 2, .high = INFINITY, .meaning = "growth rate"}, {0}},
 *         .step = step,
 *     };
 *
 *     MP_PLUGIN("contest", &model);
 *
 * Build it with: cc -O3 -fopenmp-simd -fno-math-errno -fno-trapping-math -shared -fPIC ... -lm
 * Never use -ffast-math, which hides NaN and can change the arithmetic of the whole process.
 *
 * Everything a descriptor points to belongs to the plugin and never changes. Everything passed to
 * a function belongs to the host and lasts for the call. Any function may be called from several
 * threads at once, so none may keep state. */
#ifndef METAPOP_PLUGIN_H
#define METAPOP_PLUGIN_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MP_ABI_VERSION 1

/* ---- What the host passes to a model ---- */

/* The sizes that follow from a model's structural parameters and the lengths of its lists. */
typedef struct mp_shape {
    size_t components;
    size_t accumulators;   /* hidden rows of the state after the components; see MP_LAYOUT */
    size_t stages;         /* sub-steps in a generation */
    const size_t *offsets; /* the first slot of each parameter */
    const size_t *lengths; /* the number of its slots */
    size_t constants;      /* the slot of the first constant; see MP_PREPARE */
} mp_shape;

/* The parameters of one site. */
typedef struct mp_site {
    const mp_shape *shape;
    const double *slots;
} mp_site;

static inline const double *mp_list(const mp_site *site, size_t parameter) {
    return site->slots + site->shape->offsets[parameter];
}

static inline double mp_value(const mp_site *site, size_t parameter) {
    return *mp_list(site, parameter);
}

typedef enum mp_isa { MP_PORTABLE, MP_AVX2, MP_AVX512 } mp_isa;

/* What the host does for a plugin. Like abilities, services are tables asked for by name; `find`
 * gives NULL for one that this host lacks. */
typedef struct mp_services {
    const void *(*find)(const char *name);
} mp_services;

enum { MP_LONGEST_BATCH = 256 };

/* Many independent lanes, as a structure of arrays: row k of lane i is at [k * stride + i]. A lane
 * is a sweep point, a site, a grid cell or an alpha-level, and has its own parameters. */
typedef struct mp_batch {
    size_t lanes; /* a multiple of 8, up to MP_LONGEST_BATCH; spare ones hold any state, even NaN */
    size_t stride, slot_stride;
    const double *slots; /* parameters, then constants */
    const double *state;
    double *next;     /* the next state, or a flow's rates; never overlaps `state` */
    double *jacobian; /* NULL unless wanted; row i * rows + j is d next(i) / d state(j) */
    size_t rows;      /* components and accumulators */
    size_t stage;     /* from 0 */
    const mp_shape *shape;
    const mp_services *services;
    mp_isa isa;
} mp_batch;

typedef void mp_rule(const mp_batch *batch);

/* ---- What a plugin tells the host ---- */

typedef enum mp_parameter_type {
    MP_REAL,
    MP_WHOLE,
    MP_CHOICE, /* its slot holds an index into `choices` */
    MP_LIST,   /* a slot for each item */
    MP_FUZZY,  /* two slots: the ends of the lane's alpha-level */
    MP_RULES   /* a fuzzy rule system of one output; its slot is a handle for MP_INFERENCE */
} mp_parameter_type;

enum {
    /* Sets the dimension or the stages, or picks a formula: the lanes of a batch share it. */
    MP_STRUCTURAL = 1,
    MP_ABOVE_LOW = 2,  /* `low` itself is not valid */
    MP_BELOW_HIGH = 4, /* `high` itself is not valid */
    /* A whole number: the count of alpha-levels. The state of a model with such a parameter is
     * one fuzzy number. Its two components are the ends of a level, and each level is a lane. */
    MP_LEVELS = 8
};

typedef struct mp_parameter {
    const char *name;
    const char *meaning;
    mp_parameter_type type;
    unsigned flags;
    double value;               /* the default */
    double low, high;           /* the valid range; if both are 0, any finite number */
    const char *const *choices; /* ended by NULL */
    const double *list;         /* the default of a list ... */
    size_t length;              /* ... and its length; of a rule system, its number of inputs */
    /* The default of a rule system: a .fis file, from the folder of the plugin. {NAME} in it
     * stands for the value of the choice NAME. */
    const char *file;
} mp_parameter;

typedef struct mp_component {
    const char *name;
    double start; /* the default start */
} mp_component;

/* An optional ability: one of the names below, and its table. */
typedef struct mp_ability {
    const char *name;
    const void *table;
} mp_ability;

/* The step of a flow writes its rates of change. A flow has one stage, crisp states, and no
 * MP_MOVEMENT. */
typedef enum mp_time { MP_MAP, MP_FLOW } mp_time;

/* Lists end with an entry whose name is NULL. */
typedef struct mp_model {
    const char *name;
    const char *description;
    const char *citation;  /* may be NULL */
    const char *latex;     /* the lines of an `aligned` environment; may be NULL */
    const char *equations; /* the same in plain text; may be NULL */
    mp_time time;
    bool is_signed; /* whether a state may be negative */
    const mp_component *components;
    const mp_parameter *parameters;
    mp_rule *step;
    const mp_ability *abilities; /* may be NULL */
} mp_model;

typedef struct mp_plugin {
    uint32_t abi, size;
    const char *name;
    const mp_model *const *models; /* ended by NULL */
} mp_plugin;

#define MP_PLUGIN(title, ...)                                                 \
    __attribute__((visibility("default"))) const mp_plugin metapop_plugin = { \
        MP_ABI_VERSION, sizeof(mp_plugin), title, (const mp_model *const[]){__VA_ARGS__, NULL}}

/* ---- Abilities ----
 * The host ignores a name that it does not know, unless the name begins with '!', which says that
 * the model is wrong without it. A function that returns text returns NULL, or else what is wrong
 * with the parameters and how to mend it. */

/* No table. The step also gives its derivatives, through MP_DERIVATIVE; entries that are always
 * zero may be left out. Without this the host takes finite differences. */
#define MP_JACOBIAN "jacobian"

/* Sets `components`, `accumulators` and `stages` of the shape from the structural parameters.
 * Accumulators are zero when a generation begins, and never migrate. Where the number of
 * components differs from the model's list, its last entry is repeated and numbered. */
#define MP_LAYOUT "!layout"
typedef struct mp_layout_ability {
    const char *(*layout)(const mp_site *site, mp_shape *shape);
    /* Whether a component migrates after a stage. If NULL, all do, after the last. */
    bool (*migrates)(const mp_shape *shape, size_t stage, size_t component);
} mp_layout_ability;

/* Checks the parameters against each other, and computes once what every step would repeat. */
#define MP_PREPARE "!prepare"
enum { MP_MOST_CONSTANTS = 64 };
typedef struct mp_prepare_ability {
    size_t constants;
    const char *(*prepare)(const mp_site *site, double *constants);
} mp_prepare_ability;

/* A default start that depends on the parameters. */
#define MP_START "start"
typedef struct mp_start_ability {
    void (*start)(const mp_site *site, double *state);
} mp_start_ability;

/* No table. Sites at the default start get no noise unless the user asks for it. */
#define MP_EXACT_START "exact start"

/* The states of this signed model are populations all the same: they may be given negative values,
 * but equilibria and cycles are sought among those that are not. */
#define MP_POPULATIONS "populations"
typedef struct mp_populations_ability {
    bool continues; /* continuation goes below zero anyway, as it always does with one unknown */
} mp_populations_ability;

/* Equilibria in closed form. The host drops those that are negative or not finite. If the list is
 * not complete they are the first starts of its search, and may be mere guesses. */
#define MP_EQUILIBRIA "equilibria"
typedef struct mp_equilibria_ability {
    size_t count;
    bool complete; /* there are no other isolated ones, so the host need not search */
    void (*equilibrium)(const mp_site *site, size_t index, double *state);
} mp_equilibria_ability;

/* Quantities to show beside the components. The rule writes the k-th to MP_NEXT(k). */
#define MP_OBSERVABLES "observables"
typedef struct mp_observables_ability {
    const char *const *names; /* ended by NULL */
    mp_rule *observe;
} mp_observables_ability;

/* How a site takes part in migration. Either rule may be NULL.
 *
 * `emigration` reads the state after growth, accumulators included, and writes to MP_NEXT(c) the
 * share of component c that leaves, in place of the system's mu.
 *
 * `capacity` writes to MP_NEXT(c) the most of it that the site holds, or INFINITY; this may depend
 * on the parameters but not on the state. A full site turns migrants back. The model gains the
 * observables occupancy, density, capacity and saturated. */
#define MP_MOVEMENT "!movement"
typedef struct mp_movement_ability {
    mp_rule *emigration, *capacity;
} mp_movement_ability;

/* The step fused with what the host would do next, so that no number goes through memory between
 * the two. MP_FUSE makes the table. It is used if `step` and `rows` are those of the model. Either
 * function may be NULL. */
#define MP_FUSED "fused"
typedef struct mp_stencil {
    size_t below, beside; /* how many lanes away a cell's neighbours are */
    double dt;
    const double *weights; /* D dt / dx^2 of each component */
} mp_stencil;
typedef struct mp_fused_ability {
    mp_rule *step;
    size_t rows;
    /* A step whose Jacobian multiplies `tangent`, laid out like the state, and is not written. */
    void (*carry)(const mp_batch *batch, double *tangent);
    /* A step of FTCS in any number of whole vectors, all with the parameters of the first lane. */
    void (*diffuse)(const mp_batch *batch, const mp_stencil *stencil, double *next);
} mp_fused_ability;

/* A service: the output of a rule system in every lane, or NaN where no rule fires. `rules` is
 * MP_SHARED of an MP_RULES parameter, and `inputs` has a row of lanes for each of its inputs. An
 * input outside its range counts as the nearer end. */
#define MP_INFERENCE "inference"
typedef struct mp_inference_service {
    void (*infer)(double rules, size_t lanes, const double *const *inputs, double *output);
} mp_inference_service;

/* ---- Writing a rule ---- */

#define MP_INLINE static inline __attribute__((always_inline))

#if defined(__x86_64__)
#define MP_FOR_AVX2 __attribute__((target("avx2,fma")))
#define MP_FOR_AVX512 __attribute__((target("avx2,fma,avx512f,avx512dq,avx512vl")))
#else
#define MP_FOR_AVX2
#define MP_FOR_AVX512
#endif

#ifndef MP_HOST

/* Inside a rule: */
#define MP_STATE(row) mp_b.state[(row)*mp_b.stride + mp_lane]
#define MP_NEXT(row) mp_b.next[(row)*mp_b.stride + mp_lane]
#define MP_ITEM(parameter, item) \
    mp_b.slots[(mp_b.shape->offsets[parameter] + (item)) * mp_b.slot_stride + mp_lane]
#define MP_PARAMETER(parameter) MP_ITEM(parameter, 0)
#define MP_CONSTANT(index) \
    mp_b.slots[(mp_b.shape->constants + (index)) * mp_b.slot_stride + mp_lane]
#define MP_DERIVATIVE(row, by, derivative)                                                        \
    (mp_derive                                                                                    \
         ? (void)(mp_b.jacobian[((row)*mp_b.rows + (by)) * mp_b.stride + mp_lane] = (derivative)) \
         : (void)0)
/* An entry that MP_DERIVATIVE has written; only for use within another MP_DERIVATIVE. */
#define MP_WRITTEN(row, by) mp_b.jacobian[((row)*mp_b.rows + (by)) * mp_b.stride + mp_lane]
/* These three are the same in every lane, and may be used outside MP_EACH_LANE. */
#define MP_SHARED(parameter) mp_b.slots[mp_b.shape->offsets[parameter] * mp_b.slot_stride]
#define MP_COMPONENTS mp_b.shape->components
#define MP_STAGE mp_b.stage

#define MP_EACH_LANE \
    _Pragma("omp simd") for (size_t mp_lane = 0; mp_lane < mp_b.lanes / 8 * 8; mp_lane++)

#define MP_UNUSED __attribute__((unused))
#define MP_VARIANT(name, suffix, attributes)                     \
    attributes static void name##suffix(const mp_batch *batch) { \
        if (batch->jacobian)                                     \
            name##_batch(*batch, true);                          \
        else                                                     \
            name##_batch(*batch, false);                         \
    }

#define MP_FOR_ISA(name, isa) \
    ((isa) == MP_AVX512 ? name##_avx512 : (isa) == MP_AVX2 ? name##_avx2 : name##_portable)

/* Defines an mp_rule, compiled for each instruction set, whose body holds its own MP_EACH_LANE
 * loops. For models that loop over a list or branch on a structural parameter: do that outside,
 * because only an innermost loop becomes vector code. A helper that is MP_INLINE can use the macros
 * too, if it is passed `mp_b` and `mp_derive` under those names. */
#define MP_BATCH_RULE(name)                                                 \
    MP_INLINE void name##_batch(const mp_batch mp_b, const bool mp_derive); \
    MP_VARIANT(name, _portable, )                                           \
    MP_VARIANT(name, _avx2, MP_FOR_AVX2)                                    \
    MP_VARIANT(name, _avx512, MP_FOR_AVX512)                                \
    static void name(const mp_batch *batch) {                               \
        MP_FOR_ISA(name, batch->isa)(batch);                                \
    }                                                                       \
    MP_INLINE void name##_batch(const mp_batch mp_b, MP_UNUSED const bool mp_derive)

/* Defines an mp_rule from a body written for one lane. */
#define MP_RULE(name)                                                                            \
    MP_INLINE void name##_lane(const mp_batch mp_b, const bool mp_derive, const size_t mp_lane); \
    MP_BATCH_RULE(name) {                                                                        \
        MP_EACH_LANE {                                                                           \
            name##_lane(mp_b, mp_derive, mp_lane);                                               \
        }                                                                                        \
    }                                                                                            \
    MP_INLINE void name##_lane(const mp_batch mp_b, MP_UNUSED const bool mp_derive,              \
                               const size_t mp_lane)

/* Defines `name`, the table of MP_FUSED, for a step written with MP_RULE whose state has `count`
 * rows, up to about 4. */
#define MP_FUSE(name, rule, count)                                                               \
    MP_FUSED_LANES(name, rule, count)                                                            \
    MP_FUSED_LOOPS(name, _portable, )                                                            \
    MP_FUSED_LOOPS(name, _avx2, MP_FOR_AVX2)                                                     \
    MP_FUSED_LOOPS(name, _avx512, MP_FOR_AVX512)                                                 \
    static void name##_carry(const mp_batch *batch, double *tangent) {                           \
        MP_FOR_ISA(name##_carry, batch->isa)(batch, tangent);                                    \
    }                                                                                            \
    static void name##_diffuse(const mp_batch *batch, const mp_stencil *stencil, double *next) { \
        MP_FOR_ISA(name##_diffuse, batch->isa)(batch, stencil, next);                            \
    }                                                                                            \
    static const mp_fused_ability name = {rule, count, name##_carry, name##_diffuse}

/* The rule runs on a batch of one lane in local arrays, which the compiler keeps in registers.
 * GCC leaves a loop of one turn rolled, which keeps the lanes scalar; hence the idle turn. */
#define MP_EACH_ROW(row, count) \
    _Pragma("GCC unroll 17") for (size_t row = 0; (row) <= (count); (row)++) if ((row) < (count))
#define MP_FUSED_LANES(name, rule, count)                                                       \
    MP_INLINE void name##_alone(mp_batch b, bool derive, size_t lane, double *x, double *next,  \
                                double *jacobian) {                                             \
        MP_EACH_ROW(k, count) x[k] = b.state[k * b.stride + lane];                              \
        b.slots += derive ? lane : 0;                                                           \
        b.state = x, b.next = next, b.jacobian = jacobian, b.stride = 1, b.rows = (count);      \
        rule##_lane(b, derive, 0);                                                              \
    }                                                                                           \
    MP_INLINE void name##_carry_lane(const mp_batch b, double *tangent, size_t lane) {          \
        double x[count], next[count], v[count], jacobian[(count) * (count)];                    \
        MP_EACH_ROW(k, (size_t)(count) * (count)) jacobian[k] = 0;                              \
        MP_EACH_ROW(k, count) v[k] = tangent[k * b.stride + lane];                              \
        name##_alone(b, true, lane, x, next, jacobian);                                         \
        MP_EACH_ROW(row, count) {                                                               \
            double sum = -0.0;                                                                  \
            MP_EACH_ROW(by, count) sum += jacobian[row * (count) + by] * v[by];                 \
            tangent[row * b.stride + lane] = sum;                                               \
            b.next[row * b.stride + lane] = next[row];                                          \
        }                                                                                       \
    }                                                                                           \
    MP_INLINE void name##_diffuse_lane(const mp_batch b, const mp_stencil s, double *next,      \
                                       size_t lane) {                                           \
        double x[count], rates[count];                                                          \
        name##_alone(b, false, lane, x, rates, NULL);                                           \
        MP_EACH_ROW(k, count)                                                                   \
        next[k * b.stride + lane] = mp_diffused(b.state + k * b.stride + lane, s, k, rates[k]); \
    }
#define MP_FUSED_LOOPS(name, suffix, attributes)                                   \
    attributes MP_UNUSED static void name##_carry##suffix(const mp_batch *batch,   \
                                                          double *tangent) {       \
        const mp_batch mp_b = *batch;                                              \
        MP_EACH_LANE                                                               \
            name##_carry_lane(mp_b, tangent, mp_lane);                             \
    }                                                                              \
    attributes MP_UNUSED static void name##_diffuse##suffix(                       \
        const mp_batch *batch, const mp_stencil *stencil, double *restrict next) { \
        const mp_batch mp_b = *batch;                                              \
        const mp_stencil s = *stencil;                                             \
        MP_EACH_LANE                                                               \
            name##_diffuse_lane(mp_b, s, next, mp_lane);                           \
    }

/* With GCC these calls go to glibc's vector library. Other calls keep a rule scalar. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__cplusplus)
__attribute__((simd("notinbranch"))) double exp(double), log(double), sin(double), cos(double),
    pow(double, double);
#endif

#endif

/* x + dt f + weight (the sum of four neighbours - 4 x), for the cell at `x`. */
MP_INLINE double mp_diffused(const double *x, const mp_stencil s, size_t component, double rate) {
    double around = (*(x - s.below) + x[s.below]) + (*(x - s.beside) + x[s.beside]);
    return (*x + s.weights[component] * (around - 4 * *x)) + s.dt * rate;
}

/* exp(x) within 2 ulp, and 0 below -708. It becomes vector code in line with any compiler, about
 * twice as fast as a call. x = k ln 2 + r; a Chebyshev fit gives 2 exp(r), and k - 1 is moved
 * into the exponent field of a double. */
MP_INLINE double mp_exp(double x) {
    const double shift = 0x1.8p52 + 1022;
    union {
        double real;
        uint64_t bits;
    } scale = {x * 0x1.71547652b82fep0 + shift};
    double k = scale.real - shift;
    double r = (x - k * 0x1.62e42feep-1) - k * 0x1.a39ef35793c76p-33, r2 = r * r;
    double odd = 5.511453695310739e-06 + r2 * 5.0200755239212744e-08;
    double even = 4.960304263496817e-05 + r2 * 5.524015640761279e-07;
    odd = 0.00039682539726085926 + r2 * odd;
    even = 0.0027777777834399726 + r2 * even;
    odd = 0.016666666666660127 + r2 * odd;
    even = 0.08333333333324831 + r2 * even;
    odd = 0.33333333333333337 + r2 * odd;
    even = 1.0000000000000002 + r2 * even;
    scale.bits <<= 52;
    double power = (2 + r * ((2 + r2 * odd) + r * even)) * scale.real;
    power = x > 710 ? INFINITY : power;
    return x < -708 ? 0 : power;
}

#endif
