#include "core/design/cluster.h"

#include "core/base/text.h"
#include "core/cluster/cluster.h"
#include "core/design/response.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum {
    MOST_POOLED_ROWS = 100000,
    /* The kinds of family whose rows are independent, and whose parameters do not depend on them.
     */
    PLAIN_FLAGS = LSS_DISCRETE | LSS_MASS_AT_LOWER | LSS_MASS_AT_UPPER | LSS_TRIALS |
                  LSS_SCORE_ONLY | LSS_LOSS | LSS_QUASI | LSS_VARIANCE_POWER | LSS_CENSORED_AT_ZERO
};

lss_status lss_family_check_for_cluster(const lss_design_request *request, lss_error *err)
{
    const char *name = lss_options_get(request->options, "family");
    const lss_family *family = NULL;
    if (!name || lss_registry_find(request->catalogue.families, name, &family, NULL) != LSS_OK ||
        !(family->flags & ~(unsigned)PLAIN_FLAGS))
        return LSS_OK;
    char what[200];
    lss_format(what, sizeof what, "family %s", family->name);
    return lss_cluster_refuse(what, err);
}

lss_status lss_response_check_for_cluster(const lss_design *design, lss_error *err)
{
    static const lss_response_form *const forms[] = {
        &lss_response_two_levels, &lss_response_successes, &lss_response_right_censored,
        &lss_response_left_censored, &lss_response_interval};
    const lss_response_recipe *response = design->response;
    bool is_known = response->form == &lss_response_numbers && response->n_parts == 1;
    for (size_t f = 0; f < sizeof forms / sizeof forms[0]; f++)
        is_known |= response->form == forms[f];
    char what[200];
    lss_format(what, sizeof what, "the response %s", design->response_label);
    return is_known ? LSS_OK : lss_cluster_refuse(what, err);
}

typedef struct {
    double y, upper, trials, weight;
} pooled_row;

static pooled_row row_at(const lss_response *response, size_t i, double weight)
{
    return (pooled_row){response->columns[0][i], response->upper ? response->upper[i] : 0,
                        response->trials ? response->trials[i] : 0, weight};
}

static lss_status pool_rows(const lss_data *data, const double *weights, lss_arena *arena,
                            lss_bytes *pool, lss_error *err)
{
    const size_t n_rows = data->frame.n_rows;
    const size_t stride = lss_frame_all_rows(&data->frame) / (MOST_POOLED_ROWS + 1) + 1;
    pooled_row *rows = LSS_NEW(arena, pooled_row, n_rows / stride + 3);
    if (!rows)
        return LSS_OUT_OF_MEMORY(err);
    size_t count = 0;
    for (size_t i = 0; i < n_rows; i += stride)
        rows[count++] = row_at(&data->response, i, weights[i] * (double)stride);
    if (stride > 1 && n_rows > 0) {
        size_t least = 0, most = 0;
        gsl_stats_minmax_index(&least, &most, data->response.columns[0], 1, n_rows);
        rows[count++] = row_at(&data->response, least, weights[least]);
        rows[count++] = row_at(&data->response, most, weights[most]);
    }
    *pool = (lss_bytes){rows, count * sizeof *rows};
    return lss_cluster_gather(data->frame.cluster, pool, arena, err);
}

static lss_status start_from_pool(const lss_design *design, const lss_response *own, lss_bytes pool,
                                  lss_arena *arena, double *eta, lss_error *err)
{
    const pooled_row *rows = pool.data;
    const size_t count = pool.size / sizeof *rows;
    double *y = LSS_NEW(arena, double, count), *upper = LSS_NEW(arena, double, count);
    double *trials = LSS_NEW(arena, double, count), *weights = LSS_NEW(arena, double, count);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < count; i++) {
        y[i] = rows[i].y;
        upper[i] = rows[i].upper;
        trials[i] = rows[i].trials;
        weights[i] = rows[i].weight;
    }
    const double *const columns[] = {y};
    const lss_response response = {.n_columns = 1,
                                   .columns = columns,
                                   .trials = own->trials ? trials : NULL,
                                   .upper = own->upper ? upper : NULL};
    return lss_distribution_start(&design->distribution, count, &response, weights, eta, err);
}

lss_status lss_design_start(const lss_design *design, const lss_data *data, const double *weights,
                            double *eta, lss_error *err)
{
    if (!data->frame.cluster)
        return lss_distribution_start(&design->distribution, data->frame.n_rows, &data->response,
                                      weights, eta, err);
    lss_arena scratch = {0};
    lss_bytes pool = {0};
    lss_status status = pool_rows(data, weights, &scratch, &pool, err);
    if (status == LSS_OK)
        status = start_from_pool(design, &data->response, pool, &scratch, eta, err);
    lss_arena_free(&scratch);
    return status;
}
