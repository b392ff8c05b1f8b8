#include "families/mass/base.h"

void lss_at_zero_evaluate(lss_at_zero *zero, const lss_family *base, const lss_rows *rows,
                          bool with_hessian)
{
    double *score[LSS_MAX_BASE_PARAMETERS], *hessian[LSS_MAX_BASE_PAIRS];
    for (size_t k = 0; k < LSS_MAX_BASE_PARAMETERS; k++)
        score[k] = zero->score[k];
    for (size_t pair = 0; pair < LSS_MAX_BASE_PAIRS; pair++)
        hessian[pair] = zero->hessian[pair];
    const lss_rows at_zero = lss_base_rows_at_zero(base, rows);
    base->derivatives(&at_zero,
                      &(lss_derivatives){zero->log_density, score, with_hessian ? hessian : NULL});
}
