/* How the program reports a failure that happens outside a cell. */
#ifndef KERNEL_COMPLAIN_H
#define KERNEL_COMPLAIN_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Writes "metapop: MESSAGE" to standard error. Returns false, for the caller to pass on. */
bool complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

#ifdef __cplusplus
}
#endif

#endif
