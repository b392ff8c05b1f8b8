#include "families/continuous/definition.h"

typedef struct row {
    double theta[LSS_JET_VARIABLES];
} row;

static row row_of(const lss_rows *rows, size_t i)
{
    row out = {{0}};
    for (size_t k = 0; k < rows->n_parameters; k++)
        out.theta[k] = rows->theta[k][i];
    return out;
}

double lss_definition_log_density_at(const lss_definition *definition, size_t n_parameters,
                                     const double *theta, double y)
{
    const double *columns[LSS_JET_VARIABLES] = {NULL};
    for (size_t k = 0; k < n_parameters; k++)
        columns[k] = theta + k;
    const lss_rows rows = {.count = 1, .y = &y, .theta = columns, .n_parameters = n_parameters};
    lss_jet log_f;
    definition->log_density(&rows, &log_f);
    return log_f.value;
}

double lss_definition_draw_one(const lss_definition *definition, const double *theta,
                               lss_generator *generator)
{
    return definition->draw ? definition->draw(theta, generator)
                            : definition->quantile(theta, generator->uniform(generator));
}

static lss_tails tails_of_log(const void *context, double log_y)
{
    const lss_positive_search *search = context;
    return search->tails(search->theta, exp(log_y));
}

static double log_density_of_log(const void *context, double log_y)
{
    const lss_positive_search *search = context;
    const lss_definition definition = {.log_density = search->log_density};
    return log_y + lss_definition_log_density_at(&definition, search->n_parameters, search->theta,
                                                 exp(log_y));
}

double lss_positive_quantile(const lss_positive_search *search, double p, double guess,
                             double spread)
{
    const lss_inversion problem = {tails_of_log, log_density_of_log, search, guess, spread};
    return exp(lss_invert_tails(&problem, lss_tails_at(p)));
}

void lss_definition_log_density(const lss_rows *rows, double *out)
{
    const lss_definition *definition = rows->state;
    lss_jet log_f[LSS_BLOCK];
    definition->log_density(rows, log_f);
    for (size_t i = 0; i < rows->count; i++)
        out[i] = log_f[i].value;
}

void lss_definition_derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    const lss_definition *definition = rows->state;
    lss_jet log_f[LSS_BLOCK];
    definition->log_density(rows, log_f);
    const size_t n_pairs = out->hessian ? lss_pair(rows->n_parameters, 0) : 0;
    for (size_t i = 0; i < rows->count; i++) {
        out->log_density[i] = log_f[i].value;
        for (size_t k = 0; k < rows->n_parameters; k++)
            out->score[k][i] = log_f[i].first[k];
        for (size_t pair = 0; pair < n_pairs; pair++)
            out->hessian[pair][i] = log_f[i].second[pair];
    }
}

void lss_definition_information(const lss_rows *rows, size_t k, double *out)
{
    const lss_definition *definition = rows->state;
    for (size_t i = 0; i < rows->count; i++)
        out[i] = lss_row_repeats(rows, i) ? out[i - 1]
                                          : definition->information(row_of(rows, i).theta, k);
}

void lss_definition_log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    const lss_definition *definition = rows->state;
    for (size_t i = 0; i < rows->count; i++)
        lss_store_tails(definition->tails(row_of(rows, i).theta, rows->y[i]), lower + i, upper + i);
}

void lss_definition_quantile(const lss_rows *rows, const double *p, double *out)
{
    const lss_definition *definition = rows->state;
    for (size_t i = 0; i < rows->count; i++)
        out[i] = lss_row_repeats(rows, i) && p != out && p[i] == p[i - 1]
                     ? out[i - 1]
                     : definition->quantile(row_of(rows, i).theta, p[i]);
}

void lss_definition_draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = lss_definition_draw_one(rows->state, row_of(rows, i).theta, generator);
}

void lss_definition_moments(const lss_rows *rows, double *mean, double *variance)
{
    const lss_definition *definition = rows->state;
    lss_moments moments = {0};
    for (size_t i = 0; i < rows->count; i++) {
        if (!lss_row_repeats(rows, i))
            moments = definition->moments(row_of(rows, i).theta);
        mean[i] = moments.mean;
        variance[i] = moments.variance;
    }
}
