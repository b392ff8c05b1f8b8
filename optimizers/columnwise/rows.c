#include "optimizers/columnwise/rows.h"

#include "core/numeric/kernel.h"
#include "core/rowpass/block.h"
#include "core/rowpass/kernels.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum { MOST_CHUNK_BLOCKS = 16 };

static size_t count_blocks(const lss_matrix *matrix)
{
    return (matrix->n_rows + LSS_BLOCK - 1) / LSS_BLOCK;
}

lss_status lss_row_state_init(lss_row_state *rows, const lss_problem *problem,
                              const lss_matrix *matrix, lss_arena *arena, lss_error *err)
{
    const size_t length = matrix->n_rows * problem->design->n_parameters;
    *rows = (lss_row_state){
        .problem = problem,
        .matrix = matrix,
        .eta = LSS_NEW(arena, double, length),
        .score = LSS_NEW(arena, double, length),
        .weight = LSS_NEW(arena, double, length),
        .workers = LSS_NEW(arena, lss_likelihood, (size_t)matrix->threads),
        .block_sums = LSS_NEW(arena, lss_row_sums, count_blocks(matrix)),
    };
    lss_status status = lss_arena_status(arena, err);
    for (int t = 0; t < matrix->threads && status == LSS_OK; t++)
        status = lss_likelihood_init(&rows->workers[t], &problem->design->distribution, arena, err);
    return status;
}

/* w x, where a weight of 0 also silences a value that is not finite. Returns w'|x|. */
LSS_KERNEL static double weigh(size_t count, const double *w, const double *x, double *restrict out)
{
    double size[LSS_BLOCK];
    for (size_t i = 0; i < count; i++) {
        const double kept = w[i] > 0 ? x[i] : 0;
        out[i] = w[i] * kept;
        size[i] = fabs(kept);
    }
    return lss_dot(count, w, size);
}

LSS_KERNEL static void square_scores(size_t count, const double *score, const double *weight,
                                     double *restrict out)
{
    for (size_t i = 0; i < count; i++) {
        const double square = score[i] * (score[i] / weight[i]);
        out[i] = weight[i] > 0 ? square : 0;
    }
}

static lss_row_sums evaluate_block(const lss_row_state *rows, lss_likelihood *own, size_t first)
{
    const size_t n_rows = rows->matrix->n_rows, n_parameters = rows->problem->design->n_parameters;
    const size_t count = lss_block_rows(n_rows, first);
    const double *w = rows->problem->weights + first;
    for (size_t k = 0; k < n_parameters; k++)
        memcpy(own->eta[k], rows->eta + k * n_rows + first, count * sizeof(double));
    lss_likelihood_evaluate(own, &rows->problem->data->response, first, count,
                            (lss_demand){LSS_WANT_SCORE | LSS_WANT_WEIGHT, 0, n_parameters});
    double derivatives = 0, squares[LSS_BLOCK], terms[LSS_BLOCK];
    for (size_t k = 0; k < n_parameters; k++) {
        derivatives += weigh(count, w, own->score[k], rows->score + k * n_rows + first);
        derivatives += weigh(count, w, own->weight[k], rows->weight + k * n_rows + first);
    }
    square_scores(count, own->score[0], own->weight[0], squares);
    lss_row_sums sums = {.pearson = weigh(count, w, squares, terms)};
    sums.magnitude = weigh(count, w, own->loglik, terms);
    for (size_t i = 0; i < count; i++)
        sums.loglik += terms[i];
    if (!isfinite(derivatives + sums.loglik))
        sums.loglik = -INFINITY;
    return sums;
}

static void evaluate_chunk(lss_row_state *rows, lss_selection selection, const double *beta,
                           lss_range chunk)
{
    const lss_matrix *matrix = rows->matrix;
    for (size_t k = 0; k < rows->problem->design->n_parameters; k++) {
        const size_t first = k * matrix->n_rows + chunk.first;
        memcpy(rows->eta + first, matrix->offsets + first,
               (chunk.end - chunk.first) * sizeof(double));
    }
    lss_matrix_add_product(matrix, selection, beta, chunk, rows->eta);
    for (size_t first = chunk.first; first < chunk.end; first += LSS_BLOCK)
        rows->block_sums[first / LSS_BLOCK] =
            evaluate_block(rows, &rows->workers[omp_get_thread_num()], first);
}

/* The sums are kept by block, so the chunks may follow the number of threads. */
void lss_row_state_evaluate(lss_row_state *rows, lss_selection selection, const double *beta)
{
    const lss_matrix *matrix = rows->matrix;
    const size_t n_blocks = count_blocks(matrix), threads = (size_t)matrix->threads;
    const size_t n_chunks = threads * (1 + n_blocks / (threads * MOST_CHUNK_BLOCKS));
#pragma omp parallel for schedule(dynamic) num_threads(matrix->threads) if (n_blocks > 1)
    for (size_t c = 0; c < n_chunks; c++) {
        const size_t first = c * n_blocks / n_chunks * LSS_BLOCK;
        const size_t end = (c + 1) * n_blocks / n_chunks * LSS_BLOCK;
        if (first < end)
            evaluate_chunk(rows, selection, beta,
                           (lss_range){first, end < matrix->n_rows ? end : matrix->n_rows});
    }
    rows->sums = (lss_row_sums){0};
    for (size_t b = 0; b < n_blocks; b++) {
        rows->sums.loglik += rows->block_sums[b].loglik;
        rows->sums.magnitude += rows->block_sums[b].magnitude;
        rows->sums.pearson += rows->block_sums[b].pearson;
    }
}
