/* The points that have been tried: for the choice among them, and as the model's path. */
#include "core/optimizer/path.h"
#include "optimizers/tuning/search.h"
#include "optimizers/tuning/tuner.h"

#include <math.h>
#include <string.h>

/* The lambdas that are tuned, or if there are none, the fixed ones. */
static lss_knobs choose_columns(lss_tuner *tuner)
{
    const lss_design *design = tuner->problem->design;
    bool *shown = LSS_NEW(&tuner->arena, bool, design->n_terms);
    lss_sharing sharing = tuner->n_tuned > 0 ? tuner->sharing : LSS_PER_PARAMETER;
    for (size_t t = 0; t < design->n_terms && shown; t++) {
        const lss_penalty *penalty = &design->terms[t].penalty;
        shown[t] = tuner->n_tuned > 0 ? tuner->is_tuned[t] : lss_penalty_has_lambda(penalty);
        if (shown[t] && !isnan(penalty->lambda))
            sharing = LSS_PER_TERM;
    }
    return lss_knobs_make(design, shown, sharing, &tuner->arena);
}

lss_status lss_record_init(lss_tuner *tuner, lss_error *err)
{
    tuner->columns = choose_columns(tuner);
    tuner->leading =
        LSS_NEW(&tuner->arena, double, tuner->columns.count + tuner->variants.n_dials + 1);
    tuner->amplitudes = LSS_NEW(&tuner->arena, double, tuner->problem->design->n_basis);
    return lss_fit_init(&tuner->best_fit, tuner->problem, &tuner->arena, err);
}

lss_status lss_record_clear(lss_tuner *tuner, lss_error *err)
{
    tuner->n_points = tuner->best = 0;
    tuner->points = NULL;
    if (!tuner->result)
        return LSS_OK;
    const char **names =
        LSS_NEW(&tuner->arena, const char *, tuner->columns.count + tuner->variants.n_dials + 1);
    if (!names)
        return LSS_OUT_OF_MEMORY(err);
    size_t count = 0;
    for (size_t i = 0; i < tuner->columns.count; i++)
        names[count++] = tuner->columns.names[i];
    for (size_t d = 0; d < tuner->variants.n_dials; d++)
        names[count++] = tuner->variants.dials[d].name;
    if (lss_judge_holds_out(&tuner->judge))
        names[count++] = "criterion_se";
    lss_path_init(&tuner->result->path, count, names, &tuner->result->arena);
    return lss_arena_status(&tuner->result->arena, err);
}

static lss_status add_to_path(lss_tuner *tuner, lss_grade grade, lss_error *err)
{
    lss_result *result = tuner->result;
    lss_fit fit = *lss_engine_outcome(&tuner->judge.whole);
    fit.converged &= grade.folds_converged;
    size_t count = 0;
    for (size_t i = 0; i < tuner->columns.count; i++)
        tuner->leading[count++] = fit.penalties[tuner->columns.first_term[i]].lambda;
    for (size_t d = 0; d < tuner->variants.n_dials; d++)
        tuner->leading[count++] =
            tuner->variants.dials[d].values[tuner->variants.dials[d].position];
    tuner->leading[count] = grade.standard_error;
    lss_path_add(&result->path, tuner->leading, grade.criterion, &fit, tuner->problem->design,
                 tuner->amplitudes, &result->arena);
    return lss_arena_status(&result->arena, err);
}

lss_status lss_record_point(lss_tuner *tuner, lss_grade grade, lss_error *err)
{
    const lss_design *design = tuner->problem->design;
    lss_arena *arena = &tuner->arena;
    lss_point *points = lss_arena_extend(arena, tuner->points, tuner->n_points, sizeof *points);
    lss_point point = {LSS_COPY(arena, double, tuner->setting.lambdas, design->n_terms),
                       LSS_NEW(arena, size_t, tuner->variants.n_dials), 0,
                       lss_engine_outcome(&tuner->judge.whole)->df, grade};
    if (!points || arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t d = 0; d < tuner->variants.n_dials; d++)
        point.positions[d] = tuner->variants.dials[d].position;
    for (size_t t = 0; t < design->n_terms; t++)
        point.size += tuner->is_tuned[t] ? log(point.lambdas[t]) : 0;
    if (!lss_engine_outcome(&tuner->judge.whole)->converged || isnan(grade.criterion))
        point.grade.criterion = INFINITY;

    tuner->points = points;
    points[tuner->n_points++] = point;
    const lss_point *best = &points[tuner->best];
    if (tuner->n_points == 1 ||
        lss_search_prefers(point.grade.criterion, best->grade.criterion, point.size > best->size)) {
        tuner->best = tuner->n_points - 1;
        lss_fit_copy(&tuner->best_fit, &tuner->judge.whole.fit, design);
    }
    return tuner->result ? add_to_path(tuner, grade, err) : LSS_OK;
}

/* Whether a has b's alphas and kappa, and no lambda below b's. */
static bool is_sparser(const lss_tuner *tuner, const lss_point *a, const lss_point *b)
{
    bool sparser =
        memcmp(a->positions, b->positions, tuner->variants.n_dials * sizeof(size_t)) == 0;
    for (size_t t = 0; t < tuner->problem->design->n_terms; t++)
        sparser &= a->lambdas[t] >= b->lambdas[t] * (1 - 1e-9);
    return sparser;
}

void lss_record_choose(lss_tuner *tuner, bool one_se)
{
    const lss_design *design = tuner->problem->design;
    const lss_point *best = &tuner->points[tuner->best], *chosen = best;
    const double limit = best->grade.criterion + best->grade.standard_error;
    for (const lss_point *p = tuner->points; one_se && p < tuner->points + tuner->n_points; p++)
        if (p->grade.criterion <= limit && p->size > chosen->size && is_sparser(tuner, p, best))
            chosen = p;

    memcpy(tuner->setting.lambdas, chosen->lambdas, design->n_terms * sizeof(double));
    for (size_t d = 0; d < tuner->variants.n_dials; d++)
        tuner->variants.dials[d].position = chosen->positions[d];
    lss_variants_apply(&tuner->variants, design, &tuner->setting);
    lss_fit_copy(&tuner->judge.whole.fit, &tuner->best_fit, design);
    for (size_t i = 0; i < tuner->n_points && tuner->result; i++)
        *lss_path_at(&tuner->result->path, i, LSS_PATH_CHOSEN) = &tuner->points[i] == chosen;
}
