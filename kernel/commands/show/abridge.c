#include "commands/show/abridge.h"

#include "language/writing.h"
#include "render/table.h"

typedef struct abridger {
    interp *in;
    writer *text;
    bool for_table, cut;
} abridger;

static void add_value(abridger *a, value *v, size_t room);

static void add_list(abridger *a, value *list, size_t room) {
    size_t length = list_length(a->in, list);
    size_t end = room >= 50 ? 5 : room >= 6 ? 2 : room >= 2;
    /* A few rows say more than many that are each cut to nothing. */
    value *row = length > 2 * end ? plain_list(a->in, list_item(a->in, list, 0)) : NULL;
    bool fits = length * (row && list_length(a->in, row) > 1 ? 2 : 1) <= room;
    size_t shown = fits ? length : 2 * end;
    if (fits)
        end = length;
    writer_add(a->text, "[");
    for (size_t i = 0; i < length; i++) {
        writer_add(a->text, i ? ", " : "");
        if (i == end) {
            writer_add(a->text, "…");
            a->cut = true;
            i = length - end - 1;
        } else {
            add_value(a, list_item(a->in, list, i), room / shown);
        }
    }
    writer_add(a->text, "]");
}

static void add_record(abridger *a, value *record, size_t room) {
    const char *const *names;
    size_t count = field_names(a->in, record, &names);
    writer_add(a->text, "{");
    for (size_t i = 0; i < count && i < room; i++) {
        writer_format(a->text, "%s%s: ", i ? ", " : "", names[i]);
        add_value(a, get_field(a->in, record, names[i]), room / count);
    }
    a->cut |= count > room;
    writer_add(a->text, count <= room ? "}" : room ? ", …}" : "…}");
}

static void add_value(abridger *a, value *v, size_t room) {
    char number[NUMBER_SIZE];
    value_type type = type_of(v);
    value *list = type == VALUE_RANGE ? NULL : plain_list(a->in, v);
    if (list)
        add_list(a, list, room);
    else if (type == VALUE_RECORD)
        add_record(a, v, room);
    else if (a->for_table && type == VALUE_NUMBER)
        writer_add(a->text, format_number(number_of(v), number));
    else if (a->for_table && type == VALUE_COMPLEX)
        writer_add(a->text, format_complex(number_of(v), imag_of(v), number));
    else
        writer_add(a->text, brief_text(a->in, v));
}

const char *abridged_text(interp *in, value *v, size_t most, bool for_table, bool *cut) {
    abridger a = {in, writer_new(in), for_table, false};
    add_value(&a, v, most);
    if (cut)
        *cut = a.cut;
    return writer_text(a.text);
}
