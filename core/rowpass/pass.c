#include "core/rowpass/pass.h"

#include "core/cluster/cluster.h"
#include "core/family/likelihood.h"
#include "core/numeric/kernel.h"
#include "core/rowpass/kernels.h"

#include <math.h>
#include <omp.h>
#include <string.h>

typedef struct lss_pass_worker {
    lss_block block;
    lss_likelihood likelihood;
    size_t tray;
    double weighted[LSS_BLOCK];
} worker;

/* One chunk's sums. */
typedef struct lss_pass_tray {
    lss_sums sums;
    double *score;
} tray;

enum { LEAST_BLOCKS_PER_THREAD = 2, UNCACHED_ROWS = 100000, MOST_PREFETCHED = 16 };

/* Blocks are cut from the rows of all ranks, so that thinning visits the same rows however they are
 * shared out. A rank's first block may therefore be short. */
static size_t count_blocks(const lss_pass *pass)
{
    const size_t n_rows = pass->data->frame.n_rows;
    return n_rows > 0 ? (pass->offset % LSS_BLOCK + n_rows + LSS_BLOCK - 1) / LSS_BLOCK : 0;
}

static lss_range rows_of_block(const lss_pass *pass, size_t b)
{
    const size_t n_rows = pass->data->frame.n_rows;
    const size_t end = (b + 1) * LSS_BLOCK - pass->offset % LSS_BLOCK;
    return (lss_range){b > 0 ? end - LSS_BLOCK : 0, end < n_rows ? end : n_rows};
}

lss_status lss_pass_init(lss_pass *pass, const lss_design *design, const lss_data *data,
                         int threads, lss_arena *arena, lss_error *err)
{
    *pass = (lss_pass){.design = design, .data = data, .thinning = 1};
    pass->offset = lss_cluster_offset(data->frame.cluster, data->frame.n_rows);
    const size_t useful = count_blocks(pass) / LEAST_BLOCKS_PER_THREAD;
    threads = (int)fmax(1, fmin(threads, fmin((double)useful, LSS_MOST_CHUNKS)));
    pass->threads = threads;
    pass->workers = LSS_NEW(arena, worker, (size_t)threads);
    pass->n_trays = lss_count_trays(design->n_basis, threads);
    pass->trays = LSS_NEW(arena, tray, pass->n_trays);
    for (size_t i = 0; i < pass->n_trays && pass->trays; i++)
        pass->trays[i].score = LSS_NEW(arena, double, design->n_basis);
    lss_status status = lss_arena_status(arena, err);
    for (int t = 0; t < threads && status == LSS_OK; t++) {
        worker *own = &pass->workers[t];
        status =
            lss_block_init(&own->block, design, lss_block_rows(data->frame.n_rows, 0), arena, err);
        if (status == LSS_OK)
            status = lss_likelihood_init(&own->likelihood, &design->distribution, arena, err);
    }
    return status;
}

/* w x, where a weight of 0 also silences a value that is not finite. */
LSS_KERNEL static void weigh(size_t count, const double *w, const double *x, double *out)
{
    for (size_t i = 0; i < count; i++) {
        const double product = w[i] * x[i];
        out[i] = w[i] > 0 ? product : 0;
    }
}

LSS_KERNEL static void add_loglik(size_t count, const double *w, const double *loglik,
                                  lss_sums *sums)
{
    enum { LANES = 4 };
    double total[LANES] = {0}, magnitude[LANES] = {0};
    double peak[LANES] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (size_t first = 0; first < count; first += LANES)
        for (size_t j = 0; j < LANES; j++) {
            const size_t i = first + j;
            if (i >= count || !(w[i] > 0))
                continue;
            total[j] += w[i] * loglik[i];
            magnitude[j] += w[i] * fabs(loglik[i]);
            peak[j] = loglik[i] > peak[j] ? loglik[i] : peak[j];
        }
    for (size_t j = 0; j < LANES; j++) {
        sums->loglik += total[j];
        sums->magnitude += magnitude[j];
        sums->peak = fmax(sums->peak, peak[j]);
    }
}

static void add_pearson(size_t count, const double *w, const lss_likelihood *rows, lss_sums *sums)
{
    const double *score = rows->score[0], *weight = rows->weight[0];
    for (size_t i = 0; i < count; i++)
        if (w[i] > 0 && weight[i] > 0)
            sums->pearson += w[i] * score[i] * (score[i] / weight[i]);
}

