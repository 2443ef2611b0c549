/* The demography of a structured population when it is rare, from its projection matrix A: the
 * Jacobian at zero, which for a Leslie model is the Leslie matrix (Caswell, Matrix Population
 * Models, 2001). With A w = lambda w and v A = lambda v,
 *
 *     sensitivity (i, j) = v_i w_j / (v . w),      elasticity = sensitivity * a_ij / lambda.
 *
 * The rows of the first component are births, F, and the rest survival, T. R0 is the spectral
 * radius of F (I - T)^-1, and the generation time is ln R0 / ln lambda. */
#include "linear/linear.h"
#include "sweep/work.h"

static mp_status plan(mp_context *ctx, const mp_case *c, mp_plan *out) {
    mp_extent extent = mp_system_extent(c->system);
    size_t n = extent.dimension;
    if (extent.fuzzy)
        return MP_REFUSE(ctx, "a fuzzy state has no age classes, so it has no projection matrix");
    if (n > MP_QUICK_ORDER)
        return MP_REFUSE(ctx, "the projection matrix is limited to %d rows, and this one has %zu",
                         MP_QUICK_ORDER, n);
    if (mp_is_flow(c->system))
        return MP_REFUSE(ctx, "a projection matrix belongs to a map; for a flow, evaluate at zero "
                              "gives the growth rate of a rare population");
    MP_TRY(mp_linear_check(ctx, c->system, NULL));
    out->dims[MP_DEMOGRAPHY_AGES] = out->dims[MP_DEMOGRAPHY_VALUES] =
        mp_dims_with_state((mp_dims){0}, c->system);
    for (size_t field = MP_DEMOGRAPHY_MATRIX; field <= MP_DEMOGRAPHY_ELASTICITIES; field++)
        out->dims[field] = (mp_dims){2, {n, n}};
    out->cost.point = 5000 + 4 * mp_linear_cost(c->system, NULL);
    out->footprint = mp_linear_footprint(c->system, NULL);
    return MP_OK;
}

typedef struct workspace {
    size_t order, components;
    double *dense, *births, *column;
    int *pivots;
    mp_complex *values;
} workspace;

/* Column k of the next-generation matrix: the births, by site, over the life of one born at site k.
 * Infinite if that life does not end. */
static mp_status net_reproduction(mp_context *ctx, const workspace *w, const double *a,
                                  double *r0) {
    size_t n = w->order, sites = n / w->components;
    *r0 = INFINITY;
    for (size_t born = 0; born < sites; born++) {
        MP_TRY(mp_poll(ctx));
        for (size_t i = 0; i < n; i++) {
            w->column[i] = i == born * w->components;
            for (size_t j = 0; j < n; j++)
                w->dense[j * n + i] = (i == j) - (i % w->components ? a[i * n + j] : 0);
        }
        if (!mp_solve(n, w->dense, w->pivots, w->column))
            return MP_OK;
        for (size_t site = 0; site < sites; site++) {
            double *births = &w->births[site * sites + born];
            *births = 0;
            for (size_t j = 0; j < n; j++) {
                if (w->column[j] < -1e-9)
                    return MP_OK;
                *births += a[site * w->components * n + j] * w->column[j];
            }
        }
    }
    MP_TRY(mp_eigenvalues(ctx, sites, w->births, w->values));
    mp_sort_by_modulus(sites, w->values);
    *r0 = hypot(w->values->re, w->values->im);
    return MP_OK;
}

static mp_status describe(mp_work *work, const workspace *w, size_t lane) {
    size_t n = w->order;
    const double *a = mp_output(work, lane, MP_DEMOGRAPHY_MATRIX);
    double *ages = mp_output(work, lane, MP_DEMOGRAPHY_AGES),
           *values = mp_output(work, lane, MP_DEMOGRAPHY_VALUES);
    double growth = 0, r0 = 0, total = 0, product = 0;
    for (size_t k = 0; k < n * n; k++)
        if (!(a[k] >= 0 && a[k] < INFINITY))
            return MP_REFUSE(
                work->ctx, "the Jacobian at zero has an entry of %g, so it is no projection matrix",
                a[k]);
    MP_TRY(mp_perron_vectors(work->ctx, n, a, &growth, ages, values));
    MP_TRY(net_reproduction(work->ctx, w, a, &r0));
    for (size_t i = 0; i < n; i++) {
        total += ages[i];
        product += ages[i] * values[i];
    }
    if (!(growth > 0 && product > 1e-12))
        return MP_REFUSE(work->ctx,
                         "no offspring is ever born, so there is no stable age distribution");
    for (size_t k = 0; k < n * n; k++) {
        double sensitivity = values[k / n] * ages[k % n] / product;
        mp_output(work, lane, MP_DEMOGRAPHY_SENSITIVITIES)[k] = sensitivity;
        mp_output(work, lane, MP_DEMOGRAPHY_ELASTICITIES)[k] = sensitivity * a[k] / growth;
    }
    double newborn = values[0] > 0 ? values[0] : 1;
    for (size_t i = 0; i < n; i++) {
        ages[i] /= total;
        values[i] /= newborn;
    }
    /* At lambda = 1 that ratio is 0 / 0; its limit is 1 over the summed elasticities of births. */
    double births = 0;
    for (size_t k = 0; k < n * n; k++)
        births += k / n % w->components ? 0 : mp_output(work, lane, MP_DEMOGRAPHY_ELASTICITIES)[k];
    *mp_output(work, lane, MP_DEMOGRAPHY_GROWTH) = growth;
    *mp_output(work, lane, MP_DEMOGRAPHY_R0) = r0;
    *mp_output(work, lane, MP_DEMOGRAPHY_GENERATION) =
        fabs(growth - 1) < 1e-8 ? 1 / births : log(r0) / log(growth);
    return MP_OK;
}

static mp_status run(mp_work *work) {
    mp_linear linear;
    MP_TRY(mp_linear_create(work->arena, work->width, work->lanes, NULL, &linear));
    MP_TRY(mp_linearise(&linear));
    size_t n = linear.order;
    workspace w = {n,
                   linear.engine->components,
                   linear.dense,
                   mp_doubles(work->arena, n * n),
                   mp_doubles(work->arena, n),
                   mp_take(work->arena, n, sizeof(int)),
                   linear.values};
    MP_TRY(work->arena->status);
    for (size_t lane = 0; lane < work->count; lane++) {
        for (size_t k = 0; k < n * n; k++)
            mp_output(work, lane, MP_DEMOGRAPHY_MATRIX)[k] =
                linear.matrix[k * work->width + lane] + 0.0;
        MP_TRY(mp_fail_if_invalid(work, lane, describe(work, &w, lane)));
    }
    return MP_OK;
}

const mp_analysis mp_demography = {
    .fields = (const mp_field[]){MP_STATUS_FIELD,
                                 {.name = "growth"},
                                 {.name = "R0"},
                                 {.name = "generation"},
                                 {.name = "ages", .type = MP_STATES},
                                 {.name = "reproductive_values", .type = MP_STATES},
                                 {.name = "matrix"},
                                 {.name = "sensitivities"},
                                 {.name = "elasticities"},
                                 {0}},
    .shapes = "-, -, -, S, S, aa, aa, aa",
    .plan = plan,
    .run = run,
};
