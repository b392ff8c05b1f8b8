/* The kinds of picture. Each is one file here and one row in kinds.c. */
#ifndef CLI_KINDS_H
#define CLI_KINDS_H

#include "subject.h"
#include "svg/sheet.h"

/** Why a kind does not apply to the subject, and what to do; NULL if it applies. */
typedef const char *cli_obstacle(cli_subject *subject);

/** Adds panels to the sheet. It is called only where there is no obstacle. */
typedef lss_status cli_painter(cli_subject *subject, cli_sheet *sheet);

typedef struct cli_kind {
    const char *name;
    cli_obstacle *obstacle;
    cli_painter *draw;
} cli_kind;

/** The first that applies is the default. Ends with a NULL name. */
extern const cli_kind cli_kinds[];

/** NULL if there is none of that name. */
const cli_kind *cli_find_kind(const char *name);

cli_obstacle cli_effects_obstacle, cli_path_obstacle, cli_criterion_obstacle, cli_centiles_obstacle,
    cli_survival_obstacle, cli_residuals_obstacle, cli_chains_obstacle;
cli_painter cli_draw_effects, cli_draw_path, cli_draw_criterion, cli_draw_centiles,
    cli_draw_survival, cli_draw_qq, cli_draw_worm, cli_draw_pit, cli_draw_traces,
    cli_draw_autocorrelations;

#endif
