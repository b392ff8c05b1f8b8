/* The terms without a penalty. */
#ifndef LSS_TERMS_PARAMETRIC_H
#define LSS_TERMS_PARAMETRIC_H

#include "core/term/term.h"

extern const lss_term_kind lss_intercept_term;
extern const lss_term_kind lss_offset_term;

/** A column, an expression, a factor or an interaction. It matches anything, so it comes last. */
extern const lss_term_kind lss_linear_term;

#endif
