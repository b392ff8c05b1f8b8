#include "core/optimizer/problem.h"

#include <math.h>

const char *const lss_problem_options[] = {"criterion",      "exact", "df", "lqa-c",
                                           "max-iterations", "seed",  NULL};

lss_status lss_problem_init(lss_problem *problem, const lss_design *design, const lss_data *data,
                            const lss_options *options, lss_error *err)
{
    static const char *const kinds_of_df[] = {"count", "trace", NULL};
    lss_option_reader in = {options, err, LSS_OK};
    *problem = (lss_problem){.design = design,
                             .data = data,
                             .weights = data->frame.weights,
                             .n = data->frame.n,
                             .options = options};
    problem->exact = lss_read_flag(&in, "exact", true);
    problem->df_by_trace = lss_read_choice(&in, "df", 0, kinds_of_df) == 1 || !problem->exact;
    problem->lqa_c = lss_read_number(&in, "lqa-c", 1e-5, 1e-20, 1);
    problem->max_iterations = lss_read_count(&in, "max-iterations", 500, 1, 1000000);
    problem->seed = lss_read_count(&in, "seed", 1, 0, SIZE_MAX);
    const char *criterion = lss_options_get(options, "criterion");
    /* A marker's random effects are a model of the subjects, whose variances are to be estimated.
     * BIC would shrink them as it does a wiggle. */
    if (!criterion)
        criterion = design->distribution.family.flags & LSS_MARKER ? "reml" : "bic";
    return in.status == LSS_OK ? lss_criterion_parse(criterion, &problem->criterion, err)
                               : in.status;
}

bool lss_problem_needs_dispersion(const lss_problem *problem)
{
    const lss_design *design = problem->design;
    return (design->distribution.family.flags & LSS_QUASI) ||
           (problem->criterion.kind == LSS_GCV &&
            design->predictors[0].coefficients.end == design->n_coefficients);
}

bool lss_parameter_is_stretched(const lss_distribution *distribution, size_t k)
{
    const double lower = distribution->family.parameters[k].lower;
    return isfinite(lower) && !isfinite(lss_link_apply(&distribution->links[k], lower));
}
