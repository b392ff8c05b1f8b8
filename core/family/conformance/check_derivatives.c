/* The checks of what a fit needs from a family. */
#include "core/base/text.h"
#include "core/family/conformance/trial.h"
#include "core/family/differences.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum {
    MAX_K = LSS_MAX_CHECKED_PARAMETERS,
    MAX_PAIRS = MAX_K * (MAX_K + 1) / 2,
    N_QUANTILES = 200,
    /* The factor by which the information may be off. */
    ROUGHLY = 10
};

/* The probes as one block of rows. Each row has parameters of its own, so that a callback that
 * mixes rows up shows. */
typedef struct {
    lss_rows rows;
    double theta[MAX_K][LSS_N_PROBES], trials[LSS_N_PROBES];
    const double *theta_places[MAX_K], *column;
} probe_block;

static void make_block(const lss_trial *trial, probe_block *block)
{
    const lss_family *family = trial->family;
    for (size_t k = 0; k < family->n_parameters; k++) {
        const lss_parameter *range = &family->parameters[k];
        const double theta = trial->law.theta[k];
        const double room = fmin(0.1, fmin(theta - range->lower, range->upper - theta));
        for (size_t i = 0; i < LSS_N_PROBES; i++)
            block->theta[k][i] = theta + 1e-3 * room * (double)i;
        block->theta_places[k] = block->theta[k];
    }
    for (size_t i = 0; i < LSS_N_PROBES; i++)
        block->trials[i] = trial->law.trials + (double)(i % 2);
    block->column = trial->y;
    block->rows = trial->law.row;
    block->rows.count = LSS_N_PROBES;
    block->rows.y = trial->y;
    block->rows.columns = &block->column;
    block->rows.theta = block->theta_places;
    block->rows.trials = block->trials;
}

typedef struct {
    lss_derivatives out;
    double log_density[LSS_N_PROBES], score[MAX_K][LSS_N_PROBES], hessian[MAX_PAIRS][LSS_N_PROBES];
    double *score_places[MAX_K], *hessian_places[MAX_PAIRS];
} results;

static void prepare_results(results *r, bool with_hessian, double filling)
{
    for (size_t i = 0; i < LSS_N_PROBES; i++) {
        r->log_density[i] = filling;
        for (size_t pair = 0; pair < MAX_PAIRS; pair++)
            r->hessian[pair][i] = r->score[pair % MAX_K][i] = filling;
    }
    for (size_t k = 0; k < MAX_K; k++)
        r->score_places[k] = r->score[k];
    for (size_t pair = 0; pair < MAX_PAIRS; pair++)
        r->hessian_places[pair] = r->hessian[pair];
    r->out =
        (lss_derivatives){r->log_density, r->score_places, with_hessian ? r->hessian_places : NULL};
}

static void find_both(const lss_trial *trial, bool with_hessian, results *given, results *derived)
{
    probe_block block;
    make_block(trial, &block);
    prepare_results(given, with_hessian, NAN);
    prepare_results(derived, true, 0);
    trial->family->derivatives(&block.rows, &given->out);
    for (size_t i = 0; i < LSS_N_PROBES; i++) {
        lss_law law;
        lss_law_init(&law, trial->family, &block.rows, i);
        lss_add_differences(&law, lss_log_density_at(&trial->y[i]), 0, trial->family->n_parameters,
                            &derived->out, i);
    }
}

void lss_check_blocks(lss_trial *trial)
{
    probe_block block;
    make_block(trial, &block);
    double together[LSS_N_PROBES];
    for (size_t i = 0; i < LSS_N_PROBES; i++)
        together[i] = NAN;
    trial->family->log_density(&block.rows, together);
    for (size_t i = 0; i < LSS_N_PROBES; i++) {
        lss_law law;
        lss_law_init(&law, trial->family, &block.rows, i);
        const double alone = lss_law_log_density(&law, trial->y[i]);
        lss_trial_compare(trial, "the log density in a block of rows", trial->y[i], together[i],
                          alone, 1e-11 * (1 + fabs(alone)));
    }
}

/* The size against which an error in a derivative in parameter k is judged. */
static double natural_size(const results *r, size_t k, size_t i)
{
    return 0.1 + fabs(r->score[k][i]) + sqrt(fabs(r->hessian[lss_pair(k, k)][i]));
}

void lss_check_score(lss_trial *trial)
{
    results given, derived;
    find_both(trial, false, &given, &derived);
    for (size_t i = 0; i < LSS_N_PROBES; i++) {
        const double log_density = derived.log_density[i];
        lss_trial_compare(trial, "the log density from `derivatives`", trial->y[i],
                          given.log_density[i], log_density, 1e-10 * (1 + fabs(log_density)));
        for (size_t k = 0; k < trial->family->n_parameters && isfinite(log_density); k++) {
            char what[96];
            lss_format(what, sizeof what, "the score of %s", trial->family->parameters[k].name);
            lss_trial_compare(trial, what, trial->y[i], given.score[k][i], derived.score[k][i],
                              1e-6 * natural_size(&derived, k, i));
        }
    }
}

void lss_check_hessian(lss_trial *trial)
{
    const lss_parameter *parameters = trial->family->parameters;
    results given, derived;
    find_both(trial, true, &given, &derived);
    for (size_t i = 0; i < LSS_N_PROBES; i++)
        for (size_t k = 0; k < trial->family->n_parameters; k++)
            for (size_t l = 0; l <= k && isfinite(derived.log_density[i]); l++) {
                char what[160];
                lss_format(what, sizeof what, "the Hessian in %s and %s", parameters[l].name,
                           parameters[k].name);
                lss_trial_compare(trial, what, trial->y[i], given.hessian[lss_pair(k, l)][i],
                                  derived.hessian[lss_pair(k, l)][i],
                                  1e-4 * natural_size(&derived, k, i) *
                                      natural_size(&derived, l, i));
            }
}

static double squared_score(lss_law *law, size_t k, double y)
{
    double score = 0, *places[MAX_K];
    places[k] = &score;
    lss_add_differences(law, lss_log_density_at(&y), k, k + 1, &(lss_derivatives){.score = places},
                        0);
    return score * score;
}

/* An approximation is allowed, and the true value may be infinite. So it must only not be far above
 * the mean of the squared score, nor far below its median, both over evenly spaced quantiles. */
void lss_check_information(lss_trial *trial)
{
    double squares[MAX_K][N_QUANTILES], information[MAX_K] = {0};
    const size_t n_parameters = trial->family->n_parameters;
    for (size_t j = 0; j < N_QUANTILES; j++) {
        const double y =
            lss_law_quantile(&trial->law, lss_tails_at(((double)j + 0.5) / N_QUANTILES));
        for (size_t k = 0; k < n_parameters; k++) {
            double given = NAN;
            squares[k][j] = squared_score(&trial->law, k, y);
            trial->law.y = y;
            trial->family->information(&trial->law.row, k, &given);
            information[k] += given / N_QUANTILES;
        }
    }
    for (size_t k = 0; k < n_parameters; k++) {
        const double mean = gsl_stats_mean(squares[k], 1, N_QUANTILES);
        const double median = gsl_stats_median(squares[k], 1, N_QUANTILES);
        lss_trial_require(trial,
                          information[k] * ROUGHLY > median && information[k] < mean * ROUGHLY,
                          "the information of %s is %g, but its score has a variance of about %g",
                          trial->family->parameters[k].name, information[k], mean);
    }
}
