#ifndef AGE_STRUCTURED_MODELS_H
#define AGE_STRUCTURED_MODELS_H

#include <metapop/plugin.h>

extern const mp_model leslie, two_ages;

#endif
