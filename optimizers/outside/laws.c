#include "optimizers/outside/laws.h"

#include "core/base/text.h"

#include <string.h>

static const struct {
    const char *family, *jags, *stan;
} DENSITIES[] = {
    {"NO", "dnorm(mu[@], pow(sigma[@], -2))", "normal_lpdf(y[@] | mu[@], sigma[@])"},
    {"LO", "dlogis(mu[@], 1 / sigma[@])", "logistic_lpdf(y[@] | mu[@], sigma[@])"},
    {"TF", "dt(mu[@], pow(sigma[@], -2), nu[@])", "student_t_lpdf(y[@] | nu[@], mu[@], sigma[@])"},
    {"EXP", "dexp(1 / mu[@])", "exponential_lpdf(y[@] | 1 / mu[@])"},
    {"LOGNO", "dlnorm(mu[@], pow(sigma[@], -2))", "lognormal_lpdf(y[@] | mu[@], sigma[@])"},
    {"GA", "dgamma(pow(sigma[@], -2), pow(sigma[@], -2) / mu[@])",
     "gamma_lpdf(y[@] | pow(sigma[@], -2), pow(sigma[@], -2) / mu[@])"},
    {"WEI", "dgen.gamma(1, 1 / mu[@], sigma[@])", "weibull_lpdf(y[@] | sigma[@], mu[@])"},
    {"BE", "dbeta(mu[@] * (pow(sigma[@], -2) - 1), (1 - mu[@]) * (pow(sigma[@], -2) - 1))",
     "beta_lpdf(y[@] | mu[@] * (pow(sigma[@], -2) - 1), (1 - mu[@]) * (pow(sigma[@], -2) - 1))"},
    {"PO", "dpois(mu[@])", "poisson_lpmf(whole(y[@]) | mu[@])"},
    {"GEOM", "dnegbin(1 / (1 + mu[@]), 1)", "neg_binomial_2_lpmf(whole(y[@]) | mu[@], 1)"},
    {"NBI", "dnegbin(1 / (1 + sigma[@] * mu[@]), 1 / sigma[@])",
     "neg_binomial_2_lpmf(whole(y[@]) | mu[@], 1 / sigma[@])"},
    {"NBII", "dnegbin(1 / (1 + sigma[@]), mu[@] / sigma[@])",
     "neg_binomial_2_lpmf(whole(y[@]) | mu[@], mu[@] / sigma[@])"},
    {"BI", "dbin(mu[@], trials[@])", "binomial_lpmf(whole(y[@]) | whole(trials[@]), mu[@])"},
};

static const struct {
    const char *name;
    lss_wrapping jags, stan;
} LINKS[] = {
    {"identity", {"", ""}, {"", ""}},
    {"log", {"exp(", ")"}, {"exp(", ")"}},
    {"logit", {"ilogit(", ")"}, {"inv_logit(", ")"}},
    {"probit", {"phi(", ")"}, {"Phi(", ")"}},
    {"cloglog", {"icloglog(", ")"}, {"inv_cloglog(", ")"}},
    {"inverse", {"1 / (", ")"}, {"inv(", ")"}},
    {"softplus", {"log(1 + exp(", "))"}, {"log1p_exp(", ")"}},
};

enum { N_DENSITIES = sizeof DENSITIES / sizeof *DENSITIES, N_LINKS = sizeof LINKS / sizeof *LINKS };

static lss_status refuse_family(const char *name, lss_error *err)
{
    char known[200] = "";
    for (size_t i = 0, used = 0; i < N_DENSITIES && used < sizeof known; i++)
        used += lss_format(known + used, sizeof known - used, "%s%s", i ? ", " : "",
                           DENSITIES[i].family);
    return LSS_FAIL(err, LSS_ERROR_DATA,
                    "family %s cannot be written for JAGS or Stan, which get %s. The sampler mcmc "
                    "takes every family with a density",
                    name, known);
}

lss_status lss_outside_law_find(lss_outside_law *law, const lss_distribution *distribution,
                                lss_error *err)
{
    const lss_family *family = &distribution->family;
    size_t d = 0;
    while (d < N_DENSITIES && strcmp(DENSITIES[d].family, family->name) != 0)
        d++;
    if (d == N_DENSITIES || family->n_parameters > LSS_LAW_PARAMETERS)
        return refuse_family(family->name, err);
    if (lss_distribution_is_censored(distribution) || lss_distribution_is_truncated(distribution))
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "a %s response cannot be written for JAGS or Stan; use the sampler mcmc",
                        lss_distribution_is_censored(distribution) ? "censored" : "truncated");
    *law = (lss_outside_law){.family = DENSITIES[d].family,
                             .jags = DENSITIES[d].jags,
                             .stan = DENSITIES[d].stan,
                             .parameters = {"mu", "sigma", "nu"}};
    for (size_t k = 0; k < family->n_parameters; k++) {
        const lss_link *link = &distribution->links[k];
        size_t l = 0;
        while (l < N_LINKS && strcmp(LINKS[l].name, link->name) != 0)
            l++;
        if (l == N_LINKS || link->shift != 0 || link->width != 1)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "the link %s of %s cannot be written for JAGS or Stan; use the sampler "
                            "mcmc",
                            link->name, law->parameters[k]);
        law->jags_links[k] = LINKS[l].jags;
        law->stan_links[k] = LINKS[l].stan;
    }
    return LSS_OK;
}
