/* Products by way of panels against their plain twin, the design matrix written out. */
#include "tests/engine/simulation.h"

#include "optimizers/mcmc/cross.h"

/* The first few have covariates that repeat. */
static const char *const PIECES[] = {"factor(f)",
                                     "s(I(round(30 * x1)), k=7)",
                                     "la(factor(g), fuse=ordinal)",
                                     "te(I(round(5 * x2)), I(round(6 * x3)), k=4)",
                                     "offset(x1)",
                                     "re(w, by=f)",
                                     "s(x3, k=6)",
                                     "factor(g):x2",
                                     "re(id)"};
enum { N_REPEATING = 6, N_PIECES = sizeof PIECES / sizeof *PIECES, N_SEEDS = 24 };

typedef struct {
    simulation *s;
    lss_bases bases;
    double *v; /* A number for each row. */
} model;

static const char *draw_formula(simulation *s, const char *side, size_t n_pieces)
{
    const char *formula = lss_arena_format(&s->arena, "%s ~ 1", side);
    for (size_t i = 0; i < n_pieces; i++)
        if (lss_random_below(&s->random, 3) > 0)
            formula = lss_arena_format(&s->arena, "%s + %s", formula, PIECES[i]);
    return formula;
}

static double *draw_normals(simulation *s, size_t count)
{
    double *values = LSS_NEW(&s->arena, double, count);
    for (size_t i = 0; i < count; i++)
        values[i] = lss_random_normal(&s->random);
    return values;
}

static model draw_model(uint64_t seed, size_t n_pieces)
{
    model m = {.s = simulate(900 + 61 * seed, seed)};
    lss_error err;
    const char *mu = draw_formula(m.s, "y", n_pieces);
    simulation_pose(m.s, LIST(mu, draw_formula(m.s, "sigma", n_pieces)),
                    seed % 2 ? LIST("weights", "w") : NULL);
    REQUIRE_OK(lss_bases_init(&m.bases, &m.s->problem, &m.s->arena, &err), err);
    m.v = draw_normals(m.s, m.s->n);
    return m;
}

static void check_predictor(const model *m, size_t k)
{
    simulation *s = m->s;
    const lss_panels *panels = &m->bases.panels;
    const double *beta = draw_normals(s, s->design.n_coefficients);
    double *amplitudes = LSS_NEW(&s->arena, double, s->design.n_basis);
    double *room = draw_normals(s, panels->room);
    lss_amplitudes_of(&s->design, beta, amplitudes);
    for (size_t i = panels->of_parameter[k].first; i < panels->of_parameter[k].end; i++)
        lss_panel_take(&panels->items[i], beta, room);
    for (size_t b = 0; b < m->bases.n_blocks; b++) {
        double eta[LSS_BLOCK] = {0}, plain[LSS_BLOCK];
        for (size_t i = panels->of_parameter[k].first; i < panels->of_parameter[k].end; i++)
            lss_panel_add_effect(&panels->items[i], room, b, eta);
        lss_block_predictor(&m->bases.blocks[b], k, amplitudes, plain);
        for (size_t i = 0; i < m->bases.blocks[b].count; i++)
            CHECK_NEAR(eta[i], plain[i], 1e-12);
    }
}

static void check_transposed(const model *m, size_t k)
{
    simulation *s = m->s;
    const lss_panels *panels = &m->bases.panels;
    const size_t p = s->design.n_coefficients;
    const double *x = simulation_matrix(s, k);
    double *product = draw_normals(s, p), *room = LSS_NEW(&s->arena, double, panels->room);
    for (size_t b = 0; b < m->bases.n_blocks; b++)
        lss_panels_add_transposed(panels, k, b, m->bases.weights, m->v + b * LSS_BLOCK, room);
    for (size_t i = panels->of_parameter[k].first; i < panels->of_parameter[k].end; i++)
        lss_panel_collect(&panels->items[i], room, product);
    const lss_range own = s->design.predictors[k].coefficients;
    for (size_t j = own.first; j < own.end; j++) {
        double plain = 0;
        for (size_t i = 0; i < s->n; i++)
            plain += x[i * p + j] * s->problem.weights[i] * m->v[i];
        CHECK_NEAR(product[j], plain, 1e-10);
    }
    for (size_t j = 0; j < panels->room; j++)
        CHECK(room[j] == 0);
}

static void panels_give_the_plain_products(void)
{
    size_t n_shared = 0, n_alone = 0;
    for (uint64_t seed = 0; seed < N_SEEDS; seed++) {
        const model m = draw_model(seed, N_PIECES);
        for (size_t k = 0; k < 2; k++) {
            check_predictor(&m, k);
            check_transposed(&m, k);
        }
        for (size_t i = 0; i < m.bases.panels.count; i++) {
            const lss_panel *panel = &m.bases.panels.items[i];
            n_shared += panel->terms.end > panel->terms.first + 1;
            n_alone += panel->n_patterns == 0;
        }
        simulation_free(m.s);
    }
    CHECK(n_shared > N_SEEDS && n_alone > N_SEEDS);
}

/* Returns whether every term had patterns. */
static bool check_cross_product(const model *m, size_t k)
{
    simulation *s = m->s;
    const lss_cross cross = lss_cross_make(&m->bases, k, &s->arena);
    if (!cross.table)
        return false;
    const size_t p = s->design.n_coefficients;
    const size_t n = cross.coefficients.end - cross.coefficients.first;
    const double *x = simulation_matrix(s, k) + cross.coefficients.first;
    double *square = LSS_NEW(&s->arena, double, (n * n));
    /* Twice, since nothing may be left over from a product. */
    lss_cross_multiply(&cross, s->y, square);
    lss_cross_multiply(&cross, m->v, square);
    for (size_t e = 0; e < n * n; e++) {
        double plain = 0;
        for (size_t i = 0; i < s->n; i++)
            plain += x[i * p + e / n] * x[i * p + e % n] * s->problem.weights[i] * m->v[i];
        CHECK_NEAR(square[e], plain, 1e-10);
    }
    return true;
}

static void patterns_give_the_plain_cross_product(void)
{
    size_t n_checked = 0;
    for (uint64_t seed = 0; seed < N_SEEDS; seed++) {
        const model m = draw_model(seed, N_REPEATING);
        for (size_t k = 0; k < 2; k++)
            n_checked += check_cross_product(&m, k);
        simulation_free(m.s);
    }
    CHECK(n_checked >= N_SEEDS);
}

CU_TestInfo tests[] = {
    TEST(panels_give_the_plain_products),
    TEST(patterns_give_the_plain_cross_product),
    CU_TEST_INFO_NULL,
};
