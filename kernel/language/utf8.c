#include "language/utf8.h"

#include <string.h>

bool utf8_continues(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

size_t utf8_read(const char *text, size_t length, uint32_t *character) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    *character = 0;
    if (length == 0)
        return 0;
    unsigned char lead = (unsigned char)text[0];
    if (lead < 0x80) {
        *character = lead;
        return 1;
    }
    size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC0 || lead > 0xF4 || size > length)
        return 0;
    uint32_t c = lead & (0xFFU >> (size + 1));
    for (size_t i = 1; i < size; i++) {
        if (!utf8_continues(text[i]))
            return 0;
        c = c << 6 | ((unsigned char)text[i] & 0x3FU);
    }
    if (c < least[size] || c > 0x10FFFF || (c >= 0xD800 && c <= 0xDFFF))
        return 0;
    *character = c;
    return size;
}

size_t utf8_write(uint32_t character, char out[4]) {
    static const unsigned char lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t size = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (size_t i = size - 1; i > 0; i--, character >>= 6)
        out[i] = (char)(0x80 | (character & 0x3F));
    out[0] = (char)(lead[size] | character);
    return size;
}

size_t utf8_count(const char *text, size_t length) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++)
        count += !utf8_continues(text[i]);
    return count;
}

void utf8_mend(char *text) {
    const char *from = text, *end = text + strlen(text);
    while (from < end) {
        uint32_t character;
        size_t size = utf8_read(from, (size_t)(end - from), &character);
        memmove(text, from, size);
        text += size;
        from += size ? size : 1;
    }
    *text = '\0';
}

bool is_combining(uint32_t character) {
    return character >= 0x300 && character <= 0x36F;
}

/* Whole blocks of letters rather than Unicode's tables: what matters is that symbols pasted from a
 * paper (minus and times signs, quotes, superscripts) are not taken for part of a name. */
bool starts_name(uint32_t character) {
    static const uint32_t letters[][2] = {
        {'A', 'Z'},      {'_', '_'},       {'a', 'z'},       {0xAA, 0xAA},      {0xB5, 0xB5},
        {0xBA, 0xBA},    {0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2AF},     {0x370, 0x37D},
        {0x37F, 0x1FFF}, {0x2100, 0x214F}, {0x3040, 0xD7FF}, {0x1D400, 0x1D7CB}};
    for (size_t i = 0; i < sizeof letters / sizeof *letters && character >= letters[i][0]; i++)
        if (character <= letters[i][1])
            return true;
    return false;
}

bool continues_name(uint32_t character) {
    bool subscript = character >= 0x2080 && character <= 0x209C;
    return starts_name(character) || (character >= '0' && character <= '9') || subscript ||
           is_combining(character);
}