static void add_gram(const lss_gram *gram, int thread, worker *own, const double *w)
{
    const lss_likelihood *rows = &own->likelihood;
    lss_gram_use_tray(gram, thread, own->tray);
    lss_gram_begin_block(gram, thread, &own->block);
    for (size_t k = gram->parameters.first; k < gram->parameters.end; k++)
        for (size_t l = gram->weighting == LSS_WEIGHTING_OBSERVED ? gram->parameters.first : k;
             l <= k; l++) {
            if (gram->weighting == LSS_WEIGHTING_EXPECTED)
                weigh(own->block.count, w, rows->weight[k], own->weighted);
            if (gram->weighting == LSS_WEIGHTING_OBSERVED)
                weigh(own->block.count, w, rows->curvature[lss_pair(k, l)], own->weighted);
            lss_gram_add(gram, thread, k, l,
                         gram->weighting == LSS_WEIGHTING_NONE ? w : own->weighted);
        }
}

static lss_demand demand_of(const lss_pass_request *request)
{
    lss_demand demand = {0, request->scored.first, request->scored.end};
    if (demand.first < demand.end)
        demand.want |= LSS_WANT_SCORE;
    if (request->pearson)
        demand.want |= LSS_WANT_WEIGHT;
    for (size_t g = 0; g < request->n_grams; g++) {
        if (request->grams[g]->weighting == LSS_WEIGHTING_EXPECTED)
            demand.want |= LSS_WANT_WEIGHT;
        if (request->grams[g]->weighting == LSS_WEIGHTING_OBSERVED)
            demand.want |= LSS_WANT_CURVATURE;
    }
    return demand;
}

/* A block is too short for the processor to see the next one coming. */
static void prefetch_block(const lss_pass *pass, size_t first)
{
    const lss_frame *frame = &pass->data->frame;
    if (frame->n_rows < UNCACHED_ROWS || first + LSS_BLOCK > frame->n_rows)
        return;
    for (size_t v = 0; v < pass->design->variables.count && v < MOST_PREFETCHED; v++)
        for (size_t i = first; i < first + LSS_BLOCK && frame->values[v].numbers; i += 8)
            __builtin_prefetch(frame->values[v].numbers + i, 0, 2);
}

static void add_block(const lss_pass *pass, const lss_pass_request *request, int thread,
                      lss_range span)
{
    const lss_design *design = pass->design;
    const size_t first = span.first, count = span.end - first;
    worker *own = &pass->workers[thread];
    tray *out = &pass->trays[own->tray];
    lss_likelihood *rows = &own->likelihood;
    const double *w = request->weights + first;
    double scaled[LSS_BLOCK];
    if (pass->thinning > 1) {
        for (size_t i = 0; i < count; i++)
            scaled[i] = (double)pass->thinning * w[i];
        w = scaled;
    }

    prefetch_block(pass, first + pass->thinning * LSS_BLOCK);
    lss_block_evaluate(&own->block, (lss_range){0, design->n_terms}, pass->data->frame.values,
                       first, count);
    if (request->amplitudes) {
        for (size_t k = 0; k < design->n_parameters; k++)
            lss_block_predictor(&own->block, k, request->amplitudes, rows->eta[k]);
        lss_likelihood_evaluate(rows, &pass->data->response, first, count, demand_of(request));
        add_loglik(count, w, rows->loglik, &out->sums);
    }
    if (request->pearson)
        add_pearson(count, w, rows, &out->sums);
    for (size_t k = request->scored.first; k < request->scored.end; k++) {
        const lss_range terms = design->predictors[k].terms;
        weigh(count, w, rows->score[k], own->weighted);
        for (size_t t = terms.first; t < terms.end; t++)
            lss_block_add_transposed(&own->block, t, own->weighted, out->score);
    }
    for (size_t g = 0; g < request->n_grams; g++)
        add_gram(request->grams[g], thread, own, w);
}

static void add_chunk(const lss_pass *pass, const lss_pass_request *request, size_t chunk,
                      size_t n_chunks, size_t number)
{
    const size_t n_blocks = count_blocks(pass);
    const int thread = omp_get_thread_num();
    pass->workers[thread].tray = number;
    pass->trays[number].sums = (lss_sums){.peak = -INFINITY};
    for (size_t b = chunk * n_blocks / n_chunks; b < (chunk + 1) * n_blocks / n_chunks; b++)
        if ((pass->offset / LSS_BLOCK + b) % pass->thinning == 0)
            add_block(pass, request, thread, rows_of_block(pass, b));
}

static void collect(const lss_pass *pass, const lss_pass_request *request, size_t number,
                    lss_sums *total)
{
    const tray *own = &pass->trays[number];
    total->loglik += own->sums.loglik;
    total->magnitude += own->sums.magnitude;
    total->pearson += own->sums.pearson;
    total->peak = fmax(total->peak, own->sums.peak);
    if (request->score) {
        lss_add_scaled(pass->design->n_basis, 1, own->score, request->score);
        memset(own->score, 0, pass->design->n_basis * sizeof *own->score);
    }
    for (size_t g = 0; g < request->n_grams; g++)
        lss_gram_collect(request->grams[g], number);
}

