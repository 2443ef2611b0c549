#include "commands/xppaut/lines.h"

#include "commands/host/host.h"
#include "language/writing.h"
#include "metapop/text_file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LARGEST_FILE = 1000000,
    LARGEST_EXPANSION = 4000000,
    LONGEST_ARRAY = 5000,
    LARGEST_INDEX = 1000000,
    LONGEST_BLOCK = 256,
    LONGEST_TITLE = 100
};

typedef struct source {
    ode_cursor rest; /* of the file; its line is the last one taken */
    const char *title;
    bool has_begun;
    double expansion; /* bytes, so far */
    ode_visitor *visit;
    void *data;
} source;

typedef struct index_range {
    long first, last;
} index_range;

/* Makes blanks of control characters, and ASCII of what a word processor or a PDF puts for it. */
static void simplify(char *text) {
    static const struct {
        const char *fancy;
        char plain;
    } marks[] = {{"\u00a0", ' '},  {"\u2212", '-'}, {"\u2019", '\''},
                 {"\u2032", '\''}, {"\u201c", '"'}, {"\u201d", '"'}};
    for (const char *from = text; *from; text++) {
        const char *here = from++;
        char plain = *here != '\n' && iscntrl((unsigned char)*here) ? ' ' : *here;
        for (size_t m = 0; m < sizeof marks / sizeof *marks; m++)
            if (strncmp(here, marks[m].fancy, strlen(marks[m].fancy)) == 0) {
                plain = marks[m].plain;
                from = here + strlen(marks[m].fancy);
            }
        *text = plain;
    }
    *text = '\0';
}

static ode_word trimmed(const char *start, size_t length) {
    while (length > 0 && start[length - 1] == ' ')
        length--;
    return (ode_word){start, (int)length};
}

static ode_word take_line(source *s) {
    const char *start = s->rest.at;
    size_t length = strcspn(start, "\n");
    s->rest.at += length + (start[length] == '\n');
    s->rest.line++;
    return trimmed(start, length);
}

static bool is_continued(ode_word line) {
    return line.length > 0 && line.start[line.length - 1] == '\\';
}

static bool has_words(const char *text) {
    while (ispunct((unsigned char)*text) || *text == ' ')
        text++;
    return *text;
}

static void read_comment(source *s, ode_word line) {
    ode_cursor c = s->rest;
    c.at = ode_copy(c.in, line);
    ode_word include = {c.at, (int)strlen("#include")};
    if (ode_skip(&c, "#include ") && !ode_is_over(&c) && !strchr(c.at, ' '))
        ode_unsupported(&c, include, "reading another file", "Paste its lines here.");
    const char *text = include.start + strspn(include.start, "#\"% ");
    if (!s->has_begun && !s->title && has_words(text) && !strcasestr(text, ".ode") &&
        strlen(text) <= LONGEST_TITLE)
        s->title = text;
    while (is_continued(line))
        line = take_line(s);
}

/* A line that begins with % is a comment too, unless it opens or closes a block. */
static bool is_comment(const char *line, bool is_in_block) {
    if (*line == '%')
        return !is_in_block && line[1 + strspn(line + 1, " ")] != '[';
    return *line == '#' || *line == '"';
}

/* False at the end of the file. */
static bool next_statement(source *s, bool is_in_block, ode_cursor *statement) {
    while (!ode_is_over(&s->rest)) {
        interp_poll(s->rest.in);
        ode_word line = take_line(s);
        if (line.length == 0)
            continue;
        if (is_comment(line.start, is_in_block)) {
            read_comment(s, line);
            continue;
        }
        *statement = s->rest;
        writer *w = writer_new(s->rest.in);
        for (;; line = take_line(s)) {
            const char *remark = memchr(line.start, '#', (size_t)line.length);
            if (remark)
                line = trimmed(line.start, (size_t)(remark - line.start));
            writer_bytes(w, line.start, (size_t)(line.length - is_continued(line)));
            if (!is_continued(line))
                break;
        }
        statement->at = writer_text(w);
        if (*statement->at == '%' || has_words(statement->at))
            return s->has_begun = true;
    }
    return false;
}

static long read_index(ode_cursor *c) {
    bool is_negative = ode_skip(c, "-");
    ode_is_over(c);
    if (!isdigit((unsigned char)*c->at))
        ode_unexpected(c, "a subscript such as [1..10], [j], [j-1], [j*2] or [3]");
    char *end;
    long index = strtol(c->at, &end, 10);
    if (index > LARGEST_INDEX)
        ode_fail(c, "a subscript may be at most %d, and an array may have at most %d items.",
                 LARGEST_INDEX, LONGEST_ARRAY);
    c->at = end;
    return is_negative ? -index : index;
}

/* What follows a "[". It stands for scale * j + offset; a range stands for j. */
typedef struct subscript {
    long scale, offset;
    bool is_range;
    index_range indices;
} subscript;

