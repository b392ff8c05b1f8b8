#include "optimizers/mcmc/prior.h"

#include <math.h>

static const double DEFAULT_SHAPE = 1e-4, DEFAULT_SCALE = 1e-4;

/* A likelihood can level off towards an end of a stretched range, as a t distribution's does when
 * it becomes normal. A flat prior would then leave no posterior. */
static const double STRETCHED_SD = 10;

lss_status lss_prior_check(const lss_design *design, lss_error *err)
{
    static const char *const improper[] = {[LSS_OUTER_SCAD] = "scad",
                                           [LSS_OUTER_MCP] = "mcp",
                                           [LSS_OUTER_BRIDGE] = "bridge",
                                           [LSS_OUTER_L0] = "l0"};
    const lss_family *family = &design->distribution.family;
    if (family->flags & (LSS_LOSS | LSS_QUASI))
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "family %s has no density, and so no posterior to sample; --bootstrap N "
                        "gives intervals",
                        family->name);
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_term *term = &design->terms[t];
        if (lss_penalty_has_lambda(&term->penalty) && improper[term->penalty.outer])
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "%s: the penalty %s has no prior that can be sampled; use lasso, ridge "
                            "or enet, or --bootstrap N",
                            term->label, improper[term->penalty.outer]);
    }
    return LSS_OK;
}

/* Without a unit of its own, a predictor takes the standard deviation of a row's working response.
 */
static double predictor_unit(const lss_design *design, size_t k, const double *information)
{
    const double unit = 1 / sqrt(information[lss_pair(k, k)]);
    return lss_parameter_is_stretched(&design->distribution, k) || !isfinite(unit) ? 1 : unit;
}

static double multiplier_size(const lss_design *design, const lss_term *term)
{
    if (!term->has_multiplier || term->n_quadratics == 0)
        return 1;
    const lss_variable *by = &design->variables.items[term->variables[term->n_variables - 1]];
    const double size = hypot(by->mean, by->deviation);
    return size > 0 ? size : 1;
}

/* Gives each effect of a term without a penalty this sd, over the rows where it is not 0. */
static lss_status set_precision(lss_prior *prior, const lss_bases *bases, size_t t, double sd,
                                lss_error *err)
{
    const lss_term *term = &prior->design->terms[t];
    const size_t width = term->shape.n_dense + term->shape.n_singles + 4 * term->shape.n_quads;
    lss_arena scratch = {0};
    size_t *columns = LSS_NEW(&scratch, size_t, width);
    double *values = LSS_NEW(&scratch, double, width);
    double *squares = LSS_NEW(&scratch, double, term->n_basis);
    double *counts = LSS_NEW(&scratch, double, term->n_basis);
    const lss_status status = lss_arena_status(&scratch, err);
    for (size_t i = 0; i < bases->problem->data->frame.n_rows && status == LSS_OK; i++) {
        const double weight = bases->problem->weights[i];
        lss_block_row(&bases->blocks[i / LSS_BLOCK], t, i % LSS_BLOCK, columns, values);
        for (size_t e = 0; e < width; e++) {
            squares[columns[e] - term->first_basis] += weight * values[e] * values[e];
            counts[columns[e] - term->first_basis] += values[e] != 0 ? weight : 0;
        }
    }
    for (size_t e = 0; e < term->map.count && status == LSS_OK; e++) {
        const lss_entry z = term->map.entries[e];
        const double mean_square = counts[z.row] > 0 ? squares[z.row] / counts[z.row] : 1;
        prior->precision[term->first_coefficient + z.column] +=
            z.value * z.value * mean_square / (sd * sd);
    }
    lss_arena_free(&scratch);
    return status;
}

static void set_forms(lss_sparse *forms, const lss_penalty *penalty, lss_arena *arena)
{
    for (size_t i = 0; i < penalty->n_contrasts; i++, forms++) {
        const lss_contrast *c = &penalty->contrasts[i];
        lss_sparse_add(forms, arena, c->first, c->first, 1);
        if (c->second == LSS_ZERO)
            continue;
        lss_sparse_add(forms, arena, c->second, c->second, 1);
        lss_sparse_add(forms, arena, c->first, c->second, c->opposed ? 1 : -1);
        lss_sparse_add(forms, arena, c->second, c->first, c->opposed ? 1 : -1);
    }
    for (size_t i = 0; i < penalty->n_groups; i++, forms++) {
        const lss_group *g = &penalty->groups[i];
        for (size_t e = 0; e < g->count * g->count; e++)
            lss_sparse_add(forms, arena, g->first + e % g->count, g->first + e / g->count,
                           g->metric[e]);
    }
}

/* The directions that are free without lambda, less those that are free under it. */
static size_t penalised_rank(lss_applied applied, lss_arena *arena)
{
    const double *zeros = LSS_NEW(arena, double, applied.count);
    lss_structure structure = {0, LSS_NEW(arena, uint32_t, applied.count), NULL};
    structure.sign = LSS_NEW(arena, double, applied.count);
    size_t n_free[2] = {0};
    applied.first = 0;
    for (size_t lambda = 0; lambda < 2 && !arena->failed; lambda++) {
        applied.lambda = lambda ? INFINITY : 0;
        structure.n_free = 0;
        lss_applied_structure(&applied, zeros, &structure);
        n_free[lambda] = structure.n_free;
    }
    return n_free[0] - n_free[1];
}