typedef struct {
    size_t n_chunks;
    int threads;
} plan;

/* Collecting a chunk's sums, and waking a thread, must cost little beside the sums themselves.
 * Costs are roughly in nanoseconds. */
static plan make_plan(const lss_pass *pass, const lss_pass_request *request)
{
    const lss_basis_shape shape =
        lss_terms_shape(pass->design, (lss_range){0, pass->design->n_terms});
    const double entries = (double)(shape.n_dense + shape.n_singles + 4 * shape.n_quads);
    double per_row = 20 + 2 * entries, per_chunk = 1000 + (double)pass->design->n_basis;
    for (size_t g = 0; g < request->n_grams; g++)
        per_chunk += (double)request->grams[g]->size;
    if (request->n_grams > 0)
        per_row += entries * entries / (shape.n_singles > shape.n_quads ? 2 : 8);
    const double work = (double)pass->data->frame.n_rows * per_row,
                 affordable = work / (10 * per_chunk);
    size_t chunks = 2;
    while (2 * (double)chunks <= affordable && chunks < LSS_MOST_CHUNKS)
        chunks *= 2;
    return (plan){chunks < count_blocks(pass) ? chunks : count_blocks(pass),
                  work > 1e5 ? pass->threads : 1};
}

/* Makes the sums those of all ranks, in one all-reduce. Returns false if a rank has failed. */
static bool add_other_ranks(const lss_pass *pass, const lss_pass_request *request, lss_sums *total)
{
    lss_cluster *cluster = pass->data->frame.cluster;
    const size_t n_basis = pass->design->n_basis;
    double scalars[] = {total->loglik, total->magnitude, total->pearson};
    if (request->amplitudes)
        lss_cluster_vouch(cluster, request->amplitudes, n_basis * sizeof(double));
    lss_cluster_pack(cluster, 3, scalars);
    if (request->score)
        lss_cluster_pack(cluster, n_basis, request->score);
    for (size_t g = 0; g < request->n_grams; g++)
        lss_cluster_pack(cluster, request->grams[g]->size, request->grams[g]->values);
    if (lss_cluster_sum_packed(cluster, &total->peak, NULL) != LSS_OK)
        return false;
    lss_cluster_unpack(cluster, 3, scalars);
    if (request->score)
        lss_cluster_unpack(cluster, n_basis, request->score);
    for (size_t g = 0; g < request->n_grams; g++)
        lss_cluster_unpack(cluster, request->grams[g]->size, request->grams[g]->values);
    *total = (lss_sums){scalars[0], scalars[1], scalars[2], total->peak};
    return true;
}

static bool all_finite(size_t count, const double *values)
{
    bool finite = true;
    for (size_t i = 0; i < count; i++)
        finite &= fabs(values[i]) < INFINITY;
    return finite;
}

lss_sums lss_pass_sweep(const lss_pass *pass, const lss_pass_request *request)
{
    const plan chunks = make_plan(pass, request);
    size_t n_trays = pass->n_trays;
    lss_sums total = {.peak = -INFINITY};
    if (request->score)
        memset(request->score, 0, pass->design->n_basis * sizeof *request->score);
    for (size_t g = 0; g < request->n_grams; g++) {
        lss_gram_clear(request->grams[g]);
        n_trays = request->grams[g]->n_trays < n_trays ? request->grams[g]->n_trays : n_trays;
    }

    for (size_t first = 0; first < chunks.n_chunks; first += n_trays) {
        const size_t count = chunks.n_chunks - first < n_trays ? chunks.n_chunks - first : n_trays;
#pragma omp parallel for schedule(dynamic) num_threads(chunks.threads)
        for (size_t i = 0; i < count; i++)
            add_chunk(pass, request, first + i, chunks.n_chunks, i);
        for (size_t i = 0; i < count; i++)
            collect(pass, request, i, &total);
    }

    bool finite = !pass->data->frame.cluster || add_other_ranks(pass, request, &total);
    finite &= isfinite(total.loglik);
    finite &= !request->score || all_finite(pass->design->n_basis, request->score);
    for (size_t g = 0; g < request->n_grams; g++) {
        lss_gram_finish(request->grams[g]);
        finite &= all_finite(request->grams[g]->size, request->grams[g]->values);
    }
    if (!finite)
        total.loglik = -INFINITY;
    return total;
}
