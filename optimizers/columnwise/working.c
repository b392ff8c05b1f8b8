#include "optimizers/columnwise/working.h"

#include "core/base/limits.h"
#include "core/numeric/kernel.h"
#include "core/rowpass/kernels.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The share of its diagonal that keeps the Hessian positive definite. */
static const double RIDGE = 1e-11;
/* Powell's damping: the least share of its curvature that an update leaves a direction. */
static const double LEAST_CURVATURE = 0.2;

lss_status lss_working_init(lss_working_set *set, const lss_design *design,
                            const lss_matrix *matrix, lss_arena *arena, lss_error *err)
{
    const size_t n_coefficients = design->n_coefficients;
    set->design = design;
    set->matrix = matrix;
    set->members = LSS_NEW(arena, size_t, n_coefficients);
    set->is_member = LSS_NEW(arena, bool, n_coefficients);
    set->coefficient = LSS_NEW(arena, size_t, n_coefficients);
    set->slot = LSS_NEW(arena, size_t, n_coefficients);
    set->gram_weights = LSS_NEW(arena, double, matrix->n_rows * design->n_parameters);
    set->scratch = LSS_NEW(arena, double, lss_matrix_cross_scratch(matrix));
    for (size_t j = 0; j < n_coefficients && !arena->failed; j++)
        set->slot[j] = SIZE_MAX;
    return lss_units_init(&set->units, design, arena, err);
}

void lss_working_free(lss_working_set *set)
{
    free(set->gram);
    free(set->hessian);
}

void lss_working_add(lss_working_set *set, size_t unit)
{
    const lss_unit *joining = &set->units.list[unit];
    set->members[set->n_members++] = unit;
    set->is_member[unit] = true;
    for (size_t j = joining->first; j < joining->first + joining->count; j++) {
        set->slot[j] = set->size;
        set->coefficient[set->size++] = j;
    }
}

void lss_working_compact(lss_working_set *set)
{
    for (size_t i = 0; i < set->n_members; i++) {
        const lss_unit *unit = &set->units.list[set->members[i]];
        for (size_t j = 0; j < unit->count && !set->is_member[set->members[i]]; j++)
            set->slot[unit->first + j] = SIZE_MAX;
    }
    size_t n_kept = 0;
    for (size_t column = 0; column < set->n_crossed; column++) {
        if (set->slot[set->coefficient[column]] == SIZE_MAX)
            continue;
        double *to = set->gram + n_kept++ * set->capacity;
        for (size_t row = 0; row < set->n_crossed; row++)
            if (set->slot[set->coefficient[row]] != SIZE_MAX)
                *to++ = set->gram[row + column * set->capacity];
    }
    set->n_crossed = n_kept;
    const size_t n_members = set->n_members;
    set->n_members = set->size = 0;
    for (size_t i = 0; i < n_members; i++)
        if (set->is_member[set->members[i]])
            lss_working_add(set, set->members[i]);
}

/* The ratio of the totals of the new weights and the Gram matrix's, for one parameter. */
static double weight_ratio(const lss_working_set *set, const double *weights, size_t k)
{
    const int n_rows = (int)set->matrix->n_rows;
    const size_t first = k * set->matrix->n_rows;
    const double old = cblas_dasum(n_rows, set->gram_weights + first, 1);
    return old > 0 ? cblas_dasum(n_rows, weights + first, 1) / old : 1;
}

double lss_working_drift(const lss_working_set *set, const double *weights)
{
    const size_t n_rows = set->matrix->n_rows;
    double drift = 0;
    for (size_t k = 0; k < set->design->n_parameters; k++) {
        const lss_range coefficients = set->design->predictors[k].coefficients;
        const double ratio = weight_ratio(set, weights, k);
        double change = 0, total = 0;
        for (size_t i = k * n_rows; i < (k + 1) * n_rows; i++) {
            change += fabs(weights[i] - ratio * set->gram_weights[i]);
            total += weights[i];
        }
        if (change > 0 && coefficients.first < coefficients.end)
            drift = fmax(drift, change / total);
    }
    return drift;
}

void lss_working_reweigh(lss_working_set *set, const double *weights)
{
    memcpy(set->gram_weights, weights,
           set->matrix->n_rows * set->design->n_parameters * sizeof *weights);
    set->n_crossed = 0;
}

