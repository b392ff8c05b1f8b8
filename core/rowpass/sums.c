#include "core/rowpass/sums.h"

#include "core/family/likelihood.h"
#include "core/numeric/kernel.h"
#include "core/rowpass/kernels.h"

#include <math.h>
#include <omp.h>
#include <string.h>

typedef struct lss_summer_worker {
    lss_block block;
    lss_likelihood likelihood;
    size_t tray;
    double weighted[LSS_BLOCK];
} worker;

/* One chunk's sums. */
typedef struct lss_summer_tray {
    lss_sums sums;
    double *score;
} tray;

enum { LEAST_BLOCKS_PER_THREAD = 2, UNCACHED_ROWS = 100000, MOST_PREFETCHED = 16 };

/* Blocks are cut from the rows of all ranks, so that thinning visits the same rows however they are
 * shared out. A rank's first block may therefore be short. */
static size_t count_blocks(const lss_summer *summer)
{
    const size_t n_rows = summer->data->frame.n_rows;
    return n_rows > 0 ? (summer->offset % LSS_BLOCK + n_rows + LSS_BLOCK - 1) / LSS_BLOCK : 0;
}

static lss_range rows_of_block(const lss_summer *summer, size_t b)
{
    const size_t n_rows = summer->data->frame.n_rows;
    const size_t end = (b + 1) * LSS_BLOCK - summer->offset % LSS_BLOCK;
    return (lss_range){b > 0 ? end - LSS_BLOCK : 0, end < n_rows ? end : n_rows};
}

