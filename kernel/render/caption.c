/* The one caption under a figure. Panels whose captions differ only in their numbers share a line,
 * as in "(a, c) ring(sites=5|7)", so that the settings are all stated and crowd no panel. */
#include "render/buffer.h"
#include "render/figure_parts.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Lists the caption of each set of axes, in the order of their letters; a grid's own caption
 * stands for those of its panels. Only counts them if `captions` is NULL. */
static size_t collect(const figure *f, const char *outer, const char **captions, size_t count) {
    const char *caption = outer ? outer : f->caption;
    if (!figure_is_grid(f)) {
        if (captions)
            captions[count] = caption ? caption : "";
        return count + 1;
    }
    for (size_t i = 0; i < f->panel_count; i++)
        count = collect(f->panels[i], caption, captions, count);
    return count;
}

/* Of the number, or the list of numbers, that a text begins with; 0 if there is none. */
static size_t number_length(const char *text) {
    if (*text == '[') {
        size_t length = 1 + strspn(text + 1, "0123456789.e+-, ");
        return text[length] == ']' ? length + 1 : 0;
    }
    if (!isdigit((unsigned char)text[*text == '-']))
        return 0;
    size_t length = strspn(text, "0123456789.e+-");
    return length - (text[length - 1] == '.'); /* a full stop */
}

/* The length of the text before the next number. A number is what follows an equals sign, so that
 * the digits of a name are never taken for one. */
static size_t words_length(const char *text) {
    for (const char *at = strchr(text, '='); at; at = strchr(at + 1, '='))
        if (number_length(at + 1) > 0)
            return (size_t)(at + 1 - text);
    return strlen(text);
}

static bool same_words(const char *a, const char *b) {
    while (*a && *b) {
        size_t length = words_length(a);
        if (length != words_length(b) || strncmp(a, b, length) != 0)
            return false;
        a += length + number_length(a + length);
        b += length + number_length(b + length);
    }
    return *a == *b;
}

static bool same_number(const char *a, const char *b) {
    size_t length = number_length(a);
    return length == number_length(b) && strncmp(a, b, length) == 0;
}

/* Adds the number at which each text stands: once if all agree, and once for each row or column if
 * the texts fill a grid of `columns` and agree along those. */
static void add_numbers(buffer *b, size_t count, const char **texts, size_t columns) {
    bool by_row = columns > 1 && count > columns && count % columns == 0, by_column = by_row;
    bool same = true;
    for (size_t i = 0; i < count; i++) {
        same &= same_number(texts[i], texts[0]);
        by_row = by_row && same_number(texts[i], texts[i - i % columns]);
        by_column = by_column && same_number(texts[i], texts[i % columns]);
    }
    size_t end = same ? 1 : by_column ? columns : count;
    for (size_t i = 0; i < end; i += by_row ? columns : 1)
        buffer_format(b, "%s%.*s", i ? "|" : "", (int)number_length(texts[i]), texts[i]);
    buffer_add(b, by_column && !same ? " by column" : "");
}

/* Merges captions of the same words. It moves each pointer to the end of its text. */
static void add_merged(buffer *b, size_t count, const char **texts, size_t columns) {
    while (*texts[0]) {
        size_t words = words_length(texts[0]);
        buffer_bytes(b, texts[0], words);
        for (size_t i = 0; i < count; i++)
            texts[i] += words;
        add_numbers(b, count, texts, columns);
        for (size_t i = 0; i < count; i++)
            texts[i] += number_length(texts[i]);
    }
}

/* Adds the line of the panels that are worded like panel `first`, and strikes them off. */
static void add_line(buffer *b, size_t count, const char **captions, size_t first,
                     const char **texts, size_t columns) {
    const char *model = captions[first];
    size_t members = 0, listed = 0;
    bool all_same = true;
    for (size_t i = first; i < count; i++)
        if (same_words(model, captions[i])) {
            members++;
            all_same &= same_text(model, captions[i]);
        }
    buffer_add(b, b->length ? "\n" : "");
    for (size_t i = first, seen = 0; i < count; i++) {
        char letter[LETTER_SIZE];
        if (!same_words(model, captions[i]))
            continue;
        if (members < count)
            buffer_format(b, "%s%s%s", seen ? ", " : "(", panel_letter(i, letter),
                          seen + 1 == members ? ") " : "");
        if (seen++ == 0 || !all_same)
            texts[listed++] = captions[i];
        captions[i] = "";
    }
    /* Neighbours often come in pairs, as two views of one run; a pair needs its numbers once. */
    size_t run = 1;
    while (run < listed && same_text(texts[run], texts[0]))
        run++;
    bool in_runs = listed % run == 0;
    for (size_t i = 0; i < listed; i++)
        in_runs &= same_text(texts[i], texts[i - i % run]);
    for (size_t i = 0; in_runs && i < listed / run; i++)
        texts[i] = texts[i * run];
    listed /= in_runs ? run : 1;
    if (listed > 0)
        add_merged(b, listed, texts, listed == count ? columns : 0);
}

char *page_caption(const figure *f) {
    size_t count = collect(f, NULL, NULL, 0);
    const char **captions = calloc(2 * count + 1, sizeof *captions);
    if (!captions)
        return NULL;
    buffer b = {0};
    collect(f, NULL, captions, 0);
    for (size_t i = 0; i < count; i++)
        if (captions[i] && *captions[i])
            add_line(&b, count, captions, i, captions + count,
                     count == f->panel_count ? f->columns : 0);
    free(captions);
    return buffer_finish(&b);
}
