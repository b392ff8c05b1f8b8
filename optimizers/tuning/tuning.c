#include "optimizers/tuning/tuning.h"

#include "optimizers/tuning/tuner.h"

#include <math.h>

const char *const lss_tuning_options[] = {"lambda", "lambda-per", "grid", "lambda-min-ratio",
                                          "refit",  "one-se",     NULL};

/* The lambdas are searched again while new smoothing parameters change the criterion, or the chosen
 * fit changes the log of the dispersion, by more than this. */
static const double SMOOTHING_MATTERS = 0.2, DISPERSION_MATTERS = 0.02;
enum { MOST_SEARCHES = 4 };

static lss_status check_options(const lss_problem *problem, bool one_se, bool refit, lss_error *err)
{
    const lss_criterion_kind kind = problem->criterion.kind;
    const bool holds_out = kind == LSS_CROSS_VALIDATION || kind == LSS_VALIDATION;
    if (!holds_out && (one_se || lss_options_get(problem->options, "cv-loss")))
        return LSS_FAIL(err, LSS_ERROR_USAGE, "%s needs the criterion cv:K or validation:FILE",
                        one_se ? "one-se" : "cv-loss");
    if (lss_options_get(problem->options, "cv-group") && kind != LSS_CROSS_VALIDATION &&
        !lss_options_get(problem->options, "bootstrap"))
        return LSS_FAIL(err, LSS_ERROR_USAGE, "cv-group needs the criterion cv:K, or a bootstrap");
    if (refit && !problem->exact)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "refit needs exact zeros and ties to keep; leave out exact=false");
    return LSS_OK;
}

static lss_status read_options(lss_tuner *tuner, lss_plan *plan, bool *one_se, lss_error *err)
{
    const lss_problem *problem = tuner->problem;
    lss_option_reader in = {problem->options, err, LSS_OK};
    const bool wide = tuner->is_wide;
    tuner->grid = lss_read_count(&in, "grid", 0, 2, 10000);
    tuner->ratio = lss_read_number(&in, "lambda-min-ratio", wide ? 1e-2 : 1e-4, 1e-12, 0.999);
    tuner->deepest = lss_options_get(problem->options, "lambda-min-ratio") ? 1 : 3;
    plan->refit = lss_read_flag(&in, "refit", false);
    *one_se = lss_read_flag(&in, "one-se", false);
    return in.status == LSS_OK ? check_options(problem, *one_se, plan->refit, err) : in.status;
}

static lss_status start_setting(lss_tuner *tuner, lss_error *err)
{
    const lss_design *design = tuner->problem->design;
    lss_setting *setting = &tuner->setting;
    setting->alphas = LSS_NEW(&tuner->arena, double, design->n_terms);
    setting->smoothing = LSS_NEW(&tuner->arena, double, design->n_quadratics);
    tuner->is_tuned = LSS_NEW(&tuner->arena, bool, design->n_terms);
    tuner->variants = lss_variants_make(design, &tuner->arena);
    lss_knobs knobs;
    const lss_status status = lss_knobs_init(&knobs, tuner->problem, &tuner->arena, err);
    if (status != LSS_OK)
        return status;
    setting->lambdas = knobs.fixed;
    tuner->sharing = knobs.sharing;
    lss_variants_apply(&tuner->variants, design, setting);
    for (size_t q = 0; q < design->n_quadratics; q++)
        setting->smoothing[q] = NAN;
    double n_columns = 0;
    for (size_t t = 0; t < design->n_terms; t++) {
        tuner->is_tuned[t] = isnan(setting->lambdas[t]);
        tuner->n_tuned += tuner->is_tuned[t];
        n_columns += tuner->is_tuned[t] ? (double)design->terms[t].n_coefficients : 0;
    }
    tuner->is_wide = n_columns >= tuner->problem->n;
    return LSS_OK;
}

/* The terms whose lambda is that of the location; NULL if the scale is safe. */
static const bool *find_followers(lss_tuner *tuner)
{
    const lss_design *design = tuner->problem->design;
    bool *follows = LSS_NEW(&tuner->arena, bool, design->n_terms), any = false;
    for (size_t t = 0; t < design->n_terms && follows; t++) {
        const bool of_location = design->terms[t].parameter == 0;
        follows[t] = tuner->is_tuned[t] && (of_location || tuner->sharing == LSS_PER_MODEL);
        any |= follows[t] && of_location;
    }
    return any && lss_scale_can_collapse(tuner->problem) ? follows : NULL;
}

static lss_status try_variant(lss_tuner *tuner, lss_error *err)
{
    lss_variants_apply(&tuner->variants, tuner->problem->design, &tuner->setting);
    if (tuner->n_tuned > 0)
        return lss_tune_lambdas(tuner, err);
    lss_grade grade;
    const lss_status status =
        lss_judge_grade(&tuner->judge, &tuner->setting, (lss_goal){.passing = true}, &grade, err);
    return status == LSS_OK ? lss_record_point(tuner, grade, err) : status;
}

/* Each dial in turn goes through its values, with the others at their best. */
static lss_status search(lss_tuner *tuner, lss_error *err)
{
    lss_status status = lss_record_clear(tuner, err);
    if (status == LSS_OK)
        status = try_variant(tuner, err);
    for (size_t d = 0; d < tuner->variants.n_dials && status == LSS_OK; d++) {
        lss_dial *dial = &tuner->variants.dials[d];
        const size_t tried = dial->position;
        for (size_t i = 0; i < dial->count && status == LSS_OK; i++) {
            dial->position = i;
            status = i == tried ? LSS_OK : try_variant(tuner, err);
        }
        dial->position = tuner->points[tuner->best].positions[d];
    }
    return status;
}

