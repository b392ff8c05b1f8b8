/* The terms with lasso-type penalties. */
#ifndef LSS_TERMS_LASSO_H
#define LSS_TERMS_LASSO_H

#include "core/term/term.h"

extern const lss_term_kind lss_fused_term; /**< la(f, fuse=nominal), ordinal or graph */
extern const lss_term_kind lss_lasso_term; /**< Any other la(), and pfl() */

#endif
