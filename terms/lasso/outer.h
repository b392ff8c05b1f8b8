/* The options that lasso-type terms share. */
#ifndef LSS_TERMS_OUTER_H
#define LSS_TERMS_OUTER_H

#include "core/base/options.h"
#include "core/term/penalty.h"

#define LSS_OUTER_OPTIONS "penalty", "alpha", "a", "power", "gamma", "adaptive"

/** Reads those options and lambda= into `penalty`. `has_shares` tells whether alpha divides lambda
 *  between the term's contrasts, and `adaptive` is the term's default. */
void lss_read_outer(lss_option_reader *reader, bool has_shares, lss_adaptive adaptive,
                    lss_arena *arena, lss_penalty *penalty);

typedef enum lss_fusion {
    LSS_FUSE_NONE,
    LSS_FUSE_NOMINAL,
    LSS_FUSE_ORDINAL,
    LSS_FUSE_GRAPH,
    LSS_FUSE_SEQUENCE
} lss_fusion;

lss_fusion lss_read_fusion(lss_option_reader *reader);

/** Fails if a term would have more than LSS_MAX_FUSED_PAIRS pairs. */
lss_status lss_check_pairs(size_t n_pairs, lss_error *err);

/** Fails if the metric of a group of this size would be too large. */
lss_status lss_check_group(size_t size, lss_error *err);

#endif
