/* What holds for every kind of penalised term. */
#include "core/rowpass/block.h"
#include "terms/catalogue.h"
#include "tests/terms/fixture.h"

#include <stdlib.h>
#include <string.h>

static const char *const terms[] = {
    "s(x)",
    "s(x, m=1)",
    "s(x, k=5, m=4)",
    "s(x, bs=cc, k=4, m=3)",
    "s(x, by=z, k=7)",
    "s(x, by=f, k=5)",
    "s(x, select=true)",
    "s(x, bs=cc, select=true)",
    "s(two, select=true)",
    "s(one)",
    "te(x, z, by=f, k=4)",
    "te(x, two, bs=c(cc, ps))",
    "te(x, z, u, k=c(4, 5, 6))",
    "ti(x, z, u, k=4, m=c(1, 2, 3))",
    "ti(x, z, by=u)",
    "re(id, by=x)",
    "mrf(f, graph=GRAPH)",
    "la(f, fuse=nominal)",
    "la(f, by=x, fuse=ordinal)",
    "la(x + f + poly(z, 2) + f:u)",
    "pfl(x + f)",
    NULL,
};

/* Squares a and b touch, c and d touch, and e is an island without data. */
static void write_map(void)
{
    static const int lefts[] = {0, 1, 3, 4, 7};
    lss_arena arena = {0};
    const char *text = "{\"type\": \"FeatureCollection\", \"features\": [";
    for (int j = 0; j < 5; j++)
        text = lss_arena_format(&arena,
                                "%s{\"type\": \"Feature\", \"properties\": {\"f\": \"%c\"}, "
                                "\"geometry\": {\"type\": \"Polygon\", \"coordinates\": "
                                "[[[%d, 0], [%d, 0], [%d, 1], [%d, 1], [%d, 0]]]}}%s",
                                text, 'a' + j, lefts[j], lefts[j] + 1, lefts[j] + 1, lefts[j],
                                lefts[j], j < 4 ? "," : "]}");
    write_graph(text);
    lss_arena_free(&arena);
}

static void penalties_have_their_stated_rank(void)
{
    write_map();
    for (size_t j = 0; terms[j]; j++) {
        const fixture *fx = build(terms[j]);
        for (size_t q = 0; q < fx->term->n_quadratics; q++)
            CHECK_NEAR((double)numerical_rank(fx, q), (double)fx->term->quadratics[q].rank, 0);
    }
}

static void a_block_agrees_with_single_rows(void)
{
    enum { FIRST = 7, COUNT = 203 };
    write_map();
    for (size_t j = 0; terms[j]; j++) {
        fixture *fx = build(terms[j]);
        const size_t t = (size_t)(fx->term - fx->design.terms);
        double amplitudes[2 * MOST] = {0}, eta[LSS_BLOCK] = {0};
        memcpy(amplitudes + fx->term->first_basis, fx->a, sizeof fx->a);
        lss_block block;
        REQUIRE_OK(lss_block_init(&block, &fx->design, LSS_BLOCK, &fx->arena, &fx->err), fx->err);
        lss_block_evaluate(&block, (lss_range){t, t + 1}, fx->data.frame.values, FIRST, COUNT);
        lss_block_add_effect(&block, t, amplitudes, eta);
        for (size_t i = 0; i < COUNT; i++)
            CHECK_NEAR(eta[i], fx->effect[FIRST + i], 1e-12);
    }
}

static const char *saved(fixture *fx, const lss_design *design)
{
    lss_json_writer out = {0};
    cJSON *object = cJSON_CreateObject();
    lss_design_save(design, &out, object);
    char *text = lss_json_print(object);
    const char *kept = lss_arena_text(&fx->arena, text);
    free(text);
    cJSON_Delete(object);
    return kept;
}

static cJSON *parsed(fixture *fx, const char *text)
{
    cJSON *object = NULL;
    REQUIRE_OK(lss_json_parse(text, strlen(text), &object, &fx->err), fx->err);
    return object;
}

static void a_loaded_term_is_the_same_term(void)
{
    write_map();
    for (size_t j = 0; terms[j]; j++) {
        fixture *fx = build(terms[j]);
        const char *text = saved(fx, &fx->design);
        const lss_catalogue catalogue = {&fx->families, lss_builtin_terms};
        cJSON *object = parsed(fx, text);
        lss_design loaded = {0};
        REQUIRE_OK(lss_design_load(&catalogue, object, &loaded, &fx->err), fx->err);
        cJSON_Delete(object);
        const lss_term *term = &loaded.terms[fx->term - fx->design.terms];
        REQUIRE(term->n_labels == fx->term->n_labels && term->n_basis == fx->term->n_basis);
        for (size_t l = 0; l < term->n_labels; l++)
            CU_ASSERT_STRING_EQUAL(term->labels[l].name, fx->term->labels[l].name);
        for (size_t i = 0; i < N_ROWS; i++)
            CHECK_NEAR(effect_on(term, fx->a, fx->data.frame.values, i), fx->effect[i], 0);
        CU_ASSERT_STRING_EQUAL(saved(fx, &loaded), text);
        lss_design_free(&loaded);
    }
}

