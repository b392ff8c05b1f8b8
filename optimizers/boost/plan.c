#include "optimizers/boost/plan.h"

#include "optimizers/resampling/splits.h"
#include "optimizers/tuning/tuning.h"

#include <string.h>

enum { DEFAULT_MOST_STEPS = 20000, MOST_STEPS = 10000000, MOST_SUBSAMPLES = 10000 };

const char *const lss_boost_options[] = {"step",
                                         "steps",
                                         "all-steps",
                                         "cyclic",
                                         "stability",
                                         "stability-learners",
                                         "stability-threshold",
                                         NULL};

static bool concerns_lambda(const char *option)
{
    static const char *const others[] = {"exact", "df", "lqa-c", NULL};
    return lss_names_contain(others, option) ||
           (lss_names_contain(lss_tuning_options, option) && strcmp(option, "one-se") != 0 &&
            !lss_names_contain(lss_splits_options, option));
}

static lss_status check_options(const lss_boost_plan *plan, const lss_problem *problem,
                                lss_error *err)
{
    const lss_options *options = problem->options;
    const lss_criterion_kind criterion = problem->criterion.kind;
    for (size_t i = 0; i < options->count; i++)
        if (concerns_lambda(options->items[i].name))
            return LSS_FAIL(err, LSS_ERROR_USAGE,
                            "the option %s does not apply to boost, where the number of steps "
                            "takes the place of lambda",
                            options->items[i].name);
    const char *fault = NULL;
    if (lss_options_get(options, "sampler"))
        fault = "a sampler starts at the mode, which boost does not seek; use another optimizer";
    else if (criterion == LSS_REML)
        fault = "reml cannot choose a number of steps; use bic, aic or cv:K";
    else if (plan->all_steps && (plan->open_ended || plan->one_se))
        fault = "all-steps needs the option steps, and excludes one-se";
    else if (plan->one_se && criterion != LSS_CROSS_VALIDATION && criterion != LSS_VALIDATION)
        fault = "one-se needs the criterion cv:K or validation:FILE";
    else if (plan->stability.subsamples == 0 && (lss_options_get(options, "stability-learners") ||
                                                 lss_options_get(options, "stability-threshold")))
        fault = "stability selection needs the option stability, its number of subsamples";
    return fault ? LSS_FAIL(err, LSS_ERROR_USAGE, "%s", fault) : LSS_OK;
}

lss_status lss_boost_plan_init(lss_boost_plan *plan, const lss_problem *problem, lss_error *err)
{
    lss_option_reader in = {problem->options, err, LSS_OK};
    *plan = (lss_boost_plan){.open_ended = !lss_options_get(problem->options, "steps")};
    plan->step = lss_read_number(&in, "step", 0.1, 1e-4, 1);
    plan->steps = lss_read_count(&in, "steps", DEFAULT_MOST_STEPS, 0, MOST_STEPS);
    plan->all_steps = lss_read_flag(&in, "all-steps", false);
    plan->cyclic = lss_read_flag(&in, "cyclic", false);
    plan->one_se = lss_read_flag(&in, "one-se", false);
    plan->stability.subsamples = lss_read_count(&in, "stability", 0, 2, MOST_SUBSAMPLES);
    plan->stability.learners = lss_read_count(&in, "stability-learners", 0, 1, MOST_STEPS);
    plan->stability.threshold = lss_read_number(&in, "stability-threshold", 0.9, 0.51, 1);

    lss_status status = in.status == LSS_OK ? check_options(plan, problem, err) : in.status;
    if (status == LSS_OK)
        status = lss_pieces_init(&plan->pieces, problem->design, &plan->arena, err);
    if (status == LSS_OK)
        status = lss_bases_init(&plan->bases, problem, &plan->arena, err);
    return status;
}
