/* The whole design matrix, block by block, for engines that visit the rows thousands of times. */
#ifndef LSS_CORE_BASES_H
#define LSS_CORE_BASES_H

#include "core/optimizer/panels.h"
#include "core/optimizer/problem.h"

/** The bases of all rows. They do not change, so threads share them. */
typedef struct lss_bases {
    const lss_problem *problem;
    size_t n_blocks;
    lss_block *blocks;
    size_t stride; /**< The rows, rounded up to whole blocks. */
    lss_panels panels;
    const double *weights; /**< The problem's, or NULL if all are 1. */
} lss_bases;

lss_status lss_bases_init(lss_bases *bases, const lss_problem *problem, lss_arena *arena,
                          lss_error *err);

#endif
