#include "tests/family/fixture.h"

#include "core/base/host.h"

#include <string.h>

lss_status fixture_try(fixture *f, const char *options)
{
    *f = (fixture){.trials = 1};
    lss_host_enter();
    REQUIRE_OK(lss_context_create(&f->context, &f->err), f->err);
    lss_options set = {0};
    for (char *rest = lss_arena_text(&f->arena, options); rest;) {
        char *value = strsep(&rest, " ");
        const char *name = strsep(&value, "=");
        REQUIRE_OK(lss_options_set(&set, &f->arena, name, value, &f->err), f->err);
    }
    return lss_distribution_init(&f->distribution, &f->context->families, &set, &f->arena, &f->err);
}

void fixture_open(fixture *f, const char *options, const double theta[MAX_THETA])
{
    REQUIRE_OK(fixture_try(f, options), f->err);
    REQUIRE_OK(lss_likelihood_init(&f->likelihood, &f->distribution, &f->arena, &f->err), f->err);
    /* Tests alter the family, and mean the general way. test_direct.c compares the other with it.
     */
    f->likelihood.direct = NULL;
    if (theta)
        memcpy(f->theta, theta, sizeof f->theta);
}

void fixture_close(fixture *f)
{
    lss_arena_free(&f->arena);
    lss_context_free(f->context);
    lss_host_leave();
}

void fixture_strip(fixture *f)
{
    lss_family *family = &f->distribution.family;
    memset(&family->derivatives, 0, sizeof *family - offsetof(lss_family, derivatives));
}

#define ROW(f, response)                                                                           \
    (&(lss_rows){.count = 1,                                                                       \
                 .y = (response),                                                                  \
                 .theta = (const double *[]){&(f)->theta[0], &(f)->theta[1], &(f)->theta[2],       \
                                             &(f)->theta[3]},                                      \
                 .trials = &(f)->trials})

double log_density_at(const fixture *f, double y)
{
    double value;
    lss_distribution_log_density(&f->distribution, ROW(f, &y), &value);
    return value;
}

lss_tails tails_at(const fixture *f, double y)
{
    lss_tails tails;
    lss_distribution_log_cdf(&f->distribution, ROW(f, &y), &tails.lower, &tails.upper);
    return tails;
}

lss_tails tails_before(const fixture *f, double y)
{
    lss_tails tails;
    lss_distribution_log_cdf_before(&f->distribution, ROW(f, &y), &tails.lower, &tails.upper);
    return tails;
}

double quantile_at(const fixture *f, double p)
{
    double y;
    lss_distribution_quantile(&f->distribution, ROW(f, NULL), &p, &y);
    return y;
}

double crps_at(const fixture *f, double y)
{
    double value;
    lss_distribution_crps(&f->distribution, ROW(f, &y), &value);
    return value;
}

double draw_from(const fixture *f, lss_generator *generator)
{
    double y;
    lss_distribution_draw(&f->distribution, ROW(f, NULL), generator, &y);
    return y;
}

void moments_of(const fixture *f, double *mean, double *variance)
{
    lss_distribution_moments(&f->distribution, ROW(f, NULL), mean, variance);
}

double evaluate_at(fixture *f, const double *eta, double y, double upper)
{
    const size_t n = f->distribution.family.n_parameters;
    const double *column = &y;
    const lss_response response = {1, &column, &f->trials, y == upper ? NULL : &upper};
    const lss_demand all = {LSS_WANT_SCORE | LSS_WANT_WEIGHT | LSS_WANT_CURVATURE, 0, n};
    for (size_t k = 0; k < n; k++)
        f->likelihood.eta[k][0] = eta[k];
    lss_likelihood_evaluate(&f->likelihood, &response, 0, 1, all);
    return f->likelihood.loglik[0];
}

double evaluate(fixture *f, double y, double upper)
{
    double eta[MAX_THETA] = {0};
    for (size_t k = 0; k < f->distribution.family.n_parameters; k++)
        eta[k] = lss_link_apply(&f->distribution.links[k], f->theta[k]);
    return evaluate_at(f, eta, y, upper);
}
