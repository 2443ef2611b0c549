/* What one value shows: a sequence of parts, turned into Jupyter's MIME bundles.
 *
 * Builders copy their arguments and return no errors: a failed allocation marks the document, and
 * document_bundles() then fails. All text but LaTeX is plain UTF-8, never markup. */
#ifndef RENDER_DOCUMENT_H
#define RENDER_DOCUMENT_H

#include <cjson/cJSON.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef struct document document;
typedef struct figure figure;
typedef struct image image;
typedef struct table table;

document *document_create(void); /* NULL when out of memory */
void document_free(void *d);

void document_heading(document *d, const char *text);
void document_paragraph(document *d, const char *text);
/* Preformatted text. A document of nothing else is only text/plain. */
void document_code(document *d, const char *text);
/* `latex` is display mathematics without its dollar signs, such as \begin{aligned}...\end{aligned}.
 * `plain` stands in for it in text/plain; if NULL, the LaTeX does. LaTeX that is more
 * than a formula is not typeset. */
void document_equations(document *d, const char *latex, const char *plain);
/* Shares the table, which must not change afterwards. */
void document_table(document *d, const table *t);
void document_figure(document *d, const figure *f);
/* A finished PNG, and what it shows in words. */
void document_image(document *d, const image *png, const char *plain);
/* Adds the parts of another document. */
void document_append(document *d, const document *more);

/* Replaces the text/plain of the whole document. */
void document_plain(document *d, const char *text);

/* Drawing its figures gives up once *stop is nonzero. */
void document_watch(document *d, const atomic_int *stop);

/* An array of bundles, {"data": {...}, "metadata": {...}}, to be displayed in order; each has
 * text/plain. A figure is a bundle of its own, and the parts between figures share one. Without
 * `rich` there is one bundle, of text alone, and nothing is drawn. The caller deletes the array.
 * On failure, returns NULL and sets *problem to the reason. */
cJSON *document_bundles(const document *d, bool rich, const char **problem);

#endif
