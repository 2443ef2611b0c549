/* What an interrupted sweep shows: the points that are done, if they can be drawn at once. */
#include "commands/sweeps/analysis.h"

#include "commands/host/ticker.h"

/* The cell must still end within a second of the interrupt. */
static const double drawing_seconds = 0.6;

typedef struct showing {
    value *self;
    const mp_sweep *sweep;
} showing;

static void interrupt_again(void *flag) {
    *(atomic_int *)flag = 1;
}

static void show_points(interp *in, void *data) {
    const showing *s = data;
    const result *r = object_data(s->self);
    core_check(in, mp_result_settle(core_context(in), s->sweep, r->core));
    present(in, s->self, false);
}

void tell_unfinished(interp *in, size_t done, size_t count, const char *items, mp_sharing how,
                     const char *remark) {
    write_warning(in, "%zu of %zu %s are done.%s %s", done, count, items, remark,
                  how.checkpoint ? "The same call resumes from its checkpoint."
                                 : "With checkpoint=\"file\", a sweep resumes where it stopped.");
}

void show_unfinished(interp *in, value *self, const mp_sweep *sweep, mp_sharing how) {
    /* The redraw of a slider must give way to a newer one at once. */
    if (!host_is_in_cell(interp_get_host(in)->data))
        return;
    const result *r = object_data(self);
    atomic_int *interrupt = interp_get_host(in)->interrupt;
    mp_headway headway = mp_result_headway(r->core);
    const char *remark = "";
    /* The flag of a rank also tells of trouble in the others, so it must stay up. */
    if (headway.answered > 0 && !how.team) {
        *interrupt = 0;
        ticker *limit = ticker_start(drawing_seconds, interrupt_again, interrupt);
        if (!limit || !interp_protect(in, show_points, &(showing){self, sweep}))
            remark = " They could not be shown at once.";
        ticker_stop(limit);
        *interrupt = 1;
    }
    tell_unfinished(in, headway.done, mp_result_points(r->core), "points", how, remark);
}
