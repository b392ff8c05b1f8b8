/* Links, the chain rule, and what the likelihood does at the edges of the parameter space. */
#include "core/base/text.h"
#include "tests/family/fixture.h"

static const char *const links[] = {"identity", "log",  "logit",    "probit",        "cloglog",
                                    "inverse",  "sqrt", "softplus", "shiftedlog:0.1"};

static void links_match_their_definitions(void)
{
    const double u = 0.3;
    const double want[] = {u,     log(u),  log(u / (1 - u)), -0.5244005127080408, log(-log(1 - u)),
                           1 / u, sqrt(u), log(exp(u) - 1),  log(u - 0.1)};
    const lss_parameter parameter = {.name = "mu", .lower = 0, .upper = 1};
    lss_arena arena = {0};
    for (size_t j = 0; j < COUNT(links); j++) {
        lss_link link;
        lss_error err;
        double back;
        REQUIRE_OK(lss_link_parse(&link, links[j], &parameter, &arena, &err), err);
        CHECK_NEAR(lss_link_apply(&link, u), want[j], 1e-14);
        lss_link_invert(&link, 1, &want[j], &back, NULL, NULL);
        CHECK_NEAR(back, u, 1e-14);
    }
    lss_arena_free(&arena);
}

static void a_logit_spans_the_range_of_its_parameter(void)
{
    fixture f;
    fixture_open(&f, "family=tweedie", NULL);
    const double eta[] = {0, -800, 800};
    double power[3];
    lss_link_invert(&f.distribution.links[2], 3, eta, power, NULL, NULL);
    CHECK(power[0] == 1.5 && power[1] > 1 && power[2] < 2);
    CHECK_NEAR(power[2] - power[1], 1, 1e-14);
    fixture_close(&f);
}

static void check_against_differences(fixture *f, double y, double upper)
{
    const size_t n = f->distribution.family.n_parameters;
    const double h = 1e-4;
    double eta[MAX_THETA] = {0}, score[MAX_THETA], curvature[MAX_THETA * MAX_THETA];
    CHECK(isfinite(evaluate(f, y, upper)));
    for (size_t k = 0; k < n; k++) {
        eta[k] = f->likelihood.eta[k][0];
        score[k] = f->likelihood.score[k][0];
        CHECK(f->likelihood.weight[k][0] >= 0);
        for (size_t l = 0; l < n; l++)
            curvature[k * n + l] = f->likelihood.curvature[lss_pair(k, l)][0];
    }
    for (size_t k = 0; k < n; k++) {
        double score_above[MAX_THETA];
        eta[k] += h;
        const double above = evaluate_at(f, eta, y, upper);
        for (size_t l = 0; l < n; l++)
            score_above[l] = f->likelihood.score[l][0];
        eta[k] -= 2 * h;
        const double below = evaluate_at(f, eta, y, upper);
        eta[k] += h;
        CHECK_NEAR(score[k], (above - below) / (2 * h), 1e-6 * (1 + fabs(score[k])));
        for (size_t l = 0; l < n; l++)
            CHECK_NEAR(curvature[k * n + l], (f->likelihood.score[l][0] - score_above[l]) / (2 * h),
                       1e-4 * (1 + fabs(curvature[k * n + l])));
    }
}

static void derivatives_match_differences_under_every_link(void)
{
    for (size_t j = 0; j < COUNT(links); j++) {
        char options[80];
        lss_format(options, sizeof options, "family=BE link=%s,sigma=%s", links[j],
                   links[(j + 1) % COUNT(links)]);
        fixture f;
        fixture_open(&f, options, (double[MAX_THETA]){0.35, 0.45});
        check_against_differences(&f, 0.6, 0.6);
        fixture_close(&f);
    }
}

