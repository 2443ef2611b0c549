/* What all the ranks of a team do together. */
#include "share/team.h"

#include <stdlib.h>
#include <string.h>

mp_status mp_send(mp_context *ctx, const mp_team *team, size_t to, const mp_packet *p) {
    return p->failed ? MP_OUT_OF_MEMORY(ctx) : team->send(team->data, ctx, to, p);
}

mp_status mp_receive(mp_context *ctx, const mp_team *team, size_t *from, mp_packet *p) {
    free(p->words);
    *p = (mp_packet){0};
    return team->receive(team->data, ctx, from, p);
}

mp_status mp_note_trouble(const mp_context *ctx, mp_team *team, mp_status status) {
    if (team && status != MP_OK && status != MP_INTERRUPTED)
        memcpy(team->trouble, ctx->message, sizeof team->trouble);
    return status;
}

/* Down a binary tree, so that no rank sends more than twice. */
mp_status mp_broadcast(mp_context *ctx, const mp_team *team, mp_packet *p) {
    if (team->rank > 0)
        MP_TRY(mp_receive(ctx, team, &(size_t){(team->rank - 1) / 2}, p));
    for (size_t to = 2 * team->rank + 1; to <= 2 * team->rank + 2 && to < team->size; to++)
        MP_TRY(mp_send(ctx, team, to, p));
    return MP_OK;
}

static mp_status meet(mp_context *ctx, const mp_team *team, uint64_t purpose, mp_packet *p) {
    mp_put_word(p, purpose);
    if (team->rank > 0)
        MP_TRY(mp_send(ctx, team, 0, p));
    for (size_t left = team->rank == 0 ? team->size - 1 : 0; left > 0; left--) {
        size_t from = MP_ANY_RANK;
        MP_TRY(mp_receive(ctx, team, &from, p));
        if (mp_get_word(p) != purpose)
            return MP_REFUSE(ctx,
                             "the ranks 0 and %zu have come to different work. Give every rank "
                             "the same script, data files and plugins",
                             from);
    }
    return mp_broadcast(ctx, team, p);
}

mp_status mp_meet(mp_context *ctx, mp_team *team, uint64_t purpose) {
    if (!team || team->is_apart)
        return MP_OK;
    if (*team->trouble)
        return MP_REFUSE(ctx, "%s", team->trouble);
    mp_packet p = {0};
    mp_status status = meet(ctx, team, purpose, &p);
    free(p.words);
    return mp_note_trouble(ctx, team, status);
}
