/* The conformance suite passes every built-in family, and catches each kind of mistake. */
#include "core/family/conformance/conformance.h"
#include "tests/family/fixture.h"

#include <stdio.h>
#include <string.h>

static void every_built_in_family_conforms(void)
{
    fixture f;
    fixture_open(&f, "family=NO", NULL);
    const lss_registry *registry = &f.context->families;
    CHECK(registry->count >= 45);
    for (size_t i = 0; i < registry->count; i++) {
        lss_finding findings[LSS_N_CHECKS];
        lss_conformance_check(&registry->families[i], findings);
        for (size_t c = 0; c < LSS_N_CHECKS; c++) {
            if (findings[c].outcome == LSS_FAILED)
                printf("\n%s: %s", registry->families[i].name, findings[c].detail);
            CHECK(findings[c].outcome != LSS_FAILED);
        }
    }
    fixture_close(&f);
}

/* Each of these is the gamma family with one mistake. */
static lss_family sound;

static void wrong_density(const lss_rows *rows, double *out)
{
    sound.log_density(rows, out);
    for (size_t i = 0; i < rows->count; i++)
        out[i] += 1e-4;
}

static void density_of_first_row(const lss_rows *rows, double *out)
{
    lss_rows row = *rows;
    row.count = 1;
    for (size_t i = 0; i < rows->count; i++, row.y++)
        sound.log_density(&row, &out[i]);
}

static void wrong_score(const lss_rows *rows, const lss_derivatives *out)
{
    sound.derivatives(rows, out);
    for (size_t i = 0; i < rows->count; i++)
        out->score[1][i] *= 1.0001;
}

static void wrong_hessian(const lss_rows *rows, const lss_derivatives *out)
{
    sound.derivatives(rows, out);
    for (size_t i = 0; out->hessian && i < rows->count; i++)
        out->hessian[lss_pair(0, 1)][i] = 0;
}

static void wrong_information(const lss_rows *rows, size_t k, double *out)
{
    sound.information(rows, k, out);
    out[0] = -out[0];
}

static void swapped_tails(const lss_rows *rows, double *first, double *second)
{
    sound.log_cdf(rows, second, first);
}

static void wrong_quantile(const lss_rows *rows, const double *p, double *out)
{
    sound.quantile(rows, p, out);
    out[0] *= 1.001;
}

static void wrong_draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    sound.draw(rows, generator, out);
    out[0] *= 1.05;
}

static void sd_for_variance(const lss_rows *rows, double *mean, double *variance)
{
    sound.moments(rows, mean, variance);
    variance[0] = sqrt(variance[0]);
}

static void wrong_start(const lss_rows *rows, const double *weights, double *theta)
{
    sound.start(rows, weights, theta);
    theta[1] = 0;
}

static void expect_failure(const lss_family *family, const char *check, const char *detail)
{
    lss_finding findings[LSS_N_CHECKS];
    lss_conformance_check(family, findings);
    size_t c = 0;
    while (c < LSS_N_CHECKS && strcmp(findings[c].check, check) != 0)
        c++;
    REQUIRE(c < LSS_N_CHECKS);
    CHECK(findings[c].outcome == LSS_FAILED);
    CHECK_CONTAINS(findings[c].detail, detail);
}

#define EXPECT_CAUGHT(field, mistake, check, detail)                                               \
    do {                                                                                           \
        lss_family family = sound;                                                                 \
        family.field = (mistake);                                                                  \
        expect_failure(&family, check, detail);                                                    \
    } while (0)

static void each_mistake_is_caught_and_named(void)
{
    fixture f;
    fixture_open(&f, "family=GA", NULL);
    sound = f.distribution.family;
    EXPECT_CAUGHT(log_density, wrong_density, "density", "total probability is 1.0001");
    EXPECT_CAUGHT(log_density, density_of_first_row, "blocks", "in a block of rows");
    EXPECT_CAUGHT(derivatives, wrong_score, "score", "the score of sigma");
    EXPECT_CAUGHT(derivatives, wrong_hessian, "hessian", "in mu and sigma");
    EXPECT_CAUGHT(information, wrong_information, "information", "information of mu");
    EXPECT_CAUGHT(log_cdf, swapped_tails, "cdf", "P(Y <= y)");
    EXPECT_CAUGHT(quantile, wrong_quantile, "quantile", "the quantile at");
    EXPECT_CAUGHT(draw, wrong_draw, "draws", "empirical CDF");
    EXPECT_CAUGHT(moments, sd_for_variance, "moments", "the variance");
    EXPECT_CAUGHT(crps, sound.log_density, "crps", "the score");
    EXPECT_CAUGHT(start, wrong_start, "start", "start of sigma");
    fixture_close(&f);
}

CU_TestInfo tests[] = {
    TEST(every_built_in_family_conforms),
    TEST(each_mistake_is_caught_and_named),
    CU_TEST_INFO_NULL,
};
