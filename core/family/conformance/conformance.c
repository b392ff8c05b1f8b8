#include "core/base/text.h"
#include "core/family/conformance/trial.h"
#include "core/family/numerical.h"

#include <math.h>

enum { N_SETS = 5 };

/* Moderate values, which suit a location, a scale and a shape alike. Neighbours differ, so that
 * swapped parameters show. */
static double parameter_value(const lss_parameter *range, size_t k, size_t set)
{
    static const double reals[N_SETS] = {0.2, -0.15, 0.1, -0.3, 0.05};
    static const double distances[N_SETS] = {0.6, 1.3, 2.7, 0.35, 4.5};
    static const double fractions[N_SETS] = {0.3, 0.55, 0.12, 0.4, 0.2};
    const size_t j = (set + 2 * k + k / N_SETS) % N_SETS;
    if (isfinite(range->lower) && isfinite(range->upper))
        return range->lower + fractions[j] * (range->upper - range->lower);
    if (isfinite(range->lower))
        return range->lower + distances[j];
    return isfinite(range->upper) ? range->upper - distances[j] : reals[j];
}

/* The probes avoid the median, where a density may have a cusp. A loss has no quantiles. */
static void prepare(lss_trial *trial)
{
    static const double p[LSS_N_PROBES] = {0.002, 0.06, 0.27, 0.43, 0.66, 0.91, 0.995};
    static const double plain_values[LSS_N_PROBES] = {0, 0.4, 1, 2, 3.5, 6, -1};
    static const double trials[N_SETS] = {6, 1, 15, 40, 9};
    const lss_family *family = trial->family;
    double theta[LSS_MAX_CHECKED_PARAMETERS];
    const double *places[LSS_MAX_CHECKED_PARAMETERS];
    for (size_t k = 0; k < family->n_parameters; k++) {
        theta[k] = parameter_value(&family->parameters[k], k, trial->number);
        places[k] = &theta[k];
    }
    const lss_rows row = {.count = 1, .theta = places, .trials = &trials[trial->number]};
    lss_law_init(&trial->law, family, &row, 0);
    for (size_t j = 0; j < LSS_N_PROBES; j++) {
        trial->p[j] = p[j];
        trial->y[j] = family->flags & LSS_LOSS
                          ? plain_values[j]
                          : lss_numerical_quantile(&trial->law, lss_tails_at(p[j]));
        if (!lss_family_allows(family, trial->y[j], trial->law.trials))
            trial->y[j] = lss_family_inner_value(family);
    }
}

typedef struct {
    const char *name, *claim;
    void (*run)(lss_trial *trial);
    bool needs_distribution;
    bool derived; /**< The family leaves it to the host, so there is nothing to compare. */
} check;

static void list_checks(const lss_family *f, check checks[LSS_N_CHECKS])
{
    const bool no_hessian = !f->derivatives || (f->flags & LSS_SCORE_ONLY);
    const check list[LSS_N_CHECKS] = {
        {"density", "it sums or integrates to 1", lss_check_density, true, false},
        {"blocks", "a row has the same density alone and among others", lss_check_blocks, false,
         false},
        {"score", "it matches differences", lss_check_score, false, !f->derivatives},
        {"hessian", "it matches differences", lss_check_hessian, false, no_hessian},
        {"information", "it is near the variance of the score", lss_check_information, true,
         !f->information},
        {"cdf", "both tails match the density", lss_check_cdf, true, !f->log_cdf},
        {"quantile", "it inverts the CDF", lss_check_quantile, true, false},
        {"draws", "they follow the CDF", lss_check_draws, true, false},
        {"moments", "the mean and variance match the density", lss_check_moments, true,
         !f->moments},
        {"crps", "it matches the CDF", lss_check_crps, true, !f->crps},
        {"start", "the values are in range", lss_check_start, false, !f->start},
    };
    for (size_t c = 0; c < LSS_N_CHECKS; c++)
        checks[c] = list[c];
}

static const char *reason_to_skip_all(const lss_family *family)
{
    if (family->flags & (LSS_VECTOR | LSS_HAZARD))
        return "this suite is for a response of one number";
    return family->n_parameters > LSS_MAX_CHECKED_PARAMETERS
               ? "the family has too many parameters for this suite"
               : NULL;
}

static const char *reason_to_skip(const lss_family *family, const check *c)
{
    if (reason_to_skip_all(family))
        return reason_to_skip_all(family);
    if (c->needs_distribution && (family->flags & LSS_LOSS))
        return "a loss has no distribution";
    return c->derived ? "not given, so it is derived numerically" : NULL;
}

void lss_conformance_check(const lss_family *family, lss_finding findings[LSS_N_CHECKS])
{
    check checks[LSS_N_CHECKS];
    list_checks(family, checks);
    for (size_t c = 0; c < LSS_N_CHECKS; c++) {
        const char *reason = reason_to_skip(family, &checks[c]);
        findings[c].check = checks[c].name;
        findings[c].outcome = reason ? LSS_SKIPPED : LSS_PASSED;
        lss_format(findings[c].detail, sizeof findings[c].detail, "%s",
                   reason ? reason : checks[c].claim);
    }
    if (reason_to_skip_all(family))
        return;
    for (lss_trial trial = {.family = family}; trial.number < N_SETS; trial.number++) {
        prepare(&trial);
        for (size_t c = 0; c < LSS_N_CHECKS; c++) {
            trial.finding = &findings[c];
            if (findings[c].outcome == LSS_PASSED)
                checks[c].run(&trial);
        }
    }
}
