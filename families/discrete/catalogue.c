#include "families/catalogue.h"
#include "families/discrete/discrete.h"

const lss_family *const lss_discrete_families[] = {&lss_family_po, &lss_family_bi, NULL};
