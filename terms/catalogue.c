#include "terms/catalogue.h"

#include "terms/lasso/lasso.h"
#include "terms/parametric/parametric.h"
#include "terms/smooth/smooth.h"

const lss_term_kind *const lss_builtin_terms[] = {
    &lss_random_term,
    &lss_field_term,
    &lss_cyclic_term,
    &lss_spline_term,
    &lss_tensor_term,
    &lss_fused_term,
    &lss_lasso_term,
    &lss_intercept_term,
    &lss_offset_term,
    &lss_linear_term,
    NULL,
};
