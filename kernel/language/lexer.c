#include "language/lexer.h"

#include "language/utf8.h"

#include <stdlib.h>
#include <string.h>

typedef struct lexeme {
    const char *text;
    token_kind kind;
} lexeme;

static const lexeme keywords[] = {
    {"true", TOKEN_TRUE},   {"True", TOKEN_TRUE},   {"TRUE", TOKEN_TRUE}, {"false", TOKEN_FALSE},
    {"False", TOKEN_FALSE}, {"FALSE", TOKEN_FALSE}, {"and", TOKEN_AND},   {"or", TOKEN_OR},
    {"not", TOKEN_NOT},     {"if", TOKEN_IF},       {"else", TOKEN_ELSE}, {"for", TOKEN_FOR},
    {"in", TOKEN_IN},       {NULL, TOKEN_NAME}};

/* A symbol comes before any that it begins with. The typographic ones are for formulas pasted from
 * a paper; the unknown ones are whole so that an error can name them. */
static const lexeme symbols[] = {
    {"...", TOKEN_UNKNOWN},     {".*", TOKEN_UNKNOWN},    {"./", TOKEN_UNKNOWN},
    {".^", TOKEN_UNKNOWN},      {"&&", TOKEN_UNKNOWN},    {"||", TOKEN_UNKNOWN},
    {"+=", TOKEN_UNKNOWN},      {"-=", TOKEN_UNKNOWN},    {"*=", TOKEN_UNKNOWN},
    {"/=", TOKEN_UNKNOWN},      {"%%", TOKEN_UNKNOWN},    {"%*%", TOKEN_UNKNOWN},
    {"->", TOKEN_UNKNOWN},      {"..", TOKEN_DOTS},       {"**", TOKEN_POWER},
    {"//", TOKEN_FLOOR_DIVIDE}, {"==", TOKEN_EQUAL},      {"!=", TOKEN_UNEQUAL},
    {"~=", TOKEN_UNEQUAL},      {"<=", TOKEN_AT_MOST},    {">=", TOKEN_AT_LEAST},
    {"+", TOKEN_PLUS},          {"-", TOKEN_MINUS},       {"*", TOKEN_TIMES},
    {"/", TOKEN_DIVIDE},        {"%", TOKEN_MODULO},      {"^", TOKEN_POWER},
    {"<", TOKEN_LESS},          {">", TOKEN_GREATER},     {"=", TOKEN_ASSIGN},
    {".", TOKEN_DOT},           {",", TOKEN_COMMA},       {":", TOKEN_COLON},
    {";", TOKEN_SEMICOLON},     {"?", TOKEN_QUESTION},    {"(", TOKEN_OPEN_ROUND},
    {")", TOKEN_CLOSE_ROUND},   {"[", TOKEN_OPEN_SQUARE}, {"]", TOKEN_CLOSE_SQUARE},
    {"{", TOKEN_OPEN_CURLY},    {"}", TOKEN_CLOSE_CURLY}, {"\n", TOKEN_NEWLINE},
    {"−", TOKEN_MINUS},         {"–", TOKEN_MINUS},       {"×", TOKEN_TIMES},
    {"·", TOKEN_TIMES},         {"⋅", TOKEN_TIMES},       {"∗", TOKEN_TIMES},
    {"÷", TOKEN_DIVIDE},        {"≤", TOKEN_AT_MOST},     {"≥", TOKEN_AT_LEAST},
    {"≠", TOKEN_UNEQUAL},       {"‐", TOKEN_MINUS},       {"‑", TOKEN_MINUS},
    {"‒", TOKEN_MINUS},         {"—", TOKEN_MINUS},       {NULL, TOKEN_UNKNOWN}};

/* Opening and closing quotes. */
static const char *const quotes[][2] = {
    {"\"\"\"", "\"\"\""}, {"'''", "'''"}, {"\"", "\""}, {"'", "'"}, {"“", "”"},  {"”", "”"},
    {"‘", "’"},           {"’", "’"},     {"„", "“"},   {"«", "»"}, {NULL, NULL}};

bool is_word(token_kind kind) {
    return kind >= TOKEN_NAME && kind <= TOKEN_IN;
}

bool is_opening(token_kind kind) {
    return kind >= TOKEN_OPEN_ROUND && kind <= TOKEN_OPEN_CURLY;
}

bool is_closing(token_kind kind) {
    return kind >= TOKEN_CLOSE_ROUND && kind <= TOKEN_CLOSE_CURLY;
}

static char byte_at(const lexer *lex, size_t ahead) {
    return lex->offset + ahead < lex->end ? lex->source[lex->offset + ahead] : '\0';
}

static bool digit_at(const lexer *lex, size_t ahead) {
    return byte_at(lex, ahead) >= '0' && byte_at(lex, ahead) <= '9';
}

static uint32_t character_at(const lexer *lex) {
    uint32_t c;
    utf8_read(lex->source + lex->offset, lex->end - lex->offset, &c);
    return c;
}

