#include "optimizers/boost/learners.h"

#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

typedef struct {
    lss_learners *learners;
    const lss_design *design;
    const lss_fit *fit;
    double n; /* The sum of the weights. */
    lss_arena *arena, scratch;
} builder;

static bool has_fixed_lambdas(const lss_term *term)
{
    bool fixed = term->n_quadratics > 0;
    for (size_t q = 0; q < term->n_quadratics; q++)
        fixed &= !isnan(term->quadratics[q].lambda);
    return fixed;
}

static double weight_of(const lss_term *term, size_t quadratic)
{
    return has_fixed_lambdas(term) ? term->quadratics[quadratic].lambda : 1;
}

/* The lambda that the term asks for, or that gives these degrees of freedom. */
static double lambda_of(const lss_term *term, size_t rank, const double *roughness, double df)
{
    if (has_fixed_lambdas(term))
        return 1;
    return term->target_df > 0 ? lss_lambda_for_df(rank, roughness, term->target_df, false)
                               : lss_lambda_for_df(rank, roughness, df, true);
}

/* Completes and appends a learner whose rank and directions are set. */
static void add_learner(builder *b, lss_learner learner, const double *roughness, double lambda)
{
    learner.shares = LSS_NEW(b->arena, double, 3 * learner.rank);
    if (!learner.shares || learner.rank == 0)
        return;
    learner.coordinates = learner.shares + learner.rank;
    learner.untaken = learner.coordinates + learner.rank;
    learner.longest = INFINITY;
    for (size_t i = 0; i < learner.rank; i++) {
        learner.shares[i] = 1 / (1 + lambda * roughness[i]);
        learner.untaken[i] = 1;
        learner.longest = fmin(learner.longest, 1 / learner.shares[i]);
    }
    b->learners->items[b->learners->count++] = learner;
}

/* Directions without a penalty get a ridge on the fitted values. That treats all levels of a factor
 * alike, whichever is the reference. */
static void add_free_learner(builder *b, lss_learner learner, double *roughness)
{
    for (size_t i = 0; i < learner.rank; i++)
        roughness[i] = 1;
    add_learner(b, learner, roughness, lss_lambda_for_df(learner.rank, roughness, 1, true));
}

static lss_status add_diagonal(builder *b, lss_learner learner, const lss_band *band,
                               lss_error *err)
{
    const lss_term *term = learner.term;
    const size_t p = learner.rank = term->n_coefficients;
    double *scales = LSS_NEW(b->arena, double, p), *roughness = LSS_NEW(&b->scratch, double, p);
    if (!scales || !roughness)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t q = 0; q < term->n_quadratics; q++)
        lss_sparse_scatter(&term->quadratics[q].matrix, weight_of(term, q), roughness, 0);
    for (size_t e = 0; e < term->map.count; e++) {
        const size_t j = term->map.entries[e].column;
        const double square = band->values[term->map.entries[e].row];
        scales[j] = square > 0 && !b->fit->aliased[learner.first + j] ? 1 / sqrt(square) : 0;
        roughness[j] = scales[j] == 0 ? INFINITY : term->n_quadratics ? roughness[j] / square : 1;
    }
    learner.directions = scales;
    add_learner(b, learner, roughness, fmax(lambda_of(term, p, roughness, 1), 1e-100));
    return LSS_OK;
}

static void fill_penalty(const lss_learner *learner, double *penalty)
{
    const lss_piece *piece = learner->piece;
    if (piece->group)
        memcpy(penalty, piece->group->metric, piece->count * piece->count * sizeof *penalty);
    for (size_t q = 0; q < learner->term->n_quadratics; q++)
        lss_sparse_scatter(&learner->term->quadratics[q].matrix, weight_of(learner->term, q),
                           penalty, piece->count);
}

/* Turns the sums of the columns into their means, centres G, and empties aliased columns. */
static void centre(const builder *b, const lss_learner *learner, double *sums, lss_pencil *pencil)
{
    const size_t p = pencil->size;
    const bool *aliased = b->fit->aliased + learner->first;
    const bool centred = b->design->predictors[learner->term->parameter].has_intercept;
    for (size_t j = 0; j < p; j++) {
        pencil->squares[j] = aliased[j] ? 0 : pencil->gram[j * p + j];
        sums[j] = centred ? sums[j] / b->n : 0;
    }
    for (size_t j = 0; j < p; j++)
        for (size_t i = 0; i < p; i++) {
            pencil->gram[j * p + i] -= b->n * sums[j] * sums[i];
            if (aliased[j] || aliased[i])
                pencil->gram[j * p + i] = pencil->penalty[j * p + i] = 0;
        }
}

static lss_status add_whole(builder *b, lss_learner learner, const lss_directions *d,
                            const lss_pencil *pencil, lss_error *err)
{
    const size_t before = b->learners->count;
    const double lambda = lambda_of(learner.term, d->count, d->roughness, (double)d->n_free + 1);
    add_learner(b, learner, d->roughness, lambda);
    if (b->learners->count == before ||
        (!learner.piece->is_fused && learner.term->penalty.n_orders == 0))
        return LSS_OK;
    for (size_t at = 0; at < pencil->size * pencil->size; at++)
        pencil->penalty[at] *= lambda;
    return lss_constrained_init(&b->learners->items[before],
                                &b->fit->penalties[learner.piece->term], pencil, b->arena, err);
}

