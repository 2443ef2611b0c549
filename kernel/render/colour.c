#include "render/colour.h"

#include "render/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Okabe and Ito's eight colours, which colour-blind readers can tell apart, the strongest first;
 * then, for maps of many kinds, some of Paul Tol's. */
enum { OKABE_ITO = 8 };
static const rgb distinct[] = {0x0072B2, 0xD55E00, 0x009E73, 0xE69F00, 0xCC79A7, 0x56B4E9,
                               0x222222, 0xF0E442, 0x332288, 0x882255, 0x999933, 0x44AA99,
                               0xAA4499, 0xDDCC77, 0x117733, 0xBBBBBB};

/* Large areas that touch must differ in lightness too, so kinds take them in another order. */
static const unsigned char kind_order[COUNT(distinct)] = {5, 0, 7,  1,  2,  4,  3,  6,
                                                          8, 9, 10, 11, 12, 13, 14, 15};

/* Evenly spaced anchors of viridis (Smith and van der Walt) and of Brewer's red-blue scale. */
static const rgb viridis[] = {0x440154, 0x482475, 0x414487, 0x355F8D, 0x2A788E, 0x21918C,
                              0x22A884, 0x44BF70, 0x7AD151, 0xBDDF26, 0xFDE725};
static const rgb diverging[] = {0x053061, 0x2166AC, 0x4393C3, 0x92C5DE, 0xD1E5F0, 0xF7F7F7,
                                0xFDDBC7, 0xF4A582, 0xD6604D, 0xB2182B, 0x67001F};
static const rgb greys[] = {0xFAFAFA, 0x000000};
static const rgb tints[] = {0xEAF4FB, 0x6DB5E3};

static const struct {
    const char *name;
    rgb shown;
} named[] = {{"blue", 0x0072B2},   {"vermilion", 0xD55E00}, {"green", 0x009E73},
             {"orange", 0xE69F00}, {"purple", 0xAA4499},    {"sky", 0x56B4E9},
             {"yellow", 0xF0E442}, {"red", 0xCC2529},       {"pink", 0xCC79A7},
             {"brown", 0x8C510A},  {"black", 0x000000},     {"grey", 0x808080},
             {"gray", 0x808080},   {"white", 0xFFFFFF}};

const char *colour_name(size_t index) {
    return index < COUNT(named) ? named[index].name : NULL;
}

bool colour_parse(const char *text, colour *out) {
    if (text[0] == '#' && strlen(text) == 7 && strspn(text + 1, "0123456789abcdefABCDEF") == 6) {
        *out = COLOUR_RGB(strtoul(text + 1, NULL, 16));
        return true;
    }
    for (size_t i = 0; i < COUNT(named); i++) {
        if (strcasecmp(text, named[i].name) == 0) {
            *out = COLOUR_RGB(named[i].shown);
            return true;
        }
    }
    return false;
}

static rgb between(const rgb *anchors, size_t count, double t) {
    double place = fmin(fmax(t, 0), 1) * (double)(count - 1);
    size_t below = (size_t)place, above = below + 1 < count ? below + 1 : below;
    double share = place - (double)below;
    rgb mixed = 0;
    for (int shift = 0; shift <= 16; shift += 8) {
        double from = anchors[below] >> shift & 255, to = anchors[above] >> shift & 255;
        mixed |= (rgb)lround(from + share * (to - from)) << shift;
    }
    return mixed;
}

rgb scale_colour(colour_scale scale, double t) {
    if (scale == SCALE_GREY)
        return between(greys, COUNT(greys), t);
    if (scale == SCALE_TINT)
        return between(tints, COUNT(tints), t);
    if (scale == SCALE_DIVERGING)
        return between(diverging, COUNT(diverging), t);
    return between(viridis, COUNT(viridis), t);
}

static rgb fixed_colour(colour c) {
    return is_from_palette(c) ? distinct[colour_index(c) % COUNT(distinct)] : c & 0xFFFFFFU;
}

rgb palette_blend(const figure *f, double t) {
    double place = t * (double)(f->palette_count - 1);
    size_t below = (size_t)fmin(place, (double)f->palette_count - 2);
    rgb ends[] = {fixed_colour(f->palette[below]), fixed_colour(f->palette[below + 1])};
    return between(ends, 2, place - (double)below);
}

bool is_ramp(const figure *f) {
    return !f->palette && (f->ramp != SCALE_DEFAULT || f->colours_used > OKABE_ITO);
}

rgb series_colour(const figure *f, colour c) {
    if (is_from_palette(c) && f->palette)
        return fixed_colour(f->palette[colour_index(c) % f->palette_count]);
    if (!is_from_palette(c) || !is_ramp(f))
        return fixed_colour(c);
    /* The palest end of a scale would not show on white. */
    double t = fraction(colour_index(c), f->colours_used);
    return scale_colour(f->ramp, f->ramp == SCALE_GREY ? 1 - 0.7 * t : 0.9 * t);
}

/* Flags take colours that the map's scale does not hold. The third is a quiet one. */
static rgb flag_colour(const layer *l, size_t rank) {
    static const rgb beside_colour[] = {0x8C8C8C, 0x000000, 0xDDD6C6, 0xE69F00};
    static const rgb beside_grey[] = {0xD55E00, 0x0072B2, 0xDDD6C6, 0xE69F00};
    return (l->map.scale == SCALE_GREY ? beside_grey : beside_colour)[rank % COUNT(beside_grey)];
}

rgb *named_colours(const figure *f, const layer *l) {
    const content *c = l->content;
    rgb *colours = calloc(c->name_count + 1, sizeof *colours);
    size_t occurring = 0, rank = 0;
    for (size_t k = 0; k < c->name_count; k++)
        occurring += c->tally[k] > 0;
    for (size_t k = 0; colours && k < c->name_count; k++) {
        if (l->kind == LAYER_MAP)
            colours[k] = flag_colour(l, rank);
        else if (k < f->category_colour_count && f->category_colours[k])
            colours[k] = fixed_colour(f->category_colours[k]);
        else if (f->ramp != SCALE_DEFAULT || occurring > COUNT(distinct))
            colours[k] = scale_colour(f->ramp, fraction(rank, occurring));
        else /* where it can, a kind keeps its colour from one map to the next */
            colours[k] =
                distinct[kind_order[c->name_count <= COUNT(distinct) ? k : rank % COUNT(distinct)]];
        rank += l->kind == LAYER_MAP ? c->names[k] != NULL : c->tally[k] > 0;
    }
    return colours;
}

bool is_dark(rgb c) {
    return 0.299 * (c >> 16 & 255) + 0.587 * (c >> 8 & 255) + 0.114 * (c & 255) < 140;
}
