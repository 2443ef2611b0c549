/* A table as a LaTeX tabular, in ASCII, which needs no package. */
#include "render/buffer.h"
#include "render/table_parts.h"

#include <glib.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Each character of `letters` stands for the word in the same place among `words`. */
typedef struct alphabet {
    const char *letters, *words, *before, *after;
} alphabet;

static const alphabet alphabets[] = {
    {"#$%&_{}", "# $ % & _ { }", "\\", ""},
    /* These would be read as options of the \\ before them. */
    {"[]*", "[ ] *", "{", "}"},
    {"\\^~<>|`'‘’“”–—…¿¡§¶†‡©®£•",
     "textbackslash textasciicircum textasciitilde textless textgreater textbar textquoteleft "
     "textquoteright textquoteleft textquoteright textquotedblleft textquotedblright textendash "
     "textemdash dots textquestiondown textexclamdown S P dag ddag copyright textregistered pounds "
     "textbullet",
     "\\", "{}"},
    {"\"", "34", "\\texttt{\\char", "}"},
    {"ßæÆœŒøØłŁı", "ss ae AE oe OE o O l L i", "{\\", "}"},
    {"αβγδεϵζηθϑικλμµνξπρϱσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ",
     "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu mu nu "
     "xi "
     "pi rho varrho sigma varsigma tau upsilon varphi phi chi psi omega Gamma Delta Theta Lambda "
     "Xi "
     "Pi Sigma Upsilon Phi Psi Omega",
     "$\\", "$"},
    {"‐‑‒´„ﬀﬁﬂﬃﬄ", "- - -- ' ,, ff fi fl ffi ffl", "{", "}"},
    {"«»", "ll gg", "{$\\", "$}"},
    {"οΑΒΕΖΗΙΚΜΝΟΡΤΧ", "o A B E Z H I K M N O P T X", "", ""},
    {"·×÷±∓≤≥≠≈∼≡∝∞∂∇√∑∏∫∈∩∪→←↔↑↓⇒⋯⋮⋱ℓ∘○●∅¬∧∨∗⊥⋅▸",
     "cdot times div pm mp leq geq neq approx sim equiv propto infty partial nabla surd sum prod "
     "int "
     "in cap cup rightarrow leftarrow leftrightarrow uparrow downarrow Rightarrow cdots vdots "
     "ddots "
     "ell circ circ bullet emptyset neg wedge vee ast perp cdot triangleright",
     "{$\\", "$}"},
    {"−°′″½¼¾", "- ^\\circ ' '' 1/2 1/4 3/4", "$", "$"},
    {"₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0 1 2 3 4 5 6 7 8 9 + - a e h i j k l m n o p r s t u v x",
     "$_{", "}$"},
    {"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿªº", "0 1 2 3 4 5 6 7 8 9 + - n a o", "$^{", "}$"}};

static const alphabet accents = {
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030A\u030B\u030C\u0323\u0327",
    "` ' ^ ~ = u . \" r H v d c", "\\", "{"};

static bool add_from(buffer *b, const alphabet *a, gunichar c) {
    const char *found = g_utf8_strchr(a->letters, -1, c), *word = a->words;
    if (!found)
        return false;
    for (glong k = g_utf8_pointer_to_offset(a->letters, found); k > 0; k--)
        word += strcspn(word, " ") + 1;
    buffer_format(b, "%s%.*s%s", a->before, (int)strcspn(word, " "), word, a->after);
    return true;
}

static void add_character(buffer *b, gunichar c) {
    for (size_t k = 0; k < sizeof alphabets / sizeof *alphabets; k++)
        if (add_from(b, &alphabets[k], c))
            return;
    if (g_unichar_isspace(c) || g_unichar_iscntrl(c))
        buffer_add(b, " ");
    else if (c < 128)
        buffer_format(b, "%c", (char)c);
    else
        buffer_format(b, "{[}U+%04X{]}", c);
}

/* Each letter with the accents that follow it in decomposed text. An accent that LaTeX's usual
 * fonts lack is left off. */
