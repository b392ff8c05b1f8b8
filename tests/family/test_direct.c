/* A likelihood that is written in the predictors, against its plain twin: the chain rule. */
#include "tests/family/fixture.h"

#include "core/numeric/random.h"

static const lss_demand ALL = {LSS_WANT_SCORE | LSS_WANT_WEIGHT | LSS_WANT_CURVATURE, 0, 2};

static lss_likelihood as_in_a_fit(fixture *f)
{
    lss_likelihood likelihood;
    REQUIRE_OK(lss_likelihood_init(&likelihood, &f->distribution, &f->arena, &f->err), f->err);
    return likelihood;
}

static void check_same(size_t count, const double *got, const double *want, double unit)
{
    for (size_t i = 0; i < count; i++)
        if (got[i] != want[i])
            CHECK_NEAR(got[i], want[i], 1e-13 * (fabs(want[i]) + unit));
}

static void compare(fixture *f, lss_likelihood *quick, size_t count, const double *y)
{
    const lss_likelihood *plain = &f->likelihood;
    const lss_response response = {.n_columns = 1, .columns = &y};
    for (size_t i = 0; i < 2 * count; i++)
        quick->eta[i % 2][i / 2] = plain->eta[i % 2][i / 2];
    lss_likelihood_evaluate(&f->likelihood, &response, 0, count, ALL);
    lss_likelihood_evaluate(quick, &response, 0, count, ALL);
    check_same(count, quick->loglik, plain->loglik, 100);
    for (size_t k = 0; k < 2; k++) {
        check_same(count, quick->theta[k], plain->theta[k], 0);
        check_same(count, quick->score[k], plain->score[k], (double)k);
        check_same(count, quick->weight[k], plain->weight[k], 0);
    }
    for (size_t pair = 0; pair < 3; pair++)
        check_same(count, quick->curvature[pair], plain->curvature[pair], pair == lss_pair(1, 1));
}

static void the_normal_agrees_with_the_chain_rule_even_beside_an_extreme_row(void)
{
    static const double extremes[] = {0, 99, -99, 101, -160, 800, 1e200, -INFINITY, NAN};
    fixture f;
    fixture_open(&f, "family=gaussian", NULL);
    lss_likelihood quick = as_in_a_fit(&f);
    REQUIRE(quick.direct);
    lss_random random = lss_random_stream(1, 0);
    for (size_t count = 1; count <= LSS_BLOCK; count++) {
        double y[LSS_BLOCK], *mu = f.likelihood.eta[0], *eta = f.likelihood.eta[1];
        for (size_t i = 0; i < count; i++) {
            eta[i] = 10 * lss_random_normal(&random);
            mu[i] = lss_random_normal(&random);
            y[i] = mu[i] + 3 * exp(eta[i]) * lss_random_normal(&random);
        }
        compare(&f, &quick, count, y);
        f.likelihood.eta[count % 2][lss_random_below(&random, count)] =
            extremes[count % COUNT(extremes)];
        compare(&f, &quick, count, y);
    }
    fixture_close(&f);
}

static void other_links_and_limits_take_the_general_way(void)
{
    static const char *const options[] = {"family=NO link=log",  "family=NO link=sigma=softplus",
                                          "family=NO censor=0:", "family=NO truncate=:3",
                                          "family=cnorm",        "family=LOGNO"};
    for (size_t i = 0; i < COUNT(options); i++) {
        fixture f;
        fixture_open(&f, options[i], NULL);
        CHECK(!as_in_a_fit(&f).direct);
        fixture_close(&f);
    }
}

static void a_censored_row_takes_the_general_way(void)
{
    fixture f;
    fixture_open(&f, "family=NO", (double[MAX_THETA]){2, 3});
    f.likelihood = as_in_a_fit(&f);
    CHECK_NEAR(evaluate(&f, 2, INFINITY), log(0.5), 1e-15);
    fixture_close(&f);
}

CU_TestInfo tests[] = {
    TEST(the_normal_agrees_with_the_chain_rule_even_beside_an_extreme_row),
    TEST(other_links_and_limits_take_the_general_way),
    TEST(a_censored_row_takes_the_general_way),
    CU_TEST_INFO_NULL,
};
