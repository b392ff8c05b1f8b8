/* The algebra of Wilkinson and Rogers: a + b*c - d as a list of products. */
#ifndef LSS_CORE_ALGEBRA_H
#define LSS_CORE_ALGEBRA_H

#include "core/formula/formula.h"

#include <stdint.h>

/** A product of variables, such as x or x:f. */
typedef struct lss_product {
    size_t count;
    const lss_expr **factors;
    /** Bit j: the product without factor j is in no earlier product. By R's rule a factor in that
     *  place has a coefficient for every level, and no reference. */
    uint32_t lacks_margin;
} lss_product;

/** Distinct products: main effects, then pairs and so on, each in the order of the formula. */
typedef struct lss_sum {
    bool has_intercept;
    size_t count;
    lss_product *products;
    const lss_expr *stray; /**< Something that was subtracted without being there; or NULL. */
} lss_sum;

/** `dot` is what a dot stands for. Cost: linear in the number of products that arise. */
lss_status lss_sum_expand(const lss_expr *expr, const lss_sum *dot, lss_arena *arena, lss_sum *sum,
                          lss_error *err);

/** The product as one expression, a:b. NULL on failure. */
const lss_expr *lss_product_expr(const lss_product *product, lss_arena *arena);

#endif
