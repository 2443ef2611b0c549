/* A digest of all that decides the results of some cases. It is the same in every process. */
#ifndef SWEEP_IDENTITY_H
#define SWEEP_IDENTITY_H

#include "sweep/work.h"

typedef struct mp_identity {
    uint64_t digest;
    size_t bytes; /* that went into it, which is roughly the memory of the cases */
    /* The last model, since its code takes long to digest */
    const mp_model *model;
    uint64_t of_model;
} mp_identity;

void mp_identify(mp_identity *id, const void *bytes, size_t size);
/* The text may be NULL. */
void mp_identify_text(mp_identity *id, const char *text);
/* The shared object, or the program, that holds an address. */
void mp_identify_code(mp_identity *id, uintptr_t address);
void mp_identify_case(mp_identity *id, const mp_case *c);

#define MP_IDENTIFY_NUMBERS(id, ...) \
    mp_identify(id, (const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}))

#endif
