#include "script.h"

#include "cluster/cluster.h"
#include "commands/session.h"
#include "console/complain.h"
#include "source.h"
#include "terminal.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static atomic_int interrupt;

static void on_interrupt(int number) {
    (void)number;
    interrupt = 1;
}

/* One run of a script. Under a launcher every rank has one, and only the leader's prints. */
typedef struct job {
    launch launched;
    cluster *ranks; /* NULL if the process is alone */
    terminal screen;
    char report[PATH_MAX + MP_MESSAGE_SIZE]; /* of a failure before the first statement */
} job;

static session *open_session(job *j) {
    j->screen = (terminal){.is_silent = j->launched.rank > 0, .interrupt = &interrupt};
    session_output output = terminal_output(&j->screen);
    output.team = j->ranks ? cluster_team(j->ranks) : NULL;
    output.neighbours = j->launched.neighbours;
    return session_create(&output);
}

/* `report` is as for cluster_leave(). */
static bool end_job(job *j, const char *report) {
    if (j->screen.write_error) {
        complain("cannot write to standard output: %s", strerror(j->screen.write_error));
        report = "";
    }
    if (j->ranks)
        return cluster_leave(j->ranks, report);
    if (report && *report)
        terminal_write_line(&j->screen, "stderr", report);
    return !report;
}

static void catch_interrupts(void) {
    /* Without SA_RESTART, Ctrl-C also ends a write to a pipe that nobody reads. */
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
}

static bool begin_job(job *j) {
    if (!launch_open(&j->launched))
        return false;
    j->ranks = j->launched.wire ? cluster_join(j->launched, &interrupt) : NULL;
    return true;
}

/* Says whether a step that the ranks take together went well. */
static bool went_well(job *j, const mp_context *ctx, mp_status status) {
    if (status != MP_OK)
        (void)snprintf(j->report, sizeof j->report, "metapop: %s",
                       status == MP_INTERRUPTED ? "interrupted" : ctx->message);
    return status == MP_OK;
}

/* Ranks give the same bits only with the same program and instructions. */
static mp_status compare_with_leader(mp_context *ctx, const mp_team *team, mp_packet *p) {
    char own[64];
    (void)snprintf(own, sizeof own, "metapop " METAPOP_VERSION " with %s", mp_instruction_set());
    mp_put_text(p, own);
    MP_TRY(mp_broadcast(ctx, team, p));
    const char *leading = mp_get_text(p);
    return strcmp(own, leading) == 0
               ? MP_OK
               : MP_REFUSE(ctx,
                           "this rank runs %s and rank 0 runs %s, so their last digits would "
                           "differ. Use one version, and set METAPOP_ISA to instructions that "
                           "every machine has.",
                           own, leading);
}

static bool ranks_are_alike(job *j) {
    mp_context ctx = {.interrupt = &interrupt};
    mp_packet p = {0};
    mp_status status = j->ranks ? compare_with_leader(&ctx, cluster_team(j->ranks), &p) : MP_OK;
    free(p.words);
    return went_well(j, &ctx, status);
}

static bool run(job *j, const char *source, const char *file_name) {
    catch_interrupts();
    if (!ranks_are_alike(j))
        return end_job(j, j->report);
    session *s = open_session(j);
    const interp_error *error = s ? session_run(s, source, strlen(source), file_name) : NULL;
    bool ok = end_job(j, error ? error->report : s ? NULL : "metapop: out of memory");
    session_free(s);
    return ok;
}

bool script_run_code(const char *code) {
    job j = {0};
    return begin_job(&j) && run(&j, code, NULL);
}

/* The leader reads first, so that a fault of the file is told once. It passes on the text of a
 * stream, which the others could not read. NULL on failure. */
static char *read_together(job *j, const char *path) {
    mp_context ctx = {.interrupt = &interrupt};
    mp_packet p = {0};
    struct stat about;
    char *source = NULL;
    if (j->launched.rank == 0) {
        if (!(source = source_read(path)))
            return NULL;
        mp_put_word(&p,
                    strcmp(path, "-") != 0 && stat(path, &about) == 0 && S_ISREG(about.st_mode));
        mp_put_text(&p, p.failed || p.words[0] ? "" : source);
    }
    if (!went_well(j, &ctx, mp_broadcast(&ctx, cluster_team(j->ranks), &p))) {
        free(source);
        source = NULL;
    } else if (!source) {
        source = !mp_get_word(&p)          ? strdup(mp_get_text(&p))
                 : access(path, R_OK) == 0 ? source_read(path)
                                           : NULL;
        (void)snprintf(j->report, sizeof j->report, "metapop: cannot read %s: %s", path,
                       strerror(errno));
    }
    free(p.words);
    return source;
}

bool script_run_file(const char *path) {
    job j = {0};
    if (!begin_job(&j))
        return false;
    char *source = j.ranks ? read_together(&j, path) : source_read(path);
    bool ok =
        source ? run(&j, source, strcmp(path, "-") == 0 ? "stdin" : path) : end_job(&j, j.report);
    free(source);
    return ok;
}

bool script_print_manual(bool of_models) {
    job j = {0};
    session *s = open_session(&j);
    char *manual = s ? session_manual(s, of_models) : NULL;
    if (manual)
        terminal_write_line(&j.screen, "stdout", manual);
    bool ok = end_job(&j, manual ? NULL : "metapop: out of memory");
    free(manual);
    session_free(s);
    return ok;
}