static subscript read_subscript(ode_cursor *c) {
    subscript s = {.scale = 1};
    if (!ode_skip(c, "j")) {
        long first = read_index(c);
        s = ode_skip(c, "..") ? (subscript){1, 0, true, {first, read_index(c)}}
                              : (subscript){.offset = first};
    } else if (ode_skip(c, "*")) {
        s.scale = read_index(c);
    } else if (ode_skip(c, "+") || *c->at == '-') {
        s.offset = read_index(c);
    }
    ode_expect(c, "]");
    return s;
}

/* Says whether the statement has a range. That of a block is passed in as `is_known`. */
static bool find_range(ode_cursor c, bool is_known, index_range *indices) {
    bool needs_range = false;
    while ((c.at = strchr(c.at, '['))) {
        c.at++;
        subscript s = read_subscript(&c);
        needs_range |= s.scale != 0;
        if (!s.is_range)
            continue;
        if (is_known && (s.indices.first != indices->first || s.indices.last != indices->last))
            ode_fail(&c, "a line, or a %%[..] block, can have only one range of subscripts.");
        is_known = true;
        *indices = s.indices;
    }
    if (needs_range && !is_known)
        ode_fail(&c, "[j] needs a range: begin the line as in x[1..10], or put it in a %%[1..10] "
                     "block.");
    return is_known;
}

static ode_cursor written_out(ode_cursor statement, long j) {
    writer *w = writer_new(statement.in);
    ode_cursor c = statement;
    for (const char *bracket; (bracket = strchr(c.at, '['));) {
        bool ends_name =
            bracket > c.at && (isalnum((unsigned char)bracket[-1]) || bracket[-1] == '_');
        writer_bytes(w, c.at, (size_t)(bracket - c.at));
        c.at = bracket + 1;
        subscript s = read_subscript(&c);
        long index = s.scale * j + s.offset;
        if (index < 0 && ends_name)
            ode_fail(&c, "a subscript comes to %ld, and a name cannot have a negative one.", index);
        writer_format(w, "%ld", index);
    }
    writer_add(w, c.at);
    statement.at = writer_text(w);
    return statement;
}

static bool repeat(source *s, const ode_cursor *head, index_range indices, size_t count,
                   const ode_cursor *statements) {
    long length = labs(indices.last - indices.first) + 1,
         step = indices.last < indices.first ? -1 : 1;
    if (length > LONGEST_ARRAY)
        ode_fail(head, "an array may have at most %d items, not %ld.", LONGEST_ARRAY, length);
    for (size_t i = 0; i < count; i++)
        s->expansion += (double)length * (double)strlen(statements[i].at);
    if (s->expansion > LARGEST_EXPANSION)
        ode_fail(head, "with its arrays written out, the file passes the limit of %g MB.",
                 LARGEST_EXPANSION / 1e6);
    for (long k = 0; k < length; k++)
        for (size_t i = 0; i < count; i++) {
            interp_poll(head->in);
            ode_cursor statement = written_out(statements[i], indices.first + k * step);
            if (!s->visit(&statement, s->data))
                return false;
        }
    return true;
}

/* An integral has brackets and a # of its own, so it is looked for before anything else. */
static void refuse_integrals(const ode_cursor *c) {
    for (const char *at = c->at; (at = strcasestr(at, "int")); at++) {
        const char *next = at + 3 + strspn(at + 3, " ");
        bool is_word = at == c->at || !(isalnum((unsigned char)at[-1]) || at[-1] == '_');
        if (is_word && (*next == '{' || (*next == '[' && strchr(next, '{'))))
            ode_unsupported(c, (ode_word){at, 3}, "Volterra integrals", "");
    }
}

static bool read_block(source *s, const ode_cursor *head) {
    index_range indices = {0};
    if (!find_range(*head, false, &indices))
        ode_fail(head, "a block begins with a range, as in %%[1..10].");
    ode_cursor body[LONGEST_BLOCK + 1];
    for (size_t count = 0; count <= LONGEST_BLOCK; count++) {
        if (!next_statement(s, true, &body[count]))
            ode_fail(head, "this block has no end. Close it with a line that holds only %%.");
        if (*body[count].at == '%') {
            if (strstr(body[count].at, ".."))
                ode_fail(&body[count], "a block cannot begin within another. Close that with %%.");
            return repeat(s, head, indices, count, body);
        }
        refuse_integrals(&body[count]);
        find_range(body[count], true, &indices);
    }
    ode_fail(head, "a block may have at most %d lines.", LONGEST_BLOCK);
}

static bool read_statement(source *s, ode_cursor *statement) {
    if (*statement->at == '%')
        return read_block(s, statement);
    if (*statement->at == '@')
        return s->visit(statement, s->data);
    refuse_integrals(statement);
    index_range indices = {0};
    find_range(*statement, false, &indices);
    return repeat(s, statement, indices, 1, statement);
}

const char *ode_read_statements(interp *in, const char *path, ode_visitor *visit, void *data) {
    char *text = NULL;
    core_check(in, mp_text_file_read(core_context(in), path, LARGEST_FILE, &text));
    simplify(defer(in, free, text));
    source s = {.rest = {in, path, 0, text}, .visit = visit, .data = data};
    ode_cursor statement;
    while (next_statement(&s, false, &statement) && read_statement(&s, &statement))
        ;
    return s.title;
}
