#include "core/rowpass/pass.h"

#include "core/cluster/cluster.h"
#include "core/rowpass/shortcut.h"

#include <math.h>
#include <string.h>

lss_status lss_pass_init(lss_pass *pass, const lss_design *design, const lss_data *data,
                         int threads, lss_arena *arena, lss_error *err)
{
    const size_t offset = lss_cluster_offset(data->frame.cluster, data->frame.n_rows);
    *pass = (lss_pass){.thinning = 1};
    const lss_status status =
        lss_summer_init(&pass->plain, design, data, threads, offset, arena, err);
    return status == LSS_OK ? lss_shortcut_find(&pass->plain, &pass->shortcut, arena, err) : status;
}

lss_status lss_pass_make_gram(const lss_pass *pass, lss_gram *gram, lss_range parameters,
                              lss_weighting weighting, lss_arena *arena, lss_error *err)
{
    const lss_summer *plain = &pass->plain;
    const lss_status status = lss_gram_init(gram, plain->design, &plain->data->frame, parameters,
                                            weighting, plain->threads, arena, err);
    return status == LSS_OK && pass->shortcut ? lss_shortcut_enrol(pass->shortcut, gram, arena, err)
                                              : status;
}

/* Makes the sums those of all ranks, in one all-reduce. Returns false if a rank has failed. */
static bool add_other_ranks(const lss_pass *pass, const lss_pass_request *request, lss_sums *total)
{
    lss_cluster *cluster = pass->plain.data->frame.cluster;
    const size_t n_basis = pass->plain.design->n_basis;
    double scalars[] = {total->loglik, total->magnitude, total->pearson};
    if (request->amplitudes)
        lss_cluster_vouch(cluster, request->amplitudes, n_basis * sizeof(double));
    lss_cluster_pack(cluster, 3, scalars);
    if (request->score)
        lss_cluster_pack(cluster, n_basis, request->score);
    for (size_t g = 0; g < request->n_grams; g++)
        lss_cluster_pack(cluster, request->grams[g]->size, request->grams[g]->values);
    if (lss_cluster_sum_packed(cluster, &total->peak, NULL) != LSS_OK)
        return false;
    lss_cluster_unpack(cluster, 3, scalars);
    if (request->score)
        lss_cluster_unpack(cluster, n_basis, request->score);
    for (size_t g = 0; g < request->n_grams; g++)
        lss_cluster_unpack(cluster, request->grams[g]->size, request->grams[g]->values);
    *total = (lss_sums){scalars[0], scalars[1], scalars[2], total->peak};
    return true;
}

static bool all_finite(size_t count, const double *values)
{
    bool finite = true;
    for (size_t i = 0; i < count; i++)
        finite &= fabs(values[i]) < INFINITY;
    return finite;
}

lss_sums lss_pass_sweep(const lss_pass *pass, const lss_pass_request *request)
{
    const size_t n_basis = pass->plain.design->n_basis;
    if (request->score)
        memset(request->score, 0, n_basis * sizeof *request->score);
    for (size_t g = 0; g < request->n_grams; g++)
        lss_gram_clear(request->grams[g]);
    lss_sums total = lss_shortcut_serves(pass->shortcut, request)
                         ? lss_shortcut_add(pass->shortcut, request, pass->thinning)
                         : lss_summer_add(&pass->plain, request, pass->thinning);

    bool finite = !pass->plain.data->frame.cluster || add_other_ranks(pass, request, &total);
    finite &= isfinite(total.loglik);
    finite &= !request->score || all_finite(n_basis, request->score);
    for (size_t g = 0; g < request->n_grams; g++) {
        lss_gram_finish(request->grams[g]);
        finite &= all_finite(request->grams[g]->size, request->grams[g]->values);
    }
    if (!finite)
        total.loglik = -INFINITY;
    return total;
}