static void add_parts(builder *b, lss_learner learner, const lss_directions *d)
{
    const bool both = d->n_free > 0 && d->n_free < d->count;
    learner.part = both ? LSS_FREE_PART : LSS_WHOLE;
    learner.rank = d->n_free;
    add_free_learner(b, learner, d->roughness);

    const double *roughness = d->roughness + d->n_free;
    learner.part = both ? LSS_PENALISED_PART : LSS_WHOLE;
    learner.rank = d->count - d->n_free;
    learner.directions += d->n_free * learner.piece->count;
    add_learner(b, learner, roughness, lss_lambda_for_df(learner.rank, roughness, 1, true));
}

static lss_status add_dense(builder *b, lss_learner learner, const lss_band *band, lss_error *err)
{
    const lss_term *term = learner.term;
    const size_t p = learner.piece->count;
    double *means = LSS_NEW(b->arena, double, p);
    double *room = LSS_NEW(&b->scratch, double, (2 * p + 1) * p);
    if (!means || !room)
        return LSS_OUT_OF_MEMORY(err);
    lss_pencil pencil = {p, room, room + p * p, room + 2 * p * p};
    lss_status status = lss_band_extract(band, learner.piece, pencil.gram, means, err);
    if (status != LSS_OK)
        return status;
    fill_penalty(&learner, pencil.penalty);
    centre(b, &learner, means, &pencil);

    lss_directions d;
    status = lss_directions_init(&d, &pencil, b->arena, err);
    if (status != LSS_OK)
        return status;
    learner.means = means;
    learner.directions = d.columns;
    learner.rank = d.count;
    if (learner.piece->is_fused || term->penalty.n_orders > 0 || term->target_df > 0 ||
        has_fixed_lambdas(term))
        return add_whole(b, learner, &d, &pencil, err);
    add_parts(b, learner, &d);
    return LSS_OK;
}

static lss_status add_term(builder *b, const lss_track *track, size_t count,
                           const lss_piece *pieces, lss_error *err)
{
    const lss_term *term = &b->design->terms[pieces->term];
    lss_band band;
    lss_status status = lss_band_init(&band, track, count, pieces, &b->scratch, err);
    for (const lss_piece *piece = pieces; piece < pieces + count && status == LSS_OK; piece++) {
        const lss_learner learner = {
            .piece = piece, .term = term, .first = term->first_coefficient + piece->first};
        status = (piece->is_diagonal ? add_diagonal : add_dense)(b, learner, &band, err);
    }
    lss_arena_free(&b->scratch);
    return status;
}

lss_status lss_learners_init(lss_learners *learners, const lss_pieces *pieces,
                             const lss_track *track, const lss_fit *fit, lss_arena *arena,
                             lss_error *err)
{
    builder b = {learners, track->bases->problem->design, fit, track->total_weight, arena, {0}};
    *learners = (lss_learners){0, LSS_NEW(arena, lss_learner, 2 * pieces->count)};
    lss_status status = lss_arena_status(arena, err);
    for (size_t first = 0, end = 0; first < pieces->count && status == LSS_OK; first = end) {
        while (end < pieces->count && pieces->items[end].term == pieces->items[first].term)
            end++;
        status = add_term(&b, track, end - first, pieces->items + first, err);
    }
    return status == LSS_OK ? lss_arena_status(arena, err) : status;
}

void lss_learners_free(lss_learners *learners)
{
    for (size_t i = 0; i < learners->count; i++)
        lss_constrained_free(learners->items[i].constrained);
    learners->count = 0;
}

lss_status lss_learner_fit(lss_learner *learner, const double *gradient, const double *beta,
                           lss_offer *offer, lss_error *err)
{
    if (learner->constrained)
        return lss_constrained_fit(learner->constrained, gradient, beta, offer, err);
    const size_t p = learner->piece->count;
    double slope = 0, curvature = 0;
    for (size_t i = 0; i < learner->rank; i++) {
        const double z = learner->piece->is_diagonal
                             ? learner->directions[i] * gradient[i]
                             : lss_dot(p, learner->directions + i * p, gradient);
        const double fitted = learner->shares[i] * z;
        learner->coordinates[i] = z;
        slope += fitted * z;
        curvature += fitted * fitted;
    }
    *offer = (lss_offer){2 * slope - curvature, slope, curvature};
    return LSS_OK;
}

void lss_learner_move(const lss_learner *learner, const double *before, double length, double *beta)
{
    const size_t p = learner->piece->count;
    if (learner->constrained) {
        lss_constrained_move(learner->constrained, before, length, beta);
        return;
    }
    memcpy(beta, before, p * sizeof *beta);
    for (size_t i = 0; i < learner->rank; i++) {
        const double amount = length * learner->shares[i] * learner->coordinates[i];
        if (learner->piece->is_diagonal)
            beta[i] += amount * learner->directions[i];
        else
            lss_add_scaled(p, amount, learner->directions + i * p, beta);
    }
}

/* The trace of the learner's own boosting operator, I - product of (I - length H). Being chosen
 * costs at least 1, as a column does that enters a lasso. */
void lss_learner_spend(lss_learner *learner, double length, const double *beta)
{
    double trace = 0;
    for (size_t i = 0; i < learner->rank; i++) {
        learner->untaken[i] *= fmax(1 - length * learner->shares[i], 0);
        trace += 1 - learner->untaken[i];
    }
    learner->df = fmax(trace, 1);
    if (learner->constrained) {
        const double clusters = (double)lss_constrained_clusters(learner->constrained, beta);
        learner->df = learner->piece->is_fused ? clusters : fmin(learner->df, clusters);
    }
}
