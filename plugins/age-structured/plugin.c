#include "models.h"

MP_PLUGIN("age-structured", &leslie, &age_structured, &two_ages);
