/* Loops compiled for each instruction set, and the choice among them at run time. */
#ifndef BASE_SIMD_H
#define BASE_SIMD_H

#include "metapop/plugin.h"

/* Set before main() and never again. */
extern mp_isa mp_chosen_isa;

#define MP_EACH(i, count) _Pragma("omp simd") for (size_t i = 0; (i) < (count); (i)++)

/* Defines `linkage void name parameters`; the body follows. `arguments` repeats their names. */
// NOLINTBEGIN(bugprone-macro-parentheses): a storage class cannot stand in parentheses
#define MP_VECTORISED(linkage, name, parameters, arguments)            \
    MP_INLINE void name##_body parameters;                             \
    MP_FOR_AVX512 static void name##_avx512 parameters {               \
        name##_body arguments;                                         \
    }                                                                  \
    MP_FOR_AVX2 static void name##_avx2 parameters {                   \
        name##_body arguments;                                         \
    }                                                                  \
    __attribute__((noinline)) static void name##_portable parameters { \
        name##_body arguments;                                         \
    }                                                                  \
    linkage void name parameters {                                     \
        if (mp_chosen_isa == MP_AVX512)                                \
            name##_avx512 arguments;                                   \
        else if (mp_chosen_isa == MP_AVX2)                             \
            name##_avx2 arguments;                                     \
        else                                                           \
            name##_portable arguments;                                 \
    }                                                                  \
    MP_INLINE void name##_body parameters
// NOLINTEND(bugprone-macro-parentheses)

/* Rounds up to whole vectors. */
static inline size_t mp_padded(size_t count) {
    return (count + 7) / 8 * 8;
}

/* Makes this thread treat subnormal numbers, through which dying populations pass slowly, as zero.
 * Returns the mode to restore. */
uint64_t mp_flush_subnormals(void);
void mp_restore_subnormals(uint64_t mode);

#endif