static lss_status reserve(lss_working_set *set, lss_error *err)
{
    if (set->size <= set->capacity)
        return LSS_OK;
    if (set->size > LSS_MAX_DENSE_COEFFICIENTS)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "%zu coefficients would be in the model at once, and the limit is %d: use "
                        "a larger lambda, or a penalty that selects",
                        set->size, LSS_MAX_DENSE_COEFFICIENTS);
    const size_t capacity = (set->size + set->size / 2 + 64) | 1;
    double *gram = malloc(capacity * capacity * sizeof *gram);
    double *hessian = malloc(capacity * capacity * sizeof *hessian);
    if (!gram || !hessian) {
        free(gram);
        free(hessian);
        return LSS_OUT_OF_MEMORY(err);
    }
    for (size_t column = 0; column < set->n_crossed; column++)
        memcpy(gram + column * capacity, set->gram + column * set->capacity,
               set->n_crossed * sizeof *gram);
    lss_working_free(set);
    set->gram = gram;
    set->hessian = hessian;
    set->capacity = capacity;
    return LSS_OK;
}

static void add_quadratics(lss_working_set *set, const lss_fit *fit, const lss_term *term)
{
    const size_t *slot = set->slot + term->first_coefficient;
    for (size_t q = 0; q < term->n_quadratics; q++) {
        const lss_sparse *matrix = &term->quadratics[q].matrix;
        for (size_t e = 0; e < matrix->count; e++) {
            const size_t row = slot[matrix->entries[e].row];
            const size_t column = slot[matrix->entries[e].column];
            if (row != SIZE_MAX && column != SIZE_MAX)
                set->hessian[row + column * set->size] +=
                    fit->smoothing[term->first_quadratic + q] * matrix->entries[e].value;
        }
    }
}

LSS_KERNEL static void scale_into(size_t count, double factor, const double *x,
                                  double *restrict out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = factor * x[i];
}

lss_status lss_working_model(lss_working_set *set, const lss_fit *fit, const double *weights,
                             lss_error *err)
{
    const lss_status status = reserve(set, err);
    if (status != LSS_OK)
        return status;
    const size_t size = set->size;
    lss_matrix_cross(set->matrix, lss_working_columns(set), set->n_crossed, set->gram_weights,
                     set->gram, set->capacity, set->scratch);
    set->n_crossed = size;
    double ratio[LSS_MAX_PARAMETERS] = {0}, largest[LSS_MAX_PARAMETERS] = {0};
    for (size_t k = 0; k < set->design->n_parameters; k++)
        ratio[k] = weight_ratio(set, weights, k);
    for (size_t s = 0; s < size; s++) {
        const size_t k = set->matrix->columns[set->coefficient[s]].parameter;
        scale_into(size, ratio[k], set->gram + s * set->capacity, set->hessian + s * size);
        largest[k] = fmax(largest[k], set->hessian[s * (size + 1)]);
    }
    for (size_t t = 0; t < set->design->n_terms; t++)
        add_quadratics(set, fit, &set->design->terms[t]);
    for (size_t s = 0; s < size; s++) {
        const double scale = largest[set->matrix->columns[set->coefficient[s]].parameter];
        double *diagonal = &set->hessian[s * (size + 1)];
        *diagonal += RIDGE * (*diagonal > 0 ? *diagonal : scale > 0 ? scale : 1);
    }
    return LSS_OK;
}

/* Both triangles get the same bits. */
LSS_KERNEL static void add_rank_two(size_t size, const double *plus, const double *minus,
                                    double *restrict matrix)
{
    for (size_t j = 0; j < size; j++)
        for (size_t i = 0; i < size; i++)
            matrix[i + j * size] += plus[i] * plus[j] - minus[i] * minus[j];
}

void lss_working_learn(lss_working_set *set, const double *step, double *fall, double *scratch)
{
    const size_t size = set->size;
    if (size == 0) /* BLAS would print a complaint about a stride of 0. */
        return;
    double *expected = scratch;
    cblas_dsymv(CblasColMajor, CblasLower, (int)size, 1, set->hessian, (int)size, step, 1, 0,
                expected, 1);
    const double modelled = lss_dot(size, step, expected), met = lss_dot(size, step, fall);
    if (!(modelled > 0 && isfinite(met)))
        return;
    const double kept = fmax(met, LEAST_CURVATURE * modelled);
    const double share = kept > met ? (modelled - kept) / (modelled - met) : 1;
    const double to_plus = 1 / sqrt(kept), to_minus = 1 / sqrt(modelled);
    for (size_t s = 0; s < size; s++) {
        fall[s] = (share * fall[s] + (1 - share) * expected[s]) * to_plus;
        expected[s] *= to_minus;
    }
    add_rank_two(size, fall, expected, set->hessian);
}
