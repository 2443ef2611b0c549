#ifndef SHARE_TEAM_H
#define SHARE_TEAM_H

#include "metapop/share.h"

/* Refuses a packet that memory did not suffice for. */
mp_status mp_send(mp_context *ctx, const mp_team *team, size_t to, const mp_packet *p);
/* Frees what the packet held. */
mp_status mp_receive(mp_context *ctx, const mp_team *team, size_t *from, mp_packet *p);
/* Passes on a status. A failure that only this rank met is kept, and every later meeting fails with
 * it, since a caller may pass over an error and go on. */
mp_status mp_note_trouble(const mp_context *ctx, mp_team *team, mp_status status);

#endif
