#include "api/model/uncertainty.h"

#include "core/numeric/special.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

double lss_combination_value(const lss_combination *c, const double *amplitudes)
{
    double sum = 0;
    for (size_t j = 0; j < c->count; j++)
        sum += c->weights[j] * amplitudes[c->columns[j]];
    return sum;
}

void lss_combination_draws(const lss_combination *c, const lss_model *model, double *values)
{
    const lss_draws *draws = &model->result.draws;
    for (size_t d = 0; d < draws->extras.n_rows; d++)
        values[d] = lss_combination_value(c, draws->amplitudes + d * model->design.n_basis);
}

static int compare_entries(const void *first, const void *second)
{
    const lss_entry *a = first, *b = second;
    if (a->row != b->row)
        return a->row < b->row ? -1 : 1;
    return (a->column > b->column) - (a->column < b->column);
}

lss_status lss_covariance_index_init(lss_covariance_index *index, const lss_model *model,
                                     lss_arena *arena, lss_error *err)
{
    const lss_covariance *covariance = &model->result.covariance;
    const size_t n_basis = model->design.n_basis;
    size_t *dense = LSS_NEW(arena, size_t, n_basis), *first = LSS_NEW(arena, size_t, n_basis + 1);
    lss_entry *sorted = LSS_NEW(arena, lss_entry, 2 * covariance->rest.count);
    if (!dense || !first || !sorted)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t j = 0; j < covariance->count; j++)
        dense[covariance->columns[j]] = j + 1;
    size_t count = 0;
    for (size_t e = 0; e < covariance->rest.count; e++) {
        const lss_entry entry = covariance->rest.entries[e];
        sorted[count++] = entry;
        if (entry.row != entry.column)
            sorted[count++] = (lss_entry){entry.column, entry.row, entry.value};
    }
    qsort(sorted, count, sizeof *sorted, compare_entries);
    for (size_t e = 0; e < count; e++)
        first[sorted[e].row + 1]++;
    for (size_t j = 0; j < n_basis; j++)
        first[j + 1] += first[j];
    *index = (lss_covariance_index){covariance, dense, first, sorted};
    return LSS_OK;
}

static double entry_at(const lss_covariance_index *index, size_t row, size_t column)
{
    const size_t i = index->dense[row], j = index->dense[column];
    if (i && j)
        return index->covariance->matrix[i > j ? (i - 1) * index->covariance->count + j - 1
                                               : (j - 1) * index->covariance->count + i - 1];
    const lss_entry key = {(uint32_t)row, (uint32_t)column, 0};
    const lss_entry *found =
        bsearch(&key, index->sorted + index->first[row], index->first[row + 1] - index->first[row],
                sizeof key, compare_entries);
    return found ? found->value : 0;
}

double lss_covariance_between(const lss_covariance_index *index, const lss_combination *a,
                              const lss_combination *b)
{
    if (!index->covariance->known)
        return NAN;
    double sum = 0;
    for (size_t i = 0; i < a->count; i++) {
        const size_t row = a->columns[i];
        if (!index->dense[row] && index->first[row] == index->first[row + 1])
            continue;
        double inner = 0;
        for (size_t j = 0; j < b->count; j++)
            inner += entry_at(index, row, b->columns[j]) * b->weights[j];
        sum += a->weights[i] * inner;
    }
    return sum;
}

double lss_critical_value(double level)
{
    return -lss_normal_quantile((1 - level) / 2);
}

/* Around a value that occurs, so that equal draws have exactly that mean. */
double lss_draws_mean(size_t count, const double *values)
{
    double origin = 0, sum = 0, n = 0;
    for (size_t d = 0; d < count; d++) {
        if (isnan(values[d]))
            continue;
        if (n++ == 0 && isfinite(values[d]))
            origin = values[d];
        sum += values[d] - origin;
    }
    return n > 0 ? origin + sum / n : NAN;
}

double lss_draws_deviation(size_t count, const double *values)
{
    const double mean = lss_draws_mean(count, values);
    double sum = 0, n = 0;
    for (size_t d = 0; d < count; d++) {
        if (!isnan(values[d])) {
            sum += (values[d] - mean) * (values[d] - mean);
            n++;
        }
    }
    return n > 1 ? sqrt(sum / (n - 1)) : NAN;
}

static double percentile(size_t count, double *values, double p)
{
    const double place = p * (double)(count - 1), fraction = place - floor(place);
    const double below = gsl_stats_select(values, 1, count, (size_t)place);
    const double above = gsl_stats_select(values, 1, count, (size_t)ceil(place));
    return below == above ? below : (1 - fraction) * below + fraction * above;
}

lss_interval lss_draws_interval(size_t count, double *values, double level)
{
    size_t kept = 0;
    for (size_t d = 0; d < count; d++)
        if (!isnan(values[d]))
            values[kept++] = values[d];
    if (kept == 0)
        return (lss_interval){NAN, NAN};
    return (lss_interval){percentile(kept, values, (1 - level) / 2),
                          percentile(kept, values, (1 + level) / 2)};
}
