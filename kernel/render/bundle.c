/* A document as MIME bundles. JupyterLab shows one type of each bundle and prefers HTML, so the
 * HTML carries every part but the figures, equations included. Every display passes through here,
 * and so this is where a bundle is kept under 2 MB. */
#include "render/buffer.h"
#include "render/document_parts.h"
#include "render/figure.h"
#include "render/table.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

static const char out_of_memory[] = "out of memory";

/* JSON may double a text, and base64 makes four characters of three bytes. */
enum { MOST_BYTES = 1990000, MOST_PLAIN = 100000, MOST_MARKUP = 400000 };

/* Takes the text, and returns its beginning with a note if it is too long. */
static char *cut_short(char *text) {
    size_t length = text ? strlen(text) : 0, kept = MOST_PLAIN;
    if (length <= kept)
        return text;
    while (kept > 0 && (text[kept] & 0xC0) == 0x80)
        kept--;
    buffer b = {0};
    buffer_bytes(&b, text, kept);
    buffer_format(&b, "…\nShowing the first %zu of %zu bytes; print() and save() give them all.",
                  kept, length);
    free(text);
    return buffer_finish(&b);
}

static char *plain_of(const part *parts, size_t count) {
    buffer b = {0};
    for (size_t i = 0; i < count; i++) {
        if (i > 0)
            buffer_add(&b, parts[i - 1].kind == PART_HEADING ? "\n" : "\n\n");
        if (parts[i].kind == PART_TABLE)
            buffer_take(&b, table_plain(parts[i].table));
        else if (parts[i].kind == PART_FIGURE)
            buffer_take(&b, figure_summary(parts[i].figure));
        else
            buffer_add(&b, parts[i].text);
    }
    return buffer_finish(&b);
}

static void add_element(buffer *b, const char *tag, const char *text) {
    buffer_format(b, "<%s>", tag);
    buffer_html(b, text);
    buffer_format(b, "</%s>\n", tag);
}

static void add_mathematics(buffer *b, const char *latex) {
    buffer_add(b, "<div>$$");
    for (; *latex; latex++) {
        if (strchr("&<>", *latex))
            buffer_html(b, (char[]){*latex, '\0'});
        else
            buffer_bytes(b, latex, 1);
    }
    buffer_add(b, "$$</div>\n");
}

static char *html_of(const part *parts, size_t count) {
    buffer b = {0};
    for (size_t i = 0; i < count; i++) {
        if (parts[i].kind == PART_TABLE)
            buffer_take(&b, table_html(parts[i].table));
        else if (parts[i].kind == PART_EQUATIONS)
            add_mathematics(&b, parts[i].latex);
        else if (parts[i].kind == PART_CODE)
            add_element(&b, "pre", parts[i].text);
        else
            add_element(&b, parts[i].kind == PART_HEADING ? "h4" : "p", parts[i].text);
    }
    return buffer_finish(&b);
}

static char *latex_of(const part *parts, size_t count) {
    buffer b = {0};
    for (size_t i = 0; i < count; i++)
        if (parts[i].kind == PART_EQUATIONS)
            buffer_format(&b, "%s$$%s$$", b.length ? "\n" : "", parts[i].latex);
    return buffer_finish(&b);
}

/* In steps, since g_base64_encode() ends the process when out of memory. */
static char *base64_of(const unsigned char *bytes, size_t length) {
    char *text = malloc((length / 3 + 1) * 4 + 5);
    if (!text)
        return NULL;
    int state = 0, saved = 0;
    size_t used = g_base64_encode_step(bytes, length, FALSE, text, &state, &saved);
    text[used + g_base64_encode_close(FALSE, text + used, &state, &saved)] = '\0';
    return text;
}

/* Frees the text, which is NULL if making it failed. */
static bool put(cJSON *bundle, const char *type, char *text) {
    if (text)
        mask_controls(text);
    bool added = text && cJSON_AddStringToObject(cJSON_GetObjectItem(bundle, "data"), type, text);
    free(text);
    return added;
}

