/* Every family, with a covariate in every parameter, reaches its maximum. */
#include "tests/engine/simulation.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PARAMETERS = 4, TRIALS = 12 };

/* An ordinary value of a parameter, from its range. */
static double ordinary_value(const lss_family *family, size_t k)
{
    const lss_parameter *p = &family->parameters[k];
    if (isfinite(p->lower) && isfinite(p->upper))
        return p->lower + 0.3 * (p->upper - p->lower);
    if (!isfinite(p->lower))
        return k == 0 ? 2 : 0.2;
    /* JSU's tau is no df: from about 3 on, these samples cannot tell JSU from its normal limit. */
    const bool is_df = p->at_upper && k >= 2 && strcmp(family->name, "JSU") != 0;
    return p->lower + (k == 0 ? 4 : is_df ? 5 : k == 1 ? 0.3 : 1.5);
}

/* Draws s->y with eta_k = a_k + b_k x, and returns the log-likelihood of those coefficients. */
static double draw_response(simulation *s, const lss_distribution *distribution)
{
    const lss_family *family = &distribution->family;
    double *trials = lss_table_new_numbers(s->table, "trials"), loglik = 0;
    REQUIRE(trials);
    for (size_t i = 0; i < s->n; i++) {
        double values[MOST_PARAMETERS], log_density = 0;
        const double *theta[MOST_PARAMETERS], *y = &s->y[i];
        for (size_t k = 0; k < family->n_parameters; k++) {
            const double x = (k % 2 ? s->x2[i] : s->x1[i]) - 0.5, slope = k < 2 ? 0.6 : 0.3;
            const double eta =
                lss_link_apply(&distribution->links[k], ordinary_value(family, k)) + slope * x;
            lss_link_invert(&distribution->links[k], 1, &eta, &values[k], NULL, NULL);
            theta[k] = &values[k];
        }
        trials[i] = TRIALS;
        const lss_rows row = {1, y, theta, &trials[i], family->n_parameters, 1, &y, NULL};
        lss_distribution_draw(distribution, &row, &s->random.generator, &s->y[i]);
        lss_distribution_log_density(distribution, &row, &log_density);
        loglik += log_density;
    }
    return loglik;
}

static void check_family(const char *name, size_t n, uint64_t seed)
{
    simulation *s = simulate(n, seed);
    lss_error err;
    lss_distribution distribution;
    REQUIRE_OK(lss_options_set(&s->options, &s->arena, "family", name, &err), err);
    REQUIRE_OK(
        lss_distribution_init(&distribution, &s->context->families, &s->options, &s->arena, &err),
        err);
    const lss_family *family = &distribution.family;
    const double true_loglik = draw_response(s, &distribution);
    const char *formulas[MOST_PARAMETERS + 1] = {
        family->flags & LSS_TRIALS ? "cbind(y, trials - y) ~ x1" : "y ~ x1"};
    for (size_t k = 1; k < family->n_parameters; k++)
        formulas[k] =
            lss_arena_format(&s->arena, "%s ~ x%zu", family->parameters[k].name, 1 + k % 2);

    lss_model *model = simulation_fit(s, formulas, LIST("family", name));
    const bool reached = lss_model_converged(model) && lss_model_loglik(model) >= true_loglik;
    if (!reached)
        printf("%s, n = %zu, seed %d: %g against %g, converged %d\n", name, n, (int)seed,
               lss_model_loglik(model), true_loglik, lss_model_converged(model));
    CHECK(reached);
    lss_model_free(model);
    simulation_free(s);
}

/* LSS_SEEDS=50 makes a longer run. */
static void every_family_beats_its_true_coefficients(void)
{
    const char *wanted = getenv("LSS_SEEDS");
    const uint64_t n_seeds = wanted ? strtoull(wanted, NULL, 10) : 2;
    simulation *s = simulate(1, 1);
    const lss_registry *registry = &s->context->families;
    size_t n_checked = 0;
    for (size_t f = 0; f < registry->count; f++) {
        const lss_family *family = &registry->families[f];
        /* The higher flags mark losses, and responses that are not one number. */
        if (family->flags >= LSS_LOSS)
            continue;
        for (uint64_t seed = 1; seed <= n_seeds; seed++) {
            check_family(family->name, 200, seed);
            check_family(family->name, 2000, seed);
        }
        n_checked++;
    }
    CHECK(n_checked >= 40);
    simulation_free(s);
}

CU_TestInfo tests[] = {
    TEST(every_family_beats_its_true_coefficients),
    CU_TEST_INFO_NULL,
};
