#include "api/fit/cluster.h"

#include "core/base/text.h"

#include <string.h>

/* These see the rows only through the row pass, one pass at a time. */
static const char *const OPTIMIZERS[] = {"backfit", "bfgs", NULL};
static const char *const OPTIONS[] = {
    "family",  "link",   "censor",     "truncate", "variance-power",
    "weights", "exact",  "df",         "lqa-c",    "max-iterations",
    "seed",    "lambda", "lambda-per", "grid",     "lambda-min-ratio",
    "refit",   NULL};

static lss_status check_option(const char *name, const char *value, lss_error *err)
{
    bool is_known = lss_names_contain(OPTIONS, name);
    if (strcmp(name, "optimizer") == 0)
        is_known = lss_names_contain(OPTIMIZERS, value);
    if (strcmp(name, "criterion") == 0) {
        lss_criterion criterion;
        const lss_status status = lss_criterion_parse(value, &criterion, err);
        if (status != LSS_OK)
            return status;
        is_known = criterion.kind <= LSS_REML;
    }
    char what[200];
    lss_format(what, sizeof what, "--%s %.100s", name, value);
    return is_known ? LSS_OK : lss_cluster_refuse(what, err);
}

lss_status lss_spec_check_for_cluster(const lss_spec *spec, const lss_table *table,
                                      lss_cluster *cluster, lss_error *err)
{
    if (!cluster)
        return LSS_OK;
    lss_status status = LSS_OK;
    for (size_t i = 0; i < spec->options.count && status == LSS_OK; i++) {
        const char *name = spec->options.items[i].name, *value = spec->options.items[i].value;
        status = check_option(name, value, err);
        lss_cluster_vouch_text(cluster, name);
        lss_cluster_vouch_text(cluster, value);
    }
    for (size_t f = 0; f < spec->n_formulas; f++)
        lss_cluster_vouch_text(cluster, spec->formulas[f]);
    if (status == LSS_OK)
        status = lss_cluster_compare(cluster, "the ranks have different formulas or options", err);
    if (status != LSS_OK)
        return status;
    for (size_t j = 0; j < table->n_columns; j++) {
        lss_cluster_vouch_text(cluster, table->columns[j].name);
        lss_cluster_vouch(cluster, &table->columns[j].type, sizeof table->columns[j].type);
    }
    return lss_cluster_compare(
        cluster, "the ranks' tables must have the same columns, of the same types and in one order",
        err);
}
