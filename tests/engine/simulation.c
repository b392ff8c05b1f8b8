#include "tests/engine/simulation.h"

#include "core/rowpass/block.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { N_IDS = 200 };

static double *add_column(simulation *s, const char *name, size_t n_levels)
{
    double *values = lss_table_new_numbers(s->table, name);
    REQUIRE(values);
    for (size_t i = 0; i < s->n; i++)
        values[i] = n_levels ? (double)(1 + lss_random_below(&s->random, n_levels))
                             : lss_random_uniform(&s->random);
    return values;
}

simulation *simulate(size_t n, uint64_t seed)
{
    lss_error err;
    simulation *s = calloc(1, sizeof *s);
    REQUIRE(s);
    s->n = n;
    s->random = lss_random_stream(seed, 0);
    REQUIRE_OK(lss_context_create(&s->context, &err), err);
    REQUIRE_OK(lss_table_create(n, &s->table, &err), err);
    lss_context_set_threads(s->context, 1);
    s->x1 = add_column(s, "x1", 0);
    s->x2 = add_column(s, "x2", 0);
    s->y = add_column(s, "y", 0);
    const double *f = add_column(s, "f", 5), *id = add_column(s, "id", N_IDS);
    add_column(s, "x3", 0);
    add_column(s, "g", 3);
    add_column(s, "site", N_IDS);
    add_column(s, "w", 3);
    double effects[N_IDS + 1];
    for (size_t level = 0; level <= N_IDS; level++)
        effects[level] = 0.3 * lss_random_normal(&s->random);
    for (size_t i = 0; i < n; i++)
        s->y[i] = sin(6 * s->x1[i]) + s->x2[i] + (f[i] > 2) + effects[(size_t)id[i]] +
                  exp(s->x2[i] - 1) * lss_random_normal(&s->random);
    return s;
}

void simulation_free(simulation *s)
{
    lss_data_free(&s->data);
    lss_design_free(&s->design);
    lss_table_free(s->table);
    lss_context_free(s->context);
    lss_arena_free(&s->arena);
    free(s);
}

void simulation_pose(simulation *s, const char *const *formulas, const char *const *options)
{
    lss_error err;
    lss_design_request request = {.catalogue = lss_context_catalogue(s->context),
                                  .formulas = formulas,
                                  .options = &s->options,
                                  .table = s->table};
    while (formulas[request.n_formulas])
        request.n_formulas++;
    for (; options && *options; options += 2)
        REQUIRE_OK(lss_options_set(&s->options, &s->arena, options[0], options[1], &err), err);
    REQUIRE_OK(lss_design_build(&request, &s->design, &s->data, &err), err);
    REQUIRE_OK(lss_problem_init(&s->problem, &s->design, &s->data, &s->options, &err), err);
    s->problem.monitor = &s->monitor;
}

double *simulation_matrix(simulation *s, size_t parameter)
{
    const lss_design *design = &s->design;
    const lss_range terms = design->predictors[parameter].terms;
    double *matrix = LSS_NEW(&s->arena, double, s->n * design->n_coefficients);
    double *row = LSS_NEW(&s->arena, double, design->n_basis);
    double *values = LSS_NEW(&s->arena, double, design->n_basis);
    size_t *columns = LSS_NEW(&s->arena, size_t, design->n_basis);
    lss_error err;
    lss_block block;
    REQUIRE_OK(lss_block_init(&block, design, 1, &s->arena, &err), err);
    for (size_t i = 0; i < s->n; i++) {
        lss_block_evaluate(&block, terms, s->data.frame.values, i, 1);
        memset(row, 0, design->n_basis * sizeof *row);
        for (size_t t = terms.first; t < terms.end; t++)
            for (size_t e = lss_block_row(&block, t, 0, columns, values); e-- > 0;)
                row[columns[e]] += values[e];
        lss_gradient_of(design, row, matrix + i * design->n_coefficients);
    }
    return matrix;
}

lss_model *simulation_fit(const simulation *s, const char *const *formulas,
                          const char *const *options)
{
    lss_error err;
    lss_spec *spec = NULL;
    lss_model *model = NULL;
    REQUIRE_OK(lss_spec_create(&spec, &err), err);
    for (; *formulas; formulas++)
        REQUIRE_OK(lss_spec_add_formula(spec, *formulas, &err), err);
    for (; options && *options; options += 2)
        REQUIRE_OK(lss_spec_set(spec, options[0], options[1], &err), err);
    const lss_status status = lss_model_fit(s->context, spec, s->table, &model, &err);
    lss_spec_free(spec);
    REQUIRE_OK(status, err);
    return model;
}

bool has_warning(const lss_model *model, const char *part)
{
    for (size_t i = 0; i < model->warnings.count; i++)
        if (strstr(model->warnings.messages[i], part))
            return true;
    return false;
}
