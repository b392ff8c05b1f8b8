/* The terms with quadratic penalties. */
#ifndef LSS_TERMS_SMOOTH_H
#define LSS_TERMS_SMOOTH_H

#include "core/term/term.h"

extern const lss_term_kind lss_spline_term; /**< s(x), te(x, z) and ti(x, z) */
extern const lss_term_kind lss_random_term; /**< re(id) */
extern const lss_term_kind lss_field_term;  /**< mrf(region, graph="...") */

/** With more levels than this, a random effect or a map asks for sparse algebra. */
enum { LSS_SPARSE_LEVELS = 150 };

#endif
