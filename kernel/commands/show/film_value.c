#include "commands/show/film_value.h"

#include "render/document.h"

#include <stdlib.h>
#include <string.h>

typedef struct described_film {
    film reel;
    char words[];
} described_film;

static void free_film(void *data) {
    free(((described_film *)data)->reel.bytes.bytes);
    free(data);
}

static document *film_document(interp *in, value *self) {
    const described_film *own = object_data(self);
    document *d = new_document(in);
    image png = film_image(&own->reel);
    if (own->reel.sharpness < 1)
        document_code(d,
                      "This film has fewer pixels, to stay under 2 MB; with frames= it has all.");
    document_image(d, &png, own->words);
    return d;
}

static const object_class film_class = {.name = "a film",
                                        .free = free_film,
                                        .presenter = &(const presenter){.document = film_document}};

value *make_film(interp *in, film *reel, const char *words) {
    size_t size = strlen(words) + 1;
    described_film *own = owned(in, 1, sizeof *own + size);
    own->reel = *reel;
    own->reel.previous = NULL;
    reel->bytes = (buffer){0};
    memcpy(own->words, words, size);
    return make_object(in, &film_class, own);
}

const film *get_film(const value *v) {
    return class_of(v) == &film_class ? &((const described_film *)object_data(v))->reel : NULL;
}
