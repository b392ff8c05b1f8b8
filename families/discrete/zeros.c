/* Counts with more or fewer zeros. ZI adds zeros with a given probability, and ZA (a hurdle) sets
 * the probability of a zero.
 *
 * The information of these is a difference, for which that of the negative binomial is not
 * accurate enough: there the host's estimate serves. */
#include "families/discrete/discrete.h"
#include "families/mass/mass.h"

static const lss_family positive_po = {.n_parameters = 1, LSS_POSITIVE_PART(&lss_family_po)};
static const lss_family positive_nbi = {.n_parameters = 2, LSS_POSITIVE_PART(&lss_family_nbi)};

static const lss_masses zip = {.base = &lss_family_po, .count = 1};
static const lss_masses zap = {.base = &positive_po, .count = 1};
static const lss_masses zinbi = {.base = &lss_family_nbi, .count = 1};
static const lss_masses zanbi = {.base = &positive_nbi, .count = 1};

static const lss_parameter zip_parameters[] = {
    {.name = "mu", LSS_POSITIVE},
    {.name = "sigma", LSS_PROPORTION, .at_lower = "PO"},
};

const lss_family lss_family_zip = {
    LSS_FAMILY_HEADER,
    .name = "ZIP",
    .description = "Poisson with mean mu, and extra zeros with probability sigma",
    LSS_PARAMETERS(zip_parameters),
    LSS_COUNTS,
    LSS_INFLATED(&zip),
    .information = lss_inflated_information,
};

static const lss_parameter zap_parameters[] = {
    {.name = "mu", LSS_POSITIVE},
    {.name = "sigma", LSS_PROPORTION, .at_lower = "PO with --truncate 1:"},
};

const lss_family lss_family_zap = {
    LSS_FAMILY_HEADER,
    .name = "ZAP",
    .description = "Zero with probability sigma, and otherwise a positive PO(mu) count",
    LSS_PARAMETERS(zap_parameters),
    LSS_COUNTS,
    LSS_MASSES(&zap),
};

static const lss_parameter zinbi_parameters[] = {
    {.name = "mu", LSS_POSITIVE},
    {.name = "sigma", LSS_POSITIVE, .at_lower = "ZIP"},
    {.name = "nu", LSS_PROPORTION, .at_lower = "NBI"},
};

const lss_family lss_family_zinbi = {
    LSS_FAMILY_HEADER,
    .name = "ZINBI",
    .description = "NBI(mu, sigma), and extra zeros with probability nu",
    LSS_PARAMETERS(zinbi_parameters),
    LSS_COUNTS,
    LSS_INFLATED(&zinbi),
};

static const lss_parameter zanbi_parameters[] = {
    {.name = "mu", LSS_POSITIVE},
    {.name = "sigma", LSS_POSITIVE, .at_lower = "ZAP"},
    {.name = "nu", LSS_PROPORTION, .at_lower = "NBI with --truncate 1:"},
};

const lss_family lss_family_zanbi = {
    LSS_FAMILY_HEADER,
    .name = "ZANBI",
    .description = "Zero with probability nu, and otherwise a positive NBI(mu, sigma) count",
    LSS_PARAMETERS(zanbi_parameters),
    LSS_COUNTS,
    LSS_MASSES_WITHOUT_INFORMATION(&zanbi),
};