static void a_damaged_term_is_refused(void)
{
    static const char *const cases[][3] = {
        {"s(x)", "margins", "[]"},
        {"s(x)", "margins", "[{\"low\": 1, \"high\": 1, \"size\": 20, \"cyclic\": false}]"},
        {"s(x)", "margins", "[{\"low\": 0, \"high\": 1, \"size\": 3, \"cyclic\": false}]"},
        {"s(x)", "variables", "[]"},
        {"s(x, by=f)", "variables", "[1, 0]"},
        {"re(f, by=x)", "variables", "[1, 0]"},
        {"la(f, fuse=1)", "variables", "[0, 0]"},
        {"mrf(f, graph=GRAPH)", "blank", "[5]"},
        {"mrf(f, graph=GRAPH)", "edges", "[0, 1, 2]"},
        {"mrf(f, graph=GRAPH)", "polygons", "[{\"region\": 9, \"points\": []}]"},
        {"pfl(x + z)", "deviations", "[1]"},
    };
    write_map();
    for (size_t j = 0; j < sizeof cases / sizeof *cases; j++) {
        fixture *fx = build(cases[j][0]);
        cJSON *object = cJSON_CreateObject();
        lss_json_writer out = {0};
        lss_term term = {.variables = fx->term->variables, .n_variables = fx->term->n_variables};
        if (fx->term->kind->save)
            fx->term->kind->save(fx->term, &out, object);
        char *text = lss_json_print(object);
        cJSON_Delete(object);
        object = parsed(fx, text);
        free(text);
        cJSON_DeleteItemFromObject(object, cases[j][1]);
        cJSON_AddItemToObject(object, cases[j][1], parsed(fx, cases[j][2]));
        lss_json_reader in = {&fx->arena, &fx->err, LSS_OK};
        if (lss_json_has(object, "variables"))
            term.variables = lss_json_counts(&in, object, "variables", 2, &term.n_variables);
        fx->term->kind->load(&term, &fx->design.variables, &in, object);
        CHECK(in.status == LSS_ERROR_DATA);
        cJSON_Delete(object);
    }
}

static void a_bad_call_says_what_is_wrong(void)
{
    static const char *const cases[][2] = {
        {"s()", "one to three variables"},
        {"s(x, 5)", "name the option"},
        {"s(x, k=3)", "k is '3'"},
        {"s(x, k=5.5)", "whole numbers"},
        {"s(x, lamda=1)", "did you mean lambda"},
        {"s(x, lambda=1, df=3)", "give only one"},
        {"s(x, df=30)", "from 1 to 19"},
        {"s(x, bs=\"fs\")", "no basis 'fs'"},
        {"s(x, range=c(3, 1))", "c(low, high)"},
        {"s(x, alpha=0.3)", "need select=true"},
        {"s(x, by=f, select=true)", "without by="},
        {"s(x, bs=cc, monotone=up)", "not cyclic"},
        {"te(x, z, u, k=c(4, 5))", "one for each variable"},
        {"te(x, z, k=60)", "the limit is 2500"},
        {"re(f, x, z)", "re(id, by=x)"},
        {"re(f:g)", "re(outer) + re(inner)"},
        {"mrf(f)", "add graph="},
        {"la(x, z)", "join the columns with +"},
        {"la(x, alpha=0.5)", "penalty=enet"},
        {"la(x, penalty=scad, a=2)", "above 2"},
        {"la(x, power=0.5)", "needs penalty=bridge"},
        {"la(f, by=x)", "need fuse="},
        {"la(f, fuse=nomnal)", "nominal"},
        {"la(f:g, fuse=nominal)", "interaction cannot be fused"},
        {"pfl(x + z, weights=corr)", "cor or pcor"},
    };
    for (size_t j = 0; j < sizeof cases / sizeof *cases; j++) {
        const fixture *fx = attempt(cases[j][0]);
        CHECK(fx->status != LSS_OK);
        CHECK_CONTAINS(fx->err.message, cases[j][1]);
    }
}

CU_TestInfo tests[] = {
    TEST(write_map),
    TEST(penalties_have_their_stated_rank),
    TEST(a_block_agrees_with_single_rows),
    TEST(a_loaded_term_is_the_same_term),
    TEST(a_damaged_term_is_refused),
    TEST(a_bad_call_says_what_is_wrong),
    CU_TEST_INFO_NULL,
};
