#include "metapop/context.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

void mp_explain(mp_context *ctx, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(ctx->message, sizeof ctx->message, format, arguments);
    va_end(arguments);
}

mp_status mp_afford(mp_context *ctx, double bytes, const char *what, const char *remedy) {
    double limit = (double)(ctx->memory_limit ? ctx->memory_limit : SIZE_MAX / 4);
    if (bytes <= limit)
        return MP_OK;
    mp_explain(ctx, "%s would take %.3g GB of memory, and the limit is %.3g GB. %s", what,
               bytes / 1e9, limit / 1e9, remedy);
    return MP_NO_MEMORY;
}
