/* The row pass by way of bundles against its plain twin, the pass without them. */
#include "tests/engine/simulation.h"

#include "core/rowpass/bundles.h"
#include "core/rowpass/pass.h"

#include <math.h>

static const char *const PIECES[] = {"factor(f)",
                                     "la(factor(g), fuse=ordinal)",
                                     "re(w)",
                                     "factor(x1 > 0.5)",
                                     "factor(x2 > 0.3)",
                                     "la(factor(x3 > 0.8), fuse=nominal)",
                                     "s(x1, k=6)",
                                     "factor(x3 > 0.1):x2",
                                     "x3",
                                     "re(id)",
                                     "re(site, by=x1)"};
enum { N_PIECES = sizeof PIECES / sizeof *PIECES };

static const char *draw_formula(simulation *s, const char *side)
{
    const bool has_intercept = lss_random_below(&s->random, 4) > 0;
    const char *formula =
        lss_arena_format(&s->arena, "%s ~ %s", side, has_intercept ? "1" : "0 + x2");
    for (size_t i = 0; i < N_PIECES; i++)
        if (lss_random_below(&s->random, 3) > 0)
            formula = lss_arena_format(&s->arena, "%s + %s", formula, PIECES[i]);
    return formula;
}

typedef struct {
    lss_sums sums;
    double *score;
    lss_gram grams[3];
} outcome;

static void sweep(simulation *s, const lss_pass *pass, const double *amplitudes, outcome *out)
{
    static const lss_range parameters[] = {{0, 2}, {0, 1}, {1, 2}};
    static const lss_weighting weightings[] = {LSS_WEIGHTING_OBSERVED, LSS_WEIGHTING_NONE,
                                               LSS_WEIGHTING_EXPECTED};
    lss_error err;
    lss_gram *grams[3];
    for (size_t g = 0; g < 3; g++) {
        grams[g] = &out->grams[g];
        REQUIRE_OK(
            lss_pass_make_gram(pass, grams[g], parameters[g], weightings[g], &s->arena, &err), err);
    }
    out->score = LSS_NEW(&s->arena, double, s->design.n_basis);
    const lss_pass_request request = {amplitudes, s->problem.weights, {0, 2}, out->score, 3, grams,
                                      true};
    /* Twice, since nothing may be left over from a sweep. */
    lss_pass_sweep(pass, &request);
    out->sums = lss_pass_sweep(pass, &request);
}

static double largest_gap(size_t count, const double *x, const double *y)
{
    double gap = 0;
    for (size_t i = 0; i < count; i++)
        gap = fabs(x[i] - y[i]) <= gap ? gap : fabs(x[i] - y[i]);
    return gap;
}

/* Returns whether the model had bundles. */
static bool compare_on_a_random_model(uint64_t seed)
{
    simulation *s = simulate(400 + 300 * seed, seed);
    simulation_pose(s, LIST(draw_formula(s, "y"), draw_formula(s, "sigma")), LIST("weights", "w"));
    double *amplitudes = LSS_NEW(&s->arena, double, s->design.n_basis);
    for (size_t j = 0; j < s->design.n_basis; j++)
        amplitudes[j] = 0.1 * lss_random_normal(&s->random);
    lss_error err;
    lss_pass pass;
    outcome bundled, plain;
    REQUIRE_OK(lss_pass_init(&pass, &s->design, &s->data, 2, &s->arena, &err), err);
    const bool has_bundles = pass.shortcut != NULL;
    pass.thinning = 1 + seed % 2;
    sweep(s, &pass, amplitudes, &bundled);
    pass.shortcut = NULL;
    sweep(s, &pass, amplitudes, &plain);

    REQUIRE(isfinite(plain.sums.loglik));
    const double rounding = 1e-13 * plain.sums.magnitude;
    CHECK_NEAR(bundled.sums.loglik, plain.sums.loglik, rounding);
    CHECK_NEAR(bundled.sums.pearson, plain.sums.pearson, rounding);
    CHECK_NEAR(largest_gap(s->design.n_basis, bundled.score, plain.score), 0, rounding);
    for (size_t g = 0; g < 3; g++)
        CHECK_NEAR(largest_gap(plain.grams[g].size, bundled.grams[g].values, plain.grams[g].values),
                   0, rounding);
    simulation_free(s);
    return has_bundles;
}

static void bundles_give_the_plain_sums(void)
{
    size_t n_bundled = 0;
    for (uint64_t seed = 0; seed < 24; seed++)
        n_bundled += compare_on_a_random_model(seed);
    CHECK(n_bundled >= 20);
}

static void small_factors_and_the_intercept_become_one_strip(void)
{
    simulation *s = simulate(2000, 1);
    simulation_pose(s, LIST("y ~ factor(f) + factor(g) + factor(x1 > 0.5)"), NULL);
    const lss_bundles *bundles = lss_bundles_make(&s->design, s->n, &s->arena);
    REQUIRE(bundles);
    CHECK(bundles->design.predictors[0].terms.end == 1);
    CHECK(bundles->design.terms[0].n_basis == 30);
    CHECK(!lss_bundles_make(&s->design, 20, &s->arena));
    simulation_free(s);
}

static void a_level_that_was_not_seen_rules_bundles_out(void)
{
    simulation *s = simulate(2000, 1);
    simulation_pose(s, LIST("y ~ factor(f) + factor(g)"), NULL);
    const lss_bundles *bundles = lss_bundles_make(&s->design, s->n, &s->arena);
    REQUIRE(bundles);
    CHECK(lss_bundles_cover(bundles, &s->data.frame));

    const size_t g = s->design.terms[2].variables[0];
    lss_frame frame = s->data.frame;
    lss_values *values = LSS_COPY(&s->arena, lss_values, frame.values, s->design.variables.count);
    uint32_t *levels = LSS_COPY(&s->arena, uint32_t, values[g].levels, s->n);
    levels[s->n - 1] = LSS_UNSEEN;
    values[g].levels = levels;
    frame.values = values;
    CHECK(!lss_bundles_cover(bundles, &frame));
    simulation_free(s);
}

CU_TestInfo tests[] = {
    TEST(bundles_give_the_plain_sums),
    TEST(small_factors_and_the_intercept_become_one_strip),
    TEST(a_level_that_was_not_seen_rules_bundles_out),
    CU_TEST_INFO_NULL,
};
