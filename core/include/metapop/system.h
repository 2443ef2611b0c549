/* Systems: a lone model, or models on a network. A system never changes, and is counted by
 * reference. A state lists site after site, each with its alpha-levels (one, unless it is fuzzy),
 * each with its components. */
#ifndef METAPOP_SYSTEM_H
#define METAPOP_SYSTEM_H

#include "metapop/fuzzy.h"
#include "metapop/network.h"
#include "metapop/plugin.h"
#include "metapop/rules.h"

typedef struct mp_vector {
    size_t count;
    const double *data;
} mp_vector;

/* The value of a parameter: one number (for a choice its index, for a rule system its handle), a
 * list, or the rows of a fuzzy number. If `data` is NULL, the default; that of a rule system comes
 * from mp_registry_rules(). */
typedef mp_vector mp_setting;
double mp_rules_handle(const mp_rules *rules);

/* A random number is its mean, plus one of these times a draw: uniform in [-1, 1], or standard
 * normal. A draw outside the range of its parameter is drawn again. */
typedef struct mp_scatter {
    double uniform, normal;
} mp_scatter;

static inline bool mp_is_scattered(mp_scatter s) {
    return s.uniform > 0 || s.normal > 0;
}

/* A lone model, with one setting for each parameter; `settings` may be NULL. Only what decides
 * the shape is checked here: see mp_system_check(). */
mp_status mp_system_model(mp_context *ctx, const mp_model *model, const mp_setting *settings,
                          mp_system **out);

mp_status mp_may_be_random(mp_context *ctx, const mp_parameter *parameter);
/* A copy of a lone model whose parameters are drawn afresh at each site and step. For each there is
 * NULL, or the scatter of each of its items. */
mp_status mp_system_randomise(mp_context *ctx, const mp_system *model,
                              const mp_scatter *const *scatters, mp_system **out);

/* Consecutive sites that are alike. */
typedef struct mp_sites {
    size_t count;
    const mp_system *model;
    const double *mu; /* the share of each component that leaves, unless the model sets it */
    const mp_scatter *mu_scatter; /* may be NULL */
} mp_sites;

/* Growth, then migration: x' = (1 - mu) f(x) + C (mu f(x)). `moves`, which may be NULL, counts the
 * moves in a row of each component. For a flow, dx/dt = f(x) - mu x + C (mu x). With `saturation`,
 * sites that are full turn migrants back. */
mp_status mp_system_metapopulation(mp_context *ctx, size_t count, const mp_sites *sites,
                                   mp_network *net, const size_t *moves, bool saturation,
                                   mp_system **out);

/* Two scales: each site of `net` is a group, a copy of the metapopulation `inner`. After a step of
 * each group, the share mu * spread[k][i] of its site i leaves the group, for site k of the groups
 * that the network names. `spread` is row-major; if NULL, every entry is 1 / (sites of a group).
 * If `inner` has saturation, full sites turn these migrants back too. */
mp_status mp_system_nested(mp_context *ctx, const mp_system *inner, mp_network *net,
                           const double *mu, const double *spread, const size_t *moves,
                           mp_system **out);

/* Cells of side dx, numbered row by row. A line is one row. */
typedef struct mp_grid {
    size_t rank;     /* 1 for a line, 2 for a plane; 0 if the system is no grid */
    size_t cells[2]; /* rows, columns */
    double dx;
    double dt;     /* the step of FTCS; 0 if each run chooses its own, or is adaptive */
    bool periodic; /* else no flux passes the walls: a missing neighbour equals the cell */
    bool adaptive; /* it is integrated with error control, and not by FTCS */
} mp_grid;

/* A flow with diffusion, dx/dt = f(x) + D lap x, with one D for each component. That is a flow on a
 * lattice whose cells send equal shares to their 2 rank neighbours, at mu = 2 rank D / dx^2. */
mp_status mp_system_diffusion(mp_context *ctx, const mp_system *model, const double *diffusivities,
                              mp_grid grid, mp_system **out);
/* Those of a grid, one for each component. */
const double *mp_diffusivities(const mp_system *system);
/* dx^2 / (2 rank max D), above which FTCS is unstable. */
double mp_largest_step(const mp_grid *grid, size_t components, const double *diffusivities);

mp_system *mp_system_retain(mp_system *system);
void mp_system_release(mp_system *system);

/* Checks every parameter against its range and against the others. */
mp_status mp_system_check(mp_context *ctx, const mp_system *system);

typedef struct mp_extent {
    size_t sites, levels, components;
    size_t dimension;   /* their product */
    size_t scales;      /* 0 for a lone model, 1 on a network, 2 on a network of networks */
    size_t group_sites; /* on two scales, where the clusters are the groups; else 0 */
    bool fuzzy, is_flow;
    bool is_random; /* some parameter is, of a site or of a driver */
    mp_clusters clusters;
    mp_grid grid;
} mp_extent;

mp_extent mp_system_extent(const mp_system *system);
/* 1 or 2, and the rows and columns, if the sites lie on a line or a plane: those of a grid, or of
 * a line or lattice network. Else 0. */
size_t mp_system_sides(const mp_system *system, size_t sides[2]);
/* The names of its sites, on two scales "group/site"; NULL if its networks have none. */
const mp_names *mp_system_names(const mp_system *system);
const mp_model *mp_system_first_model(const mp_system *system);

/* Quantities are the components, then the observables that the models of all sites share. */
size_t mp_quantity_count(const mp_system *system);
void mp_quantity_name(const mp_system *system, size_t index, char *name, size_t size);

#endif
