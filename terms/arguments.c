#include "terms/arguments.h"

#include <math.h>
#include <string.h>

bool lss_is_call_of(const lss_expr *expr, const char *function)
{
    return expr->type == LSS_EXPR_CALL && strcmp(expr->name, function) == 0;
}

bool lss_is_smooth_with(const lss_expr *expr, const char *basis)
{
    const lss_expr *bs = lss_is_call_of(expr, "s") ? lss_call_keyword(expr, "bs") : NULL;
    return bs && (bs->type == LSS_EXPR_STRING || bs->type == LSS_EXPR_NAME) &&
           strcmp(bs->name, basis) == 0;
}

size_t lss_count_positional(const lss_expr *call)
{
    size_t count = 0;
    for (size_t i = 0; i < call->n_arguments; i++)
        count += call->arguments[i]->keyword == NULL;
    return count;
}

void lss_read_require(lss_option_reader *reader, bool holds, const char *message)
{
    if (!holds && reader->status == LSS_OK)
        reader->status = LSS_FAIL(reader->err, LSS_ERROR_DATA, "%s", message);
}

static bool has(const lss_option_reader *reader, const char *name)
{
    return lss_options_get(reader->options, name) != NULL;
}

size_t lss_read_lambdas(lss_option_reader *reader, size_t capacity, double *lambdas)
{
    lss_read_require(reader, has(reader, "lambda") + has(reader, "sp") + has(reader, "df") <= 1,
                     "lambda=, sp= and df= each set the penalty's strength; give only one");
    return lss_read_numbers(reader, has(reader, "sp") ? "sp" : "lambda", 0, INFINITY, capacity,
                            lambdas);
}

double lss_read_lambda(lss_option_reader *reader)
{
    double lambda = NAN;
    return lss_read_lambdas(reader, 1, &lambda) ? lambda : NAN;
}

double lss_read_df(lss_option_reader *reader)
{
    const double df = lss_read_number(reader, "df", 0, 0, INFINITY);
    lss_read_require(reader, df > 0 || !has(reader, "df"), "df must be above 0");
    return df;
}

lss_status lss_term_aim_at(lss_term *term, double df, size_t unpenalised, lss_error *err)
{
    if (df == 0 || term->n_quadratics == 0)
        return LSS_OK;
    if (df < (double)unpenalised || df > (double)term->n_coefficients)
        return LSS_FAIL(err, LSS_ERROR_DATA, "df is %g, but this term can have from %zu to %zu", df,
                        unpenalised, term->n_coefficients);
    term->target_df = df;
    return LSS_OK;
}

lss_status lss_read_graph(const lss_options *options, const lss_expr *regions, lss_arena *arena,
                          lss_graph *graph, lss_error *err)
{
    const char *path = lss_options_get(options, "graph");
    const char *key = lss_options_get(options, "key");
    if (!path)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the neighbours are missing; add graph=\"FILE\", with a two-column list of "
                        "edges or GeoJSON polygons");
    while (regions->type == LSS_EXPR_CALL && regions->n_arguments > 0)
        regions = regions->arguments[0];
    if (!key)
        key = regions->type == LSS_EXPR_NAME ? regions->name : "";
    return lss_graph_read(path, key, arena, graph, err);
}
