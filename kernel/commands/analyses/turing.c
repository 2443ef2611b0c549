/* turing: its verdict, and its pictures at a point, along a parameter and as regions. */
#include "commands/analyses/diagrams.h"

#include <string.h>

static const char *critical_text(interp *in, const result *r) {
    double critical = result_number(r, MP_TURING_CRITICAL, 0);
    if (isnan(critical))
        return "";
    if (critical == 0)
        return " Any D₁ above 0 gives a band of growing waves.";
    return scratch_text(in, " A band of growing waves opens %s D₁ = %.6g, at the wavenumber %.4g.",
                        result_number(r, MP_TURING_ABOVE, 0) != 0 ? "above" : "below", critical,
                        result_number(r, MP_TURING_WAVENUMBER, 0));
}

static const char *turing_verdict(interp *in, const result *r) {
    static const char *const kinds[] = {
        [MP_NO_INSTABILITY] = "The equilibrium is stable at every wavenumber.",
        [MP_TURING] = "Turing instability: the equilibrium is unstable only with diffusion.",
        [MP_WAVE] = "Wave instability: the equilibrium is unstable only with diffusion, to waves "
                    "that oscillate.",
        [MP_HOPF_ONLY] = "Hopf instability: the equilibrium is unstable without diffusion.",
        [MP_TURING_HOPF] = "Turing-Hopf instability: the equilibrium is unstable without "
                           "diffusion, and to a band of standing waves too.",
        [MP_SADDLE] = "The equilibrium is unstable without diffusion, along a real eigenvalue."};
    double fastest = result_number(r, MP_TURING_FASTEST, 0);
    const char *wave = result_number(r, MP_TURING_GROWTH, 0) <= 0 || fastest == 0 ? ""
                       : isinf(fastest) ? " The shortest waves grow fastest."
                                        : scratch_text(in, " The wavelength %.4g grows fastest.",
                                                       2 * M_PI / fastest);
    return scratch_text(
        in, "%s%s%s%s", kinds[(size_t)result_number(r, MP_TURING_KIND, 0)], wave,
        critical_text(in, r),
        choice_remark(in, r, MP_TURING_CHOICES, "the most stable without diffusion"));
}

static figure *dispersion_figure(interp *in, const result *r) {
    mp_array curve = mp_result_get(r->core, MP_TURING_CURVE, 0),
             modes = mp_result_get(r->core, MP_TURING_MODES, 0);
    size_t dots = modes.dims.lengths[0];
    figure *f = new_figure(in);
    figure_line(f, curve.dims.lengths[0], (samples){.data = curve.data, .stride = 2},
                (samples){.data = curve.data + 1, .stride = 2},
                (style){.label = dots ? "any wave" : NULL});
    if (dots > 0)
        figure_points(f, dots, (samples){.data = modes.data, .stride = 2},
                      (samples){.data = modes.data + 1, .stride = 2},
                      (style){.label = "waves along the grid", .size = dots > 60 ? 3 : 5});
    figure_rule(f, AXIS_Y, 0, (style){0});
    figure_label(f, AXIS_X, "wavenumber k");
    figure_label(f, AXIS_Y, "growth rate, Re λ");
    return f;
}

static figure *turing_figure(interp *in, const result *r, call *c) {
    if (r->axis_count == 0)
        return dispersion_figure(in, r);
    if (r->axis_count == 2 && listed_axis(r) == 2)
        return field_figure(in, r, MP_TURING_KIND, c);
    /* The critical value does not depend on the first diffusivity. */
    return axis_named(r, "D[1]") < 2 ? field_figure(in, r, MP_TURING_GROWTH, c) : NULL;
}

const command turing_commands[] = {
    {.name = "turing",
     .run = run_analysis,
     .data = &(const analysis){.core = &mp_turing,
                               .resolution = {801, 601},
                               .main_field = MP_TURING_CRITICAL,
                               .count = 401,
                               .first_detail = MP_TURING_CHOICES,
                               .counts_details = true,
                               .failure = "no coexistence",
                               .figure = turing_figure,
                               .verdict = turing_verdict},
     .summary = "Does diffusion destabilise the coexistence equilibrium of a flow?",
     .positional = (const formal[]){{"system", "A system from diffusion(), a lone flow, or a "
                                               "function that returns one."},
                                    {0}},
     .required = 1,
     .options = {(const formal[]){AT_OPTION,
                                  {"D", "For a lone flow: the diffusivity of each component; by "
                                        "default all 1. D[1] is the first."},
                                  {0}},
                 search_seed, view_options, sweep_options},
     .settings = settings_help,
     .formula = "growth(k) = the largest real part of the eigenvalues of J - k^2 D",
     .details =
         "A wave of number k grows at the largest real part of the eigenvalues of J - k^2 D. Here "
         "k "
         "is continuous, whatever the grid; stability examines the grid itself.\n\nAn equilibrium "
         "that is stable without diffusion is \"stable\", \"turing\" or, if the fastest wave "
         "oscillates, \"wave\". One with an odd number of growing eigenvalues is a \"saddle\". "
         "With "
         "an even number it is \"turing-hopf\" if a real eigenvalue passes 0 at some k, and "
         "otherwise \"hopf\".\n\nplot() draws the dispersion relation. One range draws the "
         "critical "
         "value, or the growth if it is that of D[1]; two draw the kinds.",
     .fields =
         (const formal[]){
             {"state", "The uniform equilibrium."},
             {"kind", "\"stable\", \"turing\", \"wave\", \"hopf\", \"turing-hopf\" or \"saddle\"."},
             {"critical", "The least D[1] at which a band of growing waves opens or closes; NaN "
                          "if there is none."},
             {"wavenumber", "Where that band opens."},
             {"above", "Whether the band is open above the critical value, and not below it."},
             {"growth", "At the given D: the largest growth rate of any wave."},
             {"fastest", "The wavenumber of that wave."},
             {"choices", "How many coexistence equilibria were found."},
             {"curve", "If it is not swept: the dispersion relation, as pairs [k, growth]."},
             {"modes", "The same for the waves that fit along the longer side of the grid."},
             STATUS_FIELD,
             {0}},
     .example = "turing(model(\"generalist\", b=48.07), D=[0.002, 1])"},
    {0}};