static void derivatives_match_differences_with_censoring_and_truncation(void)
{
    static const struct {
        const char *options;
        double y, upper;
    } cases[] = {
        {"family=cnorm", 0, 0},
        {"family=WEI", 3, INFINITY},
        {"family=LOGNO", -INFINITY, 2},
        {"family=GA truncate=0.5:6", 2, 2},
        {"family=TF truncate=0:", 1, 2.5},
        {"family=NBI censor=:4", 4, 4},
        {"family=PIG truncate=1:", 3, 3},
        {"family=ZAGA censor=0.2:", 0, 0},
    };
    for (size_t j = 0; j < COUNT(cases); j++) {
        fixture f;
        fixture_open(&f, cases[j].options, (double[MAX_THETA]){1.7, 0.8, 0.6});
        check_against_differences(&f, cases[j].y, cases[j].upper);
        fixture_close(&f);
    }
}

/* With the inverse Mills ratio m at z, the score of mu is m / sigma. */
static void a_censored_normal_row_has_the_tobit_score_in_any_unit(void)
{
    const double units[] = {1, 1e-9, 1e9}, zs[] = {-12, -2, 0, 1.5, 30};
    for (size_t u = 0; u < COUNT(units); u++)
        for (size_t j = 0; j < COUNT(zs); j++) {
            const double sigma = 2 * units[u], z = zs[j], tail = erfc(z / M_SQRT2) / 2;
            const double mills = exp(-z * z / 2) / sqrt(2 * M_PI) / tail;
            fixture f;
            fixture_open(&f, "family=NO", (double[MAX_THETA]){0, sigma});
            CHECK_NEAR(evaluate(&f, z * sigma, INFINITY), log(tail), 1e-11);
            CHECK_NEAR(f.likelihood.score[0][0] * sigma, mills, 1e-8 * (1 + mills));
            CHECK_NEAR(f.likelihood.score[1][0], mills * z, 1e-8 * (1 + mills * fabs(z)));
            CHECK_NEAR(f.likelihood.curvature[0][0] * sigma * sigma, mills * (mills - z), 1e-5);
            fixture_close(&f);
        }
}

/* A censored t row differs from the normal's by c / nu, so its score and curvature in log(nu) are
 * both -c / nu. A fit follows them to tell that nu runs to infinity. */
static void derivatives_of_a_censored_row_survive_a_flat_direction(void)
{
    const double z = 1.5, nu = 1e7, tail = erfc(z / M_SQRT2) / 2;
    const double c = exp(-z * z / 2) / sqrt(2 * M_PI) * (z * z * z + z) / 4 / tail;
    fixture f;
    fixture_open(&f, "family=TF", (double[MAX_THETA]){0, 1, nu});
    evaluate(&f, z, INFINITY);
    CHECK_NEAR(f.likelihood.score[2][0] * nu, -c, 1e-3 * c);
    CHECK_NEAR(f.likelihood.curvature[lss_pair(2, 2)][0] * nu, -c, 1e-2 * c);
    fixture_close(&f);
}

static void the_weight_is_the_information_through_the_link(void)
{
    fixture f;
    fixture_open(&f, "family=BI", (double[MAX_THETA]){0.2});
    f.trials = 5;
    evaluate(&f, 4, 4);
    CHECK_NEAR(f.likelihood.weight[0][0], 5 * 0.2 * 0.8, 1e-14);
    fixture_strip(&f);
    evaluate(&f, 4, 4);
    CHECK_NEAR(f.likelihood.weight[0][0], (0.8 + 3 * 3) / 2, 1e-6);
    fixture_close(&f);
}

