/* Raising errors, and the report that shows where they happened. */
#include "language/state.h"
#include "language/utf8.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A longer line is cut to this many bytes on either side of the caret. */
enum { CONTEXT_BYTES = 100 };

static void PRINTF_LIKE(2, 3) report(interp *in, const char *format, ...) {
    size_t used = strlen(in->report);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(in->report + used, sizeof in->report - used, format, arguments);
    va_end(arguments);
}

static size_t line_of(const node *place) {
    size_t line = 1;
    for (size_t i = 0; i < place->offset; i++)
        line += place->code->source[i] == '\n';
    return line;
}

static void report_line(interp *in, const node *place) {
    if (place->code->file_name)
        report(in, "%.1000s:%zu:", place->code->file_name, line_of(place));
    else
        report(in, "line %zu:", line_of(place));
}

/* Copies source text with anything unprintable replaced, and gives the columns it takes. */
static size_t report_source(interp *in, const char *from, const char *to) {
    size_t columns = 0;
    while (from < to) {
        uint32_t c;
        size_t size = utf8_read(from, (size_t)(to - from), &c);
        if (size == 0 || c < ' ')
            report(in, "%s", c == '\t' ? " " : "?");
        else
            report(in, "%.*s", (int)size, from);
        columns += !is_combining(c);
        from += size ? size : 1;
    }
    return columns;
}

static void report_caret(interp *in, const node *place) {
    const char *start = place->code->source, *end = start + place->code->length;
    const char *at = start + place->offset, *from = at, *to = at;
    while (from > start && from[-1] != '\n' && at - from < CONTEXT_BYTES)
        from--;
    while (from < at && utf8_continues(*from))
        from++;
    while (to < end && *to != '\n' && to - at < CONTEXT_BYTES)
        to++;
    while (to > at + 1 && utf8_continues(*to))
        to--;
    const char *cut = from > start && from[-1] != '\n' ? "..." : "";
    report(in, "\n    %s", cut);
    size_t column = strlen(cut) + report_source(in, from, at);
    report_source(in, at, to);
    report(in, "%s\n    %*s^", to < end && *to != '\n' ? "..." : "", (int)column, "");
}

/* The report starts in the cell that is running, since that is what the user is looking at. */
static void write_report(interp *in, const node *place) {
    const node *here = place, *outermost = NULL;
    for (const frame *f = in->at.calls; f; f = f->caller) {
        if (!here || here->code != in->at.running)
            here = f->site;
        outermost = f->site;
    }
    here = here ? here : place;
    in->report[0] = '\0';
    if (!here) {
        report(in, "%s", in->message);
        return;
    }
    report_line(in, here);
    report(in, " %s", in->message);
    report_caret(in, here);
    if (place && here != place) {
        report(in, "\nin %.100s, which was defined earlier:", in->at.calls->definition->text);
        report_caret(in, place);
    } else if (outermost && outermost != here) {
        report(in, "\ncalled from ");
        report_line(in, outermost);
        report_caret(in, outermost);
    }
}

/* Commands and the core report a failed allocation in the same words. */
static const char out_of_memory[] = "Out of memory.";

void record_error(interp *in, const char *name, const node *place, const char *format,
                  va_list arguments) {
    /* The arguments may point into the previous message. */
    char message[MESSAGE_BYTES];
    vsnprintf(message, sizeof message, format, arguments);
    utf8_mend(message);
    /* A name from a file may hold escape codes, which terminals and notebooks would obey. */
    for (char *c = message; (c = strchr(c, '\033'));)
        *c = '?';
    memcpy(in->message, message, strlen(message) + 1);
    write_report(in, place);
    utf8_mend(in->report);
    in->error = (interp_error){name, in->message, in->report};
    in->lacked_memory |= strcmp(message, out_of_memory) == 0;
}

void raise_again(interp *in) {
    if (!in->handler) {
        fprintf(stderr, "error outside interp_protect(): %s\n", in->report);
        abort();
    }
    longjmp(*in->handler, 1);
}

void raise_named(interp *in, const char *name, const node *place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    record_error(in, name, place, format, arguments);
    va_end(arguments);
    raise_again(in);
}

void raise_error(interp *in, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    record_error(in, "Error", in->at.place, format, arguments);
    va_end(arguments);
    raise_again(in);
}

void raise_at(call *c, const argument *arg, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    record_error(c->in, "Error", arg && arg->place ? arg->place : c->in->at.place, format,
                 arguments);
    va_end(arguments);
    raise_again(c->in);
}

/* A string that was typed in the call is shown in its cell; any other as a file of its own. */
void raise_within(call *c, const argument *arg, size_t offset, const char *format, ...) {
    const char *text = string_of(arg->given);
    const node *typed = arg->place;
    chunk own = {.source = text, .length = strlen(text), .file_name = "string"};
    node place = {.code = &own, .offset = offset};
    if (typed) {
        const char *source = typed->code->source;
        lexer lex = {source, typed->offset, typed->code->length, 1};
        token t = lex_next(&lex);
        if (is_word(t.kind) && lex_next(&lex).kind == TOKEN_ASSIGN)
            t = lex_next(&lex);
        if (t.kind == TOKEN_STRING && t.text_end - t.text_start == own.length &&
            memcmp(source + t.text_start, text, own.length) == 0)
            place = (node){.code = typed->code, .offset = t.text_start + offset};
    }
    va_list arguments;
    va_start(arguments, format);
    record_error(c->in, "Error", &place, format, arguments);
    va_end(arguments);
    raise_again(c->in);
}

void raise_interrupted(interp *in) {
    raise_named(in, "Interrupted", in->at.place, "Interrupted.");
}

void raise_out_of_memory(interp *in) {
    raise_error(in, "%s", out_of_memory);
}

void recall_lack_of_memory(interp *in) {
    if (in->lacked_memory)
        raise_out_of_memory(in);
}

void interp_poll(interp *in) {
    recall_lack_of_memory(in);
    if (in->host.interrupt && atomic_load_explicit(in->host.interrupt, memory_order_relaxed))
        raise_interrupted(in);
}

bool interp_protect(interp *in, void (*body)(interp *in, void *data), void *data) {
    jmp_buf handler, *const outer = in->handler;
    const position at = in->at;
    const size_t mark = pool_mark(in);
    volatile bool finished = false;
    if (!outer)
        in->lacked_memory = false;
    in->handler = &handler;
    if (setjmp(handler) == 0) {
        body(in, data);
        finished = true;
    }
    in->handler = outer;
    in->at = at;
    pool_drain(in, mark);
    return finished;
}

const interp_error *interp_last_error(const interp *in) {
    return &in->error;
}