static lss_status add_items(lss_prior *prior, size_t t, lss_arena *arena, lss_error *err)
{
    const lss_penalty *penalty = &prior->design->terms[t].penalty;
    lss_term_prior *own = &prior->terms[t];
    own->n_items = penalty->n_contrasts + penalty->n_groups;
    own->first_item = prior->n_items;
    own->forms = LSS_NEW(arena, lss_sparse, own->n_items);
    own->rank = penalised_rank(prior->mode->penalties[t], arena);
    prior->n_items += own->n_items;
    if (own->forms)
        set_forms(own->forms, penalty, arena);
    return lss_arena_status(arena, err);
}

static lss_status add_quadratics(lss_prior *prior, size_t t, lss_arena *arena, lss_error *err)
{
    const lss_term *term = &prior->design->terms[t];
    const char *parameter = prior->design->distribution.family.parameters[term->parameter].name;
    lss_term_prior *own = &prior->terms[t];
    const lss_status status = lss_determinant_init(&own->determinant, term, arena, err);
    size_t ranks = 0;
    for (size_t q = 0; q < term->n_quadratics; q++) {
        ranks += term->quadratics[q].rank;
        if (!isnan(term->quadratics[q].lambda) || term->target_df > 0)
            continue;
        const char *name =
            term->n_quadratics == 1
                ? lss_arena_format(arena, "lambda.%s.%s", parameter, term->label)
                : lss_arena_format(arena, "lambda.%s.%s[%zu]", parameter, term->label, q + 1);
        prior->sampled[prior->n_sampled++] =
            (lss_hyperparameter){name, term->first_quadratic + q, t};
    }
    own->overlapping = ranks > own->determinant.rank;
    return status;
}

static void add_knobs(lss_prior *prior)
{
    for (size_t t = 0, next = 0; t < prior->design->n_terms; t++)
        if (prior->knobs.of_term[t] == next) {
            prior->sampled[prior->n_sampled++] = (lss_hyperparameter){
                prior->knobs.names[next], prior->design->n_quadratics + next, t};
            next++;
        }
}

/* Finds the lambdas that are free, and the centre: 0, or else the fit with intercepts alone. */
static lss_status consult_start(lss_prior *prior, const lss_problem *problem, bool about_zero,
                                lss_arena *arena, lss_error *err)
{
    lss_problem quiet = *problem;
    quiet.warnings = NULL;
    lss_fit start;
    lss_status status = lss_fit_init(&start, &quiet, arena, err);
    if (status == LSS_OK)
        status = lss_knobs_init(&prior->knobs, &quiet, arena, err);
    if (status == LSS_OK && !about_zero)
        status = lss_fit_start(&start, &quiet, err);
    prior->centre = start.beta;
    return status;
}

lss_status lss_prior_init(lss_prior *prior, const lss_bases *bases, const lss_fit *mode,
                          const double *information, lss_arena *arena, lss_error *err)
{
    const lss_design *design = bases->problem->design;
    lss_option_reader in = {bases->problem->options, err, LSS_OK};
    *prior = (lss_prior){.design = design, .mode = mode, .n = bases->problem->n};
    prior->shape = lss_read_number(&in, "prior-shape", DEFAULT_SHAPE, 1e-12, 1e12);
    prior->scale = lss_read_number(&in, "prior-scale", DEFAULT_SCALE, 1e-12, 1e12);
    const double sd = lss_read_number(&in, "prior-sd", NAN, 1e-12, 1e12);
    const double unit = lss_read_number(&in, "prior-unit", NAN, 1e-100, 1e100);
    prior->precision = LSS_NEW(arena, double, design->n_coefficients);
    prior->terms = LSS_NEW(arena, lss_term_prior, design->n_terms);
    prior->sampled = LSS_NEW(arena, lss_hyperparameter, design->n_quadratics + design->n_terms);
    lss_status status = in.status == LSS_OK ? lss_arena_status(arena, err) : in.status;
    if (status == LSS_OK)
        status = consult_start(prior, bases->problem, !isnan(unit), arena, err);

    for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++) {
        const lss_term *term = &design->terms[t];
        const bool has_items = lss_penalty_has_lambda(&term->penalty);
        lss_term_prior *own = &prior->terms[t];
        own->unit = isnan(unit) ? predictor_unit(design, term->parameter, information) /
                                      multiplier_size(design, term)
                                : unit;
        if (has_items)
            status = add_items(prior, t, arena, err);
        if (term->n_quadratics > 0 && status == LSS_OK)
            status = add_quadratics(prior, t, arena, err);
        if (term->n_quadratics == 0 && !has_items &&
            (!isnan(sd) || lss_parameter_is_stretched(&design->distribution, term->parameter)))
            status =
                set_precision(prior, bases, t, (isnan(sd) ? STRETCHED_SD : sd) * own->unit, err);
    }
    if (status == LSS_OK)
        add_knobs(prior);
    return status == LSS_OK ? lss_arena_status(arena, err) : status;
}