/* Alternates between the lasso-type lambdas and what depends on them. */
static lss_status alternate(lss_tuner *tuner, lss_grade *grade, lss_error *err)
{
    lss_judge *judge = &tuner->judge;
    const bool has_smoothing = tuner->problem->design->n_quadratics > 0;
    lss_status status =
        lss_judge_needs_dispersion(judge) ? lss_start_dispersion(tuner, err) : LSS_OK;
    for (int round = 1; status == LSS_OK; round++) {
        status = search(tuner, err);
        if (status != LSS_OK)
            return status;
        lss_record_choose(tuner, false);
        const lss_grade before = tuner->points[tuner->best].grade;
        status = lss_tune_smoothness(tuner, grade, err);
        if (status != LSS_OK || round == MOST_SEARCHES)
            break;
        const double matters = fmax(SMOOTHING_MATTERS, 0.05 * before.standard_error);
        const bool smoothed = has_smoothing && fabs(before.criterion - grade->criterion) > matters;
        if (fabs(log(lss_judge_update_dispersion(judge))) <= DISPERSION_MATTERS && !smoothed)
            break;
    }
    return status;
}

static lss_status fit_once(lss_tuner *tuner, lss_grade *grade, lss_error *err)
{
    lss_status status = lss_tune_smoothness(tuner, grade, err);
    if (status != LSS_OK || tuner->columns.count == 0)
        return status;
    status = lss_record_clear(tuner, err);
    if (status == LSS_OK)
        status = lss_record_point(tuner, *grade, err);
    if (status == LSS_OK)
        lss_record_choose(tuner, false);
    return status;
}

static void warn_of_doubts(const lss_tuner *tuner, lss_grade grade)
{
    lss_warnings *warnings = tuner->problem->warnings;
    if (lss_judge_holds_out(&tuner->judge) && !isfinite(grade.criterion))
        lss_warn(warnings,
                 "some held-out rows are impossible under every fit that was tried, so the "
                 "criterion could not choose; use an information criterion");
    else if (!grade.folds_converged)
        lss_warn(warnings, "some folds have not converged at the chosen lambdas");
}

static lss_status describe(const lss_tuner *tuner, lss_grade grade, lss_error *err)
{
    const lss_judge *judge = &tuner->judge;
    const lss_plan *plan = &judge->whole.plan;
    const lss_dial *kappa = tuner->variants.kappa;
    const bool holds_out = lss_judge_holds_out(judge);
    if (holds_out || tuner->n_tuned + tuner->variants.n_dials > 0)
        tuner->result->criterion_value = grade.criterion;
    if (!holds_out && !kappa && !plan->refit && !plan->follows_scale)
        return LSS_OK;
    lss_json_writer out = {0};
    cJSON *section = lss_result_add_section(tuner->result, &out, "tuning");
    if (holds_out)
        lss_json_add_number(&out, section, "criterion_se", grade.standard_error);
    if (kappa)
        lss_json_add_number(&out, section, "kappa", kappa->values[kappa->position]);
    if (plan->refit)
        lss_json_add_text(&out, section, "estimates", "refitted without the lasso-type penalties");
    if (plan->follows_scale)
        lss_json_add_text(&out, section, "guard",
                          "lambda followed the scale, since the location could fit every row");
    return out.failed ? LSS_OUT_OF_MEMORY(err) : LSS_OK;
}

static lss_status tune(lss_tuner *tuner, const lss_optimizer *optimizer, lss_error *err)
{
    lss_plan plan = {.optimizer = optimizer, .n = tuner->problem->n};
    lss_grade grade = {0};
    bool one_se = false;
    lss_status status = start_setting(tuner, err);
    if (status == LSS_OK)
        status = read_options(tuner, &plan, &one_se, err);
    if (status != LSS_OK)
        return status;
    plan.follows_scale = find_followers(tuner);
    status = lss_record_init(tuner, err);
    if (status == LSS_OK)
        status = lss_judge_init(&tuner->judge, tuner->problem, &plan, err);
    if (status == LSS_OK)
        status = (tuner->n_tuned + tuner->variants.n_dials > 0 ? alternate : fit_once)(tuner,
                                                                                       &grade, err);
    if (status == LSS_OK && one_se && tuner->n_tuned > 0) {
        lss_record_choose(tuner, true);
        status = lss_judge_grade(&tuner->judge, &tuner->setting, (lss_goal){0}, &grade, err);
    }
    if (status != LSS_OK)
        return status;
    warn_of_doubts(tuner, grade);
    return tuner->result ? describe(tuner, grade, err) : LSS_OK;
}

static lss_status run_own_path(const lss_problem *problem, const lss_optimizer *optimizer,
                               lss_fit *fit, lss_result *result, lss_arena *arena, lss_error *err)
{
    lss_status status = lss_fit_init(fit, problem, arena, err);
    if (status == LSS_OK)
        status = lss_fit_start(fit, problem, err);
    return status == LSS_OK ? optimizer->run(problem, fit, result, err) : status;
}

lss_status lss_estimate(const lss_problem *problem, const lss_optimizer *optimizer, lss_fit *fit,
                        lss_result *result, lss_arena *arena, lss_error *err)
{
    if (optimizer->run)
        return run_own_path(problem, optimizer, fit, result, arena, err);
    lss_tuner tuner = {.problem = problem, .result = result};
    const lss_status status = tune(&tuner, optimizer, err);
    if (status == LSS_OK) {
        *fit = *lss_engine_outcome(&tuner.judge.whole);
        lss_arena_adopt(arena, &tuner.judge.whole.arena);
    }
    lss_judge_free(&tuner.judge);
    lss_arena_free(&tuner.arena);
    return status;
}
