#include "core/system/ldl.h"

#include "core/rowpass/kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <suitesparse/cholmod.h>

typedef SuiteSparse_long position;

struct lss_ldl {
    lss_arena arena;
    size_t size;
    cholmod_common common;
    cholmod_sparse *matrix; /* The upper triangle. */
    cholmod_factor *factor; /* Simplicial: each column has D, then L below the diagonal. */
    position *rank;         /* The inverse of the permutation. */
    double *inverse;        /* Laid out like the factor. */
    double *column, *sums;
};

/* One column of the factor. */
typedef struct {
    size_t start, count;
    const position *rows;
    const double *values;
} column;

static column column_of(const lss_ldl *ldl, size_t j)
{
    const cholmod_factor *factor = ldl->factor;
    const position start = ((const position *)factor->p)[j];
    return (column){(size_t)start, (size_t)((const position *)factor->nz)[j],
                    (const position *)factor->i + start, (const double *)factor->x + start};
}

/* The place of `row` among rising rows, which include it. */
static size_t locate(const position *rows, size_t count, position row)
{
    size_t low = 0;
    while (count > 1) {
        const size_t half = count / 2;
        low += rows[low + half] <= row ? half : 0;
        count -= half;
    }
    return low;
}

static cholmod_sparse *make_matrix(lss_ldl *ldl, const lss_sparse *pattern)
{
    const size_t n = ldl->size, count = pattern->count + n;
    cholmod_triplet *list = cholmod_l_allocate_triplet(n, n, count, 1, CHOLMOD_REAL, &ldl->common);
    if (!list)
        return NULL;
    for (size_t e = 0; e < count; e++) {
        ((position *)list->i)[e] = e < n ? (position)e : pattern->entries[e - n].row;
        ((position *)list->j)[e] = e < n ? (position)e : pattern->entries[e - n].column;
        ((double *)list->x)[e] = 0;
    }
    list->nnz = count;
    cholmod_sparse *matrix = cholmod_l_triplet_to_sparse(list, 0, &ldl->common);
    cholmod_l_free_triplet(&list, &ldl->common);
    return matrix;
}

lss_status lss_ldl_create(size_t size, const lss_sparse *pattern, lss_ldl **result, lss_error *err)
{
    lss_ldl *ldl = *result = calloc(1, sizeof *ldl);
    if (!ldl)
        return LSS_OUT_OF_MEMORY(err);
    ldl->size = size;
    cholmod_l_start(&ldl->common);
    ldl->common.print = 0;
    ldl->common.supernodal = CHOLMOD_SIMPLICIAL;
    ldl->common.grow2 = 0;
    /* METIS, which CHOLMOD would also try, draws on the process's random numbers. */
    ldl->common.nmethods = 1;
    ldl->common.method[0].ordering = CHOLMOD_AMD;

    ldl->rank = LSS_NEW(&ldl->arena, position, size);
    ldl->column = LSS_NEW(&ldl->arena, double, size);
    ldl->sums = LSS_NEW(&ldl->arena, double, size);
    ldl->matrix = make_matrix(ldl, pattern);
    ldl->factor = ldl->matrix ? cholmod_l_analyze(ldl->matrix, &ldl->common) : NULL;
    if (!ldl->factor || ldl->arena.failed)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t j = 0; j < size; j++)
        ldl->rank[((const position *)ldl->factor->Perm)[j]] = (position)j;
    return LSS_OK;
}

void lss_ldl_free(lss_ldl *ldl)
{
    if (!ldl)
        return;
    cholmod_l_free_factor(&ldl->factor, &ldl->common);
    cholmod_l_free_sparse(&ldl->matrix, &ldl->common);
    cholmod_l_finish(&ldl->common);
    lss_arena_free(&ldl->arena);
    free(ldl);
}

void lss_ldl_clear(lss_ldl *ldl)
{
    memset(ldl->matrix->x, 0, ldl->matrix->nzmax * sizeof(double));
}

void lss_ldl_add(lss_ldl *ldl, size_t row, size_t column_number, double value)
{
    const size_t i = row < column_number ? row : column_number, j = row + column_number - i;
    const position *start = (const position *)ldl->matrix->p + j;
    const position *rows = (const position *)ldl->matrix->i + start[0];
    double *values = (double *)ldl->matrix->x + start[0];
    values[locate(rows, (size_t)(start[1] - start[0]), (position)i)] += value;
}

