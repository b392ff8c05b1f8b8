#include "optimizers/boost/track.h"

#include "core/family/likelihood.h"
#include "core/numeric/kernel.h"
#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

typedef struct lss_track_chunk {
    lss_likelihood likelihood;
    double *sums; /* A room. */
    lss_totals totals;
} chunk;

enum { MOST_CHUNKS = 16 };

/* Entries of the bases that make it worth waking a thread. */
static const double CHUNK_ENTRIES = 150000;

static double *predictor_of(const lss_track *track, size_t block, size_t k)
{
    return track->eta + (block * track->bases->problem->design->n_parameters + k) * LSS_BLOCK;
}

static size_t count_chunks(const lss_bases *bases)
{
    const lss_design *design = bases->problem->design;
    const lss_basis_shape shape = lss_terms_shape(design, (lss_range){0, design->n_terms});
    const size_t per_row = 10 + shape.n_dense + shape.n_singles + 4 * shape.n_quads;
    const double entries = (double)bases->problem->data->frame.n_rows * (double)per_row;
    const double worthwhile = entries / (CHUNK_ENTRIES + 10 * (double)bases->panels.room);
    size_t count = 1;
    while (count < MOST_CHUNKS && 2 * count <= bases->n_blocks && 2 * (double)count <= worthwhile)
        count *= 2;
    return count;
}

static lss_totals new_totals(const lss_design *design, lss_arena *arena)
{
    double *gradient = LSS_NEW(arena, double, design->n_coefficients);
    return (lss_totals){.gradient = gradient,
                        .information = LSS_NEW(arena, double, design->n_parameters)};
}

lss_status lss_track_init(lss_track *track, const double *amplitudes, lss_arena *arena,
                          lss_error *err)
{
    const lss_bases *bases = track->bases;
    const lss_design *design = bases->problem->design;
    track->eta = lss_arena_aligned(arena, design->n_parameters * bases->stride);
    track->effects = LSS_NEW(arena, double, bases->panels.room);
    for (size_t i = 0; i < bases->problem->data->frame.n_rows; i++)
        track->total_weight += track->weights[i];
    track->n_chunks = count_chunks(bases);
    track->chunks = LSS_NEW(arena, chunk, track->n_chunks);
    track->totals = new_totals(design, arena);
    lss_status status = lss_arena_status(arena, err);
    for (size_t c = 0; c < track->n_chunks && status == LSS_OK; c++) {
        track->chunks[c].sums = LSS_NEW(arena, double, bases->panels.room);
        track->chunks[c].totals = new_totals(design, arena);
        status =
            lss_likelihood_init(&track->chunks[c].likelihood, &design->distribution, arena, err);
    }
    for (size_t b = 0; b < bases->n_blocks && status == LSS_OK; b++)
        for (size_t k = 0; k < design->n_parameters; k++)
            lss_block_predictor(&bases->blocks[b], k, amplitudes, predictor_of(track, b, k));
    return status;
}

/* w'x, where a weight of 0 also silences a value that is not finite. */
static double weighted_sum(size_t count, const double *w, const double *x)
{
    double sum = lss_dot(count, w, x);
    if (!isnan(sum))
        return sum;
    sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += w[i] > 0 ? w[i] * x[i] : 0;
    return sum;
}

LSS_KERNEL static void add_constant(size_t count, double constant, double *eta)
{
    for (size_t i = 0; i < count; i++)
        eta[i] += constant;
}

static void shift_block(const lss_track *track, size_t b, const lss_shift *shift)
{
    const lss_bases *bases = track->bases;
    for (size_t k = 0; k < bases->problem->design->n_parameters; k++)
        add_constant(bases->blocks[b].count, shift->intercepts[k], predictor_of(track, b, k));
    if (shift->term)
        lss_panel_add_effect(lss_panels_find(&bases->panels, shift->term), track->effects, b,
                             predictor_of(track, b, shift->term->parameter));
}

static void add_derivatives(const lss_track *track, size_t b, bool informing, chunk *own)
{
    const lss_bases *bases = track->bases;
    const lss_block *block = &bases->blocks[b];
    const double *frequencies =
        track->weights == bases->problem->weights ? bases->weights : track->weights;
    const lss_likelihood *rows = &own->likelihood;
    const double *w = track->weights + b * LSS_BLOCK;
    for (size_t k = 0; k < block->design->n_parameters; k++) {
        lss_panels_add_transposed(&bases->panels, k, b, frequencies, rows->score[k], own->sums);
        if (informing)
            own->totals.information[k] += lss_dot(block->count, w, rows->weight[k]);
    }
    if (informing && lss_problem_needs_dispersion(bases->problem))
        own->totals.pearson += lss_likelihood_pearson(rows, block->count, w);
}

static void clear(lss_totals *totals, const lss_design *design, bool informing)
{
    totals->loglik = totals->pearson = 0;
    memset(totals->gradient, 0, design->n_coefficients * sizeof *totals->gradient);
    if (informing)
        memset(totals->information, 0, design->n_parameters * sizeof *totals->information);
}

static void move_chunk(const lss_track *track, size_t c, const lss_shift *shift, bool informing)
{
    const lss_bases *bases = track->bases;
    const size_t n_parameters = bases->problem->design->n_parameters;
    const lss_demand demand = {LSS_WANT_SCORE | (informing ? LSS_WANT_WEIGHT : 0), 0, n_parameters};
    chunk *own = &track->chunks[c];
    lss_likelihood *rows = &own->likelihood;
    clear(&own->totals, bases->problem->design, informing);
    for (size_t b = c * bases->n_blocks / track->n_chunks;
         b < (c + 1) * bases->n_blocks / track->n_chunks; b++) {
        const size_t first = b * LSS_BLOCK, count = bases->blocks[b].count;
        if (shift)
            shift_block(track, b, shift);
        for (size_t k = 0; k < n_parameters; k++)
            rows->eta[k] = predictor_of(track, b, k);
        lss_likelihood_evaluate(rows, &bases->problem->data->response, first, count, demand);
        own->totals.loglik += weighted_sum(count, track->weights + first, rows->loglik);
        add_derivatives(track, b, informing, own);
    }
    for (size_t i = 0; i < bases->panels.count; i++)
        lss_panel_collect(&bases->panels.items[i], own->sums, own->totals.gradient);
}

void lss_track_move(lss_track *track, const lss_shift *shift, bool informing)
{
    const lss_design *design = track->bases->problem->design;
    if (shift && shift->term)
        lss_panel_take(lss_panels_find(&track->bases->panels, shift->term), shift->beta,
                       track->effects);
    if (track->n_chunks > 1 && track->threads > 1) {
#pragma omp parallel for num_threads(track->threads)
        for (size_t c = 0; c < track->n_chunks; c++)
            move_chunk(track, c, shift, informing);
    } else {
        for (size_t c = 0; c < track->n_chunks; c++)
            move_chunk(track, c, shift, informing);
    }

    lss_totals *totals = &track->totals;
    clear(totals, design, informing);
    for (size_t c = 0; c < track->n_chunks; c++) {
        const lss_totals *part = &track->chunks[c].totals;
        totals->loglik += part->loglik;
        totals->pearson += part->pearson;
        lss_add_scaled(design->n_coefficients, 1, part->gradient, totals->gradient);
        if (informing)
            lss_add_scaled(design->n_parameters, 1, part->information, totals->information);
    }
}
