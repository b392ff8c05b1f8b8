/* Building a design: its terms are declared, the training rows are read, and the terms learn. */
#include "core/design/build.h"

#include "core/base/limits.h"
#include "core/cluster/cluster.h"
#include "core/design/cluster.h"
#include "core/design/response.h"
#include "core/frame/lookalike.h"

/* A short formula such as (a + b + c + ...)^3 can ask for any number of columns. */
static lss_status check_interactions(const lss_design *design, lss_error *err)
{
    for (size_t k = 0; k < design->n_parameters; k++) {
        const lss_range terms = design->predictors[k].terms;
        size_t count = 0;
        for (size_t t = terms.first; t < terms.end; t++)
            if (design->terms[t].kind->count_crossed)
                count +=
                    design->terms[t].kind->count_crossed(&design->terms[t], &design->variables);
        if (count > LSS_MAX_COLUMNS)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "the interactions in %s have %zu columns, and the limit is %d; cross "
                            "fewer variables, or merge levels",
                            design->distribution.family.parameters[k].name, count, LSS_MAX_COLUMNS);
    }
    return LSS_OK;
}

static lss_status prepare_terms(lss_design *design, const lss_frame *frame, lss_warnings *warnings,
                                lss_error *err)
{
    size_t n_basis = 0;
    for (size_t t = 0; t < design->n_terms; t++) {
        lss_term *term = &design->terms[t];
        const lss_term_context context = {.arena = &design->arena,
                                          .variables = &design->variables,
                                          .frame = frame,
                                          .has_intercept =
                                              design->predictors[term->parameter].has_intercept,
                                          .warnings = warnings};
        lss_status status = lss_cluster_status(frame->cluster, err);
        if (status == LSS_OK)
            status = term->kind->prepare(term, &context, err);
        if (status != LSS_OK)
            return lss_term_blame(term, status, err);
        n_basis += term->n_basis;
        if (n_basis > LSS_MAX_AMPLITUDES)
            return LSS_FAIL(err, LSS_ERROR_DATA, "the model has more than %d columns",
                            LSS_MAX_AMPLITUDES);
    }
    return lss_cluster_agree(frame->cluster, lss_arena_status(&design->arena, err), err);
}

static lss_status move_sparse_terms_last(lss_design *design, lss_error *err)
{
    lss_term *sorted = LSS_NEW(&design->arena, lss_term, design->n_terms);
    if (!sorted)
        return LSS_OUT_OF_MEMORY(err);
    size_t count = 0;
    for (size_t k = 0; k < design->n_parameters; k++) {
        const lss_range terms = design->predictors[k].terms;
        for (int sparse = 0; sparse < 2; sparse++)
            for (size_t t = terms.first; t < terms.end; t++)
                if (design->terms[t].is_sparse == sparse)
                    sorted[count++] = design->terms[t];
    }
    design->terms = sorted;
    return LSS_OK;
}

static lss_status declare_and_learn(const lss_design_request *request, lss_outcomes outcomes,
                                    lss_design *design, lss_data *data, lss_error *err)
{
    lss_status status =
        lss_distribution_init_for(&design->distribution, request->catalogue.families,
                                  request->options, outcomes, &design->arena, err);
    design->n_parameters = design->distribution.family.n_parameters;
    if (status == LSS_OK)
        status = lss_design_declare(request, design, err);
    return status == LSS_OK ? lss_design_learn(design, request->table, data, err) : status;
}

/* The parameters depend on the categories, and the usable rows on the parameters' formulas. So if
 * a category occurs only in rows that are left out, the design is made again without it. */
static lss_status read_training_rows(const lss_design_request *request, lss_design *design,
                                     lss_data *data, lss_arena *scratch, lss_error *err)
{
    lss_outcomes outcomes;
    lss_status status =
        request->table->cluster ? lss_family_check_for_cluster(request, err) : LSS_OK;
    if (status == LSS_OK)
        status = lss_design_survey(request, scratch, &outcomes, err);
    if (status == LSS_OK)
        status = declare_and_learn(request, outcomes, design, data, err);
    if (status != LSS_OK || !(design->distribution.family.flags & LSS_CATEGORIES))
        return status;
    lss_categories_warn_of_order(design, request->table, request->warnings);
    const lss_variable *y = &design->response->parts[0];
    if (y->n_levels == outcomes.count)
        return LSS_OK;
    lss_arena_adopt(scratch, &design->arena);
    *design = (lss_design){0};
    lss_data_free(data);
    return declare_and_learn(request, (lss_outcomes){y->n_levels, y->levels}, design, data, err);
}

lss_status lss_design_build(const lss_design_request *request, lss_design *design, lss_data *data,
                            lss_error *err)
{
    lss_arena scratch = {0};
    *design = (lss_design){0};
    *data = (lss_data){0};
    lss_status status = read_training_rows(request, design, data, &scratch, err);
    if (status == LSS_OK)
        status = check_interactions(design, err);
    if (status == LSS_OK) {
        lss_frame frame = data->frame;
        frame.weights = lss_data_shares(data, &scratch);
        status = frame.weights ? prepare_terms(design, &frame, request->warnings, err)
                               : LSS_OUT_OF_MEMORY(err);
    }
    for (size_t v = 0; v < design->variables.count && status == LSS_OK; v++)
        status = lss_levels_warn_of_lookalikes(&design->variables.items[v], request->warnings, err);
    if (status == LSS_OK && (design->distribution.family.flags & LSS_CATEGORIES))
        status = lss_levels_warn_of_lookalikes(&design->response->parts[0], request->warnings, err);
    if (status == LSS_OK)
        status = move_sparse_terms_last(design, err);
    if (status == LSS_OK)
        lss_design_lay_out(design);
    lss_arena_free(&scratch);
    return status;
}
