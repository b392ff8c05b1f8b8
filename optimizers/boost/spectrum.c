#include "optimizers/boost/spectrum.h"

#include "core/numeric/dense.h"

#include <math.h>

/* Eigenvalues of matrices with a diagonal near 1 that are only rounding. */
static const double NEGLIGIBLE = 1e-11;

/* The c at which c S is as large as G. */
static double balance(const lss_pencil *pencil)
{
    double data = 0, penalty = 0;
    for (size_t j = 0; j < pencil->size; j++) {
        data += pencil->squares[j];
        penalty += pencil->penalty[j * pencil->size + j];
    }
    return data > 0 && penalty > 0 ? data / penalty : 1;
}

/* Fills `w` with `rank` columns W such that W'(G + c S)W = I. `work` has room for 2 size. */
static lss_status whiten(const lss_pencil *pencil, double c, double *w, size_t *rank, double *work,
                         lss_error *err)
{
    const size_t p = pencil->size;
    double *scale = work, *values = work + p;
    for (size_t j = 0; j < p; j++) {
        const double size = pencil->squares[j] + c * pencil->penalty[j * p + j];
        scale[j] = size > 0 ? 1 / sqrt(size) : 0;
    }
    for (size_t at = 0; at < p * p; at++)
        w[at] = (pencil->gram[at] + c * pencil->penalty[at]) * scale[at / p] * scale[at % p];
    const lss_status status = lss_eigen(p, w, values, err);
    *rank = 0;
    for (size_t i = 0; i < p && status == LSS_OK; i++) {
        if (!(values[i] > NEGLIGIBLE))
            continue;
        for (size_t j = 0; j < p; j++)
            w[*rank * p + j] = w[i * p + j] * scale[j] / sqrt(values[i]);
        ++*rank;
    }
    return status;
}

/* Each column of `rotated` has G + c S = 1, of which `penalised` is the share of c S. */
static void keep_directions(lss_directions *out, size_t p, size_t rank, const double *rotated,
                            const double *penalised, double c)
{
    for (size_t i = 0; i < rank && 1 - penalised[i] > 100 * NEGLIGIBLE; i++) {
        const bool is_free = penalised[i] < NEGLIGIBLE;
        for (size_t j = 0; j < p; j++)
            out->columns[i * p + j] = rotated[i * p + j] / sqrt(1 - penalised[i]);
        out->roughness[out->count++] = is_free ? 0 : penalised[i] / (c * (1 - penalised[i]));
        out->n_free += is_free;
    }
}

lss_status lss_directions_init(lss_directions *directions, const lss_pencil *pencil,
                               lss_arena *arena, lss_error *err)
{
    const size_t p = pencil->size;
    const double c = balance(pencil);
    *directions = (lss_directions){.columns = LSS_NEW(arena, double, (p * p))};
    directions->roughness = LSS_NEW(arena, double, p);
    lss_arena scratch = {0};
    double *w = LSS_NEW(&scratch, double, (3 * p + 2) * p);
    if (!w || arena->failed) {
        lss_arena_free(&scratch);
        return LSS_OUT_OF_MEMORY(err);
    }
    double *half = w + p * p, *inner = half + p * p, *values = inner + p * p;
    size_t rank = 0;
    lss_status status = whiten(pencil, c, w, &rank, values, err);
    if (status == LSS_OK) {
        lss_product_of(p, rank, p, pencil->penalty, w, half);
        lss_cross_product_of(rank, rank, p, w, half, inner);
        status = lss_eigen(rank, inner, values, err);
    }
    if (status == LSS_OK) {
        for (size_t i = 0; i < rank; i++)
            values[i] *= c;
        lss_product_of(p, rank, rank, w, inner, half);
        keep_directions(directions, p, rank, half, values, c);
    }
    lss_arena_free(&scratch);
    return status;
}

static double df_at(size_t count, const double *roughness, double lambda, bool of_gain)
{
    double df = 0;
    for (size_t i = 0; i < count; i++) {
        const double e = 1 / (1 + lambda * roughness[i]);
        df += of_gain ? e * (2 - e) : e;
    }
    return df;
}

double lss_lambda_for_df(size_t count, const double *roughness, double df, bool of_gain)
{
    if ((double)count <= df)
        return 0;
    double low = -120, high = 120; /* Of log lambda. */
    for (int halving = 0; halving < 55; halving++) {
        const double middle = (low + high) / 2;
        *(df_at(count, roughness, exp(middle), of_gain) > df ? &low : &high) = middle;
    }
    return exp(low);
}
