#include "metapop/linalg.h"

#include "base/blas.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static atomic_int running_apart;

bool mp_linalg_is_busy(void) {
    return running_apart > 0;
}

static void set_one_thread(void) {
    openblas_set_num_threads(1);
}

void mp_use_one_blas_thread(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, set_one_thread);
}

static bool is_symmetric(size_t order, const double *matrix) {
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j < i; j++)
            if (matrix[i * order + j] != matrix[j * order + i])
                return false;
    return true;
}

/* Shared by the caller and, for a large matrix, a thread; the last to let go frees it. */
typedef struct eigenproblem {
    atomic_int holders;
    lapack_int order, info;
    double *matrix;
    double parts[]; /* real, then imaginary; for a thread, then its copy of the matrix */
} eigenproblem;

static void let_go(eigenproblem *problem) {
    if (atomic_fetch_sub(&problem->holders, 1) == 1)
        free(problem);
}

/* A matrix and its transpose have the same eigenvalues, so the storage order does not matter. */
static void decompose(eigenproblem *p) {
    lapack_int n = p->order;
    if (is_symmetric((size_t)n, p->matrix))
        p->info = LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', n, p->matrix, n, p->parts);
    else
        p->info = LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, p->matrix, n, p->parts, p->parts + n,
                                NULL, 1, NULL, 1);
}

static void *decompose_apart(void *problem) {
    decompose(problem);
    let_go(problem);
    running_apart--;
    return NULL;
}

static mp_status decompose_patiently(mp_context *ctx, eigenproblem *problem) {
    pthread_t thread;
    problem->holders = 2;
    running_apart++;
    if (pthread_create(&thread, NULL, decompose_apart, problem) != 0) {
        problem->holders = 1;
        running_apart--;
        return MP_OUT_OF_MEMORY(ctx);
    }
    while (pthread_tryjoin_np(thread, NULL) != 0) {
        if (mp_poll(ctx) != MP_OK) {
            pthread_detach(thread);
            return MP_INTERRUPTED;
        }
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    return MP_OK;
}

/* Orders 1 and 2 in closed form, since a call to LAPACK costs many times as much. False where a
 * product might overflow or vanish. The root farther from d comes first, without cancellation. */
static bool solve_small(size_t order, const double *matrix, mp_complex *values) {
    if (order == 1)
        *values = (mp_complex){*matrix, 0};
    if (order != 2)
        return order < 2;
    for (size_t k = 0; k < 4; k++)
        if (fabs(matrix[k]) > 1e100 || (fabs(matrix[k]) < 1e-100 && matrix[k] != 0))
            return false;
    double a = matrix[0], d = matrix[3], bc = matrix[1] * matrix[2];
    double half = (a - d) / 2, square = half * half + bc, root = sqrt(fabs(square));
    double reach = half + copysign(root, half);
    values[0] =
        square < 0 ? (mp_complex){d + half, root} : (mp_complex){bc == 0 ? a : d + reach, 0};
    values[1] =
        square < 0 ? (mp_complex){d + half, -root} : (mp_complex){bc == 0 ? d : d - bc / reach, 0};
    return true;
}

mp_status mp_eigenvalues(mp_context *ctx, size_t order, double *matrix, mp_complex *values) {
    for (size_t i = 0; i < order * order; i++)
        if (!isfinite(matrix[i]))
            return MP_REFUSE(ctx, "the matrix has entries that are not finite, so no eigenvalues");
    if (solve_small(order, matrix, values))
        return MP_OK;
    mp_use_one_blas_thread();
    size_t copied = order > MP_QUICK_ORDER ? order * order : 0;
    eigenproblem *problem = calloc(1, sizeof *problem + (2 * order + copied) * sizeof(double));
    if (!problem)
        return MP_OUT_OF_MEMORY(ctx);
    problem->holders = 1;
    problem->order = (lapack_int)order;
    problem->matrix = matrix;
    mp_status status = MP_OK;
    if (copied) {
        problem->matrix = memcpy(problem->parts + 2 * order, matrix, copied * sizeof(double));
        status = decompose_patiently(ctx, problem);
    } else {
        decompose(problem);
    }
    if (status == MP_OK && problem->info == LAPACK_WORK_MEMORY_ERROR)
        status = MP_OUT_OF_MEMORY(ctx);
    else if (status == MP_OK && problem->info != 0)
        status = MP_REFUSE(ctx, "the eigenvalues did not converge");
    for (size_t i = 0; status == MP_OK && i < order; i++)
        values[i] = (mp_complex){problem->parts[i], problem->parts[order + i]};
    let_go(problem);
    return status;
}

mp_status mp_perron_vectors(mp_context *ctx, size_t order, const double *matrix, double *value,
                            double *right, double *left) {
    size_t size = order * order, best = 0;
    double *a = malloc((3 * size + 2 * order) * sizeof *a);
    if (!a)
        return MP_OUT_OF_MEMORY(ctx);
    double *lefts = a + size, *rights = lefts + size, *re = rights + size, *im = re + order;
    lapack_int n = (lapack_int)order;
    memcpy(a, matrix, size * sizeof *a);
    mp_use_one_blas_thread();
    lapack_int info =
        LAPACKE_dgeev(LAPACK_ROW_MAJOR, 'V', 'V', n, a, n, re, im, lefts, n, rights, n);
    for (size_t k = 1; info == 0 && k < order; k++)
        best = re[k] > re[best] ? k : best;
    for (size_t i = 0; info == 0 && i < order; i++) {
        *value = re[best];
        right[i] = fabs(rights[i * order + best]);
        left[i] = fabs(lefts[i * order + best]);
    }
    free(a);
    return info == 0 ? MP_OK : MP_REFUSE(ctx, "the eigenvalues did not converge");
}

static int by_modulus(const void *left, const void *right) {
    const mp_complex *a = left, *b = right;
    double first = hypot(a->re, a->im), second = hypot(b->re, b->im);
    if (first != second)
        return first > second ? -1 : 1;
    if (a->re != b->re)
        return a->re > b->re ? -1 : 1;
    return (a->im < b->im) - (a->im > b->im);
}

static int by_real_part(const void *a, const void *b) {
    const mp_complex *x = a, *y = b;
    return x->re != y->re ? (x->re < y->re) - (x->re > y->re) : (x->im < y->im) - (x->im > y->im);
}

void mp_sort_by_real_part(size_t count, mp_complex *values) {
    qsort(values, count, sizeof *values, by_real_part);
}

void mp_sort_by_modulus(size_t count, mp_complex *values) {
    qsort(values, count, sizeof *values, by_modulus);
}

bool mp_solve(size_t order, double *matrix, int *pivots, double *b) {
    /* A call to LAPACK costs many times the arithmetic of so small a system. */
    if (order == 1 || order == 2) {
        const double *a = matrix;
        double determinant = order == 1 ? a[0] : a[0] * a[3] - a[1] * a[2];
        double first = (order == 1 ? b[0] : a[3] * b[0] - a[2] * b[1]) / determinant;
        if (order == 2)
            b[1] = (a[0] * b[1] - a[1] * b[0]) / determinant;
        b[0] = first;
        return determinant != 0;
    }
    lapack_int n = (lapack_int)order;
    mp_use_one_blas_thread();
    return LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, 1, matrix, n, pivots, b, n) == 0;
}
