/* The parts of boosting that the command line cannot see. tests/cli/test_boost.py has the rest. */
#include "core/rowpass/pass.h"
#include "optimizers/boost/booster.h"
#include "tests/engine/simulation.h"

#include <string.h>

typedef struct {
    simulation *s;
    lss_boost_plan plan;
    lss_booster booster;
} trial;

static void begin(trial *t, size_t n, const char *const *formulas)
{
    lss_error err;
    *t = (trial){.s = simulate(n, 7)};
    simulation_pose(t->s, formulas, LIST("weights", "w"));
    REQUIRE_OK(lss_boost_plan_init(&t->plan, &t->s->problem, &err), err);
    REQUIRE_OK(lss_booster_init(&t->booster, &t->plan, &t->s->problem, NULL, &err), err);
}

static void end(trial *t)
{
    lss_booster_free(&t->booster);
    lss_arena_free(&t->plan.arena);
    simulation_free(t->s);
}

static void kept_predictors_agree_with_a_fresh_row_pass(void)
{
    trial t;
    lss_error err;
    lss_pass pass;
    begin(&t, 1003,
          LIST("y ~ s(x1, by=g) + te(x2, x3, k=5) + la(f + x3:g + x2) + re(id)", "~ s(x2) + f"));
    for (int step = 0; step < 200; step++)
        REQUIRE_OK(lss_booster_step(&t.booster, &err), err);
    double *score = LSS_NEW(&t.s->arena, double, t.s->design.n_basis);
    REQUIRE_OK(lss_pass_init(&pass, &t.s->design, &t.s->data, 1, &t.s->arena, &err), err);
    const lss_pass_request request = {.amplitudes = lss_booster_amplitudes(&t.booster),
                                      .weights = t.s->problem.weights,
                                      .scored = {0, 2},
                                      .score = score};
    CHECK_NEAR(t.booster.fit.loglik, lss_pass_sweep(&pass, &request).loglik, 1e-8);
    double *gradient = LSS_NEW(&t.s->arena, double, t.s->design.n_coefficients);
    lss_gradient_of(&t.s->design, score, gradient);
    for (size_t j = 0; j < t.s->design.n_coefficients; j++)
        CHECK_NEAR(t.booster.fit.gradient[j], gradient[j], 1e-8);
    end(&t);
}

/* The gain from noise of variance 1 is the sum of the gains from each row's unit vector. */
static void every_learner_takes_one_degree_of_freedom_from_noise(void)
{
    trial t;
    lss_error err;
    begin(&t, 400, LIST("y ~ x3 + f + s(x1) + ti(x2, x3, k=5) + la(g + x2) + re(id)", "~ 0"));
    const size_t p = t.s->design.n_coefficients;
    const double *x = simulation_matrix(t.s, 0);
    double *gradient = LSS_NEW(&t.s->arena, double, p);
    CHECK(t.booster.learners.count == 9);
    for (size_t l = 0; l < t.booster.learners.count; l++) {
        lss_learner *learner = &t.booster.learners.items[l];
        double total = 0;
        for (size_t i = 0; i < t.s->n; i++) {
            lss_offer offer;
            for (size_t j = 0; j < learner->piece->count; j++)
                gradient[j] =
                    x[i * p + learner->first + j] - (learner->means ? learner->means[j] : 0);
            REQUIRE_OK(lss_learner_fit(learner, gradient, NULL, &offer, &err), err);
            total += t.s->problem.weights[i] * offer.gain;
        }
        CHECK_NEAR(total, 1, 1e-8);
    }
    end(&t);
}

static int cancel_at(void *wanted, const char *stage, double fraction)
{
    return strcmp(stage, wanted) == 0 && fraction > 0;
}

static void every_stage_can_be_cancelled(void)
{
    char stages[][24] = {"choosing the step", "boosting", "stability selection"};
    const char *const *options =
        LIST("optimizer", "boost", "steps", "80", "criterion", "cv:3", "stability", "4");
    simulation *s = simulate(200, 1);
    lss_error err;
    lss_spec *spec = NULL;
    REQUIRE_OK(lss_spec_create(&spec, &err), err);
    REQUIRE_OK(lss_spec_add_formula(spec, "y ~ s(x1) + la(f, fuse=nominal)", &err), err);
    for (; *options; options += 2)
        REQUIRE_OK(lss_spec_set(spec, options[0], options[1], &err), err);
    lss_context_set_threads(s->context, 1);
    for (size_t i = 0; i < sizeof stages / sizeof *stages; i++) {
        lss_model *model = NULL;
        lss_context_set_progress(s->context, cancel_at, stages[i]);
        CHECK(lss_model_fit(s->context, spec, s->table, &model, &err) == LSS_CANCELLED);
    }
    lss_spec_free(spec);
    simulation_free(s);
}

CU_TestInfo tests[] = {
    TEST(kept_predictors_agree_with_a_fresh_row_pass),
    TEST(every_learner_takes_one_degree_of_freedom_from_noise),
    TEST(every_stage_can_be_cancelled),
    CU_TEST_INFO_NULL,
};
