#include "optimizers/columnwise/collapse.h"

#include <cblas.h>

/* The growth of the information that counts as an explosion. */
static const double GROWTH = 1e6, PASSING_GROWTH = 10;
/* The coefficients per row that saturate. The search has no use for more than the second. */
static const double SATURATED = 0.8, PASSING_SATURATED = 0.5;
/* A row dominates with this share of the information, if that is many times its due. */
static const double DOMINANT = 0.25, MANY_TIMES = 10;

static double information(const lss_row_state *rows)
{
    return cblas_dasum((int)rows->matrix->n_rows, rows->weight, 1);
}

lss_collapse lss_collapse_watch(const lss_row_state *rows)
{
    lss_collapse watch = {.information = information(rows)};
    for (size_t i = 0; i < rows->matrix->n_rows; i++)
        watch.n_rows += rows->problem->weights[i] > 0;
    return watch;
}

bool lss_collapse_is_certain(const lss_collapse *watch, const lss_design *design,
                             const lss_fit *fit)
{
    size_t n_freed = 0;
    for (size_t t = 0; t < design->predictors[0].terms.end; t++) {
        const lss_applied *applied = &fit->penalties[t];
        if (applied->lambda == 0 && lss_penalty_has_lambda(applied->penalty) &&
            design->terms[t].n_quadratics == 0)
            n_freed += applied->count;
    }
    return n_freed > watch->n_rows;
}

bool lss_collapse_is_under_way(const lss_collapse *watch, const lss_row_state *rows,
                               const double *beta, lss_goal goal)
{
    const lss_design *design = rows->problem->design;
    const size_t n_first = design->predictors[0].coefficients.end;
    if (n_first == design->n_coefficients)
        return false;
    const double total = information(rows), n_rows = (double)watch->n_rows;
    if (total <= (goal.passing ? PASSING_GROWTH : GROWTH) * watch->information)
        return false;
    double n_nonzero = 0;
    for (size_t j = 0; j < n_first; j++)
        n_nonzero += beta[j] != 0;
    const double peak = rows->weight[cblas_idamax((int)rows->matrix->n_rows, rows->weight, 1)];
    return n_nonzero >= (goal.passing ? PASSING_SATURATED : SATURATED) * n_rows ||
           (peak > DOMINANT * total && peak > MANY_TIMES * total / n_rows);
}
