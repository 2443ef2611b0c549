/* One lane by CVODE's backward differentiation formulas (Hindmarsh and others, 2005), which serve
 * stiff and other problems alike. Newton's method solves with a dense Jacobian, taken by
 * differences, or for many unknowns by GMRES without one. */
#include "flow/methods.h"

#include <cvode/cvode.h>
#include <float.h>
#include <nvector/nvector_serial.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunmatrix/sunmatrix_dense.h>

enum { MOST_DENSE = 100, KRYLOV_VECTORS = 20, VECTORS_HELD = 40 + KRYLOV_VECTORS };

typedef struct mp_implicit {
    mp_ode *ode;
    size_t lane;
    void *lone_data; /* if not NULL, it spares the rates of the other lanes */
    SUNContext context;
    void *cvode;
    N_Vector y, floors;
    SUNMatrix jacobian;
    SUNLinearSolver solver;
    bool has_started;
    /* CVODE counts time from its last start, so that its first steps can be as short as they must.
     * It may have reached past the lane's time. */
    double origin, reached;
    /* Of all lanes: a point and its rates, and for a watcher the rates before a step. */
    double *point, *rates, *earlier_rates;
} mp_implicit;

static void spread(const mp_implicit *m, N_Vector v, double *all) {
    const double *own = N_VGetArrayPointer(v);
    for (size_t k = 0; k < m->ode->equations.unknowns; k++)
        all[k * m->ode->equations.lanes + m->lane] = own[k];
}

/* False if a number is not finite. */
static bool gather(const mp_implicit *m, const double *all, N_Vector v) {
    double *own = N_VGetArrayPointer(v);
    bool finite = true;
    for (size_t k = 0; k < m->ode->equations.unknowns; k++) {
        own[k] = all[k * m->ode->equations.lanes + m->lane];
        finite &= fabs(own[k]) < INFINITY;
    }
    return finite;
}

/* A positive answer asks for a shorter step. */
static int find_rates(double time, N_Vector y, N_Vector out, void *data) {
    const mp_implicit *m = data;
    const mp_equations *q = &m->ode->equations;
    (void)time;
    if (!m->lone_data) {
        spread(m, y, m->point);
        q->rates(q->data, m->point, m->rates);
        return gather(m, m->rates, out) ? 0 : 1;
    }
    double *rates = N_VGetArrayPointer(out);
    q->rates(m->lone_data, N_VGetArrayPointer(y), rates);
    bool finite = true;
    for (size_t k = 0; k < q->unknowns; k++)
        finite &= fabs(rates[k]) < INFINITY;
    return finite ? 0 : 1;
}

static void destroy(void *data) {
    mp_implicit *m = data;
    CVodeFree(&m->cvode);
    SUNLinSolFree(m->solver);
    SUNMatDestroy(m->jacobian);
    N_VDestroy(m->y);
    N_VDestroy(m->floors);
    if (m->context)
        SUNContext_Free(&m->context);
}

/* CVODE would print its complaints; the status that it returns says enough. */
static bool start_quietly(mp_implicit *m) {
#if SUNDIALS_VERSION_MAJOR >= 7
    return SUNContext_Create(SUN_COMM_NULL, &m->context) == 0 &&
           SUNContext_ClearErrHandlers(m->context) == 0 &&
           (m->cvode = CVodeCreate(CV_BDF, m->context)) && CVodeSetMaxHnilWarns(m->cvode, -1) == 0;
#else
    return SUNContext_Create(NULL, &m->context) == 0 &&
           (m->cvode = CVodeCreate(CV_BDF, m->context)) && CVodeSetErrFile(m->cvode, NULL) == 0;
#endif
}

static bool set_tolerances(const mp_implicit *m) {
    gather(m, m->ode->floors, m->floors);
    N_VScale(m->ode->equations.tolerance, m->floors, m->floors);
    return CVodeSVtolerances(m->cvode, m->ode->equations.tolerance, m->floors) == 0;
}

