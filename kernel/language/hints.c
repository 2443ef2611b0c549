/* Syntax errors and unknown names, with advice for the habits of Python, R and MATLAB. */
#include "language/evaluator.h"
#include "language/parser.h"
#include "language/utf8.h"

#include <string.h>

/* `words` are separated by spaces. */
typedef struct habit {
    const char *words, *advice;
} habit;

static const char no_shell[] =
    "A cell runs no shell commands: use a terminal (in JupyterLab, File > New > Terminal).";
static const char one_line[] = "A function has a name and a line of its own, as in f(x) = 2 * x.";

/* Words that are a command elsewhere, whether alone or with more after them. */
static const habit programs[] = {
    {"ls cd pwd dir mkdir cp mv git make gcc sudo apt python Rscript jupyter", no_shell},
    {"pip pip3 conda install",
     "There are no packages to install: every command is at hand, and help() lists them."},
    {"metapop", "The program metapop is run from a terminal. In a cell, load_plugin(\"folder\") "
                "compiles a plugin and loads it."},
    {"clear clc rm", "del x forgets a variable, and restarting the kernel forgets them all."},
    {"exit quit", "End the kernel from Jupyter's menu, or a console with Ctrl-D."},
    {"hold", "overlay(a, b) draws figures on the same axes."},
    {NULL, NULL}};

static const habit openers[] = {
    {"while repeat", "There is no while loop. Repeat with a list, as in [f(k) for k in 1..10]."},
    {"for", "There is no for statement. Repeat with a list, as in [f(k) for k in 1..10]."},
    {"if elif elseif else", "There is no if statement. Choose a value with a if test else b."},
    {"import from using",
     "There is nothing to import: every command is at hand, and help() lists them."},
    {"def function return", "A function is one line, as in f(x) = 2 * x."},
    {"class", "There are no classes. A record such as {a: 1} keeps values together."},
    {"% %% //", "A comment starts with #. There are no % commands."},
    {"!", "A cell runs no shell commands: use a terminal. To negate, write not."},
    {"print disp help", "Arguments go in brackets, as in print(x)."},
    {NULL, NULL}};

static const habit symbols[] = {
    {":", "A range is written a..b, as in 1..10 or x[2..5]; span(a, b, n) has n points."},
    {"... …", "A range is written with two dots, as in 1..10."},
    {"&& &", "Write and instead."},
    {"|| |", "Write or instead."},
    {"! ~", "Write not instead."},
    {".* ./ .^", "Leave out the dot: *, / and ^ act element by element."},
    {"+= -= *= /=", "Write the assignment in full, as in x = x + 1."},
    {"%%", "The remainder is written a % b."},
    {"$", "A field is reached with a dot, as in result.number."},
    {"⁰ ¹ ² ³ ⁴ ⁵ ⁶ ⁷ ⁸ ⁹ ⁻", "A power is written with ^, as in x^2 or 10^-3."},
    {"√", "A square root is written sqrt(x)."},
    {"@",
     "A function has a line of its own, as in f(x) = 2 * x, and dot(a, b) multiplies matrices."},
    {"%*%", "dot(a, b) multiplies matrices."},
    {"->", "Assign with =, as in x = 3."},
    {"ﬀ ﬁ ﬂ ﬃ ﬄ", "It is a ligature, as PDFs have for ff, fi and fl. Type its letters one by one."},
    {"\u00AD \u200C \u200D \u2060",
     "It is invisible, and comes with pasted text. Type the word again."},
    {"′ ` ´", "Text goes between straight quotes, and a name cannot have a prime."},
    {"in", "To look for x in a list, write any(list == x)."},
    {NULL, NULL}};

static const habit names[] = {
    {"c list array", "A list is written in square brackets, as in [1, 2, 3]."},
    {"range seq arange", "Write 1..10 for whole numbers, or span(a, b, n) for n points."},
    {"linspace", "Write span(a, b, n) for n evenly spaced points."},
    {"length size numel nrow", "len(x) is the length of a list."},
    {"np numpy math plt scipy library require",
     "There are no modules: every command is at hand, and help() lists them."},
    {"None NULL NA null NaN", "A missing number is nan, and isnan(x) finds them."},
    {"T F", "If a truth value is meant, write true or false."},
    {"set rng", "An analysis takes its seed as an argument, as in seed=1."},
    {"read read_csv pd readtable csvread", "read_table(\"file.csv\") reads a table."},
    {"Inf Infinity", "Infinity is inf."},
    {"disp cat fprintf printf", "print(x) writes a value."},
    {"str paste sprintf num2str", "Put values into text with an f-string, as in f\"r = {r:.2f}\"."},
    {"end", "The last item of a list is x[-1]."},
    {"ln", "The natural logarithm is log."},
    {"pow", "A power is written with ^, as in x^2."},
    {NULL, NULL}};