lss_status lss_summer_init(lss_summer *summer, const lss_design *design, const lss_data *data,
                           int threads, size_t offset, lss_arena *arena, lss_error *err)
{
    *summer = (lss_summer){.design = design, .data = data, .offset = offset};
    const size_t useful = count_blocks(summer) / LEAST_BLOCKS_PER_THREAD;
    threads = (int)fmax(1, fmin(threads, fmin((double)useful, LSS_MOST_CHUNKS)));
    summer->threads = threads;
    summer->workers = LSS_NEW(arena, worker, (size_t)threads);
    summer->n_trays = lss_count_trays(design->n_basis, threads);
    summer->trays = LSS_NEW(arena, tray, summer->n_trays);
    for (size_t i = 0; i < summer->n_trays && summer->trays; i++)
        summer->trays[i].score = LSS_NEW(arena, double, design->n_basis);
    lss_status status = lss_arena_status(arena, err);
    for (int t = 0; t < threads && status == LSS_OK; t++) {
        worker *own = &summer->workers[t];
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

/* Under a canonical link the observed information is the expected one. So where a request has both
 * for the first parameter, the observed gram copies that part from the gram that this returns. */
static const lss_gram *lender_of(const lss_summer *summer, const lss_pass_request *request,
                                 const lss_gram *gram)
{
    if (gram->weighting != LSS_WEIGHTING_OBSERVED || gram->parameters.first > 0 ||
        gram->n_sparse > 0 ||
        !lss_likelihood_is_canonical(&summer->workers->likelihood, &summer->data->response))
        return NULL;
    for (size_t g = 0; g < request->n_grams; g++)
        if (request->grams[g]->weighting == LSS_WEIGHTING_EXPECTED &&
            request->grams[g]->parameters.end == 1)
            return request->grams[g];
    return NULL;
}

static void copy_corner(const lss_gram *lender, lss_gram *gram)
{
    for (size_t i = 0; lender && i < lender->n_dense; i++)
        memcpy(gram->values + i * gram->n_dense, lender->values + i * lender->n_dense,
               lender->n_dense * sizeof *gram->values);
}

/* The parameters before `first` are not crossed with each other. */
static void add_gram(const lss_gram *gram, size_t first, int thread, worker *own, const double *w)
{
    const lss_likelihood *rows = &own->likelihood;
    lss_gram_use_tray(gram, thread, own->tray);
    lss_gram_begin_block(gram, thread, &own->block);
    for (size_t k = first; k < gram->parameters.end; k++)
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
static void prefetch_block(const lss_summer *summer, size_t first)
{
    const lss_frame *frame = &summer->data->frame;
    if (frame->n_rows < UNCACHED_ROWS || first + LSS_BLOCK > frame->n_rows)
        return;
    for (size_t v = 0; v < summer->design->variables.count && v < MOST_PREFETCHED; v++)
        for (size_t i = first; i < first + LSS_BLOCK && frame->values[v].numbers; i += 8)
            __builtin_prefetch(frame->values[v].numbers + i, 0, 2);
}

static void add_block(const lss_summer *summer, const lss_pass_request *request, int thread,
                      lss_range span, size_t thinning)
{
    const lss_design *design = summer->design;
    const size_t first = span.first, count = span.end - first;
    worker *own = &summer->workers[thread];
    tray *out = &summer->trays[own->tray];
    lss_likelihood *rows = &own->likelihood;
    const double *w = request->weights + first;
    double scaled[LSS_BLOCK];
    if (thinning > 1) {
        for (size_t i = 0; i < count; i++)
            scaled[i] = (double)thinning * w[i];
        w = scaled;
    }

    prefetch_block(summer, first + thinning * LSS_BLOCK);
    lss_block_evaluate(&own->block, (lss_range){0, design->n_terms}, summer->data->frame.values,
                       first, count);
    if (request->amplitudes) {
        for (size_t k = 0; k < design->n_parameters; k++)
            lss_block_predictor(&own->block, k, request->amplitudes, rows->eta[k]);
        lss_likelihood_evaluate(rows, &summer->data->response, first, count, demand_of(request));
        add_loglik(count, w, rows->loglik, &out->sums);
    }
    if (request->pearson)
        out->sums.pearson += lss_likelihood_pearson(rows, count, w);
    for (size_t k = request->scored.first; k < request->scored.end; k++) {
        const lss_range terms = design->predictors[k].terms;
        weigh(count, w, rows->score[k], own->weighted);
        for (size_t t = terms.first; t < terms.end; t++)
            lss_block_add_transposed(&own->block, t, own->weighted, out->score);
    }
    for (size_t g = 0; g < request->n_grams; g++) {
        const lss_gram *gram = request->grams[g];
        add_gram(gram, lender_of(summer, request, gram) ? 1 : gram->parameters.first, thread, own,
                 w);
    }
}

typedef struct {
    size_t n_chunks, thinning;
    int threads;
} plan;

static void add_chunk(const lss_summer *summer, const lss_pass_request *request, plan chunks,
                      size_t chunk, size_t number, int thread)
{
    const size_t n_blocks = count_blocks(summer);
    summer->workers[thread].tray = number;
    summer->trays[number].sums = (lss_sums){.peak = -INFINITY};
    for (size_t b = chunk * n_blocks / chunks.n_chunks;
         b < (chunk + 1) * n_blocks / chunks.n_chunks; b++)
        if ((summer->offset / LSS_BLOCK + b) % chunks.thinning == 0)
            add_block(summer, request, thread, rows_of_block(summer, b), chunks.thinning);
}

/* Even a team of one thread costs OpenMP some system calls, which a short pass would feel. */
static void fill_trays(const lss_summer *summer, const lss_pass_request *request, plan chunks,
                       lss_range batch)
{
    if (chunks.threads == 1) {
        for (size_t chunk = batch.first; chunk < batch.end; chunk++)
            add_chunk(summer, request, chunks, chunk, chunk - batch.first, 0);
        return;
    }
#pragma omp parallel for schedule(dynamic) num_threads(chunks.threads)
    for (size_t chunk = batch.first; chunk < batch.end; chunk++)
        add_chunk(summer, request, chunks, chunk, chunk - batch.first, omp_get_thread_num());
}

static void collect(const lss_summer *summer, const lss_pass_request *request, size_t number,
                    lss_sums *total)
{
    const tray *own = &summer->trays[number];
    total->loglik += own->sums.loglik;
    total->magnitude += own->sums.magnitude;
    total->pearson += own->sums.pearson;
    total->peak = fmax(total->peak, own->sums.peak);
    if (request->score) {
        lss_add_scaled(summer->design->n_basis, 1, own->score, request->score);
        memset(own->score, 0, summer->design->n_basis * sizeof *own->score);
    }
    for (size_t g = 0; g < request->n_grams; g++)
        lss_gram_collect(request->grams[g], number);
}

/* Collecting a chunk's sums, and waking a thread, must cost little beside the sums themselves.
 * Costs are roughly in nanoseconds. */
static plan make_plan(const lss_summer *summer, const lss_pass_request *request, size_t thinning)
{
    const lss_basis_shape shape =
        lss_terms_shape(summer->design, (lss_range){0, summer->design->n_terms});
    const double entries = (double)(shape.n_dense + shape.n_singles + 4 * shape.n_quads);
    double per_row = 20 + 2 * entries, per_chunk = 1000 + (double)summer->design->n_basis;
    for (size_t g = 0; g < request->n_grams; g++)
        per_chunk += (double)request->grams[g]->size;
    if (request->n_grams > 0)
        per_row += entries * entries / (shape.n_singles > shape.n_quads ? 2 : 8);
    const double work = (double)summer->data->frame.n_rows * per_row,
                 affordable = work / (10 * per_chunk);
    size_t chunks = 2;
    while (2 * (double)chunks <= affordable && chunks < LSS_MOST_CHUNKS)
        chunks *= 2;
    return (plan){chunks < count_blocks(summer) ? chunks : count_blocks(summer), thinning,
                  work > 1e5 ? summer->threads : 1};
}

lss_sums lss_summer_add(const lss_summer *summer, const lss_pass_request *request, size_t thinning)
{
    const plan chunks = make_plan(summer, request, thinning);
    size_t n_trays = summer->n_trays;
    lss_sums total = {.peak = -INFINITY};
    for (size_t g = 0; g < request->n_grams; g++)
        n_trays = request->grams[g]->n_trays < n_trays ? request->grams[g]->n_trays : n_trays;

    for (size_t first = 0; first < chunks.n_chunks; first += n_trays) {
        const size_t count = chunks.n_chunks - first < n_trays ? chunks.n_chunks - first : n_trays;
        fill_trays(summer, request, chunks, (lss_range){first, first + count});
        for (size_t i = 0; i < count; i++)
            collect(summer, request, i, &total);
    }
    for (size_t g = 0; g < request->n_grams; g++)
        copy_corner(lender_of(summer, request, request->grams[g]), request->grams[g]);
    return total;
}
