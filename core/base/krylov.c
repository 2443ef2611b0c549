/* Arnoldi's method with Krylov-Schur restarts (Stewart 2001). It keeps A V = V H + v h', where the
 * columns of V and then v are orthonormal. The eigenvalues of the small H estimate those of A, and
 * a restart keeps the part of its Schur form that holds the leading ones. */
#include "base/krylov.h"

#include "base/arena.h"
#include "base/blas.h"
#include "base/random.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { BASIS = 40, KEPT = 20, RIVALS = 6, DOWN = BASIS + 1, STRIP = 256 };
enum { PATIENCE = 1000, MOST_PRODUCTS = 20000 };

/* Relative to the largest modulus. The second is enough once PATIENCE products are spent: at a
 * crowded edge of the spectrum, the first would mean telling all its eigenvalues apart. */
static const double exact = 1e-13, enough = 1e-5;

/* All matrices are column-major. */
typedef struct krylov {
    mp_context *ctx;
    const mp_operator *a;
    int n, size, products;
    bool is_finite, is_invariant;
    double *basis;          /* V, then v */
    double h[DOWN * BASIS]; /* H, with h' under it */
    double small[BASIS * BASIS], left[BASIS * BASIS], right[BASIS * BASIS];
    double re[BASIS], im[BASIS], strip[STRIP * BASIS];
} krylov;

typedef struct estimate {
    mp_complex value;
    double scale;    /* the largest modulus */
    double residual; /* of its eigenvector, or by how much a rival may yet pass it */
    double error;    /* the same, allowing for its sensitivity */
} estimate;

static double *vector_at(const krylov *k, int column) {
    return k->basis + (size_t)column * (size_t)k->n;
}

static double reach(const krylov *k, int i) {
    return k->a->by_real_part ? k->re[i] : hypot(k->re[i], k->im[i]);
}

/* How many estimates come before this one. */
static int rank_of(const krylov *k, int i) {
    int rank = 0;
    for (int j = 0; j < k->size; j++)
        rank += reach(k, j) > reach(k, i) || (reach(k, j) == reach(k, i) && j < i);
    return rank;
}

/* Adds a vector to the basis. Gram-Schmidt runs twice, as once loses orthogonality. */
static void extend(krylov *k) {
    double *next = vector_at(k, k->size + 1), *column = k->h + (size_t)k->size * DOWN, parts[BASIS];
    k->a->multiply(k->a->data, vector_at(k, k->size), next);
    k->products++;
    int count = ++k->size;
    for (int pass = 0; pass < 2; pass++) {
        cblas_dgemv(CblasColMajor, CblasTrans, k->n, count, 1, k->basis, k->n, next, 1, 0, parts,
                    1);
        cblas_dgemv(CblasColMajor, CblasNoTrans, k->n, count, -1, k->basis, k->n, parts, 1, 1, next,
                    1);
        cblas_daxpy(count, 1, parts, 1, column, 1);
    }
    double rest = cblas_dnrm2(k->n, next, 1), within = cblas_dnrm2(count, column, 1);
    column[count] = rest;
    k->is_finite = isfinite(rest + within);
    k->is_invariant = rest <= exact * within;
    if (!k->is_invariant)
        cblas_dscal(k->n, 1 / rest, next, 1);
}

static void copy_small(krylov *k) {
    LAPACKE_dlacpy(LAPACK_COL_MAJOR, 'A', k->size, k->size, k->h, DOWN, k->small, BASIS);
}

static mp_status lapack_status(const krylov *k, lapack_int info) {
    if (info == LAPACK_WORK_MEMORY_ERROR)
        return MP_OUT_OF_MEMORY(k->ctx);
    return info == 0 ? MP_OK : MP_REFUSE(k->ctx, "the eigenvalues did not converge");
}

static mp_status find_estimate(krylov *k, estimate *out) {
    double scales[BASIS], norm = 0, conditions[BASIS], unused[BASIS];
    lapack_int low = 0, high = 0;
    copy_small(k);
    MP_TRY(lapack_status(k, LAPACKE_dgeevx(LAPACK_COL_MAJOR, 'N', 'V', 'V', 'E', k->size, k->small,
                                           BASIS, k->re, k->im, k->left, BASIS, k->right, BASIS,
                                           &low, &high, scales, &norm, conditions, unused)));
    const double rest = k->h[(k->size - 1) * DOWN + k->size], *last = k->right + k->size - 1;
    int best = 0;
    for (int i = 1; i < k->size; i++)
        best = reach(k, i) > reach(k, best) ? i : best;
    *out = (estimate){.value = {k->re[best], fabs(k->im[best])}};
    for (int i = 0; i < k->size; i++) {
        /* The two columns of a pair are the real and the imaginary part of its eigenvector. */
        size_t own = (size_t)i, other = k->im[i] > 0 ? own + 1 : own - 1;
        double residual = rest * hypot(last[own * BASIS], k->im[i] == 0 ? 0 : last[other * BASIS]);
        out->scale = fmax(out->scale, hypot(k->re[i], k->im[i]));
        if (rank_of(k, i) < RIVALS)
            out->residual = fmax(out->residual, residual - (reach(k, best) - reach(k, i)));
        if (i == best)
            out->error = residual / conditions[i];
    }
    out->error = fmax(out->error, out->residual);
    return MP_OK;
}