static const habit argument_names[] = {
    {"na.rm skipna", "To leave out missing numbers, write x[not isnan(x)]."}, {NULL, NULL}};

static const char *advice_for(const habit *habits, const char *word, size_t length) {
    for (; habits->words; habits++) {
        for (const char *w = habits->words; *w; w += *w == ' ') {
            size_t size = strcspn(w, " ");
            if (size == length && memcmp(w, word, length) == 0)
                return habits->advice;
            w += size;
        }
    }
    return NULL;
}

const char *advice_for_name(const char *name) {
    const char *advice = advice_for(names, name, strlen(name));
    return advice ? advice : advice_for(programs, name, strlen(name));
}

const char *advice_for_argument(const char *name) {
    return advice_for(argument_names, name, strlen(name));
}

const char *advice_for_comma(const node *typed) {
    static const char digits[] = "0123456789";
    if (!typed || typed->offset < 2)
        return "";
    const char *comma = typed->code->source + typed->offset - 1;
    size_t after = *comma == ',' && strchr(digits, comma[-1]) ? strspn(comma + 1, digits) : 0;
    return after == 3  ? " Thousands take no separator, and decimals take a point: 1000 and 3.5."
           : after > 0 ? " Decimals take a point, as in 3.5."
                       : "";
}

void syntax_error(parser *p, size_t offset, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    record_error(p->in, "SyntaxError", &(node){.code = p->code, .offset = offset}, format,
                 arguments);
    va_end(arguments);
    raise_again(p->in);
}

static const char *advice_for_token(const parser *p, const habit *habits, const token *t) {
    return advice_for(habits, p->code->source + t->start, t->end - t->start);
}

/* Habits that go wrong only some tokens after the one that shows them. */
static const char *advice_in_statement(const parser *p) {
    lexer lex = {.source = p->code->source, .offset = p->statement.start, .end = p->current.start};
    for (token t = lex_next(&lex); t.kind != TOKEN_END; t = lex_next(&lex)) {
        if (token_is(p, &t, "function"))
            return one_line;
        if (t.kind == TOKEN_MODULO && lex.brackets == 0 && p->current.kind == TOKEN_NAME)
            return "A comment starts with #, and % is the remainder.";
    }
    return NULL;
}

/* Advice that the tokens around the fault suggest, or NULL. */
static const char *advice_in_context(const parser *p) {
    const token *t = &p->current, *before = &p->previous;
    bool in_list = p->bracket && p->bracket->kind == TOKEN_OPEN_SQUARE;
    bool after_number = before->kind == TOKEN_NUMBER, touching = before->end == t->start;
    if (token_is(p, before, "lambda") && (t->kind == TOKEN_NAME || t->kind == TOKEN_COLON))
        return one_line;
    if (t->kind == TOKEN_STRING && touching && t->unclosed && p->code->source[t->start] == '\'')
        return "transpose(x) turns a matrix, and a name cannot have a prime.";
    if (t->kind == TOKEN_NUMBER && after_number && in_list)
        return "Commas separate the items, as in [1, 2, 3].";
    if (t->kind == TOKEN_COLON && before->kind == TOKEN_NAME && p->bracket &&
        p->bracket->kind == TOKEN_OPEN_ROUND && p->code->source[t->end] == ' ')
        return "An argument is named with =, as in r=2.";
    if (t->kind == TOKEN_COMMA && after_number && parser_peek(p).kind == TOKEN_NUMBER)
        return "Decimals take a point, as in 3.5, and a list takes square brackets.";
    if (t->kind == TOKEN_NAME && after_number && touching)
        return "A product needs its *, as in 2*x, and a name cannot start with a digit.";
    if (t->kind == TOKEN_SEMICOLON && in_list)
        return "A matrix is a list of rows, as in [[1, 2], [3, 4]].";
    if (t->kind == TOKEN_ASSIGN && (in_list || !p->bracket))
        return "To compare, write ==.";
    if (t->kind == TOKEN_NEWLINE)
        return "A line continues only inside brackets.";
    const char *advice = advice_for_token(p, symbols, t);
    return advice ? advice : advice_in_statement(p);
}

