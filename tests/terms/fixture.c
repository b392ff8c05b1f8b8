#include "tests/terms/fixture.h"

#include "core/base/text.h"
#include "core/numeric/random.h"
#include "families/catalogue.h"
#include "terms/catalogue.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static fixture current;
static char graph_path[64];

static void remove_graph(void)
{
    unlink(graph_path);
}

void write_graph(const char *text)
{
    if (!graph_path[0]) {
        lss_format(graph_path, sizeof graph_path, "/tmp/lss-graph-XXXXXX");
        close(mkstemp(graph_path));
        REQUIRE(atexit(remove_graph) == 0);
    }
    FILE *file = fopen(graph_path, "w");
    REQUIRE(file);
    CHECK(fputs(text, file) >= 0);
    CHECK(fclose(file) == 0);
}

static void simulate(fixture *fx)
{
    static const char *const levels[] = {"a", "b", "c", "d"};
    const char *f[N_ROWS];
    lss_random random = lss_random_stream(1, 0);
    for (size_t i = 0; i < N_ROWS; i++) {
        fx->x[i] = 10 * pow(lss_random_uniform(&random), 1.5);
        fx->z[i] = 50 - fx->x[i] + 4 * lss_random_normal(&random);
        fx->u[i] = 0.1 * fx->x[i] + lss_random_normal(&random);
        fx->y[i] = lss_random_normal(&random);
        fx->w[i] = (double)(1 + lss_random_below(&random, 3));
        fx->f[i] = (size_t)(4 * sqrt(lss_random_uniform(&random)));
        f[i] = levels[fx->f[i]];
        fx->g[i] = (double)(1 + i % 6);
        fx->two[i] = (double)(i % 2);
        fx->one[i] = 7;
        fx->id[i] = (double)(i % 200);
        fx->n += fx->w[i];
        fx->f_counts[fx->f[i]] += fx->w[i];
    }
    const char *const names[] = {"y", "x", "z", "u", "w", "g", "two", "one", "id"};
    const double *columns[] = {fx->y, fx->x, fx->z, fx->u, fx->w, fx->g, fx->two, fx->one, fx->id};
    REQUIRE_OK(lss_table_create(N_ROWS, &fx->table, &fx->err), fx->err);
    for (size_t j = 0; j < sizeof names / sizeof *names; j++)
        REQUIRE_OK(lss_table_add_numbers(fx->table, names[j], columns[j], &fx->err), fx->err);
    REQUIRE_OK(lss_table_add_text(fx->table, "f", f, &fx->err), fx->err);
    for (size_t j = 0; j < MOST; j++)
        fx->beta[j] = lss_random_normal(&random);
}

static void clear(fixture *fx)
{
    lss_data_free(&fx->data);
    lss_design_free(&fx->design);
    lss_table_free(fx->table);
    lss_arena_free(&fx->families.arena);
    lss_arena_free(&fx->warnings.arena);
    lss_arena_free(&fx->arena);
    memset(fx, 0, sizeof *fx);
}

fixture *attempt(const char *terms)
{
    fixture *fx = &current;
    clear(fx);
    simulate(fx);
    for (const lss_family *const *family = lss_continuous_families; *family; family++)
        if (strcmp((*family)->name, "NO") == 0)
            REQUIRE_OK(lss_registry_add(&fx->families, *family, &fx->err), fx->err);
    const char *graph = strstr(terms, "GRAPH");
    const char *formula = graph
                              ? lss_arena_format(&fx->arena, "y ~ %.*s\"%s\"%s",
                                                 (int)(graph - terms), terms, graph_path, graph + 5)
                              : lss_arena_format(&fx->arena, "y ~ %s", terms);
    lss_option weights = {"weights", "w"};
    const lss_options options = {1, &weights};
    const lss_design_request request = {
        {&fx->families, lss_builtin_terms}, 1, &formula, &options, fx->table, &fx->warnings};
    fx->status = lss_design_build(&request, &fx->design, &fx->data, &fx->err);
    return fx;
}

fixture *build(const char *terms)
{
    fixture *fx = attempt(terms);
    REQUIRE_OK(fx->status, fx->err);
    const lss_range range = fx->design.predictors[0].terms;
    for (size_t t = range.first; t < range.end; t++)
        if (!fx->term || strcmp(fx->design.terms[t].kind->name, "linear") != 0)
            fx->term = &fx->design.terms[t];
    REQUIRE(fx->term && fx->term->n_basis <= MOST);
    update(fx);
    return fx;
}

