#include "core/family/law.h"

#include "core/family/numerical.h"

#include <math.h>

static const lss_tails BELOW_ALL = {-INFINITY, 0}, ABOVE_ALL = {0, -INFINITY};

bool lss_law_init(lss_law *law, const lss_family *family, const lss_rows *rows, size_t i)
{
    law->family = family;
    law->memory = (lss_tail_memory){0};
    law->y = rows->y ? rows->y[i] : NAN;
    law->trials = rows->trials ? rows->trials[i] : 1;
    law->lower = family->lower;
    law->upper = family->flags & LSS_TRIALS ? law->trials : family->upper;
    law->row = (lss_rows){
        .count = 1,
        .y = &law->y,
        .theta = law->theta_places,
        .trials = &law->trials,
        .n_parameters = family->n_parameters,
        .n_columns = rows->columns && rows->n_columns > 1 ? rows->n_columns : 1,
        .columns = law->column_places,
        .state = family->state,
    };
    law->column_places[0] = &law->y;
    for (size_t j = 1; j < law->row.n_columns; j++)
        law->column_places[j] = rows->columns[j] + i;
    bool in_range = lss_family_allows_trials(family, law->trials);
    for (size_t k = 0; k < family->n_parameters; k++) {
        const double theta = law->theta[k] = rows->theta[k][i];
        law->theta_places[k] = &law->theta[k];
        in_range &= theta > family->parameters[k].lower && theta < family->parameters[k].upper;
    }
    return in_range;
}

bool lss_family_allows_trials(const lss_family *family, double trials)
{
    return !(family->flags & LSS_TRIALS) ||
           (trials >= 0 && isfinite(trials) &&
            (trials == floor(trials) || !(family->flags & LSS_DISCRETE)));
}

bool lss_family_allows(const lss_family *family, double y, double trials)
{
    const double upper = family->flags & LSS_TRIALS ? trials : family->upper;
    if (family->flags & LSS_DISCRETE)
        return isfinite(y) && y == floor(y) && y >= family->lower && y <= upper;
    return (y > family->lower && y < upper) ||
           (y == family->lower && (family->flags & LSS_MASS_AT_LOWER)) ||
           (y == upper && (family->flags & LSS_MASS_AT_UPPER));
}

bool lss_family_has_mass(const lss_family *family, double y)
{
    return (family->flags & LSS_DISCRETE) ||
           (y == family->lower && (family->flags & LSS_MASS_AT_LOWER)) ||
           (y == family->upper && (family->flags & LSS_MASS_AT_UPPER));
}

double lss_inner_value(double lower, double upper)
{
    if (isfinite(lower) && isfinite(upper))
        return lower / 2 + upper / 2;
    if (isfinite(lower))
        return lower + fmax(1, fabs(lower));
    return isfinite(upper) ? upper - fmax(1, fabs(upper)) : 1;
}

double lss_family_inner_value(const lss_family *family)
{
    if (family->flags & LSS_TRIALS)
        return 0;
    const double inner = lss_inner_value(family->lower, family->upper);
    return family->flags & LSS_DISCRETE ? floor(inner) : inner;
}

double lss_law_log_density(lss_law *law, double y)
{
    if (!lss_family_allows(law->family, y, law->trials))
        return -INFINITY;
    double value;
    law->y = y;
    law->family->log_density(&law->row, &value);
    return isnan(value) ? -INFINITY : value;
}

lss_tails lss_law_tails(lss_law *law, double y)
{
    if (lss_law_is_discrete(law))
        y = floor(y);
    if (y >= law->upper)
        return ABOVE_ALL;
    if (!lss_family_allows(law->family, y, law->trials))
        return BELOW_ALL;
    if (!law->family->log_cdf)
        return lss_numerical_tails(law, y);
    lss_tails tails;
    law->y = y;
    law->family->log_cdf(&law->row, &tails.lower, &tails.upper);
    return tails;
}

lss_tails lss_law_tails_before(lss_law *law, double y)
{
    if (lss_law_is_discrete(law))
        return lss_law_tails(law, ceil(y) - 1);
    if (y <= law->lower)
        return BELOW_ALL;
    if (lss_family_has_mass(law->family, y))
        return lss_tails_from_upper(lss_law_log_density(law, y));
    return lss_law_tails(law, y);
}

double lss_tails_between(lss_tails low, lss_tails high)
{
    const bool on_left = high.lower < low.upper;
    const double whole = on_left ? high.lower : low.upper, part = on_left ? low.lower : high.upper;
    if (part >= whole)
        return -INFINITY;
    return part == -INFINITY ? whole : whole + lss_log1m_exp(part - whole);
}

double lss_law_log_between(lss_law *law, double low, double high)
{
    return lss_tails_between(lss_law_tails(law, low), lss_law_tails(law, high));
}

double lss_law_quantile(lss_law *law, lss_tails target)
{
    if (target.lower == -INFINITY || target.upper == -INFINITY)
        return target.lower == -INFINITY ? law->lower : law->upper;
    /* A probability cannot express a target that is far into a tail. */
    if (!law->family->quantile || target.lower < -700 || target.upper < -16)
        return lss_numerical_quantile(law, target);
    const double p = target.lower < target.upper ? exp(target.lower) : -expm1(target.upper);
    double y;
    law->family->quantile(&law->row, &p, &y);
    return y;
}
