/* The maximum-likelihood pilot, and how to tell that it does not exist.
 *
 * Where the optimum lies at infinity, an optimizer stops once nothing is left to gain, with some
 * predictor near 20. The slight ridge holds that predictor far short of there, whereas it hardly
 * moves an optimum that is merely large. */
#include "core/cluster/cluster.h"
#include "core/rowpass/block.h"
#include "optimizers/tuning/adaptive.h"

#include <math.h>
#include <string.h>

/* In a predictor without a unit: an effect that may be on its way to infinity, and a gap between
 * two fits that shows it. */
static const double SUSPECT = 8, APART = 4;

/* The ridge comes down to the slight one by factors of 10, and stops short if an effect passes this
 * size, since a density's spike outweighs any slight ridge. */
enum { N_RIDGES = 5 };
static const double ASTRAY = 30;

typedef struct {
    lss_arena arena;
    lss_engine *engine;
    lss_block block;
    double *amplitudes, *level_weights;
    lss_penalty *ridges;
} survey;

static bool is_unit_free(const lss_distribution *distribution, size_t k)
{
    return lss_parameter_is_stretched(distribution, k) ||
           distribution->family.flags & (LSS_CATEGORIES | LSS_HAZARD);
}

/* The largest effect of the lasso-type terms on any row, in the predictors without a unit. Also
 * adds up the weight that each level has. */
static double largest_effect(survey *s, const double *beta)
{
    const lss_problem *problem = &s->engine->problem;
    const lss_design *design = problem->design;
    const lss_frame *frame = &problem->data->frame;
    double largest = 0;
    lss_amplitudes_of(design, beta, s->amplitudes);
    for (size_t first = 0; first < frame->n_rows; first += LSS_BLOCK) {
        lss_block_evaluate(&s->block, (lss_range){0, design->n_terms}, frame->values, first,
                           lss_block_rows(frame->n_rows, first));
        for (size_t k = 0; k < design->n_parameters; k++) {
            const lss_range terms = design->predictors[k].terms;
            double effect[LSS_BLOCK] = {0};
            for (size_t t = terms.first; t < terms.end; t++) {
                if (!lss_penalty_has_lambda(&design->terms[t].penalty))
                    continue;
                lss_block_add_transposed(&s->block, t, problem->weights + first, s->level_weights);
                if (is_unit_free(&design->distribution, k))
                    lss_block_add_effect(&s->block, t, s->amplitudes, effect);
            }
            for (size_t i = 0; i < s->block.count; i++)
                if (problem->weights[first + i] > 0)
                    largest = fmax(largest, fabs(effect[i]));
        }
    }
    return lss_cluster_max(frame->cluster, largest);
}

/* As in a fold that lacks one. */
static bool has_empty_level(const survey *s)
{
    const lss_design *design = s->engine->problem.design;
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_term *term = &design->terms[t];
        const bool of_levels = term->shape.n_dense + term->shape.n_quads == 0;
        if (!lss_penalty_has_lambda(&term->penalty) || !of_levels || term->has_multiplier)
            continue;
        for (size_t j = 0; j < term->n_basis; j++)
            if (s->level_weights[term->first_basis + j] == 0)
                return true;
    }
    return false;
}

/* Fits with a ridge of the weight of so many rows in place of every lasso-type penalty. */
static lss_status fit_with_ridge(survey *s, double n_rows, lss_error *err)
{
    lss_engine *engine = s->engine;
    const lss_design *design = engine->problem.design;
    for (size_t t = 0; t < design->n_terms; t++) {
        lss_applied *applied = &engine->fit.penalties[t];
        const double per_row = applied->information > 0
                                   ? applied->information / engine->problem.n
                                   : engine->scale.information[design->terms[t].parameter];
        s->ridges[t] = design->terms[t].penalty;
        s->ridges[t].outer = LSS_OUTER_RIDGE;
        applied->penalty = n_rows > 0 ? &s->ridges[t] : &design->terms[t].penalty;
        applied->lambda = n_rows * per_row;
    }
    engine->fit.loglik = -INFINITY;
    const lss_status status = lss_engine_minimise(engine, (lss_goal){.smoothing = true}, err);
    engine->fit.converged &= status == LSS_OK;
    return status == LSS_ERROR_NUMERIC ? LSS_OK : status;
}

