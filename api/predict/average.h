/* An unseen level as the average level: the term's basis is averaged over the known levels, each
 * with its share of the training rows. Several unseen factors of one term count as independent. */
#ifndef LSS_API_AVERAGE_H
#define LSS_API_AVERAGE_H

#include "api/model/uncertainty.h"
#include "core/rowpass/block.h"

typedef struct lss_averager {
    lss_block block;    /**< Of one row, */
    lss_values *values; /**< whose variables are in the next two. */
    double *numbers;
    uint32_t *levels;
    lss_combination row;
} lss_averager;

lss_status lss_averager_init(lss_averager *averager, const lss_design *design, lss_arena *arena,
                             lss_error *err);

/** An empty combination with room for a row of these terms, averaged or not. */
lss_combination lss_combination_room(const lss_design *design, lss_range terms, lss_arena *arena);

/** A new level of a random effect does not count: its effect is 0. */
bool lss_has_unseen_level(const lss_design *design, size_t term, const lss_values *values,
                          size_t row);

/** Appends the term's averaged row to `out`. Cost: a row of the basis per combination of levels.
 *  Past LSS_MAX_LEVELS combinations, the weights are NAN. */
void lss_append_average(lss_averager *averager, size_t term, const lss_values *values, size_t row,
                        lss_combination *out);

#endif