static mp_status restart(krylov *k) {
    lapack_int kept = 0, spare = 0;
    lapack_logical wanted[BASIS];
    double *q = k->right, rest = k->h[DOWN * BASIS - 1], unused[2];
    copy_small(k);
    MP_TRY(lapack_status(k, LAPACKE_dgees(LAPACK_COL_MAJOR, 'V', 'N', NULL, BASIS, k->small, BASIS,
                                          &kept, k->re, k->im, q, BASIS)));
    for (int i = 0; i < BASIS; i++)
        wanted[i] = rank_of(k, i) < KEPT;
    MP_TRY(lapack_status(k, LAPACKE_dtrsen_work(LAPACK_COL_MAJOR, 'N', 'V', wanted, BASIS, k->small,
                                                BASIS, q, BASIS, k->re, k->im, &kept, unused,
                                                unused + 1, k->strip, BASIS, &spare, 1)));
    for (int first = 0; first < k->n; first += STRIP) {
        int rows = k->n - first < STRIP ? k->n - first : STRIP;
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, rows, kept, BASIS, 1,
                    k->basis + first, k->n, q, BASIS, 0, k->strip, STRIP);
        LAPACKE_dlacpy_work(LAPACK_COL_MAJOR, 'A', rows, kept, k->strip, STRIP, k->basis + first,
                            k->n);
    }
    cblas_dcopy(k->n, vector_at(k, BASIS), 1, vector_at(k, kept), 1);
    memset(k->h, 0, sizeof k->h);
    LAPACKE_dlacpy(LAPACK_COL_MAJOR, 'A', kept, kept, k->small, BASIS, k->h, DOWN);
    cblas_daxpy(kept, rest, q + BASIS - 1, BASIS, k->h + kept, DOWN);
    k->size = kept;
    return MP_OK;
}

static bool has_converged(const krylov *k, const estimate *e) {
    double size = k->a->by_real_part ? e->value.re : hypot(e->value.re, e->value.im);
    return k->is_invariant || e->residual <= exact * e->scale ||
           (k->a->may_settle && k->products >= PATIENCE && e->error <= enough * e->scale &&
            fabs(size - k->a->threshold) > 10 * e->error);
}

static mp_status iterate(krylov *k, mp_complex *out) {
    for (int i = 0; i < k->n; i++)
        k->basis[i] = mp_uniform(1, (uint64_t)i) - 0.5;
    cblas_dscal(k->n, 1 / cblas_dnrm2(k->n, k->basis, 1), k->basis, 1);
    for (;;) {
        while (k->size < BASIS && !k->is_invariant) {
            MP_TRY(mp_poll(k->ctx));
            extend(k);
            if (!k->is_finite)
                return MP_OK;
        }
        estimate e;
        MP_TRY(find_estimate(k, &e));
        if (has_converged(k, &e)) {
            /* Neighbours on the real line that are not yet told apart can pass for a pair. */
            bool is_real = e.value.im <= 10 * fmin(e.error, enough * e.scale);
            *out = (mp_complex){e.value.re, is_real ? 0 : e.value.im};
            return MP_OK;
        }
        if (k->products >= (k->a->may_settle ? MOST_PRODUCTS : 2 * PATIENCE))
            return MP_REFUSE(k->ctx,
                             "the leading eigenvalue has too many close neighbours, and is still "
                             "uncertain by %.1g after %d steps; use lyapunov or attractor",
                             e.error, (int)k->products);
        MP_TRY(restart(k));
    }
}

mp_status mp_leading_eigenvalue(mp_context *ctx, const mp_operator *a, mp_complex *out) {
    *out = (mp_complex){NAN, NAN};
    if (a->order > INT32_MAX / DOWN)
        return MP_REFUSE(ctx, "%zu unknowns are past the limit of %d for a leading eigenvalue",
                         a->order, INT32_MAX / DOWN);
    mp_use_one_blas_thread();
    mp_arena arena = {.ctx = ctx};
    krylov *k = mp_take(&arena, 1, sizeof *k);
    double *basis = mp_doubles(&arena, a->order * DOWN);
    mp_status status = arena.status;
    if (status == MP_OK) {
        k->ctx = ctx;
        k->a = a;
        k->n = (int)a->order;
        k->basis = basis;
        status = iterate(k, out);
    }
    mp_arena_free(&arena);
    return status;
}
