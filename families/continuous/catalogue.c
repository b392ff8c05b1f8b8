#include "families/catalogue.h"

#include "families/continuous/continuous.h"

const lss_family *const lss_continuous_families[] = {&lss_family_no, &lss_family_ga, NULL};
