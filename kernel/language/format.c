/* Python's format specs: [[fill]align][sign][z][#][0][width][,][.precision][type] */
#include "language/operators.h"
#include "language/utf8.h"
#include "language/writing.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { MAX_WIDTH = 1000 };

typedef struct format_spec {
    const char *text;
    char fill[5];
    char align, sign, grouping, type; /* NUL where not given */
    bool no_negative_zero, alternate, zeros;
    int width, precision; /* a precision of -1 where not given */
} format_spec;

static char take_one_of(const char **at, const char *allowed) {
    return **at && strchr(allowed, **at) ? *(*at)++ : '\0';
}

static int take_count(interp *in, const char **at) {
    int count = -1;
    for (char digit; (digit = take_one_of(at, "0123456789"));) {
        count = (count < 0 ? 0 : 10 * count) + (digit - '0');
        if (count > MAX_WIDTH)
            raise_error(in, "The width and precision of a format may be at most %d.", MAX_WIDTH);
    }
    return count;
}

static format_spec read_spec(interp *in, const char *text) {
    format_spec s = {.text = text, .precision = -1};
    const char *at = text;
    uint32_t first;
    size_t size = utf8_read(at, strlen(at), &first);
    if (size > 0 && at[size] && strchr("<>^=", at[size])) {
        memcpy(s.fill, at, size);
        at += size;
    }
    s.align = take_one_of(&at, "<>^=");
    s.sign = take_one_of(&at, "+- ");
    s.no_negative_zero = take_one_of(&at, "z");
    s.alternate = take_one_of(&at, "#");
    s.zeros = take_one_of(&at, "0");
    s.width = take_count(in, &at);
    s.grouping = take_one_of(&at, ",_");
    bool point = take_one_of(&at, ".");
    if (point)
        s.precision = take_count(in, &at);
    s.type = take_one_of(&at, "sdboxXeEfFgG%");
    if (*at || (point && s.precision < 0))
        raise_error(in, "\"%s\" is not a format. Some are .2f, .3e, .4g, .1%%, d and >10.", text);
    if (!s.fill[0])
        s.fill[0] = s.zeros ? '0' : ' ';
    return s;
}

static void repeat(writer *w, const char *text, long times) {
    for (; times > 0; times--)
        writer_add(w, text);
}

static void put_padded(writer *w, const format_spec *s, char align, const char *sign,
                       const char *body) {
    long room = s->width - (long)(strlen(sign) + utf8_count(body, strlen(body)));
    long before = align == '>' ? room : align == '^' ? room / 2 : 0;
    long within = align == '=' ? room : 0;
    repeat(w, s->fill, before);
    writer_add(w, sign);
    repeat(w, s->fill, within);
    writer_add(w, body);
    repeat(w, s->fill, room - before - within);
}

static const char *whole_digits(interp *in, const format_spec *s, double size) {
    if (size != floor(size) || (s->type != 'd' && size >= 0x1p64))
        raise_error(in, "The format \"%s\" is for whole numbers. To round, write .0f.", s->text);
    if (s->type == 'd')
        return scratch_text(in, "%.0f", size);
    const char *digits = s->type == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    uint64_t base = s->type == 'b' ? 2 : s->type == 'o' ? 8 : 16, left = (uint64_t)size;
    char *at = (char *)scratch(in, 65, 1) + 64;
    do {
        *--at = digits[left % base];
        left /= base;
    } while (left > 0);
    return at;
}

static char *upper_case(char *text) {
    for (char *c = text; *c; c++)
        if (*c >= 'a' && *c <= 'z')
            *c = (char)(*c - ('a' - 'A'));
    return text;
}

/* The digits of a number that is not negative. */
static const char *unsigned_digits(interp *in, const format_spec *s, double size) {
    int precision = s->precision < 0 ? 6 : s->precision;
    if (!s->type && s->precision < 0)
        return shortest_digits(size, scratch(in, NUMBER_BYTES, 1));
    if (s->type && strchr("dboxX", s->type) && isfinite(size))
        return whole_digits(in, s, size);
    char *digits;
    if (s->type == '%')
        digits = scratch_text(in, s->alternate ? "%#.*f%%" : "%.*f%%", precision, 100 * size);
    else if (s->type == 'f' || s->type == 'F')
        digits = scratch_text(in, s->alternate ? "%#.*f" : "%.*f", precision, size);
    else if (s->type == 'e' || s->type == 'E')
        digits = scratch_text(in, s->alternate ? "%#.*e" : "%.*e", precision, size);
    else
        digits = scratch_text(in, s->alternate ? "%#.*g" : "%.*g", precision, size);
    return s->type && strchr("EFG", s->type) ? upper_case(digits) : digits;
}