static void add_letter(buffer *b, const char *letter, const char *end) {
    const char *last = g_utf8_prev_char(end);
    if (last == letter) {
        add_character(b, g_utf8_get_char(letter));
        return;
    }
    enum { MOST_BYTES = 8 };
    gunichar whole;
    if (g_utf8_next_char(letter) == last && !g_unichar_isalpha(g_utf8_get_char(letter)) &&
        g_unichar_compose(g_utf8_get_char(letter), g_utf8_get_char(last), &whole)) {
        add_character(b, whole);
        return;
    }
    if (end - letter > MOST_BYTES) {
        add_character(b, g_utf8_get_char(letter));
        return;
    }
    bool is_known = add_from(b, &accents, g_utf8_get_char(last));
    add_letter(b, letter, last);
    buffer_add(b, is_known ? "}" : "");
}

static void add_text(buffer *b, const char *text) {
    char *valid = g_utf8_make_valid(text, -1),
         *parts = g_utf8_normalize(valid, -1, G_NORMALIZE_NFD);
    for (const char *letter = parts, *end; *letter; letter = end) {
        for (end = g_utf8_next_char(letter); g_unichar_ismark(g_utf8_get_char(end));)
            end = g_utf8_next_char(end);
        add_letter(b, letter, end);
        buffer_add(b, *letter == '-' && *end == '-' ? "{}" : ""); /* or they would join as a dash */
    }
    g_free(parts);
    g_free(valid);
}

/* As mathematics, without the dollar signs. */
static void add_number(buffer *b, double x) {
    char digits[NUMBER_SIZE];
    const char *exponent = strchr(format_number(x, digits), 'e');
    if (!isfinite(x))
        buffer_add(b, isnan(x) ? "\\mathrm{NaN}" : x < 0 ? "-\\infty" : "\\infty");
    else if (exponent)
        buffer_format(b, "%.*s \\times 10^{%ld}", (int)(exponent - digits), digits,
                      strtol(exponent + 1, NULL, 10));
    else
        buffer_add(b, digits);
}

static void add_cell(buffer *b, cell c) {
    if (c.type == CELL_TEXT || c.type == CELL_BOOL)
        add_text(b, c.type == CELL_TEXT ? c.text : c.number != 0 ? "true" : "false");
    if (c.type != CELL_NUMBER && c.type != CELL_COMPLEX)
        return;
    buffer_add(b, "$");
    add_number(b, c.number);
    if (c.type == CELL_COMPLEX && c.imag != 0) {
        buffer_add(b, c.imag < 0 ? " - " : " + ");
        add_number(b, fabs(c.imag));
        buffer_add(b, "\\,i");
    }
    buffer_add(b, "$");
}

static bool holds_text(const table *t, size_t column) {
    for (size_t i = 0; i < table_rows(t); i++) {
        cell c = table_cell(t, i, column);
        if (c.type == CELL_BOOL || (c.type == CELL_TEXT && *c.text))
            return true;
    }
    return false;
}

char *table_latex(const table *t) {
    buffer b = {.failed = t->failed};
    size_t columns = table_columns(t);
    if (t->note) {
        buffer_add(&b, "% ");
        add_text(&b, t->note);
        buffer_add(&b, "\n");
    }
    buffer_add(&b, columns ? "\\begin{tabular}{" : "\\begin{tabular}{l");
    for (size_t j = 0; j < columns; j++)
        buffer_add(&b, holds_text(t, j) ? "l" : "r");
    buffer_add(&b, "}\n");
    if (t->caption && columns) {
        buffer_format(&b, "\\multicolumn{%zu}{l}{", columns);
        add_text(&b, t->caption);
        buffer_add(&b, "} \\\\\n");
    }
    buffer_add(&b, "\\hline\n");
    for (size_t j = 0; j < columns; j++) {
        add_text(&b, table_column_name(t, j));
        buffer_add(&b, j + 1 < columns ? " & " : " \\\\\n\\hline\n");
    }
    for (size_t i = 0; i < table_rows(t); i++)
        for (size_t j = 0; j < columns; j++) {
            add_cell(&b, table_cell(t, i, j));
            buffer_add(&b, j + 1 < columns ? " & " : " \\\\\n");
        }
    buffer_add(&b, "\\hline\n\\end{tabular}\n");
    return buffer_finish(&b);
}
