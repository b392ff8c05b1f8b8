/* From one knot of the whole path to the next. At a knot the structure is ambiguous, so the fit is
 * first moved a little way past it; from there the path is a known straight line. */
#include "optimizers/lars/lars.h"

#include "core/solver/face.h"
#include "optimizers/columnwise/descent.h"

/* Shares of lambda: how far past a knot the line is taken up, and how far a reported knot lies to
 * the side with fewer free coefficients. */
static const double PAST = 3e-6, MARGIN = 1e-8;

typedef struct line {
    lss_arena arena;
    lss_descent *descent;
    const bool *falling;
    lss_fit fit; /* Just past the knot. */
    double *motion, *change;
} line;

static bool penalties_are_linear(const lss_problem *problem, const lss_fit *fit)
{
    const lss_design *design = problem->design;
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_penalty *penalty = fit->penalties[t].penalty;
        if (penalty->n_groups > 0 ||
            (penalty->n_contrasts > 0 && penalty->outer != LSS_OUTER_LASSO))
            return false;
    }
    return true;
}

/* Whether the score has fallen by weight times the rise in eta, and no weight has changed. */
static bool is_quadratic(const lss_row_state *rows, const lss_design *design, const double *eta,
                         const double *score, const double *weight)
{
    const size_t n_rows = rows->matrix->n_rows;
    double error = 0, fall = 0;
    for (size_t k = 0; k < design->n_parameters; k++) {
        if (design->predictors[k].coefficients.first == design->predictors[k].coefficients.end)
            continue;
        for (size_t i = k * n_rows; i < (k + 1) * n_rows; i++) {
            if (fabs(rows->weight[i] - weight[i]) > 1e-14 * weight[i])
                return false;
            fall += fabs(score[i] - rows->score[i]);
            error += fabs(score[i] - rows->score[i] - weight[i] * (rows->eta[i] - eta[i]));
        }
    }
    return error <= 0.01 * fall;
}

static lss_status pass_knot(line *l, const lss_fit *fit, bool *straight, lss_error *err)
{
    lss_descent *descent = l->descent;
    const lss_design *design = descent->problem->design;
    const size_t length = descent->matrix.n_rows * design->n_parameters;
    const double *eta = LSS_COPY(&l->arena, double, descent->rows.eta, length);
    const double *score = LSS_COPY(&l->arena, double, descent->rows.score, length);
    const double *weight = LSS_COPY(&l->arena, double, descent->rows.weight, length);
    lss_status status = lss_fit_init(&l->fit, descent->problem, &l->arena, err);
    if (status != LSS_OK)
        return status;
    lss_fit_copy(&l->fit, fit, design);
    for (size_t t = 0; t < design->n_terms; t++)
        l->fit.penalties[t].lambda *= l->falling[t] ? 1 - PAST : 1;
    /* So short a step may count as negligible, so the rows are evaluated at both its ends. */
    for (int end = 0; end < 2 && status == LSS_OK; end++) {
        descent->evaluated = false;
        status = lss_descent_run(descent, &l->fit, (lss_goal){0}, false, err);
    }
    *straight = status == LSS_OK && l->fit.converged &&
                is_quadratic(&descent->rows, design, eta, score, weight);
    return status;
}

