#ifndef BASE_BLAS_H
#define BASE_BLAS_H

/* To be called before BLAS or LAPACK, so that their results do not depend on the threads. */
void mp_use_one_blas_thread(void);

#endif
