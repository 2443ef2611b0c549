#include "models.h"

MP_PLUGIN("age-structured", &leslie, &two_ages);
