#include "kinds.h"

#include <string.h>

const cli_kind cli_kinds[] = {
    {"effects", cli_effects_obstacle, cli_draw_effects},
    {"path", cli_path_obstacle, cli_draw_path},
    {"criterion", cli_criterion_obstacle, cli_draw_criterion},
    {"centiles", cli_centiles_obstacle, cli_draw_centiles},
    {"survival", cli_survival_obstacle, cli_draw_survival},
    {"qq", cli_residuals_obstacle, cli_draw_qq},
    {"worm", cli_residuals_obstacle, cli_draw_worm},
    {"pit", cli_residuals_obstacle, cli_draw_pit},
    {"trace", cli_chains_obstacle, cli_draw_traces},
    {"acf", cli_chains_obstacle, cli_draw_autocorrelations},
    {0},
};

const cli_kind *cli_find_kind(const char *name)
{
    for (const cli_kind *kind = cli_kinds; kind->name; kind++)
        if (strcmp(kind->name, name) == 0)
            return kind;
    return NULL;
}