static const char *put_image(cJSON *bundle, image png) {
    cJSON *size = cJSON_AddObjectToObject(cJSON_GetObjectItem(bundle, "metadata"), "image/png");
    bool added = put(bundle, "image/png", base64_of(png.bytes, png.length)) &&
                 cJSON_AddNumberToObject(size, "width", png.width) &&
                 cJSON_AddNumberToObject(size, "height", png.height);
    return added ? NULL : out_of_memory;
}

static cJSON *new_bundle(cJSON *bundles, int index, char *plain) {
    cJSON *bundle = cJSON_CreateObject();
    if (!cJSON_InsertItemInArray(bundles, index, bundle) ||
        !cJSON_AddObjectToObject(bundle, "data") || !cJSON_AddObjectToObject(bundle, "metadata")) {
        free(plain);
        return NULL;
    }
    return put(bundle, "text/plain", plain) ? bundle : NULL;
}

/* A note on lost pixels goes before the picture, which stays the cell's result. */
static const char *put_picture(cJSON *bundles, cJSON *bundle, const figure *f, size_t room,
                               const atomic_int *stop) {
    static const char note[] =
        "This figure is shown with fewer pixels, to stay under 2 MB; save() writes it in full.";
    image png;
    bool coarse;
    const char *problem = figure_render_within(f, room / 4 * 3, stop, &png, &coarse);
    if (!problem)
        problem = put_image(bundle, png);
    free(png.bytes);
    if (!problem && coarse && !new_bundle(bundles, cJSON_GetArraySize(bundles) - 1, strdup(note)))
        problem = out_of_memory;
    return problem;
}

/* Markup cannot be cut, so what is too long is left to text/plain. */
static bool put_if_short(cJSON *bundle, const char *type, char *text) {
    if (!text || strlen(text) <= MOST_MARKUP)
        return put(bundle, type, text);
    free(text);
    return true;
}

static const char *put_markup(cJSON *bundle, const part *parts, size_t count) {
    size_t code = 0, equations = 0;
    for (size_t i = 0; i < count; i++) {
        code += parts[i].kind == PART_CODE;
        equations += parts[i].kind == PART_EQUATIONS;
    }
    if (equations > 0 && !put_if_short(bundle, "text/latex", latex_of(parts, count)))
        return out_of_memory;
    if (code < count && equations < count &&
        !put_if_short(bundle, "text/html", html_of(parts, count)))
        return out_of_memory;
    return NULL;
}

static const char *add_bundle(cJSON *bundles, const document *d, size_t first, size_t count,
                              bool rich) {
    const part *parts = count ? d->parts + first : NULL;
    char *plain = d->plain && first == 0 ? strdup(d->plain) : plain_of(parts, count);
    plain = rich ? cut_short(plain) : plain;
    size_t words = plain ? strlen(plain) : 0;
    cJSON *bundle = new_bundle(bundles, cJSON_GetArraySize(bundles), plain);
    if (!bundle)
        return out_of_memory;
    if (!rich || count == 0)
        return NULL;
    if (parts->kind == PART_FIGURE)
        return put_picture(bundles, bundle, parts->figure, MOST_BYTES - 2 * words, d->stop);
    if (parts->kind == PART_IMAGE)
        return put_image(bundle, parts->image);
    return put_markup(bundle, parts, count);
}

/* How many parts, from `first`, share a bundle. */
static size_t bundled(const document *d, size_t first) {
    size_t end = first;
    while (end < d->count && d->parts[end].kind != PART_FIGURE && d->parts[end].kind != PART_IMAGE)
        end++;
    return end == first && end < d->count ? 1 : end - first;
}

cJSON *document_bundles(const document *d, bool rich, const char **problem) {
    cJSON *bundles = d->failed ? NULL : cJSON_CreateArray();
    const char *failure = bundles ? NULL : out_of_memory;
    for (size_t first = 0; !failure;) {
        size_t count = rich ? bundled(d, first) : d->count;
        failure = add_bundle(bundles, d, first, count, rich);
        first += count;
        if (first == d->count)
            break;
    }
    if (!failure)
        return bundles;
    if (problem)
        *problem = failure;
    cJSON_Delete(bundles);
    return NULL;
}
