#include "commands/page.h"

#include "commands/show/present.h"
#include "render/document.h"
#include "render/table.h"

#include <string.h>

page new_page(interp *in) {
    return (page){.in = in, .shown = new_document(in)};
}

static void add_escaped(writer *w, const char *text) {
    for (; *text; text++) {
        writer_add(w, strchr("\\`*_<|$", *text) ? "\\" : "");
        writer_bytes(w, text, 1);
    }
}

void add_heading(page *p, const char *text) {
    if (p->shown)
        document_heading(p->shown, text);
    else
        writer_format(p->markdown, "\n### %s\n", text);
}

void add_paragraphs(page *p, const char *text) {
    while (text && *text) {
        const char *gap = strstr(text, "\n\n");
        size_t length = gap ? (size_t)(gap - text) : strlen(text);
        const char *paragraph = scratch_text(p->in, "%.*s", (int)length, text);
        if (p->shown) {
            document_paragraph(p->shown, paragraph);
        } else {
            writer_add(p->markdown, "\n");
            add_escaped(p->markdown, paragraph);
            writer_add(p->markdown, "\n");
        }
        text = gap ? gap + 2 : NULL;
    }
}

void add_code(page *p, const char *language, const char *text) {
    if (p->shown)
        document_code(p->shown, text);
    else
        writer_format(p->markdown, "\n```%s\n%s\n```\n", language, text);
}

void start_table(page *p, const char *first, const char *second) {
    if (!p->shown) {
        writer_format(p->markdown, "\n| %s | %s |\n|---|---|\n", first, second);
        return;
    }
    p->rows = new_table(p->in);
    table_column(p->rows, first);
    table_column(p->rows, second);
}

void add_row(page *p, const char *name, const char *meaning) {
    if (p->shown) {
        table_text(p->rows, name);
        table_text(p->rows, meaning);
    } else {
        writer_format(p->markdown, "| `%s` | ", name);
        add_escaped(p->markdown, meaning);
        writer_add(p->markdown, " |\n");
    }
}

void end_table(page *p) {
    if (p->shown)
        document_table(p->shown, p->rows);
}
