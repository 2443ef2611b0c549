#include "base/simd.h"

#include "metapop/context.h"

#include <stdlib.h>
#include <string.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

static const char *const isa_names[] = {"portable", "avx2", "avx512"};

mp_isa mp_chosen_isa;

__attribute__((constructor)) static void choose_isa(void) {
#if defined(__x86_64__)
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        mp_chosen_isa = MP_AVX2;
    if (mp_chosen_isa == MP_AVX2 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        mp_chosen_isa = MP_AVX512;
#endif
    const char *wanted = getenv("METAPOP_ISA");
    for (mp_isa isa = MP_PORTABLE; wanted && isa < MP_AVX512; isa++)
        if (isa < mp_chosen_isa && strcmp(wanted, isa_names[isa]) == 0)
            mp_chosen_isa = isa;
}

const char *mp_instruction_set(void) {
    return isa_names[mp_chosen_isa];
}

uint64_t mp_flush_subnormals(void) {
    uint64_t mode = 0;
#if defined(__x86_64__)
    enum { FLUSH_RESULTS = 0x8000, FLUSH_OPERANDS = 0x40 };
    mode = _mm_getcsr();
    _mm_setcsr((unsigned)mode | FLUSH_RESULTS | FLUSH_OPERANDS);
#endif
    return mode;
}

void mp_restore_subnormals(uint64_t mode) {
#if defined(__x86_64__)
    _mm_setcsr((unsigned)mode);
#else
    (void)mode;
#endif
}
