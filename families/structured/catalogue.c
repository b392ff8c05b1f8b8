#include "families/catalogue.h"

#include "families/structured/structured.h"

const lss_family *const lss_structured_families[] = {&lss_family_multinomial, &lss_family_ordinal,
                                                     &lss_family_mvn,         &lss_family_cox,
                                                     &lss_family_jm,          NULL};
