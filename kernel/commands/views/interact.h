/* The value that interact() makes: a function, with a control for some of its arguments. */
#ifndef VIEWS_INTERACT_H
#define VIEWS_INTERACT_H

#include "commands/host/driver.h"

/* Its controls, which last as long as it does; 0 for any other value. */
size_t controls_of(const value *v, const session_control **controls);
/* The function's value with the controls at these positions, or where they start if NULL. */
value *value_at_positions(interp *in, value *v, const double *positions);

#endif
