/* Fitting every candidate, on all rows and without each fold. */
#include "api/choose/choice.h"
#include "api/fit/spec.h"
#include "api/groups/batch.h"

#include <lss/predict.h>

#include <stdlib.h>

static lss_status read_criterion(lss_choice *choice, lss_error *err)
{
    const char *text = lss_options_get(&choice->spec->options, "criterion");
    lss_criterion *criterion = &choice->criterion;
    const lss_status status = lss_criterion_parse(text ? text : "bic", criterion, err);
    if (status != LSS_OK)
        return status;
    if (criterion->kind == LSS_VALIDATION)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "families are ranked by an information criterion or by cv:K. To compare "
                        "them on a file, score their models on it");
    /* These two choose lambda, but do not compare families. */
    if (criterion->kind == LSS_GCV || criterion->kind == LSS_REML)
        criterion->kind = LSS_BIC;
    choice->n_folds = criterion->kind == LSS_CROSS_VALIDATION ? (size_t)criterion->k : 0;
    return LSS_OK;
}

/* The rows inside a fold, or those outside it. */
static lss_status take_rows(const lss_choice *choice, size_t fold, bool inside, lss_table **table,
                            lss_error *err)
{
    size_t count = 0, *rows = calloc(choice->table->n_rows, sizeof *rows);
    if (!rows)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < choice->table->n_rows; i++)
        if ((choice->folds[i] == fold) == inside)
            rows[count++] = i;
    const lss_status status = lss_table_take(choice->table, count, rows, table, err);
    free(rows);
    return status;
}

static lss_status held_out_deviance(const lss_model *model, const lss_table *rows, double *deviance,
                                    lss_error *err)
{
    lss_predictor *predictor = NULL;
    lss_table *score = NULL;
    size_t n = 0, log_score = 0;
    lss_status status = lss_predictor_create(model, &predictor, err);
    if (status == LSS_OK)
        status = lss_predictor_set(predictor, "unseen", "average", err);
    if (status == LSS_OK)
        status = lss_predictor_score(predictor, rows, &score, err);
    if (status == LSS_OK)
        status = lss_table_find(score, "n", &n, err);
    if (status == LSS_OK)
        status = lss_table_find(score, "log_score", &log_score, err);
    if (status == LSS_OK && *lss_table_numbers(score, n) > 0)
        *deviance = -2 * *lss_table_numbers(score, n) * *lss_table_numbers(score, log_score);
    lss_table_free(score);
    lss_predictor_free(predictor);
    return status;
}

static lss_status try_fold(const lss_choice *choice, const lss_spec *spec, size_t fold,
                           const lss_context *worker, lss_trial *trial)
{
    lss_error *err = &trial->failure;
    lss_table *training = NULL, *test = NULL;
    lss_model *model = NULL;
    lss_status status = take_rows(choice, fold, false, &training, err);
    if (status == LSS_OK)
        status = take_rows(choice, fold, true, &test, err);
    if (status == LSS_OK)
        status = lss_model_fit(worker, spec, training, &model, err);
    if (status == LSS_OK) {
        trial->converged = lss_model_converged(model);
        status = held_out_deviance(model, test, &trial->held_out_deviance, err);
    }
    lss_model_free(model);
    lss_table_free(test);
    lss_table_free(training);
    return status;
}

static lss_status run_trial(void *user, size_t index, const lss_context *worker, lss_error *err)
{
    const lss_choice *choice = user;
    const size_t n_trials = 1 + choice->n_folds, number = index % n_trials;
    lss_candidate *candidate = &choice->candidates[index / n_trials];
    lss_trial *trial = &candidate->trials[number];
    if (number == 0) {
        trial->status = lss_model_fit(worker, candidate->spec, choice->table, &candidate->model,
                                      &trial->failure);
        lss_batch_adopt(candidate->model, choice->context);
    } else {
        trial->status = try_fold(choice, candidate->spec, number - 1, worker, trial);
    }
    *err = trial->failure;
    return lss_stops_batch(trial->status) ? trial->status : LSS_OK;
}

static lss_status run_trials(lss_choice *choice, lss_error *err)
{
    const size_t count = choice->count * (1 + choice->n_folds);
    const lss_batch batch = {choice->context, "fitting the families", count, run_trial, choice};
    return lss_batch_run(&batch, err);
}

lss_status lss_model_choose(const lss_context *context, const lss_spec *spec,
                            const lss_table *table, const char *families, lss_table **ranking,
                            lss_model **best, lss_error *err)
{
    *ranking = NULL;
    *best = NULL;
    lss_choice choice = {
        .context = context, .spec = spec, .table = table, .warnings.monitor = &context->monitor};
    lss_status status = read_criterion(&choice, err);
    if (status == LSS_OK)
        status = lss_choice_check_formulas(&choice, err);
    if (status == LSS_OK)
        status = lss_choice_enter(&choice, families, err);
    if (status == LSS_OK && choice.n_folds > 0)
        status = lss_choice_deal_folds(&choice, err);
    if (status == LSS_OK)
        status = run_trials(&choice, err);
    if (status == LSS_OK)
        status = lss_choice_rank(&choice, ranking, best, err);
    for (size_t i = 0; *best && i < (*best)->warnings.count; i++)
        lss_warn(&choice.warnings, "%s: %s", (*best)->design.distribution.family.name,
                 (*best)->warnings.messages[i]);

    for (size_t i = 0; i < choice.count; i++) {
        lss_model_free(choice.candidates[i].model);
        lss_spec_free(choice.candidates[i].spec);
    }
    lss_arena_free(&choice.warnings.arena);
    lss_arena_free(&choice.arena);
    return status;
}
