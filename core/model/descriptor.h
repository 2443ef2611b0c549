#ifndef MODEL_DESCRIPTOR_H
#define MODEL_DESCRIPTOR_H

#include "metapop/registry.h"

/* Checks that a plugin's descriptor is whole, and asks nothing that this host cannot do. */
mp_status mp_check_descriptor(mp_context *ctx, const mp_plugin *plugin);

bool mp_in_range(const mp_parameter *parameter, double value);

#endif