static bool set_up(mp_implicit *m) {
    const mp_equations *q = &m->ode->equations;
    sunindextype n = (sunindextype)q->unknowns;
    if (!start_quietly(m))
        return false;
    m->y = N_VNew_Serial(n, m->context);
    m->floors = N_VNew_Serial(n, m->context);
    m->jacobian = n <= MOST_DENSE ? SUNDenseMatrix(n, n, m->context) : NULL;
    if (!m->y || !m->floors)
        return false;
    gather(m, m->ode->y, m->y);
    m->solver = m->jacobian ? SUNLinSol_Dense(m->y, m->jacobian, m->context)
                            : SUNLinSol_SPGMR(m->y, SUN_PREC_NONE, KRYLOV_VECTORS, m->context);
    return m->solver && CVodeInit(m->cvode, find_rates, 0, m->y) == 0 &&
           CVodeSetUserData(m->cvode, m) == 0 && set_tolerances(m) &&
           CVodeSetLinearSolver(m->cvode, m->solver, m->jacobian) == 0 &&
           CVodeSetMaxErrTestFails(m->cvode, 50) == 0 && CVodeSetMaxConvFails(m->cvode, 50) == 0;
}

mp_status mp_implicit_create(mp_ode *ode, size_t lane) {
    mp_arena *arena = ode->arena;
    size_t unknowns = ode->equations.unknowns, size = unknowns * ode->equations.lanes;
    MP_TRY(mp_afford(arena->ctx, (double)unknowns * VECTORS_HELD * sizeof(double), "the integrator",
                     "Use fewer sites."));
    mp_implicit *m = mp_take_with_cleanup(arena, sizeof *m, destroy);
    MP_TRY(arena->status);
    *m = (mp_implicit){.ode = ode,
                       .lane = lane,
                       .point = mp_doubles(arena, size),
                       .rates = mp_doubles(arena, size),
                       .earlier_rates = mp_doubles(arena, size)};
    MP_TRY(arena->status);
    if (ode->equations.isolate && ode->equations.lanes > 1)
        MP_TRY(ode->equations.isolate(arena, ode->equations.data, lane, &m->lone_data));
    ode->implicit[lane] = m;
    ode->has_implicit = true;
    return set_up(m) ? MP_OK : MP_OUT_OF_MEMORY(arena->ctx);
}

/* Takes the lane to a time that CVODE's last step has reached. */
static void move_to(mp_implicit *m, double time) {
    mp_ode *ode = m->ode;
    const mp_equations *q = &ode->equations;
    CVodeGetDky(m->cvode, fmin(time - m->origin, m->reached), 0, m->y);
    if (ode->watch) {
        spread(m, m->y, m->point);
        q->rates(q->data, ode->y, m->earlier_rates);
        q->rates(q->data, m->point, m->rates);
        ode->watch(ode->watcher,
                   &(mp_stride){m->lane, ode->times[m->lane], time - ode->times[m->lane], ode->y,
                                m->point, m->earlier_rates, m->rates});
    }
    spread(m, m->y, ode->y);
    ode->times[m->lane] = time;
}

static bool restart(mp_implicit *m) {
    m->has_started = true;
    m->origin = m->ode->times[m->lane];
    m->reached = 0;
    return gather(m, m->ode->y, m->y) && CVodeReInit(m->cvode, 0, m->y) == 0;
}

mp_status mp_implicit_advance(mp_ode *ode, size_t lane, double until) {
    mp_implicit *m = ode->implicit[lane];
    bool holds = (m->has_started && !ode->is_fresh) || restart(m);
    while (holds && !ode->halted[lane] && ode->times[lane] < until) {
        MP_TRY(mp_poll(ode->arena->ctx));
        mp_gauge_set(ode->equations.used == 1 ? ode->equations.gauge : NULL, ode->times[lane]);
        double from = m->reached;
        /* The aim only bounds the first step, which thus does not depend on what is kept. */
        if (m->origin + from <= ode->times[lane])
            holds = CVode(m->cvode, from + ode->equations.horizon, m->y, &m->reached,
                          CV_ONE_STEP) >= 0 &&
                    m->reached > from * (1 + 4 * DBL_EPSILON) && N_VMaxNorm(m->y) < MP_ESCAPED;
        if (holds)
            move_to(m, fmin(m->origin + m->reached, until));
        else
            holds = mp_ode_raise_floors(ode, lane) && restart(m) && set_tolerances(m);
    }
    if (!holds)
        mp_ode_blow_up(ode, lane);
    return MP_OK;
}