/* The motion of the coefficients if the falling lambdas went to 0 within the present structure. */
static bool find_motion(line *l)
{
    const lss_working_set *set = &l->descent->set;
    const lss_design *design = set->design;
    lss_structure whole = {0, LSS_NEW(&l->arena, uint32_t, design->n_coefficients),
                           LSS_NEW(&l->arena, double, design->n_coefficients)};
    lss_face face = lss_face_create(set->size, &l->arena);
    uint32_t *numbers = LSS_NEW(&l->arena, uint32_t, design->n_coefficients); /* Plus 1. */
    double *slopes = LSS_NEW(&l->arena, double, design->n_coefficients);
    double *reduced = LSS_NEW(&l->arena, double, set->size);
    if (l->arena.failed)
        return false;
    for (size_t t = 0; t < design->n_terms; t++) {
        lss_applied_structure(&l->fit.penalties[t], l->fit.beta, &whole);
        if (l->falling[t])
            lss_applied_add_slopes(&l->fit.penalties[t], l->fit.beta, slopes);
    }
    lss_structure *own = &face.structure;
    for (size_t s = 0; s < set->size; s++) {
        const size_t j = set->coefficient[s], c = whole.cluster[j];
        if (c != LSS_ZERO && numbers[c] == 0)
            numbers[c] = (uint32_t)++own->n_free;
        own->cluster[s] = c == LSS_ZERO ? LSS_ZERO : numbers[c] - 1;
        own->sign[s] = whole.sign[j];
        if (c != LSS_ZERO)
            reduced[own->cluster[s]] += own->sign[s] * slopes[j];
    }
    lss_face_collapse(&face, set->hessian);
    if (!lss_face_factor(&face, 0))
        return false;
    lss_face_solve(&face, reduced);
    for (size_t s = 0; s < set->size; s++)
        if (own->cluster[s] != LSS_ZERO)
            l->motion[set->coefficient[s]] = own->sign[s] * reduced[own->cluster[s]];
    return true;
}

/* The gradient, quadratic penalties included, changes by -(X'WX + S) motion. */
static void find_change(line *l)
{
    const lss_descent *descent = l->descent;
    const lss_design *design = descent->problem->design;
    const size_t n_rows = descent->matrix.n_rows, length = n_rows * design->n_parameters;
    const lss_range terms = {0, design->n_terms};
    double *fall = LSS_NEW(&l->arena, double, length);
    size_t *all = LSS_NEW(&l->arena, size_t, design->n_coefficients);
    if (l->arena.failed)
        return;
    for (size_t j = 0; j < design->n_coefficients; j++)
        all[j] = j;
    lss_matrix_add_product(&descent->matrix, lss_working_columns(&descent->set), l->motion,
                           (lss_range){0, n_rows}, fall);
    for (size_t i = 0; i < length; i++)
        fall[i] *= -descent->rows.weight[i];
    lss_matrix_correlate(&descent->matrix, (lss_selection){design->n_coefficients, all}, fall,
                         l->change);
    lss_fit_multiply_smoothing(&l->fit, design, terms, -1, l->motion, l->change);
    lss_fit_multiply_smoothing(&l->fit, design, terms, -1, l->fit.beta, l->fit.gradient);
}

static lss_status follow_line(line *l, double *factor, lss_error *err)
{
    const lss_design *design = l->descent->problem->design;
    l->motion = LSS_NEW(&l->arena, double, design->n_coefficients);
    l->change = LSS_NEW(&l->arena, double, design->n_coefficients);
    lss_status status = lss_working_model(&l->descent->set, &l->fit, l->descent->rows.weight, err);
    const bool moves = status == LSS_OK && find_motion(l);
    if (moves)
        find_change(l);
    if (status == LSS_OK)
        status = lss_arena_status(&l->arena, err);
    lss_knot knot = {.share = 1};
    for (size_t t = 0; t < design->n_terms && moves && status == LSS_OK; t++) {
        const lss_segment segment = {l->fit.beta, l->motion, l->fit.gradient, l->change,
                                     l->falling[t]};
        status = lss_applied_find_knot(&l->fit.penalties[t], &segment, &knot, err);
    }
    if (moves)
        *factor = (1 - PAST) * (1 - knot.share) * (knot.closes ? 1 - MARGIN : 1 + MARGIN);
    return status;
}

lss_status lss_lars_next_knot(void *state, const lss_fit *fit, const bool *falling, double *factor,
                              lss_error *err)
{
    line l = {.descent = state, .falling = falling};
    bool straight = penalties_are_linear(l.descent->problem, fit);
    *factor = NAN;
    lss_status status = straight ? pass_knot(&l, fit, &straight, err) : LSS_OK;
    if (status == LSS_OK && straight)
        status = follow_line(&l, factor, err);
    lss_arena_free(&l.arena);
    return status;
}
