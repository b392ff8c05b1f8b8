#ifndef LSS_TERMS_CATALOGUE_H
#define LSS_TERMS_CATALOGUE_H

#include "core/term/term.h"

/** The built-in terms, ended by NULL. A formula's term is of the first kind that matches it. */
extern const lss_term_kind *const lss_builtin_terms[];

#endif
