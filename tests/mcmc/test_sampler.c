/* The sampler's algebra, and how it answers its caller. Its posteriors are tested in
 * tests/cli/test_mcmc.py. */
#include "tests/engine/simulation.h"

#include "optimizers/mcmc/chain.h"
#include "optimizers/mcmc/mcmc.h"

#include <string.h>

static lss_fit started(simulation *s)
{
    lss_error err;
    lss_fit fit;
    REQUIRE_OK(lss_fit_init(&fit, &s->problem, &s->arena, &err), err);
    REQUIRE_OK(lss_fit_start(&fit, &s->problem, &err), err);
    return fit;
}

static void pose(simulation *s, const lss_fit *fit, lss_posterior *posterior)
{
    lss_error err;
    lss_state state;
    double information[3];
    REQUIRE_OK(lss_bases_init(&posterior->bases, &s->problem, &s->arena, &err), err);
    REQUIRE_OK(lss_state_init(&state, &posterior->bases, fit->beta, &s->arena, &err), err);
    lss_state_information(&state, information);
    REQUIRE_OK(
        lss_prior_init(&posterior->prior, &posterior->bases, fit, information, &s->arena, &err),
        err);
    REQUIRE_OK(lss_updates_plan(&posterior->updates, &state, information, &s->arena, &err), err);
}

/* R^-1 M R'^-1 = I, across dense, lasso-type and crossed sparse terms. */
static void the_metric_is_a_square_root_of_the_precision(void)
{
    simulation *s = simulate(900, 1);
    simulation_pose(s, LIST("y ~ s(x1) + la(f) + re(id) + re(site)"), NULL);
    const lss_fit fit = started(s);
    lss_posterior posterior = {0};
    lss_chain chain = {0};
    lss_error err;
    pose(s, &fit, &posterior);
    REQUIRE_OK(lss_chain_init(&chain, &posterior, 0, &err), err);
    for (size_t i = 0; i < 5; i++)
        REQUIRE_OK(lss_chain_iterate(&chain, &err), err);

    lss_metric *metric = &chain.movers[0].metric;
    bool positive = false;
    REQUIRE_OK(lss_metric_decompose(metric, &chain.lambdas, &positive, &err), err);
    REQUIRE(positive && metric->system.hessian.n_sparse > 0);
    lss_metric_draw(metric, &chain.random, chain.z);
    lss_metric_restore(metric, chain.z, chain.direction);
    memset(chain.force, 0, metric->size * sizeof *chain.force);
    lss_hessian_multiply(&metric->system.hessian, -1, chain.direction, chain.force);
    lss_lambdas_penalise(&chain.lambdas, metric->update->terms, chain.direction, chain.force);
    lss_metric_standardise(metric, chain.force, chain.work);
    for (size_t i = 0; i < metric->size; i++)
        CHECK_NEAR(-chain.work[i], chain.z[i], 1e-8);
    lss_chain_free(&chain);
    simulation_free(s);
}

static bool has_gibbs_step(const char *formula, const char *const *options)
{
    simulation *s = simulate(200, 2);
    simulation_pose(s, LIST(formula), options);
    const lss_fit fit = started(s);
    lss_posterior posterior = {0};
    pose(s, &fit, &posterior);
    const bool is_gibbs = posterior.updates.items[0].is_gibbs;
    simulation_free(s);
    return is_gibbs;
}

static void gibbs_steps_follow_from_the_likelihoods_shape(void)
{
    CHECK(has_gibbs_step("y ~ s(x1)", NULL));
    CHECK(has_gibbs_step("exp(y) ~ s(x1)", LIST("family", "LOGNO")));
    CHECK(!has_gibbs_step("y ~ s(x1)", LIST("family", "LO")));
    CHECK(!has_gibbs_step("y ~ s(x1)", LIST("censor", "0:")));
    CHECK(!has_gibbs_step("y ~ s(x1, monotone=increasing)", NULL));
}

static int cancel_at_third_call(void *user, const char *stage, double fraction)
{
    size_t *calls = user;
    CHECK(strcmp(stage, "sampling") == 0 && fraction > 0 && fraction < 1);
    return ++*calls == 3;
}

static void the_caller_can_cancel(void)
{
    simulation *s = simulate(200, 3);
    simulation_pose(s, LIST("y ~ s(x1)"), NULL);
    const lss_fit fit = started(s);
    size_t calls = 0;
    lss_result result = {0};
    lss_error err;
    s->monitor = (lss_monitor){2, .progress = cancel_at_third_call, .progress_user = &calls};
    CHECK(lss_mcmc_sampler.run(&s->problem, &fit, &result, &err) == LSS_CANCELLED);
    CHECK(calls == 3);
    lss_result_free(&result);
    simulation_free(s);
}

CU_TestInfo tests[] = {
    TEST(the_metric_is_a_square_root_of_the_precision),
    TEST(gibbs_steps_follow_from_the_likelihoods_shape),
    TEST(the_caller_can_cancel),
    CU_TEST_INFO_NULL,
};
