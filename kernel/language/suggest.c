/* The nearest name to a misspelt one. */
#include "language/interp.h"
#include "language/utf8.h"

#include <string.h>

enum { LONGEST = 48, EDIT = 4, CASE_EDIT = 1 };

typedef struct spelling {
    size_t length;
    uint32_t letters[LONGEST];
} spelling;

static bool spell(const char *word, spelling *out) {
    size_t left = strlen(word);
    for (out->length = 0; left > 0 && out->length < LONGEST; out->length++) {
        size_t size = utf8_read(word, left, &out->letters[out->length]);
        size = size ? size : 1;
        word += size;
        left -= size;
    }
    return left == 0;
}

static uint32_t lower_case(uint32_t c) {
    return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c;
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Edit distance, in which swapping neighbours is one edit and a change of case is much less. */
static size_t distance(const spelling *a, const spelling *b) {
    size_t d[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= a->length; i++) {
        for (size_t j = 0; j <= b->length; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = (i + j) * EDIT;
                continue;
            }
            uint32_t x = a->letters[i - 1], y = b->letters[j - 1];
            size_t change = x == y ? 0 : lower_case(x) == lower_case(y) ? CASE_EDIT : EDIT;
            d[i][j] = smaller(d[i - 1][j - 1] + change, smaller(d[i - 1][j], d[i][j - 1]) + EDIT);
            if (i > 1 && j > 1 && x == b->letters[j - 2] && y == a->letters[i - 2])
                d[i][j] = smaller(d[i][j], d[i - 2][j - 2] + EDIT);
        }
    }
    return d[a->length][b->length];
}

const char *suggestion(interp *in, const char *word, const char *const *names, size_t count) {
    spelling typed, known;
    if (!spell(word, &typed))
        return "";
    const char *best = NULL;
    size_t least = 0;
    for (size_t i = 0; i < count; i++) {
        if (!spell(names[i], &known))
            continue;
        /* One edit in three letters; any two names of one letter are an edit apart. */
        size_t longer = typed.length > known.length ? typed.length : known.length;
        size_t allowed = longer < 2 ? CASE_EDIT : longer < 3 ? EDIT : longer / 3 * EDIT;
        size_t d = distance(&typed, &known);
        if (d > 0 && d <= allowed &&
            (!best || d < least || (d == least && strcmp(names[i], best) < 0))) {
            best = names[i];
            least = d;
        }
    }
    return best ? scratch_text(in, " Did you mean %s?", best) : "";
}
