/* Numbers, strings and f-strings. */
#include "language/parser.h"
#include "language/utf8.h"

#include <stdlib.h>
#include <string.h>

node *parse_number(parser *p) {
    refuse_flat_power(p);
    bool is_imaginary;
    double number = token_number(parser_copy(p, p->current.start, p->current.end), &is_imaginary);
    node *n = parser_node(p, is_imaginary ? NODE_IMAGINARY : NODE_NUMBER, p->current.start);
    n->number = number;
    parser_advance(p);
    return n;
}

/* Reads the text of a string token from `at` on. */
typedef struct string_reader {
    parser *p;
    token whole;
    const char *source;
    size_t at;
} string_reader;

/* The byte so far ahead, or NUL beyond the closing quote. */
static char ahead(const string_reader *r, size_t count) {
    return r->at + count < r->whole.text_end ? r->source[r->at + count] : '\0';
}

/* The value of up to `most` digits, which it passes; their count goes to *count. */
static uint32_t read_digits(string_reader *r, uint32_t base, size_t most, size_t *count) {
    static const char digits[] = "0123456789abcdef";
    uint32_t number = 0;
    for (*count = 0; *count < most; ++*count, r->at++) {
        char c = ahead(r, 0);
        const char *digit = memchr(digits, c >= 'A' && c <= 'F' ? c + ('a' - 'A') : c, base);
        if (!digit)
            break;
        number = number * base + (uint32_t)(digit - digits);
    }
    return number;
}

/* Decodes the escape at hand, and gives the number of bytes written. */
static size_t read_escape(string_reader *r, char *out) {
    static const char letters[] = "\\'\"abfnrtv", meanings[] = "\\'\"\a\b\f\n\r\t\v";
    size_t start = r->at++, count;
    char c = ahead(r, 0);
    const char *letter = c ? strchr(letters, c) : NULL;
    if (letter || c == '\n') {
        r->at++;
        if (letter)
            *out = meanings[letter - letters];
        return letter != NULL;
    }
    size_t wanted = c == 'x' ? 2 : c == 'u' ? 4 : c == 'U' ? 8 : 0;
    r->at += wanted > 0;
    uint32_t character = read_digits(r, wanted ? 16 : 8, wanted ? wanted : 3, &count);
    if (count < wanted)
        syntax_error(r->p, start,
                     "\\%c needs %zu hexadecimal digits. For a backslash itself write \\\\, or "
                     "put r before the string.",
                     c, wanted);
    if (count == 0) {
        *out = '\\'; /* as in Python, an unknown escape stands for itself */
        return 1;
    }
    if (character == 0 || character > 0x10FFFF || (character >= 0xD800 && character <= 0xDFFF))
        syntax_error(r->p, start, "A string cannot hold this character.");
    return utf8_write(character, out);
}

static bool is_brace(const string_reader *r) {
    return r->whole.formatted && (ahead(r, 0) == '{' || ahead(r, 0) == '}');
}

/* Plain text, up to the end or a brace that is not doubled. A format spec doubles none. */
static node *read_text(string_reader *r, bool in_spec) {
    node *n = parser_node(r->p, NODE_STRING, r->whole.start);
    size_t start = r->at;
    while (ahead(r, 0) && (!is_brace(r) || (!in_spec && ahead(r, 1) == ahead(r, 0))))
        r->at += is_brace(r) ? 2 : 1;
    size_t end = r->at;
    /* No escape is shorter than what it stands for. */
    char *out = chunk_allocate(r->p->in, r->p->code, end - start + 1);
    n->text = out;
    for (r->at = start; r->at < end;) {
        if (ahead(r, 0) == '\\' && !r->whole.raw) {
            out += read_escape(r, out);
        } else {
            *out++ = ahead(r, 0);
            r->at += is_brace(r) ? 2 : 1;
        }
    }
    return n;
}

static node *read_template(string_reader *r, bool in_spec);

/* {expression=!r:spec}, as a list of one part, or of two where = repeats the expression. */
static node *read_placeholder(string_reader *r) {
    size_t opening = r->at;
    parser inner = *r->p;
    inner.lex = (lexer){r->source, opening + 1, r->whole.text_end, .brackets = 1};
    inner.bracket = &(token){.kind = TOKEN_OPEN_CURLY, .start = opening, .end = opening + 1};
    parser_advance(&inner);
    parser_enter(&inner);
    node *n = parser_node(&inner, NODE_FORMAT, inner.current.start), *parts = n;
    n->first = parse_expression(&inner);
    if (parser_accept(&inner, TOKEN_ASSIGN)) {
        parts = parser_node(&inner, NODE_STRING, opening);
        parts->text = parser_copy(&inner, opening + 1, inner.current.start);
        parts->next = n;
    }
    r->at = inner.current.start;
    if (ahead(r, 0) == '!' && (ahead(r, 1) == 'r' || ahead(r, 1) == 's')) {
        n->text = ahead(r, 1) == 'r' ? "r" : NULL;
        r->at += 2;
    }
    if (ahead(r, 0) == ':') {
        r->at++;
        parser_enter(r->p);
        n->second = read_template(r, true);
        parser_leave(r->p);
    }
    if (ahead(r, 0) != '}')
        syntax_error(r->p, opening,
                     "This { needs a } after its value. For a brace itself write {{.");
    r->at++;
    return parts;
}

static node *read_template(string_reader *r, bool in_spec) {
    node *n = parser_node(r->p, NODE_TEMPLATE, r->whole.start), **tail = &n->first;
    for (;;) {
        *tail = read_text(r, in_spec);
        if (ahead(r, 0) != '{')
            return n;
        (*tail)->next = read_placeholder(r);
        while (*tail)
            tail = &(*tail)->next;
    }
}

node *parse_string(parser *p) {
    string_reader r = {p, p->current, p->code->source, p->current.text_start};
    if (r.whole.unclosed) {
        p->in->stopped_at_end = r.whole.triple && p->lex.end == p->code->length;
        syntax_error(p, r.whole.start, "This string is never closed.%s",
                     r.whole.triple || r.whole.end == p->lex.end
                         ? ""
                         : " A string of several lines takes three quotes.");
    }
    node *n = r.whole.formatted ? read_template(&r, false) : read_text(&r, false);
    if (ahead(&r, 0))
        syntax_error(p, r.at, "This } closes nothing. For a brace itself write }}.");
    parser_advance(p);
    return n;
}
