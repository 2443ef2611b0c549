/* Bare vector exponentials, on numbers that stay in the first cache. limit.py compiles this as a
 * plugin is compiled, with EXP as the function, and WAYS of them in flight in each pass. */
#include <metapop/plugin.h>

#ifndef EXP
#define EXP mp_exp
#define WAYS 1
#endif

enum { COUNT = 512, PART = COUNT / WAYS };

void exponentials(size_t count, const double *arguments, double *results);

void exponentials(size_t count, const double *arguments, double *results) {
    _Alignas(64) double in[COUNT], out[COUNT] = {0};
    for (size_t i = 0; i < COUNT; i++)
        in[i] = arguments[i];
    for (size_t done = 0; done < count; done += COUNT) {
#pragma omp simd
        for (size_t i = 0; i < PART; i++)
            for (size_t way = 0; way < WAYS; way++)
                out[way * PART + i] = EXP(in[way * PART + i]);
        /* The compiler must not see that every pass is the same. */
        __asm__ volatile("" : : "r"(in), "r"(out) : "memory");
    }
    for (size_t i = 0; i < COUNT; i++)
        results[i] = out[i];
}
