/* One term's effect, as lss_model_effect gives it, and the ways to draw it. */
#ifndef CLI_EFFECT_H
#define CLI_EFFECT_H

#include "subject.h"
#include "svg/keys.h"
#include "svg/marks.h"

typedef struct cli_effect {
    cli_subject *subject;
    cli_pool *pool;
    const cJSON *term; /**< Its entry in the summary. */
    const lss_table *table;
    size_t n_rows, n_variables;
    const double *estimate, *lower, *upper;
    const char *title;
    const char *axis_title; /**< "effect on log(sigma)". */
} cli_effect;

/** The range of the estimates and their intervals, with 0. */
cli_range cli_effect_range(const cli_effect *effect);

/** "4.5 df" or "Dropped out"; NULL if neither is known. */
const char *cli_df_caption(const cli_effect *effect);

/** "95% band", for the noun "band"; NULL if the effect has no intervals. */
const char *cli_interval_caption(const cli_effect *effect, const char *noun);

/** For a term of factors, or a list of coefficients. */
void cli_draw_levels(const cli_effect *effect, cli_sheet *sheet);

/** For a term with the outlines of lss_model_outlines. */
void cli_draw_map(const cli_effect *effect, const lss_table *outlines, cli_sheet *sheet);

#endif
