/* The cell language without Jupyter: text to standard output, errors to standard error.
 * Each function says whether it succeeded, and has reported why if not. */
#ifndef KERNEL_SCRIPT_H
#define KERNEL_SCRIPT_H

#include <stdbool.h>

bool script_run_code(const char *code);
bool script_run_file(const char *path);
/* The reference of the commands or of the models, as Markdown. */
bool script_print_manual(bool of_models);

#endif
