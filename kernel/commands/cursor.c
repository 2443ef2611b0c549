#include "commands/cursor.h"

#include "commands/assist.h"
#include "language/utf8.h"

#include <stdlib.h>
#include <string.h>

/* An open bracket, or the statement itself. */
typedef struct level {
    term callee, first_argument; /* empty unless the bracket opens a call */
    size_t commas;
    term argument;
    term last; /* the latest term within it */
} level;

typedef struct scan {
    level levels[MAX_DEPTH + 1];
    size_t depth;
    token before;
} scan;

static void take_token(scan *s, token t) {
    level *here = &s->levels[s->depth];
    bool after_term = s->before.kind == TOKEN_NAME || is_closing(s->before.kind);
    if (t.kind == TOKEN_COMMA)
        here->argument = (term){0};
    else if ((t.kind == TOKEN_ASSIGN || t.kind == TOKEN_OPEN_SQUARE) && is_word(s->before.kind))
        here->argument = (term){s->before.start, s->before.end};
    if (is_opening(t.kind) && s->depth < MAX_DEPTH) {
        if (!after_term)
            here->last = (term){t.start, t.start};
        level *inner = &s->levels[++s->depth];
        *inner = (level){0};
        if (after_term && t.kind == TOKEN_OPEN_ROUND) {
            inner->callee = here->last;
            inner->first_argument = (term){t.end, t.end};
        }
    } else if (is_closing(t.kind) && s->depth > 0) {
        s->levels[--s->depth].last.end = t.end;
    } else if (t.kind == TOKEN_COMMA && here->commas++ == 0) {
        here->first_argument.end = t.start;
    } else if (is_word(t.kind) && s->before.kind == TOKEN_DOT) {
        here->last.end = t.end;
    } else if (t.kind != TOKEN_DOT) {
        here->last = (term){t.start, t.end};
    }
    s->before = t;
}

/* Where the expression starts in an f-string that ends inside braces; else 0. */
static size_t open_placeholder(const char *source, const token *string) {
    size_t start = 0;
    for (size_t i = string->text_start; string->formatted && i < string->end; i++) {
        if (source[i] == '{')
            start = start == i ? 0 : i + 1;
        else if (source[i] == '}')
            start = 0;
    }
    return start;
}

static bool ends_in_comment(const char *source, size_t from, size_t cursor) {
    for (size_t i = cursor; i > from && source[i - 1] != '\n'; i--)
        if (source[i - 1] == '#')
            return true;
    return false;
}

/* The strings in each(...) are values of the argument around it. */
static bool lists_values(const char *source, term callee, const token *word) {
    return word->kind == TOKEN_STRING && strncmp(source + callee.start, "each(", 5) == 0;
}

surroundings surroundings_at(interp *in, const char *source, size_t cursor) {
    scan *s = scratch(in, 1, sizeof *s);
    lexer lex = {.source = source, .end = cursor};
    token t = lex_next(&lex);
    for (; t.kind != TOKEN_END; t = lex_next(&lex)) {
        if (t.end == cursor && t.unclosed && open_placeholder(source, &t)) {
            lex.offset = open_placeholder(source, &t);
            t = (token){.kind = TOKEN_OPEN_CURLY, .start = lex.offset - 1, .end = lex.offset};
        } else if (t.end == cursor && (is_word(t.kind) || t.unclosed)) {
            break;
        }
        take_token(s, t);
    }
    surroundings at = {.word = t, .before = s->before, .owner = s->levels[s->depth].last};
    at.in_comment = t.kind == TOKEN_END && ends_in_comment(source, s->before.end, cursor);
    const level *enclosing = &s->levels[s->depth];
    at.directly_in_call = enclosing->callee.end > 0;
    while (enclosing > s->levels &&
           (enclosing->callee.end == 0 || lists_values(source, enclosing->callee, &t)))
        enclosing--;
    if (enclosing > s->levels) {
        at.callee = enclosing->callee;
        at.first_argument = enclosing->first_argument;
        at.commas = enclosing->commas;
        at.argument = enclosing->argument;
    }
    return at;
}

static const char *text_between(interp *in, const char *source, size_t start, size_t end) {
    return scratch_text(in, "%.*s", (int)(end - start), source + start);
}

/* Passes the rest of a bracket that has just opened, and gives its first token. */
static token skip_bracket(lexer *lex) {
    token first = lex_next(lex);
    while (lex->brackets > 0 && lex->offset < lex->end)
        lex_next(lex);
    return first;
}

/* Only model("name") is really called: it is quick, and it knows the model's parameters. */
static value *value_of_call(interp *in, const char *source, value *callee, token first) {
    const command *cmd = command_of(callee);
    if (!cmd)
        return class_of(callee) ? callee : NULL;
    if (strcmp(cmd->name, "model") != 0 || first.kind != TOKEN_STRING)
        return NULL;
    const char *name = text_between(in, source, first.text_start, first.text_end);
    return call_value(in, callee, 1, &(argument){.given = make_string(in, name)});
}

/* Where the index is not a plain number, the first item stands in for the others. */
static value *value_of_item(interp *in, const char *source, value *list, token first) {
    double index = first.kind == TOKEN_NUMBER ? strtod(source + first.start, NULL) : 1;
    if (!(index >= 1 && index <= (double)list_length(in, list)))
        return NULL;
    return list_item(in, list, (size_t)index - 1);
}

typedef struct search {
    const char *source;
    term wanted;
    value *found;
} search;

static void follow_term(interp *in, void *data) {
    search *s = data;
    lexer lex = {.source = s->source, .offset = s->wanted.start, .end = s->wanted.end};
    token t = lex_next(&lex);
    /* Of a list of models, the first speaks for all. */
    if (t.kind == TOKEN_OPEN_SQUARE) {
        t = lex_next(&lex);
        lex.brackets = 0;
    }
    value *v = interp_lookup(in, text_between(in, s->source, t.start, t.end));
    while (v && (t = lex_next(&lex)).kind != TOKEN_END) {
        if (t.kind == TOKEN_DOT) {
            t = lex_next(&lex);
            v = get_field(in, v, text_between(in, s->source, t.start, t.end));
        } else if (t.kind == TOKEN_OPEN_SQUARE) {
            v = value_of_item(in, s->source, v, skip_bracket(&lex));
        } else if (t.kind == TOKEN_OPEN_ROUND) {
            v = value_of_call(in, s->source, v, skip_bracket(&lex));
        } else {
            break;
        }
    }
    s->found = retain(v);
}

value *term_value(interp *in, const char *source, term t) {
    search s = {source, t, NULL};
    if (t.end > t.start)
        interp_protect(in, follow_term, &s);
    return s.found ? autorelease(in, s.found) : NULL;
}

value *subject_at(interp *in, const char *source, size_t cursor) {
    size_t length = strlen(source), size;
    uint32_t c;
    while ((size = utf8_read(source + cursor, length - cursor, &c)) > 0 && continues_name(c))
        cursor += size;
    surroundings at = surroundings_at(in, source, cursor);
    lexer rest = {.source = source, .offset = cursor, .end = length};
    bool names_argument = at.directly_in_call && lex_next(&rest).kind == TOKEN_ASSIGN;
    value *subject = NULL;
    if (is_word(at.word.kind) && !names_argument) {
        size_t start = at.before.kind == TOKEN_DOT ? at.owner.start : at.word.start;
        subject = term_value(in, source, (term){start, cursor});
    }
    /* Within model("name", ...) the model says more than the command. */
    if (!subject && at.callee.end > 0)
        subject = term_value(in, source, (term){at.callee.start, cursor});
    return subject ? subject : term_value(in, source, at.callee);
}
