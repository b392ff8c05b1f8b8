#include "families/catalogue.h"

#include "families/continuous/continuous.h"

// clang-format off
const lss_family *const lss_continuous_families[] = {
    &lss_family_no, &lss_family_lo, &lss_family_gu, &lss_family_rg, &lss_family_tf,
    &lss_family_pe, &lss_family_jsu, &lss_family_shasho, &lss_family_sst,

    &lss_family_exp, &lss_family_logno, &lss_family_ga, &lss_family_ig, &lss_family_wei,
    &lss_family_gg, &lss_family_bccg, &lss_family_bccgo, &lss_family_bcpe, &lss_family_bcpeo,
    &lss_family_bct, &lss_family_bcto,

    &lss_family_zaga, &lss_family_tweedie,
    &lss_family_be, &lss_family_beinf, &lss_family_beinf0, &lss_family_beinf1,
    &lss_family_gpareto, &lss_family_gev,
    &lss_family_cnorm,
    NULL,
};
// clang-format on
