#include "api/model/model.h"

#include <stdlib.h>

void lss_model_free(lss_model *model)
{
    if (!model)
        return;
    lss_design_free(&model->design);
    lss_result_free(&model->result);
    lss_arena_free(&model->warnings.arena);
    free(model);
}

bool lss_model_converged(const lss_model *model)
{
    return model->result.converged;
}

bool lss_model_has_subjects(const lss_model *model)
{
    return model->design.distribution.family.flags & LSS_MARKER;
}

double lss_model_loglik(const lss_model *model)
{
    return model->result.loglik;
}

double lss_model_df(const lss_model *model)
{
    return model->result.df;
}

size_t lss_model_parameters(const lss_model *model)
{
    return model->design.n_parameters;
}

const char *lss_model_parameter_name(const lss_model *model, size_t parameter)
{
    return parameter < model->design.n_parameters ? lss_parameter_name(&model->design, parameter)
                                                  : NULL;
}

size_t lss_model_terms(const lss_model *model)
{
    return model->design.n_terms;
}

const char *lss_model_term_label(const lss_model *model, size_t term)
{
    return term < model->design.n_terms ? model->design.terms[term].label : NULL;
}

const char *lss_model_term_parameter(const lss_model *model, size_t term)
{
    return term < model->design.n_terms
               ? lss_parameter_name(&model->design, model->design.terms[term].parameter)
               : NULL;
}

lss_status lss_hand_over(lss_status status, lss_table **table, lss_error *err)
{
    if (status == LSS_OK)
        status = lss_arena_status(&(*table)->arena, err);
    if (status != LSS_OK) {
        lss_table_free(*table);
        *table = NULL;
    }
    return status;
}