static const char *name_token(const parser *p, const token *t) {
    const char *text = p->code->source + t->start;
    size_t length = t->end - t->start;
    if (t->kind == TOKEN_END || t->kind == TOKEN_NEWLINE)
        return "the end of the line";
    if (t->kind == TOKEN_STRING)
        return "a string";
    uint32_t c;
    utf8_read(text, length, &c);
    if (t->kind == TOKEN_UNKNOWN && (c < ' ' || c > '~'))
        return scratch_text(p->in, "the character U+%04X", (unsigned)c);
    if (length > 60)
        return t->kind == TOKEN_NUMBER ? "a number" : "a name";
    return scratch_text(p->in, "'%.*s'", (int)length, text);
}

/* In `print(1 2)` the first word is not at fault, as it is in `print 1` and `while (x) ...`. */
static const char *advice_for_statement(const parser *p) {
    const token *first = &p->statement;
    lexer after = {.source = p->code->source, .offset = first->end, .end = p->code->length};
    token second = lex_next(&after);
    if (second.kind == TOKEN_ASSIGN || (p->bracket && first->kind == TOKEN_NAME))
        return NULL;
    bool defined =
        interp_lookup(p->in, scratch_text(p->in, "%.*s", (int)(first->end - first->start),
                                          p->code->source + first->start));
    if (second.kind == TOKEN_OPEN_ROUND && defined)
        return NULL;
    const char *advice = advice_for_token(p, openers, first);
    return advice || defined ? advice : advice_for_token(p, programs, first);
}

void refuse_arrow(parser *p) {
    if (p->current.kind != TOKEN_NAME)
        return;
    lexer ahead = p->lex;
    token t = lex_next(&ahead);
    while (t.kind != TOKEN_END && (ahead.brackets > 0 || is_closing(t.kind) ||
                                   t.kind == TOKEN_DOT || t.kind == TOKEN_NAME))
        t = lex_next(&ahead);
    /* After more than a name, as in result.exponent<-0.5, only the space tells the two apart. */
    const char *rest = t.start == parser_peek(p).start ? "-" : "- ";
    if (t.kind == TOKEN_LESS && strncmp(p->code->source + t.end, rest, strlen(rest)) == 0)
        syntax_error(p, t.start, "Assign with =, not <-. To compare, write < - with a space.");
}

/* A PDF gives 1.5 × 10⁻³ as 1.5 × 10−3, which would be 12. */
void refuse_flat_power(parser *p) {
    const char *before = p->code->source + p->previous.start;
    token sign = parser_peek(p);
    const char *after = p->code->source + sign.end;
    bool is_pasted = sign.kind == TOKEN_MINUS && sign.end - sign.start > 1;
    if (p->previous.kind == TOKEN_TIMES && *before != '*' && token_is(p, &p->current, "10") &&
        is_pasted && sign.start == p->current.end && *after >= '0' && *after <= '9')
        syntax_error(p, sign.start,
                     "A pasted power of ten loses its raised place. Write 1.5e-3, or 1.5 * 10^-3. "
                     "To subtract, put spaces around the sign.");
}

static size_t column_of(const parser *p, size_t offset) {
    size_t start = offset;
    while (start > 0 && p->code->source[start - 1] != '\n')
        start--;
    return offset - start;
}

void refuse_continuation(parser *p, const node *earlier) {
    const token *t = &p->current;
    bool is_sign = t->kind == TOKEN_PLUS || t->kind == TOKEN_MINUS;
    if (earlier && earlier->kind != NODE_SHOW && is_sign && p->code->source[t->end] == ' ' &&
        p->previous.kind == TOKEN_NEWLINE && column_of(p, t->start) > column_of(p, earlier->offset))
        syntax_error(p, t->start,
                     "A line continues only inside brackets, so this would not add to the line "
                     "above. Put ( and ) around the whole formula.");
}

void unexpected_token(parser *p, const char *wanted) {
    const token *t = &p->current;
    const char *advice = advice_for_statement(p);
    if (advice)
        syntax_error(p, p->statement.start, "%s", advice);
    p->in->stopped_at_end =
        t->start == p->code->length || (token_is(p, t, "\\") && t->end == p->code->length);
    if (t->kind == TOKEN_END && p->bracket)
        syntax_error(p, p->bracket->start, "This %c is never closed.",
                     p->code->source[p->bracket->start]);
    if (is_closing(t->kind) && !p->bracket && !wanted)
        syntax_error(p, t->start, "This %c closes nothing.", p->code->source[t->start]);
    advice = advice_in_context(p);
    syntax_error(p, t->start, "Expected %s but found %s.%s%s",
                 wanted ? wanted : "an operator or the end of the line", name_token(p, t),
                 advice ? " " : "", advice ? advice : "");
}
