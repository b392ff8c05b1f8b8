/* The functions and operators of expressions. Each gives NaN for NaN. */
#ifndef LSS_CORE_FUNCTIONS_H
#define LSS_CORE_FUNCTIONS_H

#include "core/formula/formula.h"

typedef struct lss_function {
    const char *name;
    double (*unary)(double);          /**< With one argument; or NULL. */
    double (*binary)(double, double); /**< With two; or NULL. */
    const char *second;               /**< The keyword of the second; NULL to fold any number. */
    bool needs_date;
} lss_function;

/** NULL for a name that is not among them. */
const lss_function *lss_function_find(const char *name);

/** Fails for a call of something else, and says what was probably meant. */
lss_status lss_function_refuse(const lss_expr *call, lss_error *err);

#endif
