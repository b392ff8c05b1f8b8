/* The gamma and beta distributions with point masses at the ends of their supports. */
#include "families/continuous/continuous.h"
#include "families/mass/mass.h"

#define INFLATED(masses)                                                                           \
    LSS_MASSES(&(masses)), .quantile = lss_masses_quantile, .draw = lss_masses_draw

static const lss_masses zaga_masses = {&lss_family_ga, 1, {0}, false};
static const lss_parameter zaga[] = {
    {"mu", LSS_POSITIVE}, {"sigma", LSS_POSITIVE}, {"nu", LSS_PROPORTION, .at_lower = "GA"}};

const lss_family lss_family_zaga = {
    LSS_FAMILY_HEADER,
    .name = "ZAGA",
    .description = "Zero with probability nu, and otherwise GA",
    LSS_PARAMETERS(zaga),
    .lower = 0,
    .upper = INFINITY,
    .flags = LSS_MASS_AT_LOWER,
    INFLATED(zaga_masses),
};

static const lss_masses beinf_masses = {&lss_family_be, 2, {0, 1}, true};
static const lss_parameter beinf[] = {{"mu", LSS_PROPORTION},
                                      {"sigma", LSS_PROPORTION},
                                      {"nu", LSS_POSITIVE, .at_lower = "BEINF1"},
                                      {"tau", LSS_POSITIVE, .at_lower = "BEINF0"}};

const lss_family lss_family_beinf = {
    LSS_FAMILY_HEADER,
    .name = "BEINF",
    .description = "Zero, one or BE, in the proportions nu : tau : 1",
    LSS_PARAMETERS(beinf),
    .lower = 0,
    .upper = 1,
    .flags = LSS_MASS_AT_LOWER | LSS_MASS_AT_UPPER,
    INFLATED(beinf_masses),
};

static const lss_masses beinf0_masses = {&lss_family_be, 1, {0}, true};
static const lss_parameter beinf0[] = {
    {"mu", LSS_PROPORTION}, {"sigma", LSS_PROPORTION}, {"nu", LSS_POSITIVE, .at_lower = "BE"}};

const lss_family lss_family_beinf0 = {
    LSS_FAMILY_HEADER,
    .name = "BEINF0",
    .description = "Zero with odds nu, and otherwise BE",
    LSS_PARAMETERS(beinf0),
    .lower = 0,
    .upper = 1,
    .flags = LSS_MASS_AT_LOWER,
    INFLATED(beinf0_masses),
};

static const lss_masses beinf1_masses = {&lss_family_be, 1, {1}, true};
static const lss_parameter beinf1[] = {
    {"mu", LSS_PROPORTION}, {"sigma", LSS_PROPORTION}, {"nu", LSS_POSITIVE, .at_lower = "BE"}};

const lss_family lss_family_beinf1 = {
    LSS_FAMILY_HEADER,
    .name = "BEINF1",
    .description = "One with odds nu, and otherwise BE",
    LSS_PARAMETERS(beinf1),
    .lower = 0,
    .upper = 1,
    .flags = LSS_MASS_AT_UPPER,
    INFLATED(beinf1_masses),
};
