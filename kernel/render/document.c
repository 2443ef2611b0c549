#include "render/buffer.h"
#include "render/document_parts.h"
#include "render/figure.h"
#include "render/table.h"

#include <stdlib.h>
#include <string.h>

document *document_create(void) {
    return calloc(1, sizeof(document));
}

void document_free(void *d) {
    document *self = d;
    if (!self)
        return;
    for (size_t i = 0; i < self->count; i++) {
        free(self->parts[i].text);
        free(self->parts[i].latex);
        free(self->parts[i].image.bytes);
        table_free(self->parts[i].table);
        figure_free(self->parts[i].figure);
    }
    free(self->parts);
    free(self->plain);
    free(self);
}

static void add(document *d, part_kind kind, const char *text, const char *latex, const table *t,
                const figure *f) {
    if (!text && !t && !f)
        return;
    part *parts = with_room(d->parts, d->count, sizeof *parts);
    if (!parts) {
        d->failed = true;
        return;
    }
    d->parts = parts;
    part *p = &parts[d->count++];
    *p = (part){
        .kind = kind, .table = t ? table_share(t) : NULL, .figure = f ? figure_copy(f) : NULL};
    d->failed |= f && !p->figure;
    replace_text(&p->text, text, &d->failed);
    replace_text(&p->latex, latex, &d->failed);
}

void document_heading(document *d, const char *text) {
    add(d, PART_HEADING, text, NULL, NULL, NULL);
}

void document_paragraph(document *d, const char *text) {
    add(d, PART_PARAGRAPH, text, NULL, NULL, NULL);
}

void document_code(document *d, const char *text) {
    add(d, PART_CODE, text, NULL, NULL, NULL);
}

/* LaTeX from a plugin may be no more than a formula: it may not leave its delimiters, link, style
 * the page, define commands or touch files. */
static bool is_formula(const char *latex) {
    static const char *const beginnings[] = {
        "href",           "url",        "style",    "class",   "cssId",     "data",
        "html",           "mmlToken",   "bbox",     "require", "autoload",  "def",
        "gdef",           "edef",       "xdef",     "let",     "futurelet", "newcommand",
        "newenvironment", "renew",      "provide",  "Declare", "csname",    "catcode",
        "makeat",         "scantokens", "input",    "include", "open",      "read",
        "write",          "special",    "directlua"};
    long depth = 0;
    for (const char *c = latex; *c && depth >= 0; c++) {
        if (*c == '$' || (c[0] == '^' && c[1] == '^'))
            return false;
        depth += (*c == '{') - (*c == '}');
        if (*c != '\\' || !c[1])
            continue;
        c++;
        for (size_t k = 0; k < sizeof beginnings / sizeof *beginnings; k++)
            if (strncmp(c, beginnings[k], strlen(beginnings[k])) == 0)
                return false;
    }
    return depth == 0;
}

void document_equations(document *d, const char *latex, const char *plain) {
    add(d, latex && is_formula(latex) ? PART_EQUATIONS : PART_CODE, plain ? plain : latex, latex,
        NULL, NULL);
}

void document_table(document *d, const table *t) {
    add(d, PART_TABLE, NULL, NULL, t, NULL);
}

void document_figure(document *d, const figure *f) {
    add(d, PART_FIGURE, NULL, NULL, NULL, f);
}

void document_image(document *d, const image *png, const char *plain) {
    add(d, PART_IMAGE, plain, NULL, NULL, NULL);
    unsigned char *bytes = d->failed ? NULL : malloc(png->length);
    d->failed = !bytes;
    if (bytes)
        d->parts[d->count - 1].image =
            (image){memcpy(bytes, png->bytes, png->length), png->length, png->width, png->height};
}

void document_append(document *d, const document *more) {
    d->failed |= more->failed;
    for (size_t i = 0, count = more->count; i < count; i++) {
        part p = more->parts[i];
        if (p.kind == PART_IMAGE)
            document_image(d, &p.image, p.text);
        else
            add(d, p.kind, p.text, p.latex, p.table, p.figure);
    }
}

void document_plain(document *d, const char *text) {
    replace_text(&d->plain, text, &d->failed);
}

void document_watch(document *d, const atomic_int *stop) {
    d->stop = stop;
}