static void a_saturated_logit_keeps_its_loglik_and_score(void)
{
    const double etas[] = {20, 30, 36, 40, 700, 1e6};
    fixture f;
    fixture_open(&f, "family=BI", NULL);
    for (size_t j = 0; j < 2 * COUNT(etas); j++) {
        const double size = etas[j / 2], sign = j % 2 ? 1 : -1, eta = sign * size, right = eta > 0;
        CHECK_NEAR(evaluate_at(&f, &eta, 1 - right, 1 - right), -size, 1e-8 * size);
        CHECK_NEAR(f.likelihood.score[0][0], -sign, 1e-8);
        CHECK(f.likelihood.theta[0][0] > 0 && f.likelihood.theta[0][0] < 1);
        CHECK_NEAR(evaluate_at(&f, &eta, right, right), -exp(-size), 1e-15);
        CHECK_NEAR(f.likelihood.score[0][0], sign * exp(-size), 1e-15);
    }
    fixture_close(&f);
}

static void a_vanishing_poisson_mean_keeps_its_loglik_and_score(void)
{
    fixture f;
    fixture_open(&f, "family=PO", NULL);
    CHECK_NEAR(evaluate_at(&f, &(double){-900}, 2, 2), -1800 - log(2), 1e-9);
    CHECK_NEAR(f.likelihood.score[0][0], 2, 1e-12);
    fixture_close(&f);
}

static void a_parameter_out_of_range_makes_its_row_impossible(void)
{
    const double sigmas[] = {-1, 0, NAN, INFINITY};
    fixture f;
    fixture_open(&f, "family=NO link=sigma=identity", NULL);
    for (size_t j = 0; j < COUNT(sigmas); j++) {
        CHECK(evaluate_at(&f, (double[]){0, sigmas[j]}, 1, 1) == -INFINITY);
        CHECK(f.likelihood.score[1][0] == 0 && f.likelihood.weight[0][0] == 0);
    }
    CHECK_NEAR(evaluate_at(&f, (double[]){0, 1}, 1, 1), -0.5 - LSS_LOG_SQRT_2PI, 1e-15);
    fixture_close(&f);
}

static void losses_match_their_definitions(void)
{
    fixture f;
    fixture_open(&f, "family=exploss", NULL);
    CHECK_NEAR(evaluate_at(&f, &(double){1.2}, 0, 0), -exp(0.6), 1e-14);
    CHECK_NEAR(f.likelihood.score[0][0] / f.likelihood.weight[0][0], -2, 1e-13);
    fixture_close(&f);
    fixture_open(&f, "family=quasi variance-power=3", (double[MAX_THETA]){2});
    CHECK_NEAR(evaluate(&f, 5, 5), -9.0 / (2 * 4 * 5), 1e-14);
    CHECK_NEAR(pow(f.likelihood.score[0][0], 2) / f.likelihood.weight[0][0], 9.0 / 8, 1e-13);
    fixture_close(&f);
    fixture_open(&f, "family=quasipoisson", (double[MAX_THETA]){2});
    CHECK_NEAR(evaluate(&f, 0.5, 0.5), 0.5 * log(4) - 1.5, 1e-14);
    CHECK_NEAR(evaluate(&f, 0, 0), -2, 1e-14);
    fixture_close(&f);
    fixture_open(&f, "family=quasibinomial", (double[MAX_THETA]){0.25});
    CHECK_NEAR(evaluate(&f, 0.5, 0.5), 0.5 * log(0.5) + 0.5 * log(1.5), 1e-14);
    fixture_close(&f);
}

CU_TestInfo tests[] = {
    TEST(links_match_their_definitions),
    TEST(a_logit_spans_the_range_of_its_parameter),
    TEST(derivatives_match_differences_under_every_link),
    TEST(derivatives_match_differences_with_censoring_and_truncation),
    TEST(a_censored_normal_row_has_the_tobit_score_in_any_unit),
    TEST(derivatives_of_a_censored_row_survive_a_flat_direction),
    TEST(the_weight_is_the_information_through_the_link),
    TEST(a_saturated_logit_keeps_its_loglik_and_score),
    TEST(a_vanishing_poisson_mean_keeps_its_loglik_and_score),
    TEST(a_parameter_out_of_range_makes_its_row_impossible),
    TEST(losses_match_their_definitions),
    CU_TEST_INFO_NULL,
};