void update(fixture *fx)
{
    memset(fx->a, 0, sizeof fx->a);
    lss_sparse_multiply(&fx->term->map, 1, fx->beta, fx->a);
    for (size_t i = 0; i < N_ROWS; i++)
        fx->effect[i] = effect_on(fx->term, fx->a, fx->data.frame.values, i);
}

double effect_on(const lss_term *term, const double *amplitudes, const lss_values *values,
                 size_t row)
{
    enum { STRIPS = 16 };
    double dense[STRIPS], singles[STRIPS], quads[4 * STRIPS], sum = 0;
    uint32_t single_columns[STRIPS], quad_columns[STRIPS];
    const lss_basis basis = {1, dense, single_columns, singles, quad_columns, quads};
    term->kind->evaluate(term, values, row, 1, &basis);
    for (size_t s = 0; s < term->shape.n_dense; s++)
        sum += dense[s] * amplitudes[s];
    for (size_t s = 0; s < term->shape.n_singles; s++)
        sum += singles[s] * amplitudes[single_columns[s]];
    for (size_t j = 0; j < 4 * term->shape.n_quads; j++)
        sum += quads[j] * amplitudes[quad_columns[j / 4] + j % 4];
    return sum;
}

double effect_at(const fixture *fx, double first, double second)
{
    lss_values values[8] = {{0}};
    values[fx->term->variables[fx->term->n_variables > 1]].numbers = &second;
    values[fx->term->variables[0]].numbers = &first;
    return effect_on(fx->term, fx->a, values, 0);
}

double mean_of(const fixture *fx, const double *values)
{
    double sum = 0;
    for (size_t i = 0; i < N_ROWS; i++)
        sum += fx->w[i] * values[i];
    return sum / fx->n;
}

double covariance_of(const fixture *fx, const double *a, const double *b)
{
    const double mean_a = mean_of(fx, a), mean_b = mean_of(fx, b);
    double sum = 0;
    for (size_t i = 0; i < N_ROWS; i++)
        sum += fx->w[i] * (a[i] - mean_a) * (b[i] - mean_b);
    return sum / fx->n;
}

double penalty_value(const fixture *fx, double alpha)
{
    const lss_penalty *penalty = &fx->term->penalty;
    const double shares[] = {1, alpha, 1 - alpha};
    double sum = 0;
    for (size_t e = 0; e < penalty->n_contrasts; e++) {
        const lss_contrast *c = &penalty->contrasts[e];
        const double second = c->second == LSS_ZERO ? 0 : fx->beta[c->second];
        sum += shares[c->share] * c->weight *
               fabs(fx->beta[c->first] + (c->opposed ? second : -second));
    }
    for (size_t e = 0; e < penalty->n_groups; e++) {
        const lss_group *g = &penalty->groups[e];
        double square = 0;
        for (size_t j = 0; j < g->count * g->count; j++)
            square += fx->beta[g->first + j / g->count] * g->metric[j] *
                      fx->beta[g->first + j % g->count];
        sum += shares[g->share] * g->weight * sqrt(square);
    }
    return sum;
}

size_t numerical_rank(const fixture *fx, size_t quadratic)
{
    const size_t p = fx->term->n_coefficients;
    double *matrix = LSS_NEW(&current.arena, double, (p * p)), eigenvalues[MOST];
    REQUIRE(matrix);
    lss_sparse_scatter(&fx->term->quadratics[quadratic].matrix, 1, matrix, p);
    REQUIRE(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', (int)p, matrix, (int)p, eigenvalues) == 0);
    size_t rank = 0;
    for (size_t j = 0; j < p; j++)
        rank += fabs(eigenvalues[j]) > 1e-11 * eigenvalues[p - 1];
    return rank;
}

const char *description(fixture *fx)
{
    lss_json_writer out = {0};
    cJSON *summary = cJSON_CreateObject();
    fx->term->kind->describe(fx->term, &fx->design.variables, fx->a, &out, summary);
    char *text = cJSON_PrintUnformatted(summary);
    const char *kept = lss_arena_text(&fx->arena, text);
    cJSON_free(text);
    cJSON_Delete(summary);
    return kept;
}

bool warned(const fixture *fx, const char *part)
{
    for (size_t j = 0; j < fx->warnings.count; j++)
        if (strstr(fx->warnings.messages[j], part))
            return true;
    return false;
}
