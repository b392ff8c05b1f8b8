/* The continuous families. */
#ifndef LSS_FAMILIES_CONTINUOUS_H
#define LSS_FAMILIES_CONTINUOUS_H

#include "families/vocabulary.h"

extern const lss_family lss_family_no, lss_family_lo, lss_family_gu, lss_family_rg, lss_family_tf,
    lss_family_pe, lss_family_jsu, lss_family_shasho, lss_family_sst;
extern const lss_family lss_family_exp, lss_family_logno, lss_family_ga, lss_family_ig,
    lss_family_wei, lss_family_gg;
extern const lss_family lss_family_bccg, lss_family_bccgo, lss_family_bcpe, lss_family_bcpeo,
    lss_family_bct, lss_family_bcto;
extern const lss_family lss_family_zaga, lss_family_tweedie;
extern const lss_family lss_family_be, lss_family_beinf, lss_family_beinf0, lss_family_beinf1;
extern const lss_family lss_family_gpareto, lss_family_gev, lss_family_cnorm;

/** The information about the log scale of a Gumbel distribution. */
#define LSS_GUMBEL_SCALE_INFORMATION ((1 - LSS_EULER) * (1 - LSS_EULER) + M_PI * M_PI / 6)

#endif
