/* Finds the clusters that ties of the form beta[a] = +-beta[b] make, by union-find in the arrays
 * of a structure: start, join each tie, then number. Either end may be LSS_ZERO. Coefficients that
 * are tied to minus themselves are 0. */
#ifndef LSS_CORE_TIES_H
#define LSS_CORE_TIES_H

#include "core/solver/applied.h"

void lss_ties_start(lss_structure *structure, size_t first, size_t count);
void lss_ties_join(lss_structure *structure, uint32_t a, uint32_t b, double sign);

/** Numbers the clusters from structure->n_free, in the order of their first members, whose sign
 *  is 1. */
void lss_ties_number(lss_structure *structure, size_t first, size_t count);

#endif
