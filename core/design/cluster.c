#include "core/design/cluster.h"

#include "core/base/text.h"
#include "core/cluster/cluster.h"
#include "core/design/response.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum {
    MOST_POOLED_ROWS = 1 << 20,
    /* The kinds of family whose rows are independent, and whose parameters do not depend on them.
     */
    PLAIN_FLAGS = LSS_DISCRETE | LSS_MASS_AT_LOWER | LSS_MASS_AT_UPPER | LSS_TRIALS |
                  LSS_SCORE_ONLY | LSS_LOSS | LSS_QUASI | LSS_VARIANCE_POWER | LSS_CENSORED_AT_ZERO
};

static bool is_plain(const lss_family *family)
{
    return !(family->flags & ~(unsigned)PLAIN_FLAGS);
}

lss_status lss_family_check_for_cluster(const lss_design_request *request, lss_error *err)
{
    const char *name = lss_options_get(request->options, "family");
    const lss_family *family = NULL;
    if (!name || lss_registry_find(request->catalogue.families, name, &family, NULL) != LSS_OK ||
        is_plain(family))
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

/* Every `stride`th row of all ranks, which stands for that many. */
static lss_status pool_sample(const lss_data *data, const double *weights, size_t stride,
                              lss_arena *arena, lss_bytes *pool, lss_error *err)
{
    const size_t n_rows = data->frame.n_rows;
    const size_t offset = lss_cluster_offset(data->frame.cluster, n_rows);
    pooled_row *rows = LSS_NEW(arena, pooled_row, n_rows / stride + 1);
    if (!rows)
        return LSS_OUT_OF_MEMORY(err);
    size_t count = 0;
    for (size_t i = (stride - offset % stride) % stride; i < n_rows; i += stride)
        rows[count++] = row_at(&data->response, i, weights[i] * (double)stride);
    *pool = (lss_bytes){rows, count * sizeof *rows};
    return lss_cluster_gather(data->frame.cluster, pool, arena, err);
}

/* The first rows with the least and the greatest response, which decide whether all are possible.
 */
static lss_status pool_extremes(const lss_data *data, const double *weights, lss_arena *arena,
                                pooled_row extremes[2], lss_error *err)
{
    pooled_row own[2] = {0};
    lss_bytes pool = {own, 0};
    if (data->frame.n_rows > 0) {
        size_t least = 0, most = 0;
        gsl_stats_minmax_index(&least, &most, data->response.columns[0], 1, data->frame.n_rows);
        own[0] = row_at(&data->response, least, weights[least]);
        own[1] = row_at(&data->response, most, weights[most]);
        pool.size = sizeof own;
    }
    const lss_status status = lss_cluster_gather(data->frame.cluster, &pool, arena, err);
    const pooled_row *rows = pool.data;
    for (size_t i = 0; i < pool.size / sizeof *rows; i += 2) {
        if (i == 0 || rows[i].y < extremes[0].y)
            extremes[0] = rows[i];
        if (i == 0 || rows[i + 1].y > extremes[1].y)
            extremes[1] = rows[i + 1];
    }
    return status;
}

static lss_status start_from_pool(const lss_design *design, const lss_data *data,
                                  const double *all_weights, size_t stride, lss_arena *arena,
                                  double *eta, lss_error *err)
{
    lss_bytes pool = {0};
    pooled_row extremes[2] = {0};
    lss_status status = pool_sample(data, all_weights, stride, arena, &pool, err);
    if (status == LSS_OK && stride > 1)
        status = pool_extremes(data, all_weights, arena, extremes, err);
    if (status != LSS_OK)
        return status;
    const pooled_row *sample = pool.data;
    const size_t n_sampled = pool.size / sizeof *sample, count = n_sampled + (stride > 1 ? 2 : 0);
    double *y = LSS_NEW(arena, double, count), *upper = LSS_NEW(arena, double, count);
    double *trials = LSS_NEW(arena, double, count), *weights = LSS_NEW(arena, double, count);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < count; i++) {
        const pooled_row row = i < n_sampled ? sample[i] : extremes[i - n_sampled];
        y[i] = row.y;
        upper[i] = row.upper;
        trials[i] = row.trials;
        weights[i] = row.weight;
    }
    const double *const columns[] = {y};
    const lss_response response = {.n_columns = 1,
                                   .columns = columns,
                                   .trials = data->response.trials ? trials : NULL,
                                   .upper = data->response.upper ? upper : NULL};
    return lss_distribution_start(&design->distribution, count, &response, weights, eta, err);
}

lss_status lss_design_start(const lss_design *design, const lss_data *data, const double *weights,
                            double *eta, lss_error *err)
{
    const size_t stride = lss_frame_all_rows(&data->frame) / MOST_POOLED_ROWS + 1;
    const bool can_pool = is_plain(&design->distribution.family) && data->response.n_columns == 1;
    if (!data->frame.cluster && (stride == 1 || !can_pool))
        return lss_distribution_start(&design->distribution, data->frame.n_rows, &data->response,
                                      weights, eta, err);
    lss_arena scratch = {0};
    const lss_status status = start_from_pool(design, data, weights, stride, &scratch, eta, err);
    lss_arena_free(&scratch);
    return status;
}
