/* The leading eigenvalue of a large real matrix that is known only by its products. */
#ifndef BASE_KRYLOV_H
#define BASE_KRYLOV_H

#include "metapop/linalg.h"

typedef struct mp_operator {
    size_t order;
    void (*multiply)(void *data, const double *vector, double *product);
    void *data;
    bool by_real_part; /* else the largest modulus leads */
    bool may_settle;   /* for an estimate; else it fails sooner, and the caller has another way */
    double threshold;  /* an estimate must tell on which side of this that number lies */
} mp_operator;

/* The eigenvalue is NaN if a product is not finite. Fails with MP_INVALID, and says how near it
 * came, if it does not converge. It holds about 40 vectors. */
mp_status mp_leading_eigenvalue(mp_context *ctx, const mp_operator *a, mp_complex *out);

#endif