/* Leaves the estimate of the slight ridge; or if the way there is cut short, that of the last ridge
 * whose effects were ordinary. */
static lss_status descend_ridges(survey *s, double *estimate, bool *slight, lss_error *err)
{
    const lss_fit *fit = &s->engine->fit;
    for (int i = N_RIDGES - 1; i >= 0; i--) {
        const lss_status status = fit_with_ridge(s, LSS_RIDGE_ROWS * pow(10, i), err);
        const double effect = fit->converged ? largest_effect(s, fit->beta) : INFINITY;
        *slight = i == 0 && effect < ASTRAY;
        if (*slight || effect < APART || i == N_RIDGES - 1)
            memcpy(estimate, fit->beta,
                   s->engine->problem.design->n_coefficients * sizeof *estimate);
        if (status != LSS_OK || effect >= ASTRAY)
            return status;
    }
    return LSS_OK;
}

static void warn_of_ridge(const lss_problem *problem, const char *cause)
{
    lss_warn(problem->warnings,
             "the unpenalised fit does not exist (%s), so a slight ridge stands in for it in the "
             "adaptive weights",
             cause);
}

static lss_status find_pilot(survey *s, const lss_fit *without, double *pilot, lss_error *err)
{
    lss_engine *engine = s->engine;
    const size_t count = engine->problem.design->n_coefficients;
    lss_status status = fit_with_ridge(s, 0, err);
    if (status != LSS_OK)
        return status;
    memcpy(pilot, engine->fit.beta, count * sizeof *pilot);
    const bool converged = engine->fit.converged, moderate = largest_effect(s, pilot) < SUSPECT;
    status = lss_cluster_sum(engine->problem.data->frame.cluster, engine->problem.design->n_basis,
                             s->level_weights, err);
    const bool empty = has_empty_level(s);
    if (status != LSS_OK || (converged && moderate && !empty))
        return status;

    double *ridged = LSS_NEW(&s->arena, double, count), *gap = LSS_NEW(&s->arena, double, count);
    bool slight = false;
    lss_fit_copy(&engine->fit, without, engine->problem.design);
    status = s->arena.failed ? LSS_OUT_OF_MEMORY(err) : descend_ridges(s, ridged, &slight, err);
    if (status != LSS_OK)
        return status;
    for (size_t j = 0; j < count; j++)
        gap[j] = pilot[j] - ridged[j];
    if (converged && !empty && largest_effect(s, gap) < (slight ? APART : 0))
        return LSS_OK;
    memcpy(pilot, ridged, count * sizeof *pilot);
    warn_of_ridge(&engine->problem, empty       ? "a level has no rows"
                                    : converged ? "some effects run to infinity"
                                                : "it does not converge");
    return LSS_OK;
}

lss_status lss_pilot_by_likelihood(lss_engine *engine, double *pilot, lss_error *err)
{
    const lss_problem *problem = &engine->problem;
    const lss_design *design = problem->design;
    bool wide = false;
    for (size_t k = 0; k < design->n_parameters; k++)
        wide |= lss_parameter_is_wide(problem, k, 1);
    if (wide) {
        warn_of_ridge(problem, "there are more coefficients than rows");
        return lss_pilot_by_wide_ridge(problem, &engine->fit, pilot, err);
    }
    survey s = {.engine = engine};
    lss_fit without;
    s.amplitudes = LSS_NEW(&s.arena, double, design->n_basis);
    s.level_weights = LSS_NEW(&s.arena, double, design->n_basis);
    s.ridges = LSS_NEW(&s.arena, lss_penalty, design->n_terms);
    lss_status status = lss_fit_init(&without, problem, &s.arena, err);
    if (status == LSS_OK)
        status = lss_block_init(&s.block, design, lss_block_rows(problem->data->frame.n_rows, 0),
                                &s.arena, err);
    if (status == LSS_OK) {
        lss_fit_copy(&without, &engine->fit, design);
        status = find_pilot(&s, &without, pilot, err);
        lss_fit_copy(&engine->fit, &without, design);
    }
    lss_arena_free(&s.arena);
    return status;
}
