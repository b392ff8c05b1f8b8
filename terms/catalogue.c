#include "terms/catalogue.h"

#include "terms/lasso/lasso.h"
#include "terms/parametric/parametric.h"
#include "terms/smooth/smooth.h"

const lss_term_kind *const lss_builtin_terms[] = {
    &lss_random_term, /* Like the next, before the spline, which takes any other s(). */
    &lss_field_term,
    &lss_spline_term,
    &lss_fused_term, /* Before the lasso, which takes any other la(). */
    &lss_lasso_term,
    &lss_intercept_term,
    &lss_offset_term,
    &lss_linear_term, /* Takes anything. */
    NULL,
};
