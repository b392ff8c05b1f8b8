#include "effect.h"

#include <math.h>

cli_range cli_effect_range(const cli_effect *effect)
{
    cli_range range = cli_include_all((cli_range){0, 0}, effect->n_rows, effect->estimate);
    range = cli_include_all(range, effect->n_rows, effect->lower);
    return cli_include_all(range, effect->n_rows, effect->upper);
}

const char *cli_interval_caption(const cli_effect *effect, const char *noun)
{
    for (size_t i = 0; i < effect->n_rows; i++)
        if (effect->upper[i] > effect->lower[i])
            return cli_format(effect->pool, "%g%% %s", 100 * effect->subject->level, noun);
    return NULL;
}

const char *cli_df_caption(const cli_effect *effect)
{
    const double df = cli_number_in(effect->term, "df");
    if (cJSON_IsTrue(cli_member(effect->term, "dropped")))
        return "Dropped out";
    return isnan(df) ? NULL : cli_format(effect->pool, "%s df", cli_rounded(effect->pool, df, 3));
}
