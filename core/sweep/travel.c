/* Finished points as packets: the notes of the result, then each field of each place. A run's
 * systems do not travel, since every rank holds all the cases of such a sweep. */
#include "sweep/run.h"

#include <stdlib.h>
#include <string.h>

/* Places whose points are consecutive too. */
typedef struct strip {
    size_t point, count;
} strip;

static strip strip_at(const mp_running *r, size_t place, size_t end, size_t index[2]) {
    size_t point = mp_locate(r, place / r->per_variant, place % r->per_variant, index);
    bool runs_across = r->marked[0] > 1 && r->rebuilt[1] > 1;
    return (strip){point, runs_across ? 1 : end - place};
}

/* ---- Notes ---- */

static mp_failure *note_at(mp_result *result, size_t which) {
    return which < 2 ? &result->failures[which] : &result->blow_up;
}

static void pack_notes(mp_result *result, mp_packet *out) {
#pragma omp critical(mp_result)
    {
        for (size_t k = 0; k < 3; k++) {
            mp_put_word(out, note_at(result, k)->point);
            mp_put_text(out, note_at(result, k)->reason);
        }
        mp_put(out, &result->grid, sizeof result->grid);
    }
}

static void unpack_notes(mp_result *result, mp_packet *in) {
    for (size_t k = 0; k < 3; k++) {
        size_t point = mp_get_word(in);
        const char *reason = mp_get_text(in);
        if (!in->failed)
            mp_keep_first(note_at(result, k), point, reason);
    }
    const mp_grid_notes *grid = mp_get(in, 1, sizeof *grid);
    if (grid)
        mp_result_note_grid(result, *grid);
}

/* ---- Fields: the packed numbers, then each point that has its own, then a zero ---- */

static void pack_field(const mp_running *r, const mp_column *column, size_t first, size_t end,
                       mp_packet *out) {
    const mp_array *own = column->own;
    size_t index[2];
    for (strip s; first < end; first += s.count) {
        s = strip_at(r, first, end, index);
        mp_put(out, column->packed + s.point * column->size,
               s.count * column->size * sizeof(double));
        for (size_t k = 0; own && k < s.count; k++) {
            const mp_array *a = &own[s.point + k];
            if (!a->data)
                continue;
            mp_put_word(out, k + 1);
            mp_put_word(out, a->dims.rank);
            mp_put(out, a->dims.lengths, a->dims.rank * sizeof(size_t));
            mp_put(out, a->data, mp_dims_size(&a->dims) * sizeof(double));
        }
        mp_put_word(out, 0);
    }
}

static mp_status unpack_own(mp_context *ctx, mp_result *result, size_t field, size_t point,
                            mp_packet *in) {
    mp_dims dims = {.rank = mp_get_word(in)};
    in->failed |= dims.rank > MP_MOST_RANK;
    for (size_t k = 0; !in->failed && k < dims.rank; k++)
        dims.lengths[k] = mp_get_word(in);
    const double *data = in->failed ? NULL : mp_get(in, mp_dims_size(&dims), sizeof *data);
    if (!data)
        return MP_OK;
    MP_TRY(mp_result_resize(ctx, result, field, point, dims));
    memcpy(mp_result_get(result, field, point).data, data, mp_dims_size(&dims) * sizeof *data);
    return MP_OK;
}

static mp_status unpack_field(mp_context *ctx, const mp_running *r, size_t field, size_t first,
                              size_t end, mp_packet *in) {
    const mp_column *column = &r->result->columns[field];
    size_t index[2], size = column->size * sizeof(double);
    for (strip s; first < end && !in->failed; first += s.count) {
        s = strip_at(r, first, end, index);
        const double *data = mp_get(in, s.count, size);
        if (data)
            memcpy(column->packed + s.point * column->size, data, s.count * size);
        for (size_t k; (k = mp_get_word(in)) > 0;) {
            in->failed |= k > s.count;
            MP_TRY(unpack_own(ctx, r->result, field, s.point + k - 1, in));
        }
    }
    return MP_OK;
}

/* ---- Places ---- */

static size_t fields_in_use(const mp_result *result) {
    return result->allocated ? result->field_count : 1;
}

void mp_pack_places(void *running, size_t first, size_t end, mp_packet *out) {
    const mp_running *r = running;
    const mp_result *result = r->result;
    size_t index[2];
    pack_notes(r->result, out);
    for (size_t f = 0; f < fields_in_use(result); f++)
        pack_field(r, &result->columns[f], first, end, out);
    for (size_t place = first; result->kept && place < end; place++)
        mp_put_word(out, result->kept[strip_at(r, place, end, index).point].system != NULL);
}

mp_status mp_unpack_places(void *running, mp_context *ctx, size_t first, size_t end,
                           mp_packet *in) {
    const mp_running *r = running;
    size_t index[2];
    unpack_notes(r->result, in);
    for (size_t f = 0; f < fields_in_use(r->result); f++)
        MP_TRY(unpack_field(ctx, r, f, first, end, in));
    for (size_t place = first; place < end;) {
        strip s = strip_at(r, place, end, index);
        memset(r->result->finished + s.point, true, s.count);
        place += s.count;
    }
    mp_stage_add(r->stage, end - first);
    for (size_t place = first; r->result->kept && place < end; place++) {
        mp_kept *kept = &r->result->kept[strip_at(r, place, end, index).point];
        const mp_case *c = r->held[place / r->per_variant];
        if (!mp_get_word(in) || kept->system || !c)
            continue;
        kept->values = malloc(c->system->value_count * sizeof(double));
        if (!kept->values)
            return MP_OUT_OF_MEMORY(ctx);
        mp_write_axes(r, c, index, c->system->value_count, kept->values);
        kept->system = mp_system_retain(c->system);
    }
    return MP_OK;
}