static void skip_character(lexer *lex) {
    lex->offset += lex->offset < lex->end;
    while (utf8_continues(byte_at(lex, 0)))
        lex->offset++;
}

static bool skip_text(lexer *lex, const char *text) {
    if (byte_at(lex, 0) != text[0])
        return false;
    size_t length = strlen(text);
    if (length > lex->end - lex->offset || memcmp(lex->source + lex->offset, text, length) != 0)
        return false;
    lex->offset += length;
    return true;
}

static bool is_blank(uint32_t c) {
    return c == ' ' || c == '\t' || c == '\r' || c == '\f' || c == 0xA0 ||
           (c >= 0x2000 && c <= 0x200B) || c == 0x202F || c == 0xFEFF;
}

static void skip_blanks(lexer *lex) {
    for (;;) {
        uint32_t c = character_at(lex);
        if (c == '#') {
            while (lex->offset < lex->end && byte_at(lex, 0) != '\n')
                lex->offset++;
        } else if (is_blank(c) || (c == '\n' && lex->brackets > 0)) {
            skip_character(lex);
        } else if (!skip_text(lex, "\\\n")) {
            return;
        }
    }
}

static void skip_digits(lexer *lex) {
    while (digit_at(lex, 0) || (byte_at(lex, 0) == '_' && digit_at(lex, 1)))
        lex->offset++;
}

static void skip_name(lexer *lex) {
    while (continues_name(character_at(lex)))
        skip_character(lex);
}

static void skip_number(lexer *lex) {
    skip_digits(lex);
    if (byte_at(lex, 0) == '.' && byte_at(lex, 1) != '.') {
        lex->offset++;
        skip_digits(lex);
    }
    size_t before = lex->offset;
    if (skip_text(lex, "e") || skip_text(lex, "E")) {
        if (!skip_text(lex, "-") && !skip_text(lex, "−") && !skip_text(lex, "–"))
            skip_text(lex, "+");
        if (digit_at(lex, 0))
            skip_digits(lex);
        else
            lex->offset = before;
    }
    /* An imaginary number: 2j as in Python, or 2i as in R. */
    before = lex->offset;
    if ((skip_text(lex, "j") || skip_text(lex, "i")) && continues_name(character_at(lex)))
        lex->offset = before;
}

double token_number(char *digits, bool *is_imaginary) {
    char *to = digits;
    for (const char *from = digits; *from; from++) {
        if ((unsigned char)*from >= 0xC0)
            *to++ = '-'; /* a number holds no other wide character than the minus sign */
        else if (*from != '_' && !utf8_continues(*from))
            *to++ = *from;
    }
    *to = '\0';
    double number = strtod(digits, &to);
    *is_imaginary = *to != '\0';
    return number;
}

static bool scan_string(lexer *lex, token *t) {
    bool raw = skip_text(lex, "r"), formatted = skip_text(lex, "f");
    raw = raw || (formatted && skip_text(lex, "r"));
    size_t q = 0;
    while (quotes[q][0] && !skip_text(lex, quotes[q][0]))
        q++;
    if (!quotes[q][0]) {
        lex->offset = t->start;
        return false;
    }
    t->raw = raw;
    t->formatted = formatted;
    t->triple = q < 2;
    t->text_start = lex->offset;
    for (;;) {
        t->text_end = lex->offset;
        t->unclosed = lex->offset == lex->end || (byte_at(lex, 0) == '\n' && !t->triple);
        if (t->unclosed || skip_text(lex, quotes[q][1]))
            return true;
        skip_text(lex, "\\");
        skip_character(lex);
    }
}

static token_kind scan_word(lexer *lex) {
    const char *word = lex->source + lex->offset;
    skip_name(lex);
    size_t length = (size_t)(lex->source + lex->offset - word);
    const lexeme *k = keywords;
    while (k->text && (strlen(k->text) != length || memcmp(k->text, word, length) != 0))
        k++;
    return k->kind;
}

static token_kind scan_symbol(lexer *lex) {
    const lexeme *s = symbols;
    while (s->text && !skip_text(lex, s->text))
        s++;
    if (!s->text)
        skip_character(lex);
    if (is_opening(s->kind))
        lex->brackets++;
    else if (is_closing(s->kind) && lex->brackets > 0)
        lex->brackets--;
    return s->kind;
}

token lex_next(lexer *lex) {
    skip_blanks(lex);
    token t = {.start = lex->offset};
    if (lex->offset == lex->end) {
        t.kind = TOKEN_END;
    } else if (digit_at(lex, 0) || (byte_at(lex, 0) == '.' && digit_at(lex, 1))) {
        skip_number(lex);
        t.kind = TOKEN_NUMBER;
    } else if (scan_string(lex, &t)) {
        t.kind = TOKEN_STRING;
    } else if (starts_name(character_at(lex))) {
        t.kind = scan_word(lex);
    } else {
        t.kind = scan_symbol(lex);
    }
    t.end = lex->offset;
    return t;
}