lss_status lss_ldl_factor(lss_ldl *ldl, bool *positive, lss_error *err)
{
    if (!cholmod_l_factorize(ldl->matrix, ldl->factor, &ldl->common) || ldl->common.status < 0)
        return LSS_OUT_OF_MEMORY(err);
    *positive = ldl->factor->minor == ldl->size;
    for (size_t j = 0; j < ldl->size && *positive; j++)
        *positive = column_of(ldl, j).values[0] > 0;
    return LSS_OK;
}

void lss_ldl_solve(const lss_ldl *ldl, size_t width, double *x)
{
    const position *order = ldl->factor->Perm;
    for (size_t j = 0; j < ldl->size; j++) {
        const column c = column_of(ldl, j);
        double *row = x + (size_t)order[j] * width;
        for (size_t e = 1; e < c.count; e++)
            lss_add_scaled(width, -c.values[e], row, x + (size_t)order[c.rows[e]] * width);
        for (size_t i = 0; i < width; i++)
            row[i] /= c.values[0];
    }
    for (size_t j = ldl->size; j-- > 0;) {
        const column c = column_of(ldl, j);
        for (size_t e = 1; e < c.count; e++)
            lss_add_scaled(width, -c.values[e], x + (size_t)order[c.rows[e]] * width,
                           x + (size_t)order[j] * width);
    }
}

void lss_ldl_solve_root(const lss_ldl *ldl, double *x)
{
    const position *order = ldl->factor->Perm;
    for (size_t j = 0; j < ldl->size; j++) {
        const column c = column_of(ldl, j);
        for (size_t e = 1; e < c.count; e++)
            x[order[c.rows[e]]] -= c.values[e] * x[order[j]];
        x[order[j]] /= sqrt(c.values[0]);
    }
}

void lss_ldl_solve_root_transposed(const lss_ldl *ldl, double *x)
{
    const position *order = ldl->factor->Perm;
    for (size_t j = ldl->size; j-- > 0;) {
        const column c = column_of(ldl, j);
        x[order[j]] /= sqrt(c.values[0]);
        for (size_t e = 1; e < c.count; e++)
            x[order[j]] -= c.values[e] * x[order[c.rows[e]]];
    }
}

double lss_ldl_log_determinant(const lss_ldl *ldl)
{
    double sum = 0;
    for (size_t j = 0; j < ldl->size; j++)
        sum += log(column_of(ldl, j).values[0]);
    return sum;
}

/* V_ij = -sum_k V_ik L_kj for i > j, and V_jj = 1 / D_j - sum_k L_kj V_kj, over k > j. */
static void invert_column(const lss_ldl *ldl, size_t j)
{
    const column c = column_of(ldl, j);
    double *l = ldl->column, *sums = ldl->sums, *inverse = ldl->inverse + c.start;
    for (size_t e = 1; e < c.count; e++) {
        l[c.rows[e]] = c.values[e];
        sums[c.rows[e]] = 0;
    }
    for (size_t e = 1; e < c.count; e++) {
        const column other = column_of(ldl, (size_t)c.rows[e]);
        const double *v = ldl->inverse + other.start;
        double sum = v[0] * c.values[e];
        for (size_t f = 1; f < other.count; f++) {
            sum += v[f] * l[other.rows[f]];
            sums[other.rows[f]] += v[f] * c.values[e];
        }
        sums[c.rows[e]] += sum;
    }
    inverse[0] = 1 / c.values[0];
    for (size_t e = 1; e < c.count; e++) {
        inverse[e] = -sums[c.rows[e]];
        inverse[0] -= c.values[e] * inverse[e];
        l[c.rows[e]] = 0;
    }
}

lss_status lss_ldl_invert(lss_ldl *ldl, lss_error *err)
{
    if (!ldl->inverse)
        ldl->inverse = LSS_NEW(&ldl->arena, double, ldl->factor->nzmax);
    if (!ldl->inverse)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t j = ldl->size; j-- > 0;)
        invert_column(ldl, j);
    return LSS_OK;
}

double lss_ldl_inverse(const lss_ldl *ldl, size_t row, size_t column_number)
{
    const position a = ldl->rank[row], b = ldl->rank[column_number];
    const column c = column_of(ldl, (size_t)(a < b ? a : b));
    return ldl->inverse[c.start + locate(c.rows, c.count, a < b ? b : a)];
}