/* Puts the separator between thousands, with leading zeros up to `width` as part of the number. */
static const char *grouped(interp *in, const char *digits, char separator, long width) {
    long whole = (long)strspn(digits, "0123456789"), rest = (long)strlen(digits) - whole;
    if (whole == 0)
        return digits;
    long count = whole;
    while (count + (count - 1) / 3 + rest < width)
        count++;
    writer *w = writer_new(in);
    for (long left = count; left > 0; left--) {
        writer_bytes(w, left > whole ? "0" : &digits[whole - left], 1);
        if (left > 1 && left % 3 == 1)
            writer_bytes(w, &separator, 1);
    }
    writer_add(w, digits + whole);
    return writer_text(w);
}

static void put_real(interp *in, writer *w, const format_spec *s, double x) {
    const char *digits = unsigned_digits(in, s, fabs(x));
    bool shows_zero = isfinite(x) && strcspn(digits, "123456789") >= strcspn(digits, "eE");
    bool negative = x < 0 && !(s->no_negative_zero && shows_zero);
    const char *sign = negative ? "-" : s->sign == '+' ? "+" : s->sign == ' ' ? " " : "";
    if (s->alternate && s->type && strchr("boxX", s->type))
        sign = scratch_text(in, "%s0%c", sign, s->type);
    char align = s->align ? s->align : s->zeros ? '=' : '>';
    if (s->grouping) {
        bool zero_padded = align == '=' && s->fill[0] == '0';
        digits = grouped(in, digits, s->grouping, zero_padded ? s->width - (long)strlen(sign) : 0);
    }
    put_padded(w, s, align, sign, digits);
}

static void put_complex(interp *in, writer *w, const format_spec *s, const value *z) {
    format_spec part = *s;
    writer *both = writer_new(in);
    part.width = 0;
    put_real(in, both, &part, number_of(z));
    part.sign = '+';
    put_real(in, both, &part, imag_of(z));
    writer_add(both, "j");
    put_padded(w, s, s->align ? s->align : '>', "", writer_text(both));
}

static void put_text(interp *in, writer *w, const format_spec *s, const char *text) {
    if (s->precision >= 0) {
        size_t end = 0;
        for (int kept = 0; text[end] && (utf8_continues(text[end]) || kept++ < s->precision);)
            end++;
        text = scratch_text(in, "%.*s", (int)end, text);
    }
    put_padded(w, s, s->align ? s->align : '<', "", text);
}

static void put_formatted(interp *in, writer *w, const format_spec *s, value *v) {
    value *list = plain_list(in, v);
    bool as_number = s->type && s->type != 's';
    if (list) {
        size_t length = list_length(in, list), mark = pool_mark(in);
        writer_add(w, "[");
        for (size_t i = 0; i < length; i++) {
            interp_poll(in);
            writer_add(w, i > 0 ? ", " : "");
            put_formatted(in, w, s, list_item(in, list, i));
            pool_drain(in, mark);
        }
        writer_add(w, "]");
    } else if (as_number && !is_numeric(v)) {
        raise_error(in, "The format \"%s\" is for numbers, and this is %s.", s->text, describe(v));
    } else if (s->type == 's' || !is_numeric(v) || (type_of(v) == VALUE_BOOL && !as_number)) {
        put_text(in, w, s, display_text(in, v));
    } else if (type_of(v) == VALUE_COMPLEX) {
        put_complex(in, w, s, v);
    } else {
        put_real(in, w, s, number_of(v));
    }
}

const char *formatted_text(interp *in, value *v, const char *spec) {
    if (!*spec)
        return display_text(in, v);
    format_spec s = read_spec(in, spec);
    writer *w = writer_new(in);
    put_formatted(in, w, &s, v);
    return writer_text(w);
}
