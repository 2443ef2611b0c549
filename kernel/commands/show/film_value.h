/* A finished film as a value of the language. */
#ifndef SHOW_FILM_VALUE_H
#define SHOW_FILM_VALUE_H

#include "commands/show/present.h"
#include "render/film.h"

/* Takes the bytes out of `reel`. `words` are its text/plain. */
value *make_film(interp *in, film *reel, const char *words);
const film *get_film(const value *v); /* NULL for any other value */

#endif
