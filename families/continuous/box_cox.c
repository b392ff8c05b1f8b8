/* BCCG, BCPE and BCT, and their twins with a log link for mu. box_cox.h has the definition. */
#include "families/continuous/box_cox.h"

/* Near the lognormal, which suits any positive response. At nu = 0 itself the truncation of a t is
 * not smooth, so nu starts a little to the side. */
static void start(const lss_rows *rows, const double *weights, double *theta)
{
    const lss_standard *standard = ((const lss_symmetric *)rows->state)->standard;
    const lss_sample sample = lss_robust_sample_of(rows, weights, log);
    theta[MU] = exp(sample.mean);
    theta[SIGMA] = sample.sd / sqrt(standard->definition.moments(standard->start).variance);
    theta[NU] = 0.01 / (1 + sample.sd);
    if (rows->n_parameters > TAU)
        theta[TAU] = standard->start[0];
}

#define BOX_COX(symmetric)                                                                         \
    .lower = 0, .upper = INFINITY, .state = &(symmetric), .log_density = lss_box_cox_log_density,  \
    .derivatives = lss_box_cox_derivatives, .information = lss_box_cox_information,                \
    .log_cdf = lss_box_cox_log_cdf, .quantile = lss_box_cox_quantile, .draw = lss_box_cox_draw,    \
    .moments = lss_box_cox_moments, .start = start

// clang-format off
#define MU_SIGMA_NU(mu_link) \
    {"mu", .link = (mu_link), .lower = 0, .upper = INFINITY}, {"sigma", LSS_POSITIVE}, {"nu", LSS_REAL}
// clang-format on

static const lss_parameter bccg[] = {MU_SIGMA_NU("identity")};

const lss_family lss_family_bccg = {
    LSS_FAMILY_HEADER,
    .name = "BCCG",
    .description = "Box-Cox normal (LMS) with median near mu, spread sigma and power nu",
    LSS_PARAMETERS(bccg),
    BOX_COX(lss_symmetric_normal),
};

static const lss_parameter bccgo[] = {MU_SIGMA_NU("log")};

const lss_family lss_family_bccgo = {
    LSS_FAMILY_HEADER,
    .name = "BCCGo",
    .description = "BCCG with a log link for mu",
    LSS_PARAMETERS(bccgo),
    BOX_COX(lss_symmetric_normal),
};

static const lss_parameter bcpe[] = {MU_SIGMA_NU("identity"), {"tau", LSS_POSITIVE}};

const lss_family lss_family_bcpe = {
    LSS_FAMILY_HEADER,
    .name = "BCPE",
    .description = "Box-Cox power exponential: BCCG with tails of power tau",
    LSS_PARAMETERS(bcpe),
    BOX_COX(lss_symmetric_power_exponential),
};

static const lss_parameter bcpeo[] = {MU_SIGMA_NU("log"), {"tau", LSS_POSITIVE}};

const lss_family lss_family_bcpeo = {
    LSS_FAMILY_HEADER,
    .name = "BCPEo",
    .description = "BCPE with a log link for mu",
    LSS_PARAMETERS(bcpeo),
    BOX_COX(lss_symmetric_power_exponential),
};

static const lss_parameter bct[] = {MU_SIGMA_NU("identity"),
                                    {"tau", LSS_POSITIVE, .at_upper = "BCCG"}};

const lss_family lss_family_bct = {
    LSS_FAMILY_HEADER,
    .name = "BCT",
    .description = "Box-Cox t: BCCG with tau degrees of freedom",
    LSS_PARAMETERS(bct),
    BOX_COX(lss_symmetric_t),
};

static const lss_parameter bcto[] = {MU_SIGMA_NU("log"),
                                     {"tau", LSS_POSITIVE, .at_upper = "BCCGo"}};

const lss_family lss_family_bcto = {
    LSS_FAMILY_HEADER,    .name = "BCTo",           .description = "BCT with a log link for mu",
    LSS_PARAMETERS(bcto), BOX_COX(lss_symmetric_t),
};
