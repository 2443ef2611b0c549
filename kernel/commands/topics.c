#include "commands/topics.h"

/* A line for each table of commands. Neighbours with the same title are shown as one topic. */
#define EACH_TOPIC(TOPIC)                                  \
    TOPIC("Models", model_commands)                        \
    TOPIC("Models", plugin_commands)                       \
    TOPIC("Models", define_commands)                       \
    TOPIC("Models", xppaut_commands)                       \
    TOPIC("Models", fuzzy_commands)                        \
    TOPIC("Models", random_commands)                       \
    TOPIC("Rule systems", mamdani_commands)                \
    TOPIC("Rule systems", infer_commands)                  \
    TOPIC("Rule systems", fis_commands)                    \
    TOPIC("Rule systems", term_commands)                   \
    TOPIC("Networks and systems", network_commands)        \
    TOPIC("Networks and systems", metapopulation_commands) \
    TOPIC("Networks and systems", diffusion_commands)      \
    TOPIC("Data", read_network_commands)                   \
    TOPIC("Data", read_table_commands)                     \
    TOPIC("Analyses", orbit_commands)                      \
    TOPIC("Analyses", risk_commands)                       \
    TOPIC("Analyses", equilibrium_commands)                \
    TOPIC("Analyses", cycle_commands)                      \
    TOPIC("Analyses", continuation_commands)               \
    TOPIC("Analyses", turing_commands)                     \
    TOPIC("Analyses", pattern_commands)                    \
    TOPIC("Analyses", synchrony_commands)                  \
    TOPIC("Analyses", master_stability_commands)           \
    TOPIC("Views of a run", run_view_commands)             \
    TOPIC("Views of a run", snapshot_commands)             \
    TOPIC("Views of a run", animate_commands)              \
    TOPIC("Views of a run", fuzzy_view_commands)           \
    TOPIC("Functions and fits", root_commands)             \
    TOPIC("Functions and fits", contour_commands)          \
    TOPIC("Functions and fits", region_commands)           \
    TOPIC("Functions and fits", cobweb_commands)           \
    TOPIC("Functions and fits", regression_commands)       \
    TOPIC("Ranges", range_commands)                        \
    TOPIC("Figures and tables", view_commands)             \
    TOPIC("Figures and tables", interact_commands)         \
    TOPIC("Figures and tables", table_commands)            \
    TOPIC("Figures and tables", save_commands)             \
    TOPIC("Output and help", output_commands)              \
    TOPIC("Output and help", help_commands)                \
    TOPIC("Output and help", path_commands)                \
    TOPIC("Summaries of lists", summary_commands)          \
    TOPIC("Lists and matrices", list_commands)             \
    TOPIC("Lists and matrices", sorting_commands)          \
    TOPIC("Lists and matrices", matrix_commands)           \
    TOPIC("Functions of numbers", math_commands)

#define DECLARE(title, commands) extern const command commands[];
#define ENTRY(title, commands) {title, commands},

EACH_TOPIC(DECLARE)

const topic topics[] = {EACH_TOPIC(ENTRY){NULL, NULL}};
