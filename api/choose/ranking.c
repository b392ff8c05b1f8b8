/* Judging the fits. */
#include "api/choose/choice.h"

#include <math.h>
#include <stdlib.h>

/* In the order of the ranking. */
typedef enum fit_state { SOUND, DEGENERATE, FAILED } fit_state;

typedef struct standing {
    lss_candidate *candidate;
    fit_state state;
    double criterion;
    const char *note;
} standing;

static void judge_folds(lss_choice *choice, standing *entry)
{
    entry->criterion = 0;
    for (size_t fold = 1; fold <= choice->n_folds; fold++) {
        const lss_trial *trial = &entry->candidate->trials[fold];
        entry->criterion += trial->status == LSS_OK ? trial->held_out_deviance : NAN;
        if (entry->state == SOUND && (trial->status != LSS_OK || !trial->converged)) {
            entry->state = DEGENERATE;
            entry->note = lss_arena_format(&choice->arena, "fold %zu: %s", fold,
                                           trial->status == LSS_OK ? "not converged"
                                                                   : trial->failure.message);
        }
    }
}

static const char *list_warnings(lss_choice *choice, const lss_warnings *warnings)
{
    const char *list = warnings->count > 0 ? warnings->messages[0] : NULL;
    for (size_t i = 1; list && i < warnings->count; i++)
        list = lss_arena_format(&choice->arena, "%s; %s", list, warnings->messages[i]);
    return list;
}

static standing judge(lss_choice *choice, lss_candidate *candidate)
{
    const lss_model *model = candidate->model;
    if (!model)
        return (standing){candidate, FAILED, NAN, candidate->trials[0].failure.message};
    const lss_result *fit = &model->result;
    standing entry = {candidate, SOUND,
                      -2 * fit->loglik + lss_criterion_price(&choice->criterion, fit->n, fit->df),
                      list_warnings(choice, &model->warnings)};
    if (!fit->converged) {
        entry.state = DEGENERATE;
        entry.note = entry.note ? entry.note : "not converged";
    }
    if (choice->n_folds > 0)
        judge_folds(choice, &entry);
    if (entry.state == SOUND && (fit->df >= fit->n || !isfinite(entry.criterion))) {
        entry.state = DEGENERATE;
        entry.note = fit->df >= fit->n ? "as many degrees of freedom as rows"
                                       : "the criterion is not finite";
    }
    return entry;
}

static int compare_standings(const void *left, const void *right)
{
    const standing *a = left, *b = right;
    if (a->state != b->state)
        return a->state < b->state ? -1 : 1;
    if (a->state == SOUND && a->criterion != b->criterion)
        return a->criterion < b->criterion ? -1 : 1;
    return (a->candidate > b->candidate) - (a->candidate < b->candidate);
}

static void add_measures(const lss_choice *choice, const standing *entries, lss_table *table)
{
    static const char *const headings[] = {[LSS_BIC] = "bic",
                                           [LSS_AIC] = "aic",
                                           [LSS_AICC] = "aicc",
                                           [LSS_GAIC] = "gaic",
                                           [LSS_CROSS_VALIDATION] = "cv"};
    double *criterion = lss_table_new_numbers(table, headings[choice->criterion.kind]);
    double *delta = lss_table_new_numbers(table, "delta");
    double *loglik = lss_table_new_numbers(table, "loglik");
    double *df = lss_table_new_numbers(table, "df");
    for (size_t i = 0; criterion && delta && loglik && df && i < choice->count; i++) {
        const lss_model *model = entries[i].candidate->model;
        if (entries[i].state == SOUND) {
            criterion[i] = entries[i].criterion;
            delta[i] = entries[i].criterion - entries[0].criterion;
        }
        loglik[i] = model ? model->result.loglik : NAN;
        df[i] = model ? model->result.df : NAN;
    }
}

static lss_status fill_table(lss_choice *choice, const standing *entries, lss_table *table,
                             lss_error *err)
{
    static const char *const state_names[] = {"ok", "degenerate", "failed"};
    const char **families = LSS_NEW(&choice->arena, const char *, choice->count);
    const char **states = LSS_NEW(&choice->arena, const char *, choice->count);
    const char **notes = LSS_NEW(&choice->arena, const char *, choice->count);
    double *rank = lss_table_new_numbers(table, "rank");
    if (choice->arena.failed || !rank)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < choice->count; i++) {
        rank[i] = entries[i].state == SOUND ? (double)i + 1 : NAN;
        families[i] = entries[i].candidate->family->name;
        states[i] = state_names[entries[i].state];
        notes[i] = entries[i].note;
    }
    lss_status status = lss_table_add_text(table, "family", families, err);
    add_measures(choice, entries, table);
    if (status == LSS_OK)
        status = lss_table_add_text(table, "status", states, err);
    return status == LSS_OK ? lss_table_add_text(table, "note", notes, err) : status;
}

lss_status lss_choice_rank(lss_choice *choice, lss_table **ranking, lss_model **best,
                           lss_error *err)
{
    standing *entries = LSS_NEW(&choice->arena, standing, choice->count);
    if (!entries)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < choice->count; i++)
        entries[i] = judge(choice, &choice->candidates[i]);
    if (choice->arena.failed)
        return LSS_OUT_OF_MEMORY(err);
    qsort(entries, choice->count, sizeof *entries, compare_standings);
    lss_candidate *first = entries[0].candidate;
    if (entries[0].state != SOUND)
        return LSS_FAIL(err, first->model ? LSS_ERROR_DATA : first->trials[0].status,
                        "no family has a sound fit. %s: %s", first->family->name, entries[0].note);

    lss_status status = lss_table_create(choice->count, ranking, err);
    if (status == LSS_OK)
        status = fill_table(choice, entries, *ranking, err);
    status = lss_hand_over(status, ranking, err);
    if (status == LSS_OK) {
        *best = first->model;
        first->model = NULL;
    }
    return status;
}
