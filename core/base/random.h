/* Random numbers as a pure function of a seed and a counter, so that no draw depends on the order
 * in which lanes or threads ask. The mixing function is SplitMix64's (Steele, Lea and Flood). */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdint.h>

static inline uint64_t mp_scramble(uint64_t z) {
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* Uniform in [0, 1). */
static inline double mp_uniform(uint64_t seed, uint64_t counter) {
    const uint64_t golden = 0x9e3779b97f4a7c15U;
    return (double)(mp_scramble(mp_scramble(seed + golden) + (counter + 1) * golden) >> 11) *
           0x1p-53;
}

#endif
